//! Sets of looks, and the bytes that spell them.

use crate::screen::pen::look::DIM;

/// The pen's looks in the low byte, and two more that `sgr` treats alike.
pub(crate) type Looks = u16;
pub(crate) const ALL_LOOKS: Looks = 0xFF;
pub(crate) const LINE_DRAWING: Looks = 0x100;
pub(crate) const PROTECTED: Looks = 0x200;

/// A byte with a bit for each look, as after a Wyse's `ESC G`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bits {
    /// The label of the routine that reads it.
    pub name: &'static str,
    pub combine: Combine,
    /// Each bit that matters, and its look.
    pub looks: &'static [(u8, u8)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Combine {
    /// The bits that are set turn their looks on, and the others turn them off.
    Replace,
    /// Only the first half of that.
    Add,
    /// Only the second half.
    Keep,
    /// They are the looks of tagged text.
    Tag,
}

impl Bits {
    /// The looks of the bits that are set.
    pub fn of(&self, byte: u8) -> u8 {
        self.looks.iter().filter(|(bit, _)| byte & bit != 0).fold(0, |looks, (_, look)| looks | look)
    }
}

/// What the looks on a terminal belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// The characters that are written after them.
    Pen,
    /// This many cells of their own, from which they reach to the next such: a TeleVideo 925.
    Cookie(u8),
    /// The place where they were set, from which they reach to the next such in the row: an HP 2392.
    Mark,
}

impl Placement {
    /// Half brightness usually comes with protection, which takes no cell.
    pub fn looks(self) -> Looks {
        match self {
            Self::Pen => 0,
            Self::Cookie(_) => ALL_LOOKS & !Looks::from(DIM),
            Self::Mark => ALL_LOOKS,
        }
    }
}
