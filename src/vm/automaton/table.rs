//! The automaton's transitions: for each node, a cell for each byte or value that can come there.

use rustc_hash::FxHashMap;

use super::state::Slot;
use crate::screen::Printing;

/// A row is a little longer than it needs, so that the cells of one byte do not compete for the same cache sets.
const ROW_LEN: Row = 256 + 8;
const MOST_ROWS: usize = 4096;

/// What picks a node's cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Takes {
    /// The next byte.
    Byte,
    /// The byte after a run of text, which may be in UTF-8.
    Text(Printing, bool),
    /// The byte after a decimal number, which goes into the slot. The node has a second row, for when there are digits.
    Number(Slot),
    /// The value in the slot.
    Value(Slot),
}

/// Where a row starts among the cells.
pub(super) type Row = u32;

/// A node, and the way there, in one machine word. From the low end: a byte of the flags below, the detail of what the
/// node takes, the place of an edge in 16 bits, and the node's row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell(u64);

const TAKES_BYTE: u8 = 1;
const TAKES_TEXT: u8 = 1 << 1;
const TAKES_NUMBER: u8 = 1 << 2;
const TAKES_VALUE: u8 = 1 << 3;
/// The byte just read is marked as the start of a sequence.
pub(super) const MARKS: u8 = 1 << 4;
/// There is an edge, with settings; and it has steps too.
pub(super) const SETS: u8 = 1 << 5;
pub(super) const STEPS: u8 = 1 << 6;
/// The automaton cannot go on.
pub(super) const STOPS: u8 = 1 << 7;

impl Cell {
    /// It has not been worked out.
    pub const UNSEEN: Self = Self((STOPS | SETS | STEPS) as u64);
    /// Only the interpreter can go on.
    pub const INTERPRETED: Self = Self(Self::UNSEEN.0 | 1 << 8);

    pub fn of_node(row: Row, takes: Takes) -> Self {
        let (kind, detail) = match takes {
            Takes::Byte => (TAKES_BYTE, 0),
            Takes::Text(printing, utf8) => (TAKES_TEXT, printing as u8 | u8::from(utf8) << 2),
            Takes::Number(slot) => (TAKES_NUMBER, slot),
            Takes::Value(slot) => (TAKES_VALUE, slot),
        };
        Self(u64::from(row) << 32 | u64::from(detail) << 8 | u64::from(kind))
    }

    pub fn reached_by(self, edge: u16, flags: u8) -> Self {
        Self(self.0 | u64::from(edge) << 16 | u64::from(flags))
    }

    /// Whether it has any of these flags.
    #[inline(always)]
    pub fn has(self, flags: u8) -> bool {
        self.0 as u8 & flags != 0
    }

    #[inline(always)]
    pub fn row(self) -> Row {
        (self.0 >> 32) as Row
    }

    #[inline(always)]
    pub fn edge(self) -> usize {
        (self.0 as u32 >> 16) as usize
    }

    #[inline(always)]
    pub fn takes_byte(self) -> bool {
        self.has(TAKES_BYTE)
    }

    #[inline(always)]
    pub fn takes_text(self) -> bool {
        self.has(TAKES_TEXT)
    }

    #[inline(always)]
    pub fn takes_number(self) -> bool {
        self.has(TAKES_NUMBER)
    }

    #[inline(always)]
    pub fn takes_value(self) -> bool {
        self.has(TAKES_VALUE)
    }

    /// Whether all that it does is to lead to another number.
    #[inline(always)]
    pub fn is_separator(self) -> bool {
        self.0 as u8 == TAKES_NUMBER
    }

    /// Of a node that takes a number: the row for the byte after it.
    #[inline(always)]
    pub fn row_after(self, digits: usize) -> Row {
        self.row() + Row::from(digits > 0) * ROW_LEN
    }

    /// Of a node that takes a number or a value.
    #[inline(always)]
    pub fn slot(self) -> usize {
        usize::from((self.0 >> 8) as Slot)
    }

    /// Of a node that takes text: how it prints, and whether in UTF-8.
    #[inline(always)]
    pub fn text(self) -> (Printing, bool) {
        const PRINTINGS: [Printing; 4] = [Printing::Send, Printing::Send52, Printing::Insert, Printing::Insert];
        (PRINTINGS[self.slot() & 3], self.slot() & 4 != 0)
    }
}

#[derive(Default)]
pub(super) struct Table {
    pub cells: Vec<Cell>,
    /// The cells of values that are not bytes, such as DEC's mode 1049.
    others: FxHashMap<(Row, i16), Cell>,
}

/// How many rows come before one.
pub(super) fn number_of(row: Row) -> usize {
    (row / ROW_LEN) as usize
}

impl Table {
    pub fn is_full(&self) -> bool {
        number_of(self.cells.len() as Row) >= MOST_ROWS || self.others.len() >= MOST_ROWS * 16
    }

    pub fn add_row(&mut self) -> Row {
        let row = self.cells.len() as Row;
        self.cells.resize((row + ROW_LEN) as usize, Cell::UNSEEN);
        row
    }

    #[inline(always)]
    pub fn of_value(&self, row: Row, value: i16) -> Cell {
        match u8::try_from(value) {
            Ok(byte) => self.cells[row as usize + usize::from(byte)],
            Err(_) => self.of_large_value(row, value),
        }
    }

    #[inline(never)]
    fn of_large_value(&self, row: Row, value: i16) -> Cell {
        self.others.get(&(row, value)).copied().unwrap_or(Cell::UNSEEN)
    }

    pub fn set(&mut self, row: Row, value: i16, cell: Cell) {
        match u8::try_from(value) {
            Ok(byte) => self.cells[row as usize + usize::from(byte)] = cell,
            Err(_) => _ = self.others.insert((row, value), cell),
        }
    }
}
