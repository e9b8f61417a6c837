//! Compiled terminfo, laid out as in term(5): both number sizes, and ncurses' extended section.

mod armour;
mod compiled;
mod reader;
mod writer;

pub(crate) use armour::{ARMOURS, unarmour};
pub use compiled::Compiled;
pub(crate) use compiled::has_magic;
pub(crate) use reader::read;
pub(crate) use writer::{write, write_16_bit};

/// One of the two forms of a file.
#[derive(Clone, Copy)]
struct Width {
    /// The file's first word.
    magic: i32,
    /// The bytes in a number.
    number_size: usize,
    /// The largest file that ncurses reads.
    max_file: usize,
}

const BITS_16: Width = Width { magic: 0o432, number_size: 2, max_file: 4096 };
/// Known to ncurses from 6.1 on.
const BITS_32: Width = Width { magic: 0o1036, number_size: 4, max_file: 32768 };

const ABSENT: i32 = -1;
const CANCELLED: i32 = -2;
