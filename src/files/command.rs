//! The command line that opens a given grammar and input again.

use std::path::Path;

use super::{GrammarFile, LexerChoice};
use crate::text::display::is_invisible;

impl GrammarFile {
    /// `input` is the arguments that give the input: a path, or `-e` and a text.
    pub fn command(&self, input: &[&str]) -> String {
        let path = |path: &Path| quote(&path.to_string_lossy());
        let mut words = vec!["lrstep".to_owned(), path(&self.path)];
        words.extend(input.iter().copied().map(quote));
        words.extend(self.overrides.notation.map(|it| format!("--notation {}", it.name())));
        words.extend(match &self.lexer {
            LexerChoice::Beside => None,
            LexerChoice::None => Some("--lexer none".to_owned()),
            LexerChoice::File(lexer) => Some(format!("--lexer {}", path(lexer))),
        });
        words.extend(self.overrides.flags.iter().map(|(name, value)| match *name {
            "lookahead" => format!("-k {}", quote(value)),
            _ => format!("--{name} {}", quote(value)),
        }));
        words.extend(
            self.overrides.transformations.iter().flatten().map(|it| format!("--{}", it.name())),
        );
        words.extend((!self.samples.is_empty()).then(|| "--learn".to_owned()));
        words.extend(self.samples.iter().map(|sample| path(sample)));
        words.join(" ")
    }

    /// Gives a flag a value, in place of any that it had.
    pub fn set_flag(&mut self, name: &'static str, value: String) {
        self.overrides.flags.retain(|&(other, _)| other != name);
        self.overrides.flags.push((name, value));
    }
}

/// One word for a shell. Control characters are escaped, so that printing it is harmless.
fn quote(word: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "-_./:".contains(c);
    if !word.is_empty() && word.chars().all(plain) {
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
