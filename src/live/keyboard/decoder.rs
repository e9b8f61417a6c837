//! Cuts what the user's terminal sends into characters, keys and pastes.

use std::time::{Duration, Instant};

use terminput::{Event, KeyCode, KeyModifiers};

use super::key::Key;
use crate::live::utf8::whole_characters;

pub(crate) const PASTE_START: &[u8] = b"\x1b[200~";
pub(crate) const PASTE_END: &[u8] = b"\x1b[201~";
/// How long the rest of a sequence may take. A lone Escape does not wait at all.
const SEQUENCE_TIME: Duration = Duration::from_millis(50);
/// A paste that falls silent for so long has lost its end, and must not take the chord for text.
const PASTE_TIME: Duration = Duration::from_secs(1);
const LONGEST_SEQUENCE: usize = 32;
const ESC: u8 = 0x1b;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Typed(char),
    Key(Key),
    /// A key of the numeric keypad, by the last byte of DEC's sequence for it.
    Keypad(u8),
    PasteStart,
    Pasted(char),
    PasteEnd,
    /// One that is not UTF-8.
    Byte(u8),
}

/// What the bytes start with.
enum Found {
    /// So many bytes, which are no input if they are a sequence of no known key.
    Whole(usize, Option<Input>),
    Unfinished,
}

pub(crate) struct Decoder {
    backspace: u8,
    held: Vec<u8>,
    is_pasting: bool,
    deadline: Option<Instant>,
}

impl Decoder {
    pub fn new(backspace: u8) -> Self {
        Self { backspace, held: Vec::new(), is_pasting: false, deadline: None }
    }

    /// When to call [`decode`](Self::decode) even if nothing has come.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub fn decode(&mut self, bytes: &[u8], now: Instant) -> Vec<Input> {
        let is_overdue = bytes.is_empty() && self.deadline.is_some_and(|deadline| deadline <= now);
        if bytes.is_empty() && !is_overdue {
            return Vec::new();
        }
        let bytes = [&self.held, bytes].concat();
        let (mut inputs, mut rest) = (Vec::new(), &bytes[..]);
        while !rest.is_empty() {
            let (length, input) = match self.find(rest) {
                Found::Whole(length, input) => (length, input),
                Found::Unfinished if is_overdue => self.character(rest),
                Found::Unfinished => break,
            };
            if let Some(bracket @ (Input::PasteStart | Input::PasteEnd)) = input {
                self.is_pasting = bracket == Input::PasteStart;
            }
            inputs.extend(input);
            rest = &rest[length..];
        }
        if is_overdue && std::mem::take(&mut self.is_pasting) {
            inputs.push(Input::PasteEnd);
        }
        self.held = rest.to_vec();
        let patience = if self.is_pasting { Some(PASTE_TIME) } else { (!rest.is_empty()).then_some(SEQUENCE_TIME) };
        self.deadline = patience.map(|patience| now + patience);
        inputs
    }

    fn find(&self, bytes: &[u8]) -> Found {
        let sequence = match bytes {
            _ if whole_characters(bytes).is_empty() => Some(Found::Unfinished),
            _ if self.is_pasting && bytes.starts_with(PASTE_END) => {
                Some(Found::Whole(PASTE_END.len(), Some(Input::PasteEnd)))
            }
            _ if self.is_pasting => PASTE_END.starts_with(bytes).then_some(Found::Unfinished),
            [ESC, b'[' | b'O', ..] => find_sequence(bytes),
            _ => None,
        };
        sequence.unwrap_or_else(|| {
            let (length, input) = self.character(bytes);
            Found::Whole(length, input)
        })
    }

    fn character(&self, bytes: &[u8]) -> (usize, Option<Input>) {
        let first = bytes[..bytes.len().min(4)].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        let input = match first {
            None => Input::Byte(bytes[0]),
            Some(ch) if self.is_pasting => Input::Pasted(ch),
            Some('\t') => Input::Key(Key::plain(KeyCode::Tab)),
            Some('\r') => Input::Key(Key::plain(KeyCode::Enter)),
            Some('\x1b') => Input::Key(Key::plain(KeyCode::Esc)),
            Some(ch) if ch == char::from(self.backspace) => Input::Key(Key::BACKSPACE),
            Some(ch) => Input::Typed(ch),
        };
        (first.map_or(1, char::len_utf8), Some(input))
    }
}

/// `None` if the bytes are Escape and then text, as when `O` is typed in vi just after it.
fn find_sequence(bytes: &[u8]) -> Option<Found> {
    // The Linux console's F1 is `ESC [ [ A`, and rxvt ends its shifted keys with `$`.
    let start = if bytes.starts_with(b"\x1b[[") { 3 } else { 2 };
    let parameters = bytes[start..].iter().take(LONGEST_SEQUENCE).take_while(|byte| (b'0'..=b'?').contains(byte));
    let last = start + parameters.count();
    match bytes.get(last) {
        None => Some(Found::Unfinished),
        Some(b'$' | b'@'..=b'~') => {
            let input = read_sequence(&bytes[..=last]);
            (input.is_some() || bytes[1] == b'[').then_some(Found::Whole(last + 1, input))
        }
        Some(_) => None,
    }
}

/// terminput reads xterm's keys and the Linux console's. The others are read here, or respelled as xterm's.
fn read_sequence(sequence: &[u8]) -> Option<Input> {
    let with = |modifiers, plain: &[u8]| match read_sequence(plain)? {
        Input::Key(key) => Some(Input::Key(Key { modifiers, ..key })),
        _ => None,
    };
    let tilde = || [&sequence[..sequence.len() - 1], b"~"].concat();
    let modifiers = |digit: u8| KeyModifiers::from_bits_truncate(digit - b'1');
    let plain = |code| Some(Input::Key(Key::plain(code)));
    match sequence[1..] {
        _ if sequence == PASTE_START => Some(Input::PasteStart),
        [b'O', last @ (b'j'..=b'y' | b'M' | b'X')] => Some(Input::Keypad(last)),
        [_, b'E'] | [b'[', b'G'] => plain(KeyCode::KeypadBegin),
        // terminput numbers a VT220's F15 to F20 wrongly.
        [b'[', b'2', digit @ b'8'..=b'9', b'~'] => plain(KeyCode::F(15 + digit - b'8')),
        [b'[', b'3', digit @ b'1'..=b'4', b'~'] => plain(KeyCode::F(17 + digit - b'1')),
        [b'[', tens @ b'2'..=b'3', units, b';', digit @ b'2'..=b'8', b'~'] => {
            with(modifiers(digit), &[ESC, b'[', tens, units, b'~'])
        }
        // Konsole's F1 to F4 with modifiers.
        [b'O', digit @ b'2'..=b'8', last] => with(modifiers(digit), &[ESC, b'O', last]),
        // rxvt's keys with modifiers.
        [b'[', last @ b'a'..=b'd'] => with(KeyModifiers::SHIFT, &[ESC, b'[', last.to_ascii_uppercase()]),
        [b'O', last @ b'a'..=b'd'] => with(KeyModifiers::CTRL, &[ESC, b'[', last.to_ascii_uppercase()]),
        [b'[', .., b'$'] => with(KeyModifiers::SHIFT, &tilde()),
        [b'[', .., b'^'] => with(KeyModifiers::CTRL, &tilde()),
        [b'[', .., b'@'] => with(KeyModifiers::CTRL | KeyModifiers::SHIFT, &tilde()),
        // Reports of the mouse, which was not asked for.
        [.., b'M' | b'm'] => None,
        _ => match Event::parse_from(sequence).ok()?? {
            Event::Key(event) => Some(Input::Key(Key { code: event.code, modifiers: event.modifiers })),
            _ => None,
        },
    }
}
