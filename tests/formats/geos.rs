//! PC/GEOS .tc files, in and out.

use termcapd::corpus;
use termcapd::format::Format;

use crate::support::{builtin, first, is_reported, machine, read, screen, shown, text, try_read, write};

#[test]
fn bindings_become_capabilities() {
    let source = read(
        ";mine\r\n:xn\r\n^J\t80\r\n\\E[%i%d;%i%dH\t26\r\n\\EY%+ %c%+\\040%c\t26\r\n\\EOA\t6\r\n\\E%%\\200\t56\r\n",
    );
    let entry = &source.entries[0];
    assert_eq!(
        (entry.name(), entry.flag("xenl"), entry.number("cols"), source.warnings.len()),
        ("test", true, Some(80), 0)
    );
    let values = ["cup", "cup_2", "cuu1", "kcuu1", "cud1", "geos56"].map(|name| shown(entry, name));
    assert_eq!(values, [r"\E[%i%p1%d;%p2%dH", r"\EY%p1%{32}%+%c%p2%{32}%+%c", r"\EOA", r"\EOA", r"\n", r"\E%\0"]);
}

#[test]
fn every_function_is_read_swallows_its_pattern_and_is_written_again() {
    let takes = |number| match number {
        25 | 26 => "%d;%d",
        36 | 42..=44 | 50..=53 | 59 | 60 | 74 | 76 | 78 | 79 => "%d",
        _ => "",
    };
    for number in 0..=80 {
        let source = read(format!("\\E<{}z\t{number}\r\n", takes(number)));
        assert_eq!(source.warnings, [], "{number}");
        let capture = format!("\x1b<{}zX", takes(number).replace("%d", "1"));
        assert_eq!(screen::<24>(&source.entries[0], capture.as_bytes()).concat().trim(), "X", "{number}");
        assert!(
            text(&write(&source.entries[0], Format::Geos)).contains(&format!("\\E<{}z\t", takes(number))),
            "{number}"
        );
    }
}

/// Runs a function on three rows of text, with the cursor on the `h` and the bold pen, then prints `X`.
fn after(function: u8, arguments: &str) -> termcapd::vm::Machine {
    let pattern = arguments.split_terminator(';').map(|_| "%d").collect::<Vec<_>>().join(";");
    let entry = first(format!("\\E=%d,%dH\t26\r\n\\EB\t27\r\n\\E<{pattern}z\t{function}\r\n"));
    machine(&entry, format!("abcde\x1b=1,0Hfghij\x1b=2,0Hklmno\x1b=1,2H\x1bB\x1b<{arguments}zX").as_bytes())
}

#[test]
fn functions_move_and_erase_as_in_geos() {
    let cases: [(&[u8], &str, &str); 26] = [
        (&[1, 9], "", "abcde|fXhij|klmno|"),
        (&[2], "", "abcde|fghij   X|klmno|"),
        (&[3, 7, 72, 80], "", "abcde|fghij|klXno|"),
        (&[4, 32], "", "abcde|Xghij|klmno|"),
        (&[5, 31], "", "abcde|  X|fghij|klmno"),
        (&[6, 17, 73, 75], "", "abXde|fghij|klmno|"),
        (&[8, 18], "", "abcde|fghXj|klmno|"),
        (&[10, 15, 16, 38, 40, 41, 49, 56, 58, 65, 68], "", "abcde|fgXij|klmno|"),
        (&[14], "", "X|||"),
        (&[19, 24], "", "Xbcde|fghij|klmno|"),
        (&[20], "", "abcde|fgX||"),
        (&[21], "", "abcde|fgX|klmno|"),
        (&[26], "3;1", "abcde|fghij|klmno| X"),
        (&[33], "", "abcde|klXno||"),
        (&[34], "", "abcde|fgXj|klmno|"),
        (&[35, 37], "", "abcde|fgXhij|klmno|"),
        (&[43], "3", "abcde|fghij|klmno|X"),
        (&[44], "3", "abcXe|fghij|klmno|"),
        (&[50, 74], "2", "abcde|fghij|klmno|  X"),
        (&[51], "2", "abcde|Xghij|klmno|"),
        (&[52], "2", "abcde|fghiX|klmno|"),
        (&[53, 76], "2", "abXde|fghij|klmno|"),
        (&[69], "", "abcde|  Xij|klmno|"),
        (&[70], "", "|  Xij|klmno|"),
        (&[71], "", "abcde|  X|klmno|"),
        (&[77], "", "abcde|fghij|Xlmno|"),
    ];
    let mut wrong = Vec::new();
    for (functions, arguments, want) in cases {
        for &function in functions {
            let machine = after(function, arguments);
            let got = [0, 1, 2, 3].map(|row| machine.screen().line(row)).join("|");
            wrong.extend((got != want).then_some((function, got)));
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn functions_set_the_pen_and_reply_as_in_geos() {
    // Bold, underline and reverse.
    let cases = [
        (22, "", [0, 0, 0]),
        (28, "", [1, 1, 0]),
        (30, "", [1, 0, 1]),
        (42, "4", [1, 1, 0]),
        (42, "0", [0, 0, 0]),
        (59, "7", [0, 0, 1]),
    ];
    for (function, arguments, want) in cases {
        let style = after(function, arguments).screen().cells(1).nth(2).unwrap().style;
        assert_eq!([style.bold, style.underline, style.reverse].map(i32::from), want, "{function} {arguments}");
    }
    assert_eq!(after(0, "").bells(), 1);
    assert_eq!(after(57, "").replies(), b"\x1b[?1;2c");
    assert_eq!(after(67, "").replies(), b"\x1b[2;3R");
}

#[test]
fn each_slip_is_accepted_and_reported_with_its_line() {
    // The slip is in the text after this first line.
    let cases = [
        ("\\EK\t21\n", 2, "Unix line end"),
        ("\\EK\t21", 2, "no line end"),
        ("\\EK    21\r\n", 2, "spaces stand for the tab"),
        ("\\EK\t21  \r\n", 2, "trailing blanks"),
        ("\\EK    \t21\r\n", 2, "spaces before the tab"),
        ("\\EK\t21 ; erase\r\n", 2, "end after the function number"),
        ("\r\n\\EK\t21\r\n", 2, "blank line"),
        ("; a remark\r\n\\EK\t21\r\n", 2, "only on the first line"),
        (":xn\r\n\\EK\t21\r\n", 2, "before the first binding"),
        ("\\EK\t21\r\n\\EK\t20\r\n", 3, "same pattern"),
        ("\\EK\t21\r\n\\EKK\t20\r\n", 3, "hides it"),
        ("\\EK\t21\r\n\\EJ\t81\r\n", 3, "no function 81"),
        ("\\EK\t21\r\n\\E[%dA\t76\r\n\\E[2J\t14\r\n", 4, "wrong order"),
        ("\\EK\t21\r\n\\E%c\t56\r\n", 3, "only choice"),
        ("\\EK\t21\r\n\\EY%r%c%c\t26\r\n", 3, "`%r`"),
        ("\\EK\t21\r\n\\E[%d;%d;%d;%d;%dm\t42\r\n", 3, "four parameters"),
    ];
    for (slip, line, message) in cases {
        let source = read(format!("^G\t0\r\n{slip}"));
        assert_eq!(shown(&source.entries[0], "el"), r"\EK", "{slip:?}");
        let [warning] = &source.warnings[..] else { panic!("{slip:?}: {:?}", source.warnings) };
        assert!(warning.line == Some(line) && warning.message.contains(message), "{slip:?}: {warning}");
    }
}

#[test]
fn a_literal_digit_wins_whatever_the_order() {
    let entry = first("\\E[%dC\t52\r\n\\E[2J\t14\r\n\\E[%i%d;%i%dH\t26\r\n");
    assert_eq!(screen(&entry, b"junk\x1b[2J\x1b[2;3Ha\x1b[2Cb"), ["", "  a  b"]);
}

#[test]
fn every_export_is_one_that_geos_would_take() {
    for entry in corpus::entries() {
        let export = write(&entry, Format::Geos);
        assert!(export.bytes.len() <= 8192 && export.bytes.ends_with(b"\r\n"));
        match try_read(&export.bytes, Some(Format::Geos)) {
            // A `*` that nothing can precede matches more than it should, but all that it must.
            Ok(source) => assert!(
                source.warnings.iter().all(|warning| warning.message.contains("`*`")),
                "{}: {:?}",
                entry.name(),
                source.warnings
            ),
            Err(_) => assert!(entry.string("cr").is_none(), "{}", entry.name()),
        }
    }
}

#[test]
fn an_export_draws_what_the_terminal_does() {
    for name in ["vt100", "vt52", "wy50", "adm3a", "tvi950", "xterm"] {
        let entry = builtin(name);
        let send =
            |name, params: &[i32]| entry.template(name).map(|template| template.expand(params)).unwrap_or_default();
        let set_up = [
            send("smcup", &[]),
            send("csr", &[0, 23]),
            send("sgr0", &[]),
            send("smam", &[]),
            b"junk".to_vec(),
            send("clear", &[]),
        ];
        let drawing = [
            send("cup", &[1, 4]),
            send("smso", &[]),
            send("rmso", &[]),
            send("cup", &[0, 2]),
            b"one\r".to_vec(),
            send("cuf1", &[]),
            b"X".to_vec(),
        ];
        let again = first(write(&entry, Format::Geos).bytes);
        assert_eq!(screen(&again, &[set_up.concat(), drawing.concat()].concat()), [" Xone", ""], "{name}");
    }
}

#[test]
fn the_comment_keeps_how_the_cursor_wraps() {
    let export = write(&builtin("wy50"), Format::Geos);
    assert!(is_reported(&export, "ll") && is_reported(&export, "bw"));
    assert_eq!(screen::<24>(&first(export.bytes), b"\x1e\x0bX")[23], "X");
}

#[test]
fn what_geos_cannot_say_is_reported() {
    let export = write(&builtin("hp2621"), Format::Geos);
    assert!(["cup", "hpa", "kf1"].iter().all(|name| is_reported(&export, name)));
    assert!(!text(&export).contains("%r") && !is_reported(&export, "el"));
}
