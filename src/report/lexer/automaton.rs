//! `lexer`: the automaton as text, as JSON and as DOT.

use std::io::{self, Write};

use serde::Serialize;

use super::LexerInfo;
use crate::lexer::{ClassId, ConditionId, DfaState, Effect};
use crate::report::export::dot::escaped;
use crate::report::{Answer, Paragraph, json};
use crate::text::display::{clip, pad, series, visible, width};

/// The left column of a list is aligned up to this width.
const MAX_ALIGNED_WIDTH: usize = 24;

/// Writes an indented list in two columns.
fn write_pairs(out: &mut dyn Write, pairs: &[(String, String)]) -> io::Result<()> {
    let columns =
        pairs.iter().map(|(left, _)| width(left)).max().unwrap_or(0).min(MAX_ALIGNED_WIDTH);
    for (left, right) in pairs {
        writeln!(out, "{}", format!("  {}  {right}", pad(left, columns)).trim_end())?;
    }
    Ok(())
}

/// Writes the classes and the keywords, then each state with its items and transitions.
pub fn text(out: &mut dyn Write, info: &LexerInfo) -> io::Result<()> {
    let LexerInfo { classes, glyphs, .. } = info;
    let dfa = info.dfa();
    writeln!(out, "{}\n\nClasses", info.sizes())?;
    let class = |id| match classes.characters(id) {
        characters if characters == classes.labels[id] => (characters, String::new()),
        characters => (classes.labels[id].clone(), characters),
    };
    write_pairs(out, &classes.ids().map(class).collect::<Vec<_>>())?;
    if !info.keywords().is_empty() {
        writeln!(out, "\nKeywords, by the slot that their hash gives")?;
        let slots = (0..info.keywords().len()).map(|slot| keyword(info, slot));
        write_pairs(out, &slots.collect::<Vec<_>>())?;
    }
    for state in info.states() {
        write!(out, "\nState {}: {}", dfa.number(state), info.origin(state))?;
        if let Some(label) = info.accepted_label(state) {
            write!(out, "; accepts {label}")?;
        }
        match info.merged_with(state) {
            Some(lowest) => writeln!(out, "; minimisation merges it with {lowest}")?,
            None => writeln!(out)?,
        }
        let items = info.items(state).into_iter().map(|(rule, text)| (info.rule_label(rule), text));
        write_pairs(out, &items.collect::<Vec<_>>())?;
        for (on, next) in info.edges(state) {
            writeln!(out, "    {} {} {}", classes.union(&on), glyphs.arrow, dfa.number(next))?;
        }
    }
    Ok(())
}

/// Explains a state: how it is reached, what it accepts, and whether minimisation keeps it.
pub fn answer(info: &LexerInfo, state: DfaState) -> Answer {
    let dfa = info.dfa();
    let number = dfa.number(state);
    let mut text = if info.shortest_text(state).is_empty() {
        "A match starts here, with a marker at the front of each rule that is in force.".to_owned()
    } else {
        format!(
            "A shortest text that leads here is {}. Each marker shows how far a rule has got.",
            info.origin(state)
        )
    };
    let finished: Vec<String> =
        dfa.finished_rules(state).take(4).map(|it| info.rule_phrase(it)).collect();
    text += &match &finished[..] {
        [] => " No marker is at the end of its rule, so the state accepts nothing.".to_owned(),
        [only] => format!(" It accepts for {only}, whose marker is at its end."),
        [first, others @ ..] => {
            format!(" It accepts for {first}, which comes before {}.", series(others, "and"))
        }
    };
    if dfa.is_past_priority_dot(state) {
        text += " A marker passed a priority dot on the way in, and that dropped every other item.";
    }
    if let Some(lowest) = info.merged_with(state) {
        text += &format!(" No text tells it from state {lowest}, so minimisation merges the two.");
    }
    let mut paragraphs = vec![Paragraph::Text(text), Paragraph::Heading("Items".to_owned())];
    let item = |(rule, text)| Paragraph::Text(format!("{}: {text}", info.rule_label(rule)));
    paragraphs.extend(info.items(state).into_iter().map(item));
    Answer { title: format!("State {number} of the lexer"), paragraphs }
}

/// Two columns for a hash slot: its number and keyword, and the rule that matches the keyword.
pub fn keyword(info: &LexerInfo, slot: usize) -> (String, String) {
    let keyword = &info.keywords()[slot];
    let digits = (info.keywords().len() - 1).to_string().len();
    let case = if keyword.word.in_any_case { ", in any case" } else { "" };
    (
        format!("{slot:>digits$} {}", visible(&keyword.word.text)),
        format!("of {}{case}", info.rule_label(keyword.pattern_rule)),
    )
}

#[derive(Serialize)]
struct AutomatonJson<'a, States> {
    size: usize,
    minimal_size: usize,
    classes: Vec<ClassJson<'a>>,
    rules: Vec<RuleJson<'a>>,
    keywords: Vec<KeywordJson<'a>>,
    starts: Vec<StartJson<'a>>,
    states: States,
}

#[derive(Serialize)]
struct ClassJson<'a> {
    name: &'a str,
    /// The first and the last code point of each range.
    ranges: Vec<[u32; 2]>,
}

#[derive(Serialize)]
struct RuleJson<'a> {
    /// The terminal that the rule gives, or `null` if its text is skipped.
    kind: Option<&'a str>,
    pattern: Option<&'a str>,
    line: Option<usize>,
}

#[derive(Serialize)]
struct KeywordJson<'a> {
    text: &'a str,
    kind: &'a str,
    rule: usize,
    any_case: bool,
}

/// The start states of one start condition. The dead state is `null`.
#[derive(Serialize)]
struct StartJson<'a> {
    condition: &'a str,
    state: Option<usize>,
    at_line_start: Option<usize>,
}

#[derive(Serialize)]
struct StateJson {
    accepts: Option<usize>,
    items: Vec<ItemJson>,
    transitions: Vec<TransitionJson>,
    merged_with: Option<usize>,
}

#[derive(Serialize)]
struct ItemJson {
    rule: usize,
    pattern: String,
}

#[derive(Serialize)]
struct TransitionJson {
    class: u32,
    to: Option<usize>,
}

pub fn json(out: &mut dyn Write, info: &LexerInfo) -> io::Result<()> {
    let dfa = info.dfa();
    let grammar = info.language.grammar();
    let conditions = &info.language.tokens.conditions;
    let number = |state: DfaState| (state != DfaState::DEAD).then(|| dfa.number(state));
    let class = |id: ClassId| ClassJson {
        name: &info.classes.labels[id],
        ranges: info.classes.members[id].iter().map(|&(a, b)| [a as u32, b as u32]).collect(),
    };
    let rule = |index: usize| {
        let kind = match info.rule(index).effect {
            Effect::Emit(terminal) => Some(grammar.terminal_name(terminal)),
            Effect::Skip => None,
        };
        // The rule of a keyword is not in the DFA, so its word stands for its pattern.
        let pattern = match info.patterns.plain(index) {
            "" => info.rule(index).word.as_ref().map(|word| word.text.as_str()),
            pattern => Some(pattern),
        };
        RuleJson { kind, pattern, line: info.rule_line(index) }
    };
    let keywords = info.keywords().iter().map(|keyword| KeywordJson {
        text: &keyword.word.text,
        kind: grammar.terminal_name(keyword.terminal),
        rule: keyword.pattern_rule,
        any_case: keyword.word.in_any_case,
    });
    let start = |index: usize| StartJson {
        condition: conditions.get(index).map_or("INITIAL", |it| &it.name),
        state: number(dfa.start(ConditionId::new(index), false)),
        at_line_start: number(dfa.start(ConditionId::new(index), true)),
    };
    let state = |state: DfaState| {
        let items = info.items(state).into_iter().map(|(rule, pattern)| ItemJson { rule, pattern });
        let transition =
            |(class, next): (ClassId, _)| TransitionJson { class: class.0, to: number(next) };
        StateJson {
            accepts: dfa.accepted_rule(state),
            items: items.collect(),
            transitions: dfa.transitions(state).map(transition).collect(),
            merged_with: info.merged_with(state),
        }
    };
    let automaton = AutomatonJson {
        size: dfa.state_count(),
        minimal_size: info.minimal_size(),
        classes: info.classes.ids().map(class).collect(),
        rules: (0..dfa.forest.roots.len()).map(rule).collect(),
        keywords: keywords.collect(),
        starts: (0..conditions.len().max(1)).map(start).collect(),
        states: json::lazy_array(info.states().map(state)),
    };
    json::write(out, &automaton)
}

/// Draws the automaton in DOT. An accepting state has a double circle.
pub fn dot(out: &mut dyn Write, info: &LexerInfo) -> io::Result<()> {
    let dfa = info.dfa();
    let short = |text: &str| escaped(&clip(text, 2 * MAX_ALIGNED_WIDTH, info.glyphs.ellipsis));
    writeln!(out, "digraph lexer {{\n  rankdir=LR;\n  node [shape=circle];")?;
    for (index, (state, when)) in info.starts().into_iter().enumerate() {
        writeln!(out, "  start{index} [shape=plaintext, label=\"{}\"];", short(&when))?;
        writeln!(out, "  start{index} -> {};", dfa.number(state))?;
    }
    for state in info.states() {
        let number = dfa.number(state);
        match info.accepted_label(state) {
            Some(label) => writeln!(
                out,
                "  {number} [shape=doublecircle, label=\"{number}\\n{}\"];",
                short(&label)
            )?,
            None => writeln!(out, "  {number};")?,
        }
        for (on, next) in info.edges(state) {
            let label = short(&info.classes.union(&on));
            writeln!(out, "  {number} -> {} [label=\"{label}\"];", dfa.number(next))?;
        }
    }
    writeln!(out, "}}")
}
