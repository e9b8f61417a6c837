//! Printing: one character at a time, or a whole run of text.

use unicode_width::UnicodeWidthChar;

use super::Screen;
use super::glyph::{Glyph, WIDE, WIDE_TAIL};
use super::text::decode;

/// What happens when the last column is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrap {
    AtOnce,
    Late,
    Off,
}

/// The three instructions that print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Printing {
    Send,
    Send52,
    Insert,
}

impl Screen {
    pub(super) fn next_line(&mut self) {
        self.count_row_work();
        self.x = 0;
        self.line_feed();
    }

    /// Moves past `width` cells that were just written.
    #[inline]
    fn advance(&mut self, width: usize, printing: Printing) {
        self.x += width;
        if self.x == self.cols && self.wrap == Wrap::AtOnce && printing != Printing::Send52 {
            self.next_line();
        }
    }

    #[inline(never)]
    pub(crate) fn print(&mut self, ch: char, printing: Printing) {
        let width = match ch.width() {
            None => return,
            Some(0) => return self.combine(ch),
            Some(width) => width.min(2),
        };
        self.last_printed = ch.into();
        if (self.x + width > self.cols || printing == Printing::Insert) && !self.make_room(ch, width, printing) {
            return;
        }
        let row = &mut self.page.rows[self.y];
        if width == 1 {
            row.put(self.x, ch.into(), self.pen);
        } else {
            row.put(self.x, Glyph::from(ch) | WIDE, self.pen);
            row.put(self.x + 1, WIDE_TAIL, self.pen);
        }
        self.advance(width, printing);
    }

    /// Wraps and inserts as needed, and says whether the character is still to be written.
    fn make_room(&mut self, ch: char, width: usize, printing: Printing) -> bool {
        if width > self.cols {
            return false;
        }
        if self.x == self.cols && self.quirks.uwpc_2_03 {
            if let Some(below) = self.page.rows.get_mut(self.y + 1) {
                below.put(0, ch.into(), self.pen);
            }
            self.advance(0, printing);
            return false;
        }
        if self.x + width > self.cols {
            if self.wrap == Wrap::Off { self.x = self.cols - width } else { self.next_line() }
        }
        if printing == Printing::Insert {
            (0..width).for_each(|_| self.insert_blank());
        }
        true
    }

    /// Adds a combining mark to the character before the cursor.
    fn combine(&mut self, mark: char) {
        let (x, y) = match (self.x, self.y) {
            (0, y) if y > 0 && self.wrap == Wrap::AtOnce => (self.cols - 1, y - 1),
            (0, _) => return,
            (x, y) => (x - 1, y),
        };
        let row = &mut self.page.rows[y];
        let x = x.saturating_sub((row.get(x).0 == WIDE_TAIL).into());
        let (glyph, pen) = row.get(x);
        if glyph != WIDE_TAIL {
            row.put(x, self.clusters.add_mark(glyph, mark), pen);
        }
    }

    /// Prints the printable ASCII that `input` starts with, and whole UTF-8 characters too if `utf8`.
    ///
    /// The same as printing them one by one. Returns how many bytes it took.
    #[inline]
    pub(crate) fn print_run(&mut self, input: &[u8], printing: Printing, utf8: bool) -> usize {
        let mut rest = input;
        while let Some(&first) = rest.first().filter(|&&first| first >= b' ') {
            // All but the last column, where wrapping begins, is written in one go.
            if self.charsets.current.keeps_ascii && self.x < self.cols {
                let (row, before) = (&mut self.page.rows[self.y], rest.len());
                let glyphs = utf8.then_some(&mut self.recent);
                (self.x, rest) = row.put_text(self.x, rest, self.pen, glyphs, &mut self.last_printed);
                if rest.len() < before {
                    continue;
                }
            }
            let ascii = (first <= b'~').then(|| (self.charsets.char_of(first), 1));
            let Some((ch, len)) = ascii.or_else(|| decode(rest).filter(|_| utf8)) else { break };
            self.print(ch, printing);
            rest = &rest[len..];
        }
        input.len() - rest.len()
    }

    /// Prints the last character again.
    pub(crate) fn repeat(&mut self, mut count: usize) {
        let (ch, _) = self.clusters.read(self.last_printed);
        // Once the screen is full of it, each further row changes only the history.
        let per_row = (self.cols / ch.width().unwrap_or(1).clamp(1, 2)).max(1);
        let enough = (2 * self.rows() + 1) * per_row;
        if count > enough && self.history.is_none() {
            count = enough + (count - enough) % per_row;
        }
        self.work += 2 * count as u64;
        while count > 0 {
            let len = count.min(self.cols - self.x);
            if len > 1 && ch.width() == Some(1) {
                self.page.rows[self.y].fill(self.x..self.x + len, ch.into(), self.pen);
                self.advance(len, Printing::Send);
                count -= len;
            } else {
                self.print(ch, Printing::Send);
                count -= 1;
            }
        }
    }

    /// Fills the screen with one byte's character.
    pub(crate) fn align(&mut self, byte: u8) {
        let glyph = self.charsets.char_of(byte).into();
        self.work += self.row_work * self.rows() as u64;
        self.page.rows.iter_mut().for_each(|row| row.fill(0..self.cols, glyph, self.pen));
    }
}
