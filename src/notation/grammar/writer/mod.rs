//! Writing a grammar in the textbook notation, so that it reads back as the same one.
//!
//! The reader takes whatever people write, so a plain text may have a reading that was not meant: `aSb`
//! as three symbols, a bare `(` as EBNF. The writer does not repeat those rules. It tries ever more guarded
//! styles, and keeps the first that reads back right.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Associativity, Grammar, NonterminalId, Precedence, Rule, Symbol, TerminalId};
use crate::lexer::{Effect, TokenRule};
use crate::notation::parsed::{Form, WrittenTerminal};
use crate::notation::word::is_token_class;
use crate::notation::{Document, Overrides, Settings, settings};
use crate::repair::Avoided;
use crate::text::display::{fill, pad, visible, width};
use crate::text::{Diagnostic, Place, Source};

const COLUMNS: usize = 80;
/// Heads are aligned up to this width.
const WIDEST_HEAD: usize = 16;
/// The settings that are copied as they are written.
const KEPT: [&str; 6] =
    ["keywords", "start-condition", "repair", "models", "scan-models", "validate"];

/// What a grammar file says besides its rules.
#[derive(Debug)]
pub struct Declarations {
    pub terminals: Vec<WrittenTerminal>,
    pub patterns: Vec<TokenRule>,
    pub directives: Vec<(&'static str, Place)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Style {
    Plain,
    /// With the notation and the named terminals declared.
    Declared,
    /// And punctuation quoted.
    Quoted,
    /// And words quoted, and nonterminals in brackets.
    Guarded,
}

/// `empty` is how to write an empty alternative.
pub fn write(document: &Document, empty: &str) -> Result<String, Diagnostic> {
    let mut renamed = None;
    for style in [Style::Plain, Style::Declared, Style::Quoted, Style::Guarded] {
        let writer = Writer::new(document, style);
        let text = writer.text(empty);
        let Ok(other) = crate::notation::read(&Source::new("", &text), &Overrides::default())
        else {
            continue;
        };
        match writer.compare(&other.grammar) {
            Some(true) if style > Style::Plain || other.warnings.is_empty() => return Ok(text),
            Some(false) => renamed = renamed.or(Some(text)),
            _ => {}
        }
    }
    renamed.ok_or_else(|| {
        Diagnostic::error("the grammar has a symbol that the textbook notation cannot write")
            .hint("give it a plainer name")
    })
}

struct Writer<'a> {
    document: &'a Document,
    grammar: &'a Grammar,
    style: Style,
    /// The start symbol's first, and those of one nonterminal together.
    rules: Vec<&'a Rule>,
    heads: Vec<String>,
    is_used: Vec<bool>,
    has_pattern: Vec<bool>,
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn quoted(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let escaped = text.replace('\\', r"\\").replace(quote, &format!("\\{quote}"));
    format!(
        "{quote}{}{quote}",
        visible(&escaped.replace('\n', r"\n").replace('\t', r"\t").replace('\r', r"\r"))
    )
}

impl<'a> Writer<'a> {
    fn new(document: &'a Document, style: Style) -> Self {
        let grammar = &*document.grammar;
        let mut rules: Vec<&Rule> = grammar.rules[1..].iter().collect();
        rules.sort_by_key(|rule| (Symbol::Nonterminal(rule.lhs) != grammar.start(), rule.lhs));
        let [mut is_used, mut has_pattern] = [0, 1].map(|_| vec![false; grammar.terminals.len()]);
        rules
            .iter()
            .flat_map(|it| &it.rhs)
            .filter_map(|it| it.terminal())
            .for_each(|it| is_used[it] = true);
        for rule in &document.declarations.patterns {
            if let Effect::Emit(terminal) = rule.effect {
                has_pattern[terminal] = true;
            }
        }

        // Such names as Bison's `$@1` have no spelling in a textbook.
        let names = grammar.terminals.iter().map(|it| &it.name);
        let mut taken: FxHashSet<String> =
            names.chain(grammar.nonterminals.iter().map(|it| &it.name)).cloned().collect();
        let head = |id: usize| {
            let nonterminal = &grammar.nonterminals[id];
            let fits = |c: char| {
                c.is_alphanumeric()
                    || "_' ".contains(c)
                    || c == '-'
                    || !c.is_ascii() && style < Style::Guarded
            };
            let bare = nonterminal.name.trim_start_matches('<').trim_end_matches('>');
            let mut name: String =
                visible(bare).chars().map(|c| if fits(c) { c } else { '_' }).collect();
            if !name.starts_with(char::is_alphabetic) {
                name = format!("N{}", name.trim_start_matches('_'));
            }
            while name != bare && !taken.insert(name.clone()) {
                name.push('\'');
            }
            let is_bracketed = style == Style::Guarded || nonterminal.label.starts_with('<');
            if is_bracketed { format!("<{name}>") } else { name }
        };
        let heads = (0..grammar.nonterminals.len()).map(head).collect();
        Self { document, grammar, style, rules, heads, is_used, has_pattern }
    }

    fn terminal(&self, id: TerminalId) -> String {
        let (name, written) =
            (self.grammar.terminal_name(id), &self.document.declarations.terminals[id]);
        let is_token = self.has_pattern[id] || is_token_class(name) || !written.aliases.is_empty();
        match (&written.form, self.style) {
            (Form::Literal(text), _) => quoted(text),
            (_, Style::Guarded) if !is_token => quoted(name),
            (_, Style::Quoted | Style::Guarded) if !is_word(name) => quoted(name),
            _ => visible(name.strip_prefix('%').filter(|it| is_word(it)).unwrap_or(name))
                .into_owned(),
        }
    }

    fn used(&self) -> impl Iterator<Item = TerminalId> {
        self.grammar.terminal_ids().filter(|&it| self.is_used[it])
    }

    /// A rule's precedence, unless its last terminal gives it that one.
    fn own_precedence(&self, rule: &Rule) -> Option<Precedence> {
        rule.precedence.filter(|&it| Some(it) != self.grammar.precedence_of(&rule.rhs))
    }

    /// The names of each level of precedence.
    fn levels(&self) -> BTreeMap<u32, (Associativity, Vec<String>)> {
        let mut levels = BTreeMap::new();
        for id in self.used() {
            if let Some(Precedence { level, associativity }) = self.grammar.terminals[id].precedence
            {
                levels
                    .entry(level)
                    .or_insert((associativity, Vec::new()))
                    .1
                    .push(self.terminal(id));
            }
        }
        for Precedence { level, associativity } in
            self.rules.iter().filter_map(|it| self.own_precedence(it))
        {
            levels.entry(level).or_insert_with(|| (associativity, vec![format!("LEVEL_{level}")]));
        }
        levels
    }

    fn declarations(&self) -> Vec<String> {
        let Document { declarations, overrides, settings: Settings { method, k, .. }, .. } =
            self.document;
        let Declarations { terminals, patterns, directives } = declarations;
        let comment = |name: &str| {
            format!("# The tokens are those of {}: name it with --lexer.", visible(name))
        };
        let mut lines: Vec<String> = overrides.lexer.iter().map(|it| comment(it.name())).collect();
        if self.style > Style::Plain {
            lines.extend(["%notation textbook", "%symbols words"].map(str::to_owned));
            let plain =
                self.used().filter(|&it| !self.has_pattern[it] && terminals[it].aliases.is_empty());
            let names: Vec<String> =
                plain.map(|it| self.terminal(it)).filter(|it| is_word(it)).collect();
            let rows = fill(names.iter().map(String::as_str), " ", COLUMNS - 7);
            lines.extend(rows.into_iter().map(|row| format!("%token {row}")));
        }
        for (id, name) in self.used().map(|it| (it, self.terminal(it))).filter(|it| is_word(&it.1))
        {
            lines.extend(
                terminals[id]
                    .aliases
                    .iter()
                    .map(|alias| format!("%token {name} {}", quoted(alias))),
            );
        }
        for (rule, place) in patterns.iter().filter_map(|rule| Some((rule, rule.place.as_ref()?))) {
            let ignores_case = place.source.text()[place.span.end as usize..].starts_with("/i");
            let pattern = format!(
                "/{}/{}",
                visible(&place.text().replace('\t', r"\t")),
                if ignores_case { "i" } else { "" }
            );
            lines.extend(match rule.effect {
                Effect::Skip => Some(format!("%skip {pattern}")),
                Effect::Emit(id) => {
                    self.is_used[id].then(|| format!("%token {} {pattern}", self.terminal(id)))
                }
            });
        }
        for (associativity, names) in self.levels().values() {
            lines.push(format!("%{} {}", associativity.name(), names.join(" ")));
        }
        let value = |name| settings::value(name, directives, overrides);
        lines.extend(value("method").map(|_| format!("%method {}", method.name())));
        lines.extend((*k > 1).then(|| format!("%lookahead {k}")));
        let kept = |name| Some(format!("%{name} {}", visible(value(name)?.text())));
        lines.extend(KEPT.into_iter().filter_map(kept));
        let repair = &self.document.settings.repair;
        let Avoided { insert, delete } = &repair.avoided;
        for (name, list) in
            [("keys", &repair.keys), ("avoid-insert", insert), ("avoid-delete", delete)]
        {
            let used: Vec<String> =
                list.iter().filter(|&&it| self.is_used[it]).map(|&it| self.terminal(it)).collect();
            lines.extend((!used.is_empty()).then(|| format!("%{name} {}", used.join(" "))));
        }
        lines
    }

    fn text(&self, empty: &str) -> String {
        let (mut lines, levels) = (self.declarations(), self.levels());
        lines.extend((!lines.is_empty()).then(String::new));
        let alternative = |rule: &&Rule| {
            let symbol = |symbol: &Symbol| match *symbol {
                Symbol::Terminal(terminal) => self.terminal(terminal),
                Symbol::Nonterminal(nonterminal) => self.heads[nonterminal].clone(),
            };
            let mut words: Vec<String> = rule.rhs.iter().map(symbol).collect();
            words.extend(words.is_empty().then(|| empty.to_owned()));
            words.extend(
                self.own_precedence(rule).map(|it| format!("%prec {}", levels[&it.level].1[0])),
            );
            words.join(" ")
        };
        let widths = self.rules.iter().map(|rule| width(&self.heads[rule.lhs]));
        let margin = widths.filter(|&it| it <= WIDEST_HEAD).max().unwrap_or(0);
        for rules in self.rules.chunk_by(|a, b| a.lhs == b.lhs) {
            let (head, alternatives) = (
                pad(&self.heads[rules[0].lhs], margin),
                Vec::from_iter(rules.iter().map(alternative)),
            );
            let line = format!("{head} -> {}", alternatives.join(" | "));
            let bar = format!("\n{}  | ", " ".repeat(margin));
            lines.push(if width(&line) <= COLUMNS {
                line
            } else {
                format!("{head} -> {}", alternatives.join(&bar))
            });
        }
        lines.join("\n") + "\n"
    }

    /// Whether `other` has the same names of terminals, if it has the same rules at all.
    fn compare(&self, other: &Grammar) -> Option<bool> {
        let (mut ours, mut theirs) = (FxHashMap::default(), FxHashMap::default());
        let mut pair = |a: Symbol, b: Symbol| {
            a.terminal().is_some() == b.terminal().is_some()
                && *ours.entry(a).or_insert(b) == b
                && *theirs.entry(b).or_insert(a) == a
        };
        let head = |lhs: NonterminalId| Symbol::Nonterminal(lhs);
        let is_same = self.rules.len() == other.rules.len() - 1
            && pair(self.grammar.start(), other.start())
            && self.rules.iter().zip(&other.rules[1..]).all(|(a, b)| {
                a.rhs.len() == b.rhs.len()
                    && pair(head(a.lhs), head(b.lhs))
                    && a.rhs.iter().zip(&b.rhs).all(|(&a, &b)| pair(a, b))
            });
        is_same.then(|| {
            ours.iter()
                .all(|(&a, &b)| a.terminal().is_none() || self.grammar.name(a) == other.name(b))
        })
    }
}
