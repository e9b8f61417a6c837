//! Remembers long lists of numbers that only change settings, such as the colours of a theme.
//!
//! A list that is not here costs only the look-up more, so input that never repeats itself is hardly slower.

use super::edge::{Compiled, Settings};
use super::numbers::{LONGEST_LIST, List, MOST_DIGITS};
use super::state::{Slots, State};
use super::table::{Cell, MARKS, Row, SETS, STOPS, Table, number_of};

const PLACE_BITS: u32 = 9;
/// Only one miss in this many is worked out.
const MISSES_PER_LESSON: u8 = 16;

#[derive(Clone, Copy)]
struct Known {
    list: List,
    row: Row,
    next: Cell,
    settings: Settings,
}

pub(super) struct Memo {
    known: Vec<Known>,
    misses: u8,
}

impl Memo {
    pub fn new() -> Self {
        let unused = Known { list: [0; LONGEST_LIST], row: 0, next: Cell::UNSEEN, settings: Settings::NONE };
        Self { known: vec![unused; 1 << PLACE_BITS], misses: 0 }
    }

    /// The node after a list that starts at `row`, and the settings on the way. `work_out` finds those from the table.
    #[inline(always)]
    pub fn recall(
        &mut self,
        row: Row,
        list: &List,
        work_out: impl FnOnce() -> Option<(Cell, Settings)>,
    ) -> Option<(Cell, &Settings)> {
        let words = list.as_chunks::<8>().0.iter().map(|&word| u64::from_le_bytes(word));
        let sum = words.fold(u64::from(row), |sum, word| sum.rotate_left(13) ^ word);
        let known = &mut self.known[(sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - PLACE_BITS)) as usize];
        if known.list != *list || known.row != row {
            self.misses = (self.misses + 1) % MISSES_PER_LESSON;
            let (next, settings) = (self.misses == 0).then(work_out)??;
            *known = Known { list: *list, row, next, settings };
        }
        Some((known.next, &known.settings))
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
