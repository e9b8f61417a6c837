//! Which word to read at each offset of a sample, where several stand there.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::sample::Sample;
use super::vocabulary::{Found, Occurrence, Shape, Word};

const USUAL_SIZE: (usize, usize) = (24, 80);

/// The best of an entry's words at one offset.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// 0 if none stands there.
    pub len: u32,
    /// Its place among the words.
    pub word: u32,
    pub bits: f32,
    /// Whether a word would stand there, but for a row or a column that is off the screen.
    pub is_off_screen: bool,
}

/// For each offset, the longest word whose parameters fit the screen; of those, the cheapest.
pub(super) fn choose(words: &[Found], sample: &Sample, size: (usize, usize), colors: i32) -> Vec<Choice> {
    let mut choices = vec![Choice::default(); sample.bytes.len()];
    for ((word, occurrences), index) in words.iter().zip(0..).filter(|((_, found), _)| !found.is_empty()) {
        let ([firsts, seconds], bits) = (word.usage.shape.ranges(size), cost(word, size));
        for &Occurrence { at, len, parameters: [first, second] } in *occurrences {
            let best = &mut choices[at as usize];
            // Past its 8 colours, the Minitel's `setf` would spell ESC and any letter.
            if word.usage.shape == Shape::Color && i32::from(first) >= colors {
                continue;
            }
            if !firsts.contains(&first.into()) || !seconds.contains(&second.into()) {
                best.is_off_screen = true;
            } else if len > best.len || len == best.len && bits < best.bits {
                *best = Choice { len, word: index, bits, is_off_screen: false };
            }
        }
    }
    choices
}

/// A tiny screen has few addresses, but that is no reason to prefer it.
fn cost(word: &Word, (rows, cols): (usize, usize)) -> f32 {
    let ranges = word.usage.shape.ranges((rows.max(USUAL_SIZE.0), cols.max(USUAL_SIZE.1)));
    word.usage.bits + (ranges.iter().map(Range::len).product::<usize>() as f32).log2()
}

/// The least that any entry pays for each part of the sample that it can spell.
pub(super) struct Cheapest(FxHashMap<(u32, u32), f32>);

impl Cheapest {
    pub fn among(words: &[Found], sample: &Sample) -> Self {
        let mut least = FxHashMap::default();
        for (word, occurrences) in words {
            let bits = cost(word, sample.size_from(USUAL_SIZE));
            for &Occurrence { at, len, .. } in *occurrences {
                least.entry((at, len)).and_modify(|least: &mut f32| *least = least.min(bits)).or_insert(bits);
            }
        }
        Self(least)
    }

    pub fn bits(&self, at: usize, len: usize) -> Option<f32> {
        self.0.get(&(at as u32, len as u32)).copied()
    }
}
