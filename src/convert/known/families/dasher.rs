//! The Data General Dasher D200, and the later models in their own mode.

use super::definition::Definition;
use crate::convert::known::table::*;

pub(super) static DASHER: Definition = Definition {
    name: "dasher",
    description: "Data General Dasher D200 and D210",
    includes: |entry| entry.starts("cup", "^P") && entry.is("cuu1", "^W") && entry.is("el", "^K"),
    tables: &[Table::of(D200), Table::of(LATER_MODELS)],
    row_of: |byte| Some(byte & 0x7F),
    column_of: |byte| Some(byte & 0x7F),
    beyond_the_pc: Some("a screen that does not scroll"),
    routines: "\
// 127 leaves the row, or the column, as it is.
goto:	gety; cmp 127; je only_column
	getx; cmp 127; jne place
	gety; jmp row
only_column:
	getx; cmp 127; jne column
	ret
",
    ..Definition::NONE
};

#[rustfmt::skip]
const D200: &[Command] = &[
    ("^P%C%R", "address", ADDRESS),
    ("^H", "home", HOME),
    ("^J", "new line", NEW_LINE),
    ("^K", "erase right", &[Do(Step::EraseRight)]),
    ("^L", "clear", CLEAR),
    ("^W", "up", &[Do(Step::UpWrapping)]),
    ("^X", "right", &[With(Right, ONE)]),
    ("^Y", "left", &[Do(Step::LeftWrapping)]),
    ("^Z", "down", &[With(Down, ONE)]),
    ("^N", "blink", &[on(BLINK)]),
    ("^O", "blink off", &[off(BLINK)]),
    ("^T", "underline", &[on(UNDERLINE)]),
    ("^U", "underline off", &[off(UNDERLINE)]),
    (r"^\", "dim", &[on(DIM)]),
    ("^]", "dim off", &[off(DIM)]),
    ("%{^^D ^V}", "reverse", &[on(REVERSE)]),
    ("%{^^E ^B}", "reverse off", &[off(REVERSE)]),
    ("^R", "scrolling on", &[Setting("escape -NoScroll")]),
    ("^S", "scrolling off", &[Setting("escape +NoScroll")]),
    ("^C", "allow blinking", NOTHING),
    ("^D", "forbid blinking", LOOKS_LOST),
    ("%{^A ^Q}", "print screen", PRINT_SCREEN),
    ("^E", "report cursor", &[Reply("^_%p2%c%p1%c")]),
    ("^^C", "identify", &[Reply(r"^^o#!J\s")]),
];

/// Their numbers are spelled in bytes of four bits each.
#[rustfmt::skip]
const LATER_MODELS: &[Command] = &[
    ("^^H", "scroll up", &[With(ScrollUp, ONE)]),
    ("^^I", "scroll down", &[With(ScrollDown, ONE)]),
    ("^^J", "insert cell", &[With(InsertCells, ONE)]),
    ("^^K", "delete cell", &[With(DeleteCells, ONE)]),
    ("^^%{A B}%_", "colour", LOOKS_LOST),
    ("^^FA", "reset", &[Do(Step::Reset), Do(Step::EraseAll), FIRST_ROW, RETURN]),
    ("^^FE", "clear", CLEAR),
    ("^^FF", "erase down", &[Do(Step::EraseDown)]),
    ("^^FG", "home", HOME),
    ("^^F%{H [}", "insert row", &[With(InsertLines, ONE)]),
    (r"^^F%{I \\}", "delete row", &[With(DeleteLines, ONE)]),
    ("^^FL", "write protected", &[PROTECT]),
    ("^^FM", "write unprotected", &[UNPROTECT]),
    ("^^FV", "protect mode on", &[Setting("escape +SpareProtected")]),
    ("^^FW", "protect mode off", &[Setting("escape -SpareProtected")]),
    ("^^FQ%_", "show cursor", &[Set(Mode::CursorVisible, true)]),
    ("^^FQ0", "hide cursor", &[Set(Mode::CursorVisible, false)]),
    ("^^F`", "to the printer alone", &[Text(Sink::Printer, End::Bytes(b"\x1eFa"), ZERO)]),
    (r"^^F%{J K O Z ] \^ a b d h i t w}", "spacing, scrolling or report", NOTHING),
    ("^^F%{? T U f x z}%_", "set-up", NOTHING),
    ("^^F7%_%_", "printer's set", NOTHING),
    (r"^^F%{C D S \}}%_%_", "sideways scroll, set or cursor", TEXT_LOST),
    (r"^^F\{%_%_%_", "model", NOTHING),
    ("^^F%{P X _}%_%_%_%_", "screen address or margins", TEXT_LOST),
    ("^^F%{e q}%_%_%_%_", "soft glyphs", NOTHING),
    ("^^FN%_%_%_%_%_", "change attributes", LOOKS_LOST),
    ("^^FY%_%_%_%_%_%_", "alternate margins", TEXT_LOST),
    ("^^Fv%_%_%_%_%_%_%_%_", "send a window", NOTHING),
];
