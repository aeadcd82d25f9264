//! The functions and variables that a lexer file defines outside its actions.

use rustc_hash::FxHashMap;

use super::expressions::expression;
use super::statements::parse;
use super::tokens::{CToken, closing_bracket, split_at_commas};
use super::{AstKind, AstNode};

/// The most tokens in an initial value that is parsed: enough for `-1`.
const MAX_INITIAL_VALUE: usize = 2;

/// The most tokens that are read for an array's size and the start of its initial value.
const MAX_ARRAY_HEAD: usize = 16;

/// How many tokens at the start of a declaration are searched for words such as `static`.
const MAX_SPECIFIERS: usize = 4;

/// A function that the lexer file defines.
pub struct Function {
    pub parameters: Vec<String>,
    pub body: AstNode,
    /// Whether the function is `static`, so that no other file can call it.
    pub is_private: bool,
}

/// A variable that the file declares outside its functions.
pub struct Variable {
    /// The initial value, if one is written. One that is not short is an [`AstKind::Opaque`].
    pub value: Option<AstNode>,
    /// Whether another file defines the variable.
    pub is_extern: bool,
    /// Whether the variable is `static` or `const`, so that no other file can change it.
    pub is_private: bool,
}

/// What the code outside the actions defines, by name.
#[derive(Default)]
pub struct Globals {
    pub functions: FxHashMap<String, Function>,
    /// The variables. An array is listed under its [`element_name`].
    pub variables: FxHashMap<String, Variable>,
}

impl Globals {
    /// Adds the definitions in a stretch of top-level code. They are recognised by their shapes
    /// alone, such as `name(…) {` and `name =`, since the types come from headers.
    pub fn add(&mut self, tokens: &[CToken]) {
        let mut rest = tokens;
        // The tokens from the start of the current declaration on.
        let mut declaration = tokens;
        while let [token, next, after @ ..] = rest {
            let start = &declaration[..(declaration.len() - rest.len()).min(MAX_SPECIFIERS)];
            let has = |words: &[&str]| start.iter().any(|it| it.is_any(words));
            let is_private = has(&["static", "const", "constexpr"]);
            let mut length = 1;
            let mut ends_declaration = token.is_any(&[";", "}"]);
            if token.is_name() && next.is("(") {
                length = self.add_function(rest, has(&["static"]));
                ends_declaration = rest.get(length - 1).is_some_and(|it| it.is("}"));
            } else if token.is("{") {
                // The members of a type and the elements of an array are no variables.
                ends_declaration = has(&["namespace", "extern"]);
                if !ends_declaration {
                    length = closing_bracket(rest) + 1;
                }
            } else if token.is("=") && next.is_name() {
                // In `a = b;`, the name `b` is not being declared.
                length = 2;
            } else if token.is_name() && next.is_any(&["=", ";", ",", "["]) && !has(&["typedef"]) {
                self.add_variable(token, next, after, has(&["extern"]), is_private);
            }
            // A bracket that is never closed takes `length` past the end.
            rest = rest.get(length..).unwrap_or_default();
            if ends_declaration {
                declaration = rest;
            }
        }
    }

    /// Adds the variable `name`, which is followed by the token `next` and then by `after`.
    fn add_variable(
        &mut self,
        name: &CToken,
        next: &CToken,
        after: &[CToken],
        is_extern: bool,
        is_private: bool,
    ) {
        let unknown = AstNode::leaf(AstKind::Opaque);
        let (name, value) = if next.is("[") {
            (element_name(&name.text), has_initial_value(after).then_some(unknown))
        } else if next.is("=") {
            (name.text.to_string(), Some(short_initial_value(after).unwrap_or(unknown)))
        } else {
            (name.text.to_string(), None)
        };
        if !is_extern || !self.variables.contains_key(&name) {
            self.variables.insert(name, Variable { value, is_extern, is_private });
        }
    }

    /// Reads `name(…)`, and adds a function if a body follows. Returns the number of tokens read.
    fn add_function(&mut self, tokens: &[CToken], is_private: bool) -> usize {
        let parameters_end = 1 + closing_bracket(&tokens[1..]);
        let after = tokens.get(parameters_end + 1..).unwrap_or_default();
        let qualifiers = after.iter().take_while(|it| it.is_any(&["const", "noexcept"])).count();
        let body = &after[qualifiers..];
        if !body.first().is_some_and(|token| token.is("{")) {
            return parameters_end + 1;
        }

        let parameters = split_at_commas(&tokens[2..parameters_end])
            .filter_map(|declaration| declaration.iter().rfind(|it| it.is_name()))
            .map(|name| name.text.to_string())
            .collect();
        let body_end = closing_bracket(body);
        let function = Function { parameters, body: parse(&body[1..body_end]), is_private };
        self.functions.insert(tokens[0].text.to_string(), function);
        (parameters_end + 1) + qualifiers + (body_end + 1)
    }
}

/// The name under which all the elements of `array` are known.
pub fn element_name(array: &str) -> String {
    format!("{array}[]")
}

/// Whether the array whose size starts `tokens` is given elements other than zeros.
fn has_initial_value(tokens: &[CToken]) -> bool {
    let mut rest = tokens.iter().take(MAX_ARRAY_HEAD).skip_while(|it| !it.is("]")).skip(1);
    let is_zeros = rest.clone().take(4).map(|it| &*it.text).eq(["=", "{", "0", "}"]);
    rest.next().is_some_and(|it| it.is("=")) && !is_zeros
}

/// The expression after the `=` of a definition, if it is short enough to be a plain constant.
fn short_initial_value(tokens: &[CToken]) -> Option<AstNode> {
    let end = tokens.iter().take(MAX_INITIAL_VALUE + 1).position(|it| it.is_any(&[";", ","]))?;
    expression(&tokens[..end], 0)
}
