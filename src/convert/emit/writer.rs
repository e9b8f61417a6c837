//! Writes .CAP text for one target, and adds the shared routines that the text calls.

use std::fmt::{Display, Write};
use std::sync::{LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cap::Target;
use crate::cap::escape::Escape;
use crate::cap::instruction::FORMS;

/// The bits of the flags register, and what each one says.
const FLAGS: [(&str, &str); 12] = [
    ("INSERT", "insert mode"),
    ("NOWRAP", "wrapping is off"),
    ("NEWLINE", "newline mode"),
    ("ORIGIN", "origin mode"),
    ("G0", "G0 draws lines"),
    ("G1", "G1 draws lines"),
    ("SHIFT", "G1 is in use"),
    ("REVERSE", "reverse in UW/PC"),
    ("BOLD", "bold in UW/PC"),
    ("BLINK", "blink in UW/PC"),
    ("COOKIES", "attributes take up cells"),
    ("SPACED", "numbers are padded with spaces"),
];

/// A routine of `runtime.cap`, written out for one target, with the names that it refers to.
struct Routine {
    text: String,
    calls: Vec<&'static str>,
}

type Runtime = FxHashMap<&'static str, Routine>;

/// Each routine's name and source.
static SOURCES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let blocks = include_str!("runtime.cap").split("\n\n");
    blocks
        .filter_map(|block| Some((block.lines().find(|line| !line.starts_with("//"))?.split(':').next()?, block)))
        .collect()
});

static RUNTIMES: [OnceLock<Runtime>; 3] = [const { OnceLock::new() }; 3];

fn runtime(target: Target) -> Runtime {
    let routines = SOURCES.iter().map(|(&name, source)| {
        let mut out = Writer::new(target);
        out.blank();
        for line in source.lines() {
            let (code, remark) = line.split_once("//").unwrap_or((line, ""));
            let (label, code) = code.split_once(':').filter(|_| !code.starts_with('\t')).unwrap_or(("", code));
            if !label.is_empty() {
                out.label(label);
            }
            match code.strip_prefix("\t  ") {
                Some(case) => out.line(format_args!("\t  {case}")),
                None if !code.trim().is_empty() => out.instruction(code.trim()),
                None => {}
            }
            match line.starts_with("//") {
                true => out.line(format_args!("{line}")),
                false if !remark.is_empty() => out.remark(remark.trim()),
                false => {}
            }
        }
        (name, Routine { text: out.text, calls: out.calls })
    });
    routines.collect()
}

pub(super) struct Writer {
    pub target: Target,
    pub text: String,
    /// The labels that fixed code has named, of which some are routines to add.
    calls: Vec<&'static str>,
    added: FxHashSet<&'static str>,
}

impl Writer {
    pub fn new(target: Target) -> Self {
        Self { target, text: String::new(), calls: Vec::new(), added: FxHashSet::default() }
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

    pub fn escape(&mut self, escape: Escape) {
        match escape.number() {
            number @ 0x100.. => self.op("escape", format_args!("{number:#X}")),
            number => self.op("escape", number),
        }
    }

    /// Instructions separated by `;`, with escapes and flags by name.
    pub fn code(&mut self, code: &'static str) {
        code.split(';').filter(|code| !code.is_empty()).for_each(|code| self.instruction(code.trim_ascii()));
    }

    /// What stands in for an instruction or a routine in an old target.
    fn stand_in(&self, name: &str) -> Option<&'static str> {
        (self.target < Target::V1_04)
            .then(|| SOURCES.get_key_value(&*format!("old_{name}")))
            .flatten()
            .map(|found| *found.0)
    }

    fn instruction(&mut self, instruction: &'static str) {
        let (mnemonic, operand) = instruction.split_once([' ', '\t']).unwrap_or((instruction, ""));
        if !self.has(mnemonic) {
            if let Some(routine) = self.stand_in(mnemonic) {
                self.jump("jsr", routine);
            }
        } else if operand.is_empty() {
            self.text.extend(["\t", mnemonic, "\n"]);
        } else if mnemonic.starts_with('j') {
            self.jump(mnemonic, operand);
        } else if let Some(escape) = Escape::of_name(operand) {
            self.escape(escape);
            self.remark(escape.summary());
        } else if let Some(bit) = FLAGS.iter().position(|flag| flag.0 == operand) {
            self.op(mnemonic, bit);
            let state = match mnemonic {
                "set" => ": yes",
                "reset" => ": no",
                _ => "?",
            };
            self.remark(&[FLAGS[bit].1, state].concat());
        } else {
            self.text.extend(["\t", mnemonic, "\t", operand, "\n"]);
        }
    }

    pub fn jump(&mut self, mnemonic: &str, label: &'static str) {
        let label = self.refer(label);
        self.text.extend(["\t", mnemonic, "\t", label, "\n"]);
    }

    /// Notes that a label is used, and returns it or its stand-in.
    pub fn refer(&mut self, label: &'static str) -> &'static str {
        let label = self.stand_in(label).unwrap_or(label);
        self.calls.push(label);
        label
    }

    /// Writes the shared routines that are called and not yet written, until it meets a label that is none of them.
    pub fn add_routines(&mut self) -> Option<&'static str> {
        let routines = RUNTIMES[self.target as usize].get_or_init(|| runtime(self.target));
        while let Some(name) = self.calls.pop() {
            if self.added.insert(name) {
                let Some(routine) = routines.get(name) else { return Some(name) };
                self.text += &routine.text;
                self.calls.extend(&routine.calls);
            }
        }
        None
    }
}
