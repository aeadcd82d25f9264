//! What stands around every view: the header, the sentence, a notice and the footer.

use std::path::Path;

use ratatui::layout::Rect;

use super::Scene;
use super::canvas::{Canvas, Row, cells, cut_left, cut_right, cut_top};
use crate::engine::{MAX_STEPS, ScanEvent, Step};
use crate::report::row_noun;
use crate::text::display::{count, thousands, width, wrap};
use crate::tui::app::App;
use crate::tui::bindings::{self, Action};
use crate::tui::dialog::{Kind, Offer, Page};
use crate::tui::scanning::Scanning;
use crate::tui::selection::{Target, View};
use crate::tui::session::InputOrigin;

pub fn banner(canvas: &mut Canvas, area: Rect) {
    let row = Row::plain(" lrstep", canvas.theme.strong);
    canvas.row(area, &row.with("  a stepping debugger for parsers", canvas.theme.faint));
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    name.trim_start_matches(crate::files::examples::PREFIX).to_owned()
}

fn right_aligned(canvas: &mut Canvas, area: &mut Rect, row: &Row) {
    canvas.row(cut_right(area, cells(row.width() + 1)), row);
}

pub fn header(canvas: &mut Canvas, mut area: Rect, app: &App, scene: Scene) {
    let (theme, Scene { session, timeline, moment, .. }) = (canvas.theme, scene);
    let (mut first, table) = (cut_top(&mut area, 1), timeline.table());
    let total =
        format!("{}{}", thousands(timeline.made()), if timeline.is_complete() { "" } else { "+" });
    let place = match timeline.step(moment) {
        Some(_) => format!("step {} of {total}", thousands(moment + 1)),
        None => format!("after step {total}"),
    };
    let mut method = match timeline.stage() {
        Some(runner) => format!("  {}, {}", table.title(), runner.stage.name()),
        None => format!("  {}, {}", table.title(), count(table.state_count(), row_noun(table))),
    };
    if table.conflict_counts().total() > 0 {
        method += &format!(", {}", count(table.conflict_counts().total(), "conflict"));
    }
    let facts = Row::plain(method, theme.plain).with(format!("   {place}"), theme.strong);
    right_aligned(canvas, &mut first, &facts);
    let input = match &session.origin {
        InputOrigin::Missing => "no input".to_owned(),
        InputOrigin::File(path) if path == Path::new("-") => "piped input".to_owned(),
        InputOrigin::File(path) => file_name(path),
        InputOrigin::Lesson if !session.guide.title.is_empty() => session.guide.title.clone(),
        InputOrigin::Lesson | InputOrigin::Text => {
            scene.names.quoted(session.input().source.text())
        }
    };
    let files = Row::plain(format!(" {}", file_name(&session.file.path)), theme.strong);
    canvas.row(first, &files.with(format!(" {} {input}", canvas.glyphs.separator), theme.plain));

    let score = session
        .quiz
        .as_ref()
        .map(|quiz| quiz.score())
        .map(|(right, asked)| format!("{right} of {asked}"));
    let (is_quiz, outcome) = (score.is_some(), score.or(scene.narrator.outcome()));
    let is_own = timeline.detours().is_empty() && timeline.picks().is_empty();
    let label = match (is_quiz, is_own) {
        (true, _) => "score: ",
        (false, true) => "outcome: ",
        (false, false) => "your way: ",
    };
    let wanted = outcome.as_deref().map_or(0, |words| width(label) + width(words) + 2);
    let least = wanted.saturating_sub(if is_own { width(label) } else { 0 });
    tabs(canvas, &mut area, session.views(app.view), app.view, (wanted, least));
    let status = match (&app.files.fault, outcome) {
        (Some(_), _) => Row::plain(format!("{} broken edit: press W", canvas.glyphs.no), theme.bad),
        (None, None) => return,
        (None, Some(outcome)) => {
            let label =
                if usize::from(area.width) > width(label) + width(&outcome) { label } else { "" };
            let fits = width(label) + width(&outcome) < usize::from(area.width);
            let words = if fits { &outcome } else { outcome.split(',').next().unwrap_or_default() };
            Row::plain(label, theme.faint).with(
                words,
                if is_quiz || timeline.error_count() == 0 { theme.good } else { theme.bad },
            )
        }
    };
    right_aligned(canvas, &mut area, &status);
}

/// To leave `wanted` columns, tabs give up their margins. To leave the `least`, those about the grammar
/// alone give way to an ellipsis.
fn tabs(
    canvas: &mut Canvas,
    area: &mut Rect,
    views: Vec<View>,
    open: View,
    (wanted, least): (usize, usize),
) {
    let (theme, ellipsis) = (canvas.theme, canvas.glyphs.ellipsis);
    let room = usize::from(area.width).saturating_sub(least);
    let mut tabs: Vec<(View, String)> =
        views.into_iter().map(|it| (it, format!("{it:?}"))).collect();
    let size = |tabs: &[(View, String)], margin: usize| -> usize {
        tabs.iter().map(|it| width(&it.1) + margin).sum()
    };
    let is_tight = size(&tabs, 2) + wanted > usize::from(area.width);
    for minor in [View::Build, View::Optimiser, View::Sets, View::Lexer, View::States] {
        if let Some(index) = tabs.iter().position(|it| it.0 == minor && minor != open)
            && size(&tabs, 1) > room
        {
            tabs[index].1 = ellipsis.to_owned();
            tabs.dedup_by(|a, b| a.1 == b.1);
        }
    }
    for (view, name) in tabs {
        let style = if view == open { theme.strong.patch(theme.selected) } else { theme.plain };
        cut_left(area, u16::from(is_tight));
        let tab = canvas.text(*area, &if is_tight { name } else { format!(" {name} ") }, style);
        cut_left(area, tab.width);
        canvas.spot(tab, Target::View(view));
    }
    cut_left(area, u16::from(is_tight));
}

/// One plain sentence on what comes next.
pub fn sentence(canvas: &mut Canvas, mut area: Rect, app: &App, scene: Option<Scene>) {
    let (theme, ellipsis) = (canvas.theme, canvas.glyphs.ellipsis);
    let (lead, style, text) = match (&app.job, scene) {
        (Some(job), _) => {
            let states = Some(job.progress.states()).filter(|&states| states > 0);
            let so_far = states
                .map_or_else(String::new, |states| format!(" {} so far.", count(states, "state")));
            ("Wait:", theme.active, format!("{}{ellipsis}{so_far} Esc cancels.", job.label))
        }
        (None, None) => return,
        (None, Some(_)) if app.is_running() => {
            ("Wait:", theme.active, format!("running{ellipsis} Esc interrupts."))
        }
        (None, Some(Scene { session, .. })) if app.view == View::Scan => {
            let step = session.scanning().and_then(Scanning::next);
            let Some((step, narrator)) = step.zip(session.scan_narrator()) else { return };
            let style =
                if matches!(step.event, ScanEvent::Scanner(_)) { theme.active } else { theme.bad };
            ("Next:", style, format!("{}.", narrator.tell(step).sentence))
        }
        (None, Some(Scene { question: Some(question), narrator, moment, .. })) => {
            ("Quiz:", theme.active, narrator.ask(moment, question.answer))
        }
        (None, Some(Scene { next: Some(step), narrator, moment, .. })) => {
            let style = if step.is_move() { theme.active } else { theme.bad };
            ("Next:", style, format!("{}.", narrator.sentence(moment, step)))
        }
        (None, Some(scene)) => {
            let (errors, last) =
                (scene.timeline.error_count(), scene.timeline.step(scene.moment.saturating_sub(1)));
            let (style, text) = match last {
                Some(Step::Accept) if errors == 0 => {
                    (theme.good, "the input is accepted.".to_owned())
                }
                Some(Step::Accept) => {
                    (theme.bad, format!("accepted after the repair of {}.", count(errors, "error")))
                }
                Some(Step::Halt(_)) => {
                    (theme.bad, "the input is rejected. Press w to ask why.".to_owned())
                }
                _ => (
                    theme.bad,
                    format!("the debugger's limit of {} steps is reached.", thousands(MAX_STEPS)),
                ),
            };
            let score = scene.session.quiz.as_ref().map(|quiz| quiz.score());
            let score = score.map(|(right, asked)| format!(" Your score is {right} of {asked}."));
            ("Done:", style, text + &score.unwrap_or_default())
        }
    };
    canvas.text(cut_left(&mut area, 7), &format!(" {lead}"), style);
    let mut lines = wrap(&text, usize::from(area.width.saturating_sub(1))).into_iter();
    canvas.text(cut_top(&mut area, 1), &lines.next().unwrap_or_default(), theme.strong);
    canvas.text(area, &lines.collect::<Vec<_>>().join(" "), theme.strong);
}

/// A message on the last line of the body, which is a border.
pub fn notice(canvas: &mut Canvas, mut area: Rect, app: &App, scene: Option<Scene>) {
    let breakpoint = scene.filter(|_| app.dialogs.is_empty()).and_then(|scene| {
        Some(format!(
            "Breakpoint: {}.",
            scene.names.breakpoint(scene.timeline.table(), scene.session.own_breakpoint()?)
        ))
    });
    let correction =
        scene.filter(|_| app.dialogs.is_empty() && app.view == View::Parse).and_then(|scene| {
            let error = scene.timeline.lexical_errors_at(scene.moment).first()?;
            Some(format!(
                "Lexical error: {}. x shows how.",
                scene.narrator.wording.lexical().correction(error)
            ))
        });
    if let Some(notice) = app.notice.as_ref().or(breakpoint.as_ref()).or(correction.as_ref()) {
        cut_left(&mut area, 1);
        cut_right(&mut area, 1);
        let style = canvas.theme.active.patch(canvas.theme.selected);
        canvas.text(area, &format!(" {notice} "), style);
    }
}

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
            Continue => Some("next error"),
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
        View::Parse if session.parser().language.document.tokens.are_of_classes() => {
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

pub fn footer(canvas: &mut Canvas, area: Rect, app: &App) {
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
