//! What a sample did on an emulator that no careful program would ask for.
//!
//! Many entries spell a sample equally well and differ in what the bytes do: which way a control moves, or what
//! happens at the right margin. A program keeps track of its terminal's screen, so on the right one it asks for
//! nothing pointless.

use std::ops::Range;

use super::reading::{Meaning, Reading, Token};
use super::rehearsal::Rehearsal;
use super::sample::Sample;
use super::vocabulary::Effect;
use crate::entry::Entry;

#[derive(Default)]
pub(super) struct Oddities {
    jumps_in_place: usize,
    steps_in_place: usize,
    /// Terminals that delay the wrap differ in where the cursor is meanwhile, so curses seldom relies on it.
    delayed_wraps_relied_on: usize,
    /// Characters that never reached the screen, as after the ^X that turns a Wyse 50's printer on.
    lost_characters: usize,
    /// The VT132's entry ends insert mode with what starts it on a VT102.
    stays_inserting: bool,
}

impl Oddities {
    pub fn count(entry: &Entry, reading: &Reading, rehearsal: &Rehearsal, sample: &Sample) -> Self {
        let cols = reading.size.1;
        let minds_wrap = entry.flag("am") && entry.flag("xenl");
        let (mut oddities, mut wrap_is_due) = (Self::default(), false);
        for Token { place, meaning } in &reading.tokens {
            let (Some(before), Some(after)) = (rehearsal.cursor_after(place.start), rehearsal.cursor_after(place.end))
            else {
                break;
            };
            let bytes = &sample.bytes[place.clone()];
            match meaning {
                Meaning::Text if bytes.is_ascii() => {
                    oddities.lost_characters += lost_characters(rehearsal, place.clone(), cols);
                    let end = before.1 + usize::from(wrap_is_due) + bytes.len();
                    oddities.delayed_wraps_relied_on += usize::from(minds_wrap && end > cols);
                    wrap_is_due = minds_wrap && end.is_multiple_of(cols);
                }
                Meaning::Capability(word) if word.usage.effect != Effect::Other => {
                    // A line end may scroll, and the tty driver adds its CR wherever the cursor is.
                    let ends_line = bytes.ends_with(b"\n") || sample.bytes[place.start..].starts_with(b"\r\n");
                    let went_nowhere = usize::from(after == before && !ends_line);
                    match (word.usage.effect, std::mem::take(&mut wrap_is_due)) {
                        (Effect::Step, true) => oddities.delayed_wraps_relied_on += 1,
                        (Effect::Step, false) => oddities.steps_in_place += went_nowhere,
                        (Effect::Jump, false) => oddities.jumps_in_place += went_nowhere,
                        _ => {}
                    }
                }
                Meaning::Capability(word) if matches!(&*word.name, "smir" | "rmir") => {
                    oddities.stays_inserting = word.name == "smir" && entry.string("smir") != entry.string("rmir");
                }
                _ => {}
            }
        }
        // Whoever writes for one terminal by hand may well know how it wraps.
        if reading.is_hard_coded {
            oddities.delayed_wraps_relied_on = oddities.delayed_wraps_relied_on.min(2);
        }
        // A shell's log comes from a window of any width, and a file with no CR meets the margin on any terminal.
        if reading.is_log || sample.lacks_returns {
            return Self { lost_characters: oddities.lost_characters, ..Self::default() };
        }
        oddities
    }

    /// Of most kinds only the first few count: a careless program does the same again and again.
    pub fn bits(&self) -> f32 {
        let in_place = 6 * self.jumps_in_place.min(2) + 12 * self.steps_in_place.min(2);
        let inserting = 12 * usize::from(self.stays_inserting);
        (in_place + inserting + 3 * self.delayed_wraps_relied_on.min(4) + self.lost_characters / 4) as f32
    }
}

/// How many of these characters left the cursor where it was, though it had room to move.
fn lost_characters(rehearsal: &Rehearsal, text: Range<usize>, cols: usize) -> usize {
    let moves = text.filter_map(|at| rehearsal.cursor_after(at).zip(rehearsal.cursor_after(at + 1)));
    // A row of double width ends halfway.
    let has_room = |col: usize| col + 1 < cols && col + 1 != cols / 2;
    moves.filter(|(before, after)| before == after && has_room(before.1)).count()
}
