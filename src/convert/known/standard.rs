//! What a terminal is taken to understand where its entry is silent: ASCII's controls, and for those that speak it,
//! ECMA-48 with DEC's and xterm's additions. Where terminals differ, xterm decides.

use super::table::*;
use super::value::{Omitted, Source};

#[rustfmt::skip]
pub(crate) static ASCII: Table = Table::of(&[
    ("^G", "bell", &[Do(Step::Bell)]),
    ("^H", "backspace", &[With(Left, ONE)]),
    ("^I", "tab", &[With(Tab, ONE)]),
    ("^J", "line feed", &[Do(Step::LineFeed)]),
    ("^M", "return", &[RETURN]),
    ("%{^Q ^S}", "flow control", NOTHING),
    ("^?", "padding", NOTHING),
]);

pub(crate) static ECMA_48: [Table; 11] = [
    Table { openers: OPENERS, ..Table::of(CONTROLS) },
    Table::of(RENDITION),
    Table::only(is_dec, VT100),
    Table::only(|entry| is_dec(entry) && entry.has("csr"), VT52_MODE),
    Table::only(|entry| entry.has("ech") || entry.has("ich") || is_emulator(entry), VT220),
    Table::only(|entry| entry.holds("smglr", "69h") || is_emulator(entry), VT420),
    Table::only(|entry| entry.holds("mc5", "5i"), PRINTER),
    Table::only(|entry| entry.holds("tsl", "1$}"), STATUS_ROW),
    Table::only(is_emulator, XTERM),
    Table::only(is_multiplexer, &[(r"\Ek", "window name", &[Text(Sink::Title, End::String, ZERO)])]),
    Table::only(|entry| is_linux(entry) && !entry.holds("smacs", "11m"), FONT),
];

/// The Linux console sets its palette in a way of its own.
pub(crate) fn is_linux(entry: &Entry) -> bool {
    entry.starts("initc", r"\E]P") && entry.holds("cnorm", "c")
}

/// screen and tmux. The entries for screen inside another terminal keep only its Home and End keys.
fn is_multiplexer(entry: &Entry) -> bool {
    let has_its_keys = entry.is("khome", r"\E[1~") && entry.is("kend", r"\E[4~") && !is_linux(entry);
    entry.is("flash", r"\Eg") || has_its_keys || (entry.is("khome", r"\EH") && entry.is("kcuu1", r"\EA"))
}

fn is_dec(entry: &Entry) -> bool {
    !is_linux(entry) && !entry.is("flash", r"\Eg")
}

/// A program in a window, as against a terminal of glass.
pub(crate) fn is_emulator(entry: &Entry) -> bool {
    entry.has("kmous") || entry.flag("XT")
}

const OPENERS: &[(&str, Syntax)] =
    &[(r"\E", Syntax::Escape), (r"\E[", Syntax::Csi), (r"\E%{P ] X \^ _}", Syntax::String)];

const COUNT: Value = count(0);
const PLACE: Value = COUNT.plus(-1);
const GO: &[Action] = &[With(Row, PLACE), With(Column, count(1).plus(-1))];
const BOTTOM: Value = Value::of(Source::Argument(1, Omitted::Height)).plus(-1);
const SAVE: &[Action] = &[Do(Step::SaveCursor), Do(Step::SavePen)];
const RESTORE: &[Action] = &[Do(Step::RestoreCursor), Do(Step::RestorePen)];
const ALTERNATE: Action = Set(Mode::AlternateScreen, true);
const MAIN: Action = Set(Mode::AlternateScreen, false);
const UNSHOWN_STRING: &[Action] = &[Text(Sink::Nowhere, End::String, ZERO)];

#[rustfmt::skip]
const SOFT_RESET: &[Action] = &[
    Do(Step::PlainPen), UNPROTECT, Do(Step::WholeRegion), Set(Mode::Insert, false), Set(Mode::Origin, false),
    Set(Mode::Wrap, true), Set(Mode::CursorVisible, true), Set(Mode::CursorKeys, false), Set(Mode::Shift, false),
    Designate(0, Charset::Ascii), Designate(1, Charset::Ascii), Setting("jsr soft_reset"),
];

/// In a sequence that ends in `h`, `l` or `m`, each parameter acts by itself.
#[rustfmt::skip]
const CONTROLS: &[Command] = &[
    ("%{^K ^L}", "line feed", &[Do(Step::LineFeed)]),
    ("^N", "shift out", &[Set(Mode::Shift, true)]),
    ("^O", "shift in", &[Set(Mode::Shift, false)]),
    ("%{^X ^Z}", "cancel", NOTHING),
    (r"\E#8", "alignment test", &[Edit("jmp alignment_test")]),
    (r"\E(%{0 2}", "G0 is graphics", &[Designate(0, Charset::Graphics)]),
    (r"\E(%{B 1}", "G0 is ASCII", &[Designate(0, Charset::Ascii)]),
    (r"\E(A", "G0 is British", &[Designate(0, Charset::British)]),
    (r"\E)%{0 2}", "G1 is graphics", &[Designate(1, Charset::Graphics)]),
    (r"\E)%{B 1}", "G1 is ASCII", &[Designate(1, Charset::Ascii)]),
    (r"\E)A", "G1 is British", &[Designate(1, Charset::British)]),
    (r"\E7", "save state", SAVE),
    (r"\E8", "restore state", RESTORE),
    (r"\E=", "keypad sends sequences", &[Setting("escape +Keypad")]),
    (r"\E>", "keypad sends digits", &[Setting("escape -Keypad")]),
    (r"\ED", "index", &[Do(Step::Index)]),
    (r"\EE", "next line", NEW_LINE),
    (r"\EH", "set tab", &[Do(Step::SetTab)]),
    (r"\EM", "reverse index", &[Do(Step::ReverseIndex)]),
    (r"\EZ", "identify", &[Do(Step::ReportIdentity)]),
    (r"\E\\", "string terminator", NOTHING),
    (r"\Ec", "reset", &[Do(Step::Reset), Do(Step::EraseAll), FIRST_ROW, RETURN]),
    (r"\E]%[0-9]", "icon, palette, link or the like", UNSHOWN_STRING),
    (r"\E]%{0 2};", "title", &[Text(Sink::Title, End::String, ZERO)]),
    (r"\E[%d@", "insert cells", &[With(InsertCells, COUNT)]),
    (r"\E[%dA", "up", &[With(Up, COUNT)]),
    (r"\E[%dB", "down", &[With(Down, COUNT)]),
    (r"\E[%d%{C a}", "right", &[With(Right, COUNT)]),
    (r"\E[%dD", "left", &[With(Left, COUNT)]),
    (r"\E[%dE", "down and return", &[With(Down, COUNT), RETURN]),
    (r"\E[%dF", "up and return", &[With(Up, COUNT), RETURN]),
    (r"\E[%d%{G `}", "column", &[With(Column, PLACE)]),
    (r"\E[%d%{H f}", "address", GO),
    (r"\E[%dI", "tabs", &[With(Tab, COUNT)]),
    (r"\E[0J", "erase down", &[Do(Step::EraseDown)]),
    (r"\E[1J", "erase up", &[Do(Step::EraseUp)]),
    (r"\E[2J", "erase all", &[Do(Step::EraseAll)]),
    (r"\E[3J", "erase what has scrolled off", NOTHING),
    (r"\E[0K", "erase right", &[Do(Step::EraseRight)]),
    (r"\E[1K", "erase left", &[Do(Step::EraseLeft)]),
    (r"\E[2K", "erase row", &[Do(Step::EraseLeft), Do(Step::EraseRight)]),
    (r"\E[%dL", "insert rows", &[With(InsertLines, COUNT), RETURN]),
    (r"\E[%dM", "delete rows", &[With(DeleteLines, COUNT), RETURN]),
    (r"\E[%dP", "delete cells", &[With(DeleteCells, COUNT)]),
    (r"\E[%dS", "scroll up", &[With(ScrollUp, COUNT)]),
    (r"\E[%dT", "scroll down", &[With(ScrollDown, COUNT)]),
    (r"\E[%dX", "erase cells", &[With(EraseCells, COUNT)]),
    (r"\E[%dZ", "back tabs", &[With(BackTab, COUNT)]),
    (r"\E[%db", "repeat", &[With(Repeat, COUNT)]),
    (r"\E[0c", "identify", &[Do(Step::ReportIdentity)]),
    (r"\E[%dd", "row", &[With(Row, PLACE)]),
    (r"\E[%de", "down past the margin", &[Edit("geta 1,1; jsr at_least_one; moved")]),
    (r"\E[0g", "clear tab", &[Do(Step::ClearTab)]),
    (r"\E[3g", "clear tabs", &[Do(Step::ClearTabs)]),
    (r"\E[5n", "report status", &[Reply(r"\E[0n")]),
    (r"\E[6n", "report cursor", &[Do(Step::ReportCursor)]),
    (r"\E[%dr", "margins", &[Region(PLACE, BOTTOM), FIRST_ROW, RETURN]),
    (r"\E[0;0s", "save cursor", &[Do(Step::SaveCursor)]),
    (r"\E[0u", "restore cursor", &[Do(Step::RestoreCursor)]),
    (r"\E[%d!p", "soft reset", SOFT_RESET),
    (r"\E[?%dJ", "erase unprotected", &[Edit("jmp erase_unprotected")]),
    (r"\E[?%dK", "erase unprotected in row", &[Edit("jmp erase_unprotected_row")]),
    (r"\E[4h", "insert on", &[Set(Mode::Insert, true)]),
    (r"\E[4l", "insert off", &[Set(Mode::Insert, false)]),
    (r"\E[20h", "newline mode on", &[Set(Mode::Newline, true)]),
    (r"\E[20l", "newline mode off", &[Set(Mode::Newline, false)]),
    (r"\E[?1h", "application arrows", &[Set(Mode::CursorKeys, true)]),
    (r"\E[?1l", "normal arrows", &[Set(Mode::CursorKeys, false)]),
    (r"\E[?%{4 8}%{h l}", "smooth scroll or key repeat", NOTHING),
    (r"\E[?5h", "reverse screen", &[Setting("escape +ReverseScreen")]),
    (r"\E[?5l", "normal screen", &[Setting("escape -ReverseScreen")]),
    (r"\E[?6h", "origin on", &[Set(Mode::Origin, true), FIRST_ROW, RETURN]),
    (r"\E[?6l", "origin off", &[Set(Mode::Origin, false), FIRST_ROW, RETURN]),
    (r"\E[?7h", "wrap on", &[Set(Mode::Wrap, true)]),
    (r"\E[?7l", "wrap off", &[Set(Mode::Wrap, false)]),
    (r"\E[?25h", "show cursor", &[Set(Mode::CursorVisible, true)]),
    (r"\E[?25l", "hide cursor", &[Set(Mode::CursorVisible, false)]),
    (r"\E[?%{47 1047}h", "alternate screen", &[ALTERNATE]),
    (r"\E[?47l", "main screen", &[MAIN]),
    (r"\E[?1047l", "blank and main screen", &[Setting("escape MainScreen"), MAIN]),
    (r"\E[?1048h", "save state", SAVE),
    (r"\E[?1048l", "restore state", RESTORE),
    (r"\E[?1049h", "save and alternate screen", &[SAVE[0], SAVE[1], ALTERNATE, Edit("clear")]),
    (r"\E[?1049l", "main screen and restore", &[MAIN, RESTORE[0], RESTORE[1]]),
    (r"\E[?2004h", "bracket pastes", &[Setting("escape +BracketedPaste")]),
    (r"\E[?2004l", "plain pastes", &[Setting("escape -BracketedPaste")]),
];

/// The colours are in [`COLORS`].
#[rustfmt::skip]
const RENDITION: &[Command] = &[
    (r"\E[0m", "plain pen", &[Do(Step::PlainPen)]),
    (r"\E[1m", "bold", &[on(BOLD)]),
    (r"\E[2m", "dim", &[on(DIM)]),
    (r"\E[3m", "italic", &[on(ITALIC)]),
    (r"\E[%{4 21}m", "underline", &[on(UNDERLINE)]),
    (r"\E[%{5 6}m", "blink", &[on(BLINK)]),
    (r"\E[7m", "reverse", &[on(REVERSE)]),
    (r"\E[8m", "invisible", &[on(INVISIBLE)]),
    (r"\E[9m", "strike", &[on(STRIKE)]),
    (r"\E[10m", "first font", NOTHING),
    (r"\E[22m", "normal weight", &[off(BOLD | DIM)]),
    (r"\E[23m", "italic off", &[off(ITALIC)]),
    (r"\E[24m", "underline off", &[off(UNDERLINE)]),
    (r"\E[25m", "blink off", &[off(BLINK)]),
    (r"\E[27m", "reverse off", &[off(REVERSE)]),
    (r"\E[28m", "visible", &[off(INVISIBLE)]),
    (r"\E[29m", "strike off", &[off(STRIKE)]),
    (r"\E[38m", "long foreground", &[Do(Step::LongForeground)]),
    (r"\E[39m", "default foreground", &[Do(Step::DefaultForeground)]),
    (r"\E[48m", "long background", &[Do(Step::LongBackground)]),
    (r"\E[49m", "default background", &[Do(Step::DefaultBackground)]),
    (r"\E[58m", "underline colour", &[Do(Step::LongIgnored)]),
    (r"\E[59m", "default underline colour", NOTHING),
];

/// The first SGR parameter of eight, the layer that they colour, and their first colour.
pub(crate) const COLORS: [(i16, super::action::Verb, i16); 4] =
    [(30, Foreground, 0), (40, Background, 0), (90, Foreground, 8), (100, Background, 8)];

#[rustfmt::skip]
const VT100: &[Command] = &[
    ("^E", "answerback", &[Setting("escape Answerback")]),
    (r"\E#3", "top half of tall row", &[Setting("load 2; escape RowSize")]),
    (r"\E#4", "bottom half of tall row", &[Setting("load 3; escape RowSize")]),
    (r"\E#5", "single row", &[Setting("load 0; escape RowSize")]),
    (r"\E#6", "wide row", &[Setting("load 1; escape RowSize")]),
    (r"\E<", "ANSI mode", NOTHING),
    (r"\E[%dq", "lamps", NOTHING),
    (r"\E[?2h", "ANSI mode", NOTHING),
    (r"\E[?3h", "wide screen", &[Edit("load 132; jsr change_width")]),
    (r"\E[?3l", "narrow screen", &[Edit("load 80; jsr change_width")]),
    (r"\E*0", "G2 is graphics", &[Designate(2, Charset::Graphics)]),
    (r"\E*B", "G2 is ASCII", &[Designate(2, Charset::Ascii)]),
    (r"\E+0", "G3 is graphics", &[Designate(3, Charset::Graphics)]),
    (r"\E+B", "G3 is ASCII", &[Designate(3, Charset::Ascii)]),
    (r"\EN", "G2 for one character", &[Setting("load 2; escape SingleShift")]),
    (r"\EO", "G3 for one character", &[Setting("load 3; escape SingleShift")]),
];

const VT52_MODE: &[Command] = &[(r"\E[?2l", "VT52 mode", &[ReadOn("vt52_mode")])];

/// What the VT220 added.
#[rustfmt::skip]
const VT220: &[Command] = &[
    (r"\E\s%{F G}", "size of controls", NOTHING),
    (r"\E*A", "G2 is British", &[Designate(2, Charset::British)]),
    (r"\E+A", "G3 is British", &[Designate(3, Charset::British)]),
    (r"\E(%{< \%5}", "G0 is supplement", &[Designate(0, Charset::Supplement)]),
    (r"\E)%{< \%5}", "G1 is supplement", &[Designate(1, Charset::Supplement)]),
    (r"\E*%{< \%5}", "G2 is supplement", &[Designate(2, Charset::Supplement)]),
    (r"\E+%{< \%5}", "G3 is supplement", &[Designate(3, Charset::Supplement)]),
    (r"\E-A", "G1 is Latin", &[Designate(1, Charset::Latin1)]),
    (r"\E.A", "G2 is Latin", &[Designate(2, Charset::Latin1)]),
    (r"\E/A", "G3 is Latin", &[Designate(3, Charset::Latin1)]),
    (r"\En", "G2 in use", &[Setting("load 2; escape InvokeLeft")]),
    (r"\Eo", "G3 in use", &[Setting("load 3; escape InvokeLeft")]),
    (r"\E~", "G1 for the upper half", &[Setting("load 1; escape InvokeRight")]),
    (r"\E}", "G2 for the upper half", &[Setting("load 2; escape InvokeRight")]),
    (r"\EV", "start guarded area", &[PROTECT, Setting("escape +SpareProtected")]),
    (r"\EW", "end guarded area", &[UNPROTECT]),
    (r"\EP%[0-|]", "keys or other device string", &[ReadOn("device_string")]),
    (r#"\E[1"q"#, "protect", &[PROTECT, Setting("escape -SpareProtected")]),
    (r#"\E[%{0 2}"q"#, "do not protect", &[UNPROTECT, Setting("escape -SpareProtected")]),
    (r#"\E[%d"p"#, "level of conformance", NOTHING),
    (r"\E[%d\sq", "cursor shape", LOOKS_LOST),
    (r"\E[>0c", "identify model", &[Reply(r"\E[>1;10;0c")]),
];

#[rustfmt::skip]
const VT420: &[Command] = &[
    (r"\E6", "back index", &[Edit("escape BackIndex")]),
    (r"\E9", "forward index", &[Edit("escape ForwardIndex")]),
    (r"\E[%d\s@", "scroll left", &[Edit("geta 1,1; jsr at_least_one; escape ScrollLeft")]),
    (r"\E[%d\sA", "scroll right", &[Edit("geta 1,1; jsr at_least_one; escape ScrollRight")]),
    (r"\E[%d'}", "insert columns", &[Edit("geta 1,1; jsr at_least_one; escape InsertColumns")]),
    (r"\E[%d'~", "delete columns", &[Edit("geta 1,1; jsr at_least_one; escape DeleteColumns")]),
    (r"\E[%d$x", "fill rectangle", &[Edit("jmp fill_rectangle")]),
    (r"\E[%d$z", "erase rectangle", &[Edit("jsr rectangle; escape EraseRectangle")]),
    (r"\E[%d${", "erase unprotected rectangle", &[Edit("jmp erase_unprotected_rectangle")]),
    (r"\E[%d$v", "copy rectangle", &[Edit("jmp copy_rectangle")]),
    (r"\E[%d$r", "looks of rectangle", &[Setting("jmp change_rectangle")]),
    (r"\E[%d$t", "flip looks of rectangle", &[Setting("jmp flip_rectangle")]),
    (r"\E[%d*x", "change runs of text", &[Setting("escape -ExactRectangle")]),
    (r"\E[2*x", "change rectangles", &[Setting("escape +ExactRectangle")]),
    (r"\E[%ds", "side margins", &[Setting("jmp side_margins")]),
    (r"\E[0;0s", "save state or reset sides", &[Setting("load 0; escape ?SideMargins; cmp 0; jne side_margins"), SAVE[0], SAVE[1]]),
    (r"\E[0u", "restore state", RESTORE),
    (r"\E[?45h", "reverse wrap on", &[Setting("escape +ReverseWrap")]),
    (r"\E[?45l", "reverse wrap off", &[Setting("escape -ReverseWrap")]),
    (r"\E[?69h", "allow side margins", &[Setting("escape +SideMargins")]),
    (r"\E[?69l", "forbid side margins", &[Setting("escape -SideMargins")]),
];

#[rustfmt::skip]
const PRINTER: &[Command] = &[
    (r"\E[0i", "print screen", PRINT_SCREEN),
    (r"\E[4i", "printer off", NOTHING),
    (r"\E[5i", "to the printer alone", &[Text(Sink::Printer, End::Bytes(b"\x1b[4i"), ZERO)]),
    (r"\E[?4i", "stop copying to the printer", &[Set(Mode::CopyToPrinter, false)]),
    (r"\E[?5i", "copy to the printer", &[Set(Mode::CopyToPrinter, true)]),
];

/// The VT320's.
#[rustfmt::skip]
const STATUS_ROW: &[Command] = &[
    (r"\E[0$}", "leave status row", &[Set(Mode::Status, false)]),
    (r"\E[1$}", "enter status row", &[Set(Mode::Status, true)]),
    (r"\E[%d$~", "no status row", &[Do(Step::ClearStatus)]),
    (r"\E[2$~", "status row is for the host", NOTHING),
];

/// What present-day programs send whatever the entry says.
#[rustfmt::skip]
const XTERM: &[Command] = &[
    (r"\E\%%{@ G}", "encoding", NOTHING),
    (r"\EP%{$ +}q", "query", UNSHOWN_STRING),
    (r"\E[%dt", "window", NOTHING),
    (r"\E[%{? > < =}%du", "keyboard protocol", NOTHING),
    (r"\E[>%{0 1 2 4}m", "modified keys", NOTHING),
    (r"\E[?4m", "query", NOTHING),
    (r"\E[>%dq", "query", NOTHING),
    (r"\E[?%d$p", "query", NOTHING),
    (r"\E[?40h", "allow resizing", &[Setting("escape -KeepWidth")]),
    (r"\E[?40l", "forbid resizing", &[Setting("escape +KeepWidth")]),
    (r"\E[?12%{h l}", "blinking cursor", NOTHING),
    (r"\E[?%{9 1000 1002 1003 1005 1006 1015}%{h l}", "mouse", NOTHING),
    (r"\E[?%{1004 1034 2026 2031}%{h l}", "focus, meta or updates", NOTHING),
];

/// The consoles of the PC.
pub(crate) const FONT: &[Command] =
    &[(r"\E[10m", "first font", &[Set(Mode::Font, false)]), (r"\E[11m", "font of the PC", &[Set(Mode::Font, true)])];
