//! What speaks for and against a type, as it is reported.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::reading::{Meaning, Reading, Token};
use super::sample::Sample;
use super::syntax::{self, ESC};
use crate::entry::notation;

const LISTED_UNEXPLAINED: usize = 5;
/// A longer sequence is listed by its start.
const LISTED_BYTES: usize = 32;
/// A command that is seen this often is no slip and no line noise.
const TIMES_TO_BE_SURE: usize = 4;

/// How a type accounts for the part of the capture that was examined.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Evidence {
    /// How many sequences and controls are the entry's own capabilities.
    pub explained: usize,
    /// How many more its emulator knows, from ECMA-48 or from the terminal's family.
    pub standard: usize,
    /// How many mean nothing to it.
    pub unexplained: usize,
    /// The capabilities that were seen, the most frequent first.
    pub capabilities: Vec<Sighting>,
    /// The most frequent of the unexplained sequences, in terminfo notation.
    pub unexplained_sequences: Vec<Sighting>,
}

/// A capability or a sequence, and how often it was seen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Sighting {
    /// The capability's terminfo name, or the sequence.
    pub name: String,
    /// How often it was seen.
    pub count: usize,
}

impl Evidence {
    pub(super) fn of(reading: &Reading, sample: &Sample) -> Self {
        let (mut capabilities, mut sequences, mut standard) = (Vec::new(), Vec::new(), 0);
        for Token { place, meaning } in &reading.tokens {
            match meaning {
                Meaning::Text => {}
                Meaning::Standard => standard += 1,
                Meaning::Capability(word) => capabilities.push(word.name.clone()),
                Meaning::Unexplained => {
                    // An ESC alone would say little.
                    let rest = &sample.bytes[place.start..];
                    let len = place.len().clamp(1 + usize::from(rest[0] == ESC), LISTED_BYTES);
                    sequences.push(notation::escape(&rest[..len.min(rest.len())]));
                }
            }
        }
        let (explained, unexplained) = (capabilities.len(), sequences.len());
        let mut unexplained_sequences = tally(sequences);
        unexplained_sequences.truncate(LISTED_UNEXPLAINED);
        Self { explained, standard, unexplained, capabilities: tally(capabilities), unexplained_sequences }
    }
}

/// From 0 to 1: the share of the sequences that are understood, times that share of the distinct commands.
///
/// Line ends and the like are left out, and a thousand cursor addresses do not hide the few commands that are not.
pub(super) fn fit(reading: &Reading, sample: &Sample) -> f32 {
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    for Token { place, meaning } in &reading.tokens {
        let sequence = &sample.bytes[place.clone()];
        if !matches!(meaning, Meaning::Text) && !syntax::is_universal(sequence) {
            *counts.entry((syntax::command(sequence).0, matches!(meaning, Meaning::Unexplained))).or_default() += 1;
        }
    }
    let share = |most: usize| {
        let total = |side| counts.iter().filter(|(key, _)| key.1 == side).map(|(_, &count)| count.min(most)).sum();
        let (understood, unexplained): (usize, usize) = (total(false), total(true));
        (1 + understood) as f32 / (1 + understood + unexplained) as f32
    };
    share(usize::MAX) * share(TIMES_TO_BE_SURE)
}

/// The most frequent first.
fn tally(names: Vec<String>) -> Vec<Sighting> {
    let mut counts = FxHashMap::default();
    names.into_iter().for_each(|name| *counts.entry(name).or_default() += 1);
    let mut sightings: Vec<_> = counts.into_iter().map(|(name, count)| Sighting { name, count }).collect();
    sightings.sort_by(|a, b| b.count.cmp(&a.count).then_with(|| a.name.cmp(&b.name)));
    sightings
}
