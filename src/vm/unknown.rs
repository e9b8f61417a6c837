//! The sequences that a program swallowed without acting on them.

use rustc_hash::FxHashMap;

/// A longer sequence is listed by its start.
const LONGEST: usize = 64;
/// Further distinct sequences are not listed.
const MOST_LISTED: usize = 1000;
/// The work of listing a sequence.
pub(super) const REPORT_WORK: u64 = 24;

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

/// The input comes in pieces. Where a method takes `read`, that is the current piece as far as it has been read.
#[derive(Default)]
pub(super) struct UnknownLog {
    pub list: Vec<Unknown>,
    pub count: u64,
    places: FxHashMap<Vec<u8>, usize>,
    /// How many bytes came before the current piece, and the last of them.
    earlier: u64,
    last_byte: u8,
    /// The offset just past the marked byte, or 0.
    mark: u64,
    /// The start of the marked sequence, if it is in an earlier piece.
    held: Vec<u8>,
}

impl UnknownLog {
    pub fn offset_after(&self, read: &[u8]) -> u64 {
        self.earlier + read.len() as u64
    }

    /// Marks the last of the first `len` bytes of the current piece.
    #[inline]
    pub fn mark(&mut self, len: usize) {
        self.mark = self.earlier + len as u64;
        if len == 0 {
            self.held = vec![self.last_byte];
        }
    }

    /// How many bytes were read since the mark, its own included.
    pub fn marked_len(&self, read: &[u8]) -> usize {
        (self.offset_after(read) + 1 - self.mark.max(1)) as usize
    }

    /// Makes `held` the bytes from the mark on.
    fn gather(&mut self, read: &[u8]) {
        let start = self.mark.checked_sub(self.earlier + 1).inspect(|_| self.held.clear());
        let new = &read[start.unwrap_or(0) as usize..];
        self.held.extend(&new[..new.len().min(LONGEST - self.held.len())]);
    }

    pub fn end_piece(&mut self, piece: &[u8]) {
        self.gather(piece);
        (self.earlier, self.last_byte) = (self.offset_after(piece), piece.last().copied().unwrap_or(self.last_byte));
    }

    /// Lists the bytes from the mark on, and drops the mark.
    pub fn report(&mut self, read: &[u8]) {
        if self.mark == 0 {
            return;
        }
        self.gather(read);
        self.count += 1;
        let first_offset = std::mem::take(&mut self.mark) - 1;
        if let Some(&place) = self.places.get(&self.held) {
            self.list[place].count += 1;
        } else if self.list.len() < MOST_LISTED {
            self.places.insert(self.held.clone(), self.list.len());
            self.list.push(Unknown { sequence: self.held.clone(), count: 1, first_offset });
        }
    }
}
