//! The lines of .CAP text for one target.

use std::fmt::{Arguments, Display, Write};

use crate::cap::Target;
use crate::cap::escape::Escape;
use crate::cap::instruction::FORMS;

/// What is asked of a program's text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Style {
    pub target: Target,
    /// Whether anyone but the assembler will read it.
    pub has_remarks: bool,
}

pub(super) struct Text {
    pub style: Style,
    pub text: String,
}

impl Text {
    pub fn line(&mut self, line: Arguments) {
        _ = self.text.write_fmt(line);
        self.text.push('\n');
    }

    pub fn blank(&mut self) {
        self.text.push('\n');
    }

    pub fn label(&mut self, label: &str) {
        self.put([label, ":\n"]);
    }

    /// Adds a comment to the last line.
    pub fn remark(&mut self, remark: &str) {
        if !self.style.has_remarks {
            return;
        }
        self.text.pop();
        let line = &self.text[memchr::memrchr(b'\n', self.text.as_bytes()).map_or(0, |end| end + 1)..];
        let width = line.bytes().fold(0, |width, byte| if byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 });
        self.put([&"\t\t\t\t"[(width / 8).min(3)..], "// ", remark, "\n"]);
    }

    /// Whether the target has an instruction.
    pub fn has(&self, mnemonic: &str) -> bool {
        self.style.target == Target::V1_04
            || FORMS.iter().all(|form| form.mnemonic != mnemonic)
            || FORMS.iter().any(|form| form.mnemonic == mnemonic && self.style.target.has_opcode(form.opcode as u8))
    }

    /// An instruction with an operand that varies. It is left out if the target lacks it.
    pub fn op(&mut self, mnemonic: &str, operand: impl Display) {
        if self.has(mnemonic) {
            self.put(["\t", mnemonic, "\t"]);
            _ = write!(self.text, "{operand}");
            self.blank();
        }
    }

    /// A jump to a label that is no routine's.
    pub fn go(&mut self, mnemonic: &str, label: &str) {
        self.put(["\t", mnemonic, "\t", label, "\n"]);
    }

    /// Adds to the accumulator, or takes from it.
    pub fn add(&mut self, number: i16) {
        if number != 0 {
            self.op(if number > 0 { "add" } else { "sub" }, number.unsigned_abs());
        }
    }

    pub fn case(&mut self, value: impl Display, label: &str, remark: &str) {
        self.put(["\t  "]);
        _ = write!(self.text, "{value}");
        self.put([",", label, "\n"]);
        if !remark.is_empty() {
            self.remark(remark);
        }
    }

    pub fn escape(&mut self, escape: Escape, remark: &str) {
        match escape.number() {
            number @ 0x100.. => self.line(format_args!("\tescape\t{number:#X}")),
            number => self.line(format_args!("\tescape\t{number}")),
        }
        self.remark(remark);
    }

    /// Adds the pieces of a line, with less work than formatting takes.
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, pieces: [&str; N]) {
        for piece in pieces {
            self.text.push_str(piece);
        }
    }

    pub fn number(&mut self, number: usize) {
        if number > 9 {
            self.number(number / 10);
        }
        self.text.push(char::from(b'0' + (number % 10) as u8));
    }

    /// Says what an instruction does with a flag.
    pub fn remark_on_flag(&mut self, mnemonic: &str, name: &str) {
        let state = match mnemonic {
            "set" => ": yes",
            "reset" => ": no",
            _ => "?",
        };
        if self.style.has_remarks {
            self.remark(&(name.replace('_', " ").to_ascii_lowercase() + state));
        }
    }
}
