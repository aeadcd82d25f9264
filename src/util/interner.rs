//! Value numbering: each distinct value is stored once and stands for a small number.

use std::hash::Hash;

use indexmap::{Equivalent, IndexSet};
use rustc_hash::FxBuildHasher;

/// Numbers values from 0 in the order in which they are first seen.
#[derive(Clone, Debug)]
pub struct Interner<T>(IndexSet<T, FxBuildHasher>);

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self(IndexSet::default())
    }
}

impl<T: Eq + Hash> Interner<T> {
    /// The number of `value`, which is added if it is new.
    pub fn intern(&mut self, value: T) -> u32 {
        self.0.insert_full(value).0 as u32
    }

    /// The number of `value`, if it has one.
    pub fn find(&self, value: &(impl Equivalent<T> + Hash + ?Sized)) -> Option<u32> {
        self.0.get_index_of(value).map(|number| number as u32)
    }

    /// The value that has this number.
    pub fn get(&self, number: u32) -> &T {
        &self.0[number as usize]
    }

    /// How many values there are, which is also the number that the next new value gets.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The values, in the order of their numbers.
    pub fn into_values(self) -> impl Iterator<Item = T> {
        self.0.into_iter()
    }
}
