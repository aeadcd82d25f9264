//! The character classes of a `.scan` file: simple, automatic and composed.

use std::collections::BTreeMap;
use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::name_table::NameTable;
use super::statements::{ScanWord, Statement, WordKind};
use crate::lexer::{CharSet, NamedClass, set_of};
use crate::text::{Diagnostic, Place};

pub fn named_class(name: &str, set: CharSet) -> Arc<NamedClass> {
    Arc::new(NamedClass { name: name.to_owned(), set })
}

/// The class that holds just `c`, and is named by it.
pub fn singleton_class(c: char) -> Arc<NamedClass> {
    named_class(c.encode_utf8(&mut [0; 4]), vec![(c, c)])
}

/// The simple and the automatic classes. No character is in two of them.
pub struct Alphabet {
    /// The classes, with `EOL` first.
    pub classes: Vec<Arc<NamedClass>>,
    /// For each character, the index of its class.
    class_of: BTreeMap<char, usize>,
}

impl Alphabet {
    pub fn new() -> Self {
        let line_end = named_class("EOL", set_of(['\n']));
        Self { classes: vec![line_end], class_of: BTreeMap::from([('\n', 0)]) }
    }

    /// Adds a simple class, and returns it. Fails if one of its `members` is in another class.
    pub fn declare(
        &mut self,
        name: &Place,
        members: &Place,
    ) -> Result<Arc<NamedClass>, Diagnostic> {
        let name = name.text();
        let new_index = self.classes.len();
        for (offset, c) in members.text().char_indices() {
            let index = *self.class_of.entry(c).or_insert(new_index);
            if index != new_index {
                let other = &self.classes[index].name;
                let message = format!("`{c}` is in two simple classes, `{other}` and `{name}`");
                let hint = format!(
                    "leave it in one; a composed class, like `both = {other} + {name} ;`, \
                     may share it"
                );
                let place = members.part(offset..offset + c.len_utf8());
                return Err(Diagnostic::error(message).at(place).hint(hint));
            }
        }
        let class = named_class(name, set_of(members.text().chars()));
        self.classes.push(Arc::clone(&class));
        Ok(class)
    }

    /// Gives `c` a class of its own, and returns it. Returns `None` if `c` already has a class.
    pub fn add_automatic_class(&mut self, c: char) -> Option<Arc<NamedClass>> {
        if self.class_of.contains_key(&c) {
            return None;
        }
        let class = singleton_class(c);
        self.class_of.insert(c, self.classes.len());
        self.classes.push(Arc::clone(&class));
        Some(class)
    }

    /// The class `EOL`.
    pub fn line_end(&self) -> Arc<NamedClass> {
        Arc::clone(&self.classes[0])
    }

    /// The class `ANY`, which holds every character that has a class so far.
    pub fn any(&self) -> Arc<NamedClass> {
        named_class("ANY", set_of(self.class_of.keys().copied()))
    }
}

/// The characters of a composed class such as `a + b - c`, worked out from the left.
pub fn compose(statement: &Statement, table: &NameTable) -> Result<CharSet, Diagnostic> {
    let expected = |what: &str, found: Option<&ScanWord>| {
        let place = found.map_or(&statement.place, |word| &word.place).clone();
        let hint =
            "a class is simple, like `/abc/`, or composed of others, like `letter + digit - zero`";
        Diagnostic::error(format!("expected {what}")).at(place).hint(hint)
    };
    let mut result = ClassUnicode::empty();
    let mut operator = '+';
    let mut words = statement.body.iter();
    loop {
        let operand = match words.next() {
            Some(ScanWord { kind: WordKind::Name, place }) => table.look_up_class(place)?,
            Some(&ScanWord { kind: WordKind::Character(c), .. }) => singleton_class(c),
            found => return Err(expected("the name of a class", found.or(statement.body.last()))),
        };
        let ranges = operand.set.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last));
        if operator == '+' {
            result.union(&ClassUnicode::new(ranges));
        } else {
            result.difference(&ClassUnicode::new(ranges));
        }
        operator = match words.next() {
            Some(&ScanWord { kind: WordKind::Operator(sign), .. }) => sign,
            None => return Ok(result.iter().map(|range| (range.start(), range.end())).collect()),
            found => return Err(expected("`+`, `-` or `;`", found)),
        };
    }
}
