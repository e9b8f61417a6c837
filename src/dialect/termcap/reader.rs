//! Finding the entries of a termcap file, whose backslashes cannot be trusted to mark them.

use super::field;
use crate::dialect::MAX_ENTRIES;
use crate::dialect::draft::{self, Draft};
use crate::dialect::text::{self, Line, Record, unfold, words};
use crate::entry::notation::Syntax;
use crate::entry::{Entry, Warnings};

/// Reads every entry, stopping just past the limit on their number.
pub(crate) fn read(text: &[u8], warnings: &mut Warnings) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut record = Record::default();
    // Whether the record's last line ended in a backslash, and whether its names are complete.
    let (mut continued, mut has_fields) = (false, false);
    for line in text::lines(text) {
        let is_comment = is_comment(line, continued && !record.text.ends_with(b":"));
        let ends_record = if line.text.is_empty() || is_comment {
            // The lines under a commented-out first line belong to no entry.
            !continued
                && (line.text.is_empty() || line.text.ends_with(b"\\") && !line.indented && line.text.contains(&b'|'))
        } else if continued {
            let stray = has_fields && starts_entry(line, &record);
            if stray {
                warnings.syntax(line.number, "the backslash before this line would join two entries, and is ignored");
            }
            stray
        } else {
            let missing = match has_fields {
                true => line.text[0] == b':' || line.indented && !draft::opens_with_names(line.text),
                false => line.text[0] == b':' && draft::opens_with_names(&record.text),
            };
            if missing {
                warnings.syntax(line.number, "the line before this one lacks its backslash; the entry goes on");
                record.text.push(b':');
            }
            !missing
        };
        if ends_record {
            entries.extend(entry(&record, warnings));
            record.clear();
            has_fields = false;
            if entries.len() > MAX_ENTRIES {
                break;
            }
        }
        if !line.text.is_empty() && !is_comment {
            let without_backslash = line.text.strip_suffix(b"\\");
            continued = without_backslash.is_some();
            has_fields |= line.text.contains(&b':');
            record.push(line.number, without_backslash.unwrap_or(line.text));
        }
    }
    entries.extend(entry(&record, warnings));
    entries
}

/// `#1` to `#4` are capabilities, and a string may go on with a `#`.
fn is_comment(line: Line<'_>, in_field: bool) -> bool {
    match line.text {
        [b'#', b'1'..=b'4', b'=' | b'@', ..] if line.indented => false,
        [b'#', rest @ ..] => !(line.indented && in_field) || matches!(rest, [] | [b' ' | b'\t' | b':', ..]),
        _ => false,
    }
}

/// Whether a line that a backslash joins to the record is plainly the first of another entry.
fn starts_entry(line: Line<'_>, record: &Record) -> bool {
    let Some(colon) = memchr::memchr(b':', line.text).filter(|_| !line.indented) else { return false };
    let is_lone_name = colon > 2 && line.text[..colon].iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'-');
    draft::opens_with_names(line.text) || is_lone_name && record.text.ends_with(b":")
}

fn entry(record: &Record, warnings: &mut Warnings) -> Option<Entry> {
    if record.is_empty() {
        return None;
    }
    let entry = draft(record).and_then(|draft| draft.finish(warnings)).map(rename_obsolete);
    if entry.is_none() {
        draft::skip(record.line_of(&record.text), &record.text, warnings);
    }
    entry
}

fn draft(record: &Record) -> Option<Draft> {
    let (header, mut rest) = record.text.split_at(memchr::memchr(b':', &record.text)?);
    let mut draft = Draft::new(&unfold(header), record.line_of(&record.text), Syntax::Termcap)?;

    let first = rest[1..].split(|byte| b":\n".contains(byte)).next().unwrap_or_default();
    if first.len() > 3 && first.trim_ascii().contains(&b' ') && !first.iter().any(|byte| b"=#\\^$".contains(byte)) {
        draft.warn(None, "a `:` stands among the names; the words after it are read as the description");
        draft.entry.description = words(first.rsplit(|&byte| byte == b'|').next().unwrap_or_default());
        rest = &rest[1 + first.len()..];
    }
    while let Some(start) = rest.iter().position(|byte| !b": \t\n".contains(byte)) {
        draft.line = record.line_of(&rest[start..]);
        rest = field::read(&rest[start..], &mut draft);
    }
    Some(draft)
}

/// Terminfo has its own names for termcap's `i2` and `rs`.
fn rename_obsolete(mut entry: Entry) -> Entry {
    for (obsolete, name) in super::RENAMED {
        if entry.get(name).is_none()
            && let Some(value) = entry.remove(obsolete)
        {
            entry.set(name, value);
        }
    }
    entry
}
