//! The suppositions about keywords that help the parse, and are still not to be believed.
//!
//! ```text
//! begin reg begin; end     "begin" is not a keyword here and a name there
//! modul m; endmodule       "modul" as the name of a type only puts the error off
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::route::Ending;
use crate::engine::{Input, Language};
use crate::lexer::{Doubt, DoubtCause};
use crate::text::{Span, closest_spelling};

/// A keyword is not taken for a name if the parse fails within this many tokens all the same.
const TOKENS_TO_EARN: usize = 8;

/// The word of `doubt`, and the code that looks it up. Other code may have another table.
pub fn looked_up<'a>(input: &'a Input, doubt: &Doubt) -> (&'a str, Span) {
    (input.source.slice(doubt.span), doubt.place.span)
}

/// Whether `text` is a slip away from a keyword that the lexer looks up.
pub fn misspells_keyword(language: &Language, text: &str) -> bool {
    let keywords = language.lexer.actions.lookup.keywords.iter();
    closest_spelling(text, keywords.filter_map(|&it| language.tokens.spellings[it].as_deref()))
        .is_some()
}

/// The suppositions of `input`, on a route with this `ending`, that are better not made.
pub fn unfounded_suppositions<'a>(
    language: &Language,
    input: &'a Input,
    ending: &Ending,
) -> Vec<&'a Doubt> {
    let doubts = &input.notes.doubts;
    let keywords = doubts.iter().filter(|doubt| doubt.reading().is_keyword);
    let keywords: FxHashSet<_> = keywords.map(|doubt| looked_up(input, doubt)).collect();
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for doubt in doubts {
        *uses.entry(input.source.slice(doubt.span)).or_default() += 1;
    }

    let is_unfounded = |doubt: &&Doubt| {
        let Ending::DeadEnd(dead_end) = ending else {
            return doubt.readings[0].is_keyword && keywords.contains(&looked_up(input, doubt));
        };
        if doubt.readings[0].is_keyword {
            return keywords.contains(&looked_up(input, doubt))
                || input.first_token_from(doubt.span.start) + TOKENS_TO_EARN
                    > dead_end.token_in(input);
        }
        // The name of a type would also stand where it is declared.
        let word = input.source.slice(doubt.span);
        doubt.cause == DoubtCause::LookUp && uses[word] == 1 && misspells_keyword(language, word)
    };
    let is_open = |doubt: &&Doubt| {
        doubt.is_supposition() && !doubt.reading().is_keyword && !input.is_users_choice(doubt)
    };
    doubts.iter().filter(is_open).filter(is_unfounded).collect()
}
