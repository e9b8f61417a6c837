//! Which registers still matter at each instruction, on the `full` machine.
//!
//! A register that will be written before it is read can be zeroed. That makes the states after `ESC[1m` and after
//! `ESC[5;7H` one state, and so keeps the automaton small.

use super::op::Op;
use super::registers::Registers;
use crate::cap::escape::Escape;
use crate::cap::instruction::Opcode;

/// A set of registers.
type Set = u32;

const ACC: Set = 1;
const X: Set = 1 << 1;
const Y: Set = 1 << 2;
const COMPARATOR: Set = 1 << 3;
const COUNT: Set = 1 << 4;
/// The array with its shift.
const ARGUMENTS: Set = 1 << 5;
const MARK: Set = 1 << 6;
/// Each flag counts as a register, from this bit up.
const FIRST_FLAG: u16 = 16;
const ALL: Set = !0;

/// Real programs settle in a few passes. For one that does not, every register is taken to matter.
const MOST_PASSES: usize = 64;

/// What can happen between an instruction and the return from its subroutine.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Liveness {
    /// May be read before they are written.
    read: Set,
    /// May reach the return unwritten.
    kept: Set,
}

impl Liveness {
    fn or(self, other: Self) -> Self {
        Self { read: self.read | other.read, kept: self.kept | other.kept }
    }

    fn then(self, after: Self) -> Self {
        Self { read: self.read | self.kept & after.read, kept: self.kept & after.kept }
    }
}

/// What an instruction reads, and what it always writes.
fn usage(op: Op) -> (Set, Set) {
    use Opcode::*;
    let flag = |bit: u16| 1 << (FIRST_FLAG + bit);
    match op.opcode {
        GetCh | GetChG | GetChG52 => (0, ACC),
        GetChGI | GetChGI52 | GetChGS => (flag(op.a), ACC),
        GetChGSI => (flag(op.a) | flag(op.b), ACC),
        GetArg => (COUNT | ARGUMENTS, ACC),
        LoadByte | LoadWord | LoadWidth | LoadHeight => (0, ACC),
        CmpByte | CmpWord | CmpWidth | CmpHeight => (ACC, COMPARATOR),
        Je | Jne | Ja | Jae | Jb | Jbe => (COMPARATOR, 0),
        SetX => (ACC, X),
        SetY => (ACC, Y),
        GetX => (X, ACC),
        GetY => (Y, ACC),
        GetXy => (0, X | Y),
        Move | MoveRel | Region => (X | Y, 0),
        Test => (flag(op.a), COMPARATOR),
        Set | Reset => (0, flag(op.a)),
        ResArr => (0, COUNT | ARGUMENTS),
        GetA | GetAWidth | GetAHeight => (ARGUMENTS, ACC),
        Dec => (COUNT, COMPARATOR),
        SetC => (ACC, COUNT),
        EscapeByte | EscapeWord => match op.escape {
            Some(Escape::Mark) => (0, MARK),
            Some(Escape::Unknown) => (MARK, 0),
            Some(Escape::JoinArgument) => (COUNT | ARGUMENTS, 0),
            Some(Escape::AskMode(_)) => (0, ACC),
            Some(escape) if escape.reads_x_and_y() => (ACC | X | Y, 0),
            _ => (ACC, 0),
        },
        // Every read writes the accumulator, so it costs nothing to say that the rest use it.
        _ => (ACC, 0),
    }
}

pub(super) fn analyse(ops: &[Op]) -> Vec<Liveness> {
    let mut facts = vec![Liveness::default(); ops.len()];
    for _ in 0..MOST_PASSES {
        let mut changed = false;
        for (pc, &op) in ops.iter().enumerate().rev() {
            use Opcode::*;
            let at = |pc: u16| facts[usize::from(pc)];
            let next = || facts[pc + 1];
            let after = match op.opcode {
                Ret => Liveness { read: 0, kept: ALL },
                Jmp => at(op.a),
                Jsr => at(op.a).then(next()),
                Je | Jne | Ja | Jae | Jb | Jbe => at(op.a).or(next()),
                CaseByte | CaseWord | CaseDigit => at(op.b).or(next()),
                _ if op.escape == Some(Escape::Skip) => facts[pc + 2],
                _ => next(),
            };
            let (read, written) = usage(op);
            let fact = Liveness { read, kept: !written }.then(after);
            changed |= std::mem::replace(&mut facts[pc], fact) != fact;
        }
        if !changed {
            return facts;
        }
    }
    vec![Liveness { read: ALL, kept: ALL }; ops.len()]
}

/// The registers that matter at some point of a run.
#[derive(Clone, Copy)]
pub(super) struct Live(Set);

impl Live {
    pub const ACC: Self = Self(ACC);
    pub const X: Self = Self(X);
    pub const Y: Self = Self(Y);
    pub const COMPARATOR: Self = Self(COMPARATOR);
    pub const COUNT: Self = Self(COUNT);
    pub const ARGUMENTS: Self = Self(ARGUMENTS);
    pub const MARK: Self = Self(MARK);

    /// It depends on the calls under way.
    pub fn at(facts: &[Liveness], registers: &Registers) -> Self {
        let returns = registers.stack[..usize::from(registers.depth)].iter().rev();
        Self(returns.fold(facts[usize::from(registers.pc)], |inner, &to| inner.then(facts[usize::from(to)])).read)
    }

    pub fn has(self, register: Self) -> bool {
        self.0 & register.0 != 0
    }

    pub fn flags(self) -> u16 {
        (self.0 >> FIRST_FLAG) as u16
    }
}
