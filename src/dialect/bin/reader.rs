//! Reading compiled terminfo into an entry.

use super::compiled::{Compiled, has_magic};
use super::{BITS_32, CANCELLED};
use crate::dialect::{ReadError, draft};
use crate::entry::capability::{self, Kind};
use crate::entry::notation::Syntax;
use crate::entry::{Entry, Key, Value};

/// Offsets may share a string, but not so often that a small file fills the memory.
const MAX_STRING_BYTES: usize = 16 * BITS_32.max_file;

pub(crate) fn read(bytes: &[u8]) -> Result<Entry, ReadError> {
    if !has_magic(bytes) {
        return Err(ReadError::new("the file is not compiled terminfo: it starts with neither magic number"));
    }
    let compiled = Compiled::new(bytes.to_vec())
        .map_err(|at| ReadError::new(format!("the compiled terminfo is cut short or damaged after byte {at}")))?;
    let damaged = "the compiled terminfo is damaged: a name or a string lies outside its table, or is none";
    compiled.entry().ok_or_else(|| ReadError::new(damaged))
}

impl Compiled {
    /// All that the file says, unless any of it is damaged.
    pub(crate) fn entry(&self) -> Option<Entry> {
        let mut entry = draft::named(self.names(), Syntax::Terminfo)?;
        let mut budget = MAX_STRING_BYTES;
        for kind in Kind::ALL {
            for at in 0..self.count(kind) {
                let value = match (kind, self.word(kind, at)) {
                    (_, CANCELLED) => Value::Cancelled,
                    (Kind::Flag, 1) => Value::Flag,
                    (Kind::Number, number @ 0..) => Value::Number(number),
                    (Kind::String, 0..) => {
                        let string = self.string(at)?.to_bytes();
                        budget = budget.checked_sub(string.len())?;
                        Value::String(string.into())
                    }
                    _ => continue,
                };
                match capability::of_kind(kind).get(at) {
                    Some(row) => entry.fields.push((Key::Standard(row.id), value)),
                    None => {
                        let name = self.extended_name(kind, at)?.to_str().ok();
                        let name = name.filter(|name| draft::is_capability_name(name.as_bytes()))?;
                        entry
                            .fields
                            .extend(capability::by_name(name).is_none().then(|| (Key::Extended(name.into()), value)));
                    }
                }
            }
        }
        // Of two with one name, the last counts.
        entry.fields.reverse();
        entry.fields.sort_by(|(a, _), (b, _)| a.cmp(b));
        entry.fields.dedup_by(|(a, _), (b, _)| a == b);
        Some(entry)
    }
}
