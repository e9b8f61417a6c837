//! Writes .CAP text for one target from the [shorthand](super::runtime), and adds the routines that the text calls.

use std::fmt::{Display, Write};

use rustc_hash::FxHashSet;

use super::runtime::{self, routines_in};
use super::traits::Traits;
use crate::cap::Target;
use crate::cap::escape::{Escape, MachineMode};
use crate::cap::instruction::FORMS;

pub(super) struct Writer {
    pub target: Target,
    pub traits: Traits,
    pub text: String,
    /// The name of each flag, in the order of their bits.
    pub flags: Vec<&'static str>,
    /// The family's routines, which come before the shared ones.
    own_routines: Vec<(&'static str, &'static str)>,
    /// The labels that the shorthand has named, of which some are routines to add.
    calls: Vec<&'static str>,
    called: FxHashSet<&'static str>,
}

impl Writer {
    pub fn new(target: Target, traits: Traits, routines: &'static str) -> Self {
        let (flags, calls, called) = Default::default();
        let (text, own_routines) = (String::with_capacity(32 << 10), routines_in(routines).collect());
        Self { target, traits, text, flags, own_routines, calls, called }
    }

    pub fn line(&mut self, line: std::fmt::Arguments) {
        _ = self.text.write_fmt(line);
        self.text.push('\n');
    }

    pub fn blank(&mut self) {
        self.text.push('\n');
    }

    pub fn label(&mut self, label: &str) {
        self.text.extend([label, ":\n"]);
    }

    /// Adds a comment to the last line.
    pub fn remark(&mut self, remark: &str) {
        self.text.pop();
        let line = &self.text[memchr::memrchr(b'\n', self.text.as_bytes()).map_or(0, |end| end + 1)..];
        let width = line.bytes().fold(0, |width, byte| if byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 });
        self.text.extend([&"\t\t\t\t"[(width / 8).min(3)..], "// ", remark, "\n"]);
    }

    /// Whether the target has an instruction.
    pub fn has(&self, mnemonic: &str) -> bool {
        self.target == Target::V1_04
            || FORMS.iter().all(|form| form.mnemonic != mnemonic)
            || FORMS.iter().any(|form| form.mnemonic == mnemonic && self.target.has_opcode(form.opcode as u8))
    }

    /// An instruction with an operand that varies. It is left out if the target lacks it.
    pub fn op(&mut self, mnemonic: &str, operand: impl Display) {
        if self.has(mnemonic) {
            self.line(format_args!("\t{mnemonic}\t{operand}"));
        }
    }

    /// Adds to the accumulator, or takes from it.
    pub fn add(&mut self, number: i16) {
        if number != 0 {
            self.op(if number > 0 { "add" } else { "sub" }, number.unsigned_abs());
        }
    }

    pub fn case(&mut self, value: impl Display, label: &str, remark: &str) {
        self.line(format_args!("\t  {value},{label}"));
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

    /// Instructions in the shorthand.
    pub fn code(&mut self, code: &'static str) {
        code.split("; ").filter(|code| !code.is_empty()).for_each(|code| self.instruction(code));
    }

    pub fn code_if(&mut self, condition: bool, code: &'static str) {
        if condition {
            self.code(code);
        }
    }

    fn stand_in(&self, name: &str) -> Option<&'static str> {
        self.traits.old.then(|| runtime::stand_in(name)).flatten()
    }

    fn instruction(&mut self, instruction: &'static str) {
        let (mnemonic, operand) = instruction.split_once(' ').unwrap_or((instruction, ""));
        match mnemonic {
            "pc" => self.only_on_pc(operand),
            "switch" | "case" => self.cases(mnemonic, operand),
            "escape" => self.named_escape(operand),
            "set" | "reset" | "test" => self.flag(mnemonic, operand),
            _ if !self.has(mnemonic) => {
                if let Some(routine) = self.stand_in(mnemonic) {
                    self.jump("jsr", routine);
                }
            }
            _ if operand.is_empty() => self.text.extend(["\t", mnemonic, "\n"]),
            _ if mnemonic.starts_with('j') => self.jump(mnemonic, operand),
            _ => self.text.extend(["\t", mnemonic, "\t", operand, "\n"]),
        }
    }

    fn only_on_pc(&mut self, instruction: &'static str) {
        let mnemonic = instruction.split(' ').next().unwrap_or_default();
        if self.has(mnemonic) || self.stand_in(mnemonic).is_some() {
            self.escape(Escape::Skip, Escape::Skip.summary());
            self.instruction(instruction);
        }
    }

    fn cases(&mut self, mnemonic: &str, cases: &'static str) {
        if mnemonic == "switch" {
            self.text += "\tswitch\n";
        }
        for case in cases.split(' ').filter(|case| !case.is_empty()) {
            match case.rsplit_once(',') {
                Some((value, label)) => {
                    let label = self.refer(label);
                    self.text.extend(["\t  ", value, ",", label, "\n"]);
                }
                None => self.text += "\tendsw\n",
            }
        }
    }

    fn named_escape(&mut self, name: &str) {
        let of_mode = |(make, state): (fn(u8) -> Escape, &str)| {
            MachineMode::of_name(&name[1..]).map(|mode| (make(mode as u8), [mode.summary(), state].concat()))
        };
        let found = match name.as_bytes()[0] {
            b'+' => of_mode((Escape::ModeOn, ": yes")),
            b'-' => of_mode((Escape::ModeOff, ": no")),
            b'?' => of_mode((Escape::AskMode, "?")),
            _ => return self.plain_escape(name),
        };
        let (escape, remark) = found.expect("the shorthand names a mode that exists");
        self.escape(escape, &remark);
    }

    fn plain_escape(&mut self, name: &str) {
        let (name, operand) = name.trim_end_matches(')').split_once("(0x").unwrap_or((name, "0"));
        let escape = u8::from_str_radix(operand, 16).ok().and_then(|operand| Escape::of_name(name, operand));
        let escape = escape.expect("the shorthand names an escape that exists");
        self.escape(escape, escape.summary());
    }

    /// The bit of a flag.
    pub fn bit(&mut self, name: &'static str) -> usize {
        self.flags.iter().position(|&flag| flag == name).unwrap_or_else(|| {
            self.flags.push(name);
            self.flags.len() - 1
        })
    }

    pub fn flag(&mut self, mnemonic: &str, name: &'static str) {
        let bit = self.bit(name);
        self.op(mnemonic, bit);
        let mut remark: String = name.chars().map(|ch| if ch == '_' { ' ' } else { ch.to_ascii_lowercase() }).collect();
        remark += match mnemonic {
            "set" => ": yes",
            "reset" => ": no",
            _ => "?",
        };
        self.remark(&remark);
    }

    pub fn jump(&mut self, mnemonic: &str, label: &'static str) {
        let label = self.refer(label);
        self.text.extend(["\t", mnemonic, "\t", label, "\n"]);
    }

    /// Notes that a label is used, and returns it or its stand-in.
    pub fn refer(&mut self, label: &'static str) -> &'static str {
        let label = self.stand_in(label).unwrap_or(label);
        if self.called.insert(label) {
            self.calls.push(label);
        }
        label
    }

    /// Writes the routines that are called and not yet written, until it meets a label that is none of them.
    pub fn add_routines(&mut self) -> Option<&'static str> {
        while let Some(name) = self.calls.pop() {
            let own = self.own_routines.iter().find(|routine| routine.0 == name).map(|routine| routine.1);
            let Some(routine) = own.or_else(|| runtime::shared(name)) else { return Some(name) };
            self.blank();
            routine.lines().for_each(|line| self.routine_line(line));
        }
        None
    }

    fn routine_line(&mut self, mut line: &'static str) {
        if line.starts_with("//") {
            return self.text.extend([line, "\n"]);
        }
        if let Some((conditions, rest)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) {
            let holds = |name: &str| self.traits.has(name.trim_start_matches('!')) != name.starts_with('!');
            if !conditions.split(' ').all(holds) {
                return;
            }
            line = rest;
        }
        let mut parts = line.split('\t');
        if let Some(label) = parts.next().and_then(|label| label.strip_suffix(':')) {
            self.label(label);
        }
        self.code(parts.next().unwrap_or_default());
        if let Some(remark) = parts.next().and_then(|remark| remark.strip_prefix("// ")) {
            self.remark(remark);
        }
    }
}
