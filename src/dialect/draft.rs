//! An entry being read from termcap or terminfo source: what the two readers share once a field is found.

use super::text::words;
use crate::entry::capability::{self, Kind};
use crate::entry::notation::{Syntax, printable};
use crate::entry::param::{self, Template};
use crate::entry::{Entry, Key, Origin, Value, Warnings};
use crate::{Warning, WarningEffect, WarningKind};

/// The limits on one entry, all far beyond any real one.
pub(super) const MAX_STRING: usize = 16 << 10;
const MAX_FIELDS: usize = 4096;
const MAX_NAMES: usize = 64;
const MAX_NAME: usize = 255;
const MAX_DESCRIPTION: usize = 1024;

/// Splits `a|b|words` into an entry. Gives `None` if it has no name.
pub(super) fn named(header: &[u8], syntax: Syntax) -> Option<Entry> {
    let header = words(header);
    let (names, description) = header.rsplit_once('|').unwrap_or((&header, ""));
    // Termcap finds an entry by its last name too.
    let last = (syntax == Syntax::Termcap && !description.trim().contains(char::is_whitespace)).then_some(description);
    let names = names.split('|').chain(last).map(str::trim).filter(|name| (1..=MAX_NAME).contains(&name.len()));
    let mut names: Vec<_> = names.take(MAX_NAMES).collect();
    let short_name = syntax == Syntax::Termcap && names.len() > 1 && names[0].len() == 2 && !names[1].contains(' ');
    names.rotate_left(short_name.into());

    let mut entry = Entry::new(*names.first()?);
    for name in names {
        if !entry.names.iter().any(|known| known == name) {
            entry.names.push(name.to_owned());
        }
    }
    entry.description = description[..description.floor_char_boundary(MAX_DESCRIPTION)].to_owned();
    if syntax == Syntax::Termcap {
        entry.origin = Origin::Termcap { short_name };
    }
    Some(entry)
}

/// Any text as a terminal's name, unless it is blank.
pub(crate) fn usable_name(text: &str) -> Option<String> {
    let name = words(text.as_bytes()).trim().replace('|', "-");
    (!name.is_empty()).then(|| name[..name.floor_char_boundary(MAX_NAME)].to_owned())
}

/// The name of a terminal whose file does not give one: the file's own, less its extension.
pub(crate) fn name_after_file(file: &str) -> String {
    let mut stem = file;
    for extension in ["gz", "tc", "geos", "cap", "trm"] {
        stem = stem
            .rsplit_once('.')
            .filter(|(_, last)| last.eq_ignore_ascii_case(extension))
            .map_or(stem, |(rest, _)| rest);
    }
    usable_name(stem).unwrap_or_else(|| "unnamed".to_owned())
}

/// Whether this can name an extended capability.
pub(super) fn is_capability_name(name: &[u8]) -> bool {
    (1..=64).contains(&name.len()) && name.iter().all(|byte| byte.is_ascii_graphic() && !b"\\^|".contains(byte))
}

/// A decimal, octal (`010`) or hexadecimal (`0x10`) number.
fn number(text: &[u8]) -> Option<i32> {
    let text = str::from_utf8(text).ok()?.trim();
    let parsed = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => i32::from_str_radix(&text[2..], 16),
        [b'0', ..] => i32::from_str_radix(text, 8).or_else(|_| text.parse()),
        _ => text.parse(),
    };
    parsed.ok().filter(|&number| number >= 0)
}

/// People write `co=#132`, `co#=132` and `co##132`.
fn without_signs(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| b"#=".contains(byte)).count()..]
}

/// Describes the first `%` code that means nothing, in a string that is expanded.
pub(crate) fn unknown_code(name: &str, bytes: &[u8]) -> Option<String> {
    if !bytes.contains(&b'%') || !capability::is_output(name) || !param::has_codes(bytes, capability::role(name)) {
        return None;
    }
    Some(match Template::malformed_code(bytes)? {
        b"%" => "the `%` at the end starts no code, and is dropped".to_owned(),
        code => format!("`{}` is not a % code, and sends nothing; a percent sign is `%%`", printable(code)),
    })
}

pub(super) struct Draft {
    pub entry: Entry,
    /// The line of the field being read.
    pub line: u32,
    syntax: Syntax,
    fields: Vec<(Key, Value, u32)>,
    /// Whether it shows itself to be an entry even if it has no field.
    is_meant: bool,
    warnings: Warnings,
}

impl Draft {
    pub(super) fn new(header: &[u8], line: u32, syntax: Syntax) -> Option<Self> {
        let entry = Entry { line: Some(line), ..named(header, syntax)? };
        // By convention a name such as `ansi+rep` is a part for others to use, and old systems have empty ones.
        let is_meant = entry.name().contains('+') || !entry.description.is_empty();
        Some(Self { entry, line, syntax, fields: Vec::new(), is_meant, warnings: Warnings::default() })
    }

    pub(super) fn warn(&mut self, key: Option<&Key>, message: impl Into<String>) {
        let cap = key.map(|key| key.name().to_owned());
        let effect = cap.as_deref().map_or(WarningEffect::Text, capability::effect);
        self.warnings.push(Warning {
            cap,
            effect,
            line: Some(self.line),
            ..Warning::new(WarningKind::Syntax, message)
        });
    }

    /// Notes a slip between fields whose right reading is not in doubt.
    pub(super) fn mended(&mut self, message: impl Into<String>) {
        self.warnings.mended(self.line, message);
    }

    /// Drops a field that has no reading.
    pub(super) fn reject(&mut self, field: &[u8]) {
        self.warn(None, format!("`{}` is not a capability, and is ignored", printable(field)));
    }

    pub(super) fn skip_commented(&mut self) {
        self.is_meant = true;
    }

    /// Notes how termcap spelled a string. As with values, the first counts.
    pub(super) fn keep_spelling(&mut self, name: &str, spelling: String) {
        if self.fields.len() < MAX_FIELDS && spelling.len() <= MAX_STRING {
            self.entry.spellings.entry(name.into()).or_insert_with(|| spelling.into());
        }
    }

    pub(super) fn add_parent(&mut self, name: &[u8]) {
        let name = words(name).trim().to_owned();
        match (1..=MAX_NAME).contains(&name.len()) && self.entry.parents.len() < MAX_NAMES {
            true => self.entry.parents.push(name),
            false => self.warn(None, format!("a parent is ignored: at most {MAX_NAMES} are read, each with a name")),
        }
    }

    pub(super) fn add_number(&mut self, key: Key, text: &[u8]) {
        if let Some(number) = number(text) {
            return self.add(key, Value::Number(number));
        }
        let rest = without_signs(text);
        let digits = rest.iter().take_while(|digit| digit.is_ascii_digit()).count();
        let reading = number(rest).or_else(|| number(&rest[..digits]));
        let outcome = reading.map_or("is ignored".to_owned(), |number| format!("is read as {number}"));
        self.warn(Some(&key), format!("`{}` is not a number from 0 to {}, and {outcome}", printable(text), i32::MAX));
        if let Some(number) = reading {
            self.add(key, Value::Number(number));
        }
    }

    pub(super) fn add(&mut self, key: Key, value: Value) {
        let kind = key.kind(&value);
        match (&value, value.kind()) {
            (Value::String(text), _) if kind == Kind::Number && number(without_signs(text)).is_some() => {
                self.warn(Some(&key), "a number takes `#`, not `=`; it is read as a number all the same");
                self.add_number(key, without_signs(text));
            }
            (_, Some(given)) if given != kind => {
                self.warn(Some(&key), format!("this {} is written as a {}, and is ignored", kind.noun(), given.noun()));
            }
            (Value::String(bytes), _) if bytes.len() > MAX_STRING => {
                self.warn(Some(&key), format!("the string is over the limit of {MAX_STRING} bytes, and is ignored"));
            }
            _ if self.fields.len() == MAX_FIELDS => {
                self.warn(
                    Some(&key),
                    format!("the entry is over the limit of {MAX_FIELDS} fields; this one is ignored"),
                );
            }
            _ => {
                if let Value::String(bytes) = &value
                    && let Some(message) = unknown_code(key.name(), bytes)
                {
                    self.warn(Some(&key), message);
                }
                self.fields.push((key, value, self.line));
            }
        }
    }

    /// Whether this is an entry at all, and not a shell prompt or prose that happens to hold a separator.
    fn is_plausible(&self) -> bool {
        let is_known = |(key, ..): &(Key, Value, u32)| capability::meaning(key.name()).is_some();
        let has_value = |(_, value, _): &(Key, Value, u32)| *value != Value::Flag;
        let name = self.entry.name();
        let is_name = name_length(name.as_bytes()) == name.len();
        !self.entry.parents.is_empty()
            || self.fields.iter().any(is_known)
            || is_name && (self.is_meant || self.fields.iter().any(has_value))
    }

    /// Warns of damage that no single field shows, and whose undoing would be a guess.
    fn note_damage(&mut self) {
        self.line = self.entry.line.unwrap_or(self.line);
        if let Some(odd) = self.entry.name().chars().find(|odd| " \"'<>=\\".contains(*odd)) {
            self.warn(None, format!("the name holds `{odd}`: check that no other text stood before it on its line"));
        }
        let strings = || {
            self.fields
                .iter()
                .filter_map(|(_, value, _)| if let Value::String(bytes) = value { Some(bytes) } else { None })
        };
        let cause = strings().find_map(|bytes| match **bytes {
            [b'\\', b'E', _, ..] => Some("`\\\\E`: if its backslashes were doubled on the way, halve them"),
            [b'E', b'[', _, ..] => Some("`E[`: if a web page took its backslashes, get it from elsewhere"),
            _ => None,
        });
        if let Some(cause) = cause.filter(|_| !strings().any(|bytes| bytes.contains(&0x1b))) {
            self.warn(None, format!("the entry has no ESC, but a string starts with {cause}"));
        }
    }

    /// Gives the entry, or `None` if the text turns out not to be one.
    pub(super) fn finish(mut self, warnings: &mut Warnings) -> Option<Entry> {
        if !self.is_plausible() {
            return None;
        }
        self.note_damage();
        let mut fields = std::mem::take(&mut self.fields);
        let winner = if self.syntax == Syntax::Termcap { "first" } else { "last" };
        if self.syntax == Syntax::Terminfo {
            fields.reverse();
        }
        fields.sort_by(|(a, ..), (b, ..)| a.cmp(b));
        fields.dedup_by(|(key, value, line), (kept_key, kept_value, kept_line)| {
            if key == kept_key && value != kept_value {
                self.line = *line.max(kept_line);
                self.warn(Some(key), format!("given twice with different values; the {winner} counts"));
            }
            key == kept_key
        });
        self.entry.fields = fields.into_iter().map(|(key, value, _)| (key, value)).collect();
        warnings.append(self.entry.name(), self.warnings);
        Some(self.entry)
    }
}

/// Notes that the text that starts on this line is no entry.
pub(super) fn skip(line: u32, text: &[u8], warnings: &mut Warnings) {
    let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    warnings.syntax(line, format!("`{}` starts no entry, and is skipped", printable(first_line)));
}

/// How much of `text` could be a terminal's name.
pub(crate) fn name_length(text: &[u8]) -> usize {
    text.iter().take(MAX_NAME).take_while(|&&byte| byte.is_ascii_alphanumeric() || b"-+._/".contains(&byte)).count()
}

/// Whether a line opens with `name|`, as only an entry's first line does.
pub(crate) fn opens_with_names(line: &[u8]) -> bool {
    let name = name_length(line);
    name > 0 && line.get(name) == Some(&b'|')
}
