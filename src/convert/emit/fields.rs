//! The code that reads the parts of a sequence that vary, other than decimal numbers.

use super::Emitter;
use crate::cap::lexer::ByteLiteral;
use crate::convert::action::Register;
use crate::convert::code::Code;
use crate::convert::trie::Field;
use crate::entry::NUL;
use std::sync::Arc;

impl Emitter<'_> {
    pub(super) fn write_field(&mut self, field: &Field, node: usize) {
        match field {
            Field::AnyByte => self.out.code("setx"),
            Field::Until(end) => {
                self.out.label(&format!("text_{node}"));
                self.out.op("cmp", ByteLiteral(*end));
                self.out.op("je", format_args!("text_{node}_end"));
                self.out.code("getch");
                self.out.op("jmp", format_args!("text_{node}"));
                self.out.label(&format!("text_{node}_end"));
            }
            Field::Coded { code, register, .. } => {
                if let ([run], true) = (&code.runs[..], code.longer.is_empty()) {
                    self.add(run.value - i16::from(run.first));
                } else {
                    let known = self.codes.iter().position(|other| other == code);
                    self.codes.extend(known.is_none().then(|| Arc::clone(code)));
                    self.out.op("jsr", format_args!("decode_{}", known.unwrap_or(self.codes.len() - 1)));
                }
                self.out.code(if *register == Register::X { "setx" } else { "sety" });
            }
        }
    }

    fn add(&mut self, number: i16) {
        if number != 0 {
            self.out.op(if number > 0 { "add" } else { "sub" }, number.unsigned_abs());
        }
    }

    pub(super) fn write_codes(&mut self) {
        for (number, code) in std::mem::take(&mut self.codes).iter().enumerate() {
            self.out.line(format_args!("\n// Reads the number that starts with the byte in the accumulator."));
            self.out.label(&format!("decode_{number}"));
            self.write_code(code, &format!("decode_{number}"));
        }
    }

    fn write_code(&mut self, code: &Code, label: &str) {
        // A zero byte travels as 0x80, but may arrive as itself.
        let zero = code.runs.iter().find(|run| run.first == NUL && run.last == NUL);
        if !code.longer.is_empty() || zero.is_some() {
            self.out.code("switch");
            code.longer.keys().for_each(|&byte| self.case(ByteLiteral(byte), &format!("{label}_{byte:02X}"), ""));
            zero.iter()
                .flat_map(|_| [0, NUL])
                .for_each(|byte| self.case(ByteLiteral(byte), &format!("{label}_zero"), ""));
            self.out.code("endsw");
        }
        let runs: Vec<_> = code.runs.iter().filter(|&run| Some(run) != zero).collect();
        for (place, run) in runs.iter().enumerate() {
            let next = runs.get(place + 1).map(|next| (next.first, format!("{label}_from_{:02X}", next.first)));
            if let Some((first, next)) = &next {
                self.out.op("cmp", ByteLiteral(*first));
                self.out.op("jae", next);
            }
            self.add(run.value - i16::from(run.first));
            self.out.code("ret");
            next.iter().for_each(|next| self.out.label(&next.1));
        }
        self.out.code(if runs.is_empty() { "load 0x7FFF; ret" } else { "" });
        if let Some(zero) = zero {
            self.out.label(&format!("{label}_zero"));
            self.out.op("load", zero.value);
            self.out.code("ret");
        }
        for (byte, longer) in &code.longer {
            let label = format!("{label}_{byte:02X}");
            self.out.label(&label);
            self.out.code("getch");
            self.write_code(longer, &label);
        }
    }
}
