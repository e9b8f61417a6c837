//! The code for looks, wherever the terminal keeps them.

use super::{Emitter, labels};
use crate::cap::escape::Escape;
use crate::convert::known::looks::{ALL_LOOKS, Bits, Combine, LINE_DRAWING, Looks, PROTECTED, Placement};
use crate::screen::pen::look::*;

/// The looks that UW/PC has: the flag for each, and the instructions that turn it on and off, if there are such.
const PC_LOOKS: [(u8, &str, [&str; 2]); 3] = [
    (BOLD, "BOLD", ["setbold", "setboldoff"]),
    (BLINK, "BLINK", ["setblink", "setblinkoff"]),
    (REVERSE, "REVERSE", ["", ""]),
];
const BITS: [&str; 8] = ["ones", "twos", "fours", "eights", "sixteens", "thirty_twos", "sixty_fours", "top_bit"];

impl Emitter<'_> {
    pub(super) fn looks(&mut self, on: Looks, off: Looks) {
        if (on | off) & LINE_DRAWING != 0 {
            self.draw_lines(on & LINE_DRAWING != 0);
        }
        self.out.code_if(on & PROTECTED != 0, "escape ProtectOn");
        self.out.code_if(off & PROTECTED != 0, "escape ProtectOff");
        let (on, off) = ((on & ALL_LOOKS) as u8, (off & ALL_LOOKS) as u8);
        self.turn(off, false);
        self.turn(on, true);
        self.out.code_if((on | off) & self.rebuilt_looks() != 0, "pc jsr pc_pen");
    }

    /// The looks that replace the whole attribute in UW/PC.
    fn rebuilt_looks(&self) -> u8 {
        if self.traits.old { BOLD | REVERSE } else { REVERSE }
    }

    /// It keeps the accumulator.
    fn turn(&mut self, mut looks: u8, on: bool) {
        for (look, flag, instructions) in PC_LOOKS {
            if looks & look != 0 {
                self.out.flag(if on { "set" } else { "reset" }, flag);
            }
            if looks & look != 0 && look != REVERSE && !self.traits.old {
                self.out.code(instructions[usize::from(!on)]);
                looks &= !look;
            }
        }
        if looks != 0 {
            let (escape, state) = if on { (Escape::LooksOn(looks), " on") } else { (Escape::LooksOff(looks), " off") };
            self.out.escape(escape, &(labels::looks(looks, ", ") + state));
        }
    }

    pub(super) fn tag_looks(&mut self, looks: u8) {
        self.out.code("escape TagLooksOff(0xFF); reset TAGS_ARE_REVERSED");
        self.add_tag_looks(looks);
    }

    fn add_tag_looks(&mut self, looks: u8) {
        if looks != 0 {
            self.out.escape(Escape::TagLooksOn(looks), &format!("tagged cells are {}", labels::looks(looks, ", ")));
        }
        self.out.code_if(looks & REVERSE != 0, "set TAGS_ARE_REVERSED");
    }

    pub(super) fn place_looks(&mut self) {
        let looks = self.grammar.placement.looks() as u8 | self.traits.attribute_looks;
        match self.grammar.placement {
            Placement::Pen => {}
            Placement::Cookie(cells) => {
                self.out.op("load", cells);
                self.out.escape(Escape::Cookie(looks), "that many cells hold the looks");
                self.out.code("pc jsr pc_cookie");
            }
            Placement::Mark => self.out.escape(Escape::MarkLooks(looks), "this place holds the looks"),
        }
    }

    /// Calls the routine for the byte of attributes in the accumulator.
    pub(super) fn attribute(&mut self, bits: &'static Bits) {
        self.attributes.extend((!self.attributes.contains(&bits)).then_some(bits));
        self.out.op("jsr", bits.name);
    }

    /// With no instruction to test a bit, each is taken off in turn, from the top.
    pub(super) fn write_attributes(&mut self) {
        for bits in std::mem::take(&mut self.attributes) {
            self.out.line(format_args!("\n// Each bit of the accumulator is a look."));
            self.out.label(bits.name);
            match bits.combine {
                Combine::Replace => self.turn(bits.of(!0), false),
                Combine::Tag => self.tag_looks(0),
                Combine::Add | Combine::Keep => {}
            }
            for (place, name) in BITS.into_iter().enumerate().rev() {
                let (bit, after) = (1_u8 << place, format!("{}_past_{name}", bits.name));
                if bits.combine == Combine::Keep {
                    self.out.op("sub", bit);
                    self.out.code("cmp 0");
                    self.out.op("jae", &after);
                    self.out.op("add", bit);
                } else {
                    self.out.op("cmp", bit);
                    self.out.op("jb", &after);
                    self.out.op("sub", bit);
                }
                match bits.combine {
                    Combine::Tag => self.add_tag_looks(bits.of(bit)),
                    combine => self.turn(bits.of(bit), combine != Combine::Keep),
                }
                self.out.label(&after);
            }
            self.out.code("pc jsr pc_pen; ret");
        }
    }
}
