//! The screen for a modern terminal.
//!
//! It is drawn afresh from the cells, so it holds text, line ends and SGR, and nothing that was in the capture.

use std::io::{self, Write};

use super::runs;
use crate::screen::{Color, Screen, Style};

pub(super) fn write(screen: &Screen, out: &mut impl Write) -> io::Result<()> {
    (0..screen.rows()).try_for_each(|row| writeln!(out, "{}", line(screen, row)))
}

/// One row, which starts and ends in the default style.
pub(super) fn line(screen: &Screen, row: usize) -> String {
    let (mut line, mut style) = (String::new(), Style::default());
    for run in runs::by_style(screen, row) {
        if run.style != style {
            style = run.style;
            select(style, &mut line);
        }
        line.push_str(&run.text);
    }
    if style != Style::default() {
        select(Style::default(), &mut line);
    }
    line
}

fn select(style: Style, line: &mut String) {
    let Style { fg, bg, bold, dim, italic, underline, blink, reverse, invisible, strike, .. } = style;
    let attributes = [
        (bold, ";1"),
        (dim, ";2"),
        (italic, ";3"),
        (underline, ";4"),
        (blink, ";5"),
        (reverse, ";7"),
        (invisible, ";8"),
        (strike, ";9"),
    ];
    line.push_str("\x1b[0");
    line.extend(attributes.into_iter().filter_map(|(on, parameter)| on.then_some(parameter)));
    line.extend([(fg, 30), (bg, 40)].into_iter().filter_map(|(color, base)| Some(color_parameters(color?, base))));
    line.push('m');
}

fn color_parameters(color: Color, base: u8) -> String {
    match color {
        Color::Index(index @ 0..8) => format!(";{}", base + index),
        Color::Index(index @ 8..16) => format!(";{}", base + 60 + index - 8),
        Color::Index(index) => format!(";{};5;{index}", base + 8),
        Color::Rgb(red, green, blue) => format!(";{};2;{red};{green};{blue}", base + 8),
    }
}
