//! Keeps the results of work that many entries have in common.

use std::hash::Hash;
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

/// A table for all threads, which starts anew when it is full.
pub(super) struct Memo<K, V> {
    kept: LazyLock<RwLock<FxHashMap<K, V>>>,
    room: usize,
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub const fn new(room: usize) -> Self {
        Self { kept: LazyLock::new(RwLock::default), room }
    }

    /// The value for a key, which must hold all that `make` depends on.
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let known = self.kept.read().unwrap_or_else(PoisonError::into_inner).get(&key).cloned();
        known.unwrap_or_else(|| {
            let value = make();
            let mut kept = self.kept.write().unwrap_or_else(PoisonError::into_inner);
            if kept.len() == self.room {
                kept.clear();
            }
            kept.insert(key, value.clone());
            value
        })
    }
}
