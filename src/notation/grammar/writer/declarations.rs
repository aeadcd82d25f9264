//! Writes the directives above the rules: tokens, patterns, precedences and settings.

use std::collections::BTreeMap;

use super::names::{is_identifier, quote};
use super::{LINE_WIDTH, Writer, WritingStyle};
use crate::grammar::{Associativity, Precedence, TerminalId};
use crate::lexer::Effect;
use crate::notation::{Document, settings};
use crate::text::display::{fill, visible};

/// The settings whose values are copied as the user wrote them.
const VERBATIM_SETTINGS: [&str; 6] =
    ["keywords", "start-condition", "repair", "models", "scan-models", "validate"];

/// The precedence levels that the rules use, by number.
pub type PrecedenceLevels = BTreeMap<u32, PrecedenceLevel>;

/// One line such as `%left + -`.
pub struct PrecedenceLevel {
    associativity: Associativity,
    /// The names on the line, of which there is at least one.
    pub names: Vec<String>,
}

impl Writer<'_> {
    /// The levels of the terminals in use, and of the rules that need `%prec`. A level without a
    /// terminal gets a name such as `LEVEL_3`.
    pub(super) fn precedence_levels(&self) -> PrecedenceLevels {
        let mut levels = PrecedenceLevels::new();
        for terminal in self.used_terminals() {
            let Some(precedence) = self.grammar.terminals[terminal].precedence else { continue };
            let Precedence { level, associativity } = precedence;
            let line =
                levels.entry(level).or_insert(PrecedenceLevel { associativity, names: Vec::new() });
            line.names.push(self.terminal_text(terminal));
        }
        for precedence in self.rules.iter().filter_map(|rule| self.explicit_precedence(rule)) {
            let Precedence { level, associativity } = precedence;
            levels.entry(level).or_insert_with(|| PrecedenceLevel {
                associativity,
                names: vec![format!("LEVEL_{level}")],
            });
        }
        levels
    }

    /// All the lines above the rules.
    pub(super) fn directive_lines(&self, levels: &PrecedenceLevels) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(lexer) = &self.document.overrides.lexer {
            let name = visible(lexer.name());
            lines.push(format!("# The tokens are those of {name}: name it with --lexer."));
        }
        if self.style > WritingStyle::Plain {
            lines.push("%notation textbook".to_owned());
            lines.push("%symbols words".to_owned());
            self.push_token_names(&mut lines);
        }
        self.push_aliases(&mut lines);
        self.push_patterns(&mut lines);
        for level in levels.values() {
            lines.push(format!("%{} {}", level.associativity.name(), level.names.join(" ")));
        }
        self.push_settings(&mut lines);
        lines
    }

    fn used_terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.grammar.terminal_ids().filter(|&terminal| self.is_used[terminal])
    }

    fn aliases(&self, terminal: TerminalId) -> &[String] {
        &self.document.declarations.terminals[terminal].aliases
    }

    /// Writes `%token A B C` for the named terminals that no alias or pattern declares.
    fn push_token_names(&self, lines: &mut Vec<String>) {
        const PREFIX: &str = "%token ";
        let names: Vec<String> = self
            .used_terminals()
            .filter(|&terminal| !self.has_pattern[terminal] && self.aliases(terminal).is_empty())
            .map(|terminal| self.terminal_text(terminal))
            .filter(|text| is_identifier(text))
            .collect();
        for row in fill(names.iter().map(String::as_str), " ", LINE_WIDTH - PREFIX.len()) {
            lines.push(format!("{PREFIX}{row}"));
        }
    }

    /// Writes `%token LE '<='` for each alias of a named terminal.
    fn push_aliases(&self, lines: &mut Vec<String>) {
        for terminal in self.used_terminals() {
            let name = self.terminal_text(terminal);
            if is_identifier(&name) {
                for alias in self.aliases(terminal) {
                    lines.push(format!("%token {name} {}", quote(alias)));
                }
            }
        }
    }

    /// Writes `%token num /[0-9]+/` and `%skip /#.*/`, with each pattern copied from its source.
    fn push_patterns(&self, lines: &mut Vec<String>) {
        for rule in &self.document.declarations.patterns {
            let Some(place) = &rule.place else { continue };
            let after_pattern = &place.source.text()[place.span.end as usize..];
            let case_flag = if after_pattern.starts_with("/i") { "i" } else { "" };
            let regex = place.text().replace('\t', r"\t");
            let pattern = format!("/{}/{case_flag}", visible(&regex));
            match rule.effect {
                Effect::Skip => lines.push(format!("%skip {pattern}")),
                Effect::Emit(terminal) if self.is_used[terminal] => {
                    lines.push(format!("%token {} {pattern}", self.terminal_text(terminal)));
                }
                Effect::Emit(_) => {}
            }
        }
    }

    /// Writes the settings that a directive or a flag gave.
    fn push_settings(&self, lines: &mut Vec<String>) {
        let Document { declarations, overrides, settings: current, .. } = self.document;
        let given_value = |name| settings::value(name, &declarations.directives, overrides);
        if given_value("method").is_some() {
            lines.push(format!("%method {}", current.method.name()));
        }
        if current.k > 1 {
            lines.push(format!("%lookahead {}", current.k));
        }
        for name in VERBATIM_SETTINGS {
            if let Some(value) = given_value(name) {
                lines.push(format!("%{name} {}", visible(value.text())));
            }
        }

        // Lists of terminals are written anew, since the rules may spell a terminal differently
        // from the original, or not use it at all.
        let repair = &current.repair;
        for (name, terminals) in [
            ("keys", &repair.keys),
            ("avoid-insert", &repair.avoided.insert),
            ("avoid-delete", &repair.avoided.delete),
        ] {
            let used = terminals.iter().filter(|&&terminal| self.is_used[terminal]);
            let texts: Vec<String> = used.map(|&terminal| self.terminal_text(terminal)).collect();
            if !texts.is_empty() {
                lines.push(format!("%{name} {}", texts.join(" ")));
            }
        }
    }
}
