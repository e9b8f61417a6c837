//! Looks that belong to a place and not to a character: a Wyse 50's cookies, an HP's marks, and the look of tagged text.
//!
//! They are worked out when the screen is read, since one that is put before old text changes that text.

use super::glyph::{COOKIE, Glyph};
use super::pen::{PLACED, PROTECTED, Pen, TAGGED, look};
use super::row::{Mark, Row};
use super::{Printing, Screen};
use crate::cap::escape::MachineMode;

/// No terminal has wider cookies than this.
const WIDEST_COOKIE: usize = 8;

/// Follows a row from left to right, and knows the looks that its cookies and marks give.
pub(super) struct PlacedLooks<'a> {
    marks: &'a [(usize, Mark)],
    looks: u8,
}

impl<'a> PlacedLooks<'a> {
    pub fn new(row: &'a Row) -> Self {
        Self { marks: &row.marks, looks: row.carried_looks }
    }

    fn reach(&mut self, x: usize) {
        while let [(column, mark), rest @ ..] = self.marks
            && *column <= x
        {
            self.looks = if let Mark::Looks(looks) = mark { *looks } else { self.looks };
            self.marks = rest;
        }
    }

    /// The pen in which a cell is shown.
    pub fn shown(&mut self, screen: &Screen, x: usize, (glyph, pen): (Glyph, Pen)) -> Pen {
        self.reach(x);
        if glyph == COOKIE {
            self.looks = pen as u8 & screen.placed_looks;
            return pen & PROTECTED;
        }
        let own = pen as u8 & if pen & PLACED == 0 { !0 } else { !screen.placed_looks };
        let tag = if pen & TAGGED == 0 { 0 } else { screen.tag_looks };
        // On a Wyse 50, protected text that is reversed comes out plain after a reverse cookie.
        let looks = (own | self.looks | tag & !look::REVERSE) ^ tag & look::REVERSE;
        pen & !(0xFF | PLACED | TAGGED) | Pen::from(looks)
    }
}

impl Screen {
    /// Says whether looks can belong to a place in this run.
    fn start_placing(&mut self, looks: u8) -> bool {
        if !self.quirks.no_cookies {
            self.placed_looks |= looks;
            self.pen |= PLACED;
        }
        !self.quirks.no_cookies
    }

    pub(crate) fn put_cookies(&mut self, looks: u8, cells: usize) {
        if self.start_placing(looks) {
            (0..cells.min(WIDEST_COOKIE)).for_each(|_| self.print_glyph(COOKIE, 1, Printing::Send));
        }
    }

    pub(crate) fn mark_looks(&mut self, looks: u8) {
        if self.start_placing(looks) {
            let x = self.x + usize::from(self.wrap_pending);
            self.page[self.y].set_mark(x, Mark::Looks(self.pen as u8 & looks));
        }
    }

    pub(crate) fn set_tag_looks(&mut self, looks: u8, on: bool) {
        let looks = if on { self.tag_looks | looks } else { self.tag_looks & !looks };
        if self.quirks.no_cookies && self.tag_looks != looks {
            self.give_tag_looks_to_cells();
        }
        if std::mem::replace(&mut self.tag_looks, looks) != looks {
            self.work += self.page.len() as u64;
            let pages = self.status.iter_mut().chain([&mut self.page, &mut self.hidden]);
            let pages = pages.chain(self.aside.as_mut().map(|aside| &mut aside.page));
            pages.flat_map(|page| page.all()).for_each(|row| row.stamp += 1);
        }
    }

    /// Curses expects text to keep the look that it was written in.
    fn give_tag_looks_to_cells(&mut self) {
        for y in 0..self.page.len() {
            self.work += self.page[y].used() as u64;
            for x in 0..self.page[y].used() {
                let (glyph, pen) = self.page[y].get(x);
                if pen & TAGGED != 0 {
                    self.page[y].put(x, glyph, pen & !TAGGED | Pen::from(self.tag_looks));
                }
            }
        }
    }

    /// Tells each row the looks that it starts with. It must come between writing and reading.
    pub(crate) fn carry_looks(&mut self) {
        if self.placed_looks == 0 {
            return;
        }
        let (placed, goes_on) = (self.placed_looks, !self.has_mode(MachineMode::LooksEndWithRow));
        let page = self.aside.as_mut().map_or(&mut self.page, |aside| &mut aside.page);
        let mut looks = 0;
        for y in 0..page.len() {
            if page[y].carried_looks != looks {
                page[y].carried_looks = looks;
            }
            let row = &page[y];
            self.work += 1 + row.used() as u64 / 4;
            let cookie = (0..row.used()).rfind(|&x| row.get(x).0 == COOKIE).map(|x| (x, row.get(x).1 as u8 & placed));
            let mark = row.marks.iter().rev().find_map(|&(x, mark)| match mark {
                Mark::Looks(looks) => Some((x, looks)),
                Mark::Field(_) => None,
            });
            let last = mark.into_iter().chain(cookie).max_by_key(|last| last.0);
            looks = if goes_on { last.map_or(looks, |last| last.1) } else { 0 };
        }
    }
}
