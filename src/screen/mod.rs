//! The screen that a program draws on.
//!
//! Outside the crate it is read-only: a [`Machine`](crate::vm::Machine) owns one and changes it. This file holds the
//! state, and each of the others adds one kind of operation on it.

mod charset;
mod code_page;
mod cursor;
mod edit;
mod glyph;
mod history;
mod page;
pub(crate) mod pen;
mod placed;
mod print;
mod protect;
mod rectangle;
mod row;
mod size;
mod status;
mod text;
mod view;

use charset::Charsets;
pub(crate) use code_page::{CODE_PAGE_437, DEC_MULTINATIONAL, LATIN_1};
use glyph::{Clusters, Glyph};
use history::History;
use page::Page;
pub use pen::{Color, Style};
use pen::{Pen, PenChange};
pub(crate) use print::{Printing, Wrap};
use rectangle::Rectangle;
pub(crate) use row::RowSize;
pub(crate) use status::StatusRow;
use status::{Aside, STATUS_ROWS};
use text::RecentGlyphs;
pub use view::{Cell, Cursor};
pub(crate) use view::{Line, Packed};

use crate::cap::escape::MachineMode;

/// In what a screen departs from the manual's, and from the real terminal's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Quirks {
    /// Pens are PC attribute bytes.
    pub pc: bool,
    /// The departures of UW/PC 2.03.
    pub uwpc_2_03: bool,
    /// Before 2.03, `clrsol` and `clrsos` spare the cursor's cell.
    pub spares_cursor: bool,
    /// Looks never belong to a place, and so take no cell.
    pub no_cookies: bool,
    /// Writing the very last cell scrolls only if more follows.
    pub holds_last_wrap: bool,
    /// The host cannot change the size.
    pub fixed_size: bool,
}

/// The first and last rows and columns of the scrolling region.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Margins {
    top: usize,
    bottom: usize,
    left: usize,
    right: usize,
}

impl Margins {
    fn around(rows: usize, cols: usize) -> Self {
        Self { top: 0, bottom: rows - 1, left: 0, right: cols - 1 }
    }
}

/// A grid of styled Unicode characters, with a cursor.
pub struct Screen {
    /// The page that is written on. While that is a status row, `aside` has the one that is shown.
    page: Page,
    /// The page that is not shown. It has no rows until the alternate screen is first used.
    hidden: Page,
    on_alternate: bool,
    /// Each has one row once it is used.
    status: [Page; STATUS_ROWS.len()],
    aside: Option<Aside>,
    cols: usize,
    first_cols: usize,
    /// Only in UW/PC 2.03 can it be `cols`.
    x: usize,
    y: usize,
    /// Whether the next character wraps first.
    wrap_pending: bool,
    margins: Margins,
    /// A bit for each [`MachineMode`].
    modes: u32,
    /// True if no rare feature is in use, so that the common operations need not look for each. See [`Self::review`].
    is_plain: bool,
    has_wide_rows: bool,
    /// 1 in each column that has a tab stop.
    tabs: Vec<u8>,
    rectangle: Rectangle,
    /// The looks that cookies and marks decide, and those of tagged cells.
    placed_looks: u8,
    tag_looks: u8,
    recent: RecentGlyphs,
    clusters: Clusters,
    history: Option<History>,
    /// How many rows were ever made.
    rows_made: u64,
    /// What shifting, filling or scrolling one row may cost.
    row_work: u64,
    /// What [`Self::repeat`] prints, or 0.
    pub(crate) last_printed: Glyph,
    pub(crate) quirks: Quirks,
    pub(crate) charsets: Charsets,
    pub(crate) work: u64,
    pub(crate) pen: Pen,
    /// Gives the pen of erased cells, when applied to the current one.
    pub(crate) eraser: PenChange,
    pub(crate) wrap: Wrap,
    pub(crate) origin_mode: bool,
    pub(crate) cursor_visible: bool,
    /// What UW/PC would just have done outside its screen's memory.
    pub(crate) overrun: Option<&'static str>,
}

impl Screen {
    pub(crate) fn new(rows: usize, cols: usize, quirks: Quirks) -> Self {
        let mut screen = Self {
            page: Page::default(),
            hidden: Page::default(),
            on_alternate: false,
            status: Default::default(),
            aside: None,
            cols,
            first_cols: cols,
            x: 0,
            y: 0,
            wrap_pending: false,
            margins: Margins::around(rows, cols),
            modes: 0,
            is_plain: true,
            has_wide_rows: false,
            tabs: vec![0; cols],
            rectangle: Rectangle::default(),
            placed_looks: 0,
            tag_looks: 0,
            recent: RecentGlyphs::new(),
            clusters: Clusters::default(),
            history: None,
            rows_made: 0,
            row_work: size::row_work(rows, cols),
            last_printed: 0,
            quirks,
            charsets: Charsets::new(),
            work: 0,
            pen: 0,
            eraser: PenChange::replace(0),
            wrap: Wrap::AtOnce,
            origin_mode: false,
            cursor_visible: true,
            overrun: None,
        };
        screen.page = screen.new_page(rows);
        screen.set_default_tabs();
        screen
    }

    fn new_page(&mut self, rows: usize) -> Page {
        let mut page = Page::default();
        page.resize(rows, self.cols, &mut self.rows_made);
        page
    }

    /// Puts all but the cells, the cursor and the size as it was at the start.
    pub(crate) fn reset(&mut self) {
        self.leave_status();
        self.use_alternate_screen(false);
        self.work += self.row_work * self.rows() as u64;
        for page in self.status.iter_mut().chain([&mut self.hidden]) {
            page.blank();
        }
        (self.page.saved, self.hidden.saved) = (None, None);
        (self.modes, self.pen, self.tag_looks) = (0, 0, 0);
        (self.origin_mode, self.cursor_visible) = (false, true);
        self.margins = Margins::around(self.rows(), self.cols);
        self.charsets.restore(Default::default());
        self.set_default_tabs();
        self.review();
    }

    #[inline]
    pub(crate) fn has_mode(&self, mode: MachineMode) -> bool {
        self.has_mode_number(mode as u8)
    }

    #[inline]
    pub(crate) fn has_mode_number(&self, number: u8) -> bool {
        self.modes.checked_shr(number.into()).is_some_and(|modes| modes & 1 != 0)
    }

    pub(crate) fn set_mode(&mut self, number: u8, on: bool) {
        let bit = 1_u32.checked_shl(number.into()).unwrap_or(0);
        self.modes = if on { self.modes | bit } else { self.modes & !bit };
        if !self.has_mode(MachineMode::SideMargins) {
            (self.margins.left, self.margins.right) = (0, self.cols - 1);
        }
        self.review();
    }

    /// Must follow any change to what it reads.
    fn review(&mut self) {
        use MachineMode::{NoScroll, Protect, SpareProtected};
        let has_rare_mode = [Protect, SpareProtected, NoScroll].into_iter().any(|mode| self.has_mode(mode));
        self.is_plain = !(has_rare_mode || self.has_side_margins() || self.has_wide_rows || self.aside.is_some());
    }

    fn has_side_margins(&self) -> bool {
        self.margins.left > 0 || self.margins.right + 1 < self.cols
    }

    /// Counts the work of one operation on a row.
    #[inline]
    pub(crate) fn count_row_work(&mut self) {
        self.work += self.row_work;
    }
}

impl std::fmt::Debug for Screen {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries((0..self.rows()).map(|row| self.line(row))).finish()
    }
}
