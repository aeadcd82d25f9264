//! Finds the brackets and postfix operators that a body would have if it were EBNF.

use crate::notation::grammar::textbook::token::Token;

pub const OPENERS: [&str; 3] = ["(", "[", "{"];
/// The closing brackets, in the order of `OPENERS`.
pub const CLOSERS: [&str; 3] = [")", "]", "}"];
/// The postfix operators. The lazy `*?` and `+?` mean the same as `*` and `+` in a grammar.
pub const POSTFIX: [&str; 5] = ["*", "+", "?", "*?", "+?"];

/// The bracket that closes `opener`, or `None` if that is no opening bracket.
pub fn closer_of(opener: &str) -> Option<&'static str> {
    OPENERS.iter().position(|&each| each == opener).map(|index| CLOSERS[index])
}

pub fn starts_operand(token: &Token) -> bool {
    // A `?` starts one of ISO's special sequences.
    token.is_symbol() || token.is_punct(&OPENERS) || token.is_punct(&["?"])
}

pub fn ends_operand(token: &Token) -> bool {
    token.is_symbol() || token.is_punct(&CLOSERS) || token.is_punct(&POSTFIX)
}

/// Two matching brackets, by their indices in a body.
pub struct BracketPair {
    pub open: usize,
    pub close: usize,
    /// Whether the brackets are `( )`.
    pub is_round: bool,
    /// Whether a bar stands between the brackets, outside any inner pair.
    pub has_bar: bool,
}

impl BracketPair {
    /// The number of tokens between the brackets.
    pub fn inner_length(&self) -> usize {
        self.close - self.open - 1
    }
}

/// The pairs of brackets that could be EBNF groups, in the order in which they close. A pair is
/// left out if it is empty or starts with a bar: `bracket -> ( | )` has two terminals.
pub fn bracket_pairs(body: &[Token]) -> Vec<BracketPair> {
    struct Unclosed {
        index: usize,
        has_bar: bool,
    }

    let mut unclosed: Vec<Unclosed> = Vec::new();
    let mut pairs = Vec::new();
    for (index, token) in body.iter().enumerate() {
        if token.is_punct(&OPENERS) {
            unclosed.push(Unclosed { index, has_bar: false });
        } else if let Some(innermost) = unclosed.last_mut() {
            innermost.has_bar |= token.is_bar();
            let opener = body[innermost.index].text;
            if closer_of(opener).is_some_and(|closer| token.is_punct(&[closer])) {
                pairs.push(BracketPair {
                    open: innermost.index,
                    close: index,
                    is_round: opener == "(",
                    has_bar: innermost.has_bar,
                });
                unclosed.pop();
            }
        }
    }
    pairs.retain(|pair| pair.inner_length() > 0 && !body[pair.open + 1].is_bar());
    pairs
}

/// Whether there is a token at `index`, and it is placed as a postfix operator is.
///
/// The `*` of `item* x` touches its operand and nothing else, unlike those of `E*T` and `E * T`. At
/// the end of an alternative or a group, it may also stand apart from a `)` or a quoted terminal.
pub fn is_postfix_operator(body: &[Token], index: usize) -> bool {
    let (Some(operator), Some(operand)) = (body.get(index), body[..index].last()) else {
        return false;
    };
    if !operator.is_punct(&POSTFIX) || !(operand.is_symbol() || CLOSERS.contains(&operand.text)) {
        return false;
    }
    match body.get(index + 1) {
        Some(next) if !next.is_bar() && !CLOSERS.contains(&next.text) => {
            operator.touches_previous() && !next.touches_previous()
        }
        _ => operator.touches_previous() || operand.text == ")" || operand.is_quoted(),
    }
}
