//! Erasing, inserting, deleting and scrolling. Rows move as handles; their cells stay where they are.

use std::ops::Range;

use super::glyph::BLANK;
use super::pen::Pen;
use super::{Page, Screen};

impl Screen {
    #[inline]
    fn erasing_pen(&self) -> Pen {
        self.eraser.apply(self.pen)
    }

    fn erase_rows(&mut self, rows: Range<usize>) {
        let pen = self.erasing_pen();
        self.work += rows.len() as u64;
        self.page.rows.range_mut(rows).for_each(|row| row.erase_from(0, pen));
    }

    pub(crate) fn erase_all(&mut self) {
        self.settle();
        self.record_page();
        self.erase_rows(0..self.rows());
    }

    #[inline]
    pub(crate) fn erase_to_end_of_line(&mut self) {
        self.settle();
        let pen = self.erasing_pen();
        self.page.rows[self.y].erase_from(self.x, pen);
    }

    pub(crate) fn erase_to_end_of_screen(&mut self) {
        if (self.x, self.y) == (0, 0) {
            self.record_page();
        }
        self.erase_to_end_of_line();
        self.erase_rows(self.y + 1..self.rows());
    }

    pub(crate) fn erase_to_start_of_line(&mut self) {
        self.settle();
        let spared = self.quirks.spares_cursor || (self.quirks.uwpc_2_03 && self.x == 0);
        let (end, pen) = ((self.x + usize::from(!spared)).min(self.cols), self.erasing_pen());
        self.page.rows[self.y].fill(0..end, BLANK, pen);
    }

    pub(crate) fn erase_to_start_of_screen(&mut self) {
        self.erase_to_start_of_line();
        self.erase_rows(0..self.y);
    }

    pub(crate) fn erase_characters(&mut self, count: usize) {
        self.settle();
        let (end, pen) = ((self.x + count).min(self.cols), self.erasing_pen());
        self.page.rows[self.y].fill(self.x..end, BLANK, pen);
    }

    pub(crate) fn insert_blank(&mut self) {
        self.settle();
        if self.x < self.cols {
            self.count_row_work();
            let pen = self.erasing_pen();
            self.page.rows[self.y].insert(self.x, pen);
        }
    }

    pub(crate) fn delete_character(&mut self) {
        self.settle();
        if self.x < self.cols {
            self.count_row_work();
            let pen = self.erasing_pen();
            self.page.rows[self.y].delete(self.x, pen);
        }
    }

    /// The last row that `insline` and `delline` shift, unless the cursor is below it.
    fn last_shifted_row(&mut self) -> Option<usize> {
        self.settle();
        Some(if self.quirks.uwpc_2_03 { self.rows() - 1 } else { self.bottom }).filter(|&last| self.y <= last)
    }

    pub(crate) fn insert_line(&mut self) {
        if let Some(last) = self.last_shifted_row() {
            self.recycle_row(last, self.y);
        }
    }

    pub(crate) fn delete_line(&mut self) {
        if let Some(last) = self.last_shifted_row() {
            self.recycle_row(self.y, last);
        }
    }

    fn scrolled_rows(&self, in_region: bool) -> (usize, usize) {
        if in_region { (self.top, self.bottom) } else { (0, self.rows() - 1) }
    }

    #[inline]
    pub(crate) fn scroll_up(&mut self, in_region: bool) {
        let (first, last) = self.scrolled_rows(in_region);
        if self.history.is_some() {
            self.record_departing_row(first);
        }
        self.recycle_row(first, last);
    }

    pub(crate) fn scroll_down(&mut self, in_region: bool) {
        let (first, last) = self.scrolled_rows(in_region);
        self.recycle_row(last, first);
    }

    /// Takes a row out, and puts it back blank in another place.
    #[inline(always)]
    fn recycle_row(&mut self, from: usize, to: usize) {
        let (pen, rows) = (self.erasing_pen(), &mut self.page.rows);
        rows[from].erase_from(0, pen);
        if from == 0 && to + 1 == rows.len() {
            rows.rotate_left(1);
        } else if let Some(row) = rows.remove(from) {
            rows.insert(to, row);
        }
    }

    pub(crate) fn use_alternate_screen(&mut self, alternate: bool) {
        if alternate == self.on_alternate {
            return;
        }
        if self.hidden.rows.is_empty() {
            self.hidden = Page::new(self.rows(), self.cols);
        }
        self.record_before_switch();
        std::mem::swap(&mut self.page, &mut self.hidden);
        self.on_alternate = alternate;
        if !alternate {
            self.hidden.rows.iter_mut().for_each(|row| row.erase_from(0, 0));
            self.work += self.rows() as u64;
        }
    }
}
