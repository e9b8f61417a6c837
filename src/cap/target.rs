//! The versions of TERMCC, and what each one writes.

use std::{fmt, str::FromStr};

/// The version of TERMCC whose instructions and file format to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Target {
    /// For UW/PC 2.01 and later.
    V1_01,
    /// For UW/PC 2.02 and later.
    V1_02,
    /// For UW/PC 2.03.
    #[default]
    V1_04,
}

/// Each target's name, the version word that it writes, and its last opcode.
const TARGETS: [(Target, &str, u16, u8); 3] =
    [(Target::V1_01, "1.01", 0x0100, 75), (Target::V1_02, "1.02", 0x0102, 79), (Target::V1_04, "1.04", 0x0104, 117)];

impl Target {
    /// The oldest target that can hold a file with this version word.
    pub(crate) fn of_version(version: u16) -> Option<Self> {
        TARGETS.iter().find(|row| (0x0100..=row.2).contains(&version)).map(|row| row.0)
    }

    pub(crate) fn version(self) -> u16 {
        TARGETS[self as usize].2
    }

    pub(crate) fn has_opcode(self, opcode: u8) -> bool {
        opcode <= TARGETS[self as usize].3
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(TARGETS[*self as usize].1)
    }
}

impl FromStr for Target {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = TARGETS.iter().find(|row| row.1 == name).map(|row| row.0);
        found.ok_or_else(|| format!("unknown target {name:?}: use {}", TARGETS.map(|row| row.1).join(", ")))
    }
}
