//! Compiled terminfo, laid out as in term(5): both number sizes, and ncurses' extended section.

use super::{ReadError, draft};
use crate::entry::capability::{self, Kind};
use crate::entry::notation::Syntax;
use crate::entry::{Entry, Key, Value};
use crate::{Warning, WarningKind};

/// The first word of a file whose numbers have 16 bits, and of one whose numbers have 32.
const MAGIC_16: i32 = 0o432;
const MAGIC_32: i32 = 0o1036;
const ABSENT: i32 = -1;
const CANCELLED: i32 = -2;
/// The most that ncurses reads: of a whole file, and of the names in it.
const MAX_FILE: usize = 32768;
const MAX_NAMES: usize = 511;

pub(super) fn has_magic(bytes: &[u8]) -> bool {
    matches!(Input { bytes, at: 0 }.word(2), Some(MAGIC_16 | MAGIC_32))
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
        let size = if self.word(2)? == MAGIC_32 { 4 } else { 2 };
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
    let mut budget = 16 * MAX_FILE;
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

/// The standard or the extended capabilities of a file.
#[derive(Default)]
struct Section {
    flags: Vec<u8>,
    numbers: Vec<i32>,
    offsets: Vec<i32>,
    table: Vec<u8>,
}

impl Section {
    /// Puts a value at `index` among those of its kind.
    fn put(&mut self, kind: Kind, index: usize, value: &Value) {
        let word = match value {
            Value::Flag => 1,
            Value::Number(number) => *number,
            Value::String(bytes) => append_string(&mut self.table, bytes),
            Value::Cancelled => CANCELLED,
        };
        let words = match kind {
            // Other libraries would take a cancelled flag for a set one.
            Kind::Flag if word != 1 => return,
            Kind::Flag => {
                self.flags.resize(index, 0);
                return self.flags.push(1);
            }
            Kind::Number => &mut self.numbers,
            Kind::String => &mut self.offsets,
        };
        words.resize(index, ABSENT);
        words.push(word);
    }

    fn write(&self, number_size: usize, name_offsets: &[i32], out: &mut Vec<u8>) {
        out.extend_from_slice(&self.flags);
        out.resize(out.len().next_multiple_of(2), 0);
        put_words(&self.numbers, number_size, out);
        put_words(&self.offsets, 2, out);
        put_words(name_offsets, 2, out);
        out.extend_from_slice(&self.table);
    }
}

fn append_string(table: &mut Vec<u8>, bytes: &[u8]) -> i32 {
    let offset = table.len() as i32;
    table.extend_from_slice(bytes);
    table.push(0);
    offset
}

fn put_words(words: &[i32], size: usize, out: &mut Vec<u8>) {
    words.iter().for_each(|word| out.extend_from_slice(&word.to_le_bytes()[..size]));
}

/// Compiles an entry. Numbers get 32 bits only if one needs them, since older libraries read only 16.
pub(crate) fn write(entry: &Entry, warnings: &mut Vec<Warning>) -> Vec<u8> {
    let mut names = super::terminfo::names_field(entry);
    if names.len() > MAX_NAMES {
        names.truncate(names.floor_char_boundary(MAX_NAMES));
        warnings.push(entry.warning(WarningKind::Unconverted, format!("the names are cut to {MAX_NAMES} bytes")));
    }
    let mut room = MAX_FILE - MAX_NAMES - 4 * capability::all().len();
    let (mut standard, mut extended) = (Section::default(), Section::default());
    let (mut extended_names, mut name_offsets) = (Vec::new(), Vec::new());
    for kind in Kind::ALL {
        let first_id = capability::of_kind(kind)[0].id;
        let first_name = name_offsets.len();
        for (key, value) in entry.fields.iter().filter(|(key, value)| key.kind(value) == kind) {
            let length = if let Value::String(bytes) = value { bytes.len() + 1 } else { 0 };
            let Some(left) = room.checked_sub(length + if let Key::Extended(name) = key { name.len() + 7 } else { 0 })
            else {
                warnings
                    .push(entry.loss(key.name(), format!("left out: a compiled entry holds only {MAX_FILE} bytes")));
                continue;
            };
            room = left;
            match key {
                Key::Standard(id) => standard.put(kind, usize::from(id - first_id), value),
                Key::Extended(name) => {
                    extended.put(kind, name_offsets.len() - first_name, value);
                    name_offsets.push(append_string(&mut extended_names, name.as_bytes()));
                }
            }
        }
    }

    let wide = entry.numbers().any(|(_, number)| number > i16::MAX.into());
    let (magic, size) = if wide { (MAGIC_32, 4) } else { (MAGIC_16, 2) };
    let put_counts = |counts: [usize; 5], out: &mut Vec<u8>| put_words(&counts.map(|count| count as i32), 2, out);
    let mut out = Vec::with_capacity(2048);
    put_words(&[magic], 2, &mut out);
    let Section { flags, numbers, offsets, table } = &standard;
    put_counts([names.len() + 1, flags.len(), numbers.len(), offsets.len(), table.len()], &mut out);
    append_string(&mut out, names.as_bytes());
    standard.write(size, &[], &mut out);
    if !name_offsets.is_empty() {
        extended.table.append(&mut extended_names);
        let Section { flags, numbers, offsets, table } = &extended;
        let items = offsets.iter().filter(|&&offset| offset >= 0).count() + name_offsets.len();
        out.resize(out.len().next_multiple_of(2), 0);
        put_counts([flags.len(), numbers.len(), offsets.len(), items, table.len()], &mut out);
        extended.write(size, &name_offsets, &mut out);
    }
    out
}
