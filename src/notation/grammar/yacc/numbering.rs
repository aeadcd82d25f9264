//! Numbering and naming the symbols of a Yacc file.
//!
//! State numbers depend on the order of the symbols, so that order must be Bison's: the built-in
//! symbols, and then the others by where they are declared, not by where they first appear.
//!
//! ```text
//! %type <x> B
//! %token A B        terminals: $ $unknown error A B +
//! %%
//! s: A B '+';       nonterminals: $accept s
//! ```

use rustc_hash::FxHashSet;

use super::literal;
use super::symbols::{EntryId, Spelling, SymbolClass, SymbolTable};
use crate::grammar::{Nonterminal, NonterminalId, Symbol, Terminal, TerminalId};
use crate::notation::parsed::{TerminalForm, WrittenTerminal};
use crate::text::Span;

const END_NAME: &str = "$";
const UNKNOWN_NAME: &str = "$unknown";
const ACCEPT_NAME: &str = "$accept";

/// The token `error`, which comes directly after the end and the unknown token.
pub const ERROR_TERMINAL: TerminalId = TerminalId(2);

/// The number that POSIX gives to the token `error`.
const ERROR_NUMBER: u32 = 256;

/// The symbols of the grammar, in Bison's order.
pub struct SymbolNumbering {
    /// For each entry of the symbol table, its symbol. An alias and an undefined name have none.
    pub symbols: Vec<Option<Symbol>>,
    pub terminals: Vec<Terminal>,
    /// For each of `terminals`, how the file writes it.
    pub written_terminals: Vec<WrittenTerminal>,
    pub nonterminals: Vec<Nonterminal>,
}

impl SymbolNumbering {
    /// Numbers the symbols of `table`. The nonterminal `$accept` is placed at `start_span`.
    pub fn new(table: &SymbolTable, start_span: Span) -> Self {
        let mut numbering = Self::of_built_in_symbols(table.entries.len(), start_span);
        let mut names = unique_names(table);
        let end_token = table.end_token();
        for id in bison_order(table) {
            let entry = &table.entries[id];
            // A token with an alias comes up twice, and takes the earlier of its two places.
            if numbering.symbols[id].is_some() || entry.class == SymbolClass::Unknown {
                continue;
            }
            let name = std::mem::take(&mut names[id]);
            let symbol = if entry.class == SymbolClass::Nonterminal {
                let label = name.clone();
                numbering.nonterminals.push(Nonterminal { name, label, span: entry.span });
                Symbol::Nonterminal(NonterminalId::new(numbering.nonterminals.len() - 1))
            } else if end_token == Some(id) && id != SymbolTable::ERROR {
                // The end keeps the name `$`, and the file's name for it becomes its first alias.
                let mut written = written_terminal(table, id);
                written.aliases.insert(0, name);
                numbering.terminals[TerminalId::END].precedence = entry.precedence;
                numbering.written_terminals[TerminalId::END] = written;
                Symbol::Terminal(TerminalId::END)
            } else {
                numbering.terminals.push(Terminal { name, precedence: entry.precedence });
                numbering.written_terminals.push(written_terminal(table, id));
                Symbol::Terminal(TerminalId::new(numbering.terminals.len() - 1))
            };
            numbering.symbols[id] = Some(symbol);
        }
        numbering
    }

    /// Gives a number to each token that the file leaves without, as Bison does: 256 to `error` if
    /// that is free, and the numbers after the highest to `YYUNDEF` and then to the others. With
    /// `are_raw`, the numbers count the tokens from 0 instead.
    pub fn complete_token_numbers(&mut self, are_raw: bool) {
        // `YYUNDEF` is a terminal of its own if the file names it.
        let named_undefined = self.terminals.iter().position(|it| it.name == "YYUNDEF");
        let undefined = named_undefined.unwrap_or(TerminalId::UNKNOWN.index());
        let written = &mut self.written_terminals;
        let others = (ERROR_TERMINAL.index() + 1..written.len()).filter(|&it| it != undefined);
        let order = [ERROR_TERMINAL.index(), undefined].into_iter().chain(others);

        written[TerminalId::END].number = Some(0);
        if !written.iter().any(|it| it.number == Some(ERROR_NUMBER)) {
            written[ERROR_TERMINAL].number.get_or_insert(ERROR_NUMBER);
        }
        let mut highest = written.iter().filter_map(|it| it.number).fold(ERROR_NUMBER, u32::max);
        for (raw_number, terminal) in (1..).zip(order) {
            if are_raw {
                written[terminal].number = Some(raw_number);
            } else if written[terminal].number.is_none() {
                highest += 1;
                written[terminal].number = Some(highest);
            }
        }
    }

    fn of_built_in_symbols(entry_count: usize, start_span: Span) -> Self {
        let terminal = |name: &str| Terminal { name: name.to_owned(), precedence: None };
        let accept =
            Nonterminal { name: ACCEPT_NAME.into(), label: ACCEPT_NAME.into(), span: start_span };
        Self {
            symbols: vec![None; entry_count],
            terminals: vec![terminal(END_NAME), terminal(UNKNOWN_NAME)],
            written_terminals: vec![
                WrittenTerminal {
                    form: TerminalForm::Named,
                    ..Default::default()
                };
                2
            ],
            nonterminals: vec![accept],
        }
    }
}

/// The entries in Bison's order, with each alias replaced by its token.
fn bison_order(table: &SymbolTable) -> Vec<EntryId> {
    let mut order: Vec<EntryId> = table.ids().collect();
    order.sort_by_key(|&id| match table.written_name(id) {
        _ if id == SymbolTable::ERROR => (0, 0),
        "YYUNDEF" => (1, 0),
        _ => (2, table.entries[id].order_span.start),
    });
    order.into_iter().map(|id| table.resolve(id)).collect()
}

fn written_terminal(table: &SymbolTable, id: EntryId) -> WrittenTerminal {
    let entry = &table.entries[id];
    let form = match &entry.spelling {
        Spelling::Name(_) => TerminalForm::Named,
        literal => TerminalForm::Literal(literal.text()),
    };
    let alias = entry.alias.map(|alias| table.entries[alias].spelling.text());
    WrittenTerminal {
        form,
        aliases: Vec::from_iter(alias),
        span: entry.span,
        number: entry.number,
        tag: table.tag(id).map(String::from),
    }
}

/// The name to show for each entry that is not an alias.
///
/// A literal is shown without its quotes, unless it is blank or that name is taken. Names choose
/// first, then characters, then strings: beside `'+'`, which is shown as `+`, `"+"` stays `"+"`.
fn unique_names(table: &SymbolTable) -> Vec<String> {
    let mut order: Vec<EntryId> = table.ids().filter(|&id| table.resolve(id) == id).collect();
    order.sort_by_key(|&id| match table.entries[id].spelling {
        Spelling::Name(_) => 0,
        Spelling::Character(_) => 1,
        Spelling::String(_) => 2,
    });
    let mut taken = FxHashSet::from_iter([END_NAME, UNKNOWN_NAME, ACCEPT_NAME].map(String::from));
    let mut names = vec![String::new(); table.entries.len()];
    for id in order {
        let mut name = literal::escaped(&table.entries[id].spelling.text());
        if name.is_empty() || name.trim() != name || taken.contains(&name) {
            name = table.written_name(id).to_owned();
        }
        // Even the quoted form can be taken: it is the bare name of `"'+'"`.
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        names[id] = name;
    }
    names
}
