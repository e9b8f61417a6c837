//! Captures: the bytes that a terminal received, bare or wrapped in a recording.
//!
//! A capture is read as a stream, in pieces. Only what cannot be understood from its start is held whole.

mod art;
mod asciicast;
mod buffer;
mod encoding;
mod fence;
mod frames;
mod options;
mod piece;
mod timing;
mod typescript;
mod utf16;

use std::io::Read;

pub(crate) use art::is_addressed;
use buffer::Buffer;
pub(crate) use encoding::{Evidence as EncodingEvidence, eight_bit_encoding, is_pc_console, speaks_ecma48};
use frames::{Frames, Layout};
pub use options::{Container, Newline, Parity};
pub use piece::Error;
pub(crate) use piece::{Header, Piece, Size};
use timing::Timing;
use typescript::{Part, Sessions};

/// A capture, and the files that go with it.
pub struct Recording<'a> {
    capture: Box<dyn Read + 'a>,
    timing: Option<Box<dyn Read + 'a>>,
    is_for_pc: bool,
}

impl<'a> Recording<'a> {
    /// A capture in any [`Container`].
    pub fn new(capture: impl Read + 'a) -> Self {
        Self { capture: Box::new(capture), timing: None, is_for_pc: false }
    }

    /// Adds the timing file that util-linux's `script` wrote beside a typescript, in its classic or advanced form.
    pub fn with_timing(self, timing: impl Read + 'a) -> Self {
        Self { timing: Some(Box::new(timing)), ..self }
    }

    /// Says whether it is to be shown on a PC's console, where less is needed to take it for art.
    pub(crate) fn for_pc(self, is_for_pc: bool) -> Self {
        Self { is_for_pc, ..self }
    }
}

enum Body<'a> {
    Bare,
    Script(Sessions),
    TimedScript(Timing<'a>),
    Frames(Frames),
    Asciicast(asciicast::Events),
}

/// A capture that is being read.
pub(crate) struct Capture<'a> {
    pub container: Container,
    pub header: Header,
    body: Body<'a>,
    input: Buffer<'a>,
}

impl<'a> Capture<'a> {
    /// Reads the start of a capture of at most `limit` bytes, detecting its container unless one is named.
    pub fn open(recording: Recording<'a>, container: Option<Container>, limit: u64) -> Result<Self, Error> {
        let mut input = match container {
            Some(Container::Raw) => Buffer::new(recording.capture, limit),
            _ => unpack(recording.capture, limit)?,
        };
        let container = match container {
            Some(named) => named,
            // `script -q` writes no header on some systems, so the timing file may be the only sign.
            None => detect(&mut input, recording.timing.is_some(), recording.is_for_pc)?,
        };
        if container == Container::Script && recording.timing.is_none() {
            typescript::restore_returns(&mut input)?;
        }
        let (header, body) = match (container, recording.timing) {
            (Container::Script, Some(timing)) => {
                let (header, timing) = Timing::start(unpack(timing, limit)?, &mut input)?;
                (header, Body::TimedScript(timing))
            }
            (_, Some(_)) => return Err(Error::malformed("a timing file goes with a typescript, and this is not one")),
            (Container::Script, None) => {
                let (header, sessions) = Sessions::start(&mut input);
                (header, Body::Script(sessions))
            }
            (Container::Raw, None) => (Header::default(), Body::Bare),
            (Container::Art, None) => (art::read(&mut input)?, Body::Bare),
            (Container::Ttyrec, None) => (Header::default(), Body::Frames(Frames::new(Layout::Ttyrec))),
            (Container::BsdScript, None) => (Header::default(), Body::Frames(Frames::new(Layout::Bsd))),
            (Container::Asciicast, None) => {
                let (header, events) = asciicast::read_header(&mut input)?;
                (header, Body::Asciicast(events))
            }
        };
        Ok(Self { container, header, body, input })
    }

    /// If this is art, all of it that has not been read.
    pub fn picture(&self) -> Option<&[u8]> {
        (self.container == Container::Art).then(|| self.input.pending())
    }

    /// The next piece, or `None` at the end. A recording that was cut short simply ends.
    pub fn next_piece(&mut self) -> Result<Option<Piece<'_>>, Error> {
        match &mut self.body {
            Body::Bare => Ok(Piece::of(None, self.input.take_up_to(usize::MAX)?)),
            Body::Script(sessions) => Ok(sessions.next_part(&mut self.input, usize::MAX)?.map(Part::into_piece)),
            Body::TimedScript(timing) => timing.next_piece(&mut self.input),
            Body::Frames(frames) => frames.next_piece(&mut self.input),
            Body::Asciicast(events) => events.next_piece(&mut self.input),
        }
    }
}

/// Archives of recordings use these too. They are refused, since their bytes would show as noise.
const OTHER_PACKINGS: [(&str, Signature); 5] = [
    ("bzip2", |head| matches!(head, [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..])),
    ("xz", |head| head.starts_with(b"\xfd7zXZ\0")),
    ("zstd", |head| head.starts_with(b"\x28\xb5\x2f\xfd")),
    ("zip", |head| head.starts_with(b"PK\x03\x04")),
    ("compress", |head| head.starts_with(b"\x1f\x9d\x90")),
];
type Signature = fn(&[u8]) -> bool;

/// Takes off what saving or pasting a file may have put on: gzip, UTF-16, a byte-order mark or a Markdown fence.
fn unpack<'a>(reader: impl Read + 'a, limit: u64) -> Result<Buffer<'a>, Error> {
    let mut input = Buffer::filled(reader, limit)?;
    if input.pending().starts_with(b"\x1f\x8b\x08") {
        input = Buffer::filled(flate2::read::MultiGzDecoder::new(input.into_reader()), limit)?;
    }
    // A ttyrec starts with a time, whose low bytes may be anything.
    if frames::is_ttyrec(input.pending(), input.is_at_end()) {
        return Ok(input);
    }
    if let Some((name, _)) = OTHER_PACKINGS.iter().find(|(_, is_signature)| is_signature(input.pending())) {
        return Err(Error::malformed(format!("it is packed with {name}, and only gzip is read: unpack it first")));
    }
    if let Some(unit) = utf16::detect(input.pending()) {
        input = Buffer::filled(utf16::Decoder::new(input.into_reader(), unit), limit)?;
    }
    if input.pending().starts_with("\u{feff}".as_bytes()) {
        input.take(3);
    }
    fence::take_off(&mut input)?;
    Ok(input)
}

fn detect(input: &mut Buffer, is_timed: bool, is_for_pc: bool) -> Result<Container, Error> {
    let head = input.pending();
    Ok(if frames::is_bsd_script(head) {
        Container::BsdScript
    } else if frames::is_ttyrec(head, input.is_at_end()) {
        Container::Ttyrec
    } else if asciicast::detect(head) {
        Container::Asciicast
    } else if is_timed || typescript::detect(head) {
        Container::Script
    } else if art::detect(input, is_for_pc)? {
        Container::Art
    } else {
        Container::Raw
    })
}

#[cfg(test)]
mod tests;
