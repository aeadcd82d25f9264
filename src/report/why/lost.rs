//! Whether a rejection is the grammar's fault, in words and as JSON.

use serde_json::{Value, json};

use crate::engine::{Detour, Parser};
use crate::explain::lost::{Cell, Lost, Membership};
use crate::report::table::code;
use crate::report::{Names, Paragraph, Wording};
use crate::table::{Action, Conflict, PrecedenceVerdict, Settlement};
use crate::text::display::{count, series, thousands};

/// The detours told in text.
const SHOWN: usize = 3;

pub const UNKNOWN: &str = "it is unknown whether another choice at a conflict would accept the \
                           input: the search reached its bound";

fn conflict_of<'a>(parser: &'a Parser, wording: Wording, cell: Cell) -> Option<&'a Conflict> {
    let (table, tape) = (&parser.table, wording.tape);
    table.conflict_at(
        cell.state,
        tape.terminal(cell.position),
        tape.further(cell.position, table.k),
    )
}

/// What the input was lost to, as the end of a sentence.
pub fn headline(parser: &Parser, wording: Wording, lost: &Lost) -> String {
    let first = lost.cells.first().and_then(|&cell| conflict_of(parser, wording, cell));
    let cause = match first.map(|it| settled_by(wording.names, it, lost.detours[0].action)) {
        None => "a detour",
        Some(None) => "%nonassoc",
        Some(Some(Settlement::Precedence)) => "a precedence",
        Some(Some(_)) => "a conflict",
    };
    let method = parser.table.title();
    format!("the input is in the grammar's language, but the {method} parser loses it to {cause}")
}

/// Where the sentence was lost, and what would have kept it.
pub fn paragraphs(parser: &Parser, wording: Wording, lost: &Lost) -> Vec<Paragraph> {
    let (names, total) = (wording.names, lost.detours.len());
    let mut paragraphs = Vec::new();
    for (index, (detour, &cell)) in lost.detours.iter().zip(&lost.cells).take(SHOWN).enumerate() {
        let Some(conflict) = conflict_of(parser, wording, cell) else { continue };
        let start = wording.tape.token(cell.position).span.start;
        let (line, column) = wording.tape.input.source.line_column(start);
        let (step, token) = (thousands(detour.moment + 1), wording.token(cell.position));
        let opening = if index == 0 { "At" } else { "Then at" };
        let outcome = if index + 1 == total { "leads to acceptance" } else { "goes on" };
        let reason = match comparison(names, conflict, detour.action) {
            Some(comparison) => format!("by precedence: {comparison}"),
            None => names.settlement(conflict).to_owned(),
        };
        let chosen = match conflict.chosen {
            Action::Error => "%nonassoc makes this an error".to_owned(),
            chosen => format!("{} wins, {reason}", names.action_in_full(chosen)),
        };
        paragraphs.extend([
            Paragraph::Text(format!(
                "{opening} step {step}, in {}, on {token} (line {line}, column {column}):",
                names.state(&parser.table, cell.state)
            )),
            Paragraph::Line(chosen),
            Paragraph::Line(format!("{} {outcome}", names.action_in_full(detour.action))),
        ]);
    }
    if total > SHOWN {
        let more = count(total - SHOWN, "more such choice");
        paragraphs.push(Paragraph::Text(format!("Acceptance needs {more}.")));
    }
    if total == 0 {
        paragraphs.push(Paragraph::Text("The table's own actions accept it.".to_owned()));
    }
    if let Some(weakest) = lost.methods.first() {
        let titles: Vec<String> =
            lost.methods.iter().map(|method| method.title(parser.table.k)).collect();
        let (titles, verb) = (series(&titles, "and"), if titles.len() == 1 { "s" } else { "" });
        let text = format!("{titles} accept{verb} it: use `--method {}`.", weakest.name());
        paragraphs.push(Paragraph::Text(text));
    }
    paragraphs
}

/// Why the winner beat `loser`. Under `%nonassoc` nothing wins.
fn settled_by(names: Names, conflict: &Conflict, loser: Action) -> Option<Settlement> {
    let compared = comparison(names, conflict, loser).map(|_| Settlement::Precedence);
    (conflict.chosen != Action::Error).then(|| compared.unwrap_or(conflict.settlement()))
}

/// How precedence set `loser` against the winner, if it did. The cell may have stayed in conflict.
fn comparison(names: Names, conflict: &Conflict, loser: Action) -> Option<String> {
    let ((Action::Shift(_), Action::Reduce(rule)) | (Action::Reduce(rule), Action::Shift(_))) =
        (conflict.chosen, loser)
    else {
        return None;
    };
    let (grammar, name) = (names.grammar, names.terminal(conflict.terminal));
    let token = grammar.terminals[conflict.terminal].precedence?;
    let level = grammar.rules[rule].precedence?.level;
    match (PrecedenceVerdict::of(grammar, rule, conflict.terminal), conflict.chosen) {
        (PrecedenceVerdict::Shift, Action::Shift(_))
        | (PrecedenceVerdict::Reduce, Action::Reduce(_))
            if token.level == level =>
        {
            Some(format!("{name} is %{}, at the level of rule {rule}", token.associativity.name()))
        }
        (PrecedenceVerdict::Shift, Action::Shift(_)) => {
            Some(format!("{name} binds tighter than rule {rule}"))
        }
        (PrecedenceVerdict::Reduce, Action::Reduce(_)) => {
            Some(format!("rule {rule} binds tighter than {name}"))
        }
        _ => None,
    }
}

/// The value of `"membership"`.
pub fn name(membership: &Membership) -> &'static str {
    match membership {
        Membership::Lost(_) => "lost",
        Membership::NotASentence => "not_a_sentence",
        Membership::Unknown => "unknown",
    }
}

pub fn json(parser: &Parser, wording: Wording, lost: &Lost) -> Value {
    let action = |action: Action| match action {
        Action::Error => "error".to_owned(),
        action => code(action),
    };
    let detour = |(detour, &cell): (&Detour, &Cell)| {
        let (conflict, token) =
            (conflict_of(parser, wording, cell)?, wording.tape.token(cell.position));
        let (line, column) = wording.tape.input.source.line_column(token.span.start);
        let settled_by = match settled_by(wording.names, conflict, detour.action) {
            None => "nonassoc",
            Some(Settlement::Precedence) => "precedence",
            Some(Settlement::ShiftFirst) => "shift",
            Some(Settlement::EarlierRule) => "earlier_rule",
            Some(Settlement::ReadsFirst) => "reads",
        };
        Some(json!({
            "step": detour.moment + 1,
            "state": cell.state.0,
            "lookahead": parser.grammar().terminal_name(token.terminal),
            "index": cell.position.0,
            "line": line,
            "column": column,
            "chosen": action(conflict.chosen),
            "settled_by": settled_by,
            "action": action(detour.action),
        }))
    };
    json!({
        "detours": lost.detours.iter().zip(&lost.cells).filter_map(detour).collect::<Vec<_>>(),
        "methods": lost.methods.iter().map(|method| method.name()).collect::<Vec<_>>(),
    })
}
