//! The Optimiser view, and the pane of the Parse view that follows the stage that runs.

use ratatui::layout::Rect;

use super::Scene;
use super::dialog::prose;
use crate::engine::{Landing, Step};
use crate::optimize::{Branch, Optimisation, Stage, StageOutput};
use crate::report::optimize::{Change, Line, Sheet, about, gain, size, sizes, spelling};
use crate::text::display::{clip, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_bottom, cut_left, cut_top};

/// From this width on, the stages are listed with their sizes.
const WIDE: u16 = 130;
/// What is kept free, right of a matrix, for the notes on its rows.
const NOTES: usize = 18;

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let (theme, study) = (canvas.theme, &scene.session.study);
    let all = match &study.optimisation {
        Some(Ok(all)) => all,
        other => {
            let inner = canvas.frame(area, "Optimiser", None);
            let refusal = other.iter().filter_map(|it| it.as_ref().err()).map(|it| it.brief());
            return prose(canvas, inner, &refusal.collect::<String>(), theme.bad);
        }
    };
    let (stage, (section, text)) = (study.stage, about(study.stage));
    let inner = canvas.frame(cut_bottom(&mut area, 4), &format!("Section {section}"), None);
    prose(canvas, inner, text, theme.plain);
    match area.width >= WIDE {
        true => stages(canvas, cut_left(&mut area, 62), scene, all),
        false => strip(canvas, cut_top(&mut area, 1), stage),
    }
    let was = stage.previous().filter(|&it| it != Stage::UnitRules).map(|it| {
        let [first, second] = sizes(all.after(it));
        format!(" (from {first} and {second})")
    });
    let title = format!("{}: {}{}", stage.name(), size(all.after(stage)), was.unwrap_or_default());
    let inner = canvas.frame(area, &title, Some(Pane::Sheet));
    let sheet =
        Sheet::new(scene.names, all, stage, usize::from(inner.width).saturating_sub(NOTES), true);
    let runs = scene.timeline.stage().is_some_and(|it| it.stage == stage);
    lines(canvas, inner, &sheet, if runs { in_use(scene) } else { Marks::default() });
}

fn strip(canvas: &mut Canvas, mut area: Rect, shown: Stage) {
    let theme = canvas.theme;
    for stage in Stage::ALL {
        cut_left(&mut area, 1);
        let name = if stage == Stage::DefaultReductions { "defaults" } else { stage.name() };
        let used = canvas.text(
            area,
            name,
            if stage == shown { theme.active.patch(theme.selected) } else { theme.plain },
        );
        cut_left(&mut area, used.width);
        canvas.spot(used, Target::Stage(stage));
    }
}

fn stages(canvas: &mut Canvas, area: Rect, scene: Scene, all: &Optimisation) {
    let (theme, shown) = (canvas.theme, scene.session.study.stage);
    let mut inner = canvas.frame(area, "Stages", None);
    for stage in Stage::ALL {
        let (line, style) =
            (cut_top(&mut inner, 1), if stage == shown { theme.active } else { theme.plain });
        let name = format!("{}{}", canvas.pointer(stage == shown), pad(stage.name(), 19));
        canvas.row(line, &Row::plain(name, style).with(size(all.after(stage)), style));
        canvas.spot(line, Target::Stage(stage));
    }
    cut_top(&mut inner, 1);
    prose(
        canvas,
        inner,
        &format!("From floyd-evans to share, the gain is {}.", gain(all)),
        theme.strong,
    );
}

/// The lines that the next step uses: the one that acts, the one that it then reads, and those that it passes.
#[derive(Default)]
struct Marks {
    acting: Option<Line>,
    then: Option<Line>,
    passed: Vec<usize>,
    /// The one to keep in sight if none acts.
    here: Option<Line>,
}

fn in_use(scene: Scene) -> Marks {
    let Scene { timeline, moment, .. } = scene;
    match timeline.stage().map(|stage| stage.form()) {
        Some(StageOutput::Program(_, listing)) => {
            let (run, first) =
                (timeline.execution(moment), |id| listing.address(id).map(Line::Production));
            Marks {
                acting: run.as_ref().map(|run| Line::Production(run.production)),
                then: run.as_ref().and_then(|run| first(run.after?.sequence)),
                passed: run.map_or_else(Vec::new, |run| run.passed),
                here: timeline.sequence(moment).and_then(first),
            }
        }
        _ => {
            let here = timeline.target(moment).map(|target| Line::Label(target.label));
            let under =
                timeline.uncovered(moment).and_then(|node| timeline.target(node.index())?.state);
            Marks {
                acting: here.filter(|_| scene.next.is_some_and(|it| !it.is_trial())),
                then: under.map(Line::State),
                passed: Vec::new(),
                here,
            }
        }
    }
}

fn lines(canvas: &mut Canvas, mut area: Rect, sheet: &Sheet, marks: Marks) {
    let (theme, glyphs, body) = (canvas.theme, canvas.glyphs, &sheet.lines[1..]);
    let digits = if let StageOutput::Program(_, listing) = sheet.form {
        listing.productions.len().to_string().len() + 1
    } else {
        0
    };
    let heading = sheet.text(Line::Heading);
    canvas.text(cut_top(&mut area, 1), &format!(" {:digits$}{heading}", ""), theme.faint);
    let anchor =
        marks.acting.or(marks.here).and_then(|line| sheet.index_of(line)).map_or(0, |it| it - 1);
    canvas.list(area, &List::new(Pane::Sheet, body.len(), anchor), |index| {
        let line = body[index];
        let change = sheet.changes.as_ref().and_then(|changes| changes.of(line));
        let (sign, style) = match (line, &change) {
            _ if marks.acting == Some(line) => (glyphs.pointer, theme.active),
            _ if marks.then == Some(line) => (glyphs.bar, theme.strong),
            (Line::Production(address), _) if marks.passed.contains(&address) => {
                (glyphs.separator, theme.plain)
            }
            (Line::SecondHeading, _) => (" ", theme.faint),
            (_, Some(Change { is_removal: true, .. })) => ("-", theme.bad),
            (_, Some(_)) => ("+", theme.good),
            (_, None) => (" ", theme.plain),
        };
        let number = match line {
            Line::Production(address) => format!("{:>1$} ", address + 1, digits - 1),
            Line::Sequence(_) => " ".repeat(digits),
            _ => String::new(),
        };
        let note = change.map_or(String::new(), |it| format!("  {}", it.note));
        // A long row gives way to its note.
        let room = usize::from(area.width).saturating_sub(1 + number.len() + width(&note));
        let text = clip(&sheet.text(line), room, glyphs.ellipsis);
        let columns = (width(&heading) + 5).min(room);
        Row::plain(sign, style)
            .with(number, theme.faint)
            .with(pad(&text, columns), style)
            .with(note, style)
    });
}

/// In place of the items and the action row.
pub fn pane(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Some(runner) = scene.timeline.stage() else { return };
    let at = scene.narrator.label(scene.moment).unwrap_or_default();
    let mut inner =
        canvas.frame(area, &format!("{}, at {at}", runner.stage.name()), Some(Pane::Sheet));
    if let Some(branch) = branch(scene) {
        canvas.text(
            cut_bottom(&mut inner, 1),
            &format!("{}{branch}", canvas.glyphs.bar),
            canvas.theme.strong,
        );
    }
    let sheet = Sheet::new(
        scene.names,
        &runner.optimisation,
        runner.stage,
        usize::from(inner.width),
        false,
    );
    lines(canvas, inner, &sheet, in_use(scene));
}

/// Where the next step goes, if it is a reduction.
fn branch(scene: Scene) -> Option<String> {
    let Scene { timeline, moment, names, .. } = scene;
    let Some(Step::Reduce(rule)) = scene.next else { return None };
    let (lhs, arrow) = (names.grammar.rules[rule].lhs, names.glyphs.arrow);
    let (top, name) =
        (scene.narrator.stacked(timeline.uncovered(moment)?)?, names.nonterminal(lhs));
    let StageOutput::Program(program, _) = timeline.stage()?.form() else {
        return Some(format!(
            "Reduc({top}, {name}) = {}",
            spelling::target(timeline.target(moment + 1)?)
        ));
    };
    let Landing { branch, sequence, .. } = timeline.execution(moment)?.after?;
    let how = match branch {
        Branch::Direct => "direct".to_owned(),
        Branch::StackTop => "the stack top".to_owned(),
        Branch::Row(state) => format!("({top}, {name}), in row {}", spelling::state(Some(state))),
        Branch::Common => format!("(any, {name})"),
    };
    Some(format!("branch: {how} {arrow} {}", spelling::sequence(program, sequence)))
}
