use std::io::{self, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::vm::Encoding;

const UTIL_LINUX: &str = "Script started on 2024-05-01 10:00:00+00:00 \
    [COMMAND=\"echo TERM=\"no\"\" TERM=\"wy60\" TTY=\"/dev/pts/3\" COLUMNS=\"132\" LINES=\"43\"]\n";
const UTIL_LINUX_FOOTER: &str = "\nScript done on 2024-05-01 10:00:09+00:00 [COMMAND_EXIT_CODE=\"0\"]\n";
const CAST_2: &str = r#"{"version": 2, "width": 100, "height": 30, "env": {"TERM": "linux"}}
[0.5, "o", "a\u001b[Hé"]
[0.7, "i", "typed"]
[1.25, "o", "b"]
"#;

#[derive(Debug, PartialEq)]
struct Whole {
    container: Container,
    header: Header,
    bytes: Vec<u8>,
    /// Each distinct time, in order.
    times: Vec<f64>,
    /// After how many bytes the window changed, and its rows and columns.
    resizes: Vec<(usize, usize, usize)>,
}

fn read_recording(recording: Recording, container: Option<Container>, limit: u64) -> Result<Whole, Error> {
    let mut capture = Capture::open(recording, container, limit)?;
    let (mut bytes, mut times, mut resizes) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(piece) = capture.next_piece()? {
        resizes.extend(piece.resize.map(|size| (bytes.len(), size.rows.unwrap_or(0), size.cols.unwrap_or(0))));
        bytes.extend_from_slice(&piece.bytes);
        times.extend(piece.time);
    }
    times.dedup();
    Ok(Whole { container: capture.container, header: capture.header, bytes, times, resizes })
}

fn read_as(reader: impl Read, container: Option<Container>, limit: u64) -> Result<Whole, Error> {
    read_recording(Recording::new(reader), container, limit)
}

fn read_timed(typescript: &str, timing: &str) -> Result<Whole, Error> {
    read_recording(Recording::new(typescript.as_bytes()).with_timing(timing.as_bytes()), None, u64::MAX)
}

fn read(file: impl AsRef<[u8]>) -> Whole {
    read_as(file.as_ref(), None, u64::MAX).unwrap()
}

fn header(term: &str, rows: usize, cols: usize) -> Header {
    Header { term: Some(term.into()), size: Size { rows: Some(rows), cols: Some(cols) }, ice_colors: false }
}

fn ttyrec<'a>(frames: impl IntoIterator<Item = (u32, u32, &'a [u8])>) -> Vec<u8> {
    let frame = |(seconds, microseconds, data): (u32, u32, &[u8])| {
        [&[seconds, microseconds, data.len() as u32].map(u32::to_le_bytes).concat(), data].concat()
    };
    frames.into_iter().flat_map(frame).collect()
}

fn bsd_script(records: &[(u64, u8, &str)], is_big_endian: bool) -> Vec<u8> {
    let record = |&(seconds, kind, data): &(u64, u8, &str)| {
        let fields = [(data.len() as u64, 8), (seconds, 8), (0, 4), (kind.into(), 4)];
        let field = |(number, size): (u64, usize)| match is_big_endian {
            true => number.to_be_bytes()[8 - size..].to_vec(),
            false => number.to_le_bytes()[..size].to_vec(),
        };
        [&fields.map(field).concat(), data.as_bytes()].concat()
    };
    records.iter().flat_map(record).collect()
}

/// The record of an ANSi of 40 columns and 3 rows, in iCE colours.
fn sauce(comments: u8) -> Vec<u8> {
    let mut record = [b"SAUCE00", &[b' '; 83][..], &[0; 38]].concat();
    record[94..100].copy_from_slice(&[1, 1, 40, 0, 3, 0]);
    record[104..106].copy_from_slice(&[comments, 1]);
    record
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Gives at most so many bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let most = out.len().min(self.1);
        self.0.read(&mut out[..most])
    }
}

#[test]
fn a_typescript_gives_its_terminal_and_loses_its_header_and_footer() {
    let whole = read(format!("{UTIL_LINUX}$ ls\r\n{UTIL_LINUX_FOOTER}"));
    assert_eq!((whole.container, whole.header), (Container::Script, header("wy60", 43, 132)));
    assert_eq!(whole.bytes, b"$ ls\r\n");
}

#[test]
fn typescripts_of_other_systems_and_languages_are_recognised() {
    for file in [
        "Script started on Mon Jan  6 10:00:00 1986\nhi\r\n\nscript done on Mon Jan  6 10:01:00 1986\n",
        "Script started on Wed May  1 10:00:00 2024\nCommand: ls\nhi\r\n\nCommand exit status: 0\nScript done on Wed\n",
        "Skript gestartet auf 2024 [TERM=\"vt100\" TTY=\"/dev/pts/0\" COLUMNS=\"80\" LINES=\"24\"]\nhi\r\n\
         \nSkript beendet auf 2024 [COMMAND_EXIT_CODE=\"0\"]\n",
        "Script started on 2024 [COMMAND=\"echo\necho\" <not executed on terminal>]\nhi\r\n",
    ] {
        assert_eq!(read(file).bytes, b"hi\r\n", "{file}");
    }
}

#[test]
fn asciicast_2_has_times_and_asciicast_3_has_intervals() {
    let expected = Whole {
        container: Container::Asciicast,
        header: header("linux", 30, 100),
        bytes: "a\x1b[Héb".into(),
        times: vec![0.5, 1.25],
        resizes: Vec::new(),
    };
    assert_eq!(read(CAST_2), expected);
    let cast_3 = r#"{"version": 3, "term": {"cols": 100, "rows": 30, "type": "linux"}}
# a comment
[0.5, "o", "a\u001b[Hé"]
[0.25, "m", "marker"]
[0.5, "o", "b"]
[0.1, "x", "0"]"#;
    assert_eq!(read(cast_3), expected);
}

#[test]
fn asciicast_1_is_read_in_any_layout_and_any_order_of_keys() {
    let (size, env) = (r#""version": 1, "width": 100, "height": 30"#, r#""env": {"TERM": "linux"}"#);
    let stdout = r#""stdout": [[0.5, "a\u001b[Hé"], [0.75, "b"]]"#;
    let usual = format!("{{{size}, {env}, {stdout}}}");
    let indented = serde_json::to_string_pretty(&usual.parse::<serde_json::Value>().unwrap()).unwrap();
    let size_comes_late = format!("{{{env}, {}, {size}}}", stdout.replace("]]", &format!("]{}]", " ".repeat(99_999))));
    let cut_short = usual.replace("]]}", r#"], [1.0, "cut sh"#);
    for file in [usual, indented, size_comes_late, cut_short] {
        assert_eq!(read(&file), read(CAST_2), "{file:.200}");
    }
}

#[test]
fn an_asciicast_of_our_own_holds_any_bytes() {
    assert!(read(format!("{CAST_2}[2.0, \"b\", \"\\u009bé\"]\n")).bytes.ends_with(b"b\x9b\xe9"));
    let refusal = read_as(format!("{CAST_2}[2.0, \"b\", \"日\"]\n").as_bytes(), None, u64::MAX).unwrap_err();
    assert_eq!(refusal.to_string(), "line 5: each character of a `b` event must be a byte");
}

#[test]
fn an_asciicast_tells_its_resizes() {
    let whole = read(format!("{CAST_2}[2.0, \"r\", \"40x5\"]\n[3.0, \"o\", \"c\"]\n"));
    assert_eq!((whole.resizes, &whole.times[2..]), (vec![(7, 5, 40)], &[2.0, 3.0][..]));
}

#[test]
fn appended_sessions_lose_their_seams_but_a_nested_one_keeps_its_words() {
    let nested = "Script started on Monday\r\nScript done on Monday\r\n";
    let smaller = UTIL_LINUX.replace("132", "80");
    let whole = read(format!("{UTIL_LINUX}one\r\n{UTIL_LINUX_FOOTER}{UTIL_LINUX}{nested}killed$ {smaller}two\r\n"));
    assert_eq!(whole.bytes, format!("one\r\n{nested}killed$ \r\ntwo\r\n").as_bytes());
    assert_eq!(whole.resizes.last(), Some(&(whole.bytes.len() - 7, 43, 80)));

    let bsd = "Script started on Wed\nCommand: ls\nhi\r\n\nCommand exit status: 0\nScript done on Wed\n";
    assert_eq!(read(bsd.repeat(3)).bytes, b"hi\r\n".repeat(3));
}

#[test]
fn a_timing_file_paces_its_typescript() {
    let typescript = format!("{UTIL_LINUX}one\r\ntwo\r\n{UTIL_LINUX_FOOTER}");
    for timing in ["0.25 5\n1.0 5\n", "0,25 5\r\n1,0 2\r\n", "H 0.0 COMMAND a\nb\nO 0.25 5\nI 0.5 9\nO 0.5 99\nO 0."] {
        let whole = read_timed(&typescript, timing).unwrap();
        assert_eq!((&whole.bytes[..], whole.times), (&b"one\r\ntwo\r\n"[..], vec![0.25, 1.25]), "{timing}");
    }
    let refusal = |typescript, timing| read_timed(typescript, timing).unwrap_err().to_string();
    assert!(refusal(&typescript, "0.25 5\nsoon 5\n").starts_with("line 2 of the timing file"));
    assert!(refusal(CAST_2, "0.25 5\n").starts_with("a timing file goes with a typescript"));
}

#[test]
fn the_advanced_timing_file_has_the_size_the_resizes_and_the_keys() {
    let timing = "H 0.0 TERM vt100\nH 0.0 COLUMNS 90\nH 0.0 LINES 30\nH 0.0 OUTPUT_LOG both\nH 0.0 INPUT_LOG both\n\
                  O 0.5 2\nI 0.5 7\nS 0.5 SIGWINCH ROWS=20 COLS=70\nO 0.5 2\nH 0.0 EXIT_CODE 0\n";
    let whole = read_timed("$ secret\rok", timing).unwrap();
    assert_eq!((whole.header, &whole.bytes[..]), (header("vt100", 30, 90), &b"$ ok"[..]));
    assert_eq!((whole.times, whole.resizes), (vec![0.5, 1.5, 2.0], vec![(2, 20, 70)]));
}

#[test]
fn the_timing_file_of_an_appended_typescript_is_for_its_last_session() {
    let typescript = ["first\r\n", "ab"].map(|text| format!("{UTIL_LINUX}{text}{UTIL_LINUX_FOOTER}")).concat();
    for (timing, times) in [("1 1\n1 1\n", [0.0, 1.0, 2.0]), ("1 7\n1 1\n1 1\n", [1.0, 2.0, 3.0])] {
        let whole = read_timed(&typescript, timing).unwrap();
        assert_eq!((&whole.bytes[..], &whole.times[..]), (&b"first\r\nab"[..], &times[..]), "{timing}");
    }
    let with_keys = "H 0 OUTPUT_LOG both\nH 0 INPUT_LOG both\nI 1 1\nO 1 1\n";
    assert!(read_timed(&typescript, with_keys).unwrap_err().to_string().contains("for the last session alone"));
}

#[test]
fn bsd_script_gives_its_output_and_not_its_keys_in_either_byte_order() {
    let first = [(100, b's', ""), (101, b'o', "$ "), (102, b'i', "id\r"), (103, b'o', "id\r\n"), (104, b'e', "")];
    let appended = [(90_000, b's', ""), (90_001, b'o', "later")];
    for is_big_endian in [false, true] {
        let whole = read(bsd_script(&[&first[..], &appended].concat(), is_big_endian));
        assert_eq!((whole.container, whole.times), (Container::BsdScript, vec![1.0, 3.0, 5.0]));
        assert_eq!(whole.bytes, b"$ id\r\nlater");
    }
}

#[test]
fn art_takes_its_size_from_sauce_and_ends_before_it() {
    let comment = [b"COMNT", &[b'c'; 64][..]].concat();
    for picture in [b"plain".to_vec(), b"\x1b[1m\xdb\x03".repeat(30_000)] {
        for ending in [
            [b"\r\n\x1a", &sauce(0)[..]].concat(),
            [b"\x1a", &comment[..], &sauce(1), b"\x1a\x1a"].concat(),
            [&comment[..], &sauce(1)].concat(),
        ] {
            let Whole { container, header, bytes, .. } = read([&picture[..], &ending].concat());
            assert_eq!((container, header.size), (Container::Art, Size { rows: Some(3), cols: Some(40) }));
            assert!(header.ice_colors && bytes == picture);
        }
    }
    let mut bitmap = sauce(0);
    bitmap[94] = 2;
    assert!(read_as(&bitmap[..], None, u64::MAX).unwrap_err().to_string().contains("data type 2"));
}

#[test]
fn art_without_sauce_is_known_by_its_blocks() {
    let whole = read(b"\x1b[0;1;33m\xdb\xb2\xb1\x1ajunk\x1b(B");
    assert_eq!((whole.container, &whole.bytes[..]), (Container::Art, &b"\x1b[0;1;33m\xdb\xb2\xb1"[..]));
    assert_eq!(read(b"\x1b[1m\xdb\xdb\xdb\n\xdf\n").bytes, b"\x1b[1m\xdb\xdb\xdb\r\n\xdf");
    assert_eq!(read([&b"\x1b[1m20\xb0\x1a"[..], &b"more\r\n".repeat(500)].concat()).container, Container::Raw);
    let cleared_by_adm3a = b"\xdb\xdb\xdb\x1a\x1b= !";
    for log in [&b"\x1b[1mStra\xdfe"[..], b"\x1b[11m\xdb\xdb\xdb", cleared_by_adm3a, "\x1b[1m°\x1a".as_bytes()] {
        assert_eq!(read(log).container, Container::Raw, "{}", log.escape_ascii());
    }
}

#[test]
fn a_recording_reads_the_same_however_it_was_saved() {
    let marked = format!("\u{feff}{CAST_2}");
    for saved in [
        gzip(CAST_2.as_bytes()),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
        format!("\n{}\n\x1a", CAST_2.replace('\n', "\r\n")).into(),
        format!("{CAST_2}[2.0, \"o\", \"cut sh").into(),
        format!("```\n{CAST_2}```\n").into(),
        format!("\r\n~~~~json\r\n{CAST_2}~~~~\r\nAny ideas?").into(),
        format!("```{}```", CAST_2.trim_end()).into(),
        format!("1. ```{{.json title=demo}}\n\n{CAST_2}   ```").into(),
        format!("> {}", CAST_2.trim_end().replace('\n', "\n> ")).into(),
        format!("> ```\n> {}```", CAST_2.replace('\n', "\n> ")).into(),
    ] {
        assert_eq!(read(&saved), read(CAST_2), "{}", saved.escape_ascii());
    }
}

#[test]
fn a_pasted_typescript_gets_its_returns_back_and_a_page_inside_one_is_its_text() {
    assert_eq!(read(format!("```\n{UTIL_LINUX}one\ntwo\n```\n")).bytes, b"one\r\ntwo\r\n");
    let page = format!("```\n{CAST_2}```\n").replace('\n', "\r\n");
    assert_eq!(read(format!("{UTIL_LINUX}{page}")).bytes, page.as_bytes());
}

#[test]
fn a_typescript_reads_the_same_with_its_line_ends_changed() {
    let bsd = "Script started on Wed\nCommand: ls\nhi\r\n\nCommand exit status: 0\nScript done on Wed\n";
    let two_commands = UTIL_LINUX.replace("echo ", "echo\necho ");
    for session in [bsd.to_owned(), format!("{two_commands}hi\r\n{UTIL_LINUX_FOOTER}")] {
        let unix = session.repeat(2).replace('\r', "");
        for saved in [unix.replace('\n', "\r\n"), unix] {
            assert_eq!(read(&saved).bytes, b"hi\r\nhi\r\n", "{saved:?}");
        }
    }
    assert_eq!(read(format!("{UTIL_LINUX}\x1b[5;5Ha\nb")).bytes, b"\x1b[5;5Ha\nb");
}

#[test]
fn utf16_may_start_with_any_character() {
    assert_eq!(read(Vec::from_iter("\u{feff}✓ ok".encode_utf16().flat_map(u16::to_le_bytes))).bytes, "✓ ok".as_bytes());
}

#[test]
fn a_malformed_recording_is_refused_with_its_place() {
    let message = |file: &[u8], container| read_as(file, container, u64::MAX).unwrap_err().to_string();
    assert!(message(format!("{CAST_2}[2.0, 7]\n").as_bytes(), None).starts_with("line 5: not an asciicast event"));
    assert!(message(br#"{"version": 4, "width": 80}"#, None).contains("version 4; only 1, 2 and 3"));
    assert!(message(b"{\"version\":1,\"width\":9,\"stdout\":[\n[0,\"a\"],\n[7]]}", None).starts_with("line 3: not an"));
    assert!(message(format!("{CAST_2}[2.0, \"r\", \"big\"]\n").as_bytes(), None).starts_with("line 5: a resize"));
    for (page, line) in [("See:\n\n```\n@```", 4), ("```sh\n$ cat a.cast\n@```", 3), ("```\n@```\n```\n@```", 8)] {
        let refusal = message(page.replace('@', CAST_2).as_bytes(), None);
        assert!(refusal.starts_with(&format!("line {line}: a recording starts")), "{refusal}");
    }
    for excerpt in ["[0.5, \"o\", \"a\"]\n", "```\n[0.5, \"o\", \"a\"]\n```"] {
        assert!(message(excerpt.as_bytes(), None).starts_with("line 1: an asciicast starts with"));
    }
    assert!(message(b"BZh91AY&SY", None).contains("packed with bzip2"));
    assert!(message(b"plain text", Some(Container::Asciicast)).starts_with("line 1: an asciicast starts with"));
    assert!(message(b"plain text, and no frame", Some(Container::Ttyrec)).contains("no ttyrec frame starts at byte 0"));
}

#[test]
fn ttyrec_is_timed_from_its_first_frame_and_never_runs_backwards() {
    let whole = read(ttyrec([(1000, 250_000, &b"one"[..]), (1002, 0, b"two"), (999, 0, b"three")]));
    assert_eq!((whole.container, whole.times), (Container::Ttyrec, vec![0.0, 1.75]));
    assert_eq!(whole.bytes, b"onetwothree");
}

#[test]
fn raw_bytes_that_resemble_a_recording_stay_raw() {
    let padded = [&b"\x1b[H\x1b"[..], &[0; 200], b"text"].concat();
    for file in
        [&padded[..], &[0; 48], b"", b"{\"version\": 2}\r\n", b"Script started\r\n", b"```\n{}\n```", b"\xff\xfe\xfd"]
    {
        let whole = read(file);
        assert_eq!((whole.container, &whole.bytes[..]), (Container::Raw, file));
    }
    assert_eq!(read_as(CAST_2.as_bytes(), Some(Container::Raw), u64::MAX).unwrap().bytes, CAST_2.as_bytes());
}

#[test]
fn the_limit_holds_after_unpacking() {
    let packed = gzip(&[b'x'; 200_000]);
    assert!(matches!(read_as(&packed[..], None, 199_999), Err(Error::TooLarge(199_999))));
    assert_eq!(read_as(&packed[..], None, 200_000).unwrap().bytes.len(), 200_000);
}

#[test]
fn parity_is_stripped_before_line_feeds_are_looked_for() {
    let mut piece = Piece::of(None, b"\xe1\x8ab\n").unwrap();
    piece.repair(Parity::Strip, Newline::Crlf);
    assert_eq!(&*piece.bytes, b"a\r\nb\r\n");
}

#[test]
fn text_is_utf8_by_the_weight_of_the_evidence() {
    let is_utf8 = |text: &[u8]| {
        let mut evidence = EncodingEvidence::default();
        evidence.weigh(text);
        evidence.verdict(Encoding::EightBit) == Encoding::Utf8
    };
    assert!(is_utf8(b"caf\xc3\xa9 cut \xe2\x94"));
    assert!(is_utf8(b"\xff caf\xc3\xa9"));
    assert!(is_utf8(&[&[0xf8; 500], "boot\r\n✓ café".as_bytes()].concat()));
    assert!(!is_utf8(b"caf\xe9"));
    assert!(!is_utf8(b"\xda\xc4\xbf\r\n\xdb\xb2\xdb\xb1\xdb\xb0\xdc\xb0"), "pairs in a drawing only look like UTF-8");
    assert!(!is_utf8(&[&b"d\xe9j\xe0 vu\r\n".repeat(9)[..], "é".as_bytes()].concat()));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_container_gives_back_what_went_in(texts in vec("(?s)\r.{1,400}", 1..12), step in 1..600_usize) {
        let frames = texts.iter().zip(0..).map(|(text, at)| (1_700_000_000 + at, 0, text.as_bytes()));
        let events = texts.iter().zip(0..).map(|(text, at)| format!("{}\n", serde_json::json!([at, "o", text])));
        let session = texts.concat();
        for (container, file) in [
            (Container::Ttyrec, ttyrec(frames)),
            (Container::Script, format!("{UTIL_LINUX}{session}{UTIL_LINUX_FOOTER}").into()),
            (Container::Asciicast, format!("{{\"version\":2,\"width\":80}}\n{}", String::from_iter(events)).into()),
        ] {
            let whole = read_as(Trickle(&file, step), None, u64::MAX)?;
            prop_assert_eq!((whole.container, &whole.bytes[..]), (container, session.as_bytes()));
        }
    }

    #[test]
    fn a_long_recording_survives_the_buffer_running_out(length in 60_000..140_000_usize, step in 1000..70_000_usize) {
        let session: Vec<u8> = (0..length).map(|at| b'a' + (at % 23) as u8).collect();
        let event = format!("{{\"version\":2,\"width\":80}}\n[0,\"o\",\"{}\"]", session.escape_ascii());
        for file in [
            ttyrec(session.chunks(step).map(|data| (7, 0, data))),
            [UTIL_LINUX.as_bytes(), &session, UTIL_LINUX_FOOTER.as_bytes()].concat(),
            event.replace("}\n[0,\"o\",", ",\"stdout\":[[0,").replace(":2,", ":1,").into(),
            event.into(),
        ] {
            prop_assert!(read_as(Trickle(&file, step), None, u64::MAX)?.bytes == session);
        }
    }

    #[test]
    fn damage_gives_the_same_result_however_it_is_cut(
        damage in vec((any::<prop::sample::Index>(), any::<u8>()), 1..6),
        kept in any::<prop::sample::Index>(),
        step in 1..40_usize,
    ) {
        for mut file in [
            CAST_2.into(),
            gzip(CAST_2.as_bytes()),
            format!("\u{feff}{CAST_2}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            format!("{UTIL_LINUX}text{UTIL_LINUX_FOOTER}").into(),
            ttyrec([(5, 0, &b"some"[..]); 10]),
            bsd_script(&[(5, b's', ""), (6, b'i', "key"), (7, b'o', "some")], false),
            br#"{"version":1,"width":9,"height":2,"stdout":[[0.5,"some"],[1,"more"]]}"#.into(),
            [b"\x1b[1m\xdb\x1a", &sauce(0)[..]].concat(),
            format!("```\n{CAST_2}```").into(),
        ] {
            for (place, byte) in &damage {
                *place.get_mut(&mut file) = *byte;
            }
            file.truncate(file.len() - kept.index(file.len()) / 2);
            use Container::*;
            for container in [None, Some(Script), Some(Ttyrec), Some(Asciicast), Some(BsdScript), Some(Art)] {
                let outcome = |step| read_as(Trickle(&file, step), container, 1 << 20).ok();
                prop_assert_eq!(outcome(step), outcome(usize::MAX));
            }
        }
    }
}
