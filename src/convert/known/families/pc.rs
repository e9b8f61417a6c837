//! The ANSI.SYS of DOS, and the terminal programs that copy it. BBS art is drawn for them.

use super::definition::Definition;
use crate::convert::known::standard::FONT;
use crate::convert::known::table::*;

pub(super) static PC: Definition = Definition {
    name: "pc",
    description: "ANSI.SYS and its like",
    includes: |entry| entry.starts("cup", r"\E[") && entry.draws_as_pc() && !entry.has("csr"),
    speaks_ecma: true,
    tables: &[Table::of(FONT), Table::of(ANSI_SYS)],
    ..Definition::NONE
};

#[rustfmt::skip]
const ANSI_SYS: &[Command] = &[
    (r"%{^A ^B ^C ^D ^E ^F ^K ^L ^N ^O ^P ^Q ^R ^S ^T ^U ^V ^W ^X ^Y ^Z ^\ ^] ^^ ^_ ^?}", "glyph", &[Edit("jsr print_glyph")]),
    (r"\E[12m", "font of the PC", &[Set(Mode::Font, true)]),
    (r"\E[2J", "clear", CLEAR),
    (r"\E[=7h", "wrap on", &[Set(Mode::Wrap, true)]),
    (r"\E[=7l", "wrap off", &[Set(Mode::Wrap, false)]),
];
