//! `table --construction`: how the automaton is built, event by event, and what LALR merges.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Glyphs, Names, json};
use crate::lr::ShownItem;
use crate::lr::construction::{Construction, ConstructionEvent};
use crate::lr::merging::{Merge, Merging};
use crate::table::{Item, StateId, Table};
use crate::text::Diagnostic;
use crate::text::display::{count, series, thousands, wrap};

const MAX_LOOKAHEADS: usize = 16;
const MAX_MEMBERS: usize = 8;

impl Names<'_> {
    /// An item's lookaheads in brackets, if it has any: at most `limit` of them.
    pub fn lookaheads(&self, table: &Table, shown: &ShownItem, limit: usize) -> Option<String> {
        let strings = shown.strings.as_ref().map(|it| self.strings(it.strings(), table.k, limit));
        Some(format!(
            "[{}]",
            strings.or_else(|| Some(self.set(shown.lookaheads.as_ref()?, limit)))?
        ))
    }

    /// An item as the construction knows it. Only a canonical one carries lookaheads from the start.
    pub fn built_item(&self, table: &Table, state: StateId, shown: &ShownItem) -> String {
        let carried = self
            .lookaheads(table, shown, MAX_LOOKAHEADS)
            .filter(|_| !table.state(state).kernel_lookaheads.is_empty());
        self.item(shown.item) + &carried.map(|it| format!("  {it}")).unwrap_or_default()
    }

    /// An event in a few words.
    pub fn event(&self, state: StateId, event: ConstructionEvent) -> String {
        match event {
            ConstructionEvent::Kernel => format!("state {state}"),
            ConstructionEvent::Closure { item, .. } => format!("  add {}", self.item(item)),
            ConstructionEvent::Transition { symbol, to, is_new } => {
                format!("  on {} to {to}{}", self.symbol(symbol), if is_new { ", new" } else { "" })
            }
        }
    }

    /// The same as a sentence, with its reason.
    pub fn event_reason(
        &self,
        table: &Table,
        construction: &Construction,
        state: StateId,
        event: ConstructionEvent,
    ) -> String {
        match event {
            ConstructionEvent::Kernel => {
                match construction.finders[state].zip(table.accessing_symbol(state)) {
                    Some((from, symbol)) => format!(
                        "State {state} starts from its kernel: the items of state {from} whose dot has moved over {}.",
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

    pub fn merge_reason(&self, merging: &Merging, merge: &Merge) -> String {
        let mut members: Vec<String> =
            merge.members.iter().take(MAX_MEMBERS).map(StateId::to_string).collect();
        let more = merge.members.len() - members.len();
        members.extend((more > 0).then(|| format!("{} more", thousands(more))));
        let conflicts = match &merging.new_conflicts(merge)[..] {
            [] => String::new(),
            on => format!(
                " That makes a conflict on {}, which none of them has.",
                self.terminals(on.iter().copied())
            ),
        };
        format!(
            "LR(1) states {} differ only in their lookaheads, so LALR(1) merges them into its state {}.{conflicts}",
            series(&members, "and"),
            merge.into
        )
    }

    /// The kernel of each member, then of the merged state: a heading, and its items.
    pub fn merge_kernels(
        &self,
        Merging { canonical, .. }: &Merging,
        merge: &Merge,
    ) -> Vec<(String, Vec<String>)> {
        let line = |item: Item, members: &[StateId]| {
            let mut set = self.grammar.empty_set();
            for state in members.iter().map(|&it| canonical.state(it)) {
                let index = state.kernel.iter().position(|&it| it == item);
                index.into_iter().for_each(|index| set.union_with(&state.kernel_lookaheads[index]));
            }
            format!("{}  [{}]", self.item(item), self.set(&set, MAX_LOOKAHEADS))
        };
        let kernel = |members: &[StateId]| {
            canonical.kernel(merge.members[0]).iter().map(|&it| line(it, members)).collect()
        };
        let members = merge
            .members
            .iter()
            .take(MAX_MEMBERS)
            .map(|&it| (format!("LR(1) state {it}"), kernel(&[it])));
        members.chain([(format!("LALR(1) state {}", merge.into), kernel(&merge.members))]).collect()
    }
}

/// The last word on the merges, or why they are not known.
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

pub fn text(
    out: &mut dyn Write,
    table: &Table,
    merging: Option<&Result<Merging, Diagnostic>>,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let (names, construction) =
        (Names { grammar: &table.grammar, glyphs }, Construction::new(table));
    for state in table.state_ids() {
        writeln!(out, "{}state {state}", if state == StateId::START { "" } else { "\n" })?;
        for shown in table.items(state) {
            let label = if shown.in_kernel { "kernel " } else { "closure" };
            writeln!(out, "  {label}  {}", names.built_item(table, state, &shown))?;
        }
        let transitions = construction
            .events(table, state)
            .into_iter()
            .filter(|it| matches!(it, ConstructionEvent::Transition { .. }));
        transitions
            .into_iter()
            .try_for_each(|event| writeln!(out, "{}", names.event(state, event)))?;
    }
    let Some(merging) = merging else { return Ok(()) };
    writeln!(out, "\n{}", wrap(&merging_summary(merging), 80).join("\n"))?;
    for (merging, merge) in
        merging.iter().flat_map(|it| it.merges.iter().map(move |merge| (it, merge)))
    {
        writeln!(out, "\n{}", wrap(&names.merge_reason(merging, merge), 80).join("\n"))?;
        for (heading, items) in names.merge_kernels(merging, merge) {
            writeln!(out, "  {heading}\n    {}", items.join("\n    "))?;
        }
    }
    Ok(())
}

/// The fields that it adds to the table's.
pub fn json(table: &Table, merging: Option<&Result<Merging, Diagnostic>>) -> impl serde::Serialize {
    #[derive(serde::Serialize)]
    struct Report<S> {
        states: S,
        merges: Option<Vec<Value>>,
    }
    let (grammar, construction) = (&*table.grammar, Construction::new(table));
    let item = |item: Item| json!({"rule": item.rule.0, "dot": item.dot});
    let state = move |state: StateId| {
        let (mut closure, mut transitions) = (Vec::new(), Vec::new());
        for event in construction.events(table, state) {
            match event {
                ConstructionEvent::Kernel => {}
                ConstructionEvent::Closure { item: added, because } => {
                    closure.push(json!({"rule": added.rule.0, "because": item(because)}))
                }
                ConstructionEvent::Transition { symbol, to, is_new } => {
                    transitions
                        .push(json!({"symbol": grammar.name(symbol), "to": to.0, "new": is_new}));
                }
            }
        }
        let kernel: Vec<Value> = table.kernel(state).iter().copied().map(item).collect();
        json!({"kernel": kernel, "closure": closure, "transitions": transitions})
    };
    let merge = |it: &Merge| json!({"lr": it.members.iter().map(|it| it.0).collect::<Vec<_>>(), "lalr": it.into.0});
    let merges =
        merging.and_then(|it| it.as_ref().ok()).map(|it| it.merges.iter().map(merge).collect());
    Report { states: json::stream(table.state_ids().map(state)), merges }
}
