//! The Grammar view: the rules with their files and lines, and the terminals.

use ratatui::layout::Rect;

use super::Scene;
use super::dialog::prose;
use crate::engine::{Breakpoint, Step};
use crate::grammar::{RuleId, TerminalId};
use crate::lexer::Effect;
use crate::text::display::{clip, clip_left, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_bottom, cut_right, share};

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let current = scene.session.rule_of(Target::Moment(scene.moment));
    let selected = canvas.selected_row(Pane::Rules).map_or(current, RuleId::new);
    in_full(canvas, cut_bottom(&mut area, 4), scene, selected);
    let side = share(area.width, 30);
    let right = cut_right(&mut area, side);
    rules(canvas, area, scene, current);
    terminals(canvas, right, scene);
}

fn in_full(canvas: &mut Canvas, area: Rect, scene: Scene, id: RuleId) {
    let source = &scene.names.grammar.source;
    let Some(rule) = scene.names.grammar.rules.get(id.index()) else { return };
    let place = format!("{}:{}", source.name(), source.line(rule.span.start));
    let place =
        clip_left(&place, usize::from(area.width).saturating_sub(20), canvas.glyphs.ellipsis);
    let inner = canvas.frame(area, &format!("Rule {id}, at {place}"), None);
    prose(canvas, inner, &scene.names.rule(id), canvas.theme.plain);
}

fn rules(canvas: &mut Canvas, area: Rect, scene: Scene, current: RuleId) {
    let (theme, glyphs, names, grammar) =
        (canvas.theme, canvas.glyphs, scene.names, scene.names.grammar);
    let inner = canvas.frame(area, "Rules", Some(Pane::Rules));
    let digits = (grammar.rules.len() - 1).to_string().len();
    let lhs_width = grammar.nonterminals.iter().map(|it| width(&it.label)).max().unwrap_or(0);
    let lhs_width = lhs_width.min(usize::from(inner.width) / 5);
    canvas.list(inner, &List::new(Pane::Rules, grammar.rules.len(), current.index()), |index| {
        let (id, rule) = (RuleId::new(index), &grammar.rules[index]);
        let (sign, style) = match scene.next.and_then(Step::rule) == Some(id) {
            true => (glyphs.pointer, theme.active),
            false if grammar.is_useful(id) => (" ", theme.plain),
            false => (" ", theme.faint),
        };
        let remark = match (id == RuleId::START, grammar.is_useful(id)) {
            (true, _) => " start".to_owned(),
            (false, true) => format!(" line {}", grammar.source.line(rule.span.start)),
            (false, false) => format!(" useless, line {}", grammar.source.line(rule.span.start)),
        };
        let star =
            if scene.session.breakpoints.contains(&Breakpoint::Rule(id)) { "*" } else { " " };
        let lhs = pad(&names.nonterminal(rule.lhs), lhs_width);
        let text =
            format!("{sign}{index:>digits$}  {lhs} {} {}", glyphs.arrow, names.right_side(id));
        let room = usize::from(inner.width).saturating_sub(width(&remark) + 2);
        let row = Row::of(Target::Rule(id)).with(star, theme.conflict);
        row.with(pad(&clip(&text, room, glyphs.ellipsis), room), style).with(remark, theme.faint)
    });
}

fn terminals(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, names, grammar) = (canvas.theme, scene.names, scene.names.grammar);
    let inner = canvas.frame(area, "Terminals", Some(Pane::Terminals));
    let tokens = &scene.session.parser().language.tokens;
    let ids: Vec<TerminalId> = grammar.terminal_ids().collect();
    let name_width = ids.iter().map(|&it| width(&names.terminal(it))).max().unwrap_or(0);
    canvas.list(inner, &List::new(Pane::Terminals, ids.len(), 0), |index| {
        let id = ids[index];
        let mut remarks = Vec::new();
        if let Some(precedence) = grammar.terminals[id].precedence {
            let kind = precedence.associativity.name();
            remarks.push(format!("{kind} {}", precedence.level));
        }
        let mut patterns = tokens
            .rules
            .iter()
            .filter(|it| it.effect == Effect::Emit(id))
            .filter_map(|it| it.place.as_ref());
        remarks.extend(match &tokens.spellings[id] {
            Some(spelling) => {
                (spelling != grammar.terminal_name(id)).then(|| names.quoted(spelling))
            }
            None => patterns.next().map(|place| names.excerpt(place.text(), 60)),
        });
        let star =
            if scene.session.breakpoints.contains(&Breakpoint::Token(id)) { "*" } else { " " };
        let name = pad(&names.terminal(id), name_width.min(usize::from(inner.width) / 2));
        let row = Row::of(Target::Terminal(id)).with(star, theme.conflict).with(name, theme.plain);
        row.with(format!(" {}", remarks.join(" ")), theme.faint)
    });
}
