//! The last line: the keys that are of use now, as many as fit.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Row};
use crate::text::display::width;
use crate::tui::app::App;
use crate::tui::bindings::{self, Action};
use crate::tui::dialog::{Kind, Offer, Page};
use crate::tui::selection::View;

/// The actions worth a place in the footer now, the most useful first, with any words of their own.
fn offered(app: &App) -> Vec<(Action, Option<&'static str>)> {
    use Action::*;
    let plain =
        |actions: &[Action]| actions.iter().map(|&action| (action, None)).collect::<Vec<_>>();
    let enter =
        |word: &'static str, rest: &[Action]| [vec![(Open, Some(word))], plain(rest)].concat();
    let scroll = (Rows(1), Some("scroll"));
    let Some(dialog) = app.dialogs.last() else { return offered_in_view(app) };
    match &dialog.kind {
        Kind::Page(Page { offer, .. }) => match offer {
            Some(Offer::Example(_)) => {
                [vec![scroll], enter("step through the example", &[Cancel])].concat()
            }
            Some(Offer::Conflict(_)) => {
                [vec![scroll], enter("go to that step", &[Cancel])].concat()
            }
            Some(Offer::Length(_)) => vec![scroll, (Lengthen(1), None), (Cancel, None)],
            Some(Offer::Transformations) => {
                vec![scroll, (Transform, Some("transform it towards LL(1)")), (Cancel, None)]
            }
            None => vec![scroll, (Cancel, None)],
        },
        Kind::Examples if app.session.is_none() => enter("open", &[Rows(1)]),
        Kind::Examples | Kind::Exports => enter("choose", &[Rows(1), Cancel]),
        Kind::Methods { .. } => {
            [enter("choose", &[Rows(1)]), vec![(Lengthen(1), Some("k")), (Cancel, None)]].concat()
        }
        Kind::Transformations => enter("on or off", &[Rows(1), Cancel]),
        Kind::Repair => enter("change", &[Add, Remove, Move(-1), Cancel, Reset]),
        Kind::Breakpoints => plain(&[Add, Remove, Rows(1), Cancel]),
        Kind::Comparison { .. } => plain(&[Cancel]),
        Kind::Input(_) => enter("parse", &[Complete, NewLine, Cancel, Recall(-1), Clear]),
        Kind::Prompt(_) => enter("apply", &[Cancel]),
        Kind::Search(_) => enter("go", &[Cancel]),
    }
}

fn offered_in_view(app: &App) -> Vec<(Action, Option<&'static str>)> {
    use Action::*;
    let Some(session) = &app.session else { return Vec::new() };
    let (timeline, moment) = (&session.timeline, session.moment);
    if app.playing.is_some() {
        return vec![(Play, Some("pause")), (Faster, None), (Slower, None)];
    }
    if app.view == View::Scan {
        let actions = [Step, Back, IntoToken, NextToken, Continue, NextView, Why, Play];
        let word = |action| match action {
            IntoToken => Some("out"),
            Continue if session.guide.remarks.is_empty() => Some("next error"),
            _ => None,
        };
        return actions.into_iter().map(|action| (action, word(action))).collect();
    }
    if app.view == View::Parse && session.question().is_some() {
        let words = [
            (Rows(1), "choose"),
            (Open, "guess"),
            (Step, "give up"),
            (NextView, "view"),
            (Quiz, "end quiz"),
        ];
        return words.map(|(action, word)| (action, Some(word))).into();
    }
    let mut actions =
        if timeline.step(moment).is_some() { vec![Step, Back] } else { vec![Back, Start] };
    if matches!(app.view, View::Sets | View::Build | View::Lexer | View::Optimiser) {
        actions.clear();
    }
    if timeline.step(moment).is_none() && !session.guide.remarks.is_empty() {
        actions.extend([Quiz, Examples]);
    }
    actions.extend(session.guide.is_unsaved.then_some(Save));
    actions.extend((!app.history.is_empty()).then_some(Return));
    let is_trial = app.view == View::Parse && timeline.step(moment).is_some_and(|it| it.is_trial());
    actions.extend((is_trial || timeline.conflict(moment).is_some()).then_some(Detour));
    actions.extend(session.rival.as_ref().map(|_| Compare));
    actions.extend(
        (timeline.table().is_top_down() && !timeline.table().conflicts().is_empty())
            .then_some(Transform),
    );
    actions.extend(match app.view {
        View::Parse if app.selection.is_made() => {
            &[Open, Why, ToggleBreakpoint, NextPane, Cancel][..]
        }
        View::Parse if timeline.detection(moment).is_some() => {
            &[OverRepair, Why, Repair, Continuations, Continue, NextView, Input]
        }
        View::Parse if session.parser().language.tokens.are_of_classes() => {
            &[IntoToken, Continue, NextView, Why, Input, NextToken, Play]
        }
        View::Parse => &[
            Continue, NextView, Why, Input, NextToken, Play, IntoToken, Method, Repair, Quiz,
            Export,
        ],
        View::Scan | View::Lexer => &[Rows(1), NextPane, Open, Why, NextView, IntoToken, Edit],
        View::Optimiser => &[Columns(1), Open, Rows(1), NextView, Method, Step, Back],
        View::Tree => &[NextView, Rows(1), Open, NextPane, Continue, Play, End],
        View::Build => &[Rows(1), Columns(1), NextView, Open, Why, Method],
        View::Sets => &[Rows(1), Columns(1), Lengthen(1), NextView, Classify, NextPane, Open],
        View::Table => &[NextView, Rows(1), Columns(1), Why, Open, Search, Method],
        View::States => &[Open, NextView, Rows(1), Why, Columns(1), NextPane, Search],
        View::Grammar => &[NextView, Rows(1), Classify, ToggleBreakpoint, Edit, Search, Warnings],
        View::Repairs => &[Open, Rows(1), NextPane, NextView, Repair, Input],
        View::Conflicts => &[NextView, Rows(1), Open, Why, Method],
    });
    if timeline.step(moment).is_none() {
        actions.retain(|action| !matches!(action, Continue | NextToken | OverRepair | End));
    }
    let word = |action: Action| match (app.view, action) {
        (View::Lexer, Rows(_)) if app.selection.pane == app.view.main_pane() => Some("state"),
        (View::Optimiser, Columns(_)) => Some("stage"),
        (View::Optimiser, Rows(_)) => Some("scroll"),
        (View::Optimiser, Open) if session.stage == Some(session.study.stage) => {
            Some("run the table")
        }
        (View::Optimiser, Open) => Some("run it"),
        (View::States, Open) => Some("follow"),
        (View::States | View::Build, Columns(_)) => Some("state"),
        (View::Sets | View::Build, Rows(_)) => Some("step"),
        (View::Sets, Columns(_)) => Some("round"),
        (View::Sets, Lengthen(_)) => Some("k"),
        (View::Sets, Open) => Some("rule"),
        (View::Conflicts, Open) => Some("example"),
        (View::Repairs, Open) => Some("step through it"),
        (View::Repairs, NextPane) => Some("text"),
        (_, Detour) if is_trial => Some("pick"),
        (View::Tree, Open) => Some("its step"),
        (_, Cancel) => Some("unselect"),
        _ => None,
    };
    actions.into_iter().map(|action| (action, word(action))).collect()
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let (groups, glyphs) = (app.groups(), canvas.glyphs);
    let hint = |(action, word): (Action, Option<&'static str>)| {
        let key = |action: Action| Some(bindings::binding(&groups, action)?.keys[0].name(glyphs));
        let keys = match action {
            Action::Rows(_) => format!("{}/{}", key(Action::Rows(-1))?, key(Action::Rows(1))?),
            Action::Columns(_) => {
                format!("{}/{}", key(Action::Columns(-1))?, key(Action::Columns(1))?)
            }
            Action::Move(_) => format!("{}/{}", key(Action::Move(-1))?, key(Action::Move(1))?),
            Action::Lengthen(_) => {
                format!("{}/{}", key(Action::Lengthen(1))?, key(Action::Lengthen(-1))?)
            }
            _ => key(action)?,
        };
        Some((keys, word.unwrap_or(bindings::binding(&groups, action)?.label)))
    };
    let size = |(keys, word): &(String, &str)| width(keys) + width(word) + 3;
    let always = bindings::binding(&groups, Action::Help).map(|_| [Action::Help, Action::Quit]);
    let always: Vec<_> =
        always.into_iter().flatten().filter_map(|action| hint((action, None))).collect();
    let mut used: usize = always.iter().map(size).sum();
    let fits = |hint: &(String, &str)| {
        used += size(hint);
        used <= usize::from(area.width) + 1
    };
    let mut row = Row::plain(" ", canvas.theme.plain);
    for (keys, word) in offered(app).into_iter().filter_map(hint).take_while(fits).chain(always) {
        row = row.with(keys, canvas.theme.active).with(format!(" {word}"), canvas.theme.plain);
        if row.width() + 2 < usize::from(area.width) {
            row = row.with("  ", canvas.theme.plain);
        }
    }
    canvas.row(area, &row);
}
