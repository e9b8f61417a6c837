//! The code that reads text which is not for the text area: titles, status rows, labels, keys and the printer's.

use super::{Emitter, labels};
use crate::cap::lexer::ByteLiteral;
use crate::convert::inferred::node::ESC;
use crate::convert::known::action::{End, Sink};
use crate::convert::known::value::Value;
use crate::entry::NUL;

/// No more of the string that ends a text is looked for.
const LONGEST_END: usize = 24;

/// The code before the text, for each of its bytes, and after it.
fn code_for(sink: Sink) -> [&'static str; 3] {
    match sink {
        Sink::Title => ["clrtitle", "addtitle", "showtitle"],
        // UW/PC has no status row, and shows it as the window's title.
        Sink::Status(_) => ["clrtitle", "escape AddText; addtitle", "escape TextToStatus; showtitle"],
        Sink::Label => ["", "escape AddText", "escape TextToLabel"],
        Sink::Key => ["", "escape AddText", "escape TextToKey"],
        Sink::Printer => ["", "escape ToPrinter", ""],
        Sink::Nowhere => ["", "", ""],
    }
}

impl Emitter<'_> {
    /// Jumps to the code that reads a text and goes back to the main loop.
    pub(super) fn text(&mut self, sink: Sink, end: End, number: Value) {
        let number = match sink {
            Sink::Status(row) => Some(Value::constant(row as i16)),
            Sink::Label | Sink::Key => Some(number),
            _ => None,
        };
        if let Some(number) = number {
            self.load(number, true);
            self.out.code("escape ChooseText");
        }
        let is_same = |text: &&(&str, Sink, End)| code_for(text.1) == code_for(sink) && text.2 == end;
        let label = self.texts.iter().find(is_same).map(|text| text.0).unwrap_or_else(|| {
            let name = if sink == Sink::Nowhere { "unshown".into() } else { labels::of_variant(sink) };
            let label = self.labels.unique(&[&name, "_text"]);
            self.texts.push((label, sink, end));
            label
        });
        self.out.op("jmp", label);
    }

    pub(super) fn write_texts(&mut self) {
        for (label, sink, end) in std::mem::take(&mut self.texts) {
            let [before, add, after] = code_for(sink);
            let [byte, read] = ["byte", "read"].map(|name| self.labels.join(&[label, "_", name]));
            self.out.blank();
            self.out.label(label);
            self.out.code(before);
            if let End::Length(len) = end {
                self.out.op("load", len);
                self.out.code("setc");
            }
            self.out.label(byte);
            match end {
                End::Length(_) => {
                    self.out.code("dec");
                    self.out.op("jb", read);
                    self.out.code("getch");
                    self.out.code(add);
                    self.out.op("jmp", byte);
                }
                End::String => self.read_control_string(label, add),
                End::Byte(end) => self.read_until(label, sink, &[end]),
                End::Bytes(end) => self.read_until(label, sink, end),
                End::Of(name) => {
                    self.read_until(label, sink, &self.entry.template(name).unwrap_or_default().expand(&[]))
                }
            }
            self.out.label(read);
            if sink == Sink::Label {
                for (name, usual, code) in [("lw", 8, "setx"), ("lh", 1, "sety")] {
                    self.out
                        .op("load", self.entry.number(name).filter(|size| (1..=80).contains(size)).unwrap_or(usual));
                    self.out.code(code);
                }
            }
            self.out.code(after);
            self.out.code("jmp loop");
        }
    }

    /// Any other sequence breaks the string off. Text that never ends is listed as unknown.
    fn read_control_string(&mut self, label: &str, add: &'static str) {
        let [byte, read, escape] = ["byte", "read", "escape"].map(|name| format!("{label}_{name}"));
        self.out.code("escape WakeAtEnd; getch; switch 0x18,loop 0x1A,loop 0xFFFF,unknown");
        self.out.case("0x07", &read, "");
        if self.traits.eight_bit {
            self.out.case("0x9C", &read, "");
        }
        self.out.case("0x1B", &escape, "");
        self.out.code("endsw");
        self.out.code(add);
        self.out.op("jmp", byte);
        self.out.label(&escape);
        self.out.code("jsr next; cmp 0x5C; jne after_escape");
    }

    fn read_until(&mut self, label: &str, sink: Sink, end: &[u8]) {
        let end: Vec<_> = end.iter().take(LONGEST_END).map(|&byte| if byte == NUL { 0 } else { byte }).collect();
        let Some((&first, rest)) = end.split_first() else { return };
        let [byte, again, ending, sequence] =
            ["byte", "again", "ending", "sequence"].map(|name| format!("{label}_{name}"));
        // Looks in a status row are passed over.
        let skips_sequences = matches!(sink, Sink::Status(_));
        self.out.code("escape WakeAtEnd; getch");
        self.out.label(&again);
        self.out.code(if sink == Sink::Printer { "switch 0xFFFF,loop" } else { "switch 0xFFFF,unknown" });
        self.out.case(ByteLiteral(first), &ending, "");
        if skips_sequences && first != ESC {
            self.out.case("0x1B", &format!("{label}_escape"), "");
        }
        self.out.code("endsw");
        self.out.code(code_for(sink)[1]);
        self.out.op("jmp", &byte);
        if skips_sequences {
            self.skip_sequence_in_text(label);
        }
        let false_end = match sink {
            Sink::Status(_) if first == ESC => sequence,
            Sink::Status(_) | Sink::Nowhere => again,
            _ if rest.is_empty() => again,
            _ => self.write_false_end(label, sink, &end),
        };
        self.out.label(&ending);
        for (place, &byte) in rest.iter().enumerate() {
            if !matches!(sink, Sink::Status(_) | Sink::Nowhere) {
                self.out.op("load", place + 1);
                self.out.code("setc");
            }
            self.out.code(if skips_sequences && byte != 0 { "jsr next" } else { "getch" });
            self.out.op("cmp", ByteLiteral(byte));
            self.out.op("jne", &false_end);
        }
    }

    fn skip_sequence_in_text(&mut self, label: &str) {
        self.out.label(&format!("{label}_escape"));
        self.out.code("jsr next");
        self.out.label(&format!("{label}_sequence"));
        let goes_on: &[_] =
            if self.grammar.ecma { &[("cmp '['", "je"), ("cmp 0x40", "jb")] } else { &[("cmp 'G'", "je")] };
        for &(test, jump) in goes_on {
            self.out.code(test);
            self.out.op(jump, format_args!("{label}_escape"));
        }
        self.out.op("jmp", format_args!("{label}_byte"));
    }

    /// What began as the end, and was not, belongs to the text. The counter says how many bytes that is.
    fn write_false_end(&mut self, label: &str, sink: Sink, end: &[u8]) -> String {
        let own = format!("{label}_goes_on");
        self.out.label(&own);
        self.out.code("sety");
        for &byte in &end[..end.len() - 1] {
            self.out.op("load", ByteLiteral(byte));
            self.out.code(code_for(sink)[1]);
            self.out.code("gety; dec");
            self.out.op("jbe", format_args!("{label}_again"));
        }
        own
    }
}
