//! The table of capabilities: their three names, their type and what they are for.

mod table;

pub use table::Capability;
use table::{BY_CODE, BY_LONG_NAME, BY_NAME, Column, ROWS, STARTS};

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

impl Capability {
    /// The terminfo name, such as `cup`.
    pub fn name(&self) -> &'static str {
        self.cell(Column::Name)
    }

    /// The termcap code, such as `cm`.
    pub fn code(&self) -> &'static str {
        self.cell(Column::Code)
    }

    /// The long name, such as `cursor_address`.
    pub fn long_name(&self) -> &'static str {
        self.cell(Column::LongName)
    }

    /// The type of its value.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What it is for, as a lower-case phrase.
    pub fn meaning(&self) -> &'static str {
        self.cell(Column::Meaning)
    }

    /// Its position in [`of_kind`], which is its place in a compiled entry.
    pub fn index(&self) -> usize {
        usize::from(self.id) - STARTS[self.kind as usize]
    }

    /// Whether only termcap ever defined it.
    pub(crate) fn is_obsolete(&self) -> bool {
        self.name().starts_with("OT")
    }
}

/// Every standard capability: the flags, the numbers, then the strings, each in the order of a compiled entry.
pub fn all() -> &'static [Capability] {
    &ROWS[..STARTS[Kind::ALL.len()]]
}

/// The standard capabilities, then the common extended ones, which have no code or long name.
pub(crate) fn known() -> &'static [Capability] {
    &ROWS
}

/// The standard capabilities of one type, in the order of a compiled entry.
pub fn of_kind(kind: Kind) -> &'static [Capability] {
    &ROWS[STARTS[kind as usize]..STARTS[kind as usize + 1]]
}

/// Finds a standard capability by its terminfo name, else its long name, else its termcap code.
pub fn find(name: &str) -> Option<&'static Capability> {
    by_name(name).or_else(|| by_long_name(name)).or_else(|| by_any_code(name))
}

/// Finds a standard capability by its termcap code, which is unique only within a type. Of the two strings with
/// the code `ML`, the earlier keeps it.
pub fn by_code(code: &str, kind: Kind) -> Option<&'static Capability> {
    BY_CODE.rows(code).find(|row| row.kind == kind)
}

pub(crate) fn by_any_code(code: &str) -> Option<&'static Capability> {
    Kind::ALL.into_iter().find_map(|kind| by_code(code, kind))
}

pub(crate) fn by_name(name: &str) -> Option<&'static Capability> {
    all().get(usize::from(row(name)?.id))
}

pub(crate) fn by_long_name(name: &str) -> Option<&'static Capability> {
    BY_LONG_NAME.rows(name).next()
}

pub(crate) fn by_id(id: u16) -> &'static Capability {
    &ROWS[usize::from(id)]
}

/// The row for a terminfo name, standard or extended.
fn row(name: &str) -> Option<&'static Capability> {
    BY_NAME.rows(name).next()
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
        Some(row) if row.role == Role::Output && row.name() != name => Role::User,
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
        assert!(known().iter().all(|known| row(known.name()).is_some_and(|found| found.id == known.id)));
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
