//! Forms: protected cells, and the fields between them.

use std::ops::Range;

use super::Screen;
use super::glyph::Glyph;
use super::pen::{PROTECTED, Pen, PenChange};
use super::row::Mark;

impl Screen {
    /// Places count from the top left corner, in reading order.
    fn is_protected(&self, place: usize) -> bool {
        self.page[place / self.cols].get(place % self.cols).1 & PROTECTED != 0
    }

    /// Goes to the nearest place that is `wanted`, round the screen, from `first` cells ahead or back.
    fn seek(&mut self, first: usize, forward: bool, wanted: impl Fn(&Self, usize) -> bool) -> bool {
        let (cells, here) = (self.page.len() * self.cols, self.y * self.cols + self.x);
        let at = |distance: usize| if forward { here + distance } else { here + cells - distance } % cells;
        let distance = (first..first + cells).find(|&distance| wanted(self, at(distance)));
        self.work += 4 * distance.unwrap_or(cells) as u64;
        distance.map(at).inspect(|place| self.go(place % self.cols, place / self.cols)).is_some()
    }

    /// Says whether there is such a cell.
    #[inline]
    pub(crate) fn move_to_unprotected(&mut self) -> bool {
        self.page[self.y].get(self.x).1 & PROTECTED == 0
            || self.seek(1, true, |screen, place| !screen.is_protected(place))
    }

    /// Goes to the start of the next field, or back to the start of one.
    pub(super) fn tab_to_field(&mut self, forward: bool) {
        self.seek(1, forward, |screen, place| {
            !screen.is_protected(place) && (place == 0 || screen.is_protected(place - 1))
        });
    }

    /// The first protected column from the cursor on, or the width.
    pub(super) fn field_end(&self) -> usize {
        (self.x..self.cols).find(|&x| self.page[self.y].get(x).1 & PROTECTED != 0).unwrap_or(self.cols)
    }

    pub(super) fn fill_unprotected(&mut self, y: usize, cells: Range<usize>, glyph: Glyph, pen: Pen) {
        self.work += cells.len() as u64;
        let row = &mut self.page[y];
        for x in cells {
            if row.get(x).1 & PROTECTED == 0 {
                row.put(x, glyph, pen);
            }
        }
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
