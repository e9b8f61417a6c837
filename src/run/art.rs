//! How high a screen BBS art needs. Much of it has no SAUCE record, and some has one that says too little.

use super::error::Error;
use super::options::{Limits, Options};
use crate::capture::{self, EncodingEvidence, Piece};
use crate::vm::{Config, Encoding, Machine, Program};

/// The screen of DOS, on which a picture that names its rows may count on scrolling.
const DOS_ROWS: usize = 25;

/// The rows that `picture` takes up, found by drawing it on a screen with rows to spare.
pub(super) fn height(
    picture: &[u8],
    program: &Program,
    config: &Config,
    options: &Options,
    limits: &Limits,
) -> Result<usize, Error> {
    let Some(mut piece) = Piece::of(None, picture) else { return Ok(0) };
    piece.repair(options.parity, options.newline);
    let mut evidence = EncodingEvidence::OF_ART;
    evidence.weigh(&piece.bytes);
    let encoding = options.encoding.unwrap_or(evidence.verdict(Encoding::EightBit));
    let rows = limits.max_rows_or_cols.min(if capture::is_addressed(picture) { DOS_ROWS } else { usize::MAX });
    let mut machine = Machine::new(program, &Config { rows, encoding, history: false, ..config.clone() })?;
    machine.feed(&piece.bytes)?;

    let (screen, cursor) = (machine.screen(), machine.screen().cursor());
    let last_drawn = (0..screen.rows()).rfind(|&row| screen.cells(row).any(|cell| cell.ch != ' '));
    // The last rows may be coloured blanks.
    Ok(last_drawn.map_or(0, |row| row + 1).max(cursor.row + usize::from(cursor.col > 0)))
}
