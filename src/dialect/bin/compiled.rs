//! A compiled entry read in place, with no copy of its values.

use std::ffi::CStr;
use std::ops::Range;

use super::{ABSENT, BITS_16, BITS_32, Width};
use crate::entry::capability::{self, Kind};

/// A compiled terminfo entry as it lies in its file, which is the quickest way to load one, and has C's strings.
///
/// A capability goes by its place among those of its type: the standard ones in the order of
/// [`of_kind`](capability::of_kind), then the entry's extended ones. One that is cancelled or damaged is absent.
#[derive(Clone, Debug)]
pub struct Compiled {
    bytes: Vec<u8>,
    number_size: usize,
    names: Range<usize>,
    standard: Section,
    extended: Section,
    /// The offsets of the extended capabilities' names, and the text that they count from.
    name_offsets: Range<usize>,
    name_table: Range<usize>,
}

/// Where the standard or the extended values lie in the file.
#[derive(Clone, Debug, Default)]
struct Section {
    /// The flags, the numbers, and the offsets of the strings.
    words: [Range<usize>; 3],
    table: Range<usize>,
}

/// Deals a file out into its parts.
struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Cursor<'_> {
    fn take(&mut self, length: usize) -> Result<Range<usize>, usize> {
        let taken = self.at..self.at + length;
        self.bytes.get(taken.clone()).ok_or(self.at.min(self.bytes.len()))?;
        self.at = taken.end;
        Ok(taken)
    }

    fn counts(&mut self) -> Result<[usize; 5], usize> {
        let words = &self.bytes[self.take(10)?];
        let counts = std::array::from_fn(|at| word(words, at, 2).and_then(|count| usize::try_from(count).ok()));
        if counts.contains(&None) { Err(self.at) } else { Ok(counts.map(Option::unwrap_or_default)) }
    }

    fn align(&mut self) {
        self.at += self.at % 2;
    }

    fn words(&mut self, [flags, numbers, strings]: [usize; 3], number_size: usize) -> Result<[Range<usize>; 3], usize> {
        let flags = self.take(flags)?;
        self.align();
        Ok([flags, self.take(numbers * number_size)?, self.take(strings * 2)?])
    }
}

/// The signed little-endian word at this place among words of one, two or four bytes.
fn word(words: &[u8], at: usize, size: usize) -> Option<i32> {
    match *words.get(at.checked_mul(size)?..)?.get(..size)? {
        [a] => Some(a.cast_signed().into()),
        [a, b] => Some(i16::from_le_bytes([a, b]).into()),
        [a, b, c, d] => Some(i32::from_le_bytes([a, b, c, d])),
        _ => None,
    }
}

fn width(bytes: &[u8]) -> Option<Width> {
    [BITS_16, BITS_32].into_iter().find(|width| word(bytes, 0, 2) == Some(width.magic))
}

pub(crate) fn has_magic(bytes: &[u8]) -> bool {
    width(bytes).is_some()
}

impl Compiled {
    /// Finds the parts of a file. The error is how many bytes made sense.
    pub(crate) fn new(bytes: Vec<u8>) -> Result<Self, usize> {
        let number_size = width(&bytes).ok_or(0_usize)?.number_size;
        let mut cursor = Cursor { bytes: &bytes, at: 2 };
        let [names, flags, numbers, strings, table] = cursor.counts()?;
        let names = cursor.take(names)?;
        let standard =
            Section { words: cursor.words([flags, numbers, strings], number_size)?, table: cursor.take(table)? };
        cursor.align();

        let (mut extended, mut name_offsets) = (Section::default(), 0..0);
        if bytes.len() >= cursor.at + 10 {
            // The count of items changed its meaning in 2018, and nothing needs it.
            let [flags, numbers, strings, _items, table] = cursor.counts()?;
            extended.words = cursor.words([flags, numbers, strings], number_size)?;
            name_offsets = cursor.take((flags + numbers + strings) * 2)?;
            extended.table = cursor.take(table)?;
        }
        // The names come after the last value.
        let offsets = bytes[extended.words[Kind::String as usize].clone()].as_chunks().0.iter();
        let last = offsets.map(|&offset| i16::from_le_bytes(offset).into()).max().filter(|&offset| offset >= 0);
        let values = last.map_or(Some(0), |offset| {
            Some(offset as usize + string_at(&bytes[extended.table.clone()], offset)?.count_bytes() + 1)
        });
        let name_table = extended.table.start + values.ok_or(extended.table.start)?..extended.table.end;
        Ok(Self { bytes, number_size, names, standard, extended, name_offsets, name_table })
    }

    /// The names and the description, with `|` between them.
    pub fn names(&self) -> &[u8] {
        let names = &self.bytes[self.names.clone()];
        &names[..names.iter().position(|&byte| byte == 0).unwrap_or(names.len())]
    }

    /// How many places this type has.
    pub fn count(&self, kind: Kind) -> usize {
        capability::of_kind(kind).len() + self.extended.words[kind as usize].len() / self.word_size(kind)
    }

    /// The place of the capability of this type and terminfo name.
    pub fn position(&self, kind: Kind, name: &str) -> Option<usize> {
        let is_named =
            |&at: &usize| self.extended_name(kind, at).is_some_and(|other| other.to_bytes() == name.as_bytes());
        let standard = capability::by_name(name).filter(|row| row.kind() == kind).map(|row| row.index());
        standard.or_else(|| (capability::of_kind(kind).len()..self.count(kind)).find(is_named))
    }

    /// Whether the flag at this place is set.
    pub fn flag(&self, at: usize) -> bool {
        self.word(Kind::Flag, at) == 1
    }

    /// The number at this place.
    pub fn number(&self, at: usize) -> Option<i32> {
        Some(self.word(Kind::Number, at)).filter(|&number| number >= 0)
    }

    /// The string at this place.
    pub(super) fn string(&self, at: usize) -> Option<&CStr> {
        string_at(&self.bytes[self.section(Kind::String, at).0.table.clone()], self.word(Kind::String, at))
    }

    /// The text from the start of each string on, in the order of their places. Each holds its string's NUL, so this is
    /// all that C needs, and no string is measured.
    pub fn string_starts(&self) -> impl Iterator<Item = Option<&[u8]>> {
        let starts = |section: &Section, places: usize| {
            let table = &self.bytes[section.table.clone()];
            let table = &table[..table.iter().rposition(|&byte| byte == 0).map_or(0, |last| last + 1)];
            let offsets = self.bytes[section.words[Kind::String as usize].clone()].as_chunks().0;
            (0..places).map(move |at| {
                let offset = usize::try_from(i16::from_le_bytes(*offsets.get(at)?)).ok()?;
                table.get(offset..).filter(|start| !start.is_empty())
            })
        };
        let standard = capability::of_kind(Kind::String).len();
        starts(&self.standard, standard).chain(starts(&self.extended, self.count(Kind::String) - standard))
    }

    /// The name of the extended capability at this place.
    pub(super) fn extended_name(&self, kind: Kind, at: usize) -> Option<&CStr> {
        let extended = |kind: &Kind| self.count(*kind) - capability::of_kind(*kind).len();
        let before: usize = Kind::ALL[..kind as usize].iter().map(extended).sum();
        let offset = word(&self.bytes[self.name_offsets.clone()], before + self.section(kind, at).1, 2)?;
        string_at(&self.bytes[self.name_table.clone()], offset)
    }

    /// What the file holds at this place: a flag, a number, a string's offset, or the mark for absent or cancelled.
    #[inline]
    pub(super) fn word(&self, kind: Kind, at: usize) -> i32 {
        let (section, at) = self.section(kind, at);
        word(&self.bytes[section.words[kind as usize].clone()], at, self.word_size(kind)).unwrap_or(ABSENT)
    }

    /// The section that holds this place, and the place within it.
    fn section(&self, kind: Kind, at: usize) -> (&Section, usize) {
        at.checked_sub(capability::of_kind(kind).len()).map_or((&self.standard, at), |at| (&self.extended, at))
    }

    fn word_size(&self, kind: Kind) -> usize {
        [1, self.number_size, 2][kind as usize]
    }
}

fn string_at(table: &[u8], offset: i32) -> Option<&CStr> {
    CStr::from_bytes_until_nul(table.get(usize::try_from(offset).ok()?..)?).ok()
}
