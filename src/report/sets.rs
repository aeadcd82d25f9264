//! `sets`: the five fixed points, and the rounds that lead to them.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use super::{Glyphs, Names, json};
use crate::grammar::{
    Addition, Grammar, Lookahead, NonterminalId, Rounds, RuleId, SetKind, Sets, Symbol,
};
use crate::text::display::{count, fill, pad, width};

const COLUMNS: usize = 100;

/// The sets of a grammar, in words.
#[derive(Clone, Copy)]
pub struct SetWords<'a> {
    pub names: Names<'a>,
    pub rounds: &'a Rounds,
}

fn key(kind: SetKind) -> &'static str {
    match kind {
        SetKind::Nullable => "nullable",
        SetKind::Productive => "productive",
        SetKind::Reachable => "reachable",
        SetKind::First => "first",
        SetKind::Follow => "follow",
    }
}

impl SetWords<'_> {
    /// `nullable`, `FIRST`, `FOLLOW_2`.
    pub fn title(&self, kind: SetKind) -> String {
        match (kind.has_strings(), self.rounds.k) {
            (false, _) => key(kind).to_owned(),
            (true, 1) => key(kind).to_uppercase(),
            (true, k) => format!("{}_{k}", key(kind).to_uppercase()),
        }
    }

    /// `FIRST(E)`.
    pub fn set(&self, kind: SetKind, nonterminal: NonterminalId) -> String {
        format!("{}({})", self.title(kind), self.names.nonterminal(nonterminal))
    }

    /// The members of a set, each with the separator that it needs.
    pub fn members(&self, strings: &[Lookahead]) -> Vec<String> {
        let comma = self.names.comma(self.rounds.k);
        let member = |(index, &string)| {
            self.names.string(string) + if index + 1 < strings.len() { &comma } else { "" }
        };
        strings.iter().enumerate().map(member).collect()
    }

    /// A set without strings, or else one for each nonterminal: each label with its members.
    pub fn result(&self, kind: SetKind) -> impl Iterator<Item = (String, Vec<String>)> {
        let (point, all) = (self.rounds.of(kind), self.names.grammar.nonterminal_ids());
        let holding = self.names.grammar.nonterminal_ids().filter(|&it| point.holds(it));
        let property = (!kind.has_strings()).then(|| {
            (self.title(kind), holding.map(|it| self.names.nonterminal(it).into_owned()).collect())
        });
        let sets = all.filter(move |_| kind.has_strings());
        property
            .into_iter()
            .chain(sets.map(move |it| (self.set(kind, it), self.members(point.sets[it].strings()))))
    }

    /// Why an element is added, as a sentence.
    pub fn reason(
        &self,
        kind: SetKind,
        &Addition { nonterminal, string, rule: id, place, .. }: &Addition,
    ) -> String {
        let (names, rule) = (self.names, &self.names.grammar.rules[id]);
        let (name, by) = (names.nonterminal(nonterminal), format!("rule {id}, {}", names.rule(id)));
        let gets = format!("{} gets {}", self.set(kind, nonterminal), names.string(string));
        let after = &rule.rhs[place.map_or(0, |it| it as usize + 1)..];
        let inherited = self.set(SetKind::Follow, rule.lhs);
        let starts = |first| Sets::new(names.grammar).can_start(after, first);
        match kind {
            SetKind::Nullable if rule.rhs.is_empty() => {
                format!("{name} is nullable: it has the empty {by}.")
            }
            SetKind::Nullable => {
                format!("{name} is nullable: so is every symbol on the right of {by}.")
            }
            SetKind::Productive if rule.nonterminals().next().is_none() => {
                format!("{name} is productive: there is no nonterminal on the right of {by}.")
            }
            SetKind::Productive => {
                format!("{name} is productive: so is every nonterminal on the right of {by}.")
            }
            SetKind::Reachable if id == RuleId::START => {
                format!("{name} is reachable: it is the start symbol.")
            }
            SetKind::Reachable => {
                format!("{name} is reachable: {} is, and it has {by}.", names.nonterminal(rule.lhs))
            }
            SetKind::First if string.is_full(self.rounds.k) => {
                format!("{gets}: that can start the right side of {by}.")
            }
            SetKind::First => format!("{gets}: that can be the whole right side of {by}."),
            SetKind::Follow if id == RuleId::START => {
                format!("{gets}: the input ends after the start symbol.")
            }
            SetKind::Follow if after.is_empty() => {
                format!("{gets} from {inherited}: {name} ends {by}.")
            }
            SetKind::Follow if self.rounds.k > 1 => {
                format!(
                    "{gets}: that can start {}, followed by {inherited}, in {by}.",
                    names.symbols(after)
                )
            }
            SetKind::Follow if string.terminals().any(starts) => {
                format!("{gets}: that can start what comes after {name} in {by}.")
            }
            SetKind::Follow => {
                format!("{gets} from {inherited}: what comes after {name} can be empty in {by}.")
            }
        }
    }

    pub fn ending(&self, kind: SetKind) -> String {
        let rounds = self.rounds.of(kind).rounds() as usize;
        if rounds == 0 {
            return format!("Round 1 adds nothing, so {} is empty.", self.title(kind));
        }
        format!(
            "Round {} adds nothing, so {} is complete after {}.",
            rounds + 1,
            self.title(kind),
            count(rounds, "round")
        )
    }
}

fn hang(out: &mut dyn Write, label: &str, words: &[String]) -> io::Result<()> {
    let lines =
        fill(words.iter().map(String::as_str), " ", COLUMNS.saturating_sub(width(label)).max(40));
    let lines = lines.join(&format!("\n{}", " ".repeat(width(label))));
    writeln!(out, "{label}{}", if words.is_empty() { "(none)" } else { &lines })
}

pub fn text(
    out: &mut dyn Write,
    grammar: &Grammar,
    rounds: &Rounds,
    by_round: bool,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let words = SetWords { names: Names { grammar, glyphs }, rounds };
    let widest = grammar.nonterminal_ids().map(|it| width(&words.set(SetKind::Follow, it))).max();
    let margin = widest.unwrap_or(0).clamp(10, 32);
    for kind in SetKind::ALL {
        if kind.has_strings() || by_round && kind != SetKind::ALL[0] {
            writeln!(out)?;
        }
        if by_round {
            write_rounds(out, words, kind)?;
        }
        words
            .result(kind)
            .try_for_each(|(label, members)| hang(out, &(pad(&label, margin) + "  "), &members))?;
    }
    Ok(())
}

fn write_rounds(out: &mut dyn Write, words: SetWords, kind: SetKind) -> io::Result<()> {
    let names = words.names;
    for round in words.rounds.of(kind).additions.chunk_by(|a, b| a.round == b.round) {
        writeln!(out, "{}, round {}", words.title(kind), round[0].round)?;
        for group in round.chunk_by(|a, b| (a.nonterminal, a.rule) == (b.nonterminal, b.rule)) {
            let Addition { nonterminal, rule, .. } = group[0];
            let strings: Vec<Lookahead> = group.iter().map(|it| it.string).collect();
            let mut text = if kind.has_strings() {
                [vec!["gets".to_owned()], words.members(&strings)].concat()
            } else {
                Vec::new()
            };
            text.push(format!(" by rule {rule}, {}", names.rule(rule)));
            hang(out, &format!("  {} ", names.nonterminal(nonterminal)), &text)?;
        }
    }
    writeln!(out, "{}", words.ending(kind))
}

pub fn json(
    out: &mut dyn Write,
    grammar: &Grammar,
    rounds: &Rounds,
    by_round: bool,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Report<P, S, R> {
        nullable: P,
        first: S,
        follow: S,
        productive: P,
        reachable: P,
        k: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        rounds: Option<R>,
    }
    let name = |nonterminal| grammar.name(Symbol::Nonterminal(nonterminal));
    let property = |kind| {
        json::stream(
            grammar.nonterminal_ids().filter(move |&it| rounds.of(kind).holds(it)).map(name),
        )
    };
    let sets = |kind| {
        json::entries(
            grammar
                .nonterminal_ids()
                .map(move |it| (name(it), json::strings(grammar, &rounds.of(kind).sets[it]))),
        )
    };
    let additions = |kind: SetKind| {
        let addition = move |it: &Addition| {
            let mut value =
                json!({"round": it.round, "nonterminal": name(it.nonterminal), "rule": it.rule.0});
            if kind.has_strings() {
                value["string"] = json::string(grammar, it.string).into();
            }
            value
        };
        (key(kind), json::stream(rounds.of(kind).additions.iter().map(addition)))
    };
    let report = Report {
        nullable: property(SetKind::Nullable),
        first: sets(SetKind::First),
        follow: sets(SetKind::Follow),
        productive: property(SetKind::Productive),
        reachable: property(SetKind::Reachable),
        k: rounds.k,
        rounds: by_round.then(|| json::entries(SetKind::ALL.into_iter().map(additions))),
    };
    json::write(out, &report)
}
