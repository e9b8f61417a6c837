//! Delays, and the pad bytes that stand for them.

use crate::entry::{Entry, NUL};

/// A pause that the terminal needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Delay {
    /// In tenths of a millisecond.
    pub tenths: u32,
    /// `*`: for each line affected.
    pub per_line: bool,
    /// `/`: even under flow control.
    pub mandatory: bool,
}

impl std::fmt::Display for Delay {
    /// The part between `$<` and `>`.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.tenths / 10)?;
        if !self.tenths.is_multiple_of(10) {
            write!(f, ".{}", self.tenths % 10)?;
        }
        write!(f, "{}{}", if self.per_line { "*" } else { "" }, if self.mandatory { "/" } else { "" })
    }
}

/// What becomes of a template's delays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delays {
    /// They are left out.
    #[default]
    Drop,
    /// They stay as `$<..>`, as `tparm` leaves them.
    Keep,
    /// They become pad bytes, as `tputs` sends them.
    Pad(Padding),
}

/// How to turn delays into pad bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Padding {
    baud: u32,
    lines: u32,
    pub(super) byte: u8,
    only_mandatory: bool,
}

impl Padding {
    /// Pads with NULs at this speed, for an operation that affects this many lines.
    pub fn new(baud: u32, lines: u32) -> Self {
        Self { baud, lines, byte: 0, only_mandatory: false }
    }

    /// Pads with the terminal's own `pad` byte, and not at all if it has `npc`. With `xon`, or at a speed below its
    /// `pb`, only mandatory delays count.
    #[must_use]
    pub fn for_entry(self, entry: &Entry) -> Self {
        let byte = entry.string("pad").and_then(<[u8]>::first).filter(|&&byte| byte != NUL);
        let is_slow = entry.number("pb").is_some_and(|lowest| self.baud < lowest.unsigned_abs());
        Self {
            baud: if entry.flag("npc") { 0 } else { self.baud },
            byte: byte.copied().unwrap_or(0),
            only_mandatory: entry.flag("xon") || is_slow,
            ..self
        }
    }

    /// How many pad bytes a delay takes, at ten bits a byte and rounded half up.
    pub(super) fn count(self, delay: Delay) -> usize {
        if self.only_mandatory && !delay.mandatory {
            return 0;
        }
        let lines = if delay.per_line { self.lines } else { 1 };
        let count = (u128::from(delay.tenths) * u128::from(lines) * u128::from(self.baud) + 50_000) / 100_000;
        usize::try_from(count).unwrap_or(usize::MAX)
    }
}
