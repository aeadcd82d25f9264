//! Why a cell holds what it does, and why a state has an item.

use std::sync::Arc;

use super::builder::{AnswerBuilder, capitalised};
use super::remedy::missing_precedence;
use crate::engine::Parser;
use crate::explain::action::{self, Source};
use crate::explain::precedence;
use crate::explain::search::graph::Graph;
use crate::grammar::{Associativity, RuleId, Symbol, TerminalId};
use crate::report::{Answer, Glyphs, Names};
use crate::table::{
    Action, Column, Conflict, Item, Method, PrecedenceVerdict, Settlement, StateId,
};
use crate::text::display::{count, series};

/// The items or actions listed in one place, and the links of a chain.
const MAX_LISTED: usize = 6;
const MAX_LINKS: usize = 24;
const MAX_TERMINALS: usize = 24;

pub fn cell(
    parser: &Arc<Parser>,
    state: StateId,
    column: Column,
    glyphs: &'static Glyphs,
) -> Answer {
    if parser.table.is_top_down() {
        return super::prediction::cell(&parser.table, state, column, glyphs);
    }
    let mut why = Why::new(parser, state, glyphs);
    match column.symbol {
        Symbol::Terminal(terminal) => why.action_cell(terminal, column),
        Symbol::Nonterminal(_) => why.goto_cell(column.symbol),
    }
    why.route(column.symbol.terminal());
    let name = why.builder.column(column);
    why.builder.finish(format!("State {state} on {name}"))
}

pub fn item(parser: &Arc<Parser>, state: StateId, item: Item, glyphs: &'static Glyphs) -> Answer {
    let mut why = Why::new(parser, state, glyphs);
    why.presence(item);
    why.lookaheads(item);
    why.route(None);
    why.builder.finish(format!("An item of state {state}"))
}

struct Why<'a> {
    graph: Graph<'a>,
    state: StateId,
    builder: AnswerBuilder<'a>,
}

impl<'a> Why<'a> {
    fn new(parser: &'a Parser, state: StateId, glyphs: &'static Glyphs) -> Self {
        let builder = AnswerBuilder::new(Names { grammar: parser.grammar(), glyphs });
        Self { graph: Graph::new(&parser.table), state, builder }
    }

    fn action_cell(&mut self, terminal: TerminalId, column: Column) {
        let table = self.graph.table;
        if table.k > 1 {
            self.strings(terminal, column);
        }
        let Some(conflict) = table.conflict_in(self.state, column) else {
            // An empty cell is explained by its first token only if that is what fails.
            let action = table.cell(self.state, column);
            if action != Action::Error || table.action(self.state, terminal) == Action::Error {
                self.action(action, terminal);
            }
            return;
        };
        let actions = precedence::actions(conflict);
        for &action in actions.iter().take(MAX_LISTED) {
            self.action(action, terminal);
        }
        if actions.len() > MAX_LISTED {
            self.builder
                .heading(format!("And {}", count(actions.len() - MAX_LISTED, "more action")));
        }
        self.settlement(conflict);
    }

    /// With k above 1: what the state does on each string that starts with `terminal`.
    fn strings(&mut self, terminal: TerminalId, column: Column) {
        let (table, names) = (self.graph.table, self.builder.names);
        let (options, read) = table.options(self.state, terminal, column.further);
        let (token, string) = (self.builder.token(terminal), self.builder.column(column));
        self.builder.text(match (table.cell(self.state, column), read) {
        _ if table.action(self.state, terminal) == Action::Error => return,
        (Action::Error, _) if options[0] == Action::Error || read == 1 => format!(
            "No action is for {string}, so an error lies ahead. The parser reads on to the very token that is wrong."
        ),
        (_, 1) => format!("{token} alone decides here."),
        _ => format!("{token} alone does not decide here: the parser looks at {read} tokens."),
    });
        for claim in table.claims(self.state) {
            if let Some((_, strings)) = claim.strings.by_first().find(|it| it.0 == terminal) {
                let label = format!("{} on: ", names.action(claim.action));
                self.builder.line(&label, &names.strings(strings, table.k, MAX_TERMINALS));
            }
        }
    }

    fn action(&mut self, action: Action, terminal: TerminalId) {
        self.builder.heading(capitalised(&self.builder.names.action(action)));
        match action {
            Action::Shift(_) => self.readers(Symbol::Terminal(terminal)),
            Action::Error | Action::Predict(_) | Action::Match => self.empty(terminal),
            Action::Reduce(rule) => {
                self.builder.text("The dot is at the end of the rule:");
                self.builder.item("", self.complete(rule));
                self.lookahead(self.complete(rule), terminal);
            }
            Action::Accept => {
                self.builder.text("The start rule is complete, and the input has ended:");
                self.builder.item("", self.complete(RuleId::START));
            }
        }
    }

    fn complete(&self, rule: RuleId) -> Item {
        Item { rule, dot: self.graph.grammar.rules[rule].rhs.len() as u32 }
    }

    fn goto_cell(&mut self, symbol: Symbol) {
        let name = self.builder.names.symbol(symbol);
        let Some(next) = self.graph.table.edge(self.state, symbol) else {
            self.builder.heading("No goto");
            self.builder.text(format!(
                "No item has its dot before {name}, so no {name} starts in this state. The parser \
                 never reads this cell. The kernel is:"
            ));
            return self.items(self.graph.table.kernel(self.state));
        };
        self.builder.heading(format!("Goto {next}"));
        self.builder
            .text(format!("The parser goes there when a reduction to {name} uncovers this state."));
        self.readers(symbol);
    }

    /// The items that move on `symbol`.
    fn readers(&mut self, symbol: Symbol) {
        let all = self.graph.table.items(self.state).into_iter().map(|shown| shown.item);
        let items: Vec<Item> =
            all.filter(|item| item.next_symbol(self.graph.grammar) == Some(symbol)).collect();
        let name = match symbol {
            Symbol::Terminal(terminal) => self.builder.token(terminal),
            Symbol::Nonterminal(_) => self.builder.names.symbol(symbol).into_owned(),
        };
        self.builder.text(format!("The dot is before {name} in:"));
        self.items(&items);
        let chain = items.first().map(|&item| action::prediction(&self.graph, self.state, item));
        if let Some(chain) = chain.filter(|chain| !chain.is_empty()) {
            let which = if items.len() == 1 { "That item" } else { "The first" };
            self.builder.text(format!("{which} is predicted from the kernel, through:"));
            self.chain(chain.into_iter().map(|item| (String::new(), item)).collect());
        }
    }

    fn empty(&mut self, terminal: TerminalId) {
        let (table, token) = (self.graph.table, self.builder.token(terminal));
        let rules: Vec<RuleId> =
            self.graph.facts(self.state).reductions.iter().map(|it| it.0).collect();
        let no_reduction = match (&rules[..], table.method) {
            ([], _) | (_, Method::Lr0) => "none can be reduced".to_owned(),
            (&[rule], Method::Slr) => {
                let lhs = self.builder.names.nonterminal(self.graph.grammar.rules[rule].lhs);
                format!(
                    "it is not in FOLLOW({lhs}), which reducing by {} needs",
                    self.builder.rule(rule)
                )
            }
            (&[rule], _) => format!("it cannot follow {} here", self.builder.rule(rule)),
            _ => "it follows none of the complete rules here".to_owned(),
        };
        self.builder.text(format!(
            "No item has its dot before {token}, and {no_reduction}. The kernel is:"
        ));
        self.items(table.kernel(self.state));
        let mut row = self.graph.grammar.empty_set();
        let filled = |&it: &TerminalId| table.action(self.state, it) != Action::Error;
        row.extend(self.graph.grammar.lookaheads().filter(filled).map(TerminalId::index));
        if !row.is_clear() {
            self.builder.text("The state has actions on:");
            self.builder.line("", &self.builder.names.set(&row, MAX_TERMINALS));
        }
    }

    /// Why `terminal` is a lookahead of `item`.
    fn lookahead(&mut self, item: Item, terminal: TerminalId) {
        let (graph, token) = (&self.graph, self.builder.token(terminal));
        let lhs = graph.grammar.rules[item.rule].lhs;
        let name = self.builder.names.nonterminal(lhs);
        let source = action::lookahead_source(graph, self.state, item, terminal);
        let (method, is_spurious) = (graph.table.method, source == Source::Nowhere);
        let links: Vec<(String, Item)> = match (method, source) {
            (Method::Lr0, _) => {
                self.builder.text("LR(0) looks at no token, so it reduces on all of them.");
                Vec::new()
            }
            (Method::Slr, _) => {
                self.builder.text(format!(
                    "{} reduces on FOLLOW({name}), which gets {token} from:",
                    graph.table.title()
                ));
                let chain = action::follow_chain(graph, lhs, terminal).into_iter();
                chain.map(|item| (format!("rule {}", item.rule), item)).collect()
            }
            (_, Source::Chain(chain)) => {
                self.builder.text(format!("{token} can follow {name} here, through:"));
                let place = |state: StateId| match state.index() < graph.table.state_count() {
                    true => format!("state {state}"),
                    false => "cut off".to_owned(),
                };
                chain.into_iter().map(|link| (place(link.state), link.item)).collect()
            }
            _ => {
                self.builder
                    .text(format!("{token} can follow {name} here, by a chain too long to find."));
                Vec::new()
            }
        };
        if let Some(&(_, last)) = links.last() {
            let ending = self.ending(last, terminal, links.len());
            self.chain(links);
            self.builder.text(ending);
        }
        if is_spurious {
            self.builder.text(format!(
                "In this state, though, {token} never follows {name}. LALR(1) would not reduce on it."
            ));
        }
    }

    /// What the last item of a chain of `links` has to do with the lookahead.
    fn ending(&self, last: Item, terminal: TerminalId, links: usize) -> String {
        let (names, token) = (self.builder.names, self.builder.token(terminal));
        let rest = last.rest(self.graph.grammar);
        let before = names.symbol(rest[0]);
        let reason = match rest.get(1) {
            None => format!("the input ends after {before}"),
            Some(Symbol::Terminal(_)) => format!("{token} comes right after {before}"),
            Some(_) => format!("what comes after {before} can start with {token}"),
        };
        match links {
            1 => format!("There, {reason}."),
            _ => {
                format!("In the last, {reason}; the others can end with the symbol after the dot.")
            }
        }
    }

    fn settlement(&mut self, conflict: &Conflict) {
        let (grammar, terminal) = (self.graph.grammar, conflict.terminal);
        self.builder.heading(match conflict.chosen {
            Action::Error => "The cell is left empty".to_owned(),
            chosen => format!("{} wins", capitalised(&self.builder.names.action(chosen))),
        });
        let comparisons = precedence::comparisons(grammar, conflict);
        for &(rule, verdict) in comparisons.iter().take(MAX_LISTED) {
            self.builder.text(self.comparison(rule, terminal, verdict));
        }
        match conflict.settlement() {
            _ if conflict.chosen == Action::Error => {}
            Settlement::Precedence | Settlement::ReadsFirst => {}
            Settlement::ShiftFirst => self.builder.text("So the conflict stays, and shifting comes first."),
            Settlement::EarlierRule => self.builder.text(
                "Precedence does not choose between reductions. The conflict stays, and the earlier \
                 rule comes first.",
            ),
        }
    }

    fn comparison(&self, rule: RuleId, terminal: TerminalId, verdict: PrecedenceVerdict) -> String {
        let (grammar, token) = (self.graph.grammar, self.builder.token(terminal));
        let both = grammar.rules[rule].precedence.zip(grammar.terminals[terminal].precedence);
        let Some((of_rule, of_token)) = both.filter(|_| verdict != PrecedenceVerdict::Both) else {
            return missing_precedence(&self.builder, rule, terminal);
        };
        let has_it = |&it: &TerminalId| grammar.terminals[it].precedence == Some(of_rule);
        let source = match precedence::last_terminal(grammar, rule).filter(has_it) {
            Some(last) => format!("its last terminal, {}", self.builder.token(last)),
            None => {
                let peers = grammar.terminal_ids().filter(has_it).take(3);
                match &peers.map(|it| self.builder.token(it)).collect::<Vec<_>>()[..] {
                    [] => "`%prec`".to_owned(),
                    peers => format!("`%prec`, like {}", series(peers, "and")),
                }
            }
        };
        let outcome = match (of_rule.level == of_token.level, of_token.associativity, verdict) {
            (false, _, PrecedenceVerdict::Shift) => "The token binds tighter, so it is shifted",
            (false, ..) => "The rule binds tighter, so it is reduced",
            (true, Associativity::Left, _) => "That level is `%left`, so the rule is reduced",
            (true, Associativity::Right, _) => "That level is `%right`, so the token is shifted",
            (true, ..) => "That level is `%nonassoc`, so the token is an error here",
        };
        format!(
            "Rule {rule} has level {} from {source}; {token} has level {}. {outcome}.",
            of_rule.level, of_token.level
        )
    }

    /// Why the state has `item`.
    fn presence(&mut self, item: Item) {
        self.builder.item("", item);
        let Some(symbol) = self.graph.table.accessing_symbol(self.state).filter(|_| item.dot > 0)
        else {
            let chain = action::prediction(&self.graph, self.state, item);
            self.builder.text(match chain.is_empty() {
                true => "Every parse begins with the start rule.",
                false => "The closure adds it. It is predicted from the kernel, through:",
            });
            return self.chain(chain.into_iter().map(|item| (String::new(), item)).collect());
        };
        let live = |state: &&StateId| state.index() < self.graph.table.state_count();
        let mut from: Vec<_> = self.graph.predecessors(self.state).iter().filter(live).collect();
        from.sort_unstable();
        let mut named: Vec<String> =
            from.iter().take(MAX_LISTED).map(|it| it.to_string()).collect();
        named
            .extend((from.len() > MAX_LISTED).then(|| format!("{} more", from.len() - MAX_LISTED)));
        let from = match from.len() {
            0 => "a state that is cut off".to_owned(),
            1 => format!("state {}", named[0]),
            _ => format!("states {}", series(&named, "and")),
        };
        let symbol = self.builder.names.symbol(symbol);
        self.builder
            .text(format!("It is in the kernel: the dot moved over {symbol}, from {from}."));
    }

    fn lookaheads(&mut self, item: Item) {
        let (table, grammar) = (self.graph.table, self.graph.grammar);
        if item.rule == RuleId::START {
            return;
        }
        let shown = table.items(self.state).into_iter().find(|shown| shown.item == item);
        let Some((set, strings)) = shown.and_then(|shown| Some((shown.lookaheads?, shown.strings)))
        else {
            if item.next_symbol(grammar).is_none() {
                self.builder.text("LR(0) looks at no token, so it reduces on all of them.");
            }
            return;
        };
        self.builder.heading("Lookaheads");
        let names = self.builder.names;
        let strings = strings.map(|it| names.strings(it.strings(), table.k, MAX_TERMINALS));
        self.builder.line("", &strings.unwrap_or_else(|| names.set(&set, MAX_TERMINALS)));
        for terminal in grammar.members(&set).take(if set.count_ones(..) <= 3 { 3 } else { 1 }) {
            self.lookahead(item, terminal);
        }
    }

    fn route(&mut self, next: Option<TerminalId>) {
        let route = action::route(&self.graph, self.state, next);
        let next = route.as_ref().and_then(|it| it.next).filter(|_| self.state != StateId::START);
        self.builder.heading(match next {
            Some(_) => "A shortest way to this cell".to_owned(),
            None => format!("A shortest way to state {}", self.state),
        });
        let Some(route) = route else {
            return self.builder.text("The shortest input is too long to show.");
        };
        if route.stack.is_empty() {
            return self.builder.text("The parser starts there.");
        }
        self.builder.sentence(
            "input: ",
            &[&route.input, next.as_slice()].concat(),
            route.input.len(),
        );
        self.builder.line("stack: ", &self.builder.dotted(&route.stack, route.stack.len()));
        if !route.follows_table {
            self.builder.text(
                "On this input the parser must take the losing action of a conflict to come here. \
                 No input was found without one.",
            );
        }
    }

    fn items(&mut self, items: &[Item]) {
        items.iter().take(MAX_LISTED).for_each(|&item| self.builder.item("", item));
        if items.len() > MAX_LISTED {
            self.builder.line("", &format!("and {} more", items.len() - MAX_LISTED));
        }
    }

    /// Items after their labels. The middle of a long chain is left out.
    fn chain(&mut self, links: Vec<(String, Item)>) {
        let columns = links.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        let columns = if columns > 0 { columns + 2 } else { 0 };
        let hidden = MAX_LINKS / 2..links.len().saturating_sub(MAX_LINKS / 2);
        for (index, (label, item)) in links.iter().enumerate() {
            if !hidden.contains(&index) {
                self.builder.item(&format!("{label:columns$}"), *item);
            } else if index == hidden.start {
                let ellipsis = self.builder.names.glyphs.ellipsis;
                self.builder.line("", &format!("{ellipsis} {} more", hidden.len()));
            }
        }
    }
}

#[cfg(test)]
mod tests;
