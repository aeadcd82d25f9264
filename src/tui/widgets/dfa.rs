//! The panes on the lexer that the Lexer and Scan views share: one DFA state's items and
//! transitions, and the table of keywords.

use ratatui::layout::Rect;

use super::canvas::{Canvas, pointer_if};
use super::layout::digits;
use super::list::{List, Row};
use crate::lexer::{ClassId, DfaState};
use crate::report::lexer::{LexerInfo, automaton};
use crate::text::display::{clip, clip_left, pad, width, wrap};
use crate::tui::selection::{Pane, Target};

const MAX_LABEL_WIDTH: usize = 12;

/// How many columns the number of a DFA state takes.
pub fn state_digits(lexer: &LexerInfo) -> usize {
    digits(lexer.dfa().state_count().saturating_sub(1))
}

/// One line of an item, whose pattern may take several.
struct ItemLine {
    rule: usize,
    /// The rule's name, on the item's first line only.
    label: Option<String>,
    pattern: String,
}

/// Draws the items of `state`, with a pointer at the rule `winner`, if there is one.
pub fn draw_items(
    canvas: &mut Canvas,
    area: Rect,
    lexer: &LexerInfo,
    state: DfaState,
    winner: Option<usize>,
) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let title = if state == DfaState::DEAD {
        "Items".to_owned()
    } else {
        format!("Items of state {}", lexer.dfa().number(state))
    };
    let inner = canvas.frame(area, &title, Some(Pane::Items));

    // The items share the pane's rows evenly.
    let items = lexer.items(state);
    let label_of = |rule: usize| clip(&lexer.rule_label(rule), MAX_LABEL_WIDTH, glyphs.ellipsis);
    let margin = 3 + items.iter().map(|(rule, _)| width(&label_of(*rule))).max().unwrap_or(0);
    let columns = usize::from(inner.width).saturating_sub(margin);
    let mut lines = Vec::new();
    for (rule, pattern) in &items {
        let max_lines = (usize::from(inner.height) / items.len()).max(1);
        let mut label = Some(label_of(*rule));
        for pattern in fit_pattern(lexer, pattern, columns, max_lines) {
            lines.push(ItemLine { rule: *rule, label: label.take(), pattern });
        }
    }

    let marker = lexer.patterns.marker();
    let anchor = lines.iter().position(|line| Some(line.rule) == winner).unwrap_or(0);
    canvas.list(inner, &List::new(Pane::Items, lines.len(), anchor), |index| {
        let ItemLine { rule, label, pattern } = &lines[index];
        let (sign, style) = if winner == Some(*rule) {
            (glyphs.pointer, theme.active)
        } else if lexer.dfa().accepted_rule(state) == Some(*rule) {
            (glyphs.yes, theme.good)
        } else {
            (" ", theme.faint)
        };
        let label = label.as_ref().map_or(String::new(), |label| format!("{sign}{label}"));
        let mut row = Row::of(Target::TokenRule(*rule)).with(pad(&label, margin), style);
        for (place, piece) in pattern.split(marker).enumerate() {
            if place > 0 {
                row.push(marker, theme.active);
            }
            row.push(piece, theme.plain);
        }
        row
    });
}

/// A marked pattern in at most `max_lines` lines. The last line holds all that is left over.
fn fit_pattern(lexer: &LexerInfo, pattern: &str, columns: usize, max_lines: usize) -> Vec<String> {
    // A long pattern gives up its start, so that its first marker stays visible. Each line break
    // is reckoned to waste eight columns.
    let (before, after) = pattern.split_at(pattern.find(lexer.patterns.marker()).unwrap_or(0));
    let spare = (max_lines * columns).saturating_sub(width(after) + 8 * (max_lines - 1));
    let text = clip_left(before, spare.max(columns / 3), lexer.glyphs.ellipsis) + after;
    if max_lines == 1 {
        return vec![text];
    }
    let mut lines = wrap(&text, columns.max(1));
    let rest = lines.split_off((max_lines - 1).min(lines.len().saturating_sub(1)));
    lines.push(rest.join(" "));
    lines
}

/// Draws the transitions of `state`. Given the `class` of the next character, it points at the
/// transition on that class, or at a last row that says that there is none.
pub fn draw_transitions(
    canvas: &mut Canvas,
    area: Rect,
    lexer: &LexerInfo,
    state: DfaState,
    class: Option<ClassId>,
) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let inner = canvas.frame(area, "Transitions", Some(Pane::Actions));
    let edges = lexer.edges(state);
    let active = class.map(|class| {
        edges.iter().position(|(classes, _)| classes.contains(&class)).unwrap_or(edges.len())
    });
    let length = if active == Some(edges.len()) { edges.len() + 1 } else { edges.len() };
    if length == 0 {
        canvas.text(inner, " none", theme.faint);
    }
    let digits = state_digits(lexer);
    canvas.list(inner, &List::new(Pane::Actions, length, active.unwrap_or(0)), |index| {
        let Some((classes, next)) = edges.get(index) else {
            let class = class.expect("only a class without a transition adds a row");
            let text = format!("{}none on {}", glyphs.pointer, lexer.classes.labels[class]);
            return Row::plain(text, theme.bad);
        };
        let sign = pointer_if(active == Some(index), glyphs);
        let style = theme.active_if(active == Some(index));
        let number = lexer.dfa().number(*next);
        Row::of(Target::LexerState(number))
            .with(format!("{sign}{} {number:>digits$}", glyphs.arrow), style.patch(theme.strong))
            .with(format!("  on {}", lexer.classes.union(classes)), style)
    });
}

/// Draws the hash table of keywords, with a pointer at the slot `active`, if there is one.
pub fn draw_keywords(canvas: &mut Canvas, area: Rect, lexer: &LexerInfo, active: Option<usize>) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let keywords = lexer.keywords();
    let inner = canvas.frame(area, "Keywords, by hash", Some(Pane::Keywords));
    if keywords.is_empty() {
        canvas.text(inner, " none", theme.faint);
    }
    canvas.list(inner, &List::new(Pane::Keywords, keywords.len(), active.unwrap_or(0)), |slot| {
        let sign = pointer_if(active == Some(slot), glyphs);
        let (word, host_rule) = automaton::keyword(lexer, slot);
        Row::of(Target::Terminal(keywords[slot].terminal))
            .with(format!("{sign}{} ", pad(&word, 11)), theme.active_if(active == Some(slot)))
            .with(host_rule, theme.faint)
    });
}
