use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::*;
use crate::cap::Target;
use crate::capture::{Newline, Parity};
use crate::convert::convert;
use crate::corpus;
use crate::render::Format;
use crate::vm::Encoding;

struct Terminal(Program, Entry);

static XTERM: LazyLock<Terminal> = LazyLock::new(|| Terminal::new("xterm-256color"));

impl Terminal {
    fn new(name: &str) -> Self {
        let entry = corpus::find(name).unwrap();
        Self(Program::load(&convert(&entry, Target::default()).trm).unwrap(), entry)
    }

    fn within(&self, limits: &Limits, capture: impl AsRef<[u8]>, options: &Options) -> Result<String, Error> {
        let mut out = Vec::new();
        run(&self.0, Some(&self.1), capture.as_ref(), options, limits, &mut out)?;
        Ok(String::from_utf8(out).unwrap())
    }

    fn run(&self, capture: impl AsRef<[u8]>, options: &Options) -> String {
        self.within(&Limits::default(), capture, options).unwrap()
    }

    fn report(&self, capture: impl AsRef<[u8]>, options: &Options) -> Value {
        serde_json::from_str(&self.run(capture, &Options { format: Format::Json, ..options.clone() })).unwrap()
    }

    /// Plays the session's asciicast in avt, which must end as our own screen does.
    fn assert_plays_alike(&self, capture: &[u8], options: &Options) {
        let cast = self.run(capture, &Options { format: Format::Asciicast, ..options.clone() });
        let report = self.report(capture, options);
        let size = |of: &Value, name: &str| of[name].as_u64().unwrap() as usize;
        let header: Value = cast.lines().next().unwrap().parse().unwrap();
        let mut played = avt::Terminal::new(size(&header, "width"), size(&header, "height")).unwrap();
        for (_, code, data) in events(&cast) {
            match data.split_once('x').filter(|_| code == "r") {
                Some((cols, rows)) => played.resize(cols.parse().unwrap(), rows.parse().unwrap()),
                None => played.feed(data.as_str()),
            }
        }
        let mut drawn = avt::Terminal::new(size(&report, "cols"), size(&report, "rows")).unwrap();
        let picture = self.run(capture, &Options { format: Format::Ansi, ..options.clone() });
        drawn.feed(picture.strip_suffix('\n').unwrap().replace('\n', "\r\n").as_str());

        let lines: Vec<_> =
            played.screen().visible_rows().map(|line| line.text().trim_end_matches(' ').to_owned()).collect();
        assert_eq!(json!(lines), report["lines"]);
        let cursor = played.cursor();
        assert_eq!(json!({"row": cursor.row, "col": cursor.col, "visible": cursor.visible}), report["cursor"]);
        let cells = |player: &avt::Terminal| {
            player.screen().visible_rows().flat_map(|line| line.cells().to_vec()).collect::<Vec<_>>()
        };
        assert_eq!(cells(&played), cells(&drawn));
    }
}

fn sized(rows: usize, cols: usize, format: Format) -> Options {
    Options { rows: Some(rows), cols: Some(cols), format, ..Options::default() }
}

fn events(cast: &str) -> Vec<(f64, String, String)> {
    cast.lines().skip(1).map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_size_is_the_callers_then_the_recordings_then_the_entrys() {
    let size = |capture: &str, options: &Options| {
        let report = Terminal::new("vt100-w").report(capture, options);
        json!([report["rows"], report["cols"]])
    };
    let cast = r#"{"version":2,"width":100,"height":30}"#;
    assert_eq!(size("", &Options::default()), json!([24, 132]));
    assert_eq!(size(cast, &Options::default()), json!([30, 100]));
    assert_eq!(size(cast, &Options { rows: Some(5), ..Options::default() }), json!([5, 100]));
}

#[test]
fn until_counts_the_terminals_bytes_and_may_cut_a_character() {
    let cast = "{\"version\":2,\"width\":9,\"height\":1}\n[0,\"o\",\"ab\"]\n[1,\"o\",\"éd\"]\n";
    let at = |until| XTERM.run(cast, &Options { until: Some(until), ..Options::default() });
    assert_eq!([0, 1, 4, 99].map(at), ["\n", "a\n", "abé\n", "abéd\n"]);
    assert_eq!(at(3), "ab\n");
}

#[test]
fn the_encoding_is_detected_however_late_it_shows() {
    let options = sized(1, 9, Format::Text);
    let late = |text: &[u8]| [&[b'\r'; 300_000], text].concat();
    assert_eq!(XTERM.run(late("café".as_bytes()), &options), "café\n");
    let eight_bit = Options { encoding: Some(Encoding::EightBit), ..options.clone() };
    assert_eq!(XTERM.run(late(b"caf\xe9s"), &options), XTERM.run(b"caf\xe9s", &options));
    assert_eq!(XTERM.run([b"\xff", &late("café".as_bytes())[..]].concat(), &options), "café\n");
    assert_eq!(XTERM.run("é\r".repeat(200_000) + "ü", &options), "ü\n");
    assert_eq!(XTERM.run("é", &eight_bit).trim_end().chars().count(), 2);
}

#[test]
fn eight_bit_text_follows_the_terminal_unless_an_encoding_is_named() {
    let shown =
        |term, encoding| Terminal::new(term).run(b"\xe9\xd7.", &Options { encoding, ..sized(1, 9, Format::Text) });
    for term in ["vt220", "xterm", "linux", "tmux"] {
        assert_eq!(shown(term, None), "é×.\n", "{term}");
    }
    for term in ["ansi", "ansi.sys", "ansi.sys-old", "pcansi", "scoansi", "cons25", "wy60"] {
        assert_eq!(shown(term, None), "Θ╫.\n", "{term}");
    }
    assert_eq!(shown("vt220", Some(Encoding::Dec)), "éŒ.\n");
    assert_eq!(shown("vt220", Some(Encoding::EightBit)), "Θ╫.\n");
}

#[test]
fn a_recordings_resizes_are_played_and_kept() {
    let cast = r#"{"version":2,"width":10,"height":3}
        [0.1,"o","old"]
        [0.2,"r","30x5"]
        [0.3,"o","\u001b[5;20Hend\u001b[2Hwider than ten"]"#;
    let lines = |options: &Options| XTERM.report(cast, options)["lines"].clone();
    let usual = Options::default;
    assert_eq!(lines(&usual()), json!(["old", "wider than ten", "", "", format!("{:>22}", "end")]));
    assert_eq!(lines(&Options { until: Some(3), ..usual() }), json!(["old", "", ""]));
    assert_eq!(XTERM.report(cast, &Options { cols: Some(12), ..usual() })["cols"], 12);

    let ours = XTERM.run(cast, &Options { format: Format::Asciicast, ..usual() });
    assert_eq!(events(&ours)[1], (0.2, "r".into(), "30x5".into()));
    XTERM.assert_plays_alike(cast.as_bytes(), &usual());
    let refusal = XTERM.within(&Limits::default(), cast.replace("30x5", "30x5000"), &usual()).unwrap_err();
    assert_eq!(refusal.to_string(), "rows is 5000, and the limit is 1 to 1000");
}

#[test]
fn join_keeps_a_wrapped_line_whole() {
    let shown = |format, join| XTERM.run("0123456 needle tail\r\nnext", &Options { join, ..sized(4, 8, format) });
    assert_eq!(shown(Format::Transcript, false), "0123456\nneedle t\nail\nnext\n");
    assert_eq!(shown(Format::Transcript, true), "0123456 needle tail\nnext\n");
    assert_eq!(shown(Format::Text, true), "0123456 needle tail\nnext\n");
}

#[test]
fn art_shows_as_it_was_drawn() {
    let mut sauce = [b"\x1aSAUCE00", &[b' '; 83][..], &[0; 38]].concat();
    sauce[95..101].copy_from_slice(&[1, 1, 4, 0, 2, 0]);
    sauce[106] = 1;
    let art = [b"\x1b[1;30m\x03\x10\x1b[0;5;43m\xdb\xb0\x1b[0mfull\r\n", &sauce[..]].concat();
    for term in ["ansi", "xterm"].map(Terminal::new) {
        let shown = |format| term.run(&art, &Options { format, ..Options::default() });
        assert_eq!(shown(Format::Text), "♥►█░\nfull\n");
        assert_eq!(shown(Format::Ansi), "\x1b[0;90m♥►\x1b[0;103m█░\x1b[0m\nfull\n");
        assert!(shown(Format::Svg).contains(r##"fill="#555555">♥<"##));
        assert!(!shown(Format::Svg).contains("stroke=") && !shown(Format::Html).contains("class=\"cursor"));
    }
}

#[test]
fn art_has_as_many_rows_as_it_needs() {
    let (ansi, rows) = (Terminal::new("ansi"), (1..=60).map(|row| format!("{row}\n")).collect::<String>());
    let shown = |art: String, rows| ansi.run(art, &Options { rows, ..Options::default() });
    let art = format!("\x1b[2J\x1b[1m{}\x1ajunk", rows.replace('\n', "\r\n"));
    assert_eq!(shown(art.clone(), None), rows);
    assert_eq!(shown(art.clone(), Some(2)), "59\n60\n");
    assert_eq!(shown(format!("\x1b[2;1H{art}"), None).lines().count(), 25, "an animation scrolls");
}

#[test]
fn an_asciicast_scrolls_and_sends_only_what_changed() {
    let cast = r#"{"version":2,"width":20,"height":4}
        [1,"o","top\r\none\r\ntwo\r\nclock 12:00 and more"]
        [2,"o","\u001b[4;11H1"]
        [3,"o","\u001b[2;3r\u001b[3H\nthree"]"#;
    let events = events(&XTERM.run(cast, &Options { format: Format::Asciicast, ..Options::default() }));
    assert_eq!(events[1].2, "\x1b[4;11H1");
    assert_eq!(events[2].2, "\x1b[2;3r\x1b[3;1H\n\x1b[r\x1b[3;1Hthree");
}

#[test]
fn the_work_of_an_asciicast_follows_the_changes_and_not_the_screen() {
    let capture = include_bytes!("../web/samples/monitor.log").repeat(20);
    // The share of the default limit that is left for so much of a capture of 10 MB.
    let work = Limits::default().work / 10_000_000 * capture.len() as u64;
    let options = Options { format: Format::Asciicast, ..Options::default() };
    assert!(XTERM.within(&Limits { work: work / 4, ..Limits::default() }, capture, &options).is_ok());
}

#[test]
fn a_serial_log_is_repaired_on_request() {
    let options = Options { parity: Parity::Strip, newline: Newline::Crlf, ..sized(2, 9, Format::Text) };
    assert_eq!(XTERM.run(b"\xe1b\x8a\xe3", &options), "ab\nc\n");
}

#[test]
fn a_transcript_keeps_what_scrolled_off_and_what_was_cleared() {
    let capture = "one\r\ntwo\r\nthree\r\nfour\x1b[H\x1b[2Jfive";
    assert_eq!(XTERM.run(capture, &sized(3, 9, Format::Transcript)), "one\ntwo\nthree\nfour\nfive\n");
    assert_eq!(Terminal::new("adm3a").run("menu\x1aform", &sized(3, 9, Format::Transcript)), "menu\nform\n");
}

#[test]
fn an_asciicast_is_timed_by_the_recording_else_by_the_baud_rate() {
    let times = |capture: &str, baud| {
        let cast = XTERM.run(capture, &Options { baud, ..sized(2, 9, Format::Asciicast) });
        events(&cast).into_iter().map(|(time, ..)| time).collect::<Vec<_>>()
    };
    let cast = "{\"version\":2,\"width\":9}\n[0.5,\"o\",\"a\"]\n[7.25,\"o\",\"b\"]\n";
    assert_eq!(times(cast, None), [0.5, 7.25]);
    assert_eq!(times(cast, Some(100)), [0.1, 0.2]);
    assert_eq!(times(&format!("{}a", "\0".repeat(959)), None), [1.0]);
}

#[test]
fn the_pages_samples_play_in_avt() {
    let options = Options::default();
    Terminal::new("wy60").assert_plays_alike(include_bytes!("../web/samples/berths.log"), &options);
    Terminal::new("hp2621").assert_plays_alike(include_bytes!("../web/samples/editor.log"), &options);
    XTERM.assert_plays_alike(include_bytes!("../web/samples/monitor.log"), &options);
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    let refusal = |limits: Limits, capture: &str, options: Options| {
        XTERM.within(&limits, capture, &options).unwrap_err().to_string()
    };
    let (usual, text) = (Limits::default, Options::default);
    assert_eq!(refusal(usual(), "", sized(0, 80, Format::Text)), "rows is 0, and the limit is 1 to 1000");
    assert_eq!(refusal(usual(), r#"{"version":2,"width":1001}"#, text()), "cols is 1001, and the limit is 1 to 1000");
    assert_eq!(refusal(usual(), "", Options { baud: Some(0), ..text() }), "baud must be at least 1");
    let small = Limits { capture_bytes: 3, answer_bytes: 10, ..usual() };
    assert_eq!(refusal(small.clone(), "four", text()), "the capture is over the limit of 3 bytes");
    assert_eq!(refusal(small, "", text()), "the answer is over the limit of 10 bytes");
    let slow = Options { baud: Some(1), ..sized(24, 80, Format::Asciicast) };
    assert!(refusal(Limits { work: 100_000, ..usual() }, &"x".repeat(1000), slow).contains("a higher baud"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_session_plays_alike_in_avt(
        session in "([a-c é日]{1,9}|\r\n|\x1b\\[[1-5];[1-9]H|\x1b\\[[0-2]?[JKLMP@ST]|\x1b\\[([0-479]|3[1-3]|44|93)m|\x1b\\[\\?25[hl]|\x1b\\[[12];[3-5]r|\x1bM|\x1b\\[\\?1049[hl]){0,60}",
        baud in 300..9600_u32,
    ) {
        XTERM.assert_plays_alike(session.as_bytes(), &Options { baud: Some(baud), ..sized(5, 10, Format::Text) });
    }

    #[test]
    fn no_capture_puts_a_control_into_any_other_format(
        session in "(\x1b\\]2;|\x1b\\[[45]i|\x1b\\[|\x07|[\0-\u{a0}]){0,40}",
        is_eight_bit: bool,
    ) {
        let capture = if is_eight_bit { session.chars().map(|ch| ch as u8).collect() } else { session.into_bytes() };
        for format in [Format::Text, Format::Json, Format::Html, Format::Svg, Format::Transcript, Format::Asciicast] {
            let answer = XTERM.run(&capture, &sized(2, 10, format));
            prop_assert!(!answer.contains(|ch: char| ch.is_control() && ch != '\n'), "{answer:?}");
        }
    }

    #[test]
    fn no_capture_puts_a_control_into_ansi(capture in prop::collection::vec(prop_oneof![any::<u8>(), Just(0x1b)], 0..300)) {
        let picture = XTERM.run(capture, &sized(5, 10, Format::Ansi));
        for (at, control) in picture.match_indices(|ch: char| ch.is_control() && ch != '\n') {
            let after = picture[at..].strip_prefix("\x1b[").map(|rest| rest.trim_start_matches(|ch| matches!(ch, '0'..='9' | ';')));
            prop_assert!(after.is_some_and(|rest| rest.starts_with('m')), "{control:?} in {picture:?}");
        }
    }
}
