//! A sample spelled in one entry's own strings, and what that costs.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::{self, Cheapest, Choice};
use super::rehearsal::{Rehearsal, Unit};
use super::sample::Sample;
use super::syntax::{self, Command, ESC};
use super::vocabulary::{Effect, Found, Shape, Word};
use crate::capture::speaks_ecma48;
use crate::entry::Entry;
use crate::vm::Encoding;

const TEXT_BITS: f32 = 6.5;
/// A byte above 127 that is not part of UTF-8: text on some terminals, a control on others.
const HIGH_BYTE_BITS: f32 = 14.0;
/// A sequence that programs send without asking the entry, such as a line feed, a colour or a private mode.
const HABIT_BITS: f32 = 12.0;
/// Any other sequence that the terminal knows, but that is not in its entry.
const UNLISTED_BITS: f32 = 20.0;
/// Programs hard-code the commands of common terminals. On those, such a sequence costs what it would in an entry that
/// lists it, and this much more for the first few uses of its command.
const HARD_CODED_BITS: [f32; 3] = [6.0, 3.0, 1.0];
/// A command's first argument is one of a few, and so says less than a letter of text. The Kaypro's `ESC B 0` is thus
/// a better reading than the TeleVideo's `ESC B` and then a 0.
const FIRST_ARGUMENT_BITS: f32 = 3.0;
/// What a sequence holds beyond this length is text that it carries, such as a message for a status row.
const LONGEST_COMMAND: usize = 6;
/// A control in such text suggests that the terminal is swallowing what was meant for the screen.
const CARRIED_CONTROL_BITS: f32 = 12.0;
/// How surprising it is that a program hard-codes at all, for a common terminal and for any other.
const HARD_CODING_BITS: f32 = 6.0;
const RARE_HARD_CODING_BITS: f32 = 30.0;
/// Among the many rare types, some will list any few sequences by chance. One that shows fewer capabilities than this,
/// line ends aside, costs so much more, and so does one that reads the sample as a log.
const TELLING_CAPABILITIES: usize = 4;
const CHANCE_BITS: f32 = 12.0;
const ADDRESSES_OF_A_SCREEN: usize = 4;
const UNEXPLAINED_BITS: f32 = 24.0;
/// For each control in a sequence that was seen before, and for each of its other bytes.
const REPEATED_CONTROL_BITS: f32 = 4.0;
const REPEATED_BYTE_BITS: f32 = 0.5;
/// An expected capability that is never seen costs one bit for each doubling of the sequences beyond this many.
const SEQUENCES_BEFORE_DOUBT: f32 = 48.0;
/// The most that those cost together, since many programs use only a few capabilities.
const MOST_DOUBT_BITS: f32 = 6.0;

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Text,
    Capability(&'a Word),
    /// Not in the entry, but known to the terminal.
    Standard,
    Unexplained,
}

pub(super) struct Token<'a> {
    pub place: Range<usize>,
    pub meaning: Meaning<'a>,
}

pub(super) struct Reading<'a> {
    pub tokens: Vec<Token<'a>>,
    pub bits: f32,
    /// The rows and columns that it assumes.
    pub size: (usize, usize),
    /// Whether it holds sequences that a program cannot have taken from the entry, habits aside.
    pub is_hard_coded: bool,
    /// Whether it is in ECMA-48 with hardly an address, and so from no program that keeps track of the screen.
    pub is_log: bool,
}

impl<'a> Reading<'a> {
    pub fn unexplained(&self) -> usize {
        self.tokens.iter().filter(|token| matches!(token.meaning, Meaning::Unexplained)).count()
    }

    fn addresses(&self) -> usize {
        let is_address = |token: &&Token| match token.meaning {
            Meaning::Capability(word) => word.usage.effect == Effect::Jump && word.usage.shape != Shape::Fixed,
            _ => false,
        };
        self.tokens.iter().filter(is_address).count()
    }

    fn distinct_capabilities(&self, sample: &Sample) -> usize {
        let telling = self.tokens.iter().filter(|token| !syntax::is_universal(&sample.bytes[token.place.clone()]));
        let names = telling.filter_map(|token| match token.meaning {
            Meaning::Capability(word) => Some(&word.name),
            _ => None,
        });
        names.collect::<FxHashSet<_>>().len()
    }

    fn push(&mut self, place: Range<usize>, meaning: Meaning<'a>, bits: f32) {
        self.bits += bits;
        match (self.tokens.last_mut(), meaning) {
            (Some(Token { place: text, meaning: Meaning::Text }), Meaning::Text) => text.end = place.end,
            _ => self.tokens.push(Token { place, meaning }),
        }
    }
}

/// What stands at one offset, before it is priced.
#[derive(Clone, Copy)]
enum Kind {
    Text(f32),
    Word(Choice),
    Habit,
    Unlisted,
    /// A well-formed sequence of ECMA-48 that the terminal does not know.
    Foreign,
    Unknown,
}

pub(super) struct Reader<'a, 's> {
    sample: &'s Sample,
    words: Vec<Found<'a>>,
    choices: Vec<Choice>,
    speaks_ecma48: bool,
    is_used: Vec<bool>,
    seen: FxHashSet<&'s [u8]>,
    unlisted_uses: FxHashMap<Command, usize>,
    reading: Reading<'a>,
}

impl<'a, 's> Reader<'a, 's> {
    pub fn new(entry: &Entry, words: Vec<Found<'a>>, sample: &'s Sample, size: (usize, usize)) -> Self {
        Self {
            sample,
            choices: choices::choose(&words, sample, size, entry.number("colors").unwrap_or(0)),
            speaks_ecma48: speaks_ecma48(entry),
            is_used: vec![false; words.len()],
            words,
            seen: FxHashSet::default(),
            unlisted_uses: FxHashMap::default(),
            reading: Reading { tokens: Vec::new(), bits: 0.0, size, is_hard_coded: false, is_log: false },
        }
    }

    /// A first reading, for which no emulator need be built.
    pub fn read_unaided(self) -> Reading<'a> {
        self.read_with(None, None)
    }

    /// `cheapest` is given for a common type.
    pub fn read(self, rehearsal: &Rehearsal, cheapest: Option<&Cheapest>) -> Reading<'a> {
        let sample = self.sample;
        let mut reading = self.read_with(Some(rehearsal), cheapest);
        let (is_common, is_by_hand) = (cheapest.is_some(), reading.is_hard_coded || sample.lacks_returns);
        reading.bits += match (is_common, is_by_hand) {
            (true, true) => HARD_CODING_BITS,
            (false, true) => RARE_HARD_CODING_BITS,
            (false, false) if reading.is_log || reading.distinct_capabilities(sample) < TELLING_CAPABILITIES => {
                CHANCE_BITS
            }
            _ => 0.0,
        };
        reading
    }

    fn read_with(mut self, rehearsal: Option<&Rehearsal>, cheapest: Option<&Cheapest>) -> Reading<'a> {
        let mut at = 0;
        while at < self.sample.bytes.len() {
            let unit = match rehearsal.filter(|rehearsal| rehearsal.has_reached(at)) {
                Some(rehearsal) => rehearsal.unit_at(at),
                None => Some(self.guess_unit(at)),
            };
            let (len, kind) = self.classify(at, unit);
            let (meaning, bits) = self.price(at..at + len, kind, cheapest);
            self.reading.push(at..at + len, meaning, bits);
            at += len;
        }
        let words = self.words.iter().zip(self.is_used);
        let missed = words.filter(|((word, _), is_used)| word.usage.is_expected && !is_used).count();
        let doubt = missed as f32 * (1.0 + self.seen.len() as f32 / SEQUENCES_BEFORE_DOUBT).log2();
        self.reading.is_log = self.speaks_ecma48 && self.reading.addresses() < ADDRESSES_OF_A_SCREEN;
        self.reading.bits += doubt.min(MOST_DOUBT_BITS);
        self.reading
    }

    fn guess_unit(&self, at: usize) -> Unit {
        let rest = &self.sample.bytes[at..];
        match syntax::ecma48_length(rest).filter(|_| self.speaks_ecma48) {
            Some(len) => Unit { len, is_known: true },
            None => Unit { len: 1, is_known: !rest[0].is_ascii_control() || syntax::is_universal(&rest[..1]) },
        }
    }

    /// `unit` is what the terminal takes as one from here, or `None` in the middle of that.
    fn classify(&self, at: usize, unit: Option<Unit>) -> (usize, Kind) {
        let (choice, rest) = (self.choices[at], &self.sample.bytes[at..]);
        let is_utf8 = !rest[0].is_ascii() && self.sample.encoding == Encoding::Utf8;
        let Some(Unit { len, is_known }) = unit.filter(|_| !is_utf8) else { return (1, Kind::Text(TEXT_BITS)) };
        if choice.len as usize >= len {
            return (choice.len as usize, Kind::Word(choice));
        }
        let well_formed = syntax::ecma48_length(rest);
        let habit = well_formed.filter(|&len| syntax::is_habit(&rest[..len]));
        match (rest[0], len, habit) {
            (b' '..=b'~', 1, _) => (1, Kind::Text(TEXT_BITS)),
            (0x80.., 1, _) => (1, Kind::Text(HIGH_BYTE_BITS)),
            (_, _, Some(len)) if self.speaks_ecma48 => (len, Kind::Habit),
            (_, _, Some(len)) if !is_known || rest[1] == b'[' => (len, Kind::Foreign),
            _ if syntax::is_universal(&rest[..len]) => (len, Kind::Habit),
            _ if is_known => (len, Kind::Unlisted),
            _ if self.speaks_ecma48 && well_formed == Some(len) => (len, Kind::Foreign),
            _ => (len, Kind::Unknown),
        }
    }

    fn price(&mut self, place: Range<usize>, kind: Kind, cheapest: Option<&Cheapest>) -> (Meaning<'a>, f32) {
        let whole = &self.sample.bytes[place.clone()];
        let carries_text = matches!(kind, Kind::Unlisted | Kind::Unknown) && !syntax::is_control_sequence(whole);
        let (sequence, carried) =
            whole.split_at(if carries_text { whole.len().min(LONGEST_COMMAND) } else { whole.len() });
        let meaning = match kind {
            Kind::Text(bits) => return (Meaning::Text, bits),
            Kind::Word(choice) => {
                self.is_used[choice.word as usize] = true;
                Meaning::Capability(self.words[choice.word as usize].0)
            }
            Kind::Habit | Kind::Unlisted => Meaning::Standard,
            Kind::Foreign | Kind::Unknown => Meaning::Unexplained,
        };
        // A lone ESC may start something new each time.
        let is_repeat = sequence != [ESC] && !self.seen.insert(sequence);
        let after_first = TEXT_BITS * (sequence.len() - 1) as f32;
        let bits = match kind {
            Kind::Unknown if is_repeat => UNEXPLAINED_BITS / 2.0 + after_first,
            Kind::Unknown => UNEXPLAINED_BITS + after_first,
            _ if is_repeat => repeat_bits(sequence),
            Kind::Word(choice) => choice.bits,
            Kind::Habit | Kind::Unlisted => {
                self.unlisted_bits(place.start, sequence, matches!(kind, Kind::Habit), cheapest)
            }
            _ => UNEXPLAINED_BITS,
        };
        // Some entries end a string with a blank, and must not gain by taking one from the text.
        let blanks = match meaning {
            Meaning::Capability(word) if !word.writes_zero_as_blank => {
                sequence[1..].iter().rev().take_while(|&&byte| byte == b' ').count()
            }
            _ => 0,
        };
        (meaning, bits + TEXT_BITS * blanks as f32 + carried_bits(carried))
    }

    fn unlisted_bits(&mut self, at: usize, sequence: &[u8], is_habit: bool, cheapest: Option<&Cheapest>) -> f32 {
        let (command, count) = syntax::command(sequence);
        let arguments = if is_habit || count == 0 { 0.0 } else { FIRST_ARGUMENT_BITS + TEXT_BITS * (count - 1) as f32 };
        let strict = if is_habit { HABIT_BITS } else { UNLISTED_BITS + arguments };
        self.reading.is_hard_coded |= !is_habit;
        let Some(cheapest) = cheapest.filter(|_| !self.choices[at].is_off_screen) else { return strict };
        let uses = self.unlisted_uses.entry(command).or_default();
        *uses += 1;
        // Outside ECMA-48 another entry means something else by a bare command: `ESC C` is common on a VT52 alone.
        let if_listed = match cheapest.bits(at, sequence.len()).filter(|_| self.speaks_ecma48 || count > 0) {
            Some(bits) => bits,
            None if *uses > 1 && count > 0 => repeat_bits(&sequence[..sequence.len() - count]) + arguments,
            None => HABIT_BITS + arguments,
        };
        strict.min(if_listed + HARD_CODED_BITS.get(*uses - 1).unwrap_or(&0.0))
    }
}

/// It costs as much as text that is shown, however often it comes. The last byte ends it.
fn carried_bits(text: &[u8]) -> f32 {
    let inner = text.split_last().map_or(text, |(_, inner)| inner);
    inner.iter().map(|byte| if byte.is_ascii_control() { CARRIED_CONTROL_BITS } else { TEXT_BITS }).sum()
}

/// A repeat is little news, and costs the same however an entry divides it: CR LF may be one capability or two.
fn repeat_bits(sequence: &[u8]) -> f32 {
    sequence.iter().map(|byte| if byte & 0x7f < b' ' { REPEATED_CONTROL_BITS } else { REPEATED_BYTE_BITS }).sum()
}
