//! Searching for a state, a rule, a symbol or a step.

use super::{Field, Kind};
use crate::grammar::{RuleId, Symbol};
use crate::report::{Glyphs, Names};
use crate::table::StateId;
use crate::tui::app::App;
use crate::tui::selection::Target;
use crate::tui::session::Session;

/// Of each kind.
const MOST_RESULTS: usize = 200;

pub struct Search {
    pub field: Field,
    pub results: Vec<(String, Target)>,
}

impl Search {
    /// A number finds the state, rule and step that have it; a first word keeps to one of them.
    /// Other text finds symbols, then rules, then the states whose kernels hold those rules.
    pub fn refresh(&mut self, session: &Session, glyphs: &'static Glyphs) {
        let (timeline, table, grammar) =
            (&session.timeline, session.timeline.table(), session.timeline.grammar());
        let names = Names { grammar, glyphs };
        let text = self.field.text().replace("->", glyphs.arrow).to_lowercase();
        let (kind, query) = match text.trim_start().split_once(' ') {
            Some((kind @ ("state" | "row" | "rule" | "step"), rest)) => (Some(kind), rest.trim()),
            _ => (None, text.trim()),
        };
        let state = |state: StateId| {
            (
                format!("{}: {}", names.state(table, state), names.item(table.kernel(state)[0])),
                Target::State(state),
            )
        };
        let rule =
            |rule: RuleId| (format!("rule {rule}: {}", names.rule(rule)), Target::Rule(rule));
        let mut results = Vec::new();
        if let Ok(number) = query.parse::<usize>() {
            results.extend((number < table.state_count()).then(|| state(StateId::new(number))));
            results.extend((number < grammar.rules.len()).then(|| rule(RuleId::new(number))));
            let exists = number > 0 && (number <= timeline.made() || timeline.can_grow());
            results.extend(exists.then(|| (format!("step {number}"), Target::Moment(number - 1))));
        }

        let nonterminals = grammar.nonterminal_ids().map(Symbol::Nonterminal);
        let mut symbols: Vec<(String, Symbol)> = grammar
            .lookaheads()
            .map(Symbol::Terminal)
            .chain(nonterminals)
            .map(|symbol| (grammar.name(symbol).to_lowercase(), symbol))
            .filter(|(name, _)| name.contains(query))
            .collect();
        symbols.sort_by_key(|(name, _)| (name != query, !name.starts_with(query)));
        results.extend(symbols.into_iter().take(MOST_RESULTS).filter_map(
            |(_, symbol)| match symbol {
                Symbol::Terminal(id) => {
                    Some((format!("terminal {}", names.symbol(symbol)), Target::Terminal(id)))
                }
                Symbol::Nonterminal(id) => {
                    let first = grammar.rule_ids().find(|&rule| grammar.rules[rule].lhs == id)?;
                    Some((format!("nonterminal {}", names.symbol(symbol)), Target::Rule(first)))
                }
            },
        ));
        let matching: Vec<bool> =
            grammar.rule_ids().map(|it| names.rule(it).to_lowercase().contains(query)).collect();
        results.extend(grammar.rule_ids().filter(|&it| matching[it]).take(MOST_RESULTS).map(rule));
        let holds_one =
            |&state: &StateId| table.kernel(state).iter().any(|item| matching[item.rule]);
        results.extend(table.state_ids().filter(holds_one).take(MOST_RESULTS).map(state));
        results.retain(|(label, _)| kind.is_none_or(|kind| label.starts_with(kind)));
        self.results = results;
    }
}

impl App {
    pub fn open_search(&mut self) {
        let search = Search { field: Field::new("", false), results: Vec::new() };
        self.open_dialog(Kind::Search(Box::new(search)));
        self.refresh_dialog();
    }
}
