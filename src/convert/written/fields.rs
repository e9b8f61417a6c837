//! The code that reads the parts of a sequence that vary, other than decimal numbers.

use std::sync::Arc;

use super::{Emitter, labels};
use crate::cap::lexer::ByteLiteral;
use crate::convert::inferred::code::Code;
use crate::convert::inferred::node::Field;
use crate::convert::known::value::Register;
use crate::entry::NUL;

impl<'e> Emitter<'e> {
    pub(super) fn write_field(&mut self, field: &Field, label: &str) {
        match field {
            Field::Skipped => {}
            Field::AnyByte => self.out.code("setx"),
            Field::Until(end) => {
                let [text, read] = ["text", "read"].map(|name| self.labels.unique(&[label, "_", name]));
                self.out.label(text);
                self.out.op("cmp", ByteLiteral(*end));
                self.out.op("je", read);
                self.out.code("escape WakeAtEnd; getch; cmp 0; jb unknown");
                self.out.op("jmp", text);
                self.out.label(read);
            }
            Field::Coded(code, register) => {
                if let ([run], true) = (&code.runs[..], code.longer.is_empty()) {
                    self.out.add(run.value - i16::from(run.first));
                } else {
                    let decoder = self.decoder(code, *register);
                    self.out.op("jsr", decoder);
                }
                self.out.code(if *register == Register::X { "setx" } else { "sety" });
            }
        }
    }

    fn decoder(&mut self, code: &Arc<Code>, register: Register) -> &'e str {
        self.codes.iter().find(|known| known.1 == *code).map(|known| known.0).unwrap_or_else(|| {
            let label = self.labels.unique(&[if register == Register::X { "decode_x" } else { "decode_y" }]);
            self.codes.push((label, code.clone()));
            label
        })
    }

    pub(super) fn write_codes(&mut self) {
        for (label, code) in std::mem::take(&mut self.codes) {
            self.out.line(format_args!("\n// Reads the number that starts with the byte in the accumulator."));
            self.out.label(label);
            self.write_code(&code, label);
        }
    }

    fn write_code(&mut self, code: &Code, label: &str) {
        let label_of = |word, byte| format!("{label}_{word}_{}", labels::of_byte(byte));
        // A zero byte travels as 0x80, but may arrive as itself.
        let zero = code.runs.iter().find(|run| run.first == NUL && run.last == NUL);
        if !code.longer.is_empty() || zero.is_some() {
            self.out.code("switch");
            code.longer.keys().for_each(|&byte| self.out.case(ByteLiteral(byte), &label_of("after", byte), ""));
            for byte in zero.iter().flat_map(|_| [0, NUL]) {
                self.out.case(ByteLiteral(byte), &format!("{label}_nul"), "");
            }
            self.out.code("endsw");
        }
        let runs: Vec<_> = code.runs.iter().filter(|&run| Some(run) != zero).collect();
        for (place, run) in runs.iter().enumerate() {
            let next = runs.get(place + 1).map(|next| (next.first, label_of("from", next.first)));
            if let Some((first, next)) = &next {
                self.out.op("cmp", ByteLiteral(*first));
                self.out.op("jae", next);
            }
            self.out.add(run.value - i16::from(run.first));
            self.out.code("ret");
            next.inspect(|next| self.out.label(&next.1));
        }
        self.out.code_if(runs.is_empty(), "load 0x7FFF; ret");
        if let Some(zero) = zero {
            self.out.label(&format!("{label}_nul"));
            self.out.op("load", zero.value);
            self.out.code("ret");
        }
        for (&byte, longer) in &code.longer {
            let label = label_of("after", byte);
            self.out.label(&label);
            self.out.code("getch");
            self.write_code(longer, &label);
        }
    }
}
