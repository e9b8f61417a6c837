//! What the user sees.

use vt100::Color;

use crate::listening;
use crate::window::Window;

/// Prints the size at the start, and after each line that is typed.
const SIZES: &str = "stty -echo; while stty size; do read line; done";

#[test]
fn cells_are_drawn_with_their_looks_lines_and_widths() {
    let window = listening(&["xterm-256color"], r"\033[1;4;31;48;5;200mA\033[m\033(0lqk\033(B語e\314\201\033[5;9H");
    assert_eq!(window.text(), "A┌─┐語e\u{301}\n\n\n\n        ready");
    let cell = window.screen().cell(0, 0).unwrap();
    assert_eq!((cell.fgcolor(), cell.bgcolor()), (Color::Idx(1), Color::Idx(200)));
    assert!(cell.bold() && cell.underline() && !window.screen().cell(0, 1).unwrap().bold());
    assert_eq!(window.screen().cursor_position(), (4, 13));

    let mut window = listening(&["wy60"], r"\033`0\033=!$\033G4");
    assert!(window.screen().cell(1, 4).unwrap().inverse());
    window.wait_until("no cursor", |window| window.screen().hide_cursor());
}

#[test]
fn only_what_changed_is_drawn() {
    let mut window = Window::term(&["adm3a"], "echo a line that stays; printf ready; exec cat");
    window.wait_for("ready");
    window.written.clear();
    window.press("x");
    window.wait_for("readyx");
    assert_eq!(window.written, b"x");
}

#[test]
fn the_bell_and_the_title_pass_and_no_control_of_the_hosts_does() {
    let hostile = r"\033]52;c;c2VjcmV0\007\033[?1000h\033[21t\033P+q544e\033\\\302\2336n";
    let mut window = listening(&["xterm"], &format!(r"{hostile}\033]2;my\302\233 title\007\007"));
    window.wait_until("the bell", |window| window.written.ends_with(b"\x1b]2;my title\x07\x07"));
    for terminal in [window, listening(&["dumb"], hostile), listening(&["wy60"], hostile)] {
        let written = String::from_utf8(terminal.written.clone()).unwrap();
        for control in ["\x1b]52", "\x1b[?1000", "\x1b[21t", "\x1bP", "\u{9b}"] {
            assert!(!written.contains(control), "{control:?} in {written:?}");
        }
    }
}

#[test]
fn status_rows_stand_below_the_text() {
    let script = r"printf '\033Fmessage\r'; stty -echo; while read line; do stty size; done";
    let mut window = Window::term_in((30, 80), &["wy60"], script);
    window.wait_until("row 25", |window| window.lines()[24] == "message");

    let mut window = Window::term_in((30, 80), &["wy60", "--fit"], script);
    window.wait_until("row 30", |window| window.lines()[29] == "message");
    window.press("\r");
    window.wait_for("29 80");
}

#[test]
fn the_size_is_the_entrys_unless_it_has_none_or_is_told() {
    for (arguments, before, after) in [
        (&["wy60"][..], "24 80", "24 80"),
        (&["wy60", "--fit"], "30 100", "35 90"),
        (&["wy60", "--fit", "--cols", "40"], "30 40", "35 40"),
        (&["wy60", "--rows", "10"], "10 80", "10 80"),
        (&["linux"], "30 100", "35 90"),
    ] {
        let mut window = Window::term_in((30, 100), arguments, SIZES);
        window.wait_for(before);
        window.written.clear();
        window.resize(35, 90);
        window.wait_until("a new frame", |window| !window.written.is_empty());
        window.press("\r");
        window.wait_for(&format!("{before}\n{after}"));
    }
}

#[test]
fn the_command_learns_of_a_width_that_the_host_asked_for() {
    let mut window = Window::term_in((24, 132), &["wy60"], &format!(r"printf '\033`;'; {SIZES}"));
    window.wait_for("24 ");
    window.press("\r");
    window.wait_for("24 132");
}

#[test]
fn a_small_window_follows_the_cursor() {
    let script = r"stty -echo; printf 'top\033[24;70Hbottom'; read line; printf '\033[H'; read line";
    let mut window = Window::term_in((10, 40), &["vt100"], script);
    window.wait_until("the far corner", |window| window.screen().cursor_position() == (9, 35));
    assert_eq!(window.text().trim_start(), "bottom");
    window.press("\r");
    window.wait_until("the near corner", |window| window.text() == "top");
}

#[test]
fn the_encoding_follows_the_evidence() {
    let script =
        r"stty -echo; printf '\332\304\277\n'; read line; printf '\342\224'; sleep 0.1; printf '\200語\n'; cat";
    let mut window = Window::term(&["ansi"], script);
    window.wait_for("┌─┐");
    window.press("\r");
    window.wait_for("語");
    assert_eq!(listening(&["vt100", "--parity", "strip", "--newline", "crlf"], r"\341\212").text(), "a\nready");
}

#[test]
fn the_driver_erases_with_backspace_and_gives_blanks_to_a_terminal_with_no_tabs() {
    let mut window = Window::term(&["adm3a"], r#"printf 'a\tb\n'; read line; echo "<$line>""#);
    window.wait_for("a       b");
    window.press("xy\x7fz\r");
    window.wait_for("<xz>");
}
