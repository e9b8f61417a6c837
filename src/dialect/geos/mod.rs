//! PC/GEOS `.tc` files, which bind patterns of incoming bytes to numbered screen functions.

mod bindings;
mod function;
mod lint;
mod note;
mod pattern;
mod reader;
mod writer;

pub(crate) use reader::{is_binding, read};
pub(crate) use writer::write;

/// The largest file that GEOS loads.
const MAX_FILE: usize = 8192;
/// The most arguments in one pattern; more overrun GEOS's memory.
const MAX_ARGUMENTS: usize = 4;
/// What every GEOS terminal has.
const FIXED_NUMBERS: [(&str, i32); 3] = [("cols", 80), ("lines", 24), ("it", 8)];
