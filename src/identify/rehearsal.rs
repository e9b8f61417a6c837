//! Runs a sample on an entry's emulator, a byte at a time.
//!
//! The emulator knows more than the entry: all that its family or ECMA-48 obeys, and where each sequence ends.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::sample::Sample;
use crate::convert::{Options, compile};
use crate::entry::Entry;
use crate::screen::{Screen, Style};
use crate::vm::{Config, Machine, Program};

/// Ample for any sample of real output. A flood of long repeats stops here, for every entry alike.
const WORK_LIMIT: u64 = 5_000_000;

pub(super) struct Rehearsal {
    /// One for each of the sample's bytes, as far as the work limit allowed.
    steps: Vec<Step>,
    /// A hash of the text that is on the screen at the end, and one of its looks too.
    pub text: u64,
    pub picture: u64,
}

#[derive(Clone, Copy)]
struct Step {
    starts: bool,
    is_unknown: bool,
    /// The cursor's row and column after it.
    cursor: (u16, u16),
}

/// What a terminal takes as one: a character, a control or a sequence.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub len: usize,
    pub is_known: bool,
}

impl Rehearsal {
    /// `None` if the emulator cannot start.
    pub fn new(entry: &Entry, sample: &Sample, (rows, cols): (usize, usize)) -> Option<Self> {
        let config = Config { rows, cols, encoding: sample.encoding, work_limit: WORK_LIMIT, ..Config::default() };
        let program = Program::load(&compile(entry, &Options::default()).trm).ok()?;
        let mut machine = Machine::new(&program, &config).ok()?;
        let mut steps: Vec<Step> = Vec::with_capacity(sample.bytes.len());
        for &byte in &sample.padded {
            let Ok(step) = machine.step(byte) else { break };
            let cursor = machine.screen().cursor();
            let cursor = (cursor.row as u16, cursor.col as u16);
            match steps.last_mut() {
                // A NUL is not always padding: on a Hazeltine or a Dasher it is row or column 0.
                Some(last) if byte == 0 => last.cursor = cursor,
                None if byte == 0 => {}
                _ => steps.push(Step { starts: step.starts, is_unknown: step.unknown, cursor }),
            }
        }
        let screen = machine.screen();
        Some(Self { steps, text: hash_shown(screen, |_| ()), picture: hash_shown(screen, |style| style) })
    }

    pub fn has_reached(&self, at: usize) -> bool {
        at < self.steps.len()
    }

    /// `None` in the middle of a sequence.
    pub fn unit_at(&self, at: usize) -> Option<Unit> {
        let steps = self.steps.get(at..).filter(|steps| steps.first().is_some_and(|first| first.starts))?;
        let len = 1 + steps[1..].iter().take_while(|step| !step.starts).count();
        Some(Unit { len, is_known: !steps[..len].iter().any(|step| step.is_unknown) })
    }

    /// The cursor's row and column once `count` bytes have been read.
    pub fn cursor_after(&self, count: usize) -> Option<(usize, usize)> {
        let (row, col) = count.checked_sub(1).map_or(Some((0, 0)), |last| Some(self.steps.get(last)?.cursor))?;
        Some((row.into(), col.into()))
    }
}

/// Blanks are left out, so that screens of different sizes can be the same.
fn hash_shown<T: Hash + PartialEq>(screen: &Screen, look: impl Fn(Style) -> T) -> u64 {
    let cells = (0..screen.rows()).flat_map(|row| screen.cells(row).map(move |cell| (row, cell)));
    let shown = cells.filter(|(_, cell)| cell.ch != ' ' || look(cell.style) != look(Style::default()));
    shown.fold(0, |hash, (row, cell)| FxBuildHasher.hash_one((hash, row, cell.col, cell.ch, look(cell.style))))
}
