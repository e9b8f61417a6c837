//! What each byte prints as: the mappings in force, and ISO 2022's choice among the sets that a program has kept.

use super::code_page::CODE_PAGE_437;
use super::glyph::width_of;

/// A program may keep the sets below this number. It is also the place of the mappings that `map` changes.
const KEPT_SETS: u8 = 16;
const UNMAPPED: char = '\0';

/// The bytes that print otherwise than the text's encoding says.
#[derive(Clone)]
struct Charset {
    chars: [char; 256],
    keeps_ascii: bool,
}

/// Which sets are in use.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    /// The kept set in each of G0 to G3.
    designated: [u8; 4],
    /// Which G prints ASCII, and which, if any, the upper half.
    left: u8,
    right: Option<u8>,
}

pub(crate) struct Charsets {
    /// None for a set that maps nothing.
    sets: [Option<Box<Charset>>; KEPT_SETS as usize + 1],
    /// The place of the set in force.
    current: u8,
    choice: Choice,
    single_shift: Option<u8>,
    /// False if some ASCII byte may print as another character.
    pub keeps_ascii: bool,
    /// The characters of the text's encoding.
    pub code_page: &'static [char; 256],
}

impl Charsets {
    pub fn new() -> Self {
        let (sets, choice) = Default::default();
        Self { sets, current: 0, choice, single_shift: None, keeps_ascii: true, code_page: &CODE_PAGE_437 }
    }

    fn mapped(&self, place: u8, byte: u8) -> Option<char> {
        Some(self.sets[usize::from(place)].as_ref()?.chars[usize::from(byte)]).filter(|&ch| ch != UNMAPPED)
    }

    /// The character for the next byte that is printed.
    #[inline]
    pub fn take(&mut self, byte: u8) -> char {
        let shifted = self.end_single_shift().or(self.choice.right.filter(|_| byte >= 0xA0));
        let (place, byte) = shifted.map_or((self.current, byte), |g| (self.set_in(g), byte & 0x7F));
        self.mapped(place, byte).unwrap_or(self.code_page[usize::from(byte)])
    }

    #[inline]
    pub fn end_single_shift(&mut self) -> Option<u8> {
        self.single_shift.take().inspect(|_| self.use_set(self.current))
    }

    fn set_in(&self, g: u8) -> u8 {
        self.choice.designated[usize::from(g & 3)]
    }

    #[inline]
    fn use_set(&mut self, place: u8) {
        let set = &self.sets[usize::from(place)];
        self.keeps_ascii = self.single_shift.is_none() && set.as_ref().is_none_or(|set| set.keeps_ascii);
        self.current = place;
    }

    pub fn clear_map(&mut self) {
        self.sets[usize::from(KEPT_SETS)] = None;
        self.use_set(KEPT_SETS);
    }

    /// Ignores a character that would not take exactly one cell.
    pub fn map(&mut self, byte: u8, ch: char) {
        if self.current != KEPT_SETS {
            self.sets[usize::from(KEPT_SETS)] = self.sets[usize::from(self.current)].clone();
        }
        if width_of(ch) == Some(1) {
            let empty = || Box::new(Charset { chars: [UNMAPPED; 256], keeps_ascii: true });
            let set = self.sets[usize::from(KEPT_SETS)].get_or_insert_with(empty);
            set.chars[usize::from(byte)] = ch;
            set.keeps_ascii &= !(b' '..=b'~').contains(&byte);
        }
        self.use_set(KEPT_SETS);
    }

    pub fn map_upper_half(&mut self, code_page: &[char; 256]) {
        (b'!'..=b'~').for_each(|byte| self.map(byte, code_page[usize::from(byte | 0x80)]));
    }

    pub fn keep(&mut self, place: u8) {
        self.sets[usize::from(place % KEPT_SETS)] = self.sets[usize::from(self.current)].clone();
        self.clear_map();
    }

    #[inline]
    pub fn designate(&mut self, g: u8, place: u8) {
        self.choice.designated[usize::from(g & 3)] = place % KEPT_SETS;
        self.restore(self.choice);
    }

    #[inline]
    pub fn invoke_left(&mut self, g: u8) {
        self.restore(Choice { left: g, ..self.choice });
    }

    pub fn invoke_right(&mut self, g: u8) {
        self.choice.right = Some(g);
    }

    pub fn shift_once(&mut self, g: u8) {
        self.single_shift = Some(g);
        self.use_set(self.current);
    }

    pub fn choice(&self) -> Choice {
        self.choice
    }

    #[inline]
    pub fn restore(&mut self, choice: Choice) {
        self.choice = choice;
        self.use_set(self.set_in(choice.left));
    }
}
