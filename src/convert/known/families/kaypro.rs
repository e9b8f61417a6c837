//! The screens of two CP/M computers, each an ADM-3A with additions.

use super::adm::{EDITING, MOTION, moves_as_adm};
use super::definition::Definition;
use crate::convert::known::table::*;

/// The entry is for the Kaypro II, but its programs were written for the '84 models too.
pub(super) static KAYPRO: Definition = Definition {
    name: "kaypro",
    description: "Kaypro II and '84",
    includes: |entry| moves_as_adm(entry) && entry.is("el", "^X") && entry.is("ed", "^W"),
    tables: &[Table::of(MOTION), Table::of(KAYPRO_84)],
    has_row_below: true,
    routines: "\
clear_unkept_status:
	test KEEP_STATUS; jne done
	jsr clear_status
	ret
",
    ..Definition::NONE
};

pub(super) static OSBORNE: Definition = Definition {
    name: "osborne",
    description: "Osborne 1, and TeleVideo 912 and 920",
    includes: |entry| moves_as_adm(entry) && entry.is("smul", r"\El"),
    tables: &[Table::of(MOTION), Table::of(EDITING), Table::of(OSBORNE_1)],
    start: &[TagLook(DIM)],
    // The Osborne's entry has `xhp`, but its looks are bits of each cell.
    placement: |entry| entry.number("xmc").is_none().then_some(Placement::Pen),
    beyond_the_pc: Some("protect mode"),
    ..Definition::NONE
};

const LEAVE_STATUS: Action = Set(Mode::Status, false);

#[rustfmt::skip]
const KAYPRO_84: &[Command] = &[
    ("^W", "erase down", &[Do(Step::EraseDown)]),
    ("^X", "erase right", &[Do(Step::EraseRight)]),
    ("^Z", "clear", &[LEAVE_STATUS, Setting("jsr clear_unkept_status"), Do(Step::EraseAll), FIRST_ROW, RETURN]),
    ("^^", "home", &[LEAVE_STATUS, FIRST_ROW, RETURN]),
    (r"\EE", "insert row", &[With(InsertLines, ONE)]),
    (r"\ER", "delete row", &[With(DeleteLines, ONE)]),
    (r"\E%{B C}%_", "no such attribute", NOTHING),
    (r"\EB0", "reverse", &[on(REVERSE)]),
    (r"\EC0", "reverse off", &[off(REVERSE)]),
    (r"\EB1", "dim", &[on(DIM)]),
    (r"\EC1", "dim off", &[off(DIM)]),
    (r"\EB2", "blink", &[on(BLINK)]),
    (r"\EC2", "blink off", &[off(BLINK)]),
    (r"\EB3", "underline", &[on(UNDERLINE)]),
    (r"\EC3", "underline off", &[off(UNDERLINE)]),
    (r"\EB4", "show cursor", &[Set(Mode::CursorVisible, true)]),
    (r"\EC4", "hide cursor", &[Set(Mode::CursorVisible, false)]),
    (r"\EB5", "graphics of two bytes", TEXT_LOST),
    (r"\EB6", "save cursor", &[Do(Step::SaveCursor)]),
    (r"\EC6", "restore cursor", &[Do(Step::RestoreCursor)]),
    (r"\EB7", "keep status row", &[Setting("set KEEP_STATUS")]),
    (r"\EC7", "do not keep status row", &[Setting("reset KEEP_STATUS")]),
    (r"\E%{* \s}%_%_", "pixel", TEXT_LOST),
    (r"\E%{L D}%_%_%_%_", "line of pixels", TEXT_LOST),
];

#[rustfmt::skip]
const OSBORNE_1: &[Command] = &[
    (r"\El", "underline", &[on(UNDERLINE), Do(Step::PlaceLooks)]),
    (r"\Em", "underline off", &[off(UNDERLINE), Do(Step::PlaceLooks)]),
    (r"\Ej", "reverse", &[on(REVERSE), Do(Step::PlaceLooks)]),
    (r"\Ek", "reverse off", &[off(REVERSE), Do(Step::PlaceLooks)]),
    (r"\E+", "clear", CLEAR),
    (r"\E3", "clear tabs", &[Do(Step::ClearTabs)]),
    (r"\Eg", "graphics on", TEXT_LOST),
    (r"\EG", "graphics off", NOTHING),
];
