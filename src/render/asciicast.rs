//! A session as asciicast version 2.
//!
//! Each event takes an xterm from one of our screens to the next, so any terminal's session plays in any player.

use std::io::{self, Write};

use super::painter::Painter;
use super::palette::Theme;
use crate::vm::Machine;

/// An asciicast in the making.
pub(crate) struct Cast {
    painter: Painter,
    /// The most status rows that were shown at once. Their room is kept, so that the window does not flicker.
    status_rows: usize,
    data: String,
    bytes_painted: u64,
}

impl Cast {
    /// Writes the header.
    pub fn start(machine: &Machine, theme: Theme, out: &mut impl Write) -> io::Result<Self> {
        let (rows, cols) = (machine.screen().rows(), machine.screen().cols());
        writeln!(out, r#"{{"version":2,"width":{cols},"height":{rows},"env":{{"TERM":"xterm-256color"}}}}"#)?;
        Ok(Self { painter: Painter::new(rows, cols, theme), status_rows: 0, data: String::new(), bytes_painted: 0 })
    }

    /// Writes events at `time` seconds, if anything has changed since the last ones.
    pub fn frame(&mut self, machine: &Machine, time: f64, out: &mut impl Write) -> io::Result<()> {
        let screen = machine.screen();
        self.data.clear();
        self.status_rows = self.status_rows.max(screen.status_rows().count());
        let (rows, cols) = (screen.rows() + self.status_rows, screen.cols());
        if (rows, cols) != self.painter.size() {
            write_event(time, "r", &format!("{cols}x{rows}"), out)?;
            // Players wrap their rows anew when the width changes, and terminals do not.
            self.painter.start_over(rows, cols, &mut self.data);
        }
        self.painter.paint(machine, (0, 0), &mut self.data);
        self.bytes_painted += self.data.len() as u64;
        if self.data.is_empty() { Ok(()) } else { write_event(time, "o", &self.data, out) }
    }

    /// What the frames have cost, in the machine's units.
    pub fn work(&self) -> u64 {
        const WORK_PER_STEP: u64 = 3;
        WORK_PER_STEP * (self.painter.work + self.bytes_painted)
    }
}

fn write_event(time: f64, code: &str, data: &str, out: &mut impl Write) -> io::Result<()> {
    // Microseconds, as asciinema has; and a sum of intervals may have overflowed.
    let microseconds = (time.min(1e9) * 1e6 + 0.5) as u64;
    serde_json::to_writer(&mut *out, &(microseconds as f64 / 1e6, code, data))?;
    out.write_all(b"\n")
}
