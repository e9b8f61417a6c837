//! The DEC VT52, and the Heath H19 and Atari ST, which add to it in different ways.

use super::definition::Definition;
use crate::convert::known::table::*;

pub(super) fn moves_as_vt52(entry: &Entry) -> bool {
    entry.starts("cup", r"\EY") && entry.is("cuu1", r"\EA")
}

fn is_vt52(entry: &Entry) -> bool {
    moves_as_vt52(entry) && entry.is("el", r"\EK")
}

pub(super) static VT52: Definition = Definition {
    name: "vt52",
    description: "DEC VT52",
    includes: is_vt52,
    tables: &[Table::of(MOTION), Table::of(CORE), Table::of(NOT_ATARI)],
    graphics: ("afghijklmnopqrstuvwxyz{|}~", "█°±→…÷↓⎺⎺⎻──⎼⎼⎽₀₁₂₃₄₅₆₇₈₉¶"),
    ..Definition::NONE
};

pub(super) static H19: Definition = Definition {
    name: "h19",
    description: "Heath H19",
    includes: |entry| is_vt52(entry) && entry.is("smir", r"\E@") && entry.is("dch1", r"\EN"),
    tables: &[Table::of(MOTION), Table::of(CORE), Table::of(NOT_ATARI), Table::of(NOT_VT52), Table::of(ONLY_H19)],
    has_row_below: true,
    graphics: ("^`abcdefghijklmnopqrstuvwxyz{|}~", "•│─┼┐┘└┌±→▒÷↓▗▖▘▝▀▐◤┬┤┴├╳╱╲▔▁▏▕¶"),
    routines: "\
// A row that is not there leaves the cursor in its own.
goto:	gety; cmp 0; jb same_row
	cmp height; jb to_text
	ja same_row
	test ROW_25; jne to_status
same_row:
	getx; jmp column

feed_if_automatic:
	test FEED_AFTER_RETURN; je done
	lf
	ret
",
    ..Definition::NONE
};

pub(super) static ATARI: Definition = Definition {
    name: "atari",
    description: "Atari ST",
    includes: |entry| is_vt52(entry) && entry.is("civis", r"\Ef") && entry.is("clear", r"\EE"),
    tables: &[Table::of(MOTION), Table::of(CORE), Table::of(NOT_VT52), Table::of(ONLY_ATARI)],
    routines: "\
// Gives the colour that the low four bits of X stand for in the palette at power-on.
atari_color:
	getx
low_four_bits:
	sub 16; cmp 0; jae low_four_bits
	add 16
	switch 0,white 7,light_grey 15,black endsw
	ret
white:	load 15; ret
light_grey:
	load 7; ret
black:	load 0; ret
",
    ..Definition::NONE
};

#[rustfmt::skip]
pub(super) const MOTION: &[Command] = &[
    (r"\EA", "up", &[With(Up, ONE)]),
    (r"\EB", "down", &[With(Down, ONE)]),
    (r"\EC", "right", &[With(Right, ONE)]),
    (r"\ED", "left", &[With(Left, ONE)]),
    (r"\EH", "home", HOME),
    (r"\EJ", "erase down", &[Do(Step::EraseDown)]),
    (r"\EY%r%c", "address", ADDRESS),
];

const CORE: &[Command] =
    &[(r"\EI", "reverse index", &[Do(Step::ReverseIndex)]), (r"\EK", "erase right", &[Do(Step::EraseRight)])];

#[rustfmt::skip]
const NOT_ATARI: &[Command] = &[
    (r"\EF", "graphics on", GRAPHICS_ON),
    (r"\EG", "graphics off", GRAPHICS_OFF),
    (r"\E=", "keypad sends sequences", &[Setting("escape +Keypad")]),
    (r"\E>", "keypad sends digits", &[Setting("escape -Keypad")]),
    (r"\EZ", "identify", &[Reply(r"\E/K")]),
];

#[rustfmt::skip]
const NOT_VT52: &[Command] = &[
    (r"\EE", "clear", CLEAR),
    (r"\EL", "insert row", &[With(InsertLines, ONE), RETURN]),
    (r"\EM", "delete row", &[With(DeleteLines, ONE), RETURN]),
    (r"\Ep", "reverse", &[on(REVERSE)]),
    (r"\Eq", "reverse off", &[off(REVERSE)]),
    (r"\Ej", "save cursor", &[Do(Step::SaveCursor)]),
    (r"\Ek", "restore cursor", &[Do(Step::RestoreCursor)]),
    (r"\Eo", "erase left", &[Do(Step::EraseLeft)]),
    (r"\Ev", "wrap on", &[Set(Mode::Wrap, true)]),
    (r"\Ew", "wrap off", &[Set(Mode::Wrap, false)]),
];

#[rustfmt::skip]
const ONLY_H19: &[Command] = &[
    ("^M", "return", &[RETURN, Setting("jsr feed_if_automatic")]),
    (r"\EH", "home", &[Set(Mode::Status, false), FIRST_ROW, RETURN]),
    (r"\Eb", "erase up", &[Do(Step::EraseUp)]),
    (r"\El", "erase row", &[Do(Step::EraseLeft), Do(Step::EraseRight)]),
    (r"\EN", "delete cell", &[With(DeleteCells, ONE)]),
    (r"\E@", "insert on", &[Set(Mode::Insert, true)]),
    (r"\EO", "insert off", &[Set(Mode::Insert, false)]),
    (r"\E%{x y}%_", "other mode", NOTHING),
    (r"\Ex1", "status row on", &[Setting("set ROW_25")]),
    (r"\Ey1", "status row off", &[Setting("reset ROW_25"), Do(Step::ClearStatus)]),
    (r"\E%{x y}4", "cursor shape", LOOKS_LOST),
    (r"\Ex5", "hide cursor", &[Set(Mode::CursorVisible, false)]),
    (r"\Ey5", "show cursor", &[Set(Mode::CursorVisible, true)]),
    (r"\Ex9", "line feed returns", &[Set(Mode::Newline, true)]),
    (r"\Ey9", "line feed alone", &[Set(Mode::Newline, false)]),
    (r"\Ex8", "return feeds", &[Setting("set FEED_AFTER_RETURN")]),
    (r"\Ey8", "return alone", &[Setting("reset FEED_AFTER_RETURN")]),
    // The entries' `tsl` starts so, and takes the 25th row to be on.
    (r"\Ej\Ex5", "prepare for status row", &[Do(Step::SaveCursor), Set(Mode::CursorVisible, false), Setting("set ROW_25")]),
    (r"\Er%_", "speed", NOTHING),
    (r"\En", "report cursor", &[Reply(r"\EY%p1%' '%+%c%p2%' '%+%c")]),
    (r"\Ez", "reset", &[Do(Step::Reset), Do(Step::EraseAll), FIRST_ROW, RETURN]),
    (r"\E<", "ANSI mode", TEXT_LOST),
    (r"\E%{t u [ \\ \{ \} # ]}", "keyboard, hold or send", NOTHING),
];

#[rustfmt::skip]
const ONLY_ATARI: &[Command] = &[
    ("%{^K ^L}", "line feed", &[Do(Step::LineFeed)]),
    (r"\Eb%b", "foreground", &[Setting("jsr atari_color; jsr foreground")]),
    (r"\Ec%b", "background", &[Setting("jsr atari_color; jsr background")]),
    (r"\Ed", "erase up", &[Do(Step::EraseUp)]),
    (r"\Ee", "show cursor", &[Set(Mode::CursorVisible, true)]),
    (r"\Ef", "hide cursor", &[Set(Mode::CursorVisible, false)]),
    (r"\El", "erase row", &[RETURN, Do(Step::EraseRight)]),
];
