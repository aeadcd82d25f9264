//! The dialogs that are for reading and choosing.

use ratatui::layout::Rect;

use super::menus::{self, menu};
use super::{Scene, typing};
use crate::engine::{Correction, NodeId, Timeline, TreeNode};
use crate::tui::widgets::canvas::{Canvas, List, Row, cells, cut_bottom, cut_left, cut_top};
use crate::tui::widgets::forest::Forest;
use crate::tui::widgets::outline;

use crate::repair::{Model, Strategy};
use crate::report::{Answer, Narrator, purpose};
use crate::text::display::{count, pad, width, wrap};
use crate::tui::dialog::Kind;
use crate::tui::selection::Pane;

/// Prose is hard to read in longer lines.
pub const WIDEST: u16 = 100;

/// Draws a frame over the middle of `body`, with room for at most that much inside, and returns it.
pub fn window(canvas: &mut Canvas, body: Rect, title: &str, columns: u16, rows: usize) -> Rect {
    let (width, height) = (body.width.min(columns + 2), body.height.min(cells(rows) + 2));
    let area = Rect::new(
        body.x + (body.width - width) / 2,
        body.y + (body.height - height) / 3,
        width,
        height,
    );
    // The view behind recedes, so that it is not read as part of the dialog.
    canvas.buffer.set_style(body, canvas.theme.receded);
    canvas.frame(area, title, Some(Pane::Dialog))
}

/// Writes wrapped prose with a margin.
pub fn prose(canvas: &mut Canvas, mut area: Rect, text: &str, style: ratatui::style::Style) {
    cut_left(&mut area, 1);
    for line in wrap(text, usize::from(area.width.saturating_sub(1))) {
        canvas.text(cut_top(&mut area, 1), &line, style);
    }
}

pub fn draw(canvas: &mut Canvas, body: Rect, kind: &Kind, scene: Option<Scene>) {
    match (kind, scene) {
        (Kind::Page(page), _) => answer(canvas, body, &page.answer),
        (Kind::Examples, _) => menus::examples(canvas, body),
        (Kind::Exports, _) => menus::exports(canvas, body),
        (_, None) => {}
        (&Kind::Methods { k }, Some(scene)) => menus::methods(canvas, body, scene, k),
        (Kind::Transformations, Some(scene)) => menus::transformations(canvas, body, scene),
        (Kind::Repair, Some(scene)) => repair(canvas, body, scene),
        (Kind::Breakpoints, Some(scene)) => breakpoints(canvas, body, scene),
        (&Kind::Comparison { parting, nodes }, Some(scene)) => {
            comparison(canvas, body, scene, parting, nodes)
        }
        (Kind::Input(editor), _) => typing::input(canvas, body, editor),
        (Kind::Prompt(prompt), _) => typing::prompt(canvas, body, prompt),
        (Kind::Search(search), _) => typing::search(canvas, body, search),
    }
}

fn answer(canvas: &mut Canvas, body: Rect, answer: &Answer) {
    let theme = canvas.theme;
    let lines = answer.lines(usize::from(body.width.min(WIDEST).saturating_sub(4)));
    let widest =
        lines.iter().map(|(_, line)| width(line)).max().unwrap_or(0).max(width(&answer.title) + 2);
    let inner = window(canvas, body, &answer.title, cells(widest + 2).max(78), lines.len());
    let list = List { is_text: true, ..List::new(Pane::Dialog, lines.len(), 0) };
    canvas.list(inner, &list, |index| {
        let (is_heading, line) = &lines[index];
        Row::plain(format!(" {line}"), if *is_heading { theme.active } else { theme.plain })
    });
}

fn repair(canvas: &mut Canvas, body: Rect, scene: Scene) {
    const MOST_ERRORS: usize = 3;
    let (theme, Scene { timeline, narrator, names, .. }) = (canvas.theme, scene);
    let (settings, errors) = (timeline.settings(), timeline.errors());
    let results = 1 + errors.len().min(MOST_ERRORS);
    let mut inner = window(canvas, body, "Repair", 78, 5 + settings.models.len() + results);
    let mut below = cut_bottom(&mut inner, cells(results));
    cut_bottom(&mut inner, 1);

    let setting = |name: &str, value: String, about: &str| {
        Row::plain(format!(" {}", pad(name, 10)), theme.plain)
            .with(pad(&value, 14), theme.strong)
            .with(format!(" {about}"), theme.faint)
    };
    let about = match settings.strategy {
        Strategy::Models => "local correction, then global recovery",
        Strategy::Ranked => "the likeliest edit, then global recovery",
        Strategy::Global => "global recovery alone",
        Strategy::Panic => "skip to a key terminal, and pop until it fits",
        Strategy::Yacc => "the grammar's own error rules",
        Strategy::None => "stop at the first error",
    };
    let keys = if settings.keys.is_empty() {
        "any".to_owned()
    } else {
        names.terminals(settings.keys.iter().copied())
    };
    let mut rows = vec![
        setting("Strategy", settings.strategy.name().to_owned(), about),
        setting("Keys", keys, "where a recovery may restart"),
        setting("Validate", settings.validate.to_string(), "tokens that must continue after it"),
        match &scene.session.parser().language.settings.scan_models[..] {
            [] => setting("Lexer", "none".to_owned(), "models that correct characters"),
            models => setting("Lexer", Model::list(models), "correct characters"),
        },
    ];
    for (index, model) in settings.models.iter().enumerate() {
        let used =
            errors.iter().filter(|it| it.correction().and_then(Correction::model) == Some(model));
        let row = setting(
            &format!("Model {}", index + 1),
            model.to_string(),
            &pad(&purpose(model, "token"), 30),
        );
        rows.push(match used.count() {
            0 => row,
            uses => row.with(format!("mends {}", count(uses, "error")), theme.good),
        });
    }
    menu(canvas, inner, rows);

    let so_far = || {
        format!("{} in the first {}", count(errors.len(), "error"), count(timeline.made(), "step"))
    };
    let outcome = format!(" Outcome: {}", narrator.outcome().unwrap_or_else(so_far));
    canvas.text(cut_top(&mut below, 1), &outcome, theme.active);
    for error in errors.iter().take(MOST_ERRORS) {
        let line = narrator.wording.line(error.position);
        let repair = narrator
            .wording
            .repair(error)
            .map_or_else(|| "not repaired".to_owned(), |(words, _)| words);
        canvas.text(cut_top(&mut below, 1), &format!(" line {line}: {repair}"), theme.plain);
    }
}

fn breakpoints(canvas: &mut Canvas, body: Rect, scene: Scene) {
    let (theme, list) = (canvas.theme, &scene.session.breakpoints);
    let inner = window(canvas, body, "Breakpoints", 70, list.len().max(1));
    if list.is_empty() {
        canvas.text(inner, " None, so c runs to the end. Press a to add one.", theme.plain);
    }
    let rows = list.iter().map(|&it| {
        Row::plain(format!(" {}", scene.names.breakpoint(scene.timeline.table(), it)), theme.plain)
    });
    menu(canvas, inner, rows.collect());
}

/// The two parses side by side: from where they part to where they meet again, or else whole.
fn comparison(
    canvas: &mut Canvas,
    mut body: Rect,
    scene: Scene,
    parting: usize,
    nodes: Option<(NodeId, NodeId)>,
) {
    let Some(rival) = &scene.session.rival else { return };
    let half = body.width / 2;
    let left = cut_left(&mut body, half);
    let sides: [(Rect, &Timeline, Option<NodeId>); 2] =
        [(left, scene.timeline, nodes.map(|it| it.0)), (body, rival, nodes.map(|it| it.1))];
    for (area, timeline, node) in sides {
        let narrator = Narrator::new(timeline, canvas.glyphs);
        let error = timeline.error_at(parting).filter(|_| timeline.detection(parting).is_some());
        let whose = if timeline.picks().is_empty() { "its own" } else { "yours" };
        let action = error
            .and_then(|error| narrator.wording.repair(error))
            .map(|(words, _)| format!("{whose}: {words}"));
        let action = action
            .or_else(|| Some(narrator.action(parting, timeline.step(parting)?)))
            .unwrap_or_default();
        let mut inner =
            canvas.frame(area, action.trim_end_matches(" (conflict)"), Some(Pane::Dialog));
        let style = if timeline.errors().is_empty() { canvas.theme.good } else { canvas.theme.bad };
        canvas.text(
            cut_top(&mut inner, 1),
            &format!(" {}", narrator.outcome().unwrap_or_default()),
            style,
        );
        let mut forest = Forest::new(narrator, timeline.made());
        if let Some(node) = node {
            forest.roots = vec![TreeNode::Entry(node)];
        }
        outline::fitting(canvas, inner, &forest);
    }
    // Nodes of the rival are not steps of the parse on show.
    canvas.drawn = Default::default();
}
