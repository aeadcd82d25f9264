//! Cutting a `.scan` file into statements, and each statement into words.

use crate::notation::grammar::directives;
use crate::notation::lexer::DirectiveValues;
use crate::text::display::series;
use crate::text::{Diagnostic, Place, closest_spelling};

/// The settings that a `.scan` file may hold.
const DIRECTIVES: [&str; 2] = ["keywords", "scan-models"];

/// The sections of a `.scan` file. Each starts with its name, and they may come in any order.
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

impl Section {
    /// The section that `word` names, in any case.
    pub fn named(word: &str) -> Option<Self> {
        let &(_, section) = SECTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
        Some(section)
    }

    /// The signs that are operators in this section. Other signs stand for themselves.
    fn operators(self) -> &'static str {
        if self == Section::Classes { "+-" } else { "$%-.()|" }
    }
}

/// The kinds of word in the body of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    /// The name of a class or of an abbreviation.
    Name,
    /// The characters of a simple class, without their slashes.
    Members,
    /// A character that stands for itself: punctuation, or anything after `#`.
    Character(char),
    Operator(char),
}

/// A word in the body of a statement.
#[derive(Clone)]
pub struct ScanWord {
    pub kind: WordKind,
    pub place: Place,
}

/// `name = body ;`, the definition of a class, an abbreviation, a comment or a token.
pub struct Statement {
    pub section: Section,
    /// The name before the `=`. Only a comment may go without.
    pub name: Option<Place>,
    pub body: Vec<ScanWord>,
    /// The place of the whole statement, without its `;`.
    pub place: Place,
}

impl Statement {
    /// The name and the members, if the statement is `name = /members/`.
    pub fn as_simple_class(&self) -> Option<(&Place, &Place)> {
        let [ScanWord { kind: WordKind::Members, place }] = &self.body[..] else { return None };
        Some((self.name.as_ref()?, place))
    }
}

/// The contents of a `.scan` file, before any name is looked up.
#[derive(Default)]
pub struct ScanFile {
    pub statements: Vec<Statement>,
    pub directives: DirectiveValues,
}

pub fn read(file: &Place) -> Result<ScanFile, Diagnostic> {
    let mut reader = StatementReader { file, rest: file.text() };
    let mut contents = ScanFile::default();
    let mut section = None;
    while reader.skip_space() != Next::EndOfFile {
        // A definition is tried first, since its name may be `tokens` or `%keywords`.
        if let Some(head) = StatementHead::at_start_of(reader.rest) {
            let Some(section) = section else { return Err(reader.outside_section()) };
            contents.statements.push(reader.read_statement(section, Some(head))?);
        } else if let Some(directive) = reader.eat_directive() {
            contents.directives.push(directive);
        } else if let Some(next) = reader.eat_section_name() {
            section = Some(next);
        } else if section == Some(Section::Comments) {
            contents.statements.push(reader.read_statement(Section::Comments, None)?);
        } else {
            return Err(reader.not_a_definition());
        }
    }
    Ok(contents)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the name that `text` starts with, which may be 0.
fn name_length(text: &str) -> usize {
    text.find(|c| !is_in_name(c)).unwrap_or(text.len())
}

/// `text` without the white space that it starts with, up to the end of the line.
fn after_blanks(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n')
}

/// Whether `text` has only white space before its first line end.
fn is_at_line_end(text: &str) -> bool {
    after_blanks(text).chars().next().is_none_or(|c| c == '\n')
}

fn sections_hint() -> String {
    let names = SECTIONS.map(|(name, _)| format!("`{name}`"));
    format!("a section starts with {}", series(&names, "or"))
}

/// The `name =` or `%name =` that starts a definition.
#[derive(Clone, Copy)]
struct StatementHead<'a> {
    name: &'a str,
    /// The length up to and including the `=`.
    length: usize,
}

impl<'a> StatementHead<'a> {
    fn at_start_of(text: &'a str) -> Option<Self> {
        // A token's name may hold these signs too. In other names they get an error later.
        let name = &text[..text.find(|c| !is_in_name(c) && !"%-'.".contains(c))?];
        if !name.trim_start_matches('%').starts_with(is_in_name) {
            return None;
        }
        let body = after_blanks(&text[name.len()..]).strip_prefix('=')?;
        Some(Self { name, length: text.len() - body.len() })
    }
}

/// What follows a stretch of white space and comments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    WordOnSameLine,
    WordOnNewLine,
    EndOfFile,
}

/// A position in a `.scan` file.
struct StatementReader<'a> {
    file: &'a Place,
    rest: &'a str,
}

impl<'a> StatementReader<'a> {
    /// Passes `length` bytes, and returns their place.
    fn take(&mut self, length: usize) -> Place {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.file.of(taken)
    }

    fn rest_of_line(&self) -> &'a str {
        self.rest.split_once('\n').map_or(self.rest, |(line, _)| line)
    }

    /// Passes white space, and comments, which are the lines with `*` in column 1.
    fn skip_space(&mut self) -> Next {
        let text = self.file.text();
        let mut next = Next::WordOnSameLine;
        loop {
            let (space, rest) = self.rest.split_at(self.rest.len() - self.rest.trim_start().len());
            self.rest = rest;
            if rest.is_empty() {
                return Next::EndOfFile;
            }
            if space.contains('\n') {
                next = Next::WordOnNewLine;
            }
            let before = &text[..text.len() - rest.len()];
            let is_in_column_1 = before.is_empty() || before.ends_with('\n');
            if !(is_in_column_1 && rest.starts_with('*')) {
                return next;
            }
            self.take(self.rest_of_line().len());
        }
    }

    /// Takes a line such as `%keywords any-case ;` if one is next, and returns its name and value.
    fn eat_directive(&mut self) -> Option<(&'static str, Place)> {
        let (name, _) = directives::split_name(self.rest)?;
        let name = DIRECTIVES.into_iter().find(|&known| known == name)?;
        self.take("%".len() + name.len());
        let value = self.take(self.rest_of_line().len());
        Some((name, value.of(value.text().trim_end().trim_end_matches(';')).trim()))
    }

    /// Takes the name of a section, and any colon after it, if one is next.
    fn eat_section_name(&mut self) -> Option<Section> {
        let (word, rest) = self.rest.split_at(name_length(self.rest));
        let section = Section::named(word)?;
        self.rest = rest.strip_prefix(':').unwrap_or(rest);
        Some(section)
    }

    /// The error for a definition that comes before the name of any section.
    fn outside_section(&self) -> Diagnostic {
        let line = self.file.of(self.rest_of_line()).trim();
        Diagnostic::error("this definition is in no section").at(line).hint(sections_hint())
    }

    /// The error for a line that starts neither a definition nor a section.
    fn not_a_definition(&self) -> Diagnostic {
        let line = self.file.of(self.rest_of_line()).trim();
        let (message, hint) = match closest_spelling(line.text(), SECTIONS.map(|(name, _)| name)) {
            Some(near) => ("unknown section", format!("did you mean `{near}`?")),
            None => (
                "expected a definition, like `name = ... ;`",
                format!("{}; a remark has `*` in column 1", sections_hint()),
            ),
        };
        Diagnostic::error(message).at(line).hint(hint)
    }

    /// Reads a statement, with its `head` if it has one, and its `;`.
    fn read_statement(
        &mut self,
        section: Section,
        head: Option<StatementHead>,
    ) -> Result<Statement, Diagnostic> {
        let name = head.map(|head| self.file.of(head.name));
        let mut place = self.take(head.map_or(0, |head| head.length));
        let mut body: Vec<ScanWord> = Vec::new();
        loop {
            let next = self.skip_space();
            if let Some(rest) = self.rest.strip_prefix(';') {
                self.rest = rest;
                break;
            }
            if next == Next::EndOfFile
                || (next == Next::WordOnNewLine && self.is_at_new_statement())
            {
                // Boullier ends a simple class with its line, so that alone needs no `;`.
                if let [ScanWord { kind: WordKind::Members, .. }] = body[..] {
                    break;
                }
                let error = Diagnostic::error("this definition has no `;` at its end");
                return Err(error.at(place).hint("end it with ` ;`"));
            }
            body.push(self.read_word(section)?);
            place.span.end = self.file.of(self.rest).span.start;
        }
        Ok(Statement { section, name, body, place })
    }

    /// Whether a definition is next, or the name of a section that has its line to itself.
    fn is_at_new_statement(&self) -> bool {
        let (word, rest) = self.rest.split_at(name_length(self.rest));
        StatementHead::at_start_of(self.rest).is_some()
            || (Section::named(word).is_some() && is_at_line_end(rest))
    }

    fn read_word(&mut self, section: Section) -> Result<ScanWord, Diagnostic> {
        let mut characters = self.rest.chars();
        let first = characters.next().expect("the caller has checked for the end of the file");
        let (kind, length) = match (first, characters.next()) {
            ('/', _) if section == Section::Classes => return self.read_members(),
            (c, _) if is_in_name(c) => (WordKind::Name, name_length(self.rest)),
            (c, _) if section.operators().contains(c) => (WordKind::Operator(c), 1),
            ('#', Some(c)) if !c.is_whitespace() => (WordKind::Character(c), 1 + c.len_utf8()),
            // Quotes and backslashes are refused, since a user may expect them to quote.
            (c @ ('#' | '"' | '\'' | '\\'), _) => {
                let hint = format!("name a class, or write each character after `#`, as in `#{c}`");
                let error = Diagnostic::error(format!("`{c}` has no meaning here"));
                return Err(error.at(self.take(1)).hint(hint));
            }
            (c, _) => (WordKind::Character(c), c.len_utf8()),
        };
        Ok(ScanWord { kind, place: self.take(length) })
    }

    /// Reads the `/…/` of a simple class. Nothing in it is escaped, so it ends at the first slash
    /// that has a member before it and only a `;` or the line end after it: `/// ;` holds a slash.
    fn read_members(&mut self) -> Result<ScanWord, Diagnostic> {
        let is_closer = |&at: &usize| {
            let after = after_blanks(&self.rest[at + 1..]);
            at > 1 && (after.starts_with(';') || is_at_line_end(after))
        };
        let slashes = self.rest.match_indices(['/', '\n']).take_while(|&(_, found)| found == "/");
        let Some(end) = slashes.map(|(at, _)| at).find(is_closer) else {
            let error = Diagnostic::error("expected a simple class, like `/abc/ ;`");
            let hint = "it has a character or more, on one line, and a definition of its own";
            return Err(error.at(self.file.of(self.rest_of_line())).hint(hint));
        };
        Ok(ScanWord { kind: WordKind::Members, place: self.take(end + 1).part(1..end) })
    }
}
