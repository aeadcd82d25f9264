//! The notation of books and slides.

use std::sync::Arc;

use super::directives::Directives;
use super::draft::{Draft, Production};
use super::word::Word;
use crate::text::{Diagnostic, Place, Source};

pub fn read(source: &Arc<Source>) -> Result<Draft, Diagnostic> {
    let whole = source.whole();
    let (mut productions, mut directives) = (Vec::<Production>::new(), Directives::default());
    for line in source.text().lines().map(|line| whole.of(line)) {
        let words: Vec<Place> = line.words().collect();
        if directives.read(&line, Word::spaced)? {
            continue;
        }
        let (lhs, body) = match (&words[..], productions.last()) {
            ([], _) => continue,
            ([first, ..], _) if matches!(first.text(), "#" | "//") => continue,
            ([bar, body @ ..], Some(last)) if bar.text() == "|" => (last.lhs.clone(), body),
            ([head, arrow, body @ ..], _) if matches!(arrow.text(), "->" | "→" | "::=") => {
                (Word::spaced(head), body)
            }
            _ => return Err(Diagnostic::error("expected a rule").at(line)),
        };
        for alternative in body.split(|word| word.text() == "|") {
            let symbols = alternative.iter().filter(|word| word.text() != "ε");
            let mut rhs: Vec<Word> = symbols.map(Word::spaced).collect();
            let mut precedence = None;
            if matches!(&rhs[..], [.., mark, _] if mark.is_bare("%prec")) {
                precedence = rhs.pop();
                rhs.pop();
            }
            productions.push(Production { lhs: lhs.clone(), rhs, precedence, span: line.span });
        }
    }
    Ok(Draft { source: Arc::clone(source), productions, directives })
}
