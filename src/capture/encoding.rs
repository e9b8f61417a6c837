//! Tells UTF-8 from 8-bit text without reading the whole capture first.

use super::Piece;
use crate::vm::Encoding;

/// How many bytes are judged, counted from the first that is not ASCII.
const WINDOW: usize = 256 << 10;

/// Holds pieces back, from the first that is not ASCII, until there is enough to judge.
///
/// What comes before that piece means the same in either encoding, and need not wait.
#[derive(Default)]
pub(crate) struct EncodingDetector {
    held: Vec<u8>,
    /// Each held piece's time and its place in `held`.
    pieces: Vec<(Option<f64>, std::ops::Range<usize>)>,
    window_start: usize,
}

impl EncodingDetector {
    /// Keeps the piece if it has to wait for the verdict, and says whether it did.
    pub fn hold(&mut self, piece: &Piece) -> bool {
        if self.held.is_empty() {
            if piece.bytes.is_ascii() {
                return false;
            }
            self.window_start = piece.bytes.iter().take_while(|byte| byte.is_ascii()).count();
        }
        if !piece.bytes.is_empty() {
            self.pieces.push((piece.time, self.held.len()..self.held.len() + piece.bytes.len()));
            self.held.extend_from_slice(&piece.bytes);
        }
        true
    }

    pub fn has_enough(&self) -> bool {
        self.held.len() - self.window_start >= WINDOW
    }

    /// UTF-8 if the window is that. Its last character may be cut short, unless it is also the first.
    pub fn verdict(&self) -> Encoding {
        let window = &self.held[self.window_start..];
        match std::str::from_utf8(&window[..window.len().min(WINDOW)]) {
            Err(error) if error.error_len().is_some() || error.valid_up_to() == 0 => Encoding::EightBit,
            _ => Encoding::Utf8,
        }
    }

    pub fn held(&self) -> impl Iterator<Item = Piece<'_>> {
        self.pieces.iter().map(|(time, place)| Piece { time: *time, bytes: self.held[place.clone()].into() })
    }
}
