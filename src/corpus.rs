//! The ncurses terminal database, embedded in the binary.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use crate::dialect::terminfo;
use crate::entry::{Entry, Warnings};

/// The database as terminfo source. Every entry in it stands alone.
pub const TEXT: &str = include_str!("../termcap-corpus/ncurses.terminfo");

/// Where an entry stands in [`TEXT`].
struct Place {
    line: u32,
    bytes: Range<usize>,
}

impl Place {
    fn entry(&self) -> Option<Entry> {
        let entry = terminfo::read(TEXT[self.bytes.clone()].as_bytes(), &mut Warnings::default()).pop()?;
        Some(Entry { line: Some(self.line), ..entry })
    }

    fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let header = TEXT[self.bytes.start..].lines().next().unwrap_or_default();
        header.rsplit_once('|').map_or(header.trim_end_matches(','), |(names, _description)| names).split('|')
    }
}

/// The first line is a comment. After it, each line that is not indented starts an entry.
static PLACES: LazyLock<Vec<Place>> = LazyLock::new(|| {
    let lines = (2..).zip(memchr::memchr_iter(b'\n', TEXT.as_bytes()).map(|end| end + 1));
    let starts: Vec<_> = lines.filter(|&(_, start)| !TEXT[start..].starts_with('\t')).collect();
    starts.windows(2).map(|pair| Place { line: pair[0].0, bytes: pair[0].1..pair[1].1 }).collect()
});

/// Not a hash table, which valgrind would report as "possibly lost" in every program that uses the C library.
static BY_NAME: LazyLock<BTreeMap<&str, &Place>> =
    LazyLock::new(|| PLACES.iter().rev().flat_map(|place| place.names().map(move |name| (name, place))).collect());

/// Every entry.
pub fn entries() -> Vec<Entry> {
    terminfo::read(TEXT.as_bytes(), &mut Warnings::default())
}

/// The entry with this name or alias: exactly, else ignoring case. Only that entry is parsed.
///
/// ```
/// let vt100 = termcapd::corpus::find("VT100").unwrap();
/// assert_eq!(vt100.string("clr_eol"), Some(&b"\x1b[K$<3>"[..]));
/// ```
pub fn find(name: &str) -> Option<Entry> {
    search(name)
        .and_then(|place| place.entry())
        .or_else(|| find_exactly(all_names().find(|other| other.eq_ignore_ascii_case(name))?))
}

/// For one name, to search the text is quicker than to index it.
fn search(name: &str) -> Option<Place> {
    let text = TEXT.as_bytes();
    let is_whole = |&at: &usize| at > 0 && b"\n|".contains(&text[at - 1]) && b"|,".contains(&text[at + name.len()]);
    memchr::memmem::find_iter(&text[..text.len() - 1], name).filter(is_whole).find_map(|at| {
        let start = memchr::memrchr(b'\n', &text[..at])? + 1;
        let mut line_ends = memchr::memchr_iter(b'\n', &text[start..]).map(|end| start + end + 1);
        let place = Place { line: 0, bytes: start..line_ends.find(|&next| text.get(next) != Some(&b'\t'))? };
        let line = || 1 + memchr::memchr_iter(b'\n', &text[..start]).count() as u32;
        (text[start] != b'\t' && place.names().any(|other| other == name)).then(|| Place { line: line(), ..place })
    })
}

/// The entry that `use=name` means.
pub(crate) fn find_exactly(name: &str) -> Option<Entry> {
    BY_NAME.get(name)?.entry()
}

/// Every name and alias.
pub(crate) fn all_names() -> impl Iterator<Item = &'static str> {
    PLACES.iter().flat_map(Place::names)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(table: &str) -> impl Iterator<Item = &str> {
        table.lines().filter(|line| !line.starts_with('#'))
    }

    #[test]
    fn a_search_finds_what_the_index_does() {
        for name in all_names().chain(["", "am", "DEC VT100", "vt10"]) {
            let found = |place: &Place| (place.line, place.bytes.clone());
            assert_eq!(search(name).as_ref().map(found), BY_NAME.get(name).copied().map(found), "{name}");
        }
    }

    #[test]
    fn every_released_name_resolves() {
        let names: Vec<_> =
            rows(include_str!("../termcap-corpus/released-names.txt")).flat_map(str::split_whitespace).collect();
        assert_eq!(names.len(), 2852);
        let lost: Vec<_> = names.into_iter().filter(|name| find_exactly(name).is_none()).collect();
        assert!(lost.is_empty(), "{lost:?}");
    }

    #[test]
    fn the_names_that_terminals_put_in_term_resolve() {
        for row in rows(include_str!("../termcap-corpus/aliases.tsv")) {
            let fields: Vec<_> = row.split('\t').collect();
            assert_eq!(find(fields[0]).as_ref().map(Entry::name), Some(fields[1]));
        }
        for name in ["alacritty", "contour", "foot", "rio", "st-256color", "wezterm", "xterm-ghostty", "xterm-kitty"] {
            assert!(find(name).is_some_and(|entry| entry.string("cup").is_some()), "{name}");
        }
    }
}
