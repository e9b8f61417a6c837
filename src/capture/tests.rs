use std::io::Write;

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
}

fn read_as(reader: impl Read, container: Option<Container>, limit: u64) -> Result<Whole, Error> {
    let mut capture = Capture::open(reader, container, limit)?;
    let (mut bytes, mut times) = (Vec::new(), Vec::new());
    while let Some(piece) = capture.next_piece()? {
        bytes.extend_from_slice(&piece.bytes);
        times.extend(piece.time);
    }
    times.dedup();
    Ok(Whole { container: capture.container, header: capture.header, bytes, times })
}

fn read(file: impl AsRef<[u8]>) -> Whole {
    read_as(file.as_ref(), None, u64::MAX).unwrap()
}

fn header(term: &str, rows: usize, cols: usize) -> Header {
    Header { term: Some(term.into()), rows: Some(rows), cols: Some(cols) }
}

fn ttyrec<'a>(frames: impl IntoIterator<Item = (u32, u32, &'a [u8])>) -> Vec<u8> {
    let frame = |(seconds, microseconds, data): (u32, u32, &[u8])| {
        [&[seconds, microseconds, data.len() as u32].map(u32::to_le_bytes).concat(), data].concat()
    };
    frames.into_iter().flat_map(frame).collect()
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
fn a_recording_reads_the_same_however_it_was_saved() {
    let marked = format!("\u{feff}{CAST_2}");
    for saved in [
        gzip(CAST_2.as_bytes()),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
        format!("\n{}\n\x1a", CAST_2.replace('\n', "\r\n")).into(),
        format!("{CAST_2}[2.0, \"o\", \"cut sh").into(),
    ] {
        assert_eq!(read(&saved), read(CAST_2), "{}", saved.escape_ascii());
    }
}

#[test]
fn a_malformed_recording_is_refused_with_its_place() {
    let message = |file: &[u8], container| read_as(file, container, u64::MAX).unwrap_err().to_string();
    assert!(message(format!("{CAST_2}[2.0, 7]\n").as_bytes(), None).starts_with("line 5: not an asciicast event"));
    assert!(message(br#"{"version": 1, "width": 80}"#, None).contains("version 1; only 2 and 3"));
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
    for file in [&padded[..], &[0; 48], b"", b"{\"version\": 2}\r\n", b"Script started\r\n", b"\xff\xfe\xfd"] {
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
    let mut piece = Piece { time: None, bytes: b"\xe1\x8ab\n"[..].into() };
    piece.repair(Parity::Strip, Newline::Crlf);
    assert_eq!(&*piece.bytes, b"a\r\nb\r\n");
}

#[test]
fn text_is_utf8_only_if_it_decodes() {
    let verdict = |pieces: &[&[u8]]| {
        let mut detector = EncodingDetector::default();
        for &bytes in pieces {
            detector.hold(&Piece { time: None, bytes: bytes.into() });
        }
        detector.verdict()
    };
    assert_eq!(verdict(&[b"plain ", b"caf\xc3", b"\xa9"]), Encoding::Utf8);
    assert_eq!(verdict(&[b"caf\xc3\xa9 cut \xe2\x94"]), Encoding::Utf8);
    assert_eq!(verdict(&[b"caf\xe9"]), Encoding::EightBit);
    assert_eq!(verdict(&[b"\xc4\xb3", b"\xda\xc4\xc4"]), Encoding::EightBit);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_container_gives_back_what_went_in(texts in vec("(?s).{1,400}", 1..12), step in 1..600_usize) {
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
        ] {
            for (place, byte) in &damage {
                *place.get_mut(&mut file) = *byte;
            }
            file.truncate(file.len() - kept.index(file.len()) / 2);
            for container in [None, Some(Container::Script), Some(Container::Ttyrec), Some(Container::Asciicast)] {
                let outcome = |step| read_as(Trickle(&file, step), container, 1 << 20).ok();
                prop_assert_eq!(outcome(step), outcome(usize::MAX));
            }
        }
    }
}
