//! Says that a rejected input is a sentence which the parser loses at a conflict, and where.
//!
//! A *detour* takes the action that lost a conflict. Each detour that acceptance needs is one place
//! at which the table's own choice loses the sentence.

use serde::Serialize;

use crate::engine::{Detour, Parser};
use crate::explain::lost::{DetourCell, LostSentence, Membership};
use crate::report::table::action_code;
use crate::report::{Names, Paragraph, ParseWording};
use crate::table::{Action, Conflict, PrecedenceVerdict, Settlement};
use crate::text::display::{count, series, thousands};

/// The most detours that the text describes.
const MAX_DETOURS: usize = 3;

/// The words for [`Membership::Unknown`].
pub const UNKNOWN: &str = "it is unknown whether another choice at a conflict would accept the \
                           input: the search reached its bound";

/// The conflict in the cell at which a detour is taken.
fn conflict_of<'a>(
    parser: &'a Parser,
    wording: ParseWording,
    cell: DetourCell,
) -> Option<&'a Conflict> {
    let table = &parser.table;
    let tape = wording.tape;
    table.conflict_at(
        cell.state,
        tape.terminal(cell.position),
        tape.lookahead_rest(cell.position, table.k),
    )
}

/// Says in one clause that the input is a sentence, and what the parser loses it to.
pub fn headline(parser: &Parser, wording: ParseWording, lost: &LostSentence) -> String {
    let cause = match lost.cells.first().and_then(|&cell| conflict_of(parser, wording, cell)) {
        None => "a detour",
        Some(conflict) => match settled_by(wording.names, conflict, lost.detours[0].action) {
            None => "%nonassoc",
            Some(Settlement::Precedence) => "a precedence",
            Some(_) => "a conflict",
        },
    };
    let method = parser.table.title();
    format!("the input is in the grammar's language, but the {method} parser loses it to {cause}")
}

/// Says where the sentence is lost, and which actions or methods would keep it.
pub fn paragraphs(parser: &Parser, wording: ParseWording, lost: &LostSentence) -> Vec<Paragraph> {
    let names = wording.names;
    let total = lost.detours.len();
    let mut paragraphs = Vec::new();
    for (index, (detour, &cell)) in
        lost.detours.iter().zip(&lost.cells).take(MAX_DETOURS).enumerate()
    {
        let Some(conflict) = conflict_of(parser, wording, cell) else { continue };
        let (line, column) = wording.line_column(cell.position);
        let step = thousands(detour.moment + 1);
        let token = wording.token(cell.position);
        let opening = if index == 0 { "At" } else { "Then at" };
        let outcome = if index + 1 == total { "leads to acceptance" } else { "goes on" };
        let reason = match precedence_comparison(names, conflict, detour.action) {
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
    if total > MAX_DETOURS {
        let more = count(total - MAX_DETOURS, "more such choice");
        paragraphs.push(Paragraph::Text(format!("Acceptance needs {more}.")));
    }
    if total == 0 {
        let whose = if parser.is_glr() { "GLR's" } else { "The table's" };
        paragraphs.push(Paragraph::Text(format!("{whose} own actions accept it.")));
    }
    if let Some(weakest) = lost.methods.first() {
        let titles: Vec<String> =
            lost.methods.iter().map(|method| method.title(parser.table.k)).collect();
        let verb = if titles.len() == 1 { "accepts" } else { "accept" };
        let titles = series(&titles, "and");
        let text = format!("{titles} {verb} it: use `--method {}`.", weakest.name());
        paragraphs.push(Paragraph::Text(text));
    }
    paragraphs
}

/// The reason why the chosen action beat `loser`. `None` under `%nonassoc`, where no action wins.
fn settled_by(names: Names, conflict: &Conflict, loser: Action) -> Option<Settlement> {
    if conflict.chosen == Action::Error {
        None
    } else if precedence_comparison(names, conflict, loser).is_some() {
        Some(Settlement::Precedence)
    } else {
        Some(conflict.settlement())
    }
}

/// Says how precedence preferred the chosen action to `loser`, if it did. The cell may still be in
/// conflict, because of its other actions.
fn precedence_comparison(names: Names, conflict: &Conflict, loser: Action) -> Option<String> {
    let (rule, winner) = match (conflict.chosen, loser) {
        (Action::Shift(_), Action::Reduce(rule)) => (rule, PrecedenceVerdict::Shift),
        (Action::Reduce(rule), Action::Shift(_)) => (rule, PrecedenceVerdict::Reduce),
        _ => return None,
    };
    let grammar = names.grammar;
    let of_token = grammar.terminals[conflict.terminal].precedence?;
    let of_rule = grammar.rules[rule].precedence?;
    if PrecedenceVerdict::of(grammar, rule, conflict.terminal) != winner {
        return None;
    }
    let token = names.terminal(conflict.terminal);
    Some(if of_token.level == of_rule.level {
        format!("{token} is %{}, at the level of rule {rule}", of_token.associativity.name())
    } else if winner == PrecedenceVerdict::Shift {
        format!("{token} binds tighter than rule {rule}")
    } else {
        format!("rule {rule} binds tighter than {token}")
    })
}

/// The value of the JSON field `membership`.
pub fn membership_name(membership: &Membership) -> &'static str {
    match membership {
        Membership::Lost(_) => "lost",
        Membership::NotASentence => "not_a_sentence",
        Membership::RejectedByAction => "rejected_by_action",
        Membership::NotSought | Membership::Unknown => "unknown",
    }
}

#[derive(Serialize)]
pub struct LostJson<'a> {
    detours: Vec<DetourJson<'a>>,
    /// The stronger methods that accept the input, weakest first.
    methods: Vec<&'static str>,
}

#[derive(Serialize)]
struct DetourJson<'a> {
    step: usize,
    state: u32,
    lookahead: &'a str,
    index: u32,
    line: usize,
    column: usize,
    /// The table's own action.
    chosen: String,
    settled_by: &'static str,
    /// The action that the detour takes.
    action: String,
}

impl<'a> LostJson<'a> {
    pub fn new(parser: &'a Parser, wording: ParseWording, lost: &LostSentence) -> Self {
        let detours = lost.detours.iter().zip(&lost.cells);
        let detours =
            detours.filter_map(|(detour, &cell)| DetourJson::new(parser, wording, detour, cell));
        let methods = lost.methods.iter().map(|method| method.name());
        Self { detours: detours.collect(), methods: methods.collect() }
    }
}

impl<'a> DetourJson<'a> {
    fn new(
        parser: &'a Parser,
        wording: ParseWording,
        detour: &Detour,
        cell: DetourCell,
    ) -> Option<Self> {
        let conflict = conflict_of(parser, wording, cell)?;
        let (line, column) = wording.line_column(cell.position);
        let action_name = |action: Action| match action {
            Action::Error => "error".to_owned(),
            action => action_code(action),
        };
        Some(Self {
            step: detour.moment + 1,
            state: cell.state.0,
            lookahead: parser.grammar().terminal_name(wording.tape.token(cell.position).terminal),
            index: cell.position.0,
            line,
            column,
            chosen: action_name(conflict.chosen),
            settled_by: match settled_by(wording.names, conflict, detour.action) {
                None => "nonassoc",
                Some(Settlement::Precedence) => "precedence",
                Some(Settlement::ShiftFirst) => "shift",
                Some(Settlement::EarlierRule) => "earlier_rule",
                Some(Settlement::ReadsFirst) => "reads",
            },
            action: action_name(detour.action),
        })
    }
}
