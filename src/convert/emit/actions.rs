//! The instructions for each action. Stock instructions do all that they can; escapes add the rest.

use super::Emitter;
use crate::cap::escape::Escape;
use crate::convert::action::Action::{Do, Look, PrintTimes, Region, Set, With};
use crate::convert::action::{
    ALL_LOOKS, Action, FIRST_ROW, LINE_DRAWING, Looks, Mode, ONE, Omitted, RETURN, Register, Source, Step, Value, Verb,
};
use crate::screen::pen::look::*;

/// The looks that UW/PC has: the code that turns each on, and off, both in its flag and in the pen.
const PC_LOOKS: [(u8, [&str; 2], [&str; 2]); 3] = [
    (BOLD, ["set BOLD", "setbold"], ["reset BOLD", "setboldoff"]),
    (BLINK, ["set BLINK", "setblink"], ["reset BLINK", "setblinkoff"]),
    (REVERSE, ["set REVERSE", ""], ["reset REVERSE", ""]),
];
const LOOK_NAMES: [&str; 8] = ["bold", "dim", "italic", "underline", "blink", "reverse", "invisible", "strike"];

impl Emitter<'_> {
    /// Returns whether the code goes on afterwards.
    pub(super) fn actions(&mut self, mut actions: &[Action]) -> bool {
        while let [first, rest @ ..] = actions {
            actions = match (*first, rest) {
                (FIRST_ROW, [RETURN, rest @ ..]) => {
                    self.out.code("moveh");
                    rest
                }
                (With(Verb::Row, row), &[With(Verb::Column, column), ref rest @ ..]) if !is_in(row, Register::X) => {
                    self.set_registers(column, row);
                    self.out.code("jsr goto");
                    rest
                }
                // Moving to a row uses both registers, and moving to a column neither.
                (row @ With(Verb::Row, _), &[column @ With(Verb::Column, _), ref rest @ ..]) => {
                    self.action(column);
                    self.action(row);
                    rest
                }
                (Do(Step::Title | Step::StatusLine), _) => {
                    self.action(*first);
                    return false;
                }
                _ => {
                    self.action(*first);
                    rest
                }
            };
        }
        true
    }

    fn action(&mut self, action: Action) {
        match action {
            Do(step) => self.step(step),
            With(verb, value) => self.verb(verb, value),
            Set(mode, on) => self.mode(mode, on),
            Look { on, off } => self.looks(on, off & !on),
            Region(first, last) => {
                self.set_registers(first, last);
                self.out.code("region");
            }
            PrintTimes(character, count) => {
                self.set_registers(count, character);
                self.out.code("getx; jsr print_times");
            }
        }
    }

    fn set_registers(&mut self, x: Value, y: Value) {
        let mut moves = [(y, Register::Y, "sety"), (x, Register::X, "setx")];
        if is_in(x, Register::Y) {
            moves.reverse();
        }
        for (value, register, code) in moves.into_iter().filter(|row| row.0 != Value::of(Source::Register(row.1))) {
            self.load(value, register == Register::Y);
            self.out.code(code);
        }
    }

    /// Puts a value in the accumulator. For a place, as against a count, 0 and 1 come to the same in the end.
    fn load(&mut self, value: Value, is_place: bool) {
        match value.source {
            Source::Zero | Source::Param(_) => return self.out.op("load", value.offset.cast_unsigned()),
            Source::Height => self.out.code("load height"),
            Source::Register(register) => self.out.code(if register == Register::X { "getx" } else { "gety" }),
            Source::Argument(place, omitted) => {
                self.out.op("geta", format_args!("{},{}", place + 1, u8::from(omitted == Omitted::One)));
                self.out.code(match omitted {
                    Omitted::One if !is_place && value.offset == 0 => "jsr at_least_one",
                    Omitted::Height => "jsr zero_is_height",
                    _ => "",
                });
            }
        }
        if value.offset != 0 {
            self.out.op(if value.offset > 0 { "add" } else { "sub" }, value.offset.unsigned_abs());
        }
    }

    fn step(&mut self, step: Step) {
        use Step::*;
        let code = match step {
            Bell => "bell",
            LineFeed if self.has_mode(Mode::Newline) => "jsr line_feed",
            Index | LineFeed => "lf",
            ReverseIndex => "revlf",
            UpWrapping => "jsr up_wrapping",
            LeftWrapping => "bswrap",
            BlankingTab => "tab",
            SetTab => "settab",
            ClearTab => "restab",
            ClearTabs => "clrtabs",
            DefaultTabs => "deftabs",
            SaveCursor => "savexy",
            RestoreCursor => "restxy",
            SavePen => "saveattr",
            RestorePen => "restattr",
            WholeRegion => "clrrgn",
            EraseAll => "clear",
            EraseDown => "clreos",
            EraseUp if self.is_old() => "clrsos; delchar; insblank",
            EraseUp => "clrsos",
            EraseRight => "clreol",
            EraseLeft if self.is_old() => "clrsol; delchar; insblank",
            EraseLeft => "clrsol",
            OpenCell if self.has_mode(Mode::Insert) => "jsr open_cell",
            OpenCell => "insblank",
            ToggleInsert => "jsr toggle_insert",
            Align => "load 'E'; align",
            PlainPen => "jsr plain_pen",
            DefaultForeground => "load 7; setfore; escape DefaultForeground",
            DefaultBackground => "load 0; setback; escape DefaultBackground",
            LongForeground => "jsr long_foreground",
            LongBackground => "jsr long_background",
            LongIgnored => "jsr long_color; escape Unknown",
            Cookie => "jsr cookie",
            Title => "jmp title",
            StatusLine => "jmp status_line",
            ReportCursor if self.is_old() => "",
            ReportCursor => "jsr report_cursor",
            ReportIdentity => "jsr report_identity",
            ReportStatus => "jsr report_status",
            Client => "getx; client",
        };
        self.out.code(code);
        // Curses starts with a lone `rmir` and a `clear`, and takes the mode to be off after them.
        if matches!(step, EraseAll | EraseDown) && self.uses(Do(ToggleInsert)) {
            self.out.code("reset INSERT");
        }
        if matches!(step, PlainPen | DefaultBackground | LongBackground) {
            self.background_changed();
        }
    }

    fn background_changed(&mut self) {
        if self.entry.flag("bce") && !self.is_old() {
            self.out.code("escape Skip; copyattr");
        }
    }

    fn verb(&mut self, verb: Verb, value: Value) {
        use Verb::*;
        let has_regions = self.grammar.ecma && !self.is_old();
        let is_basic_color = !self.is_old() && value.as_constant().is_some_and(|color| color < 8);
        let (once, counted) = match verb {
            Column if With(verb, value) == RETURN => return self.out.code("cr"),
            Row => ("", "jsr row"),
            Column => ("", "jsr column"),
            Up if has_regions => ("", "escape Skip; moveu; escape UpInRegion"),
            Down if has_regions => ("", "escape Skip; moved; escape DownInRegion"),
            Up => ("", "moveu"),
            Down => ("", "moved"),
            Left => ("bs", "movel"),
            Right => ("", "mover"),
            Tab => ("tabnd", "jsr tabs"),
            BackTab => ("", "jsr back_tabs"),
            Index => ("lf", "jsr line_feeds"),
            ReverseIndex => ("revlf", "jsr reverse_feeds"),
            ScrollUp => ("", "jsr scroll_up"),
            ScrollDown => ("", "jsr scroll_down"),
            InsertLines => ("insline", "jsr insert_lines"),
            DeleteLines => ("delline", "jsr delete_lines"),
            InsertCells => ("insblank", "jsr insert_cells"),
            DeleteCells => ("delchar", "jsr delete_cells"),
            EraseCells => ("", "jsr erase_cells"),
            Repeat => ("", "jsr repeat"),
            Print => ("", "jsr print"),
            Foreground => ("", if is_basic_color { "setfore" } else { "jsr foreground" }),
            Background => ("", if is_basic_color { "setback" } else { "jsr background" }),
        };
        if value == ONE && !once.is_empty() {
            return self.out.code(once);
        }
        self.load(value, matches!(verb, Row | Column));
        self.out.code(counted);
        if verb == Background {
            self.background_changed();
        }
    }

    pub(super) fn mode(&mut self, mode: Mode, on: bool) {
        let (when_on, when_off) = match mode {
            Mode::Insert => ("set INSERT", "reset INSERT"),
            Mode::Wrap if self.wraps_late => ("reset NOWRAP; escape WrapLate", "set NOWRAP; escape WrapOff"),
            Mode::Wrap => ("reset NOWRAP; escape WrapAtOnce", "set NOWRAP; escape WrapOff"),
            Mode::Origin => ("set ORIGIN; escape OriginOn", "reset ORIGIN; escape OriginOff"),
            Mode::Newline => ("set NEWLINE", "reset NEWLINE"),
            Mode::CursorVisible => ("escape ShowCursor", "escape HideCursor"),
            Mode::AlternateScreen => ("escape AlternateScreen", "escape MainScreen"),
            Mode::Keypad if self.has_cursor_keys() => ("keytab none", "keytab cursor_keys"),
            Mode::Keypad => ("", ""),
            Mode::G0 => ("set G0; jsr choose_set", "reset G0; jsr choose_set"),
            Mode::G1 => ("set G1; jsr choose_set", "reset G1; jsr choose_set"),
            Mode::Shift => ("set SHIFT; jsr choose_set", "reset SHIFT; jsr choose_set"),
        };
        self.out.code(if on { when_on } else { when_off });
    }

    fn looks(&mut self, on: Looks, off: Looks) {
        self.out.code(if on & LINE_DRAWING != 0 {
            "jsr line_drawing"
        } else if off & LINE_DRAWING != 0 {
            "jsr ascii"
        } else {
            ""
        });
        let (on, mut off) = ((on & ALL_LOOKS) as u8, (off & ALL_LOOKS) as u8);
        if off != 0 && self.pen_looks.is_some_and(|possible| possible & !(on | off) == 0) {
            self.out.code("jsr plain_pen");
            off = 0;
        }
        // Reverse replaces the whole attribute in UW/PC, as does any look in the old ones.
        let by_instruction = if self.is_old() { 0 } else { BOLD | BLINK };
        let rebuilds = (on | off) & (BOLD | BLINK | REVERSE) & !by_instruction != 0;
        for (look, turn_on, turn_off) in PC_LOOKS.into_iter().filter(|row| (on | off) & row.0 != 0) {
            (if on & look != 0 { turn_on } else { turn_off }).into_iter().for_each(|code| self.out.code(code));
        }
        for (looks, escape, state) in [(off, Escape::LooksOff as fn(_) -> _, "off"), (on, Escape::LooksOn, "on")] {
            let looks = looks & !by_instruction;
            if looks != 0 {
                self.out.escape(escape(looks));
                let names: Vec<_> = (0..8).filter(|bit| looks >> bit & 1 != 0).map(|bit| LOOK_NAMES[bit]).collect();
                self.out.remark(&format!("{} {state}", names.join(", ")));
            }
        }
        self.out.code(if rebuilds { "escape Skip; jsr pc_pen" } else { "" });
    }
}

fn is_in(value: Value, register: Register) -> bool {
    value.source == Source::Register(register)
}
