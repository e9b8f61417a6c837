//! The machine's registers.

pub(super) const STACK_DEPTH: usize = 10;
/// The `full` machine's argument array. UW/PC's has the first eight.
pub(super) const ARGUMENTS: usize = 32;
pub(super) const PC_ARGUMENTS: usize = 8;
/// An argument that has had no digit.
pub(super) const UNSET: i16 = -1;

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
    pub wakes_at_end: bool,
    pub clamps_arguments: bool,
    /// Whether UW/PC would have gone outside its argument array.
    pub overran: bool,
}

impl Registers {
    pub fn flag(&self, bit: u16) -> bool {
        self.flags >> bit & 1 != 0
    }

    /// The place in the array that `geta` reads, for an operand that counts from 1.
    pub fn place_of_argument(&self, operand: u16) -> i16 {
        self.shift.saturating_add(operand as i16 - 1)
    }
}
