//! The facts about a terminal that decide which code it needs.

use crate::cap::Target;
use crate::convert::inferred::grammar::Grammar;
use crate::convert::inferred::node::ROOT;
use crate::convert::known::action::Action::{self, *};
use crate::convert::known::action::{Charset, Mode, Step, Verb};
use crate::convert::known::looks::LINE_DRAWING;
use crate::convert::known::standard::{is_emulator, is_linux};
use crate::entry::Entry;

const ST: u8 = 0x9C;

macro_rules! traits {
    ($($name:ident $about:literal)*) => {
        #[derive(Clone, Copy, Default)]
        pub(super) struct Traits {
            $(#[doc = $about] pub $name: bool,)*
            /// A bit for each [`Charset`] that some sequence chooses.
            pub charsets: u8,
            /// The looks that a byte of attributes can hold.
            pub attribute_looks: u8,
        }

        impl Traits {
            /// A bit for each trait that the terminal has.
            pub fn set(&self) -> u32 {
                [$(self.$name),*].into_iter().rfold(0, |set, has| set << 1 | u32::from(has))
            }

            /// The bit of the trait that a routine names.
            pub fn bit(name: &str) -> u32 {
                let place = [$(stringify!($name)),*].into_iter().position(|known| known == name);
                1 << place.expect("the shorthand names a trait that exists")
            }
        }
    };
}

traits! {
    old "The program is for a TERMCC before 1.04."
    wraps_late "It wraps only when a character follows the last column."
    past_edge "So UW/PC's cursor can be past the edge."
    can_stop "Wrapping can be off."
    pc_prints "For one of those reasons, UW/PC's `send` is not enough."
    tabs_stop "A tab does not wrap, as UW/PC's would."
    inserts "It has an insert mode."
    toggles_insert "One sequence starts and ends that."
    repeats "The entry says that it can repeat a character."
    newline_mode "A line feed can be made to return too."
    regions "It has a scrolling region."
    row_below "The row below the last is a status row."
    resets "It can be put back as it was at power-on."
    shifts "It has a second set of characters, G1."
    starts_with_graphics "That draws lines from power-on."
    font "It can show the PC's whole font."
    tags "It has tagged text."
    bce "It erases in the pen's background colour."
    spaced "Spaces may stand before a number."
    eight_bit "The byte 0x9C ends a control string."
    emulator "It is a program in a window."
}

impl Traits {
    pub fn of(entry: &Entry, grammar: &Grammar, target: Target) -> Self {
        let mut traits = Self {
            old: target < Target::V1_04,
            wraps_late: entry.flag("xenl") || (grammar.ecma && !entry.flag("am")),
            can_stop: !entry.flag("am"),
            row_below: grammar.has_row_below,
            bce: entry.flag("bce"),
            spaced: grammar.trie.spaced_numbers,
            eight_bit: grammar.c1.contains(&ST),
            emulator: is_emulator(entry),
            ..Self::default()
        };
        for rule in grammar.trie.nodes.rules_from(ROOT) {
            rule.actions.iter().for_each(|&action| traits.note(action, rule.firm));
        }
        grammar.family.start.iter().for_each(|&action| traits.note(action, false));

        let does = |name, action| grammar.effect_of(entry, name).contains(&action);
        let prepares_g1 = || ["enacs", "smacs"].into_iter().any(|name| does(name, Designate(1, Charset::Graphics)));
        traits.starts_with_graphics = does("smacs", Set(Mode::Shift, true)) && (is_linux(entry) || !prepares_g1());
        traits.charsets |= u8::from(traits.shifts) << Charset::Graphics as u8;
        traits.regions &= !traits.old;
        traits.past_edge = traits.wraps_late && !traits.old;
        traits.pc_prints = traits.wraps_late || traits.can_stop;
        traits.tabs_stop = (traits.wraps_late || !entry.flag("am")) && !traits.old;
        traits
    }

    fn note(&mut self, action: Action, is_in_entry: bool) {
        match action {
            Set(Mode::Wrap, false) => self.can_stop = true,
            Set(Mode::Insert, true) => self.inserts = true,
            Do(Step::ToggleInsert) => (self.inserts, self.toggles_insert) = (true, true),
            With(Verb::Repeat, _) => self.repeats |= is_in_entry,
            Set(Mode::Newline, true) => self.newline_mode = true,
            Region(..) => self.regions = true,
            Do(Step::Reset) => self.resets = true,
            Set(Mode::Shift, true) => self.shifts = true,
            Set(Mode::Font, true) => self.font = true,
            Set(Mode::Tag(_), true) => self.tags = true,
            Designate(_, charset) => self.charsets |= 1 << charset as u8,
            Look { on, .. } if on & LINE_DRAWING != 0 => self.charsets |= 1 << Charset::Own as u8,
            Attribute(bits, _) => self.attribute_looks |= bits.of(!0),
            _ => {}
        }
    }

    pub fn uses(&self, charset: Charset) -> bool {
        self.charsets >> charset as u8 & 1 != 0
    }
}
