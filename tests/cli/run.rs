use std::io::{BufRead, BufReader};

use termcapd::cap::{Target, assemble};

use super::*;

const GLASS: &[u8] = b"name \"glass\"  start: getch send send jmp start  keys: endkeys";

#[test]
fn a_capture_comes_from_a_file_or_standard_input() {
    let screen = prints(&["run", "wy60", BERTHS], b"");
    assert_eq!(screen.lines().nth(22), Some(" Berth for Cape Marigold: North quay 4"));
    let capture = std::fs::read(BERTHS).unwrap();
    assert_eq!(prints(&["run", "WYSE60"], &capture), screen);
    assert_eq!(prints(&["run", "wy60", "-"], &capture), screen);
}

#[test]
fn the_routes_parameters_are_flags() {
    let flags = "run vt52 --rows 2 --cols 9 --machine uwpc --target 1.01 --encoding 8-bit --until 7 \
                 --input raw --parity strip --newline crlf --cookies none --family none --join --format text";
    assert_eq!(prints(&flags.split(' ').collect::<Vec<_>>(), b"\xe1\n\x1bCbcdef"), "a\n bc\n");
}

#[test]
fn a_terminal_comes_from_a_source_a_cap_or_a_trm_file() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: &[u8]| {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let termcap = save("termcap", b"first|one:cl=^A:tc=adm3a:\nvt100|not the real one:cl=^B:tc=adm3a:\n");
    assert_eq!(prints(&["run", &termcap, "--rows", "1"], b"old\x01\x1b= \"new"), "  new\n");
    assert_eq!(prints(&["run", "vt100", "--source", &termcap, "--rows", "1"], b"older\x02new"), "new\n");
    assert!(fails(1, &["run", "frist", "--source", &termcap], b"").contains("no terminal called `frist`"));

    let trm = assemble(GLASS, None, Target::default()).unwrap().trm;
    for program in [save("glass.cap", GLASS), save("GLASS.TRM", &trm)] {
        assert_eq!(prints(&["run", &program, "--rows", "1"], b"ab"), "aabb\n");
        assert_eq!(prints(&["run", &program, "--rows", "1", "--target", "1.01"], b"ab"), "aabb\n");
        assert!(fails(1, &["run", &program, "--family", "none"], b"").contains("is a program"));
    }
    let faulty = save("faulty.cap", b"name \"x\"\nstart: sned\n");
    assert!(fails(1, &["run", &faulty], b"").contains("faulty.cap: line 2"));
}

#[test]
fn a_name_that_is_not_built_in_is_sought_where_tput_seeks_it() {
    let folder = tempfile::tempdir().unwrap();
    let (database, log) = (folder.path().join("terminfo"), folder.path().join("log"));
    let source = b"homemade|mine,clear=^A,cols#9,lines#1,\nvt52|not the real one,clear=^A,cols#9,lines#1,\n";
    assert!(output(&["convert", "-", "--to", "bin", "--out", database.to_str().unwrap()], source).status.success());
    std::fs::write(&log, "older\x01new").unwrap();
    let shown = |term, variable, value: &str| {
        let output = termcapd(&["run", term, log.to_str().unwrap()]).env(variable, value).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(shown("homemade", "TERMINFO", database.to_str().unwrap()), "new\n");
    assert_eq!(shown("homemade", "TERMCAP", "homemade|mine:cl=^A:co#9:li#1:"), "new\n");
    assert!(shown("vt52", "TERMINFO", database.to_str().unwrap()).starts_with("oldernew\n"));
}

#[test]
fn unknown_sequences_are_told_in_one_line() {
    let Output { status, stdout, stderr } = output(&["run", "xterm", "--rows", "1"], b"a\x1b[8z\x1b[9z\x1b[9zb");
    assert_eq!((status.code(), &stdout[..]), (Some(0), &b"ab\n"[..]));
    let warning = "warning: 3 unknown sequences, most often \\E[9z (2), \\E[8z (1); \
                   if the terminal is wrong, try `termcapd identify`\n";
    assert_eq!(String::from_utf8(stderr).unwrap(), warning);
}

#[test]
fn a_timing_file_times_the_asciicast() {
    let timing = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&timing, "0.5 1\n1.0 1\n").unwrap();
    let flags = ["run", "vt100", "-f", "asciicast", "--timing", timing.path().to_str().unwrap()];
    let cast = prints(&flags, b"Script started on Monday\nab");
    let times: Vec<_> = cast.lines().skip(1).map(|event| &event[..4]).collect();
    assert_eq!(times, ["[0.5", "[1.5"]);
    assert!(fails(1, &["run", "vt100", "--timing", "-"], b"").contains("cannot both be standard input"));
}

#[test]
fn an_error_names_its_place_and_its_cause() {
    assert!(
        fails(1, &["run", "vt1000"], b"")
            .starts_with("error: there is no terminal or file named \"vt1000\"; near names are vt100,")
    );
    assert!(fails(1, &["run", "vt100", "absent.log"], b"").starts_with("error: cannot read absent.log: "));
    assert_eq!(fails(1, &["run", "vt100", "src"], b""), "error: cannot read src: it is a folder\n");
    let cast = b"{\"version\":2,\"width\":80}\noops\n";
    assert!(fails(1, &["run", "vt100"], cast).starts_with("error: standard input: line 2: not an asciicast event"));
}

#[test]
fn a_transcript_follows_a_log_that_is_still_being_written() {
    let mut child = termcapd(&["run", "vt100", "-f", "transcript", "--input", "raw", "--rows", "1"]).spawn().unwrap();
    let mut log = child.stdin.take().unwrap();
    log.write_all(b"first\r\nsecond").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "first");
    drop(log);
    assert_eq!(lines.collect::<Vec<_>>(), ["second"]);
    assert!(child.wait().unwrap().success());
}
