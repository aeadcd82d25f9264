//! Says why a cell of an LR table holds what it does, and why a state has an item.

#[cfg(test)]
mod tests;

use super::builder::AnswerBuilder;
use super::precedence::write_settlement;
use crate::explain::action::ReachingInput;
use crate::explain::cell::{
    ActionReason, AdvancingItems, CellExplanation, ItemExplanation, ItemOrigin, LookaheadOrigin,
    LookaheadReason,
};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::report::{Answer, Glyphs, Names};
use crate::table::{Action, Column, Item, Method, StateId, Table};
use crate::text::display::{count, series};

/// The most items or states in one list.
const MAX_LISTED: usize = 6;
/// The most items shown of one chain.
const MAX_LINKS: usize = 24;
/// The most members shown of a set of lookaheads.
const MAX_LOOKAHEADS: usize = 24;

const LR0_REDUCES_ALWAYS: &str = "LR(0) looks at no token, so it reduces on all of them.";

/// Gives the reason for each action of a cell, how a conflict was settled, and a way to get there.
pub fn cell_answer(table: &Table, cell: &CellExplanation, glyphs: &'static Glyphs) -> Answer {
    let CellExplanation { state, column, .. } = *cell;
    let mut writer = StateWriter::new(table, state, glyphs);
    if let Symbol::Terminal(terminal) = column.symbol
        && table.k > 1
    {
        writer.lookahead_strings(terminal, column);
    }
    for reason in &cell.reasons {
        writer.reason(reason, column);
    }
    if cell.omitted_actions > 0 {
        writer.builder.heading(format!("And {}", count(cell.omitted_actions, "more action")));
    }
    if let Some(conflict) = table.conflict_in_cell(state, column) {
        write_settlement(&mut writer.builder, conflict);
    }
    writer.route(cell.route.as_ref());
    let title = format!("State {state} on {}", writer.builder.column(column));
    writer.builder.finish(title)
}

/// Gives the origin of an item and of its lookaheads, and a way to get to its state.
pub fn item_answer(table: &Table, item: &ItemExplanation, glyphs: &'static Glyphs) -> Answer {
    let mut writer = StateWriter::new(table, item.state, glyphs);
    writer.builder.item("", item.item);
    writer.item_origin(&item.origin);
    if item.item.rule != RuleId::START {
        writer.item_lookaheads(item.item, &item.lookaheads);
    }
    writer.route(item.route.as_ref());
    writer.builder.finish(format!("An item of state {}", item.state))
}

/// Writes the parts of an answer about one state.
struct StateWriter<'a> {
    table: &'a Table,
    state: StateId,
    names: Names<'a>,
    builder: AnswerBuilder<'a>,
}

impl<'a> StateWriter<'a> {
    fn new(table: &'a Table, state: StateId, glyphs: &'static Glyphs) -> Self {
        let names = Names { grammar: &table.grammar, glyphs };
        Self { table, state, names, builder: AnswerBuilder::new(names) }
    }

    /// With k > 1, says what the state does on each string that starts with `terminal`.
    fn lookahead_strings(&mut self, terminal: TerminalId, column: Column) {
        let table = self.table;
        let names = self.names;
        if table.action(self.state, terminal) == Action::Error {
            return;
        }
        let (options, tokens_read) = table.possible_actions(self.state, terminal, column.rest);
        let token = self.builder.token(terminal);
        let is_empty = table.cell(self.state, column) == Action::Error;
        let summary = if is_empty && (options[0] == Action::Error || tokens_read == 1) {
            format!(
                "No action is for {}, so an error lies ahead. The parser reads on to the very \
                 token that is wrong.",
                self.builder.column(column)
            )
        } else if tokens_read == 1 {
            format!("{token} alone decides here.")
        } else {
            format!("{token} alone does not decide here: the parser looks at {tokens_read} tokens.")
        };
        self.builder.text(summary);
        for claim in table.action_lookaheads(self.state) {
            if let Some((_, strings)) = claim.strings.by_first().find(|it| it.0 == terminal) {
                let label = format!("{} on: ", names.action(claim.action));
                self.builder.line(&label, &names.strings(strings, table.k, MAX_LOOKAHEADS));
            }
        }
    }

    fn reason(&mut self, reason: &ActionReason, column: Column) {
        let symbol = self.names.symbol(column.symbol);
        match reason {
            ActionReason::Shift { to, items } => {
                self.builder.heading(format!("Shift {to}"));
                self.advancing_items(items);
            }
            ActionReason::Reduce { item, lookahead } => {
                self.builder.heading(format!("Reduce {}", item.rule));
                self.builder.text("The dot is at the end of the rule:");
                self.builder.item("", *item);
                self.lookahead(*item, lookahead);
            }
            ActionReason::Accept { item } => {
                self.builder.heading("Accept");
                self.builder.text("The start rule is complete, and the input has ended:");
                self.builder.item("", *item);
            }
            ActionReason::Error { terminal, complete_rules } => {
                self.builder.heading("Error");
                self.empty_cell(*terminal, complete_rules);
            }
            ActionReason::Goto { to, items } => {
                self.builder.heading(format!("Goto {to}"));
                self.builder.text(format!(
                    "The parser goes there when a reduction to {symbol} uncovers this state."
                ));
                self.advancing_items(items);
            }
            ActionReason::NoGoto => {
                self.builder.heading("No goto");
                self.builder.text(format!(
                    "No item has its dot before {symbol}, so no {symbol} starts in this state. The \
                     parser never reads this cell. The kernel is:"
                ));
                self.item_list(self.table.kernel(self.state));
            }
        }
    }

    fn advancing_items(&mut self, advancing: &AdvancingItems) {
        let name = match advancing.symbol {
            Symbol::Terminal(terminal) => self.builder.token(terminal),
            Symbol::Nonterminal(nonterminal) => self.names.nonterminal(nonterminal).into_owned(),
        };
        self.builder.text(format!("The dot is before {name} in:"));
        self.item_list(&advancing.items);
        if !advancing.closure_chain.is_empty() {
            let which = if advancing.items.len() == 1 { "That item" } else { "The first" };
            self.builder.text(format!("{which} is predicted from the kernel, through:"));
            self.closure_chain(&advancing.closure_chain);
        }
    }

    /// Says why the state neither shifts `terminal` nor reduces on it, and what it expects.
    fn empty_cell(&mut self, terminal: TerminalId, complete_rules: &[RuleId]) {
        let table = self.table;
        let grammar = self.names.grammar;
        let no_reduction = match (complete_rules, table.method) {
            ([], _) | (_, Method::Lr0) => "none can be reduced".to_owned(),
            (&[rule], Method::Slr) => format!(
                "it is not in FOLLOW({}), which reducing by {} needs",
                self.names.nonterminal(grammar.rules[rule].lhs),
                self.builder.rule(rule)
            ),
            (&[rule], _) => format!("it cannot follow {} here", self.builder.rule(rule)),
            _ => "it follows none of the complete rules here".to_owned(),
        };
        let token = self.builder.token(terminal);
        self.builder.text(format!(
            "No item has its dot before {token}, and {no_reduction}. The kernel is:"
        ));
        self.item_list(table.kernel(self.state));

        let mut expected = grammar.empty_set();
        let has_action = |&other: &TerminalId| table.action(self.state, other) != Action::Error;
        expected.extend(grammar.lookaheads().filter(has_action).map(TerminalId::index));
        if !expected.is_clear() {
            self.builder.text("The state has actions on:");
            self.builder.line("", &self.names.set(&expected, MAX_LOOKAHEADS));
        }
    }

    /// Says why a terminal is a lookahead of `item`.
    fn lookahead(&mut self, item: Item, reason: &LookaheadReason) {
        let token = self.builder.token(reason.terminal);
        let lhs = self.names.nonterminal(self.names.grammar.rules[item.rule].lhs);
        match &reason.origin {
            LookaheadOrigin::AnyTerminal => self.builder.text(LR0_REDUCES_ALWAYS),
            LookaheadOrigin::Follow(chain) => {
                let method = self.table.title();
                self.builder
                    .text(format!("{method} reduces on FOLLOW({lhs}), which gets {token} from:"));
                let links = chain.iter().map(|&link| (format!("rule {}", link.rule), link));
                self.lookahead_chain(&links.collect::<Vec<_>>(), &token);
            }
            LookaheadOrigin::Chain(chain) => {
                self.builder.text(format!("{token} can follow {lhs} here, through:"));
                let labelled = |&(state, link): &(StateId, Item)| {
                    let is_cut_off = state.index() >= self.table.state_count();
                    (if is_cut_off { "cut off".to_owned() } else { format!("state {state}") }, link)
                };
                self.lookahead_chain(&chain.iter().map(labelled).collect::<Vec<_>>(), &token);
            }
            LookaheadOrigin::NotFound => self
                .builder
                .text(format!("{token} can follow {lhs} here, by a chain too long to find.")),
        }
        if reason.is_spurious {
            self.builder.text(format!(
                "In this state, though, {token} never follows {lhs}. LALR(1) would not reduce on \
                 it."
            ));
        }
    }

    /// Lists a chain of items, and says how the last one gives the lookahead `token`.
    fn lookahead_chain(&mut self, links: &[(String, Item)], token: &str) {
        let Some((_, last)) = links.last() else { return };
        self.labelled_chain(links);
        let rest = last.rest(self.names.grammar);
        let after_dot = self.names.symbol(rest[0]);
        let reason = match rest.get(1) {
            None => format!("the input ends after {after_dot}"),
            Some(Symbol::Terminal(_)) => format!("{token} comes right after {after_dot}"),
            Some(_) => format!("what comes after {after_dot} can start with {token}"),
        };
        self.builder.text(if links.len() == 1 {
            format!("There, {reason}.")
        } else {
            format!("In the last, {reason}; the others can end with the symbol after the dot.")
        });
    }

    fn item_origin(&mut self, origin: &ItemOrigin) {
        match origin {
            ItemOrigin::StartRule => self.builder.text("Every parse begins with the start rule."),
            ItemOrigin::Closure(chain) => {
                self.builder.text("The closure adds it. It is predicted from the kernel, through:");
                self.closure_chain(chain);
            }
            ItemOrigin::Kernel { symbol, predecessors } => {
                let mut listed: Vec<String> =
                    predecessors.iter().take(MAX_LISTED).map(StateId::to_string).collect();
                if predecessors.len() > MAX_LISTED {
                    listed.push(format!("{} more", predecessors.len() - MAX_LISTED));
                }
                let from = match &listed[..] {
                    [] => "a state that is cut off".to_owned(),
                    [only] => format!("state {only}"),
                    _ => format!("states {}", series(&listed, "and")),
                };
                let symbol = self.names.symbol(*symbol);
                self.builder.text(format!(
                    "It is in the kernel: the dot moved over {symbol}, from {from}."
                ));
            }
        }
    }

    fn item_lookaheads(&mut self, item: Item, reasons: &[LookaheadReason]) {
        let table = self.table;
        let names = self.names;
        if let Some(shown) = table.items(self.state).into_iter().find(|shown| shown.item == item)
            && let Some(set) = &shown.lookaheads
        {
            let members = match &shown.strings {
                Some(strings) => names.strings(strings.strings(), table.k, MAX_LOOKAHEADS),
                None => names.set(set, MAX_LOOKAHEADS),
            };
            self.builder.heading("Lookaheads");
            self.builder.line("", &members);
            for reason in reasons {
                self.lookahead(item, reason);
            }
        } else if item.next_symbol(names.grammar).is_none() {
            self.builder.text(LR0_REDUCES_ALWAYS);
        }
    }

    fn route(&mut self, route: Option<&ReachingInput>) {
        let builder = &mut self.builder;
        if self.state != StateId::START && route.is_some_and(|route| route.next.is_some()) {
            builder.heading("A shortest way to this cell");
        } else {
            builder.heading(format!("A shortest way to state {}", self.state));
        }
        let Some(route) = route else {
            return builder.text("The shortest input is too long to show.");
        };
        if route.stack.is_empty() {
            return builder.text("The parser starts there.");
        }
        let input = [&route.input, route.next.as_slice()].concat();
        builder.sentence("input: ", &input, route.input.len());
        builder.line("stack: ", &builder.dotted(&route.stack, route.stack.len()));
        if !route.follows_table {
            builder.text(
                "On this input the parser must take the losing action of a conflict to come here. \
                 No input was found without one.",
            );
        }
    }

    fn item_list(&mut self, items: &[Item]) {
        for &item in items.iter().take(MAX_LISTED) {
            self.builder.item("", item);
        }
        if items.len() > MAX_LISTED {
            self.builder.line("", &format!("and {} more", items.len() - MAX_LISTED));
        }
    }

    fn closure_chain(&mut self, chain: &[Item]) {
        self.labelled_chain(&chain.iter().map(|&item| (String::new(), item)).collect::<Vec<_>>());
    }

    /// Lists items after their labels. The middle of a long chain is left out.
    fn labelled_chain(&mut self, links: &[(String, Item)]) {
        let widest = links.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        let columns = if widest > 0 { widest + 2 } else { 0 };
        let hidden = MAX_LINKS / 2..links.len().saturating_sub(MAX_LINKS / 2);
        for (index, (label, item)) in links.iter().enumerate() {
            if !hidden.contains(&index) {
                self.builder.item(&format!("{label:columns$}"), *item);
            } else if index == hidden.start {
                let ellipsis = self.names.glyphs.ellipsis;
                self.builder.line("", &format!("{ellipsis} {} more", hidden.len()));
            }
        }
    }
}
