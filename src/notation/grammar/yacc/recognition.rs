//! Telling a Yacc file from a grammar in another notation.

use super::scanner::leading_name;

/// The starts of lines that only Yacc files have.
const YACC_LINES: [&str; 4] = ["%{", "%union", "%define", "%code"];

const ARROWS: [&str; 6] = ["->", ">", "→", "::=", ":=", "=>"];

/// What stands between the two sides of a rule.
#[derive(Clone, Copy)]
enum RuleOperator {
    Colon,
    Arrow,
}

/// Whether the text is meant as Yacc, even if it has faults: it has a `%%` before its rules, or a
/// line that only Yacc has.
pub fn recognises(text: &str) -> bool {
    let mut rest = text;
    for line in text.split_inclusive('\n') {
        let unindented = line.trim_start();
        let indent = line.len() - unindented.len();
        // A textbook grammar may use `%%` as a comment or an operator, so the next rule decides.
        for (at, _) in line.match_indices("%%") {
            let is_alone = at == indent && is_blank_or_comment(&line[at + 2..]);
            match leading_rule_operator(&rest[at + 2..]) {
                Some(RuleOperator::Colon) => return true,
                Some(RuleOperator::Arrow) if is_alone => return false,
                None if is_alone => return true,
                _ => {}
            }
        }
        if YACC_LINES.iter().any(|start| unindented.starts_with(start)) {
            return true;
        }
        rest = &rest[line.len()..];
    }
    false
}

fn is_blank_or_comment(text: &str) -> bool {
    let text = text.trim_start();
    text.is_empty() || text.starts_with("/*") || text.starts_with("//")
}

/// The operator of the rule that `text` starts with, if it starts with one.
fn leading_rule_operator(text: &str) -> Option<RuleOperator> {
    let text = text.trim_start();
    let lhs_length = match text.strip_prefix('<') {
        Some(inside) => leading_name(inside).len() + "<>".len(),
        None => leading_name(text).len(),
    };
    if lhs_length == 0 {
        return None;
    }
    let after = text.get(lhs_length..)?.trim_start();
    if ARROWS.iter().any(|arrow| after.starts_with(arrow)) {
        Some(RuleOperator::Arrow)
    } else if after.starts_with(':') {
        Some(RuleOperator::Colon)
    } else {
        None
    }
}
