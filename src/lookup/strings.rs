//! Expanding a string and sending it, in the two steps that C programs take.

use std::time::Duration;

use crate::entry::param::{self, Delays, Padding, Param, Template, TooLong};

/// Expands a string's `%` codes, and leaves its delays for [`tputs`].
pub fn tparm(string: &[u8], params: &[Param<'_>]) -> Result<Vec<u8>, TooLong> {
    Template::parse(string).expand_with(params, Delays::Keep)
}

/// [`tparm`] for cursor addressing, with the column first as in C.
pub fn tgoto(string: &[u8], column: i32, row: i32) -> Result<Vec<u8>, TooLong> {
    tparm(string, &[Param::Number(row), Param::Number(column)])
}

/// The bytes to send for a string whose codes are expanded: each delay becomes padding.
pub fn tputs(string: &[u8], padding: Padding) -> Result<Vec<u8>, TooLong> {
    Template::literal(string).expand_with(&[], Delays::Pad(padding))
}

/// Cuts a string whose codes are expanded into pieces of text, each with the delay after it, for an operation that
/// affects this many lines. It serves a sender that pads in its own way, or waits.
pub fn split_delays(string: &[u8], lines: u32) -> impl Iterator<Item = (&[u8], Duration)> {
    let mut rest = Some(string);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        for at in memchr::memchr_iter(b'$', text) {
            let mut after = &text[at + 1..];
            if let Some(delay) = param::bracketed_delay(&mut after) {
                rest = Some(after);
                let tenths = u64::from(delay.tenths) * u64::from(if delay.per_line { lines } else { 1 });
                return Some((&text[..at], Duration::from_micros(tenths.saturating_mul(100))));
            }
        }
        Some((text, Duration::ZERO))
    })
}
