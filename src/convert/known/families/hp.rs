//! The HP 2621, 2622 and 2392. Their long commands share one grammar: `ESC &`, a group's letter, and then pairs.

use super::definition::Definition;
use crate::convert::known::table::*;

pub(super) static HP: Definition = Definition {
    name: "hp",
    description: "HP 2621, 2622 and 2392",
    includes: |entry| entry.starts("cup", r"\E&a"),
    tables: &[
        Table::of(SHORT),
        Table { openers: OPENERS, ..Table::of(LONG) },
        Table::only(|entry| !is_2621(entry), FORMS),
        Table::only(is_2621, ONLY_2621),
    ],
    start: &[Designate(1, Charset::Graphics)],
    graphics: ("RTFG,.5678/QWASJKLM;:1234!\"9", "┌┐└┘─│├┤┬┴┼┏┓┗┛╟╢╤╧━┃┣┫┳┻┠┨═"),
    beyond_the_pc: Some("forms and locked rows"),
    routines: ROUTINES,
    ..Definition::NONE
};

/// It can only underline.
fn is_2621(entry: &Entry) -> bool {
    entry.is("smso", r"\E&dD") && !entry.has("rev")
}

const OPENERS: &[(&str, Syntax)] = &[(r"\E%{& *}", Syntax::Groups), (r"\E&%{a j k p q s v}", Syntax::Pairs)];

#[rustfmt::skip]
const SHORT: &[Command] = &[
    ("^E", "enquiry", &[Reply("^F")]),
    ("^N", "shift out", &[Set(Mode::Shift, true)]),
    ("^O", "shift in", &[Set(Mode::Shift, false)]),
    (r"\EA", "up", &[Do(Step::UpWrapping)]),
    (r"\EB", "down", &[With(Down, ONE)]),
    (r"\EC", "right", &[With(Right, ONE)]),
    (r"\ED", "left", &[Do(Step::LeftWrapping)]),
    (r"\E%{H h}", "home", &[FIRST_ROW, RETURN, Setting("escape ToUnprotected")]),
    (r"\EF", "below the text", &[Edit("escape BelowText")]),
    (r"\EG", "return", &[RETURN]),
    (r"\EI", "tab", &[With(Tab, ONE)]),
    (r"\Ei", "back tab", &[With(BackTab, ONE)]),
    (r"\E1", "set tab", &[Do(Step::SetTab)]),
    (r"\E2", "clear tab", &[Do(Step::ClearTab)]),
    (r"\E3", "clear tabs", &[Do(Step::ClearTabs)]),
    (r"\EJ", "erase down", &[Do(Step::EraseDown)]),
    (r"\EK", "erase right", &[Do(Step::EraseRight)]),
    (r"\EL", "insert row", &[With(InsertLines, ONE), RETURN]),
    (r"\EM", "delete row", &[With(DeleteLines, ONE), RETURN]),
    (r"\EP", "delete cell", &[With(DeleteCells, ONE)]),
    (r"\EQ", "insert on", &[Set(Mode::Insert, true)]),
    (r"\ER", "insert off", &[Set(Mode::Insert, false)]),
    // The emulator has no memory beyond the screen, so the rows that roll in are blank.
    (r"\ES", "roll up", &[With(ScrollUp, ONE)]),
    (r"\ET", "roll down", &[With(ScrollDown, ONE)]),
    (r"\E%{U V}", "other page", TEXT_LOST),
    (r"\El", "lock rows above", &[Setting("escape LockRowsAbove")]),
    (r"\Em", "free rows", &[Do(Step::WholeRegion)]),
    (r"\E)%_", "no alternate set", &[Designate(1, Charset::Ascii)]),
    (r"\E)B", "line drawing set", &[Designate(1, Charset::Graphics)]),
    (r"\EE", "reset", &[Do(Step::Reset), Do(Step::EraseAll), FIRST_ROW, RETURN]),
    (r"\E\^", "report status", &[Reply(r"\E\\?008000\r")]),
    (r"\E~", "report more status", &[Reply(r"\E|0400000\r")]),
    (r"\Ea", "report cursor in memory", &[Reply(r"\E&a%p2%03dc%p1%03dR\r")]),
    (r"\E`", "report cursor", &[Reply(r"\E&a%p2%03dc%p1%03dY\r")]),
    (r"\E0", "print screen", PRINT_SCREEN),
    (r"\E%{b c d f g j k @ Z 9}", "keyboard, line or soft reset", NOTHING),
    (r"\E%{4 5 Y}", "margin or show controls", TEXT_LOST),
];

static ENHANCEMENT: Bits = Bits {
    name: "enhancement",
    combine: Combine::Replace,
    // No letter from @ to O has the last bit, so each of them ends hiding.
    looks: &[(1, BLINK), (2, REVERSE), (4, UNDERLINE), (8, DIM), (0x20, INVISIBLE)],
};
const PLACE: Action = Do(Step::PlaceLooks);
const AFTER_SIGN: Value = number(1);

#[rustfmt::skip]
const LONG: &[Command] = &[
    (r"\E&a%dC", "column", &[With(Column, number(0))]),
    (r"\E&a%d%{Y R}", "row", &[With(Row, number(0))]),
    (r"\E&a%d+%dC", "right by", &[With(Right, AFTER_SIGN)]),
    (r"\E&a%d-%dC", "left by", &[With(Left, AFTER_SIGN)]),
    (r"\E&a%d+%d%{Y R}", "down by", &[With(Down, AFTER_SIGN)]),
    (r"\E&a%d-%d%{Y R}", "up by", &[With(Up, AFTER_SIGN)]),
    (r"\E&d%[@-O]", "enhancement", &[Attribute(&ENHANCEMENT, X), PLACE]),
    (r"\E&dS", "hidden", &[Look { on: INVISIBLE as u16, off: (BLINK | REVERSE | UNDERLINE | DIM) as u16 }, PLACE]),
    (r"\E&ds%[@-O]", "hidden with enhancement", &[Attribute(&ENHANCEMENT, X), on(INVISIBLE), PLACE]),
    (r"\E&f", "soft key", &[ReadOn("soft_key")]),
    (r"\E&j%d%[@-_]", "other labels", NOTHING),
    (r"\E&j%d%{@ A}", "hide labels", &[Setting("escape +HideLabels")]),
    (r"\E&j%dB", "show labels", &[Setting("escape -HideLabels")]),
    (r"\E&j%dC", "no message", &[Do(Step::ClearStatus)]),
    (r"\E&j%dL", "message", &[ReadOn("message")]),
    (r"\E&%{k p q s}%d%[@-_]", "mode, strap or device", NOTHING),
    (r"\E&s%dC", "wrap on", &[Set(Mode::Wrap, true)]),
    (r"\E&s1C", "wrap off", &[Set(Mode::Wrap, false)]),
    (r"\E&p%dC", "other device control", NOTHING),
    (r"\E&p%{11 12}C", "copy to the printer", &[Set(Mode::CopyToPrinter, true)]),
    (r"\E&p13C", "stop copying to the printer", &[Set(Mode::CopyToPrinter, false)]),
    (r"\E&p%dW", "bytes to the printer", &[With(BytesToPrinter, number(0))]),
    (r"\E&p0W", "line to the printer", &[text(Sink::Printer, b'\n')]),
    (r"\E&v%d%[@-_]", "colour pair", LOOKS_LOST),
    (r"\E&v%d.%d%[@-_]", "share of a colour", LOOKS_LOST),
];

#[rustfmt::skip]
const FORMS: &[Command] = &[
    (r"\E%{[ \{}", "start field", &[Setting("escape FieldStart")]),
    (r"\E]", "end field", &[Setting("escape FieldEnd")]),
    (r"\EW", "format mode on", &[Edit("jsr format_mode")]),
    (r"\EX", "format mode off", &[Setting("escape -Protect; escape -SpareProtected; escape UnprotectAll")]),
    (r"\E%{6 7 8}", "kind of field", NOTHING),
];

#[rustfmt::skip]
const ONLY_2621: &[Command] = &[
    (r"\E&d%[@-O]", "underline", &[on(UNDERLINE), PLACE]),
    (r"\E&d@", "underline off", &[off(UNDERLINE), PLACE]),
    (r"\E%{[ ] W X}", "no forms", NOTHING),
];

const ROUTINES: &str = "\
format_mode:
	escape ProtectAroundFields; escape +Protect; escape +SpareProtected
	moveh; escape ToUnprotected
	ret

// The pairs give the key, and the lengths of a label and a string, which follow the last pair.
soft_key:
	load 1; escape ChooseText; load 0; setx
	sety
key_pair:
	resarr; jsr number; cmp '-'; jne key_letter
	resarr; jsr number; resarr	// -1 clears, as 0 does
key_letter:
	jsr pair_letter; jb unknown
	switch 'K',key_number 'D',label_length 'L',string_length 'E',key_pressed endsw
next_key_pair:
	test MORE_PAIRS; jne key_pair
	getx; cmp 0; je key_string
	jsr bytes_to_text
	load 8; setx; gety; setc
	load 2; sety; escape TextToLabel
	jsr recall; add 1; sety
key_string:
	gety; jsr bytes_to_text; escape TextToKey
	jmp loop
key_number:
	geta 1,1; escape ChooseText; jmp next_key_pair
label_length:
	geta 1,0; setx; jmp next_key_pair
string_length:
	geta 1,0; sety; jmp next_key_pair
key_pressed:
	test MORE_PAIRS; jne key_pair
	jmp loop

message:
	load 0; escape ChooseText
	geta 1,0; jsr bytes_to_text; escape TextToStatus
	jmp loop

// Adds as many bytes to the text as the accumulator says.
bytes_to_text:
	setc
byte_to_text:
	dec; jb done
	getch; escape AddText
	jmp byte_to_text
";
