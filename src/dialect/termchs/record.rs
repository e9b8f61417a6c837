//! One terminal's record.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::keyword::{Field, Kind, expand};
use super::value::{self, Mode};
use crate::dialect::text::words;
use crate::entry::notation::printable;

const MAX_NAME: usize = 255;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Setting {
    /// A sequence, or text in UTF-8. Shared with the record's copies.
    Bytes(Arc<[u8]>),
    /// A number, a byte, or a truth value as 0 or 1.
    Number(u16),
}

/// A field that was never set is empty, zero or false.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    settings: BTreeMap<Field, Setting>,
    /// The line of the script that started it.
    pub line: u32,
}

impl Record {
    pub(super) fn starting_at(line: u32) -> Self {
        Self { line, ..Self::default() }
    }

    pub(super) fn bytes(&self, field: Field) -> &[u8] {
        if let Some(Setting::Bytes(bytes)) = self.settings.get(&field) { bytes } else { &[] }
    }

    pub(super) fn text(&self, field: Field) -> String {
        words(self.bytes(field))
    }

    pub(super) fn number(&self, field: Field) -> u16 {
        if let Some(Setting::Number(number)) = self.settings.get(&field) { *number } else { 0 }
    }

    pub(super) fn truth(&self, field: Field) -> bool {
        self.number(field) != 0
    }

    pub(super) fn set_bytes(&mut self, field: Field, bytes: &[u8]) {
        self.settings.insert(field, Setting::Bytes(bytes.into()));
    }

    pub(super) fn set_text(&mut self, field: Field, text: &str) {
        self.set_bytes(field, text[..text.floor_char_boundary(MAX_NAME)].trim().as_bytes());
    }

    pub(super) fn set_number(&mut self, field: Field, number: impl Into<u16>) {
        self.settings.insert(field, Setting::Number(number.into()));
    }

    /// Sets a field from what follows the `=`.
    pub(super) fn assign(&mut self, field: Field, value: &[u8]) -> Result<(), String> {
        let text = words(value);
        let text = text.trim();
        let refuse =
            |wanted: &str| Err(format!("{} takes {wanted}, not `{}`", field.keyword(), printable(text.as_bytes())));
        match field.kind() {
            Kind::Text if field == Field::UnixName && (text.chars().count() > 2 || text.contains('|')) => {
                return refuse("two characters");
            }
            Kind::Text if text.len() > MAX_NAME => return refuse("at most 255 bytes"),
            Kind::Text => self.set_text(field, text),
            Kind::Sequence => self.set_bytes(field, &value::parse(value)?),
            Kind::Number | Kind::Truth | Kind::Byte if text.is_empty() => self.set_number(field, false),
            Kind::Number => match text.replace(' ', "").parse::<u16>() {
                Ok(number) => self.set_number(field, number),
                Err(_) => return refuse("a decimal number up to 65535"),
            },
            Kind::Truth => match expand(text, "", [("TRUE", true), ("YES", true), ("FALSE", false), ("NO", false)]) {
                Ok(truth) => self.set_number(field, truth),
                Err(_) => return refuse("TRUE, YES, FALSE or NO"),
            },
            Kind::Byte => match value::parse(value)?[..] {
                [byte] => self.set_number(field, byte),
                _ => return refuse("one byte"),
            },
        }
        Ok(())
    }

    /// Every field as a line that would set it.
    pub(super) fn listing(&self, mode: Mode) -> String {
        let value = |field: Field| match field.kind() {
            Kind::Text => self.text(field),
            Kind::Number => self.number(field).to_string(),
            Kind::Truth => if self.truth(field) { "TRUE" } else { "FALSE" }.to_owned(),
            Kind::Byte => value::show(&[self.number(field) as u8], mode),
            Kind::Sequence => value::show(self.bytes(field), mode),
        };
        Field::all().map(|field| format!("{}={}\n", field.keyword(), value(field))).collect()
    }
}
