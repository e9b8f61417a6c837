//! What must hold for any input. Each fuzz target calls one of these.

use std::sync::LazyLock;

use termcapd::cap::{self, Target};
use termcapd::entry::param::{Delays, Padding, Param, Template};
use termcapd::entry::{self, notation};
use termcapd::format::{self, Format, ReadOptions};
use termcapd::vm::{Config, Machine, Model, Program};
use termcapd::{corpus, run};

const WORK_LIMIT: u64 = 2_000_000;

fn read(bytes: &[u8], format: Option<Format>) -> Result<format::Source, format::ReadError> {
    let mut options = ReadOptions::default();
    (options.format, options.max_bytes) = (format, 1 << 20);
    format::read(bytes, options)
}

/// Whatever is read can be written, and what is written can be read again.
pub fn source(bytes: &[u8], format: Option<Format>) {
    let Ok(source) = read(bytes, format) else { return };
    let entry = &entry::resolve(&source.entries, |_| None).entries[0];
    // Mostly the quickest format, so that the converter does not take all the time.
    let format = Format::ALL.get(bytes.len() % 61).copied().unwrap_or(Format::Bin);
    let export = format::write(entry, format, Target::default());
    match format {
        Format::Trm => drop(Program::load(&export.bytes).expect("a generated program loads")),
        Format::Terminfo | Format::Bin if export.warnings.is_empty() && !entry.description().is_empty() => {
            if let Ok(again) = read(&export.bytes, Some(format)) {
                assert_eq!(again.entries[0].diff(entry), []);
            }
        }
        _ => drop(read(&export.bytes, Some(format))),
    }
}

/// Any string expands, in either syntax, and notation spells it.
pub fn template(bytes: &[u8]) {
    let held = notation::unescape(bytes);
    assert_eq!(notation::unescape(notation::escape(&held)), held);
    let params = [Param::Number(23), Param::Number(i32::MAX), Param::Text(b"text"), Param::Number(i32::MIN)];
    for template in [Template::parse(&held), format::termcap_template(bytes)] {
        _ = template.expand_with(&params, Delays::Pad(Padding::new(9600, 24)));
    }
}

/// Any text compiles, or has errors that can be shown.
pub fn assembler(bytes: &[u8]) {
    for target in [Target::V1_01, Target::V1_04] {
        match cap::assemble(bytes, None, target) {
            Ok(assembly) => loader(&assembly.trm),
            Err(errors) => assert!(!errors.to_string().is_empty()),
        }
    }
}

/// A file that disassembles does so to text that compiles.
pub fn loader(bytes: &[u8]) {
    _ = Program::load(bytes).map(|program| program.key_tables());
    if let Ok(text) = cap::disassemble(bytes) {
        cap::assemble(text.as_bytes(), None, Target::V1_04).expect("a disassembly compiles");
    }
}

/// A .TRM file, `FEED`, then input: the screen is the same however the input is cut.
pub fn machine(bytes: &[u8]) {
    let Some(at) = bytes.windows(4).position(|word| word == b"FEED") else { return };
    let (Ok(program), input) = (Program::load(&bytes[..at]), &bytes[at + 4..]) else { return };
    // Only long input takes the machine's fast path.
    let input = input.repeat(if input.len() % 16 == 1 { 50_000 / input.len() + 1 } else { 1 });
    let mut config = Config::default();
    (config.rows, config.cols, config.work_limit) = (1 + bytes.len() % 7, 1 + bytes.len() % 23, WORK_LIMIT);
    config.model = if at % 2 == 0 { Model::Full } else { Model::Uwpc };
    let screen = |piece: usize| {
        let mut machine = Machine::new(&program, &config).ok()?;
        input.chunks(piece).try_for_each(|piece| machine.feed(piece)).and_then(|()| machine.finish()).ok()?;
        Some((0..config.rows).map(|row| machine.screen().line(row)).collect::<Vec<_>>())
    };
    if let (Some(whole), Some(in_pieces)) = (screen(usize::MAX), screen(3)) {
        assert_eq!(whole, in_pieces);
    }
}

/// Any capture, in any container, runs on a generated emulator and is rendered.
pub fn capture(bytes: &[u8]) {
    static XTERM: LazyLock<Program> = LazyLock::new(|| {
        let entry = corpus::find("xterm-256color").expect("it is built in");
        Program::load(&format::write(&entry, Format::Trm, Target::default()).bytes).expect("a generated program loads")
    });
    use termcapd::render::Format::{Ansi, Asciicast, Html, Json, Svg, Text, Transcript};
    let (mut options, mut limits) = (run::Options::default(), run::Limits::default());
    options.format = [Text, Json, Html, Svg, Ansi, Transcript, Asciicast][bytes.len() % 7];
    (limits.work, limits.max_rows_or_cols, limits.capture_bytes) = (WORK_LIMIT, 100, 1 << 20);
    _ = run::run(&XTERM, None, bytes, &options, &limits, std::io::sink());
}
