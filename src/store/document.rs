//! An entry as JSON: the form in which the API shows it, editors send it and the database keeps it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::error::{Error, Result};
use crate::entry::capability::{self, Capability, Kind, Role};
use crate::entry::notation::{self, Syntax};
use crate::entry::param::Template;
use crate::entry::{Entry, Value};

const LONGEST_NAME: usize = 255;
const LONGEST_DESCRIPTION: usize = 1024;

/// A terminal's names and capabilities. Strings are in terminfo notation.
#[derive(Default, Deserialize, Serialize, ToSchema)]
#[serde(default)]
pub(crate) struct Document {
    pub(crate) name: String,
    pub(crate) aliases: Vec<String>,
    pub(crate) description: String,
    /// The terminals that it inherits from, the first winning.
    #[serde(rename = "use", skip_serializing_if = "Vec::is_empty")]
    parents: Vec<String>,
    booleans: Vec<String>,
    numbers: BTreeMap<String, i32>,
    strings: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Obsolete::is_empty")]
    obsolete: Obsolete,
    /// Capabilities that it lacks even if a parent has them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cancelled: Vec<String>,
    /// How a termcap file wrote its strings. Only the database's copy has these.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(ignore)]
    spellings: BTreeMap<String, String>,
}

/// Capabilities that only termcap defined, such as `OTbs`. Some forms of infocmp's output have them and some do not.
#[derive(Default, Deserialize, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
struct Obsolete {
    booleans: Vec<String>,
    numbers: BTreeMap<String, i32>,
    strings: BTreeMap<String, String>,
}

impl Obsolete {
    fn is_empty(&self) -> bool {
        self.booleans.is_empty() && self.numbers.is_empty() && self.strings.is_empty()
    }

    fn holds(name: &str) -> bool {
        capability::by_name(name).is_some_and(Capability::is_obsolete)
    }
}

/// Changes to a terminal. A capability goes by any of its three names, and `null` removes it.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Patch {
    aliases: Option<Vec<String>>,
    description: Option<String>,
    /// Replaces the terminals that it inherits from.
    #[serde(rename = "use")]
    parents: Option<Vec<String>>,
    booleans: BTreeMap<String, Option<bool>>,
    numbers: BTreeMap<String, Option<i32>>,
    strings: BTreeMap<String, Option<String>>,
}

pub(super) fn encode(entry: &Entry) -> String {
    serde_json::to_string(&Document::from(entry)).expect("a document has only strings for keys")
}

pub(super) fn decode(json: &str) -> Result<Entry> {
    Ok(serde_json::from_str::<Document>(json)?.into_entry())
}

/// The terminfo name of the capability that has this terminfo name, long name or termcap code.
pub(super) fn terminfo_name(name: &str) -> &str {
    capability::find(name).filter(|_| capability::meaning(name).is_none()).map_or(name, |row| row.name())
}

impl From<&Entry> for Document {
    fn from(entry: &Entry) -> Self {
        let cancelled = entry.values().filter(|(_, value)| **value == Value::Cancelled);
        let numbers = entry.numbers().map(|(name, number)| (name.to_owned(), number));
        let strings = entry.strings().map(|(name, bytes)| (name.to_owned(), notation::escape(bytes)));
        let (old_booleans, booleans) = entry.flags().map(str::to_owned).partition(|name| Obsolete::holds(name));
        let (old_numbers, numbers) = numbers.partition(|(name, _)| Obsolete::holds(name));
        let (old_strings, strings) = strings.partition(|(name, _)| Obsolete::holds(name));
        Self {
            name: entry.name().to_owned(),
            aliases: entry.aliases().to_vec(),
            description: entry.description().to_owned(),
            parents: entry.parents().to_vec(),
            booleans,
            numbers,
            strings,
            obsolete: Obsolete { booleans: old_booleans, numbers: old_numbers, strings: old_strings },
            cancelled: cancelled.map(|(name, _)| name.to_owned()).collect(),
            spellings: entry.spellings.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect(),
        }
    }
}

impl Document {
    /// As the API shows it.
    pub(crate) fn shown(self) -> Self {
        Self { spellings: BTreeMap::new(), ..self }
    }

    /// The entry that a document of our own making describes.
    fn into_entry(mut self) -> Entry {
        self.merge_obsolete();
        let mut entry = self.outline();
        self.booleans.iter().for_each(|name| entry.set_flag(name));
        self.numbers.iter().for_each(|(name, &number)| entry.set_number(name, number));
        self.strings.iter().for_each(|(name, text)| entry.set_string(name, notation::unescape(text)));
        entry.spellings = self.spellings.into_iter().map(|(name, text)| (name.into(), text.into())).collect();
        entry
    }

    /// The entry that a user's document describes, or all that is wrong with it.
    pub(crate) fn validate(mut self) -> Result<Entry> {
        self.merge_obsolete();
        let outline = self.outline();
        let patch = Patch {
            booleans: self.booleans.into_iter().map(|name| (name, Some(true))).collect(),
            numbers: self.numbers.into_iter().map(|(name, number)| (name, Some(number))).collect(),
            strings: self.strings.into_iter().map(|(name, text)| (name, Some(text))).collect(),
            ..Patch::default()
        };
        patch.apply(outline)
    }

    fn merge_obsolete(&mut self) {
        self.booleans.append(&mut self.obsolete.booleans);
        self.numbers.append(&mut self.obsolete.numbers);
        self.strings.append(&mut self.obsolete.strings);
    }

    /// All but the capabilities that are present.
    fn outline(&self) -> Entry {
        let mut entry = Entry::new("");
        entry.set_names(&self.name, self.aliases.iter().cloned());
        entry.set_description(&self.description);
        entry.parents.clone_from(&self.parents);
        self.cancelled.iter().for_each(|name| entry.cancel(name));
        entry
    }
}

impl Patch {
    /// The changed entry, or all that is wrong with the patch.
    pub(crate) fn apply(self, mut entry: Entry) -> Result<Entry> {
        if let Some(aliases) = self.aliases {
            entry.set_names(entry.name().to_owned(), aliases);
        }
        if let Some(description) = self.description {
            entry.set_description(description);
        }
        if let Some(parents) = self.parents {
            entry.parents = parents;
        }
        let flag = |(name, set)| (name, Kind::Flag, Ok((set == Some(true)).then_some(Value::Flag)));
        let number = |(name, number): (_, Option<_>)| (name, Kind::Number, number.map(number_value).transpose());
        let string = |(name, text): (_, Option<_>)| (name, Kind::String, text.map(string_value).transpose());
        let changes = self.booleans.into_iter().map(flag).chain(self.numbers.into_iter().map(number));

        let mut faults = Vec::new();
        for (name, kind, value) in changes.chain(self.strings.into_iter().map(string)) {
            let changed = value.and_then(|value| change(&mut entry, &name, kind, value));
            faults.extend(changed.err().map(|fault| format!("{name:?}: {fault}")));
        }
        if faults.is_empty() { Ok(entry) } else { Err(Error::Invalid(faults)) }
    }
}

fn number_value(number: i32) -> Result<Value, String> {
    if number < 0 { Err("a number cannot be negative".into()) } else { Ok(Value::Number(number)) }
}

fn string_value(text: String) -> Result<Value, String> {
    let mut bytes = Vec::new();
    match notation::unescape_into(text.as_bytes(), Syntax::Terminfo, &mut bytes) {
        // A slip goes on to say how a file with it is read, which an edit is not.
        Some(slip) => Err(slip.split(", ").next().unwrap_or(slip).into()),
        None => Ok(Value::string(&bytes)),
    }
}

fn change(entry: &mut Entry, name: &str, kind: Kind, value: Option<Value>) -> Result<(), String> {
    // An extended capability may have the name of another's termcap code.
    let by_code = capability::by_code(name, kind).filter(|_| entry.get(name).is_none() && terminfo_name(name) != name);
    let name = match capability::by_name(name).or(capability::by_long_name(name)) {
        Some(row) if row.kind() == kind => row.name(),
        Some(row) => by_code.ok_or(format!("this is a {}, not a {}", row.kind().noun(), kind.noun()))?.name(),
        None => by_code.map_or(name, |row| row.name()),
    };
    match value {
        Some(value) => entry.set(name, value),
        None if entry.parents().is_empty() => drop(entry.remove(name)),
        None => entry.cancel(name),
    }
    Ok(())
}

/// Refuses an edited entry that could not be written in a source file.
pub(super) fn check(entry: &Entry) -> Result<()> {
    let fits = |name: &str, separators: &str| {
        let usable = |c: char| !c.is_control() && !c.is_whitespace() && !separators.contains(c);
        (1..=LONGEST_NAME).contains(&name.len()) && name.chars().all(usable) && !name.starts_with(['.', '#'])
    };
    let mut faults = Vec::new();
    // Old termcap files have aliases such as `cit 80`.
    let others = entry.aliases().iter().chain(entry.parents()).map(|name| (name, name.replace(' ', "-")));
    let names = others.chain(entry.names().first().map(|name| (name, name.clone())));
    for (name, _) in names.filter(|(name, spelling)| !fits(spelling, ",|:\\") || name.trim() != *name) {
        faults.push(format!(
            "{name:?}: a terminal's name has 1 to {LONGEST_NAME} bytes, no blank, control or any of , | : \\ \
             and does not start with . or #"
        ));
    }
    for (name, _) in entry.values().filter(|&(name, _)| !fits(name, ",|:\\=#@^") || name == "use") {
        faults.push(format!("{name:?}: this cannot be a capability's name"));
    }
    if entry.description().len() > LONGEST_DESCRIPTION || entry.description().contains(char::is_control) {
        faults.push(format!("a description is one line of at most {LONGEST_DESCRIPTION} bytes"));
    }
    if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(faults)) }
}

/// Refuses malformed `%` codes, but not those that `old` has too, since real entries have some.
pub(super) fn check_codes(entry: &Entry, old: Option<&Entry>) -> Result<()> {
    let changed = entry.strings().filter(|&(name, bytes)| old.and_then(|old| old.string(name)) != Some(bytes));
    let faults: Vec<_> = changed
        .filter(|(name, _)| matches!(capability::role(name), Role::Template | Role::TextTemplate))
        .filter_map(|(name, bytes)| Some((name, notation::escape(Template::malformed_code(bytes)?))))
        .map(|(name, code)| format!("{name:?}: `{code}` is not a % code"))
        .collect();
    if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(faults)) }
}
