//! One row of cells.

use std::ops::Range;

use super::glyph::{BLANK, Glyph, WIDE_TAIL};
use super::pen::Pen;

/// How many bytes of text are examined and written at once.
pub(super) const CHUNK: usize = 16;

/// Only the first `used` cells are stored. The rest are blanks in the pen `blank`, whatever the arrays hold there, so
/// erasing costs nothing and a chunk may be written whole even if only its start counts.
pub(super) struct Row {
    /// Both arrays have room for a chunk past the last column.
    glyphs: Box<[Glyph]>,
    pens: Box<[Pen]>,
    used: usize,
    blank: Pen,
}

impl Row {
    pub fn new(cols: usize) -> Self {
        Self { glyphs: vec![0; cols + CHUNK].into(), pens: vec![0; cols + CHUNK].into(), used: 0, blank: 0 }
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
    #[inline]
    fn reach(&mut self, x: usize) {
        if self.used < x {
            self.store(self.used..x, BLANK, self.blank);
        }
    }

    fn store(&mut self, cells: Range<usize>, glyph: Glyph, pen: Pen) {
        self.used = self.used.max(cells.end);
        self.glyphs[cells.clone()].fill(glyph);
        self.pens[cells].fill(pen);
    }

    #[inline]
    pub fn put(&mut self, x: usize, glyph: Glyph, pen: Pen) {
        self.reach(x);
        (self.glyphs[x], self.pens[x]) = (glyph, pen);
        self.used = self.used.max(x + 1);
    }

    /// Writes the first `len` bytes of `chunk` as ASCII.
    #[inline]
    pub fn put_ascii(&mut self, x: usize, chunk: &[u8; CHUNK], len: usize, pen: Pen) {
        self.reach(x);
        let (glyphs, pens) = (&mut self.glyphs[x..][..CHUNK], &mut self.pens[x..][..CHUNK]);
        if x + len >= self.used || len == CHUNK {
            glyphs.copy_from_slice(&chunk.map(Glyph::from));
            pens.fill(pen);
            self.used = self.used.max(x + len);
        } else {
            for ((glyph, cell_pen), &byte) in glyphs.iter_mut().zip(pens).zip(chunk).take(len) {
                (*glyph, *cell_pen) = (byte.into(), pen);
            }
        }
    }

    pub fn fill(&mut self, cells: Range<usize>, glyph: Glyph, pen: Pen) {
        self.reach(cells.start);
        self.store(cells, glyph, pen);
    }

    #[inline]
    pub fn erase_from(&mut self, x: usize, pen: Pen) {
        if pen != self.blank {
            self.reach(x);
        }
        (self.used, self.blank) = (self.used.min(x), pen);
    }

    /// Opens a blank cell at `x`, which must be on the screen.
    pub fn insert(&mut self, x: usize, pen: Pen) {
        self.reach(x);
        self.detach(x);
        let end = (self.used + 1).min(self.cols());
        self.shift(x..end - 1, x + 1);
        self.used = end;
        self.put(x, BLANK, pen);
    }

    /// Removes the cell at `x`, which must be on the screen. The one that enters at the right has `pen`.
    pub fn delete(&mut self, x: usize, pen: Pen) {
        if pen != self.blank {
            self.reach(self.cols());
            self.blank = pen;
        }
        if x < self.used {
            self.detach(x + 1);
            self.shift(x + 1..self.used, x);
            self.used -= 1;
        }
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
