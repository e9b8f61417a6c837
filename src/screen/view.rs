//! Reading the screen.

use super::Screen;
use super::glyph::{BLANK, COOKIE, Glyph, WIDE, WIDE_TAIL};
use super::page::Page;
use super::pen::{self, Pen, Style};
use super::placed::PlacedLooks;
use super::row::{Row, RowSize};
use super::status::{STATUS_ROWS, StatusRow};
use crate::cap::escape::MachineMode;

/// Where the next character goes. Rows and columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cursor {
    /// The row.
    pub row: usize,
    /// The column. Only in UW/PC 2.03 can it be one past the last.
    pub col: usize,
    /// Whether it is shown.
    pub visible: bool,
}

/// One character on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell<'a> {
    /// Its first column.
    pub col: usize,
    /// How many columns it takes: 1 or 2.
    pub width: u8,
    /// The character, which is never a control.
    pub ch: char,
    /// The combining marks that follow it.
    pub combining: &'a str,
    /// How it looks.
    pub style: Style,
}

/// One column of a row as it is shown, cheap to keep and to compare. [`Screen::unpack`] reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packed {
    glyph: Glyph,
    /// Equal pens are equal styles.
    pub pen: Pen,
}

impl Packed {
    pub const BLANK: Self = Self { glyph: BLANK, pen: 0 };

    /// Whether it is the right half of a wide character, and so no character of its own.
    pub fn is_tail(self) -> bool {
        self.glyph == WIDE_TAIL
    }
}

/// A row of the text area, or a status row.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    screen: &'a Screen,
    row: &'a Row,
}

impl<'a> Line<'a> {
    /// The same stamp means the same look, wherever the row has scrolled to. No two rows share one.
    #[inline]
    pub fn stamp(self) -> u64 {
        self.row.stamp
    }

    pub fn size(self) -> RowSize {
        self.row.size
    }

    /// Whether its text ran on into the next row.
    pub fn is_wrapped(self) -> bool {
        self.row.is_wrapped
    }

    /// A column from which all are [`Packed::BLANK`].
    #[inline]
    pub fn extent(self) -> usize {
        let has_plain_end = self.row.get(self.screen.cols).1 == 0 && self.screen.placed_looks == 0;
        if has_plain_end { self.row.used() } else { self.screen.cols }
    }

    /// One for each column.
    #[inline]
    pub fn packed(self) -> impl Iterator<Item = Packed> + use<'a> {
        let Self { screen, row } = self;
        let mut placed = (screen.placed_looks | screen.tag_looks != 0).then(|| PlacedLooks::new(row));
        (0..screen.cols).map(move |x| {
            let (glyph, pen) = row.get(x);
            let pen = placed.as_mut().map_or(pen, |placed| placed.shown(screen, x, (glyph, pen)));
            // Either half of a wide character may have been overwritten alone.
            let is_shown = match glyph & (WIDE | WIDE_TAIL) {
                0 => glyph != COOKIE,
                WIDE => row.get(x + 1).0 == WIDE_TAIL,
                _ => x > 0 && row.get(x - 1).0 & WIDE != 0,
            };
            Packed { glyph: if is_shown { glyph } else { BLANK }, pen }
        })
    }

    pub fn cells(self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        let characters = self.packed().enumerate().filter(|(_, packed)| !packed.is_tail());
        characters.map(move |(col, packed)| self.screen.unpack(col, packed))
    }

    /// The text as far as it was written, blanks included.
    pub fn written_text(self) -> String {
        let mut text = String::with_capacity(self.row.used());
        for packed in self.packed().take(self.row.used()).filter(|packed| !packed.is_tail()) {
            let (ch, combining) = self.screen.clusters.read(packed.glyph);
            text.push(ch);
            text.push_str(combining);
        }
        text
    }

    pub fn text(self) -> String {
        let mut text = self.written_text();
        text.truncate(text.trim_end_matches(' ').len());
        text
    }
}

impl Screen {
    fn text_area(&self) -> &Page {
        self.aside.as_ref().map_or(&self.page, |aside| &aside.page)
    }

    /// The height, without any status rows.
    pub fn rows(&self) -> usize {
        self.text_area().len()
    }

    /// The width.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The cursor. While the host writes in a status row, it is where the cursor left the text.
    pub fn cursor(&self) -> Cursor {
        let (col, row) = self.aside.as_ref().map_or((self.x, self.y), |aside| aside.cursor);
        Cursor { row, col, visible: self.cursor_visible }
    }

    /// A row's text, with trailing blanks cut and a wide character once. A row off the screen is empty.
    pub fn line(&self, row: usize) -> String {
        self.row(row).map(Line::text).unwrap_or_default()
    }

    /// A row's characters from left to right, blanks included. A row off the screen has none.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        self.row(row).into_iter().flat_map(Line::cells)
    }

    /// The text of each status, message or label row that shows any, from the top down.
    pub fn status(&self) -> Vec<String> {
        self.status_rows().map(|(_, line)| line.text()).collect()
    }

    /// Whether the whole screen is to be drawn with its two default colours swapped.
    pub fn is_reversed(&self) -> bool {
        self.has_mode(MachineMode::ReverseScreen)
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> Option<Line<'_>> {
        self.text_area().get(row).map(|row| Line { screen: self, row })
    }

    /// The status rows that show any text, from the top down.
    pub(crate) fn status_rows(&self) -> impl Iterator<Item = (StatusRow, Line<'_>)> {
        let line = |row| Some((row, Line { screen: self, row: self.shown_status(row)?.get(0)? }));
        let has_text = |row: &Row| (0..row.used()).any(|x| ![BLANK, COOKIE].contains(&row.get(x).0));
        STATUS_ROWS.into_iter().filter_map(line).filter(move |(_, line)| has_text(line.row))
    }

    #[inline]
    pub(crate) fn unpack(&self, col: usize, packed: Packed) -> Cell<'_> {
        let (ch, combining) = self.clusters.read(packed.glyph);
        let width = 1 + u8::from(packed.glyph & WIDE != 0);
        Cell { col, width, ch, combining, style: pen::style(packed.pen, self.quirks.pc) }
    }
}
