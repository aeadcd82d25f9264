//! The role of each terminal, inferred from the grammar and the spellings.
//!
//! This is all that ranked repair knows about a language. For example:
//!
//! ```text
//! S -> « L » ; | go id      « and go open a rule, and ; closes one
//! L -> L , id | id          , separates the items of a list
//!                           « and » are brackets, since every rule has both or neither
//! ```

use crate::grammar::{Grammar, Rule, Symbol, TerminalId};

/// What a terminal's text looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A fixed spelling with a letter or a digit in it.
    Keyword,
    /// Any other fixed spelling, which includes the operators.
    Punctuation,
    /// No fixed spelling but a pattern, as for a name, a number or a string.
    Value,
}

/// What a terminal does in the grammar.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub shape: Shape,
    /// Whether the terminal begins a rule of several symbols.
    pub opens: bool,
    /// Whether the terminal ends a rule of several symbols, and begins none.
    pub closes: bool,
    /// Whether the terminal stands between the items of a list, or between two operands.
    pub separates: bool,
    /// Whether the terminal marks out a construct, as `do` and `end` do. It then has a fixed
    /// spelling, and it shares a rule with another such terminal, or ends a rule of several
    /// symbols, or is a keyword that begins one.
    pub is_structural: bool,
    pub bracket: Option<Bracket>,
}

/// One half of a pair of brackets.
#[derive(Clone, Copy, Debug)]
pub struct Bracket {
    /// The opening bracket of the pair, which identifies the pair.
    pub opener: TerminalId,
    pub is_opening: bool,
}

impl Role {
    /// The role of a terminal with this fixed spelling, or with none, before any rule is looked at.
    fn from_spelling(spelling: Option<&str>) -> Self {
        let shape = match spelling {
            None => Shape::Value,
            Some(text) if text.contains(char::is_alphanumeric) => Shape::Keyword,
            Some(_) => Shape::Punctuation,
        };
        Self {
            shape,
            opens: false,
            closes: false,
            separates: false,
            is_structural: false,
            bracket: None,
        }
    }

    /// Whether the terminal is of a kind that is often alone on its line, as `end` and `}` are.
    pub fn may_stand_alone(self) -> bool {
        self.shape == Shape::Keyword || self.bracket.is_some()
    }

    pub fn is_opening_bracket(self) -> bool {
        self.bracket.is_some_and(|bracket| bracket.is_opening)
    }

    pub fn is_closing_bracket(self) -> bool {
        self.bracket.is_some_and(|bracket| !bracket.is_opening)
    }

    /// Whether two terminals are both opening brackets, both closing brackets, or both delimiters
    /// that come after an item, as `;` and `,` do.
    pub fn punctuates_like(self, other: Role) -> bool {
        let is_delimiter = |role: Role| role.closes || role.separates && !role.opens;
        match (self.bracket, other.bracket) {
            (Some(ours), Some(theirs)) => ours.is_opening == theirs.is_opening,
            (None, None) => is_delimiter(self) && is_delimiter(other),
            _ => false,
        }
    }
}

/// The role of each terminal, given each terminal's fixed spelling.
pub fn roles(grammar: &Grammar, spellings: &[Option<String>]) -> Vec<Role> {
    let mut roles: Vec<Role> =
        spellings.iter().map(|spelling| Role::from_spelling(spelling.as_deref())).collect();
    let rules: Vec<&Rule> = grammar.useful_rules().collect();
    for rule in &rules {
        mark_positions(rule, &mut roles);
    }
    for role in &mut roles {
        role.closes &= !role.opens;
    }
    mark_brackets(grammar, &rules, &mut roles);
    roles
}

/// Records what the position of each terminal in `rule` says about its role.
fn mark_positions(rule: &Rule, roles: &mut [Role]) {
    let length = rule.rhs.len();
    let terminals = rule.rhs.iter().filter_map(|symbol| symbol.terminal());
    let fixed_terminals = terminals.filter(|it| roles[it.index()].shape != Shape::Value).count();
    for (index, &symbol) in rule.rhs.iter().enumerate() {
        let Symbol::Terminal(terminal) = symbol else { continue };
        let role = &mut roles[terminal.index()];
        let is_first = length > 1 && index == 0;
        let is_last = length > 1 && index == length - 1;
        role.opens |= is_first;
        role.closes |= is_last;
        role.separates |= length == 3 && index == 1 && rule.rhs[0] == Symbol::Nonterminal(rule.lhs);
        role.is_structural |= match role.shape {
            Shape::Keyword => fixed_terminals > 1 || is_first || is_last,
            Shape::Punctuation => fixed_terminals > 1 || is_last,
            Shape::Value => false,
        };
    }
}

/// Pairs up the brackets. Two punctuation terminals are a pair if no rule has one without the
/// other.
fn mark_brackets(grammar: &Grammar, rules: &[&Rule], roles: &mut [Role]) {
    // For each terminal, the indices of the rules that hold it, once for each occurrence.
    let mut uses: Vec<Vec<usize>> = vec![Vec::new(); roles.len()];
    for (index, rule) in rules.iter().enumerate() {
        for terminal in rule.rhs.iter().filter_map(|symbol| symbol.terminal()) {
            uses[terminal].push(index);
        }
    }

    for opener in grammar.input_terminals() {
        let Some(&first_use) = uses[opener].first() else { continue };
        let is_unpaired = |terminal: TerminalId| {
            let role = roles[terminal.index()];
            role.shape == Shape::Punctuation && role.bracket.is_none()
        };
        if !is_unpaired(opener) {
            continue;
        }
        // The partner is in every rule that holds the opener, so one rule is enough to search.
        let terminals = rules[first_use].rhs.iter().filter_map(|symbol| symbol.terminal());
        let closer = terminals
            .skip_while(|&terminal| terminal != opener)
            .find(|&later| later != opener && uses[later] == uses[opener] && is_unpaired(later));
        if let Some(closer) = closer {
            roles[opener.index()].bracket = Some(Bracket { opener, is_opening: true });
            roles[closer.index()].bracket = Some(Bracket { opener, is_opening: false });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::document;

    #[test]
    fn roles_come_from_the_rules() {
        let document = document("S -> « L » ; | go id\nL -> L , id | id", &[]);
        let roles = roles(&document.grammar, &document.tokens.spellings);
        let of = |name| roles[document.grammar.terminal_named(name).unwrap()];
        assert_eq!(
            [of("go").shape, of(",").shape, of("id").shape],
            [Shape::Keyword, Shape::Punctuation, Shape::Value]
        );
        assert!(of("«").opens && of(";").closes && of(",").separates && !of(",").closes);
        let is_opening = |role: Role| role.bracket.map(|bracket| bracket.is_opening);
        assert_eq!([of("«"), of("»"), of(";")].map(is_opening), [Some(true), Some(false), None]);
    }
}
