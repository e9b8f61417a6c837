//! Screens and sessions, written out for people and for programs.

mod ansi;
mod asciicast;
mod html;
mod json;
mod palette;
mod runs;
mod svg;

use std::io::{self, Write};

use serde::Deserialize;

pub(crate) use asciicast::Cast;
#[cfg(feature = "server")]
pub(crate) use json::Report;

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

/// Writes what `format` says of a machine that has been fed its last byte, which was number `bytes`.
pub(crate) fn finish(format: Format, machine: &Machine, bytes: u64, out: &mut impl Write) -> io::Result<()> {
    let screen = machine.screen();
    match format {
        Format::Text => (0..screen.rows()).try_for_each(|row| writeln!(out, "{}", screen.line(row))),
        Format::Json => json::write(machine, bytes, out),
        Format::Html => html::write(screen, &machine.title(), out),
        Format::Svg => svg::write(screen, &machine.title(), out),
        Format::Ansi => ansi::write(screen, out),
        // These were written as the run went.
        Format::Transcript | Format::Asciicast => Ok(()),
    }
}

/// Text made safe for HTML and XML.
fn escape_markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for ch in text.chars() {
        match ch {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            // XML cannot hold these at all.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(ch),
        }
    }
    escaped
}

#[cfg(test)]
mod tests;
