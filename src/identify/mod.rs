//! Ranks the terminal types that could have produced a capture.
//!
//! The best type is the one that makes the capture least surprising, measured in bits:
//!
//! 1. `vocabulary` finds where each distinct capability string occurs in a `sample` of the capture.
//! 2. `reading` spells the sample in each entry's own strings. What they cannot spell costs the most.
//! 3. `rehearsal` runs the sample on the emulators of the cheapest entries, and of those that the `prior` calls
//!    common. These are read again with what their emulators know, and charged for `oddities`.
//! 4. `ranking` groups the types that show the same screen at about the same cost.

mod choices;
mod evidence;
mod oddities;
mod prior;
mod ranking;
mod reading;
mod rehearsal;
mod sample;
mod syntax;
mod vocabulary;

use std::io::Read;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::capture::{Capture, Container, Newline, Parity, Recording, Size};
use crate::entry::Entry;
use crate::run::{Error, Limits};
use choices::Cheapest;
pub use evidence::{Evidence, Sighting};
use oddities::Oddities;
use prior::Prior;
pub use ranking::Candidate;
use ranking::Contender;
use reading::Reader;
use rehearsal::Rehearsal;
use sample::Sample;
use vocabulary::Vocabulary;

/// How many entries get an emulator built and run, besides the common ones.
const SHORTLIST: usize = 64;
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

/// A set of terminal types to choose from.
pub struct Identifier {
    entries: Vec<Entry>,
    priors: Vec<Prior>,
    vocabulary: Vocabulary,
}

impl Identifier {
    /// Takes entries whose inheritance has been resolved.
    pub fn new(entries: Vec<Entry>) -> Self {
        Self { priors: entries.iter().map(Prior::of).collect(), vocabulary: Vocabulary::new(&entries), entries }
    }

    /// Ranks the types. Only the start of a long capture is read.
    pub fn identify(&self, capture: impl Read, options: &Options, limits: &Limits) -> Result<Identification, Error> {
        let mut capture = Capture::open(Recording::new(capture), options.input, limits.capture_bytes)?;
        let size = limits.check(Size { rows: options.rows, cols: options.cols }.or(capture.header.size))?;
        let sample = Sample::take(&mut capture, options.parity, options.newline, size)?;
        let implied = (capture.container == Container::Art).then_some(prior::FOR_ART);
        let stated = capture.header.term.as_deref().or(implied).and_then(|term| self.position(term));

        let occurrences = self.vocabulary.find_in(&sample);
        let reader = |index: usize| {
            let (entry, words) = (&self.entries[index], self.vocabulary.words_of(index, &occurrences));
            Reader::new(entry, words, &sample, sample.size_for(entry, limits))
        };
        let mut costs: Vec<(f32, usize)> = (0..self.entries.len())
            .into_par_iter()
            .map(|index| (reader(index).read_unaided().bits + self.priors[index].bits, index))
            .collect();
        costs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_shortlisted =
            |place, index| place < SHORTLIST || stated == Some(index) || self.priors[index].is_common();

        let cheapest = Cheapest::among(&self.vocabulary.all_words(&occurrences), &sample);
        let shortlist: Vec<_> = (0..).zip(costs).filter(|&(place, (_, index))| is_shortlisted(place, index)).collect();
        let contenders = shortlist.into_par_iter().filter_map(|(_, (_, index))| {
            let (entry, prior) = (&self.entries[index], self.priors[index]);
            let rehearsal = Rehearsal::new(entry, &sample, sample.size_for(entry, limits))?;
            let reading = reader(index).read(&rehearsal, prior.is_common().then_some(&cheapest));
            let bits = prior.bits + reading.bits + Oddities::count(entry, &reading, &rehearsal, &sample).bits();
            Some(Contender { entry, prior, reading, rehearsal, bits, is_stated: stated == Some(index) })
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
