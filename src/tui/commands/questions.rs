//! Asking why, and going to the example or the step that the answer offers.

use std::sync::Arc;

use crate::engine::{Detour, Parser, StopCondition, Timeline};
use crate::explain::lost::{self, Membership};
use crate::explain::{classes, conflict, prediction};
use crate::grammar::TerminalId;
use crate::report::{self, Answer, Glyphs, Names, Paragraph, why};
use crate::table::{Column, Method, StateId};
use crate::tui::app::App;
use crate::tui::dialog::{Kind, Offer, Page};
use crate::tui::selection::{Target, View};
use crate::tui::session::InputOrigin;
use crate::tui::worker::Job;
use crate::util::progress::{Progress, WorkError};

/// The example of a conflict, ready for stepping.
#[derive(Default)]
pub struct Sample {
    /// For each action, a sentence with the detours that parse it so.
    parses: Vec<(Vec<TerminalId>, Vec<Detour>)>,
    /// When the first comes to the conflict.
    moment: usize,
}

fn example(
    parser: &Arc<Parser>,
    (state, column): (StateId, Column),
    glyphs: &'static Glyphs,
    progress: &Progress,
) -> Result<(Answer, Sample), WorkError> {
    let table = &parser.table;
    if let Some(conflict) = table.conflict_in(state, column).filter(|_| table.is_top_down()) {
        let finding = prediction::Explainer::new(table).explain(conflict);
        let sample = finding.example.as_ref().map(|it| Sample {
            moment: it.moment,
            parses: it
                .parses
                .iter()
                .map(|parse| (parse.sentence.clone(), parse.detours.clone()))
                .collect(),
        });
        return Ok((why::prediction::answer(table, &finding, glyphs), sample.unwrap_or_default()));
    }
    let example = conflict::example(parser, state, column, progress)?;
    let answer = why::conflict::answer(parser, &example, glyphs);
    let moment = example.parses.first().map_or(0, |it| it.moment);
    Ok((
        answer,
        Sample {
            moment,
            parses: example.parses.into_iter().map(|it| (it.sentence, it.detours)).collect(),
        },
    ))
}

impl App {
    pub fn answer(&mut self, answer: Answer, offer: Option<Offer>) {
        self.open_dialog(Kind::Page(Page { answer, offer }));
    }

    pub fn ask_why(&mut self) {
        let target = self.target().filter(|_| self.view != View::Tree || self.selection.is_made());
        let Some(session) = &self.session else { return };
        let (timeline, glyphs) = (&session.timeline, self.look.glyphs);
        let moment = match target {
            Some(Target::Item(state, item)) if !timeline.table().is_top_down() => {
                return self.answer(why::action::item(session.parser(), state, item, glyphs), None);
            }
            Some(Target::Cell(state, column))
                if self.selection.is_made() || self.view != View::Table =>
            {
                return self.explain_cell(state, column);
            }
            Some(Target::State(state)) if !timeline.table().is_top_down() => {
                let item = timeline.table().kernel(state)[0];
                return self.answer(why::action::item(session.parser(), state, item, glyphs), None);
            }
            Some(Target::Moment(moment)) => moment,
            Some(Target::Node(node)) => node.index().saturating_sub(1),
            _ => session.moment,
        };
        let is_over = timeline.step(moment).is_none();
        match timeline.errors_by(moment).checked_sub(1) {
            Some(error) if timeline.detection(moment).is_some() => self.explain_error(error),
            Some(_) if is_over => self.explain_error(0),
            _ => self.explain_cell(
                timeline.state(moment),
                Column::of(timeline.lookahead(moment), timeline.further(moment)),
            ),
        }
    }

    fn explain_cell(&mut self, state: StateId, column: Column) {
        let Some(session) = &self.session else { return };
        let reasons = why::action::cell(session.parser(), state, column, self.look.glyphs);
        let conflict = session.timeline.table().conflict_in(state, column);
        let Some(is_settled) = conflict.map(|it| it.is_settled()) else {
            return self.answer(reasons, None);
        };
        self.find_example(state, column, move |app, shown, sample| {
            // What precedence decided is news before the ambiguity that it hides.
            let (mut first, second) = if is_settled { (reasons, shown) } else { (shown, reasons) };
            first.paragraphs.push(Paragraph::Heading(second.title));
            first.paragraphs.extend(second.paragraphs);
            let offer = (!sample.parses.is_empty()).then_some(Offer::Example(sample));
            app.answer(first, offer);
        });
    }

    fn explain_error(&mut self, error: usize) {
        let Some(session) = &self.session else { return };
        let (parser, input) = (Arc::clone(session.parser()), Arc::clone(session.input()));
        let search = move |_: &_| Ok(lost::search(&parser, &input));
        self.job =
            Some(Job::start("Looking for the cause".to_owned(), search, move |app, membership| {
                let (Some(session), Ok(membership)) = (&app.session, membership) else { return };
                let answer =
                    why::rejection::answer(&session.timeline, error, &membership, app.look.glyphs);
                let first = match membership {
                    Membership::Lost(lost) => lost.detours.first().copied(),
                    Membership::NotASentence | Membership::Unknown => None,
                };
                app.answer(answer, first.map(Offer::Conflict));
            }));
    }

    pub fn classify(&mut self) {
        let Some(session) = &self.session else { return };
        let (language, max_states) = (Arc::clone(&session.parser().language), self.max_states);
        let (most_k, glyphs) =
            (session.timeline.table().k.max(classes::DEFAULT_MOST_K), self.look.glyphs);
        let work = move |progress: &Progress| -> Result<_, WorkError> {
            let classes = classes::classify(&language, most_k, max_states, progress)?;
            let is_ll = classes.all.iter().any(|it| {
                matches!((it.method, &it.verdict), (Method::Ll, classes::ClassVerdict::Yes(1)))
            });
            Ok((report::classes::answer(language.grammar(), &classes, glyphs), is_ll))
        };
        self.job = Some(Job::start("Classifying".to_owned(), work, |app, found| match found {
            Ok((answer, is_ll)) => app.answer(answer, (!is_ll).then_some(Offer::Transformations)),
            Err(error) => app.notice = Some(error.brief()),
        }));
    }

    pub fn find_example(
        &mut self,
        state: StateId,
        column: Column,
        sequel: impl FnOnce(&mut App, Answer, Sample) + Send + 'static,
    ) {
        let Some(parser) = self.session.as_ref().map(|it| Arc::clone(it.parser())) else { return };
        let glyphs = self.look.glyphs;
        let search = move |progress: &_| example(&parser, (state, column), glyphs, progress);
        self.job =
            Some(Job::start(
                "Looking for an example".to_owned(),
                search,
                |app, found| match found {
                    Ok((answer, sample)) => sequel(app, answer, sample),
                    Err(error) => app.notice = Some(error.brief()),
                },
            ));
    }

    /// Stops on the conflict in the example's first parse, with the second as its rival.
    pub fn load_example(&mut self, sample: Sample) {
        let Some((first, _)) = sample.parses.first() else {
            return self.say("No example of this conflict was found.");
        };
        self.leave_stage();
        self.remember();
        let Some(session) = &mut self.session else { return };
        let (parser, settings) =
            (Arc::clone(session.parser()), session.timeline.settings().clone());
        let input = parser.language.input_of(first);
        let mut timelines = sample.parses.iter().map(|(sentence, detours)| {
            let input = if sentence == first {
                Arc::clone(&input)
            } else {
                parser.language.input_of(sentence)
            };
            Timeline::new(Arc::clone(&parser), input, settings.clone())
                .with_detours(detours.clone())
        });
        let Some(timeline) = timelines.next() else { return };
        session.origin = InputOrigin::Text;
        session.show(timeline, StopCondition::Moment(sample.moment));
        session.rival = timelines.next();
        self.set_view(View::Parse);
        self.say("The example, at its conflict: a takes the other action, d compares, Backspace returns.");
    }

    /// Goes to the step where the table's own choice lost the sentence.
    pub fn go_to_conflict(&mut self, detour: Detour) {
        self.leave_stage();
        self.remember();
        let Some(session) = &mut self.session else { return };
        session
            .show(session.timeline.with_detours(Vec::new()), StopCondition::Moment(detour.moment));
        let names = Names { grammar: session.timeline.grammar(), glyphs: self.look.glyphs };
        self.notice = Some(format!(
            "The sentence is lost here. Press a to {}.",
            names.action_in_full(detour.action)
        ));
        self.set_view(View::Parse);
    }
}
