//! How a session starts, keeps up and ends.

use std::os::unix::process::ExitStatusExt;
use std::time::{Duration, Instant};

use rustix::fs::{OFlags, fcntl_getfl};
use rustix::process::Signal;
use rustix::termios::{LocalModes, tcgetattr};

use crate::window::{BINARY, Window};
use crate::{listening, prints};

/// Hides the cursor, and sets the keypad and a pen.
const MODES: &str = r"\033[?25l\033=\033[7m";

fn is_cooked(window: &Window) -> bool {
    tcgetattr(&window.line).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG)
}

#[track_caller]
fn assert_restored(window: &Window) {
    let screen = window.screen();
    let modes =
        [screen.alternate_screen(), screen.hide_cursor(), screen.application_keypad(), screen.bracketed_paste()];
    assert_eq!((modes, screen.inverse()), ([false; 4], false));
    assert!(is_cooked(window) && !fcntl_getfl(&window.line).unwrap().contains(OFlags::NONBLOCK));
}

#[test]
fn the_command_gets_the_entry_itself() {
    let script = r#"echo "$TERM/$COLORTERM"; printf '%s\n' "$TERMCAP" >termcap; cp "$TERMINFO/w/wyse60" compiled"#;
    let mut window = Window::term(&["wyse60", "--rows", "20"], script);
    assert!(window.wait_for_exit().success());
    assert_eq!(window.text(), "wyse60/");
    assert_eq!(window.file("termcap").iter().filter(|&&byte| byte == b'\n').count(), 1);
    for file in ["termcap", "compiled"] {
        let source = prints(&window, &["convert", file, "--to", "terminfo"]);
        assert!(source.contains("lines#20") && source.contains(r"kf1=^A@\r"), "{source}");
    }
    assert_eq!(window.folder.path().join("tmp").read_dir().unwrap().count(), 0);
}

#[test]
fn the_command_is_the_users_shell_by_default() {
    let mut window = Window::open((24, 80), &["env", "SHELL=/bin/pwd", BINARY, "term", "vt52"]);
    assert!(window.wait_for_exit().success());
    assert!(window.text().ends_with(window.folder.path().file_name().unwrap().to_str().unwrap()));
}

#[test]
fn the_status_is_the_commands_and_its_last_screen_stays() {
    for (end, code) in
        [("exit 0", 0), ("exit 7", 7), ("kill -TERM $$", 143), ("exec <&- >&- 2>&-; sleep 0.1; exit 3", 3)]
    {
        let mut window = Window::term(&["xterm"], &format!("printf '{MODES}last words'; {end}"));
        assert_eq!(window.wait_for_exit().code(), Some(code));
        assert_eq!(window.text(), "last words");
        assert_restored(&window);
    }
}

#[test]
fn a_job_that_the_command_leaves_does_not_keep_the_session() {
    let mut window = Window::term(&["vt100"], "trap '' HUP; yes & exit 5");
    assert_eq!(window.wait_for_exit().code(), Some(5));
}

#[test]
fn the_chord_hangs_up() {
    for (trap, code) in [("", 129), ("trap 'exit 9' HUP;", 9)] {
        let mut window =
            Window::term(&["xterm"], &format!("{trap} printf '{MODES}ready'; while sleep 0.05; do :; done"));
        window.wait_for("ready");
        window.press("\x1dq");
        assert_eq!(window.wait_for_exit().code(), Some(code));
        assert_restored(&window);
    }
}

#[test]
fn a_signal_restores_the_tty_before_it_ends_the_process() {
    for signal in [Signal::TERM, Signal::INT, Signal::HUP, Signal::USR1, Signal::ALARM] {
        let mut window = listening(&["xterm"], MODES);
        assert!(!is_cooked(&window));
        window.signal(signal);
        assert_eq!(window.wait_for_exit().signal(), Some(signal.as_raw()));
        assert_restored(&window);
        assert_eq!(window.folder.path().join("tmp").read_dir().unwrap().count(), 0);
    }
}

#[test]
fn a_suspended_session_gives_the_tty_back_and_resumes() {
    let mut window = listening(&["xterm"], MODES);
    window.signal(Signal::TSTP);
    window.wait_until("the main screen", |window| is_cooked(window) && !window.screen().alternate_screen());
    assert_restored(&window);
    window.wait_until("the screen again", |window| {
        // It may not have stopped yet.
        if is_cooked(window) {
            window.signal(Signal::CONT);
        }
        window.text() == "ready" && window.screen().hide_cursor()
    });
    window.press("x");
    window.expect_file("got", b"x");
}

#[test]
fn a_program_that_fails_restores_the_tty() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("loop.cap");
    std::fs::write(&path, "name \"loop\" start: getch stuck: jmp stuck keys: endkeys").unwrap();
    let mut window = Window::term(&[path.to_str().unwrap()], "echo; exec cat");
    assert_eq!(window.wait_for_exit().code(), Some(1));
    assert!(window.text().contains("the terminal's program failed"), "{}", window.text());
    assert_restored(&window);
}

#[test]
fn mistakes_are_told_before_the_window_is_touched() {
    for (arguments, code, message) in [
        ("wy60 -- no-such-command", 127, "cannot run no-such-command"),
        ("wy60 -- /", 126, "cannot run /"),
        ("wy6O", 1, "near names are wy60"),
        ("wy60 --key F99=x", 2, "\"F99\" is no key"),
        ("wy60 --rows 0", 2, "--rows"),
        ("wy60 --record no/such.cast", 1, "cannot write no/such.cast"),
    ] {
        let mut window =
            Window::open((24, 200), &[BINARY, "term"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>());
        assert_eq!(window.wait_for_exit().code(), Some(code), "{arguments}");
        assert!(window.text().contains(message), "{}", window.text());
        assert!(!String::from_utf8_lossy(&window.written).contains("\x1b[?"));
    }
    let piped = std::process::Command::new(BINARY).args(["term", "wy60"]).output().unwrap();
    assert!(!piped.status.success() && String::from_utf8_lossy(&piped.stderr).contains("must be a terminal"));
}

#[test]
fn keys_pass_during_a_flood_even_when_the_window_takes_nothing() {
    let flood = "awk 'BEGIN { for (;;) print rand(), rand(), rand(), rand(), rand(), rand(), rand(), rand() }'";
    let mut window = Window::term(&["vt100"], &format!("stty -icanon -echo; {flood} & exec cat >got"));
    window.wait_for("0.");
    // From here on the window is not read, and it fills up within a few frames.
    std::thread::sleep(Duration::from_millis(1500));
    window.press("x");
    let start = Instant::now();
    while window.file("got") != b"x" {
        assert!(start.elapsed() < Duration::from_secs(30), "the key is held up");
        std::thread::sleep(Duration::from_millis(5));
    }
    window.signal(Signal::TERM);
    assert_eq!(window.child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert!(is_cooked(&window));
}

#[cfg(target_os = "linux")]
#[test]
fn an_idle_session_never_wakes() {
    let mut window = listening(&["wy60"], "");
    let process = format!("/proc/{}", window.child.id());
    let activity = || {
        let (status, stat) =
            ["status", "stat"].map(|file| std::fs::read_to_string(format!("{process}/{file}")).unwrap()).into();
        let switches = status.lines().filter(|line| line.contains("ctxt_switches"));
        switches.chain(stat.split(' ').skip(13).take(2)).collect::<Vec<_>>().join(" ")
    };
    window.wait_until("a second with no switch to it, and no time in it", |_| {
        let before = activity();
        std::thread::sleep(Duration::from_secs(1));
        activity() == before
    });
}
