//! Finding the entries of a termcap file, whose backslashes cannot be trusted to mark them.

use super::{alias, field};
use crate::dialect::MAX_ENTRIES;
use crate::dialect::draft::{self, Draft};
use crate::dialect::text::{self, Line, Record, unfold, words};
use crate::entry::notation::Syntax;
use crate::entry::{Entry, Warnings};

/// How a line stands to the record before it.
#[derive(PartialEq)]
enum Joint {
    /// It is blank or a comment, and the record goes on after it.
    Aside,
    /// The record ends before it.
    Break,
    /// A backslash joins them.
    Continues,
    /// A backslash joins them, but it starts another entry.
    StrayBackslash,
    /// A backslash joins them, and it starts a field, but no colon ends the last.
    LacksColon,
    /// It has more fields, with no backslash before it.
    LacksBackslash,
    /// It is the rest of the record's last field.
    Wrapped,
    /// The same, and the backslash between them belongs to the field, as in `\E`.
    WrappedInEscape,
}

/// The entry whose lines are being gathered.
#[derive(Default)]
struct Open {
    record: Record,
    last_line: u32,
    /// Whether the last line ended in a backslash.
    continued: bool,
    /// Whether the names are complete.
    has_fields: bool,
    /// Whether a line of it was wrapped.
    is_wrapped: bool,
}

/// Reads every entry, stopping just past the limit on their number.
pub(crate) fn read(text: &[u8], warnings: &mut Warnings) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut open = Open::default();
    for line in text::lines(text) {
        let is_aside = line.text.is_empty() || is_comment(line, open.continued && !open.record.text.ends_with(b":"));
        let joint = if is_aside { open.joint_of_aside(line) } else { open.joint(line) };
        match joint {
            Joint::StrayBackslash => {
                warnings.mended(line.number, "the backslash before this line would join two entries, and is ignored");
            }
            Joint::LacksColon => warnings.mended(line.number, "the colon before this line's first field is missing"),
            Joint::LacksBackslash => {
                warnings.mended(line.number, "the line before this one lacks its backslash; the entry goes on");
            }
            _ => {}
        }
        if matches!(joint, Joint::Break | Joint::StrayBackslash) {
            entries.extend(entry(&open.record, warnings));
            open.record.clear();
            (open.has_fields, open.is_wrapped) = (false, false);
            if entries.len() > MAX_ENTRIES {
                break;
            }
        }
        if !is_aside {
            open.add(line, &joint, warnings);
        }
    }
    entries.extend(entry(&open.record, warnings));
    entries
}

impl Open {
    fn joint_of_aside(&self, line: Line<'_>) -> Joint {
        // The lines under a commented-out first line belong to no entry.
        let hides_names = line.text.ends_with(b"\\") && !line.indented && line.text.contains(&b'|');
        if !self.continued && (line.text.is_empty() || hides_names) { Joint::Break } else { Joint::Aside }
    }

    fn joint(&self, line: Line<'_>) -> Joint {
        let (record, text) = (&self.record, line.text);
        let in_field = !record.is_empty() && !record.text.ends_with(b":");
        if self.continued {
            let awaits_value = record.text.last().is_some_and(|last| b"=\\^|".contains(last));
            let is_in_value = in_field && self.has_fields && !line.indented && !field::opens_with_field(text);
            return match () {
                () if self.has_fields && starts_entry(line, record) => Joint::StrayBackslash,
                () if in_field && !awaits_value && field::opens_with_field(text) => Joint::LacksColon,
                () if is_in_value && (self.is_wrapped || text[0] == b'E') => Joint::WrappedInEscape,
                () => Joint::Continues,
            };
        }
        let is_named = draft::opens_with_names(&record.text);
        if text[0] == b':' && (self.has_fields || is_named) {
            return Joint::LacksBackslash;
        }
        if draft::opens_with_names(text) || !self.has_fields && !is_named {
            return Joint::Break;
        }
        let follows_on = line.number == self.last_line + 1 && text.iter().any(|byte| b":\\%".contains(byte));
        let is_next_entry = self.has_fields && !self.is_wrapped && is_lone_name(text);
        let has_fields = text == b"\\" || field::opens_with_field(text) && (in_field || text[2] != b':');
        match () {
            () if self.has_fields && line.indented || follows_on && has_fields => Joint::LacksBackslash,
            () if follows_on && in_field && !is_next_entry => Joint::Wrapped,
            () => Joint::Break,
        }
    }

    fn add(&mut self, line: Line<'_>, joint: &Joint, warnings: &mut Warnings) {
        let without_backslash = line.text.strip_suffix(b"\\");
        let text = without_backslash.unwrap_or(line.text);
        if *joint == Joint::LacksBackslash && self.record.lacks_operand(text) {
            self.record.text.push(b' ');
        }
        if matches!(joint, Joint::LacksColon | Joint::LacksBackslash) {
            self.record.text.push(b':');
        }
        if matches!(joint, Joint::Wrapped | Joint::WrappedInEscape) {
            self.record.text.extend((*joint == Joint::WrappedInEscape).then_some(b'\\'));
            self.record.rejoin(line.number, text, !self.has_fields, warnings);
            self.is_wrapped = true;
        } else {
            self.record.push(line.number, text);
        }
        self.continued = without_backslash.is_some();
        self.has_fields |= line.text.contains(&b':');
        self.last_line = line.number;
    }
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
    let has_names = draft::opens_with_names(line.text) || is_lone_name(line.text) && record.text.ends_with(b":");
    !line.indented && line.text.contains(&b':') && has_names
}

/// Whether a line opens with one name and its colon, as in `dumb:co#80:`.
fn is_lone_name(text: &[u8]) -> bool {
    let name = text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-').count();
    name > 2 && text.get(name) == Some(&b':')
}

fn entry(record: &Record, warnings: &mut Warnings) -> Option<Entry> {
    if record.is_empty() {
        return None;
    }
    let entry = draft(record).and_then(|draft| draft.finish(warnings)).map(alias::apply);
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
        draft.mended("a `:` stands among the names; the words after it are read as the description");
        draft.entry.description = words(first.rsplit(|&byte| byte == b'|').next().unwrap_or_default());
        rest = &rest[1 + first.len()..];
    }
    while let Some(start) = rest.iter().position(|byte| !b": \t\n".contains(byte)) {
        draft.line = record.line_of(&rest[start..]);
        rest = field::read(&rest[start..], &mut draft);
    }
    Some(draft)
}
