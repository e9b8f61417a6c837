//! The automaton's transitions: a cell for each byte in each state, and shortcuts across several cells.

pub(super) const MOST_STATES: usize = 16_384;

/// The byte has not yet come in this state.
pub(super) const UNSEEN: u16 = 0;
/// Only the interpreter can handle it.
pub(super) const INTERPRETED: u16 = 1;
/// It starts a run of text.
pub(super) const TEXT: u16 = 2;
/// It only leads to the next state.
pub(super) const QUIET: u16 = 3;

const SHORTCUT_BITS: u32 = 14;

/// What a byte does in a state.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub next: u16,
    /// One of the values above, or else a place among the automaton's edges.
    pub edge: u16,
}

/// Where some bytes lead from a state, if all but the last of them are quiet.
#[derive(Clone, Copy, Default)]
struct Shortcut {
    key: u64,
    from: u16,
    /// [`UNSEEN`] in an empty slot.
    last: Cell,
}

pub(super) struct Table {
    /// One column for each byte, so that neighbouring states share cache lines and unused bytes touch no memory. The
    /// padding keeps the columns from competing for the same cache sets.
    cells: Box<[[[u16; 2]; MOST_STATES + 16]; 256]>,
    shortcuts: Box<[Shortcut; 1 << SHORTCUT_BITS]>,
}

impl Table {
    pub fn new() -> Option<Self> {
        Some(Self {
            cells: bytemuck::allocation::try_zeroed_box().ok()?,
            shortcuts: vec![Shortcut::default(); 1 << SHORTCUT_BITS].try_into().ok()?,
        })
    }

    #[inline]
    pub fn get(&self, state: u16, byte: u8) -> Cell {
        let [next, edge] = self.cells[usize::from(byte)][usize::from(state) % MOST_STATES];
        Cell { next, edge }
    }

    /// A cell is set only once, so no shortcut goes stale.
    pub fn set(&mut self, state: u16, byte: u8, cell: Cell) {
        self.cells[usize::from(byte)][usize::from(state)] = [cell.next, cell.edge];
    }

    /// Follows up to eight cells from the middle of a sequence, as far as the first that is not quiet. Returns the last
    /// of them and how many there were, or none if that one has no edge.
    ///
    /// Each cell waits for the one before, and the processor cannot foresee which is the last. A hash table that is
    /// keyed by the bytes has neither cost, and the length is known before its slot arrives from memory.
    #[inline(always)]
    pub fn cross(&mut self, from: u16, input: &[u8]) -> Option<(Cell, usize)> {
        let bytes = input.first_chunk::<8>()?;
        // Any cut would be correct. Numbers are digits and sequences mostly end in a letter, so this one repeats most.
        let letters = u64::from_le_bytes(*bytes) & 0x4040_4040_4040_4000;
        let unused_bits = 56 - (letters | 1 << 62).trailing_zeros() / 8 * 8;
        let (key, len) = (u64::from_le_bytes(*bytes) & u64::MAX >> unused_bits, 8 - unused_bits as usize / 8);
        let slot = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SHORTCUT_BITS)) as usize;
        let known = self.shortcuts[slot];
        if known.key == key && known.from == from && known.last.edge != UNSEEN {
            return Some((known.last, len));
        }
        let (last, walked) = self.walk(from, &bytes[..len])?;
        if walked == len {
            self.shortcuts[slot] = Shortcut { key, from, last };
        }
        Some((last, walked))
    }

    #[inline(never)]
    fn walk(&self, from: u16, bytes: &[u8]) -> Option<(Cell, usize)> {
        let (mut cell, mut len) = (Cell { next: from, edge: QUIET }, 0);
        while cell.edge == QUIET && len < bytes.len() {
            (cell, len) = (self.get(cell.next, bytes[len]), len + 1);
        }
        (cell.edge >= QUIET).then_some((cell, len))
    }
}
