use std::sync::LazyLock;

use super::*;
use crate::corpus;

static CORPUS: LazyLock<Identifier> = LazyLock::new(|| Identifier::new(corpus::entries()));

fn identify(capture: impl AsRef<[u8]>) -> Identification {
    CORPUS.identify(capture.as_ref(), &Options::default(), &Limits::default()).unwrap()
}

#[test]
fn the_pages_samples_are_named() {
    for (capture, term) in [
        (&include_bytes!("../web/samples/berths.log")[..], "wy60"),
        (include_bytes!("../web/samples/editor.log"), "hp2621"),
        (include_bytes!("../web/samples/monitor.log"), "xterm-256color"),
    ] {
        let candidates = identify(capture).candidates;
        assert_eq!(candidates[0].name, term);
        assert!(candidates[0].score > 0.9 && candidates.is_sorted_by(|a, b| a.score >= b.score), "{candidates:?}");
    }
}

#[test]
fn the_evidence_counts_what_was_and_was_not_explained() {
    let best = identify("\x1bH\x1bJ\x1bY%*one\x1bK\x1bY&*two\x1bK\x1bY(!three\x02").candidates.remove(0);
    assert_eq!((&*best.name, best.evidence.explained, best.evidence.unexplained), ("vt52", 6, 1));
    assert_eq!(best.evidence.capabilities[0], Sighting { name: "cup".into(), count: 3 });
    assert_eq!(best.evidence.unexplained_sequences, [Sighting { name: "^B".into(), count: 1 }]);
    assert!(!best.equivalents.is_empty(), "{best:?}");
}

#[test]
fn the_terminal_that_a_recording_states_comes_first() {
    let found = identify(r#"{"version":2,"width":90,"height":30,"env":{"TERM":"Wyse50"}}"#);
    let best = &found.candidates[0];
    assert_eq!((found.input, found.stated_term.as_deref()), (Container::Asciicast, Some("Wyse50")));
    assert_eq!((&*best.name, best.rows, best.cols), ("wy50", 30, 90));
}

#[test]
fn art_is_for_a_pc() {
    let found = identify(b"\x1b[1;33m\xdb\xb2\xb1\r\n\x1a");
    assert_eq!((found.input, &*found.candidates[0].name, found.stated_term), (Container::Art, "ansi", None));
}

#[test]
fn an_animation_that_was_written_by_hand_is_for_a_common_type() {
    let frame = |at: usize| format!("\x1b[{};{}f  o=o\x1b[1K\x1b[H{}\n", 2 + at % 20, 1 + at, "~".repeat(at));
    let film = format!("\x1b[?25l\x1b[2J{}\x1b[0;0H", String::from_iter((0..70).map(frame)));
    for film in [film.replace('\n', "\r\n"), film] {
        let best = identify(film).candidates.remove(0);
        assert!(["xterm-256color", "vt100", "vt220"].contains(&&*best.name) && best.score > 0.9, "{best:?}");
    }
}

#[test]
fn the_score_falls_with_the_commands_that_no_type_explains() {
    let score = |commands: &str| {
        let row = |row| format!("\x1b[{row};1H\x1b[{row};7Htext\x1b[K");
        let strange = commands.chars().map(|last| format!("\x1b[5%{last}").repeat(4));
        identify(String::from_iter((1..24).map(row).chain(strange))).candidates[0].score
    };
    let scores = ["", "j", "jkvwyz"].map(score);
    assert!(scores[0] == 1.0 && scores[1] < 0.8 && scores[2] < 0.3, "{scores:?}");
}

#[test]
fn a_program_that_hard_codes_its_commands_is_given_to_their_family() {
    let rows = |address: fn(u8) -> String| String::from_iter((0..20).map(|row| format!("{}| {row} |", address(row))));
    let adm = rows(|row| format!("\x1b={} ", char::from(b' ' + row)));
    let hazeltine = rows(|row| format!("~\x11\0{}", char::from(row)));
    for (capture, term) in [
        // Three commands are enough, and a screen that is drawn again is no status message of an IBM 3151.
        (format!("\x1a\x1bC4\x1bB0Score\x1bC0{}", adm.repeat(9)), "kaypro"),
        (format!("~\x1c{hazeltine}~\x19dim~\x1f"), "hz1500"),
        ("old text\x1bh\x1bJnew".into(), "hp2621"),
    ] {
        let best = identify(capture).candidates.remove(0);
        assert_eq!((&*best.name, best.score), (term, 1.0));
    }
}

#[test]
fn the_log_of_a_wide_window_is_for_a_common_type() {
    let line = |at: usize| format!("\x1b[32m[{at}]\x1b[0m {}\r\n", "long ".repeat(20 + at));
    assert_eq!(identify(String::from_iter((0..20).map(line))).candidates[0].name, "xterm-256color");
}

#[test]
fn plain_text_is_given_to_the_most_common_terminal() {
    for capture in ["", "login: root\r\nPassword:\r\n"] {
        assert_eq!(identify(capture).candidates[0].name, "xterm-256color", "{capture:?}");
    }
}

#[test]
fn a_window_larger_than_its_entry_is_noticed() {
    let best = identify("\x1b[H\x1b[2J\x1b[50;1Hstatus\x1b[1;118Hclock\x1b[999;999H\x1b[6n").candidates.remove(0);
    assert_eq!((best.rows, best.cols), (50, 122));
}

#[test]
fn sequences_are_found_after_pages_of_plain_text() {
    let capture =
        ["a line of a long login banner\r\n".repeat(2000).as_bytes(), include_bytes!("../web/samples/berths.log")]
            .concat();
    assert_eq!(identify(capture).candidates[0].name, "wy60");
}

#[test]
fn an_entry_is_judged_by_its_capabilities_alone() {
    let entry = |name: &str, cup: &str| {
        let mut entry = Entry::new(name);
        entry.set_string("cup", cup);
        entry
    };
    let identifier = Identifier::new(vec![entry("vt100", "\x1b[%p1%d;%p2%dH"), entry("new", "\x02%p2%3d%p1%{65}%+%c")]);
    let found = identifier.identify(&b"\x02 17Cone\x02  4Ftwo"[..], &Options::default(), &Limits::default()).unwrap();
    assert_eq!(found.candidates.iter().map(|candidate| &*candidate.name).collect::<Vec<_>>(), ["new", "vt100"]);
}

#[test]
fn habits_and_blanks_do_not_favour_an_obscure_terminal() {
    // Hard-coded modes, which some entries happen to list, and a blank after SGR, which some entries end with.
    let row = |row| format!("\x1b[{row};1H\x1b[?2004h\x1b[7m PID \x1b[m\x0f {row}\x1b[K\r\n");
    let best = identify((1..24).map(row).collect::<String>()).candidates.remove(0);
    assert!(["vt100", "linux", "screen-256color"].contains(&&*best.name), "{best:?}");
}
