//! Feeds the machine in the steps that the answer's format needs.

use std::io::{BufWriter, Write};

use super::error::Error;
use super::options::{Limits, Options};
use super::outcome::Outcome;
use crate::capture::Piece;
use crate::render::{self, Cast, Format};
use crate::vm::{Encoding, Machine};

const DEFAULT_BAUD: u32 = 9600;
/// With its start and stop bits.
const BITS_PER_BYTE: u32 = 10;
const FRAMES_PER_SECOND: u32 = 30;
/// What a frame costs in the machine's units of work, for each cell of the screen and each byte that draws it.
const WORK_PER_CELL: u64 = 5;
const WORK_PER_DRAWN_BYTE: u64 = 8;
/// History is collected before it can hold more cells than this, even if each byte adds a screenful.
const HISTORY_CELLS: usize = 4 << 20;
/// And after this many bytes on any screen, since a few of them can repeat a character thousands of times.
const HISTORY_BYTES: usize = 1024;

pub(super) struct Player<'a> {
    machine: Machine,
    options: &'a Options,
    out: BufWriter<&'a mut dyn Write>,
    bytes_fed: u64,
    film: Option<Film>,
}

/// An asciicast in the making.
struct Film {
    cast: Cast,
    /// The time of the bytes that were fed last, and are not yet in a frame.
    time: f64,
    work: u64,
    work_limit: u64,
}

impl<'a> Player<'a> {
    pub fn new(machine: Machine, options: &'a Options, limits: &Limits, out: &'a mut dyn Write) -> Result<Self, Error> {
        if options.baud == Some(0) {
            return Err(Error::Baud);
        }
        let mut out = BufWriter::with_capacity(64 << 10, out);
        let cast = (options.format == Format::Asciicast).then(|| Cast::start(&machine, &mut out)).transpose()?;
        let film = cast.map(|cast| Film { cast, time: 0.0, work: 0, work_limit: limits.work });
        Ok(Self { machine, options, out, bytes_fed: 0, film })
    }

    /// Whether `until` has been reached.
    pub fn has_stopped(&self) -> bool {
        self.options.until == Some(self.bytes_fed)
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.machine.set_encoding(encoding);
    }

    pub fn feed(&mut self, piece: &Piece) -> Result<(), Error> {
        let allowed = self.options.until.map_or(u64::MAX, |until| until - self.bytes_fed);
        let mut bytes = &piece.bytes[..allowed.min(piece.bytes.len() as u64) as usize];
        while !bytes.is_empty() {
            let longest = match self.options.format {
                Format::Transcript => (HISTORY_CELLS / self.cells()).clamp(1, HISTORY_BYTES),
                Format::Asciicast => self.advance_clock(piece.time)?,
                _ => usize::MAX,
            };
            let (step, rest) = bytes.split_at(longest.min(bytes.len()));
            self.machine.feed(step)?;
            self.bytes_fed += step.len() as u64;
            self.out.write_all(self.machine.take_history().as_bytes())?;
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
        self.out.write_all(self.machine.take_history().as_bytes())?;
        if let Some(film) = &mut self.film {
            film.cast.frame(&self.machine, film.time, &mut self.out)?;
        }
        render::finish(self.options.format, &self.machine, self.bytes_fed, &mut self.out)?;
        self.out.flush()?;
        Ok(Outcome { unknown: self.machine.unknown().to_vec() })
    }

    /// Ends the frame if the next byte belongs to a later one, and says how many bytes share that byte's time.
    fn advance_clock(&mut self, recorded: Option<f64>) -> Result<usize, Error> {
        let (time, bytes_at_that_time) = match (recorded, self.options.baud) {
            (Some(time), None) => (time, usize::MAX),
            (_, baud) => {
                let baud = baud.unwrap_or(DEFAULT_BAUD);
                let frame_bytes = u64::from(baud / BITS_PER_BYTE / FRAMES_PER_SECOND).max(1);
                let left = frame_bytes - self.bytes_fed % frame_bytes;
                ((self.bytes_fed + left) as f64 * f64::from(BITS_PER_BYTE) / f64::from(baud), left as usize)
            }
        };
        let frame_work = self.cells() as u64 * WORK_PER_CELL;
        if let Some(film) = self.film.as_mut().filter(|film| film.time != time) {
            film.work += frame_work + film.cast.drawn_bytes() * WORK_PER_DRAWN_BYTE;
            if film.work > film.work_limit {
                return Err(Error::TooManyFrames(film.work_limit));
            }
            film.cast.frame(&self.machine, film.time, &mut self.out)?;
            film.time = time;
        }
        Ok(bytes_at_that_time)
    }

    fn cells(&self) -> usize {
        self.machine.screen().rows() * self.machine.screen().cols()
    }
}
