//! The Lear Siegler ADM-3A, and the ADM-31 and TeleVideo 910, 925 and 950 that grew from it.

use super::definition::Definition;
use crate::convert::known::table::*;

pub(super) fn moves_as_adm(entry: &Entry) -> bool {
    entry.starts("cup", r"\E=") && entry.is("cuu1", "^K") && entry.is("cuf1", "^L")
}

pub(super) static ADM_3A: Definition = Definition {
    name: "adm3a",
    description: "Lear Siegler ADM-3A",
    includes: |entry| moves_as_adm(entry) && entry.is("clear", "^Z") && !entry.has("el"),
    tables: &[Table::of(MOTION)],
    ..Definition::NONE
};

pub(super) static TELEVIDEO: Definition = Definition {
    name: "televideo",
    description: "TeleVideo 910, 925 and 950, and Lear Siegler ADM-31",
    includes: |entry| moves_as_adm(entry) && (entry.is("el", r"\ET") || entry.is("el", r"\Et")),
    tables: &[Table::of(MOTION), Table::of(EDITING), Table::of(TELEVIDEO_950), Table::only(is_910, TELEVIDEO_910)],
    start: &[TagLook(DIM)],
    // An entry that uses `ESC G` and has no `xmc` is for a model that needs no cell, as the 955 can be.
    placement: |entry| (!entry.holds("smso", r"\EG") && !entry.holds("sgr0", r"\EG")).then_some(Placement::Cookie(1)),
    graphics: ("ABCDEFGHIJKLMNO", "╰╭╮╯└┌┐┘┼│─┤├┬┴"),
    beyond_the_pc: Some("protect mode"),
    ..Definition::NONE
};

fn is_910(entry: &Entry) -> bool {
    entry.starts("hpa", r"\E]")
}

#[rustfmt::skip]
pub(super) const MOTION: &[Command] = &[
    ("^K", "up", &[With(Up, ONE)]),
    ("^L", "right", &[With(Right, ONE)]),
    ("%{^N ^O}", "keyboard lock", NOTHING),
    ("^Z", "clear", CLEAR),
    ("^^", "home", HOME),
    (r"\E=%r%c", "address", ADDRESS),
];

const END_PROTECT_MODE: Action = Setting("escape -Protect; escape -SpareProtected");
pub(super) const CLEAR_ALL: &[Action] = &[END_PROTECT_MODE, Do(Step::EraseAll), FIRST_ROW, RETURN];

/// What the TeleVideo and the Wyse share. In protect mode, erasing spares protected cells.
#[rustfmt::skip]
pub(super) const EDITING: &[Command] = &[
    ("^_", "new line", NEW_LINE),
    (r"\E-%_%r%c", "address", ADDRESS),
    (r"\E*", "clear all", CLEAR_ALL),
    (r"\E%{: ;}", "clear", CLEAR),
    (r"\E%{T t}", "erase right", &[Do(Step::EraseRight)]),
    (r"\E%{Y y}", "erase down", &[Do(Step::EraseDown)]),
    (r"\EQ", "insert cell", &[With(InsertCells, ONE)]),
    (r"\EW", "delete cell", &[With(DeleteCells, ONE)]),
    (r"\EE", "insert row", &[With(InsertLines, ONE)]),
    (r"\ER", "delete row", &[With(DeleteLines, ONE)]),
    (r"\Eq", "insert on", &[Set(Mode::Insert, true)]),
    (r"\Er", "insert off", &[Set(Mode::Insert, false)]),
    (r"\Ej", "reverse index", &[Do(Step::ReverseIndex)]),
    (r"\Ei", "tab", &[With(Tab, ONE)]),
    (r"\EI", "back tab", &[With(BackTab, ONE)]),
    (r"\E1", "set tab", &[Do(Step::SetTab)]),
    (r"\E2", "clear tab", &[Do(Step::ClearTab)]),
    (r"\E)", "write protected", &[Set(Mode::Tag(DIM), true), PROTECT]),
    (r"\E(", "write unprotected", &[Set(Mode::Tag(DIM), false), UNPROTECT]),
    (r"\E&", "protect mode on", &[Setting("escape +Protect; escape +SpareProtected")]),
    (r"\E'", "protect mode off", &[END_PROTECT_MODE]),
    (r"\E?", "report cursor", &[Reply(r"%p1%' '%+%c%p2%' '%+%c\r")]),
    (r"\E/", "report page and cursor", &[Reply(r"0%p1%' '%+%c%p2%' '%+%c\r")]),
    (r"\EP", "print screen", PRINT_SCREEN),
    (r"\ED%_", "duplex", NOTHING),
    (r#"\E%{" #}"#, "keyboard lock", NOTHING),
    (r"\E%{B C k l}", "block, local or online", NOTHING),
    (r"\E%{4 5 6 7 S s}", "send a block", NOTHING),
    (r"\EU", "show controls", TEXT_LOST),
    (r"\E%{X u}", "obey controls", NOTHING),
];

static ATTRIBUTE: Bits = Bits {
    name: "attribute",
    combine: Combine::Replace,
    looks: &[(1, INVISIBLE), (2, BLINK), (4, REVERSE), (8, UNDERLINE)],
};

const END_OF_KEY: End = End::Byte(0x19);

#[rustfmt::skip]
const TELEVIDEO_950: &[Command] = &[
    ("^V", "down", &[With(Down, ONE)]),
    (r"\E+", "clear", CLEAR),
    (r"\E,", "fill with protected blanks", &[Edit("jsr protected_blanks"), FIRST_ROW, RETURN]),
    (r"\E3", "clear tabs", &[Do(Step::ClearTabs)]),
    (r"\EG%b", "attribute", &[Attribute(&ATTRIBUTE, X), Do(Step::PlaceLooks)]),
    (r"\E.%_", "show cursor", &[Set(Mode::CursorVisible, true)]),
    (r"\E.0", "hide cursor", &[Set(Mode::CursorVisible, false)]),
    (r"\E$", "graphics on", GRAPHICS_ON),
    (r"\E\%", "graphics off", GRAPHICS_OFF),
    (r"\Ef", "load status row", &[text(Sink::Status(StatusRow::Status), b'\r')]),
    (r"\Eg", "show status row", &[Setting("escape -HideStatus")]),
    (r"\Eh", "hide status row", &[Setting("escape +HideStatus")]),
    (r"\E|%[1-;]%_", "program key", &[Text(Sink::Key, END_OF_KEY, X.plus(1 - b'1' as i16))]),
    (r"\E|%[<-F]%_", "program shifted key", &[Text(Sink::Key, END_OF_KEY, X.plus(SHIFTED + 1 - b'<' as i16))]),
    (r"\E|%_%_", "program other key", &[Text(Sink::Nowhere, END_OF_KEY, ZERO)]),
    (r"\E!%_", "row lock", NOTHING),
    (r"\E!1", "lock row", TEXT_LOST),
    (r"\E%{e \\ Z}%_", "fill byte, page size or send status", NOTHING),
    (r"\Ex%_%_%_", "delimiters", NOTHING),
    (r"\E%{\{ \}}%_%_%_%_", "port set-up", NOTHING),
    (r"\E`", "to the printer alone", &[Text(Sink::Printer, End::Bytes(b"\x1ba"), ZERO)]),
    (r"\Ea", "printer off", NOTHING),
    (r"\E@", "copy to the printer", &[Set(Mode::CopyToPrinter, true)]),
    (r"\EA", "stop copying to the printer", &[Set(Mode::CopyToPrinter, false)]),
    (r"\Eb", "reverse screen", &[Setting("escape +ReverseScreen")]),
    (r"\Ed", "normal screen", &[Setting("escape -ReverseScreen")]),
    (r"\E%{o n}", "screen off or on", NOTHING),
    (r"\E%{N O v w < >}", "editing, paging or key click", NOTHING),
    (r"\E%{J K}", "other page", TEXT_LOST),
    (r"\EM", "identify", &[Reply(r"1.0,0\r")]),
];

#[rustfmt::skip]
const TELEVIDEO_910: &[Command] = &[
    (r"\E.", "cursor on or off", LOOKS_LOST),
    (r"\E[%r", "row", &[With(Row, Y)]),
    (r"\E]%c", "column", &[With(Column, X)]),
];
