//! The messages of one reduction, and what the rule's code adds to them.
//!
//! ```text
//! Reducing stack by rule 5 (line 9):
//!    $1 = nterm e ()
//!    $2 = token '+' ()                   the action runs here
//! -> $$ = nterm e ()                     missing if the action leaves by a macro
//! ```
//!
//! A rule is recognised by its symbols as well as by its number, since an edit of the grammar
//! shifts the numbers.

use crate::engine::{Ending, TracedAction};
use crate::grammar::{Grammar, Rule, RuleId, Symbol};
use crate::notation::c::{self, PieceKind};
use crate::text::Span;

/// A reduction whose action has started.
pub struct OpenReduction {
    /// The messages so far.
    pub span: Span,
    /// `None` if the first message is lost.
    number: Option<u32>,
    /// The stack of a GLR parser, which is `None` if the action was deferred.
    pub stack: Option<u32>,
    /// Each printed symbol with its index, from 1. It is `None` if the grammar lacks it.
    right_side: Vec<(u32, Option<Symbol>)>,
}

impl OpenReduction {
    pub fn new(number: Option<u32>, stack: Option<u32>, offset: u32) -> Self {
        Self { span: Span::empty(offset), number, stack, right_side: Vec::new() }
    }

    pub fn add(&mut self, index: u32, symbol: Option<Symbol>, end: u32) {
        self.right_side.push((index, symbol));
        self.span.end = end;
    }

    /// The move, for an action that has not come to its end and so has no printed left side.
    pub fn action(&self, grammar: &Grammar) -> TracedAction {
        self.find_rule(grammar, |rule| self.has_right_side(rule))
    }

    /// The move, for an action that has made `left_side`.
    pub fn completed_action(&self, grammar: &Grammar, left_side: Option<Symbol>) -> TracedAction {
        // Bison 2.1 prints no right side, and a damaged log may lack a part of it.
        let last_index = self.right_side.last().map(|&(index, _)| index as usize);
        let fits = |rule: &Rule| {
            Some(Symbol::Nonterminal(rule.lhs)) == left_side && self.has_right_side(rule)
        };
        let exact = |rule: &Rule| fits(rule) && rule.rhs.len() == last_index.unwrap_or(0);
        match self.find_rule(grammar, exact) {
            found @ TracedAction::Reduce { rule, number } if rule.0 == number => found,
            found if last_index.is_some() => found,
            _ => self.find_rule(grammar, fits),
        }
    }

    /// Whether all of the right side of `rule` has been printed, so that its action has begun.
    pub fn is_whole(&self, rule: &Rule) -> bool {
        self.right_side.len() == rule.rhs.len()
    }

    fn has_right_side(&self, rule: &Rule) -> bool {
        self.right_side.iter().all(|&(index, printed)| {
            let symbol = (index as usize).checked_sub(1).and_then(|it| rule.rhs.get(it));
            symbol.is_some_and(|&symbol| printed == Some(symbol))
        })
    }

    /// The rule with the printed number if it `fits`, or else the only one that does.
    fn find_rule(&self, grammar: &Grammar, fits: impl Fn(&Rule) -> bool) -> TracedAction {
        if let Some(number) = self.number
            && let Some(rule) = numbered_rule(grammar, number)
            && fits(&grammar.rules[rule])
        {
            return TracedAction::Reduce { rule, number };
        }
        let mut fitting = grammar.rule_ids().skip(1).filter(|&rule| fits(&grammar.rules[rule]));
        match (fitting.next(), fitting.next()) {
            (Some(rule), None) => {
                TracedAction::Reduce { rule, number: self.number.unwrap_or(rule.0) }
            }
            _ => TracedAction::UnknownRule(self.span),
        }
    }
}

/// The rule with this number. No trace reduces by rule 0.
pub fn numbered_rule(grammar: &Grammar, number: u32) -> Option<RuleId> {
    (1..grammar.rules.len()).contains(&(number as usize)).then_some(RuleId(number))
}

/// Whether `name` is in the action of `rule`, outside comments and strings.
pub fn action_mentions(grammar: &Grammar, rule: RuleId, name: &str) -> bool {
    let code = grammar.rules[rule].code.as_ref();
    code.is_some_and(|code| mentions(grammar.source.slice(code.span), name))
}

fn mentions(code: &str, name: &str) -> bool {
    code.contains(name)
        && c::pieces(code, 0).any(|it| it.kind == PieceKind::Name && it.text == name)
}

/// How the action of `rule` has made the parser return. The trace is the same for `YYACCEPT` and
/// `YYABORT`, so the action's code must tell. `may_be_error` says that `YYERROR` would leave no
/// other sign either.
pub fn ending_by_action(grammar: &Grammar, rule: RuleId, may_be_error: bool) -> Ending {
    let decide = |has: &dyn Fn(&str) -> bool| {
        let may_fail = has("YYABORT") || has("YYNOMEM");
        let may_give_up = may_be_error && (has("YYERROR") || has("syntax_error"));
        match (has("YYACCEPT"), may_fail, may_give_up) {
            (false, false, false) => None,
            (true, false, false) => Some(Ending::ActionAccepted(rule)),
            (false, true, _) => Some(Ending::ActionAborted(rule)),
            (false, false, true) => Some(Ending::GaveUp),
            _ => Some(Ending::ActionReturned(rule)),
        }
    };
    let in_action = |name: &str| action_mentions(grammar, rule, name);
    let in_macro = |name: &str| {
        let mut definitions = macro_definitions(grammar.source.text());
        definitions.any(|(defined, body)| mentions(body, name) && in_action(defined))
    };
    decide(&|name| in_action(name) || in_macro(name)).unwrap_or(Ending::ActionReturned(rule))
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
