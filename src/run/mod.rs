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

mod art;
mod error;
mod film;
mod lookahead;
mod options;
mod outcome;
mod player;

use std::io::{self, Read, Write};

pub use error::Error;
use lookahead::Lookahead;
pub use options::{Limits, Options};
pub use outcome::Outcome;
use player::Player;

use crate::capture::{self, Capture, Container, EncodingEvidence, Recording};
use crate::entry::Entry;
use crate::render::{Format, Theme};
use crate::vm::{Config, Encoding, Machine, Program};

/// The widths between which a host switches a terminal.
const SWITCHED_WIDTHS: [usize; 2] = [80, 132];

/// Runs `program` on `capture` and writes the answer to `out`. `entry` only supplies the default size and encoding.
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
    replay(program, entry, Recording::new(capture), options, limits, out).map(drop)
}

/// As [`run`], for a capture that may have a timing file, and telling what the terminal did not understand.
pub fn replay(
    program: &Program,
    entry: Option<&Entry>,
    recording: Recording,
    options: &Options,
    limits: &Limits,
    out: impl Write,
) -> Result<Outcome, Error> {
    let recording = recording.for_pc(entry.is_some_and(capture::is_pc_console));
    let capture = Capture::open(recording, options.input, limits.capture_bytes)?;
    let is_art = capture.container == Container::Art;
    let size = limits.check(options.size().or(capture.header.size))?;
    let (entry_rows, entry_cols) = default_size(entry, limits);
    let mut config = Config {
        rows: size.rows.unwrap_or(entry_rows),
        cols: size.cols.unwrap_or(entry_cols),
        model: options.machine,
        encoding: options.encoding.unwrap_or_default(),
        history: options.format == Format::Transcript,
        join: options.join,
        cookies: options.cookies,
        // A window of another width is its user's, and does not heed the switch to 80 columns in `reset`.
        fixed_size: capture.header.size.cols.is_some_and(|cols| !SWITCHED_WIDTHS.contains(&cols)),
        art: is_art,
        work_limit: limits.work,
        ..Config::default()
    };
    if let Some(picture) = capture.picture().filter(|_| options.rows.is_none()) {
        config.rows = config.rows.max(art::height(picture, program, &config, options, limits)?);
    }
    let lookahead = options.encoding.is_none().then(|| match is_art {
        true => Lookahead::new(EncodingEvidence::OF_ART, Encoding::EightBit),
        false => Lookahead::new(EncodingEvidence::default(), capture::eight_bit_encoding(entry)),
    });
    let mut out = Limited { out, written: 0, limit: limits.answer_bytes };
    let theme = if is_art { Theme::Art { ice_colors: capture.header.ice_colors } } else { Theme::Terminal };
    let player = Player::new(Machine::new(program, &config)?, theme, options, limits, &mut out)?;
    play(capture, lookahead, player, options)
}

fn play(
    mut capture: Capture,
    mut lookahead: Option<Lookahead>,
    mut player: Player,
    options: &Options,
) -> Result<Outcome, Error> {
    while !player.has_stopped() {
        let Some(mut piece) = capture.next_piece()? else { break };
        piece.repair(options.parity, options.newline);
        match &mut lookahead {
            Some(lookahead) => lookahead.pass(&piece, &mut player)?,
            None => player.feed(&piece)?,
        }
        lookahead.take_if(|lookahead| lookahead.is_sure());
    }
    if let Some(lookahead) = &mut lookahead {
        lookahead.release(&mut player)?;
    }
    player.finish()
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
