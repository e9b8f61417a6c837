//! Finding the entries of one source by name.

use std::collections::HashMap;

use super::Entry;

/// Says which entry of a source each name stands for.
///
/// A first name wins over an alias, and otherwise the earlier entry wins.
#[derive(Debug)]
pub struct Index<'a> {
    entries: &'a [Entry],
    owners: HashMap<&'a str, usize>,
}

impl<'a> Index<'a> {
    /// Indexes every name and alias.
    pub fn new(entries: &'a [Entry]) -> Self {
        let mut owners = HashMap::with_capacity(entries.len() * 2);
        for (at, entry) in entries.iter().enumerate() {
            owners.entry(entry.name()).or_insert(at);
        }
        for (at, entry) in entries.iter().enumerate() {
            for alias in entry.aliases() {
                owners.entry(alias.as_str()).or_insert(at);
            }
        }
        Self { entries, owners }
    }

    /// The position of the entry that has exactly this name or alias.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.owners.get(name).copied()
    }

    /// The entry that has this name or alias: exactly, else ignoring case.
    pub fn find(&self, name: &str) -> Option<&'a Entry> {
        self.position_ignoring_case(name).map(|at| &self.entries[at])
    }

    /// The position of the entry that [`find`](Self::find) gives.
    pub(crate) fn position_ignoring_case(&self, name: &str) -> Option<usize> {
        let named = |entry: &Entry| entry.names().iter().any(|other| other.eq_ignore_ascii_case(name));
        self.position(name).or_else(|| self.entries.iter().position(named))
    }
}
