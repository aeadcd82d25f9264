//! The functions and variables that a lexer file defines outside its actions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::expression;
use super::statements::parse;
use super::tokens::{CToken, closing_bracket, split_at_commas, tokens};
use super::{AstKind, AstNode};

/// The most tokens in an initial value that is parsed: enough for `-1`.
const MAX_INITIAL_VALUE: usize = 2;

/// The most tokens that are read for an array's size and the start of its initial value.
const MAX_ARRAY_HEAD: usize = 16;

/// A function that the lexer file defines.
pub struct Function {
    pub parameters: Vec<String>,
    pub body: AstNode,
    /// Whether the function is `static`, so that no other file can call it.
    pub is_private: bool,
}

/// What the code outside the actions defines, by name.
#[derive(Default)]
pub struct Globals {
    pub functions: FxHashMap<String, Function>,
    /// The value of each variable before the first match. An unknown value is an
    /// [`AstKind::Opaque`], and a variable that is not listed starts at 0.
    pub initial_values: FxHashMap<String, AstNode>,
    /// The variables with an initial value that no other file can change: `static` or `const`.
    pub private_variables: FxHashSet<String>,
}

impl Globals {
    /// Adds the definitions in a stretch of top-level code. They are recognised by their shapes
    /// alone, `name(…) {`, `name =` and `extern … name`, since the types come from headers.
    pub fn add(&mut self, tokens: &[CToken]) {
        let mut rest = tokens;
        let mut is_in_extern = false;
        let mut is_private = false;
        while let [token, next, after @ ..] = rest {
            if token.is("extern") && next.is_name() {
                is_in_extern = true;
            } else if token.is_any(&["static", "const", "constexpr", "enum"]) {
                is_private = true;
            } else if token.is(";") {
                is_in_extern = false;
                is_private = false;
            }

            let mut length = 1;
            if token.is_name() && next.is("(") {
                length = self.add_function(rest, is_private);
                is_private = false;
            } else if token.is_name() && (is_in_extern || next.is("=")) {
                // Another file sets the value of an `extern` variable.
                let value = if is_in_extern { None } else { short_initial_value(after) };
                let value = value.unwrap_or(AstNode::leaf(AstKind::Opaque));
                self.initial_values.insert(token.text.to_string(), value);
                if is_private {
                    self.private_variables.insert(token.text.to_string());
                }
            } else if token.is_name() && next.is("[") && has_initial_value(after) {
                self.initial_values
                    .insert(element_name(&token.text), AstNode::leaf(AstKind::Opaque));
            }
            // A bracket that is never closed takes `length` past the end.
            rest = rest.get(length..).unwrap_or_default();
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

/// The names that some code in `text` seems to assign to, judging by the operator beside each.
pub fn assigned_names(text: &str) -> FxHashSet<String> {
    let tokens: Vec<CToken> = tokens(text).collect();
    let mut names = FxHashSet::default();
    for pair in tokens.windows(2) {
        if super::expressions::is_assignment(&pair[1]) {
            names.insert(pair[0].text.to_string());
        }
        if pair[0].is_any(&["++", "--"]) {
            names.insert(pair[1].text.to_string());
        }
    }
    names
}
