//! The names that a `.scan` file defines: its classes and its abbreviations.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::statements::{Section, Statement};
use crate::lexer::{NamedClass, Pattern};
use crate::text::{Diagnostic, Place, closest_spelling};

/// What a name stands for.
pub enum Definition {
    Class(Arc<NamedClass>),
    Abbreviation(Pattern),
}

/// The names defined so far.
#[derive(Default)]
pub struct NameTable {
    definitions: FxHashMap<String, Definition>,
}

impl NameTable {
    /// Adds `EOL`, `ANY` or an automatic class, unless the file has a definition of that name.
    pub fn predefine(&mut self, class: Arc<NamedClass>) {
        self.definitions.entry(class.name.clone()).or_insert(Definition::Class(class));
    }

    pub fn define(&mut self, name: &Place, definition: Definition) {
        self.definitions.insert(name.text().to_owned(), definition);
    }

    pub fn look_up(&self, name: &Place) -> Result<&Definition, Diagnostic> {
        self.definitions.get(name.text()).ok_or_else(|| self.undefined(name))
    }

    /// Looks up a name that must be that of a class.
    pub fn look_up_class(&self, name: &Place) -> Result<Arc<NamedClass>, Diagnostic> {
        match self.look_up(name)? {
            Definition::Class(class) => Ok(Arc::clone(class)),
            Definition::Abbreviation(_) => {
                let message = format!("`{}` is an abbreviation, not a class", name.text());
                Err(Diagnostic::error(message).at(name.clone()).hint("`+` and `-` work on classes"))
            }
        }
    }

    fn undefined(&self, name: &Place) -> Diagnostic {
        // Sorting keeps the order of the hash map from deciding between equally close names.
        let mut known: Vec<&str> = self.definitions.keys().map(String::as_str).collect();
        known.sort_unstable();
        let hint = match closest_spelling(name.text(), known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => {
                "define it above, as a class or an abbreviation; `#x` is the character x".to_owned()
            }
        };
        Diagnostic::error(format!("`{}` is not defined", name.text())).at(name.clone()).hint(hint)
    }
}

/// Checks that each name defined outside the section `tokens` is valid, and is defined only once.
pub fn check_names(statements: &[Statement]) -> Result<(), Diagnostic> {
    let mut seen: FxHashMap<&str, &Place> = FxHashMap::default();
    for statement in statements.iter().filter(|it| it.section != Section::Tokens) {
        let Some(name) = &statement.name else { continue };
        let text = name.text();
        let (fault, hint) = if text == "ANY" || text == "EOL" {
            ("is predefined", "choose another name".to_owned())
        } else if let Some(first) = seen.insert(text, name) {
            let line = first.source.line(first.span.start);
            ("is defined twice", format!("the first is on line {line}"))
        } else if text.starts_with('%') {
            ("is a token's name", "write the word `tokens` above it".to_owned())
        } else if text.contains(['%', '-', '.', '\'']) {
            ("cannot be a name", "use letters, digits and `_`".to_owned())
        } else {
            continue;
        };
        return Err(Diagnostic::error(format!("`{text}` {fault}")).at(name.clone()).hint(hint));
    }
    Ok(())
}
