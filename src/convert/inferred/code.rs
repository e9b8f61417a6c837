//! A number spelled as bytes in any way at all: with an offset, in BCD or hex, XORed, or split over several bytes.

use std::collections::BTreeMap;

/// Bytes `first` to `last` stand for the numbers from `value` up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub first: u8,
    pub last: u8,
    pub value: i16,
}

/// What the next byte of a number means: the number, or which code reads on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Code {
    pub runs: Vec<Run>,
    pub longer: BTreeMap<u8, Code>,
}

impl Code {
    /// Inverts the spellings of 0, 1, 2 and so on.
    ///
    /// Among the first `needed`, a spelling that repeats or extends another is left out; after them, it ends the code.
    pub fn new(spellings: &[Vec<u8>], needed: usize) -> Option<Self> {
        let mut order: Vec<_> = (0..needed.min(spellings.len())).collect();
        order.sort_by_key(|&value| spellings[value].len());
        let mut code = Self::default();
        let added = order.into_iter().filter(|&value| code.add(&spellings[value], value as i16)).count();
        (needed..spellings.len()).take_while(|&value| code.add(&spellings[value], value as i16)).count();
        (added * 4 >= needed * 3 && spellings.iter().take(needed).all(|bytes| !bytes.is_empty())).then_some(code)
    }

    /// The code of one byte that a function describes.
    pub fn of_bytes(value_of: impl Fn(u8) -> Option<u8>) -> Self {
        let mut code = Self::default();
        for (byte, value) in (0..=u8::MAX).filter_map(|byte| Some((byte, value_of(byte)?))) {
            code.add(&[byte], value.into());
        }
        code
    }

    /// Whether it reads all the numbers below `limit` as `other` spells them.
    pub fn reads_all_of(&self, other: &Self, limit: i16) -> bool {
        let mut spelled = other.runs.iter().flat_map(|run| (run.first..=run.last).zip(run.value..limit));
        self.longer == other.longer && spelled.all(|(byte, value)| self.value_of(byte) == Some(value))
    }

    fn add(&mut self, spelling: &[u8], value: i16) -> bool {
        let Some((&byte, rest)) = spelling.split_first().filter(|(byte, _)| self.value_of(**byte).is_none()) else {
            return false;
        };
        if !rest.is_empty() {
            return self.longer.entry(byte).or_default().add(rest, value);
        }
        if self.longer.contains_key(&byte) {
            return false;
        }
        let continues = |run: &&mut Run| {
            u16::from(run.last) + 1 == u16::from(byte) && run.value + i16::from(byte - run.first) == value
        };
        match self.runs.iter_mut().find(continues) {
            Some(run) => run.last = byte,
            None => {
                let place = self.runs.partition_point(|run| run.first < byte);
                self.runs.insert(place, Run { first: byte, last: byte, value });
            }
        }
        true
    }

    pub fn value_of(&self, byte: u8) -> Option<i16> {
        let run = self.runs.iter().find(|run| (run.first..=run.last).contains(&byte))?;
        Some(run.value + i16::from(byte - run.first))
    }

    /// The number that `bytes` start with, and how many of them it takes.
    pub fn read(&self, mut bytes: impl Iterator<Item = u8>) -> Option<(i16, usize)> {
        let byte = bytes.next()?;
        match self.longer.get(&byte) {
            Some(code) => code.read(bytes).map(|(value, len)| (value, len + 1)),
            None => Some((self.value_of(byte)?, 1)),
        }
    }
}
