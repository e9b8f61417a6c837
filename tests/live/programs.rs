//! `termcapd term` with real programs for hosts, and inside tmux. It needs less, vim, tmux and ncurses' tput.

#![cfg(unix)]

mod window;

use std::time::{Duration, Instant};

use window::{BINARY, Window};

/// With and without scrolling regions, insertion, addressing in binary, and cursor keys that change their mode.
const TYPES: [&str; 14] = [
    "vt100", "vt220", "vt52", "xterm", "linux", "wy60", "wy50", "tvi950", "adm31", "adm3a", "kaypro", "hp2622", "h19",
    "ibm3151",
];
const WRITE_TEXT: &str =
    r#"awk 'BEGIN { for (n = 1; n <= 200; n++) printf "line %d\tof the text %" n % 40 "s\n", n, "." }' >text"#;

/// The window's lines once they show `sign` and have stood still for a while.
fn settled(window: &mut Window, sign: &str) -> Vec<String> {
    window.wait_for(sign);
    let mut last_output = Instant::now();
    while last_output.elapsed() < Duration::from_millis(500) {
        if window.glance() {
            last_output = Instant::now();
        }
    }
    window.lines()
}

/// Takes the steps with the program straight in the window, and then under each type. Each has the keys to press, and
/// some text that shows their effect.
fn compare(command: &str, steps: &[(&str, &str)]) {
    let script = format!("{WRITE_TEXT}; exec {command}");
    let mut direct = Window::open((24, 80), &["sh", "-c", &script]);
    let take_step = |&(keys, sign)| {
        direct.press(keys);
        (settled(&mut direct, sign), direct.screen().cursor_position())
    };
    let screens: Vec<_> = steps.iter().map(take_step).collect();
    for terminal in TYPES {
        let mut window = Window::term(&[terminal, "--rows", "24", "--cols", "80", "--cookies", "none"], &script);
        for ((keys, _), screen) in steps.iter().zip(&screens) {
            window.press(keys);
            let what = format!(
                "{terminal}, after {keys:?}, to show this, with the cursor at {:?}:\n{}",
                screen.1,
                screen.0.join("\n")
            );
            window.wait_until(&what, |window| (window.lines(), window.screen().cursor_position()) == *screen);
        }
    }
}

#[test]
fn less_shows_the_same_screens() {
    let steps = [
        ("", "line 23"),
        (" ", "line 46"),
        ("\x1bOB\x1bOB", "line 48"),
        ("\x1bOA", "line 25"),
        ("/line 15x\x7f0\r", "line 172"),
        ("b", "line 127"),
        ("G", "(END)"),
    ];
    compare("less -d -G text", &steps);
}

#[test]
fn vim_shows_the_same_screens() {
    let steps = [
        ("", "line 23"),
        ("\x1bOB\x1bOB3dd", "line 26"),
        ("onew linx\x7fe\x1b", "new line"),
        ("\x06", "line 45"),
        ("\x19\x19\x1bOA", "line 22"),
        (":split\r", "[+]"),
        ("Gcwlast\x1b", "last 200"),
    ];
    let quiet = "set shortmess+=F noshowmode noruler report=99 ttimeout ttimeoutlen=50";
    // vim adds to the entry from its own vt52, which inserts and deletes lines as no VT52 does.
    let real_vt52 = r#"if &term == "vt52" | set t_al= t_dl= | endif"#;
    compare(&format!("vim -u NONE -i NONE -n -N --cmd '{quiet}' --cmd '{real_vt52}' text"), &steps);
}

#[test]
fn each_key_arrives_as_ncurses_reads_it_from_the_entry() {
    let keys = [
        ("kcuu1", "\x1b[A"),
        ("kcud1", "\x1b[B"),
        ("kcuf1", "\x1b[C"),
        ("kcub1", "\x1b[D"),
        ("khome", "\x1b[H"),
        ("kend", "\x1b[F"),
        ("kich1", "\x1b[2~"),
        ("kdch1", "\x1b[3~"),
        ("kpp", "\x1b[5~"),
        ("knp", "\x1b[6~"),
        ("kbs", "\x7f"),
        ("kcbt", "\x1b[Z"),
        ("kHOM", "\x1b[1;2H"),
        ("kf1", "\x1bOP"),
        ("kf4", "\x1bOS"),
        ("kf5", "\x1b[15~"),
        ("kf10", "\x1b[21~"),
        ("kf12", "\x1b[24~"),
        ("kf17", "\x1b[31~"),
        ("kF2", "\x1b[1;2Q"),
    ];
    let caps = keys.map(|key| key.0).join(" ");
    let script = format!(
        "for cap in {caps}; do tput $cap >$cap 2>&-; done; stty raw -echo; tput smkx; echo ready; exec cat >got"
    );
    for terminal in TYPES {
        let mut window = Window::term(&[terminal], &script);
        window.wait_for("ready");
        let mut expected = Vec::new();
        for (cap, key) in keys {
            if !window.file(cap).is_empty() {
                window.press(key);
                expected.extend(window.file(cap));
            }
        }
        assert!(expected.len() >= 3, "tput knows no keys of {terminal}");
        window.expect_file("got", &expected);
    }
}

#[test]
fn an_entry_that_is_in_no_database_reaches_ncurses() {
    let entry = r"mine|a terminal of my own:am:co#80:li#24:cl=^L:cm=~%+ %+ :";
    let command = format!("{BINARY} term mine.termcap -- sh -c 'tput cup 2 5; tput longname'");
    let mut window = Window::open((24, 80), &["sh", "-c", &format!("echo '{entry}' >mine.termcap; {command}")]);
    assert!(window.wait_for_exit().success());
    assert_eq!(window.text(), "\n\n     a terminal of my own");
}

#[test]
fn bash_keeps_the_users_settings_and_sends_a_wyse_nothing_of_xterms() {
    let script = r#"echo 'Control-o: "echo mine"' >.inputrc; PS1='> ' exec "$0" term wy60 -- bash --norc"#;
    let mut window = Window::open((24, 80), &["sh", "-c", script, BINARY]);
    window.wait_for(">");
    window.press("\x0f\r");
    window.wait_until("the next prompt", |window| window.text() == "> echo mine\nmine\n>");
}

#[test]
fn it_works_inside_tmux() {
    let host = r#"sh -c 'stty raw -echo; printf "\033=#%%ready"; head -c 8 >got'"#;
    let inner = format!("{BINARY} term wy60 -- {host}");
    let mut window = Window::open((25, 80), &["tmux", "-S", "socket", "-f", "/dev/null", "new-session", &inner]);
    window.wait_until("the host's text", |window| window.lines()[3] == "     ready");
    window.press("\x1b[A\x1bOP\x1b[1;2P\x7f");
    window.expect_file("got", b"\x0b\x01@\r\x01`\r\x08");
    assert!(window.wait_for_exit().success());
}
