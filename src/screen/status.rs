//! The rows outside the text area: a host's message, a 25th row, and the labels of function keys.

use std::mem::{replace, take};

use super::glyph::width_of;
use super::page::Page;
use super::{Margins, Screen, Wrap};
use crate::cap::escape::MachineMode;

/// The values are the rows' numbers in the `escape` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StatusRow {
    /// Below the text, as on a Heath H19 or a VT320.
    Status = 0,
    /// Above the text, as on a Wyse.
    Message = 1,
    Labels = 2,
    /// The labels that do not fit in the first row.
    MoreLabels = 3,
}

/// From the top down.
pub(super) const STATUS_ROWS: [StatusRow; 4] =
    [StatusRow::Message, StatusRow::Status, StatusRow::Labels, StatusRow::MoreLabels];
/// The blank columns between two labels.
const LABEL_GAP: usize = 2;

/// The text area, while the cursor is in a status row.
pub(super) struct Aside {
    pub row: usize,
    pub page: Page,
    pub cursor: (usize, usize),
    wrap_pending: bool,
    margins: Margins,
    wrap: Wrap,
}

impl Screen {
    /// Makes a status row the page that is written on, so that every operation works there.
    pub(crate) fn enter_status(&mut self, row: usize) {
        self.leave_status();
        let Some(page) = self.status.get_mut(row).map(take) else { return };
        let page = if page.len() == 0 { self.new_page(1) } else { page };
        self.aside = Some(Aside {
            row,
            page: replace(&mut self.page, page),
            cursor: (self.x, self.y),
            wrap_pending: self.wrap_pending,
            margins: replace(&mut self.margins, Margins::around(1, self.cols)),
            wrap: replace(&mut self.wrap, Wrap::Off),
        });
        self.go(self.page.position.0.min(self.cols - 1), 0);
        self.review();
    }

    pub(crate) fn leave_status(&mut self) {
        let Some(aside) = self.aside.take() else { return };
        self.page.position = (self.x, 0);
        self.status[aside.row] = replace(&mut self.page, aside.page);
        ((self.x, self.y), self.wrap_pending) = (aside.cursor, aside.wrap_pending);
        (self.margins, self.wrap) = (aside.margins, aside.wrap);
        self.find_wide_rows();
    }

    /// The page of a status row, unless it is hidden.
    pub(super) fn shown_status(&self, row: StatusRow) -> Option<&Page> {
        let is_written = self.aside.as_ref().is_some_and(|aside| aside.row == row as usize);
        let is_label = matches!(row, StatusRow::Labels | StatusRow::MoreLabels);
        let is_hidden = self.has_mode(if is_label { MachineMode::HideLabels } else { MachineMode::HideStatus });
        (!is_hidden).then_some(if is_written { &self.page } else { &self.status[row as usize] })
    }

    /// Replaces `width` cells of a status row with plain text, and returns the text that is left over.
    fn write_status<'t>(&mut self, row: usize, start: usize, width: usize, text: &'t str) -> &'t str {
        let (end, mut x, mut chars) = ((start + width).min(self.cols), start, text.chars());
        let was_in = self.aside.as_ref().map(|aside| aside.row);
        self.enter_status(row);
        if self.aside.is_some() && start < end {
            self.page[0].erase(start..end, 0);
            while x < end
                && let Some(ch) = chars.next()
            {
                self.page[0].put(x, if width_of(ch) == Some(1) { ch } else { '?' }.into(), 0);
                x += 1;
            }
        }
        self.leave_status();
        was_in.inspect(|&row| self.enter_status(row));
        chars.as_str()
    }

    pub(crate) fn show_status(&mut self, row: usize, text: &str) {
        self.write_status(row, 0, self.cols, text);
    }

    /// Labels count from 0. One of two rows, as on an HP, goes on below.
    pub(crate) fn show_label(&mut self, label: usize, width: usize, rows: usize, mut text: &str) {
        let per_row = ((self.cols + LABEL_GAP) / (width + LABEL_GAP)).max(1);
        let first = StatusRow::Labels as usize + label / per_row;
        for row in first..first + rows.min(2) {
            text = self.write_status(row, label % per_row * (width + LABEL_GAP), width, text);
        }
    }
}
