//! What there is to say about a family.

use crate::convert::known::table::*;

pub(crate) struct Definition {
    pub name: &'static str,
    pub description: &'static str,
    /// The test of membership, which never reads a name.
    pub includes: fn(&Entry) -> bool,
    pub tables: &'static [Table],
    /// Whether those add to ECMA-48.
    pub speaks_ecma: bool,
    /// What holds at power-on.
    pub start: &'static [Action],
    /// None if that is as the entry's `xmc` and `xhp` say.
    pub placement: fn(&Entry) -> Option<Placement>,
    /// The row for `%R`, and the column for `%C`, that a byte stands for.
    pub row_of: fn(u8) -> Option<u8>,
    pub column_of: fn(u8) -> Option<u8>,
    /// Whether the row below the last is a status row.
    pub has_row_below: bool,
    /// The bytes of the set that [`Charset::Graphics`] means, and what each draws.
    pub graphics: (&'static str, &'static str),
    /// What it does that UW/PC cannot show.
    pub beyond_the_pc: Option<&'static str>,
    /// In the form of the shared ones in `written/runtime`, any of which one of the same name replaces.
    pub routines: &'static str,
}

impl Definition {
    /// The entry alone.
    pub const NONE: Self = Self {
        name: "none",
        description: "The entry alone",
        includes: |_| false,
        tables: &[],
        speaks_ecma: false,
        start: &[],
        placement: |_| None,
        row_of: |_| None,
        column_of: |_| None,
        has_row_below: false,
        graphics: ("", ""),
        beyond_the_pc: None,
        routines: "",
    };
}
