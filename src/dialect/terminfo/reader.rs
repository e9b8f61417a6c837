//! Reading terminfo source.

use crate::dialect::MAX_ENTRIES;
use crate::dialect::draft::{self, Draft};
use crate::dialect::text::{self, Line, Record, unfold};
use crate::entry::notation::{self, Syntax};
use crate::entry::{Entry, Key, Value, Warnings, capability};

/// AIX's names for standard capabilities.
const AIX_NAMES: [(&str, &str); 6] =
    [("font0", "s0ds"), ("font1", "s1ds"), ("font2", "s2ds"), ("font3", "s3ds"), ("kbtab", "kcbt"), ("ksel", "kslt")];

/// Reads every entry, stopping just past the limit on their number.
pub(crate) fn read(text: &[u8], warnings: &mut Warnings) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut record = Record::default();
    let (mut last_line, mut last_backslash) = (0, false);
    for line in text::lines(text) {
        let between_fields = record.is_empty() || record.text.ends_with(b",");
        let text = line.text.strip_suffix(b"\\").filter(|_| ends_in_escape(line.text)).unwrap_or(line.text);
        if !between_fields && line.number == last_line + 1 && is_wrapped(line, &record) {
            // It was no continuation: the line was broken within `\E`.
            record.text.extend(last_backslash.then_some(b'\\'));
            record.rejoin(line.number, text, in_description(&record), warnings);
        } else if line.text.is_empty() || line.text[0] == b'#' && (between_fields || !line.indented) {
            continue;
        } else {
            if starts_entry(line, between_fields) {
                entries.extend(entry(&record, warnings));
                record.clear();
                if entries.len() > MAX_ENTRIES {
                    break;
                }
            }
            record.push(line.number, text);
        }
        (last_line, last_backslash) = (line.number, text.len() < line.text.len());
    }
    entries.extend(entry(&record, warnings));
    entries
}

/// Indentation decides, unless it was plainly lost or added on the way.
fn starts_entry(line: Line<'_>, between_fields: bool) -> bool {
    let is_extension = match identifier(line.text) {
        ("", _) => line.text.starts_with(b".") && line.text.contains(&b'='),
        (_, Some(b'=' | b'#' | b'@')) => line.text.contains(&b','),
        // Such as `XT`, `Tc` and `RGB`.
        (name, Some(b',')) => {
            capability::meaning(name).is_some()
                || name == "RGB"
                || name.len() == 2
                    && name.starts_with(|first: char| first.is_ascii_uppercase())
                    && name.ends_with(|last: char| last.is_ascii_alphabetic())
        }
        _ => false,
    };
    match line.indented {
        true => between_fields && draft::opens_with_names(line.text),
        false => !starts_field(line.text) && !is_extension,
    }
}

/// Whether a line at the margin is the rest of a field that the record leaves unfinished.
fn is_wrapped(line: Line<'_>, record: &Record) -> bool {
    let is_comment = matches!(line.text, [] | [b'#'] | [b'#', b' ' | b'\t' | b'#' | b'a'..=b'z' | b'A'..=b'Z', ..]);
    if line.indented || is_comment || draft::opens_with_names(line.text) {
        return false;
    }
    let tail = &record.text[record.text.len().saturating_sub(64)..];
    let last_word = tail.rsplit(|byte| b", \t\n".contains(byte)).next().unwrap_or_default();
    // `sm` and `cup=` are one name.
    let splits_name =
        !last_word.is_empty() && identifier(last_word).1.is_none() && starts_field(&[last_word, line.text].concat());
    let is_entry = draft::opens_with_names(&record.text) || record.lines() > 1 && tail.contains(&b'=');
    let is_source = line.text.iter().any(|byte| b",%\\".contains(byte));
    is_entry && is_source && (splits_name || !starts_field(line.text))
}

/// Whether the record has come no further than its description.
fn in_description(record: &Record) -> bool {
    let text = &record.text;
    text.len() < 256 && !text.iter().any(|byte| b"=#\n".contains(byte)) && !text.ends_with(b"|")
}

/// Whether a line ends in a backslash that is not itself escaped.
fn ends_in_escape(line: &[u8]) -> bool {
    line.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 && !line.ends_with(b"^\\")
}

/// Splits off the letters, digits and underscores that `text` starts with.
fn identifier(text: &[u8]) -> (&str, Option<u8>) {
    let length = text.iter().take(64).take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    (str::from_utf8(&text[..length]).unwrap_or_default(), text.get(length).copied())
}

/// Whether `text` surely starts with a field: a name that we know, and what may follow one.
fn starts_field(text: &[u8]) -> bool {
    let (name, next) = identifier(text);
    let row = capability::by_name(name).or_else(|| capability::by_long_name(name));
    match next {
        Some(b'=' | b'#' | b'@') => {
            row.is_some() || name == "use" || capability::meaning(name).is_some() || is_extended_key(name)
        }
        Some(b',') => row.is_some_and(|row| row.kind() == capability::Kind::Flag),
        _ => false,
    }
}

fn is_extended_key(name: &str) -> bool {
    name.len() > 2 && name.starts_with('k')
}

fn entry(record: &Record, warnings: &mut Warnings) -> Option<Entry> {
    if record.is_empty() {
        return None;
    }
    let line = record.line_of(&record.text);
    let entry = split_header(&record.text).and_then(|(header, mut rest)| {
        let mut draft = Draft::new(&header, line, Syntax::Terminfo)?;
        while let Some(start) = rest.iter().position(|byte| !b", \t\n".contains(byte)) {
            draft.line = record.line_of(&rest[start..]);
            rest = field(&rest[start..], &mut draft);
        }
        draft.finish(warnings)
    });
    if entry.is_none() {
        draft::skip(line, &record.text, warnings);
    }
    entry
}

/// Splits the names from the fields. A comma with more words after it belongs to the description.
fn split_header(text: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    if starts_field(text) {
        return None;
    }
    let mut header = Vec::new();
    let mut rest = text;
    loop {
        match rest {
            [b'\\', b',', after @ ..] if !matches!(after, [] | [b'\n', ..]) => rest = &rest[1..],
            [b',', after @ ..] if !header.contains(&b'|') || fields_follow(after) => return Some((header, after)),
            // The comma is missing, or the names run on.
            [b'\n', after @ ..] if starts_field(after) => return Some((header, after)),
            [b'\n', after @ ..] if header.contains(&b'|') => {
                rest = after;
                continue;
            }
            [] | [b'\n', ..] => return None,
            _ if header.len() > draft::MAX_STRING => return None,
            _ => {}
        }
        header.extend(rest.split_off_first());
    }
}

fn fields_follow(after_comma: &[u8]) -> bool {
    let text = &after_comma[after_comma.iter().take_while(|byte| b" \t".contains(byte)).count()..];
    let (name, next) = identifier(text);
    let is_extended_flag = next == Some(b',') && (text.len() == after_comma.len() || name.len() == 2);
    matches!(text, [] | [b'\n' | b'#' | b'.', ..])
        || starts_field(text)
        || !name.is_empty() && (is_extended_flag || matches!(next, None | Some(b'=' | b'#' | b'@')))
}

/// Reads the field that `text` starts with, and gives what follows it.
fn field<'a>(text: &'a [u8], draft: &mut Draft) -> &'a [u8] {
    let until = |text: &'a [u8], ends: &[u8]| {
        text.split_at(text.iter().position(|byte| ends.contains(byte)).unwrap_or(text.len()))
    };
    if text[0] == b'#' {
        return until(text, b"\n").1;
    }
    let (name, rest) = until(text, b"=#@,\n");
    let (value, after) = match rest {
        [b'=', value @ ..] => value.split_at(string_length(value, draft)),
        [b'#' | b'@', value @ ..] => until(value, b",\n"),
        _ => (&[][..], rest),
    };
    let name = name.trim_ascii_end();
    if name.starts_with(b".") {
        draft.skip_commented();
        return after;
    }
    let Some(name) = str::from_utf8(name).ok().filter(|_| draft::is_capability_name(name)) else {
        draft.reject(&text[..text.len() - after.len()]);
        return after;
    };
    if after.starts_with(b"\n") {
        draft.mended(format!("the comma after `{name}` is missing"));
    }
    match (key(name), rest.first()) {
        (_, Some(b'=')) if name == "use" => draft.add_parent(&unfold(value)),
        _ if name == "use" => draft.reject(&text[..text.len() - after.len()]),
        (key, Some(b'=')) => {
            let mut bytes = Vec::with_capacity(value.len());
            let value = if key.name() == name { unfold(value) } else { escape_backslashes(&unfold(value)).into() };
            if let Some(slip) = notation::unescape_into(&value, Syntax::Terminfo, &mut bytes) {
                draft.warn(Some(&key), slip);
            }
            draft.add(key, Value::String(bytes.into()));
        }
        (key, Some(b'#')) => draft.add_number(key, value),
        (key, Some(b'@')) => draft.add(key, Value::Cancelled),
        (key, _) => draft.add(key, Value::Flag),
    }
    after
}

/// Under long names, infocmp leaves backslashes bare. This doubles each that starts none of the escapes it prints.
fn escape_backslashes(mut rest: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(rest.len());
    while let Some(&byte) = rest.split_off_first() {
        text.push(byte);
        match (byte, rest) {
            (b'\\', [b'\\', b'E', ..]) => text.push(byte),
            (b'\\', [b'0', ..] | [b'1'..=b'3', b'0'..=b'7', b'0'..=b'7', ..]) => {}
            (b'\\', [name, ..]) if notation::named_escape(*name).is_some() => text.extend(rest.split_off_first()),
            (b'\\', _) => text.push(byte),
            (b'^', [b'\\', ..]) => text.extend(rest.split_off_first()),
            _ => {}
        }
    }
    text
}

/// The key for a terminfo name or a long name.
pub(super) fn key(name: &str) -> Key {
    match capability::by_name(name).or_else(|| capability::by_long_name(name)) {
        Some(row) => Key::Standard(row.id),
        None => Key::new(AIX_NAMES.iter().find(|(aix, _)| *aix == name).map_or(name, |(_, standard)| standard)),
    }
}

/// How much of `text` is a string's value.
fn string_length(text: &[u8], draft: &mut Draft) -> usize {
    let mut at = 0;
    loop {
        match &text[at..] {
            [] | [b',', ..] => return at,
            [b'\n', next @ ..] if starts_field(next) => return at,
            [b'^', ..] if notation::ends_in_code(&text[..at]) => at += 1,
            [escape @ (b'\\' | b'^'), b',', next @ ..] if ends_field(next) => {
                let escape = char::from(*escape);
                draft.warn(None, format!("a field follows `{escape},`, so the `{escape}` is read as itself"));
                return at + 1;
            }
            [b'\\' | b'^', next, ..] if *next != b'\n' => at += 2,
            _ => at += 1,
        }
    }
}

/// Whether a comma that seems escaped ends its field all the same, as in the `\E\,` of `infocmp -L`.
pub(super) fn ends_field(after_comma: &[u8]) -> bool {
    match after_comma {
        [] => true,
        [b' ' | b'\t' | b'\n', next @ ..] => starts_field(next),
        _ => identifier(after_comma).0.contains('_') && starts_field(after_comma),
    }
}
