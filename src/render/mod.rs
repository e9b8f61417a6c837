//! Screens and sessions, written out for people and for programs.

mod ansi;
mod asciicast;
mod html;
pub(crate) mod inert_json;
mod json;
mod markup;
pub(crate) mod painter;
mod palette;
mod runs;
mod sgr;
mod svg;

use std::io::{self, Write};

use serde::Deserialize;

pub(crate) use asciicast::Cast;
#[cfg(feature = "server")]
pub(crate) use json::Report;
pub(crate) use palette::Theme;

use crate::screen::Screen;
use crate::vm::Machine;

/// The form of a run's answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema, clap::ValueEnum), schema(as = RunFormat))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// The last screen, one line a row
    #[default]
    Text,
    /// The last screen with its styles, the cursor, replies and unknown sequences
    Json,
    /// The last screen as a self-contained web page
    Html,
    /// The last screen as a self-contained picture
    Svg,
    /// The last screen for a modern terminal: text, line ends and SGR only
    Ansi,
    /// All the text, including what scrolled off or was cleared
    Transcript,
    /// The whole session translated to xterm, as asciicast version 2
    Asciicast,
}

impl Format {
    /// The answer's `Content-Type`.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Text | Self::Ansi | Self::Transcript => "text/plain; charset=utf-8",
            Self::Json => "application/json",
            Self::Html => "text/html; charset=utf-8",
            Self::Svg => "image/svg+xml",
            Self::Asciicast => "application/x-asciicast",
        }
    }
}

/// What is to be written of a machine that has been fed its last byte.
pub(crate) struct Ending<'a> {
    pub machine: &'a Machine,
    /// How many bytes it was fed.
    pub bytes: u64,
    pub theme: Theme,
    /// Whether, in text, a row that wrapped and the next make one line.
    pub join: bool,
}

impl Ending<'_> {
    pub fn write(&self, format: Format, out: &mut impl Write) -> io::Result<()> {
        let &Self { machine, bytes, theme, join } = self;
        match format {
            Format::Text => write_text(machine.screen(), join, out),
            Format::Json => json::write(machine, bytes, out),
            Format::Html => html::write(machine.screen(), &machine.title(), theme, out),
            Format::Svg => svg::write(machine.screen(), &machine.title(), theme, out),
            Format::Ansi => ansi::write(machine.screen(), theme, out),
            // These were written as the run went.
            Format::Transcript | Format::Asciicast => Ok(()),
        }
    }
}

fn write_text(screen: &Screen, join: bool, out: &mut impl Write) -> io::Result<()> {
    runs::text_rows(screen).enumerate().try_for_each(|(row, line)| {
        let runs_on = join && line.is_wrapped() && row + 1 < screen.rows();
        if runs_on { write!(out, "{}", line.written_text()) } else { writeln!(out, "{}", line.text()) }
    })
}

#[cfg(test)]
mod tests;
