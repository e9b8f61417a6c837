//! One row of cells.

use std::ops::Range;

use super::glyph::{BLANK, Glyph, WIDE, WIDE_TAIL};
use super::pen::Pen;
use super::text::{CHUNK, Chunk, RecentGlyphs};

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

    /// Writes the printable ASCII that `text` starts with, and UTF-8 too if given `utf8`, from column `x`.
    ///
    /// Returns the next column and the rest of the text. The last column and the last few bytes are left over.
    #[inline(always)]
    pub fn put_text<'t>(
        &mut self,
        mut x: usize,
        mut text: &'t [u8],
        pen: Pen,
        mut utf8: Option<&mut RecentGlyphs>,
        last: &mut Glyph,
    ) -> (usize, &'t [u8]) {
        self.reach(x);
        let (used, end) = (self.used, self.cols() - 1);
        let (glyphs, pens) = (&mut *self.glyphs, &mut *self.pens);
        while let Some(chunk) = Chunk::at_start_of(text) {
            let len = chunk.printable_len().min(end - x);
            if len == CHUNK || x + len >= used {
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
            if x == start {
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

/// Writes the first `len` of `new`. To write them all and put the others back is quicker than a loop of unknown length.
#[inline(always)]
fn put_start<T: Copy>(cells: &mut [T], new: [T; CHUNK], len: usize) {
    let mut kept = new;
    kept.copy_from_slice(&cells[len..][..CHUNK]);
    cells[..CHUNK].copy_from_slice(&new);
    cells[len..][..CHUNK].copy_from_slice(&kept);
}
