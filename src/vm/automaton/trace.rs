//! Compiles one path of a program: from a node, given the byte or value that comes there, to the next node.
//!
//! The interpreter does the work, on registers whose numbers are left open. Adding to such a register and copying it
//! need no value. Where the program compares one, the path ends at a node that looks at the value.

use super::edge::{Edge, Step};
use super::state::{CURSOR_X, CURSOR_Y, MODE, NO_SLOT, Operand, Slot, State, argument_slot};
use super::table::Takes;
use crate::cap::escape::{Escape, MachineMode};
use crate::cap::instruction::Opcode::{self, *};
use crate::screen::{Printing, Quirks};
use crate::vm::config::Encoding;
use crate::vm::interpreter::{Interpreter, Stop};
use crate::vm::op::{Effect, Op};
use crate::vm::registers::{ARGUMENTS, UNSET};
use crate::vm::terminal::printing;
use crate::vm::text::utf8_len;

/// A longer path, or a longer way from one read to the next, is left to the interpreter, which counts its work.
const MOST_STEPS: u64 = 1024;
const MOST_LOOKS: u8 = 128;

pub(super) struct Tracer<'a> {
    pub interpreter: &'a Interpreter,
    pub encoding: Encoding,
    pub quirks: Quirks,
    /// How many instructions it has run.
    pub work: u64,
}

pub(super) struct Path {
    pub state: State,
    pub edge: Edge,
    pub marks: bool,
    /// The slot whose value picked this path, and that value.
    known: Option<(Slot, i16)>,
}

impl Path {
    fn operands(&self) -> [Operand; 3] {
        self.state.operands().map(|operand| match self.known {
            Some((slot, value)) if slot == operand.slot => {
                Operand { slot: NO_SLOT, offset: operand.offset.wrapping_add(value) }
            }
            _ => operand,
        })
    }

    /// Says whether the slots are free for new values, given the registers that keep their old ones.
    fn frees(&mut self, slots: &[Slot], others: &[Slot]) -> bool {
        self.known = self.known.filter(|known| !slots.contains(&known.0));
        !others.iter().any(|other| slots.contains(other))
    }
}

/// Whether an instruction cannot go on without the accumulator's value.
fn decides(opcode: Opcode) -> bool {
    let is_comparison = matches!(opcode, CmpByte | CmpWord | CmpWidth | CmpHeight | CaseByte | CaseWord | CaseDigit);
    is_comparison || matches!(opcode, SetC | Send | Send52 | InsChar)
}

/// Whether the machine must see to an effect before the next byte.
fn concerns_machine(op: Op) -> bool {
    const COPY: u8 = MachineMode::CopyToPrinter as u8;
    matches!(op.escape, Some(Escape::Columns | Escape::Rows | Escape::ModeOn(COPY)))
}

impl Tracer<'_> {
    /// What picks the way on from a state. None if only the interpreter can go on.
    pub fn takes(&mut self, state: &State) -> Option<Takes> {
        let op = self.interpreter.op(&state.registers);
        if !op.reads() {
            return Some(Takes::Value(state.acc));
        }
        if op.opcode != GetArg {
            return Some(self.text(state).unwrap_or(Takes::Byte));
        }
        let place = usize::try_from(state.registers.count).ok().filter(|&place| place < ARGUMENTS)?;
        let slot = argument_slot(place);
        let is_free = state.registers.arguments[place] == UNSET && ![state.x, state.y].contains(&slot);
        is_free.then_some(Takes::Number(slot))
    }

    /// Tries each printable byte, to see whether they all just print and come back.
    fn text(&mut self, state: &State) -> Option<Takes> {
        let utf8 = std::mem::replace(&mut self.encoding, Encoding::EightBit) == Encoding::Utf8;
        let mut printing_of = |byte: u8| -> Option<Printing> {
            let path = self.after_byte(*state, byte).filter(|path| path.state == *state && !path.marks)?;
            let [Step::Effect(op, [acc, ..])] = path.edge.steps[..] else { return None };
            let is_all = path.edge.settings == Edge::NONE.settings && (acc.slot, acc.offset) == (NO_SLOT, byte.into());
            printing(&Effect { op, acc: 0, x: 0, y: 0 }).filter(|_| is_all)
        };
        let takes = printing_of(b'0').and_then(|printing| {
            let mut prints = |byte| printing_of(byte) == Some(printing);
            let mut first_bytes = (0..=u8::MAX).filter(|&byte| utf8_len(byte).is_some());
            (b' '..=b'~').all(&mut prints).then(|| Takes::Text(printing, utf8 && first_bytes.all(prints)))
        });
        if utf8 {
            self.encoding = Encoding::Utf8;
        }
        takes
    }

    /// The path for the byte that ends a number that had digits.
    pub fn after_number(&mut self, mut state: State, byte: u8) -> Option<Path> {
        let place = state.registers.count as usize;
        state.registers.arguments[place] = 0;
        state.open_arguments |= 1 << place;
        self.after_byte(state, byte)
    }

    pub fn after_byte(&mut self, state: State, byte: u8) -> Option<Path> {
        let mut path =
            Path { state: State { acc: NO_SLOT, looks: 0, ..state }, edge: Edge::NONE, marks: false, known: None };
        let mut printed = None;
        self.interpreter.receive(&mut path.state.registers, byte.into(), &mut |effect| printed = Some(effect.op));
        printed.map_or(Some(()), |op| self.add_effect(&mut path, op))?;
        self.follow(path)
    }

    pub fn after_value(&mut self, state: State, value: i16) -> Option<Path> {
        let state = State { looks: Some(state.looks + 1).filter(|&looks| looks < MOST_LOOKS)?, ..state };
        self.follow(Path { state, edge: Edge::NONE, marks: false, known: Some((state.acc, value)) })
    }

    fn add_effect(&self, path: &mut Path, op: Op) -> Option<()> {
        let operands = path.operands();
        let prints = printing(&Effect { op, acc: 0, x: 0, y: 0 }).is_some();
        let starts_character =
            prints && self.encoding == Encoding::Utf8 && utf8_len(operands[0].offset as u8).is_some();
        (!starts_character && !concerns_machine(op)).then(|| path.edge.add_effect(op, operands, self.quirks))
    }

    fn follow(&mut self, mut path: Path) -> Option<Path> {
        let limit = self.work + MOST_STEPS;
        loop {
            let (op, [acc, ..]) = (self.interpreter.op(&path.state.registers), path.operands());
            if op.reads() || (decides(op.opcode) && acc.slot != NO_SLOT) {
                path.state.looks = if op.reads() { 0 } else { path.state.looks };
                path.marks &= path.state.normalise(self.interpreter.liveness());
                return Some(path);
            }
            self.work = Some(self.work + 1).filter(|&work| work <= limit)?;
            self.step(&mut path, op, acc)?;
        }
    }

    fn step(&self, path: &mut Path, op: Op, acc: Operand) -> Option<()> {
        let (state, mut acts) = (&mut path.state, false);
        let offset = state.registers.acc;
        match op.opcode {
            // It sees the value, and the accumulator stays open.
            _ if decides(op.opcode) => state.registers.acc = acc.offset,
            LoadByte | LoadWord | LoadWidth | LoadHeight => state.acc = NO_SLOT,
            SetX => state.x = state.acc,
            SetY => state.y = state.acc,
            GetX => state.acc = state.x,
            GetY => state.acc = state.y,
            ResArr => state.open_arguments = 0,
            GetA | GetAWidth | GetAHeight => {
                state.acc = state.slot_of_argument(state.registers.place_of_argument(op.a))
            }
            _ if op.escape == Some(Escape::JoinArgument) => {
                // To join an argument twice is no sum.
                let place = state.registers.count.wrapping_sub(1);
                (state.slot_of_argument(place) == NO_SLOT || state.registers.arguments[place as usize] == 0)
                    .then_some(())?;
            }
            _ => {}
        }
        let stop = self.interpreter.step(&mut state.registers, &mut |_| acts = true);
        if decides(op.opcode) {
            state.registers.acc = offset;
        }
        match stop {
            None if acts => self.add_effect(path, op)?,
            None => {}
            Some(Stop::Mark) => path.marks = true,
            Some(Stop::Unknown) => {
                path.edge.steps.extend(std::mem::take(&mut path.marks).then_some(Step::Mark));
                path.edge.steps.push(Step::Unknown);
            }
            Some(Stop::Cursor) => {
                path.frees(&[CURSOR_X, CURSOR_Y], &[path.state.acc]).then(|| path.edge.add(Step::ReadCursor))?;
                (path.state.x, path.state.y, path.state.registers.x, path.state.registers.y) =
                    (CURSOR_X, CURSOR_Y, 0, 0);
            }
            Some(Stop::Mode(mode)) => {
                path.frees(&[MODE], &[path.state.x, path.state.y]).then(|| path.edge.add(Step::ReadMode(mode)))?;
                (path.state.acc, path.state.registers.acc) = (MODE, 0);
            }
            Some(Stop::Read | Stop::Fault(_)) => return None,
        }
        Some(())
    }
}
