//! The subroutines that differ from one terminal to the next.

use super::Emitter;
use crate::cap::escape::Escape;
use crate::cap::lexer::{ByteLiteral, string_literal};
use crate::convert::action::{Action, Mode, Verb};
use crate::convert::line_drawing::{self, Mapping};
use crate::convert::pattern::{self, Token};
use crate::convert::trie::ESC;
use crate::entry::NUL;
use crate::entry::param::Template;
use crate::screen::CODE_PAGE_437;

/// What a VT100 answers, for an entry that does not say.
const CURSOR_REPORT: &[u8] = b"\x1b[%i%d;%dR";
const IDENTITY: &[u8] = b"\x1b[?1;2c";
/// The most bytes of a reply, or of the string that ends a status line.
const LONGEST: usize = 64;

impl Emitter<'_> {
    pub(super) fn write_routines(&mut self) {
        while let Some(name) = self.out.add_routines() {
            let (about, write): (_, fn(&mut Self)) = match name {
                "print" => ("Prints the character in the accumulator.", Self::print),
                "next" => ("Reads the next byte of a sequence, passing over padding.", |this| this.read("next")),
                "peek" => ("The same, where the sequence may be complete already.", |this| this.read("peek")),
                "ends_string" => {
                    ("Sets the comparator to \"equal\" if the byte ends a control string.", Self::ends_string)
                }
                "cookie" => ("A change of attribute takes up room on the screen.", Self::cookie),
                "ascii" => ("Goes back to ordinary characters.", Self::ascii),
                "line_drawing" => ("The line-drawing characters, from acsc.", |this| {
                    this.switch_to(&line_drawing::of_entry(this.entry))
                }),
                "dec_graphics" => ("DEC's line-drawing characters.", Self::dec_graphics),
                "status_line" => ("Takes the status line for the title.", Self::status_line),
                "report_cursor" => ("Tells the host where the cursor is.", Self::report_cursor),
                "report_identity" => ("Tells the host what the terminal is.", Self::report_identity),
                _ => continue,
            };
            self.out.line(format_args!("\n// {about}"));
            self.out.label(name);
            write(self);
        }
    }

    fn print(&mut self) {
        let (inserts, can_stop) =
            (self.has_mode(Mode::Insert), !self.entry.flag("am") || self.uses(Action::Set(Mode::Wrap, false)));
        let repeats =
            self.grammar.trie.uses(|action| matches!(action, Action::With(Verb::Repeat, _) | Action::PrintTimes(..)));
        let differs_on_pc = self.wraps_late || can_stop;
        self.out.code(if differs_on_pc {
            "escape Skip; jmp pc_print"
        } else if repeats {
            "sety"
        } else {
            ""
        });
        self.out.code(if inserts { "test INSERT; jne insert; send; ret" } else { "send; ret" });
        if inserts {
            self.out.label("insert");
            self.out.code("inschar; ret");
        }
        if !differs_on_pc {
            return;
        }
        self.out.line(format_args!("\n// The same in UW/PC, which has no wrap modes. It leaves the character in Y."));
        self.out.label("pc_print");
        // After the last column, 2.03 leaves the cursor past the edge, where earlier versions wrap by themselves.
        if self.wraps_late && !self.is_old() {
            self.out.code("getxy; sety; getx; cmp width; gety; jb pc_in_line; cr; lf");
            self.out.label("pc_in_line");
        }
        if inserts {
            self.out.code("test INSERT; je pc_has_room; insblank");
            self.out.label("pc_has_room");
        }
        self.out.code(if can_stop { "test NOWRAP; jne pc_no_wrap" } else { "" });
        self.out.code(if self.wraps_late { "sety; send52; ret" } else { "sety; send; ret" });
        if can_stop {
            self.out.label("pc_no_wrap");
            self.out.code(if self.is_old() {
                "send52; getxy; move; sety; ret"
            } else {
                "send52; getxy; sety; getx; cmp width; jb pc_printed; bs"
            });
            if !self.is_old() {
                self.out.label("pc_printed");
                self.out.code("ret");
            }
        }
    }

    fn read(&mut self, label: &str) {
        self.out.code(if label == "peek" { "escape WakeAtEnd; getch; switch" } else { "getch; switch" });
        for byte in [0].into_iter().chain(self.grammar.pad) {
            self.out.line(format_args!("\t  {},{label}", ByteLiteral(byte)));
        }
        self.out.code("endsw; ret");
    }

    fn ends_string(&mut self) {
        for byte in [0x07, 0x18, 0x1A, 0x9C].into_iter().filter(|byte| *byte < 0x80 || self.grammar.c1.contains(byte)) {
            self.out.op("cmp", ByteLiteral(byte));
            self.out.code("je string_ends");
        }
        self.out.op("cmp", ByteLiteral(ESC));
        self.out.label("string_ends");
        self.out.code("ret");
    }

    fn cookie(&mut self) {
        self.out.code("test COOKIES; je no_cookie");
        (0..self.entry.number("xmc").unwrap_or(0).min(8)).for_each(|_| self.out.code("load ' '; jsr print"));
        self.out.label("no_cookie");
        self.out.code("ret");
    }

    /// The bytes that draw lines with no change of mode, where code page 437 has something else.
    pub(super) fn standing_mappings(&self) -> Vec<Mapping> {
        let has_mode = self.entry.string("smacs").is_some_and(|bytes| !bytes.is_empty())
            && self.entry.string("sgr").is_none_or(|sgr| sgr.windows(3).any(|code| code == b"%p9"));
        let is_standing = |&(byte, ch, on_pc): &Mapping| {
            !has_mode && !(b' '..=b'~').contains(&byte) && ![ch, on_pc].contains(&CODE_PAGE_437[usize::from(byte)])
        };
        line_drawing::of_entry(self.entry).into_iter().filter(is_standing).collect()
    }

    fn ascii(&mut self) {
        self.out.code("clrmap");
        self.map(&self.standing_mappings());
    }

    fn dec_graphics(&mut self) {
        let is_own = self.draws_lines_by(Mode::Shift) || self.draws_lines_by(Mode::G0);
        self.switch_to(&line_drawing::of_dec(&if is_own { line_drawing::of_entry(self.entry) } else { Vec::new() }));
    }

    fn switch_to(&mut self, mappings: &[Mapping]) {
        self.out.code("jsr ascii");
        self.map(mappings);
    }

    fn map(&mut self, mappings: &[Mapping]) {
        for &(byte, ch, on_pc) in mappings.iter().filter(|_| self.out.has("map")).collect::<Vec<_>>() {
            let code = CODE_PAGE_437.iter().rposition(|&other| other == on_pc).unwrap_or(b'?'.into());
            self.out.op("map", format_args!("{},0x{code:02X}", ByteLiteral(byte)));
            if ch != on_pc {
                self.out.op("load", format_args!("0x{:04X}", u32::from(ch)));
                self.out.escape(Escape::MapUnicode(byte));
                self.out.remark("the exact character");
            }
        }
        self.out.code("ret");
    }

    /// Collects text until the whole of `fsl` comes, and passes over any other sequence.
    fn status_line(&mut self) {
        let fsl = self.entry.template("fsl").unwrap_or_default().expand(&[]);
        self.out.code("clrtitle; load 255; setc");
        self.out.label("status_byte");
        self.out.code("dec; jb status_read; jsr next");
        for (place, &byte) in fsl.iter().take(LONGEST).enumerate() {
            self.out.code(if place > 0 { "jsr next" } else { "" });
            self.out.op("cmp", ByteLiteral(byte));
            self.out.code(if place > 0 { "jne status_sequence" } else { "jne status_other" });
        }
        self.out.label("status_read");
        self.out.code("showtitle; jmp loop");
        self.out.label("status_other");
        self.out.code("cmp 0x1B; je status_more; cmp 0x20; jb status_byte; addtitle; jmp status_byte");
        self.out.label("status_more");
        self.out.code("jsr next");
        self.out.label("status_sequence");
        self.out.code(if self.grammar.ecma {
            "cmp '['; je status_more; cmp 0x40; jb status_more; jmp status_byte"
        } else {
            "jmp status_byte"
        });
    }

    fn reply(&mut self, bytes: &[u8]) {
        if self.out.has("remstr") && !bytes.is_empty() && !bytes.contains(&NUL) {
            return self.out.op("remstr", string_literal(bytes));
        }
        for &byte in bytes {
            self.out.op("load", ByteLiteral(if byte == NUL { 0 } else { byte }));
            self.out.code("remote");
        }
    }

    fn report_cursor(&mut self) {
        let invert =
            |format: &[u8]| pattern::invert(&Template::parse(format), 2, 80).filter(|tokens| tokens.len() < LONGEST);
        let tokens = self.entry.string("u6").and_then(invert).or_else(|| invert(CURSOR_REPORT)).unwrap_or_default();
        self.out.code("getxy");
        for part in tokens.chunk_by(|a, b| a.byte().is_some() && b.byte().is_some()) {
            let (offset, send) = match &part[0] {
                Token::Number(Some(value)) => (value.offset, "remnum"),
                Token::Coded(_, code) => {
                    (code.runs.first().map_or(0, |run| i16::from(run.first) - run.value), "remote")
                }
                _ => {
                    self.reply(&part.iter().filter_map(Token::byte).collect::<Vec<_>>());
                    continue;
                }
            };
            self.out.code(if part[0].param() == Some(0) { "gety" } else { "getx" });
            self.out.op("add", offset.cast_unsigned());
            self.out.code(send);
        }
        self.out.code("ret");
    }

    fn report_identity(&mut self) {
        let stated = self.entry.string("u8").filter(|bytes| !bytes.contains(&b'%') && bytes.len() < LONGEST);
        self.reply(stated.unwrap_or(if self.grammar.ecma || self.entry.string("u8").is_none() {
            IDENTITY
        } else {
            b""
        }));
        self.out.code("ret");
    }
}
