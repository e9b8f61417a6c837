//! The size of the screen, and of the characters in a row.

use super::row::RowSize;
use super::{Margins, Screen};

/// No terminal lets its host ask for more rows or columns.
const LARGEST_ASKED: usize = 255;
const NARROW: usize = 80;
const WIDE: usize = 132;

/// What shifting, filling or scrolling one row may cost.
pub(super) fn row_work(rows: usize, cols: usize) -> u64 {
    2 + (rows + cols) as u64 / 16
}

impl Screen {
    /// Cuts or pads, as xterm does. Rows leave at the top if the cursor's row would be cut.
    pub(crate) fn resize(&mut self, rows: usize, cols: usize) {
        if (rows, cols) == (self.rows(), self.cols) {
            return;
        }
        self.leave_status();
        self.work += 4 * ((rows + self.rows()) * (cols + self.cols + 64)) as u64;
        for _ in rows..=self.y {
            self.scroll_screen(false);
        }
        let heights = [1; 4].into_iter().chain([rows; 2]);
        for (page, rows) in self.status.iter_mut().chain([&mut self.page, &mut self.hidden]).zip(heights) {
            if page.len() > 0 {
                page.resize(rows, cols, &mut self.rows_made);
            }
        }
        self.tabs = (0..cols).map(|x| self.tabs.get(x).copied().unwrap_or((x % 8 == 0).into())).collect();
        (self.cols, self.margins, self.row_work) = (cols, Margins::around(rows, cols), row_work(rows, cols));
        self.go(self.x.min(cols - 1), self.y.min(rows - 1));
        self.review();
    }

    /// A window that was wider than 80 from the start is not what a host means to narrow, unless it is DEC's 132.
    pub(crate) fn ask_for_columns(&mut self, cols: usize) {
        let stays_wide = cols == NARROW && self.first_cols > NARROW && self.first_cols != WIDE;
        if !self.quirks.fixed_size {
            self.resize(self.rows(), if stays_wide { self.first_cols } else { cols.clamp(1, LARGEST_ASKED) });
        }
    }

    pub(crate) fn ask_for_rows(&mut self, rows: usize) {
        if !self.quirks.fixed_size {
            self.resize(rows.clamp(1, LARGEST_ASKED), self.cols);
        }
    }

    /// What no longer fits is lost, as on a VT100.
    pub(crate) fn set_row_size(&mut self, size: RowSize) {
        let row = &mut self.page[self.y];
        if size != RowSize::Single {
            row.erase_from((self.cols / 2).max(1), 0);
        }
        row.size = size;
        self.find_wide_rows();
        self.go(self.x, self.y);
    }

    pub(super) fn find_wide_rows(&mut self) {
        self.work += self.page.len() as u64;
        self.has_wide_rows = self.page.all().any(|row| row.size != RowSize::Single);
        self.review();
    }
}
