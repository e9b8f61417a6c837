//! From costs to candidates: equivalent types grouped, and the common one first.

use super::Candidate;
use super::reading::Reading;
use super::sample::Sample;
use crate::entry::Entry;

/// The types that most captures come from, roughly in that order. This only breaks near ties.
const COMMON: &str = "xterm-256color xterm vt100 linux vt220 screen-256color screen tmux-256color tmux ansi vt102 \
    rxvt putty vt320 vt420 vt52 cons25 sun wy60 wy50 adm3a adm31 tvi950 tvi925 tvi920c tvi910 hp2621 hpterm h19 \
    ibm3151 ibm3101 viewpoint qvt101 dg6053 hz1500";
/// How much less likely than those any other type is.
const UNCOMMON_BITS: f32 = 10.0;
/// Types that show the same screen are equivalent if their costs are this close.
const EQUIVALENT_BITS: f32 = 12.0;
/// A candidate that costs this much more than the best has half its score.
const HALF_SCORE_BITS: f32 = 32.0;

pub(super) struct Contender<'a> {
    pub entry: &'a Entry,
    pub reading: Reading<'a>,
    pub bits: f32,
    pub screen: u64,
    /// Whether the recording names this type.
    pub is_stated: bool,
}

fn place_among_common(entry: &Entry) -> Option<usize> {
    COMMON.split(' ').position(|name| name == entry.name())
}

/// How surprising the type is before the capture is looked at.
pub(super) fn prior_bits(entry: &Entry) -> f32 {
    if place_among_common(entry).is_some() { 0.0 } else { UNCOMMON_BITS }
}

/// Sorts the common types first; then whole terminals before `a+b` fragments, and base models before their variants.
fn obscurity(contender: &Contender) -> impl Ord + use<> {
    let name = contender.entry.name();
    let common = place_among_common(contender.entry).unwrap_or(usize::MAX);
    (!contender.is_stated, common, name.contains('+'), name.matches('-').count(), name.len(), name.to_owned())
}

pub(super) fn rank(mut contenders: Vec<Contender>, sample: &Sample, limit: usize) -> Vec<Candidate> {
    let least = contenders.iter().map(|contender| contender.bits).fold(f32::INFINITY, f32::min);
    if let Some(stated) = contenders.iter_mut().find(|contender| contender.is_stated) {
        stated.bits = stated.bits.min(least - EQUIVALENT_BITS);
    }
    contenders.sort_by(|a, b| a.bits.total_cmp(&b.bits));

    // Each group with the cost of its cheapest member, which is the first to arrive.
    let mut groups: Vec<(f32, Vec<Contender>)> = Vec::new();
    for contender in contenders {
        let is_like =
            |bits: f32, first: &Contender| first.screen == contender.screen && contender.bits - bits < EQUIVALENT_BITS;
        match groups.iter_mut().find(|(bits, members)| is_like(*bits, &members[0])) {
            Some((_, members)) => members.push(contender),
            None => groups.push((contender.bits, vec![contender])),
        }
    }

    let mut best = None;
    let candidate = |(bits, mut members): (f32, Vec<Contender>)| {
        members.sort_by_cached_key(obscurity);
        let Contender { entry, reading, .. } = &members[0];
        let evidence = reading.evidence(sample);
        let understood = (1 + evidence.explained + evidence.standard) as f32;
        let (least, top_score) = *best.get_or_insert((bits, understood / (understood + evidence.unexplained as f32)));
        let score = top_score * HALF_SCORE_BITS / (HALF_SCORE_BITS + bits - least);
        Candidate {
            name: entry.name().to_owned(),
            description: entry.description().to_owned(),
            score: (f64::from(score) * 1e3).round() / 1e3,
            equivalents: members[1..].iter().map(|member| member.entry.name().to_owned()).collect(),
            rows: reading.size.0,
            cols: reading.size.1,
            evidence,
        }
    };
    groups.into_iter().take(limit).map(candidate).collect()
}
