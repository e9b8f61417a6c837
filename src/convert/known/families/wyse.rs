//! The Wyse 50, whose attributes take up cells, and the Wyse 60, whose do not.

use super::adm::{CLEAR_ALL, EDITING, MOTION, moves_as_adm};
use super::definition::Definition;
use crate::convert::known::table::*;

fn is_wyse(entry: &Entry) -> bool {
    (moves_as_adm(entry) || entry.starts("cup", r"\Ea")) && (entry.is("civis", r"\E`0") || entry.is("tsl", r"\EF"))
}

const WYSE: Definition = Definition {
    start: &[TagLook(DIM)],
    // Only the low four bits count, and the Wyse 30's entry sends the second range.
    graphics: ("0123456789:;<=>?pqrstuvwxyz{|}~", "┬└┌┐├┘│▓┼┤─▒═┴║░┬└┌┐├┘│▓┼┤─▒═┴║"),
    beyond_the_pc: Some("protect mode, pages and changes of size"),
    routines: ROUTINES,
    ..Definition::NONE
};

pub(super) static WYSE_50: Definition = Definition {
    name: "wyse50",
    description: "Wyse 50",
    includes: is_wyse,
    tables: &[Table::of(MOTION), Table::of(EDITING), Table::of(BOTH), Table::of(ONLY_50)],
    placement: |_| Some(Placement::Cookie(1)),
    ..WYSE
};

pub(super) static WYSE_60: Definition = Definition {
    name: "wyse60",
    description: "Wyse 60",
    includes: |entry| is_wyse(entry) && entry.is("rev", r"\EG4") && entry.number("xmc").is_none(),
    tables: &[Table::of(MOTION), Table::of(EDITING), Table::of(BOTH), Table::of(ONLY_60)],
    ..WYSE
};

static ATTRIBUTE: Bits = Bits {
    name: "attribute",
    combine: Combine::Replace,
    looks: &[(1, INVISIBLE), (2, BLINK), (4, REVERSE), (8, UNDERLINE), (0x40, DIM)],
};

const DEL: End = End::Byte(0x7F);
const KEY: &[Action] = &[Text(Sink::Key, DEL, X.plus(1 - b'@' as i16))];
const SHIFTED_KEY: &[Action] = &[Text(Sink::Key, DEL, X.plus(SHIFTED + 1 - b'`' as i16))];
const TO_PRINTER: &[Action] = &[text(Sink::Printer, 0x14)];

#[rustfmt::skip]
const BOTH: &[Command] = &[
    ("^E", "enquiry", &[Reply("^F")]),
    ("^R", "copy to the printer", &[Set(Mode::CopyToPrinter, true)]),
    ("^T", "printer off", &[Set(Mode::CopyToPrinter, false)]),
    (r"\E(", "write unprotected", &[Set(Mode::Tag(DIM | REVERSE), false), UNPROTECT]),
    (r"\E{", "home", HOME),
    (r"\Ea%dR%dC", "wide address", &[With(Row, count(0).plus(-1)), With(Column, count(1).plus(-1))]),
    (r"\Eb", "report wide cursor", &[Reply("%i%p1%dR%p2%dC")]),
    (r"\E+", "clear all", CLEAR_ALL),
    (r"\E,", "fill with protected blanks", &[CLEAR_ALL[0], Edit("jsr protected_blanks"), FIRST_ROW, RETURN]),
    (r"\E.%b", "fill", &[Edit("getx; jsr fill_screen"), FIRST_ROW, RETURN]),
    (r"\E!%b", "fill with attribute", &[Attribute(&ATTRIBUTE, X), Edit("jsr fill_with_cookies"), FIRST_ROW, RETURN]),
    (r"\EV", "protect column", &[Setting("jsr protect_column")]),
    (r"\E0", "clear tabs", &[Do(Step::ClearTabs)]),
    (r"\EA%_%_", "look of an area", LOOKS_LOST),
    (r"\EA1%_", "show labels", &[Setting("escape -HideLabels")]),
    (r"\EA11", "hide labels", &[Setting("escape +HideLabels")]),
    (r"\EH%b", "one graphic", &[GRAPHICS_ON[0], With(Print, X), GRAPHICS_OFF[0]]),
    (r"\EH^B", "graphics on", GRAPHICS_ON),
    (r"\EH^C", "graphics off", GRAPHICS_OFF),
    (r"\E%{F f}", "message", &[text(Sink::Status(StatusRow::Message), b'\r')]),
    (r"\Ez%_", "label not shown", &[text(Sink::Nowhere, b'\r')]),
    (r"\Ez%[0-?]", "label", &[Text(Sink::Label, End::Byte(b'\r'), X.plus(-(b'0' as i16)))]),
    (r"\Ez(", "row of labels", &[text(Sink::Status(StatusRow::Labels), b'\r')]),
    (r"\Ez^?", "no shifted labels", NOTHING),
    (r"\Ez%[@-O]", "program key", KEY),
    (r"\Ez%[`-o]", "program shifted key", SHIFTED_KEY),
    (r"\E`%_", "other feature", NOTHING),
    (r"\E`0", "hide cursor", &[Set(Mode::CursorVisible, false)]),
    (r"\E`1", "show cursor", &[Set(Mode::CursorVisible, true)]),
    (r"\E`%{2 3 4 5}", "cursor shape", LOOKS_LOST),
    (r"\E`6", "protected text is reversed", &[TagLook(REVERSE)]),
    (r"\E`7", "protected text is dim", &[TagLook(DIM)]),
    (r"\E`A", "protected text is plain", &[TagLook(0)]),
    (r"\E`%{8 9}", "screen off or on", NOTHING),
    (r"\E`:", "narrow screen", &[Setting("load 80; escape Columns")]),
    (r"\E`;", "wide screen", &[Setting("load 132; escape Columns")]),
    (r"\Ex%{0 @}", "whole screen", NOTHING),
    (r"\Ex%{1 3 A C}%_", "split screen", TEXT_LOST),
    (r"\E%{] \} J K}", "other window", TEXT_LOST),
    (r"\EN", "scrolling off", &[Setting("escape +NoScroll")]),
    (r"\EO", "scrolling on", &[Setting("escape -NoScroll")]),
    (r"\E%{@ L p}", "print screen", PRINT_SCREEN),
    (r"\E%{8 9 M}", "block mark or send a cell", NOTHING),
];

#[rustfmt::skip]
const ONLY_50: &[Command] = &[
    ("^X", "to the printer alone", TO_PRINTER),
    (r"\E\s", "identify", &[Reply(r"50\r")]),
    (r"\EG%b", "attribute", &[Attribute(&ATTRIBUTE, X), Do(Step::PlaceLooks)]),
];

#[rustfmt::skip]
const ONLY_60: &[Command] = &[
    (r"\E\s", "identify", &[Reply(r"60\r")]),
    (r"\EG%b", "attribute", &[Attribute(&ATTRIBUTE, X), Do(Step::PlaceLooks), Setting("jsr mark_if_positional")]),
    (r"\EZ%_%_", "program other key", &[Text(Sink::Nowhere, DEL, ZERO)]),
    (r"\EZ%_%[@-O]", "program key", KEY),
    (r"\EZ%_%[`-o]", "program shifted key", SHIFTED_KEY),
    (r"\EZ~%_", "read key", NOTHING),
    (r"\E\^%_", "normal screen", &[Setting("escape -ReverseScreen")]),
    (r"\E\^1", "reverse screen", &[Setting("escape +ReverseScreen")]),
    (r"\E~%_", "other personality", TEXT_LOST),
    (r#"\E~%{\s ! " 4}"#, "own personality", NOTHING),
    (r"\Ew%_", "length of pages", NOTHING),
    (r"\Ew0", "first page", &[Setting("savexy; escape LeaveAlternateScreen; restxy")]),
    (r"\Ew1", "second page", &[Setting("savexy; escape AlternateScreen; restxy")]),
    (r"\Ew%{2 3 4 5 6 B C}", "other page", TEXT_LOST),
    (r"\Ew@%_%r%c", "address", ADDRESS),
    (r"\Ee%_", "other mode", NOTHING),
    (r"\Ee1", "looks go with the text", &[Setting("reset POSITIONAL")]),
    (r"\Ee2", "looks last for the page", &[Setting("set POSITIONAL; escape -LooksEndWithRow")]),
    (r"\Ee3", "looks last for the row", &[Setting("set POSITIONAL; escape +LooksEndWithRow")]),
    (r"\Ee%[(-+]", "number of rows", &[Setting("jsr choose_rows")]),
    (r"\Ed%_", "other mode", NOTHING),
    (r"\Ed#", "to the printer alone", TO_PRINTER),
    (r"\Ed.", "wrap off", &[Set(Mode::Wrap, false)]),
    (r"\Ed/", "wrap on", &[Set(Mode::Wrap, true)]),
    (r"\Ec%{0 1}%_%_%_%_", "port set-up", NOTHING),
    (r"\Ec%{2 3 4 5 6 7 ? B C I}%_", "handshake or font bank", NOTHING),
    (r"\Ec@%_%_", "load font", NOTHING),
    (r"\Ec%{; A}", "answerback or glyph", &[text(Sink::Nowhere, 0x19)]),
    (r"\Ec<", "answerback", &[Setting("escape Answerback")]),
    (r"\EcD", "first font", &[Look { on: 0, off: LINE_DRAWING }]),
    (r"\EcE", "second font", &[Look { on: LINE_DRAWING, off: 0 }]),
    (r"\Ec%{J K L M O P Q R S}", "column or set-up", TEXT_LOST),
    (r"\EcG%r%c", "box", &[Edit("jsr from_cursor; escape FrameRectangle")]),
    (r"\EcN%c%r", "box by size", &[Edit("jsr by_size; escape FrameRectangle")]),
    (r"\EcF%r%c", "fill unprotected box", &[ReadOn("fill_unprotected_box")]),
    (r"\EcH%r%c", "fill box", &[ReadOn("fill_box")]),
];

const ROUTINES: &str = "\
// Fills the unprotected cells with the character in the accumulator.
fill_screen:
	jsr whole_screen; escape FillRectangle; pc align
	ret

fill_with_cookies:
	clear; load 0xFFFF; jsr whole_screen; escape FillRectangle
	load 0; escape Cookie(0xFF)
	ret

protect_column:
	getxy; load 0; sety; escape FirstCorner
	load height; sety; escape SecondCorner; escape ProtectRectangle
	ret

mark_if_positional:
	test POSITIONAL; je done
	escape MarkLooks(0xFF)
	ret

// The signs ( ) * + in X stand for 24, 25, 42 and 43 rows.
choose_rows:
	getx; sub 16; cmp 26; jb rows_chosen
	add 16
rows_chosen:
	escape Rows
	ret

// The rectangle from the cursor to X,Y.
from_cursor:
	escape SecondCorner; getxy; escape FirstCorner; escape OrderCorners
	ret

// The rectangle from the cursor to X columns right of it and Y rows down.
by_size:
	savexy; moverel; getxy; restxy
	jmp from_cursor

fill_unprotected_box:
	jsr from_cursor; jsr next; escape FillRectangle
	jmp loop

fill_box:
	jsr from_cursor; jsr next; escape -SpareProtected; escape FillRectangle
	load 0; escape ?Protect; cmp 0; je loop
	escape +SpareProtected
	jmp loop
";
