//! What a caller may ask of a run, and what a run may cost.

use serde::Deserialize;

use super::error::Error;
use crate::capture::{Container, Newline, Parity, Size};
use crate::render::Format;
use crate::vm::{Config, Cookies, Encoding, Model};

/// How to run a capture. These are the run route's parameters and the flags of `termcapd run`.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams, clap::Args), into_params(parameter_in = Query))]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The screen's height at the start; by default the recording's, then the entry's, then 24
    #[cfg_attr(feature = "server", arg(long, value_name = "N"), param(minimum = 1))]
    pub rows: Option<usize>,
    /// The screen's width at the start; by default the recording's, then the entry's, then 80
    #[cfg_attr(feature = "server", arg(long, value_name = "N"), param(minimum = 1))]
    pub cols: Option<usize>,
    /// The form of the answer
    #[cfg_attr(feature = "server", arg(long, short, value_enum, default_value_t), param(inline))]
    pub format: Format,
    /// The machine that runs the program
    #[cfg_attr(feature = "server", arg(long, value_enum, default_value_t), param(inline))]
    pub machine: Model,
    /// The encoding of the text; by default UTF-8 if the evidence is for it, else the terminal's 8-bit set
    #[cfg_attr(feature = "server", arg(long, value_enum, ignore_case = true), param(inline))]
    pub encoding: Option<Encoding>,
    /// What becomes of attributes that belong to a place, such as a Wyse 50's cookies
    #[cfg_attr(feature = "server", arg(long, value_enum, default_value_t), param(inline))]
    pub cookies: Cookies,
    /// In a transcript or text, make one line of a row that wrapped and the next
    #[cfg_attr(feature = "server", arg(long))]
    pub join: bool,
    /// Stop when the terminal has received this many bytes
    #[cfg_attr(feature = "server", arg(long, value_name = "BYTES"))]
    pub until: Option<u64>,
    /// How the capture is wrapped; detected by default
    #[cfg_attr(feature = "server", arg(long, value_enum), param(inline))]
    pub input: Option<Container>,
    /// What the top bit of each byte is
    #[cfg_attr(feature = "server", arg(long, value_enum, default_value_t), param(inline))]
    pub parity: Parity,
    /// What to send for a line feed; crlf suits a log taken before the tty driver
    #[cfg_attr(feature = "server", arg(long, value_enum, default_value_t), param(inline))]
    pub newline: Newline,
    /// Time an asciicast at this line speed; by default the recording's times, else 9600
    #[cfg_attr(feature = "server", arg(long), param(minimum = 1))]
    pub baud: Option<u32>,
}

impl Options {
    pub(super) fn size(&self) -> Size {
        Size { rows: self.rows, cols: self.cols }
    }
}

/// The most that a run may take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The screen's height, and its width.
    pub max_rows_or_cols: usize,
    /// The length of the capture, once it is unpacked.
    pub capture_bytes: u64,
    /// The machine's [`Config::work_limit`]. Making an asciicast may take as much again.
    pub work: u64,
    /// The length of the answer.
    pub answer_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        let work = Config::default().work_limit;
        Self { max_rows_or_cols: 1000, capture_bytes: 128 << 20, work, answer_bytes: 256 << 20 }
    }
}

impl Limits {
    /// Refuses a size that was asked for, or that a recording states.
    pub(crate) fn check(&self, size: Size) -> Result<Size, Error> {
        let limit = self.max_rows_or_cols;
        for (name, stated) in [("rows", size.rows), ("cols", size.cols)] {
            if let Some(value) = stated.filter(|value| !(1..=limit).contains(value)) {
                return Err(Error::Size { name, value, limit });
            }
        }
        Ok(size)
    }
}
