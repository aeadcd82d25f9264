//! Searching for a state, a rule, a symbol or a step.

use crossterm::event::KeyCode;
use ratatui::layout::Rect;

use super::{Dialog, TextField};
use crate::engine::Timeline;
use crate::grammar::{RuleId, Symbol};
use crate::report::{Glyphs, Names};
use crate::table::StateId;
use crate::tui::bindings::{Action, Group};
use crate::tui::context::{Context, Handled, Request};
use crate::tui::key::Key;
use crate::tui::selection::{Pane, Selection, Target};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{MAX_PROSE_WIDTH, cut_top};
use crate::tui::widgets::list::{List, Row};

const MAX_MATCHES_OF_A_KIND: usize = 200;

/// Something that a search found.
struct SearchMatch {
    /// The line in the list, which starts with the kind of the thing: `rule 3: T → T * F`.
    label: String,
    target: Target,
}

/// One search, and what it has found so far.
struct Search<'a> {
    timeline: &'a Timeline,
    names: Names<'a>,
    matches: Vec<SearchMatch>,
}

impl Search<'_> {
    /// A number finds the state, the rule and the step that have it. Any text finds symbols, then
    /// rules, then the states whose kernels hold those rules. A first word such as `rule` keeps to
    /// one kind.
    fn run(text: &str, timeline: &Timeline, glyphs: &'static Glyphs) -> Vec<SearchMatch> {
        let text = text.replace("->", glyphs.arrow).to_lowercase();
        let (kind, query) = match text.trim_start().split_once(' ') {
            Some((kind @ ("state" | "row" | "rule" | "step"), rest)) => (kind, rest.trim()),
            _ => ("", text.trim()),
        };
        let names = Names { grammar: timeline.grammar(), glyphs };
        let mut search = Search { timeline, names, matches: Vec::new() };
        if let Ok(number) = query.parse() {
            search.find_numbered(number);
        }
        search.find_symbols(query);
        search.find_rules_and_states(query);
        search.matches.retain(|found| found.label.starts_with(kind));
        search.matches
    }

    fn add(&mut self, label: String, target: Target) {
        self.matches.push(SearchMatch { label, target });
    }

    fn add_state(&mut self, state: StateId) {
        let table = self.timeline.table();
        let first_item = self.names.item(table.kernel(state)[0]);
        self.add(format!("{}: {first_item}", self.names.state(table, state)), Target::State(state));
    }

    fn add_rule(&mut self, rule: RuleId) {
        self.add(format!("rule {rule}: {}", self.names.rule(rule)), Target::Rule(rule));
    }

    fn find_numbered(&mut self, number: usize) {
        let timeline = self.timeline;
        if number < timeline.table().state_count() {
            self.add_state(StateId::new(number));
        }
        if number < timeline.grammar().rules.len() {
            self.add_rule(RuleId::new(number));
        }
        if number > 0 && (number <= timeline.step_count() || timeline.can_grow()) {
            self.add(format!("step {number}"), Target::Moment(number - 1));
        }
    }

    /// Finds the symbols whose names hold `query`: an equal name first, then those that start so.
    fn find_symbols(&mut self, query: &str) {
        let grammar = self.timeline.grammar();
        let terminals = grammar.lookaheads().map(Symbol::Terminal);
        let mut symbols: Vec<(String, Symbol)> = terminals
            .chain(grammar.nonterminal_ids().map(Symbol::Nonterminal))
            .map(|symbol| (grammar.name(symbol).to_lowercase(), symbol))
            .filter(|(name, _)| name.contains(query))
            .collect();
        symbols.sort_by_key(|(name, _)| (name != query, !name.starts_with(query)));
        for (_, symbol) in symbols.into_iter().take(MAX_MATCHES_OF_A_KIND) {
            let name = self.names.symbol(symbol).into_owned();
            match symbol {
                Symbol::Terminal(id) => self.add(format!("terminal {name}"), Target::Terminal(id)),
                Symbol::Nonterminal(id) => {
                    if let Some(first) = grammar.rule_ids().find(|&it| grammar.rules[it].lhs == id)
                    {
                        self.add(format!("nonterminal {name}"), Target::Rule(first));
                    }
                }
            }
        }
    }

    fn find_rules_and_states(&mut self, query: &str) {
        let grammar = self.timeline.grammar();
        let table = self.timeline.table();
        let holds_query = |rule: RuleId| self.names.rule(rule).to_lowercase().contains(query);
        let is_match: Vec<bool> = grammar.rule_ids().map(holds_query).collect();
        for rule in grammar.rule_ids().filter(|&it| is_match[it]).take(MAX_MATCHES_OF_A_KIND) {
            self.add_rule(rule);
        }
        let has_match = |&state: &StateId| table.kernel(state).iter().any(|it| is_match[it.rule]);
        for state in table.state_ids().filter(has_match).take(MAX_MATCHES_OF_A_KIND) {
            self.add_state(state);
        }
    }
}

/// A field, and the list of what matches its text.
pub struct SearchDialog {
    field: TextField,
    matches: Vec<SearchMatch>,
}

impl SearchDialog {
    pub fn open(cx: &mut Context) {
        let matches = Search::run("", &cx.session.timeline, cx.glyphs());
        cx.open_dialog(Self { field: TextField::single_line(""), matches });
    }
}

impl Dialog for SearchDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        let theme = canvas.theme;
        let title = "Search: a number, a name or part of a rule";
        let mut inner = canvas.window(body, title, MAX_PROSE_WIDTH, 24);
        self.field.draw(canvas, cut_top(&mut inner, 1));
        if self.matches.is_empty() {
            canvas.text(inner, " Nothing matches.", theme.faint);
        }
        canvas.list(inner, &List::new(Pane::Dialog, self.matches.len(), 0), |index| {
            Row::plain(format!(" {}", self.matches[index].label), theme.plain)
        });
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "go", Cancel]
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Typing)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Open => {
                if let Some(selected) = self.matches.get(cx.selected_row()) {
                    cx.request(Request::CloseAllDialogs);
                    cx.request(Request::Open(selected.target));
                }
            }
            // A search has no history, so PgUp and PgDn move through the matches.
            Action::Recall(by) => cx.selection.move_pages(&cx.shared.drawn, by),
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn handle_key(&mut self, key: Key, cx: &mut Context) -> Handled {
        match key.code {
            KeyCode::Down => cx.selection.move_rows(&cx.shared.drawn, 1),
            KeyCode::Up => cx.selection.move_rows(&cx.shared.drawn, -1),
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn field_mut(&mut self) -> Option<&mut TextField> {
        Some(&mut self.field)
    }

    fn refresh(&mut self, cx: &mut Context) {
        self.matches = Search::run(&self.field.text(), &cx.session.timeline, cx.glyphs());
        *cx.selection = Selection::in_dialog();
    }
}
