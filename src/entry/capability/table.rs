//! `capabilities.tsv`, parsed and indexed as the crate is compiled, so that a program that asks one question does not
//! first pay for the whole table.

use std::fmt;

use super::{Kind, Role};
use crate::WarningEffect;

const TEXT: &str = include_str!("../capabilities.tsv");
const BYTES: &[u8] = TEXT.as_bytes();

#[derive(Clone, Copy)]
pub(super) enum Column {
    Name,
    Code,
    LongName,
    Role,
    Effect,
    Meaning,
}

const COLUMNS: usize = Column::Meaning as usize + 1;

const ROLES: [(&str, (Kind, Role)); 9] = [
    ("flag", (Kind::Flag, Role::Data)),
    ("number", (Kind::Number, Role::Data)),
    ("output", (Kind::String, Role::Output)),
    ("template", (Kind::String, Role::Template)),
    ("text-template", (Kind::String, Role::TextTemplate)),
    ("user", (Kind::String, Role::User)),
    ("key", (Kind::String, Role::Key)),
    ("label", (Kind::String, Role::Label)),
    ("data", (Kind::String, Role::Data)),
];
const EFFECTS: [(&str, WarningEffect); 3] =
    [("text", WarningEffect::Text), ("looks", WarningEffect::Looks), ("none", WarningEffect::None)];

/// One row of the table.
pub struct Capability {
    /// Where in the text each cell starts, and then the next line.
    starts: [u16; COLUMNS + 1],
    pub(super) kind: Kind,
    pub(crate) role: Role,
    pub(super) effect: WarningEffect,
    /// The row's position in the table.
    pub(crate) id: u16,
}

impl fmt::Debug for Capability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Capability").field(&self.cell(Column::Name)).finish()
    }
}

impl Capability {
    const BLANK: Self =
        Self { starts: [0; COLUMNS + 1], kind: Kind::Flag, role: Role::Data, effect: WarningEffect::None, id: 0 };

    #[inline]
    pub(super) const fn cell(&self, column: Column) -> &'static str {
        let (start, next) = (self.starts[column as usize] as usize, self.starts[column as usize + 1] as usize);
        TEXT.split_at(next - 1).0.split_at(start).1
    }

    const fn parse(line: usize, id: usize) -> Self {
        let mut row = Self { id: id as u16, ..Self::BLANK };
        let (mut at, mut column) = (line, 0);
        while column <= COLUMNS {
            assert!(at <= u16::MAX as usize, "the table has outgrown its offsets");
            row.starts[column] = at as u16;
            column += 1;
            if column <= COLUMNS {
                at = after(if column < COLUMNS { b'\t' } else { b'\n' }, at);
            }
        }
        (row.kind, row.role) = choose(&ROLES, row.cell(Column::Role));
        row.effect = choose(&EFFECTS, row.cell(Column::Effect));
        row
    }
}

/// The place after the next such byte.
const fn after(byte: u8, mut at: usize) -> usize {
    while BYTES[at] != byte {
        at += 1;
    }
    at + 1
}

/// What a word stands for. One that is not among the choices stops the build.
const fn choose<T: Copy>(choices: &[(&str, T)], word: &str) -> T {
    let mut at = 0;
    while !choices[at].0.eq_ignore_ascii_case(word) {
        at += 1;
    }
    choices[at].1
}

/// Fills as many rows as there is room for, and gives how many the text has.
const fn parse(rows: &mut [Capability]) -> usize {
    let (mut line, mut count) = (0, 0);
    while line < BYTES.len() {
        if BYTES[line] != b'#' {
            if count < rows.len() {
                rows[count] = Capability::parse(line, count);
            }
            count += 1;
        }
        line = after(b'\n', line);
    }
    count
}

const COUNT: usize = parse(&mut []);

pub(super) static ROWS: [Capability; COUNT] = {
    let mut rows = [Capability::BLANK; COUNT];
    parse(&mut rows);
    rows
};

/// Where the standard flags, numbers and strings start among the rows, and where the extended rows do.
pub(super) const STARTS: [usize; 4] = {
    let (mut starts, mut id) = ([0; 4], 0);
    while !ROWS[id].cell(Column::Code).is_empty() {
        starts[ROWS[id].kind as usize + 1] = id + 1;
        id += 1;
    }
    starts
};

const SLOTS: usize = (3 * COUNT).next_power_of_two();
const EMPTY: u16 = u16::MAX;

/// A hash table of the rows by one column. A row whose slot is taken gets the next that is free.
pub(super) struct Index {
    column: Column,
    slots: [u16; SLOTS],
}

pub(super) static BY_NAME: Index = Index::of(Column::Name);
pub(super) static BY_CODE: Index = Index::of(Column::Code);
pub(super) static BY_LONG_NAME: Index = Index::of(Column::LongName);

impl Index {
    const fn of(column: Column) -> Self {
        let (mut slots, mut id) = ([EMPTY; SLOTS], 0);
        while id < COUNT && !ROWS[id].cell(column).is_empty() {
            let mut slot = first_slot(ROWS[id].cell(column));
            while slots[slot] != EMPTY {
                slot = (slot + 1) % SLOTS;
            }
            slots[slot] = id as u16;
            id += 1;
        }
        Self { column, slots }
    }

    /// The rows that have this cell, the earliest first.
    pub(super) fn rows(&self, cell: &str) -> impl Iterator<Item = &'static Capability> {
        let rows = (first_slot(cell)..).map_while(|slot| ROWS.get(usize::from(self.slots[slot % SLOTS])));
        rows.filter(move |row| row.cell(self.column) == cell)
    }
}

/// By the FNV-1a hash.
const fn first_slot(cell: &str) -> usize {
    let (mut hash, mut rest) = (0x811c_9dc5_u32, cell.as_bytes());
    while let [byte, after @ ..] = rest {
        (hash, rest) = ((hash ^ *byte as u32).wrapping_mul(0x0100_0193), after);
    }
    hash as usize % SLOTS
}
