//! The choices that a run starts with.

use serde::Deserialize;

/// Which machine runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Model {
    /// The manual's machine, with the escape table
    #[default]
    Full,
    /// What UW/PC will show: no escapes, and its own departures from the manual
    Uwpc,
}

/// How the text in a capture is encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, with wide and combining characters
    #[default]
    #[serde(rename = "utf-8", alias = "utf8", alias = "UTF-8")]
    #[cfg_attr(feature = "server", value(name = "utf-8", alias = "utf8"))]
    Utf8,
    /// One byte a character, in code page 437
    #[serde(rename = "8-bit", alias = "8bit", alias = "cp437")]
    #[cfg_attr(feature = "server", value(name = "8-bit", alias = "8bit", alias = "cp437"))]
    EightBit,
    /// One byte a character, in ISO 8859-1
    #[serde(rename = "latin-1", alias = "latin1", alias = "iso-8859-1")]
    #[cfg_attr(feature = "server", value(name = "latin-1", alias = "latin1", alias = "iso-8859-1"))]
    Latin1,
    /// One byte a character, in DEC's multinational set
    #[serde(rename = "dec", alias = "dec-mcs")]
    #[cfg_attr(feature = "server", value(name = "dec", alias = "dec-mcs"))]
    Dec,
}

/// What becomes of attributes that belong to a place on the screen, as a Wyse 50's cookies and an HP's enhancements do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cookies {
    /// As the real terminal shows them
    #[default]
    Hardware,
    /// They take no cell and go with the text, as curses and vim expect
    None,
}

/// How to set up a [`Machine`](super::Machine). Start from the default, which is 24 by 80.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The screen's height.
    pub rows: usize,
    /// The screen's width.
    pub cols: usize,
    /// Which machine.
    pub model: Model,
    /// The encoding of the text.
    pub encoding: Encoding,
    /// Whether to keep the text that leaves the screen, for [`take_history`](super::Machine::take_history).
    pub history: bool,
    /// Whether a line that wrapped is one line in that text.
    pub join: bool,
    /// Whether attributes may belong to a place.
    pub cookies: Cookies,
    /// Whether the screen keeps its size when the host asks for another.
    pub fixed_size: bool,
    /// What the terminal sends when the host asks who is there.
    pub answerback: Vec<u8>,
    /// Whether the input is a picture for the PC, in which most controls are glyphs and the last cell does not scroll.
    pub(crate) art: bool,
    /// The most work that the run may do. A unit is one instruction or a few cells, and takes a nanosecond or two.
    pub work_limit: u64,
}

impl Default for Config {
    fn default() -> Self {
        let (model, encoding, history, join, cookies, fixed_size, answerback, art) = Default::default();
        let (rows, cols, work_limit) = (24, 80, 3_000_000_000);
        Self { rows, cols, model, encoding, history, join, cookies, fixed_size, answerback, art, work_limit }
    }
}
