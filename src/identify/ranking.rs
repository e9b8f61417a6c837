//! From costs to candidates: equivalent types grouped, and the common one first.

use serde::Serialize;

use super::evidence::{self, Evidence};
use super::prior::Prior;
use super::reading::Reading;
use super::rehearsal::Rehearsal;
use super::sample::Sample;
use crate::entry::Entry;

/// Types that show the same screen are equivalent if their costs are this close.
const EQUIVALENT_BITS: f32 = 12.0;
/// A candidate that costs this much more than the best has half its score.
const HALF_SCORE_BITS: f32 = 32.0;

/// A terminal type, with the others that the capture gives no reason to tell from it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Candidate {
    /// The most common type of the group.
    pub name: String,
    /// The entry's long name.
    pub description: String,
    /// From 0 to 1. For the best candidate, how much of the capture it understands; the rest fall away from that.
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

pub(super) struct Contender<'a> {
    pub entry: &'a Entry,
    pub prior: Prior,
    pub reading: Reading<'a>,
    pub rehearsal: Rehearsal,
    pub bits: f32,
    /// Whether the recording names this type.
    pub is_stated: bool,
}

/// Sorts the common types first; then whole terminals before `a+b` fragments, and base models before their variants.
fn obscurity(contender: &Contender) -> impl Ord + use<> {
    let name = contender.entry.name();
    let common = contender.prior.place.unwrap_or(usize::MAX);
    (!contender.is_stated, common, name.contains('+'), name.matches('-').count(), name.len(), name.to_owned())
}

fn least_bits<'a>(contenders: impl Iterator<Item = &'a Contender<'a>>) -> f32 {
    contenders.map(|contender| contender.bits).fold(f32::INFINITY, f32::min)
}

/// Among so many entries, some rare one often happens to list just what a capture holds. That does not speak against
/// a common type that understands as much and shows the same picture, so the best of those draws level with it.
fn prefer_common(contenders: &mut [Contender]) {
    let Some(best) = contenders.iter().min_by(|a, b| a.bits.total_cmp(&b.bits)) else { return };
    let (least, picture, unexplained) = (best.bits, best.rehearsal.picture, best.reading.unexplained());
    let does_as_well = |other: &Contender| {
        other.prior.is_common() && other.rehearsal.picture == picture && other.reading.unexplained() <= unexplained
    };
    let lead = least_bits(contenders.iter().filter(|other| does_as_well(other))) - least;
    contenders.iter_mut().filter(|other| does_as_well(other)).for_each(|other| other.bits -= lead);
}

/// Each group with the cost of its cheapest member, the cheapest group first.
fn group(mut contenders: Vec<Contender>) -> Vec<(f32, Vec<Contender>)> {
    contenders.sort_by(|a, b| a.bits.total_cmp(&b.bits));
    let mut groups: Vec<(f32, Vec<Contender>)> = Vec::new();
    for contender in contenders {
        let is_like = |bits: f32, first: &Contender| {
            first.rehearsal.text == contender.rehearsal.text && contender.bits - bits < EQUIVALENT_BITS
        };
        match groups.iter_mut().find(|(bits, members)| is_like(*bits, &members[0])) {
            Some((_, members)) => members.push(contender),
            None => groups.push((contender.bits, vec![contender])),
        }
    }
    groups
}

pub(super) fn rank(mut contenders: Vec<Contender>, sample: &Sample, limit: usize) -> Vec<Candidate> {
    prefer_common(&mut contenders);
    let least = least_bits(contenders.iter());
    if let Some(stated) = contenders.iter_mut().find(|contender| contender.is_stated) {
        stated.bits = stated.bits.min(least - EQUIVALENT_BITS);
    }
    let mut best = None;
    let candidate = |(bits, mut members): (f32, Vec<Contender>)| {
        members.sort_by_cached_key(obscurity);
        let Contender { entry, reading, .. } = &members[0];
        let (least, top_score) = *best.get_or_insert_with(|| (bits, evidence::fit(reading, sample)));
        let score = top_score * HALF_SCORE_BITS / (HALF_SCORE_BITS + bits - least);
        Candidate {
            name: entry.name().to_owned(),
            description: entry.description().to_owned(),
            score: (f64::from(score) * 1e3).round() / 1e3,
            equivalents: members[1..].iter().map(|member| member.entry.name().to_owned()).collect(),
            rows: reading.size.0,
            cols: reading.size.1,
            evidence: Evidence::of(reading, sample),
        }
    };
    group(contenders).into_iter().take(limit).map(candidate).collect()
}
