//! Short ways to read, write and run a description.

use termcapd::cap::Target;
use termcapd::entry::{self, Entry, notation};
use termcapd::format::{self, Export, Format, ReadError, ReadOptions, Source};
use termcapd::{corpus, vm};

/// Reads a file called `test.tc`, and resolves its entries.
pub fn try_read(bytes: impl AsRef<[u8]>, format: Option<Format>) -> Result<Source, ReadError> {
    let mut options = ReadOptions::default();
    (options.format, options.name) = (format, "test.tc");
    let mut source = format::read(bytes.as_ref(), options)?;
    let resolved = entry::resolve(&source.entries, |_| None);
    source.entries = resolved.entries;
    source.warnings.extend(resolved.warnings);
    Ok(source)
}

pub fn read(bytes: impl AsRef<[u8]>) -> Source {
    try_read(bytes, None).unwrap()
}

/// The first entry of a file.
pub fn first(bytes: impl AsRef<[u8]>) -> Entry {
    read(bytes).entries.remove(0)
}

/// A string in terminfo notation, or `absent`.
pub fn shown(entry: &Entry, name: &str) -> String {
    entry.string(name).map_or("absent".to_owned(), notation::escape)
}

pub fn warning_lines(source: &Source) -> Vec<u32> {
    source.warnings.iter().filter_map(|warning| warning.line).collect()
}

pub fn builtin(name: &str) -> Entry {
    corpus::find(name).unwrap()
}

pub fn write(entry: &Entry, format: Format) -> Export {
    format::write(entry, format, Target::default())
}

pub fn text(export: &Export) -> &str {
    str::from_utf8(&export.bytes).unwrap()
}

pub fn is_reported(export: &Export, name: &str) -> bool {
    export.warnings.iter().any(|warning| warning.cap.as_deref() == Some(name))
}

/// The entry's emulator, after it has run a capture.
pub fn machine(entry: &Entry, capture: &[u8]) -> vm::Machine {
    let program = vm::Program::load(&write(entry, Format::Trm).bytes).unwrap();
    let mut machine = vm::Machine::new(&program, &vm::Config::default()).unwrap();
    machine.feed(capture).unwrap();
    machine.finish().unwrap();
    machine
}

/// The first rows of the screen that it draws.
pub fn screen<const ROWS: usize>(entry: &Entry, capture: &[u8]) -> [String; ROWS] {
    let machine = machine(entry, capture);
    std::array::from_fn(|row| machine.screen().line(row))
}

/// Checks that a file read back says what `entry` does, wherever the export has no warning.
pub fn assert_same_or_reported(entry: &Entry, export: &Export, again: &Entry) {
    const PARAMS: [[i32; 9]; 3] = [[0; 9], [21, 67, 3, 4, 5, 6, 7, 8, 9], [1, 130, 1, 0, 1, 0, 1, 0, 1]];
    for difference in entry.diff(again).iter().filter(|difference| !is_reported(export, difference.name)) {
        let expansions = |entry: &Entry| {
            entry.template(difference.name).map(|template| PARAMS.map(|params| template.expand(&params)))
        };
        let is_same = expansions(entry).is_some() && expansions(entry) == expansions(again);
        assert!(
            is_same,
            "{}: {difference:?} is not reported in\n{}",
            entry.name(),
            String::from_utf8_lossy(&export.bytes)
        );
    }
}
