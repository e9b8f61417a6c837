//! Reading compiled terminfo.

use super::{BITS_16, BITS_32, CANCELLED, Width};
use crate::dialect::{ReadError, draft};
use crate::entry::capability::{self, Kind};
use crate::entry::notation::Syntax;
use crate::entry::{Entry, Key, Value};

pub(crate) fn has_magic(bytes: &[u8]) -> bool {
    Input { bytes, at: 0 }.width().is_some()
}

pub(crate) fn read(bytes: &[u8]) -> Result<Entry, ReadError> {
    if !has_magic(bytes) {
        return Err(ReadError::new("the file is not compiled terminfo: it starts with neither magic number"));
    }
    let mut input = Input { bytes, at: 0 };
    input.entry().ok_or_else(|| {
        ReadError::new(format!(
            "the compiled terminfo is cut short or damaged after byte {}",
            input.at.min(bytes.len())
        ))
    })
}

struct Input<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Input<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        let taken = self.bytes.get(self.at..self.at + length)?;
        self.at += length;
        Some(taken)
    }

    /// A signed little-endian number of two or four bytes.
    fn word(&mut self, size: usize) -> Option<i32> {
        match *self.take(size)? {
            [a, b] => Some(i16::from_le_bytes([a, b]).into()),
            [a, b, c, d] => Some(i32::from_le_bytes([a, b, c, d])),
            _ => None,
        }
    }

    fn width(&mut self) -> Option<Width> {
        let magic = self.word(2)?;
        [BITS_16, BITS_32].into_iter().find(|width| width.magic == magic)
    }

    fn words(&mut self, count: usize, size: usize) -> Option<Vec<i32>> {
        (0..count).map(|_| self.word(size)).collect()
    }

    fn counts(&mut self) -> Option<[usize; 5]> {
        let counts: Option<Vec<_>> = self.words(5, 2)?.into_iter().map(|count| usize::try_from(count).ok()).collect();
        counts?.try_into().ok()
    }

    fn align(&mut self) {
        self.at += self.at % 2;
    }

    fn flags_and_numbers(&mut self, flags: usize, numbers: usize, size: usize) -> Option<[Vec<Option<Value>>; 2]> {
        let flag = |&byte: &u8| if byte == 1 { Some(Value::Flag) } else { cancellation(byte.cast_signed().into()) };
        let flags = self.take(flags)?.iter().map(flag).collect();
        self.align();
        let number = |word| if word >= 0 { Some(Value::Number(word)) } else { cancellation(word) };
        Some([flags, self.words(numbers, size)?.into_iter().map(number).collect()])
    }

    fn entry(&mut self) -> Option<Entry> {
        let size = self.width()?.number_size;
        let [names, flags, numbers, strings, table] = self.counts()?;
        let mut entry = draft::named(self.take(names)?.split(|&byte| byte == 0).next()?, Syntax::Terminfo)?;
        let [flags, numbers] = self.flags_and_numbers(flags, numbers, size)?;
        let strings = string_values(&self.words(strings, 2)?, self.take(table)?)?;
        for (kind, values) in Kind::ALL.into_iter().zip([flags, numbers, strings]) {
            let fields = capability::of_kind(kind).iter().zip(values);
            entry.fields.extend(fields.filter_map(|(row, value)| Some((Key::Standard(row.id), value?))));
        }
        self.align();
        if self.bytes.get(self.at..).is_some_and(|rest| rest.len() >= 10) {
            self.extended(size, &mut entry)?;
        }
        Some(entry)
    }

    fn extended(&mut self, size: usize, entry: &mut Entry) -> Option<()> {
        // The count of items changed its meaning in 2018, and nothing needs it.
        let [flags, numbers, strings, _items, table] = self.counts()?;
        let [flag_values, number_values] = self.flags_and_numbers(flags, numbers, size)?;
        let (offsets, names) = (self.words(strings, 2)?, self.words(flags + numbers + strings, 2)?);
        let table = self.take(table)?;
        let string_values = string_values(&offsets, table)?;
        // The names come after the last value, and their offsets count from there.
        let end = |&offset: &i32| Some(usize::try_from(offset).ok()? + string_at(table, offset)?.len() + 1);
        let table = &table[offsets.iter().filter_map(end).max().unwrap_or(0)..];
        for (offset, value) in names.into_iter().zip([flag_values, number_values, string_values].into_iter().flatten())
        {
            let name = string_at(table, offset).filter(|name| draft::is_capability_name(name))?;
            let name = str::from_utf8(name).ok()?;
            if let (Some(value), None) = (value, capability::by_name(name)) {
                entry.set(name, value);
            }
        }
        Some(())
    }
}

fn cancellation(word: i32) -> Option<Value> {
    (word == CANCELLED).then_some(Value::Cancelled)
}

fn string_at(table: &[u8], offset: i32) -> Option<&[u8]> {
    let tail = table.get(usize::try_from(offset).ok()?..)?;
    Some(&tail[..memchr::memchr(0, tail)?])
}

fn string_values(offsets: &[i32], table: &[u8]) -> Option<Vec<Option<Value>>> {
    // Offsets may share a string, but not so often that a small file fills the memory.
    let mut budget = 16 * BITS_32.max_file;
    let value = |&offset: &i32| {
        if offset < 0 {
            return Some(cancellation(offset));
        }
        let string = string_at(table, offset)?;
        budget = budget.checked_sub(string.len())?;
        Some(Some(Value::String(string.into())))
    };
    offsets.iter().map(value).collect()
}
