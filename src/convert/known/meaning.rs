//! What each capability promises. One that is not here is swallowed, and reported.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::table::*;
use super::value::{P1, P2};

/// Where two capabilities have the same bytes and cannot both be right, the earlier wins.
#[rustfmt::skip]
const MEANINGS: &[(&str, &[Action])] = &[
    ("cup", &[With(Row, P1), With(Column, P2)]),
    ("hpa", &[With(Column, P1)]),
    ("vpa", &[With(Row, P1)]),
    ("csr", &[Region(P1, P2)]),
    ("cuu", &[With(Up, P1)]),
    ("cud", &[With(Down, P1)]),
    ("cub", &[With(Left, P1)]),
    ("cuf", &[With(Right, P1)]),
    ("il", &[With(InsertLines, P1)]),
    ("dl", &[With(DeleteLines, P1)]),
    ("ich", &[With(InsertCells, P1)]),
    ("dch", &[With(DeleteCells, P1)]),
    ("ech", &[With(EraseCells, P1)]),
    ("indn", &[With(ScrollUp, P1)]),
    ("rin", &[With(ScrollDown, P1)]),
    ("rep", &[PrintTimes(P1, P2)]),
    ("mc5p", &[With(BytesToPrinter, P1)]),
    ("geos43", &[With(Row, P1), RETURN]),
    ("geos44", &[FIRST_ROW, With(Column, P1)]),
    ("geos50", &[With(Index, P1)]),
    ("geos60", &[Region(ZERO, P1)]),
    ("geos5", &[With(InsertLines, ONE)]),
    ("geos39", &[Do(Step::Index)]),
    ("geos57", &[Do(Step::ReportIdentity)]),
    ("geos58", &[Do(Step::WholeRegion)]),
    ("geos67", &[Do(Step::ReportCursor)]),
    ("geos70", &[Do(Step::EraseUp)]),
    ("geos71", &[Do(Step::EraseLeft), Do(Step::EraseRight)]),
    ("geos72", &[With(Down, ONE)]),
    ("geos80", &[Do(Step::LineFeed)]),
    ("cr", &[RETURN]),
    ("cub1", &[With(Left, ONE)]),
    ("cuf1", &[With(Right, ONE)]),
    ("cud1", &[With(Down, ONE)]),
    ("cuu1", &[With(Up, ONE)]),
    ("ind", &[Do(Step::Index)]),
    ("ri", &[Do(Step::ReverseIndex)]),
    ("home", &[FIRST_ROW, RETURN]),
    ("el", &[Do(Step::EraseRight)]),
    ("clear", &[Do(Step::EraseAll), FIRST_ROW, RETURN]),
    ("ed", &[Do(Step::EraseDown)]),
    ("nel", &[RETURN, Do(Step::LineFeed)]),
    ("ll", &[With(Row, LAST_ROW), RETURN]),
    ("el1", &[Do(Step::EraseLeft)]),
    ("il1", &[With(InsertLines, ONE)]),
    ("dl1", &[With(DeleteLines, ONE)]),
    ("ich1", &[Do(Step::OpenCell)]),
    ("dch1", &[With(DeleteCells, ONE)]),
    ("smir", &[Set(Mode::Insert, true)]),
    ("rmir", &[Set(Mode::Insert, false)]),
    ("ht", &[With(Tab, ONE)]),
    ("cbt", &[With(BackTab, ONE)]),
    ("hts", &[Do(Step::SetTab)]),
    ("tbc", &[Do(Step::ClearTabs)]),
    ("sc", &[Do(Step::SaveCursor)]),
    ("rc", &[Do(Step::RestoreCursor)]),
    ("bel", &[Do(Step::Bell)]),
    ("OTbc", &[With(Left, ONE)]),
    ("OTnl", &[Do(Step::Index)]),
    ("smam", &[Set(Mode::Wrap, true)]),
    ("rmam", &[Set(Mode::Wrap, false)]),
    ("civis", &[Set(Mode::CursorVisible, false)]),
    ("cnorm", &[Set(Mode::CursorVisible, true)]),
    ("rev", &[on(REVERSE)]),
    ("smul", &[on(UNDERLINE)]),
    ("blink", &[on(BLINK)]),
    ("bold", &[on(BOLD)]),
    ("dim", &[on(DIM)]),
    ("invis", &[on(INVISIBLE)]),
    ("sitm", &[on(ITALIC)]),
    ("smxx", &[on(STRIKE)]),
    ("smacs", &[Look { on: LINE_DRAWING, off: 0 }]),
    ("rmacs", &[Look { on: 0, off: LINE_DRAWING }]),
    ("rmul", &[off(UNDERLINE)]),
    ("ritm", &[off(ITALIC)]),
    ("rmxx", &[off(STRIKE)]),
    ("mc0", PRINT_SCREEN),
    ("meml", &[Setting("escape LockRowsAbove")]),
    ("memu", &[Do(Step::WholeRegion)]),
    ("u7", &[Do(Step::ReportCursor)]),
    ("u9", &[Do(Step::ReportIdentity)]),
];

/// Strings that are right if the sequences in them do what they do elsewhere, in the entry or in the standard.
#[rustfmt::skip]
pub(crate) const COMPOSITE: &[&str] = &[
    "is1", "is2", "is3", "rs1", "rs2", "rs3", "OTi2", "OTrs", "smcup", "rmcup", "dsl", "csl", "TS", "s0ds", "s1ds",
    "smul2", "blink2", "norm", "opaq", "gsbom", "grbom", "setrgbf", "setrgbb", "mrcup", "dispc", "s2ds", "s3ds",
    "S0", "E0", "Smulx",
];

/// Strings that are right if the family or the standard knows their sequences, and acts on one.
#[rustfmt::skip]
pub(crate) const SERVED: &[&str] = &[
    "flash", "tsl", "pfkey", "pfloc", "pfx", "pfxl", "pln", "smln", "rmln", "mc5", "smpch", "rmpch", "smglr",
    "smglp", "smgrp", "smgl", "smgr", "mgc", "Cmg", "Clmg", "Enmg", "Dsmg", "BE", "BD", "Enbp", "Dsbp", "RV",
];

/// The GEOS functions that take lists of attributes or modes.
pub(crate) const GEOS_LISTS: &[&str] = &["geos42", "geos59", "geos78", "geos79"];

/// Strings that only prepare the terminal for something that the emulator is always ready for.
pub(crate) const NEEDLESS: &[&str] =
    &["smkx", "rmkx", "enacs", "smdc", "rmdc", "ip", "rmp", "fsl", "mc4", "geos36", "geos56"];

/// The capability's rank among the others, and its promise.
pub(crate) fn of(name: &str, entry: &Entry) -> Option<(usize, &'static [Action])> {
    static RANKS: LazyLock<FxHashMap<&str, usize>> =
        LazyLock::new(|| MEANINGS.iter().map(|row| row.0).zip(0..).collect());

    let rank = *RANKS.get(name)?;
    let actions: &[Action] = match name {
        "cub1" if entry.flag("bw") => &[Do(Step::LeftWrapping)],
        "ht" if entry.flag("xt") => &[Do(Step::BlankingTab)],
        _ => MEANINGS[rank].1,
    };
    Some((rank, actions))
}
