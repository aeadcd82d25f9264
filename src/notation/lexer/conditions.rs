//! Declaring and naming start conditions, which flex and grmtools do alike.

use rustc_hash::FxHashMap;

use crate::lexer::{ConditionId, Scope, StartCondition};
use crate::text::{Diagnostic, Place, closest_spelling};

/// The start conditions that a lexer file has declared, with `INITIAL` first.
pub struct Conditions {
    /// The conditions, indexed by [`ConditionId`].
    pub list: Vec<StartCondition>,
    ids: FxHashMap<String, ConditionId>,
}

impl Default for Conditions {
    fn default() -> Self {
        let mut conditions = Self { list: Vec::new(), ids: FxHashMap::default() };
        conditions.try_declare("%s", ["INITIAL"].into_iter());
        conditions
    }
}

impl Conditions {
    /// Declares `names` if `directive` declares conditions, and returns whether it does. As in Lex,
    /// only its first letter counts: `%s` and `%Start` are inclusive, and `%x` is exclusive.
    pub fn try_declare<'a>(
        &mut self,
        directive: &str,
        names: impl Iterator<Item = &'a str>,
    ) -> bool {
        let exclusive = match directive.as_bytes() {
            [b'%', b's' | b'S', ..] => false,
            [b'%', b'x' | b'X', ..] => true,
            _ => return false,
        };
        for name in names {
            self.ids.entry(name.to_owned()).or_insert_with(|| {
                self.list.push(StartCondition { name: name.to_owned(), exclusive });
                ConditionId::new(self.list.len() - 1)
            });
        }
        true
    }

    pub fn get(&self, name: &str) -> Option<ConditionId> {
        self.ids.get(name).copied()
    }

    /// The condition called `name`, or an error if there is none.
    pub fn resolve(&self, name: Place) -> Result<ConditionId, Diagnostic> {
        self.get(name.text()).ok_or_else(|| {
            let hint =
                match closest_spelling(name.text(), self.list.iter().map(|it| it.name.as_str())) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => {
                        "declare it with `%s` or `%x`; to match `<` itself, write `\\<`".to_owned()
                    }
                };
            let message = format!("there is no start condition `{}`", name.text());
            Diagnostic::error(message).at(name).hint(hint)
        })
    }

    /// Reads the `<A,B>` or `<*>` that `text`, a part of `file`, starts with. Also returns the text
    /// after it.
    pub fn read_scope<'a>(
        &self,
        file: &Place,
        text: &'a str,
    ) -> Result<(Scope, &'a str), Diagnostic> {
        // The list may go on in the next line, before or after a comma.
        let is_continued = |end: usize| {
            text[..end].trim_end().ends_with([',', '<'])
                || text[end..].trim_start().starts_with([',', '>'])
        };
        let mut ends = text.match_indices(['>', '\n']);
        let Some((end, ">")) = ends.find(|&(end, found)| found == ">" || !is_continued(end)) else {
            let error = Diagnostic::error("this `<` starts a list of conditions that has no `>`");
            return Err(error.at(file.of(&text[..1])).hint("to match `<` itself, write `\\<`"));
        };
        let names = &text[1..end];
        let rest = &text[end + 1..];
        if names == "*" {
            return Ok((Scope::All, rest));
        }
        let list = names.split(',').map(|name| self.resolve(file.of(name.trim())));
        Ok((Scope::only(list.collect::<Result<_, _>>()?), rest))
    }
}
