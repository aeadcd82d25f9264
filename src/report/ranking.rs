//! The score of a ranked candidate, in words and as JSON.

use serde::Serialize;
use serde_json::{Map, Value};

use super::ParseWording;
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

/// Converts a cost from the tenths in which a [`Score`] keeps it.
fn in_units(cost: i32) -> f64 {
    f64::from(cost) / 10.0
}

/// Writes a cost, which is kept in tenths, with one decimal.
pub fn format_cost(cost: i32) -> String {
    format!("{:.1}", in_units(cost))
}

/// A score with its parts that are not zero: `cost 1.5 (edit 1.0, usage 0.5)`.
pub fn breakdown(score: &Score) -> String {
    let parts = Reason::ALL.into_iter().zip(score.costs).filter(|&(_, cost)| cost != 0);
    let parts: Vec<String> = parts
        .map(|(reason, cost)| format!("{} {}", reason_name(reason), format_cost(cost)))
        .collect();
    let total = format_cost(score.total());
    if parts.is_empty() {
        format!("cost {total}")
    } else {
        format!("cost {total} ({})", parts.join(", "))
    }
}

/// The main reason why `loser` ranks below `winner`, as the predicate of a sentence.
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

impl ParseWording<'_> {
    /// Says how far the parse gets after a candidate.
    pub fn parse_reach(&self, score: &Score) -> String {
        match score.stop.map(Position::new) {
            Some(stop) => format!("stops at {} (line {})", self.short_token(stop), self.line(stop)),
            None if score.reaches_end => "parses to the end".to_owned(),
            None => format!("parses on for {}", count(score.read, "token")),
        }
    }

    /// Says why a candidate has its rank in `list`, which holds all candidates, best first.
    pub fn rank_reason(&self, score: &Score, list: &[&Score]) -> String {
        let reach = self.parse_reach(score);
        match list {
            [best, ..] if score.rank > 0 => {
                format!("It {reach}; beside the first, it {}", weakness(score, best))
            }
            [_, second, ..] => format!("It {reach}; the second {}", weakness(second, score)),
            _ => format!("It {reach}, and there is no other"),
        }
    }
}

#[derive(Serialize)]
pub struct ScoreJson {
    /// The rank, counted from 1.
    rank: usize,
    cost: f64,
    /// The part of the cost for each reason, by the reason's name.
    reasons: Map<String, Value>,
    percent: u8,
    /// The index of the token at which the parse stops after the candidate.
    stops_at: Option<usize>,
}

impl ScoreJson {
    pub fn new(score: &Score) -> Self {
        let mut reasons = Map::new();
        for (reason, cost) in Reason::ALL.into_iter().zip(score.costs) {
            reasons.insert(reason_name(reason).to_owned(), in_units(cost).into());
        }
        Self {
            rank: score.rank + 1,
            cost: in_units(score.total()),
            reasons,
            percent: score.percent,
            stops_at: score.stop,
        }
    }
}
