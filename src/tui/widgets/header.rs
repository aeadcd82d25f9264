//! The two lines above every view: the files, the method and the step; the tabs and the outcome.

use std::path::Path;

use ratatui::layout::Rect;

use super::Scene;
use super::canvas::Canvas;
use super::layout::{cut_left, cut_right, cut_top, screen_length};
use super::list::Row;
use super::theme::Theme;
use crate::debugger::InputOrigin;
use crate::engine::Timeline;
use crate::files::examples;
use crate::report::row_noun;
use crate::text::display::{count, thousands, width};
use crate::tui::selection::{Target, View};

/// The tabs that give way to an ellipsis when the line is short, in the order in which they do.
const MINOR_TABS: [View; 5] = [View::Build, View::Optimiser, View::Sets, View::Lexer, View::States];

/// The views that have a tab, and the one that is open.
pub struct Tabs {
    pub views: Vec<View>,
    pub open: View,
}

/// The header while no session is open.
pub fn draw_banner(canvas: &mut Canvas, area: Rect) {
    let row = Row::plain(" lrstep", canvas.theme.strong);
    canvas.row(area, &row.with("  a stepping debugger for parsers", canvas.theme.faint));
}

/// `has_load_error` says that the files, as they are on disk, do not load.
pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene, tabs: Tabs, has_load_error: bool) {
    let theme = canvas.theme;
    let mut first_line = cut_top(&mut area, 1);
    let facts = Row::plain(format!("  {}", method(scene.timeline)), theme.plain)
        .with(format!("   {}", step_number(scene)), theme.strong);
    draw_right_aligned(canvas, &mut first_line, &facts);
    let files = Row::plain(format!(" {}", file_name(&scene.session.file.path)), theme.strong)
        .with(format!(" {} {}", canvas.glyphs.separator, input_name(scene)), theme.plain);
    canvas.row(first_line, &files);

    let outcome = Outcome::of(scene);
    draw_tabs(canvas, &mut area, tabs, outcome.as_ref());
    if has_load_error {
        let warning = Row::plain(format!("{} broken edit: press W", canvas.glyphs.no), theme.bad);
        draw_right_aligned(canvas, &mut area, &warning);
    } else if let Some(outcome) = outcome {
        let row = outcome.row(usize::from(area.width), &theme);
        draw_right_aligned(canvas, &mut area, &row);
    }
}

/// Draws a row at the right of `area`, and takes its room off `area`.
fn draw_right_aligned(canvas: &mut Canvas, area: &mut Rect, row: &Row) {
    canvas.row(cut_right(area, screen_length(row.width() + 1)), row);
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    name.trim_start_matches(examples::PREFIX).to_owned()
}

fn input_name(scene: Scene) -> String {
    let session = scene.session;
    match &session.origin {
        InputOrigin::Missing => "no input".to_owned(),
        InputOrigin::File(path) if path == Path::new("-") => "piped input".to_owned(),
        InputOrigin::File(path) => file_name(path),
        InputOrigin::Replay => replay_name(scene),
        InputOrigin::Lesson if !session.lesson.title.is_empty() => session.lesson.title.clone(),
        InputOrigin::Lesson | InputOrigin::Text => {
            scene.names.quoted(session.input().source.text())
        }
    }
}

/// `replay of log #2` for its second parse, or `tokens of log` once the user has left the trace.
fn replay_name(scene: Scene) -> String {
    let Some(replay) = &scene.session.input().replay else { return String::new() };
    let kind = if scene.timeline.replay().is_some() { "replay" } else { "tokens" };
    let name = format!("{kind} of {}", file_name(Path::new(replay.log.name())));
    if replay.verdicts.len() == 1 { name } else { format!("{name} #{}", replay.number) }
}

/// The method, with its stage or its size, and its conflicts: `SLR(1), 12 states, 1 conflict`.
fn method(timeline: &Timeline) -> String {
    let table = timeline.table();
    let mut text = match timeline.stage() {
        Some(runner) => format!("{}, {}", table.title(), runner.stage.name()),
        None => format!("{}, {}", table.title(), count(table.state_count(), row_noun(table))),
    };
    if timeline.is_glr() {
        text.insert_str(0, "GLR on ");
    }
    let conflicts = table.conflict_counts().total();
    if conflicts > 0 {
        text += &format!(", {}", count(conflicts, "conflict"));
    }
    text
}

/// `step 3 of 14`. A `+` after the total says that more steps are still to be made.
fn step_number(scene: Scene) -> String {
    let more = if scene.timeline.is_complete() { "" } else { "+" };
    let total = format!("{}{more}", thousands(scene.timeline.step_count()));
    if scene.session.is_at_end() {
        format!("after step {total}")
    } else {
        format!("step {} of {total}", thousands(scene.moment + 1))
    }
}

/// How the parse ends or, in a quiz, the score.
struct Outcome {
    label: &'static str,
    text: String,
    is_good: bool,
    /// Whether tabs give way to the label too, which they do when the user has left the table.
    needs_label: bool,
}

impl Outcome {
    /// `None` while the end of a long parse is not known.
    fn of(scene: Scene) -> Option<Self> {
        let needs_label = scene.timeline.has_user_choices();
        if let Some(quiz) = &scene.session.quiz {
            return Some(Self { label: "score: ", text: quiz.score(), is_good: true, needs_label });
        }
        Some(Self {
            label: if needs_label { "your way: " } else { "outcome: " },
            text: scene.narrator.outcome()?,
            is_good: scene.timeline.is_fine(),
            needs_label,
        })
    }

    fn full_width(&self) -> usize {
        width(self.label) + width(&self.text) + 2
    }

    fn min_width(&self) -> usize {
        if self.needs_label { self.full_width() } else { width(&self.text) + 2 }
    }

    /// To fit in `columns`, the label goes first, and then all after the first comma.
    fn row(&self, columns: usize, theme: &Theme) -> Row {
        let style = if self.is_good { theme.good } else { theme.bad };
        if width(self.label) + width(&self.text) < columns {
            return Row::plain(self.label, theme.faint).with(&self.text, style);
        }
        match self.text.split_once(',') {
            Some((first, _)) if width(&self.text) >= columns => Row::plain(first, style),
            _ => Row::plain(&self.text, style),
        }
    }
}

/// Draws the tabs at the left of `area`, and takes their room off it. To leave room for the whole
/// outcome, tabs give up their margins. To leave room for its short form, the minor ones give way.
fn draw_tabs(canvas: &mut Canvas, area: &mut Rect, tabs: Tabs, outcome: Option<&Outcome>) {
    let theme = canvas.theme;
    let columns = usize::from(area.width);
    let mut titles: Vec<(View, String)> = tabs.views.iter().map(|&it| (it, it.title())).collect();
    let total_width = |titles: &[(View, String)], margin: usize| -> usize {
        titles.iter().map(|(_, title)| width(title) + margin).sum()
    };
    let is_tight = total_width(&titles, 2) + outcome.map_or(0, Outcome::full_width) > columns;

    let room = columns.saturating_sub(outcome.map_or(0, Outcome::min_width));
    for minor in MINOR_TABS {
        if minor != tabs.open
            && total_width(&titles, 1) > room
            && let Some(index) = titles.iter().position(|&(view, _)| view == minor)
        {
            titles[index].1 = canvas.glyphs.ellipsis.to_owned();
            titles.dedup_by(|(_, next), (_, previous)| next == previous);
        }
    }

    let gap = if is_tight { 1 } else { 0 };
    for (view, title) in titles {
        let style =
            if view == tabs.open { theme.strong.patch(theme.selected) } else { theme.plain };
        let text = if is_tight { title } else { format!(" {title} ") };
        cut_left(area, gap);
        let tab = canvas.text(*area, &text, style);
        cut_left(area, tab.width);
        canvas.link(tab, Target::View(view));
    }
    cut_left(area, gap);
}
