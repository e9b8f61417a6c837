//! Moving the cursor, and the tab stops and scrolling region that steer it.

use super::glyph::BLANK;
use super::{Screen, Wrap};

/// `value` moved by `by`, but no further than `least` and `most`.
fn moved(value: usize, by: i32, least: usize, most: usize) -> usize {
    value.saturating_add_signed(by as isize).clamp(least, most)
}

impl Screen {
    /// A pending wrap counts as the last column, except that UW/PC 2.03 really is past the edge.
    #[inline]
    pub(super) fn column(&self) -> usize {
        if self.x == self.cols && !self.quirks.uwpc_2_03 { self.x - 1 } else { self.x }
    }

    /// Gives up a pending wrap.
    #[inline]
    pub(super) fn settle(&mut self) {
        self.x = self.column();
    }

    fn origin(&self) -> usize {
        if self.origin_mode { self.top } else { 0 }
    }

    /// The column and row as [`Self::motion_to`] takes them.
    pub(crate) fn position(&self) -> (i16, i16) {
        (self.column() as i16, self.y.saturating_sub(self.origin()) as i16)
    }

    /// Moves down, or up, without leaving the region by the edge that it moves towards.
    pub(crate) fn move_in_region(&mut self, down: i32) {
        self.settle();
        let least = if self.y >= self.top { self.top } else { 0 };
        let most = if self.y <= self.bottom { self.bottom } else { self.rows() - 1 };
        self.y = moved(self.y, down, least, most);
    }

    #[inline]
    pub(crate) fn line_feed(&mut self) {
        self.settle();
        if self.y == self.bottom || (self.y > self.bottom && self.quirks.uwpc_2_03) {
            self.scroll_up(true);
        } else if self.y + 1 < self.rows() {
            self.y += 1;
        }
    }

    pub(crate) fn reverse_line_feed(&mut self) {
        self.settle();
        if self.y <= self.top && self.quirks.uwpc_2_03 {
            self.scroll_down(true);
            self.y = 0;
        } else if self.y == self.top {
            self.scroll_down(true);
        } else {
            self.y = self.y.saturating_sub(1);
        }
    }

    pub(crate) fn backspace_wrapping(&mut self) {
        if self.column() == 0 && self.y > 0 {
            (self.x, self.y) = (self.cols - 1, self.y - 1);
        } else {
            self.travel(&self.motion_by(-1, 0));
        }
    }

    pub(crate) fn save_position(&mut self) {
        self.page.saved = (self.column(), self.y);
    }

    pub(crate) fn restore_position(&mut self) {
        let (x, y) = self.page.saved;
        if x < self.cols {
            (self.x, self.y) = (x, y);
        }
    }

    pub(crate) fn set_region(&mut self, top: i16, bottom: i16) {
        self.top = moved(0, top.into(), 0, self.rows() - 1);
        self.bottom = moved(0, bottom.into(), self.top, self.rows() - 1);
    }

    /// Moves to the next stop. With none left, it wraps if printing would, and else stops in the last column.
    pub(crate) fn tab(&mut self, blanking: bool) {
        if self.x == self.cols {
            if self.wrap != Wrap::AtOnce {
                return;
            }
            self.next_line();
        }
        let after = self.x + 1;
        let stop = memchr::memchr(1, &self.tabs[after..]).map_or(self.cols, |found| after + found);
        let stop = if self.wrap == Wrap::AtOnce { stop } else { stop.min(self.cols - 1) };
        if blanking {
            self.page.rows[self.y].fill(self.x..stop, BLANK, self.pen);
        }
        self.x = stop;
        if stop == self.cols {
            self.next_line();
        }
    }

    pub(crate) fn back_tab(&mut self) {
        self.x = memchr::memrchr(1, &self.tabs[..self.column()]).unwrap_or(0);
    }

    pub(crate) fn set_tab(&mut self, on: bool) {
        let column = self.column();
        if let Some(stop) = self.tabs.get_mut(column) {
            *stop = on.into();
        }
    }

    pub(crate) fn clear_tabs(&mut self) {
        self.tabs.fill(0);
    }

    pub(crate) fn set_default_tabs(&mut self) {
        self.clear_tabs();
        self.tabs.iter_mut().step_by(8).for_each(|stop| *stop = 1);
    }
}
