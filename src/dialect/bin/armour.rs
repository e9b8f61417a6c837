//! Compiled terminfo spelled as text: `hex:1A01...` and `b64:GgE...`, as `infocmp -Q` prints it and `TERMINFO` holds it.

use data_encoding::{BASE64URL_NOPAD, HEXUPPER_PERMISSIVE};

use super::compiled::has_magic;
use crate::dialect::text;

/// What stands before the colon.
pub(crate) const ARMOURS: [&str; 2] = ["hex", "b64"];

/// The compiled entry that the text spells, if it spells one.
pub(crate) fn unarmour(text: &[u8]) -> Option<Vec<u8>> {
    let mut lines = text::lines(text).map(|line| line.text).filter(|line| !matches!(line, [] | [b'#', ..]));
    let (armour, first) = lines.next()?.split_at_checked("hex:".len())?;
    // `infocmp -Q3` prints one form after the other.
    let digits = std::iter::once(first).chain(lines.take_while(|line| !line.contains(&b':'))).flatten().copied();
    let bytes = match armour {
        b"hex:" => HEXUPPER_PERMISSIVE.decode(&digits.collect::<Vec<_>>()),
        b"b64:" => BASE64URL_NOPAD.decode(&digits.filter_map(url_safe).collect::<Vec<_>>()),
        _ => return None,
    };
    bytes.ok().filter(|bytes| has_magic(bytes))
}

/// ncurses reads both alphabets of base 64.
fn url_safe(digit: u8) -> Option<u8> {
    match digit {
        b'+' => Some(b'-'),
        b'/' => Some(b'_'),
        b'=' => None,
        _ => Some(digit),
    }
}
