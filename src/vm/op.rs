//! A decoded instruction, and its demand on the terminal.

use crate::cap::escape::Escape;
use crate::cap::instruction::Opcode;

/// An instruction. A code address is a place among the instructions, and a string is a place among the strings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Op {
    pub opcode: Opcode,
    pub a: u16,
    pub b: u16,
    /// What it does on the `full` machine, if it is an `escape`.
    pub escape: Option<Escape>,
}

impl Op {
    pub fn new(opcode: Opcode, a: u16, b: u16) -> Self {
        let is_escape = matches!(opcode, Opcode::EscapeByte | Opcode::EscapeWord);
        Self { opcode, a, b, escape: Escape::of_number(a).filter(|_| is_escape) }
    }

    #[inline]
    pub fn reads(self) -> bool {
        self.opcode == Opcode::GetCh || self.opcode.follows_getch()
    }
}

/// An instruction that acts on the terminal, with the registers that it may read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effect {
    pub op: Op,
    pub acc: i16,
    pub x: i16,
    pub y: i16,
}
