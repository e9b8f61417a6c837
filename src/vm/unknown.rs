//! The sequences that a program swallowed without acting on them.

use rustc_hash::FxHashMap;

/// A longer sequence is listed by its start.
pub(super) const LONGEST: u8 = 64;
/// Further distinct sequences are not listed.
const MOST_LISTED: usize = 1000;

/// A sequence that the terminal does not act on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unknown {
    /// Its bytes, or its first 64.
    pub sequence: Vec<u8>,
    /// How often it came.
    pub count: u64,
    /// Where in the input it first started.
    pub first_offset: u64,
}

#[derive(Default)]
pub(super) struct UnknownLog {
    pub list: Vec<Unknown>,
    places: FxHashMap<Vec<u8>, usize>,
    /// How many bytes came before the piece now being fed, and the last of them.
    earlier: u64,
    tail: Vec<u8>,
    /// The sequence last captured, and its offset.
    sequence: Vec<u8>,
    offset: u64,
}

impl UnknownLog {
    /// The offset just past `read`, which is the start of the current piece.
    pub fn offset_after(&self, read: &[u8]) -> u64 {
        self.earlier + read.len() as u64
    }

    pub fn end_piece(&mut self, piece: &[u8]) {
        self.earlier = self.offset_after(piece);
        self.tail.extend(&piece[piece.len().saturating_sub(LONGEST.into())..]);
        self.tail.drain(..self.tail.len().saturating_sub(LONGEST.into()));
    }

    /// Holds the last `len` bytes of the input, which ends with `read`.
    pub fn capture(&mut self, read: &[u8], len: u8) {
        let from_piece = read.len().min(len.into());
        let from_tail = self.tail.len().min(usize::from(len) - from_piece);
        self.sequence.clear();
        self.sequence.extend(self.tail[self.tail.len() - from_tail..].iter().chain(&read[read.len() - from_piece..]));
        self.offset = self.offset_after(read) - self.sequence.len() as u64;
    }

    /// Lists the last `len` bytes. A longer sequence was captured when it reached [`LONGEST`].
    pub fn report(&mut self, read: &[u8], len: u8) {
        if len <= LONGEST {
            self.capture(read, len);
        }
        if let Some(&place) = self.places.get(&self.sequence) {
            self.list[place].count += 1;
        } else if self.list.len() < MOST_LISTED && !self.sequence.is_empty() {
            self.places.insert(self.sequence.clone(), self.list.len());
            self.list.push(Unknown { sequence: self.sequence.clone(), count: 1, first_offset: self.offset });
        }
    }
}
