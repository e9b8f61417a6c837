//! A terminal's description, whichever format it came from.
//!
//! Every reader yields [`Entry`] values and every writer takes them. Capabilities go by their terminfo names, and
//! strings are terminfo bytes: terminfo `%` codes, `$<..>` delays, and 0x80 for NUL.

pub mod capability;
mod diff;
mod implied;
mod index;
pub mod notation;
pub mod param;
mod resolve;
mod warnings;

use std::collections::BTreeMap;
use std::sync::Arc;

use capability::Kind;
pub use diff::Difference;
pub(crate) use implied::{Defaults, VT100_LINES, add_implied};
pub use index::Index;
use param::Template;
pub(crate) use resolve::{MAX_DEPTH, resolve_with};
pub use resolve::{Resolved, resolve};
pub(crate) use warnings::{Losses, Warnings};

use crate::{Warning, WarningEffect, WarningKind};

/// How a string holds NUL, which would end it in C.
pub(crate) const NUL: u8 = 0x80;

/// What an entry says about one capability.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// The flag is set.
    Flag,
    /// A number, never negative.
    Number(i32),
    /// A string, shared with the entries that inherit it.
    String(Arc<[u8]>),
    /// Absent, even if a parent has it.
    Cancelled,
}

impl Value {
    /// The value's type, which a cancellation does not have.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Flag => Some(Kind::Flag),
            Self::Number(_) => Some(Kind::Number),
            Self::String(_) => Some(Kind::String),
            Self::Cancelled => None,
        }
    }

    /// A string value, with each NUL in its held form.
    pub(crate) fn string(bytes: &[u8]) -> Self {
        Self::String(bytes.iter().map(|&byte| if byte == 0 { NUL } else { byte }).collect())
    }
}

/// Names a capability. Standard ones sort first, in the order of the table.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Key {
    Standard(u16),
    Extended(Arc<str>),
}

impl Key {
    /// The key for a terminfo name.
    pub(crate) fn new(name: &str) -> Self {
        capability::by_name(name).map_or_else(|| Self::Extended(name.into()), |row| Self::Standard(row.id))
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Standard(id) => capability::by_id(*id).name(),
            Self::Extended(name) => name,
        }
    }

    /// The type under which a value of this capability is listed. A cancelled extended one counts as a string.
    pub(crate) fn kind(&self, value: &Value) -> Kind {
        match self {
            Self::Standard(id) => capability::by_id(*id).kind(),
            Self::Extended(_) => value.kind().unwrap_or(Kind::String),
        }
    }
}

/// What an entry's format adds to its meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Origin {
    /// It says all that it means.
    #[default]
    Explicit,
    /// Termcap's defaults are still to be added. With `short_name`, the last alias stood first in the file.
    Termcap { short_name: bool },
}

/// One terminal's names and capabilities.
///
/// Two entries are equal if they say the same, wherever in a file they stand.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The name, then the aliases. Never empty.
    pub(crate) names: Vec<String>,
    pub(crate) description: String,
    pub(crate) parents: Vec<String>,
    pub(crate) line: Option<u32>,
    pub(crate) origin: Origin,
    /// Sorted by key, each key once.
    pub(crate) fields: Vec<(Key, Value)>,
    /// How a termcap file spelled the strings that have `%` codes, by terminfo name. Translation cannot always be
    /// undone, so an export to termcap uses any of these that still reads as the string's value.
    pub(crate) spellings: BTreeMap<Arc<str>, Arc<str>>,
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, &self.description, &self.parents, &self.fields)
            == (&other.names, &other.description, &other.parents, &other.fields)
    }
}

impl Eq for Entry {}

impl Entry {
    /// An entry with a name and nothing else.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            names: vec![name.into()],
            description: String::new(),
            parents: Vec::new(),
            line: None,
            origin: Origin::Explicit,
            fields: Vec::new(),
            spellings: BTreeMap::new(),
        }
    }

    /// The terminal's first name.
    pub fn name(&self) -> &str {
        &self.names[0]
    }

    /// Its other names.
    pub fn aliases(&self) -> &[String] {
        &self.names[1..]
    }

    /// Its name, then its aliases.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What it is, in words. May be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The names in its `use=` or `tc=` fields, leftmost first. Empty once it is resolved.
    pub fn parents(&self) -> &[String] {
        &self.parents
    }

    /// The line of its source file on which it starts, from 1.
    pub fn line(&self) -> Option<u32> {
        self.line
    }

    /// Replaces the name and the aliases.
    pub fn set_names(&mut self, name: impl Into<String>, aliases: impl IntoIterator<Item = String>) {
        self.names = std::iter::once(name.into()).chain(aliases).collect();
    }

    /// Replaces the description.
    pub fn set_description(&mut self, description: impl Into<String>) {
        self.description = description.into();
    }

    /// What the entry says under a terminfo name, cancellation included.
    pub fn get(&self, name: &str) -> Option<&Value> {
        match capability::by_name(name) {
            Some(row) => self.standard(row.id),
            None => self.extended(name),
        }
    }

    /// Whether a flag is set, by any of its three names.
    pub fn flag(&self, name: &str) -> bool {
        matches!(self.find(name, Kind::Flag), Some(Value::Flag))
    }

    /// A number, by any of its three names.
    pub fn number(&self, name: &str) -> Option<i32> {
        match self.find(name, Kind::Number)? {
            Value::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// A string, by any of its three names.
    pub fn string(&self, name: &str) -> Option<&[u8]> {
        match self.find(name, Kind::String)? {
            Value::String(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// A string ready to expand, by any of its three names. In one that takes no parameters, `%` is text.
    pub fn template(&self, name: &str) -> Option<Template> {
        let bytes = self.string(name)?;
        let standard = if self.get(name).is_some() { None } else { capability::find(name) };
        Some(Template::for_role(bytes, standard.map_or_else(|| capability::role(name), |row| row.role)))
    }

    /// All that the entry says, by terminfo name: the standard capabilities in table order, then the extended ones.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.fields.iter().map(|(key, value)| (key.name(), value))
    }

    /// The flags that are set.
    pub fn flags(&self) -> impl Iterator<Item = &str> {
        self.values().filter(|(_, value)| **value == Value::Flag).map(|(name, _)| name)
    }

    /// The numbers that are present.
    pub fn numbers(&self) -> impl Iterator<Item = (&str, i32)> {
        self.values().filter_map(|(name, value)| match value {
            Value::Number(number) => Some((name, *number)),
            _ => None,
        })
    }

    /// The strings that are present.
    pub fn strings(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.values().filter_map(|(name, value)| match value {
            Value::String(bytes) => Some((name, &**bytes)),
            _ => None,
        })
    }

    /// Sets a flag, by its terminfo name. No setter changes a standard capability of another type.
    pub fn set_flag(&mut self, name: &str) {
        self.set(name, Value::Flag);
    }

    /// Sets a number, by its terminfo name. A negative one cancels it.
    pub fn set_number(&mut self, name: &str, number: i32) {
        self.set(name, if number < 0 { Value::Cancelled } else { Value::Number(number) });
    }

    /// Sets a string, by its terminfo name.
    pub fn set_string(&mut self, name: &str, bytes: impl AsRef<[u8]>) {
        self.set(name, Value::string(bytes.as_ref()));
    }

    /// Marks a capability as absent, whatever the parents say.
    pub fn cancel(&mut self, name: &str) {
        self.set(name, Value::Cancelled);
    }

    /// Forgets what the entry says under a terminfo name.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        let at = self.position(&Key::new(name)).ok()?;
        Some(self.fields.remove(at).1)
    }

    pub(crate) fn set(&mut self, name: &str, value: Value) {
        let key = Key::new(name);
        if value.kind().is_some_and(|kind| kind != key.kind(&value)) {
            return;
        }
        match self.position(&key) {
            Ok(at) => self.fields[at].1 = value,
            Err(at) => self.fields.insert(at, (key, value)),
        }
    }

    /// A warning about the entry as a whole.
    pub(crate) fn warning(&self, kind: WarningKind, message: impl Into<String>) -> Warning {
        Warning { term: Some(self.name().to_owned()), line: self.line, ..Warning::new(kind, message) }
    }

    /// A warning about an export that changes nothing on a screen, such as a name that had to change.
    pub(crate) fn remark(&self, message: impl Into<String>) -> Warning {
        Warning { effect: WarningEffect::None, ..self.warning(WarningKind::Unconverted, message) }
    }

    /// A warning that an export does not hold the capability `name` as the entry has it.
    pub(crate) fn loss(&self, name: &str, message: impl Into<String>) -> Warning {
        let sequence = self.get(name).and(self.string(name)).map(notation::escape);
        let effect = capability::effect(name);
        Warning { cap: Some(name.to_owned()), sequence, effect, ..self.warning(WarningKind::Unconverted, message) }
    }

    fn position(&self, key: &Key) -> Result<usize, usize> {
        self.fields.binary_search_by(|(other, _)| other.cmp(key))
    }

    fn standard(&self, id: u16) -> Option<&Value> {
        let id_of = |key: &Key| if let Key::Standard(id) = *key { id } else { u16::MAX };
        self.fields.binary_search_by_key(&id, |(key, _)| id_of(key)).ok().map(|at| &self.fields[at].1)
    }

    fn extended(&self, name: &str) -> Option<&Value> {
        let found = self.fields.binary_search_by(|(key, _)| match key {
            Key::Standard(_) => std::cmp::Ordering::Less,
            Key::Extended(other) => (**other).cmp(name),
        });
        found.ok().map(|at| &self.fields[at].1)
    }

    fn find(&self, name: &str, kind: Kind) -> Option<&Value> {
        if let Some(row) = capability::by_name(name).filter(|row| row.kind() == kind) {
            return self.standard(row.id);
        }
        self.extended(name)
            .or_else(|| self.standard(capability::by_long_name(name).or_else(|| capability::by_code(name, kind))?.id))
    }
}
