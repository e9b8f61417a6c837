//! The table of capabilities: their three names, their type and what they are for.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::WarningEffect;

/// The type of a capability's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// Present or not.
    Flag,
    /// A whole number.
    Number,
    /// A string of bytes.
    String,
}

impl Kind {
    /// In the order in which entries list them.
    pub(crate) const ALL: [Self; 3] = [Self::Flag, Self::Number, Self::String];

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Flag => "flag",
            Self::Number => "number",
            Self::String => "string",
        }
    }
}

/// What a capability's value is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Sent to the terminal as it stands: a `%` in it is text.
    Output,
    /// Sent to the terminal after its `%` codes are expanded with numbers.
    Template,
    /// The same, with text among its parameters.
    TextTemplate,
    /// Sent to the terminal; only its value tells whether it takes parameters.
    User,
    /// Sent by the terminal when a key is pressed.
    Key,
    /// The text on a key.
    Label,
    /// Anything else: flags, numbers, file names, character maps, the forms of replies.
    Data,
}

/// One row of the table.
#[derive(Debug)]
pub struct Capability {
    name: &'static str,
    code: &'static str,
    long_name: &'static str,
    meaning: &'static str,
    kind: Kind,
    pub(crate) role: Role,
    effect: WarningEffect,
    /// The row's position in the table.
    pub(crate) id: u16,
}

impl Capability {
    /// The terminfo name, such as `cup`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The termcap code, such as `cm`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// The long name, such as `cursor_address`.
    pub fn long_name(&self) -> &'static str {
        self.long_name
    }

    /// The type of its value.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What it is for, as a lower-case phrase.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// Whether only termcap ever defined it.
    pub(crate) fn is_obsolete(&self) -> bool {
        self.name.starts_with("OT")
    }

    fn from_row(id: u16, row: &'static str) -> Self {
        let mut cells = row.split('\t');
        let [name, code, long_name, role, effect, meaning] = std::array::from_fn(|_| cells.next().unwrap_or_default());
        let (kind, role) = match role {
            "flag" => (Kind::Flag, Role::Data),
            "number" => (Kind::Number, Role::Data),
            "output" => (Kind::String, Role::Output),
            "template" => (Kind::String, Role::Template),
            "text-template" => (Kind::String, Role::TextTemplate),
            "user" => (Kind::String, Role::User),
            "key" => (Kind::String, Role::Key),
            "label" => (Kind::String, Role::Label),
            "data" => (Kind::String, Role::Data),
            _ => unreachable!("{name} has no role in capabilities.tsv"),
        };
        let effect = match effect {
            "text" => WarningEffect::Text,
            "looks" => WarningEffect::Looks,
            "none" => WarningEffect::None,
            _ => unreachable!("{name} has no effect in capabilities.tsv"),
        };
        Self { name, code, long_name, meaning, kind, role, effect, id }
    }
}

struct Table {
    rows: Vec<Capability>,
    /// How many of the rows, from the first, are standard.
    standard: usize,
    by_name: FxHashMap<&'static str, u16>,
    by_long_name: FxHashMap<&'static str, u16>,
    by_code: FxHashMap<(&'static str, Kind), u16>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let lines = include_str!("capabilities.tsv").lines().filter(|line| !line.starts_with('#'));
    let rows: Vec<_> = (0..).zip(lines).map(|(id, row)| Capability::from_row(id, row)).collect();
    let standard = rows.partition_point(|row| !row.code.is_empty());
    Table {
        by_name: rows.iter().map(|row| (row.name, row.id)).collect(),
        by_long_name: rows[..standard].iter().map(|row| (row.long_name, row.id)).collect(),
        // Reversed, so that the earlier of two rows with one code keeps it.
        by_code: rows[..standard].iter().rev().map(|row| ((row.code, row.kind), row.id)).collect(),
        standard,
        rows,
    }
});

/// Every standard capability: the flags, the numbers, then the strings, each in the order of a compiled entry.
pub fn all() -> &'static [Capability] {
    &TABLE.rows[..TABLE.standard]
}

/// The standard capabilities, then the common extended ones, which have no code or long name.
pub(crate) fn known() -> &'static [Capability] {
    &TABLE.rows
}

/// The standard capabilities of one type, in the order of a compiled entry.
pub fn of_kind(kind: Kind) -> &'static [Capability] {
    let all = all();
    &all[all.partition_point(|row| row.kind < kind)..all.partition_point(|row| row.kind <= kind)]
}

/// Finds a standard capability by its terminfo name, else its long name, else its termcap code.
pub fn find(name: &str) -> Option<&'static Capability> {
    by_name(name).or_else(|| by_long_name(name)).or_else(|| by_any_code(name))
}

/// Finds a standard capability by its termcap code, which is unique only within a type.
pub fn by_code(code: &str, kind: Kind) -> Option<&'static Capability> {
    let by_code: &FxHashMap<(&str, Kind), u16> = &TABLE.by_code;
    by_code.get(&(code, kind)).map(|&id| by_id(id))
}

pub(crate) fn by_any_code(code: &str) -> Option<&'static Capability> {
    Kind::ALL.into_iter().find_map(|kind| by_code(code, kind))
}

pub(crate) fn by_name(name: &str) -> Option<&'static Capability> {
    all().get(usize::from(*TABLE.by_name.get(name)?))
}

pub(crate) fn by_long_name(name: &str) -> Option<&'static Capability> {
    TABLE.by_long_name.get(name).map(|&id| by_id(id))
}

pub(crate) fn by_id(id: u16) -> &'static Capability {
    &TABLE.rows[usize::from(id)]
}

/// The row for a terminfo name, standard or extended.
fn row(name: &str) -> Option<&'static Capability> {
    TABLE.by_name.get(name).map(|&id| by_id(id))
}

/// What a standard or a common extended capability is for, by its terminfo name.
pub fn meaning(name: &str) -> Option<&'static str> {
    row(name).map(Capability::meaning)
}

/// The capability of which `NAME_2`, `NAME_3` and so on are further spellings. Any other name is its own.
pub(crate) fn spelled(name: &str) -> &str {
    name.rsplit_once('_').filter(|(_, number)| number.parse::<u16>().is_ok()).map_or(name, |(base, _)| base)
}

/// The role of a string, by its terminfo name. By convention an extended name that starts with `k` is a key, and
/// so is SCO's `alt_A`.
pub(crate) fn role(name: &str) -> Role {
    match row(spelled(name)) {
        // A further spelling may carry parameters that mean nothing.
        Some(row) if row.role == Role::Output && row.name != name => Role::User,
        Some(row) => row.role,
        None if name.starts_with('k') || name.starts_with("alt_") => Role::Key,
        None => Role::User,
    }
}

/// What losing the capability of this terminfo name can do to the screen. An unknown one may do anything.
pub(crate) fn effect(name: &str) -> WarningEffect {
    match row(spelled(name)) {
        Some(row) => row.effect,
        None if role(name) == Role::Key => WarningEffect::None,
        None => WarningEffect::Text,
    }
}

/// Whether the string of this terminfo name is one that programs send to the terminal.
pub(crate) fn is_output(name: &str) -> bool {
    !matches!(role(name), Role::Key | Role::Label | Role::Data)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_the_layout_of_a_compiled_entry() {
        assert_eq!(Kind::ALL.map(|kind| of_kind(kind).len()), [44, 39, 414]);
        assert_eq!(of_kind(Kind::String)[10].name(), "cup");
        assert_eq!(TABLE.by_name.len(), TABLE.rows.len(), "a name is used twice");
    }

    #[test]
    fn a_terminfo_name_wins_over_a_termcap_code() {
        assert_eq!(find("dl").map(Capability::code), Some("DL"));
        assert_eq!(by_code("dl", Kind::String).map(Capability::name), Some("dl1"));
        assert_eq!(find("cm").map(Capability::long_name), Some("cursor_address"));
    }

    #[test]
    fn keys_and_replies_are_not_output() {
        assert!(["cup", "smxx", "u7", "unheard-of"].into_iter().all(is_output));
        assert!(!["kf1", "kUP5", "lf1", "acsc", "u6", "PS", "xm"].into_iter().any(is_output));
    }
}
