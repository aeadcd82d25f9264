//! What stands around every view: the header, the sentence and a notice.

use std::path::Path;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Row, cells, cut_left, cut_right, cut_top};
use crate::engine::{MAX_STEPS, ScanEvent, Step};
use crate::report::row_noun;
use crate::text::display::{count, thousands, width, wrap};
use crate::tui::app::App;
use crate::tui::scanning::Scanning;
use crate::tui::selection::{Target, View};
use crate::tui::session::InputOrigin;
use crate::tui::views::Scene;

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

    let score = session.quiz.as_ref().map(|quiz| quiz.score());
    let (is_quiz, outcome) = (score.is_some(), score.or(scene.narrator.outcome()));
    let is_own = !timeline.is_diverted();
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
            let score = score.map(|score| format!(" Your score is {score}."));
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
    let stray = scene.filter(|it| app.dialogs.is_empty() && it.moment == 0).and_then(|scene| {
        Some(format!(
            "The remark \"{}\" lies past the end of this parse.",
            scene.session.stray_remark()?.head()
        ))
    });
    if let Some(notice) = &app.notice.clone().or(breakpoint).or(correction).or(stray) {
        cut_left(&mut area, 1);
        cut_right(&mut area, 1);
        let style = canvas.theme.active.patch(canvas.theme.selected);
        canvas.text(area, &format!(" {notice} "), style);
    }
}
