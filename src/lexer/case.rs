//! Case folding, for the letters that have exactly one upper case and one lower case form.
//!
//! Other letters, such as `ß` with its upper case `SS`, are treated as having no other case.

/// The only item of `characters`, or `None` if there are more or none.
fn single(mut characters: impl Iterator<Item = char>) -> Option<char> {
    let first = characters.next()?;
    characters.next().is_none().then_some(first)
}

/// The lower case of `c`, if `c` is in turn the upper case of that. Otherwise `c` itself.
#[inline]
pub fn fold(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    match single(c.to_lowercase()) {
        Some(lower) if single(lower.to_uppercase()) == Some(c) => lower,
        _ => c,
    }
}

/// The one or two characters that [`fold`] to the same character as `c` does, lower case first.
pub fn cases(c: char) -> impl Iterator<Item = char> {
    let lower = fold(c);
    let upper = single(lower.to_uppercase()).filter(|&it| it != lower && fold(it) == lower);
    std::iter::once(lower).chain(upper)
}
