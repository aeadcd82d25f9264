//! Detours and breakpoints.

use super::{EXPRESSIONS, trees};
use crate::engine::{Breakpoint, Detour, StopCondition};
use crate::grammar::RuleId;
use crate::notation::breakpoints;
use crate::testing::{parser, timeline};
use crate::text::Source;

#[test]
fn a_detour_gives_the_other_tree() {
    let first = timeline(&parser("%left -\nE -> E - E | n", &[]), "n - n - n - n");
    let moment = (0..).find(|&moment| first.conflict(moment).is_some()).unwrap();
    let action = first.conflict(moment).unwrap().losers[0];
    let mut second = first.with_detours(vec![Detour { moment, action }]);
    second.extend_to(usize::MAX);
    assert_eq!(trees(&first), "E[E[E[E[n] - E[n]] - E[n]] - E[n]]");
    assert_eq!(trees(&second), "E[E[E[n] - E[E[n] - E[n]]] - E[n]]");
    let (ours, theirs) = first.first_common_nodes(&second, moment).unwrap();
    assert_eq!(first.span_of(ours, first.step_count()).range(), 0..9);
    assert_eq!(second.span_of(theirs, second.step_count()).range(), 0..9);
}

#[test]
fn breakpoints_hold_where_they_say() {
    let parser = parser(EXPRESSIONS, &[]);
    let timeline = timeline(&parser, "id\n\n* id\n+ id");
    let read = |text: &str| breakpoints::read(&Source::new("", text).whole(), &parser);
    // The numbers, from 1, of the steps before which a breakpoint stops.
    let steps = |text: &str| -> Vec<usize> {
        let condition = StopCondition::Breakpoint(read(text).unwrap());
        let moments = (0..timeline.step_count()).filter(|&it| condition.is_reached(&timeline, it));
        moments.map(|moment| moment + 1).collect()
    };
    assert_eq!(steps("rule 6"), [2, 6, 11]);
    assert_eq!(steps("rule:E"), [8, 13]);
    assert_eq!(steps("state=2"), [4, 8]);
    assert_eq!(steps("token +"), [9]);
    assert_eq!((steps("line 2"), steps("line 4"), steps("line 9")), (vec![2], vec![6], vec![]));
    for invalid in
        ["rule 7", "rule 0", "rule X", "state 12", "line 0", "token -", "token", "error 1", ""]
    {
        assert!(read(invalid).is_err(), "{invalid}");
    }
}

#[test]
fn breakpoints_follow_their_rules_through_an_edit() {
    let on_rule = |number| Breakpoint::Rule(RuleId(number));
    let old = parser("S -> a | b c | d", &[]);

    let renumbered = parser("S -> z | a | b c\nS -> d d", &[]);
    assert_eq!(on_rule(1).translated(&old, &renumbered), Some(on_rule(2)));
    assert_eq!(on_rule(2).translated(&old, &renumbered), Some(on_rule(3)));

    let edited = parser("S -> a | b b c | d", &[]);
    assert_eq!(on_rule(2).translated(&old, &edited), Some(on_rule(2)));

    let deleted = parser("S -> a | d", &[]);
    assert_eq!(on_rule(2).translated(&old, &deleted), None);
}
