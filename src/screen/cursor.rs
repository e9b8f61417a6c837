//! Moving the cursor, and the tab stops and margins that steer it.

use super::glyph::BLANK;
use super::page::Saved;
use super::row::RowSize;
use super::{Margins, Screen, Wrap};
use crate::cap::escape::MachineMode;

/// `value` moved by `by`, but no further than `least` and `most`.
#[inline]
fn moved(value: usize, by: i32, least: usize, most: usize) -> usize {
    value.saturating_add_signed(by as isize).max(least).min(most)
}

impl Screen {
    /// How many characters fit in the cursor's row.
    fn row_width(&self) -> usize {
        if self.page[self.y].size == RowSize::Single { self.cols } else { (self.cols / 2).max(1) }
    }

    /// The first column that the cursor can move left to. A margin stops only what is inside it.
    #[inline]
    pub(super) fn line_start(&self) -> usize {
        if self.x >= self.margins.left { self.margins.left } else { 0 }
    }

    /// The column after the last that the cursor can move right to.
    #[inline]
    pub(super) fn line_end(&self) -> usize {
        match () {
            () if self.is_plain => self.cols,
            () if self.x <= self.margins.right => self.row_width().min(self.margins.right + 1),
            () => self.row_width(),
        }
    }

    pub(super) fn is_between_side_margins(&self) -> bool {
        self.is_plain || (self.margins.left..=self.margins.right).contains(&self.x)
    }

    pub(super) fn is_in_region(&self) -> bool {
        (self.margins.top..=self.margins.bottom).contains(&self.y) && self.is_between_side_margins()
    }

    /// Every move ends here.
    #[inline]
    pub(super) fn go(&mut self, x: usize, y: usize) {
        (self.x, self.y, self.wrap_pending) = (x, y, false);
        if self.has_wide_rows {
            self.x = x.min(self.row_width() - 1);
        }
    }

    /// The part of the screen that places count from and stay in.
    #[inline]
    pub(super) fn addressable(&self) -> Margins {
        if self.origin_mode { self.margins } else { Margins::around(self.page.len(), self.cols) }
    }

    /// The column and row as [`Self::place`] takes them.
    pub(crate) fn position(&self) -> (i16, i16) {
        let area = self.addressable();
        (self.x.saturating_sub(area.left) as i16, self.y.saturating_sub(area.top) as i16)
    }

    /// Goes as near to a place as it can.
    #[inline]
    pub(crate) fn place(&mut self, x: i16, y: i16) {
        let Margins { top, bottom, left, right } = self.addressable();
        self.go(moved(left, x.into(), left, right), moved(top, y.into(), top, bottom));
    }

    /// Goes nowhere if the place is off the screen.
    pub(crate) fn move_to(&mut self, x: i16, y: i16) {
        if (x as usize) < self.cols && (y as usize) < self.page.len() {
            self.place(x, y);
        }
    }

    pub(crate) fn move_to_row(&mut self, y: i16) {
        self.place(self.position().0, y);
    }

    pub(crate) fn move_to_column(&mut self, x: i16) {
        self.place(x, self.position().1);
    }

    /// Stops at the edges and the side margins.
    #[inline]
    pub(crate) fn move_by(&mut self, right: i32, down: i32) {
        if right < 0 && self.has_mode(MachineMode::ReverseWrap) && self.wrap != Wrap::Off {
            return self.move_left_wrapping(right.unsigned_abs() as usize - usize::from(self.wrap_pending));
        }
        let (x, area) = (moved(self.x, right, self.line_start(), self.line_end() - 1), self.addressable());
        self.go(x, moved(self.y, down, area.top, area.bottom));
    }

    /// As in xterm, the bottom row comes before the top one.
    fn move_left_wrapping(&mut self, count: usize) {
        let left = self.line_start();
        let width = self.margins.right + 1 - left;
        if count <= self.x - left {
            return self.go(self.x - count, self.y);
        }
        let cells = width * self.page.len();
        let place = (self.y * width + self.x - left + cells - count % cells) % cells;
        self.go(left + place % width, place / width);
    }

    /// Moves down, or up, without leaving the region by the edge that it moves towards.
    pub(crate) fn move_in_region(&mut self, down: i32) {
        let least = if self.y >= self.margins.top { self.margins.top } else { 0 };
        let most = if self.y <= self.margins.bottom { self.margins.bottom } else { self.page.len() - 1 };
        self.go(self.x, moved(self.y, down, least, most));
    }

    pub(crate) fn move_below_text(&mut self) {
        self.work += self.row_work * self.page.len() as u64;
        let has_text = |&y: &usize| (0..self.page[y].used()).any(|x| self.page[y].get(x).0 != BLANK);
        match (0..self.page.len()).rfind(has_text) {
            Some(last) => {
                self.go(0, last);
                self.line_feed();
            }
            None => self.go(0, 0),
        }
    }

    #[inline]
    pub(crate) fn carriage_return(&mut self) {
        (self.x, self.wrap_pending) = (if self.origin_mode { self.margins.left } else { self.line_start() }, false);
    }

    #[inline]
    pub(crate) fn line_feed(&mut self) {
        let is_at_bottom = self.y == self.margins.bottom || (self.y > self.margins.bottom && self.quirks.uwpc_2_03);
        if !is_at_bottom {
            self.go(self.x, (self.y + 1).min(self.page.len() - 1));
        } else if self.is_plain {
            self.wrap_pending = false;
            self.scroll_rows_up(self.margins.top, self.margins.bottom);
        } else {
            self.pass_edge(self.margins.top, Self::scroll_up);
        }
    }

    pub(crate) fn reverse_line_feed(&mut self) {
        if self.y <= self.margins.top && self.quirks.uwpc_2_03 {
            self.scroll_down(1);
            self.y = 0;
        } else if self.y == self.margins.top {
            self.pass_edge(self.margins.bottom, Self::scroll_down);
        } else {
            self.go(self.x, self.y.saturating_sub(1));
        }
    }

    /// Scrolls, or where nothing may scroll, goes round to the `opposite` row.
    fn pass_edge(&mut self, opposite: usize, scroll: fn(&mut Self, usize)) {
        if self.has_mode(MachineMode::NoScroll) || self.has_mode(MachineMode::Protect) || self.aside.is_some() {
            return self.go(self.x, opposite);
        }
        if self.is_between_side_margins() {
            scroll(self, 1);
        }
        self.go(self.x, self.y);
    }

    pub(crate) fn backspace_wrapping(&mut self) {
        if self.x == 0 && self.y > 0 { self.go(self.cols - 1, self.y - 1) } else { self.move_by(-1, 0) }
    }

    pub(crate) fn save_position(&mut self) {
        if self.aside.is_none() {
            self.page.position = (self.x, self.y);
        }
    }

    /// It is how a Heath H19 comes back from its 25th row.
    pub(crate) fn restore_position(&mut self) {
        self.leave_status();
        let (x, y) = self.page.position;
        if x < self.cols && y < self.page.len() {
            self.go(x, y);
        }
    }

    pub(crate) fn save_state(&mut self) {
        let Self { x, y, wrap_pending, pen, origin_mode, .. } = *self;
        self.page.saved = Some(Saved { x, y, wrap_pending, pen, charsets: self.charsets.choice(), origin_mode });
    }

    pub(crate) fn restore_state(&mut self) {
        let saved = self.page.saved.unwrap_or_default();
        (self.pen, self.origin_mode) = (saved.pen, saved.origin_mode);
        self.charsets.restore(saved.charsets);
        let area = self.addressable();
        self.go(saved.x.min(area.right), saved.y.clamp(area.top, area.bottom));
        self.wrap_pending = saved.wrap_pending;
    }

    pub(crate) fn forget_state(&mut self) {
        self.page.saved = None;
    }

    pub(crate) fn set_region(&mut self, top: i16, bottom: i16) {
        let last = self.page.len() - 1;
        if self.quirks.uwpc_2_03 && i32::from(top) > last as i32 {
            self.overrun = Some("`region` starts below the screen");
        }
        self.margins.top = moved(0, top.into(), 0, last);
        self.margins.bottom = moved(0, bottom.into(), self.margins.top, last);
    }

    pub(crate) fn lock_rows_above(&mut self) {
        self.margins.top = self.y.min(self.margins.bottom);
    }

    /// A VT100 ignores a region of less than two rows.
    pub(crate) fn set_margins(&mut self, top: i16, bottom: i16) {
        let [top, bottom] = [top, bottom].map(|y| moved(0, y.into(), 0, self.page.len() - 1));
        if top < bottom {
            self.margins = Margins { top, bottom, ..self.margins };
            self.place(0, 0);
        }
    }

    pub(crate) fn set_side_margins(&mut self, left: i16, right: i16) {
        let [left, right] = [left, right].map(|x| moved(0, x.into(), 0, self.cols - 1));
        if left < right && self.has_mode(MachineMode::SideMargins) {
            self.margins = Margins { left, right, ..self.margins };
            self.review();
            self.place(0, 0);
        }
    }

    /// Moves to the next stop. With none left, it wraps if printing would, and else stops in the last column.
    pub(crate) fn tab(&mut self, blanking: bool) {
        if self.has_mode(MachineMode::Protect) {
            return self.tab_to_field();
        }
        if self.wrap_pending || self.x == self.cols {
            if self.wrap != Wrap::AtOnce {
                return;
            }
            self.next_line();
        }
        let (after, end) = (self.x + 1, self.line_end().max(self.x + 1));
        let stop = memchr::memchr(1, &self.tabs[after..end]).map_or(end, |found| after + found);
        let stop = if self.wrap == Wrap::AtOnce { stop } else { stop.min(end - 1) };
        if blanking {
            self.page[self.y].fill(self.x..stop, BLANK, self.pen);
        }
        if stop == end { self.next_line() } else { self.x = stop }
    }

    /// As in xterm, a wrap that is pending stays so.
    pub(crate) fn back_tab(&mut self) {
        if self.has_mode(MachineMode::Protect) {
            return self.tab_back_to_field();
        }
        self.x = memchr::memrchr(1, &self.tabs[..self.x]).unwrap_or(0).max(self.addressable().left);
    }

    pub(crate) fn set_tab(&mut self, on: bool) {
        if let Some(stop) = self.tabs.get_mut(self.x) {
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
