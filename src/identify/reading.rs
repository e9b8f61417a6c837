//! A sample spelled in one entry's own strings, and what that costs.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sample::Sample;
use super::vocabulary::{Occurrence, Word};
use super::{Evidence, Sighting};
use crate::entry::{Entry, notation};
use crate::vm::Encoding;

const ESC: u8 = 0x1b;
const TEXT_BITS: f32 = 6.5;
/// A byte above 127 that is not part of UTF-8: text on some terminals, a control on others.
const HIGH_BYTE_BITS: f32 = 14.0;
/// A sequence that programs send without asking the entry, such as a line feed, a colour or a private mode.
const HABIT_BITS: f32 = 12.0;
/// Any other ECMA-48 sequence that is not in the entry.
const STANDARD_BITS: f32 = 20.0;
const UNEXPLAINED_BITS: f32 = 24.0;
/// For each control in a sequence that was seen before, and for each of its other bytes.
const REPEATED_CONTROL_BITS: f32 = 4.0;
const REPEATED_BYTE_BITS: f32 = 0.5;
/// An expected capability that is never seen costs one bit for each doubling of the sequences beyond this many.
const SEQUENCES_BEFORE_DOUBT: f32 = 48.0;
/// The most that those cost together, since many programs use only a few capabilities.
const MOST_DOUBT_BITS: f32 = 6.0;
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
        let speaks_ecma48 = crate::capture::speaks_ecma48(entry);
        let mut reading = Self { tokens: Vec::new(), bits: 0.0, size };
        let mut is_used = vec![false; words.len()];
        let mut seen = FxHashSet::default();
        let mut at = 0;
        while let Some(&byte) = sample.bytes.get(at) {
            let (choice, rest) = (choices[at], &sample.bytes[at..]);
            let standard = if byte == ESC { ecma48_length(rest) } else { None };
            let habit = standard.filter(|&len| is_habit(&rest[..len]));
            let standard = standard.filter(|_| speaks_ecma48);
            let (len, meaning, bits) = match (byte, standard, habit) {
                (0x80.., ..) if sample.encoding == Encoding::Utf8 => (1, Meaning::Text, TEXT_BITS),
                _ if choice.len as usize >= standard.unwrap_or(1) => {
                    is_used[choice.word as usize] = true;
                    (choice.len as usize, Meaning::Capability(words[choice.word as usize].0), choice.bits)
                }
                (_, Some(len), Some(_)) => (len, Meaning::Standard, HABIT_BITS),
                (_, Some(len), None) => (len, Meaning::Standard, STANDARD_BITS),
                (_, None, Some(len)) => (len, Meaning::Unexplained, UNEXPLAINED_BITS),
                (b' '..=b'~', ..) => (1, Meaning::Text, TEXT_BITS),
                (0x80.., ..) => (1, Meaning::Text, HIGH_BYTE_BITS),
                (7..=10 | 13, ..) => (1, Meaning::Standard, HABIT_BITS),
                _ => (1, Meaning::Unexplained, UNEXPLAINED_BITS),
            };
            // A lone ESC may start something new each time.
            let is_whole = !matches!(meaning, Meaning::Text) && (byte != ESC || len > 1);
            let is_repeat = is_whole && !seen.insert(&rest[..len]);
            let bits = if is_repeat { repeat_bits(&rest[..len], meaning) } else { bits };
            // Some entries end a string with a blank, and must not gain by taking one from the text.
            let blanks = rest[1..len].iter().rev().take_while(|&&byte| byte == b' ').count();
            reading.push(at..at + len, meaning, bits + TEXT_BITS * blanks as f32);
            at += len;
        }
        let missed =
            words.iter().zip(is_used).filter(|((word, _), is_used)| word.usage.is_expected && !is_used).count();
        let doubt = missed as f32 * (1.0 + seen.len() as f32 / SEQUENCES_BEFORE_DOUBT).log2();
        reading.bits += doubt.min(MOST_DOUBT_BITS);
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
                    // Where a sequence ends may not be known, but an ESC alone would say little.
                    let rest = &sample.bytes[place.start..];
                    sequences.push(notation::escape(
                        &rest[..rest.len().min(place.len().max(1 + usize::from(rest[0] == ESC)))],
                    ));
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

/// A repeat is little news, and costs the same however an entry divides it: CR LF may be one capability or two.
fn repeat_bits(sequence: &[u8], meaning: Meaning) -> f32 {
    if let (Meaning::Unexplained, [_]) = (meaning, sequence) {
        return UNEXPLAINED_BITS / 2.0;
    }
    sequence.iter().map(|byte| if byte & 0x7f < b' ' { REPEATED_CONTROL_BITS } else { REPEATED_BYTE_BITS }).sum()
}

/// For each offset, the longest word whose parameters fit the screen; of those, the cheapest.
fn choose_words(words: &[(&Word, &[Occurrence])], sample: &Sample, size: (usize, usize)) -> Vec<Choice> {
    let mut choices = vec![Choice::default(); sample.bytes.len()];
    for ((word, occurrences), index) in words.iter().zip(0..).filter(|((_, found), _)| !found.is_empty()) {
        let [firsts, seconds] = word.usage.shape.ranges(size);
        // A tiny screen has few addresses, but that is no reason to prefer it.
        let values: usize = word.usage.shape.ranges((size.0.max(24), size.1.max(80))).iter().map(Range::len).product();
        let bits = word.usage.bits + (values as f32).log2();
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

/// Whether programs send this ECMA-48 sequence whatever TERM says: SGR, a query, a private mode or a control string.
fn is_habit(sequence: &[u8]) -> bool {
    matches!(
        sequence,
        [_, b']' | b'P', ..] | [_, b'[', b'<'..=b'?', ..] | [_, b'[', .., b'm' | b'n' | b'c' | b't' | b'q']
    )
}

/// The most frequent first.
fn tally(names: Vec<String>) -> Vec<Sighting> {
    let mut counts = FxHashMap::default();
    names.into_iter().for_each(|name| *counts.entry(name).or_default() += 1);
    let mut sightings: Vec<_> = counts.into_iter().map(|(name, count)| Sighting { name, count }).collect();
    sightings.sort_by(|a, b| b.count.cmp(&a.count).then_with(|| a.name.cmp(&b.name)));
    sightings
}
