//! Decides which symbol each word of a [`RawGrammar`] names, and numbers the symbols.
//!
//! A word that has rules is a nonterminal, and any other is a terminal. Different spellings may
//! name one terminal, and one text may name different symbols:
//!
//! ```text
//! %token LE "<="
//! type -> if x | 'if' y               `if` and `'if'` are one terminal
//!       | x <= y | x LE x             so are `<=` and `LE`, by the alias
//!       | "type"                      a terminal, which is named `'type'` to tell it apart
//! ```

mod distinct_names;
mod undefined;

use rustc_hash::{FxHashMap, FxHashSet};

use super::raw::RawGrammar;
use crate::grammar::{Nonterminal, NonterminalId, Precedence, Symbol, Terminal, TerminalId};
use crate::notation::parsed::{ReaderMessages, TerminalForm, WrittenTerminal};
use crate::notation::word::{Shape, Word, WordKey, is_token_class};
use crate::notation::{Overrides, settings};
use crate::text::Diagnostic;

/// The names of the terminals that every grammar starts with: the end of the input, and the token
/// for text that no pattern matches.
const BUILT_IN_TERMINALS: [&str; 2] = ["$", "$unknown"];

/// Typeset operators, each with the text that an input may use for it on a keyboard.
const KEYBOARD_FORMS: [(&str, &str); 8] = [
    ("−", "-"),
    ("–", "-"),
    ("—", "-"),
    ("∗", "*"),
    ("∕", "/"),
    ("≤", "<="),
    ("≥", ">="),
    ("≔", ":="),
];

/// The symbol table of a grammar.
#[derive(Default)]
pub struct Symbols {
    pub terminals: Vec<Terminal>,
    /// How each of `terminals` is written.
    pub written_terminals: Vec<WrittenTerminal>,
    pub nonterminals: Vec<Nonterminal>,
    /// The nonterminal that each left side names.
    nonterminal_ids: FxHashMap<WordKey, NonterminalId>,
    /// The terminal for each result of `terminal_key`.
    terminal_ids: FxHashMap<WordKey, TerminalId>,
    /// The terminals of the rules as they are written, before the spellings of one are merged.
    terminal_spellings: FxHashSet<WordKey>,
    /// The names to which `%token` or `--token` gives a pattern.
    names_with_pattern: FxHashSet<String>,
    /// The token that each alias stands for.
    aliases: FxHashMap<String, Word>,
    /// The declared precedences, by `declared_key`. A name for `%prec` need not be a terminal.
    precedences: FxHashMap<WordKey, Precedence>,
}

impl Symbols {
    /// Builds the table. If rule 0 has to be added, `augmented_start` is the start symbol, and
    /// nonterminal 0 is a new one named after it.
    pub fn new(
        raw: &RawGrammar,
        augmented_start: Option<&Word>,
        overrides: &Overrides,
        messages: &mut ReaderMessages,
    ) -> Result<Self, Diagnostic> {
        let mut symbols = Self::default();
        symbols.number_nonterminals(raw, augmented_start);

        // Expanding EBNF reorders words, so they are sorted back into file order.
        let mut terminal_uses: Vec<&Word> = raw.productions.iter().flat_map(|it| &it.rhs).collect();
        terminal_uses.retain(|word| symbols.nonterminal(word).is_none());
        terminal_uses.sort_by_key(|word| word.span.start);
        symbols.terminal_spellings = terminal_uses.iter().map(|word| word.key()).collect();

        symbols.record_declarations(raw, overrides)?;
        undefined::check(&symbols, raw, &terminal_uses, overrides, messages)?;
        let used: FxHashSet<WordKey> =
            terminal_uses.iter().map(|word| symbols.terminal_key(word)).collect();
        symbols.warn_of_unused_declarations(raw, &used, messages);
        symbols.number_terminals(raw, &terminal_uses, &used);
        symbols.add_aliases(raw);
        distinct_names::assign(&mut symbols, augmented_start);
        Ok(symbols)
    }

    /// The nonterminal that the left side of a rule names.
    pub fn left_side(&self, word: &Word) -> NonterminalId {
        self.nonterminal_ids[&word.key()]
    }

    /// The symbol that a word on the right side of a rule names.
    pub fn symbol(&self, word: &Word) -> Symbol {
        match self.nonterminal(word) {
            Some(id) => Symbol::Nonterminal(id),
            None => Symbol::Terminal(self.terminal_ids[&self.terminal_key(word)]),
        }
    }

    /// The terminal that a word of `%token` names.
    pub fn declared_terminal(&self, word: &Word) -> TerminalId {
        self.terminal_ids[&self.declared_key(word)]
    }

    /// The precedence of the word after `%prec`, if it was declared.
    pub fn precedence(&self, word: &Word) -> Option<Precedence> {
        self.precedences.get(&self.declared_key(word)).copied()
    }

    /// The nonterminal that `word` names, if it has rules.
    ///
    /// `<expr>` finds the rules of a bare `expr`. The reverse does not hold, because the bare `if`
    /// in `<if> ::= if <x>` is a keyword.
    fn nonterminal(&self, word: &Word) -> Option<NonterminalId> {
        let with_shape = |shape| self.nonterminal_ids.get(&word.key_as(shape)).copied();
        match word.shape {
            Shape::Bracketed => with_shape(Shape::Bracketed).or_else(|| with_shape(Shape::Bare)),
            shape => with_shape(shape),
        }
    }

    /// The key that all spellings of the terminal `word` share.
    ///
    /// `+` and `'+'` are one terminal, with a bare key. But where the rules use the token `number`,
    /// the keyword `"number"` is another terminal, and keeps a quoted key.
    fn terminal_key(&self, word: &Word) -> WordKey {
        let can_be_alias = match word.shape {
            Shape::Quoted => true,
            Shape::Bare => !word.text.contains(char::is_alphanumeric),
            _ => false,
        };
        let word = if can_be_alias { self.aliases.get(&word.text).unwrap_or(word) } else { word };
        let is_also_token_name = || {
            (is_token_class(&word.text) || self.names_with_pattern.contains(&word.text))
                && self.is_used_as(word, Shape::Bare)
        };
        word.key_as(match word.shape {
            Shape::Bracketed | Shape::Named => Shape::Named,
            Shape::Quoted if is_also_token_name() => Shape::Quoted,
            _ => Shape::Bare,
        })
    }

    /// The key of a terminal in a directive, which may leave out the rules' `%` or `<>`.
    fn declared_key(&self, word: &Word) -> WordKey {
        if word.shape == Shape::Bare
            && (self.is_used_as(word, Shape::Named) || self.is_used_as(word, Shape::Bracketed))
        {
            word.key_as(Shape::Named)
        } else {
            self.terminal_key(word)
        }
    }

    /// Whether some rule has a terminal with this shape and the text of `word`.
    fn is_used_as(&self, word: &Word, shape: Shape) -> bool {
        self.terminal_spellings.contains(&word.key_as(shape))
    }

    /// Numbers the nonterminals in the order of their first rules.
    fn number_nonterminals(&mut self, raw: &RawGrammar, augmented_start: Option<&Word>) {
        if let Some(start) = augmented_start {
            // `distinct_names` names this one, after all the user's symbols have their names.
            let span = start.span;
            self.nonterminals.push(Nonterminal { name: String::new(), label: String::new(), span });
        }
        for head in raw.productions.iter().map(|production| &production.lhs) {
            self.nonterminal_ids.entry(head.key()).or_insert_with(|| {
                let name = head.text.clone();
                self.nonterminals.push(Nonterminal { name, label: head.label(), span: head.span });
                NonterminalId::new(self.nonterminals.len() - 1)
            });
        }
    }

    /// Records the patterns, aliases and precedences, and rejects those that contradict each other.
    fn record_declarations(
        &mut self,
        raw: &RawGrammar,
        overrides: &Overrides,
    ) -> Result<(), Diagnostic> {
        let directives = &raw.directives;
        let error = |word: &Word, problem: &str, hint: &str| {
            Diagnostic::error(format!("`{}` {problem}", word.label()))
                .at(raw.source.place(word.span))
                .hint(hint)
        };
        for word in directives.declared_terminals() {
            if self.nonterminal(word).is_some() {
                let hint = "remove its rules or this declaration, or rename one of the two";
                return Err(error(word, "is declared as a terminal, but it has rules", hint));
            }
        }

        self.names_with_pattern.extend(settings::token_names(overrides));
        let defined_tokens = directives.patterns.iter().filter_map(|it| it.token.as_ref());
        self.names_with_pattern.extend(defined_tokens.map(|word| word.text.clone()));

        for (word, alias) in &directives.tokens {
            if let Some(alias) = alias
                && let Some(earlier) = self.aliases.insert(alias.clone(), word.clone())
                && earlier.text != word.text
            {
                let problem = format!("has the same alias as `{}`", earlier.label());
                return Err(error(word, &problem, "give each token its own text"));
            }
        }
        for (word, precedence) in &directives.precedences {
            if self.precedences.insert(self.declared_key(word), *precedence).is_some() {
                let hint =
                    "for a second use, declare a new name and end that rule with `%prec NAME`";
                return Err(error(word, "already has a precedence", hint));
            }
        }
        Ok(())
    }

    /// Warns once of each declared terminal that is neither in `used` nor after a `%prec`.
    fn warn_of_unused_declarations(
        &self,
        raw: &RawGrammar,
        used: &FxHashSet<WordKey>,
        messages: &mut ReaderMessages,
    ) {
        let after_prec = raw.productions.iter().filter_map(|it| it.precedence.as_ref());
        let mut needs_no_warning: FxHashSet<WordKey> =
            after_prec.map(|word| self.declared_key(word)).collect();
        for word in raw.directives.declared_terminals() {
            let key = self.declared_key(word);
            if !used.contains(&key) && needs_no_warning.insert(key) {
                let message = format!("`{}` is declared, but no rule uses it", word.label());
                let warning = Diagnostic::warning(message).at(raw.source.place(word.span));
                messages.warnings.push(warning.hint("check its spelling, or remove it"));
            }
        }
    }

    /// Numbers the terminals in the order of their first appearance, in a rule or a directive.
    fn number_terminals(&mut self, raw: &RawGrammar, uses: &[&Word], used: &FxHashSet<WordKey>) {
        let mut appearances: Vec<(WordKey, &Word)> =
            uses.iter().map(|&word| (self.terminal_key(word), word)).collect();
        for (word, _) in &raw.directives.tokens {
            appearances.push((self.declared_key(word), word));
        }
        // A precedence alone makes no terminal: `%right NEG` may only name a level for `%prec`.
        for (word, _) in &raw.directives.precedences {
            let key = self.declared_key(word);
            if used.contains(&key) {
                appearances.push((key, word));
            }
        }
        appearances.sort_by_key(|(_, word)| word.span.start);

        for name in BUILT_IN_TERMINALS {
            self.terminals.push(Terminal { name: name.to_owned(), precedence: None });
            self.written_terminals
                .push(WrittenTerminal { form: TerminalForm::Named, ..Default::default() });
        }
        for (key, word) in appearances {
            let id = match self.terminal_ids.get(&key) {
                Some(&id) => id,
                None => self.add_terminal(&key, word),
            };
            // One quoted appearance makes the terminal a literal, unless it is quoted as an alias
            // or has a pattern.
            let has_pattern =
                key.shape == Shape::Bare && self.names_with_pattern.contains(&key.text);
            if word.shape == Shape::Quoted && word.text == key.text && !has_pattern {
                self.written_terminals[id].form = TerminalForm::Literal(key.text);
            }
        }
    }

    fn add_terminal(&mut self, key: &WordKey, first_appearance: &Word) -> TerminalId {
        let id = TerminalId::new(self.terminals.len());
        let precedence = self.precedences.get(key).copied();
        self.terminals.push(Terminal { name: key.text.clone(), precedence });
        self.written_terminals.push(WrittenTerminal {
            form: if key.shape == Shape::Named { TerminalForm::Named } else { TerminalForm::Bare },
            span: first_appearance.span,
            ..Default::default()
        });
        self.terminal_ids.insert(key.clone(), id);
        id
    }

    /// Gives the terminals their declared aliases. A typeset operator such as `≤` also gets its
    /// keyboard form, unless that is a terminal of its own.
    fn add_aliases(&mut self, raw: &RawGrammar) {
        for (word, alias) in &raw.directives.tokens {
            if let Some(alias) = alias {
                let id = self.declared_terminal(word);
                self.written_terminals[id].aliases.push(alias.clone());
            }
        }
        let bare_terminal = |text: &str| {
            self.terminal_ids.get(&WordKey { shape: Shape::Bare, text: text.to_owned() }).copied()
        };
        for (typeset, typed) in KEYBOARD_FORMS {
            if let Some(id) = bare_terminal(typeset)
                && bare_terminal(typed).is_none()
            {
                self.written_terminals[id].form = TerminalForm::Literal(typeset.to_owned());
                self.written_terminals[id].aliases.push(typed.to_owned());
            }
        }
    }
}
