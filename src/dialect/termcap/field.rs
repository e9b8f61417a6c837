//! Reading one field of a termcap entry.

use super::{alias, codes};
use crate::dialect::draft::{self, Draft};
use crate::dialect::paste;
use crate::dialect::text::unfold;
use crate::entry::capability::{self, Kind};
use crate::entry::notation::{self, Syntax};
use crate::entry::param::Delay;
use crate::entry::{Key, Value};

/// Reads the field that `text` starts with, and gives what follows it.
pub(super) fn read<'a>(text: &'a [u8], draft: &mut Draft) -> &'a [u8] {
    if let Some(rest) = after_stray_backslash(text) {
        draft.mended("a backslash stands between two fields, and is ignored");
        return rest;
    }
    let (name, rest) = text.split_at(name_length(text));
    let is_commented = name.starts_with(b".");
    let to_colon = |text: &'a [u8]| text.split_at(memchr::memchr(b':', text).unwrap_or(text.len()));
    let mut slip = None;
    let (kind, (value, after)) = match rest {
        [b'=', value @ ..] => (Some(Kind::String), split_string(value, &mut slip)),
        [b'\\' | b'^', ..] if name.len() == 2 => {
            slip = Some("the `=` is missing");
            (Some(Kind::String), split_string(rest, &mut slip))
        }
        [b'#', value @ ..] => (Some(Kind::Number), to_colon(value)),
        [b'0'..=b'9', ..] => {
            slip = Some("the `#` is missing");
            (Some(Kind::Number), to_colon(rest))
        }
        [b'@', value @ ..] => (None, to_colon(value)),
        _ => (Some(Kind::Flag), to_colon(rest)),
    };
    if is_commented {
        draft.skip_commented();
        return after;
    }
    let (name, value) = (name.trim_ascii_end(), unfold(value));
    if name == b"tc" && kind == Some(Kind::String) {
        draft.add_parent(&value);
        return after;
    }
    let is_well_formed = draft::is_capability_name(name) && (kind != Some(Kind::Flag) || value.trim_ascii().is_empty());
    let Some(code) = str::from_utf8(name).ok().filter(|code| is_well_formed && !["tc", "use"].contains(code)) else {
        draft.reject(&unfold(&text[..text.len() - after.len()]));
        return after;
    };

    let key = key(code, kind);
    if let Some(slip) = slip {
        draft.warn(Some(&key), slip);
    }
    match kind {
        None => draft.add(key, Value::Cancelled),
        Some(Kind::Flag) => draft.add(key, Value::Flag),
        Some(Kind::Number) => draft.add_number(key, &value),
        // Refused without translation, which can make a string many times longer. An escape takes at most four bytes.
        Some(Kind::String) if key.kind(&Value::Cancelled) != Kind::String || value.len() > 4 * draft::MAX_STRING => {
            draft.add(key, Value::string(&value))
        }
        Some(Kind::String) => {
            let name = alias::standard_name(key.name());
            let (bytes, slip) = string(&value, name);
            if value.contains(&b'%') && capability::is_output(name) && slip.is_none() {
                draft.keep_spelling(name, portable_spelling(&value));
            }
            if let Some(slip) = slip {
                draft.warn(Some(&key), slip);
            }
            draft.add(key, Value::String(bytes.into()));
        }
    }
    after
}

/// Turns the value of the capability `name`, as a termcap file spells it, into terminfo bytes. Also gives any slip.
pub(super) fn string(text: &[u8], name: &str) -> (Vec<u8>, Option<String>) {
    let role = capability::role(name);
    let delay = Delay::split(text).filter(|_| capability::is_output(name));
    let mut bytes = Vec::with_capacity(text.len());
    let escape_slip = notation::unescape_into(delay.map_or(text, |(_, rest)| rest), Syntax::Termcap, &mut bytes);
    let (mut bytes, code_slip) = codes::for_role(bytes, role);
    if let Some((delay, _)) = delay {
        bytes.extend_from_slice(format!("$<{delay}>").as_bytes());
    }
    (bytes, code_slip.or(escape_slip.map(str::to_owned)))
}

/// A value as it was spelled, unless that needs a forgiving reader or an 8-bit file.
fn portable_spelling(text: &[u8]) -> String {
    let is_plain = |&byte: &u8| (byte == b' ' || byte.is_ascii_graphic()) && !b":&".contains(&byte);
    if text.iter().all(is_plain) && !text.ends_with(b"\\") && !text.ends_with(b"^") {
        return String::from_utf8_lossy(text).into_owned();
    }
    let (delay, rest) = text.split_at(Delay::split(text).map_or(0, |(_, rest)| text.len() - rest.len()));
    let mut bytes = Vec::new();
    notation::unescape_into(rest, Syntax::Termcap, &mut bytes);
    String::from_utf8_lossy(delay).into_owned() + &spell(&bytes)
}

/// Spells bytes so that none is taken for a delay, or for the start of an HTML entity.
pub(super) fn spell(bytes: &[u8]) -> String {
    let mut text = paste::without_entities(notation::escape_as(bytes, Syntax::Termcap));
    if let Some(first @ (b'0'..=b'9' | b'.' | b'*')) = text.bytes().next() {
        text.replace_range(..1, &format!("\\{first:03o}"));
    }
    text
}

/// A code may hold punctuation, even `#` or `@`, and an extension's name may be longer than two.
fn name_length(text: &[u8]) -> usize {
    let is_number_code =
        |code: &[u8]| str::from_utf8(code).is_ok_and(|code| capability::by_code(code, Kind::Number).is_some());
    match text {
        [_, second, b'=' | b'#' | b'@', ..] if !b"=:".contains(second) => 2,
        [_, _, b'0'..=b'9', b'0'..=b'9' | b':', ..] if is_number_code(&text[..2]) => 2,
        _ => 1 + text[1..].iter().take_while(|byte| !b"=#@:\\^\n".contains(byte)).count(),
    }
}

/// The key for a code that is written as a value of this kind, or cancelled.
pub(super) fn key(code: &str, kind: Option<Kind>) -> Key {
    // Waterloo's flag is older than the string of the same code.
    if (code, kind) == ("xl", Some(Kind::Flag)) {
        return Key::new(code);
    }
    if let Some(row) = kind.and_then(|kind| capability::by_code(code, kind)).or_else(|| capability::by_any_code(code)) {
        return Key::Standard(row.id);
    }
    match code.as_bytes() {
        [b'k', b'1'..=b'5', b'0'..=b'9'] => Key::new(&format!("kf{}", &code[1..])),
        _ => Key::new(code),
    }
}

/// Splits a string's value from the fields after it. Colons are escaped wrongly in both directions, so what follows
/// a doubtful one decides.
fn split_string<'a>(text: &'a [u8], slip: &mut Option<&'static str>) -> (&'a [u8], &'a [u8]) {
    let mut at = 0;
    loop {
        at += match &text[at..] {
            [] => return (text, &[]),
            [b'^', b'\\', b'\\', b':', next @ ..] if starts_field(next) => {
                *slip = Some("a field follows `^\\\\:`, so the second backslash is ignored");
                return (&text[..at + 2], next);
            }
            [b'\\' | b'^', b':', next @ ..] if starts_field(next) => {
                *slip = Some("a field follows the last `\\` or `^`, which is therefore read as itself");
                return (&text[..=at], next);
            }
            [b':', next @ ..] if continues_value(&text[..at], next) => {
                *slip = Some("a colon in the value is not escaped");
                1
            }
            [b':', ..] => return text.split_at(at),
            [b'\\' | b'^', next, ..] if *next != b'\n' => 2,
            _ => 1,
        };
    }
}

/// Whether `text`, which follows a colon, surely starts a field or ends the line.
fn starts_field(text: &[u8]) -> bool {
    let row = |code: &[u8]| capability::by_any_code(str::from_utf8(code).ok()?);
    match text {
        [] | [b'\n', ..] | [b't', b'c', b'=', ..] => true,
        [b'.', rest @ ..] => rest.iter().take(4).any(|&byte| byte == b'='),
        [first, second, b'=' | b'#' | b'@', ..] => {
            first.is_ascii_alphabetic() && second.is_ascii_alphanumeric() || row(&text[..2]).is_some()
        }
        [_, _] | [_, _, b':', ..] => row(&text[..2]).is_some_and(|row| row.kind() == Kind::Flag),
        _ => false,
    }
}

/// Whether a line starts with a capability, written as its type is: more than any string goes on with.
pub(super) fn opens_with_field(text: &[u8]) -> bool {
    let is = |kind| str::from_utf8(&text[..2]).is_ok_and(|code| capability::by_code(code, kind).is_some());
    match text {
        [b't', b'c', b'=', ..] => true,
        // Keys such as `@7`, but not what may be a `%` code.
        [b'@' | b'&' | b'*' | b'#' | b'!', _, b'=', ..] | [b'%', b'0' | b'1' | b'4'..=b'9', b'=', ..] => {
            is(Kind::String)
        }
        [first, ..] if !first.is_ascii_alphabetic() => false,
        // A vendor's own code, unless it may be the rest of `\E`.
        [first, second, b'=', ..] if *first != b'E' && second.is_ascii_alphanumeric() => true,
        [_, _, b'=', ..] => is(Kind::String) || is(Kind::Number),
        [_, _, b'#', b'0'..=b'9', ..] => is(Kind::Number),
        [_, _, b'@', b':', ..] => Kind::ALL.into_iter().any(is),
        [_, _, b':', ..] => is(Kind::Flag),
        _ => false,
    }
}

/// Lines that were joined leave their backslash behind, as in `:\:kd=` and `:\k6=`.
fn after_stray_backslash(text: &[u8]) -> Option<&[u8]> {
    let rest = text.strip_prefix(b"\\")?;
    let is_stray = match rest.trim_ascii_start() {
        [b':', next @ ..] => starts_field(next),
        [b'E', ..] => false,
        [_, _, b'=' | b'#', ..] => starts_field(rest),
        _ => false,
    };
    is_stray.then_some(rest)
}

/// Whether a bare colon, between `value` and `next`, is part of the value.
fn continues_value(value: &[u8], next: &[u8]) -> bool {
    let piece = &next[..next.iter().take(8).take_while(|byte| !b":\n".contains(byte)).count()];
    match piece {
        // A lone ESC is no command, so `\E::` is ESC and a colon.
        [] => next.starts_with(b":") && value == b"\\E",
        [b'\\' | b'^', ..] => after_stray_backslash(next).is_none(),
        [first, ..] if first.is_ascii_alphabetic() || b". \t".contains(first) => false,
        _ => !starts_field(next) && !piece[1..].iter().take(3).any(|byte| b"=#@".contains(byte)),
    }
}
