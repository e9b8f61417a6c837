//! Spells out the [shorthand](super::runtime) as .CAP text. Each thread does so once for each piece of it.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::runtime::{self, Routine};
use super::text::{Style, Text};
use super::traits::Traits;
use crate::cap::escape::{Escape, MachineMode};

pub(super) struct Expansion {
    pub out: Text,
    /// Each place in the text that lacks the bit of a flag, which differs from one program to the next.
    pub flags: Vec<(usize, &'static str)>,
    /// The labels that it names.
    pub calls: Vec<&'static str>,
}

/// Instructions with `; ` between them.
pub(super) fn code(code: &'static str, style: Style) -> Rc<Expansion> {
    kept(code, style, 0, |expansion| expansion.code(code))
}

/// The lines of a routine that are for a terminal with this [set of traits](Traits::set).
pub(super) fn routine(routine: Routine, style: Style, traits: u32) -> Rc<Expansion> {
    kept(routine.text, style, traits & routine.traits, |expansion| {
        expansion.out.blank();
        routine.text.lines().for_each(|line| expansion.routine_line(line, traits));
    })
}

/// All shorthand is a constant of this crate, so its address names it, and there is only so much to keep.
fn kept(shorthand: &'static str, style: Style, traits: u32, write: impl FnOnce(&mut Expansion)) -> Rc<Expansion> {
    type Kept = FxHashMap<(*const str, Style, u32), Rc<Expansion>>;
    thread_local!(static KEPT: RefCell<Kept> = RefCell::default());

    let expand = || {
        let mut expansion =
            Expansion { out: Text { style, text: String::new() }, flags: Vec::new(), calls: Vec::new() };
        write(&mut expansion);
        Rc::new(expansion)
    };
    KEPT.with_borrow_mut(|kept| kept.entry((shorthand, style, traits)).or_insert_with(expand).clone())
}

impl Expansion {
    fn code(&mut self, code: &'static str) {
        code.split("; ").filter(|code| !code.is_empty()).for_each(|code| self.instruction(code));
    }

    fn stand_in(&self, name: &str) -> Option<&'static str> {
        runtime::stand_in(name, self.out.style.target)
    }

    fn refer(&mut self, label: &'static str) -> &'static str {
        let label = self.stand_in(label).unwrap_or(label);
        self.calls.push(label);
        label
    }

    fn jump(&mut self, mnemonic: &str, label: &'static str) {
        let label = self.refer(label);
        self.out.op(mnemonic, label);
    }

    fn flag(&mut self, mnemonic: &str, name: &'static str) {
        self.out.op(mnemonic, "");
        self.flags.push((self.out.text.len() - 1, name));
        self.out.remark_on_flag(mnemonic, name);
    }

    fn instruction(&mut self, instruction: &'static str) {
        let (mnemonic, operand) = instruction.split_once(' ').unwrap_or((instruction, ""));
        match mnemonic {
            "pc" => self.only_on_pc(operand),
            "switch" | "case" => self.cases(mnemonic, operand),
            "escape" => self.named_escape(operand),
            "set" | "reset" | "test" => self.flag(mnemonic, operand),
            _ if !self.out.has(mnemonic) => {
                if let Some(routine) = self.stand_in(mnemonic) {
                    self.jump("jsr", routine);
                }
            }
            _ if operand.is_empty() => self.out.put(["\t", mnemonic, "\n"]),
            _ if mnemonic.starts_with('j') => self.jump(mnemonic, operand),
            _ => self.out.put(["\t", mnemonic, "\t", operand, "\n"]),
        }
    }

    fn only_on_pc(&mut self, instruction: &'static str) {
        let mnemonic = instruction.split(' ').next().unwrap_or_default();
        if self.out.has(mnemonic) || self.stand_in(mnemonic).is_some() {
            self.out.escape(Escape::Skip, Escape::Skip.summary());
            self.instruction(instruction);
        }
    }

    fn cases(&mut self, mnemonic: &str, cases: &'static str) {
        if mnemonic == "switch" {
            self.out.text += "\tswitch\n";
        }
        for case in cases.split(' ').filter(|case| !case.is_empty()) {
            match case.rsplit_once(',') {
                Some((value, label)) => {
                    let label = self.refer(label);
                    self.out.put(["\t  ", value, ",", label, "\n"]);
                }
                None => self.out.text += "\tendsw\n",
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
        self.out.escape(escape, &remark);
    }

    fn plain_escape(&mut self, name: &str) {
        let (name, operand) = name.trim_end_matches(')').split_once("(0x").unwrap_or((name, "0"));
        let escape = u8::from_str_radix(operand, 16).ok().and_then(|operand| Escape::of_name(name, operand));
        let escape = escape.expect("the shorthand names an escape that exists");
        self.out.escape(escape, escape.summary());
    }

    fn routine_line(&mut self, line: &'static str, traits: u32) {
        let (conditions, line) = runtime::split_conditions(line);
        let holds = |name: &str| (traits & Traits::bit(name.trim_start_matches('!')) != 0) != name.starts_with('!');
        if !conditions.split_whitespace().all(holds) {
            return;
        }
        if line.starts_with("//") {
            return if self.out.style.has_remarks {
                self.out.put([line, "\n"])
            };
        }
        let mut parts = line.split('\t');
        if let Some(label) = parts.next().and_then(|label| label.strip_suffix(':')) {
            self.out.label(label);
        }
        self.code(parts.next().unwrap_or_default());
        if let Some(remark) = parts.next().and_then(|remark| remark.strip_prefix("// ")) {
            self.out.remark(remark);
        }
    }
}
