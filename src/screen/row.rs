//! One row of cells.

use std::mem::discriminant;
use std::ops::Range;

use super::glyph::{BLANK, Glyph, WIDE, WIDE_TAIL};
use super::pen::{PROTECTED, Pen};
use super::text::{CHUNK, Chunk, RecentGlyphs};

/// How large a row's characters are drawn. In all but a single row, half as many fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RowSize {
    #[default]
    Single,
    Wide,
    TopHalf,
    BottomHalf,
}

/// Something that belongs to a place in a row, takes no cell, and outlives the character there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Looks(u8),
    /// Whether a field starts, or ends.
    Field(bool),
}

/// A row's stamps are its own until it has been changed this many times.
const STAMPS_PER_ROW: u64 = 1 << 36;

/// Only the first `used` cells are stored. The rest are blanks in the pen `blank`, whatever the arrays hold there, so
/// erasing costs nothing and a chunk may be written whole even if only its start counts.
pub(super) struct Row {
    /// Both arrays have room for a chunk past the last column.
    glyphs: Box<[Glyph]>,
    pens: Box<[Pen]>,
    used: usize,
    blank: Pen,
    /// By rising column.
    pub marks: Vec<(usize, Mark)>,
    /// Rises whenever the row may look different.
    pub stamp: u64,
    pub size: RowSize,
    /// Whether its text ran on into the next row.
    pub is_wrapped: bool,
    /// The looks that cookies and marks in the rows above give to its start.
    pub carried_looks: u8,
}

impl Row {
    /// `number` is one that no other row of the screen has had.
    pub fn new(cols: usize, number: u64) -> Self {
        Self {
            glyphs: vec![0; cols + CHUNK].into(),
            pens: vec![0; cols + CHUNK].into(),
            used: 0,
            blank: 0,
            marks: Vec::new(),
            stamp: number.wrapping_mul(STAMPS_PER_ROW),
            size: RowSize::Single,
            is_wrapped: false,
            carried_looks: 0,
        }
    }

    /// Takes as much of a row of another width as fits.
    pub fn copy_start_of(&mut self, other: &Self) {
        let shared = self.cols().min(other.cols());
        let stored = if other.blank == 0 { other.used.min(shared) } else { shared };
        (0..stored).for_each(|x| self.put(x, other.get(x).0, other.get(x).1));
        self.marks.extend(other.marks.iter().filter(|mark| mark.0 < shared));
        (self.size, self.is_wrapped) = (other.size, other.is_wrapped && self.cols() == other.cols());
    }

    fn cols(&self) -> usize {
        self.glyphs.len() - CHUNK
    }

    /// A column from which all are blank.
    pub fn used(&self) -> usize {
        self.used
    }

    pub fn get(&self, x: usize) -> (Glyph, Pen) {
        if x < self.used { (self.glyphs[x], self.pens[x]) } else { (BLANK, self.blank) }
    }

    /// Stores the blanks before column `x`.
    #[inline(always)]
    fn reach(&mut self, x: usize) {
        while self.used < x {
            self.glyphs[self.used..][..CHUNK].fill(BLANK);
            self.pens[self.used..][..CHUNK].fill(self.blank);
            self.used = x.min(self.used + CHUNK);
        }
    }

    #[inline]
    pub fn put(&mut self, x: usize, glyph: Glyph, pen: Pen) {
        self.reach(x);
        (self.glyphs[x], self.pens[x]) = (glyph, pen);
        self.used = self.used.max(x + 1);
    }

    /// Writes the printable ASCII that `text` starts with, and UTF-8 too if given `utf8`, in some of the columns.
    ///
    /// Returns the next column and the rest of the text. The last few bytes are left over.
    #[inline(always)]
    pub fn put_text<'t>(
        &mut self,
        Range { start: mut x, end }: Range<usize>,
        mut text: &'t [u8],
        pen: Pen,
        mut utf8: Option<&mut RecentGlyphs>,
        last: &mut Glyph,
    ) -> (usize, &'t [u8]) {
        self.reach(x);
        let used = self.used;
        let (pens, glyphs) = (&mut self.pens[..self.glyphs.len()], &mut *self.glyphs);
        while let Some(chunk) = Chunk::at_start_of(text) {
            let len = chunk.printable_len().min(end - x);
            if len == 0 {
                // A picture in half blocks has no ASCII at all.
            } else if len == CHUNK || x + len >= used {
                glyphs[x..][..CHUNK].copy_from_slice(&chunk.glyphs());
                pens[x..][..CHUNK].fill(pen);
            } else {
                put_start(&mut glyphs[x..], chunk.glyphs(), len);
                put_start(&mut pens[x..], [pen; CHUNK], len);
            }
            *last = text.get(len.wrapping_sub(1)).map_or(*last, |&byte| byte.into());
            (x, text) = (x + len, &text[len..]);
            if len == CHUNK {
                continue;
            }
            let start = x;
            while x + 2 <= end
                && let Some((glyph, len)) = utf8.as_mut().and_then(|recent| recent.at_start_of(text))
            {
                // A narrow character overwrites its own tail, which spares a branch.
                let tail = x + usize::from(glyph & WIDE != 0);
                (glyphs[tail], pens[tail]) = (WIDE_TAIL, pen);
                (glyphs[x], pens[x]) = (glyph, pen);
                (x, *last, text) = (tail + 1, glyph, &text[len..]);
            }
            if x == start || text.first().is_none_or(|&next| next < b' ') {
                break;
            }
        }
        self.used = used.max(x);
        (x, text)
    }

    pub fn fill(&mut self, cells: Range<usize>, glyph: Glyph, pen: Pen) {
        self.reach(cells.start);
        self.used = self.used.max(cells.end);
        self.glyphs[cells.clone()].fill(glyph);
        self.pens[cells].fill(pen);
    }

    pub fn fill_unprotected(&mut self, cells: Range<usize>, glyph: Glyph, pen: Pen) {
        let is_blank_already = (glyph, pen) == (BLANK, self.blank);
        let end = if is_blank_already { cells.end.min(self.used) } else { cells.end };
        self.reach(end);
        for (old_glyph, old_pen) in self.glyphs[..end].iter_mut().zip(&mut self.pens[..end]).skip(cells.start) {
            (*old_glyph, *old_pen) = if *old_pen & PROTECTED == 0 { (glyph, pen) } else { (*old_glyph, *old_pen) };
        }
    }

    /// The first column from `x` on that is protected, or that is not.
    pub fn find_protection(&self, x: usize, protected: bool) -> Option<usize> {
        let is_wanted = |pen: &Pen| (pen & PROTECTED != 0) == protected;
        let stored = self.pens[x.min(self.used)..self.used].iter().position(is_wanted).map(|found| x + found);
        stored.or(Some(x.max(self.used)).filter(|&x| x < self.cols() && is_wanted(&self.blank)))
    }

    #[inline]
    pub fn erase_from(&mut self, x: usize, pen: Pen) {
        if pen != self.blank {
            self.reach(x);
        }
        (self.used, self.blank, self.is_wrapped) = (self.used.min(x), pen, false);
        if !self.marks.is_empty() {
            self.move_marks(x..self.cols(), self.cols() as isize);
        }
    }

    pub fn erase(&mut self, cells: Range<usize>, pen: Pen) {
        self.fill(cells.clone(), BLANK, pen);
        self.move_marks(cells, self.cols() as isize);
    }

    /// Makes it a blank row of single size.
    #[inline]
    pub fn renew(&mut self, pen: Pen) {
        (self.used, self.blank, self.is_wrapped, self.size) = (0, pen, false, RowSize::Single);
        self.marks.clear();
        self.stamp += 1;
    }

    /// Shifts some cells right, within their range, and leaves blanks.
    pub fn insert(&mut self, cells: Range<usize>, count: usize, pen: Pen) {
        let (start, count) = (cells.start, count.min(cells.len()));
        let end = cells.end.min(self.used.max(start) + count);
        self.reach(end);
        self.detach(start);
        self.detach(end);
        self.shift(start..end - count, start + count);
        self.fill(start..start + count, BLANK, pen);
        self.move_marks(cells, count as isize);
    }

    /// Shifts some cells left, within their range, and leaves blanks.
    pub fn delete(&mut self, cells: Range<usize>, count: usize, pen: Pen) {
        let end = if pen == self.blank { cells.end.min(self.used.max(cells.start)) } else { cells.end };
        let (start, gone) = (cells.start, count.min(end - cells.start));
        self.reach(end);
        self.detach(start + gone);
        self.detach(end);
        self.shift(start + gone..end, start);
        self.fill(end - gone..end, BLANK, pen);
        self.move_marks(cells, -(count as isize));
    }

    /// Those that would leave the range are dropped.
    fn move_marks(&mut self, cells: Range<usize>, by: isize) {
        self.marks.retain_mut(|(x, _)| {
            !cells.contains(x) || {
                *x = x.wrapping_add_signed(by);
                cells.contains(x)
            }
        });
    }

    /// Replaces any mark of its kind in that column.
    pub fn set_mark(&mut self, x: usize, mark: Mark) {
        self.marks.retain(|other| other.0 != x || discriminant(&other.1) != discriminant(&mark));
        self.marks.insert(self.marks.partition_point(|other| other.0 <= x), (x, mark));
    }

    /// Keeps half a wide character at `x` from moving up to some other half.
    fn detach(&mut self, x: usize) {
        if self.glyphs[x] == WIDE_TAIL {
            self.glyphs[x] = BLANK;
        }
    }

    fn shift(&mut self, cells: Range<usize>, to: usize) {
        self.glyphs.copy_within(cells.clone(), to);
        self.pens.copy_within(cells, to);
    }
}

/// Writes the first `len` of `new`. To write them all and put the others back is quicker than a loop of unknown length.
#[inline(always)]
fn put_start<T: Copy>(cells: &mut [T], new: [T; CHUNK], len: usize) {
    let mut kept = new;
    kept.copy_from_slice(&cells[len..][..CHUNK]);
    cells[..CHUNK].copy_from_slice(&new);
    cells[len..][..CHUNK].copy_from_slice(&kept);
}
