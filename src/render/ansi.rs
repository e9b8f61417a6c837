//! The screen for a modern terminal.
//!
//! It is drawn afresh from the cells, so it holds text, line ends and SGR, and nothing that was in the capture.

use std::io::{self, Write};

use super::palette::Theme;
use super::{runs, sgr};
use crate::screen::{Line, Screen, Style};

pub(super) fn write(screen: &Screen, theme: Theme, out: &mut impl Write) -> io::Result<()> {
    // Only SGR is at hand to reverse the screen: this swaps the default colours, and leaves any others in place.
    let reversed = |style: Style| Style { fg: style.bg, bg: style.fg, reverse: !style.reverse, ..style };
    let restyle = |style| if screen.is_reversed() { reversed(theme.restyle(style)) } else { theme.restyle(style) };
    runs::text_rows(screen).try_for_each(|line| writeln!(out, "{}", row(line, restyle)))
}

/// One row, which starts and ends in the default style.
fn row(line: Line, restyle: impl Fn(Style) -> Style) -> String {
    let (mut row, mut style) = (String::new(), Style::default());
    for run in runs::by_style(line, restyle) {
        if run.style != style {
            style = run.style;
            sgr::select(style, &mut row);
        }
        row.push_str(&run.text);
    }
    if style != Style::default() {
        sgr::select(Style::default(), &mut row);
    }
    row
}
