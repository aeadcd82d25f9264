//! `table --construction`: how the automaton is built, event by event, and what LALR merges.

use std::io::{self, Write};

use serde::Serialize;

use super::answer::PRINTED_COLUMNS;
use super::{Glyphs, Names, json};
use crate::lr::ClosureItem;
use crate::lr::construction::{Construction, ConstructionEvent};
use crate::lr::merging::{Merge, Merging};
use crate::table::{Item, StateId, Table};
use crate::text::Diagnostic;
use crate::text::display::{count, series, thousands, wrap};

/// The most lookaheads shown for one item.
const MAX_LOOKAHEADS: usize = 16;
/// The most LR(1) states shown of one merge.
const MAX_MEMBERS: usize = 8;

impl Names<'_> {
    /// Lists about `limit` lookaheads of an item in brackets, if its method gives it any.
    pub fn lookaheads(&self, table: &Table, shown: &ClosureItem, limit: usize) -> Option<String> {
        let members = match &shown.strings {
            Some(strings) => self.strings(strings.strings(), table.k, limit),
            None => self.set(shown.lookaheads.as_ref()?, limit),
        };
        Some(format!("[{members}]"))
    }

    /// An item as it is during the construction. Only a canonical item has its lookaheads by then.
    pub fn built_item(&self, table: &Table, state: StateId, shown: &ClosureItem) -> String {
        let item = self.item(shown.item);
        let is_canonical = !table.state(state).kernel_lookaheads.is_empty();
        if is_canonical && let Some(lookaheads) = self.lookaheads(table, shown, MAX_LOOKAHEADS) {
            format!("{item}  {lookaheads}")
        } else {
            item
        }
    }

    /// Describes an event of the construction of `state` in a few words.
    pub fn event(&self, state: StateId, event: ConstructionEvent) -> String {
        match event {
            ConstructionEvent::Kernel => format!("state {state}"),
            ConstructionEvent::Closure { item, .. } => format!("  add {}", self.item(item)),
            ConstructionEvent::Transition { symbol, to, is_new } => {
                format!("  on {} to {to}{}", self.symbol(symbol), if is_new { ", new" } else { "" })
            }
        }
    }

    /// Describes an event of the construction of `state` in a sentence, with its reason.
    pub fn event_reason(
        &self,
        table: &Table,
        construction: &Construction,
        state: StateId,
        event: ConstructionEvent,
    ) -> String {
        match event {
            ConstructionEvent::Kernel => {
                match construction.discovered_from[state].zip(table.accessing_symbol(state)) {
                    Some((from, symbol)) => format!(
                        "State {state} starts from its kernel: the items of state {from} whose dot \
                         has moved over {}.",
                        self.symbol(symbol)
                    ),
                    None => format!(
                        "State {state} starts from rule 0, with the dot before the start symbol."
                    ),
                }
            }
            ConstructionEvent::Closure { item, because } => format!(
                "The closure adds {}, because the dot is before {} in {}.",
                self.item(item),
                self.nonterminal(self.grammar.rules[item.rule].lhs),
                self.item(because)
            ),
            ConstructionEvent::Transition { symbol, to, is_new } => format!(
                "Moving the dot over {} gives {} state {to}.",
                self.symbol(symbol),
                if is_new {
                    "a kernel that no state has yet: it becomes"
                } else {
                    "a kernel that is known: that of"
                }
            ),
        }
    }

    /// Says which LR(1) states a merge joins, and whether that makes a new conflict.
    pub fn merge_reason(&self, merging: &Merging, merge: &Merge) -> String {
        let mut members: Vec<String> =
            merge.members.iter().take(MAX_MEMBERS).map(StateId::to_string).collect();
        let more = merge.members.len() - members.len();
        if more > 0 {
            members.push(format!("{} more", thousands(more)));
        }
        let conflicts = match &merging.new_conflicts(merge)[..] {
            [] => String::new(),
            on => format!(
                " That makes a conflict on {}, which none of them has.",
                self.terminals(on.iter().copied())
            ),
        };
        format!(
            "LR(1) states {} differ only in their lookaheads, so LALR(1) merges them into its \
             state {}.{conflicts}",
            series(&members, "and"),
            merge.into
        )
    }

    /// The kernel of each member of a merge, then of the merged state: a heading and the items.
    pub fn merge_kernels(
        &self,
        Merging { canonical, .. }: &Merging,
        merge: &Merge,
    ) -> Vec<(String, Vec<String>)> {
        // An item with the union of the lookaheads that it has in `members`.
        let merged_item = |item: Item, members: &[StateId]| {
            let mut set = self.grammar.empty_set();
            for state in members.iter().map(|&it| canonical.state(it)) {
                if let Some(index) = state.kernel.iter().position(|&it| it == item) {
                    set.union_with(&state.kernel_lookaheads[index]);
                }
            }
            format!("{}  [{}]", self.item(item), self.set(&set, MAX_LOOKAHEADS))
        };
        let kernel = |members: &[StateId]| {
            canonical.kernel(merge.members[0]).iter().map(|&it| merged_item(it, members)).collect()
        };
        let members = merge
            .members
            .iter()
            .take(MAX_MEMBERS)
            .map(|&it| (format!("LR(1) state {it}"), kernel(&[it])));
        members.chain([(format!("LALR(1) state {}", merge.into), kernel(&merge.members))]).collect()
    }
}

/// Counts the merges, or says why the LR(1) automaton that shows them was not built.
pub fn merging_summary(merging: &Result<Merging, Diagnostic>) -> String {
    match merging {
        Err(refusal) => {
            format!("The states that LALR(1) merges are not shown: {}.", refusal.brief())
        }
        Ok(Merging { merges, .. }) if merges.is_empty() => {
            "No two LR(1) states differ only in their lookaheads, so LALR(1) merges nothing."
                .to_owned()
        }
        Ok(Merging { lalr, canonical, merges }) => format!(
            "LR(1) has {}. LALR(1) makes {}, and is left with {}.",
            count(canonical.state_count(), "state"),
            count(merges.len(), "merge"),
            thousands(lalr.state_count())
        ),
    }
}

/// Writes each state with its items and transitions, then the merges if `merging` is given.
pub fn text(
    out: &mut dyn Write,
    table: &Table,
    merging: Option<&Result<Merging, Diagnostic>>,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let names = Names { grammar: &table.grammar, glyphs };
    let construction = Construction::new(table);
    for state in table.state_ids() {
        if state != StateId::START {
            writeln!(out)?;
        }
        writeln!(out, "state {state}")?;
        for shown in table.items(state) {
            let label = if shown.in_kernel { "kernel " } else { "closure" };
            writeln!(out, "  {label}  {}", names.built_item(table, state, &shown))?;
        }
        for event in construction.events(table, state) {
            if matches!(event, ConstructionEvent::Transition { .. }) {
                writeln!(out, "{}", names.event(state, event))?;
            }
        }
    }
    if let Some(merging) = merging {
        writeln!(out, "\n{}", wrap(&merging_summary(merging), PRINTED_COLUMNS).join("\n"))?;
    }
    if let Some(Ok(merging)) = merging {
        for merge in &merging.merges {
            let reason = names.merge_reason(merging, merge);
            writeln!(out, "\n{}", wrap(&reason, PRINTED_COLUMNS).join("\n"))?;
            for (heading, items) in names.merge_kernels(merging, merge) {
                writeln!(out, "  {heading}\n    {}", items.join("\n    "))?;
            }
        }
    }
    Ok(())
}

#[derive(Serialize)]
struct ConstructionJson<States> {
    states: States,
    /// The merges of LALR(1), or `null` if they are not known.
    merges: Option<Vec<MergeJson>>,
}

#[derive(Serialize)]
struct StateJson<'a> {
    kernel: Vec<ItemJson>,
    closure: Vec<ClosureJson>,
    transitions: Vec<TransitionJson<'a>>,
}

#[derive(Serialize)]
struct ItemJson {
    rule: u32,
    dot: u32,
}

/// A rule that the closure adds, with the item whose dot is before its left side.
#[derive(Serialize)]
struct ClosureJson {
    rule: u32,
    because: ItemJson,
}

#[derive(Serialize)]
struct TransitionJson<'a> {
    symbol: &'a str,
    to: u32,
    /// Whether this transition creates the state `to`.
    new: bool,
}

#[derive(Serialize)]
struct MergeJson {
    lr: Vec<u32>,
    lalr: u32,
}

impl<'a> StateJson<'a> {
    fn new(table: &'a Table, construction: &Construction, state: StateId) -> Self {
        let item_json = |item: Item| ItemJson { rule: item.rule.0, dot: item.dot };
        let kernel = table.kernel(state).iter().copied().map(item_json).collect();
        let mut closure = Vec::new();
        let mut transitions = Vec::new();
        for event in construction.events(table, state) {
            match event {
                ConstructionEvent::Kernel => {}
                ConstructionEvent::Closure { item, because } => {
                    closure.push(ClosureJson { rule: item.rule.0, because: item_json(because) });
                }
                ConstructionEvent::Transition { symbol, to, is_new } => {
                    let symbol = table.grammar.name(symbol);
                    transitions.push(TransitionJson { symbol, to: to.0, new: is_new });
                }
            }
        }
        Self { kernel, closure, transitions }
    }
}

/// The fields that `--construction` adds to the JSON of a table.
pub fn json(table: &Table, merging: Option<&Result<Merging, Diagnostic>>) -> impl Serialize {
    let construction = Construction::new(table);
    let states = table.state_ids().map(move |state| StateJson::new(table, &construction, state));
    let merge_json = |merge: &Merge| MergeJson {
        lr: merge.members.iter().map(|state| state.0).collect(),
        lalr: merge.into.0,
    };
    let merges = match merging {
        Some(Ok(merging)) => Some(merging.merges.iter().map(merge_json).collect()),
        _ => None,
    };
    ConstructionJson { states: json::lazy_array(states), merges }
}
