//! The instructions for each action.

use super::Emitter;
use crate::WarningEffect;
use crate::convert::known::action::Action::{self, *};
use crate::convert::known::action::{FIRST_ROW, Mode, RETURN, Step, Verb};
use crate::convert::known::value::{ONE, Omitted, Register, Source, Value};
use crate::entry::notation::unescape;

const PLACE_LOOKS: Action = Do(Step::PlaceLooks);

fn is_in(value: Value, register: Register) -> bool {
    value.source == Source::Register(register)
}

/// Whether UW/PC gets it wrong with the cursor past the edge.
fn minds_the_edge(action: Action) -> bool {
    use {Step::*, Verb::*};
    matches!(
        action,
        Do(Step::Index | LineFeed | Step::ReverseIndex | UpWrapping | LeftWrapping | OpenCell | SetTab | ClearTab)
            | Do(EraseDown | EraseUp | EraseRight | EraseLeft | SaveCursor | ReportCursor)
            | With(Left | BackTab | Verb::Index | Verb::ReverseIndex | ScrollUp | ScrollDown, _)
            | With(InsertLines | DeleteLines | InsertCells | DeleteCells | EraseCells, _)
    )
}

impl Emitter<'_> {
    /// Returns whether the code goes on afterwards.
    pub(super) fn actions(&mut self, all: &[Action]) -> bool {
        let (mut actions, mut is_settled) = (all, false);
        while let [first, rest @ ..] = actions {
            let settles = self.traits.past_edge && !is_settled && minds_the_edge(*first);
            is_settled |= settles || matches!(first, With(Verb::Row | Verb::Column, _));
            actions = match (*first, rest) {
                (FIRST_ROW, [RETURN, rest @ ..]) => {
                    self.out.code("moveh");
                    rest
                }
                (Region(top, bottom), [FIRST_ROW, RETURN, rest @ ..]) if self.traits.regions => {
                    self.set_registers(top, bottom);
                    self.out.code("escape Margins; pc jsr pc_margins");
                    rest
                }
                (With(Verb::Row, row), &[With(Verb::Column, column), ref rest @ ..]) if !is_in(row, Register::X) => {
                    self.set_registers(column, row);
                    self.out.code("jsr goto");
                    rest
                }
                // The ADM-20 sends its column where its family has the row.
                (With(Verb::Row, row), &[With(Verb::Column, column), ref rest @ ..]) if self.traits.old => {
                    self.load(column, true);
                    self.out.code("jsr hold");
                    self.load(row, true);
                    self.out.code("sety; jsr recall; setx; jsr goto");
                    rest
                }
                // Moving to a row uses both registers, and moving to a column neither.
                (row @ With(Verb::Row, _), &[column @ With(Verb::Column, _), ref rest @ ..]) => {
                    self.action(column, false);
                    self.action(row, false);
                    rest
                }
                (Setting(code) | Edit(code), _) if code.starts_with("jmp ") => {
                    self.out.code(code);
                    return false;
                }
                (Text(..) | ReadOn(_), _) => {
                    self.action(*first, false);
                    return false;
                }
                // The looks must all be in the pen first.
                (PLACE_LOOKS, _) if rest.iter().any(|action| matches!(action, Look { .. } | &PLACE_LOOKS)) => {
                    let rest: Vec<_> = rest.iter().copied().filter(|&action| action != PLACE_LOOKS).collect();
                    return self.actions(&[&rest[..], &[PLACE_LOOKS]].concat());
                }
                _ => {
                    self.action(*first, settles);
                    is_settled &= !matches!(first, With(Verb::Print | Verb::Repeat, _) | PrintTimes(..));
                    rest
                }
            };
        }
        true
    }

    fn action(&mut self, action: Action, settles: bool) {
        match action {
            Do(step) => {
                self.out.code_if(settles, "pc jsr pc_settle");
                self.step(step);
            }
            With(verb, value) => self.verb(verb, value, settles),
            Set(mode, on) => self.mode(mode, on),
            Look { on, off } => self.looks(on, off & !on),
            Attribute(bits, byte) => {
                self.load(byte, true);
                self.attribute(bits);
            }
            TagLook(looks) => self.tag_looks(looks),
            Designate(g, charset) => self.designate(g, charset),
            Region(first, last) if self.traits.regions => {
                self.set_registers(first, last);
                self.out.code("jsr set_region");
            }
            PrintTimes(character, count) => {
                self.set_registers(count, character);
                self.out.code("getx; jsr print_times");
            }
            Text(sink, end, number) => self.text(sink, end, number),
            Reply(format) => _ = self.reply(&unescape(format)),
            Setting(code) | Edit(code) => self.out.code(code),
            ReadOn(label) => self.out.jump("jmp", label),
            Ignore(WarningEffect::Text) => self.out.code("escape Unknown"),
            Ignore(_) | Region(..) => {}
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
    pub(super) fn load(&mut self, value: Value, is_place: bool) {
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
        self.out.add(value.offset);
    }

    fn step(&mut self, step: Step) {
        use Step::*;
        let traits = self.traits;
        let code = match step {
            Bell => "bell",
            LineFeed if traits.newline_mode => "jsr line_feed",
            Index | LineFeed if traits.regions => "jsr index",
            Index | LineFeed => "lf",
            ReverseIndex if traits.regions => "jsr reverse_index",
            ReverseIndex => "revlf",
            UpWrapping => "jsr up_wrapping",
            LeftWrapping => "bswrap",
            BlankingTab => "tab",
            SetTab => "settab",
            ClearTab => "restab",
            ClearTabs => "clrtabs",
            SaveCursor => "savexy",
            RestoreCursor => "restxy",
            SavePen => "escape SaveState; pc saveattr",
            RestorePen => "escape RestoreState; pc restattr",
            WholeRegion if traits.regions => "jsr whole_region",
            WholeRegion => "clrrgn",
            EraseAll => "clear",
            EraseDown => "clreos",
            EraseUp if traits.old => "clrsos; delchar; insblank",
            EraseUp => "clrsos",
            EraseRight => "clreol",
            EraseLeft if traits.old => "clrsol; delchar; insblank",
            EraseLeft => "clrsol",
            OpenCell if traits.inserts => "jsr open_cell",
            OpenCell => "insblank",
            ToggleInsert => "jsr toggle_insert",
            PlainPen => "jsr plain_pen",
            DefaultForeground => "escape DefaultForeground; load 7; pc jsr pc_foreground",
            DefaultBackground => "escape DefaultBackground; load 0; pc jsr pc_background",
            LongForeground => "jsr long_foreground",
            LongBackground => "jsr long_background",
            LongIgnored => "jsr long_color",
            Reset => "escape Reset; setattr 0; clrrgn; pc deftabs; pc jsr ascii; jsr reset_flags; jsr power_on",
            ClearStatus => "jsr clear_status",
            Client => "getx; client",
            PlaceLooks => return self.place_looks(),
            ReportCursor => return self.report_cursor(),
            ReportIdentity => return self.report_identity(),
        };
        self.out.code(code);
        // Curses starts with a lone `rmir` and a `clear`, and takes the mode to be off after them.
        self.out.code_if(matches!(step, EraseAll | EraseDown) && traits.toggles_insert, "reset INSERT_MODE");
        self.out.code_if(matches!(step, PlainPen | Reset) && traits.bce, "pc copyattr");
        self.out.code_if(matches!(step, ClearTab | ClearTabs) && traits.tabs_stop, "pc jsr pc_last_stop");
    }

    fn verb(&mut self, verb: Verb, value: Value, settles: bool) {
        use Verb::*;
        let traits = self.traits;
        let stops_at_margins = self.grammar.ecma && traits.regions;
        let (once, counted) = match verb {
            Column if With(verb, value) == RETURN => return self.out.code("cr"),
            Row => ("", "escape ToRow; pc jsr pc_row"),
            Column => ("", "escape ToColumn; pc jsr pc_column"),
            Up if stops_at_margins => ("", "escape UpInRegion; pc moveu"),
            Down if stops_at_margins => ("", "escape DownInRegion; pc moved"),
            Up => ("", "moveu"),
            Down => ("", "moved"),
            Left => ("bs", "movel"),
            Right => ("", "mover"),
            Tab => (
                if traits.tabs_stop { "jsr one_tab" } else { "tabnd" },
                "escape Tabs; pc jsr count_cells; pc jsr pc_tabs",
            ),
            BackTab => ("", "escape BackTabs; pc jsr count_cells; pc jsr pc_back_tabs"),
            Index => ("jsr index", "jsr count_rows; jsr line_feeds"),
            ReverseIndex => {
                (if traits.regions { "jsr reverse_index" } else { "revlf" }, "jsr count_rows; jsr reverse_feeds")
            }
            ScrollUp => (
                "escape ScrollRegionUp; pc jsr pc_scroll_up",
                "escape ScrollUp; pc jsr count_rows; pc jsr pc_scrolls_up",
            ),
            ScrollDown => (
                "escape ScrollRegionDown; pc jsr pc_scroll_down",
                "escape ScrollDown; pc jsr count_rows; pc jsr pc_scrolls_down",
            ),
            InsertLines => (
                if traits.regions { "" } else { "insline" },
                "escape InsertLines; pc jsr count_rows; pc jsr pc_insert_lines",
            ),
            DeleteLines => (
                if traits.regions { "" } else { "delline" },
                "escape DeleteLines; pc jsr count_rows; pc jsr pc_delete_lines",
            ),
            InsertCells => ("insblank", "escape InsertCells; pc jsr count_cells; pc jsr pc_insert_cells"),
            DeleteCells => ("delchar", "escape DeleteCells; pc jsr count_cells; pc jsr pc_delete_cells"),
            EraseCells => ("", "escape EraseCharacters; pc jsr pc_erase_cells"),
            Repeat => ("", if traits.repeats { "escape Repeat; pc jsr print_times" } else { "escape Repeat" }),
            Print => ("", "jsr print"),
            Foreground => ("", "jsr foreground"),
            Background => ("", "jsr background"),
            SkipBytes => ("", "jsr skip_bytes"),
            BytesToPrinter => ("", "jsr bytes_to_printer"),
        };
        let is_once = value == ONE && !once.is_empty();
        if !is_once {
            self.load(value, matches!(verb, Row | Column));
        }
        self.out.code_if(settles, "pc jsr pc_settle");
        self.out.code(if is_once { once } else { counted });
    }

    pub(super) fn mode(&mut self, mode: Mode, on: bool) {
        let traits = self.traits;
        let (when_on, when_off) = match mode {
            Mode::Insert if traits.inserts => ("set INSERT_MODE", "reset INSERT_MODE"),
            Mode::Newline if traits.newline_mode => ("set NEWLINE_MODE", "reset NEWLINE_MODE"),
            Mode::Font if traits.font => ("set FONT", "reset FONT"),
            Mode::CursorKeys if self.has_cursor_keys() => ("keytab none", "keytab cursor_keys"),
            Mode::Insert | Mode::Newline | Mode::Font | Mode::CursorKeys => ("", ""),
            Mode::Wrap => {
                self.out.code_if(traits.can_stop, if on { "reset NO_WRAP" } else { "set NO_WRAP" });
                (if traits.wraps_late { "escape WrapLate" } else { "escape WrapAtOnce" }, "escape WrapOff")
            }
            Mode::Origin => ("escape OriginOn", "escape OriginOff"),
            Mode::CursorVisible => ("escape ShowCursor", "escape HideCursor"),
            Mode::AlternateScreen => ("escape AlternateScreen", "escape LeaveAlternateScreen"),
            Mode::Shift => return self.shift(on),
            Mode::Tag(_) => ("escape TagOn; set TAGGED; pc jsr pc_pen", "escape TagOff; reset TAGGED; pc jsr pc_pen"),
            Mode::Status => ("load 0; escape EnterStatus", "escape LeaveStatus"),
            Mode::CopyToPrinter => ("escape +CopyToPrinter", "escape -CopyToPrinter"),
        };
        self.out.code(if on { when_on } else { when_off });
    }
}
