//! What each escape does to the terminal.

use std::mem::take;

use super::Terminal;
use crate::cap::escape::Escape::{self, *};
use crate::screen::pen::{Pen, PenChange};
use crate::screen::{CODE_PAGE_437, DEC_MULTINATIONAL, LATIN_1, Printing, RowSize, Screen, Wrap};
use crate::vm::op::Effect;
use crate::vm::text::text_of;

const MOST_PROGRAMMED_KEYS: usize = 256;
const ROW_SIZES: [RowSize; 4] = [RowSize::Single, RowSize::Wide, RowSize::TopHalf, RowSize::BottomHalf];
/// The work of copying a character set.
const SET_WORK: u64 = 64;

impl Terminal {
    pub(super) fn escape(&mut self, escape: Escape, effect: &Effect) {
        let (&Effect { acc, x, y, .. }, screen) = (effect, &mut self.screen);
        let (count, byte) = (acc.max(0) as usize, acc as u8);
        match escape {
            Reset => {
                screen.reset();
                (self.kept_colors, self.saved_pen) = (0, 0);
            }
            ModeOn(mode) => screen.set_mode(mode, true),
            ModeOff(mode) => screen.set_mode(mode, false),
            WrapAtOnce => screen.wrap = Wrap::AtOnce,
            WrapLate => screen.wrap = Wrap::Late,
            WrapOff => screen.wrap = Wrap::Off,
            OriginOn | OriginOff => screen.origin_mode = escape == OriginOn,
            ShowCursor | HideCursor => screen.cursor_visible = escape == ShowCursor,
            AlternateScreen | LeaveAlternateScreen => screen.use_alternate_screen(escape == AlternateScreen),
            MainScreen => screen.drop_alternate_screen(),
            EraseInBackground => screen.eraser = PenChange::ONLY_BACKGROUND,
            EraseInScrollAttribute => screen.eraser = PenChange::replace(self.scroll_pen),
            Columns => screen.ask_for_columns(count),
            Rows => screen.ask_for_rows(count),
            Escape::RowSize => screen.set_row_size(ROW_SIZES.get(count).copied().unwrap_or_default()),
            KeepColors => self.kept_colors = screen.pen,
            RestoreColors => screen.pen = PenChange::colors_of(self.kept_colors).apply(screen.pen),
            SaveState => screen.save_state(),
            RestoreState => screen.restore_state(),
            ForgetState => screen.forget_state(),

            Place => screen.place(x, y),
            ToRow => screen.move_to_row(acc),
            ToColumn => screen.move_to_column(acc),
            UpInRegion => screen.move_in_region(-i32::from(acc)),
            DownInRegion => screen.move_in_region(acc.into()),
            BelowText => screen.move_below_text(),
            Margins => screen.set_margins(x, y),
            SideMargins => screen.set_side_margins(x, y),
            LockRowsAbove => screen.lock_rows_above(),
            BackTab => screen.back_tab(),
            Tabs => repeat(screen, count, |screen| screen.tab(false)),
            BackTabs => repeat(screen, count, Screen::back_tab),

            EraseCharacters => screen.erase_characters(count),
            Repeat => screen.repeat(count),
            ForgetCharacter => screen.last_printed = 0,
            InsertLines | DeleteLines => screen.insert_or_delete_lines(count, escape == InsertLines),
            InsertCells => screen.insert_cells(count),
            DeleteCells => screen.delete_cells(count),
            ScrollRegionUp | ScrollUp => screen.scroll_up(if escape == ScrollUp { count } else { 1 }),
            ScrollRegionDown | ScrollDown => screen.scroll_down(if escape == ScrollDown { count } else { 1 }),
            ScrollLeft | ScrollRight => screen.shift_columns(count, false, escape == ScrollRight),
            InsertColumns | DeleteColumns => screen.shift_columns(count, true, escape == InsertColumns),
            BackIndex | ForwardIndex => screen.index_sideways(escape == ForwardIndex),

            Cookie(looks) => screen.put_cookies(looks, count),
            MarkLooks(looks) => screen.mark_looks(looks),
            TagLooksOn(looks) => screen.set_tag_looks(looks, true),
            TagLooksOff(looks) => screen.set_tag_looks(looks, false),
            FieldStart | FieldEnd => screen.mark_field(escape == FieldStart),
            ProtectAroundFields | UnprotectAll => screen.protect_around_fields(escape == ProtectAroundFields),
            ToUnprotected => _ = screen.move_to_unprotected(),

            FirstCorner | SecondCorner => screen.set_corner((escape == SecondCorner).into(), x, y),
            OrderCorners => screen.order_corners(),
            FillRectangle => screen.fill_rectangle((acc >= 0).then_some(byte)),
            EraseRectangle => screen.erase_rectangle(),
            CopyRectangle => screen.copy_rectangle(x, y),
            RectangleLooksOn => screen.change_rectangle(|pen| pen | Pen::from(byte)),
            RectangleLooksOff => screen.change_rectangle(|pen| pen & !Pen::from(byte)),
            RectangleLooksFlip => screen.change_rectangle(|pen| pen ^ Pen::from(byte)),
            FrameRectangle => screen.frame_rectangle(),
            ProtectRectangle => screen.protect_rectangle(),

            MapUnicode(byte) => screen.charsets.map(byte, char::from_u32(acc.cast_unsigned().into()).unwrap_or('\0')),
            MapLatin1 | MapDecSupplement => {
                screen.work += 8 * SET_WORK;
                screen.charsets.map_upper_half(if escape == MapLatin1 { &LATIN_1 } else { &DEC_MULTINATIONAL });
            }
            KeepSet(set) => {
                screen.work += SET_WORK;
                screen.charsets.keep(set);
            }
            Designate(operand) => screen.charsets.designate(operand >> 4, operand & 15),
            InvokeLeft => screen.charsets.invoke_left(byte),
            InvokeRight => screen.charsets.invoke_right(byte),
            SingleShift => screen.charsets.shift_once(byte),
            PrintCodePage => screen.print(CODE_PAGE_437[usize::from(byte)], Printing::Send),

            ChooseText => self.text_number = acc,
            AddText => self.text.add(&[byte]),
            TextToStatus | TextToLabel | TextToKey => self.deliver_text(escape, x, y),
            EnterStatus => screen.enter_status(count),
            LeaveStatus => screen.leave_status(),
            ToPrinter => self.printed.add(&[byte]),
            PrintScreen => self.print_screen(),
            Answerback => self.replies.add(&self.answerback),
            ReplyThreeDigits => self.replies.add(format!("{:03}", count.min(999)).as_bytes()),
            _ => self.change_pen(effect),
        }
    }

    fn deliver_text(&mut self, escape: Escape, x: i16, y: i16) {
        let (bytes, screen) = (take(&mut self.text.0), &mut self.screen);
        let Ok(number) = usize::try_from(self.text_number) else { return };
        let text = text_of(&bytes, Some(screen.charsets.code_page));
        screen.work += (screen.cols() + 8 * bytes.len()) as u64;
        match escape {
            TextToStatus => screen.show_status(number, &text),
            TextToLabel => screen.show_label(number, x.max(0) as usize, y.max(0) as usize, &text),
            _ if bytes.is_empty() => _ = self.programmed_keys.remove(&self.text_number),
            _ if self.programmed_keys.len() < MOST_PROGRAMMED_KEYS => {
                self.programmed_keys.insert(self.text_number, bytes);
            }
            _ => {}
        }
    }

    fn print_screen(&mut self) {
        for row in 0..self.screen.rows() {
            let line = self.screen.line(row) + "\r\n";
            self.screen.work += 32 + 8 * self.screen.cols() as u64;
            self.printed.add(line.as_bytes());
        }
    }
}

/// No move along a row gets further by more turns than the row has cells.
fn repeat(screen: &mut Screen, count: usize, step: impl Fn(&mut Screen)) {
    for _ in 0..count.min(screen.cols()) {
        screen.count_row_work();
        step(screen);
    }
}
