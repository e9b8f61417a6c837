//! Writing compiled terminfo.

use std::cmp::Reverse;

use super::{ABSENT, BITS_16, BITS_32, CANCELLED, Width};
use crate::Warning;
use crate::dialect::terminfo::names_field;
use crate::entry::capability::{self, Kind};
use crate::entry::{Entry, Key, Value};

/// The most of the names that ncurses reads.
const MAX_NAMES: usize = 511;
const MAX_16_BIT: i32 = i16::MAX as i32;

/// Compiles an entry with 32 bits only if it needs them, since older libraries read only 16.
pub(crate) fn write(entry: &Entry, warnings: &mut Vec<Warning>) -> Vec<u8> {
    let names = names(entry, warnings);
    if entry.numbers().all(|(_, number)| number <= MAX_16_BIT) {
        let bytes = compile(&names, entry, BITS_16);
        if bytes.len() <= BITS_16.max_file {
            return bytes;
        }
        let message = format!(
            "the entry is over the {} bytes of the 16-bit format, so it has 32 bits and needs ncurses 6.1 or later",
            BITS_16.max_file
        );
        warnings.push(entry.remark(message));
    }
    compile_what_fits(&names, entry.clone(), BITS_32, warnings)
}

/// Compiles an entry so that any ncurses reads it.
pub(crate) fn write_16_bit(entry: &Entry, warnings: &mut Vec<Warning>) -> Vec<u8> {
    let mut narrowed = entry.clone();
    for (name, number) in entry.numbers().filter(|&(_, number)| number > MAX_16_BIT) {
        warnings.push(entry.loss(name, format!("{number} becomes {MAX_16_BIT}, the most that 16 bits hold")));
        narrowed.set_number(name, MAX_16_BIT);
    }
    compile_what_fits(&names(entry, warnings), narrowed, BITS_16, warnings)
}

fn names(entry: &Entry, warnings: &mut Vec<Warning>) -> String {
    let mut names = names_field(entry);
    if names.len() > MAX_NAMES {
        names.truncate(names.floor_char_boundary(MAX_NAMES));
        warnings.push(entry.remark(format!("the names are cut to {MAX_NAMES} bytes")));
    }
    names
}

/// Leaves out what programs miss least: extensions before standard strings, keys before output, the longest first.
fn compile_what_fits(names: &str, mut entry: Entry, width: Width, warnings: &mut Vec<Warning>) -> Vec<u8> {
    let bytes = compile(names, &entry, width);
    let Some(mut excess) = bytes.len().checked_sub(width.max_file).filter(|&excess| excess > 0) else { return bytes };
    let mut fields: Vec<_> = entry.fields.iter().map(|(key, value)| (key.clone(), own_bytes(key, value))).collect();
    fields.retain(|&(_, size)| size > 0);
    fields.sort_by_key(|(key, size)| {
        (*size < width.max_file / 2, matches!(key, Key::Standard(_)), capability::is_output(key.name()), Reverse(*size))
    });
    // Aligning the sections anew may cost a byte for each.
    excess += 2;
    for (key, size) in fields {
        if excess > 0 {
            warnings.push(
                entry.loss(key.name(), format!("left out: a compiled entry holds only {} bytes", width.max_file)),
            );
            entry.remove(key.name());
            excess = excess.saturating_sub(size);
        }
    }
    compile(names, &entry, width)
}

/// The least that a file shrinks by without this field.
fn own_bytes(key: &Key, value: &Value) -> usize {
    let string = if let Value::String(bytes) = value { bytes.len() + 1 } else { 0 };
    // A name has its NUL and its offset, and its value takes a byte or more.
    string + if let Key::Extended(name) = key { name.len() + 4 } else { 0 }
}

fn compile(names: &str, entry: &Entry, width: Width) -> Vec<u8> {
    let (mut standard, mut extended) = (Section::default(), Section::default());
    let (mut extended_names, mut name_offsets) = (Vec::new(), Vec::new());
    for kind in Kind::ALL {
        let first_id = capability::of_kind(kind)[0].id;
        let first_name = name_offsets.len();
        for (key, value) in entry.fields.iter().filter(|(key, value)| key.kind(value) == kind) {
            match key {
                Key::Standard(id) => standard.put(kind, usize::from(id - first_id), value),
                Key::Extended(name) => {
                    extended.put(kind, name_offsets.len() - first_name, value);
                    name_offsets.push(append_string(&mut extended_names, name.as_bytes()));
                }
            }
        }
    }

    let put_counts = |counts: [usize; 5], out: &mut Vec<u8>| put_words(&counts.map(|count| count as i32), 2, out);
    let mut out = Vec::with_capacity(2048);
    put_words(&[width.magic], 2, &mut out);
    let Section { flags, numbers, offsets, table } = &standard;
    put_counts([names.len() + 1, flags.len(), numbers.len(), offsets.len(), table.len()], &mut out);
    append_string(&mut out, names.as_bytes());
    standard.write(width.number_size, &[], &mut out);
    if !name_offsets.is_empty() {
        extended.table.append(&mut extended_names);
        let Section { flags, numbers, offsets, table } = &extended;
        let items = offsets.iter().filter(|&&offset| offset >= 0).count() + name_offsets.len();
        out.resize(out.len().next_multiple_of(2), 0);
        put_counts([flags.len(), numbers.len(), offsets.len(), items, table.len()], &mut out);
        extended.write(width.number_size, &name_offsets, &mut out);
    }
    out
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
