//! Asking why, and trying the other action of a conflict.

use std::sync::Arc;

use super::app::App;
use super::dialog::{Kind, Offer, Page};
use super::selection::{Target, View};
use super::session::InputOrigin;
use super::worker::Job;
use crate::engine::{Detour, Goal, MAX_STEPS, Timeline};
use crate::explain::conflict::{self, Example};
use crate::explain::lost::{self, Membership};
use crate::grammar::{Symbol, TerminalId};
use crate::lr::{Action, StateId};
use crate::report::{Answer, Names, Paragraph, why};

/// How far past a conflict two parses are run to compare them.
const COMPARED_STEPS: usize = 100_000;

impl App {
    pub fn say(&mut self, notice: &str) {
        self.notice = Some(notice.to_owned());
    }

    fn answer(&mut self, answer: Answer, offer: Option<Offer>) {
        self.open_dialog(Kind::Page(Page { answer, offer }));
    }

    pub fn ask_why(&mut self) {
        let target = self.target().filter(|_| self.view != View::Tree || self.selection.is_made());
        let Some(session) = &self.session else { return };
        let (timeline, glyphs) = (&session.timeline, self.look.glyphs);
        let moment = match target {
            Some(Target::Item(state, item)) => {
                return self.answer(why::action::item(session.parser(), state, item, glyphs), None);
            }
            Some(Target::Cell(state, symbol))
                if self.selection.is_made() || self.view != View::Table =>
            {
                return self.explain_cell(state, symbol);
            }
            Some(Target::State(state)) => {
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
            _ => self
                .explain_cell(timeline.state(moment), Symbol::Terminal(timeline.lookahead(moment))),
        }
    }

    fn explain_cell(&mut self, state: StateId, symbol: Symbol) {
        let Some(session) = &self.session else { return };
        let reasons = why::action::cell(session.parser(), state, symbol, self.look.glyphs);
        let is_conflict =
            |terminal| session.timeline.table().conflict(state, terminal).map(|it| it.is_settled());
        let Symbol::Terminal(terminal) = symbol else { return self.answer(reasons, None) };
        let Some(is_settled) = is_conflict(terminal) else { return self.answer(reasons, None) };
        self.find_example(state, terminal, move |app, example| {
            let Some(session) = &app.session else { return };
            let shown = why::conflict::answer(session.parser(), &example, app.look.glyphs);
            // What precedence decided is news before the ambiguity that it hides.
            let (mut first, second) = if is_settled { (reasons, shown) } else { (shown, reasons) };
            first.paragraphs.push(Paragraph::Heading(second.title));
            first.paragraphs.extend(second.paragraphs);
            let offer = (!example.parses.is_empty()).then(|| Offer::Example(Box::new(example)));
            app.answer(first, offer);
        });
    }

    fn explain_error(&mut self, error: usize) {
        let Some(session) = &self.session else { return };
        let (parser, input) = (Arc::clone(session.parser()), Arc::clone(session.input()));
        let search = move |_: &_| lost::search(&parser, &input);
        self.job =
            Some(Job::start("Looking for the cause".to_owned(), search, move |app, membership| {
                let Some(session) = &app.session else { return };
                let answer =
                    why::rejection::answer(&session.timeline, error, &membership, app.look.glyphs);
                let first = match membership {
                    Membership::Lost(lost) => lost.detours.first().copied(),
                    Membership::NotASentence | Membership::Unknown => None,
                };
                app.answer(answer, first.map(Offer::Conflict));
            }));
    }

    pub fn find_example(
        &mut self,
        state: StateId,
        terminal: TerminalId,
        sequel: impl FnOnce(&mut App, Example) + Send + 'static,
    ) {
        let Some(parser) = self.session.as_ref().map(|it| Arc::clone(it.parser())) else { return };
        let search = move |progress: &_| conflict::example(&parser, state, terminal, progress);
        self.job =
            Some(Job::start(
                "Looking for an example".to_owned(),
                search,
                |app, found| match found {
                    Ok(example) => sequel(app, example),
                    Err(error) => app.notice = Some(error.brief()),
                },
            ));
    }

    /// Stops on the conflict in the example's first parse, with the second as its rival.
    pub fn load_example(&mut self, example: Example) {
        let Some(first) = example.parses.first() else {
            return self.say("No input reaches this conflict.");
        };
        self.remember();
        let Some(session) = &mut self.session else { return };
        let (parser, settings) =
            (Arc::clone(session.parser()), session.timeline.settings().clone());
        let input = parser.language.input_of(&first.sentence);
        let mut timelines = example.parses.iter().map(|parse| {
            let input = match parse.sentence == first.sentence {
                true => Arc::clone(&input),
                false => parser.language.input_of(&parse.sentence),
            };
            Timeline::new(Arc::clone(&parser), input, settings.clone())
                .with_detours(parse.detours.clone())
        });
        let Some(timeline) = timelines.next() else { return };
        session.origin = InputOrigin::Text;
        session.show(timeline, Goal::Moment(first.moment));
        session.rival = timelines.next();
        self.set_view(View::Parse);
        self.say("The example, at its conflict: a takes the other action, d compares, Backspace returns.");
    }

    /// Goes to the step where the table's own choice lost the sentence.
    pub fn go_to_conflict(&mut self, detour: Detour) {
        self.remember();
        let Some(session) = &mut self.session else { return };
        session.show(session.timeline.with_detours(Vec::new()), Goal::Moment(detour.moment));
        let names = Names { grammar: session.timeline.grammar(), glyphs: self.look.glyphs };
        self.notice = Some(format!(
            "The sentence is lost here. Press a to {}.",
            names.action_in_full(detour.action)
        ));
        self.set_view(View::Parse);
    }

    /// Takes the next of the actions that compete at this step; after the last, the table's again.
    pub fn take_other_action(&mut self) {
        let Some(session) = &mut self.session else { return };
        let (timeline, moment) = (&session.timeline, session.moment);
        let Some(conflict) = timeline.conflict(moment) else {
            return match timeline.detection(moment) {
                Some(detection) => self.pick_candidate(detection),
                None => self
                    .say("The next step is no conflict or repair. Breakpoints (key B) find them."),
            };
        };
        if timeline.detections().first().is_some_and(|&first| (first as usize) < moment) {
            return self.say("Another action can be taken only before the first error.");
        }
        let taken = timeline.detours().iter().find(|it| it.moment == moment).map(|it| it.action);
        let index = conflict.losers.iter().position(|&it| Some(it) == taken).map_or(0, |it| it + 1);
        let next: Option<Action> = conflict.losers.get(index).copied();
        let earlier = timeline.detours().iter().copied().filter(|it| it.moment < moment);
        let detours = earlier.chain(next.map(|action| Detour { moment, action })).collect();
        let old = session.show(timeline.with_detours(detours), Goal::Moment(moment));
        session.rival = Some(old);
        self.follow_parse();
        self.say(match next {
            Some(_) => "Step on from here. A comes back, and d compares the two trees.",
            None => "This is the table's own action again. Press d to compare the two trees.",
        });
    }

    pub fn drop_detours(&mut self) {
        if self.drop_picks() {
            return;
        }
        let Some(session) = &mut self.session else { return };
        let Some(first) = session.timeline.detours().first().map(|detour| detour.moment) else {
            return self.say("This parse already follows the table.");
        };
        let old = session.show(session.timeline.with_detours(Vec::new()), Goal::Moment(first));
        session.rival = Some(old);
        self.follow_parse();
        self.say(
            "Back at the conflict, with the table's action. Press d to compare the two trees.",
        );
    }

    pub fn compare(&mut self) {
        let Some(session) = &mut self.session else { return };
        let Some(rival) = &mut session.rival else {
            return self.say(
                "Nothing to compare yet: at a conflict or in a repair, press a to go another way.",
            );
        };
        let (ours, theirs) = (session.timeline.detours(), rival.detours());
        let differs = |it: &&Detour| !(ours.contains(it) && theirs.contains(it));
        let (own_picks, picks) = (session.timeline.picks(), rival.picks());
        let picked = own_picks
            .iter()
            .chain(picks)
            .filter(|it| !(own_picks.contains(it) && picks.contains(it)));
        let detections =
            picked.filter_map(|pick| rival.detections().get(pick.error)).map(|&it| it as usize);
        let parting = ours
            .iter()
            .chain(theirs)
            .filter(differs)
            .map(|it| it.moment)
            .chain(detections)
            .min()
            .unwrap_or(0);
        let count = (parting + COMPARED_STEPS).min(MAX_STEPS);
        session.timeline.make(count);
        rival.make(count);
        let same_input = Arc::ptr_eq(&rival.tape().input, &session.timeline.tape().input);
        let nodes = if same_input { session.timeline.reunion(rival, parting) } else { None };
        self.open_dialog(Kind::Comparison { parting, nodes });
    }
}
