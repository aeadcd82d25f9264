//! Asking about a doubt, and choosing another of its readings.

use std::sync::Arc;

use crate::engine::{Input, Step, StopCondition};
use crate::lexer::{Doubt, Script, ScriptEntry};
use crate::report::Narrator;
use crate::tui::context::Context;
use crate::tui::dialog::{FollowUp, Page};
use crate::tui::job::SessionResult;
use crate::tui::selection::Target;

/// An input that has been read again with other choices of the user's.
pub struct ReadAgain {
    input: Arc<Input>,
    /// The offset of the doubt whose reading has changed.
    offset: u32,
}

/// The doubt at the selected token or, if none is selected, at the lookahead.
pub fn doubt_in_question(cx: &Context) -> Option<Doubt> {
    let input = cx.session.input();
    let doubt = match cx.target {
        Some(Target::Source(position)) if position.index() < input.tokens.len() => {
            input.foremost_doubt_at(position.index())
        }
        _ => Narrator::new(&cx.session.timeline, cx.glyphs()).doubt(cx.session.moment),
    };
    doubt.cloned()
}

/// The page that explains `doubt`, on which Enter takes its next reading.
pub fn page_of(doubt: Doubt, cx: &Context) -> Page {
    let narrator = Narrator::new(&cx.session.timeline, cx.glyphs());
    let page = Page::new(narrator.wording.doubts().answer(&doubt));
    if doubt.readings.len() > 1 { page.with(FollowUp::TakeNextReading(doubt)) } else { page }
}

/// The page for the step that leaves `moment`, if that shifts a token on a supposition, or ends a
/// parse whose verdict rests on doubts.
pub fn page_at(moment: usize, cx: &Context) -> Option<Page> {
    let timeline = &cx.session.timeline;
    let narrator = Narrator::new(timeline, cx.glyphs());
    match timeline.step(moment) {
        Some(Step::Shift) => {
            let doubt = narrator.doubt(moment).filter(|doubt| doubt.is_supposition())?;
            Some(page_of(doubt.clone(), cx))
        }
        None | Some(Step::Accept) if timeline.errors().is_empty() => {
            let doubts = narrator.wording.all_doubts(timeline.doubtful_reductions());
            (!doubts.is_empty())
                .then(|| Page::new(narrator.wording.doubts().verdict_answer(&doubts)))
        }
        _ => None,
    }
}

/// Reads the input again with the next reading of `doubt`. After the last comes the first.
pub fn take_next_reading(doubt: &Doubt, cx: &mut Context) {
    let mut choices = cx.session.input().choices.clone();
    choices.retain(|choice| choice.clock != doubt.clock);
    let choice = (doubt.chosen + 1) % doubt.readings.len();
    choices.push(ScriptEntry { clock: doubt.clock, interruption: None, choice });
    choices.sort_by_key(|choice| choice.clock);
    read_again(choices, doubt.span.start, cx);
}

/// Reads the input again without the user's choices, and goes to the first. Returns whether there
/// were any.
pub fn drop_choices(cx: &mut Context) -> bool {
    let input = cx.session.input();
    let Some(first) = input.notes.doubts.iter().find(|it| input.is_users_choice(it)) else {
        return false;
    };
    read_again(Script::new(), first.span.start, cx);
    true
}

fn read_again(choices: Script, offset: u32, cx: &mut Context) {
    let parser = Arc::clone(cx.session.parser());
    let source = Arc::clone(&cx.session.input().source);
    cx.start_job("Reading again", move |_| {
        Ok(SessionResult::ReadAgain(ReadAgain {
            input: parser.read_with_choices(source, choices),
            offset,
        }))
    });
}

/// Shows the new parse at the token whose reading has changed, with the old one as its alternative.
pub fn finish_reading(ReadAgain { input, offset }: ReadAgain, cx: &mut Context) {
    let notice = if input.choices.is_empty() {
        "Back at the parser's own readings. Press d to compare the two trees."
    } else {
        "Your reading: a takes the next, A comes back, and d compares the two trees."
    };
    let timeline = cx.session.new_timeline(input);
    cx.session.branch_to(timeline, StopCondition::Read(offset));
    cx.follow_parse();
    cx.notify(notice);
}
