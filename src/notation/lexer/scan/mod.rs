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
use super::names::{Names, is_real};
use crate::grammar::TerminalId;
use crate::lexer::{Effect, Pattern, TokenRule};
use crate::notation::parsed::{Form, ParsedGrammar};
use crate::text::{Diagnostic, Place, closest};
use classes::Alphabet;
use patterns::{Glossary, Meaning};
use statements::{Kind, Section, Statement, Word};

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
    names: &Names,
    warnings: &mut Vec<Diagnostic>,
) -> Result<LexerFile, Diagnostic> {
    let statements::Outline { statements, directives } = statements::read(source)?;
    check_names(&statements)?;
    let (mut alphabet, mut glossary) = (Alphabet::new(), Glossary::default());
    for statement in &statements {
        if let Some((name, members)) = simple_class(statement) {
            glossary.define(name, Meaning::Class(alphabet.declare(name, members)?));
            warnings.extend(classes::doubt(members));
        }
    }
    let automatic = own_characters(&statements, names).filter_map(|c| alphabet.adopt(c));
    automatic.for_each(|class| glossary.predefine(class));
    glossary.predefine(alphabet.any());
    glossary.predefine(Arc::clone(&alphabet.simple[0]));

    let mut file = LexerFile { directives, ..LexerFile::default() };
    for statement in statements.iter().filter(|it| simple_class(it).is_none()) {
        if let (Section::Classes, Some(name)) = (statement.section, &statement.head) {
            let set = classes::compose(statement, |word| glossary.class(word))?;
            glossary.define(name, Meaning::Class(classes::class(name.text(), set)));
            continue;
        }
        warnings.extend(patterns::doubt(statement));
        let pattern = glossary.pattern(statement)?;
        let effect = match (statement.section, &statement.head) {
            (Section::Abbreviations, Some(name)) => {
                glossary.define(name, Meaning::Abbreviation(pattern));
                continue;
            }
            (Section::Tokens, Some(name)) => {
                let Some(terminal) = terminal(name, names) else {
                    warnings.push(not_in_grammar(name, names.reading));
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
        file.last_rule = Some(TokenRule::new(line_end, Effect::Skip, None));
    }
    file.classes = alphabet.simple;
    Ok(file)
}

fn simple_class(statement: &Statement) -> Option<(&Place, &Place)> {
    let [Word { kind: Kind::Members, place }] = &statement.body[..] else { return None };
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

fn terminal(name: &Place, names: &Names) -> Option<TerminalId> {
    let name = name.text();
    names.in_words(name.strip_prefix('%').unwrap_or(name)).filter(|&it| is_real(it))
}

/// The characters of the grammar's fixed terminals, and those that the definitions spell out.
fn own_characters<'a>(statements: &'a [Statement], names: &'a Names) -> impl Iterator<Item = char> {
    let reading = names.reading;
    let mut is_fixed = vec![true; reading.terminals.len()];
    let tokens = statements.iter().filter(|it| it.section == Section::Tokens);
    tokens.filter_map(|it| terminal(it.head.as_ref()?, names)).for_each(|it| is_fixed[it] = false);
    let fixed = reading.grammar.input_terminals();
    let fixed = fixed.filter(move |&it| is_fixed[it] && !is_generic(reading, it));
    let spelt = statements.iter().flat_map(|it| &it.body).filter_map(|word| match word.kind {
        Kind::Character(c) => Some(c),
        _ => None,
    });
    fixed.flat_map(|it| spelling(reading, it).chars()).chain(spelt)
}

/// Whether the grammar writes it `%name`, which calls for a definition.
pub fn is_generic(reading: &ParsedGrammar, terminal: TerminalId) -> bool {
    let written = reading.written(terminal);
    written.form == Form::Named && reading.grammar.place(written.span).text().starts_with('%')
}

pub fn undefined(reading: &ParsedGrammar, terminal: TerminalId, file: &str) -> Diagnostic {
    let name = reading.grammar.terminal_name(terminal);
    Diagnostic::error(format!("`%{name}` is not defined in {file}"))
        .at(reading.grammar.place(reading.written(terminal).span))
        .hint(format!("add `%{name} = ... ;` there, under `tokens`"))
}

fn not_in_grammar(name: &Place, reading: &ParsedGrammar) -> Diagnostic {
    let terminals = reading.grammar.input_terminals().map(|it| reading.grammar.terminal_name(it));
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
