//! The words of a quiz: its question, each possible answer, and why a guess is wrong.

use super::{Narrator, model_purpose};
use crate::explain::quiz::{Guess, WhyWrong, why_wrong};
use crate::grammar::{RuleId, Symbol};
use crate::table::{Column, Item};
use crate::text::display::series;

/// The most lookaheads that an objection lists.
const MAX_LISTED: usize = 8;

impl Narrator<'_> {
    /// The question at `moment`, whose right answer is `answer`.
    pub fn question(&self, moment: usize, answer: Guess) -> String {
        let token = self.wording.token(self.timeline.position(moment));
        match answer {
            Guess::Model(_) | Guess::NoModel => {
                format!("which model is the first to correct the error at {token}?")
            }
            _ => format!("what does the parser do next, with {token} ahead?"),
        }
    }

    /// Describes one of the answers that the user can choose.
    pub fn guess(&self, moment: usize, guess: Guess) -> String {
        let timeline = self.timeline;
        let is_top_down = timeline.table().is_top_down();
        match guess {
            Guess::Read => {
                let verb = if is_top_down { "match" } else { "shift" };
                format!("{verb} {}", self.names.terminal(timeline.lookahead(moment)))
            }
            Guess::Rule(rule) => format!(
                "{} {}",
                if is_top_down { "predict" } else { "reduce by" },
                self.names.rule(rule)
            ),
            Guess::Accept => "accept".to_owned(),
            Guess::Error => "report an error".to_owned(),
            Guess::Model(index) => {
                let model = &timeline.settings().models[index];
                format!("{model}: {}", model_purpose(model, "token"))
            }
            Guess::NoModel => "none of them: global recovery runs".to_owned(),
        }
    }

    /// Says why a guess is wrong, without giving the answer away where that can be avoided.
    pub fn objection(&self, moment: usize, guess: Guess) -> String {
        let Self { timeline, names, .. } = *self;
        match why_wrong(timeline, moment, guess) {
            WhyWrong::Loses(conflict) if timeline.glr().is_some() && !conflict.is_settled() => {
                "GLR tries that too, but the parse that it keeps goes another way.".to_owned()
            }
            WhyWrong::Loses(conflict) => format!(
                "That would be possible, but the cell holds a conflict, and another action wins, \
                 {}.",
                names.settlement(conflict)
            ),
            WhyWrong::CannotRead => self.why_not_read(moment),
            WhyWrong::OtherLookaheads(rule, columns) => {
                self.why_not_on_lookahead(moment, rule, &columns)
            }
            WhyWrong::Unfinished(item) => format!(
                "The stack holds only the start of that rule: {}. It is reduced once {} is there \
                 too.",
                names.item(item),
                names.symbols(item.rest(names.grammar))
            ),
            WhyWrong::NotPredicted(rule) => format!(
                "A rule of {} is predicted only when that is on top of the stack, where there is \
                 now {}.",
                names.nonterminal(names.grammar.rules[rule].lhs),
                self.predicted_name(moment)
            ),
            WhyWrong::TooSoonToAccept => self.why_not_accept(moment),
            WhyWrong::HasAction => self.why_no_error(moment),
            WhyWrong::Fails { model, moment, attempt } => {
                let model = &timeline.settings().models[model];
                let candidate = self.tried_string(moment, model, attempt);
                let result = format!("{candidate} {}", self.attempt_result(moment, model, attempt));
                format!("Model {model} is tried, and is not taken: {}.", result.trim_start())
            }
            WhyWrong::NotReached => String::from(
                "Models are tried in order, and one that comes earlier in the list already \
                 matches.",
            ),
            WhyWrong::SomeModelMatches => String::from(
                "Global recovery runs only if every model fails, and here one gives a string that \
                 continues.",
            ),
        }
    }

    fn lookahead_name(&self, moment: usize) -> String {
        self.wording.terminal(self.timeline.lookahead(moment))
    }

    fn why_not_read(&self, moment: usize) -> String {
        let token = self.lookahead_name(moment);
        let top = self.predicted_name(moment);
        match self.predicted(moment) {
            Some(Symbol::Nonterminal(_)) => format!(
                "{top} is on top of the stack. Only a terminal can be matched; a nonterminal must \
                 be replaced first."
            ),
            Some(Symbol::Terminal(terminal)) if terminal != self.timeline.lookahead(moment) => {
                format!("The top of the stack is {top}, which is not {token}.")
            }
            Some(Symbol::Terminal(_)) => "The end of input is not matched like a token.".to_owned(),
            None => {
                let state = self.timeline.state(moment);
                let shifts = self.timeline.table().state(state).shifts();
                let terminals: Vec<String> = shifts.map(|it| self.wording.terminal(it.0)).collect();
                let shifted = if terminals.is_empty() {
                    "nothing".to_owned()
                } else {
                    format!("only {}", alternatives(terminals))
                };
                format!(
                    "To shift {token}, an item must have it right after the dot. State {state} \
                     shifts {shifted}."
                )
            }
        }
    }

    /// Says that `rule` applies here only on `columns`, none of which is the lookahead.
    fn why_not_on_lookahead(&self, moment: usize, rule: RuleId, columns: &[Column]) -> String {
        let ahead = alternatives(columns.iter().map(|&it| self.names.column(it)).collect());
        let when = if ahead.is_empty() {
            "on no lookahead".to_owned()
        } else {
            format!("only before {ahead}")
        };
        let rule = self.names.rule(rule);
        let token = self.lookahead_name(moment);
        if self.predicted(moment).is_some() {
            format!("{rule} is predicted here {when}, and {token} comes next.")
        } else {
            format!(
                "Its right side is on the stack. But {rule} is reduced here {when}, and {token} \
                 comes next."
            )
        }
    }

    fn why_not_accept(&self, moment: usize) -> String {
        if self.predicted(moment).is_some() {
            return "The parser accepts when the stack and the input both hold nothing but $."
                .to_owned();
        }
        let rule = RuleId::START;
        let complete = Item { rule, dot: self.names.grammar.rules[rule].rhs.len() as u32 };
        format!(
            "The parser accepts at the end of the input, in the state that has the item {}.",
            self.names.item(complete)
        )
    }

    fn why_no_error(&self, moment: usize) -> String {
        let token = self.lookahead_name(moment);
        if self.predicted(moment).is_some() {
            let top = self.predicted_name(moment);
            format!("There is a move for {top} with {token} ahead, so nothing is wrong yet.")
        } else {
            let state = self.timeline.state(moment);
            format!("State {state} has an action on {token}, so nothing is wrong yet.")
        }
    }
}

/// Joins `words` with "or". A long list ends in "or others".
fn alternatives(mut words: Vec<String>) -> String {
    if words.len() > MAX_LISTED {
        words.truncate(MAX_LISTED - 1);
        words.push("others".to_owned());
    }
    series(&words, "or")
}
