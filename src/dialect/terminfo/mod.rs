//! Terminfo source, as people write it and as `infocmp` prints it.

mod reader;
mod writer;

pub(crate) use reader::read;
#[cfg(feature = "server")]
pub(crate) use writer::{Lines, write_in};
pub(crate) use writer::{names_field, spell, write};
