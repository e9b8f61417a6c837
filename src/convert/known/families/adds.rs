//! The ADDS Regent, whose attributes take up cells, and the Viewpoint, which has one look for all tagged text.

use super::definition::Definition;
use crate::convert::known::table::*;

pub(super) static ADDS: Definition = Definition {
    name: "adds",
    description: "ADDS Viewpoint and Regent",
    includes: |entry| entry.is("cuf1", "^F") && entry.is("cuu1", "^Z") && entry.is("clear", "^L"),
    tables: &[Table::of(BOTH), Table::only(has_cookies, REGENT), Table::only(|entry| !has_cookies(entry), VIEWPOINT)],
    start: &[TagLook(UNDERLINE)],
    placement: |entry| has_cookies(entry).then_some(Placement::Cookie(1)),
    row_of: |byte| (byte <= 0x80).then_some(byte & 0x1F),
    column_of: |byte| (byte <= 0x80).then_some((byte >> 4 & 7) * 10 + (byte & 15)),
    ..Definition::NONE
};

fn has_cookies(entry: &Entry) -> bool {
    entry.holds("smso", r"\E0") && !entry.holds("smso", "^N")
}

const LOOKS: &[(u8, u8)] = &[(1, DIM), (2, BLINK), (4, INVISIBLE), (16, REVERSE), (32, UNDERLINE)];
static ATTRIBUTE: Bits = Bits { name: "attribute", combine: Combine::Replace, looks: LOOKS };
static TAG: Bits = Bits { name: "tag_attribute", combine: Combine::Tag, looks: LOOKS };

#[rustfmt::skip]
const BOTH: &[Command] = &[
    // The screen scrolls, and home is then at the bottom.
    ("^A", "home", &[With(Row, LAST_ROW), RETURN]),
    ("^F", "right", &[With(Right, ONE)]),
    ("^K%R", "row", &[With(Row, Y)]),
    ("^L", "clear", CLEAR),
    ("^P%C", "column", &[With(Column, X)]),
    ("^U", "left", &[With(Left, ONE)]),
    ("^Z", "up", &[With(Up, ONE)]),
    ("%{^B ^D}", "keyboard lock", NOTHING),
    (r"\EY%r%c", "address", ADDRESS),
    (r"\EK", "erase right", &[Do(Step::EraseRight)]),
    (r"\Ek", "erase down", &[Do(Step::EraseDown)]),
    (r"\EM", "insert row", &[With(InsertLines, ONE)]),
    (r"\El", "delete row", &[With(DeleteLines, ONE)]),
    (r"\E3", "to the printer alone", &[Text(Sink::Printer, End::Bytes(b"\x1b4"), ZERO)]),
    (r"\E4", "printer off", NOTHING),
    (r"\E%{5 6}", "keyboard lock", NOTHING),
    (r"\EZ%b", "show a control", &[Edit("getx; jsr print_glyph")]),
];

const REGENT: &[Command] = &[(r"\E0%b", "attribute", &[Attribute(&ATTRIBUTE, X), Do(Step::PlaceLooks)])];

#[rustfmt::skip]
const VIEWPOINT: &[Command] = &[
    ("^N", "tag on", &[Set(Mode::Tag(UNDERLINE), true)]),
    ("^O", "tag off", &[Set(Mode::Tag(0xFF), false)]),
    (r"\E0%b", "look of tagged text", &[Attribute(&TAG, X)]),
];
