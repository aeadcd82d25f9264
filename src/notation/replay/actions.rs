//! What the code of an action adds to a trace that is the same for `YYACCEPT` and for `YYABORT`.
//!
//! ```text
//! { if (done) YYACCEPT; }                  if the parser returns from this, it has accepted
//! { CHECK($1); }                           it has failed, given  #define CHECK(x) … YYABORT
//! { if (ok) YYACCEPT; else YYABORT; }      nothing tells
//! ```

use crate::engine::Ending;
use crate::grammar::{Grammar, RuleId};
use crate::notation::c::{self, PieceKind};

/// The actions of one grammar, with the macros that its file defines.
pub struct Actions<'a> {
    grammar: &'a Grammar,
    /// The name and the rest of each `#define` that uses a macro of Bison's.
    macros: Vec<(&'a str, &'a str)>,
}

impl<'a> Actions<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let definitions = macro_definitions(grammar.source.text());
        let macros = definitions.filter(|(_, body)| body.contains("YY") || body.contains("yy"));
        Self { grammar, macros: macros.collect() }
    }

    /// Whether `name` is in the action of `rule` or in a macro that it uses.
    pub fn mentions(&self, rule: RuleId, name: &str) -> bool {
        let Some(code) = &self.grammar.rules[rule].code else { return false };
        let code = self.grammar.source.slice(code.span);
        let in_macro =
            |&(defined, body): &(&str, &str)| has_name(body, name) && has_name(code, defined);
        has_name(code, name) || self.macros.iter().any(in_macro)
    }

    /// How the action of `rule` has made the parser return. `may_be_error` says that `YYERROR`
    /// would have left no other sign either.
    pub fn ending(&self, rule: RuleId, may_be_error: bool) -> Ending {
        let has = |name: &str| self.mentions(rule, name);
        let may_abort = has("YYABORT") || has("YYNOMEM");
        let may_give_up = may_be_error && (has("YYERROR") || has("syntax_error"));
        match (has("YYACCEPT"), may_abort, may_give_up) {
            (true, false, false) => Ending::ActionAccepted(rule),
            (false, true, _) => Ending::ActionAborted(rule),
            (false, false, true) => Ending::GaveUp,
            _ => Ending::ActionReturned(rule),
        }
    }
}

/// Whether `name` is in `code`, outside comments and strings.
fn has_name(code: &str, name: &str) -> bool {
    code.contains(name)
        && c::pieces(code, 0).any(|it| it.kind == PieceKind::Name && it.text == name)
}

/// The name and the rest of each `#define` in `file`.
fn macro_definitions(file: &str) -> impl Iterator<Item = (&str, &str)> {
    file.match_indices("define").filter_map(move |(start, word)| {
        file[..start].trim_end_matches([' ', '\t']).strip_suffix('#')?;
        let rest = file[start + word.len()..].trim_start();
        let mut line_ends = rest.match_indices('\n').map(|(end, _)| end);
        let end = line_ends.find(|&end| !rest[..end].ends_with('\\')).unwrap_or(rest.len());
        let name_end = rest[..end].find(|c: char| !c.is_alphanumeric() && c != '_')?;
        Some((&rest[..name_end], &rest[name_end..end]))
    })
}
