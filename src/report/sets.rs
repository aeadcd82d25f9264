//! `sets`: the nullable, productive and reachable nonterminals, FIRST and FOLLOW, and the rounds of
//! the fixed-point computations that give them.

use std::io::{self, Write};

use serde::Serialize;

use super::{Glyphs, Names, json};
use crate::grammar::{
    Addition, FirstFollow, Grammar, Lookahead, NonterminalId, Rounds, RuleId, SetKind,
};
use crate::text::display::{count, fill, pad, width};

/// The width to which a set is wrapped.
const COLUMNS: usize = 100;

/// Describes the sets of a grammar, and how each element came into them.
#[derive(Clone, Copy)]
pub struct SetWording<'a> {
    pub names: Names<'a>,
    pub rounds: &'a Rounds,
}

fn kind_name(kind: SetKind) -> &'static str {
    match kind {
        SetKind::Nullable => "nullable",
        SetKind::Productive => "productive",
        SetKind::Reachable => "reachable",
        SetKind::First => "first",
        SetKind::Follow => "follow",
    }
}

impl SetWording<'_> {
    /// The name of a kind of set: `nullable`, `FIRST`, `FOLLOW_2`.
    pub fn title(&self, kind: SetKind) -> String {
        match (kind.has_strings(), self.rounds.k) {
            (false, _) => kind_name(kind).to_owned(),
            (true, 1) => kind_name(kind).to_uppercase(),
            (true, k) => format!("{}_{k}", kind_name(kind).to_uppercase()),
        }
    }

    /// The name of one nonterminal's set: `FIRST(E)`.
    pub fn set(&self, kind: SetKind, nonterminal: NonterminalId) -> String {
        format!("{}({})", self.title(kind), self.names.nonterminal(nonterminal))
    }

    /// The members of a set, each with the separator that it needs.
    pub fn members(&self, strings: &[Lookahead]) -> Vec<String> {
        let comma = self.names.string_separator(self.rounds.k);
        let member = |(index, &string)| {
            self.names.string(string) + if index + 1 < strings.len() { &comma } else { "" }
        };
        strings.iter().enumerate().map(member).collect()
    }

    /// The complete sets of one kind, each as a label and its members. FIRST and FOLLOW have a set
    /// for each nonterminal; the other kinds have one set, of nonterminals.
    pub fn complete_sets(
        &self,
        kind: SetKind,
    ) -> Box<dyn Iterator<Item = (String, Vec<String>)> + '_> {
        let fixed_point = self.rounds.of(kind);
        let nonterminals = self.names.grammar.nonterminal_ids();
        if kind.has_strings() {
            Box::new(nonterminals.map(move |nonterminal| {
                (self.set(kind, nonterminal), self.members(fixed_point.sets[nonterminal].strings()))
            }))
        } else {
            let members = nonterminals.filter(|&it| fixed_point.holds(it));
            let names = members.map(|it| self.names.nonterminal(it).into_owned());
            Box::new(std::iter::once((self.title(kind), names.collect())))
        }
    }

    /// Says in one sentence why an element is added to a set.
    pub fn reason(&self, kind: SetKind, addition: &Addition) -> String {
        let &Addition { nonterminal, string, rule: id, position: place, .. } = addition;
        let names = self.names;
        let rule = &names.grammar.rules[id];
        let name = names.nonterminal(nonterminal);
        let by = format!("rule {id}, {}", names.rule(id));
        let gets = format!("{} gets {}", self.set(kind, nonterminal), names.string(string));
        // For FOLLOW, the symbols after the nonterminal on the rule's right side.
        let after = &rule.rhs[place.map_or(0, |it| it as usize + 1)..];
        let inherited = self.set(SetKind::Follow, rule.lhs);
        let starts_after = |first| FirstFollow::new(names.grammar).can_start(after, first);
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
            SetKind::Follow if string.terminals().any(starts_after) => {
                format!("{gets}: that can start what comes after {name} in {by}.")
            }
            SetKind::Follow => {
                format!("{gets} from {inherited}: what comes after {name} can be empty in {by}.")
            }
        }
    }

    /// Says in which round the computation of a kind of set comes to its end.
    pub fn last_round_note(&self, kind: SetKind) -> String {
        let rounds = self.rounds.of(kind).round_count() as usize;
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

/// Writes `words` after `label`, and wraps them under the first word.
fn write_labelled(out: &mut dyn Write, label: &str, words: &[String]) -> io::Result<()> {
    let lines =
        fill(words.iter().map(String::as_str), " ", COLUMNS.saturating_sub(width(label)).max(40));
    let lines = lines.join(&format!("\n{}", " ".repeat(width(label))));
    writeln!(out, "{label}{}", if words.is_empty() { "(none)" } else { &lines })
}

/// Writes every set. With `by_round`, each kind is preceded by what its rounds add.
pub fn text(
    out: &mut dyn Write,
    grammar: &Grammar,
    rounds: &Rounds,
    by_round: bool,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let words = SetWording { names: Names { grammar, glyphs }, rounds };
    let widest = grammar.nonterminal_ids().map(|it| width(&words.set(SetKind::Follow, it))).max();
    let margin = widest.unwrap_or(0).clamp(10, 32);
    for kind in SetKind::ALL {
        if kind.has_strings() || (by_round && kind != SetKind::ALL[0]) {
            writeln!(out)?;
        }
        if by_round {
            write_rounds(out, words, kind)?;
        }
        for (label, members) in words.complete_sets(kind) {
            write_labelled(out, &(pad(&label, margin) + "  "), &members)?;
        }
    }
    Ok(())
}

fn write_rounds(out: &mut dyn Write, words: SetWording, kind: SetKind) -> io::Result<()> {
    let names = words.names;
    for round in words.rounds.of(kind).additions.chunk_by(|a, b| a.round == b.round) {
        writeln!(out, "{}, round {}", words.title(kind), round[0].round)?;
        for group in round.chunk_by(|a, b| (a.nonterminal, a.rule) == (b.nonterminal, b.rule)) {
            let Addition { nonterminal, rule, .. } = group[0];
            let strings: Vec<Lookahead> = group.iter().map(|it| it.string).collect();
            let mut text = Vec::new();
            if kind.has_strings() {
                text.push("gets".to_owned());
                text.extend(words.members(&strings));
            }
            text.push(format!(" by rule {rule}, {}", names.rule(rule)));
            write_labelled(out, &format!("  {} ", names.nonterminal(nonterminal)), &text)?;
        }
    }
    writeln!(out, "{}", words.last_round_note(kind))
}

#[derive(Serialize)]
struct SetsJson<Nonterminals, Strings, Additions> {
    nullable: Nonterminals,
    first: Strings,
    follow: Strings,
    productive: Nonterminals,
    reachable: Nonterminals,
    k: usize,
    /// With `--rounds`, the additions to each kind of set, in order.
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds: Option<Additions>,
}

#[derive(Serialize)]
struct AdditionJson<'a> {
    round: u32,
    nonterminal: &'a str,
    rule: u32,
    /// The string that is added, for FIRST and FOLLOW only.
    #[serde(skip_serializing_if = "Option::is_none")]
    string: Option<Vec<&'a str>>,
}

pub fn json(
    out: &mut dyn Write,
    grammar: &Grammar,
    rounds: &Rounds,
    by_round: bool,
) -> io::Result<()> {
    let name = |nonterminal| json::nonterminal(grammar, nonterminal);
    let nonterminals = |kind| {
        let members = grammar.nonterminal_ids().filter(move |&it| rounds.of(kind).holds(it));
        json::lazy_array(members.map(name))
    };
    let strings = |kind| {
        let sets = &rounds.of(kind).sets;
        let entry = move |id: NonterminalId| (name(id), json::strings(grammar, &sets[id]));
        json::lazy_object(grammar.nonterminal_ids().map(entry))
    };
    let additions = |kind: SetKind| {
        let additions = rounds.of(kind).additions.iter().map(move |addition| AdditionJson {
            round: addition.round,
            nonterminal: name(addition.nonterminal),
            rule: addition.rule.0,
            string: kind.has_strings().then(|| json::string(grammar, addition.string)),
        });
        (kind_name(kind), json::lazy_array(additions))
    };
    let sets = SetsJson {
        nullable: nonterminals(SetKind::Nullable),
        first: strings(SetKind::First),
        follow: strings(SetKind::Follow),
        productive: nonterminals(SetKind::Productive),
        reachable: nonterminals(SetKind::Reachable),
        k: rounds.k,
        rounds: by_round.then(|| json::lazy_object(SetKind::ALL.into_iter().map(additions))),
    };
    json::write(out, &sets)
}
