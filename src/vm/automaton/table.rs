//! The automaton's transitions: for each node, a cell for each byte or value that can come there.

use rustc_hash::FxHashMap;

use super::state::Slot;
use crate::screen::Printing;

/// No cell has been worked out.
pub(super) const UNSEEN: u16 = 0;
/// Only the interpreter can go on.
pub(super) const INTERPRETED: u16 = 1;
/// The cell only leads to the next node.
pub(super) const QUIET: u16 = 2;

/// A row is a little longer than it needs, so that the cells of one byte do not compete for the same cache sets.
const ROW_LEN: usize = 256 + 8;
const MOST_ROWS: usize = 4096;

/// What picks a node's cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Takes {
    /// The next byte.
    #[default]
    Byte,
    /// The byte after a run of text, which may be in UTF-8.
    Text(Printing, bool),
    /// The byte after a decimal number, which goes into the slot. The node has a second row, for when there are digits.
    Number(Slot),
    /// The value in the slot.
    Value(Slot),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub row: u16,
    pub takes: Takes,
}

#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub(super) struct Cell {
    pub next: Node,
    /// One of the values above, or else a place among the automaton's edges.
    pub edge: u16,
    /// Whether the byte just read is marked as the start of a sequence.
    pub marks: bool,
}

#[derive(Default)]
pub(super) struct Table {
    rows: Vec<[Cell; ROW_LEN]>,
    /// The cells of values that are not bytes, such as DEC's mode 1049.
    others: FxHashMap<(u16, i16), Cell>,
}

impl Table {
    pub fn is_full(&self) -> bool {
        self.rows.len() >= MOST_ROWS || self.others.len() >= MOST_ROWS * 16
    }

    pub fn add_row(&mut self) -> u16 {
        self.rows.push([Cell::default(); ROW_LEN]);
        self.rows.len() as u16 - 1
    }

    #[inline(always)]
    pub fn of_byte(&self, row: u16, byte: u8) -> Cell {
        self.rows[usize::from(row)][usize::from(byte)]
    }

    #[inline(always)]
    pub fn of_value(&self, row: u16, value: i16) -> Cell {
        match u8::try_from(value) {
            Ok(byte) => self.of_byte(row, byte),
            Err(_) => self.others.get(&(row, value)).copied().unwrap_or_default(),
        }
    }

    pub fn set(&mut self, row: u16, value: i16, cell: Cell) {
        match u8::try_from(value) {
            Ok(byte) => self.rows[usize::from(row)][usize::from(byte)] = cell,
            Err(_) => _ = self.others.insert((row, value), cell),
        }
    }
}
