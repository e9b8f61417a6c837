//! Every file format behind one `read` and one `write`: the dialects that describe terminals, and the emulators that
//! [`convert`](crate::convert) and [`cap`](crate::cap) make of them.
//!
//! ```
//! use termcapd::format::{self, Format, ReadOptions};
//!
//! let source = format::read(b"d0|vt52|DEC VT52:co#80:cl=\\EH\\EJ:", ReadOptions::default())?;
//! assert_eq!(source.format, Format::Termcap);
//! assert_eq!(source.entries[0].name(), "vt52");
//! assert_eq!(source.entries[0].number("cols"), Some(80));
//! # Ok::<(), format::ReadError>(())
//! ```

mod config;
mod detect;
mod options;
mod program;
mod read;
mod write;

use std::fmt;
use std::str::FromStr;

#[cfg(feature = "server")]
pub(crate) use detect::lost_line_ends;
pub use options::{Bits, Folders, WriteOptions};
pub use program::Emulator;
pub use read::{ReadOptions, Source, read};
use serde::{Deserialize, Serialize};
#[cfg(feature = "server")]
pub(crate) use write::Terminal;
pub use write::{Export, WriteError, write, write_all, write_all_with, write_with};

pub use crate::dialect::ReadError;
pub use crate::dialect::folder::read_path;
pub use crate::dialect::termcap::termcap_template;

/// A kind of file that describes terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[cfg_attr(feature = "server", schema(as = SourceFormat))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Termcap source
    Termcap,
    /// Terminfo source
    Terminfo,
    /// Compiled terminfo
    Bin,
    /// An emulator in .CAP assembly
    Cap,
    /// An emulator in .TRM bytecode
    Trm,
    /// A PC/GEOS .tc file
    Geos,
    /// An EMAS TERMCHS script
    Termchs,
    /// The lines of UW.CFG that load an emulator (written only)
    Cfg,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Termcap, Self::Terminfo, Self::Bin, Self::Cap, Self::Trm, Self::Geos, Self::Termchs, Self::Cfg];

    /// Its name in the API and on the command line, which is also its file name extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Termcap => "termcap",
            Self::Terminfo => "terminfo",
            Self::Bin => "bin",
            Self::Cap => "cap",
            Self::Trm => "trm",
            Self::Geos => "geos",
            Self::Termchs => "termchs",
            Self::Cfg => "cfg",
        }
    }

    /// The `Content-Type` of what is written in it.
    pub fn media_type(self) -> &'static str {
        if self.is_binary() { "application/octet-stream" } else { "text/plain; charset=utf-8" }
    }

    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Bin | Self::Trm)
    }

    /// Whether [`read`] takes it. Every format can be written.
    pub fn is_readable(self) -> bool {
        self != Self::Cfg
    }

    /// Whether one file can describe several terminals.
    pub fn holds_many(self) -> bool {
        matches!(self, Self::Termcap | Self::Terminfo | Self::Termchs)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is no [`Format`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not a format; the formats are {}", .0, names())]
pub struct UnknownFormat(String);

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownFormat(crate::entry::notation::printable(name.as_bytes())))
    }
}

fn names() -> String {
    Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
}
