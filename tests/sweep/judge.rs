//! Compares the screen that an emulator makes of a capture with the one that ncurses believes it drew.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use serde::Deserialize;
use termcapd::screen::{Color, Style};
use termcapd::vm::{Config, Cookies, Encoding, Machine, Model, Program};

#[derive(Deserialize)]
struct Expected {
    rows: usize,
    cols: usize,
    cursor: (usize, usize),
    lines: Vec<String>,
    /// By `row,column`. A cell that is not here is plain.
    styles: HashMap<String, Pen>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Pen {
    bold: bool,
    reverse: bool,
    underline: bool,
    blink: bool,
    fg: Option<u8>,
    bg: Option<u8>,
}

/// A terminal may add to a look, as one does that makes bold of reverse and underline.
fn shows(wanted: Option<&Pen>, got: Style) -> bool {
    let looks = [got.bold, got.reverse, got.underline, got.blink];
    let Some(pen) = wanted else { return !looks.contains(&true) };
    [pen.bold, pen.reverse, pen.underline, pen.blink].into_iter().zip(looks).all(|(wanted, got)| got || !wanted)
        && [(pen.fg, got.fg), (pen.bg, got.bg)]
            .into_iter()
            .all(|(wanted, got)| wanted.is_none_or(|index| got == Some(Color::Index(index))))
}

/// Gives the first difference. The bottom right cell is not judged, since many terminals cannot write it.
pub fn replay(program: &Program, model: Model, capture: &Path) -> Result<(), String> {
    let expected: Expected = serde_json::from_slice(&fs::read(capture.with_extension("json")).unwrap()).unwrap();
    let mut config = Config::default();
    (config.rows, config.cols, config.model, config.encoding) =
        (expected.rows, expected.cols, model, Encoding::EightBit);
    // This ncurses leaves no room for them.
    config.cookies = Cookies::None;
    let mut machine = Machine::new(program, &config).map_err(|error| error.to_string())?;
    machine.feed(&fs::read(capture).unwrap()).and_then(|()| machine.finish()).map_err(|error| error.to_string())?;

    let screen = machine.screen();
    for (row, line) in expected.lines.iter().enumerate() {
        for (cell, ch) in
            screen.cells(row).zip(line.chars()).take(expected.cols - usize::from(row + 1 == expected.rows))
        {
            if cell.ch != ch {
                return Err(format!("row {row}\n    want {:?}\n    got  {:?}", line.trim_end(), screen.line(row)));
            }
            let wanted =
                (!expected.styles.is_empty()).then(|| expected.styles.get(&format!("{row},{}", cell.col))).flatten();
            if ch != ' ' && !shows(wanted, cell.style) {
                return Err(format!("style at {row},{}\n    want {wanted:?}\n    got  {:?}", cell.col, cell.style));
            }
        }
    }
    let cursor = (screen.cursor().row, screen.cursor().col);
    if cursor == expected.cursor { Ok(()) } else { Err(format!("cursor at {cursor:?}, not {:?}", expected.cursor)) }
}
