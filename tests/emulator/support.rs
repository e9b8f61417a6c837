//! What the other modules share.

use std::path::{Path, PathBuf};

use termcapd::cap::{Target, assemble};
use termcapd::convert::convert;
use termcapd::corpus;
use termcapd::vm::{Config, Machine, Model, Program};

pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(path)
}

pub fn read(path: &str) -> Vec<u8> {
    std::fs::read(fixture(path)).unwrap()
}

/// The names of the files in a folder of fixtures that end in `suffix`, without it.
pub fn stems(folder: &str, suffix: &str) -> Vec<String> {
    let names =
        std::fs::read_dir(fixture(folder)).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    let stems: Vec<_> = names.filter_map(|name| Some(name.strip_suffix(suffix)?.to_owned())).collect();
    assert!(!stems.is_empty());
    stems
}

/// A program of this code and an empty key table.
pub fn program(code: &str) -> Program {
    let source = format!("name \"test\" {code} keys: endkeys");
    Program::load(&assemble(source.as_bytes(), None, Target::default()).unwrap().trm).unwrap()
}

pub fn config(rows: usize, cols: usize, model: Model) -> Config {
    let mut config = Config::default();
    (config.rows, config.cols, config.model) = (rows, cols, model);
    config
}

pub fn run(program: &Program, config: &Config, input: impl AsRef<[u8]>) -> Machine {
    let mut machine = Machine::new(program, config).unwrap();
    machine.feed(input.as_ref()).unwrap();
    machine.finish().unwrap();
    machine
}

pub fn lines(machine: &Machine) -> Vec<String> {
    (0..machine.screen().rows()).map(|row| machine.screen().line(row)).collect()
}

pub fn cursor(machine: &Machine) -> (usize, usize) {
    (machine.screen().cursor().row, machine.screen().cursor().col)
}

/// The emulator of a built-in terminal.
pub fn emulator(term: &str, target: Target) -> Program {
    Program::load(&convert(&corpus::find(term).expect(term), target).trm).unwrap()
}
