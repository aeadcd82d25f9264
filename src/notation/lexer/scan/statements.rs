//! Cutting a `.scan` file into definitions, and those into words.

use crate::notation::grammar::directives;
use crate::text::display::series;
use crate::text::{Diagnostic, Place, closest};

/// The settings that a `.scan` file may hold.
const DIRECTIVES: [&str; 2] = ["keywords", "scan-models"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Classes,
    Abbreviations,
    Comments,
    Tokens,
}

const SECTIONS: [(&str, Section); 4] = [
    ("classes", Section::Classes),
    ("abbreviations", Section::Abbreviations),
    ("comments", Section::Comments),
    ("tokens", Section::Tokens),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    Name,
    /// The characters of a simple class, without their slashes.
    Members,
    /// A character that stands for itself: punctuation, or anything after `#`.
    Character(char),
    Operator(char),
}

#[derive(Clone)]
pub struct ScanWord {
    pub kind: WordKind,
    pub place: Place,
}

pub struct Statement {
    pub section: Section,
    /// What stands before `=`. Only a comment needs none.
    pub head: Option<Place>,
    pub body: Vec<ScanWord>,
    /// From its first word to its last.
    pub place: Place,
}

#[derive(Default)]
pub struct ScanFile {
    pub statements: Vec<Statement>,
    pub directives: Vec<(&'static str, Place)>,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn name_length(text: &str) -> usize {
    text.find(|c| !is_in_name(c)).unwrap_or(text.len())
}

pub fn section_named(word: &str) -> Option<Section> {
    SECTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|it| it.1)
}

fn after_blanks(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n')
}

fn ends_line(text: &str) -> bool {
    after_blanks(text).chars().next().is_none_or(|c| c == '\n')
}

/// The name in the `name =` or `%name =` that starts `text`, and the length of all that.
fn head(text: &str) -> Option<(&str, usize)> {
    let is_in_head = |c: char| is_in_name(c) || "%-'.".contains(c);
    let name = &text[..text.find(|c| !is_in_head(c))?];
    let rest = after_blanks(&text[name.len()..]).strip_prefix('=')?;
    name.trim_start_matches('%').starts_with(is_in_name).then(|| (name, text.len() - rest.len()))
}

pub fn read(file: &Place) -> Result<ScanFile, Diagnostic> {
    let (mut cursor, mut outline) = (Cursor { file, rest: file.text() }, ScanFile::default());
    let mut section = None;
    while cursor.skip_space().is_some() {
        let head = head(cursor.rest);
        if head.is_none() {
            if let Some(directive) = cursor.directive() {
                outline.directives.push(directive);
                continue;
            }
            if let Some(next) = section_named(&cursor.rest[..name_length(cursor.rest)]) {
                cursor.take(name_length(cursor.rest));
                cursor.rest = cursor.rest.strip_prefix(':').unwrap_or(cursor.rest);
                section = Some(next);
                continue;
            }
        }
        let section = section.filter(|&it| head.is_some() || it == Section::Comments);
        let Some(section) = section else { return Err(cursor.misplaced(head.is_some())) };
        outline.statements.push(cursor.statement(section, head)?);
    }
    Ok(outline)
}

struct Cursor<'a> {
    file: &'a Place,
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    fn take(&mut self, length: usize) -> Place {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.file.of(taken)
    }

    fn line(&self) -> &'a str {
        &self.rest[..self.rest.find('\n').unwrap_or(self.rest.len())]
    }

    /// Passes white space and comments. If a word follows, tells whether it starts a line.
    fn skip_space(&mut self) -> Option<bool> {
        let (text, mut starts_line) = (self.file.text(), false);
        loop {
            let rest = self.rest.trim_start();
            starts_line |= self.rest[..self.rest.len() - rest.len()].contains('\n');
            self.rest = rest;
            let before = &text[..text.len() - rest.len()];
            if !rest.starts_with('*') || !(before.is_empty() || before.ends_with('\n')) {
                return (!rest.is_empty()).then_some(starts_line);
            }
            self.take(self.line().len());
        }
    }

    fn directive(&mut self) -> Option<(&'static str, Place)> {
        let (name, _) = directives::split(self.rest)?;
        let name = DIRECTIVES.into_iter().find(|&it| it == name)?;
        self.take(1 + name.len());
        let value = self.take(self.line().len());
        Some((name, value.of(value.text().trim_end().trim_end_matches(';')).trim()))
    }

    fn misplaced(&self, is_definition: bool) -> Diagnostic {
        let place = self.file.of(self.line()).trim();
        let names = SECTIONS.map(|(name, _)| format!("`{name}`"));
        let sections = format!("a section starts with {}", series(&names, "or"));
        let (message, hint) = match closest(place.text(), SECTIONS.map(|it| it.0)) {
            _ if is_definition => ("this definition is in no section", sections),
            Some(name) => ("unknown section", format!("did you mean `{name}`?")),
            None => (
                "expected a definition, like `name = ... ;`",
                format!("{sections}; a remark has `*` in column 1"),
            ),
        };
        Diagnostic::error(message).at(place).hint(hint)
    }

    fn statement(
        &mut self,
        section: Section,
        name: Option<(&str, usize)>,
    ) -> Result<Statement, Diagnostic> {
        let mut place = self.take(name.map_or(0, |(_, length)| length));
        let mut body: Vec<ScanWord> = Vec::new();
        loop {
            let starts_line = self.skip_space();
            if let Some(rest) = self.rest.strip_prefix(';') {
                self.rest = rest;
                break;
            }
            let starts_next = || {
                let (word, rest) = self.rest.split_at(name_length(self.rest));
                head(self.rest).is_some() || section_named(word).is_some() && ends_line(rest)
            };
            match (starts_line.is_none_or(|it| it && starts_next()), &body[..]) {
                // The paper ends a simple class with its line.
                (true, [ScanWord { kind: WordKind::Members, .. }]) => break,
                (true, _) => {
                    let error = Diagnostic::error("this definition has no `;` at its end");
                    return Err(error.at(place).hint("end it with ` ;`"));
                }
                (false, _) => body.push(self.word(section)?),
            }
            place.span.end = self.take(0).span.end;
        }
        Ok(Statement { section, head: name.map(|(name, _)| self.file.of(name)), body, place })
    }

    fn word(&mut self, section: Section) -> Result<ScanWord, Diagnostic> {
        let mut characters = self.rest.chars();
        let (first, second) = (characters.next().unwrap_or_default(), characters.next());
        let operators = if section == Section::Classes { "+-" } else { "$%-.()|" };
        let (kind, length) = match (first, second) {
            ('/', _) if section == Section::Classes => return self.members(),
            (c, _) if is_in_name(c) => (WordKind::Name, name_length(self.rest)),
            (c, _) if operators.contains(c) => (WordKind::Operator(c), 1),
            ('#', Some(c)) if !c.is_whitespace() => (WordKind::Character(c), 1 + c.len_utf8()),
            (c @ ('#' | '"' | '\'' | '\\'), _) => {
                let hint = format!("name a class, or write each character after `#`, as in `#{c}`");
                let error = Diagnostic::error(format!("`{c}` has no meaning here"));
                return Err(error.at(self.take(1)).hint(hint));
            }
            (c, _) => (WordKind::Character(c), c.len_utf8()),
        };
        Ok(ScanWord { kind, place: self.take(length) })
    }

    /// Nothing is escaped: the list ends at the first slash that ends the definition or the line.
    fn members(&mut self) -> Result<ScanWord, Diagnostic> {
        let closes = |at: usize| {
            let rest = after_blanks(&self.rest[at + 1..]);
            self.rest[at..].starts_with('/') && at > 1 && (rest.starts_with(';') || ends_line(rest))
        };
        let mut ends = self.rest.match_indices(['/', '\n']).take_while(|it| it.1 == "/");
        let Some((end, _)) = ends.find(|&(at, _)| closes(at)) else {
            let error = Diagnostic::error("expected a simple class, like `/abc/ ;`");
            let hint = "it has a character or more, on one line, and a definition of its own";
            return Err(error.at(self.file.of(self.line())).hint(hint));
        };
        Ok(ScanWord { kind: WordKind::Members, place: self.take(end + 1).part(1..end) })
    }
}
