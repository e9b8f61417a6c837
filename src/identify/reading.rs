//! A sample spelled in one entry's own strings, and what that costs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::sample::Sample;
use super::vocabulary::{Occurrence, Word};
use super::{Evidence, Sighting};
use crate::entry::{Entry, notation};
use crate::vm::Encoding;

const ESC: u8 = 0x1b;
const TEXT_BITS: f32 = 6.5;
/// A byte above 127 that is not part of UTF-8: text on some terminals, a control on others.
const HIGH_BYTE_BITS: f32 = 14.0;
/// An ECMA-48 sequence that is not in the entry costs this, and [`STANDARD_BYTE_BITS`] for each byte.
const STANDARD_BITS: f32 = 10.0;
const STANDARD_BYTE_BITS: f32 = 3.0;
const UNEXPLAINED_BITS: f32 = 24.0;
/// An expected capability that is never seen costs one bit for each doubling of the sequences beyond this many.
const SEQUENCES_BEFORE_DOUBT: f32 = 48.0;
const LISTED_UNEXPLAINED: usize = 5;

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Text,
    Capability(&'a Word),
    Standard,
    Unexplained,
}

pub(super) struct Token<'a> {
    pub place: Range<usize>,
    pub meaning: Meaning<'a>,
}

pub(super) struct Reading<'a> {
    pub tokens: Vec<Token<'a>>,
    pub bits: f32,
    /// The rows and columns that it assumes.
    pub size: (usize, usize),
}

/// The best of an entry's words at one offset of the sample.
#[derive(Clone, Copy, Default)]
struct Choice {
    len: u32,
    word: u32,
    bits: f32,
}

impl<'a> Reading<'a> {
    pub fn new(entry: &Entry, words: Vec<(&'a Word, &[Occurrence])>, sample: &Sample, size: (usize, usize)) -> Self {
        let choices = choose_words(&words, sample, size);
        let speaks_ecma48 = ["cup", "cuu1", "el", "sgr0"]
            .iter()
            .filter_map(|name| entry.string(name))
            .any(|string| string.starts_with(b"\x1b[") || string.starts_with(b"\x9b"));
        let mut reading = Self { tokens: Vec::new(), bits: 0.0, size };
        let mut is_used = vec![false; words.len()];
        let mut at = 0;
        while let Some(&byte) = sample.bytes.get(at) {
            let choice = choices[at];
            let standard = if speaks_ecma48 && byte == ESC { ecma48_length(&sample.bytes[at..]) } else { None };
            let (len, meaning, bits) = match (byte, standard) {
                (0x80.., _) if sample.encoding == Encoding::Utf8 => (1, Meaning::Text, TEXT_BITS),
                _ if choice.len as usize >= standard.unwrap_or(1) => {
                    is_used[choice.word as usize] = true;
                    (choice.len as usize, Meaning::Capability(words[choice.word as usize].0), choice.bits)
                }
                (_, Some(len)) => (len, Meaning::Standard, STANDARD_BITS + STANDARD_BYTE_BITS * len as f32),
                (b' '..=b'~', _) => (1, Meaning::Text, TEXT_BITS),
                (0x80.., _) => (1, Meaning::Text, HIGH_BYTE_BITS),
                // Programs send these without asking the entry.
                (7..=10 | 13, _) => (1, Meaning::Standard, STANDARD_BITS),
                _ => (1, Meaning::Unexplained, UNEXPLAINED_BITS),
            };
            reading.push(at..at + len, meaning, bits);
            at += len;
        }
        let missed =
            words.iter().zip(is_used).filter(|((word, _), is_used)| word.usage.is_expected && !is_used).count();
        let sequences = reading.tokens.iter().filter(|token| !matches!(token.meaning, Meaning::Text)).count();
        reading.bits += missed as f32 * (1.0 + sequences as f32 / SEQUENCES_BEFORE_DOUBT).log2();
        reading
    }

    fn push(&mut self, place: Range<usize>, meaning: Meaning<'a>, bits: f32) {
        self.bits += bits;
        match (self.tokens.last_mut(), meaning) {
            (Some(Token { place: text, meaning: Meaning::Text }), Meaning::Text) => text.end = place.end,
            _ => self.tokens.push(Token { place, meaning }),
        }
    }

    pub fn evidence(&self, sample: &Sample) -> Evidence {
        let mut evidence = Evidence::default();
        let (mut capabilities, mut sequences) = (Vec::new(), Vec::new());
        for Token { place, meaning } in &self.tokens {
            match meaning {
                Meaning::Text => {}
                Meaning::Standard => evidence.standard += 1,
                Meaning::Capability(word) => capabilities.push(word.name.clone()),
                Meaning::Unexplained => {
                    // Where such a sequence ends is not known, but an ESC alone would say little.
                    let rest = &sample.bytes[place.start..];
                    sequences.push(notation::escape(&rest[..rest.len().min(1 + usize::from(rest[0] == ESC))]));
                }
            }
        }
        (evidence.explained, evidence.unexplained) = (capabilities.len(), sequences.len());
        evidence.capabilities = tally(capabilities);
        evidence.unexplained_sequences = tally(sequences);
        evidence.unexplained_sequences.truncate(LISTED_UNEXPLAINED);
        evidence
    }
}

/// For each offset, the longest word whose parameters fit the screen; of those, the cheapest.
fn choose_words(words: &[(&Word, &[Occurrence])], sample: &Sample, size: (usize, usize)) -> Vec<Choice> {
    let mut choices = vec![Choice::default(); sample.bytes.len()];
    for ((word, occurrences), index) in words.iter().zip(0..).filter(|((_, found), _)| !found.is_empty()) {
        let [firsts, seconds] = word.usage.shape.ranges(size);
        let bits = word.usage.bits + ((firsts.len() * seconds.len()) as f32).log2();
        for &Occurrence { at, len, parameters: [first, second] } in *occurrences {
            let best = &mut choices[at as usize];
            let fits = firsts.contains(&first.into()) && seconds.contains(&second.into());
            if fits && (len > best.len || len == best.len && bits < best.bits) {
                *best = Choice { len, word: index, bits };
            }
        }
    }
    choices
}

/// The length of the control sequence, control string or escape sequence that starts `bytes`, after its ESC.
fn ecma48_length(bytes: &[u8]) -> Option<usize> {
    const LONGEST: usize = 256;
    let bytes = &bytes[..bytes.len().min(LONGEST)];
    let end_after = |from: usize, inner: Range<u8>| {
        let last = from + bytes[from..].iter().position(|byte| !inner.contains(byte))?;
        (inner.end..0x7f).contains(&bytes[last]).then_some(last + 1)
    };
    match bytes.get(1)? {
        b'[' => end_after(2, 0x20..0x40),
        b']' | b'P' | b'_' | b'^' => {
            let stop = 2 + memchr::memchr2(7, ESC, &bytes[2..])?;
            if bytes[stop] == ESC { (bytes.get(stop + 1) == Some(&b'\\')).then_some(stop + 2) } else { Some(stop + 1) }
        }
        // Nearly any letter may follow ESC, and most other terminals use them all, so only the usual ones count.
        b'(' | b')' | b'*' | b'+' | b'#' | b'%' => end_after(1, 0x20..0x30),
        b'7' | b'8' | b'=' | b'>' | b'D' | b'E' | b'M' | b'c' => Some(2),
        _ => None,
    }
}

/// The most frequent first.
fn tally(names: Vec<String>) -> Vec<Sighting> {
    let mut counts = FxHashMap::default();
    names.into_iter().for_each(|name| *counts.entry(name).or_default() += 1);
    let mut sightings: Vec<_> = counts.into_iter().map(|(name, count)| Sighting { name, count }).collect();
    sightings.sort_by(|a, b| b.count.cmp(&a.count).then_with(|| a.name.cmp(&b.name)));
    sightings
}
