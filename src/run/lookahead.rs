//! Holds text back until its encoding can be judged, without reading the whole capture first.

use std::ops::Range;

use super::error::Error;
use super::player::Player;
use crate::capture::{EncodingEvidence, Piece, Size};
use crate::vm::Encoding;

/// How many bytes are judged at a time, counted from the first piece that is not ASCII.
const WINDOW: usize = 256 << 10;

/// Judges window after window until the evidence is decisive, so one early stray byte settles nothing.
pub(super) struct Lookahead {
    evidence: EncodingEvidence,
    eight_bit: Encoding,
    in_force: Encoding,
    held: Vec<u8>,
    /// Each held piece's time, resize and place in `held`.
    pieces: Vec<(Option<f64>, Option<Size>, Range<usize>)>,
}

impl Lookahead {
    /// `eight_bit` is the encoding of text that is not UTF-8.
    pub fn new(evidence: EncodingEvidence, eight_bit: Encoding) -> Self {
        let (in_force, held, pieces) = Default::default();
        Self { evidence, eight_bit, in_force, held, pieces }
    }

    pub fn is_sure(&self) -> bool {
        self.evidence.is_decisive()
    }

    /// Feeds the piece, now or once its window is judged. ASCII means the same in every encoding, and need not wait.
    pub fn pass(&mut self, piece: &Piece, player: &mut Player) -> Result<(), Error> {
        if self.pieces.is_empty() && piece.bytes.is_ascii() {
            return player.feed(piece);
        }
        self.pieces.push((piece.time, piece.resize, self.held.len()..self.held.len() + piece.bytes.len()));
        self.held.extend_from_slice(&piece.bytes);
        if self.held.len().max(self.pieces.len()) < WINDOW { Ok(()) } else { self.release(player) }
    }

    /// Judges what is held, and feeds it.
    pub fn release(&mut self, player: &mut Player) -> Result<(), Error> {
        self.evidence.weigh(&self.held);
        let verdict = self.evidence.verdict(self.eight_bit);
        if std::mem::replace(&mut self.in_force, verdict) != verdict {
            player.set_encoding(verdict);
        }
        for (time, resize, place) in self.pieces.drain(..) {
            player.feed(&Piece { time, resize, bytes: self.held[place].into() })?;
        }
        self.held.clear();
        Ok(())
    }
}
