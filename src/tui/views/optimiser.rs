//! The Optimiser view: what each stage makes of the table. Enter runs the stage on show.

use ratatui::layout::Rect;

use super::{IdleSelection, ViewComponent, ViewInfo, common_hints};
use crate::debugger::Session;
use crate::notation::lesson::RemarkAnchor;
use crate::optimize::{Optimisation, Stage};
use crate::report::optimize::{
    StageLayout, gain_in_words, section_and_summary, size_in_words, sizes,
};
use crate::text::display::pad;
use crate::tui::bindings::Action;
use crate::tui::commands::replaying;
use crate::tui::commands::stages;
use crate::tui::context::{Context, Handled, Request};
use crate::tui::selection::{Pane, Selection, Target, View};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_left, cut_top};
use crate::tui::widgets::list::Row;
use crate::tui::widgets::stage_sheet::{self, LinesInUse};

/// From this width on, the stages are listed with their sizes.
const MIN_WIDTH_FOR_SIZES: u16 = 130;
/// The columns kept free, right of a matrix, for the notes on its rows.
const NOTES_WIDTH: usize = 18;

/// The Optimiser view. Its subject is a stage.
pub struct OptimiserView {
    /// The stage on show, which need not be the one that runs.
    stage: Stage,
}

impl Default for OptimiserView {
    fn default() -> Self {
        Self { stage: Stage::Split }
    }
}

impl OptimiserView {
    /// Runs the stage on show or, if it runs already, the table again.
    fn toggle_running(&self, cx: &mut Context) {
        if cx.session.quiz.is_some() {
            return cx.notify("A quiz asks about the table. Press z to end it first.");
        }
        if !matches!(cx.session.optimisation, Some(Ok(_))) || !replaying::may_leave_trace(cx) {
            return;
        }
        if cx.session.stage == Some(self.stage) {
            cx.session.set_stage(None);
            cx.notify("Now running the table.");
        } else {
            cx.session.set_stage(Some(self.stage));
            let name = self.stage.name();
            cx.notify(format!("Now running {name}. Enter on it again returns to the table."));
        }
        cx.request(Request::ClearHistory);
        cx.show_view(View::Parse);
    }

    /// Draws the names of the stages on one line.
    fn draw_stage_tabs(&self, canvas: &mut Canvas, mut area: Rect) {
        let theme = canvas.theme;
        for stage in Stage::ALL {
            let name = if stage == Stage::DefaultReductions { "defaults" } else { stage.name() };
            let style =
                if stage == self.stage { theme.active.patch(theme.selected) } else { theme.plain };
            cut_left(&mut area, 1);
            let tab = canvas.text(area, name, style);
            cut_left(&mut area, tab.width);
            canvas.link(tab, Target::Stage(stage));
        }
    }

    fn draw_stage_sizes(&self, canvas: &mut Canvas, area: Rect, optimisation: &Optimisation) {
        let Canvas { theme, glyphs, .. } = *canvas;
        let mut inner = canvas.frame(area, "Stages", None);
        for stage in Stage::ALL {
            let line = cut_top(&mut inner, 1);
            let style = theme.active_if(stage == self.stage);
            let name =
                format!("{}{}", pointer_if(stage == self.stage, glyphs), pad(stage.name(), 19));
            canvas.row(
                line,
                &Row::plain(name, style).with(size_in_words(optimisation.after(stage)), style),
            );
            canvas.link(line, Target::Stage(stage));
        }
        cut_top(&mut inner, 1);
        let summary =
            format!("From floyd-evans to share, the gain is {}.", gain_in_words(optimisation));
        canvas.prose(inner, &summary, theme.strong);
    }

    /// The stage's name and size, and the size before it.
    fn title(&self, optimisation: &Optimisation) -> String {
        let mut title =
            format!("{}: {}", self.stage.name(), size_in_words(optimisation.after(self.stage)));
        // The sizes of the first program cannot be compared with those of the last matrices.
        if let Some(previous) = self.stage.previous()
            && previous != Stage::UnitRules
        {
            let [first, second] = sizes(optimisation.after(previous));
            title += &format!(" (from {first} and {second})");
        }
        title
    }
}

impl ViewComponent for OptimiserView {
    fn info(&self) -> ViewInfo {
        ViewInfo {
            idle_selection: IdleSelection::Hidden,
            is_made_by_job: true,
            ..ViewInfo::new(View::Optimiser, Pane::Sheet)
        }
    }

    fn is_available(&self, session: &Session) -> bool {
        let table = session.timeline.table();
        !table.is_top_down() && table.k == 1
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let theme = canvas.theme;
        let optimisation = match &scene.session.optimisation {
            Some(Ok(optimisation)) => optimisation,
            Some(Err(refusal)) => {
                return canvas.prose_pane(area, "Optimiser", &refusal.brief(), theme.bad);
            }
            None => return canvas.prose_pane(area, "Optimiser", "", theme.plain),
        };
        let (section, text) = section_and_summary(self.stage);
        canvas.prose_pane(
            cut_bottom(&mut area, 4),
            &format!("Section {section}"),
            text,
            theme.plain,
        );
        if area.width >= MIN_WIDTH_FOR_SIZES {
            self.draw_stage_sizes(canvas, cut_left(&mut area, 62), optimisation);
        } else {
            self.draw_stage_tabs(canvas, cut_top(&mut area, 1));
        }
        let inner = canvas.frame(area, &self.title(optimisation), Some(Pane::Sheet));
        let columns = usize::from(inner.width).saturating_sub(NOTES_WIDTH);
        let sheet = StageLayout::new(scene.names, optimisation, self.stage, columns, true);
        let is_running = scene.timeline.stage().is_some_and(|it| it.stage == self.stage);
        let in_use = if is_running { LinesInUse::of(scene) } else { LinesInUse::default() };
        stage_sheet::draw(canvas, inner, &sheet, &in_use);
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let run = if scene.session.stage == Some(self.stage) { "run the table" } else { "run it" };
        let own = hints![
            Columns(1) => "stage", Open => run, Rows(1) => "scroll", NextView, Method, Step, Back,
        ];
        common_hints::without_stepping(scene, own)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Open => self.toggle_running(cx),
            Action::Columns(by) => {
                let index = (self.stage as usize).saturating_add_signed(by);
                self.stage = Stage::ALL[index.min(Stage::ALL.len() - 1)];
                cx.follow_parse();
            }
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn open(&mut self, target: Target, cx: &mut Context) -> Handled {
        let Target::Stage(stage) = target else { return Handled::No };
        self.stage = stage;
        cx.follow_parse();
        Handled::Yes
    }

    fn needs_data(&self, session: &Session) -> bool {
        session.optimisation.is_none()
    }

    fn request_data(&mut self, cx: &mut Context) {
        stages::start_optimising(cx);
    }

    fn reset(&mut self, _session: &Session) {
        *self = Self::default();
    }

    fn set_subject(&mut self, subject: Target, _session: &Session) {
        if let Target::Stage(stage) = subject {
            self.stage = stage;
        }
    }

    fn remark_anchor(&self, _session: &Session) -> RemarkAnchor {
        RemarkAnchor::Stage(self.stage)
    }
}
