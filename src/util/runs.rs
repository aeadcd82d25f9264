//! Runs of equal values.

/// The longest run in a sorted slice and, of several, the first, as Bison chooses.
pub fn commonest<T: Eq>(sorted: &[T]) -> Option<&[T]> {
    sorted.chunk_by(T::eq).rev().max_by_key(|run| run.len())
}
