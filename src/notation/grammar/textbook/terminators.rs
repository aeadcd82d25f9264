//! Decides whether a final `;`, `.` or `,` ends each rule or is a terminal.
//!
//! ```text
//! S -> id = E ;               a terminator: every rule ends with it
//! E -> id | num ;
//!
//! S -> id = E ; | print E ;   a terminal: one rule lacks it
//! E -> id
//!
//! S → aA,                     a terminator: the rules are written as a sentence
//! A → bS | c.
//! ```

use super::layout::Layout;
use super::token::{Gap, Token};
use super::{Context, WrittenRule, body_windows, epsilon, quoting_hint};

const TERMINATORS: [&str; 6] = [";", ".", ",", "；", "。", "，"];
const FULL_STOPS: [&str; 2] = [".", "。"];

/// Removes the punctuation that ends each rule, if it is a terminator. Warns of a close call.
pub fn remove(layout: &mut Layout, context: &mut Context) {
    let Some(evidence) = Evidence::gather(layout, context) else { return };
    if !evidence.is_terminator() {
        evidence.report_terminal(context);
        return;
    }
    evidence.report_terminator(context);
    let last_index = layout.rules.len() - 1;
    for (index, rule) in layout.rules.iter_mut().enumerate() {
        let ends_sentence =
            evidence.is_sentence && index == last_index && ends_with(rule, &FULL_STOPS);
        if ends_sentence || ends_with(rule, &[evidence.example.text]) {
            rule.body.pop();
        }
    }
}

fn ends_with(rule: &WrittenRule, punctuation: &[&str]) -> bool {
    rule.body.last().is_some_and(|last| last.is_punct(punctuation))
}

/// The facts about the *candidate*, the one of `TERMINATORS` that ends the most rules.
struct Evidence<'a> {
    /// The candidate at the end of the first rule that has it.
    example: Token<'a>,
    rule_count: usize,
    /// How many rules end with the candidate.
    ended_count: usize,
    has_strong_arrow: bool,
    is_one_per_line: bool,
    /// Whether the candidate also occurs before the end of some rule: `L -> L ; S`.
    occurs_inside: bool,
    /// Whether the candidate ends an alternative that is not a rule's last: `S -> a ; | b`.
    precedes_bar: bool,
    /// Whether at least half of the rules end with the candidate, in a file that would quote it as
    /// a terminal. A comma does not count.
    would_be_quoted: bool,
    /// Whether the candidate ends some rule where no terminal would: after ε, after another copy of
    /// itself, or at the start of a line.
    cannot_be_terminal: bool,
    /// Whether the candidate separates the rules, as in the sentence `S → aA, A → b.`
    is_sentence: bool,
    /// Whether the only rule looks like a statement that ends with `;`, as `S -> id = id ;` does.
    is_lone_statement: bool,
}

impl<'a> Evidence<'a> {
    /// Returns `None` if no rule ends with any of `TERMINATORS`.
    fn gather(layout: &Layout<'a>, context: &Context) -> Option<Self> {
        let rules = &layout.rules[..];
        let (last_rule, earlier_rules) = rules.split_last()?;
        let count_ended = |text| rules.iter().filter(|rule| ends_with(rule, &[text])).count();
        // A tie goes to the one that ends the first rule.
        let text = TERMINATORS
            .into_iter()
            .max_by_key(|&text| (count_ended(text), ends_with(&rules[0], &[text])))?;
        let example = *rules.iter().find(|rule| ends_with(rule, &[text]))?.body.last()?;
        let ended_count = count_ended(text);
        let is_candidate = |token: &Token| token.is_punct(&[text]);
        let pairs = || body_windows(rules, 2);

        let is_quoted_elsewhere = pairs().flatten().any(|it| it.is_quoted() && it.text == text);
        let would_be_quoted = (context.quotes_punctuation || is_quoted_elsewhere)
            && ended_count * 2 >= rules.len()
            && text != ",";
        let cannot_be_terminal = rules.iter().any(|rule| match &rule.body[..] {
            [.., before, end] if is_candidate(end) => {
                is_candidate(before) || epsilon::is_unambiguous(before) || end.gap == Gap::Line
            }
            _ => false,
        });

        let separates_rules =
            !earlier_rules.is_empty() && earlier_rules.iter().all(|rule| ends_with(rule, &[text]));
        let ends_with_full_stop = earlier_rules.len() > 1 && ends_with(last_rule, &FULL_STOPS);
        let is_set_as_in_prose = text != ";" && text != "." && example.touches_previous();
        let is_sentence =
            separates_rules && (ends_with_full_stop || cannot_be_terminal || is_set_as_in_prose);

        let has_strong_arrow = layout.arrow.is_strong_arrow();
        let looks_like_statement = last_rule.body.iter().any(|it| it.is_punct(&["=", ":=", "{"]))
            || !last_rule.body.iter().any(Token::is_bar);
        Some(Self {
            example,
            rule_count: rules.len(),
            ended_count,
            has_strong_arrow,
            is_one_per_line: layout.is_one_per_line,
            occurs_inside: pairs().any(|pair| is_candidate(&pair[0])),
            precedes_bar: pairs().any(|pair| is_candidate(&pair[0]) && pair[1].is_bar()),
            would_be_quoted,
            cannot_be_terminal,
            is_sentence,
            is_lone_statement: rules.len() == 1
                && text == ";"
                && has_strong_arrow
                && looks_like_statement,
        })
    }

    fn ends_every_rule(&self) -> bool {
        self.ended_count == self.rule_count
    }

    fn is_terminator(&self) -> bool {
        if self.would_be_quoted {
            true
        } else if self.cannot_be_terminal {
            self.ends_every_rule() || self.is_sentence
        } else if self.precedes_bar || self.is_lone_statement {
            false
        } else {
            // The layout of the C standard has no terminators, but many rules that end with `;`.
            (self.ends_every_rule() && !self.is_one_per_line) || self.is_sentence
        }
    }

    /// Warns that the candidate is a terminal, if it ends every rule or all but one.
    fn report_terminal(&self, context: &mut Context) {
        let seems_forgotten_once = self.ended_count + 1 == self.rule_count
            && (self.ended_count > 1 || !self.has_strong_arrow)
            && !self.occurs_inside;
        if seems_forgotten_once || (self.ends_every_rule() && !self.precedes_bar) {
            let text = self.example.text;
            let message = format!("`{text}` is read as a terminal, not as the end of a rule");
            let hint = quoting_hint(text) + "; to end rules, put it after every one or after none";
            context.warn(self.example.span, message, hint);
        }
    }

    /// Says that the candidate is a terminator: by a warning if that is doubtful, and by a note in
    /// a file with strong arrows, where terminators are unusual.
    fn report_terminator(&self, context: &mut Context) {
        if self.would_be_quoted {
            return;
        }
        let text = self.example.text;
        let may_be_terminal = self.occurs_inside || (self.rule_count == 1 && self.has_strong_arrow);
        if may_be_terminal && !self.cannot_be_terminal {
            let message =
                format!("the last `{text}` is read as the end of the rule, not as a terminal");
            context.warn(self.example.span, message, quoting_hint(text));
        } else if self.has_strong_arrow {
            context.note(format!("each rule's last `{text}` ends it; {}", quoting_hint(text)));
        }
    }
}
