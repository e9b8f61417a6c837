//! What the user's window shows of the screen, and when it is painted.

use std::time::{Duration, Instant};

use crate::cap::escape::MachineMode;
use crate::render::painter::Painter;
use crate::render::{Ending, Format, Theme};
use crate::screen::Screen;
use crate::vm::Machine;

/// A flood of output is painted this often.
const FRAME: Duration = Duration::from_millis(16);
/// So many frames after a key do not wait, since a host may answer it in several writes.
const PROMPT_FRAMES: u8 = 4;

pub(super) struct Display {
    painter: Painter,
    /// The screen's row and column at the window's top left corner.
    corner: (usize, usize),
    /// Whether the window's keypad sends sequences, by which its keys can be told from the others.
    has_keypad: bool,
    is_stale: bool,
    must_clear: bool,
    next_frame: Instant,
    prompt_frames: u8,
}

impl Display {
    pub fn new((rows, cols): (usize, usize), now: Instant) -> Self {
        Self {
            painter: Painter::new(rows, cols, Theme::Terminal),
            corner: (0, 0),
            has_keypad: false,
            is_stale: true,
            must_clear: true,
            next_frame: now,
            prompt_frames: 0,
        }
    }

    pub fn screen_changed(&mut self) {
        self.is_stale = true;
    }

    pub fn key_pressed(&mut self) {
        self.prompt_frames = PROMPT_FRAMES;
    }

    /// The window was resized, or something else was drawn in it.
    pub fn window_spoiled(&mut self) {
        (self.is_stale, self.must_clear) = (true, true);
    }

    /// The window was given back, and so has lost its modes too.
    pub fn window_reset(&mut self) {
        self.painter.renew();
        self.has_keypad = false;
        self.window_spoiled();
    }

    /// When the next frame is due, if there is anything to paint.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        self.is_stale.then_some(if self.prompt_frames > 0 { now } else { self.next_frame })
    }

    /// Counts a frame as painted, and gives its start.
    pub fn start_frame(&mut self, (rows, cols): (usize, usize), now: Instant) -> String {
        (self.is_stale, self.next_frame) = (false, now + FRAME);
        self.prompt_frames = self.prompt_frames.saturating_sub(1);
        let mut frame = String::new();
        if std::mem::take(&mut self.must_clear) {
            self.painter.start_over(rows, cols, &mut frame);
        }
        frame
    }

    pub fn paint(&mut self, machine: &Machine, frame: &mut String) {
        let has_keypad = machine.screen().has_mode(MachineMode::Keypad);
        if std::mem::replace(&mut self.has_keypad, has_keypad) != has_keypad {
            frame.push_str(if has_keypad { "\x1b=" } else { "\x1b>" });
        }
        self.follow_cursor(machine.screen());
        self.painter.paint(machine, self.corner, frame);
    }

    /// In a window that is too small, moves the view by rows, or sideways by half its width.
    fn follow_cursor(&mut self, screen: &Screen) {
        let ((height, width), (top, left), cursor) = (self.painter.size(), self.corner, screen.cursor());
        let all_rows = screen.rows() + screen.status_rows().count();
        // The last row brings the status rows below it into view.
        let lowest = if cursor.row + 1 == screen.rows() { all_rows - 1 } else { cursor.row };
        let top = top.max((lowest + 1).saturating_sub(height)).min(cursor.row);
        let left = if (left..left + width).contains(&cursor.col) { left } else { cursor.col.saturating_sub(width / 2) };
        self.corner = (top.min(all_rows.saturating_sub(height)), left.min(screen.cols().saturating_sub(width)));
    }
}

/// The screen down to its last text, which stays in view as on a real terminal. It may be why `ssh` gave up.
pub(super) fn last_screen(machine: &Machine) -> String {
    let mut ansi = Vec::new();
    let ending = Ending { machine, bytes: 0, theme: Theme::Terminal, join: false };
    ending.write(Format::Ansi, &mut ansi).expect("a Vec takes all that is written");
    String::from_utf8_lossy(&ansi).trim_end().lines().flat_map(|line| [line, "\r\n"]).collect()
}
