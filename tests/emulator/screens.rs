//! What real terminals show, beyond what their entries list. Each case names its judge: a program run, or a source read.

use std::collections::BTreeMap;

use serde::Deserialize;
use termcapd::cap::Target;
use termcapd::screen::Style;
use termcapd::vm::{Encoding, Machine, Model};

use crate::support::{config, cursor, emulator, lines, read, run, stems};

#[derive(Deserialize)]
struct Case {
    term: String,
    /// Each character stands for a byte.
    input: String,
    rows: Option<usize>,
    cols: Option<usize>,
    /// Those that are not blank.
    lines: BTreeMap<usize, String>,
    cursor: Option<(usize, usize)>,
    /// By `row,column`.
    #[serde(default)]
    looks: BTreeMap<String, Vec<String>>,
}

fn names(style: Style) -> Vec<String> {
    let Style { blink, bold, dim, invisible, reverse, underline, .. } = style;
    let looks = [blink, bold, dim, invisible, reverse, underline];
    let names = ["blink", "bold", "dim", "invisible", "reverse", "underline"];
    names.into_iter().zip(looks).filter(|look| look.1).map(|look| look.0.into()).collect()
}

fn difference(case: &Case, machine: &Machine) -> Option<String> {
    let shown: BTreeMap<_, _> = lines(machine).into_iter().enumerate().filter(|line| !line.1.is_empty()).collect();
    if shown != case.lines || case.cursor.is_some_and(|wanted| wanted != cursor(machine)) {
        return Some(format!("{shown:?} at {:?}, not {:?} at {:?}", cursor(machine), case.lines, case.cursor));
    }
    case.looks.iter().find_map(|(place, wanted)| {
        let (row, col) = place.split_once(',').unwrap();
        let cell = machine.screen().cells(row.parse().unwrap()).nth(col.parse().unwrap()).unwrap();
        let mut wanted = wanted.clone();
        wanted.sort();
        (names(cell.style) != wanted).then(|| format!("{:?} at {place}, not {wanted:?}", names(cell.style)))
    })
}

#[test]
fn each_emulator_shows_what_the_real_terminal_does() {
    let (mut programs, mut wrong) = (BTreeMap::new(), Vec::new());
    for file in stems("screens", ".jsonl") {
        for case in serde_json::Deserializer::from_slice(&read(&format!("screens/{file}.jsonl"))).into_iter::<Case>() {
            let case = case.unwrap();
            let program = programs.entry(case.term.clone()).or_insert_with(|| emulator(&case.term, Target::default()));
            let input: Vec<u8> = case.input.chars().map(|ch| ch as u8).collect();
            let mut config = config(case.rows.unwrap_or(24), case.cols.unwrap_or(80), Model::Full);
            config.encoding = if str::from_utf8(&input).is_ok() { Encoding::Utf8 } else { Encoding::EightBit };
            let difference = difference(&case, &run(program, &config, input));
            wrong.extend(difference.map(|difference| format!("{} {:?}: {difference}", case.term, case.input)));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
