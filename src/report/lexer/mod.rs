//! The lexer in words: its automaton, its steps and its errors.

pub mod automaton;
mod classes;
mod errors;
mod patterns;
pub mod steps;
mod steps_json;

use std::sync::Arc;

use super::names::in_quotes;
use super::{Glyphs, Names};
use crate::engine::Language;
use crate::grammar::TerminalId;
use crate::lexer::{ClassId, ConditionId, Dfa, DfaState, Effect, Keyword, Marker, TokenRule};
use crate::text::display::{clip, clip_left, count, head, thousands, visible};
use classes::ClassNames;
use patterns::Patterns;

pub use errors::LexicalWording;

/// The most columns shown of the text that reaches a state.
const MAX_PATH_WIDTH: usize = 24;

/// Quotes a piece of input. Unlike a token's excerpt, the result shows each space and line end.
pub fn quoted(text: &str, glyphs: &Glyphs) -> String {
    let escaped = head(text, 200).replace('\n', r"\n").replace('\t', r"\t");
    in_quotes(&clip(&visible(&escaped), 32, glyphs.ellipsis))
}

/// The names and texts that are worked out once to show a lexer's rules, classes and states.
pub struct LexerInfo {
    pub language: Arc<Language>,
    pub glyphs: &'static Glyphs,
    pub classes: ClassNames,
    pub patterns: Patterns,
    /// For each state, by number, the number of the lowest state that is equivalent to it.
    pub representatives: Vec<usize>,
    /// For each state, by number, the last transition of a shortest path to it. A start state has
    /// none.
    path_predecessors: Vec<Option<(DfaState, ClassId)>>,
    /// The rules that have trailing context. The DFA has an extra rule for the head of each, which
    /// is the part before the context. Those extra rules come last, in this order.
    rules_with_context: Vec<usize>,
}

impl LexerInfo {
    pub fn new(language: &Arc<Language>, glyphs: &'static Glyphs) -> Self {
        let dfa = &language.lexer.dfa;
        let definitions = &language.tokens;
        let classes = ClassNames::new(language, glyphs);
        let mut path_predecessors = vec![None; dfa.state_count()];
        // States are numbered breadth first, after the start states. So the first transition that
        // enters a state from a lower one ends a shortest path.
        for state in dfa.all_states() {
            for (class, next) in dfa.transitions(state).filter(|(_, next)| next.0 > state.0) {
                path_predecessors[dfa.number(next)].get_or_insert((state, class));
            }
        }
        let starts =
            dfa.starts().chain(dfa.trailing_splits.iter().flatten().map(|split| split.head));
        for start in starts.filter(|&start| start != DfaState::DEAD) {
            path_predecessors[dfa.number(start)] = None;
        }
        Self {
            patterns: Patterns::new(
                &dfa.forest,
                classes.char_format,
                definitions.is_from_scan_file(),
            ),
            representatives: dfa.representatives(),
            rules_with_context: (0..dfa.trailing_splits.len())
                .filter(|&it| dfa.trailing_splits[it].is_some())
                .collect(),
            language: Arc::clone(language),
            glyphs,
            classes,
            path_predecessors,
        }
    }

    pub fn dfa(&self) -> &Dfa {
        &self.language.lexer.dfa
    }

    pub fn names(&self) -> Names<'_> {
        Names { grammar: self.language.grammar(), glyphs: self.glyphs }
    }

    /// The keywords, in the order of their hash slots.
    pub fn keywords(&self) -> &[Keyword] {
        &self.language.lexer.keywords.slots
    }

    /// Every state but the dead one.
    pub fn states(&self) -> impl Iterator<Item = DfaState> + use<> {
        self.dfa().all_states().skip(1)
    }

    /// The number of states that minimisation would leave.
    pub fn minimal_size(&self) -> usize {
        self.representatives.iter().enumerate().filter(|(number, lowest)| number == *lowest).count()
    }

    /// The lower state that minimisation would merge this one with.
    pub fn merged_with(&self, state: DfaState) -> Option<usize> {
        let number = self.dfa().number(state);
        Some(self.representatives[number]).filter(|&lowest| lowest != number)
    }

    /// Counts the states, the classes and the keywords, in words.
    pub fn sizes(&self) -> String {
        let classes = match self.classes.members.len() {
            1 => "1 class".to_owned(),
            size => format!("{} classes", thousands(size)),
        };
        let states = count(self.dfa().state_count(), "state");
        let keywords = self.keywords().len();
        format!(
            "{states}, {} once minimised; {classes}; {}",
            thousands(self.minimal_size()),
            count(keywords, "keyword")
        )
    }

    /// The definition of a rule of the DFA. For a head, that is the rule which the head belongs to.
    pub fn rule(&self, rule: usize) -> &TokenRule {
        let rules = &self.language.tokens.rules;
        &rules[rule.checked_sub(rules.len()).map_or(rule, |head| self.rules_with_context[head])]
    }

    /// The line that defines a rule. A rule that comes from a flag or was made for a word has none.
    pub fn rule_line(&self, rule: usize) -> Option<usize> {
        let definition = self.rule(rule);
        let place = definition.place.as_ref()?;
        if place.source.name().starts_with("--") || definition.word.is_some() {
            return None;
        }
        Some(place.source.line(place.span.start))
    }

    /// Names a rule in a word or two, by what it produces.
    pub fn rule_label(&self, rule: usize) -> String {
        let definition = self.rule(rule);
        let definitions = &self.language.tokens;
        let label = match (definition.effect, self.rule_line(rule)) {
            (Effect::Skip | Effect::Emit(TerminalId::UNKNOWN), Some(line))
                if definition.action.is_some() =>
            {
                format!("line {line}")
            }
            (Effect::Emit(TerminalId::UNKNOWN), _) => "unknown".to_owned(),
            (Effect::Emit(terminal), _) => self.names().terminal(terminal).into_owned(),
            (Effect::Skip, Some(_)) if definitions.is_from_scan_file() => "comment".to_owned(),
            (Effect::Skip, _) => "skip".to_owned(),
        };
        if rule < definitions.rules.len() { label } else { format!("head of {label}") }
    }

    /// Names a rule in a sentence: `the rule for ID (line 3)`.
    pub fn rule_phrase(&self, rule: usize) -> String {
        let definition = self.rule(rule);
        let label = self.rule_label(rule);
        match (&definition.word, self.rule_line(rule), definition.effect) {
            (Some(word), ..) => format!("the rule made for {}", quoted(&word.text, self.glyphs)),
            (_, Some(line), _) if label.starts_with("line ") => format!("the rule on line {line}"),
            (_, Some(line), Effect::Skip) => format!("the {label} rule (line {line})"),
            (_, Some(line), _) => format!("the rule for {label} (line {line})"),
            (_, None, Effect::Skip) => "the built-in skip rule".to_owned(),
            (_, None, _) => format!("the rule for {label}"),
        }
    }

    /// The label of the rule that `state` accepts for, if it accepts.
    pub fn accepted_label(&self, state: DfaState) -> Option<String> {
        Some(self.rule_label(self.dfa().accepted_rule(state)?))
    }

    /// The items of a state: each rule that has markers there, with its marked pattern.
    pub fn items(&self, state: DfaState) -> Vec<(usize, String)> {
        let dfa = self.dfa();
        let forest = &self.dfa().forest;
        let by_rule =
            dfa.items(state).chunk_by(|a, b| forest.rule_of(a.node()) == forest.rule_of(b.node()));
        let marked = |markers: &[Marker]| {
            let rule = forest.rule_of(markers[0].node());
            (rule, self.patterns.marked(rule, markers))
        };
        by_rule.map(marked).collect()
    }

    /// The transitions of a state, grouped by their targets.
    pub fn edges(&self, state: DfaState) -> Vec<(Vec<ClassId>, DfaState)> {
        let mut all: Vec<_> = self.dfa().transitions(state).collect();
        all.sort_by_key(|&(_, next)| next.0);
        all.chunk_by(|a, b| a.1 == b.1)
            .map(|group| (group.iter().map(|&(class, _)| class).collect(), group[0].1))
            .collect()
    }

    /// The end of a shortest text that reaches a state.
    pub fn shortest_text(&self, state: DfaState) -> String {
        let predecessor = |state: DfaState| self.path_predecessors[self.dfa().number(state)];
        let steps = std::iter::successors(predecessor(state), |&(from, _)| predecessor(from))
            .take(MAX_PATH_WIDTH + 1);
        let spell = |(_, class)| self.classes.char_format.character(self.classes.sample(class), "");
        let mut letters: Vec<String> = steps.map(spell).collect();
        letters.reverse();
        clip_left(&letters.concat(), MAX_PATH_WIDTH, self.glyphs.ellipsis)
    }

    /// The name of a start condition, unless the lexer has only one.
    pub fn condition(&self, condition: ConditionId) -> Option<String> {
        let conditions = &self.language.tokens.conditions;
        if conditions.len() <= 1 {
            return None;
        }
        Some(visible(&conditions.get(condition.index())?.name).into_owned())
    }

    /// Each start state, with a few words on when it is used.
    pub fn starts(&self) -> Vec<(DfaState, String)> {
        let mut starts = Vec::new();
        for index in 0..self.language.tokens.conditions.len().max(1) {
            let condition = ConditionId::new(index);
            let name =
                self.condition(condition).map_or(String::new(), |name| format!(" in {name}"));
            let [elsewhere, at_line_start] =
                [false, true].map(|it| self.dfa().start(condition, it));
            starts.push((elsewhere, format!("start{name}")));
            if at_line_start != elsewhere {
                starts.push((at_line_start, format!("line start{name}")));
            }
        }
        starts.retain(|&(state, _)| state != DfaState::DEAD);
        starts
    }

    /// Says how a state is reached: by a shortest text, in quotes, or as a start state.
    pub fn origin(&self, state: DfaState) -> String {
        let path = self.shortest_text(state);
        if !path.is_empty() {
            return in_quotes(&path);
        }
        match self.starts().into_iter().find(|&(start, _)| start == state) {
            Some((_, when)) => when,
            None => "start of a head".to_owned(),
        }
    }
}
