//! Error handling written straight from its definition, with whole copies of the stack and none of
//! the engine's journals, patches or shortcuts. It knows `X` and `<`, but not `S`.

use super::Summary;
use crate::engine::Parser;
use crate::grammar::{Symbol, TerminalId};
use crate::repair::{Element, RepairSettings, Strategy};
use crate::table::{Action, StateId, Table};

/// A parser that reduces this often on one token is taken to loop.
const PATIENCE: usize = 2000;

#[derive(Clone)]
struct Configuration {
    /// Each state, with where its symbol starts in `sentence`.
    stack: Vec<(StateId, usize)>,
    sentence: Vec<Symbol>,
    reductions: Vec<u32>,
}

impl Configuration {
    fn push(&mut self, table: &Table, symbol: Symbol, start: usize) {
        self.stack.push((table.successor(self.stack.last().unwrap().0, symbol).unwrap(), start));
    }

    fn read(mut self, table: &Table, terminal: TerminalId) -> Option<Self> {
        for _ in 0..PATIENCE {
            match table.action(self.stack.last().unwrap().0, terminal) {
                Action::Error | Action::Predict(_) | Action::Match => return None,
                Action::Accept => return Some(self),
                Action::Shift(_) => {
                    self.push(table, Symbol::Terminal(terminal), self.sentence.len());
                    self.sentence.push(Symbol::Terminal(terminal));
                    return Some(self);
                }
                Action::Reduce(id) => {
                    let rule = &table.grammar.rules[id];
                    let handle = self.stack.split_off(self.stack.len() - rule.rhs.len());
                    let start = handle.first().map_or(self.sentence.len(), |entry| entry.1);
                    self.push(table, Symbol::Nonterminal(rule.lhs), start);
                    self.reductions.push(id.0);
                }
            }
        }
        None
    }

    fn continues(&self, table: &Table, string: &[TerminalId]) -> bool {
        let end =
            string.iter().position(|&it| it == TerminalId::END).map_or(string.len(), |it| it + 1);
        string[end..].iter().all(|&it| it == TerminalId::END)
            && string[..end]
                .iter()
                .try_fold(self.clone(), |it, &next| it.read(table, next))
                .is_some()
    }
}

/// Every string of a model, in the order of trying.
fn strings(table: &Table, elements: &[Element], window: &[TerminalId]) -> Vec<Vec<TerminalId>> {
    elements.iter().fold(vec![Vec::new()], |strings, element| {
        let next: Vec<TerminalId> = match *element {
            Element::Token(number) => vec![window[usize::from(number)]],
            Element::Any => table.grammar.terminal_ids().collect(),
            Element::Spelling | Element::Forced => Vec::new(),
        };
        strings
            .iter()
            .flat_map(|string| next.iter().map(move |&it| [&string[..], &[it]].concat()))
            .collect()
    })
}

pub fn parse(parser: &Parser, settings: &RepairSettings, written: &[TerminalId]) -> Summary {
    let (table, grammar) = (&parser.table, parser.grammar());
    let names = |terminals: &[TerminalId]| {
        terminals.iter().map(|&it| grammar.terminal_name(it)).collect::<Vec<_>>().join(" ")
    };
    let mut now = Configuration {
        stack: vec![(StateId::START, 0)],
        sentence: Vec::new(),
        reductions: Vec::new(),
    };
    let (mut before, mut errors) = (None, Vec::new());
    // What is left to read, with `$` as often as any model may look for it.
    let mut input: Vec<TerminalId> = written.iter().copied().chain([TerminalId::END; 20]).collect();
    let left = |input: &[TerminalId]| input.iter().filter(|&&it| it != TerminalId::END).count();
    'parse: loop {
        input.extend([TerminalId::END; 2]);
        if let Some(next) = now.clone().read(table, input[0]) {
            before = Some((std::mem::replace(&mut now, next), input[0]));
            if input.remove(0) == TerminalId::END {
                break;
            }
            continue;
        }
        let index = (left(written) - left(&input)) as u32;
        let expected: Vec<TerminalId> =
            grammar.lookaheads().filter(|&it| now.continues(table, &[it])).collect();
        for model in settings.models.iter().filter(|_| settings.strategy == Strategy::Models) {
            let (from, window) = match (model.starts_earlier, &before) {
                (false, _) => (now.clone(), input.clone()),
                (true, Some((from, token))) => (from.clone(), [&[*token], &input[..]].concat()),
                (true, None) => continue,
            };
            let mut strings = strings(table, &model.elements, &window).into_iter();
            let deletes_end = model.left_out().any(|number| window[number] == TerminalId::END);
            if let Some(string) = strings.find(|it| !deletes_end && from.continues(table, it)) {
                errors.push((
                    index,
                    names(&expected),
                    format!("{model}: {}", names(&string[..left(&string)])),
                ));
                (now, input) = (from, [&string[..], &window[model.reach()..]].concat());
                continue 'parse;
            }
        }
        for skipped in (0..).filter(|&skipped| settings.restarts_on(input[skipped])) {
            for depth in (1..=now.stack.len()).rev() {
                for (nonterminal, _) in table.gotos(now.stack[depth - 1].0) {
                    let (mut trial, symbol) = (now.clone(), Symbol::Nonterminal(nonterminal));
                    let start =
                        trial.stack.split_off(depth).first().map_or(now.sentence.len(), |it| it.1);
                    trial.sentence.splice(start.., [symbol]);
                    trial.push(table, symbol, start);
                    if trial.continues(table, &input[skipped..skipped + settings.validate]) {
                        errors.push((
                            index,
                            names(&expected),
                            format!("{}, skipping {skipped}", grammar.name(symbol)),
                        ));
                        (now, before, input) = (trial, None, input[skipped..].to_vec());
                        continue 'parse;
                    }
                }
            }
        }
    }
    let sentence = now.sentence.iter().map(|&it| grammar.name(it)).collect::<Vec<_>>().join(" ");
    Summary { sentence, reductions: now.reductions, errors }
}
