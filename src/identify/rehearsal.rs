//! Runs a sample on an entry's emulator, to see whether it makes sense there.
//!
//! Many entries spell a sample equally well and differ in what the bytes do: which way a control moves, or what
//! happens at the right margin. A program keeps track of its terminal's screen, so on the right one it asks for
//! nothing pointless.

use std::hash::BuildHasher;

use super::reading::{Meaning, Reading};
use super::sample::Sample;
use super::vocabulary::Effect;
use crate::cap::Target;
use crate::convert::convert;
use crate::entry::Entry;
use crate::vm::{Config, Machine, Program};

/// Ample for any sample of real output. A flood of long repeats stops here, for every entry alike.
const WORK_LIMIT: u64 = 5_000_000;

pub(super) struct Rehearsal {
    pub bits: f32,
    /// A hash of the text that is on the screen at the end.
    pub screen: u64,
}

/// How often the sample did what a careful program would not.
#[derive(Default)]
struct Oddities {
    jumps_in_place: u32,
    steps_in_place: u32,
    /// Terminals that delay the wrap differ in where the cursor is meanwhile, so programs seldom rely on it.
    delayed_wraps_relied_on: u32,
}

impl Oddities {
    /// Only the first few count: a careless program does the same again and again.
    fn bits(&self) -> f32 {
        (6 * self.jumps_in_place.min(2) + 12 * self.steps_in_place.min(2) + 3 * self.delayed_wraps_relied_on.min(4))
            as f32
    }
}

/// `None` if the emulator cannot run the sample.
pub(super) fn rehearse(entry: &Entry, reading: &Reading, sample: &Sample) -> Option<Rehearsal> {
    let (rows, cols) = reading.size;
    let config = Config { rows, cols, encoding: sample.encoding, work_limit: WORK_LIMIT, ..Config::default() };
    let program = Program::load(&convert(entry, Target::default()).trm).ok()?;
    let mut machine = Machine::new(&program, &config).ok()?;
    let delays_wrap = entry.flag("am") && entry.flag("xenl");
    let (mut oddities, mut wrap_is_due) = (Oddities::default(), false);
    for token in &reading.tokens {
        let (bytes, before) = (&sample.bytes[token.place.clone()], machine.screen().cursor());
        if machine.feed(bytes).is_err() {
            break;
        }
        match token.meaning {
            Meaning::Text if delays_wrap && bytes.is_ascii() => {
                let end = before.col + usize::from(wrap_is_due) + bytes.len();
                oddities.delayed_wraps_relied_on += u32::from(end > cols);
                wrap_is_due = end % cols == 0;
            }
            Meaning::Capability(word) if word.usage.effect != Effect::Other => {
                // A line end may scroll, and the tty driver adds its CR wherever the cursor is.
                let ends_line = bytes.ends_with(b"\n") || sample.bytes[token.place.start..].starts_with(b"\r\n");
                let went_nowhere = machine.screen().cursor() == before && !ends_line;
                match (word.usage.effect, std::mem::take(&mut wrap_is_due)) {
                    (Effect::Step, true) => oddities.delayed_wraps_relied_on += 1,
                    (Effect::Step, false) => oddities.steps_in_place += u32::from(went_nowhere),
                    (Effect::Jump, false) => oddities.jumps_in_place += u32::from(went_nowhere),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    let mut lines: Vec<String> = (0..rows).map(|row| machine.screen().line(row)).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    Some(Rehearsal { bits: oddities.bits(), screen: rustc_hash::FxBuildHasher.hash_one(lines) })
}
