//! The screen that a program draws on.
//!
//! Outside the crate it is read-only: a [`Machine`](crate::vm::Machine) owns one and changes it.

mod charset;
mod cursor;
mod edit;
mod glyph;
mod history;
mod motion;
pub(crate) mod pen;
mod print;
mod row;
mod text;

use std::collections::VecDeque;

use charset::Charsets;
pub(crate) use charset::{Charset, CharsetId};
pub(crate) use glyph::CODE_PAGE_437;
use glyph::{BLANK, Clusters, Glyph, WIDE, WIDE_TAIL};
use history::History;
pub(crate) use motion::Motion;
pub use pen::{Color, Style};
use pen::{Pen, PenChange};
pub(crate) use print::{Printing, Wrap};
use row::Row;
use text::RecentGlyphs;

/// Where the next character goes. Rows and columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cursor {
    /// The row.
    pub row: usize,
    /// The column. Only in UW/PC 2.03 can it be one past the last.
    pub col: usize,
    /// Whether it is shown.
    pub visible: bool,
}

/// One character on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell<'a> {
    /// Its first column.
    pub col: usize,
    /// How many columns it takes: 1 or 2.
    pub width: u8,
    /// The character, which is never a control.
    pub ch: char,
    /// The combining marks that follow it.
    pub combining: &'a str,
    /// How it looks.
    pub style: Style,
}

/// In what a screen departs from the manual's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Quirks {
    /// Pens are PC attribute bytes.
    pub pc: bool,
    /// The departures of UW/PC 2.03.
    pub uwpc_2_03: bool,
    /// Before 2.03, `clrsol` and `clrsos` spare the cursor's cell.
    pub spares_cursor: bool,
}

/// The rows of the main or the alternate screen, and the position that was saved on it.
#[derive(Default)]
struct Page {
    rows: VecDeque<Row>,
    saved: (usize, usize),
}

impl Page {
    fn new(rows: usize, cols: usize) -> Self {
        Self { rows: (0..rows).map(|_| Row::new(cols)).collect(), saved: (0, 0) }
    }
}

/// A grid of styled Unicode characters, with a cursor.
pub struct Screen {
    page: Page,
    /// The page that is not shown. It has no rows until the alternate screen is first used.
    hidden: Page,
    on_alternate: bool,
    cols: usize,
    /// Equal to `cols` while a wrap is pending.
    x: usize,
    y: usize,
    /// The scrolling region's first and last rows.
    top: usize,
    bottom: usize,
    /// 1 in each column that has a tab stop.
    tabs: Vec<u8>,
    last_printed: Glyph,
    recent: RecentGlyphs,
    clusters: Clusters,
    history: Option<History>,
    /// What shifting, filling or scrolling one row may cost.
    row_work: u64,
    pub(crate) quirks: Quirks,
    pub(crate) charsets: Charsets,
    pub(crate) work: u64,
    pub(crate) pen: Pen,
    /// Gives the pen of erased cells, when applied to the current one.
    pub(crate) eraser: PenChange,
    pub(crate) wrap: Wrap,
    pub(crate) origin_mode: bool,
    pub(crate) cursor_visible: bool,
}

impl Screen {
    pub(crate) fn new(rows: usize, cols: usize, quirks: Quirks, history: bool) -> Self {
        let mut screen = Self {
            page: Page::new(rows, cols),
            hidden: Page::default(),
            on_alternate: false,
            cols,
            x: 0,
            y: 0,
            top: 0,
            bottom: rows - 1,
            tabs: vec![0; cols],
            charsets: Charsets::new(),
            last_printed: BLANK,
            recent: RecentGlyphs::new(),
            clusters: Clusters::default(),
            history: history.then(History::default),
            quirks,
            row_work: 2 + (rows + cols) as u64 / 16,
            work: 0,
            pen: 0,
            eraser: PenChange::replace(0),
            wrap: Wrap::AtOnce,
            origin_mode: false,
            cursor_visible: true,
        };
        screen.set_default_tabs();
        screen
    }

    /// The height.
    pub fn rows(&self) -> usize {
        self.page.rows.len()
    }

    /// The width.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The cursor.
    pub fn cursor(&self) -> Cursor {
        Cursor { row: self.y, col: self.column(), visible: self.cursor_visible }
    }

    /// A row's text, with trailing blanks cut and a wide character once. A row off the screen is empty.
    pub fn line(&self, row: usize) -> String {
        let used = self.page.rows.get(row).map_or(0, Row::used);
        let mut line = String::with_capacity(used);
        for cell in self.cells(row).take_while(|cell| cell.col < used) {
            line.push(cell.ch);
            line.push_str(cell.combining);
        }
        line.truncate(line.trim_end_matches(' ').len());
        line
    }

    /// A row's characters from left to right, blanks included. A row off the screen has none.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        let (row, mut next) = (self.page.rows.get(row), 0);
        std::iter::from_fn(move || {
            let (row, col) = (row.filter(|_| next < self.cols)?, next);
            let (glyph, pen) = row.get(col);
            let (glyph, width) = match glyph & (WIDE | WIDE_TAIL) {
                0 => (glyph, 1),
                WIDE if row.get(col + 1).0 == WIDE_TAIL => (glyph, 2),
                _ => (BLANK, 1),
            };
            next += usize::from(width);
            let (ch, combining) = self.clusters.read(glyph);
            Some(Cell { col, width, ch, combining, style: pen::style(pen, self.quirks.pc) })
        })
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
