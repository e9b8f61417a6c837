//! The code for character sets. The `full` machine keeps each one from the start, and UW/PC maps it anew at each use.

use super::Emitter;
use super::labels;
use crate::cap::escape::Escape;
use crate::cap::lexer::ByteLiteral;
use crate::convert::known::action::Action::{Designate, Set};
use crate::convert::known::action::{Charset, Mode};
use crate::convert::known::line_drawing::{self, Mapping};
use crate::screen::CODE_PAGE_437;

/// Each set but ASCII, and the code that maps it.
const SETS: [(Charset, &str); 5] = [
    (Charset::Graphics, "jsr graphics"),
    (Charset::Own, "jsr line_drawing"),
    (Charset::British, "load 0xA3; escape MapUnicode(0x23)"),
    (Charset::Latin1, "escape MapLatin1"),
    (Charset::Supplement, "escape MapDecSupplement"),
];

impl Emitter<'_> {
    pub(super) fn keep_charsets(&mut self) {
        for (charset, code) in SETS.into_iter().filter(|set| self.traits.uses(set.0)).collect::<Vec<_>>() {
            self.out.code(code);
            self.keep(charset);
        }
        if self.standing_mappings().is_empty() {
            self.out.code_if(self.traits.charsets > 1, "pc clrmap");
        } else {
            self.out.code("jsr ascii");
            self.keep(Charset::Ascii);
            self.out.code("load 0; escape InvokeLeft");
        }
    }

    fn keep(&mut self, charset: Charset) {
        self.out
            .escape(Escape::KeepSet(charset as u8), &format!("keep that as the {} set", labels::of_variant(charset)));
    }

    pub(super) fn designate(&mut self, g: u8, charset: Charset) {
        let remark = self.out.style.has_remarks.then(|| format!("G{g} is the {} set", labels::of_variant(charset)));
        self.out.escape(Escape::Designate(g << 4 | charset as u8), &remark.unwrap_or_default());
        if self.traits.old || g > u8::from(self.traits.shifts) {
            return;
        }
        let draws = charset == Charset::Graphics;
        if self.traits.shifts {
            self.out.flag(if draws { "set" } else { "reset" }, ["FIRST_SET_DRAWS", "SECOND_SET_DRAWS"][usize::from(g)]);
        }
        self.out.code(match charset {
            Charset::Own => "pc jsr line_drawing",
            _ if self.traits.shifts => "pc jsr pc_choose_set",
            _ if draws => "pc jsr graphics",
            _ => "pc jsr ascii",
        });
    }

    pub(super) fn shift(&mut self, out: bool) {
        self.out.code(if out { "load 1; escape InvokeLeft" } else { "load 0; escape InvokeLeft" });
        if self.traits.shifts && !self.traits.old {
            self.out.code(if out {
                "set SHIFTED; pc jsr pc_choose_set"
            } else {
                "reset SHIFTED; pc jsr pc_choose_set"
            });
        }
    }

    /// For a sequence that only the entry knows to start or end line drawing.
    pub(super) fn draw_lines(&mut self, on: bool) {
        if self.traits.shifts {
            self.shift(false);
        }
        self.designate(0, if on { Charset::Own } else { Charset::Ascii });
    }

    /// The bytes that draw lines with no change of mode, where code page 437 has something else.
    fn standing_mappings(&self) -> Vec<Mapping> {
        let has_mode = self.entry.has("smacs") && (!self.entry.has("sgr") || self.entry.holds("sgr", "%p9"));
        let is_standing = |&(byte, ch, on_pc): &Mapping| {
            !(b' '..=b'~').contains(&byte) && ![ch, on_pc].contains(&CODE_PAGE_437[usize::from(byte)])
        };
        if has_mode { Vec::new() } else { line_drawing::of_entry(self.entry).into_iter().filter(is_standing).collect() }
    }

    pub(super) fn ascii(&mut self) {
        self.out.code("clrmap");
        self.map(&self.standing_mappings());
    }

    pub(super) fn graphics(&mut self) {
        let smacs = self.grammar.effect_of(self.entry, "smacs");
        let is_own = smacs.contains(&Set(Mode::Shift, true)) || smacs.contains(&Designate(0, Charset::Graphics));
        let own = if is_own { line_drawing::of_entry(self.entry) } else { Vec::new() };
        self.out.code("jsr ascii");
        self.map(&line_drawing::of_family(&own, self.grammar.family.graphics));
    }

    pub(super) fn line_drawing(&mut self) {
        self.out.code("jsr ascii");
        self.map(&line_drawing::of_entry(self.entry));
    }

    fn map(&mut self, mappings: &[Mapping]) {
        for &(byte, ch, on_pc) in mappings {
            let code = CODE_PAGE_437.iter().rposition(|&other| other == on_pc);
            self.out.op("map", format_args!("{},0x{:02X}", ByteLiteral(byte), code.unwrap_or(b'?'.into())));
            if ch != on_pc || code.is_none() || self.traits.old {
                self.out.op("load", format_args!("0x{:04X}", u32::from(ch)));
                self.out.escape(Escape::MapUnicode(byte), "the exact character");
            }
        }
    }
}
