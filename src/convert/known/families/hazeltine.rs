//! The Hazeltine 1500. A switch makes either `~` or ESC lead its commands.

use super::definition::Definition;
use crate::convert::known::table::*;

pub(super) static HAZELTINE: Definition = Definition {
    name: "hazeltine",
    description: "Hazeltine 1500",
    includes: |entry| entry.starts("cup", "~^Q") || entry.starts("cup", r"\E^Q"),
    tables: &[Table::of(COMMANDS)],
    start: &[TagLook(DIM)],
    // Turbo Pascal sends a place as it is, and the entry adds 96.
    row_of: |byte| Some(byte & 0x1F).filter(|_| byte < 0xA0),
    column_of: |byte| Some((byte & 0x7F) % 96),
    beyond_the_pc: Some("erasing that spares dim text"),
    routines: "\
protected_blanks_down:
	getxy; escape FirstCorner
	load width; setx; escape SecondCorner; escape ProtectRectangle
	gety; add 1; cmp height; jae done
	sety; load 0; setx; escape FirstCorner
	load width; setx; load height; sety; escape SecondCorner; escape ProtectRectangle
	ret
",
    ..Definition::NONE
};

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    ("^P", "right", &[With(Right, ONE)]),
    ("%L^Q%C%R", "address", ADDRESS),
    ("%L^K", "down", &[With(Down, ONE)]),
    ("%L^L", "up", &[With(Up, ONE)]),
    ("%L^R", "home", HOME),
    ("%L^Y", "write dim", &[Set(Mode::Tag(DIM), true), PROTECT]),
    ("%L^_", "write bright", &[Set(Mode::Tag(DIM), false), UNPROTECT]),
    (r"%L^\", "clear", CLEAR),
    ("%L^]", "clear bright text", &[Edit("escape +SpareProtected; clear; escape -SpareProtected"), FIRST_ROW, RETURN]),
    ("%L^W", "protected blanks down", &[Do(Step::EraseDown), Setting("jsr protected_blanks_down")]),
    ("%L^O", "erase right", &[Do(Step::EraseRight)]),
    ("%L^X", "erase down", &[Do(Step::EraseDown)]),
    ("%L^Z", "insert row", &[With(InsertLines, ONE)]),
    ("%L^S", "delete row", &[With(DeleteLines, ONE)]),
    ("%L^E", "report cursor", &[Reply(r"%p2%c%p1%'`'%+%c\r")]),
    ("%L%{^U ^F}", "keyboard lock", NOTHING),
];
