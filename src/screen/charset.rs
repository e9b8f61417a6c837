//! What each byte prints as.

use unicode_width::UnicodeWidthChar;

use super::glyph::CODE_PAGE_437;

/// One of the [`Charsets`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct CharsetId {
    place: u8,
    /// False if some ASCII byte may print as another character.
    pub keeps_ascii: bool,
}

const CODE_PAGE: CharsetId = CharsetId { place: 0, keeps_ascii: true };
/// The place of the set that is changed a byte at a time. The others never change.
const SCRATCH: u8 = 1;
const MOST_SETS: usize = 32;

/// A character for each byte.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Charset {
    chars: [char; 256],
    keeps_ascii: bool,
}

impl Charset {
    pub fn code_page() -> Self {
        Self { chars: *CODE_PAGE_437, keeps_ascii: true }
    }

    /// Ignores a character that would not take exactly one cell.
    pub fn map(&mut self, byte: u8, ch: char) {
        if ch.width() == Some(1) {
            self.chars[usize::from(byte)] = ch;
            self.keeps_ascii &= !(b' '..=b'~').contains(&byte);
        }
    }
}

/// The set in force, and others that are kept so that switching to one copies nothing.
pub(crate) struct Charsets {
    sets: Vec<Charset>,
    pub current: CharsetId,
}

impl Charsets {
    pub fn new() -> Self {
        Self { sets: vec![Charset::code_page(); 2], current: CODE_PAGE }
    }

    #[inline]
    pub fn char_of(&self, byte: u8) -> char {
        self.sets[usize::from(self.current.place)].chars[usize::from(byte)]
    }

    pub fn reset(&mut self) {
        self.current = CODE_PAGE;
    }

    pub fn map(&mut self, byte: u8, ch: char) {
        if self.current.place != SCRATCH {
            self.sets[usize::from(SCRATCH)] = self.sets[usize::from(self.current.place)].clone();
        }
        let set = &mut self.sets[usize::from(SCRATCH)];
        set.map(byte, ch);
        self.current = CharsetId { place: SCRATCH, keeps_ascii: set.keeps_ascii };
    }

    /// Keeps a set, if there is room.
    pub fn keep(&mut self, set: Charset) -> Option<CharsetId> {
        let keeps_ascii = set.keeps_ascii;
        let known = (0..).zip(&self.sets).position(|(place, other)| place != SCRATCH && *other == set);
        let place = known.or(Some(self.sets.len()).filter(|&len| len < MOST_SETS))?;
        self.sets.extend(known.is_none().then_some(set));
        Some(CharsetId { place: place as u8, keeps_ascii })
    }
}
