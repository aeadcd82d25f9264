//! The classes of a `.scan` file: simple, automatic and composed.

use std::collections::BTreeMap;
use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::statements::{ScanWord, Statement, WordKind};
use crate::lexer::{CharSet, NamedClass, set_of};
use crate::text::{Diagnostic, Place};

pub fn class(name: &str, set: CharSet) -> Arc<NamedClass> {
    Arc::new(NamedClass { name: name.to_owned(), set })
}

pub fn of_character(c: char) -> Arc<NamedClass> {
    class(c.encode_utf8(&mut [0; 4]), vec![(c, c)])
}

/// The simple classes, which share no character.
pub struct Alphabet {
    pub simple: Vec<Arc<NamedClass>>,
    /// The index of each character's class.
    owners: BTreeMap<char, usize>,
}

impl Alphabet {
    pub fn new() -> Self {
        Self { simple: vec![class("EOL", set_of(['\n']))], owners: BTreeMap::from([('\n', 0)]) }
    }

    pub fn declare(
        &mut self,
        name: &Place,
        members: &Place,
    ) -> Result<Arc<NamedClass>, Diagnostic> {
        let index = self.simple.len();
        for (offset, c) in members.text().char_indices() {
            let owner = *self.owners.entry(c).or_insert(index);
            if let Some(other) = self.simple.get(owner) {
                let (name, other) = (name.text(), &other.name);
                let message = format!("`{c}` is in two simple classes, `{other}` and `{name}`");
                let hint = format!(
                    "leave it in one; a composed class, like `both = {other} + {name} ;`, may share it"
                );
                let place = members.part(offset..offset + c.len_utf8());
                return Err(Diagnostic::error(message).at(place).hint(hint));
            }
        }
        self.simple.push(class(name.text(), set_of(members.text().chars())));
        Ok(Arc::clone(&self.simple[index]))
    }

    /// Gives `c` a class of its own, and returns that, unless it is in one.
    pub fn adopt(&mut self, c: char) -> Option<Arc<NamedClass>> {
        let index = self.simple.len();
        (*self.owners.entry(c).or_insert(index) == index).then(|| {
            self.simple.push(of_character(c));
            Arc::clone(&self.simple[index])
        })
    }

    pub fn any(&self) -> Arc<NamedClass> {
        class("ANY", set_of(self.owners.keys().copied()))
    }
}

/// What someone who knows regular expressions would mean otherwise.
pub fn misreading_warning(members: &Place) -> Option<Diagnostic> {
    let (text, bytes) = (members.text(), members.text().as_bytes());
    let kinds = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
    let misreading_warning = |at: usize| match bytes[at..] {
        [first, b'-', last, ..]
            if first + 1 < last && kinds.iter().any(|is| is(&first) && is(&last)) =>
        {
            Some((at..at + 3, "three characters, not a range", "list every character"))
        }
        [b'\\', b't' | b'n' | b'r', ..] => {
            Some((at..at + 2, "two characters", "type a tab itself; the line end is `EOL`"))
        }
        _ => None,
    };
    let (range, what, hint) =
        (0..text.len()).filter(|&at| bytes[at].is_ascii()).find_map(misreading_warning)?;
    let place = members.part(range);
    Some(Diagnostic::warning(format!("`{}` is {what}", place.text())).at(place).hint(hint))
}

/// Works out `a + b - c`, from the left.
pub fn compose(
    statement: &Statement,
    operand: impl Fn(&ScanWord) -> Result<Arc<NamedClass>, Diagnostic>,
) -> Result<CharSet, Diagnostic> {
    let fault = |word: Option<&ScanWord>, what: &str| {
        let place = word.map_or(&statement.place, |word| &word.place).clone();
        let hint =
            "a class is simple, like `/abc/`, or composed of others, like `letter + digit - zero`";
        Diagnostic::error(format!("expected {what}")).at(place).hint(hint)
    };
    let (mut all, mut adds, mut words) = (ClassUnicode::empty(), true, statement.body.iter());
    loop {
        let class = match words.next() {
            Some(word @ ScanWord { kind: WordKind::Name | WordKind::Character(_), .. }) => {
                operand(word)?
            }
            word => return Err(fault(word.or(statement.body.last()), "the name of a class")),
        };
        let other = ClassUnicode::new(class.set.iter().map(|&(a, b)| ClassUnicodeRange::new(a, b)));
        if adds {
            all.union(&other)
        } else {
            all.difference(&other)
        }
        adds = match words.next() {
            Some(ScanWord { kind: WordKind::Operator(sign), .. }) => *sign == '+',
            None => return Ok(all.iter().map(|range| (range.start(), range.end())).collect()),
            word => return Err(fault(word, "`+`, `-` or `;`")),
        };
    }
}
