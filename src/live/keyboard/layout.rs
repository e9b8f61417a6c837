//! What each key sends, as the real terminal's keyboard would at this moment.
//!
//! The user's remapping comes first, then what the host has programmed, then the .TRM's key table in force. That holds
//! only the keys of UW/PC, so the entry gives the rest.

use terminput::{KeyCode, KeyModifiers};

use super::key::{Key, PC_FUNCTION_KEYS, Remap, with_nuls};
use crate::cap::escape::MachineMode;
use crate::cap::key_name;
use crate::capture::speaks_ecma48;
use crate::entry::Entry;
use crate::entry::capability::{self, Role};
use crate::entry::param::Template;
use crate::vm::Machine;

/// The scan codes of Alt+F1 to Alt+F10 follow this one. Only a .CAP written by hand has them.
const BEFORE_ALT_F1: u16 = 0x6700;

pub(crate) struct Layout<'a> {
    pub entry: &'a Entry,
    pub remaps: &'a [Remap],
    pub machine: &'a Machine,
}

impl Layout<'_> {
    /// Modifiers that mean nothing to the terminal are ignored, except on a function key, where that would give
    /// the host another command.
    pub fn press(&self, key: Key) -> Vec<u8> {
        let plain = || key.named().and_then(|_| self.bound(Key::plain(key.code)));
        self.bound(key).or_else(plain).unwrap_or_default()
    }

    /// What the key sends with just these modifiers.
    pub fn bound(&self, key: Key) -> Option<Vec<u8>> {
        match (self.remaps.iter().rfind(|remap| remap.key == key), key.code) {
            (Some(remap), _) => Some(remap.bytes.clone()),
            (None, KeyCode::F(number)) => self.function_key(key, number),
            (None, _) => self.in_table(key).or_else(|| self.named_key(key)),
        }
    }

    /// A key of the numeric keypad, by the last byte of DEC's sequence for it.
    pub fn press_keypad(&self, last: u8) -> Vec<u8> {
        // The keypad speaks as the arrows in force do.
        let is_vt52 = self.press(Key::plain(KeyCode::Up)) == b"\x1bA";
        let is_eight_bit = self.entry.string("kf1").is_some_and(|key| key.starts_with(b"\x8f"));
        match self.machine.screen().has_mode(MachineMode::Keypad) {
            true if is_vt52 => vec![0x1b, b'?', last],
            true if is_eight_bit => vec![0x8f, last],
            true if speaks_ecma48(self.entry) || !self.has_capabilities() => vec![0x1b, b'O', last],
            _ if last == b'M' => self.press(Key::plain(KeyCode::Enter)),
            _ if last == b'X' => vec![b'='],
            _ => vec![last - 0x40],
        }
    }

    /// Each key in the entry, by its capability's name.
    pub fn of_entry(&self) -> impl Iterator<Item = (&str, Vec<u8>)> {
        let names = self.entry.strings().map(|(name, _)| name);
        let keys = names.filter(|&name| capability::role(name) == Role::Key && name != "kmous");
        keys.filter_map(|name| Some((name, self.in_entry(name)?)))
    }

    fn named_key(&self, key: Key) -> Option<Vec<u8>> {
        let named = key.named()?;
        let first_of = |names: &[&str]| names.iter().find_map(|name| self.in_entry(name));
        match key.modifiers {
            KeyModifiers::NONE => first_of(named.plain).or((!named.usual.is_empty()).then(|| named.usual.to_vec())),
            KeyModifiers::SHIFT => first_of(named.shifted),
            others => self.in_entry(&format!("{}{}", named.shifted.first()?, u16::from(others.bits()) + 1)),
        }
    }

    /// Most entries count on through Shift, Ctrl, both, and Alt, twelve at a time, as xterm's does. A Wyse has sixteen
    /// keys and names the shifted ones `kF1` on, so there Ctrl reaches the keys past F12.
    fn function_key(&self, key: Key, number: u8) -> Option<Vec<u8>> {
        let programmed = |number, shifted| self.machine.programmed_key(number, shifted).map(<[u8]>::to_vec);
        let in_entry = |number| match self.in_entry(&format!("kf{number}")) {
            None if number == 10 => self.in_entry("kf0"),
            // A VT220's Help and Do stand between its F14 and F17.
            None if matches!(number, 15 | 16) && self.entry.string("kf17").is_some() => {
                self.in_entry(if number == 15 { "khlp" } else { "krdo" })
            }
            found => found,
        };
        let shifted = |number| programmed(number, true).or_else(|| self.in_entry(&format!("kF{number}")));
        let in_bank = |bank: u8| {
            let number = number + bank * PC_FUNCTION_KEYS;
            programmed(number, false).or_else(|| self.in_table(key)).or_else(|| in_entry(number))
        };
        let high = Some(number + PC_FUNCTION_KEYS).filter(|_| self.entry.string("kF1").is_some());
        let held = [KeyModifiers::ALT, KeyModifiers::CTRL, KeyModifiers::SHIFT].map(|one| key.modifiers.contains(one));
        match held {
            [false, false, false] => in_bank(0),
            [false, false, true] => shifted(number).or_else(|| in_bank(1)),
            [false, true, false] => in_bank(2).or_else(|| programmed(high?, false).or_else(|| in_entry(high?))),
            [false, true, true] => in_bank(3).or_else(|| shifted(high?)),
            [true, false, false] => in_bank(4),
            [true, false, true] => in_bank(5),
            [true, true, _] => None,
        }
    }

    fn in_table(&self, key: Key) -> Option<Vec<u8>> {
        let name = key.to_string();
        let is_this_key = |scan_code: u16| match (key.modifiers, key.code) {
            (KeyModifiers::ALT, KeyCode::F(number @ 1..=10)) => scan_code == BEFORE_ALT_F1 + (u16::from(number) << 8),
            _ => key_name(scan_code) == Some(&name),
        };
        let (_, bytes) = self.machine.keys().keys.into_iter().find(|&(scan_code, _)| is_this_key(scan_code))?;
        Some(if self.has_capabilities() { as_sent(&bytes) } else { bytes })
    }

    fn in_entry(&self, name: &str) -> Option<Vec<u8>> {
        self.entry.string(name).map(as_sent).filter(|bytes| !bytes.is_empty())
    }

    fn has_capabilities(&self) -> bool {
        self.entry.values().next().is_some()
    }
}

/// An entry's string without its delays, and with real NULs, with which the keys of ansi.sys start.
fn as_sent(string: &[u8]) -> Vec<u8> {
    with_nuls(Template::literal(string).expand(&[]))
}
