//! Remembers lists of numbers that only change settings, such as `01;34m` or the colours of a theme.
//!
//! A list that is not here costs only the look-up more, so input that never repeats itself is hardly slower.

use super::edge::{Compiled, Settings};
use super::numbers::{LONG, MOST_DIGITS, Numbers, SHORT};
use super::state::{Slots, State};
use super::table::{Cell, MARKS, Row, SETS, STOPS, Table, number_of};

/// Only one miss in this many is worked out.
const MISSES_PER_LESSON: u8 = 32;

#[derive(Clone, Copy)]
struct Known<const WORDS: usize> {
    list: [u64; WORDS],
    row: Row,
    /// The node after the list, and the settings on the way.
    result: (Cell, Settings),
}

/// Each list has one place, which it takes from any other.
struct Lists<const WORDS: usize>(Box<[Known<WORDS>; 1024]>);

impl<const WORDS: usize> Lists<WORDS> {
    fn new() -> Self {
        Self(Box::new([Known { list: [0; WORDS], row: Row::MAX, result: (Cell::UNSEEN, Settings::NONE) }; _]))
    }

    #[inline(always)]
    fn place(&mut self, row: Row, list: &[u64; WORDS]) -> &mut Known<WORDS> {
        let sum = list.iter().fold(u64::from(row), |sum, word| sum.rotate_left(13) ^ word);
        let bits = self.0.len().ilog2();
        &mut self.0[(sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize]
    }

    #[inline(always)]
    fn find(&mut self, row: Row, list: [u64; WORDS]) -> Option<&(Cell, Settings)> {
        let known = self.place(row, &list);
        (known.list == list && known.row == row).then_some(&known.result)
    }

    fn keep(&mut self, row: Row, list: [u64; WORDS], result: (Cell, Settings)) {
        *self.place(row, &list) = Known { list, row, result };
    }
}

pub(super) struct Memo {
    short: Lists<{ SHORT / 8 }>,
    long: Lists<{ LONG / 8 }>,
    /// Whether any list that ends in each byte is known. Those that move the cursor are not even looked for.
    endings: [bool; 256],
    misses: u8,
}

impl Memo {
    pub fn new() -> Self {
        Self { short: Lists::new(), long: Lists::new(), endings: [false; 256], misses: 0 }
    }

    /// What comes of the first `len` bytes of some numbers, from `row`.
    #[inline(always)]
    pub fn recall(&mut self, row: Row, numbers: &Numbers, len: usize) -> Option<&(Cell, Settings)> {
        match len {
            _ if !self.endings[usize::from(numbers.bytes()[len - 1])] => None,
            ..=SHORT => self.short.find(row, numbers.list(len)),
            _ => self.long.find(row, numbers.list(len)),
        }
    }

    /// Counts a miss, and says whether to work it out.
    #[inline(always)]
    pub fn is_time_to_learn(&mut self) -> bool {
        self.misses = (self.misses + 1) % MISSES_PER_LESSON;
        self.misses == 0
    }

    #[cold]
    pub fn keep(&mut self, row: Row, numbers: Numbers, len: usize, result: (Cell, Settings)) {
        self.endings[usize::from(numbers.bytes()[len - 1])] = true;
        match len {
            ..=SHORT => self.short.keep(row, numbers.list(len), result),
            _ => self.long.keep(row, numbers.list(len), result),
        }
    }
}

/// Walks a list of numbers through the table. None unless it leads from one closed state to another by settings alone.
#[cold]
pub(super) fn settings_of_list(
    table: &Table,
    states: &[State],
    edges: &[Compiled],
    start: Cell,
    list: &[u8],
) -> Option<(Cell, Settings)> {
    let (mut node, mut settings, mut slots) = (start, Settings::NONE, [0; 256]);
    let mut take = |cell: Cell, slots: &Slots| {
        let cell = Some(cell).filter(|cell| !cell.has(STOPS | MARKS))?;
        settings = if cell.has(SETS) { edges[cell.edge()].after(settings, slots)? } else { settings };
        Some(cell)
    };
    for part in list.split_inclusive(|byte| !byte.is_ascii_digit()) {
        let (&byte, digits) = part.split_last().filter(|_| node.takes_number() && part.len() <= MOST_DIGITS + 1)?;
        slots[node.slot()] = digits.iter().fold(0, |number, digit| 10 * number + i16::from(digit - b'0'));
        node = take(table.of_value(node.row_after(digits.len()), byte.into()), &slots)?;
    }
    while node.takes_value() {
        node = take(table.of_value(node.row(), slots[node.slot()]), &slots)?;
    }
    [start, node].iter().all(|node| states[number_of(node.row())].is_closed()).then_some((node, settings))
}
