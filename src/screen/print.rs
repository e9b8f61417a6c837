//! Printing: one character at a time, or a whole run of text.

use unicode_width::UnicodeWidthChar;
use wide::i8x16;

use super::Screen;
use super::glyph::{CODE_PAGE_437, Glyph, WIDE, WIDE_TAIL};
use super::row::CHUNK;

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

/// How many bytes at the start of `chunk` are printable ASCII.
#[inline]
fn printable_prefix(chunk: &[u8; CHUNK]) -> usize {
    // Adding 1 makes DEL negative, like the upper half, and leaves the controls at 32 or less.
    let shifted = i8x16::from_array(chunk.map(u8::cast_signed)) + i8x16::splat(1);
    shifted.simd_gt(i8x16::splat(32)).to_bitmask().trailing_ones() as usize
}

/// The character that `bytes` start with, if it is whole and valid UTF-8 of two to four bytes.
#[inline]
fn decode(bytes: &[u8]) -> Option<char> {
    let bits = |byte: u8, shift| u32::from(byte & 0x3F) << shift;
    let (code, least) = match *bytes {
        [a @ 0xC0..0xE0, b @ 0x80..0xC0, ..] => (bits(a, 6) | bits(b, 0), 0x80),
        [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => (bits(a & 15, 12) | bits(b, 6) | bits(c, 0), 0x800),
        [a @ 0xF0..0xF8, b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
            (bits(a & 7, 18) | bits(b, 12) | bits(c, 6) | bits(d, 0), 0x1_0000)
        }
        _ => return None,
    };
    char::from_u32(code).filter(|_| code >= least)
}

impl Screen {
    /// What a byte prints as.
    #[inline]
    pub(crate) fn mapped(&self, byte: u8) -> char {
        self.map[usize::from(byte)]
    }

    /// Ignores a character that would not take exactly one cell.
    pub(crate) fn set_mapping(&mut self, byte: u8, ch: char) {
        if ch.width() == Some(1) {
            self.map[usize::from(byte)] = ch;
            self.first_mapped = self.first_mapped.min(byte.into());
        }
    }

    #[inline]
    pub(crate) fn clear_mappings(&mut self) {
        if self.first_mapped < self.map.len() {
            (*self.map, self.first_mapped) = (*CODE_PAGE_437, usize::MAX);
        }
    }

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

    #[inline]
    pub(crate) fn print(&mut self, ch: char, printing: Printing) {
        let width = match ch.width() {
            None => return,
            Some(0) => return self.combine(ch),
            Some(width) => width.min(2),
        };
        self.last_printed = ch;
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
            self.count_row_work();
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
        while let Some(&first) = rest.first() {
            let len = if !(b' '..=b'~').contains(&first) {
                let Some(ch) = Some(rest).filter(|_| utf8 && first > b'~').and_then(decode) else { break };
                self.print(ch, printing);
                ch.len_utf8()
            } else if let Some(chunk) = rest.first_chunk().filter(|_| self.first_mapped > 0x7E && self.x < self.cols) {
                let len = printable_prefix(chunk).min(self.cols - self.x);
                self.page.rows[self.y].put_ascii(self.x, chunk, len, self.pen);
                self.last_printed = chunk[(len - 1) % CHUNK].into();
                self.advance(len, printing);
                len
            } else {
                self.print(self.mapped(first), printing);
                1
            };
            rest = &rest[len..];
        }
        input.len() - rest.len()
    }

    /// Prints the last character again.
    pub(crate) fn repeat(&mut self, mut count: usize) {
        let ch = self.last_printed;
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
        let glyph = self.mapped(byte).into();
        self.work += self.row_work * self.rows() as u64;
        self.page.rows.iter_mut().for_each(|row| row.fill(0..self.cols, glyph, self.pen));
    }
}
