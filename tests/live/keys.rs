//! What the host gets. The user's keys are an xterm's.

use std::time::{Duration, Instant};

use crate::listening;
use crate::window::Window;

const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const HOME: &str = "\x1b[H";
const END: &str = "\x1b[F";
const DELETE: &str = "\x1b[3~";
const BACKSPACE: &str = "\x7f";
const SHIFT_TAB: &str = "\x1b[Z";
const F1: &str = "\x1bOP";
const F6: &str = "\x1b[17~";
const F12: &str = "\x1b[24~";
const SHIFT_F1: &str = "\x1b[1;2P";
const SHIFT_F4: &str = "\x1b[1;2S";
const SHIFT_F6: &str = "\x1b[17;2~";
const CTRL_F1: &str = "\x1b[1;5P";
const CTRL_LEFT: &str = "\x1b[1;5D";
const KEYPAD_7: &str = "\x1bOw";
const KEYPAD_ENTER: &str = "\x1bOM";
const CHORD: &str = "\x1d";

/// Presses each key, then a full stop, so that a key which must send nothing is seen to.
#[track_caller]
fn check(arguments: &[&str], from_host: &str, keys: &[(&str, &[u8])]) {
    let mut window = listening(arguments, from_host);
    window.press(keys.iter().flat_map(|key| [key.0, "."]).collect::<String>());
    window.expect_file("got", &keys.iter().flat_map(|key| [key.1, b"."]).collect::<Vec<_>>().concat());
}

#[test]
fn keys_send_what_the_real_keyboard_would() {
    let editing: [(_, &[u8]); 6] =
        [(UP, b"\x0b"), (HOME, b"\x1e"), (DELETE, b"\x1bW"), (BACKSPACE, b"\x08"), (SHIFT_TAB, b"\x1bI"), (END, b"")];
    check(&["wy60"], "", &editing);
    check(&["wy60"], "", &[(F1, b"\x01@\r"), (F12, b"\x01K\r"), (SHIFT_F1, b"\x01`\r"), (CTRL_F1, b"\x01L\r")]);
    check(&["vt220"], "", &[(HOME, b"\x1b[1~"), (END, b"\x1b[4~"), (SHIFT_F1, b"\x1b[25~"), (SHIFT_F4, b"\x1b[29~")]);
    check(&["kaypro"], "", &[(LEFT, b"\x08"), (CTRL_LEFT, b"\x08"), (DELETE, b"\x7f"), (F1, b""), ("\r", b"\r")]);
    check(&["hp2621"], "", &[(F1, b"\x1bp\r"), (SHIFT_F1, b""), (UP, b"\x1bA")]);
    check(&["ansi.sys"], "", &[(F1, b"\0;"), (SHIFT_F1, b"\0T")]);
    check(&["xterm"], "", &[(CTRL_LEFT, b"\x1b[1;5D"), ("\x1b[3;3~", b"\x1b[3;3~"), ("\x1bx", b"\x1bx")]);
}

#[test]
fn the_arrows_and_the_keypad_follow_their_modes() {
    check(&["vt100"], "", &[(UP, b"\x1b[A"), (KEYPAD_7, b"7"), (KEYPAD_ENTER, b"\r")]);
    check(&["vt100"], r"\033[?1h", &[(UP, b"\x1bOA"), (KEYPAD_7, b"7")]);
    check(&["vt100"], r"\033[?1h\033=\033[?1l", &[(UP, b"\x1b[A"), (KEYPAD_7, b"\x1bOw"), (KEYPAD_ENTER, b"\x1bOM")]);
    check(&["vt52"], r"\033=", &[(UP, b"\x1bA"), (KEYPAD_7, b"\x1b?w")]);
    assert!(listening(&["vt100"], r"\033=").screen().application_keypad());
}

#[test]
fn the_host_programs_keys_and_the_user_has_the_last_word() {
    let program = r"\033z@one\177\033z`two\177";
    check(&["wy60"], program, &[(F1, b"one"), (SHIFT_F1, b"two"), (F12, b"\x01K\r")]);
    check(&["vt220"], r"\033P1;1|17/6f6b\033\\", &[(SHIFT_F6, b"ok"), (F6, b"\x1b[17~")]);
    let remaps = ["wy60", "--key", r"F1=\Emine^M", "--key", "backspace=^?", "--key", r"Enter=\r\n"];
    check(&remaps, program, &[(F1, b"\x1bmine\r"), (SHIFT_F1, b"two"), (BACKSPACE, b"\x7f"), ("\r", b"\r\n")]);
}

#[test]
fn a_program_written_by_hand_has_its_own_key_table() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.cap");
    let keys = r#"keys: key 0x4800,"up" key 0x5400,"shifted" key 0x6800,"alt" endkeys"#;
    std::fs::write(&path, format!("name \"mine\" start: getch send jmp start {keys}")).unwrap();
    check(&[path.to_str().unwrap()], "", &[(UP, b"up"), (SHIFT_F1, b"shifted"), ("\x1b[1;3P", b"alt"), (F1, b"")]);
}

#[test]
fn a_lone_escape_arrives_with_nothing_after_it() {
    let mut window = listening(&["wy60"], "");
    window.press("\x1b");
    window.expect_file("got", b"\x1b");
}

#[test]
fn typed_text_is_in_the_hosts_encoding() {
    check(&["vt220"], "", &[("é", "é".as_bytes())]);
    check(&["vt220"], r"caf\351 ", &[("é", b"\xe9"), ("語", b"?")]);
    check(&["ansi", "--encoding", "cp437"], "", &[("é", b"\x82")]);
}

#[test]
fn replies_go_to_the_host() {
    listening(&["vt100"], r"\033[3;7H\033[6n").expect_file("got", b"\x1b[3;7R");
    listening(&["vt100", "--answerback", "desk 4^M"], r"\005").expect_file("got", b"desk 4\r");
}

#[test]
fn a_paste_is_text_and_is_bracketed_only_for_a_host_that_asks() {
    let paste = "\x1b[200~a\x1d\x7f\rb\x1b[201~";
    check(&["wy60"], "", &[(paste, b"a\x1d\x7f\rb")]);
    check(&["xterm"], r"\033[?2004h", &[(paste, paste.as_bytes())]);
}

#[test]
fn a_long_paste_waits_for_a_host_that_is_not_reading() {
    let mut window = Window::term(&["vt100"], "stty raw -echo; printf ready; sleep 1; exec cat >got");
    window.wait_for("ready");
    let text = "0123456789".repeat(30_000);
    window.press(format!("\x1b[200~{text}\x1b[201~"));
    window.expect_file("got", text.as_bytes());
}

#[test]
fn a_paste_can_be_paced() {
    let mut window = listening(&["kaypro", "--paste-delay", "30"], "");
    let start = Instant::now();
    window.press("\x1b[200~0123456789\r\x1b[201~");
    window.expect_file("got", b"0123456789\r");
    assert!(start.elapsed() >= Duration::from_millis(300));
}

#[test]
fn the_chord_lists_the_keys_and_sends_those_that_a_pc_lacks() {
    let mut window = listening(&["tvi950", "--key", "F2=mine"], "");
    window.press(CHORD);
    window.wait_for("Shift+F11");
    let words = window.text().split_whitespace().collect::<Vec<_>>().join(" ");
    for item in ["The keys of tvi950", r"a) clear \E*", "Up ^K", r"F1 ^A@\r", "F2 mine"] {
        assert!(words.contains(item), "{item} in {words}");
    }
    window.press(format!("a{CHORD}{CHORD}{CHORD}\x1b"));
    window.wait_until("the screen", |window| window.text() == "ready");
    window.press(".");
    window.expect_file("got", b"\x1b*\x1d.");
    check(&["vt100", "--chord", "^A"], "", &[(CHORD, b"\x1d"), ("\x01\x01", b"\x01")]);
}
