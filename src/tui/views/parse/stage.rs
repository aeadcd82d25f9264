//! The pane that follows a running stage of the optimiser, in place of the items and the actions.

use ratatui::layout::Rect;

use crate::engine::{GotoTarget, Step};
use crate::optimize::{BranchSource, StageOutput, StageRunner};
use crate::report::optimize::{StageLayout, spelling};
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::layout::cut_bottom;
use crate::tui::widgets::stage_sheet::{self, LinesInUse};

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene, runner: &StageRunner) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let label = scene.narrator.stage_label(scene.moment).unwrap_or_default();
    let title = format!("{}, at {label}", runner.stage.name());
    let mut inner = canvas.frame(area, &title, Some(Pane::Sheet));
    if let Some(goto) = describe_goto(scene, runner) {
        canvas.text(cut_bottom(&mut inner, 1), &format!("{}{goto}", glyphs.bar), theme.strong);
    }
    let columns = usize::from(inner.width);
    let sheet = StageLayout::new(scene.names, &runner.optimisation, runner.stage, columns, false);
    stage_sheet::draw(canvas, inner, &sheet, &LinesInUse::of(scene));
}

/// If the next step is a reduction, where the stage goes on after it, and how it finds that out.
fn describe_goto(scene: Scene, runner: &StageRunner) -> Option<String> {
    let Scene { timeline, moment, names, .. } = scene;
    let Some(Step::Reduce(rule)) = scene.next else { return None };
    let uncovered = scene.narrator.stage_entry(timeline.uncovered(moment)?)?;
    let lhs = names.nonterminal(names.grammar.rules[rule].lhs);
    let StageOutput::Program(program, _) = runner.output() else {
        let target = spelling::target(timeline.target(moment + 1)?);
        return Some(format!("Reduc({uncovered}, {lhs}) = {target}"));
    };
    let GotoTarget { branch, sequence, .. } = timeline.execution(moment)?.goto?;
    let how = match branch {
        BranchSource::Direct => "direct".to_owned(),
        BranchSource::StackTop => "the stack top".to_owned(),
        BranchSource::Row(row) => {
            format!("({uncovered}, {lhs}), in row {}", spelling::state(Some(row)))
        }
        BranchSource::Common => format!("(any, {lhs})"),
    };
    Some(format!("branch: {how} {} {}", names.glyphs.arrow, spelling::sequence(program, sequence)))
}
