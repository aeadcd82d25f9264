//! The Grammar view: the rules with their files and lines, and the terminals.

use ratatui::layout::Rect;

use super::{ViewComponent, ViewInfo, common_hints};
use crate::engine::{Breakpoint, Step};
use crate::grammar::{RuleId, TerminalId};
use crate::lexer::Effect;
use crate::text::display::{clip, clip_left, pad, width};
use crate::tui::commands::navigation::rule_of;
use crate::tui::selection::{Pane, Selection, Target, View};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_right, digits, percent_of};
use crate::tui::widgets::list::{List, Row};

/// The Grammar view, which has no state of its own.
pub struct GrammarView;

impl ViewComponent for GrammarView {
    fn info(&self) -> ViewInfo {
        ViewInfo::new(View::Grammar, Pane::Rules)
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let current = rule_of(Target::Moment(scene.moment), scene.session);
        let selected = canvas.selected_row(Pane::Rules).map_or(current, RuleId::new);
        draw_whole_rule(canvas, cut_bottom(&mut area, 4), scene, selected);
        let columns = percent_of(area.width, 30);
        let right = cut_right(&mut area, columns);
        draw_rules(canvas, area, scene, current);
        draw_terminals(canvas, right, scene);
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let own = hints![NextView, Rows(1), Classify, ToggleBreakpoint, Edit, Search, Warnings];
        common_hints::with_stepping(scene, own)
    }
}

/// Draws one rule without clipping it, under the place where it is written.
fn draw_whole_rule(canvas: &mut Canvas, area: Rect, scene: Scene, id: RuleId) {
    let source = &scene.names.grammar.source;
    let Some(rule) = scene.names.grammar.rules.get(id.index()) else { return };
    let place = format!("{}:{}", source.name(), source.line(rule.span.start));
    let room = usize::from(area.width).saturating_sub(20);
    let title = format!("Rule {id}, at {}", clip_left(&place, room, canvas.glyphs.ellipsis));
    canvas.prose_pane(area, &title, &scene.names.rule(id), canvas.theme.plain);
}

fn star_if_set(breakpoint: Breakpoint, scene: Scene) -> &'static str {
    if scene.session.breakpoints.contains(&breakpoint) { "*" } else { " " }
}

fn draw_rules(canvas: &mut Canvas, area: Rect, scene: Scene, current: RuleId) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let names = scene.names;
    let grammar = names.grammar;
    let inner = canvas.frame(area, "Rules", Some(Pane::Rules));
    let digits = digits(grammar.rules.len() - 1);
    let widest_lhs = grammar.nonterminals.iter().map(|it| width(&it.label)).max().unwrap_or(0);
    let lhs_width = widest_lhs.min(usize::from(inner.width) / 5);
    canvas.list(inner, &List::new(Pane::Rules, grammar.rules.len(), current.index()), |index| {
        let id = RuleId::new(index);
        let rule = &grammar.rules[index];
        let (sign, style) = if scene.next.and_then(Step::rule) == Some(id) {
            (glyphs.pointer, theme.active)
        } else if grammar.is_useful(id) {
            (" ", theme.plain)
        } else {
            (" ", theme.faint)
        };
        let note = if id == RuleId::START {
            " start".to_owned()
        } else if grammar.is_useful(id) {
            format!(" line {}", grammar.source.line(rule.span.start))
        } else {
            format!(" useless, line {}", grammar.source.line(rule.span.start))
        };
        let lhs = pad(&names.nonterminal(rule.lhs), lhs_width);
        let text =
            format!("{sign}{index:>digits$}  {lhs} {} {}", glyphs.arrow, names.right_side(id));
        let room = usize::from(inner.width).saturating_sub(width(&note) + 2);
        Row::of(Target::Rule(id))
            .with(star_if_set(Breakpoint::Rule(id), scene), theme.conflict)
            .with(pad(&clip(&text, room, glyphs.ellipsis), room), style)
            .with(note, theme.faint)
    });
}

fn draw_terminals(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let theme = canvas.theme;
    let names = scene.names;
    let inner = canvas.frame(area, "Terminals", Some(Pane::Terminals));
    let ids: Vec<TerminalId> = names.grammar.terminal_ids().collect();
    let widest_name = ids.iter().map(|&it| width(&names.terminal(it))).max().unwrap_or(0);
    let name_width = widest_name.min(usize::from(inner.width) / 2);
    canvas.list(inner, &List::new(Pane::Terminals, ids.len(), 0), |index| {
        let id = ids[index];
        let mut notes = Vec::new();
        if let Some(precedence) = names.grammar.terminals[id].precedence {
            notes.push(format!("{} {}", precedence.associativity.name(), precedence.level));
        }
        notes.extend(spelling_or_pattern(id, scene));
        Row::of(Target::Terminal(id))
            .with(star_if_set(Breakpoint::Token(id), scene), theme.conflict)
            .with(pad(&names.terminal(id), name_width), theme.plain)
            .with(format!(" {}", notes.join(" ")), theme.faint)
    });
}

/// How a terminal is written in the input, unless its name says that already.
fn spelling_or_pattern(id: TerminalId, scene: Scene) -> Option<String> {
    let names = scene.names;
    let tokens = &scene.session.parser().language.tokens;
    match &tokens.spellings[id] {
        Some(spelling) if spelling == names.grammar.terminal_name(id) => None,
        Some(spelling) => Some(names.quoted(spelling)),
        None => {
            let mut rules = tokens.rules.iter().filter(|rule| rule.effect == Effect::Emit(id));
            Some(names.excerpt(rules.find_map(|rule| rule.place.as_ref())?.text(), 60))
        }
    }
}
