//! Asking why, and going to the example or the step that the answer leads to.
//!
//! The searches run as jobs: for a conflict's example, for a way to accept a rejected input, and
//! for the grammar's classes. The other answers are quick, and are made on the spot.

use std::sync::Arc;

use super::{readings, replaying, stages};
use crate::debugger::InputOrigin;
use crate::engine::{Detour, Parser, StopCondition};
use crate::explain::cell::{CellExplanation, ItemExplanation};
use crate::explain::classes::{self, ClassVerdict};
use crate::explain::lost::{self, Membership};
use crate::explain::{self, conflict, prediction, rejection};
use crate::grammar::TerminalId;
use crate::report::{self, Answer, Glyphs, Names, Narrator, Paragraph, why};
use crate::table::{Column, Item, Method, StateId};
use crate::tui::bindings::Action;
use crate::tui::context::{Context, Handled};
use crate::tui::dialog::{FollowUp, Page};
use crate::tui::job::SessionResult;
use crate::tui::selection::{Target, View};
use crate::util::progress::{Progress, WorkError, keep_refusal};

/// The example of a conflict, ready for stepping.
#[derive(Default)]
pub struct ConflictExample {
    /// One parse for each action of the conflict. Empty if no example was found.
    parses: Vec<ExampleParse>,
    /// The moment at which the first parse comes to the conflict.
    moment: usize,
}

/// A sentence, and the detours with which the parser takes one action of a conflict in it.
struct ExampleParse {
    sentence: Vec<TerminalId>,
    detours: Vec<Detour>,
}

/// Explains `target` or, without one, the next step.
pub fn explain(target: Option<Target>, cx: &mut Context) {
    if let Some(Target::Source(_)) = target
        && let Some(doubt) = readings::doubt_in_question(cx)
    {
        return cx.open_dialog(readings::page_of(doubt, cx));
    }
    let table = cx.session.timeline.table();
    match target {
        Some(Target::Cell(state, column)) => explain_cell(state, column, cx),
        Some(Target::Item(state, item)) if !table.is_top_down() => explain_item(state, item, cx),
        Some(Target::State(state)) if !table.is_top_down() => {
            explain_item(state, table.kernel(state)[0], cx);
        }
        Some(Target::Moment(moment)) => explain_step(moment, cx),
        // A node is made by the step before its moment. The bottom of the stack has no such step.
        Some(Target::Node(node)) => explain_step(node.index().saturating_sub(1), cx),
        _ => explain_step(cx.session.moment, cx),
    }
}

/// Handles "why?" for a view whose selection follows the parse. Until the user selects something,
/// the question is about the next step, which may be an error.
pub fn explain_step_if_unselected(action: Action, cx: &mut Context) -> Handled {
    if action != Action::Why || cx.selection.is_made() {
        return Handled::No;
    }
    explain_step(cx.session.moment, cx);
    Handled::Yes
}

/// Explains the error that is being repaired at `moment`, or the cell that is read there. At the
/// end of a parse with errors, explains the first.
fn explain_step(moment: usize, cx: &mut Context) {
    if let Some(page) = replaying::page(moment, cx).or_else(|| readings::page_at(moment, cx)) {
        return cx.open_dialog(page);
    }
    let timeline = &cx.session.timeline;
    match timeline.errors_detected_by(moment).checked_sub(1) {
        Some(latest) if timeline.detection(moment).is_some() => explain_error(latest, cx),
        Some(_) if timeline.step(moment).is_none() => explain_error(0, cx),
        _ => {
            if let Some(answer) = Narrator::new(timeline, cx.glyphs()).code_answer(moment) {
                return cx.open_dialog(Page::new(answer));
            }
            let column = Column::of(timeline.lookahead(moment), timeline.lookahead_rest(moment));
            explain_cell(timeline.state(moment), column, cx);
        }
    }
}

fn explain_item(state: StateId, item: Item, cx: &mut Context) {
    let table = cx.session.timeline.table();
    let explanation = ItemExplanation::new(table, state, item);
    cx.open_dialog(Page::new(why::action::item_answer(table, &explanation, cx.glyphs())));
}

/// Says why a cell holds its action and, if it has a conflict, adds an example.
fn explain_cell(state: StateId, column: Column, cx: &mut Context) {
    let parser = Arc::clone(cx.session.parser());
    let glyphs = cx.glyphs();
    let table = &parser.table;
    let on_cell = if table.is_top_down() {
        why::prediction::cell(table, state, column, glyphs)
    } else {
        why::action::cell_answer(table, &CellExplanation::new(table, state, column), glyphs)
    };
    let Some(conflict) = parser.table.conflict_in_cell(state, column) else {
        return cx.open_dialog(Page::new(on_cell));
    };
    let is_settled = conflict.is_settled();
    let is_split = cx.session.timeline.glr().is_some() && !is_settled;
    let make_page = move |(on_example, example): (Answer, ConflictExample)| {
        // What precedence decided matters more than the ambiguity that it hides.
        let mut answer =
            if is_settled { join(on_cell, on_example) } else { join(on_example, on_cell) };
        if is_split {
            let note = "GLR follows every action of this cell. The choice that is described here \
                        is the one that the table would make alone.";
            answer.paragraphs.insert(0, Paragraph::Text(note.to_owned()));
        }
        let page = Page::new(answer);
        if example.parses.is_empty() { page } else { page.with(FollowUp::LoadExample(example)) }
    };
    cx.start_job(EXAMPLE_JOB, move |progress| {
        let page = search_for_example(&parser, state, column, glyphs, progress).map(make_page);
        keep_refusal(page).map(SessionResult::Page)
    });
}

/// One answer, in which the title of `second` becomes a heading.
fn join(mut first: Answer, second: Answer) -> Answer {
    first.paragraphs.push(Paragraph::Heading(second.title));
    first.paragraphs.extend(second.paragraphs);
    first
}

// Errors.

/// Starts the search for a way to accept the input, which the explanation of an error needs.
fn explain_error(error: usize, cx: &mut Context) {
    let parser = Arc::clone(cx.session.parser());
    let input = Arc::clone(cx.session.input());
    cx.start_job("Looking for the cause", move |_| {
        Ok(SessionResult::Membership {
            error,
            membership: lost::decide_membership(&parser, &input),
        })
    });
}

pub fn finish_explaining_error(error: usize, membership: &Membership, cx: &mut Context) {
    let timeline = &cx.session.timeline;
    let rejection = rejection::RejectionExplainer::new(timeline).explain(error);
    let answer = why::rejection::answer(timeline, error, &rejection, membership, cx.glyphs());
    let mut page = Page::new(answer);
    if let Membership::Lost(lost) = membership
        && let Some(&detour) = lost.detours.first()
        // A route may have come another way than the table, and so at another step.
        && timeline.glr().is_none()
    {
        page = page.with(FollowUp::GoToConflict(detour));
    }
    cx.open_dialog(page);
}

/// Goes to the step where the table's own choice lost the sentence, and `detour` would keep it.
pub fn go_to_conflict(detour: Detour, cx: &mut Context) {
    stages::return_to_table(cx);
    cx.remember();
    let timeline = cx.session.timeline.with_detours(Vec::new());
    cx.session.replace_timeline(timeline, StopCondition::Moment(detour.moment));
    let names = Names { grammar: cx.session.timeline.grammar(), glyphs: cx.glyphs() };
    let action = names.action_in_full(detour.action);
    cx.notify(format!("The sentence is lost here. Press a to {action}."));
    cx.show_view(View::Parse);
}

// Classes.

/// Starts the job that finds which classes the grammar is in.
pub fn classify(cx: &mut Context) {
    let language = Arc::clone(&cx.session.parser().language);
    let max_k = cx.session.timeline.table().k.max(classes::DEFAULT_MAX_K);
    let max_states = cx.max_states();
    let glyphs = cx.glyphs();
    let make_page = move |progress: &Progress| {
        let classes = classes::classify(&language, max_k, max_states, progress)?;
        let is_ll1 = classes.all.iter().any(|class| {
            class.method == Method::Ll && matches!(class.verdict, ClassVerdict::Yes(1))
        });
        let ll_failure = explain::ll_failure(&classes);
        let answer =
            report::classes::answer(language.grammar(), &classes, ll_failure.as_ref(), glyphs);
        let page = Page::new(answer);
        Ok(if is_ll1 { page } else { page.with(FollowUp::Transform) })
    };
    cx.start_job("Classifying", move |progress| {
        keep_refusal(make_page(progress)).map(SessionResult::Page)
    });
}

// Examples of conflicts.

const EXAMPLE_JOB: &str = "Looking for an example";

/// Starts the search for an example of the conflict in a cell, to be loaded when it is found.
pub fn find_example(state: StateId, column: Column, cx: &mut Context) {
    let parser = Arc::clone(cx.session.parser());
    let glyphs = cx.glyphs();
    cx.start_job(EXAMPLE_JOB, move |progress| {
        let found = search_for_example(&parser, state, column, glyphs, progress);
        keep_refusal(found.map(|(_, example)| example)).map(SessionResult::Example)
    });
}

/// An example of the conflict in a cell, in words and for stepping.
fn search_for_example(
    parser: &Arc<Parser>,
    state: StateId,
    column: Column,
    glyphs: &'static Glyphs,
    progress: &Progress,
) -> Result<(Answer, ConflictExample), WorkError> {
    let table = &parser.table;
    let mut example = ConflictExample::default();
    if table.is_top_down()
        && let Some(conflict) = table.conflict_in_cell(state, column)
    {
        let finding = prediction::LlConflictExplainer::new(table).explain(conflict);
        let answer = why::prediction::answer(table, &finding, glyphs);
        if let Some(found) = finding.example {
            example.moment = found.moment;
            for parse in found.parses {
                let parse = ExampleParse { sentence: parse.sentence, detours: parse.detours };
                example.parses.push(parse);
            }
        }
        return Ok((answer, example));
    }
    let found = conflict::explain_conflict(parser, state, column, progress)?;
    let answer = why::conflict::answer(parser, &found, glyphs);
    example.moment = found.parses.first().map_or(0, |parse| parse.moment);
    for parse in found.parses {
        example.parses.push(ExampleParse { sentence: parse.sentence, detours: parse.detours });
    }
    Ok((answer, example))
}

/// Stops on the conflict in the example's first parse, with the second as its alternative.
pub fn load_example(example: &ConflictExample, cx: &mut Context) {
    let Some(first) = example.parses.first() else {
        return cx.notify("No example of this conflict was found.");
    };
    stages::return_to_table(cx);
    cx.remember();

    let session = &mut *cx.session;
    let language = Arc::clone(&session.parser().language);
    let first_input = language.input_of(&first.sentence);
    let timeline_of = |parse: &ExampleParse| {
        // Only two parses of one `Input` can be found to meet again when they are compared.
        let input = if parse.sentence == first.sentence {
            Arc::clone(&first_input)
        } else {
            language.input_of(&parse.sentence)
        };
        session.new_timeline(input).with_detours(parse.detours.clone())
    };
    let timeline = timeline_of(first);
    let alternative = example.parses.get(1).map(timeline_of);
    session.origin = InputOrigin::Text;
    session.replace_timeline(timeline, StopCondition::Moment(example.moment));
    session.alternative = alternative;

    cx.show_view(View::Parse);
    cx.notify(
        "The example, at its conflict: a takes the other action, d compares, Backspace returns.",
    );
}
