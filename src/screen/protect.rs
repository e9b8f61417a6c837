//! Forms: protected cells, and the fields between them.

use std::ops::Range;

use super::Screen;
use super::glyph::Glyph;
use super::pen::{PROTECTED, Pen, PenChange};
use super::row::Mark;

impl Screen {
    /// The first place from `x` of row `y` on, round the screen, that is protected or that is not.
    fn seek(&mut self, (mut x, first): (usize, usize), protected: bool) -> Option<(usize, usize)> {
        for y in (first..self.page.len()).chain(0..=first) {
            self.work += self.cols as u64;
            if let Some(found) = self.page[y].find_protection(std::mem::take(&mut x), protected) {
                return Some((found, y));
            }
        }
        None
    }

    /// Says whether there is such a cell.
    #[inline]
    pub(crate) fn move_to_unprotected(&mut self) -> bool {
        self.page[self.y].get(self.x).1 & PROTECTED == 0
            || self.seek((self.x, self.y), false).inspect(|&(x, y)| self.go(x, y)).is_some()
    }

    /// Goes to the start of the next field. The top left corner starts one, unless it is protected.
    pub(super) fn tab_to_field(&mut self) {
        let here = (self.y, self.x);
        let start = self.seek((self.x, self.y), true).and_then(|end| self.seek(end, false));
        match start.filter(|&(x, y)| (y, x) > here) {
            Some((x, y)) => self.go(x, y),
            None => _ = self.seek((0, 0), false).inspect(|&(x, y)| self.go(x, y)),
        }
    }

    /// Goes back to the start of a field, round the screen.
    pub(super) fn tab_back_to_field(&mut self) {
        let (cols, cells) = (self.cols, self.page.len() * self.cols);
        let is_protected = |place: usize| self.page[place / cols].get(place % cols).1 & PROTECTED != 0;
        let here = self.y * cols + self.x;
        let mut places = (0..here).rev().chain((here..cells).rev());
        let start = places.find(|&place| !is_protected(place) && (place == 0 || is_protected(place - 1)));
        self.work += 4 * cells as u64;
        start.inspect(|place| self.go(place % cols, place / cols));
    }

    /// The first protected column from the cursor on, or the width.
    pub(super) fn field_end(&self) -> usize {
        self.page[self.y].find_protection(self.x, true).unwrap_or(self.cols)
    }

    pub(super) fn fill_unprotected(&mut self, y: usize, cells: Range<usize>, glyph: Glyph, pen: Pen) {
        self.work += cells.len() as u64;
        self.page[y].fill_unprotected(cells, glyph, pen);
    }

    pub(crate) fn mark_field(&mut self, starts: bool) {
        self.page[self.y].set_mark(self.x, Mark::Field(starts));
    }

    /// Protects what is outside the marked fields, each of which ends with its row, or else protects nothing.
    pub(crate) fn protect_around_fields(&mut self, protects: bool) {
        self.work += 2 * (self.page.len() * self.cols) as u64;
        for y in 0..self.page.len() {
            let (row, mut next_mark, mut is_in_field) = (&mut self.page[y], 0, false);
            for x in 0..if protects { self.cols } else { row.used() } {
                while let Some(&(_, mark)) = row.marks.get(next_mark).filter(|mark| mark.0 == x) {
                    is_in_field = if let Mark::Field(starts) = mark { starts } else { is_in_field };
                    next_mark += 1;
                }
                let (glyph, pen) = row.get(x);
                row.put(x, glyph, PenChange::bits(PROTECTED, protects && !is_in_field).apply(pen));
            }
        }
    }
}
