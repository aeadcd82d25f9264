//! What the grammar and the lexer tell about each terminal: the only knowledge of the language.

use crate::grammar::{Grammar, Symbol, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Keyword,
    /// Punctuation or an operator.
    Punctuation,
    /// A name, a number, a string: it has a pattern.
    Value,
}

#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub shape: Shape,
    /// It ends a rule of several symbols, and begins none.
    pub closes: bool,
    /// It begins a rule of several symbols.
    pub opens: bool,
    /// It stands between the items of a list, or between two operands.
    pub separates: bool,
    /// It has a fixed spelling, and shares a rule with another such or begins one, as `do` and `end` do.
    pub structures: bool,
    /// If it is a bracket: the opening one of its pair, and 1 to open or -1 to close.
    pub bracket: Option<(TerminalId, i32)>,
}

impl Role {
    /// Whether it is of a kind that gets a line of its own.
    pub fn may_stand_alone(self) -> bool {
        self.shape == Shape::Keyword || self.bracket.is_some()
    }
}

/// Each terminal's role.
pub fn roles(grammar: &Grammar, spellings: &[Option<String>]) -> Vec<Role> {
    let role = |spelling: &Option<String>| {
        let shape = match spelling {
            None => Shape::Value,
            Some(text) if text.contains(char::is_alphanumeric) => Shape::Keyword,
            Some(_) => Shape::Punctuation,
        };
        Role {
            shape,
            closes: false,
            opens: false,
            separates: false,
            structures: false,
            bracket: None,
        }
    };
    let mut roles: Vec<Role> = spellings.iter().map(role).collect();
    // For each terminal, the rules that hold it, once for each time that they do.
    let mut uses: Vec<Vec<usize>> = vec![Vec::new(); roles.len()];
    let rules: Vec<_> = grammar.useful_rules().collect();
    for (number, rule) in rules.iter().enumerate() {
        let is_fixed =
            |it: &&Symbol| matches!(it, Symbol::Terminal(it) if spellings[it.index()].is_some());
        let fixed = rule.rhs.iter().filter(is_fixed).count();
        for (index, &symbol) in rule.rhs.iter().enumerate() {
            let Symbol::Terminal(terminal) = symbol else { continue };
            uses[terminal].push(number);
            let (role, length) = (&mut roles[terminal], rule.rhs.len());
            role.opens |= length > 1 && index == 0;
            role.closes |= length > 1 && index == length - 1;
            role.structures |= role.shape != Shape::Value && fixed > 1
                || role.shape == Shape::Keyword && length > 1 && index == 0
                || role.closes && role.shape != Shape::Value;
            role.separates |=
                length == 3 && index == 1 && rule.rhs[0] == Symbol::Nonterminal(rule.lhs);
        }
    }
    roles.iter_mut().for_each(|role| role.closes &= !role.opens);
    // Two signs are brackets if no rule has one without the other.
    for open in grammar.input_terminals().filter(|&it| !uses[it].is_empty()) {
        let later = rules[uses[open][0]].rhs.iter().skip_while(|&&it| it != Symbol::Terminal(open));
        let is_free =
            |it: TerminalId| roles[it].shape == Shape::Punctuation && roles[it].bracket.is_none();
        let mut partners = later.filter_map(|&symbol| match symbol {
            Symbol::Terminal(close) if close != open && uses[close] == uses[open] => Some(close),
            _ => None,
        });
        if let Some(close) = partners.find(|&it| is_free(open) && is_free(it)) {
            (roles[open].bracket, roles[close].bracket) = (Some((open, 1)), Some((open, -1)));
        }
    }
    roles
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
        assert_eq!(
            [of("«"), of("»"), of(";")].map(|it| it.bracket.map(|it| it.1)),
            [Some(1), Some(-1), None]
        );
    }
}
