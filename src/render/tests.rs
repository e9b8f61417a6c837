use serde_json::json;

use super::*;
use crate::cap::Target;
use crate::convert::convert;
use crate::corpus;
use crate::vm::{Config, Program};

/// What a small xterm shows after `capture`.
fn render(format: Format, capture: &str) -> String {
    let program = Program::load(&convert(&corpus::find("xterm-256color").unwrap(), Target::default()).trm).unwrap();
    let mut machine = Machine::new(&program, &Config { rows: 2, cols: 20, ..Config::default() }).unwrap();
    machine.feed(capture.as_bytes()).unwrap();
    let mut out = Vec::new();
    let ending = Ending { machine: &machine, bytes: capture.len() as u64, theme: Theme::Terminal, join: false };
    ending.write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn json_has_spans_in_cells_and_omits_defaults() {
    let report = render(Format::Json, "日\x1b[1;7;31m本x\x1b[0;48;2;16;32;48m \x1b[m\x07\x1b[?9z\x1b[?9z\x1b]2;hi\x07");
    let expected = json!({
        "rows": 2, "cols": 20, "lines": ["日本x", ""], "cursor": {"row": 0, "col": 6, "visible": true},
        "spans": [
            {"row": 0, "col": 2, "len": 3, "bold": true, "reverse": true, "fg": 1},
            {"row": 0, "col": 5, "len": 1, "bg": "#102030"},
        ],
        "status": [], "printed": "", "title": "hi", "bells": 1, "replies": "", "bytes": 56,
        "unknown": [{"sequence": "\\E[?9z", "count": 2, "first_offset": 39}],
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&report).unwrap(), expected);
}

#[test]
fn ansi_holds_only_text_line_ends_and_sgr() {
    let capture = "\x1b]2;title\x07\x1b[6n\x1b[c\x1b]52;c;aGk=\x07a\x1b[4;91;48;5;200mb\x1b[m\r\n\x1b[38;2;1;2;3mc";
    assert_eq!(render(Format::Ansi, capture), "a\x1b[0;4;91;48;5;200mb\x1b[0m\n\x1b[0;38;2;1;2;3mc\x1b[0m\n");
}

#[test]
fn markup_in_the_text_and_the_title_stays_text() {
    for format in [Format::Html, Format::Svg] {
        let page = render(format, "\x1b]2;</title><b>\x07<script>&");
        assert!(page.contains("<title>&lt;/title&gt;&lt;b&gt;</title>"), "{page}");
        assert!(page.contains("&lt;script&gt;&amp;"), "{page}");
    }
}

#[test]
fn html_gives_styled_and_wide_cells_their_width() {
    let page = render(Format::Html, "a\x1b[1;7mbc\x1b[m日");
    let row = "a<span style=\"width:2ch;color:#101418;background:#d8dee4;font-weight:bold\">bc</span>\
               <span style=\"width:2ch\">日</span>\n";
    assert!(page.contains(row), "{page}");
}

#[test]
fn svg_puts_backgrounds_and_text_on_the_grid() {
    let picture = render(Format::Svg, "\x1b[2;3H\x1b[38;5;196;48;5;232mab");
    assert!(picture.contains(r##"<rect x="30" y="29" width="18" height="17" fill="#080808"/>"##), "{picture}");
    assert!(picture.contains(r#"<text x="30" y="42" textLength="18""#), "{picture}");
    assert!(picture.contains(r##"fill="#ff0000">ab</text>"##), "{picture}");
}
