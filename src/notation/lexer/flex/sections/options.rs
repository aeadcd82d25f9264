//! The words of flex's `%option` lines.
//!
//! Flex reads them in any case, each `no` before a name reverses it, and a value is in quotes:
//!
//! ```text
//! %option NoYywrap nonocaseless prefix = "calc"      yywrap is off, and caseless is on
//! ```

use crate::text::{Diagnostic, Place, closest_spelling};

/// The options of flex 2.6.4 that change nothing for a reader of tokens. Those that only name a
/// function to leave out, which all start with `yy`, are not listed.
const IDLE_OPTIONS: &str = "align always-interactive array backup batch bison-bridge \
    bison-locations c++ debug extra-type header header-file input interactive line meta-ecs \
    never-interactive outfile perf-report pointer read reject stack stdinit stdout tables-file \
    tables-verify unistd unput verbose warn";

/// The options that [`Options::set`] acts on, to suggest for a misspelt one.
const ACTIVE_OPTIONS: &str = "caseful caseless case-insensitive case-sensitive default \
    lex-compat posix-compat prefix reentrant";

/// What the options of a file say about its scanner.
#[derive(Default)]
pub struct Options<'a> {
    /// What stands for `yy` in the names of the scanner's functions, as in `calclex`.
    pub prefix: Option<&'a str>,
    /// The C++ class whose `yylex` holds the rules.
    pub yyclass: Option<&'a str>,
    /// Whether the scanner's functions take its state as their last argument.
    pub is_reentrant: bool,
    /// Whether the end of the input is final, with no call of `yywrap`.
    pub no_yywrap: bool,
    /// Whether text that no rule matches is an error, and is not copied to the output.
    pub no_default_rule: bool,
    pub ignores_case: bool,
    /// Whether a `{name}` stands for its definition with no brackets round it, as in Lex.
    pub is_lex_compatible: bool,
    pub is_posix_compatible: bool,
    /// Set by `7bit` and `8bit`.
    asks_for_seven_bits: Option<bool>,
    /// Set by `full` and `fast`, unless `ecs` follows them.
    has_uncompressed_tables: bool,
}

impl<'a> Options<'a> {
    /// Whether the scanner's tables have no column for the bytes above 127.
    pub fn is_seven_bit(&self) -> bool {
        self.asks_for_seven_bits.unwrap_or(self.has_uncompressed_tables)
    }

    /// Reads `line`, the part of `file` after an `%option`. Returns a warning for each word that
    /// is no option.
    pub fn read(&mut self, file: &Place, line: &'a str) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with("/*") && !rest.starts_with("//") {
            let end = rest.find(|c: char| c.is_whitespace() || c == '=').unwrap_or(rest.len());
            let (word, after) = rest.split_at(end);
            let (value, after) = split_value(after);
            rest = after.trim_start();

            let lower_case = word.to_ascii_lowercase();
            let name = lower_case.trim_start_matches("no");
            let is_on = ((lower_case.len() - name.len()) / "no".len()).is_multiple_of(2);
            if !self.set(name, is_on, value) {
                warnings.push(unknown_option(file.of(word), name, is_on));
            }
        }
        warnings
    }

    /// Turns the option `name` on or off, and returns whether flex has it.
    fn set(&mut self, name: &str, is_on: bool, value: Option<&'a str>) -> bool {
        match name {
            "prefix" => self.prefix = value,
            "yyclass" => self.yyclass = value,
            "reentrant" => self.is_reentrant = is_on,
            "yywrap" => self.no_yywrap = !is_on,
            "main" => self.no_yywrap |= is_on,
            "default" => self.no_default_rule = !is_on,
            "case-insensitive" | "caseless" => self.ignores_case = is_on,
            "case-sensitive" | "caseful" => self.ignores_case = !is_on,
            "lex-compat" => self.is_lex_compatible = is_on,
            "posix-compat" | "posix" => self.is_posix_compatible = is_on,
            "7bit" => self.asks_for_seven_bits = Some(is_on),
            "8bit" => self.asks_for_seven_bits = Some(!is_on),
            "full" | "fast" => self.has_uncompressed_tables = true,
            "ecs" => self.has_uncompressed_tables &= !is_on,
            _ => return name.starts_with("yy") || IDLE_OPTIONS.split(' ').any(|it| it == name),
        }
        true
    }
}

/// The value of the `= "value"` that `text` may start with, and the text after it.
fn split_value(text: &str) -> (Option<&str>, &str) {
    let Some(after_sign) = text.trim_start().strip_prefix('=') else { return (None, text) };
    let start = after_sign.trim_start();
    let (value, rest) = match start.strip_prefix('"') {
        Some(inside) => inside.split_once('"').unwrap_or((inside, "")),
        None => start.split_once(char::is_whitespace).unwrap_or((start, "")),
    };
    (Some(value), rest)
}

/// The warning about `word`, which is `name` once any `no` is taken off it.
fn unknown_option(word: Place, name: &str, is_on: bool) -> Diagnostic {
    let message = format!("flex has no option `{}`, so it is ignored", word.text());
    let warning = Diagnostic::warning(message).at(word);
    let known = ACTIVE_OPTIONS.split(' ').chain(IDLE_OPTIONS.split(' '));
    match closest_spelling(name, known) {
        Some(near) if is_on => warning.hint(format!("did you mean `{near}`?")),
        Some(near) => warning.hint(format!("did you mean `no{near}`?")),
        None => warning,
    }
}
