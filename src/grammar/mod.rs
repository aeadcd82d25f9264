//! Symbols, rules, precedence, sets and checks.

mod checks;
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

pub use interned_sets::{InternedSets, SetId};
pub use lookahead::{Lookahead, LookaheadBudget, LookaheadSet, MAX_K};
pub use rounds::{Addition, FirstFollowK, Rounds, SetKind};
pub use sets::{Sets, TerminalSet};
pub use transform::{Transformation, transform};

index_type!(
    /// A terminal. The user's own come after the two built in, in order of first appearance.
    TerminalId
);
index_type!(
    /// A nonterminal. The user's own come after the added start symbol, in order of definition.
    NonterminalId
);
index_type!(
    /// A rule. Rule 0 is the added start rule.
    RuleId
);

impl TerminalId {
    /// `$`, the end of input.
    pub const END: Self = Self(0);
    /// Text that fits no pattern. No rule holds it, so the parser stops on it like on any error.
    pub const UNKNOWN: Self = Self(1);
}

impl RuleId {
    pub const START: Self = Self(0);
}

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

    /// Its place among all the symbols of a grammar with this many terminals, which come first.
    #[inline]
    pub fn column(self, terminals: usize) -> usize {
        match self {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Nonterminal(nonterminal) => terminals + nonterminal.index(),
        }
    }

    pub fn from_column(column: usize, terminals: usize) -> Self {
        match column.checked_sub(terminals) {
            None => Symbol::Terminal(TerminalId::new(column)),
            Some(index) => Symbol::Nonterminal(NonterminalId::new(index)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// `%precedence`: a tie settles nothing.
    Unspecified,
}

impl Associativity {
    /// That of its directive.
    pub fn name(self) -> &'static str {
        match self {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::Nonassoc => "nonassoc",
            Associativity::Unspecified => "precedence",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Debug)]
pub struct Terminal {
    /// The bare name, as JSON gives it.
    pub name: String,
    pub precedence: Option<Precedence>,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// The bare name, as JSON gives it.
    pub name: String,
    /// The name as people read it: with its `<>`, if the grammar has them.
    pub label: String,
    /// Where it is first defined.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: NonterminalId,
    pub rhs: Vec<Symbol>,
    pub precedence: Option<Precedence>,
    /// What a Yacc file runs on its reduction.
    pub code: Option<RuleCode>,
    pub span: Span,
}

/// Of an action, what steers Yacc's recovery and stands under no condition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RuleCode {
    pub yyerrok: bool,
    pub yyclearin: bool,
}

impl Rule {
    /// Those of its right side.
    pub fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> {
        self.rhs.iter().copied().filter_map(Symbol::nonterminal)
    }
}

/// Whose habits a grammar follows, so that its numbers can be read beside a book or a report.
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
    },
}

#[derive(Debug)]
pub struct Grammar {
    pub source: Arc<Source>,
    pub convention: Convention,
    pub terminals: Vec<Terminal>,
    pub nonterminals: Vec<Nonterminal>,
    pub rules: Vec<Rule>,
    /// Each nonterminal's useful rules. The others keep their numbers but enter no table.
    alternatives: Vec<Vec<RuleId>>,
    nullable: Vec<bool>,
    /// FIRST of each nonterminal, made on first use: LALR needs none.
    first: OnceLock<Vec<TerminalSet>>,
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
        let (alternatives, nullable, first) = (Vec::new(), Vec::new(), OnceLock::new());
        let mut grammar = Self {
            source,
            convention,
            terminals,
            nonterminals,
            rules,
            alternatives,
            nullable,
            first,
        };
        grammar.nullable = sets::nullable(&grammar);
        grammar.alternatives = checks::useful_rules(&grammar, warnings)?;
        if convention != Convention::Textbook {
            grammar.put_useless_rules_last();
        }
        checks::self_deriving(&grammar, warnings);
        Ok(grammar)
    }

    fn put_useless_rules_last(&mut self) {
        let useful: Vec<bool> = self.rule_ids().map(|rule| self.is_useful(rule)).collect();
        self.alternatives.iter_mut().for_each(Vec::clear);
        let mut useless = Vec::new();
        for (rule, useful) in std::mem::take(&mut self.rules).into_iter().zip(useful) {
            if useful {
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

    pub fn error_token(&self) -> Option<TerminalId> {
        match self.convention {
            Convention::Textbook => None,
            Convention::Bison { error, .. } => Some(error),
        }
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

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    pub fn alternatives(&self, nonterminal: NonterminalId) -> &[RuleId] {
        &self.alternatives[nonterminal]
    }

    pub fn useful_rules(&self) -> impl Iterator<Item = &Rule> {
        self.alternatives.iter().flatten().map(|&rule| &self.rules[rule])
    }

    pub fn is_useful(&self, rule: RuleId) -> bool {
        self.alternatives(self.rules[rule].lhs).binary_search(&rule).is_ok()
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(nonterminal) if self.nullable[nonterminal])
    }

    /// The precedence that a right side has without `%prec`: that of its last terminal.
    pub fn precedence_of(&self, rhs: &[Symbol]) -> Option<Precedence> {
        self.terminals[rhs.iter().rev().find_map(|it| it.terminal())?].precedence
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

    pub fn place(&self, span: Span) -> Place {
        self.source.place(span)
    }
}
