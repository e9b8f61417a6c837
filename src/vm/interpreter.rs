//! The plain interpreter, which defines what a program means.
//!
//! It owns the registers and never touches the screen: it hands out an [`Effect`] for each change to make. What a byte
//! does is thus a pure function of the registers, which is what lets the automaton remember it.

use super::Model;
use super::effect::Effect;
use super::liveness::Liveness;
use super::program::{Op, Program};
use super::unknown::LONGEST;
use crate::cap::escape::{Escape, JOINED};
use crate::cap::instruction::Opcode;

pub(super) const STACK_DEPTH: usize = 10;
/// The `full` machine's argument array. UW/PC's has the first eight.
const ARGUMENTS: usize = 32;
const PC_ARGUMENTS: usize = 8;
const UNSET: i16 = -1;
/// A program that runs this many instructions without reading is in a loop.
pub(super) const MOST_STEPS: u32 = 1 << 20;
/// What the read after [`Escape::WakeAtEnd`] gives at the end of the input.
pub(super) const END_OF_INPUT: i16 = -1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Registers {
    pub pc: u16,
    pub depth: u8,
    /// Zero beyond `depth`.
    pub stack: [u16; STACK_DEPTH],
    pub acc: i16,
    pub x: i16,
    pub y: i16,
    /// -1, 0 or 1.
    pub comparator: i8,
    pub flags: u16,
    pub count: i16,
    pub shift: i16,
    pub arguments: [i16; ARGUMENTS],
    /// How many bytes were read since [`Escape::Mark`], its own included. Zero before any mark; it stops just past
    /// [`LONGEST`].
    pub marked: u8,
    pub wakes_at_end: bool,
    pub clamps_arguments: bool,
}

/// Why the interpreter has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// It is at an instruction that reads.
    Read,
    /// It has passed a `getxy`, and the caller is to set X and Y.
    Cursor,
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

impl Registers {
    fn effect(&self, op: Op) -> Effect {
        Effect { op, acc: self.acc, x: self.x, y: self.y }
    }

    fn flag(&self, bit: u16) -> bool {
        self.flags >> bit & 1 != 0
    }
}

impl Interpreter {
    pub fn liveness(&self) -> &[Liveness] {
        self.program.0.liveness(self.model)
    }

    fn argument<'a>(&self, registers: &'a mut Registers, place: i16) -> Option<&'a mut i16> {
        let len = if self.model == Model::Uwpc { PC_ARGUMENTS } else { ARGUMENTS };
        registers.arguments[..len].get_mut(usize::try_from(place).ok()?)
    }

    /// Gives a byte to the instruction that waits for one. Follow it with [`Self::run`].
    pub fn receive(&self, r: &mut Registers, byte: i16, emit: &mut impl FnMut(Effect)) {
        use Opcode::*;
        let op = self.program.0.ops[usize::from(r.pc)];
        r.acc = byte;
        r.marked += u8::from((1..=LONGEST).contains(&r.marked) && byte != END_OF_INPUT);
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
            Some(opcode) => emit(r.effect(Op { opcode, a: 0, b: 0 })),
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
        use Opcode::*;
        let ops = &self.program.0.ops[..];
        let mut pc = r.pc;
        let stop = loop {
            let op = ops[usize::from(pc)];
            if op.opcode == GetCh || op.opcode.follows_getch() {
                break Stop::Read;
            }
            let Some(left) = steps.checked_sub(1) else { break Stop::Fault(Fault::Loop) };
            *steps = left;
            let operand = op.a as i16;
            let target_if = |condition, target| if condition { target } else { pc + 1 };
            pc = match op.opcode {
                CaseByte | CaseWord => target_if(r.acc == operand, op.b),
                CaseDigit if self.uwpc_2_03 => break Stop::Fault(Fault::DigitCase),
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
                        break Stop::Fault(Fault::StackOverflow);
                    };
                    (*slot, r.depth) = (pc + 1, r.depth + 1);
                    op.a
                }
                Ret => {
                    let Some(depth) = r.depth.checked_sub(1) else { break Stop::Fault(Fault::StackUnderflow) };
                    r.depth = depth;
                    std::mem::take(&mut r.stack[usize::from(depth)])
                }
                GetXy => {
                    pc += 1;
                    break Stop::Cursor;
                }
                EscapeByte | EscapeWord => match op.escape(self.model) {
                    Some(Escape::Skip) => pc + 2,
                    Some(Escape::Unknown) => {
                        pc += 1;
                        break Stop::Unknown;
                    }
                    Some(escape) => {
                        self.escape(r, op, escape, emit);
                        pc + 1
                    }
                    None => pc + 1,
                },
                _ => {
                    self.compute(r, op, emit);
                    pc + 1
                }
            };
        };
        r.pc = pc;
        stop
    }

    /// Runs an instruction that goes on to the next one.
    #[inline]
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
                let argument = self.argument(r, r.shift.saturating_add(op.a as i16 - 1)).copied();
                r.acc = argument.filter(|&argument| argument != UNSET).unwrap_or(value(op.b));
            }
            Dec => {
                r.count = r.count.wrapping_sub(1);
                r.comparator = r.count.signum() as i8;
            }
            Shift => r.shift = r.shift.saturating_add(1),
            SetC => r.count = r.acc,
            Client | Direct | NoDirect => {}
            _ => emit(r.effect(op)),
        }
    }

    fn escape(&self, r: &mut Registers, op: Op, escape: Escape, emit: &mut impl FnMut(Effect)) {
        match escape {
            Escape::Mark => r.marked = 1,
            Escape::WakeAtEnd => r.wakes_at_end = true,
            Escape::ClampArguments => r.clamps_arguments = true,
            Escape::JoinArgument => {
                if let Some(argument) = self.argument(r, r.count.wrapping_sub(1)) {
                    *argument = (*argument).clamp(0, JOINED - 1) + JOINED;
                }
            }
            _ => emit(r.effect(op)),
        }
    }
}

impl Op {
    /// What an `escape` instruction does on this machine.
    #[inline]
    pub fn escape(self, model: Model) -> Option<Escape> {
        let is_escape = matches!(self.opcode, Opcode::EscapeByte | Opcode::EscapeWord);
        Escape::of_number(self.a).filter(|_| is_escape && model == Model::Full)
    }
}
