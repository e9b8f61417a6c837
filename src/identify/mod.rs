//! Ranks the terminal types that could have produced a capture.
//!
//! The best type is the one that makes the capture least surprising, measured in bits:
//!
//! 1. `vocabulary` finds where each distinct capability string occurs in a `sample` of the capture.
//! 2. `reading` spells the sample in each entry's own strings. What they cannot spell costs the most.
//! 3. `rehearsal` runs the sample on the emulators of the cheapest entries, and charges for what no program would
//!    ask of a terminal, such as a motion that goes nowhere.
//! 4. `ranking` groups the types that show the same screen at about the same cost.

mod ranking;
mod reading;
mod rehearsal;
mod sample;
mod vocabulary;

use std::io::Read;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::capture::{Capture, Container, Newline, Parity, Recording, Size};
use crate::entry::Entry;
use crate::run::{Error, Limits};
use ranking::Contender;
use reading::Reading;
use sample::Sample;
use vocabulary::Vocabulary;

/// How many entries get an emulator built and run.
const SHORTLIST: usize = 96;
const DEFAULT_CANDIDATES: usize = 10;

/// How to read the capture. These are the identify route's parameters and the flags of `termcapd identify`.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams, clap::Args), into_params(parameter_in = Query))]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The screen's height, if it is known
    #[cfg_attr(feature = "server", arg(long, value_name = "N"), param(minimum = 1))]
    pub rows: Option<usize>,
    /// The screen's width, if it is known
    #[cfg_attr(feature = "server", arg(long, value_name = "N"), param(minimum = 1))]
    pub cols: Option<usize>,
    /// How the capture is wrapped; detected by default
    #[cfg_attr(feature = "server", arg(long, value_enum), param(inline))]
    pub input: Option<Container>,
    /// What the top bit of each byte is
    #[cfg_attr(feature = "server", arg(long, value_enum, default_value_t), param(inline))]
    pub parity: Parity,
    /// What to send for a line feed; crlf suits a log taken before the tty driver
    #[cfg_attr(feature = "server", arg(long, value_enum, default_value_t), param(inline))]
    pub newline: Newline,
    /// The most candidates to list; 10 by default
    #[cfg_attr(feature = "server", arg(long, value_name = "N"))]
    pub limit: Option<usize>,
}

/// The terminal types that could have produced a capture.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Identification {
    /// Best first.
    pub candidates: Vec<Candidate>,
    /// How the capture is wrapped.
    pub input: Container,
    /// The TERM that the recording states. If that type is known, it is the first candidate.
    pub stated_term: Option<String>,
}

/// A terminal type, with the others that the capture gives no reason to tell from it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Candidate {
    /// The most common type of the group.
    pub name: String,
    /// The entry's long name.
    pub description: String,
    /// From 0 to 1. The best candidate has the share of the sequences that it explains; the rest fall away from that.
    pub score: f64,
    /// Other types that show the same screen and fit about as well, the common ones first.
    pub equivalents: Vec<String>,
    /// The height at which it was judged: as given or recorded, else the entry's, grown to fit the capture.
    pub rows: usize,
    /// The width, likewise.
    pub cols: usize,
    /// What speaks for and against it.
    pub evidence: Evidence,
}

/// How a type accounts for the part of the capture that was examined.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Evidence {
    /// How many sequences and controls are the entry's own capabilities.
    pub explained: usize,
    /// How many more are well-formed ECMA-48, if the entry speaks that.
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

/// A set of terminal types to choose from.
pub struct Identifier {
    entries: Vec<Entry>,
    vocabulary: Vocabulary,
}

impl Identifier {
    /// Takes entries whose inheritance has been resolved.
    pub fn new(entries: Vec<Entry>) -> Self {
        Self { vocabulary: Vocabulary::new(&entries), entries }
    }

    /// Ranks the types. Only the start of a long capture is read.
    pub fn identify(&self, capture: impl Read, options: &Options, limits: &Limits) -> Result<Identification, Error> {
        let mut capture = Capture::open(Recording::new(capture), options.input, limits.capture_bytes)?;
        let size = limits.check(Size { rows: options.rows, cols: options.cols }.or(capture.header.size))?;
        let sample = Sample::take(&mut capture, options, size)?;
        let stated = capture.header.term.as_deref().and_then(|term| self.position(term));

        let occurrences = self.vocabulary.find_in(&sample);
        let read = |index: usize| {
            let entry = &self.entries[index];
            Reading::new(entry, self.vocabulary.words_of(index, &occurrences), &sample, sample.size_for(entry, limits))
        };
        let mut costs: Vec<(f32, usize)> = (0..self.entries.len())
            .into_par_iter()
            .map(|index| (read(index).bits + ranking::prior_bits(&self.entries[index]), index))
            .collect();
        costs.sort_by(|a, b| (stated == Some(b.1)).cmp(&(stated == Some(a.1))).then(a.0.total_cmp(&b.0)));
        costs.truncate(SHORTLIST);

        let contenders = costs.into_par_iter().filter_map(|(bits, index)| {
            let (entry, reading) = (&self.entries[index], read(index));
            let rehearsal = rehearsal::rehearse(entry, &reading, &sample)?;
            let (bits, is_stated) = (bits + rehearsal.bits, stated == Some(index));
            Some(Contender { entry, reading, bits, screen: rehearsal.screen, is_stated })
        });
        let candidates = ranking::rank(contenders.collect(), &sample, options.limit.unwrap_or(DEFAULT_CANDIDATES));
        Ok(Identification { candidates, input: capture.container, stated_term: capture.header.term })
    }

    /// A name or alias matches exactly, else ignoring case.
    fn position(&self, term: &str) -> Option<usize> {
        let find = |same: fn(&str, &str) -> bool| {
            let is_named =
                |entry: &Entry| same(entry.name(), term) || entry.aliases().iter().any(|name| same(name, term));
            self.entries.iter().position(is_named)
        };
        find(str::eq).or_else(|| find(str::eq_ignore_ascii_case))
    }
}

#[cfg(test)]
mod tests;
