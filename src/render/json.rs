//! A run's answer for programs.

use std::io::{self, Write};
use std::ops::Not;

use serde::{Serialize, Serializer};

use super::palette::Rgb;
use super::runs::{self, Run};
use crate::entry::notation;
use crate::screen::{Color, Screen, Style};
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
    title: String,
    /// How often the bell rang.
    bells: u64,
    /// What the terminal would have sent to the host, in hex.
    replies: String,
    /// The sequences that the terminal swallowed without acting on them.
    unknown: Vec<UnknownSequence>,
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
        title: machine.title(),
        bells: machine.bells(),
        replies: machine.replies().iter().map(|byte| format!("{byte:02x}")).collect(),
        unknown: unknown.collect(),
        bytes,
    };
    serde_json::to_writer(&mut *out, &report)?;
    writeln!(out)
}

/// A large screen may have a million spans, so they are written as they are found.
fn serialize_spans<S: Serializer>(screen: &&Screen, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq((0..screen.rows()).flat_map(|row| {
        let styled = runs::by_style(screen, row).into_iter().filter(|run| run.style != Style::default());
        styled.map(move |run| span(row, &run))
    }))
}

fn span(row: usize, run: &Run) -> Span {
    let color = |color| match color {
        Color::Index(index) => SpanColor::Index(index),
        Color::Rgb(..) => SpanColor::Rgb(Rgb::from(color).to_string()),
    };
    let Style { fg, bg, bold, dim, italic, underline, blink, reverse, invisible, strike, .. } = run.style;
    let (col, len, fg, bg) = (run.col, run.width, fg.map(color), bg.map(color));
    Span { row, col, len, bold, dim, italic, reverse, underline, blink, invisible, strike, fg, bg }
}
