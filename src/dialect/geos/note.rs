//! What an export keeps in its comment, which GEOS skips and we read: `;wy50 Wyse 50 [terminfo: bw, ll=^^^K]`.
//!
//! These capabilities change what the bound patterns mean, and no function can say so.

use crate::dialect::terminfo;
use crate::entry::{Entry, Value, Warnings};

const KEPT: [&str; 3] = ["bw", "ll", "acsc"];
const OPENING: &str = " [terminfo: ";

/// The first line of an export, without its line end, in at most `room` bytes.
pub(super) fn comment(entry: &Entry, room: usize) -> String {
    let field = |name| match entry.get(name)? {
        Value::Flag => Some(name.to_owned()),
        Value::String(bytes) => Some(format!("{name}={}", terminfo::spell(bytes))),
        _ => None,
    };
    let fields: Vec<_> = KEPT.into_iter().filter_map(field).collect();
    let note = Some(format!("{OPENING}{}]", fields.join(", "))).filter(|note| !fields.is_empty() && note.len() < room);
    let note = note.unwrap_or_default();
    let title = format!(";{} {}", entry.name(), entry.description());
    let title = title.trim_end().chars().filter(|&ch| ch == ' ' || ch.is_ascii_graphic() && ch != '[');
    title.take(room - note.len()).collect::<String>() + &note
}

/// Adds to `entry` what the comment of an export kept.
pub(super) fn restore(comment: &[u8], entry: &mut Entry) -> Option<()> {
    let start = memchr::memmem::find(comment, OPENING.as_bytes())? + OPENING.len();
    let source = [b"note|note,\n\t", comment[start..].strip_suffix(b"]")?, b","].concat();
    let note = terminfo::read(&source, &mut Warnings::default()).pop()?;
    note.values().filter(|(name, _)| KEPT.contains(name)).for_each(|(name, value)| entry.set(name, value.clone()));
    Some(())
}
