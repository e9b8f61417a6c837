//! What every container's reader gives: a header, then pieces, or an error.

use std::borrow::Cow;
use std::io;

use super::options::{Newline, Parity};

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

impl Error {
    pub(super) fn malformed(message: impl Into<String>) -> Self {
        Self::Malformed { line: None, message: message.into() }
    }
}

/// A screen's height and width, as far as they are stated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub rows: Option<usize>,
    pub cols: Option<usize>,
}

impl Size {
    /// Recorders that have no window write 0 or -1, which states nothing.
    pub(super) fn parse(rows: Option<&str>, cols: Option<&str>) -> Self {
        let parse = |text: Option<&str>| text?.trim().parse().ok().filter(|&size| size > 0);
        Self { rows: parse(rows), cols: parse(cols) }
    }

    /// This size, with what it leaves open taken from `other`.
    pub fn or(self, other: Self) -> Self {
        Self { rows: self.rows.or(other.rows), cols: self.cols.or(other.cols) }
    }
}

/// What a recording says about the terminal that it was made on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    pub term: Option<String>,
    pub size: Size,
    /// Whether art was drawn with blink standing for a bright background.
    pub ice_colors: bool,
}

/// Some of the bytes that the terminal received.
#[derive(Default)]
pub(crate) struct Piece<'a> {
    /// Seconds since the recording began, if it is timed.
    pub time: Option<f64>,
    /// The size that the window took just before them.
    pub resize: Option<Size>,
    pub bytes: Cow<'a, [u8]>,
}

impl<'a> Piece<'a> {
    /// `None` for no bytes, which is how input ends.
    pub fn of(time: Option<f64>, bytes: &'a [u8]) -> Option<Self> {
        (!bytes.is_empty()).then(|| Self { time, resize: None, bytes: bytes.into() })
    }

    pub(super) fn resize(time: Option<f64>, size: Size) -> Self {
        Self { time, resize: Some(size), ..Self::default() }
    }

    /// Undoes what a serial line added, and does what the tty driver would have done.
    pub fn repair(&mut self, parity: Parity, newline: Newline) {
        if parity == Parity::Strip {
            self.bytes.to_mut().iter_mut().for_each(|byte| *byte &= 0x7f);
        }
        if newline == Newline::Crlf {
            self.bytes = with_crlf(&self.bytes).into();
        }
    }
}

fn with_crlf(text: &[u8]) -> Vec<u8> {
    text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])
}

/// For text whose lines are known to have ended in CR LF: puts back the CRs, if an editor or a paste took them all.
pub(super) fn with_returns(text: &[u8]) -> Vec<u8> {
    if text.contains(&b'\r') { text.to_vec() } else { with_crlf(text) }
}
