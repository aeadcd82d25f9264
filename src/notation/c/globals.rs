//! The functions and variables that a lexer file defines outside its actions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::expression;
use super::statements::parse;
use super::tokens::{CToken, CTokenKind, between_commas, closing, tokens};
use super::{AstKind, AstNode};

pub struct Function {
    pub parameters: Vec<String>,
    pub body: AstNode,
}

#[derive(Default)]
pub struct Globals {
    pub functions: FxHashMap<String, Function>,
    /// What is known of a variable before the first match. Those that are not here start at 0.
    pub initial_values: FxHashMap<String, AstNode>,
}

impl Globals {
    pub fn add(&mut self, mut rest: &[CToken]) {
        let mut is_extern = false;
        while let [name, following, ..] = rest {
            is_extern = name.is("extern") && following.is_name() || is_extern && !name.is(";");
            let mut length = 1;
            if name.is_name() && following.is("(") {
                length = self.add_function(rest);
            } else if name.is_name() && (is_extern || following.is("=")) {
                let value = rest[2..].iter().take(3).position(|it| it.is(";") || it.is(","));
                let value =
                    value.filter(|_| !is_extern).and_then(|it| expression(&rest[2..2 + it], 0));
                let value = value.unwrap_or(AstNode::new(AstKind::Opaque, []));
                self.initial_values.insert(name.text.to_string(), value);
            }
            rest = rest.get(length..).unwrap_or_default();
        }
    }

    /// Reads `name(…)`, and the body if one follows. Returns the number of tokens read.
    fn add_function(&mut self, tokens: &[CToken]) -> usize {
        let close = 1 + closing(&tokens[1..]);
        let after = tokens.get(close + 1..).unwrap_or_default();
        let words = after.iter().take_while(|it| it.is("const") || it.is("noexcept")).count();
        let body = &after[words..];
        if !body.first().is_some_and(|token| token.is("{")) {
            return close + 1;
        }
        let name =
            |tokens: &[CToken]| Some(tokens.iter().rfind(|it| it.is_name())?.text.to_string());
        let parameters = between_commas(&tokens[2..close]).filter_map(name).collect();
        let end = closing(body);
        let function = Function { parameters, body: parse(&body[1..end]) };
        self.functions.insert(tokens[0].text.to_string(), function);
        close + words + end + 2
    }
}

/// The names that some code in `text` seems to assign to.
pub fn assigned_names(text: &str) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    let mut last = CToken { kind: CTokenKind::Punctuation, text: "".into() };
    for token in tokens(text) {
        match (&*last.text, &*token.text) {
            (name, "=" | "+=" | "-=" | "++" | "--") | ("++" | "--", name) => {
                names.insert(name.to_owned());
            }
            _ => {}
        }
        last = token;
    }
    names
}
