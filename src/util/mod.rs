//! General data structures and algorithms, which know nothing of grammars.

pub mod best_first;
pub mod index;
pub mod interner;
pub mod limits;
pub mod partition;
pub mod progress;
pub mod slices;
