//! The score of a ranked candidate, in words and as JSON.

use serde_json::{Value, json};

use super::Wording;
use crate::engine::Position;
use crate::repair::ranked::{Reason, Score};
use crate::text::display::count;

fn reason_name(reason: Reason) -> &'static str {
    match reason {
        Reason::Reach => "reach",
        Reason::Edit => "edit",
        Reason::Usage => "usage",
        Reason::Spelling => "spelling",
        Reason::Layout => "layout",
    }
}

/// A cost that is kept in tenths.
pub fn tenths(cost: i32) -> String {
    format!("{:.1}", f64::from(cost) / 10.0)
}

/// `cost 1.5 (edit 1.0, usage 0.5)`, without the parts that are zero.
pub fn breakdown(score: &Score) -> String {
    let parts = Reason::ALL.into_iter().zip(score.costs).filter(|&(_, cost)| cost != 0);
    let parts: Vec<String> =
        parts.map(|(reason, cost)| format!("{} {}", reason_name(reason), tenths(cost))).collect();
    format!("cost {} ({})", tenths(score.total()), parts.join(", ")).replace(" ()", "")
}

/// What most separates a candidate from another that it loses to.
fn weakness(loser: &Score, winner: &Score) -> &'static str {
    let gap = |&reason: &Reason| loser.costs[reason as usize] - winner.costs[reason as usize];
    match Reason::ALL.into_iter().max_by_key(gap) {
        _ if loser.is_avoided && !winner.is_avoided => "touches a terminal that is to be avoided",
        _ if loser.total() <= winner.total() => "is as good, but was found later",
        Some(Reason::Reach) => "stops sooner",
        Some(Reason::Usage) => "is less usual in this file",
        Some(Reason::Spelling) => "has less support from spelling",
        Some(Reason::Layout) => "fits the layout less well",
        Some(Reason::Edit) | None => "takes a less likely slip",
    }
}

impl Wording<'_> {
    /// How far the parse goes after a candidate.
    pub fn reach(&self, score: &Score) -> String {
        match score.stop.map(Position::new) {
            Some(stop) => format!("stops at {} (line {})", self.short_token(stop), self.line(stop)),
            None if score.reaches_end => "parses to the end".to_owned(),
            None => format!("parses on for {}", count(score.read, "token")),
        }
    }

    /// Why a candidate stands where it does in its list.
    pub fn standing(&self, score: &Score, list: &[&Score]) -> String {
        let reach = self.reach(score);
        match list {
            [best, ..] if score.rank > 0 => {
                format!("It {reach}; beside the first, it {}", weakness(score, best))
            }
            [_, second, ..] => format!("It {reach}; the second {}", weakness(second, score)),
            _ => format!("It {reach}, and there is no other"),
        }
    }
}

pub fn json(score: &Score) -> Value {
    let costs = Reason::ALL.into_iter().zip(score.costs);
    let number = |cost: i32| json!(f64::from(cost) / 10.0);
    json!({
        "rank": score.rank + 1,
        "cost": number(score.total()),
        "reasons": costs.map(|(it, cost)| (reason_name(it).to_owned(), number(cost))).collect::<serde_json::Map<_, _>>(),
        "percent": score.percent,
        "stops_at": score.stop,
    })
}
