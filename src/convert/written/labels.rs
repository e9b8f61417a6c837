//! Names for the places in a program, which say what is done there or what has been read.

use std::sync::OnceLock;

use bumpalo::Bump;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::cap::instruction::TERMCC_SYMBOLS;
use crate::convert::known::action::Action::{self, *};
use crate::convert::known::action::{FIRST_ROW, RETURN, Step, Verb};
use crate::convert::known::looks::{ALL_LOOKS, LINE_DRAWING, Looks};

const LOOKS: [&str; 8] = ["bold", "dim", "italic", "underline", "blink", "reverse", "invisible", "strike"];
const DIGITS: [&str; 10] = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
#[rustfmt::skip]
const SIGNS: [(u8, &str); 35] = [
    (0x1B, "esc"), (b' ', "space"), (b'!', "bang"), (b'"', "quote"), (b'#', "hash"), (b'$', "dollar"),
    (b'%', "percent"), (b'&', "and"), (b'\'', "tick"), (b'(', "open"), (b')', "close"), (b'*', "star"), (b'+', "plus"),
    (b',', "comma"), (b'-', "minus"), (b'.', "dot"), (b'/', "slash"), (b':', "colon"), (b';', "semicolon"),
    (b'<', "less"), (b'=', "equals"), (b'>', "greater"), (b'?', "query"), (b'@', "at"), (b'[', "bracket"),
    (b'\\', "backslash"), (b']', "unbracket"), (b'^', "caret"), (b'_', "underscore"), (b'`', "grave"), (b'{', "brace"),
    (b'|', "bar"), (b'}', "unbrace"), (b'~', "tilde"), (0x7F, "del"),
];

/// Gives out each label once, and keeps its text until the program is written.
pub(super) struct Labels<'e> {
    arena: &'e Bump,
    uses: FxHashMap<&'e str, usize>,
}

impl<'e> Labels<'e> {
    pub fn new(arena: &'e Bump) -> Self {
        Self { arena, uses: FxHashMap::with_capacity_and_hasher(TERMCC_SYMBOLS / 2, FxBuildHasher) }
    }

    pub fn join(&self, parts: &[&str]) -> &'e str {
        let len = parts.iter().map(|part| part.len()).sum();
        let mut joined = bumpalo::collections::String::with_capacity_in(len, self.arena);
        parts.iter().for_each(|part| joined.push_str(part));
        joined.into_bump_str()
    }

    /// The name of these parts itself the first time, then with `_b`, `_c` and so on after it.
    pub fn unique(&mut self, parts: &[&str]) -> &'e str {
        let name = self.join(parts);
        match *self.uses.entry(name).and_modify(|uses| *uses += 1).or_insert(0) {
            0 => name,
            uses @ 1..26 => self.unique(&[name, "_", char::from(b'a' + uses as u8).encode_utf8(&mut [0])]),
            uses => self.unique(&[name, "_", &uses.to_string()]),
        }
    }

    pub fn give_back(&mut self, label: &str) {
        self.uses.remove(label);
    }
}

pub(super) fn of_byte(byte: u8) -> &'static str {
    fn name(byte: u8) -> String {
        match SIGNS.iter().find(|sign| sign.0 == byte) {
            Some(sign) => sign.1.into(),
            None if byte < b' ' => format!("ctrl_{}", name(byte + b'@')),
            None if byte.is_ascii_digit() => DIGITS[usize::from(byte - b'0')].into(),
            None if byte.is_ascii() => char::from(byte).into(),
            None => format!("meta_{}", name(byte & 0x7F)),
        }
    }
    static NAMES: [OnceLock<String>; 256] = [const { OnceLock::new() }; 256];
    NAMES[usize::from(byte)].get_or_init(|| name(byte))
}

/// Words as a label.
pub(super) fn of_words(words: &str) -> String {
    let in_label = |byte: u8| if matches!(byte, b' ' | b'-') { b'_' } else { byte.to_ascii_lowercase() };
    let label = String::from_utf8(words.bytes().map(in_label).collect()).unwrap_or_default();
    if label.contains(',') { label.replace(',', "") } else { label }
}

pub(super) fn looks(looks: u8, separator: &str) -> String {
    let names: Vec<_> = (0..8).filter(|bit| looks >> bit & 1 != 0).map(|bit| LOOKS[bit]).collect();
    names.join(separator)
}

/// The name of a variant in Rust, in small letters.
pub(super) fn of_variant(variant: impl std::fmt::Debug) -> String {
    let mut words = String::new();
    for ch in format!("{variant:?}").chars().take_while(char::is_ascii_alphabetic) {
        words.extend((ch.is_ascii_uppercase() && !words.is_empty()).then_some('_'));
        words.push(ch.to_ascii_lowercase());
    }
    words
}

/// For a sequence that only the entry knows.
pub(super) fn of_actions(actions: &[Action]) -> String {
    let pen = |looks: Looks| (looks & ALL_LOOKS) as u8;
    match *actions {
        [FIRST_ROW, RETURN] => "home".into(),
        [With(Verb::Row, _), With(Verb::Column, _), ..] => "address".into(),
        [RETURN, Do(Step::Index | Step::LineFeed)] => "new_line".into(),
        [RETURN] => "return".into(),
        [Do(step), ..] => of_variant(step),
        [With(verb, _), ..] => of_variant(verb),
        [Set(mode, on), ..] => of_variant(mode) + if on { "_on" } else { "_off" },
        [Setting(code), ..] if code.starts_with("escape ") => of_variant(format_args!("{}", &code["escape ".len()..])),
        [Text(sink, ..), ..] => of_variant(sink),
        [Look { on, .. }, ..] if pen(on) != 0 => looks(pen(on), "_"),
        [Look { on: LINE_DRAWING, .. }, ..] => "line_drawing".into(),
        [Look { off: LINE_DRAWING, .. }, ..] => "line_drawing_off".into(),
        [Look { on: 0, off }, ..] if pen(off).count_ones() == 1 => looks(pen(off), "") + "_off",
        [Look { on: 0, .. }, ..] => "looks_off".into(),
        [Look { .. }, ..] => "protect".into(),
        [action, ..] => of_variant(action),
        [] => "nothing".into(),
    }
}
