//! The plain interpreter, which defines what a program means.
//!
//! It works on the registers and never touches the screen or the input. It hands out an [`Effect`] for each change to
//! make, and stops for whatever it must be told. That is what lets the automaton work out a path ahead of the data.

use super::config::Model;
use super::liveness::Liveness;
use super::op::{Effect, Op};
use super::program::Program;
use super::registers::{ARGUMENTS, PC_ARGUMENTS, Registers, STACK_DEPTH, UNSET};
use crate::cap::escape::{Escape, JOINED};
use crate::cap::instruction::Opcode;

/// A program that runs this many instructions without reading is in a loop.
pub(super) const MOST_STEPS: u32 = 1 << 20;
/// What the read after [`Escape::WakeAtEnd`] gives at the end of the input.
pub(super) const END_OF_INPUT: i16 = -1;

/// Why the interpreter has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// It is at an instruction that reads.
    Read,
    /// It has passed a `getxy`, and the caller is to set X and Y.
    Cursor,
    /// It has passed an [`Escape::AskMode`], and the caller is to set the accumulator.
    Mode(u8),
    /// It has passed an [`Escape::Mark`].
    Mark,
    /// It has passed an [`Escape::Unknown`].
    Unknown,
    Fault(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("the program loops without reading")]
    Loop,
    #[error("`jsr` overruns the return stack of {STACK_DEPTH}")]
    StackOverflow,
    #[error("`ret` has nowhere to return to")]
    StackUnderflow,
    #[error("UW/PC loses its place at a `digit` case")]
    DigitCase,
}

/// A program on one machine and one size of screen.
pub(super) struct Interpreter {
    pub program: Program,
    pub model: Model,
    pub width: i16,
    pub height: i16,
    pub uwpc_2_03: bool,
}

fn effect(r: &Registers, op: Op) -> Effect {
    Effect { op, acc: r.acc, x: r.x, y: r.y }
}

impl Interpreter {
    pub fn liveness(&self) -> &[Liveness] {
        self.program.0.liveness()
    }

    /// The instruction that is next.
    #[inline]
    pub fn op(&self, r: &Registers) -> Op {
        self.program.0.ops[usize::from(r.pc)]
    }

    fn argument<'a>(&self, r: &'a mut Registers, place: i16) -> Option<&'a mut i16> {
        let len = if self.model == Model::Uwpc { PC_ARGUMENTS } else { ARGUMENTS };
        let place = usize::try_from(place).ok().filter(|&place| place < len);
        r.overran |= place.is_none() && self.model == Model::Uwpc;
        r.arguments.get_mut(place?)
    }

    /// Gives a byte to the instruction that waits for one. Follow it with [`Self::run`].
    pub fn receive(&self, r: &mut Registers, byte: i16, emit: &mut impl FnMut(Effect)) {
        use Opcode::*;
        let op = self.op(r);
        r.acc = byte;
        let printer = match op.opcode {
            GetArg if matches!(byte, 0x30..=0x39) => return self.add_digit(r, byte - 0x30),
            GetArg => {
                r.count = r.count.wrapping_add(1);
                None
            }
            GetChGI | GetChGI52 if r.flag(op.a) => Some(InsChar),
            GetChGSI if r.flag(op.b) => Some(InsChar),
            GetChGS | GetChGSI if r.flag(op.a) => Some(Send52),
            GetChG52 | GetChGI52 => Some(Send52),
            GetChG | GetChGI | GetChGS | GetChGSI => Some(Send),
            _ => None,
        };
        match printer.filter(|_| byte >= 32) {
            Some(opcode) => emit(effect(r, Op::new(opcode, 0, 0))),
            None => (r.pc, r.wakes_at_end) = (r.pc + 1, false),
        }
    }

    fn add_digit(&self, r: &mut Registers, digit: i16) {
        let clamps = r.clamps_arguments;
        if let Some(argument) = self.argument(r, r.count) {
            let value = if *argument == UNSET { 0 } else { i32::from(*argument) * 10 } + i32::from(digit);
            *argument = if clamps { value.min(i16::MAX.into()) } else { value } as i16;
        }
    }

    /// Runs until it stops, counting each instruction off `steps`.
    pub fn run(&self, r: &mut Registers, steps: &mut u32, emit: &mut impl FnMut(Effect)) -> Stop {
        while let Some(left) = steps.checked_sub(1) {
            *steps = left;
            if let Some(stop) = self.step(r, emit) {
                return stop;
            }
        }
        Stop::Fault(Fault::Loop)
    }

    /// Runs one instruction, unless that is one that reads.
    #[inline(always)]
    pub fn step(&self, r: &mut Registers, emit: &mut impl FnMut(Effect)) -> Option<Stop> {
        use Opcode::*;
        let (op, next) = (self.op(r), r.pc + 1);
        let target_if = |condition, target| if condition { target } else { next };
        r.pc = match op.opcode {
            _ if op.reads() => return Some(Stop::Read),
            CaseByte | CaseWord => target_if(r.acc == op.a as i16, op.b),
            CaseDigit if self.uwpc_2_03 => return Some(Stop::Fault(Fault::DigitCase)),
            CaseDigit => target_if(matches!(r.acc, 0x30..=0x39), op.b),
            Je => target_if(r.comparator == 0, op.a),
            Jne => target_if(r.comparator != 0, op.a),
            Ja => target_if(r.comparator > 0, op.a),
            Jae => target_if(r.comparator >= 0, op.a),
            Jb => target_if(r.comparator < 0, op.a),
            Jbe => target_if(r.comparator <= 0, op.a),
            Jmp => op.a,
            Jsr => {
                let Some(slot) = r.stack.get_mut(usize::from(r.depth)) else {
                    return Some(Stop::Fault(Fault::StackOverflow));
                };
                (*slot, r.depth) = (next, r.depth + 1);
                op.a
            }
            Ret => {
                let Some(depth) = r.depth.checked_sub(1) else { return Some(Stop::Fault(Fault::StackUnderflow)) };
                r.depth = depth;
                std::mem::take(&mut r.stack[usize::from(depth)])
            }
            GetXy => {
                r.pc = next;
                return Some(Stop::Cursor);
            }
            EscapeByte | EscapeWord => {
                r.pc = next;
                return if self.model == Model::Full { self.escape(r, op, emit) } else { None };
            }
            _ => {
                self.compute(r, op, emit);
                next
            }
        };
        None
    }

    /// Runs an instruction that goes on to the next one.
    #[inline(always)]
    fn compute(&self, r: &mut Registers, op: Op, emit: &mut impl FnMut(Effect)) {
        use Opcode::*;
        let value = |immediate: u16| match op.opcode {
            LoadWidth | AddWidth | SubWidth | CmpWidth | GetAWidth => self.width,
            LoadHeight | AddHeight | SubHeight | CmpHeight | GetAHeight => self.height,
            _ => immediate as i16,
        };
        match op.opcode {
            LoadByte | LoadWord | LoadWidth | LoadHeight => r.acc = value(op.a),
            AddByte | AddWord | AddWidth | AddHeight => r.acc = r.acc.wrapping_add(value(op.a)),
            SubByte | SubWord | SubWidth | SubHeight => r.acc = r.acc.wrapping_sub(value(op.a)),
            CmpByte | CmpWord | CmpWidth | CmpHeight => r.comparator = r.acc.cmp(&value(op.a)) as i8,
            SetX => r.x = r.acc,
            SetY => r.y = r.acc,
            GetX => r.acc = r.x,
            GetY => r.acc = r.y,
            Set => r.flags |= 1 << op.a,
            Reset => r.flags &= !(1 << op.a),
            Test => r.comparator = r.flag(op.a).into(),
            ResArr => (r.arguments, r.count, r.shift) = ([UNSET; ARGUMENTS], 0, 0),
            GetA | GetAWidth | GetAHeight => {
                let argument = self.argument(r, r.place_of_argument(op.a)).copied();
                r.acc = argument.filter(|&argument| argument != UNSET).unwrap_or(value(op.b));
            }
            Dec => {
                r.count = r.count.wrapping_sub(1);
                r.comparator = r.count.signum() as i8;
            }
            Shift => r.shift = r.shift.saturating_add(1),
            SetC => r.count = r.acc,
            Client | Direct | NoDirect => {}
            _ => emit(effect(r, op)),
        }
    }

    #[inline]
    fn escape(&self, r: &mut Registers, op: Op, emit: &mut impl FnMut(Effect)) -> Option<Stop> {
        match op.escape? {
            Escape::Skip => r.pc += 1,
            Escape::Mark => return Some(Stop::Mark),
            Escape::Unknown => return Some(Stop::Unknown),
            Escape::AskMode(mode) => return Some(Stop::Mode(mode)),
            Escape::WakeAtEnd => r.wakes_at_end = true,
            Escape::ClampArguments => r.clamps_arguments = true,
            Escape::JoinArgument => {
                let argument = self.argument(r, r.count.wrapping_sub(1))?;
                *argument = (*argument).clamp(0, JOINED - 1) + JOINED;
            }
            _ => emit(effect(r, op)),
        }
        None
    }
}
