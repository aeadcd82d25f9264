//! What each word of a draft names, and the symbols' numbers and bare names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::raw::RawGrammar;
use crate::grammar::{Nonterminal, NonterminalId, Precedence, Symbol, Terminal, TerminalId};
use crate::notation::parsed::{Form, ReaderMessages, WrittenTerminal};
use crate::notation::word::{Shape, Word, is_token_class};
use crate::notation::{Overrides, settings};
use crate::text::{Diagnostic, closest};

/// Looking for near names takes their product in time.
const MAX_SUSPECTS: usize = 200;
const MAX_CANDIDATES: usize = 2000;

/// Typeset operators, which an input may write as a keyboard does.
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

type Key = (Shape, String);

#[derive(Default)]
pub struct Symbols {
    pub terminals: Vec<Terminal>,
    pub written: Vec<WrittenTerminal>,
    pub nonterminals: Vec<Nonterminal>,
    heads: FxHashMap<Key, NonterminalId>,
    /// The terminals of the rules as written, before different spellings of one are joined.
    used: FxHashSet<Key>,
    /// Names that `%token` or `--token` gives a pattern.
    patterned: FxHashSet<String>,
    aliases: FxHashMap<String, Word>,
    terminal_ids: FxHashMap<Key, TerminalId>,
    precedences: FxHashMap<Key, Precedence>,
}

fn key(shape: Shape, word: &Word) -> Key {
    (shape, word.text.clone())
}

impl Symbols {
    pub fn new(
        raw: &RawGrammar,
        has_rule_zero: bool,
        start: &Word,
        overrides: &Overrides,
        messages: &mut ReaderMessages,
    ) -> Result<Self, Diagnostic> {
        let mut symbols = Self::default();
        if !has_rule_zero {
            let (name, label) = (String::new(), String::new());
            symbols.nonterminals.push(Nonterminal { name, label, span: start.span });
        }
        for head in raw.productions.iter().map(|production| &production.lhs) {
            symbols.heads.entry(key(head.shape, head)).or_insert_with(|| {
                let (name, label) = (head.text.clone(), head.label());
                symbols.nonterminals.push(Nonterminal { name, label, span: head.span });
                NonterminalId::new(symbols.nonterminals.len() - 1)
            });
        }
        let mut uses: Vec<&Word> = raw.productions.iter().flat_map(|it| &it.rhs).collect();
        uses.retain(|word| symbols.nonterminal(word).is_none());
        uses.sort_by_key(|word| word.span.start);
        symbols.used = uses.iter().map(|word| key(word.shape, word)).collect();

        symbols.declare(raw, overrides)?;
        symbols.check_uses(raw, &uses, overrides, messages)?;
        symbols.number_terminals(raw, &uses, messages);
        symbols.make_names_distinct((!has_rule_zero).then_some(start));
        Ok(symbols)
    }

    pub fn head(&self, word: &Word) -> NonterminalId {
        self.heads[&key(word.shape, word)]
    }

    /// What a word of a rule names.
    pub fn symbol(&self, word: &Word) -> Symbol {
        match self.nonterminal(word) {
            Some(id) => Symbol::Nonterminal(id),
            None => Symbol::Terminal(self.terminal_ids[&self.terminal_key(word)]),
        }
    }

    /// What a word of `%token` names.
    pub fn declared(&self, word: &Word) -> TerminalId {
        self.terminal_ids[&self.declared_key(word)]
    }

    pub fn precedence(&self, word: &Word) -> Option<Precedence> {
        self.precedences.get(&self.declared_key(word)).copied()
    }

    /// A head may leave out the brackets that its uses have, but in `<if> ::= if …` they differ.
    fn nonterminal(&self, word: &Word) -> Option<NonterminalId> {
        let head = |shape| self.heads.get(&key(shape, word)).copied();
        head(word.shape).or_else(|| head(Shape::Bare).filter(|_| word.shape == Shape::Bracketed))
    }

    /// `+` and `'+'` are one terminal, but the keyword `"number"` is not the token `number`.
    fn terminal_key(&self, word: &Word) -> Key {
        let word = match word.shape {
            Shape::Quoted => self.aliases.get(&word.text).unwrap_or(word),
            Shape::Bare if !word.text.contains(char::is_alphanumeric) => {
                self.aliases.get(&word.text).unwrap_or(word)
            }
            _ => word,
        };
        let is_token = || {
            (is_token_class(&word.text) || self.patterned.contains(&word.text))
                && self.used.contains(&key(Shape::Bare, word))
        };
        match word.shape {
            Shape::Bracketed | Shape::Named => key(Shape::Named, word),
            Shape::Quoted if is_token() => key(Shape::Quoted, word),
            _ => key(Shape::Bare, word),
        }
    }

    /// A directive may leave out the `%` or `<>` of a token's name.
    fn declared_key(&self, word: &Word) -> Key {
        let is_used = |shape| self.used.contains(&key(shape, word));
        if word.shape == Shape::Bare && (is_used(Shape::Named) || is_used(Shape::Bracketed)) {
            return key(Shape::Named, word);
        }
        self.terminal_key(word)
    }

    fn declare(&mut self, raw: &RawGrammar, overrides: &Overrides) -> Result<(), Diagnostic> {
        let directives = &raw.directives;
        let error = |word: &Word, fault: &str| {
            Diagnostic::error(format!("`{}` {fault}", word.label())).at(raw.source.place(word.span))
        };
        for word in directives.declared_terminals() {
            if self.nonterminal(word).is_some() {
                return Err(error(word, "is declared as a terminal, but it has rules")
                    .hint("remove its rules or this declaration, or rename one of the two"));
            }
        }
        self.patterned.extend(settings::token_names(overrides));
        let patterns = directives.patterns.iter().filter_map(|it| it.token.as_ref());
        self.patterned.extend(patterns.map(|word| word.text.clone()));
        for (word, alias) in &directives.tokens {
            if let Some(alias) = alias
                && let Some(other) = self.aliases.insert(alias.clone(), word.clone())
                && other.text != word.text
            {
                return Err(error(word, &format!("has the same alias as `{}`", other.label()))
                    .hint("give each token its own text"));
            }
        }
        for (word, precedence) in &directives.precedences {
            if self.precedences.insert(self.declared_key(word), *precedence).is_some() {
                return Err(error(word, "already has a precedence").hint(
                    "for a second use, declare a new name and end that rule with `%prec NAME`",
                ));
            }
        }
        Ok(())
    }

    /// Finds the terminals that were probably meant as nonterminals.
    fn check_uses(
        &self,
        raw: &RawGrammar,
        uses: &[&Word],
        overrides: &Overrides,
        messages: &mut ReaderMessages,
    ) -> Result<(), Diagnostic> {
        let declared = raw.directives.declared_terminals();
        let mut settled: FxHashSet<Key> = declared.map(|word| self.declared_key(word)).collect();
        let suspects = uses.iter().filter(|word| {
            matches!(word.shape, Shape::Bare | Shape::Bracketed)
                && word.text.contains(char::is_alphabetic)
                && !is_token_class(&word.text)
                && !self.patterned.contains(&word.text)
                && settled.insert(self.terminal_key(word))
        });
        let heads = raw.productions.iter().map(|it| &it.lhs).filter(|it| it.shape != Shape::Helper);
        let mut labels: Vec<&str> =
            heads.map(|it| self.nonterminals[self.head(it)].label.as_str()).collect();
        labels.dedup();
        let names = || labels.iter().copied();
        let suspects: Vec<&Word> = suspects.copied().collect();
        let capital = |text: &str| text.starts_with(char::is_uppercase);
        let capitals_mark_nonterminals = names().all(capital)
            && suspects.iter().filter(|word| capital(&word.text)).count() * 2 <= self.used.len();
        let has_letter_names =
            names().all(|name| name.chars().filter(|c| c.is_alphabetic()).count() <= 1);
        for (index, word) in suspects.into_iter().enumerate() {
            let (label, place) = (word.label(), raw.source.place(word.span));
            let near = || closest(&label, names().take(MAX_CANDIDATES));
            if word.shape == Shape::Bracketed && overrides.lexer.is_none() {
                let hint = match near() {
                    Some(name) => format!("did you mean `{name}`?"),
                    None => {
                        format!("add a rule for it, or make it a terminal with `%token {label}`")
                    }
                };
                return Err(Diagnostic::error(format!("`{label}` has no rules"))
                    .at(place)
                    .hint(hint));
            }
            if index >= MAX_SUSPECTS || word.shape == Shape::Bracketed {
                continue;
            }
            let (before, after) = (
                &raw.source.text()[..word.span.range().start],
                &raw.source.text()[word.span.range().end..],
            );
            let is_half_bracketed = (before.ends_with('<') || after.starts_with('>'))
                && self.heads.contains_key(&key(Shape::Bracketed, word));
            let letters = word.text.chars().filter(|c| c.is_alphabetic()).count();
            let all_capitals = !word.text.contains(char::is_lowercase);
            let misspelt = near().filter(|name| {
                letters > 3
                    && capital(name) == capital(&label)
                    && name.contains(char::is_lowercase) != all_capitals
                    && strsim::osa_distance(name, &label) == 1
            });
            let undefined = capitals_mark_nonterminals
                && capital(&label)
                && if all_capitals { letters == 1 } else { !has_letter_names };
            let hint = match misspelt {
                _ if is_half_bracketed => format!("for the nonterminal, write `<{label}>`"),
                Some(name) => format!("did you mean `{name}`? If not, declare `%token {label}`"),
                None if undefined => format!("add a rule for it, or declare `%token {label}`"),
                None => continue,
            };
            let message = format!("`{label}` has no rules, so it is read as a terminal");
            messages.warnings.push(Diagnostic::warning(message).at(place).hint(hint));
        }
        Ok(())
    }

    fn number_terminals(
        &mut self,
        raw: &RawGrammar,
        uses: &[&Word],
        messages: &mut ReaderMessages,
    ) {
        let directives = &raw.directives;
        let mut mentions: Vec<(Key, &Word)> =
            uses.iter().map(|&word| (self.terminal_key(word), word)).collect();
        let in_rules: FxHashSet<Key> = mentions.iter().map(|(key, _)| key.clone()).collect();
        let after_prec = raw.productions.iter().filter_map(|it| it.precedence.as_ref());
        let mut excused: FxHashSet<Key> = after_prec.map(|it| self.declared_key(it)).collect();
        let tokens = directives.tokens.iter().map(|(word, _)| (word, true));
        for (word, is_token) in tokens.chain(directives.precedences.iter().map(|it| (&it.0, false)))
        {
            let key = self.declared_key(word);
            if !in_rules.contains(&key) && excused.insert(key.clone()) {
                let message = format!("`{}` is declared, but no rule uses it", word.label());
                let warning = Diagnostic::warning(message).at(raw.source.place(word.span));
                messages.warnings.push(warning.hint("check its spelling, or remove it"));
            }
            if is_token || in_rules.contains(&key) {
                mentions.push((key, word));
            }
        }
        mentions.sort_by_key(|(_, word)| word.span.start);

        for name in ["$", "$unknown"] {
            self.terminals.push(Terminal { name: name.to_owned(), precedence: None });
            self.written.push(WrittenTerminal { form: Form::Named, ..Default::default() });
        }
        for (key, word) in mentions {
            let id = *self.terminal_ids.entry(key.clone()).or_insert_with(|| {
                let precedence = self.precedences.get(&key).copied();
                self.terminals.push(Terminal { name: key.1.clone(), precedence });
                let form = if key.0 == Shape::Named { Form::Named } else { Form::Bare };
                self.written.push(WrittenTerminal { form, aliases: Vec::new(), span: word.span });
                TerminalId::new(self.terminals.len() - 1)
            });
            let has_pattern = key.0 == Shape::Bare && self.patterned.contains(&key.1);
            if word.shape == Shape::Quoted && word.text == key.1 && !has_pattern {
                self.written[id].form = Form::Literal(key.1);
            }
        }
        for (word, alias) in &directives.tokens {
            let id = self.declared(word);
            self.written[id].aliases.extend(alias.clone());
        }
        for (typeset, typed) in KEYBOARD_FORMS {
            let id = |text: &str| self.terminal_ids.get(&(Shape::Bare, text.to_owned())).copied();
            if let (Some(id), None) = (id(typeset), id(typed)) {
                self.written[id].form = Form::Literal(typeset.to_owned());
                self.written[id].aliases.push(typed.to_owned());
            }
        }
    }

    /// Of two symbols with one bare name, the more decorated keeps its decoration.
    fn make_names_distinct(&mut self, added_start_of: Option<&Word>) {
        let mut taken: FxHashSet<String> =
            ["$", "$unknown"].into_iter().map(str::to_owned).collect();
        let mut claim = |name: &mut String, decorated: String| {
            let mut candidate = decorated;
            while !taken.insert(name.clone()) {
                *name = candidate.clone();
                candidate.push('\'');
            }
        };
        let mut terminals: Vec<(&Key, &TerminalId)> = self.terminal_ids.iter().collect();
        terminals.sort_by_key(|&((shape, _), &id)| (*shape != Shape::Bare, id));
        let (bare, decorated): (Vec<_>, Vec<_>) = (self.nonterminals.iter_mut())
            .skip(usize::from(added_start_of.is_some()))
            .partition(|nonterminal| nonterminal.name == nonterminal.label);
        for nonterminal in bare {
            claim(&mut nonterminal.name, format!("{}'", nonterminal.label));
            nonterminal.label.clone_from(&nonterminal.name);
        }
        for ((shape, text), &id) in terminals {
            let shape = if *shape == Shape::Named { Shape::Named } else { Shape::Quoted };
            claim(&mut self.terminals[id].name, Word::new(text, shape, Default::default()).label());
        }
        for nonterminal in decorated {
            claim(&mut nonterminal.name, nonterminal.label.clone());
        }
        if let Some(start) = added_start_of {
            let added = &mut self.nonterminals[0];
            added.name = format!("{}'", start.text);
            claim(&mut added.name, format!("{}''", start.text));
            added.label = Word::new(&added.name, start.shape, start.span).label();
        }
    }
}
