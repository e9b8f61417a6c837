//! What a run has to say besides its answer.

use std::cmp::Reverse;

use crate::entry::notation;
use crate::vm::{Machine, Overrun, Unknown};

/// How many sequences a summary names, and how many bytes of each.
const NAMED: usize = 3;
const NAMED_BYTES: usize = 24;

/// What a run has to say besides its answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The first thousand distinct sequences that the terminal swallowed without acting on them.
    pub unknown: Vec<Unknown>,
    /// On the `uwpc` machine, what would make UW/PC go outside its memory.
    pub overruns: Vec<Overrun>,
    unknown_count: u64,
}

impl Outcome {
    pub(super) fn of(machine: &Machine) -> Self {
        let (unknown, overruns) = (machine.unknown().to_vec(), machine.overruns().to_vec());
        Self { unknown, overruns, unknown_count: machine.unknown_count() }
    }

    /// How many unknown sequences came, listed or not.
    pub fn unknown_count(&self) -> u64 {
        self.unknown_count
    }

    /// One line of printable ASCII with the count and the commonest, if there were any.
    pub fn unknown_summary(&self) -> Option<String> {
        let spelled = |Unknown { sequence, .. }: &Unknown| match sequence.split_at_checked(NAMED_BYTES) {
            Some((start, [_, ..])) => format!("{}...", notation::escape(start)),
            _ => notation::escape(sequence),
        };
        let mut commonest: Vec<_> = self.unknown.iter().collect();
        commonest.sort_by_key(|unknown| Reverse(unknown.count));
        let first = spelled(commonest.first()?);
        let named: Vec<_> =
            commonest.iter().take(NAMED).map(|unknown| format!("{} ({})", spelled(unknown), unknown.count)).collect();
        Some(match self.unknown_count() {
            1 => format!("1 unknown sequence, {first}"),
            count => format!("{count} unknown sequences, most often {}", named.join(", ")),
        })
    }
}
