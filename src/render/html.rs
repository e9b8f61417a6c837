//! The screen as a web page that needs nothing else.

use std::io::{self, Write};

use super::markup;
use super::palette::{self, CELL_HEIGHT, FONT_SIZE, FONTS, Palette, STATUS_GAP, Theme};
use super::runs::{self, Run};
use crate::screen::{Line, RowSize, Screen};

pub(super) fn write(screen: &Screen, title: &str, theme: Theme, out: &mut impl Write) -> io::Result<()> {
    let title = if title.is_empty() { "Terminal screen".into() } else { markup::escape(title) };
    let palette = Palette::new(theme, screen.is_reversed());
    let (ink, paper, rule, cols, gap) = (palette.ink, palette.paper, palette.rule(), screen.cols(), STATUS_GAP / 2);
    // Blinking hides the text but not its background.
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>
body{{margin:16px;background:{paper};color:{ink}}}
pre{{position:relative;margin:0;width:{cols}ch;font:{FONT_SIZE}px/{CELL_HEIGHT}px {FONTS};font-variant-ligatures:none}}
pre+pre{{margin-top:{gap}px;border-top:{gap}px solid transparent;box-shadow:0 -1px {rule}}}
span{{display:inline-block;text-align:center;vertical-align:top;height:{CELL_HEIGHT}px}}
.wide{{transform:scaleX(2);transform-origin:0 0}}
.top{{transform:scale(2);transform-origin:0 0;clip-path:inset(0 0 50%)}}
.bottom{{transform:scale(2);transform-origin:0 100%;clip-path:inset(50% 0 0)}}
.blink{{animation:blink 1s step-end infinite}}
@keyframes blink{{50%{{color:transparent}}}}
@media(prefers-reduced-motion){{.blink{{animation:none}}}}
.cursor{{position:absolute;box-shadow:inset 0 0 0 1px}}
</style>
</head>
<body>"#
    )?;
    let page = Page { palette, theme, cols };
    let [above, below] = runs::status_rows(screen);
    page.write_status(&above, out)?;
    // A parser drops the line end that follows <pre>.
    writeln!(out, "<pre>")?;
    runs::text_rows(screen).try_for_each(|line| page.write_row(line, out))?;
    let cursor = screen.cursor();
    if theme.draws_cursor() && cursor.visible {
        let width = screen.row(cursor.row).map_or(1, runs::scale);
        let (left, top) = (cursor.col * width, cursor.row * CELL_HEIGHT);
        write!(out, r#"<span class="cursor" style="left:{left}ch;top:{top}px;width:{width}ch"></span>"#)?;
    }
    writeln!(out, "</pre>")?;
    page.write_status(&below, out)?;
    writeln!(out, "</body>\n</html>")
}

struct Page {
    palette: Palette,
    theme: Theme,
    cols: usize,
}

impl Page {
    fn write_status(&self, lines: &[Line], out: &mut impl Write) -> io::Result<()> {
        if lines.is_empty() {
            return Ok(());
        }
        writeln!(out, r#"<pre class="status">"#)?;
        lines.iter().try_for_each(|&line| self.write_row(line, out))?;
        writeln!(out, "</pre>")
    }

    fn write_row(&self, line: Line, out: &mut impl Write) -> io::Result<()> {
        let (start, end) = match line.size() {
            RowSize::Single => ("", ""),
            RowSize::Wide => (r#"<span class="wide">"#, "</span>"),
            RowSize::TopHalf => (r#"<span class="top">"#, "</span>"),
            RowSize::BottomHalf => (r#"<span class="bottom">"#, "</span>"),
        };
        write!(out, "{start}")?;
        runs::for_drawing(line, self.cols, self.theme).iter().try_for_each(|run| self.write_run(run, out))?;
        writeln!(out, "{end}")
    }

    /// A span has its width in cells, so that no font can push the rest of the row aside.
    fn write_run(&self, run: &Run, out: &mut impl Write) -> io::Result<()> {
        let text = markup::escape(&run.text);
        if run.is_regular && run.style == Default::default() {
            return out.write_all(text.as_bytes());
        }
        let class = if run.style.blink { r#" class="blink""# } else { "" };
        write!(out, r#"<span{class} style="width:{}ch"#, run.width)?;
        let (ink, paper) = self.palette.colors(run.style);
        if ink != self.palette.ink {
            write!(out, ";color:{ink}")?;
        }
        if paper != self.palette.paper {
            write!(out, ";background:{paper}")?;
        }
        for (property, value) in palette::font_properties(run.style) {
            write!(out, ";{property}:{value}")?;
        }
        write!(out, r#"">{text}</span>"#)
    }
}
