//! Reading what a command names (files, standard input, and the examples built into the binary),
//! and writing files.

pub mod examples;
mod neighbours;
mod replay;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::debugger::{GrammarFile, LEXER_EXTENSIONS, LexerChoice};
use crate::notation::{self, Document};
use crate::text::{self, Diagnostic, Source};
use crate::util::limits::{MAX_GRAMMAR, MAX_INPUT, MIB};

impl GrammarFile {
    /// Reads the grammar, its lexer and its samples.
    pub fn read(&self) -> Result<Document, Diagnostic> {
        self.read_from(&read_source(&self.path, "grammar", MAX_GRAMMAR)?)
    }

    /// Reads the lexer and the samples, and takes the grammar's text from `source`.
    pub fn read_from(&self, source: &Arc<Source>) -> Result<Document, Diagnostic> {
        let mut overrides = self.overrides.clone();
        if self.replay.is_some() {
            return notation::replay::read_grammar(source, overrides);
        }
        overrides.lexer_is_implied = self.lexer == LexerChoice::Beside;
        overrides.lexer = match self.lexer_path() {
            Some(path) => Some(read_lexer(&path)?),
            None => None,
        };
        let samples = self.samples.iter().map(|path| read_source(path, "sample", MAX_INPUT));
        overrides.samples = samples.collect::<Result<_, _>>()?;
        if self.looks_in_folder() {
            return neighbours::read_with_only_lexer(&self.path, source, overrides);
        }
        notation::read(source, &overrides)
    }

    /// Whether the lexer is to be sought among all those in the grammar's folder.
    fn looks_in_folder(&self) -> bool {
        let is_open = self.lexer == LexerChoice::Beside && self.replay.is_none();
        is_open && self.lexer_path().is_none() && self.path.is_file()
    }

    /// Every file that is or could become the grammar or its lexer, as the folder is now.
    pub fn paths_to_watch(&self) -> Vec<PathBuf> {
        let mut paths = self.paths();
        if self.looks_in_folder() {
            paths.extend(neighbours::lexers_beside(&self.path));
        }
        paths
    }

    /// The lexer that was named, or else the best one beside the grammar that has its stem.
    fn lexer_path(&self) -> Option<PathBuf> {
        match &self.lexer {
            LexerChoice::None => None,
            LexerChoice::File(path) => Some(path.clone()),
            LexerChoice::Beside => {
                let mut beside = self.paths().into_iter().skip(1);
                beside.find(|path| examples::file(path).is_some() || path.is_file())
            }
        }
    }
}

/// Whether `path` has the extension of a lexer.
pub fn looks_like_lexer(path: &Path) -> bool {
    path.extension().is_some_and(|extension| LEXER_EXTENSIONS.iter().any(|it| extension == *it))
}

/// Reads a lexer. Among lines that end in LF, a lone CR is a character of a pattern, as in `[ ␍]`.
fn read_lexer(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let source = read_source(path, "lexer", MAX_GRAMMAR)?;
    Ok(if source.file_format().has_stray_cr() { source.with_saved_line_ends() } else { source })
}

pub fn read_input(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    read_source(path, "input", MAX_INPUT)
}

/// An input given on the command line or typed in the debugger.
pub fn inline_input(text: &str) -> Arc<Source> {
    Source::of_text("<text>", text)
}

/// Reads and decodes a file, a built-in file, or standard input for `-`. `role` says in a failure's
/// message what the file is for, and `limit` is in bytes.
fn read_source(path: &Path, role: &str, limit: u64) -> Result<Arc<Source>, Diagnostic> {
    let name = source_name(path);
    if let Some(text) = examples::file(path) {
        return Ok(Source::new(name, text::unix_line_ends(text.to_owned())));
    }
    let decoded = text::decode(read_bytes(path, role, limit)?);
    let (text, format) = decoded.map_err(|error| read_failure(path, role, &error.to_string()))?;
    Ok(Source::of_file(name, text, format))
}

fn source_name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn read_failure(path: &Path, role: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot read the {role} `{}`: {cause}", source_name(path)))
}

fn read_bytes(path: &Path, role: &str, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let bytes = if path == Path::new("-") {
        read_at_most(io::stdin().lock(), 0, limit)
    } else {
        File::open(path).and_then(|file| read_at_most(&file, file.metadata()?.len(), limit))
    };
    let failure = |cause: &str| read_failure(path, role, cause);
    bytes.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound if role == "input" => {
            failure("no such file").hint("to give the input as text, put `-e` before it")
        }
        io::ErrorKind::NotFound => failure("no such file"),
        io::ErrorKind::FileTooLarge => {
            failure(&format!("it is past the limit of {} MiB", limit / MIB))
        }
        _ => failure(&error.to_string()),
    })
}

/// Reads to the end, or fails past `limit` bytes. A pipe or a device has no `size` to go by, so the
/// limit is also checked while reading.
fn read_at_most(reader: impl Read, size: u64, limit: u64) -> io::Result<Vec<u8>> {
    if size > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

/// Writes a file. A file that exists is kept, unless `may_replace` is set. It is then replaced by
/// renaming a complete copy, so that it is never left half written.
pub fn write(path: &Path, bytes: &[u8], may_replace: bool) -> io::Result<()> {
    if !may_replace {
        return create(path, bytes);
    }
    let mut copy = path.as_os_str().to_owned();
    copy.push(format!(".{}.tmp", std::process::id()));
    create(Path::new(&copy), bytes)?;
    fs::rename(&copy, path).inspect_err(|_| drop(fs::remove_file(&copy)))
}

/// Writes a file that does not exist yet, and removes it again if the writing fails.
fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let written = File::create_new(path)?.write_all(bytes);
    written.inspect_err(|_| drop(fs::remove_file(path)))
}
