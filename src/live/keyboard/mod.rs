//! From what the user's terminal sends for a key to what the emulated one would.

mod decoder;
mod key;
mod layout;
#[cfg(test)]
mod tests;

pub(super) use decoder::{Decoder, Input, PASTE_END, PASTE_START};
pub(super) use key::{Chord, Key, Remap, parse_string};
pub(super) use layout::Layout;
