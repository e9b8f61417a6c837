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
    /// The most work that the run may do. A unit is one instruction or a few cells, and takes a nanosecond or two.
    pub work_limit: u64,
}

impl Default for Config {
    fn default() -> Self {
        let (model, encoding) = Default::default();
        Self { rows: 24, cols: 80, model, encoding, history: false, work_limit: 3_000_000_000 }
    }
}
