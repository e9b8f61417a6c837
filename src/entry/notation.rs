//! The backslash and caret notation in which source files spell bytes.

use std::fmt::Write;

use super::NUL;

const ESC: u8 = 0x1b;
const DEL: u8 = 0x7f;

/// The two source syntaxes, which differ in their field separator and their `%` codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Terminfo,
    Termcap,
}

/// Spells bytes in terminfo notation, such as `\E[H^G`. The result is printable ASCII.
pub fn escape(bytes: &[u8]) -> String {
    escape_as(bytes, Syntax::Terminfo)
}

/// Reads terminfo notation. Every input has a reading, and NUL becomes 0x80.
pub fn unescape(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut bytes = Vec::new();
    unescape_into(text.as_ref(), Syntax::Terminfo, &mut bytes);
    bytes
}

pub(crate) fn escape_as(bytes: &[u8], syntax: Syntax) -> String {
    let terminfo = syntax == Syntax::Terminfo;
    let mut text = String::with_capacity(bytes.len() + 8);
    // As infocmp does, short strings get carets, and longer ones octal, in which a control stands out better.
    let carets = bytes.iter().filter(|byte| byte.is_ascii_graphic()).count() <= 3;
    for (at, &byte) in bytes.iter().enumerate() {
        let after_percent = at > 0 && bytes[at - 1] == b'%';
        let last = at + 1 == bytes.len();
        match byte {
            ESC => text.push_str("\\E"),
            b'\n' => text.push_str("\\n"),
            b'\r' => text.push_str("\\r"),
            b'\\' if terminfo || !last => text.push_str("\\\\"),
            b',' if terminfo => text.push_str("\\,"),
            b' ' if terminfo && (at == 0 || last) => text.push_str("\\s"),
            b'^' if terminfo && after_percent && ends_in_code(text.as_bytes()) => text.push('^'),
            b'^' if terminfo => text.push_str("\\^"),
            0 | NUL if terminfo && !bytes.get(at + 1).is_some_and(u8::is_ascii_digit) => text.push_str("\\0"),
            1..0x20 | DEL if carets && !after_percent && (terminfo || !matches!(byte, 0x1c | DEL)) => {
                text.extend(['^', char::from(byte ^ 0x40)]);
            }
            b' '..DEL if terminfo || !matches!(byte, b':' | b'^' | b'\\') => text.push(char::from(byte)),
            _ => _ = write!(text, "\\{:03o}", if byte == 0 { NUL } else { byte }),
        }
    }
    text
}

/// Whether `text` ends in a `%` that starts a code, so that a `^` after it is the operator.
pub(crate) fn ends_in_code(text: &[u8]) -> bool {
    text.iter().rev().take_while(|&&byte| byte == b'%').count() % 2 == 1
}

/// Whether this, after a `%`, shows that a string in a termcap file has terminfo's codes.
pub(crate) fn is_terminfo_code(letter: u8) -> bool {
    b"p'{?Pg".contains(&letter)
}

/// Appends the bytes that `text` spells, and describes the first slip in it.
pub(crate) fn unescape_into(text: &[u8], syntax: Syntax, out: &mut Vec<u8>) -> Option<&'static str> {
    let has_operators =
        syntax == Syntax::Terminfo || text.windows(2).any(|pair| pair[0] == b'%' && is_terminfo_code(pair[1]));
    let mut slip = None;
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        at += 1;
        let value = match (byte, text.get(at)) {
            (b'^', Some(_)) if has_operators && ends_in_code(&text[..at - 1]) => byte,
            (b'^', Some(&next)) => {
                at += 1;
                if next == b'?' { DEL } else { next & 0x1f }
            }
            (b'\\', Some(b'0'..=b'7')) => {
                let digits = text[at..].iter().take(3).take_while(|digit| digit.is_ascii_digit());
                let digits = &text[at..at + digits.count()];
                if digits.iter().any(|&digit| digit > b'7') {
                    slip = slip.or(Some("an octal escape holds an 8 or a 9, which is taken at its value"));
                }
                at += digits.len();
                digits.iter().fold(0u8, |value, digit| value.wrapping_mul(8).wrapping_add(digit - b'0'))
            }
            (b'\\', Some(&next)) => {
                at += 1;
                named_escape(next).unwrap_or_else(|| {
                    slip = slip.or(Some("a backslash starts no known escape, and is dropped"));
                    next
                })
            }
            _ => byte,
        };
        out.push(if value == 0 { NUL } else { value });
    }
    slip
}

/// The byte that a backslash and this character stand for.
pub(crate) fn named_escape(name: u8) -> Option<u8> {
    Some(match name {
        b'E' | b'e' => ESC,
        b'n' | b'l' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'b' => 0x08,
        b'f' => 0x0c,
        b'a' => 0x07,
        b's' => b' ',
        b'\\' | b'^' | b',' | b':' | b'|' => name,
        _ => return None,
    })
}

/// Text from a file, made safe and short enough to quote in a message.
pub(crate) fn printable(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    let mut text = String::new();
    for character in String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]).chars() {
        match character.is_control() {
            true => _ = write!(text, "\\{:03o}", u32::from(character)),
            false => text.push(character),
        }
    }
    if bytes.len() > SHOWN {
        text.push_str("...");
    }
    text
}
