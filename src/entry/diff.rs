//! Comparing two entries.

use std::collections::BTreeSet;

use super::{Entry, Key, Value};

/// A capability on which two entries disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference<'a> {
    /// Its terminfo name.
    pub name: &'a str,
    /// Its value in the first entry, if it has one.
    pub left: Option<&'a Value>,
    /// Its value in the second.
    pub right: Option<&'a Value>,
}

impl Entry {
    /// The capabilities whose values differ, in the order of [`values`](Self::values). Cancelled counts as absent.
    pub fn diff<'a>(&'a self, other: &'a Self) -> Vec<Difference<'a>> {
        let keys: BTreeSet<&Key> = self.fields.iter().chain(&other.fields).map(|(key, _)| key).collect();
        let present = |entry: &'a Self, name| entry.get(name).filter(|value| **value != Value::Cancelled);
        let pair = |name| Difference { name, left: present(self, name), right: present(other, name) };
        keys.into_iter().map(Key::name).map(pair).filter(|pair| pair.left != pair.right).collect()
    }
}
