//! The IBM 3101, and the 3151 that adds attributes to it.

use super::definition::Definition;
use super::vt52::{MOTION, moves_as_vt52};
use crate::convert::known::table::*;

fn is_ibm(entry: &Entry) -> bool {
    moves_as_vt52(entry) && entry.is("el", r"\EI")
}

pub(super) static IBM_3101: Definition = Definition {
    name: "ibm3101",
    description: "IBM 3101",
    includes: is_ibm,
    tables: &[Table::of(MOTION), Table::of(BOTH)],
    routines: ROUTINES,
    ..Definition::NONE
};

pub(super) static IBM_3151: Definition = Definition {
    name: "ibm3151",
    description: "IBM 3151",
    includes: |entry| is_ibm(entry) && entry.starts("rev", r"\E4"),
    tables: &[Table::of(MOTION), Table::of(BOTH), Table::of(ONLY_3151)],
    graphics: ("jklmnqtuvwx", "┘┐┌└┼─├┤┴┬│"),
    beyond_the_pc: Some("protected fields"),
    routines: ROUTINES,
    ..Definition::NONE
};

const LOOKS: &[(u8, u8)] = &[(1, REVERSE), (2, UNDERLINE), (4, BLINK), (8, BOLD), (16, INVISIBLE)];
static REPLACE: Bits = Bits { name: "attribute", combine: Combine::Replace, looks: LOOKS };
static OR: Bits = Bits { name: "or_attribute", combine: Combine::Add, looks: LOOKS };
static AND: Bits = Bits { name: "and_attribute", combine: Combine::Keep, looks: LOOKS };

const SET_PEN: &[Action] = &[Setting("jsr plain_pen"), Attribute(&REPLACE, X)];
const CLEAR_ALL: &[Action] = &[UNPROTECT, Do(Step::EraseAll), FIRST_ROW, RETURN];
const SPARING: [Action; 2] = [Setting("escape +SpareProtected"), Setting("escape -SpareProtected")];

/// A parameter from 0x20 to 0x3F says that another byte follows.
#[rustfmt::skip]
const BOTH: &[Command] = &[
    (r"\EI", "erase right", &[Do(Step::EraseRight)]),
    (r"\EL", "clear all", CLEAR_ALL),
    (r"\EK", "clear input", &[SPARING[0], Do(Step::EraseAll), SPARING[1], FIRST_ROW, RETURN]),
    (r"\EM", "new line", NEW_LINE),
    (r"\EN", "insert row", &[With(InsertLines, ONE)]),
    (r"\EO", "delete row", &[With(DeleteLines, ONE)]),
    (r"\EQ", "delete cell", &[With(DeleteCells, ONE)]),
    (r"\EP%b", "insert character", &[With(InsertCells, ONE), With(Print, X)]),
    (r"\E0", "set tab", &[Do(Step::SetTab)]),
    (r"\E1", "clear tab", &[Do(Step::ClearTab)]),
    (r"\E2", "back tab", &[With(BackTab, ONE)]),
    (r"\E3%[@-_]", "field", &[Attribute(&REPLACE, X), UNPROTECT, Edit("jsr field_cookie")]),
    (r"\E3%[\s-?]", "long field", &[Attribute(&REPLACE, X), ReadOn("rest_of_field")]),
    (r"\E5", "report cursor", &[Reply(r"\EY%p1%' '%+%c%p2%' '%+%c\r")]),
    (r"\EX%r%c", "buffer address", ADDRESS),
    (r"\E%{: ; Z}", "keyboard lock or insert cursor", NOTHING),
    ("^P^R", "to the printer alone", &[Text(Sink::Printer, End::Bytes(b"\x10\x14"), ZERO)]),
    ("^P^T", "printer off", NOTHING),
];

#[rustfmt::skip]
const ONLY_3151: &[Command] = &[
    (r"\E4%[@-_]", "attribute", SET_PEN),
    (r"\E4%[\s-?]`", "attribute", SET_PEN),
    (r"\E4%[\s-?]a", "add attribute", &[Attribute(&OR, X)]),
    (r"\E4%[\s-?]b", "mask attribute", &[Attribute(&AND, X)]),
    (r"\E%{x y}", "wide address", &[ReadOn("wide_address")]),
    (r"\E=", "message", &[Text(Sink::Status(StatusRow::Status), End::Bytes(b"\x1b="), ZERO)]),
    (r"\E<%_", "ASCII in G0", GRAPHICS_OFF),
    (r"\E<A", "graphics in G0", GRAPHICS_ON),
    (r"\E>%_", "letters in G1", &[Look { on: 0, off: LINE_DRAWING }]),
    (r"\E>A", "graphics in G1", &[Look { on: LINE_DRAWING, off: 0 }]),
    (r#"\E%{\s ! " # $ \% & ( )}%_"#, "set-up", NOTHING),
    (r#"\E%{\s ! " # $ \% & ( )}9"#, "long set-up", &[ReadOn("skip_parameters")]),
    (r"\E!L", "clear all", CLEAR_ALL),
    (r"\E!=", "program key", &[Text(Sink::Nowhere, End::Bytes(b"\x1b="), ZERO)]),
];

const ROUTINES: &str = "\
field_cookie:
	load 1; escape Cookie(0xFF); pc jsr pc_cookie
	ret

// The second parameter protects by its bit 2. An operation may follow it.
rest_of_field:
	jsr next; setx; escape ProtectOff
	cmp 0x60; jae field_read
field_bits:
	sub 4; cmp 0; jae field_bits
	cmp 0xFFFE; jb field_open
	escape ProtectOn
field_open:
	getx; cmp 0x40; jae field_read
	jsr next
field_read:
	jsr field_cookie
	jmp loop

skip_parameters:
	jsr next; cmp 0x20; jb unknown
	cmp 0x40; jb skip_parameters
	jmp loop

wide_address:
	jsr wide_place; sety; jsr wide_place; setx; jsr goto
	jmp loop

// Reads a row or a column as two bytes of five bits.
wide_place:
	jsr next; sub 0x20; setc
	jsr next
five_bits:
	sub 32; cmp 0; jae five_bits
high_bits:
	add 32; dec; jae high_bits
	ret
";
