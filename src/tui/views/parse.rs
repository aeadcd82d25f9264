//! The Parse view: the source; stack, input, items and actions side by side; the steps; the tree.

use ratatui::layout::Rect;

use super::{Scene, optimiser, prediction, source, steps};
use crate::engine::{NodeId, Origin, Position, Step};
use crate::grammar::TerminalId;
use crate::text::display::{clip, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cells, cut_left, cut_right, cut_top, share};
use crate::tui::widgets::{actions, outline, remark};

/// The four panes need this much; what is left over may go to the tree.
const NARROW: u16 = 80;
const NARROWEST_TREE: u16 = 34;

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let tree_width =
        area.width.saturating_sub(NARROW).min(share(area.width, 34).max(NARROWEST_TREE));
    let tree = (tree_width >= NARROWEST_TREE).then(|| cut_right(&mut area, tree_width));
    let lines = cells(scene.session.input().source.line_count());
    let source_height = lines.min(share(area.height, 28).saturating_sub(2).max(1)) + 2;
    source::draw(canvas, cut_top(&mut area, source_height), scene);

    let middle_height = area.height.div_ceil(2);
    let mut middle = cut_top(&mut area, middle_height);
    let whole = middle.width;
    let is_top_down = scene.timeline.table().is_top_down();
    let stack = if is_top_down { prediction::stack } else { stack };
    stack(canvas, cut_left(&mut middle, share(whole, if is_top_down { 18 } else { 22 })), scene);
    input(canvas, cut_left(&mut middle, share(whole, 19)), scene);
    let (both, top) = (middle, scene.timeline.state(scene.moment));
    let actions = cut_right(&mut middle, share(whole, 24));
    if scene.timeline.stage().is_some() {
        optimiser::pane(canvas, both, scene);
    } else if scene.question.is_some() {
        // The row would give the answer away. The Table view still has it.
        if is_top_down {
            prediction::rules(canvas, both, scene)
        } else {
            actions::items(canvas, both, scene, top)
        }
    } else if is_top_down {
        prediction::rules(canvas, middle, scene);
        prediction::row(canvas, actions, scene);
    } else {
        actions::items(canvas, middle, scene, top);
        actions::action_row(canvas, actions, scene, top);
    }
    match scene.question {
        Some(question) => remark::question(canvas, area, scene, question),
        None => steps::draw(canvas, area, scene),
    }
    if let Some(tree) = tree {
        outline::pane(canvas, tree, scene);
    }
}

/// How many rows of a list without a known end to make: those in sight and a page more.
pub fn reach(canvas: &Canvas, pane: Pane, area: Rect) -> usize {
    canvas.selected_row(pane).unwrap_or(0) + 2 * usize::from(area.height) + 1
}

/// A name, and at the right as much of its text as fits.
fn name_and_text(scene: Scene, name: &str, text: &str, columns: usize) -> (String, String) {
    let name = clip(name, columns, scene.names.glyphs.ellipsis);
    let room = columns.saturating_sub(width(&name) + 1);
    let shown = scene.names.excerpt(text, room);
    let is_useful = text != name && (room >= 4 || shown == text);
    let text = if is_useful { shown } else { String::new() };
    (pad(&name, columns - width(&text)), text)
}

fn stack(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, bar, Scene { timeline, moment, names, .. }) =
        (canvas.theme, canvas.glyphs.bar, scene);
    let inner = canvas.frame(area, "Stack", Some(Pane::Stack));
    let (popped, style) = match scene.next {
        Some(Step::Reduce(rule)) => (names.grammar.rules[rule].rhs.len(), theme.active),
        Some(Step::Probe(probe, _)) => (probe.popped as usize, theme.bad),
        Some(Step::Recover { popped, .. }) => (popped as usize, theme.bad),
        Some(Step::Undo(_) | Step::Unshift | Step::Pop) => (1, theme.bad),
        _ => (0, theme.plain),
    };
    let entries: Vec<NodeId> =
        timeline.stack(moment).take(reach(canvas, Pane::Stack, inner)).collect();
    let digits = (timeline.table().state_count() - 1).to_string().len();
    canvas.list(inner, &List::new(Pane::Stack, entries.len(), 0), |index| {
        let node = entries[index];
        let (sign, style) = if index < popped { (bar, style) } else { (" ", theme.plain) };
        let number = match timeline.stage() {
            Some(_) => format!(
                "{sign}{} ",
                pad(&scene.narrator.stacked(node).unwrap_or_default(), digits + 1)
            ),
            None => format!("{sign}{:>digits$} ", timeline.state(node.index()).0),
        };
        let Some(symbol) = timeline.symbol(node) else {
            return Row::of(Target::Node(node)).with(number, style);
        };
        let name = format!(
            "{}{}",
            names.symbol(symbol),
            if timeline.is_error_node(node) { "!" } else { "" }
        );
        let columns = usize::from(inner.width).saturating_sub(width(&number));
        let text = scene.session.input().source.slice(timeline.span_of(node, moment));
        let (name, text) = name_and_text(scene, &name, text, columns);
        let name_style = if timeline.is_error_node(node) { theme.bad } else { style };
        Row::of(Target::Node(node))
            .with(number, style)
            .with(name, name_style)
            .with(text, theme.faint)
    });
}

fn input(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, pointer, Scene { timeline, moment, .. }) =
        (canvas.theme, canvas.glyphs.pointer, scene);
    let (table, bar, column) = (timeline.table(), canvas.glyphs.bar, scene.column());
    let title = if table.k > 1 { format!("Input, k={}", table.k) } else { "Input".to_owned() };
    let inner = canvas.frame(area, &title, Some(Pane::Input));
    let (_, needed) =
        table.options(timeline.state(moment), timeline.lookahead(moment), column.further);
    let (tape, current) = (timeline.tape(), timeline.position(moment));
    // While a model is tried, the tokens bear its numbers.
    let window = match scene.next {
        Some(Step::Try { model, .. }) => {
            scene.narrator.window(moment, &timeline.settings().models[usize::from(model)])
        }
        Some(Step::Correct) => {
            let model = scene.narrator.correction(moment).and_then(|correction| correction.model());
            model.map_or_else(Vec::new, |model| tape.from(current).take(model.reach()).collect())
        }
        _ => Vec::new(),
    };
    let first = window.first().copied().unwrap_or(current);
    let tokens: Vec<Position> =
        tape.remaining(first).take(reach(canvas, Pane::Input, inner)).collect();
    canvas.list(inner, &List::new(Pane::Input, tokens.len(), 0), |index| {
        let position = tokens[index];
        let is_within = |tokens: usize| window.is_empty() && index < tokens;
        let style = match (tape.terminal(position), tape.origin(position)) {
            (TerminalId::UNKNOWN, _) => theme.bad,
            (_, Origin::Inserted) => theme.good,
            _ if position == current || is_within(needed) => theme.active,
            _ => theme.plain,
        };
        let number = match (window.is_empty(), index < window.len()) {
            (true, _) => String::new(),
            (false, true) => format!("a{index} "),
            (false, false) => "   ".to_owned(),
        };
        let sign = match is_within(table.k) {
            _ if position == current => pointer,
            true => bar,
            false => " ",
        };
        let columns = usize::from(inner.width).saturating_sub(1 + number.len());
        let (name, text) = name_and_text(
            scene,
            &scene.narrator.input_symbol(position),
            tape.text(position),
            columns,
        );
        let row = Row::of(Target::Token(position)).with(sign, style).with(number, theme.faint);
        row.with(name, style).with(text, theme.faint)
    });
}
