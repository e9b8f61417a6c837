//! Termcap source, from 1979 on.

mod alias;
mod codes;
mod encode;
mod field;
mod reader;
mod writer;

pub(crate) use codes::{if_termcap, to_terminfo};
pub(super) use encode::encode;
pub(crate) use reader::read;
pub(crate) use writer::write;

use crate::entry::param::Template;

/// Reads one string as a termcap file spells it: a leading delay, backslash and caret escapes, and termcap's `%` codes.
///
/// ```
/// let cm = termcapd::format::termcap_template(br"5\E=%r%+ %+ ");
/// assert_eq!(cm.expand(&[1, 2]), b"\x1b=\"!");
/// ```
pub fn termcap_template(text: &[u8]) -> Template {
    Template::parse(&field::string(text, "cup").0)
}
