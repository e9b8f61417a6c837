//! The strings that programs send to each terminal, and where they occur in a sample.
//!
//! Entries share most of their strings, so each distinct one is looked for once. A string with parameters is
//! expanded for every value that they can have, which needs no knowledge of how it encodes them.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sample::Sample;
use crate::entry::param::Template;
use crate::entry::{Entry, capability};

/// Whether and how a capability moves the cursor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// Moves the cursor to a given place.
    Jump,
    /// Moves it from where it is.
    Step,
    Other,
}

/// What a capability's parameters are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Fixed,
    Row,
    Column,
    RowAndColumn,
    TwoRows,
    Color,
    CharacterAndCount,
    /// The nine flags of `sgr`, taken as the bits of one number.
    Attributes,
}

impl Shape {
    /// The values of the first two parameters on a screen of this size.
    pub fn ranges(self, (rows, cols): (usize, usize)) -> [Range<usize>; 2] {
        match self {
            Self::Fixed => [0..1, 0..1],
            Self::Row => [0..rows, 0..1],
            Self::Column => [0..cols + 1, 0..1],
            Self::RowAndColumn => [0..rows, 0..cols],
            Self::TwoRows => [0..rows, 0..rows],
            Self::Color => [0..256, 0..1],
            Self::CharacterAndCount => [32..127, 2..cols + 1],
            Self::Attributes => [0..512, 0..1],
        }
    }
}

/// How programs use a capability.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub effect: Effect,
    pub shape: Shape,
    /// How surprising it is to see it, apart from its parameters.
    pub bits: f32,
    /// Whether a program that draws screens would use it sooner or later, if the entry had it.
    pub is_expected: bool,
}

/// The capabilities that are sent often. Any other is fixed, and costs [`RARE_BITS`].
const USAGES: [(&str, Effect, Shape, f32, bool); 22] = [
    ("cup", Effect::Jump, Shape::RowAndColumn, 2.0, true),
    ("hpa", Effect::Jump, Shape::Column, 4.0, true),
    ("vpa", Effect::Jump, Shape::Row, 4.0, true),
    ("home", Effect::Jump, Shape::Fixed, 6.0, false),
    ("ll", Effect::Jump, Shape::Fixed, 8.0, false),
    ("cr cud1 cub1 cuf1 cuu1", Effect::Step, Shape::Fixed, 4.0, true),
    ("nel ht cbt", Effect::Step, Shape::Fixed, 7.0, false),
    ("cub cuf", Effect::Step, Shape::Column, 4.0, true),
    ("cud cuu", Effect::Step, Shape::Row, 4.0, true),
    ("el", Effect::Other, Shape::Fixed, 4.0, true),
    ("ech", Effect::Other, Shape::Column, 5.0, true),
    ("clear ed", Effect::Other, Shape::Fixed, 6.0, true),
    ("rep", Effect::Other, Shape::CharacterAndCount, 3.0, true),
    ("ind ri el1 il1 dl1 ich1 dch1 smir rmir sc rc bel", Effect::Other, Shape::Fixed, 7.0, false),
    ("il dl indn rin", Effect::Other, Shape::Row, 6.0, false),
    ("ich dch", Effect::Other, Shape::Column, 6.0, false),
    ("csr", Effect::Other, Shape::TwoRows, 3.0, true),
    ("smcup", Effect::Other, Shape::Fixed, 5.0, true),
    (
        "sgr0 op smso rmso smul rmul bold rev smacs rmacs civis cnorm smkx enacs rmcup",
        Effect::Other,
        Shape::Fixed,
        6.0,
        false,
    ),
    ("setaf setab setf setb", Effect::Other, Shape::Color, 1.0, false),
    ("sgr", Effect::Other, Shape::Attributes, 0.0, false),
    ("pad", Effect::Other, Shape::Fixed, 1.0, false),
];
const RARE_BITS: f32 = 12.0;

fn usage(name: &str) -> Option<Usage> {
    match USAGES.iter().find(|(names, ..)| names.split(' ').any(|listed| listed == name)) {
        Some(&(_, effect, shape, bits, is_expected)) => Some(Usage { effect, shape, bits, is_expected }),
        None => capability::is_output(name).then_some(Usage {
            effect: Effect::Other,
            shape: Shape::Fixed,
            bits: RARE_BITS,
            is_expected: false,
        }),
    }
}

/// A capability with one particular value.
pub(super) struct Word {
    pub name: String,
    pub usage: Usage,
    /// Whether a blank at its end is a row or a column, as in the ADM-3A's `cup`.
    pub writes_zero_as_blank: bool,
    value: Vec<u8>,
}

/// A place in the sample where a word stands.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub at: u32,
    pub len: u32,
    pub parameters: [u16; 2],
}

/// A word, and where it stands.
pub(super) type Found<'a> = (&'a Word, &'a [Occurrence]);

pub(super) struct Vocabulary {
    words: Vec<Word>,
    /// For each entry, its words' places in `words`.
    spoken: Vec<Vec<u32>>,
}

impl Vocabulary {
    pub fn new(entries: &[Entry]) -> Self {
        let (mut words, mut places) = (Vec::new(), FxHashMap::default());
        let mut place_of = |(name, value): (_, _)| {
            *places.entry((name, value)).or_insert_with(|| {
                words.push(Word::new(name, value)?);
                Some(words.len() as u32 - 1)
            })
        };
        let spoken = entries.iter().map(|entry| entry.strings().filter_map(&mut place_of).collect()).collect();
        Self { words, spoken }
    }

    /// Where each word occurs.
    pub fn find_in(&self, sample: &Sample) -> Vec<Vec<Occurrence>> {
        self.words.par_iter().map(|word| word.find_in(sample)).collect()
    }

    /// The words of one entry, each with its part of what [`Self::find_in`] gave.
    pub fn words_of<'a>(&'a self, entry: usize, occurrences: &'a [Vec<Occurrence>]) -> Vec<Found<'a>> {
        self.spoken[entry].iter().map(|&word| (&self.words[word as usize], &occurrences[word as usize][..])).collect()
    }

    /// The same for all entries together.
    pub fn all_words<'a>(&'a self, occurrences: &'a [Vec<Occurrence>]) -> Vec<Found<'a>> {
        self.words.iter().zip(occurrences.iter().map(Vec::as_slice)).collect()
    }
}

impl Word {
    /// `None` if it is never sent.
    fn new(name: &str, value: &[u8]) -> Option<Self> {
        let usage = usage(name)?;
        let ends_in_blank = |parameters: [i32; 2]| {
            let mut expansion = Vec::new();
            Template::parse(value).expand_into(&parameters, &mut expansion);
            expansion.ends_with(b" ")
        };
        let writes_zero_as_blank = usage.effect == Effect::Jump && !ends_in_blank([1, 1]);
        Some(Self { name: name.to_owned(), usage, writes_zero_as_blank, value: value.to_vec() })
    }

    fn find_in(&self, sample: &Sample) -> Vec<Occurrence> {
        let literal_start = self.value.split(|byte| b"%$".contains(byte)).next().unwrap_or_default();
        if sample.find(literal_start).next().is_none() {
            return Vec::new();
        }
        let template = Template::parse(&self.value);
        let (mut found, mut expansion) = (Vec::new(), Vec::new());
        // Different parameters may give the same bytes; the lowest are the ones most likely to be on the screen.
        let mut seen = rustc_hash::FxHashSet::default();
        let [firsts, seconds] = self.usage.shape.ranges(sample.searched_size());
        for parameters in firsts.flat_map(|first| seconds.clone().map(move |second| [first as u16, second as u16])) {
            expansion.clear();
            if self.usage.shape == Shape::Attributes {
                template.expand_into(
                    &[0, 1, 2, 3, 4, 5, 6, 7, 8].map(|bit| i32::from(parameters[0] >> bit & 1)),
                    &mut expansion,
                );
            } else {
                template.expand_into(&parameters.map(i32::from), &mut expansion);
            }
            // A blank that moves the cursor, say, cannot be told from text.
            if expansion.len() < 3 && expansion.iter().all(|byte| (b' '..=b'~').contains(byte)) {
                continue;
            }
            let len = expansion.len() as u32;
            let new = sample.find(&expansion).take_while(|&at| seen.insert((at, len)));
            found.extend(new.map(|at| Occurrence { at, len, parameters }));
        }
        found
    }
}
