//! Which grammar is open and with which flags, and the command line that opens it again.

use std::path::{Path, PathBuf};

use super::ReplayFiles;
use crate::notation::{Document, Overrides, SWITCHES};
use crate::text::display::is_invisible;

/// The extensions of a lexer that is taken without being asked for, best first.
pub const LEXER_EXTENSIONS: [&str; 5] = ["l", "ll", "lex", "flex", "scan"];

/// The value of `--lexer`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum LexerChoice {
    /// The lexer beside the grammar that has the grammar's stem, or else the only one there.
    #[default]
    Beside,
    None,
    File(PathBuf),
}

/// The path of a grammar, and the flags that say how to read it. `files` does the reading.
#[derive(Clone, Debug, Default)]
pub struct GrammarFile {
    pub path: PathBuf,
    pub lexer: LexerChoice,
    /// The files of `--learn`.
    pub samples: Vec<PathBuf>,
    pub overrides: Overrides,
    /// The log to replay. With one, the grammar is read without its lexer.
    pub replay: Option<ReplayFiles>,
}

impl GrammarFile {
    /// The grammar, then the lexer that is named or else each that would have its stem.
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

    /// Names the lexer that was found for `document`, if one was. An edit that breaks it is then
    /// reported, where a new search would pass it over.
    pub fn keep_lexer_of(&mut self, document: &Document) {
        if let Some(path) = found_lexer(document) {
            self.lexer = LexerChoice::File(path.to_owned());
        }
    }

    /// Gives a flag a value, in place of any that it had.
    pub fn set_flag(&mut self, name: &'static str, value: String) {
        self.remove_flag(name);
        self.overrides.flags.push((name, value));
    }

    pub fn remove_flag(&mut self, name: &str) {
        self.overrides.flags.retain(|&(other, _)| other != name);
    }

    /// The shell command that opens this grammar with these flags. `input` holds the arguments
    /// that give the input: a path, or `-e` and a text.
    pub fn command(&self, input: &[&str]) -> String {
        let mut words = vec!["lrstep".to_owned(), quote_path(&self.path)];
        words.extend(input.iter().copied().map(quote));
        if let Some(notation) = self.overrides.notation {
            words.push(format!("--notation {}", notation.name()));
        }
        match &self.lexer {
            LexerChoice::Beside => {}
            LexerChoice::None => words.push("--lexer none".to_owned()),
            LexerChoice::File(lexer) => words.push(format!("--lexer {}", quote_path(lexer))),
        }
        for (name, value) in &self.overrides.flags {
            words.push(match *name {
                "lookahead" => format!("-k {}", quote(value)),
                _ if SWITCHES.contains(name) => format!("--{name}"),
                _ => format!("--{name} {}", quote(value)),
            });
        }
        for transformation in self.overrides.transformations.iter().flatten() {
            words.push(format!("--{}", transformation.name()));
        }
        if !self.samples.is_empty() {
            words.push("--learn".to_owned());
            words.extend(self.samples.iter().map(|sample| quote_path(sample)));
        }
        words.join(" ")
    }
}

/// The lexer of `document`, if it was taken as the only one beside the grammar and not for its
/// stem.
pub fn found_lexer(document: &Document) -> Option<&Path> {
    let lexer = Path::new(document.overrides.lexer.as_ref()?.name());
    let has_other_stem = lexer.file_stem() != Path::new(document.file.name()).file_stem();
    let is_found = document.overrides.lexer_is_implied && document.lesson.is_none();
    if is_found && has_other_stem { Some(lexer) } else { None }
}

fn quote_path(path: &Path) -> String {
    quote(&path.to_string_lossy())
}

/// Quotes one word for a shell. Control characters are escaped, so that printing it is harmless.
fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    if !word.contains(|c| is_invisible(c) && c != '\n') {
        return format!("'{}'", word.replace('\'', r"'\''"));
    }
    let escape = |c: char| match c {
        '\'' | '\\' => format!("\\{c}"),
        c if is_invisible(c) => {
            c.to_string().bytes().map(|byte| format!("\\x{byte:02x}")).collect()
        }
        c => c.to_string(),
    };
    format!("$'{}'", word.chars().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::quote;

    #[test]
    fn words_survive_a_shell_and_a_terminal() {
        assert_eq!(quote("a/b.y"), "a/b.y");
        assert_eq!(quote(""), "''");
        assert_eq!(quote("it's $x"), r"'it'\''s $x'");
        assert_eq!(quote("'\x1B[2J"), r"$'\'\x1b[2J'");
    }
}
