//! The regular expressions of a `.scan` file, whose operators stand in front: `$x`, `%x` and `-x`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::classes::of_character;
use super::statements::{ScanWord, Statement, WordKind};
use crate::lexer::{MAX_NESTING, NamedClass, Pattern};
use crate::text::display::thousands;
use crate::text::{Diagnostic, Place, closest};

/// Abbreviations are written out, and a few lines can double a pattern many times.
const MAX_PARTS: usize = 1_000_000;

pub enum Definition {
    Class(Arc<NamedClass>),
    Abbreviation(Pattern),
}

/// The names defined so far.
#[derive(Default)]
pub struct NameTable {
    definitions: FxHashMap<String, Definition>,
    /// The parts of all the patterns read so far.
    parts: usize,
}

impl NameTable {
    /// For `EOL`, `ANY` and the automatic classes, which give way to the file's own names.
    pub fn predefine(&mut self, class: Arc<NamedClass>) {
        self.definitions.entry(class.name.clone()).or_insert(Definition::Class(class));
    }

    pub fn define(&mut self, name: &Place, definition: Definition) {
        self.definitions.insert(name.text().to_owned(), definition);
    }

    fn definition(&self, name: &Place) -> Result<&Definition, Diagnostic> {
        self.definitions.get(name.text()).ok_or_else(|| {
            let mut known: Vec<&str> = self.definitions.keys().map(String::as_str).collect();
            known.sort_unstable();
            let hint = match closest(name.text(), known) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "define it above, as a class or an abbreviation; `#x` is the character x"
                    .to_owned(),
            };
            Diagnostic::error(format!("`{}` is not defined", name.text()))
                .at(name.clone())
                .hint(hint)
        })
    }

    pub fn class(&self, word: &ScanWord) -> Result<Arc<NamedClass>, Diagnostic> {
        if let WordKind::Character(c) = word.kind {
            return Ok(of_character(c));
        }
        match self.definition(&word.place)? {
            Definition::Class(class) => Ok(Arc::clone(class)),
            Definition::Abbreviation(_) => {
                let message = format!("`{}` is an abbreviation, not a class", word.place.text());
                Err(Diagnostic::error(message)
                    .at(word.place.clone())
                    .hint("`+` and `-` work on classes"))
            }
        }
    }

    pub fn pattern(&mut self, statement: &Statement) -> Result<Pattern, Diagnostic> {
        let mut reader =
            PatternReader { name_table: self, statement, rest: &statement.body, parts: self.parts };
        let pattern = reader.choice(PatternContext::default())?;
        if let Some(word) = reader.rest.first() {
            let error = Diagnostic::error("this `)` closes nothing").at(word.place.clone());
            return Err(error.hint("the character is written `#)`"));
        }
        self.parts = reader.parts;
        Ok(pattern)
    }
}

#[derive(Clone, Copy, Default)]
struct PatternContext {
    depth: u32,
    /// Whether a `-` stands before it.
    drops: bool,
}

struct PatternReader<'a> {
    name_table: &'a NameTable,
    statement: &'a Statement,
    rest: &'a [ScanWord],
    parts: usize,
}

fn repeat(inner: Pattern, min: u32) -> Pattern {
    Pattern::Repeat { inner: Box::new(inner), min, max: None, lazy: false }
}

impl PatternReader<'_> {
    fn next_is(&self, operator: char) -> bool {
        self.rest.first().is_some_and(|word| word.kind == WordKind::Operator(operator))
    }

    fn accept(&mut self, operator: char) -> bool {
        self.next_is(operator) && self.rest.split_off_first().is_some()
    }

    /// Counts one more part, one level down.
    fn descend(&mut self, context: PatternContext) -> Result<PatternContext, Diagnostic> {
        self.parts += 1;
        let message = if context.depth >= MAX_NESTING {
            format!("this pattern is nested over {MAX_NESTING} deep")
        } else if self.parts > MAX_PARTS {
            format!("the patterns have over {} parts", thousands(MAX_PARTS))
        } else {
            return Ok(PatternContext { depth: context.depth + 1, ..context });
        };
        let error = Diagnostic::error(message).at(self.statement.place.clone());
        Err(error.hint("each use of an abbreviation counts in full"))
    }

    fn choice(&mut self, context: PatternContext) -> Result<Pattern, Diagnostic> {
        let mut branches = vec![self.sequence(context)?];
        while self.accept('|') {
            branches.push(self.sequence(context)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) })
    }

    fn sequence(&mut self, context: PatternContext) -> Result<Pattern, Diagnostic> {
        let mut parts = Vec::new();
        while let Some(part) = self.part(context)? {
            parts.push(part);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) })
    }

    /// Nothing at the end of a sequence.
    fn part(&mut self, context: PatternContext) -> Result<Option<Pattern>, Diagnostic> {
        let is_over = self.next_is('|') || self.next_is(')');
        let Some((word, rest)) = self.rest.split_first().filter(|_| !is_over) else {
            return Ok(None);
        };
        self.rest = rest;
        let inside = self.descend(context)?;
        Ok(Some(match word.kind {
            WordKind::Operator('.') => Pattern::Dot,
            WordKind::Operator('(') => {
                let pattern = self.choice(inside)?;
                if !self.accept(')') {
                    let error =
                        Diagnostic::error("this `(` is never closed").at(word.place.clone());
                    return Err(error.hint("the characters are written `#(` and `#;`"));
                }
                pattern
            }
            WordKind::Operator(sign) => {
                let inner =
                    self.part(PatternContext { drops: context.drops || sign == '-', ..inside })?;
                let inner = inner.filter(|it| *it != Pattern::Dot).ok_or_else(|| {
                    let hint = format!("it stands before its operand, as in `{sign}letter`; the character is written `#{sign}`");
                    let error = Diagnostic::error(format!("`{sign}` applies to nothing"));
                    error.at(word.place.clone()).hint(hint)
                })?;
                if sign == '-' { inner } else { repeat(inner, u32::from(sign == '%')) }
            }
            WordKind::Character(c) => {
                Pattern::Class { class: of_character(c), is_dropped: context.drops }
            }
            WordKind::Name | WordKind::Members => match self.name_table.definition(&word.place)? {
                Definition::Class(class) => {
                    Pattern::Class { class: Arc::clone(class), is_dropped: context.drops }
                }
                Definition::Abbreviation(pattern) => self.copy(pattern, context)?,
            },
        }))
    }

    fn copy(&mut self, pattern: &Pattern, context: PatternContext) -> Result<Pattern, Diagnostic> {
        let inside = self.descend(context)?;
        let mut all = |parts: &[Pattern]| -> Result<Vec<Pattern>, Diagnostic> {
            parts.iter().map(|part| self.copy(part, inside)).collect()
        };
        Ok(match pattern {
            Pattern::Class { class, is_dropped } => Pattern::Class {
                class: Arc::clone(class),
                is_dropped: *is_dropped || context.drops,
            },
            Pattern::Sequence(parts) => Pattern::Sequence(all(parts)?),
            Pattern::Choice(parts) => Pattern::Choice(all(parts)?),
            Pattern::Repeat { inner, min, .. } => repeat(self.copy(inner, inside)?, *min),
            Pattern::Set(_) | Pattern::Dot => pattern.clone(),
        })
    }
}

/// The first sign that other notations, or the `classes` section, would read otherwise.
pub fn misreading_warning(statement: &Statement) -> Option<Diagnostic> {
    let touch = |left: &ScanWord, right: &ScanWord| left.place.span.end == right.place.span.start;
    let misreading_warning = |(index, word): (usize, &ScanWord)| {
        let before = statement.body[..index].last()?;
        let after_operand = matches!(before.kind, WordKind::Name | WordKind::Operator(')'));
        let is_apart =
            |it: &ScanWord| it.kind == WordKind::Name && !touch(before, word) && !touch(word, it);
        let is_infix = statement.body.get(index + 1).is_some_and(is_apart);
        let (meaning, hint) = match word.place.text() {
            _ if !after_operand => return None,
            "*" | "+" | "?" if touch(before, word) => (
                "a character to match",
                "`$x` is zero or more, `%x` one or more, and `(x | )` at most one",
            ),
            "+" if is_infix => ("a character to match", "in a pattern, a union is written `a | b`"),
            "-" if is_infix => (
                "dropping what follows",
                "a difference needs a name of its own, under `classes`; to drop, write `-x`",
            ),
            _ => return None,
        };
        let message = format!("this `{}` is read as {meaning}", word.place.text());
        Some(Diagnostic::warning(message).at(word.place.clone()).hint(hint))
    };
    statement.body.iter().enumerate().find_map(misreading_warning)
}
