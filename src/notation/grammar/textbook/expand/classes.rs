//! Expands character classes and ranges into terminals.
//!
//! A small class becomes one terminal for each character, because other rules may name some of them
//! alone. A large one becomes a single terminal with a pattern.
//!
//! ```text
//! [a-c]       'a' | 'b' | 'c'
//! [^<>]       the terminal `[^<>]`, as if declared by `%token [^<>] /[^<>]/`
//! ```

use rustc_hash::FxHashSet;

use super::alternatives::{Alternatives, single};
use crate::lexer::Pattern;
use crate::notation::grammar::directives::{DeclaredPattern, Directives};
use crate::notation::grammar::textbook::Context;
use crate::notation::grammar::textbook::token::{Token, TokenKind};
use crate::notation::word::{Shape, Word};
use crate::text::{Diagnostic, Place, Source};

/// The largest class that is expanded into its characters.
const MAX_EXPANDED_CHARS: usize = 128;

pub struct ClassExpander<'d> {
    /// The file's directives, which get a token and a pattern for each large class.
    directives: &'d mut Directives,
    /// The texts of the large classes that have been declared.
    declared: FxHashSet<String>,
}

impl<'d> ClassExpander<'d> {
    pub fn new(directives: &'d mut Directives) -> Self {
        Self { directives, declared: FxHashSet::default() }
    }

    /// Expands a `Range` token, whose characters run from `from` to `to`.
    pub fn range(
        &mut self,
        from: char,
        to: char,
        token: &Token,
        context: &mut Context,
    ) -> Alternatives {
        self.expand(Pattern::Set(vec![(from, to)]), token, context)
    }

    /// Expands a `Class` token.
    pub fn class(
        &mut self,
        token: &Token,
        context: &mut Context,
    ) -> Result<Alternatives, Diagnostic> {
        let Ok(pattern) = Pattern::from_regex(&class_as_regex(token.text), false) else {
            let hint = "write it like `[a-z0-9_]`, or quote the brackets";
            return Err(context.error(token.span, "this is not a character class", hint));
        };
        Ok(self.expand(pattern, token, context))
    }

    fn expand(&mut self, pattern: Pattern, token: &Token, context: &mut Context) -> Alternatives {
        let literal = |text: String| Word::new(text, Shape::Quoted, token.span);
        if let Some(text) = pattern.fixed_text() {
            return single(literal(text));
        }
        if let Pattern::Set(ranges) = &pattern {
            let all_chars = ranges.iter().flat_map(|&(first, last)| first..=last);
            let chars: Vec<char> = all_chars.take(MAX_EXPANDED_CHARS + 1).collect();
            if (1..=MAX_EXPANDED_CHARS).contains(&chars.len()) {
                return chars.into_iter().map(|c| vec![literal(c.to_string())]).collect();
            }
        }
        single(self.declare_terminal(pattern, token, context))
    }

    /// The terminal for a large class, named by the class's text. Declares it on its first use.
    fn declare_terminal(&mut self, pattern: Pattern, token: &Token, context: &mut Context) -> Word {
        let mut place = context.source.place(token.span);
        let terminal = Word::new(place.text(), Shape::Bare, token.span);
        if !self.declared.insert(terminal.text.clone()) {
            return terminal;
        }
        let message = "this class does not match a character that is a terminal in its own right";
        context.warn(token.span, message, "define the whole token with `%token NAME /pattern/`");

        // The writer copies the text at `place` as a pattern, so that text must be a regex.
        if token.kind == TokenKind::Class {
            let regex = class_as_regex(token.text);
            if regex.text() != place.text() {
                place = regex;
            }
        }
        self.directives.tokens.push((terminal.clone(), None));
        let token = Some(terminal.clone());
        self.directives.patterns.push(DeclaredPattern { token, pattern, place });
        terminal
    }
}

/// Translates a W3C class into a regular expression: `[#x20&]` becomes `[\x{20}\&]`. W3C has no set
/// operations, so their characters are escaped, and so is a lone backslash at the end.
fn class_as_regex(class: &str) -> Place {
    // A single code point, such as `#x20`, has no brackets.
    let mut rest = class.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(class);
    let mut regex = String::from("[");
    while let Some(c) = rest.chars().next() {
        if let Some(after_prefix) = rest.strip_prefix("#x") {
            rest = after_prefix.trim_start_matches(|c: char| c.is_ascii_hexdigit());
            let digits = &after_prefix[..after_prefix.len() - rest.len()];
            regex += &format!("\\x{{{digits}}}");
            continue;
        }
        rest = &rest[c.len_utf8()..];
        let is_lone_final_backslash = c == '\\' && rest.is_empty() && !regex.ends_with('\\');
        if "[&~".contains(c) || is_lone_final_backslash {
            regex.push('\\');
        }
        regex.push(c);
    }
    Source::new("the class, as a pattern", regex + "]").whole()
}
