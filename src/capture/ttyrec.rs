//! ttyrec: frames that each start with seconds, microseconds and a length, as 32-bit little-endian numbers.

use super::{Buffer, Error, Piece};

const HEADER_SIZE: usize = 12;
/// Recorders write a few kilobytes at a time; a longer frame means that these bytes are no header.
const LONGEST_FRAME: usize = 16 << 20;
/// Clocks are set back and sessions left open, but two neighbouring frames are not years apart.
const LONGEST_PAUSE: f64 = 365.0 * 86_400.0;

/// A frame's time and length, if the bytes can be a header.
fn parse_header(header: &[u8; HEADER_SIZE]) -> Option<(f64, usize)> {
    let word = |at: usize| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], header[at + 3]]);
    let (seconds, microseconds, length) = (word(0), word(4), word(8) as usize);
    (microseconds <= 1_000_000 && length < LONGEST_FRAME)
        .then(|| (f64::from(seconds) + f64::from(microseconds) / 1e6, length))
}

/// The format has no signature, so this follows the chain of frames. `whole` says that nothing follows `head`.
pub(super) fn detect(head: &[u8], whole: bool) -> bool {
    const CONVINCING_FRAMES: usize = 8;
    let (mut at, mut frames, mut last_time) = (0, 0, None);
    while let Some(header) = head.get(at..).and_then(<[u8]>::first_chunk) {
        let follows = |&(time, _): &(f64, usize)| last_time.is_none_or(|last: f64| (time - last).abs() < LONGEST_PAUSE);
        let Some((time, length)) = parse_header(header).filter(follows) else {
            return frames >= CONVINCING_FRAMES;
        };
        // Empty frames prove nothing: a run of NUL padding looks just like them.
        frames += usize::from(length > 0);
        at += HEADER_SIZE + length;
        last_time = Some(time);
    }
    frames > 1 || frames == 1 && (at == head.len() || !whole && at < 1 << 20)
}

#[derive(Default)]
pub(super) struct Frames {
    first_time: Option<f64>,
    elapsed: f64,
    left_in_frame: usize,
}

impl Frames {
    pub fn next_piece<'a>(&mut self, input: &'a mut Buffer) -> Result<Option<Piece<'a>>, Error> {
        while self.left_in_frame == 0 {
            let Some(header) = input.fill(HEADER_SIZE)?.first_chunk() else { return Ok(None) };
            let Some((time, length)) = parse_header(header) else {
                let message = format!("no ttyrec frame starts at byte {}, where one should", input.offset());
                return Err(Error::Malformed { line: None, message });
            };
            input.take(HEADER_SIZE);
            self.elapsed = self.elapsed.max(time - *self.first_time.get_or_insert(time));
            self.left_in_frame = length;
        }
        let bytes = input.take_up_to(self.left_in_frame)?;
        self.left_in_frame -= bytes.len();
        Ok((!bytes.is_empty()).then(|| Piece { time: Some(self.elapsed), bytes: bytes.into() }))
    }
}
