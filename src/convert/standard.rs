//! What a terminal is taken to understand where its entry is silent: ASCII's controls, and for those that speak it,
//! ECMA-48 with the common DEC and xterm additions.

use std::sync::LazyLock;

use super::action::Action::{Do, Region, Set, With};
use super::action::Verb::*;
use super::action::{Action, FIRST_ROW, Mode, ONE, Omitted, RETURN, Source, Step, Value, off, on};
use super::pattern::{Token, literal};
use super::trie::{Argument, Binding, Reads, Syntax, Trie};
use crate::screen::pen::look::*;

type Row = (&'static str, &'static str, &'static [Action]);

const ASCII: &[Row] = &[
    ("\x07", "BEL", &[Do(Step::Bell)]),
    ("\x08", "BS", &[With(Left, ONE)]),
    ("\t", "HT", &[With(Tab, ONE)]),
    ("\n", "LF", &[Do(Step::LineFeed)]),
    ("\r", "CR", &[RETURN]),
    ("\x11", "XON", &[]),
    ("\x13", "XOFF", &[]),
    ("\x7f", "DEL", &[]),
];

const COUNT: Value = Value::of(Source::Argument(0, Omitted::One));
const PLACE: Value = COUNT.plus(-1);
const GO: &[Action] = &[With(Row, PLACE), With(Column, Value::of(Source::Argument(1, Omitted::One)).plus(-1))];
const BOTTOM: Value = Value::of(Source::Argument(1, Omitted::Height)).plus(-1);
const SAVE: &[Action] = &[Do(Step::SaveCursor), Do(Step::SavePen)];
const RESTORE: &[Action] = &[Do(Step::RestoreCursor), Do(Step::RestorePen)];

#[rustfmt::skip]
const RESET: [Action; 15] = [
    Do(Step::PlainPen), Do(Step::WholeRegion), Set(Mode::Insert, false), Set(Mode::Origin, false),
    Set(Mode::CursorVisible, true), Set(Mode::G0, false), Set(Mode::Shift, false),
    Set(Mode::Wrap, true), Set(Mode::Newline, false), Set(Mode::AlternateScreen, false), Do(Step::DefaultTabs),
    Do(Step::EraseAll), FIRST_ROW, RETURN, Do(Step::SaveCursor),
];

/// `%` stands for any parameters. In a sequence that ends in `h`, `l` or `m`, each parameter acts by itself.
#[rustfmt::skip]
const ECMA_48: &[Row] = &[
    ("\x0b", "VT", &[Do(Step::LineFeed)]),
    ("\x0c", "FF", &[Do(Step::LineFeed)]),
    ("\x0e", "SO", &[Set(Mode::Shift, true)]),
    ("\x0f", "SI", &[Set(Mode::Shift, false)]),
    ("\x18", "CAN", &[]),
    ("\x1a", "SUB", &[]),
    ("\x1b#8", "DECALN", &[Do(Step::Align), Do(Step::WholeRegion), FIRST_ROW, RETURN]),
    ("\x1b(0", "SCS", &[Set(Mode::G0, true)]),
    ("\x1b(A", "SCS", &[Set(Mode::G0, false)]),
    ("\x1b(B", "SCS", &[Set(Mode::G0, false)]),
    ("\x1b)0", "SCS", &[Set(Mode::G1, true)]),
    ("\x1b)A", "SCS", &[Set(Mode::G1, false)]),
    ("\x1b)B", "SCS", &[Set(Mode::G1, false)]),
    ("\x1b7", "DECSC", SAVE),
    ("\x1b8", "DECRC", RESTORE),
    ("\x1b=", "DECKPAM", &[]),
    ("\x1b>", "DECKPNM", &[]),
    ("\x1bD", "IND", &[Do(Step::Index)]),
    ("\x1bE", "NEL", &[RETURN, Do(Step::Index)]),
    ("\x1bH", "HTS", &[Do(Step::SetTab)]),
    ("\x1bM", "RI", &[Do(Step::ReverseIndex)]),
    ("\x1b\\", "ST", &[]),
    ("\x1bc", "RIS", &RESET),
    ("\x1b]0;", "OSC", &[Do(Step::Title)]),
    ("\x1b]2;", "OSC", &[Do(Step::Title)]),
    ("\x1b[%@", "ICH", &[With(InsertCells, COUNT)]),
    ("\x1b[%A", "CUU", &[With(Up, COUNT)]),
    ("\x1b[%B", "CUD", &[With(Down, COUNT)]),
    ("\x1b[%C", "CUF", &[With(Right, COUNT)]),
    ("\x1b[%D", "CUB", &[With(Left, COUNT)]),
    ("\x1b[%E", "CNL", &[With(Down, COUNT), RETURN]),
    ("\x1b[%F", "CPL", &[With(Up, COUNT), RETURN]),
    ("\x1b[%G", "CHA", &[With(Column, PLACE)]),
    ("\x1b[%H", "CUP", GO),
    ("\x1b[%I", "CHT", &[With(Tab, COUNT)]),
    ("\x1b[0J", "ED", &[Do(Step::EraseDown)]),
    ("\x1b[1J", "ED", &[Do(Step::EraseUp)]),
    ("\x1b[2J", "ED", &[Do(Step::EraseAll)]),
    ("\x1b[0K", "EL", &[Do(Step::EraseRight)]),
    ("\x1b[1K", "EL", &[Do(Step::EraseLeft)]),
    ("\x1b[2K", "EL", &[Do(Step::EraseLeft), Do(Step::EraseRight)]),
    ("\x1b[%L", "IL", &[With(InsertLines, COUNT), RETURN]),
    ("\x1b[%M", "DL", &[With(DeleteLines, COUNT), RETURN]),
    ("\x1b[%P", "DCH", &[With(DeleteCells, COUNT)]),
    ("\x1b[%S", "SU", &[With(ScrollUp, COUNT)]),
    ("\x1b[%T", "SD", &[With(ScrollDown, COUNT)]),
    ("\x1b[%X", "ECH", &[With(EraseCells, COUNT)]),
    ("\x1b[%Z", "CBT", &[With(BackTab, COUNT)]),
    ("\x1b[%`", "HPA", &[With(Column, PLACE)]),
    ("\x1b[%a", "HPR", &[With(Right, COUNT)]),
    ("\x1b[%b", "REP", &[With(Repeat, COUNT)]),
    ("\x1b[0c", "DA", &[Do(Step::ReportIdentity)]),
    ("\x1b[%d", "VPA", &[With(Row, PLACE)]),
    ("\x1b[%e", "VPR", &[With(Down, COUNT)]),
    ("\x1b[%f", "HVP", GO),
    ("\x1b[0g", "TBC", &[Do(Step::ClearTab)]),
    ("\x1b[3g", "TBC", &[Do(Step::ClearTabs)]),
    ("\x1b[5n", "DSR", &[Do(Step::ReportStatus)]),
    ("\x1b[6n", "DSR", &[Do(Step::ReportCursor)]),
    ("\x1b[%r", "DECSTBM", &[Region(PLACE, BOTTOM), FIRST_ROW, RETURN]),
    ("\x1b[0;0s", "SCOSC", &[Do(Step::SaveCursor)]),
    ("\x1b[0u", "SCORC", &[Do(Step::RestoreCursor)]),
    ("\x1b[%!p", "DECSTR", RESET.split_at(7).0),
    ("\x1b[?0J", "DECSED", &[Do(Step::EraseDown)]),
    ("\x1b[?1J", "DECSED", &[Do(Step::EraseUp)]),
    ("\x1b[?2J", "DECSED", &[Do(Step::EraseAll)]),
    ("\x1b[?0K", "DECSEL", &[Do(Step::EraseRight)]),
    ("\x1b[?1K", "DECSEL", &[Do(Step::EraseLeft)]),
    ("\x1b[?2K", "DECSEL", &[Do(Step::EraseLeft), Do(Step::EraseRight)]),
    ("\x1b[4h", "IRM", &[Set(Mode::Insert, true)]),
    ("\x1b[4l", "IRM", &[Set(Mode::Insert, false)]),
    ("\x1b[20h", "LNM", &[Set(Mode::Newline, true)]),
    ("\x1b[20l", "LNM", &[Set(Mode::Newline, false)]),
    ("\x1b[?1h", "DECCKM", &[Set(Mode::Keypad, true)]),
    ("\x1b[?1l", "DECCKM", &[Set(Mode::Keypad, false)]),
    ("\x1b[?6h", "DECOM", &[Set(Mode::Origin, true), FIRST_ROW, RETURN]),
    ("\x1b[?6l", "DECOM", &[Set(Mode::Origin, false), FIRST_ROW, RETURN]),
    ("\x1b[?7h", "DECAWM", &[Set(Mode::Wrap, true)]),
    ("\x1b[?7l", "DECAWM", &[Set(Mode::Wrap, false)]),
    ("\x1b[?25h", "DECTCEM", &[Set(Mode::CursorVisible, true)]),
    ("\x1b[?25l", "DECTCEM", &[Set(Mode::CursorVisible, false)]),
    ("\x1b[?47h", "ALTBUF", &[Set(Mode::AlternateScreen, true)]),
    ("\x1b[?47l", "ALTBUF", &[Set(Mode::AlternateScreen, false)]),
    ("\x1b[?1047h", "ALTBUF", &[Set(Mode::AlternateScreen, true)]),
    ("\x1b[?1047l", "ALTBUF", &[Set(Mode::AlternateScreen, false)]),
    ("\x1b[?1048h", "DECSC", SAVE),
    ("\x1b[?1048l", "DECRC", RESTORE),
    ("\x1b[?1049h", "ALTBUF", &[SAVE[0], SAVE[1], Set(Mode::AlternateScreen, true), Do(Step::EraseAll)]),
    ("\x1b[?1049l", "ALTBUF", &[Set(Mode::AlternateScreen, false), RESTORE[0], RESTORE[1]]),
    ("\x1b[0m", "SGR", &[Do(Step::PlainPen)]),
    ("\x1b[1m", "SGR", &[on(BOLD)]),
    ("\x1b[2m", "SGR", &[on(DIM)]),
    ("\x1b[3m", "SGR", &[on(ITALIC)]),
    ("\x1b[4m", "SGR", &[on(UNDERLINE)]),
    ("\x1b[5m", "SGR", &[on(BLINK)]),
    ("\x1b[6m", "SGR", &[on(BLINK)]),
    ("\x1b[7m", "SGR", &[on(REVERSE)]),
    ("\x1b[8m", "SGR", &[on(INVISIBLE)]),
    ("\x1b[9m", "SGR", &[on(STRIKE)]),
    ("\x1b[10m", "SGR", &[]),
    ("\x1b[21m", "SGR", &[on(UNDERLINE)]),
    ("\x1b[22m", "SGR", &[off(BOLD | DIM)]),
    ("\x1b[23m", "SGR", &[off(ITALIC)]),
    ("\x1b[24m", "SGR", &[off(UNDERLINE)]),
    ("\x1b[25m", "SGR", &[off(BLINK)]),
    ("\x1b[27m", "SGR", &[off(REVERSE)]),
    ("\x1b[28m", "SGR", &[off(INVISIBLE)]),
    ("\x1b[29m", "SGR", &[off(STRIKE)]),
    ("\x1b[38m", "SGR", &[Do(Step::LongForeground)]),
    ("\x1b[39m", "SGR", &[Do(Step::DefaultForeground)]),
    ("\x1b[48m", "SGR", &[Do(Step::LongBackground)]),
    ("\x1b[49m", "SGR", &[Do(Step::DefaultBackground)]),
    ("\x1b[58m", "SGR", &[Do(Step::LongIgnored)]),
];

/// The first SGR parameter of eight, the layer that they colour, and their first colour.
const COLORS: [(i16, super::action::Verb, i16); 4] =
    [(30, Foreground, 0), (40, Background, 0), (90, Foreground, 8), (100, Background, 8)];

/// The bytes that follow ESC to open a control string.
pub(super) const STRING_OPENERS: &[u8] = b"P]X^_";

fn add(trie: &mut Trie<'static>, spelling: &str, name: &'static str, actions: &[Action]) {
    let tokens = spelling.bytes().map(|byte| if byte == b'%' { Token::Number(None) } else { Token::Byte(byte) });
    let tokens = &tokens.collect::<Vec<_>>();
    let is_bound = trie.bind(Binding { tokens, argument: Argument::Any, actions: actions.to_vec(), name, firm: false });
    debug_assert!(is_bound, "{spelling:?}");
}

pub(super) static PLAIN: LazyLock<Trie> = LazyLock::new(|| {
    let mut trie = Trie::new();
    ASCII.iter().for_each(|&(spelling, name, actions)| add(&mut trie, spelling, name, actions));
    trie
});

pub(super) static ECMA: LazyLock<Trie> = LazyLock::new(|| {
    let mut trie = PLAIN.clone();
    let mut open = |bytes: &[u8], syntax, reads| {
        if let Some(walk) = trie.grow(&literal(bytes), &[]) {
            (trie.nodes[walk.node].syntax, trie.nodes[walk.node].reads) = (syntax, reads);
        }
    };
    open(b"\x1b", Syntax::Escape, Reads::Byte);
    open(b"\x1b[", Syntax::Csi, Reads::List);
    STRING_OPENERS.iter().for_each(|&byte| open(&[0x1B, byte], Syntax::String, Reads::Byte));
    ECMA_48.iter().for_each(|&(spelling, name, actions)| add(&mut trie, spelling, name, actions));
    for (first, layer, color) in COLORS {
        (0..8).for_each(|n| {
            add(&mut trie, &format!("\x1b[{}m", first + n), "SGR", &[With(layer, Value::constant(color + n))])
        });
    }
    trie
});
