//! The registers at some point of a program, with its numbers left open.
//!
//! What comes from the input or the screen is kept in *slots* while the automaton runs. A register that depends on a
//! slot holds only what is added to it. So the states after `ESC[5;7` and after `ESC[23;80` are one state.

use crate::vm::liveness::{Live, Liveness};
use crate::vm::registers::{ARGUMENTS, Registers};

pub(super) type Slot = u8;

/// It is always zero, so a register in it is a constant.
pub(super) const NO_SLOT: Slot = 0;
/// After one for each argument.
pub(super) const CURSOR_X: Slot = ARGUMENTS as Slot + 1;
pub(super) const CURSOR_Y: Slot = CURSOR_X + 1;
pub(super) const MODE: Slot = CURSOR_X + 2;

/// An argument's slot holds no more. Any sum with one is then far from the interpreter's limits.
pub(super) const LARGEST_NUMBER: i16 = 9999;

/// A place for any `Slot`, so that none needs a check.
pub(super) type Slots = [i16; 256];

pub(super) fn argument_slot(place: usize) -> Slot {
    place as Slot + 1
}

/// A slot's value plus a constant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    pub slot: Slot,
    pub offset: i16,
}

impl Operand {
    #[inline(always)]
    pub fn value(self, slots: &Slots) -> i16 {
        slots[usize::from(self.slot)].wrapping_add(self.offset)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub registers: Registers,
    pub acc: Slot,
    pub x: Slot,
    pub y: Slot,
    /// A bit for each argument that is in its slot.
    pub open_arguments: u32,
    /// How many values were looked at since the last read, so that no loop of them is endless.
    pub looks: u8,
}

impl State {
    /// Moves the arguments into their slots.
    pub fn of(registers: Registers, slots: &mut Slots) -> Self {
        let mut state = Self { registers, ..Self::default() };
        for (place, argument) in state.registers.arguments.iter_mut().enumerate() {
            if (0..=LARGEST_NUMBER).contains(argument) {
                slots[usize::from(argument_slot(place))] = std::mem::take(argument);
                state.open_arguments |= 1 << place;
            }
        }
        state
    }

    /// The registers that it stands for, with these values in the slots.
    pub fn close(&self, slots: &Slots) -> Registers {
        let mut registers = self.registers;
        [registers.acc, registers.x, registers.y] = self.operands().map(|operand| operand.value(slots));
        for (place, argument) in registers.arguments.iter_mut().enumerate() {
            *argument = Operand { slot: self.slot_of_argument(place as i16), offset: *argument }.value(slots);
        }
        registers
    }

    /// Whether no register depends on a slot.
    pub fn is_closed(&self) -> bool {
        self.open_arguments == 0 && [self.acc, self.x, self.y] == [NO_SLOT; 3]
    }

    /// The accumulator, X and Y.
    pub fn operands(&self) -> [Operand; 3] {
        let Registers { acc, x, y, .. } = self.registers;
        [(self.acc, acc), (self.x, x), (self.y, y)].map(|(slot, offset)| Operand { slot, offset })
    }

    pub fn slot_of_argument(&self, place: i16) -> Slot {
        let place = usize::try_from(place).ok().filter(|&place| place < ARGUMENTS);
        place.filter(|place| self.open_arguments >> place & 1 != 0).map_or(NO_SLOT, argument_slot)
    }

    /// Zeroes what no longer matters, and says whether the mark does.
    pub fn normalise(&mut self, liveness: &[Liveness]) -> bool {
        let r = &mut self.registers;
        let live = Live::at(liveness, r);
        r.flags &= live.flags();
        for (register, slot, matters) in [
            (&mut r.acc, &mut self.acc, Live::ACC),
            (&mut r.x, &mut self.x, Live::X),
            (&mut r.y, &mut self.y, Live::Y),
            (&mut r.count, &mut { NO_SLOT }, Live::COUNT),
        ] {
            if !live.has(matters) {
                (*register, *slot) = (0, NO_SLOT);
            }
        }
        if !live.has(Live::COMPARATOR) {
            r.comparator = 0;
        }
        // Nothing can read an argument that has been shifted out.
        let gone = if live.has(Live::ARGUMENTS) { (r.shift as usize).min(ARGUMENTS) } else { ARGUMENTS };
        r.arguments[..gone].fill(0);
        self.open_arguments &= u32::MAX.checked_shl(gone as u32).unwrap_or(0);
        if !live.has(Live::ARGUMENTS) {
            r.shift = 0;
        }
        live.has(Live::MARK)
    }
}
