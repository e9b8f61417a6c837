//! Recordings made of frames, each a binary header with a time and a length, then that many bytes.

use super::buffer::Buffer;
use super::piece::{Error, Piece};

/// Recorders write a few kilobytes at a time; a longer frame means that these bytes are no header.
const LONGEST_FRAME: u64 = 16 << 20;
/// Clocks are set back and sessions left open, but two neighbouring frames are not years apart.
const LONGEST_PAUSE: f64 = 365.0 * 86_400.0;

/// What a frame's header holds.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    /// Seconds, microseconds and the length, as 32-bit little-endian numbers.
    Ttyrec,
    /// The length and seconds in 64 bits, then microseconds and the kind in 32, in the recorder's byte order.
    Bsd,
}

struct Frame {
    time: f64,
    length: usize,
    /// `s`tart, `o`utput, `i`nput or `e`nd.
    kind: u8,
}

impl Layout {
    fn header_size(self) -> usize {
        match self {
            Self::Ttyrec => 12,
            Self::Bsd => 24,
        }
    }

    /// `None` if `bytes` do not start with a header.
    fn parse(self, bytes: &[u8]) -> Option<Frame> {
        let header = bytes.get(..self.header_size())?;
        let is_big_endian = matches!(self, Self::Bsd) && header[20] == 0;
        let number = |at: usize, size: usize| {
            let (bytes, push) = (header[at..at + size].iter(), |number, &byte| number << 8 | u64::from(byte));
            if is_big_endian { bytes.fold(0, push) } else { bytes.rfold(0, push) }
        };
        let (seconds, microseconds, length, kind) = match self {
            Self::Ttyrec => (number(0, 4), number(4, 4), number(8, 4), b'o'),
            Self::Bsd => (number(8, 8), number(16, 4), number(0, 8), number(20, 4).try_into().ok()?),
        };
        let is_sound = microseconds <= 1_000_000 && length < LONGEST_FRAME && b"soie".contains(&kind);
        is_sound.then(|| Frame { time: seconds as f64 + microseconds as f64 / 1e6, length: length as usize, kind })
    }
}

pub(super) fn is_bsd_script(head: &[u8]) -> bool {
    Layout::Bsd.parse(head).is_some_and(|frame| frame.kind == b's')
}

/// The format has no signature, so this follows the chain of frames. `whole` says that nothing follows `head`.
pub(super) fn is_ttyrec(head: &[u8], whole: bool) -> bool {
    const CONVINCING_FRAMES: usize = 8;
    let header_size = Layout::Ttyrec.header_size();
    let (mut at, mut frames, mut last_time) = (0, 0, None);
    while let Some(header) = head.get(at..at + header_size) {
        let follows = |frame: &Frame| last_time.is_none_or(|last: f64| (frame.time - last).abs() < LONGEST_PAUSE);
        let Some(frame) = Layout::Ttyrec.parse(header).filter(follows) else {
            return frames >= CONVINCING_FRAMES;
        };
        // Empty frames prove nothing: a run of NUL padding looks just like them.
        frames += usize::from(frame.length > 0);
        at += header_size + frame.length;
        last_time = Some(frame.time);
    }
    frames > 1 || frames == 1 && (at == head.len() || !whole && at < 1 << 20)
}

pub(super) struct Frames {
    layout: Layout,
    /// The recorder's time at which `elapsed` was 0.
    origin: Option<f64>,
    elapsed: f64,
    left_in_frame: usize,
}

impl Frames {
    pub fn new(layout: Layout) -> Self {
        Self { layout, origin: None, elapsed: 0.0, left_in_frame: 0 }
    }

    pub fn next_piece<'a>(&mut self, input: &'a mut Buffer) -> Result<Option<Piece<'a>>, Error> {
        while self.left_in_frame == 0 {
            let Some(frame) = self.next_header(input)? else { return Ok(None) };
            // A session that was appended follows the last one at once, and not days later.
            if frame.kind == b's' {
                self.origin = Some(frame.time - self.elapsed);
            }
            self.elapsed = self.elapsed.max(frame.time - *self.origin.get_or_insert(frame.time));
            if frame.kind == b'o' {
                self.left_in_frame = frame.length;
            } else {
                let skipped = input.fill(frame.length)?.len().min(frame.length);
                input.take(skipped);
            }
        }
        let bytes = input.take_up_to(self.left_in_frame)?;
        self.left_in_frame -= bytes.len();
        Ok(Piece::of(Some(self.elapsed), bytes))
    }

    fn next_header(&self, input: &mut Buffer) -> Result<Option<Frame>, Error> {
        let (size, offset) = (self.layout.header_size(), input.offset());
        if input.fill(size)?.len() < size {
            return Ok(None);
        }
        let name = match self.layout {
            Layout::Ttyrec => "ttyrec frame",
            Layout::Bsd => "record of `script -r`",
        };
        let missing = || Error::malformed(format!("no {name} starts at byte {offset}, where one should"));
        self.layout.parse(input.take(size)).ok_or_else(missing).map(Some)
    }
}
