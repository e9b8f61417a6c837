//! The screen as a picture. It uses attributes and no style sheet, so it can be put inline in any page.

use std::io::{self, Write};

use super::escape_markup;
use super::palette::{self, BACKGROUND, CELL_HEIGHT, FONT_SIZE, FONTS, FOREGROUND};
use super::runs::{self, Run};
use crate::screen::Screen;

const CELL_WIDTH: usize = 9;
const BASELINE: usize = 13;
const MARGIN: usize = 12;
const BLINK: &str =
    r#"<animate attributeName="opacity" values="1;0" dur="1s" calcMode="discrete" repeatCount="indefinite"/>"#;

pub(super) fn write(screen: &Screen, title: &str, out: &mut impl Write) -> io::Result<()> {
    let (width, height) = (left(screen.cols()) + MARGIN, top(screen.rows()) + MARGIN);
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" fill=\"{FOREGROUND}\">"
    )?;
    if !title.is_empty() {
        writeln!(out, "<title>{}</title>", escape_markup(title))?;
    }
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="6" fill="{BACKGROUND}"/>"#)?;

    // All the backgrounds go first, or each would cut the tails off the letters above it.
    writeln!(out, r#"<g shape-rendering="crispEdges">"#)?;
    for row in 0..screen.rows() {
        for run in runs::by_style(screen, row) {
            let (_, paper) = palette::colors(run.style);
            if paper != BACKGROUND {
                writeln!(out, r#"<rect {} fill="{paper}"/>"#, cells(row, run.col, run.width))?;
            }
        }
    }
    let cursor = screen.cursor();
    if cursor.visible {
        writeln!(out, r#"<rect {} fill="none" stroke="{FOREGROUND}"/>"#, cells(cursor.row, cursor.col, 1))?;
    }
    writeln!(out, "</g>")?;

    for row in 0..screen.rows() {
        runs::for_drawing(screen, row).iter().try_for_each(|run| write_text(row, run, out))?;
    }
    writeln!(out, "</svg>")
}

/// Regular text is stretched to its cells, whatever the font; any other character is centred in its own.
fn write_text(row: usize, run: &Run, out: &mut impl Write) -> io::Result<()> {
    if run.text.bytes().all(|byte| byte == b' ') && !run.style.underline && !run.style.strike {
        return Ok(());
    }
    let (x, y, width) = (left(run.col), top(row) + BASELINE, run.width * CELL_WIDTH);
    if run.is_regular {
        write!(
            out,
            r#"<text x="{x}" y="{y}" textLength="{width}" lengthAdjust="spacingAndGlyphs" xml:space="preserve""#
        )?;
    } else {
        write!(out, r#"<text x="{}" y="{y}" text-anchor="middle""#, x as f64 + width as f64 / 2.0)?;
    }
    let (ink, _) = palette::colors(run.style);
    if ink != FOREGROUND {
        write!(out, r#" fill="{ink}""#)?;
    }
    for (property, value) in palette::font_properties(run.style) {
        write!(out, r#" {property}="{value}""#)?;
    }
    writeln!(out, ">{}{}</text>", escape_markup(&run.text), if run.style.blink { BLINK } else { "" })
}

/// The attributes of a rectangle that covers `count` cells.
fn cells(row: usize, col: usize, count: usize) -> String {
    format!(r#"x="{}" y="{}" width="{}" height="{CELL_HEIGHT}""#, left(col), top(row), count * CELL_WIDTH)
}

fn left(col: usize) -> usize {
    MARGIN + col * CELL_WIDTH
}

fn top(row: usize) -> usize {
    MARGIN + row * CELL_HEIGHT
}
