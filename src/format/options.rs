//! The choices that an export leaves open.

use serde::Deserialize;

use crate::cap::Target;
use crate::convert::Family;

/// How to [write](super::write_with) a file. Each option matters to some formats only, and the rest ignore it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct WriteOptions {
    /// For an emulator: the version of TERMCC to keep to. With none, a generated program is of the default version,
    /// and one that somebody wrote stays as it came.
    pub target: Option<Target>,
    /// For a generated emulator: the family whose commands it obeys. With none, the entry's capabilities choose.
    pub family: Option<Family>,
    /// For compiled terminfo: the size of its numbers.
    pub bits: Bits,
    /// For a folder or an archive of compiled terminfo: what its subfolders are called.
    pub folders: Folders,
}

impl From<Option<Target>> for WriteOptions {
    fn from(target: Option<Target>) -> Self {
        Self { target, ..Self::default() }
    }
}

impl From<Target> for WriteOptions {
    fn from(target: Target) -> Self {
        Some(target).into()
    }
}

/// The size of the numbers in compiled terminfo.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Bits {
    /// 16 bits if the entry fits that format, else 32
    #[default]
    Auto,
    /// Always 16 bits, for ncurses before 6.1, such as that of macOS
    #[serde(rename = "16")]
    #[cfg_attr(feature = "server", value(name = "16"))]
    Sixteen,
}

/// What the subfolders of a terminfo folder are called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Folders {
    /// By the name's first letter: x/xterm
    #[default]
    Letter,
    /// By that letter in hexadecimal, as on macOS: 78/xterm
    Hex,
}
