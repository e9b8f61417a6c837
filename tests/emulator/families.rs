//! Families: who belongs, and what they do that is not text on the screen.

use termcapd::cap::Target;
use termcapd::convert::{Family, Options, convert, convert_with, family_of};
use termcapd::corpus;
use termcapd::format::{ReadOptions, read};
use termcapd::vm::{Config, Cookies, Machine, Program};

use crate::support::{cursor, emulator, lines, run};

fn after(term: &str, input: impl AsRef<[u8]>) -> Machine {
    run(&emulator(term, Target::default()), &Config::default(), input)
}

#[test]
fn membership_follows_the_capabilities() {
    #[rustfmt::skip]
    let members = [
        ("wy50", "wyse50"), ("wy60", "wyse60"), ("tvi950", "televideo"), ("adm3a", "adm3a"), ("kaypro", "kaypro"),
        ("osborne", "osborne"), ("vt52", "vt52"), ("h19", "h19"), ("st52", "atari"), ("viewpoint", "adds"),
        ("hp2392", "hp"), ("scoansi", "sco"), ("ansi.sys", "pc"), ("ibm3101", "ibm3101"), ("ibm3151", "ibm3151"),
        ("d200", "dasher"), ("hz1500", "hazeltine"),
    ];
    for (term, family) in members {
        let mut entry = corpus::find(term).unwrap();
        entry.set_names("mine", []);
        assert_eq!(family_of(&entry).map(Family::name), Some(family), "{term}");
        assert!(convert(&entry, Target::default()).cap.contains(&format!("// Family: {family} (")));
    }
    assert_eq!(members.len() + 1, Family::all().len());
    assert_eq!(family_of(&corpus::find("vt100").unwrap()), None);
}

#[test]
fn a_family_can_be_chosen_or_refused() {
    let termcap = br"mine:cm=\E=%+ %+ :cl=\E+:";
    let entry = read(termcap, ReadOptions::default()).unwrap().entries.remove(0);
    let first_line = |family| {
        let mut options = Options::default();
        options.family = family;
        let program = Program::load(&convert_with(&entry, &options).trm).unwrap();
        lines(&run(&program, &Config::default(), "old\x1anew")).remove(0)
    };
    assert_eq!([None, Some(Family::NONE), "wyse50".parse().ok()].map(first_line), ["oldnew", "oldnew", "new"]);
}

#[test]
fn terminals_answer_their_hosts() {
    let answers = [
        ("vt52", "\x1bZ", "\x1b/K"),
        ("wy50", "\x1b \x05\x1b=!#\x1b?\x1bb", "50\r\x06!#\r2R4C"),
        ("hp2392", "\x05\x1b&a3y12C\x1ba", "\x06\x1b&a012c003R\r"),
        ("h19", "\x1bY\"#\x1bn", "\x1bY\"#"),
        ("d200", "\x10\x05\x02\x05", "\x1f\x05\x02"),
        ("hz1500", "~\x11\x05\x02~\x05", "\x05b\r"),
        ("vt100", "\x1b[c\x1b[?2l\x1bZ", "\x1b[?1;2c\x1b/Z"),
    ];
    for (term, question, answer) in answers {
        assert_eq!(String::from_utf8_lossy(after(term, question).replies()), answer, "{term}");
    }
}

#[test]
fn what_is_for_the_printer_alone_never_reaches_the_screen() {
    let printing = [
        ("wy50", "a\x18one\x1b*\x14b", "one\x1b*"),
        ("wy60", "a\x1bd#one\x14b", "one"),
        ("tvi950", "a\x1b`one\x1b\x1bb\x1bab", "one\x1b\x1bb"),
        ("vt220", "a\x1b[5ione\x1b[4m\x1b[4ib", "one\x1b[4m"),
        ("ibm3151", "a\x10\x12one\x10\x14b", "one"),
        ("hp2392", "a\x1b&p3Woneb", "one"),
    ];
    for (term, input, printed) in printing {
        let machine = after(term, input);
        assert_eq!((lines(&machine).concat(), machine.printed()), ("ab".into(), printed.as_bytes()), "{term}");
    }
}

#[test]
fn a_programmed_key_is_kept_and_never_shown() {
    let keys = [
        ("wy50", "a\x1bzAls\r\x7fb", (2, false)),
        ("wy60", "a\x1bZ1als\r\x7fb", (2, true)),
        ("tvi950", "a\x1b|31ls\r\x19b", (3, false)),
        ("hp2392", "a\x1b&f0a4k2d3LLSls\rb", (4, false)),
        ("scoansi", "a\x1bQ4'ls\r'b", (5, false)),
        ("vt220", "a\x1bP1;1|18/41;23/6C730d\x1b\\b", (11, true)),
    ];
    for (term, input, (key, shifted)) in keys {
        let machine = after(term, input);
        assert_eq!(lines(&machine).concat(), "ab", "{term}");
        assert_eq!(machine.programmed_key(key, shifted), Some(&b"ls\r"[..]), "{term}");
    }
}

#[test]
fn a_cookie_takes_a_cell_unless_the_run_says_otherwise() {
    let (program, mut config) = (emulator("tvi950", Target::default()), Config::default());
    assert_eq!(lines(&run(&program, &config, "a\x1bG4b\x1bG0c"))[0], "a b c");
    config.cookies = Cookies::None;
    let machine = run(&program, &config, "a\x1bG4b\x1bG0c");
    assert_eq!(lines(&machine)[0], "abc");
    assert_eq!(
        machine.screen().cells(0).take(3).map(|cell| cell.style.reverse).collect::<Vec<_>>(),
        [false, true, false]
    );
}

#[test]
fn a_host_can_choose_the_size() {
    let size = |term, input: &str| {
        let machine = after(term, input);
        (machine.screen().rows(), machine.screen().cols())
    };
    assert_eq!(size("wy60", "\x1b`;\x1be+"), (43, 132));
    assert_eq!(size("vt100", "\x1b[?3h"), (24, 132));
    assert_eq!([size("xterm", "\x1b[?40l\x1b[?3h"), size("xterm", "\x1b[?3h")], [(24, 80), (24, 132)]);
}

#[test]
fn the_pairs_of_an_hp_come_in_any_order_and_number() {
    for input in ["\x1b&a5y10C", "\x1b&a10c5R", "\x1b&a 2r 4c+3r+6C", "\x1b&a7z5y10C", "\x1b&a9y20c-4y-10C"] {
        let machine = after("hp2392", input);
        assert_eq!((cursor(&machine), lines(&machine).concat()), ((5, 10), String::new()), "{input:?}");
    }
}

#[test]
fn text_that_never_ends_is_listed_as_unknown() {
    for (term, input) in [("wy60", "a\x1bFlost"), ("xterm", "a\x1b]0;lost"), ("xterm", "a\x1b_lost")] {
        let machine = after(term, input);
        assert_eq!(
            machine.unknown().iter().map(|unknown| &*unknown.sequence).collect::<Vec<_>>(),
            [&input.as_bytes()[1..]]
        );
    }
}
