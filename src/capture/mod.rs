//! Captures: the bytes that a terminal received, bare or wrapped in a recording.
//!
//! A capture is read as a stream, in pieces, and never held whole.

mod asciicast;
mod buffer;
mod encoding;
mod ttyrec;
mod typescript;
mod utf16;

use std::borrow::Cow;
use std::io::{self, Read};

use serde::{Deserialize, Serialize};

use buffer::Buffer;
pub(crate) use encoding::EncodingDetector;

/// How a capture is wrapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Container {
    /// The bytes that the terminal received, and nothing else
    Raw,
    /// A typescript written by script(1)
    Script,
    /// A ttyrec recording
    Ttyrec,
    /// An asciinema recording, version 2 or 3
    Asciicast,
}

/// What to do with the top bit of each byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Parity {
    /// It is data
    #[default]
    Keep,
    /// It is parity: clear it
    Strip,
}

/// What to do with a line feed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Newline {
    /// Send it as it is
    #[default]
    Keep,
    /// Send CR LF, as the tty driver would have
    Crlf,
}

/// Why a capture could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader failed, or compressed data is damaged.
    #[error("cannot read the capture: {0}")]
    Read(io::Error),
    /// The recording breaks the rules of its format.
    #[error("{}{message}", line.map_or(String::new(), |line| format!("line {line}: ")))]
    #[non_exhaustive]
    Malformed {
        /// The line of a text recording, from 1.
        line: Option<u32>,
        /// What is wrong.
        message: String,
    },
    /// The capture is longer, once unpacked, than this many bytes.
    #[error("the capture is over the limit of {0} bytes")]
    TooLarge(u64),
}

/// What a recording says about the terminal that it was made on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    pub term: Option<String>,
    pub rows: Option<usize>,
    pub cols: Option<usize>,
}

/// Some of the bytes that the terminal received.
pub(crate) struct Piece<'a> {
    /// Seconds since the recording began, if it is timed.
    pub time: Option<f64>,
    pub bytes: Cow<'a, [u8]>,
}

impl Piece<'_> {
    /// Undoes what a serial line added, and does what the tty driver would have done.
    pub fn repair(&mut self, parity: Parity, newline: Newline) {
        if parity == Parity::Strip {
            self.bytes.to_mut().iter_mut().for_each(|byte| *byte &= 0x7f);
        }
        if newline == Newline::Crlf {
            self.bytes = self.bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]).into();
        }
    }
}

enum Body {
    Raw,
    Script,
    Ttyrec(ttyrec::Frames),
    Asciicast(asciicast::Events),
}

/// A capture that is being read.
pub(crate) struct Capture<'a> {
    pub container: Container,
    pub header: Header,
    body: Body,
    input: Buffer<'a>,
}

impl<'a> Capture<'a> {
    /// Reads the start of a capture of at most `limit` bytes, detecting its container unless one is named.
    pub fn open(reader: impl Read + 'a, container: Option<Container>, limit: u64) -> Result<Self, Error> {
        let mut input = match container {
            Some(Container::Raw) => Buffer::new(reader, limit),
            _ => unpack(Buffer::filled(reader, limit)?, limit)?,
        };
        let container = container.unwrap_or_else(|| detect(&input));
        let (header, body) = match container {
            Container::Raw => (Header::default(), Body::Raw),
            Container::Script => (typescript::read_header(&mut input), Body::Script),
            Container::Ttyrec => (Header::default(), Body::Ttyrec(ttyrec::Frames::default())),
            Container::Asciicast => {
                let (header, events) = asciicast::read_header(&mut input)?;
                (header, Body::Asciicast(events))
            }
        };
        Ok(Self { container, header, body, input })
    }

    /// The next piece, or `None` at the end. A recording that was cut short simply ends.
    pub fn next_piece(&mut self) -> Result<Option<Piece<'_>>, Error> {
        let untimed = |bytes| Some(Piece { time: None, bytes: Cow::Borrowed(bytes) }).filter(|p| !p.bytes.is_empty());
        match &mut self.body {
            Body::Raw => self.input.take_up_to(usize::MAX).map(untimed),
            Body::Script => typescript::next_bytes(&mut self.input).map(untimed),
            Body::Ttyrec(frames) => frames.next_piece(&mut self.input),
            Body::Asciicast(events) => events.next_piece(&mut self.input),
        }
    }
}

/// Takes off what saving a file may have put on: gzip, UTF-16 or a byte-order mark.
fn unpack(mut input: Buffer<'_>, limit: u64) -> Result<Buffer<'_>, Error> {
    if input.pending().starts_with(b"\x1f\x8b\x08") {
        input = Buffer::filled(flate2::read::MultiGzDecoder::new(input.into_reader()), limit)?;
    }
    // A ttyrec starts with a time, whose low bytes may be anything.
    if ttyrec::detect(input.pending(), input.is_at_end()) {
        return Ok(input);
    }
    if let Some(unit) = utf16::detect(input.pending()) {
        input = Buffer::filled(utf16::Decoder::new(input.into_reader(), unit), limit)?;
    }
    if input.pending().starts_with("\u{feff}".as_bytes()) {
        input.take(3);
    }
    Ok(input)
}

fn detect(input: &Buffer) -> Container {
    let head = input.pending();
    if ttyrec::detect(head, input.is_at_end()) {
        Container::Ttyrec
    } else if asciicast::detect(head) {
        Container::Asciicast
    } else if typescript::header_length(head).is_some() {
        Container::Script
    } else {
        Container::Raw
    }
}

#[cfg(test)]
mod tests;
