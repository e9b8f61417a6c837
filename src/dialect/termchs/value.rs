//! The notation for sequences of bytes: `ESC,'Y',1B,0(3)`.

use crate::entry::notation::printable;

/// The longest sequence, so that a repeat count cannot fill the memory.
pub(super) const MAX_SEQUENCE: usize = 1024;

/// The bytes from 0 to the space.
const MNEMONICS: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];
const DEL: u8 = 0x7f;

/// How bytes are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    /// CMODE
    #[default]
    Characters,
    /// NMODE
    Numbers,
}

pub(super) fn parse(text: &[u8]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let mut rest = text.trim_ascii();
    while !rest.is_empty() {
        let quoted = if let [b'\'', byte, b'\'', ..] = rest { Some(*byte) } else { None };
        let start = if quoted.is_some() { 3 } else { 0 };
        let end = start + rest[start..].iter().take_while(|&&byte| byte != b',').count();
        let (byte, count) = item(quoted, &rest[start..end]).ok_or_else(|| {
            let item = printable(rest[..end].trim_ascii());
            format!("`{item}` is not a byte such as 1B, ESC or 'A', with or without a count such as (3)")
        })?;
        if count > MAX_SEQUENCE - bytes.len() {
            return Err(format!("the sequence is over the limit of {MAX_SEQUENCE} bytes"));
        }
        bytes.resize(bytes.len() + count, byte);
        rest = rest.get(end + 1..).unwrap_or_default().trim_ascii_start();
    }
    Ok(bytes)
}

/// A byte and how often it is repeated. `text` is the item, or what follows its quoted character.
fn item(quoted: Option<u8>, text: &[u8]) -> Option<(u8, usize)> {
    let text = str::from_utf8(text).ok()?.split_whitespace().collect::<String>().to_ascii_uppercase();
    let (word, count) = match text.split_once('(') {
        Some((word, count)) => (word, count.strip_suffix(')')?.parse().ok()?),
        None => (&text[..], 1),
    };
    let byte = match (quoted, MNEMONICS.iter().position(|name| *name == word)) {
        (Some(byte), _) => word.is_empty().then_some(byte)?,
        (None, Some(control)) => control as u8,
        (None, None) if word == "DEL" => DEL,
        (None, None) => u8::from_str_radix(word.strip_prefix('X').unwrap_or(word), 16).ok()?,
    };
    Some((byte, count))
}

/// Spells bytes so that [`parse`] gives them back.
pub(super) fn show(bytes: &[u8], mode: Mode) -> String {
    let one = |byte: u8| match (mode, byte) {
        (Mode::Characters, ..=b' ') => MNEMONICS[usize::from(byte)].to_owned(),
        (Mode::Characters, DEL) => "DEL".to_owned(),
        (Mode::Characters, ..DEL) => format!("'{}'", char::from(byte)),
        // `FF` is the form feed.
        (_, 0xff) => "XFF".to_owned(),
        _ => format!("{byte:02X}"),
    };
    let run = |run: &[u8]| match run.len() {
        count @ 3.. => format!("{}({count})", one(run[0])),
        count => vec![one(run[0]); count].join(","),
    };
    bytes.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(",")
}
