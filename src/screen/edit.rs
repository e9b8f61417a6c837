//! Erasing, inserting, deleting and scrolling.

use std::ops::Range;

use super::glyph::BLANK;
use super::pen::Pen;
use super::{Margins, Screen};
use crate::cap::escape::MachineMode;

impl Screen {
    #[inline]
    pub(super) fn erasing_pen(&self) -> Pen {
        self.eraser.apply(self.pen)
    }

    #[inline]
    pub(super) fn erase_cells(&mut self, y: usize, cells: Range<usize>) {
        let pen = self.erasing_pen();
        if self.has_mode(MachineMode::SpareProtected) {
            self.fill_unprotected(y, cells, BLANK, pen);
        } else if cells.end >= self.cols {
            self.page[y].erase_from(cells.start, pen);
        } else {
            self.page[y].erase(cells, pen);
        }
    }

    fn erase_rows(&mut self, rows: Range<usize>) {
        let (pen, spares) = (self.erasing_pen(), self.has_mode(MachineMode::SpareProtected));
        self.work += rows.len() as u64;
        rows.for_each(|y| if spares { self.erase_cells(y, 0..self.cols) } else { self.page[y].renew(pen) });
    }

    pub(crate) fn erase_all(&mut self) {
        self.wrap_pending = false;
        self.record_page();
        self.erase_rows(0..self.page.len());
        if self.has_wide_rows {
            self.find_wide_rows();
        }
    }

    #[inline]
    pub(crate) fn erase_to_end_of_line(&mut self) {
        self.wrap_pending = false;
        self.erase_cells(self.y, self.x..self.cols);
    }

    pub(crate) fn erase_to_end_of_screen(&mut self) {
        if (self.x, self.y) == (0, 0) {
            return self.erase_all();
        }
        self.erase_to_end_of_line();
        self.erase_rows(self.y + 1..self.page.len());
    }

    pub(crate) fn erase_to_start_of_line(&mut self) {
        self.wrap_pending = false;
        let spared = self.quirks.spares_cursor || (self.quirks.uwpc_2_03 && self.x == 0);
        self.erase_cells(self.y, 0..(self.x + usize::from(!spared)).min(self.cols));
        if self.x == self.cols {
            self.put_past_edge(BLANK, self.erasing_pen());
        }
    }

    pub(crate) fn erase_to_start_of_screen(&mut self) {
        self.erase_to_start_of_line();
        self.erase_rows(0..self.y);
    }

    pub(crate) fn erase_characters(&mut self, count: usize) {
        self.wrap_pending = false;
        self.erase_cells(self.y, self.x..(self.x + count).min(self.cols));
    }

    /// The cells that inserting and deleting shift: as far as the margin, or the end of a form's field.
    fn shifted_cells(&mut self) -> Range<usize> {
        self.count_row_work();
        self.wrap_pending = false;
        let end = if self.is_between_side_margins() { self.line_end() } else { self.x };
        self.x..if self.has_mode(MachineMode::Protect) { self.field_end().min(end) } else { end }
    }

    pub(crate) fn insert_cells(&mut self, count: usize) {
        let (cells, pen) = (self.shifted_cells(), self.erasing_pen());
        if !cells.is_empty() {
            self.page[self.y].insert(cells, count, pen);
        }
    }

    pub(crate) fn delete_cells(&mut self, count: usize) {
        let (cells, pen) = (self.shifted_cells(), self.erasing_pen());
        if self.x == self.cols {
            self.put_past_edge(BLANK, pen);
        } else if !cells.is_empty() {
            self.page[self.y].delete(cells, count, pen);
        }
    }

    /// `insline` and `delline`, which also act above the region, and in UW/PC 2.03 ignore it.
    pub(crate) fn shift_rows_from_cursor(&mut self, inserts: bool) {
        self.wrap_pending = false;
        let last = if self.quirks.uwpc_2_03 { self.page.len() - 1 } else { self.margins.bottom };
        if self.y <= last && !self.has_mode(MachineMode::Protect) {
            self.shift_rows(self.y..last + 1, 1, inserts);
        }
    }

    /// Inserts rows, or deletes them, as a VT102 does.
    pub(crate) fn insert_or_delete_lines(&mut self, count: usize, inserts: bool) {
        if self.is_in_region() && !self.has_mode(MachineMode::Protect) {
            self.wrap_pending = false;
            self.shift_rows(self.y..self.margins.bottom + 1, count, inserts);
        }
    }

    pub(crate) fn scroll_up(&mut self, count: usize) {
        let Margins { top, bottom, .. } = self.margins;
        if self.has_side_margins() {
            return self.shift_rows(top..bottom + 1, count, false);
        }
        for _ in 0..count.min(bottom + 1 - top) {
            self.count_row_work();
            self.scroll_rows_up(top, bottom);
        }
    }

    pub(crate) fn scroll_down(&mut self, count: usize) {
        self.shift_rows(self.margins.top..self.margins.bottom + 1, count, true);
    }

    /// Scrolls by one row, whatever the region.
    pub(crate) fn scroll_screen(&mut self, down: bool) {
        let last = self.page.len() - 1;
        if down { self.recycle_row(last, 0) } else { self.scroll_rows_up(0, last) }
    }

    #[inline(always)]
    pub(super) fn scroll_rows_up(&mut self, first: usize, last: usize) {
        if self.history.is_some() {
            self.record_departing_row(first);
        }
        self.recycle_row(first, last);
    }

    /// Takes a row out, and puts it back blank in another place.
    #[inline(always)]
    fn recycle_row(&mut self, from: usize, to: usize) {
        let pen = self.erasing_pen();
        self.page[from].renew(pen);
        self.page.move_row(from, to);
    }

    /// Shifts what is between the side margins in some rows.
    fn shift_rows(&mut self, rows: Range<usize>, count: usize, down: bool) {
        let count = count.min(rows.len());
        if !self.has_side_margins() {
            let (from, to) = if down { (rows.end - 1, rows.start) } else { (rows.start, rows.end - 1) };
            self.work += self.row_work * count as u64;
            return (0..count).for_each(|_| self.recycle_row(from, to));
        }
        let (cells, blank) = (self.margins.left..self.margins.right + 1, (BLANK, self.erasing_pen()));
        self.work += 2 * (rows.len() * cells.len()) as u64;
        for step in 0..rows.len() {
            let y = if down { rows.end - 1 - step } else { rows.start + step };
            let source = Some(if down { y.wrapping_sub(count) } else { y + count }).filter(|y| rows.contains(y));
            for x in cells.clone() {
                let (glyph, pen) = source.map_or(blank, |source| self.page[source].get(x));
                self.page[y].put(x, glyph, pen);
            }
        }
    }

    /// Shifts the region sideways, from the cursor's column or else from the left margin.
    pub(crate) fn shift_columns(&mut self, count: usize, from_cursor: bool, right: bool) {
        if !self.is_in_region() {
            return;
        }
        let (first, pen) = (if from_cursor { self.x } else { self.margins.left }, self.erasing_pen());
        for y in self.margins.top..=self.margins.bottom {
            self.count_row_work();
            let (row, cells) = (&mut self.page[y], first..self.margins.right + 1);
            if right { row.insert(cells, count, pen) } else { row.delete(cells, count, pen) }
        }
    }

    /// Moves one column, or at the margin shifts the region the other way.
    pub(crate) fn index_sideways(&mut self, right: bool) {
        if self.x == if right { self.margins.right } else { self.margins.left } {
            self.shift_columns(1, false, !right);
        } else {
            self.move_by(if right { 1 } else { -1 }, 0);
        }
    }

    pub(crate) fn use_alternate_screen(&mut self, alternate: bool) {
        if alternate == self.on_alternate || self.aside.is_some() {
            return;
        }
        if self.hidden.len() == 0 {
            self.hidden = self.new_page(self.page.len());
        }
        self.record_before_switch();
        std::mem::swap(&mut self.page, &mut self.hidden);
        self.on_alternate = alternate;
        self.find_wide_rows();
    }

    pub(crate) fn drop_alternate_screen(&mut self) {
        if self.on_alternate && self.aside.is_none() {
            self.use_alternate_screen(false);
            self.hidden.blank();
        }
    }
}
