//! The dialects in which terminals are described, each read into entries and written from them.
//!
//! Nothing here knows a later stage than the entry. [`mod@crate::format`] chooses among the dialects and the emulators.

pub(crate) mod bin;
pub(crate) mod draft;
mod error;
pub(crate) mod folder;
pub(crate) mod geos;
mod layout;
pub(crate) mod paste;
pub(crate) mod termcap;
pub(crate) mod termchs;
pub(crate) mod terminfo;
pub(crate) mod text;

pub use error::ReadError;

/// The most entries in one source.
pub(crate) const MAX_ENTRIES: usize = 200_000;
