//! The keys of the user's keyboard, their names, and the flags that name them.

use std::fmt;
use std::str::FromStr;

use terminput::{KeyCode, KeyModifiers};

use crate::entry::{NUL, notation};

/// A key that is neither a character nor a function key, and the capabilities that may give its bytes.
pub(super) struct Named {
    code: KeyCode,
    name: &'static str,
    /// The first that the entry has counts. Later ones are keys in the same place, as a VT220's Find and Select are,
    /// or the motion that such a key sends on nearly every terminal, as an HP 2621's arrows do.
    pub plain: &'static [&'static str],
    /// With Shift. The first, with xterm's number for the modifiers after it, is the key with Ctrl or Alt.
    pub shifted: &'static [&'static str],
    /// What it sends when nothing says.
    pub usual: &'static [u8],
}

const fn named(
    code: KeyCode,
    name: &'static str,
    plain: &'static [&'static str],
    shifted: &'static [&'static str],
    usual: &'static [u8],
) -> Named {
    Named { code, name, plain, shifted, usual }
}

const NAMED: [Named; 15] = [
    named(KeyCode::Up, "Up", &["kcuu1", "cuu1"], &["kUP", "kri"], b""),
    named(KeyCode::Down, "Down", &["kcud1", "cud1"], &["kDN", "kind"], b""),
    named(KeyCode::Left, "Left", &["kcub1", "cub1"], &["kLFT"], b"\x08"),
    named(KeyCode::Right, "Right", &["kcuf1", "cuf1"], &["kRIT"], b""),
    named(KeyCode::Home, "Home", &["khome", "kfnd"], &["kHOM"], b""),
    named(KeyCode::End, "End", &["kend", "kslt", "kll"], &["kEND"], b""),
    named(KeyCode::PageUp, "Page Up", &["kpp", "kprv"], &["kPRV"], b""),
    named(KeyCode::PageDown, "Page Down", &["knp", "knxt"], &["kNXT"], b""),
    named(KeyCode::Insert, "Insert", &["kich1"], &["kIC"], b""),
    named(KeyCode::Delete, "Delete", &["kdch1"], &["kDC"], b"\x7f"),
    named(KeyCode::KeypadBegin, "Keypad 5", &["kbeg", "kb2"], &["kBEG"], b""),
    named(KeyCode::Backspace, "Backspace", &["kbs"], &[], b"\x08"),
    named(KeyCode::Tab, "Tab", &[], &["kcbt"], b"\t"),
    named(KeyCode::Enter, "Enter", &[], &[], b"\r"),
    named(KeyCode::Esc, "Escape", &[], &[], b"\x1b"),
];

const MODIFIERS: [(KeyModifiers, &str); 3] =
    [(KeyModifiers::CTRL, "Ctrl+"), (KeyModifiers::ALT, "Alt+"), (KeyModifiers::SHIFT, "Shift+")];
/// A PC has so many function keys, and a VT220 so many.
pub(super) const PC_FUNCTION_KEYS: u8 = 12;
const FUNCTION_KEYS: u8 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl Key {
    pub const BACKSPACE: Self = Self::plain(KeyCode::Backspace);

    pub const fn plain(code: KeyCode) -> Self {
        Self { code, modifiers: KeyModifiers::NONE }
    }

    /// Every key with every set of modifiers, the plain ones first.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..1 << MODIFIERS.len()).map(KeyModifiers::from_bits_truncate).flat_map(|modifiers| {
            let codes = NAMED.iter().map(|named| named.code).chain((1..=FUNCTION_KEYS).map(KeyCode::F));
            codes.map(move |code| Self { code, modifiers })
        })
    }

    /// Whether a PC has it.
    pub fn is_common(self) -> bool {
        !matches!(self.code, KeyCode::F(number) if number > PC_FUNCTION_KEYS)
    }

    pub(super) fn named(self) -> Option<&'static Named> {
        NAMED.iter().find(|named| named.code == self.code)
    }
}

/// The names are those of the keys in a .CAP file's listing.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut held = MODIFIERS.iter().filter(|(modifier, _)| self.modifiers.contains(*modifier));
        held.try_for_each(|(_, name)| f.write_str(name))?;
        match self.code {
            KeyCode::F(number) => write!(f, "F{number}"),
            _ => f.write_str(self.named().map_or("?", |named| named.name)),
        }
    }
}

impl FromStr for Key {
    type Err = String;

    /// Case, blanks and the order of the modifiers do not matter.
    fn from_str(text: &str) -> Result<Self, String> {
        let words = |name: &str| {
            let name = name.to_lowercase().replace(' ', "");
            let mut words: Vec<_> = name.split(['+', '-']).map(str::to_owned).collect();
            words.sort();
            words
        };
        Self::all().find(|key| words(&key.to_string()) == words(text)).ok_or_else(|| {
            let names = NAMED.map(|named| named.name).join(", ");
            format!("{text:?} is no key; there are F1 to F{FUNCTION_KEYS}, {names}, also after Shift+, Ctrl+ or Alt+")
        })
    }
}

/// A key, and what the user wants it to send.
#[derive(Clone, Debug)]
pub(crate) struct Remap {
    pub key: Key,
    pub bytes: Vec<u8>,
}

impl FromStr for Remap {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, string) = text.split_once('=').ok_or("it must be a key, `=` and a string, as in F1=help^M")?;
        Ok(Self { key: key.parse()?, bytes: parse_string(string) })
    }
}

/// Reads terminfo's notation. NUL is sent as such, and not as the 0x80 that stands for it in an entry.
pub(crate) fn parse_string(text: &str) -> Vec<u8> {
    let runs = text.as_bytes().chunk_by(|one, next| one.is_ascii() == next.is_ascii());
    runs.flat_map(|run| if run.is_ascii() { with_nuls(notation::unescape(run)) } else { run.to_vec() }).collect()
}

pub(super) fn with_nuls(bytes: Vec<u8>) -> Vec<u8> {
    bytes.into_iter().map(|byte| if byte == NUL { 0 } else { byte }).collect()
}

/// The control character that opens the menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chord(pub char);

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ctrl+{}", char::from(self.0 as u8 | 0x40))
    }
}

impl FromStr for Chord {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_uppercase();
        match ["CTRL+", "CTRL-", "^"].iter().find_map(|prefix| text.strip_prefix(prefix)).map(str::as_bytes) {
            Some([b'H' | b'I' | b'M' | b'[']) => Err("that is what Backspace, Tab, Enter or Escape sends"),
            Some(&[letter @ b'@'..=b'_']) => Ok(Self(char::from(letter & 0x1f))),
            _ => Err("it must be a control key, such as Ctrl+A or ^A"),
        }
    }
}
