//! What a cell shows, in 32 bits.

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthChar;

/// A character's code or a place in [`Clusters`], with the flags below.
pub(super) type Glyph = u32;

pub(super) const BLANK: Glyph = b' ' as Glyph;
/// The left half of a wide character. Either half may be overwritten alone; the other then reads as a blank.
pub(super) const WIDE: Glyph = 1 << 31;
/// The right half.
pub(super) const WIDE_TAIL: Glyph = 1 << 30;
const CLUSTER: Glyph = 1 << 29;
/// Only on the last character printed: it was inserted.
pub(super) const INSERTED: Glyph = 1 << 28;
/// A blank that gives its pen's looks to the cells after it.
pub(super) const COOKIE: Glyph = 1 << 27 | BLANK;
const CODE: Glyph = (1 << 21) - 1;

/// How many cells a character takes. None for a control. Terminals show a soft hyphen, which Unicode hides.
#[inline]
pub(super) fn width_of(ch: char) -> Option<usize> {
    if ch == '\u{AD}' { Some(1) } else { ch.width().map(|width| width.min(2)) }
}

/// Marks beyond these limits are dropped.
const MOST_CLUSTERS: usize = 16_384;
const MOST_MARK_BYTES: usize = 32;

/// Each distinct character with combining marks that has been printed.
#[derive(Default)]
pub(super) struct Clusters {
    list: Vec<(char, String)>,
    extended: FxHashMap<(Glyph, char), Glyph>,
}

impl Clusters {
    /// The character and its combining marks.
    pub fn read(&self, glyph: Glyph) -> (char, &str) {
        let code = glyph & CODE;
        if glyph & CLUSTER == 0 {
            return (char::from_u32(code).unwrap_or(' '), "");
        }
        let (base, marks) = &self.list[code as usize];
        (*base, marks)
    }

    pub fn add_mark(&mut self, glyph: Glyph, mark: char) -> Glyph {
        if let Some(&known) = self.extended.get(&(glyph, mark)) {
            return known;
        }
        let (base, marks) = self.read(glyph);
        if self.list.len() == MOST_CLUSTERS || marks.len() >= MOST_MARK_BYTES {
            return glyph;
        }
        let cluster = glyph & WIDE | CLUSTER | self.list.len() as Glyph;
        self.list.push((base, format!("{marks}{mark}")));
        self.extended.insert((glyph, mark), cluster);
        cluster
    }
}
