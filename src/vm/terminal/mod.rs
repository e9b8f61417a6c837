//! All that a program acts on, and what each stock instruction does to it.

mod escapes;

use rustc_hash::FxHashMap;

use super::config::Encoding;
use super::op::Effect;
use super::pen;
use super::text::{Collected, utf8_len};
use crate::cap::escape::MachineMode;
use crate::cap::instruction::Opcode;
use crate::screen::pen::{Pen, PenChange};
use crate::screen::{CODE_PAGE_437, Printing, Screen};

const MOST_REPLY_BYTES: usize = 1 << 20;
const MOST_PRINTED_BYTES: usize = 16 << 20;
const MOST_TEXT_BYTES: usize = 1024;

pub(super) struct Terminal {
    pub screen: Screen,
    pub encoding: Encoding,
    pub bells: u64,
    pub replies: Collected<MOST_REPLY_BYTES>,
    pub printed: Collected<MOST_PRINTED_BYTES>,
    pub title: Collected<MOST_TEXT_BYTES>,
    pub answerback: Vec<u8>,
    /// The address of the key table that `keytab` chose.
    pub key_table: Option<u16>,
    /// What the host has told function keys to send.
    pub programmed_keys: FxHashMap<i16, Vec<u8>>,
    /// The start of a UTF-8 character whose first byte was printed. The program does not see the others.
    partial: Option<(Vec<u8>, Printing)>,
    next_title: Collected<MOST_TEXT_BYTES>,
    /// Text for a status row, a label or a key, and the number of that.
    text: Collected<MOST_TEXT_BYTES>,
    text_number: i16,
    saved_pen: Pen,
    scroll_pen: Pen,
    kept_colors: Pen,
    strings: Vec<Vec<u8>>,
}

/// How an effect prints the accumulator, if it does.
pub(super) fn printing(effect: &Effect) -> Option<Printing> {
    match effect.op.opcode {
        Opcode::Send => Some(Printing::Send),
        Opcode::Send52 => Some(Printing::Send52),
        Opcode::InsChar => Some(Printing::Insert),
        _ => None,
    }
}

impl Terminal {
    pub fn new(screen: Screen, strings: Vec<Vec<u8>>) -> Self {
        Self {
            screen,
            encoding: Encoding::default(),
            bells: 0,
            replies: Collected::default(),
            printed: Collected::default(),
            title: Collected::default(),
            answerback: Vec::new(),
            key_table: None,
            programmed_keys: FxHashMap::default(),
            partial: None,
            next_title: Collected::default(),
            text: Collected::default(),
            text_number: 0,
            saved_pen: 0,
            scroll_pen: 0,
            kept_colors: 0,
            strings,
        }
    }

    pub fn apply(&mut self, effect: &Effect) {
        use Opcode::*;
        let (&Effect { op, acc, x, y }, screen) = (effect, &mut self.screen);
        screen.count_row_work();
        if let Some(escape) = op.escape {
            return self.escape(escape, effect);
        }
        match op.opcode {
            Send => self.print(acc as u8, Printing::Send),
            Send52 => self.print(acc as u8, Printing::Send52),
            InsChar => self.print(acc as u8, Printing::Insert),
            Align => screen.align(acc as u8),
            Map => screen.charsets.map(op.a as u8, CODE_PAGE_437[usize::from(op.b as u8)]),
            ClrMap => screen.charsets.clear_map(),

            Cr => screen.carriage_return(),
            Lf => screen.line_feed(),
            RevLf => screen.reverse_line_feed(),
            Move => screen.move_to(x, y),
            MoveH => screen.place(0, 0),
            MoveRel => screen.move_by(x.into(), y.into()),
            Bs => screen.move_by(-1, 0),
            BsWrap => screen.backspace_wrapping(),
            MoveL => screen.move_by(-i32::from(acc), 0),
            MoveR => screen.move_by(acc.into(), 0),
            MoveU => screen.move_by(0, -i32::from(acc)),
            MoveD => screen.move_by(0, acc.into()),
            SaveXy => screen.save_position(),
            RestXy => screen.restore_position(),
            Tab | TabNd => screen.tab(op.opcode == Tab),
            SetTab | ResTab => screen.set_tab(op.opcode == SetTab),
            ClrTabs => screen.clear_tabs(),
            DefTabs => screen.set_default_tabs(),
            Region => screen.set_region(x, y),
            ClrRgn => screen.set_region(0, i16::MAX),

            Clear => screen.erase_all(),
            ClrEol => screen.erase_to_end_of_line(),
            ClrEos => screen.erase_to_end_of_screen(),
            ClrSol => screen.erase_to_start_of_line(),
            ClrSos => screen.erase_to_start_of_screen(),
            InsLine | DelLine => screen.shift_rows_from_cursor(op.opcode == InsLine),
            InsBlank => screen.insert_cells(1),
            DelChar => screen.delete_cells(1),
            ScrlUp | ScrlDn => screen.scroll_screen(op.opcode == ScrlDn),

            SaveAttr => self.saved_pen = screen.pen,
            RestAttr => screen.pen = PenChange::attribute(self.saved_pen).apply(screen.pen),
            SetScrl | SetScrlIndex => self.set_scroll_pen(pen::attribute(effect, self.screen.quirks)),
            CopyAttr => self.set_scroll_pen(PenChange::attribute(self.screen.pen).apply(0)),

            Bell => self.bells += 1,
            Remote => self.replies.add(&[acc as u8]),
            RemStr => self.replies.add(&self.strings[usize::from(op.a)]),
            RemNum => self.reply_number(acc),
            ClrTitle => self.next_title.0.clear(),
            AddTitle => self.next_title.add(&[acc as u8]),
            ShowTitle => self.title.0.clone_from(&self.next_title.0),
            KeyTab => self.key_table = Some(op.a),
            KeyTabNone => self.key_table = None,
            _ => self.change_pen(effect),
        }
    }

    fn change_pen(&mut self, effect: &Effect) {
        if let Some(change) = pen::change(effect, self.screen.quirks) {
            self.screen.pen = change.apply(self.screen.pen);
        }
    }

    fn set_scroll_pen(&mut self, pen: Pen) {
        self.scroll_pen = pen;
        if self.screen.eraser != PenChange::ONLY_BACKGROUND {
            self.screen.eraser = PenChange::replace(pen);
        }
    }

    fn reply_number(&mut self, number: i16) {
        let mut digits = number.max(0).to_string().into_bytes();
        if self.screen.quirks.uwpc_2_03 && matches!(digits[..], [_, b'0', _]) {
            digits.remove(1);
        }
        self.replies.add(&digits);
    }

    fn print(&mut self, byte: u8, printing: Printing) {
        self.break_character();
        if byte == 0x7F && self.screen.has_mode(MachineMode::SkipDelete) {
            return;
        }
        if byte.is_ascii() || self.encoding != Encoding::Utf8 {
            let ch = self.screen.charsets.take(byte);
            return self.screen.print(ch, printing);
        }
        self.screen.charsets.end_single_shift();
        match utf8_len(byte) {
            Some(_) => self.partial = Some((vec![byte], printing)),
            None => self.screen.print(char::REPLACEMENT_CHARACTER, printing),
        }
    }

    pub fn is_inside_character(&self) -> bool {
        self.partial.is_some()
    }

    /// Takes the byte, if it continues a UTF-8 character.
    pub fn continue_character(&mut self, byte: u8) -> bool {
        let Some((bytes, printing)) = self.partial.as_mut().filter(|_| (0x80..0xC0).contains(&byte)) else {
            self.break_character();
            return false;
        };
        bytes.push(byte);
        if utf8_len(bytes[0]) == Some(bytes.len()) {
            let ch = str::from_utf8(bytes).ok().and_then(|text| text.chars().next());
            self.screen.print(ch.unwrap_or(char::REPLACEMENT_CHARACTER), *printing);
            self.partial = None;
        }
        true
    }

    fn break_character(&mut self) {
        if let Some((_, printing)) = self.partial.take() {
            self.screen.print(char::REPLACEMENT_CHARACTER, printing);
        }
    }
}
