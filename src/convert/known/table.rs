//! How the commands of a standard or a family are written down, and the words that such tables share.
//!
//! A row is a spelling, a few words on what it does, and its actions. A later row replaces an earlier one of the same
//! spelling. In a spelling, `\E` is ESC, `^X` a control, `\s` a space, and `\` takes the next sign as it is.
//!
//! | | Stands for | Is then in |
//! |---|---|---|
//! | `%r`, `%c` | A row, or a column, as one byte, from 32 | [`Y`], [`X`] |
//! | `%R`, `%C` | The same in the family's own code | [`Y`], [`X`] |
//! | `%b`, `%[a-z]` | Any byte; one in this range | [`X`] |
//! | `%_` | Any byte, which does not matter | |
//! | `%d` | A decimal number, or after `ESC [` any parameters | [`number`], [`count`] |
//! | `%{a bc}` | Each of these in turn | |
//! | `%L` | The byte that starts the entry's `cup` | |

pub(crate) use super::action::Action::*;
pub(crate) use super::action::Verb::*;
pub(crate) use super::action::{Action, Charset, End, FIRST_ROW, Mode, RETURN, Sink, Step, off, on};
pub(crate) use super::looks::{Bits, Combine, LINE_DRAWING, PROTECTED, Placement};
pub(crate) use super::value::{LAST_ROW, ONE, Value, X, Y, ZERO, count, number};
use crate::WarningEffect;
pub(crate) use crate::cap::escape::SHIFTED;
pub(crate) use crate::entry::Entry;
use crate::entry::notation::unescape;
pub(crate) use crate::screen::StatusRow;
pub(crate) use crate::screen::pen::look::*;

pub(crate) type Command = (&'static str, &'static str, &'static [Action]);

/// How a part of the grammar reads, for all the sequences that start in a certain way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Syntax {
    #[default]
    None,
    Escape,
    Csi,
    /// OSC, DCS and their like.
    String,
    /// HP's `ESC &`, which a group's letter follows.
    Groups,
    /// Pairs of a number and a letter. A small letter means its capital, and that another pair follows.
    Pairs,
}

pub(crate) struct Table {
    /// Whether a terminal has these commands.
    pub is_for: fn(&Entry) -> bool,
    pub openers: &'static [(&'static str, Syntax)],
    pub commands: &'static [Command],
}

impl Table {
    pub const fn of(commands: &'static [Command]) -> Self {
        Self::only(|_| true, commands)
    }

    pub const fn only(is_for: fn(&Entry) -> bool, commands: &'static [Command]) -> Self {
        Self { is_for, openers: &[], commands }
    }
}

/// For a command that changes nothing that the screen shows.
pub(crate) const NOTHING: &[Action] = &[];
/// For one that changes only looks, and one that changes the text, in a way that the emulator cannot.
pub(crate) const LOOKS_LOST: &[Action] = &[Ignore(WarningEffect::Looks)];
pub(crate) const TEXT_LOST: &[Action] = &[Ignore(WarningEffect::Text)];

pub(crate) const HOME: &[Action] = &[FIRST_ROW, RETURN];
pub(crate) const CLEAR: &[Action] = &[Do(Step::EraseAll), FIRST_ROW, RETURN];
pub(crate) const ADDRESS: &[Action] = &[With(Row, Y), With(Column, X)];
pub(crate) const NEW_LINE: &[Action] = &[RETURN, Do(Step::Index)];
pub(crate) const PRINT_SCREEN: &[Action] = &[Setting("escape PrintScreen")];
pub(crate) const GRAPHICS_ON: &[Action] = &[Designate(0, Charset::Graphics)];
pub(crate) const GRAPHICS_OFF: &[Action] = &[Designate(0, Charset::Ascii)];
pub(crate) const PROTECT: Action = Look { on: PROTECTED, off: 0 };
pub(crate) const UNPROTECT: Action = Look { on: 0, off: PROTECTED };

/// Text as far as a byte.
pub(crate) const fn text(sink: Sink, end: u8) -> Action {
    Text(sink, End::Byte(end), ZERO)
}

/// The questions that tests of membership ask. They take terminfo's notation, and pass over padding.
impl Entry {
    fn sent_for(&self, name: &str) -> Option<Vec<u8>> {
        let mut bytes = self.template(name)?.expand(&[]);
        while bytes.pop_if(|byte| *byte == crate::entry::NUL).is_some() {}
        Some(bytes)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.string(name).is_some_and(|bytes| !bytes.is_empty())
    }

    pub(crate) fn is(&self, name: &str, spelling: &str) -> bool {
        self.sent_for(name).is_some_and(|bytes| bytes == unescape(spelling))
    }

    pub(crate) fn starts(&self, name: &str, spelling: &str) -> bool {
        self.string(name).is_some_and(|bytes| bytes.starts_with(&unescape(spelling)))
    }

    pub(crate) fn holds(&self, name: &str, spelling: &str) -> bool {
        self.string(name).is_some_and(|bytes| memchr::memmem::find(bytes, &unescape(spelling)).is_some())
    }

    /// Whether `acsc` has a horizontal line where the PC has it.
    pub(crate) fn draws_as_pc(&self) -> bool {
        self.string("acsc").is_some_and(|pairs| pairs.as_chunks::<2>().0.contains(b"q\xC4"))
    }
}
