//! Printing: one character at a time, or a whole run of text.

use super::Screen;
use super::glyph::{Glyph, INSERTED, WIDE, WIDE_TAIL, width_of};
use super::pen::Pen;
use super::text::decode;
use crate::cap::escape::MachineMode;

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
        self.x = self.x.min(self.cols - 1);
        self.line_feed();
        self.go(self.margins.left, self.y);
    }

    fn wrap_line(&mut self) {
        self.page[self.y].is_wrapped = !self.has_side_margins();
        self.next_line();
    }

    /// Moves past `width` cells that were just written, in a line that ends before column `end`.
    #[inline]
    fn advance(&mut self, width: usize, end: usize, printing: Printing) {
        self.x += width;
        if self.x < end {
            return;
        }
        let is_held = printing == Printing::Send52 || (self.quirks.holds_last_wrap && self.y == self.margins.bottom);
        if !self.quirks.uwpc_2_03 {
            (self.x, self.wrap_pending) = (end - 1, true);
        }
        if self.wrap == Wrap::AtOnce && !is_held {
            self.wrap_line();
        }
    }

    #[inline(never)]
    pub(crate) fn print(&mut self, ch: char, printing: Printing) {
        match width_of(ch) {
            None => {}
            Some(0) => self.combine(ch),
            Some(width) => {
                self.last_printed = Glyph::from(ch) | if printing == Printing::Insert { INSERTED } else { 0 };
                self.print_glyph(ch.into(), width, printing);
            }
        }
    }

    #[inline]
    pub(super) fn print_glyph(&mut self, glyph: Glyph, width: usize, printing: Printing) {
        let is_simple = self.is_plain && !self.wrap_pending && printing != Printing::Insert;
        if !(is_simple && self.x + width <= self.cols || self.make_room(glyph, width, printing)) {
            return;
        }
        let end = self.line_end();
        let row = &mut self.page[self.y];
        if width == 1 {
            row.put(self.x, glyph, self.pen);
        } else {
            row.put(self.x, glyph | WIDE, self.pen);
            row.put(self.x + 1, WIDE_TAIL, self.pen);
        }
        self.advance(width, end, printing);
    }

    /// Wraps, passes over protected cells and inserts as needed, and says whether the glyph is still to be written.
    fn make_room(&mut self, glyph: Glyph, width: usize, printing: Printing) -> bool {
        if self.x == self.cols {
            self.put_past_edge(glyph, self.pen);
            self.advance(0, self.cols, printing);
            return false;
        }
        let fits = |screen: &Self| screen.x + width <= screen.line_end();
        if self.wrap != Wrap::Off && (self.wrap_pending || !fits(self)) && width <= self.cols {
            self.wrap_line();
        }
        self.wrap_pending = false;
        if (self.has_mode(MachineMode::Protect) && !self.move_to_unprotected()) || !fits(self) {
            return false;
        }
        if printing == Printing::Insert {
            self.insert_cells(width);
        }
        true
    }

    /// In the memory of UW/PC 2.03, the cell after a row's last is the next row's first.
    pub(super) fn put_past_edge(&mut self, glyph: Glyph, pen: Pen) {
        if self.y + 1 < self.page.len() {
            self.page[self.y + 1].put(0, glyph, pen);
        } else {
            self.overrun = Some("a cell is written after the last one of the screen");
        }
    }

    /// Adds a combining mark to the character before the cursor.
    fn combine(&mut self, mark: char) {
        let (x, y) = match (self.x + usize::from(self.wrap_pending), self.y) {
            (0, y) if y > 0 && self.wrap == Wrap::AtOnce => (self.cols - 1, y - 1),
            (0, _) => return,
            (x, y) => (x - 1, y),
        };
        let row = &mut self.page[y];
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
            if self.charsets.keeps_ascii & self.is_plain & !self.wrap_pending & (printing != Printing::Insert) {
                let before = rest.len();
                rest = self.put_text(rest, self.cols - 1, utf8);
                if rest.len() < before {
                    continue;
                }
            } else if let Some(after) = self.fill_field(rest, printing, utf8) {
                rest = after;
                continue;
            }
            let ascii = (first <= b'~').then(|| (self.charsets.take(first), 1));
            let Some((ch, len)) = ascii.or_else(|| decode(rest).filter(|_| utf8)) else { break };
            self.charsets.end_single_shift();
            self.print(ch, printing);
            rest = &rest[len..];
        }
        input.len() - rest.len()
    }

    /// Returns what does not fit before column `end`.
    #[inline(always)]
    fn put_text<'t>(&mut self, text: &'t [u8], end: usize, utf8: bool) -> &'t [u8] {
        let glyphs = utf8.then_some(&mut self.recent);
        let (x, rest) = self.page[self.y].put_text(self.x..end, text, self.pen, glyphs, &mut self.last_printed);
        self.x = x;
        rest
    }

    /// In a form, text is written in one go as far as the next protected cell. None if that writes nothing.
    #[inline(never)]
    fn fill_field<'t>(&mut self, text: &'t [u8], printing: Printing, utf8: bool) -> Option<&'t [u8]> {
        if !self.charsets.keeps_ascii || self.wrap_pending || printing == Printing::Insert {
            return None;
        }
        let end = if self.has_mode(MachineMode::Protect) { self.field_end() } else { self.cols };
        let end = Some(end.min(self.line_end() - 1)).filter(|&end| self.x < end)?;
        Some(self.put_text(text, end, utf8)).filter(|rest| rest.len() < text.len())
    }

    /// Prints the last character again, as it was printed.
    pub(crate) fn repeat(&mut self, mut count: usize) {
        let (ch, _) = self.clusters.read(self.last_printed);
        let Some(width) = width_of(ch) else { return };
        let printing = if self.last_printed & INSERTED == 0 { Printing::Send } else { Printing::Insert };
        // Once the screen is full of it, each further row changes only the history.
        let per_row = (self.cols / width.max(1)).max(1);
        let enough = (2 * self.page.len() + 1) * per_row;
        if count > enough && self.history.is_none() && self.is_plain {
            count = enough + (count - enough) % per_row;
        }
        self.work += 2 * count as u64;
        while count > 0 {
            let len = count.min(self.cols - self.x);
            if len > 1 && width == 1 && self.is_plain && !self.wrap_pending && printing == Printing::Send {
                self.page[self.y].fill(self.x..self.x + len, ch.into(), self.pen);
                self.advance(len, self.cols, printing);
                count -= len;
            } else {
                self.print(ch, printing);
                count -= 1;
            }
        }
    }

    /// Fills the screen with one byte's character.
    pub(crate) fn align(&mut self, byte: u8) {
        let glyph = self.charsets.take(byte).into();
        self.work += self.row_work * self.page.len() as u64;
        (0..self.page.len()).for_each(|y| self.page[y].fill(0..self.cols, glyph, self.pen));
    }
}
