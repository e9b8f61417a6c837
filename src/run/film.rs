//! Cuts a run into the frames of an asciicast.

use std::io::Write;

use super::error::Error;
use crate::render::Cast;
use crate::vm::Machine;

const DEFAULT_BAUD: u32 = 9600;
/// With its start and stop bits.
const BITS_PER_BYTE: u32 = 10;
const FRAMES_PER_SECOND: u32 = 30;

pub(super) struct Film {
    cast: Cast,
    /// If it is given, it overrules the recording's times.
    baud: Option<u32>,
    /// The time of the bytes that were fed last, and are not yet in a frame.
    time: f64,
    work_limit: u64,
}

impl Film {
    pub fn new(cast: Cast, baud: Option<u32>, work_limit: u64) -> Self {
        Self { cast, baud, time: 0.0, work_limit }
    }

    /// When the byte after the first `fed` arrives, and how many bytes arrive with it.
    pub fn arrival(&self, recorded: Option<f64>, fed: u64) -> (f64, usize) {
        if let (Some(time), None) = (recorded, self.baud) {
            return (time, usize::MAX);
        }
        let baud = self.baud.unwrap_or(DEFAULT_BAUD);
        let frame_bytes = u64::from(baud / BITS_PER_BYTE / FRAMES_PER_SECOND).max(1);
        let left = frame_bytes - fed % frame_bytes;
        ((fed + left) as f64 * f64::from(BITS_PER_BYTE) / f64::from(baud), left as usize)
    }

    /// Ends the frame if `time` belongs to a later one.
    pub fn advance(&mut self, time: f64, machine: &Machine, out: &mut impl Write) -> Result<(), Error> {
        if self.time != time {
            self.end_frame(machine, out)?;
            self.time = time;
        }
        Ok(())
    }

    pub fn end_frame(&mut self, machine: &Machine, out: &mut impl Write) -> Result<(), Error> {
        if self.cast.work() > self.work_limit {
            return Err(Error::TooManyFrames(self.work_limit));
        }
        Ok(self.cast.frame(machine, self.time, out)?)
    }
}
