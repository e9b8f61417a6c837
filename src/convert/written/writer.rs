//! Writes a program: gives each flag its bit, and adds the routines that the text calls.

use std::ops::{Deref, DerefMut};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::runtime::{self, Routines};
use super::shorthand::{self, Expansion};
use super::text::{Style, Text};
use super::traits::Traits;
use crate::convert::known::families::Definition;

pub(super) struct Writer {
    out: Text,
    traits: u32,
    /// The name of each flag, in the order of their bits.
    pub flags: Vec<&'static str>,
    routines: &'static Routines,
    /// The labels that the shorthand has named, of which some are routines to add.
    calls: Vec<&'static str>,
    called: FxHashSet<&'static str>,
}

impl Deref for Writer {
    type Target = Text;

    fn deref(&self) -> &Text {
        &self.out
    }
}

impl DerefMut for Writer {
    fn deref_mut(&mut self) -> &mut Text {
        &mut self.out
    }
}

impl Writer {
    pub fn new(style: Style, traits: Traits, family: &Definition) -> Self {
        Self {
            out: Text { style, text: String::with_capacity(64 << 10) },
            traits: traits.set(),
            flags: Vec::new(),
            routines: runtime::routines_of(family),
            calls: Vec::new(),
            called: FxHashSet::with_capacity_and_hasher(200, FxBuildHasher),
        }
    }

    /// Instructions in the shorthand.
    pub fn code(&mut self, code: &'static str) {
        if !code.is_empty() {
            self.paste(&shorthand::code(code, self.style));
        }
    }

    pub fn code_if(&mut self, condition: bool, code: &'static str) {
        if condition {
            self.code(code);
        }
    }

    fn paste(&mut self, expansion: &Expansion) {
        let (text, mut done) = (&expansion.out.text, 0);
        for &(place, flag) in &expansion.flags {
            let bit = self.bit(flag);
            self.put([&text[done..place]]);
            self.number(bit);
            done = place;
        }
        self.put([&text[done..]]);
        expansion.calls.iter().for_each(|label| self.call(label));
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
        self.remark_on_flag(mnemonic, name);
    }

    pub fn jump(&mut self, mnemonic: &str, label: &'static str) {
        let label = self.refer(label);
        self.go(mnemonic, label);
    }

    /// Notes that a label is used, and returns it or its stand-in.
    pub fn refer(&mut self, label: &'static str) -> &'static str {
        let label = runtime::stand_in(label, self.style.target).unwrap_or(label);
        self.call(label);
        label
    }

    fn call(&mut self, label: &'static str) {
        if self.called.insert(label) {
            self.calls.push(label);
        }
    }

    /// Writes the routines that are called and not yet written, until it meets a label that is none of them.
    pub fn add_routines(&mut self) -> Option<&'static str> {
        while let Some(name) = self.calls.pop() {
            let Some(routine) = runtime::find(name, self.routines) else { return Some(name) };
            self.paste(&shorthand::routine(routine, self.style, self.traits));
        }
        None
    }
}
