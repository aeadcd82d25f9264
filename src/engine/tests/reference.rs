//! Correction by models and global recovery, written straight from their definitions.
//!
//! This is the oracle for the engine. It copies whole stacks and inputs, and has no history, tape
//! or cache. It knows `X` and `<` in models, but not `S` or `forced`.

use super::{ErrorSummary, Summary, names};
use crate::engine::Parser;
use crate::grammar::{Symbol, TerminalId};
use crate::repair::{Element, Model, RepairSettings, Strategy};
use crate::table::{Action, StateId, Table};

/// A parser that reduces this often on one token is taken to loop.
const MAX_REDUCTIONS: usize = 2000;

#[derive(Clone, Copy)]
struct StackEntry {
    state: StateId,
    /// Where the entry's symbol starts in the sentence.
    start: usize,
}

/// A stack, with all that has been read and reduced to reach it.
#[derive(Clone)]
struct NaiveParser<'a> {
    table: &'a Table,
    stack: Vec<StackEntry>,
    sentence: Vec<Symbol>,
    reductions: Vec<u32>,
}

impl NaiveParser<'_> {
    fn top(&self) -> StateId {
        self.stack.last().unwrap().state
    }

    /// Replaces the entries above the first `depth` by one for `symbol`, and returns where that
    /// starts in the sentence.
    fn replace_above(&mut self, depth: usize, symbol: Symbol) -> usize {
        let start = self.stack.get(depth).map_or(self.sentence.len(), |entry| entry.start);
        self.stack.truncate(depth);
        let state = self.table.successor(self.top(), symbol).unwrap();
        self.stack.push(StackEntry { state, start });
        start
    }

    /// The parser once it has shifted or accepted `terminal`, if it does.
    fn read(mut self, terminal: TerminalId) -> Option<Self> {
        for _ in 0..MAX_REDUCTIONS {
            match self.table.action(self.top(), terminal) {
                Action::Error | Action::Predict(_) | Action::Match => return None,
                Action::Accept => return Some(self),
                Action::Shift(_) => {
                    self.replace_above(self.stack.len(), Symbol::Terminal(terminal));
                    self.sentence.push(Symbol::Terminal(terminal));
                    return Some(self);
                }
                Action::Reduce(id) => {
                    let rule = &self.table.grammar.rules[id];
                    let depth = self.stack.len() - rule.rhs.len();
                    self.replace_above(depth, Symbol::Nonterminal(rule.lhs));
                    self.reductions.push(id.0);
                }
            }
        }
        None
    }

    /// Whether the parser reads `string` up to its first `$`, and only `$`s follow that.
    fn continues(&self, string: &[TerminalId]) -> bool {
        let first_end = string.iter().position(|&it| it == TerminalId::END);
        let (read, rest) = string.split_at(first_end.map_or(string.len(), |it| it + 1));
        rest.iter().all(|&it| it == TerminalId::END)
            && read.iter().try_fold(self.clone(), |parser, &next| parser.read(next)).is_some()
    }
}

/// A parse in progress.
struct NaiveParse<'a> {
    settings: &'a RepairSettings,
    parser: NaiveParser<'a>,
    /// The parser before the last token that it read, and that token. A recovery clears this.
    previous: Option<(NaiveParser<'a>, TerminalId)>,
    /// What is left to read, with as many `$`s as any model may look for.
    input: Vec<TerminalId>,
}

impl NaiveParse<'_> {
    fn names(&self, terminals: &[TerminalId]) -> String {
        names(&self.parser.table.grammar, terminals.iter().copied().map(Symbol::Terminal))
    }

    /// Applies the first candidate of `model` that continues, if any, and describes the repair.
    fn correct(&mut self, model: &Model) -> Option<String> {
        let (parser, window) = if model.starts_earlier {
            let (parser, token) = self.previous.as_ref()?;
            (parser.clone(), [&[*token], &self.input[..]].concat())
        } else {
            (self.parser.clone(), self.input.clone())
        };
        if model.left_out().any(|number| window[number] == TerminalId::END) {
            return None;
        }
        let candidates = candidates(parser.table, model, &window);
        let candidate = candidates.into_iter().find(|it| parser.continues(it))?;
        self.parser = parser;
        self.input = [&candidate[..], &window[model.window_len()..]].concat();
        Some(format!("{model}: {}", self.names(&candidate[..count_tokens(&candidate)])))
    }

    /// Makes a global recovery, and describes it.
    fn recover(&mut self) -> String {
        let table = self.parser.table;
        for skipped in (0..).filter(|&skipped| self.settings.restarts_on(self.input[skipped])) {
            for depth in (1..=self.parser.stack.len()).rev() {
                for (nonterminal, _) in table.gotos(self.parser.stack[depth - 1].state) {
                    let symbol = Symbol::Nonterminal(nonterminal);
                    let mut trial = self.parser.clone();
                    let start = trial.replace_above(depth, symbol);
                    trial.sentence.truncate(start);
                    trial.sentence.push(symbol);
                    if trial.continues(&self.input[skipped..skipped + self.settings.validate]) {
                        self.parser = trial;
                        self.previous = None;
                        self.input = self.input[skipped..].to_vec();
                        return format!("{}, skipping {skipped}", table.grammar.name(symbol));
                    }
                }
            }
        }
        unreachable!("the start symbol fits at the end of the input")
    }

    /// Repairs the error at the next token, and describes the repair.
    fn repair(&mut self) -> String {
        if self.settings.strategy == Strategy::Models
            && let Some(repair) = self.settings.models.iter().find_map(|it| self.correct(it))
        {
            return repair;
        }
        self.recover()
    }
}

/// The number of `terminals` other than `$`.
fn count_tokens(terminals: &[TerminalId]) -> usize {
    terminals.iter().filter(|&&it| it != TerminalId::END).count()
}

/// Every candidate of `model`, in the order of trying.
fn candidates(table: &Table, model: &Model, window: &[TerminalId]) -> Vec<Vec<TerminalId>> {
    let mut prefixes = vec![Vec::new()];
    for element in &model.elements {
        let choices: Vec<TerminalId> = match *element {
            Element::Token(number) => vec![window[usize::from(number)]],
            Element::Any => table.grammar.terminal_ids().collect(),
            Element::Respelling | Element::Forced => Vec::new(),
        };
        let mut longer = Vec::new();
        for prefix in &prefixes {
            longer.extend(choices.iter().map(|&it| [&prefix[..], &[it]].concat()));
        }
        prefixes = longer;
    }
    prefixes
}

/// Parses `terminals` with the table of `parser`, and repairs every error.
pub fn parse(parser: &Parser, settings: &RepairSettings, terminals: &[TerminalId]) -> Summary {
    let grammar = parser.grammar();
    let start = NaiveParser {
        table: &parser.table,
        stack: vec![StackEntry { state: StateId::START, start: 0 }],
        sentence: Vec::new(),
        reductions: Vec::new(),
    };
    let input = [terminals, &[TerminalId::END; 20]].concat();
    let mut parse = NaiveParse { settings, parser: start, previous: None, input };
    let mut errors = Vec::new();
    loop {
        parse.input.extend([TerminalId::END; 2]);
        if let Some(next) = parse.parser.clone().read(parse.input[0]) {
            let terminal = parse.input.remove(0);
            parse.previous = Some((std::mem::replace(&mut parse.parser, next), terminal));
            if terminal == TerminalId::END {
                break;
            }
        } else {
            let token = (count_tokens(terminals) - count_tokens(&parse.input)) as u32;
            let expected: Vec<TerminalId> =
                grammar.lookaheads().filter(|&it| parse.parser.continues(&[it])).collect();
            let repair = parse.repair();
            errors.push(ErrorSummary { token, expected: parse.names(&expected), repair });
        }
    }
    let NaiveParser { sentence, reductions, .. } = parse.parser;
    Summary { sentence: names(grammar, sentence), reductions, errors }
}
