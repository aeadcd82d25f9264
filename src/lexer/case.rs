//! Upper and lower case, for the letters that have just one of each.

fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}

/// The lower case of `c`, if `c` is the upper case of that.
#[inline]
pub fn fold(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    only(c.to_lowercase()).filter(|lower| only(lower.to_uppercase()) == Some(c)).unwrap_or(c)
}

/// The characters that [`fold`] as `c` does: one, or two.
pub fn cases(c: char) -> impl Iterator<Item = char> {
    let lower = fold(c);
    let upper = only(lower.to_uppercase()).filter(|&upper| upper != lower && fold(upper) == lower);
    std::iter::once(lower).chain(upper)
}
