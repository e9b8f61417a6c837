//! The standard streams, as every subcommand uses them.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use anstream::AutoStream;
use anyhow::Context;
use clap::builder::styling::AnsiColor;

/// Opens a file, or standard input for `-` or no path.
pub(super) fn open(path: Option<&Path>) -> anyhow::Result<Box<dyn Read>> {
    let Some(path) = named_file(path) else {
        return Ok(Box::new(io::stdin().lock()));
    };
    anyhow::ensure!(!path.is_dir(), "cannot read {}: it is a folder", path.display());
    Ok(Box::new(File::open(path).with_context(|| format!("cannot read {}", path.display()))?))
}

/// As [`open`], but with no path it does not sit waiting for a capture to be typed.
pub(super) fn open_capture(path: Option<&Path>) -> anyhow::Result<Box<dyn Read>> {
    anyhow::ensure!(path.is_some() || !io::stdin().is_terminal(), "no capture: name a file, or pipe one in");
    open(path)
}

/// What to call the input that [`open`] opens, in a message.
pub(super) fn name_of(path: Option<&Path>) -> String {
    named_file(path).map_or("standard input".into(), |path| path.display().to_string())
}

pub(super) fn is_standard_input(path: Option<&Path>) -> bool {
    named_file(path).is_none()
}

fn named_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// Prints `label: message` on standard error, in colour if that is a terminal.
pub(super) fn report(label: &str, message: impl Display) {
    let style = if label == "error" { AnsiColor::Red } else { AnsiColor::Yellow }.on_default().bold();
    // There is nowhere left to report a failure to report.
    let _ = writeln!(AutoStream::auto(io::stderr()), "{style}{label}:{style:#} {}", printable(&message.to_string()));
}

/// Spells out control characters other than line ends and tabs, so that text from a file cannot drive the terminal.
pub(super) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for ch in text.chars() {
        if ch.is_control() && !matches!(ch, '\n' | '\t') { safe.extend(ch.escape_default()) } else { safe.push(ch) }
    }
    safe
}

/// Whether the reader of our output has gone, as `head` does once it has enough.
pub(super) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let kind = |cause: &(dyn std::error::Error + 'static)| {
        let json = || cause.downcast_ref::<serde_json::Error>()?.io_error_kind();
        cause.downcast_ref::<io::Error>().map(io::Error::kind).or_else(json)
    };
    error.chain().any(|cause| kind(cause) == Some(io::ErrorKind::BrokenPipe))
}
