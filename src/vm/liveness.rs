//! Which registers still matter at each instruction.
//!
//! A register that will be written before it is read can be zeroed. That makes the states after `ESC[1m` and after
//! `ESC[5;7H` one state, and so keeps the automaton small.

use super::Model;
use super::interpreter::Registers;
use super::program::Op;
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
fn usage(op: Op, model: Model) -> (Set, Set) {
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
        EscapeByte | EscapeWord => match op.escape(model) {
            Some(Escape::Mark) => (0, MARK),
            Some(Escape::Unknown) => (MARK, 0),
            Some(Escape::JoinArgument) => (COUNT | ARGUMENTS, 0),
            Some(Escape::ForegroundRgb | Escape::BackgroundRgb) => (ACC | X | Y, 0),
            _ => (ACC, 0),
        },
        // Every read writes the accumulator, so it costs nothing to say that the rest use it.
        _ => (ACC, 0),
    }
}

pub(super) fn analyse(ops: &[Op], model: Model) -> Vec<Liveness> {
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
                _ if op.escape(model) == Some(Escape::Skip) => facts[pc + 2],
                _ => next(),
            };
            let (read, written) = usage(op, model);
            let fact = Liveness { read, kept: !written }.then(after);
            changed |= std::mem::replace(&mut facts[pc], fact) != fact;
        }
        if !changed {
            return facts;
        }
    }
    vec![Liveness { read: ALL, kept: ALL }; ops.len()]
}

/// The registers that matter, given the calls under way.
fn live(facts: &[Liveness], registers: &Registers) -> Set {
    let returns = registers.stack[..usize::from(registers.depth)].iter().rev();
    returns.fold(facts[usize::from(registers.pc)], |inner, &to| inner.then(facts[usize::from(to)])).read
}

/// Whether the program is in the middle of a sequence with numbers, where states seldom repeat.
pub(super) fn holds_arguments(facts: &[Liveness], registers: &Registers) -> bool {
    live(facts, registers) & ARGUMENTS != 0
}

/// Zeroes the registers that do not matter.
pub(super) fn normalise(facts: &[Liveness], r: &mut Registers) {
    fn keep<T: Default>(register: &mut T, matters: bool) {
        if !matters {
            *register = T::default();
        }
    }
    let live = live(facts, r);
    r.flags &= (live >> FIRST_FLAG) as u16;
    keep(&mut r.acc, live & ACC != 0);
    keep(&mut r.x, live & X != 0);
    keep(&mut r.y, live & Y != 0);
    keep(&mut r.comparator, live & COMPARATOR != 0);
    keep(&mut r.count, live & COUNT != 0);
    keep(&mut r.shift, live & ARGUMENTS != 0);
    keep(&mut r.arguments, live & ARGUMENTS != 0);
    keep(&mut r.marked, live & MARK != 0);
}
