//! Feeds the machine in the steps that the answer's format needs.

use std::io::{BufWriter, Write};

use super::error::Error;
use super::film::Film;
use super::options::{Limits, Options};
use super::outcome::Outcome;
use crate::capture::{Piece, Size};
use crate::render::{Cast, Ending, Format, Theme};
use crate::vm::{Encoding, Machine};

/// History is collected before it can hold more cells than this, even if each byte adds a screenful.
const HISTORY_CELLS: usize = 4 << 20;
/// And after this many bytes on any screen, since a few of them can repeat a character thousands of times.
const HISTORY_BYTES: usize = 1024;

pub(super) struct Player<'a> {
    machine: Machine,
    theme: Theme,
    options: &'a Options,
    limits: &'a Limits,
    out: BufWriter<&'a mut dyn Write>,
    bytes_fed: u64,
    film: Option<Film>,
}

impl<'a> Player<'a> {
    pub fn new(
        machine: Machine,
        theme: Theme,
        options: &'a Options,
        limits: &'a Limits,
        out: &'a mut dyn Write,
    ) -> Result<Self, Error> {
        if options.baud == Some(0) {
            return Err(Error::Baud);
        }
        let mut out = BufWriter::with_capacity(64 << 10, out);
        let cast = (options.format == Format::Asciicast).then(|| Cast::start(&machine, theme, &mut out)).transpose()?;
        let film = cast.map(|cast| Film::new(cast, options.baud, limits.work));
        Ok(Self { machine, theme, options, limits, out, bytes_fed: 0, film })
    }

    /// Whether `until` has been reached.
    pub fn has_stopped(&self) -> bool {
        self.options.until == Some(self.bytes_fed)
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.machine.set_encoding(encoding);
    }

    pub fn feed(&mut self, piece: &Piece) -> Result<(), Error> {
        if let Some(size) = piece.resize.filter(|_| !self.has_stopped()) {
            self.start_step(piece.time)?;
            self.resize(size)?;
        }
        let allowed = self.options.until.map_or(u64::MAX, |until| until - self.bytes_fed);
        let mut bytes = &piece.bytes[..allowed.min(piece.bytes.len() as u64) as usize];
        while !bytes.is_empty() {
            let (step, rest) = bytes.split_at(self.start_step(piece.time)?.min(bytes.len()));
            self.machine.feed(step)?;
            self.bytes_fed += step.len() as u64;
            self.write_history()?;
            bytes = rest;
        }
        // Someone may be following a live log.
        if piece.time.is_none() {
            self.out.flush()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Outcome, Error> {
        self.machine.finish()?;
        self.write_history()?;
        if let Some(film) = &mut self.film {
            film.end_frame(&self.machine, &mut self.out)?;
        }
        let ending =
            Ending { machine: &self.machine, bytes: self.bytes_fed, theme: self.theme, join: self.options.join };
        ending.write(self.options.format, &mut self.out)?;
        self.out.flush()?;
        Ok(Outcome::of(&self.machine))
    }

    /// Writes the frame that is due before the next byte, and says how many bytes may be fed at once.
    fn start_step(&mut self, recorded: Option<f64>) -> Result<usize, Error> {
        if let Some(film) = &mut self.film {
            let (time, bytes_at_that_time) = film.arrival(recorded, self.bytes_fed);
            film.advance(time, &self.machine, &mut self.out)?;
            return Ok(bytes_at_that_time);
        }
        let screen = self.machine.screen();
        Ok(match self.options.format {
            Format::Transcript => (HISTORY_CELLS / (screen.rows() * screen.cols())).clamp(1, HISTORY_BYTES),
            _ => usize::MAX,
        })
    }

    /// What the caller asked for overrules a recording's later sizes, as it does its first.
    fn resize(&mut self, recorded: Size) -> Result<(), Error> {
        let (size, screen) = (self.limits.check(self.options.size().or(recorded))?, self.machine.screen());
        self.machine.resize(size.rows.unwrap_or(screen.rows()), size.cols.unwrap_or(screen.cols()))?;
        self.write_history()
    }

    fn write_history(&mut self) -> Result<(), Error> {
        Ok(self.out.write_all(self.machine.take_history().as_bytes())?)
    }
}
