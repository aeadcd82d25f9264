//! Reads the engine's [`Settings`] from directives and flags.
//!
//! A setting can be given in three places. A flag (`--method slr`) wins over a lesson's header
//! (`method: slr`), which wins over a directive (`%method slr`). Each value is a [`Place`], and a
//! flag's value is a tiny source of its own, so the same code reads all three and shows their
//! errors. `lookup` finds the value that wins, and `values` parses it.

mod lookup;
mod values;

use super::Overrides;
use crate::engine::Settings;
use crate::grammar::{Grammar, MAX_K, TerminalId};
use crate::lexer::TokenDefinitions;
use crate::optimize::Stage;
use crate::repair::{MAX_VALIDATE, Model, RepairSettings, Strategy};
use crate::table::{ConflictCounts, Method};
use crate::text::{Diagnostic, Place};
use values::{read_strategy, without_shell_quotes};

pub use lookup::{flag_value, token_definitions, token_names, value};
pub use values::{read_choice, read_method, read_number, read_strategies, read_terminals};

/// The settings that a directive can give.
pub const NAMES: [&str; 16] = [
    "notation",
    "start",
    "symbols",
    "keywords",
    "start-condition",
    "method",
    "lookahead",
    "repair",
    "models",
    "scan-models",
    "keys",
    "validate",
    "avoid-insert",
    "avoid-delete",
    "expect",
    "expect-rr",
];

/// The settings whose flags take no value. Giving the flag sets them to [`SWITCHED_ON`].
pub const SWITCHES: [&str; 2] = ["glr", "strict"];
pub const SWITCHED_ON: &str = "yes";

/// Reads the settings that the engine needs. A setting that nothing gives has its default.
pub fn read(
    grammar: &Grammar,
    tokens: &TokenDefinitions,
    directives: &[(&str, Place)],
    overrides: &Overrides,
) -> Result<Settings, Diagnostic> {
    let reader = SettingsReader { grammar, tokens, directives, overrides };
    let (method, k) = reader.method_and_lookahead()?;
    Ok(Settings {
        method,
        k,
        is_glr: reader.is_glr(method, k)?,
        is_strict: reader.is_on("strict")?,
        scan_models: reader.scan_models()?,
        stage: reader.stage()?,
        repair: reader.repair(method)?,
        expected_conflicts: ConflictCounts {
            shift_reduce: reader.conflict_count("expect")?,
            reduce_reduce: reader.conflict_count("expect-rr")?,
        },
    })
}

/// Whether `--method` also cancels the lookahead that a file gave for its own method. It does if
/// it names a k itself, as `LL(2)` does, or if it names a method that takes none.
pub fn method_flag_sets_lookahead(overrides: &Overrides) -> bool {
    let Some(place) = flag_value(overrides, "method") else { return false };
    read_method(&place).is_ok_and(|named| named.k.is_some() || !named.method.takes_k())
}

/// The sources of the settings, and the terminals that they may name.
struct SettingsReader<'a> {
    grammar: &'a Grammar,
    tokens: &'a TokenDefinitions,
    directives: &'a [(&'a str, Place)],
    overrides: &'a Overrides,
}

impl SettingsReader<'_> {
    fn value(&self, name: &str) -> Option<Place> {
        value(name, self.directives, self.overrides)
    }

    /// The method and its k. An explicit lookahead wins over the k in a title such as `LL(2)`.
    fn method_and_lookahead(&self) -> Result<(Method, usize), Diagnostic> {
        let named = match self.value("method") {
            Some(place) => read_method(&place)?,
            None => values::NamedMethod::default(),
        };
        let lookahead = if method_flag_sets_lookahead(self.overrides) {
            flag_value(self.overrides, "lookahead")
        } else {
            self.value("lookahead")
        };
        let k = match lookahead {
            Some(place) => read_number(&place, "the lookahead", 1..=MAX_K)?,
            None => named.k.unwrap_or(1),
        };
        Ok((named.method, k))
    }

    /// Whether a setting from [`SWITCHES`] is on.
    fn is_on(&self, name: &str) -> Result<bool, Diagnostic> {
        match self.value(name) {
            Some(place) => read_choice(&place, name, &[(SWITCHED_ON, true), ("no", false)]),
            None => Ok(false),
        }
    }

    /// Whether `--glr` or `%glr-parser` is given. The directive gives way to a flag that asks for
    /// another kind of parser, but two flags that disagree are an error.
    fn is_glr(&self, method: Method, k: usize) -> Result<bool, Diagnostic> {
        let is_on = self.is_on("glr")?;
        if !is_on || flag_value(self.overrides, "glr").is_none() {
            return Ok(is_on);
        }
        if method == Method::Ll || k > 1 {
            let message = format!("`--glr` cannot run on an {} table", method.title(k));
            let hint = "it needs an LR table with k = 1, and looks as far ahead as it must: \
                        use `--method lalr`";
            return Err(Diagnostic::error(message).hint(hint));
        }
        if self.stage()?.is_some() {
            let error = Diagnostic::error("`--glr` cannot run on a stage of the optimiser");
            return Err(error.hint("a stage has no losing actions; leave out `--stage`"));
        }
        Ok(true)
    }

    /// The models of lexical correction. Only a lexer made of character classes has any by default.
    fn scan_models(&self) -> Result<Vec<Model>, Diagnostic> {
        match self.value("scan-models") {
            Some(place) => Model::parse_scan_list(&without_shell_quotes(&place)),
            None if self.tokens.is_from_scan_file() => Ok(Model::scan_defaults()),
            None => Ok(Vec::new()),
        }
    }

    /// The stage of the optimiser, which has a flag but no directive.
    fn stage(&self) -> Result<Option<Stage>, Diagnostic> {
        let Some(place) = flag_value(self.overrides, "stage") else { return Ok(None) };
        let mut choices: Vec<_> = Stage::ALL.iter().map(|&it| (it.name(), Some(it))).collect();
        choices.push(("none", None));
        read_choice(&place, "stage", &choices)
    }

    fn repair(&self, method: Method) -> Result<RepairSettings, Diagnostic> {
        let mut repair = RepairSettings::default();
        if let Some(place) = self.value("repair") {
            repair.strategy = read_strategy(&place)?;
            if repair.strategy == Strategy::Yacc && method == Method::Ll {
                let error = Diagnostic::error("a top-down parser cannot run Yacc's `error` rules");
                return Err(error.at(place).hint("choose another strategy, or a bottom-up method"));
            }
        }
        if let Some(place) = self.value("models") {
            repair.models = Model::parse_list(&without_shell_quotes(&place))?;
        }
        repair.keys.extend(self.terminal_list("keys")?);
        repair.avoided.insert.extend(self.terminal_list("avoid-insert")?);
        repair.avoided.delete.extend(self.terminal_list("avoid-delete")?);
        if let Some(place) = self.value("validate") {
            repair.validate = read_number(&place, "the number of tokens", 1..=MAX_VALIDATE)?;
        }
        Ok(repair)
    }

    /// The terminals of a setting such as `keys`. Several directives of one name add up, as those
    /// of `%token` do, but a flag replaces them all.
    fn terminal_list(&self, name: &str) -> Result<Vec<TerminalId>, Diagnostic> {
        let lists: Vec<Place> = match flag_value(self.overrides, name) {
            Some(list) => vec![list],
            None => lookup::values_named(self.directives, name).cloned().collect(),
        };
        let read = |list: &Place| read_terminals(self.grammar, self.tokens, list);
        let mut terminals = Vec::new();
        for list in lists {
            // `'a b'` is one quoted terminal if the grammar has it, and otherwise a quoted list.
            match read(&list) {
                Ok(found) => terminals.extend(found),
                Err(error) => {
                    terminals.extend(read(&without_shell_quotes(&list)).map_err(|_| error)?);
                }
            }
        }
        Ok(terminals)
    }

    /// The number of conflicts that `%expect` or `%expect-rr` allows.
    fn conflict_count(&self, name: &str) -> Result<usize, Diagnostic> {
        match self.value(name) {
            Some(place) => read_number(&place, "the number of conflicts", 0..=i32::MAX as usize),
            None => Ok(0),
        }
    }
}
