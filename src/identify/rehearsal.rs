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
use crate::entry::Entry;
use crate::format::{self, Format};
use crate::screen::Screen;
use crate::vm::{Config, Machine, Program};

/// A motion that goes nowhere, or an erasure of nothing.
const POINTLESS_BITS: f32 = 6.0;
/// Text that piles up in the last column of a terminal that does not wrap.
const OVERRUN_BITS: f32 = 12.0;
/// Terminals that delay the wrap differ in where the cursor is meanwhile, so programs seldom rely on it.
const DELAYED_WRAP_BITS: f32 = 3.0;
/// Saved for each character that is already on the screen: programs retype them to move right.
const RETYPED_BITS: f32 = 3.0;
/// Ample for any sample of real output. A flood of long repeats stops here, for every entry alike.
const WORK_LIMIT: u64 = 20_000_000;

pub(super) struct Rehearsal {
    pub bits: f32,
    /// A hash of the text that is on the screen at the end.
    pub screen: u64,
}

/// `None` if the emulator cannot run the sample.
pub(super) fn rehearse(entry: &Entry, reading: &Reading, sample: &Sample) -> Option<Rehearsal> {
    let (rows, cols) = reading.size;
    let config = Config { rows, cols, encoding: sample.encoding, work_limit: WORK_LIMIT, ..Config::default() };
    let mut machine =
        Machine::new(&Program::load(&format::write(entry, Format::Trm, Target::default()).bytes).ok()?, &config)
            .ok()?;
    let (wraps, delays_wrap) = (entry.flag("am"), entry.flag("am") && entry.flag("xenl"));
    let (mut bits, mut at_margin) = (0.0, false);
    for token in &reading.tokens {
        let (bytes, before) = (&sample.bytes[token.place.clone()], machine.screen().cursor());
        let effect = match token.meaning {
            Meaning::Capability(word) => word.usage.effect,
            _ => Effect::Other,
        };
        if matches!(token.meaning, Meaning::Text) && bytes.is_ascii() {
            let end = before.col + usize::from(at_margin) + bytes.len();
            if end > cols {
                bits += if delays_wrap {
                    DELAYED_WRAP_BITS
                } else if wraps {
                    0.0
                } else {
                    OVERRUN_BITS
                };
            }
            bits -= RETYPED_BITS * retyped(machine.screen(), bytes) as f32;
            at_margin = end % cols == 0 && (delays_wrap || !wraps);
        } else if effect == Effect::Erase && ahead(machine.screen()).all(|ch| ch == ' ') {
            bits += POINTLESS_BITS;
        }
        if machine.feed(bytes).is_err() {
            break;
        }
        if matches!(effect, Effect::Jump | Effect::Step) {
            if machine.screen().cursor() == before && !(at_margin && delays_wrap) {
                bits += POINTLESS_BITS;
            } else if effect == Effect::Step && at_margin && delays_wrap {
                bits += DELAYED_WRAP_BITS;
            }
            at_margin = false;
        }
    }
    let mut lines: Vec<String> = (0..rows).map(|row| machine.screen().line(row)).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    Some(Rehearsal { bits, screen: rustc_hash::FxBuildHasher.hash_one(lines) })
}

/// The characters from the cursor to the end of its row.
fn ahead(screen: &Screen) -> impl Iterator<Item = char> {
    let cursor = screen.cursor();
    screen.cells(cursor.row).skip_while(move |cell| cell.col < cursor.col).map(|cell| cell.ch)
}

/// How many characters at the start of `text` are on the screen already, blanks apart.
fn retyped(screen: &Screen, text: &[u8]) -> usize {
    let same = ahead(screen).zip(text).take_while(|&(shown, &byte)| shown == char::from(byte));
    same.filter(|&(shown, _)| shown != ' ').count()
}
