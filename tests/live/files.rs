//! The recording and the printer.

use serde_json::Value;

use crate::prints;
use crate::window::Window;

#[test]
fn a_recording_replays_to_the_same_screen_at_the_same_size() {
    let script = r"stty -echo; printf '\033=!$caf\303'; sleep 0.2; printf '\251'; read line; printf '\033==z>'";
    let mut window = Window::term_in((28, 90), &["wy60", "--fit", "--record", "my.cast"], script);
    window.wait_for("café");
    window.written.clear();
    window.resize(31, 100);
    window.wait_until("a new frame", |window| !window.written.is_empty());
    window.press("\r");
    assert!(window.wait_for_exit().success());

    let replayed = prints(&window, &["run", "wy60", "my.cast"]);
    let lines: Vec<_> = replayed.lines().collect();
    assert_eq!((lines.len(), lines[1], lines[29]), (31, "    café", &*format!("{:>91}", ">")));
    assert_eq!(replayed.trim_end(), window.text());

    let recording = String::from_utf8(window.file("my.cast")).unwrap();
    let events: Vec<Value> = recording.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((&events[0]["env"]["TERM"], &events[0]["width"]), (&"wy60".into(), &90.into()));
    assert!(events.last().unwrap()[0].as_f64().unwrap() >= 0.2);
}

#[test]
fn a_recording_keeps_bytes_that_are_not_text() {
    let mut window = Window::term(&["ansi", "--record", "my.cast"], r"printf '\332\304\304\277 \341'");
    assert!(window.wait_for_exit().success());
    assert_eq!(prints(&window, &["run", "ansi", "my.cast"]).trim_end(), "┌──┐ ß");
}

#[test]
fn the_printer_gets_what_the_host_prints_and_the_screen_does_not() {
    let script = r"printf 'on \033[5ipaper\f\033[4iglass'; exec cat";
    let mut window = Window::term(&["vt220", "--printer", "paper"], script);
    window.wait_for("on glass");
    window.expect_file("paper", b"paper\x0c");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_costs_the_recording_but_not_the_session() {
    let mut window = Window::term(&["vt100", "--record", "/dev/full"], "echo still here; exit 4");
    assert_eq!(window.wait_for_exit().code(), Some(4));
    assert!(window.text().starts_with("still here\nwarning: /dev/full is incomplete"), "{}", window.text());
}
