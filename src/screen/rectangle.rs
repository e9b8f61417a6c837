//! What is done to a rectangle of cells, as on a VT420 or a Wyse 60.

use std::ops::Range;

use super::Screen;
use super::glyph::{COOKIE, Glyph};
use super::pen::{PROTECTED, Pen, TAGGED};
use crate::cap::escape::MachineMode;

/// Two corners, each as a column and a row.
pub(super) type Rectangle = [(usize, usize); 2];

impl Screen {
    /// The cell at a place, or the nearest that can be addressed.
    fn cell_at(&self, x: i16, y: i16) -> (usize, usize) {
        let area = self.addressable();
        ((area.left + x.max(0) as usize).min(area.right), (area.top + y.max(0) as usize).min(area.bottom))
    }

    pub(crate) fn set_corner(&mut self, corner: usize, x: i16, y: i16) {
        let starts_outside = corner == 0 && self.is_outside(x, y);
        self.rectangle[corner] = if starts_outside { (self.cols, self.page.len()) } else { self.cell_at(x, y) };
    }

    /// As in xterm, nothing is done to a rectangle that starts off the screen.
    fn is_outside(&self, x: i16, y: i16) -> bool {
        i32::from(x) >= self.cols as i32 || i32::from(y) >= self.page.len() as i32
    }

    pub(crate) fn order_corners(&mut self) {
        let [(left, top), (right, bottom)] = self.rectangle;
        self.rectangle = [(left.min(right), top.min(bottom)), (left.max(right), top.max(bottom))];
    }

    /// The rectangle's columns and rows, with the work on them counted. Corners in the wrong order leave no rows.
    fn area(&mut self) -> (Range<usize>, Range<usize>) {
        let [(left, top), (right, bottom)] = self.rectangle;
        let (cells, rows) = (left..(right + 1).min(self.cols), top..(bottom + 1).min(self.page.len()));
        self.work += 2 * (self.cols * rows.len()) as u64;
        if cells.is_empty() { (0..0, 0..0) } else { (cells, rows) }
    }

    /// Fills it with a byte's character, or else with cookies.
    pub(crate) fn fill_rectangle(&mut self, byte: Option<u8>) {
        let glyph = byte.map_or(COOKIE, |byte| self.charsets.take(byte).into());
        let (cells, rows) = self.area();
        for y in rows.filter(|_| !char::from_u32(glyph).is_some_and(char::is_control)) {
            if self.has_mode(MachineMode::SpareProtected) {
                self.fill_unprotected(y, cells.clone(), glyph, self.pen);
            } else {
                self.page[y].fill(cells.clone(), glyph, self.pen);
            }
        }
    }

    pub(crate) fn erase_rectangle(&mut self) {
        let (cells, rows) = self.area();
        rows.for_each(|y| self.erase_cells(y, cells.clone()));
    }

    pub(crate) fn copy_rectangle(&mut self, x: i16, y: i16) {
        if self.is_outside(x, y) {
            return;
        }
        let ((cells, rows), (left, top), area) = (self.area(), self.cell_at(x, y), self.addressable());
        let copy: Vec<Vec<_>> = rows.map(|y| cells.clone().map(|x| self.page[y].get(x)).collect()).collect();
        for (y, row) in (top..=area.bottom).zip(copy) {
            (left..=area.right).zip(row).for_each(|(x, (glyph, pen))| self.page[y].put(x, glyph, pen));
        }
    }

    fn change_pens(&mut self, y: usize, cells: Range<usize>, change: &impl Fn(Pen) -> Pen) {
        let row = &mut self.page[y];
        cells.for_each(|x| row.put(x, row.get(x).0, change(row.get(x).1)));
    }

    /// Changes the looks in the rectangle, or in all the text from one corner to the other.
    pub(crate) fn change_rectangle(&mut self, change: impl Fn(Pen) -> Pen) {
        let [(left, top), (right, bottom)] = self.rectangle;
        let (cells, rows) = self.area();
        let is_exact = self.has_mode(MachineMode::ExactRectangle);
        for y in rows {
            let run = if y == top { left } else { 0 }..if y == bottom { right + 1 } else { self.cols }.min(self.cols);
            self.change_pens(y, if is_exact { cells.clone() } else { run }, &change);
        }
    }

    pub(crate) fn protect_rectangle(&mut self) {
        let (cells, rows) = self.area();
        rows.for_each(|y| self.change_pens(y, cells.clone(), &|pen| pen | PROTECTED | TAGGED));
    }

    pub(crate) fn frame_rectangle(&mut self) {
        let (cells, rows) = self.area();
        let side = |range: &Range<usize>, at| if at == range.start { 0 } else { 1 + usize::from(at + 1 == range.end) };
        for (x, y) in rows.clone().flat_map(|y| cells.clone().map(move |x| (x, y))) {
            let ch = [['┌', '─', '┐'], ['│', ' ', '│'], ['└', '─', '┘']][side(&rows, y)][side(&cells, x)];
            if ch != ' ' {
                self.page[y].put(x, Glyph::from(ch), self.pen);
            }
        }
    }
}
