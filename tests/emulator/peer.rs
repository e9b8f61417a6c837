//! The generated xterm emulator against hand-written ones: avt on generated input, and Alacritty on its recordings.

use std::fs;
use std::path::PathBuf;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use termcapd::cap::Target;
use termcapd::screen::Color;
use termcapd::vm::Model;

use crate::support::{config, cursor, emulator, lines, run};

const ROWS: usize = 6;
const COLS: usize = 12;

fn csi(parameters: &'static str, finals: &'static str) -> BoxedStrategy<String> {
    (parameters, finals).prop_map(|(parameters, last)| format!("\x1b[{parameters}{last}")).boxed()
}

/// Emulators differ on what happens past the last column, so anything but text is sent from a known place.
fn sequence() -> impl Strategy<Value = String> {
    let rendition = "(|0|1|3|4|5|7|9|22|23|24|25|27|29|3[0-79]|4[0-79]|9[0-7]|10[0-7]|[34]8;5;1?[0-9]{2}|[34]8;2;1;[0-9]{2};3|38:5:99)";
    let edit = prop_oneof![
        csi("(|[0-9]|20)", "[@ABCDGPXZ`adI]"),
        csi("(|[0-3]|20)", "[EFST]"),
        csi("[012]?", "[JK]"),
        csi("(|[0-9]);?", "H"),
        "(\x08|\t|\n|\x1b[78DEHM]|\x1b\\[3?g)",
    ];
    prop_oneof![
        6 => "[a-z ]{1,30}",
        1 => "(é|λ|\r\n|\r|\x1b\\(0lqk\x1b\\(B|\x1b\\]2;title\x07|\x1bP1\\$r\x1b\\\\|\x1b\\[>4;2z|\x1b\\[4[hl])",
        3 => prop::collection::vec(rendition, 1..4).prop_map(|list| format!("\x1b[{}m", list.join(";"))),
        6 => (csi("[0-7];([0-9]|1[0-3])", "[Hf]"), edit).prop_map(|(place, edit)| place + &edit),
        1 => csi("[1-3];[4-6]", "r"),
        1 => ("[0-3]", "[LM]").prop_map(|(count, last)| format!("\x1b[4H\x1b[{count}{last}")),
    ]
}

fn color(color: Option<avt::Color>) -> Option<Color> {
    color.map(|color| match color {
        avt::Color::Indexed(index) => Color::Index(index),
        avt::Color::RGB(rgb) => Color::Rgb(rgb.r, rgb.g, rgb.b),
    })
}

#[test]
fn the_screens_agree() {
    let xterm = emulator("xterm-256color", Target::default());
    let settings =
        ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    proptest!(settings, |(input in prop::collection::vec(sequence(), 1..25).prop_map(|parts| parts.concat()))| {
        let ours = run(&xterm, &config(ROWS, COLS, Model::Full), &input);
        let mut peer = avt::Terminal::with_scrollback(COLS, ROWS, Some(0)).unwrap();
        peer.feed(&*input);
        prop_assert_eq!(cursor(&ours), (peer.cursor().row, peer.cursor().col.min(COLS - 1)));
        for number in 0..ROWS {
            for (ours, theirs) in ours.screen().cells(number).zip(peer.screen().row(number).unwrap().cells()) {
                let (style, pen) = (ours.style, theirs.pen());
                prop_assert_eq!(ours.ch, theirs.char(), "at {},{}", number, ours.col);
                if ours.ch != ' ' {
                    let looks = [style.bold, style.italic, style.underline, style.blink, style.reverse, style.strike];
                    let peer_looks = [pen.is_bold(), pen.is_italic(), pen.is_underline(), pen.is_blink(), pen.is_inverse(), pen.is_strikethrough()];
                    prop_assert_eq!((looks, style.fg, style.bg), (peer_looks, color(pen.foreground()), color(pen.background())));
                }
            }
        }
    });
}

/// The recordings on which real xterm shows what we do, and not what Alacritty does.
const XTERM_SIDES_WITH_US: [&str; 4] = ["decaln_reset", "erase_in_line", "saved_cursor_alt", "selective_erasure"];

/// The folder of recordings in the source of the alacritty_terminal crate, which Cargo has fetched for the benchmark.
fn alacritty_recordings() -> PathBuf {
    let home =
        std::env::var_os("CARGO_HOME").map_or_else(|| std::env::home_dir().unwrap().join(".cargo"), PathBuf::from);
    let within = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let is_alacritty = |source: &PathBuf| source.to_string_lossy().contains("alacritty_terminal-0.26");
    within(home.join("registry/src")).flat_map(within).find(is_alacritty).expect("the crate's source").join("tests/ref")
}

/// The text of a grid as Alacritty saves it, which is from the bottom up.
fn text_of(grid: &Value) -> Vec<String> {
    let text = |cell: &Value| {
        let marks = cell["extra"]["zerowidth"].as_array().into_iter().flatten();
        let is_spacer = cell["flags"].as_str().unwrap().split(" | ").any(|flag| flag == "WIDE_CHAR_SPACER");
        let chars = [&cell["c"]].into_iter().chain(marks).filter(|_| !is_spacer);
        chars.map(|ch| ch.as_str().unwrap().replace('\t', " ")).collect::<String>()
    };
    let line = |row: &Value| row["inner"].as_array().unwrap().iter().map(text).collect::<String>().trim_end().into();
    grid["raw"]["inner"].as_array().unwrap()[..grid["lines"].as_u64().unwrap() as usize]
        .iter()
        .rev()
        .map(line)
        .collect()
}

#[test]
fn alacrittys_recordings_show_as_they_do_there() {
    let (xterm, mut different, mut count) = (emulator("xterm-256color", Target::default()), Vec::new(), 0);
    for folder in fs::read_dir(alacritty_recordings()).unwrap().map(Result::unwrap) {
        let read = |name| fs::read(folder.path().join(name)).unwrap();
        let grid: Value = serde_json::from_slice(&read("grid.json")).unwrap();
        let [rows, cols] = ["lines", "columns"].map(|size| grid[size].as_u64().unwrap() as usize);
        let ours = run(&xterm, &config(rows, cols, Model::Full), read("alacritty.recording"));
        different.extend((lines(&ours) != text_of(&grid)).then(|| folder.file_name()));
        count += 1;
    }
    different.sort();
    assert_eq!((count, different), (45, XTERM_SIDES_WITH_US.map(Into::into).to_vec()));
}
