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

const SHORTCUT_BITS: u32 = 13;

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
    /// How many of the key's bytes it takes. Zero in an empty slot.
    len: u16,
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

    /// Follows quiet cells from a state in the middle of a sequence, and the first cell with an edge. Returns the last
    /// of them and how many bytes that takes, or none if the table has no such cell for these bytes.
    ///
    /// Each cell waits for the one before, and the processor cannot foresee which is the last. A hash table that is
    /// keyed by the bytes has neither cost.
    #[inline(always)]
    pub fn cross(&mut self, from: u16, input: &[u8]) -> Option<(Cell, usize)> {
        let bytes = input.first_chunk::<8>()?;
        // Any cut would be correct. Numbers are digits and sequences mostly end in a letter, so this one repeats most.
        let letters = u64::from_le_bytes(*bytes) & 0x4040_4040_4040_4000;
        let mask = ((letters & letters.wrapping_neg()) << 2).wrapping_sub(1);
        let key = u64::from_le_bytes(*bytes) & mask;
        let slot = ((key ^ u64::from(from) << 48).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SHORTCUT_BITS)) as usize;
        let known = self.shortcuts[slot];
        if known.key == key && known.from == from && known.len > 0 {
            return Some((known.last, known.len.into()));
        }
        let (last, len) = self.walk(from, &bytes[..mask.count_ones() as usize / 8])?;
        self.shortcuts[slot] = Shortcut { key, from, len: len as u16, last };
        Some((last, len))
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
