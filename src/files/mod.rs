//! Reading what a command names: files, standard input, and the examples built into the binary.

mod command;
pub mod examples;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::notation::{self, Document, Overrides};
use crate::text::{self, Diagnostic, Source};

const MIB: u64 = 1 << 20;
pub const MAX_GRAMMAR: u64 = 16 * MIB;
pub const MAX_INPUT: u64 = 256 * MIB;

/// The extensions of a lexer that is taken without being asked for, best first.
const LEXER_EXTENSIONS: [&str; 5] = ["l", "ll", "lex", "flex", "scan"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum LexerChoice {
    /// The one beside the grammar, with its stem, if there is one.
    #[default]
    Beside,
    None,
    File(PathBuf),
}

/// A grammar, and how to read it.
#[derive(Clone, Debug, Default)]
pub struct GrammarFile {
    pub path: PathBuf,
    pub lexer: LexerChoice,
    /// The files of `--learn`.
    pub samples: Vec<PathBuf>,
    pub overrides: Overrides,
}

impl GrammarFile {
    /// The grammar, then each file that is or could become its lexer.
    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths = vec![self.path.clone()];
        match &self.lexer {
            LexerChoice::File(path) => paths.push(path.clone()),
            LexerChoice::None => {}
            LexerChoice::Beside => {
                let beside = LEXER_EXTENSIONS.iter().map(|it| self.path.with_extension(it));
                paths.extend(beside.filter(|path| *path != self.path));
            }
        }
        paths
    }

    pub fn read(&self) -> Result<Document, Diagnostic> {
        self.read_from(&read(&self.path, "grammar", MAX_GRAMMAR)?)
    }

    /// The same, for a grammar whose text is at hand.
    pub fn read_from(&self, source: &Arc<Source>) -> Result<Document, Diagnostic> {
        let is_implied = self.lexer == LexerChoice::Beside;
        let is_wanted =
            |path: &PathBuf| !is_implied || examples::file(path).is_some() || path.is_file();
        let lexer = self.paths().into_iter().skip(1).find(is_wanted);
        let overrides = Overrides {
            lexer: lexer.map(|path| read(&path, "lexer", MAX_GRAMMAR)).transpose()?,
            lexer_is_implied: is_implied,
            samples: self
                .samples
                .iter()
                .map(|it| read(it, "sample", MAX_INPUT))
                .collect::<Result<_, _>>()?,
            ..self.overrides.clone()
        };
        notation::read(source, &overrides)
    }
}

pub fn looks_like_lexer(path: &Path) -> bool {
    path.extension().is_some_and(|extension| LEXER_EXTENSIONS.iter().any(|it| extension == *it))
}

pub fn read_input(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    read(path, "input", MAX_INPUT)
}

/// An input given on the command line or typed in the debugger.
pub fn inline_input(text: &str) -> Arc<Source> {
    Source::new("<text>", text::unix_line_ends(text.to_owned()))
}

fn read(path: &Path, role: &str, limit: u64) -> Result<Arc<Source>, Diagnostic> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
    if let Some(text) = examples::file(path) {
        return Ok(Source::new(name, text::unix_line_ends(text.to_owned())));
    }
    let fail =
        |cause: String| Diagnostic::error(format!("cannot read the {role} `{name}`: {cause}"));
    let bytes = match is_stdin {
        true => read_at_most(io::stdin().lock(), 0, limit),
        false => {
            File::open(path).and_then(|file| read_at_most(&file, file.metadata()?.len(), limit))
        }
    };
    let bytes = bytes.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound if role == "input" => {
            fail("no such file".to_owned()).hint("to give the input as text, put `-e` before it")
        }
        io::ErrorKind::NotFound => fail("no such file".to_owned()),
        io::ErrorKind::FileTooLarge => fail(format!("it is past the limit of {} MiB", limit / MIB)),
        _ => fail(error.to_string()),
    })?;
    let (text, saved) = text::decode(bytes).map_err(|error| fail(error.to_string()))?;
    Ok(Source::of_file(name, text, saved))
}

/// A pipe or a device has no size to go by, so the limit is also checked while reading.
fn read_at_most(reader: impl Read, size: u64, limit: u64) -> io::Result<Vec<u8>> {
    if size <= limit {
        let mut bytes = Vec::with_capacity(size as usize);
        if reader.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit {
            return Ok(bytes);
        }
    }
    Err(io::ErrorKind::FileTooLarge.into())
}

/// Writes a new file. One that exists is kept, unless it `may_replace`, and then it is never left half written.
pub fn write(path: &Path, bytes: &[u8], may_replace: bool) -> io::Result<()> {
    let create = |path: &Path| {
        let written = File::create_new(path)?.write_all(bytes);
        written.inspect_err(|_| drop(fs::remove_file(path)))
    };
    if !may_replace {
        return create(path);
    }
    let mut beside = path.as_os_str().to_owned();
    beside.push(format!(".{}.tmp", std::process::id()));
    create(Path::new(&beside))?;
    fs::rename(&beside, path).inspect_err(|_| drop(fs::remove_file(&beside)))
}
