//! Writing terminfo source.

use crate::Warning;
use crate::dialect::paste;
use crate::dialect::text::wrap;
use crate::entry::capability::Kind;
use crate::entry::{Entry, Value, notation};

/// `name|alias|description`
pub(crate) fn names_field(entry: &Entry) -> String {
    let mut fields: Vec<_> = entry.names().iter().map(|name| name.replace('|', "-")).collect();
    if !entry.description().is_empty() {
        fields.push(entry.description().replace('|', "/"));
    } else if !entry.aliases().is_empty() {
        // The last field is never a name.
        fields.push(fields[0].clone());
    }
    fields.join("|")
}

/// How fields are dealt out to lines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lines {
    /// As many as fit, with each kind on lines of its own.
    Filled,
    OnePerField,
    OnePerEntry,
}

/// Appends the names, then the flags, numbers, strings and parents.
pub(crate) fn write(entry: &Entry, out: &mut String, warnings: &mut Vec<Warning>) {
    write_in(Lines::Filled, entry, out, warnings);
}

pub(crate) fn write_in(lines: Lines, entry: &Entry, out: &mut String, warnings: &mut Vec<Warning>) {
    let names = names_field(entry);
    let (names_only, description) = names.rsplit_once('|').unwrap_or((&names, ""));
    let names_only = safe_name(names_only);
    let header = if description.is_empty() {
        names_only
    } else {
        format!("{names_only}|{}", description.replace(',', ";").replace('\\', "/"))
    };
    if header != names {
        warnings.push(entry.remark(format!("terminfo source needs the names changed to `{header}`")));
    }
    out.push_str(&header);
    out.push(',');

    let mut sorted: Vec<_> = entry.fields.iter().collect();
    sorted.sort_by_key(|(key, _)| (matches!(key, crate::entry::Key::Extended(_)), key.name()));
    sorted.retain(|(key, _)| {
        let writable = is_writable(key.name());
        if !writable {
            warnings.push(entry.loss(key.name(), "left out: terminfo source cannot spell this name"));
        }
        writable
    });
    let mut write_group = |fields: Vec<String>| {
        for line in if lines == Lines::Filled { wrap(&fields, ", ") } else { fields } {
            out.extend([if lines == Lines::OnePerEntry { "" } else { "\n\t" }, &line, ","]);
        }
    };
    for kind in Kind::ALL {
        let of_kind = sorted.iter().filter(|(key, value)| key.kind(value) == kind);
        write_group(of_kind.map(|(key, value)| field(key.name(), value)).collect());
    }
    write_group(entry.parents().iter().map(|parent| format!("use={}", safe_name(parent))).collect());
    out.push('\n');
}

fn safe_name(name: &str) -> String {
    name.replace([' ', ',', '=', '#', '@', '\\', '^'], "-")
}

/// Whether tic and our own reader both take this for the name of an extended capability, or of itself.
fn is_writable(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
        && super::reader::key(name).name() == name
        && name != "use"
}

fn field(name: &str, value: &Value) -> String {
    match value {
        Value::Flag => name.to_owned(),
        Value::Number(number) => format!("{name}#{number}"),
        Value::String(bytes) => format!("{name}={}", spell(bytes)),
        Value::Cancelled => format!("{name}@"),
    }
}

/// A string's value. A comma before what looks like a field goes in octal, or the reader would take it for a slip.
pub(crate) fn spell(bytes: &[u8]) -> String {
    let field = paste::without_entities(notation::escape(bytes)) + ",";
    let spelled = field[..field.len() - 1].char_indices().map(|(at, ch)| {
        if ch == ',' && super::reader::ends_field(&field.as_bytes()[at + 1..]) { "054" } else { &field[at..=at] }
    });
    spelled.collect()
}
