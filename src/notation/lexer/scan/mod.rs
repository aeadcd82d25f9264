//! The notation of SYNTAX's lexical constructor (Boullier, section 4.4).
//!
//! `ANY` holds every character that has a class, wherever that is declared. So the simple and the
//! automatic classes are gathered first, and the definitions are then read in order.

mod classes;
mod patterns;
mod statements;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::defaults::spelling;
use super::file::LexerFile;
use super::names::{TerminalNames, is_ordinary};
use crate::grammar::TerminalId;
use crate::lexer::{Effect, Pattern, TokenRule};
use crate::notation::parsed::{Form, ParsedGrammar};
use crate::text::{Diagnostic, Place, closest};
use classes::Alphabet;
use patterns::{Definition, NameTable};
use statements::{ScanWord, Section, Statement, WordKind};

/// Whether a file with another ending starts as one of these.
pub fn recognises(text: &str) -> bool {
    let mut words =
        text.lines().filter(|line| !line.starts_with(['*', '%'])).flat_map(str::split_whitespace);
    let opens_section = words
        .next()
        .is_some_and(|it| statements::section_named(it.trim_end_matches(':')).is_some());
    opens_section && !text.lines().any(|line| line.starts_with("%%"))
}

pub fn read(
    source: &Place,
    names: &TerminalNames,
    warnings: &mut Vec<Diagnostic>,
) -> Result<LexerFile, Diagnostic> {
    let statements::ScanFile { statements, directives } = statements::read(source)?;
    check_names(&statements)?;
    let (mut alphabet, mut name_table) = (Alphabet::new(), NameTable::default());
    for statement in &statements {
        if let Some((name, members)) = simple_class(statement) {
            name_table.define(name, Definition::Class(alphabet.declare(name, members)?));
            warnings.extend(classes::misreading_warning(members));
        }
    }
    let automatic = own_characters(&statements, names).filter_map(|c| alphabet.adopt(c));
    automatic.for_each(|class| name_table.predefine(class));
    name_table.predefine(alphabet.any());
    name_table.predefine(Arc::clone(&alphabet.simple[0]));

    let mut file = LexerFile { directives, ..LexerFile::default() };
    for statement in statements.iter().filter(|it| simple_class(it).is_none()) {
        if let (Section::Classes, Some(name)) = (statement.section, &statement.head) {
            let set = classes::compose(statement, |word| name_table.class(word))?;
            name_table.define(name, Definition::Class(classes::class(name.text(), set)));
            continue;
        }
        warnings.extend(patterns::misreading_warning(statement));
        let pattern = name_table.pattern(statement)?;
        let effect = match (statement.section, &statement.head) {
            (Section::Abbreviations, Some(name)) => {
                name_table.define(name, Definition::Abbreviation(pattern));
                continue;
            }
            (Section::Tokens, Some(name)) => {
                let Some(terminal) = terminal(name, names) else {
                    warnings.push(not_in_grammar(name, names.parsed));
                    continue;
                };
                Effect::Emit(terminal)
            }
            _ => Effect::Skip,
        };
        let rule = TokenRule::new(pattern, effect, Some(statement.place.clone()));
        warnings.extend(empty_match(&rule));
        file.rules.push(rule.into());
    }
    // An editor ends every file with a line end, whether or not the language has a use for it.
    if !file.rules.iter().any(|rule| rule.token.pattern.first_ascii() >> b'\n' & 1 == 1) {
        let line_end = Pattern::Class { class: Arc::clone(&alphabet.simple[0]), is_dropped: true };
        file.fallback_rule = Some(TokenRule::new(line_end, Effect::Skip, None));
    }
    file.classes = alphabet.simple;
    Ok(file)
}

fn simple_class(statement: &Statement) -> Option<(&Place, &Place)> {
    let [ScanWord { kind: WordKind::Members, place }] = &statement.body[..] else { return None };
    Some((statement.head.as_ref()?, place))
}

fn check_names(statements: &[Statement]) -> Result<(), Diagnostic> {
    let mut seen: FxHashMap<&str, &Place> = FxHashMap::default();
    let defines = |it: &&Statement| it.section != Section::Tokens;
    for name in statements.iter().filter(defines).filter_map(|it| it.head.as_ref()) {
        let (what, hint) = match (name.text(), seen.insert(name.text(), name)) {
            ("ANY" | "EOL", _) => ("is predefined", "choose another name".to_owned()),
            (_, Some(first)) => (
                "is defined twice",
                format!("the first is on line {}", first.source.line(first.span.start)),
            ),
            (text, _) if text.starts_with('%') => {
                ("is a token's name", "write the word `tokens` above it".to_owned())
            }
            (text, _) if text.contains(['%', '-', '.', '\'']) => {
                ("cannot be a name", "use letters, digits and `_`".to_owned())
            }
            _ => continue,
        };
        let error = Diagnostic::error(format!("`{}` {what}", name.text()));
        return Err(error.at(name.clone()).hint(hint));
    }
    Ok(())
}

fn terminal(name: &Place, names: &TerminalNames) -> Option<TerminalId> {
    let name = name.text();
    names.by_grammar_name(name.strip_prefix('%').unwrap_or(name)).filter(|&it| is_ordinary(it))
}

/// The characters of the grammar's fixed terminals, and those that the definitions spell out.
fn own_characters<'a>(
    statements: &'a [Statement],
    names: &'a TerminalNames,
) -> impl Iterator<Item = char> {
    let parsed = names.parsed;
    let mut is_fixed = vec![true; parsed.terminals.len()];
    let tokens = statements.iter().filter(|it| it.section == Section::Tokens);
    tokens.filter_map(|it| terminal(it.head.as_ref()?, names)).for_each(|it| is_fixed[it] = false);
    let fixed = parsed.grammar.input_terminals();
    let fixed = fixed.filter(move |&it| is_fixed[it] && !is_generic(parsed, it));
    let spelt = statements.iter().flat_map(|it| &it.body).filter_map(|word| match word.kind {
        WordKind::Character(c) => Some(c),
        _ => None,
    });
    fixed.flat_map(|it| spelling(parsed, it).chars()).chain(spelt)
}

/// Whether the grammar writes it `%name`, which calls for a definition.
pub fn is_generic(parsed: &ParsedGrammar, terminal: TerminalId) -> bool {
    let written = parsed.written(terminal);
    written.form == Form::Named && parsed.grammar.place(written.span).text().starts_with('%')
}

pub fn undefined(parsed: &ParsedGrammar, terminal: TerminalId, file: &str) -> Diagnostic {
    let name = parsed.grammar.terminal_name(terminal);
    Diagnostic::error(format!("`%{name}` is not defined in {file}"))
        .at(parsed.grammar.place(parsed.written(terminal).span))
        .hint(format!("add `%{name} = ... ;` there, under `tokens`"))
}

fn not_in_grammar(name: &Place, parsed: &ParsedGrammar) -> Diagnostic {
    let terminals = parsed.grammar.input_terminals().map(|it| parsed.grammar.terminal_name(it));
    let hint = match closest(name.text().trim_start_matches('%'), terminals) {
        Some(near) => format!("did you mean `%{near}`?"),
        None => "`lrstep check` lists the terminals".to_owned(),
    };
    let message =
        format!("the grammar has no terminal `{}`, so this rule is left out", name.text());
    Diagnostic::warning(message).at(name.clone()).hint(hint)
}

fn empty_match(rule: &TokenRule) -> Option<Diagnostic> {
    Some(super::empty_match(rule)?.hint("a token is never empty; `%x` in place of `$x` says so"))
}
