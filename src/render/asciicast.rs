//! A session as asciicast version 2.
//!
//! Each event takes an xterm from one of our screens to the next, so any terminal's session plays in any player.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::json;

use super::ansi;
use crate::vm::Machine;

/// What the player shows after the events written so far.
pub(crate) struct Cast {
    /// Each row as [`ansi::line`] gives it.
    lines: Vec<String>,
    cursor: (usize, usize),
    cursor_visible: bool,
    title: String,
    bells: u64,
}

impl Cast {
    /// Writes the header.
    pub fn start(machine: &Machine, out: &mut impl Write) -> io::Result<Self> {
        let (rows, cols) = (machine.screen().rows(), machine.screen().cols());
        writeln!(out, r#"{{"version":2,"width":{cols},"height":{rows},"env":{{"TERM":"xterm-256color"}}}}"#)?;
        let lines = vec![String::new(); rows];
        Ok(Self { lines, cursor: (0, 0), cursor_visible: true, title: String::new(), bells: 0 })
    }

    /// Writes an event at `time` seconds, if anything has changed since the last one.
    pub fn frame(&mut self, machine: &Machine, time: f64, out: &mut impl Write) -> io::Result<()> {
        let screen = machine.screen();
        let mut data = self.redraw((0..screen.rows()).map(|row| ansi::line(screen, row)).collect());
        let cursor = screen.cursor();
        if !data.is_empty() || self.cursor != (cursor.row, cursor.col) {
            self.cursor = (cursor.row, cursor.col);
            data += &move_to(cursor.row, cursor.col);
        }
        if self.cursor_visible != cursor.visible {
            self.cursor_visible = cursor.visible;
            data += if cursor.visible { "\x1b[?25h" } else { "\x1b[?25l" };
        }
        let title = machine.title();
        if self.title != title {
            data += &format!("\x1b]2;{title}\x07");
            self.title = title;
        }
        if self.bells != machine.bells() {
            self.bells = machine.bells();
            data.push('\x07');
        }
        if data.is_empty() {
            return Ok(());
        }
        // Microseconds, as asciinema has; and a sum of intervals may have overflowed.
        let time = (time.min(1e9) * 1e6).round() / 1e6;
        writeln!(out, "{}", json!([time, "o", data]))
    }

    /// The length of the last frame's rows, with their styles.
    pub fn drawn_bytes(&self) -> u64 {
        self.lines.iter().map(|line| line.len() as u64).sum()
    }

    /// What turns the rows that are shown into `wanted`.
    fn redraw(&mut self, wanted: Vec<String>) -> String {
        let mut data = String::new();
        let scrolled = self.rows_scrolled(&wanted);
        if scrolled > 0 {
            data += &move_to(wanted.len() - 1, 0);
            data += &"\n".repeat(scrolled);
            self.lines.drain(..scrolled);
            self.lines.resize(wanted.len(), String::new());
        }
        for (row, (shown, wanted)) in self.lines.iter().zip(&wanted).enumerate().filter(|(_, (old, new))| old != new) {
            // In plain ASCII a byte is a column, so text that was only added to can be continued.
            match wanted.strip_prefix(&**shown).filter(|_| wanted.is_ascii() && !shown.contains('\x1b')) {
                Some(added) => data.extend([&move_to(row, shown.len()), added]),
                None => data.extend([&move_to(row, 0), "\x1b[K", wanted]),
            }
        }
        self.lines = wanted;
        data
    }

    /// The upward scroll that leaves the most text already in place.
    fn rows_scrolled(&self, wanted: &[String]) -> usize {
        let shown_at: FxHashMap<&String, usize> = self.lines.iter().zip(0..).collect();
        let mut bytes_kept = vec![0; wanted.len()];
        for (row, line) in wanted.iter().enumerate() {
            let was_at = if *line == self.lines[row] { Some(row) } else { shown_at.get(line).copied() };
            if let Some(distance) = was_at.and_then(|was_at| was_at.checked_sub(row)) {
                bytes_kept[distance] += line.len();
            }
        }
        (0..wanted.len()).rev().max_by_key(|&distance| bytes_kept[distance]).unwrap_or(0)
    }
}

fn move_to(row: usize, col: usize) -> String {
    format!("\x1b[{};{}H", row + 1, col + 1)
}
