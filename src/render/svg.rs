//! The screen as a picture. It uses attributes and no style sheet, so it can be put inline in any page.

use std::io::{self, Write};

use super::markup;
use super::palette::{self, CELL_HEIGHT, FONT_SIZE, FONTS, Palette, STATUS_GAP, Theme};
use super::runs::{self, Run};
use crate::screen::{Line, RowSize, Screen};

const CELL_WIDTH: usize = 9;
const BASELINE: usize = 13;
const MARGIN: usize = 12;
const BLINK: &str =
    r#"<animate attributeName="opacity" values="1;0" dur="1s" calcMode="discrete" repeatCount="indefinite"/>"#;

/// Where things stand, in pixels from the top.
#[derive(Default)]
struct Layout<'a> {
    rows: Vec<(usize, Line<'a>)>,
    /// The rules between the text and the status rows.
    rules: Vec<usize>,
    /// The place in `rows` of the text's first.
    first_text_row: usize,
    height: usize,
}

impl<'a> Layout<'a> {
    fn of(screen: &'a Screen) -> Self {
        let [above, below] = runs::status_rows(screen);
        let (mut layout, mut top) = (Self { first_text_row: above.len(), ..Self::default() }, MARGIN);
        for part in [above, runs::text_rows(screen).collect(), below].into_iter().filter(|part| !part.is_empty()) {
            if !layout.rows.is_empty() {
                layout.rules.push(top + STATUS_GAP / 2);
                top += STATUS_GAP;
            }
            for line in part {
                layout.rows.push((top, line));
                top += CELL_HEIGHT;
            }
        }
        Self { height: top + MARGIN, ..layout }
    }
}

pub(super) fn write(screen: &Screen, title: &str, theme: Theme, out: &mut impl Write) -> io::Result<()> {
    let (layout, palette, cols) = (Layout::of(screen), Palette::new(theme, screen.is_reversed()), screen.cols());
    let (width, height, ink, paper) = (left(cols) + MARGIN, layout.height, palette.ink, palette.paper);
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" fill=\"{ink}\">"
    )?;
    if !title.is_empty() {
        writeln!(out, "<title>{}</title>", markup::escape(title))?;
    }
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="6" fill="{paper}"/>"#)?;

    // All the backgrounds go first, or each would cut the tails off the letters above it.
    writeln!(out, r#"<g shape-rendering="crispEdges">"#)?;
    for &(top, line) in &layout.rows {
        for run in runs::for_drawing(line, cols, theme) {
            let (_, behind) = palette.colors(run.style);
            if behind != paper {
                writeln!(out, r#"<rect {} fill="{behind}"/>"#, cells(top, line, run.col, run.width))?;
            }
        }
    }
    for top in &layout.rules {
        let (width, rule) = (cols * CELL_WIDTH, palette.rule());
        writeln!(out, r#"<rect x="{MARGIN}" y="{top}" width="{width}" height="1" fill="{rule}"/>"#)?;
    }
    let cursor = screen.cursor();
    if let Some(&(top, line)) =
        layout.rows.get(layout.first_text_row + cursor.row).filter(|_| theme.draws_cursor() && cursor.visible)
    {
        writeln!(out, r#"<rect {} fill="none" stroke="{ink}"/>"#, cells(top, line, cursor.col, 1))?;
    }
    writeln!(out, "</g>")?;

    for &(top, line) in &layout.rows {
        let lens = lens(top, line.size(), cols);
        lens.iter().try_for_each(|lens| writeln!(out, "{lens}"))?;
        runs::for_drawing(line, cols, theme).iter().try_for_each(|run| write_text(top, run, &palette, out))?;
        lens.iter().try_for_each(|_| writeln!(out, "</svg>"))?;
    }
    writeln!(out, "</svg>")
}

/// For a row of double size, the start of an element that stretches a part of what it holds over the whole row.
fn lens(top: usize, size: RowSize, cols: usize) -> Option<String> {
    let (whole, half) = (CELL_HEIGHT as f64, CELL_HEIGHT as f64 / 2.0);
    let (skipped, shown) = match size {
        RowSize::Single => return None,
        RowSize::Wide => (0.0, whole),
        RowSize::TopHalf => (0.0, half),
        RowSize::BottomHalf => (half, half),
    };
    let width = cols * CELL_WIDTH;
    let part = format!("{MARGIN} {} {} {shown}", top as f64 + skipped, width as f64 / 2.0);
    Some(format!(
        r#"<svg x="{MARGIN}" y="{top}" width="{width}" height="{CELL_HEIGHT}" viewBox="{part}" preserveAspectRatio="none">"#
    ))
}

/// Regular text is stretched to its cells, whatever the font; any other character is centred in its own.
fn write_text(top: usize, run: &Run, palette: &Palette, out: &mut impl Write) -> io::Result<()> {
    if run.text.bytes().all(|byte| byte == b' ') && !run.style.underline && !run.style.strike {
        return Ok(());
    }
    let (x, y, width) = (left(run.col), top + BASELINE, run.width * CELL_WIDTH);
    if run.is_regular {
        write!(
            out,
            r#"<text x="{x}" y="{y}" textLength="{width}" lengthAdjust="spacingAndGlyphs" xml:space="preserve""#
        )?;
    } else {
        write!(out, r#"<text x="{}" y="{y}" text-anchor="middle""#, x as f64 + width as f64 / 2.0)?;
    }
    let (ink, _) = palette.colors(run.style);
    if ink != palette.ink {
        write!(out, r#" fill="{ink}""#)?;
    }
    for (property, value) in palette::font_properties(run.style) {
        write!(out, r#" {property}="{value}""#)?;
    }
    writeln!(out, ">{}{}</text>", markup::escape(&run.text), if run.style.blink { BLINK } else { "" })
}

/// The attributes of a rectangle that covers `count` cells of a row.
fn cells(top: usize, line: Line, col: usize, count: usize) -> String {
    let (x, width) = (left(col * runs::scale(line)), count * runs::scale(line) * CELL_WIDTH);
    format!(r#"x="{x}" y="{top}" width="{width}" height="{CELL_HEIGHT}""#)
}

fn left(col: usize) -> usize {
    MARGIN + col * CELL_WIDTH
}
