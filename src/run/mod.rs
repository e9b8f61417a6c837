//! Runs a capture through a terminal's program and writes what it showed.
//!
//! ```
//! use termcapd::{cap::Target, convert::convert, corpus, run, vm::Program};
//!
//! let entry = corpus::find("vt52").unwrap();
//! let program = Program::load(&convert(&entry, Target::default()).trm)?;
//! let mut screen = Vec::new();
//! run::run(&program, Some(&entry), &b"\x1bY!$hello"[..], &Default::default(), &Default::default(), &mut screen)?;
//! assert!(screen.starts_with(b"\n    hello\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod options;
mod player;

use std::io::{self, Read, Write};

pub use options::{Limits, Options};
use player::Player;

use crate::capture::{self, Capture, EncodingDetector};
use crate::entry::Entry;
use crate::vm::{Config, Machine, Program, RunError};

/// Why a run gave no answer, or only part of one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The capture is unreadable, malformed or too large.
    #[error(transparent)]
    Capture(#[from] capture::Error),
    /// The options or the recording ask for an empty screen, or for one over [`Limits::max_rows_or_cols`].
    #[error("{name} is {value}, and the limit is 1 to {limit}")]
    #[non_exhaustive]
    Size {
        /// `rows` or `cols`.
        name: &'static str,
        /// What was asked for.
        value: usize,
        /// The most that is allowed.
        limit: usize,
    },
    /// [`Options::baud`] is 0.
    #[error("baud must be at least 1")]
    Baud,
    /// The program is faulty, or has used up [`Limits::work`].
    #[error(transparent)]
    Machine(#[from] RunError),
    /// An asciicast has too many frames for [`Limits::work`].
    #[error("the asciicast is over the work limit of {0}; a higher baud gives it fewer frames")]
    TooManyFrames(u64),
    /// The answer is over [`Limits::answer_bytes`].
    #[error("the answer is over the limit of {0} bytes")]
    AnswerTooLarge(u64),
    /// The writer failed.
    #[error("cannot write the answer")]
    Write(#[source] io::Error),
}

impl From<io::Error> for Error {
    /// One of these that was wrapped to pass through a writer comes back out as itself.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Write)
    }
}

/// Runs `program` on `capture` and writes the answer to `out`. `entry` only supplies the default size.
///
/// Both ends stream. After an error, `out` may hold the start of a transcript or an asciicast.
pub fn run(
    program: &Program,
    entry: Option<&Entry>,
    capture: impl Read,
    options: &Options,
    limits: &Limits,
    out: impl Write,
) -> Result<(), Error> {
    let capture = Capture::open(capture, options.input, limits.capture_bytes)?;
    let (rows, cols) = screen_size((options.rows, options.cols), &capture.header, limits)?;
    let (entry_rows, entry_cols) = default_size(entry, limits);
    let config = Config {
        rows: rows.unwrap_or(entry_rows),
        cols: cols.unwrap_or(entry_cols),
        model: options.machine,
        encoding: options.encoding.unwrap_or_default(),
        history: options.format == crate::render::Format::Transcript,
        work_limit: limits.work,
    };
    let mut out = Limited { out, written: 0, limit: limits.answer_bytes };
    let player = Player::new(Machine::new(program, &config)?, options, limits, &mut out)?;
    play(capture, player, options)
}

fn play(mut capture: Capture, mut player: Player, options: &Options) -> Result<(), Error> {
    let mut detector = options.encoding.is_none().then(EncodingDetector::default);
    while !player.has_stopped() {
        let Some(mut piece) = capture.next_piece()? else { break };
        piece.repair(options.parity, options.newline);
        if !detector.as_mut().is_some_and(|detector| detector.hold(&piece)) {
            player.feed(&piece)?;
        } else if let Some(detector) = detector.take_if(|detector| detector.has_enough()) {
            player.feed_held(&detector)?;
        }
    }
    if let Some(detector) = detector {
        player.feed_held(&detector)?;
    }
    player.finish()
}

/// The rows and columns that were asked for, else those that the recording states.
pub(crate) fn screen_size(
    (rows, cols): (Option<usize>, Option<usize>),
    header: &capture::Header,
    limits: &Limits,
) -> Result<(Option<usize>, Option<usize>), Error> {
    let limit = limits.max_rows_or_cols;
    let checked = |name, size| match size {
        Some(value) if value == 0 || value > limit => Err(Error::Size { name, value, limit }),
        _ => Ok(size),
    };
    Ok((checked("rows", rows.or(header.rows))?, checked("cols", cols.or(header.cols))?))
}

/// The entry's rows and columns, else 24 by 80.
pub(crate) fn default_size(entry: Option<&Entry>, limits: &Limits) -> (usize, usize) {
    let size = |name, usual: usize| {
        let stated = entry.and_then(|entry| entry.number(name)).filter(|&size| size > 0);
        stated.map_or(usual, |size| size as usize).min(limits.max_rows_or_cols)
    };
    (size("lines", 24), size("cols", 80))
}

/// A writer that fails rather than pass its limit.
struct Limited<W> {
    out: W,
    written: u64,
    limit: u64,
}

impl<W: Write> Write for Limited<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() as u64 > self.limit - self.written {
            return Err(io::Error::other(Error::AnswerTooLarge(self.limit)));
        }
        let count = self.out.write(bytes)?;
        self.written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests;
