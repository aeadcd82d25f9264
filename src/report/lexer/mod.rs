//! The lexer in words: its automaton, its steps and its errors.

pub mod automaton;
mod classes;
mod errors;
mod patterns;
pub mod steps;

use std::sync::Arc;

use super::{Glyphs, Names};
use crate::engine::Language;
use crate::grammar::TerminalId;
use crate::lexer::{ClassId, ConditionId, Dfa, DfaState, Effect, Keyword, TokenRule};
use crate::text::display::{clip, clip_left, count, head, thousands, visible};
use classes::ClassNames;
use patterns::Patterns;

pub use errors::LexicalWording;

/// How many characters of the text that reaches a state are shown.
const PATH: usize = 24;

/// A piece of input between quotes. Unlike a token's excerpt, it shows each space and line end.
pub fn quoted(text: &str, glyphs: &Glyphs) -> String {
    let escaped = head(text, 200).replace('\n', r"\n").replace('\t', r"\t");
    let text = clip(&visible(&escaped), 32, glyphs.ellipsis);
    if text.contains('"') { format!("'{text}'") } else { format!("\"{text}\"") }
}

/// All that is worked out to show a lexer.
pub struct LexerInfo {
    pub language: Arc<Language>,
    pub glyphs: &'static Glyphs,
    pub classes: ClassNames,
    pub patterns: Patterns,
    /// For each state, by number: the lowest that is equivalent to it.
    pub representatives: Vec<usize>,
    /// For each state, by number: the last transition of a shortest way to it.
    arrivals: Vec<Option<(DfaState, ClassId)>>,
    /// The rules that have trailing context. Their heads are the DFA's last rules.
    with_context: Vec<usize>,
}

impl LexerInfo {
    pub fn new(language: &Arc<Language>, glyphs: &'static Glyphs) -> Self {
        let (dfa, definitions) = (&language.lexer.dfa, &language.tokens);
        let classes = ClassNames::new(language, glyphs);
        let mut arrivals = vec![None; dfa.state_count()];
        // States are numbered breadth first, after those that start a match.
        for state in dfa.rows() {
            for (class, next) in dfa.transitions(state).filter(|it| it.1.0 > state.0) {
                arrivals[dfa.number(next)].get_or_insert((state, class));
            }
        }
        let starts = dfa.starts().chain(dfa.splits.iter().flatten().map(|split| split.head));
        starts.filter(|&it| it != DfaState::DEAD).for_each(|it| arrivals[dfa.number(it)] = None);
        Self {
            patterns: Patterns::new(&dfa.forest, classes.char_format, definitions.are_of_classes()),
            representatives: dfa.representatives(),
            with_context: (0..dfa.splits.len()).filter(|&it| dfa.splits[it].is_some()).collect(),
            language: Arc::clone(language),
            glyphs,
            classes,
            arrivals,
        }
    }

    pub fn dfa(&self) -> &Dfa {
        &self.language.lexer.dfa
    }

    pub fn names(&self) -> Names<'_> {
        Names { grammar: self.language.grammar(), glyphs: self.glyphs }
    }

    pub fn keywords(&self) -> &[Keyword] {
        &self.language.lexer.keywords.slots
    }

    pub fn states(&self) -> impl Iterator<Item = DfaState> + use<> {
        self.dfa().rows().skip(1)
    }

    pub fn minimal_size(&self) -> usize {
        self.representatives.iter().enumerate().filter(|(number, lowest)| number == *lowest).count()
    }

    /// The lower state that minimisation would merge this one with.
    pub fn merged_with(&self, state: DfaState) -> Option<usize> {
        let number = self.dfa().number(state);
        Some(self.representatives[number]).filter(|&lowest| lowest != number)
    }

    pub fn sizes(&self) -> String {
        let classes = match self.classes.members.len() {
            1 => "1 class".to_owned(),
            size => format!("{} classes", thousands(size)),
        };
        let (states, keywords) = (count(self.dfa().state_count(), "state"), self.keywords().len());
        format!(
            "{states}, {} once minimised; {classes}; {}",
            thousands(self.minimal_size()),
            count(keywords, "keyword")
        )
    }

    /// A rule of the DFA as it was defined.
    pub fn rule(&self, rule: usize) -> &TokenRule {
        let rules = &self.language.tokens.rules;
        &rules[rule.checked_sub(rules.len()).map_or(rule, |head| self.with_context[head])]
    }

    pub fn rule_line(&self, rule: usize) -> Option<usize> {
        let place =
            self.rule(rule).place.as_ref().filter(|it| !it.source.name().starts_with("--"))?;
        self.rule(rule).word.is_none().then(|| place.source.line(place.span.start))
    }

    /// What a rule gives, in a word or two.
    pub fn rule_label(&self, rule: usize) -> String {
        let (written, definitions) = (self.rule(rule), &self.language.tokens);
        let label = match (written.effect, self.rule_line(rule)) {
            (Effect::Skip | Effect::Emit(TerminalId::UNKNOWN), Some(line))
                if written.action.is_some() =>
            {
                format!("line {line}")
            }
            (Effect::Emit(TerminalId::UNKNOWN), _) => "unknown".to_owned(),
            (Effect::Emit(terminal), _) => self.names().terminal(terminal).into_owned(),
            (Effect::Skip, Some(_)) if definitions.are_of_classes() => "comment".to_owned(),
            (Effect::Skip, _) => "skip".to_owned(),
        };
        if rule < definitions.rules.len() { label } else { format!("head of {label}") }
    }

    /// A rule in a sentence.
    pub fn rule_phrase(&self, rule: usize) -> String {
        let (written, label) = (self.rule(rule), self.rule_label(rule));
        match (&written.word, self.rule_line(rule), written.effect) {
            (Some(word), ..) => format!("the rule made for {}", quoted(&word.text, self.glyphs)),
            (_, Some(line), _) if label.starts_with("line ") => format!("the rule on line {line}"),
            (_, Some(line), Effect::Skip) => format!("the {label} rule (line {line})"),
            (_, Some(line), _) => format!("the rule for {label} (line {line})"),
            (_, None, Effect::Skip) => "the built-in skip rule".to_owned(),
            (_, None, _) => format!("the rule for {label}"),
        }
    }

    pub fn accepted_label(&self, state: DfaState) -> Option<String> {
        Some(self.rule_label(self.dfa().accepted_rule(state)?))
    }

    /// A state's items, rule by rule.
    pub fn items(&self, state: DfaState) -> Vec<(usize, String)> {
        let (dfa, forest) = (self.dfa(), &self.dfa().forest);
        let by_rule =
            dfa.items(state).chunk_by(|a, b| forest.rule_of(a.node()) == forest.rule_of(b.node()));
        let marked = |markers: &[crate::lexer::Marker]| {
            let rule = forest.rule_of(markers[0].node());
            (rule, self.patterns.marked(rule, markers))
        };
        by_rule.map(marked).collect()
    }

    /// A state's transitions, with those to one state together.
    pub fn edges(&self, state: DfaState) -> Vec<(Vec<ClassId>, DfaState)> {
        let mut all: Vec<_> = self.dfa().transitions(state).collect();
        all.sort_by_key(|&(_, next)| next.0);
        all.chunk_by(|a, b| a.1 == b.1)
            .map(|it| (it.iter().map(|it| it.0).collect(), it[0].1))
            .collect()
    }

    /// The end of a shortest text that reaches a state.
    pub fn path(&self, state: DfaState) -> String {
        let arrival = |state: DfaState| self.arrivals[self.dfa().number(state)];
        let steps =
            std::iter::successors(arrival(state), |&(from, _)| arrival(from)).take(PATH + 1);
        let spell = |(_, class)| self.classes.char_format.character(self.classes.sample(class), "");
        let mut letters: Vec<String> = steps.map(spell).collect();
        letters.reverse();
        clip_left(&letters.concat(), PATH, self.glyphs.ellipsis)
    }

    pub fn condition(&self, condition: ConditionId) -> Option<String> {
        let all = &self.language.tokens.conditions;
        Some(visible(&all.get(condition.index()).filter(|_| all.len() > 1)?.name).into_owned())
    }

    /// Each start state, with when it is used.
    pub fn starts(&self) -> Vec<(DfaState, String)> {
        let mut starts = Vec::new();
        for index in 0..self.language.tokens.conditions.len().max(1) {
            let condition = ConditionId::new(index);
            let name =
                self.condition(condition).map_or(String::new(), |name| format!(" in {name}"));
            let [elsewhere, at_line_start] =
                [false, true].map(|it| self.dfa().start(condition, it));
            starts.push((elsewhere, format!("start{name}")));
            starts.extend(
                (at_line_start != elsewhere).then(|| (at_line_start, format!("line start{name}"))),
            );
        }
        starts.retain(|&(state, _)| state != DfaState::DEAD);
        starts
    }

    /// How a state is reached, in a few words.
    pub fn origin(&self, state: DfaState) -> String {
        match self.path(state) {
            path if path.contains('"') => format!("'{path}'"),
            path if !path.is_empty() => format!("\"{path}\""),
            _ => self
                .starts()
                .into_iter()
                .find(|it| it.0 == state)
                .map_or("start of a head".to_owned(), |it| it.1),
        }
    }
}
