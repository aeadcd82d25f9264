//! Helpers for slices.

/// The longest run of equal values in a sorted slice. Of several the first wins, as it does when
/// Bison chooses a default reduction.
pub fn longest_run<T: Eq>(sorted: &[T]) -> Option<&[T]> {
    sorted.chunk_by(T::eq).rev().max_by_key(|run| run.len())
}
