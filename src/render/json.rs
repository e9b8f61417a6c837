//! A run's answer for programs.

use std::io::{self, Write};
use std::ops::Not;

use serde::{Serialize, Serializer};

use super::inert_json;
use super::palette::Rgb;
use super::runs::{self, Run};
use crate::entry::notation;
use crate::screen::{Color, RowSize, Screen, Style};
use crate::vm::Machine;

/// The terminal at the end of a run. Rows and columns count from 0.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema), schema(as = RunReport))]
pub(crate) struct Report<'a> {
    rows: usize,
    cols: usize,
    /// One string a row, with trailing blanks cut and a wide character once.
    lines: Vec<String>,
    cursor: Cursor,
    /// The cells that are not in the default style.
    #[serde(serialize_with = "serialize_spans")]
    #[cfg_attr(feature = "server", schema(value_type = Vec<Span>))]
    spans: &'a Screen,
    /// The rows whose characters are larger than usual, and so fewer. It is left out if there are none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    double: Vec<DoubleRow>,
    /// Whether the whole screen has its two default colours swapped. It is left out if not.
    #[serde(default, skip_serializing_if = "Not::not")]
    reverse: bool,
    /// The text of each status, message or label row that shows any, from the top down.
    status: Vec<String>,
    /// What went to the terminal's printer.
    printed: String,
    title: String,
    /// How often the bell rang.
    bells: u64,
    /// What the terminal would have sent to the host, in hex.
    replies: String,
    /// The sequences that the terminal swallowed without acting on them.
    unknown: Vec<UnknownSequence>,
    /// On the `uwpc` machine, what would make UW/PC go outside its memory. It is left out if nothing would.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    overruns: Vec<Overrun>,
    /// How many bytes the terminal received. `until` and `first_offset` count these bytes.
    bytes: u64,
}

#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
struct Cursor {
    row: usize,
    col: usize,
    visible: bool,
}

#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
struct DoubleRow {
    row: usize,
    size: DoubleSize,
}

/// Twice as wide; or twice as wide and high, of which the row shows one half.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
enum DoubleSize {
    Wide,
    Top,
    Bottom,
}

/// `len` cells of one style. What is at its default is left out.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
struct Span {
    row: usize,
    col: usize,
    len: usize,
    #[serde(default, skip_serializing_if = "Not::not")]
    bold: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    dim: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    italic: bool,
    /// A flag: the colours are not swapped.
    #[serde(default, skip_serializing_if = "Not::not")]
    reverse: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    underline: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    blink: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    invisible: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    strike: bool,
    /// Part of a form, which typing and some ways of erasing leave alone.
    #[serde(default, skip_serializing_if = "Not::not")]
    protected: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    fg: Option<SpanColor>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bg: Option<SpanColor>,
}

/// A palette index, or `#rrggbb`.
#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(untagged)]
enum SpanColor {
    Index(u8),
    Rgb(String),
}

#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
struct UnknownSequence {
    /// In terminfo notation.
    sequence: String,
    count: u64,
    first_offset: u64,
}

#[derive(Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
struct Overrun {
    cause: &'static str,
    /// How many bytes had been received when it first happened.
    offset: u64,
}

pub(super) fn write(machine: &Machine, bytes: u64, out: &mut impl Write) -> io::Result<()> {
    let screen = machine.screen();
    let cursor = screen.cursor();
    let unknown = machine.unknown().iter().map(|unknown| UnknownSequence {
        sequence: notation::escape(&unknown.sequence),
        count: unknown.count,
        first_offset: unknown.first_offset,
    });
    let report = Report {
        rows: screen.rows(),
        cols: screen.cols(),
        lines: (0..screen.rows()).map(|row| screen.line(row)).collect(),
        cursor: Cursor { row: cursor.row, col: cursor.col, visible: cursor.visible },
        spans: screen,
        double: double_rows(screen),
        reverse: screen.is_reversed(),
        status: screen.status(),
        printed: machine.printed_text(),
        title: machine.title(),
        bells: machine.bells(),
        replies: machine.replies().iter().map(|byte| format!("{byte:02x}")).collect(),
        unknown: unknown.collect(),
        overruns: machine.overruns().iter().map(|seen| Overrun { cause: seen.cause, offset: seen.offset }).collect(),
        bytes,
    };
    inert_json::write_line(&report, out)
}

fn double_rows(screen: &Screen) -> Vec<DoubleRow> {
    let double = |size| match size {
        RowSize::Single => None,
        RowSize::Wide => Some(DoubleSize::Wide),
        RowSize::TopHalf => Some(DoubleSize::Top),
        RowSize::BottomHalf => Some(DoubleSize::Bottom),
    };
    let rows = runs::text_rows(screen).enumerate();
    rows.filter_map(|(row, line)| Some(DoubleRow { row, size: double(line.size())? })).collect()
}

/// A large screen may have a million spans, so they are written as they are found.
fn serialize_spans<S: Serializer>(screen: &&Screen, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(runs::text_rows(screen).enumerate().flat_map(|(row, line)| {
        let styled = runs::by_style(line, |style| style).into_iter().filter(|run| run.style != Style::default());
        styled.map(move |run| span(row, &run))
    }))
}

fn span(row: usize, run: &Run) -> Span {
    let color = |color| match color {
        Color::Index(index) => SpanColor::Index(index),
        Color::Rgb(red, green, blue) => SpanColor::Rgb(Rgb::new(red, green, blue).to_string()),
    };
    let Style { fg, bg, bold, dim, italic, underline, blink, reverse, invisible, strike, protected } = run.style;
    let (col, len, fg, bg) = (run.col, run.width, fg.map(color), bg.map(color));
    Span { row, col, len, bold, dim, italic, reverse, underline, blink, invisible, strike, protected, fg, bg }
}
