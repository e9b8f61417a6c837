//! The part of a capture that is examined, indexed for finding strings in it.

use crate::capture::{self, Capture, EncodingEvidence, Newline, Parity, Size};
use crate::entry::Entry;
use crate::run::{self, Limits};
use crate::vm::Encoding;

/// Many screenfuls: more adds time and no certainty.
const SAMPLE_BYTES: usize = 16 << 10;
/// How far into the capture the first telling control character is looked for.
const SEARCHED_BYTES: usize = 1 << 20;
/// Suffixes are sorted by this many bytes.
const KEY_BYTES: usize = 32;
/// The largest screen whose every address is looked for.
const LARGEST_SCREEN: (usize, usize) = (100, 300);
/// What is looked for when the size is not known and the capture does not suggest a larger one.
const LARGEST_USUAL_SCREEN: (usize, usize) = (66, 132);
const USUAL_WIDTH: usize = 80;

pub(super) struct Sample {
    /// Without NULs, which are padding and may fall inside a sequence.
    pub bytes: Vec<u8>,
    /// The same with them.
    pub padded: Vec<u8>,
    pub encoding: Encoding,
    /// Whether it has line feeds and no CR: a file as its author stored it, and not what curses sent through a tty.
    pub lacks_returns: bool,
    /// Every offset, in the order of the bytes that start there.
    suffixes: Vec<u32>,
    known_size: Size,
    /// The furthest row and column that ECMA-48 addresses reach, counted from 1.
    reach: (usize, usize),
}

impl Sample {
    pub fn take(
        capture: &mut Capture,
        parity: Parity,
        newline: Newline,
        known_size: Size,
    ) -> Result<Self, capture::Error> {
        let (mut bytes, mut has_return) = (Vec::new(), false);
        while bytes.len() < SEARCHED_BYTES {
            let Some(mut piece) = capture.next_piece()? else { break };
            piece.repair(parity, Newline::Keep);
            has_return |= piece.bytes.contains(&b'\r');
            piece.repair(Parity::Keep, newline);
            bytes.extend_from_slice(&piece.bytes);
        }
        bytes.truncate(SEARCHED_BYTES);
        let mut evidence = EncodingEvidence::default();
        evidence.weigh(&bytes);
        let (reach, lacks_returns) = (reach(&bytes), !has_return && bytes.contains(&b'\n'));

        // A log may open with pages of plain text, which every terminal shows alike.
        let first_control = bytes.iter().position(|byte| matches!(byte & 0x7f, 1..7 | 11 | 12 | 14..32)).unwrap_or(0);
        let padded = shorten_padding(&bytes[first_control.saturating_sub(SAMPLE_BYTES / 8)..]);
        let bytes: Vec<u8> = padded.iter().copied().filter(|&byte| byte != 0).collect();

        let mut suffixes: Vec<u32> = (0..bytes.len() as u32).collect();
        suffixes.sort_unstable_by_key(|&at| key(&bytes[at as usize..]));
        Ok(Self {
            bytes,
            padded,
            encoding: evidence.verdict(Encoding::EightBit),
            lacks_returns,
            suffixes,
            known_size,
            reach,
        })
    }

    /// Where `string` occurs, in no particular order.
    pub fn find<'a>(&'a self, string: &'a [u8]) -> impl Iterator<Item = u32> + 'a {
        let suffix = |at: &u32| &self.bytes[*at as usize..];
        let first = self.suffixes.partition_point(|at| key(suffix(at)) < key(string));
        let same_key = self.suffixes[first..].iter().take_while(move |at| suffix(at).starts_with(key(string)));
        same_key.filter(move |at| suffix(at).starts_with(string)).copied()
    }

    /// The rows and columns at which to judge `entry`. A window may be larger than its terminal's entry says.
    pub fn size_for(&self, entry: &Entry, limits: &Limits) -> (usize, usize) {
        let (rows, cols) = self.size_from(run::default_size(Some(entry), limits));
        (rows.min(limits.max_rows_or_cols), cols.min(limits.max_rows_or_cols))
    }

    /// The rows and columns to try as the parameters of a capability.
    pub fn searched_size(&self) -> (usize, usize) {
        let (rows, cols) = self.size_from(LARGEST_USUAL_SCREEN);
        (rows.min(LARGEST_SCREEN.0), cols.min(LARGEST_SCREEN.1))
    }

    /// The size that is known, else this one grown to fit the addresses.
    pub fn size_from(&self, (rows, cols): (usize, usize)) -> (usize, usize) {
        (self.known_size.rows.unwrap_or(rows.max(self.reach.0)), self.known_size.cols.unwrap_or(cols.max(self.reach.1)))
    }
}

/// The first [`SAMPLE_BYTES`] that are not NUL, and of each run of NULs as many as may be an address.
fn shorten_padding(bytes: &[u8]) -> Vec<u8> {
    let (mut kept, mut counted) = (Vec::new(), 0);
    for &byte in bytes {
        counted += usize::from(byte != 0);
        if counted > SAMPLE_BYTES {
            break;
        }
        if byte != 0 || !kept.ends_with(&[0, 0]) {
            kept.push(byte);
        }
    }
    kept
}

fn key(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(KEY_BYTES)]
}

/// Addresses far off any screen are how programs ask for its size, and are passed over.
fn reach(bytes: &[u8]) -> (usize, usize) {
    let address = |at: usize| {
        let rest = key(&bytes[at + 2..]);
        let (numbers, after) = rest.split_at(memchr::memchr(b'H', rest)?);
        let (row, col) = std::str::from_utf8(numbers).ok()?.split_once(';')?;
        let (row, col) = Some((row.parse().ok()?, col.parse().ok()?)).filter(|&(row, col)| row < 200 && col < 500)?;
        // Past the usual width, the text that follows is taken to fit the window. Within it it may have wrapped.
        let text = after[1..].iter().take_while(|byte| (b' '..=b'~').contains(byte)).count();
        Some((row, if col > USUAL_WIDTH { col + text.saturating_sub(1) } else { col }))
    };
    let addresses = memchr::memmem::find_iter(bytes, b"\x1b[").filter_map(address);
    addresses.fold((0, 0), |(rows, cols), (row, col)| (rows.max(row), cols.max(col)))
}
