//! The screen as a web page that needs nothing else.

use std::io::{self, Write};

use super::escape_markup;
use super::palette::{self, BACKGROUND, CELL_HEIGHT, FONT_SIZE, FONTS, FOREGROUND};
use super::runs::{self, Run};
use crate::screen::Screen;

pub(super) fn write(screen: &Screen, title: &str, out: &mut impl Write) -> io::Result<()> {
    let title = if title.is_empty() { "Terminal screen".into() } else { escape_markup(title) };
    let cols = screen.cols();
    // Blinking hides the text but not its background. A parser drops the line end that follows <pre>.
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>
body{{margin:16px;background:{BACKGROUND};color:{FOREGROUND}}}
pre{{position:relative;margin:0;width:{cols}ch;font:{FONT_SIZE}px/{CELL_HEIGHT}px {FONTS};font-variant-ligatures:none}}
span{{display:inline-block;text-align:center;vertical-align:top;height:{CELL_HEIGHT}px}}
.blink{{animation:blink 1s step-end infinite}}
@keyframes blink{{50%{{color:transparent}}}}
@media(prefers-reduced-motion){{.blink{{animation:none}}}}
.cursor{{position:absolute;width:1ch;box-shadow:inset 0 0 0 1px}}
</style>
</head>
<body>
<pre>"#
    )?;
    for row in 0..screen.rows() {
        runs::for_drawing(screen, row).iter().try_for_each(|run| write_run(run, out))?;
        writeln!(out)?;
    }
    let cursor = screen.cursor();
    if cursor.visible {
        write!(
            out,
            r#"<span class="cursor" style="left:{}ch;top:{}px"></span>"#,
            cursor.col,
            CELL_HEIGHT * cursor.row
        )?;
    }
    writeln!(out, "</pre>\n</body>\n</html>")
}

/// A span has its width in cells, so that no font can push the rest of the row aside.
fn write_run(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let text = escape_markup(&run.text);
    if run.is_regular && run.style == Default::default() {
        return out.write_all(text.as_bytes());
    }
    let class = if run.style.blink { r#" class="blink""# } else { "" };
    write!(out, r#"<span{class} style="width:{}ch"#, run.width)?;
    let (ink, paper) = palette::colors(run.style);
    if ink != FOREGROUND {
        write!(out, ";color:{ink}")?;
    }
    if paper != BACKGROUND {
        write!(out, ";background:{paper}")?;
    }
    for (property, value) in palette::font_properties(run.style) {
        write!(out, ";{property}:{value}")?;
    }
    write!(out, r#"">{text}</span>"#)
}
