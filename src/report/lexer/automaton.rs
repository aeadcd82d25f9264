//! `lexer`: the automaton as text, as JSON and as DOT.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::LexerInfo;
use crate::lexer::{ClassId, ConditionId, DfaState, Effect};
use crate::report::export::dot::escaped;
use crate::report::{Answer, Paragraph, json};
use crate::text::display::{clip, pad, series, visible, width};

/// Columns are aligned up to this width.
const WIDEST: usize = 24;

fn write_pairs(out: &mut dyn Write, pairs: &[(String, String)], indent: &str) -> io::Result<()> {
    let columns = pairs.iter().map(|pair| width(&pair.0)).max().unwrap_or(0).min(WIDEST);
    pairs.iter().try_for_each(|(left, right)| {
        writeln!(out, "{}", format!("{indent}{}  {right}", pad(left, columns)).trim_end())
    })
}

pub fn text(out: &mut dyn Write, info: &LexerInfo) -> io::Result<()> {
    let (dfa, classes, glyphs) = (info.dfa(), &info.classes, info.glyphs);
    writeln!(out, "{}\n\nClasses", info.sizes())?;
    let class = |id| match classes.characters(id) {
        characters if characters == classes.labels[id] => (characters, String::new()),
        characters => (classes.labels[id].clone(), characters),
    };
    write_pairs(out, &classes.ids().map(class).collect::<Vec<_>>(), "  ")?;
    if !info.keywords().is_empty() {
        writeln!(out, "\nKeywords, by the slot that their hash gives")?;
        let slots = (0..info.keywords().len()).map(|slot| keyword(info, slot));
        write_pairs(out, &slots.collect::<Vec<_>>(), "  ")?;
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
        write_pairs(out, &items.collect::<Vec<_>>(), "  ")?;
        for (on, next) in info.edges(state) {
            writeln!(out, "    {} {} {}", classes.union(&on), glyphs.arrow, dfa.number(next))?;
        }
    }
    Ok(())
}

/// Why a state is as it is.
pub fn answer(info: &LexerInfo, state: DfaState) -> Answer {
    let (dfa, number) = (info.dfa(), info.dfa().number(state));
    let mut text = match info.path(state).is_empty() {
        true => "A match starts here, with a marker at the front of each rule that is in force."
            .to_owned(),
        false => format!(
            "A shortest text that leads here is {}. Each marker shows how far a rule has got.",
            info.origin(state)
        ),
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
    if dfa.is_past_dot(state) {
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

/// A slot with its keyword, and what that is a keyword of.
pub fn keyword(info: &LexerInfo, slot: usize) -> (String, String) {
    let (keyword, digits) = (&info.keywords()[slot], (info.keywords().len() - 1).to_string().len());
    let case = if keyword.word.in_any_case { ", in any case" } else { "" };
    (
        format!("{slot:>digits$} {}", visible(&keyword.word.text)),
        format!("of {}{case}", info.rule_label(keyword.host)),
    )
}

pub fn json(out: &mut dyn Write, info: &LexerInfo) -> io::Result<()> {
    #[derive(Serialize)]
    struct Automaton<S> {
        size: usize,
        minimal_size: usize,
        classes: Value,
        rules: Value,
        keywords: Value,
        starts: Value,
        states: S,
    }
    let (dfa, classes, grammar) = (info.dfa(), &info.classes, info.language.grammar());
    let number = |state: DfaState| (state != DfaState::DEAD).then(|| dfa.number(state));
    let class = |id: ClassId| {
        let ranges = classes.members[id].iter().map(|&(a, b)| [a as u32, b as u32]);
        json!({"name": classes.labels[id], "ranges": ranges.collect::<Vec<_>>()})
    };
    let rule = |index: usize| {
        let kind = match info.rule(index).effect {
            Effect::Emit(terminal) => Some(grammar.terminal_name(terminal)),
            Effect::Skip => None,
        };
        let keyword = info.rule(index).word.as_ref().map(|word| word.text.as_str());
        let pattern = Some(info.patterns.plain(index)).filter(|it| !it.is_empty()).or(keyword);
        json!({"kind": kind, "pattern": pattern, "line": info.rule_line(index)})
    };
    let keywords = info.keywords().iter().map(|it| {
        json!({"text": it.word.text, "kind": grammar.terminal_name(it.terminal), "rule": it.host, "any_case": it.word.in_any_case})
    });
    let conditions = &info.language.tokens.conditions;
    let start = |index: usize| {
        let state = |at_line_start| number(dfa.start(ConditionId::new(index), at_line_start));
        let name = conditions.get(index).map_or("INITIAL", |it| &it.name);
        json!({"condition": name, "state": state(false), "at_line_start": state(true)})
    };
    let state = |state: DfaState| {
        let items = info
            .items(state)
            .into_iter()
            .map(|(rule, text)| json!({"rule": rule, "pattern": text}));
        let transitions = dfa
            .transitions(state)
            .map(|(class, next)| json!({"class": class.0, "to": number(next)}));
        json!({
            "accepts": dfa.accepted_rule(state),
            "items": items.collect::<Value>(),
            "transitions": transitions.collect::<Value>(),
            "merged_with": info.merged_with(state),
        })
    };
    let automaton = Automaton {
        size: dfa.state_count(),
        minimal_size: info.minimal_size(),
        classes: classes.ids().map(class).collect(),
        rules: (0..dfa.forest.roots.len()).map(rule).collect(),
        keywords: keywords.collect(),
        starts: (0..conditions.len().max(1)).map(start).collect(),
        states: json::stream(info.states().map(state)),
    };
    json::write(out, &automaton)
}

pub fn dot(out: &mut dyn Write, info: &LexerInfo) -> io::Result<()> {
    let dfa = info.dfa();
    let short = |text: &str| escaped(&clip(text, 2 * WIDEST, info.glyphs.ellipsis));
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
