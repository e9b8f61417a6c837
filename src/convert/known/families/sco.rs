//! The console of SCO Unix, and FreeBSD's cons25, which copies it.

use super::definition::Definition;
use crate::convert::known::standard::FONT;
use crate::convert::known::table::*;

pub(super) static SCO: Definition = Definition {
    name: "sco",
    description: "SCO console",
    includes: |entry| {
        let has_its_sequences = entry.is("smacs", r"\E[12m") || entry.starts("cnorm", r"\E[=");
        entry.starts("cup", r"\E[") && entry.is("kf1", r"\E[M") && has_its_sequences
    },
    speaks_ecma: true,
    // FreeBSD's entries ask for dim with the 2 that gives SCO's colours.
    tables: &[Table::of(FONT), Table::of(CONSOLE), Table::only(|entry| !entry.holds("sgr", ";2;"), NORMAL_COLORS)],
    routines: ROUTINES,
    ..Definition::NONE
};

#[rustfmt::skip]
const CONSOLE: &[Command] = &[
    ("^L", "clear", CLEAR),
    (r"\E[11m", "font of the PC", &[Set(Mode::Font, true), Setting("reset FLIPPED")]),
    (r"\E[12m", "flipped font of the PC", &[Set(Mode::Font, true), Setting("set FLIPPED")]),
    (r"\E[%{20h 20l}", "no such mode", NOTHING),
    (r"\E[%{%dg 0g 3g =%dg}", "print glyph", &[Edit("geta 1,0; jsr print_glyph")]),
    (r"\E[=%dF", "normal foreground", &[Setting("geta 1,0; jsr from_pc_order; jsr foreground; escape KeepColors")]),
    (r"\E[=%dG", "normal background", &[Setting("geta 1,0; jsr from_pc_order; jsr background; escape KeepColors")]),
    (r"\E[=%d%{H I J K}", "colour of reverse or graphics", LOOKS_LOST),
    (r"\E[=%d%{A C D E}", "border, cursor or bright background", LOOKS_LOST),
    (r"\E[=%d%{B L}", "bell or fill rule", NOTHING),
    (r"\E[%dz", "other screen", NOTHING),
    (r"\EQ%b", "program key", &[ReadOn("program_key")]),
];

const NORMAL_COLORS: &[Command] = &[(r"\E[2m", "normal colours", &[Setting("jsr normal_colors")])];

const ROUTINES: &str = "\
// The second alternate font has the top bit of every byte flipped.
font_byte:
	test FLIPPED; je print_glyph
	add 0x80; cmp 0x100; jb print_glyph
	sub 0x100
	jmp print_glyph

// The pen goes back to the normal colours, and not to the default ones.
plain_pen:
	setattr 0; escape RestoreColors; reset REVERSE; reset BOLD; reset BLINK
	ret

normal_colors:
	jsr next_argument; jb done
	jsr from_pc_order; jsr foreground
	jsr next_argument; jb done
	jsr from_pc_order; jsr background; escape KeepColors
	ret

// The PC counts blue first, and ANSI red.
from_pc_order:
	switch 1,to_red 3,to_red 9,to_red 11,to_red 4,to_blue 6,to_blue 12,to_blue 14,to_blue endsw
	ret
to_red:	add 3; ret
to_blue:
	sub 3; ret

// The key is in X, from '0'. Its string stands between two of any byte.
program_key:
	getx; sub 47; escape ChooseText
	getch; setx
key_byte:
	escape WakeAtEnd; getch; cmp 0; jb unknown
	sety; setc; getx; jsr less_counter; cmp 0; je key_programmed
	gety; escape AddText
	jmp key_byte
key_programmed:
	escape TextToKey
	jmp loop
";
