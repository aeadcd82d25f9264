//! Setting a breakpoint on what is selected.

use super::navigation::rule_of;
use crate::debugger::Session;
use crate::engine::{Breakpoint, Step};
use crate::grammar::RuleId;
use crate::report::Names;
use crate::tui::context::Context;
use crate::tui::selection::{Pane, Target};

/// Sets or clears the breakpoint for the selection or, without one, for the next step.
pub fn toggle(cx: &mut Context) {
    let target = cx.target.unwrap_or(Target::Moment(cx.session.moment));
    let breakpoint = breakpoint_on(target, cx.selection.pane, cx.session);
    if breakpoint == Breakpoint::Rule(RuleId::START) {
        return cx.notify("Rule 0 is never reduced: End goes to where it is accepted.");
    }
    let verb = if cx.session.toggle_breakpoint(breakpoint) { "set" } else { "cleared" };
    let timeline = &cx.session.timeline;
    let names = Names { grammar: timeline.grammar(), glyphs: cx.glyphs() };
    cx.notify(format!("Breakpoint {verb}: {}.", names.breakpoint(timeline.table(), breakpoint)));
}

/// The breakpoint that a target stands for when it is selected in `pane`.
fn breakpoint_on(target: Target, pane: Pane, session: &Session) -> Breakpoint {
    let timeline = &session.timeline;
    let tape = timeline.tape();
    match target {
        Target::Source(position) => {
            Breakpoint::Line(tape.input.source.line(tape.token(position).span.start))
        }
        Target::Token(position) => Breakpoint::Token(tape.terminal(position)),
        Target::Terminal(terminal) => Breakpoint::Token(terminal),
        Target::State(state) | Target::Cell(state, _) => Breakpoint::State(state),
        Target::Moment(moment) if timeline.step(moment).and_then(Step::rule).is_none() => {
            // A top-down parser reads no row when it matches a token.
            match timeline.table().row(timeline.state(moment)) {
                Some(row) => Breakpoint::State(row),
                None => Breakpoint::Token(timeline.lookahead(moment)),
            }
        }
        Target::Node(node)
            if !timeline.table().is_top_down()
                && (pane == Pane::Stack || timeline.token_of(node).is_some()) =>
        {
            Breakpoint::State(timeline.state(node.index()))
        }
        _ => Breakpoint::Rule(rule_of(target, session)),
    }
}
