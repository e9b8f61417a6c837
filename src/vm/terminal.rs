//! All that a program acts on, and what each effect does to it.

use super::effect::Effect;
use super::{Encoding, Model};
use crate::cap::escape::Escape;
use crate::cap::instruction::Opcode;
use crate::screen::pen::{Pen, PenChange};
use crate::screen::{CODE_PAGE_437, Printing, Screen, Wrap};

/// Longer replies and titles are cut.
const MOST_REPLY_BYTES: usize = 1 << 20;
const MOST_TITLE_BYTES: usize = 1024;

pub(super) struct Terminal {
    pub screen: Screen,

    pub encoding: Encoding,
    pub bells: u64,
    pub replies: Vec<u8>,
    pub title: Vec<u8>,
    /// The address of the key table that `keytab` chose.
    pub key_table: Option<u16>,
    /// The start of a UTF-8 character whose first byte was printed. The program does not see the others.
    partial: Option<(Vec<u8>, Printing)>,
    next_title: Vec<u8>,
    saved_pen: Pen,
    scroll_pen: Pen,
    strings: Vec<Vec<u8>>,
}

/// Bytes as text with no controls in it: UTF-8 if they are that, else by the code page.
pub(super) fn text_of(bytes: &[u8]) -> String {
    let by_code_page = |&byte: &u8| if byte.is_ascii() { byte.into() } else { CODE_PAGE_437[usize::from(byte)] };
    let mut text = str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(by_code_page).collect(), str::to_owned);
    text.retain(|ch| !ch.is_control());
    text
}

/// The length of the UTF-8 character that starts with this byte, if it takes more than one.
pub(super) fn utf8_len(first: u8) -> Option<usize> {
    (0xC2..=0xF4).contains(&first).then_some(first.leading_ones() as usize)
}

impl Terminal {
    pub fn new(screen: Screen, strings: Vec<Vec<u8>>) -> Self {
        Self {
            screen,
            encoding: Encoding::default(),
            bells: 0,
            replies: Vec::new(),
            title: Vec::new(),
            key_table: None,
            partial: None,
            next_title: Vec::new(),
            saved_pen: 0,
            scroll_pen: 0,
            strings,
        }
    }

    /// A line feed is by far the commonest effect that is no setting, so it is inlined in the automaton's loop.
    #[inline]
    pub fn apply(&mut self, effect: &Effect) {
        self.screen.count_row_work();
        if effect.op.opcode == Opcode::Lf { self.screen.line_feed() } else { self.apply_other(effect) }
    }

    fn apply_other(&mut self, effect: &Effect) {
        use Opcode::*;
        let (&Effect { op, acc, x, y }, screen) = (effect, &mut self.screen);
        match op.opcode {
            Send => self.print(acc as u8, Printing::Send),
            Send52 => self.print(acc as u8, Printing::Send52),
            InsChar => self.print(acc as u8, Printing::Insert),
            Align => screen.align(acc as u8),

            BsWrap => screen.backspace_wrapping(),
            RevLf => screen.reverse_line_feed(),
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
            InsLine => screen.insert_line(),
            DelLine => screen.delete_line(),
            InsBlank => screen.insert_blank(),
            DelChar => screen.delete_character(),
            ScrlUp => screen.scroll_up(false),
            ScrlDn => screen.scroll_down(false),

            SaveAttr => self.saved_pen = screen.pen,
            RestAttr => screen.pen = self.saved_pen,
            SetScrl | SetScrlIndex => self.set_scroll_pen(effect.attribute(self.screen.quirks)),
            CopyAttr => self.set_scroll_pen(self.screen.pen),

            Bell => self.bells += 1,
            Remote => reply(&mut self.replies, &[acc as u8]),
            RemStr => reply(&mut self.replies, &self.strings[usize::from(op.a)]),
            RemNum => self.reply_number(acc),
            ClrTitle => self.next_title.clear(),
            AddTitle => self.next_title.extend((self.next_title.len() < MOST_TITLE_BYTES).then_some(acc as u8)),
            ShowTitle => self.title.clone_from(&self.next_title),
            KeyTab => self.key_table = Some(op.a),
            KeyTabNone => self.key_table = None,
            _ => match (effect.setting(screen), op.escape(Model::Full)) {
                (Some(setting), _) => setting.apply(screen),
                (_, Some(escape)) => self.escape(escape, acc),
                _ => {}
            },
        }
    }

    fn escape(&mut self, escape: Escape, acc: i16) {
        let (screen, count) = (&mut self.screen, acc.max(0) as usize);
        match escape {
            Escape::WrapAtOnce => screen.wrap = Wrap::AtOnce,
            Escape::WrapLate => screen.wrap = Wrap::Late,
            Escape::WrapOff => screen.wrap = Wrap::Off,
            Escape::OriginOn | Escape::OriginOff => screen.origin_mode = escape == Escape::OriginOn,
            Escape::ShowCursor | Escape::HideCursor => screen.cursor_visible = escape == Escape::ShowCursor,
            Escape::AlternateScreen => screen.use_alternate_screen(true),
            Escape::MainScreen => screen.use_alternate_screen(false),
            Escape::EraseInBackground => screen.eraser = PenChange::ONLY_BACKGROUND,
            Escape::EraseInScrollAttribute => screen.eraser = PenChange::replace(self.scroll_pen),
            Escape::EraseCharacters => screen.erase_characters(count),
            Escape::Repeat => screen.repeat(count),
            Escape::UpInRegion => screen.move_in_region(-i32::from(acc)),
            Escape::DownInRegion => screen.move_in_region(acc.into()),
            Escape::BackTab => screen.back_tab(),
            Escape::ScrollRegionUp => screen.scroll_up(true),
            Escape::ScrollRegionDown => screen.scroll_down(true),
            // The interpreter and the settings have dealt with the rest.
            _ => {}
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
        reply(&mut self.replies, &digits);
    }

    fn print(&mut self, byte: u8, printing: Printing) {
        self.break_character();
        if byte.is_ascii() || self.encoding == Encoding::EightBit {
            self.screen.print(self.screen.charsets.char_of(byte), printing);
        } else if utf8_len(byte).is_some() {
            self.partial = Some((vec![byte], printing));
        } else {
            self.screen.print(char::REPLACEMENT_CHARACTER, printing);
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

fn reply(replies: &mut Vec<u8>, bytes: &[u8]) {
    replies.extend_from_slice(&bytes[..bytes.len().min(MOST_REPLY_BYTES - replies.len())]);
}
