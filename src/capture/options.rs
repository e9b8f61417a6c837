//! What a caller may say about a capture.

use serde::{Deserialize, Serialize};

/// How a capture is wrapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Container {
    /// The bytes that the terminal received, and nothing else
    Raw,
    /// A typescript written by script(1)
    Script,
    /// A ttyrec recording
    Ttyrec,
    /// An asciinema recording, version 1, 2 or 3
    Asciicast,
    /// A recording written by the `script -r` of the BSDs and macOS
    BsdScript,
    /// BBS art, which ends at ^Z and may have a SAUCE record
    Art,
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
