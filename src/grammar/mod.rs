//! A context-free grammar: its symbols, rules and precedences, and what is computed from them
//! alone, such as FIRST, FOLLOW and the transformations.

mod checks;
mod code;
pub mod digraph;
mod interned_sets;
mod lookahead;
mod recursion;
mod rounds;
mod sets;
#[cfg(test)]
mod tests;
mod transform;

use std::sync::{Arc, OnceLock};

use crate::text::{Diagnostic, Place, Source, Span};
use crate::util::index::index_type;

pub use code::{CodeDoubt, CodeEffects, CodeExit, CodeStatement, RuleCode};
pub use interned_sets::{InternedSets, SetId};
pub use lookahead::{Lookahead, LookaheadBudget, LookaheadSet, MAX_K};
pub use rounds::{Addition, FirstFollowK, Rounds, SetKind};
pub use sets::{FirstFollow, TerminalSet};
pub use transform::{Transformation, transform};

index_type!(
    /// A terminal. `$` and the unknown token come first, then the user's terminals in order of
    /// first appearance.
    TerminalId
);
index_type!(
    /// A nonterminal. The added start symbol comes first, then the user's nonterminals in order of
    /// definition.
    NonterminalId
);
index_type!(
    /// A rule. Rule 0 is the added start rule.
    RuleId
);

impl TerminalId {
    /// `$`, the end of input.
    pub const END: Self = Self(0);
    /// The token for text that fits no pattern. No rule uses it, so it is always a syntax error.
    pub const UNKNOWN: Self = Self(1);
}

impl RuleId {
    /// Rule 0, whose right side is the user's start symbol. Reducing by it accepts the input.
    pub const START: Self = Self(0);
}

/// A terminal or a nonterminal. Terminals sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

impl Symbol {
    pub fn terminal(self) -> Option<TerminalId> {
        if let Symbol::Terminal(terminal) = self { Some(terminal) } else { None }
    }

    pub fn nonterminal(self) -> Option<NonterminalId> {
        if let Symbol::Nonterminal(nonterminal) = self { Some(nonterminal) } else { None }
    }

    /// The symbol's index among all the symbols of a grammar: the terminals, then the nonterminals.
    #[inline]
    pub fn column(self, terminal_count: usize) -> usize {
        match self {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Nonterminal(nonterminal) => terminal_count + nonterminal.index(),
        }
    }

    /// The inverse of [`Symbol::column`].
    pub fn from_column(column: usize, terminal_count: usize) -> Self {
        match column.checked_sub(terminal_count) {
            None => Symbol::Terminal(TerminalId::new(column)),
            Some(index) => Symbol::Nonterminal(NonterminalId::new(index)),
        }
    }
}

/// How a shift/reduce conflict is settled when the token and the rule have the same level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `%left`: reduce.
    Left,
    /// `%right`: shift.
    Right,
    /// `%nonassoc`: the cell becomes an error.
    Nonassoc,
    /// `%precedence`: the conflict stays unsettled.
    Unspecified,
}

impl Associativity {
    /// The name of the directive that declares this associativity, without the `%`.
    pub fn name(self) -> &'static str {
        match self {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::Nonassoc => "nonassoc",
            Associativity::Unspecified => "precedence",
        }
    }
}

/// The declared precedence of a terminal or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

/// What the grammar declares about a terminal.
#[derive(Clone, Debug)]
pub struct Terminal {
    /// The bare name, as JSON gives it.
    pub name: String,
    pub precedence: Option<Precedence>,
}

/// The names of a nonterminal, and where it is defined.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// The bare name, as JSON gives it.
    pub name: String,
    /// The name as people read it: with its `<>`, if the grammar has them.
    pub label: String,
    /// Where the nonterminal is first defined.
    pub span: Span,
}

/// One alternative of a nonterminal: `lhs → rhs`.
#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: NonterminalId,
    pub rhs: Vec<Symbol>,
    pub precedence: Option<Precedence>,
    /// The rule's semantic action in a Yacc file, if it has one.
    pub code: Option<RuleCode>,
    pub glr: GlrMarks,
    pub span: Span,
}

/// What a Bison rule says about the choice between two trees for one text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GlrMarks {
    /// The number after `%dprec`, or 0. Of two rules that have one, the higher wins.
    pub dprec: u32,
    /// The function after `%merge`.
    pub merge: Option<Box<str>>,
    /// Whether the rule holds a predicate, `%?{…}`, which the compiled parser tests.
    pub has_predicate: bool,
}

impl Rule {
    /// The nonterminals on the right side.
    pub fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> {
        self.rhs.iter().copied().filter_map(Symbol::nonterminal)
    }

    /// Whether the rule's action rejects the input whenever it runs.
    #[inline]
    pub fn rejects(&self) -> bool {
        self.code.as_ref().is_some_and(|code| code.effects.rejects())
    }

    /// Whether the rule's action decides the verdict, or may do so.
    #[inline]
    pub fn bears_on_verdict(&self) -> bool {
        self.code.as_ref().is_some_and(RuleCode::bears_on_verdict)
    }

    /// For the rule of a mid-rule action, the number of symbols before that action. Otherwise 0.
    pub fn symbols_before(&self) -> usize {
        self.code.as_ref().map_or(0, |code| code.symbols_before as usize)
    }
}

/// How the grammar is augmented and its states are numbered, so that the tables can be read beside
/// a textbook or beside Bison's report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// Rule 0 is `S' → S`, and accepting is an action on `$`.
    Textbook,
    /// Rule 0 is `$accept → S $`: `$` is shifted, and the state after it accepts.
    Bison {
        /// The token `error`, which no input holds.
        error: TerminalId,
        /// Whether the states that conflict resolution cuts off still count.
        keep_unreachable_states: bool,
        /// The value of `lr.default-reduction`, if the file sets it.
        default_reductions: Option<DefaultReductions>,
        /// Whether `parse.lac` is `full`: see [`Grammar::checks_lookahead`].
        checks_lookahead: bool,
    },
}

/// The states in which Bison's parser has a default reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultReductions {
    /// Every state that has a reduction and does not shift `error`.
    Most,
    /// The states that have one reduction and no shift.
    Consistent,
    /// Only the state that accepts.
    Accepting,
}

/// An augmented grammar whose start symbol derives at least one sentence.
///
/// A rule is *useful* if it takes part in the derivation of some sentence. The other rules have
/// numbers too, but enter no table.
#[derive(Debug)]
pub struct Grammar {
    pub source: Arc<Source>,
    pub convention: Convention,
    pub terminals: Vec<Terminal>,
    pub nonterminals: Vec<Nonterminal>,
    pub rules: Vec<Rule>,
    /// Each nonterminal's useful rules, in order.
    alternatives: Vec<Vec<RuleId>>,
    /// Whether each nonterminal derives the empty string.
    nullable: Vec<bool>,
    /// FIRST of each nonterminal, computed on first use because LALR does not need it.
    first: OnceLock<Vec<TerminalSet>>,
    /// Whether the action of any useful rule decides the verdict, or may do so.
    pub has_deciding_code: bool,
}

impl Grammar {
    /// Checks a grammar whose rule 0 is its start rule, and adds what it finds to `warnings`.
    /// Under Bison's convention the useless rules move to the end.
    pub fn new(
        source: Arc<Source>,
        convention: Convention,
        terminals: Vec<Terminal>,
        nonterminals: Vec<Nonterminal>,
        rules: Vec<Rule>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut grammar = Self {
            source,
            convention,
            terminals,
            nonterminals,
            rules,
            alternatives: Vec::new(),
            nullable: Vec::new(),
            first: OnceLock::new(),
            has_deciding_code: false,
        };
        grammar.nullable = sets::nullable(&grammar);
        grammar.alternatives = checks::useful_rules(&grammar, warnings)?;
        if convention != Convention::Textbook {
            grammar.put_useless_rules_last();
        }
        checks::warn_of_self_derivation(&grammar, warnings);
        let has_deciding_code = grammar.useful_rules().any(Rule::bears_on_verdict);
        grammar.has_deciding_code = has_deciding_code;
        Ok(grammar)
    }

    /// Renumbers the rules as Bison does: the useful ones first, then the rest.
    fn put_useless_rules_last(&mut self) {
        let useful: Vec<bool> = self.rule_ids().map(|rule| self.is_useful(rule)).collect();
        for alternatives in &mut self.alternatives {
            alternatives.clear();
        }
        let mut useless = Vec::new();
        for (rule, is_useful) in std::mem::take(&mut self.rules).into_iter().zip(useful) {
            if is_useful {
                self.alternatives[rule.lhs].push(RuleId::new(self.rules.len()));
                self.rules.push(rule);
            } else {
                useless.push(rule);
            }
        }
        self.rules.append(&mut useless);
    }

    /// Whether rule 0 ends in `$`, which is then shifted like any terminal.
    pub fn shifts_end(&self) -> bool {
        self.convention != Convention::Textbook
    }

    pub fn symbol_count(&self) -> usize {
        self.terminals.len() + self.nonterminals.len()
    }

    /// The user's terminals.
    pub fn terminal_ids(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (TerminalId::UNKNOWN.index() + 1..self.terminals.len()).map(TerminalId::new)
    }

    /// The columns of an action table: the user's terminals, then `$`.
    pub fn lookaheads(&self) -> impl Iterator<Item = TerminalId> + use<> {
        self.terminal_ids().chain([TerminalId::END])
    }

    /// Yacc's token `error`. A textbook grammar has none.
    pub fn error_token(&self) -> Option<TerminalId> {
        match self.convention {
            Convention::Textbook => None,
            Convention::Bison { error, .. } => Some(error),
        }
    }

    /// The token that Yacc's recovery shifts: `error` or, in a grammar of another notation, the
    /// terminal with that name.
    pub fn recovery_token(&self) -> Option<TerminalId> {
        self.error_token().or_else(|| self.terminal_named("error"))
    }

    /// Whether the compiled parser, once it has read a token, makes sure that it can shift the
    /// token before it reduces on it. Bison calls this lookahead correction.
    pub fn checks_lookahead(&self) -> bool {
        matches!(self.convention, Convention::Bison { checks_lookahead: true, .. })
    }

    /// The terminals that an input can hold: the user's, without `error`.
    pub fn input_terminals(&self) -> impl Iterator<Item = TerminalId> + use<> {
        let error = self.error_token();
        self.terminal_ids().filter(move |&terminal| Some(terminal) != error)
    }

    /// The user's nonterminals.
    pub fn nonterminal_ids(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        (1..self.nonterminals.len()).map(NonterminalId::new)
    }

    /// All the rules, including rule 0 and the useless ones.
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The useful rules of a nonterminal, in order.
    pub fn alternatives(&self, nonterminal: NonterminalId) -> &[RuleId] {
        &self.alternatives[nonterminal]
    }

    /// The useful rules, grouped by left side. Rule 0 is the first.
    pub fn useful_rules(&self) -> impl Iterator<Item = &Rule> {
        self.alternatives.iter().flatten().map(|&rule| &self.rules[rule])
    }

    pub fn is_useful(&self, rule: RuleId) -> bool {
        self.alternatives(self.rules[rule].lhs).binary_search(&rule).is_ok()
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(nonterminal) if self.nullable[nonterminal])
    }

    /// The precedence that a right side has without `%prec`, which is its last terminal's.
    pub fn precedence_of(&self, rhs: &[Symbol]) -> Option<Precedence> {
        let last_terminal = rhs.iter().rev().find_map(|it| it.terminal())?;
        self.terminals[last_terminal].precedence
    }

    /// The user's start symbol.
    pub fn start(&self) -> Symbol {
        self.rules[RuleId::START].rhs[0]
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal].name,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
        }
    }

    pub fn terminal_name(&self, terminal: TerminalId) -> &str {
        &self.terminals[terminal].name
    }

    pub fn terminal_named(&self, name: &str) -> Option<TerminalId> {
        self.terminal_ids().find(|&terminal| self.terminal_name(terminal) == name)
    }

    /// The location of `span` in the grammar's file, for a diagnostic.
    pub fn place(&self, span: Span) -> Place {
        self.source.place(span)
    }
}
