//! Each contestant runs a shell script in a window of 24 by 80, which is read as fast as it can be. The script straight
//! in the window shows what the kernel's pseudo-terminal alone costs.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use pty_process::Size;
use pty_process::blocking::{self, Pty};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

const TERMCAPD: &str = env!("CARGO_BIN_EXE_termcapd");
const FILE_BYTES: usize = 32 << 20;
const ROUNDS: usize = 5;
const KEYS_A_ROUND: usize = 200;
/// Signs that are in no text and in no control sequence.
const READY: char = '§';
const DONE: char = '¶';

const NAMES: [&str; 4] = ["tmux", "term xterm-256color", "term wy60", "no emulator"];
const CONTESTANTS: [&[&str]; 4] = [
    &["tmux", "-u", "-S", "socket", "-f", "tmux.conf", "new-session"],
    &[TERMCAPD, "term", "xterm-256color", "--"],
    &[TERMCAPD, "term", "wy60", "--"],
    &[],
];
/// We keep no history and have no status line, so tmux is spared both.
const TMUX_CONF: &str = "set -g status off\nset -g history-limit 0\n";

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let source = termcapd::corpus::TEXT;
    std::fs::write(
        folder.path().join("text"),
        &source.repeat(FILE_BYTES.div_ceil(source.len())).as_bytes()[..FILE_BYTES],
    )
    .unwrap();
    std::fs::write(folder.path().join("tmux.conf"), TMUX_CONF).unwrap();

    let (mut cats, mut echoes) = ([const { Vec::new() }; 4], [const { Vec::new() }; 4]);
    for _ in 0..ROUNDS {
        for (at, contestant) in CONTESTANTS.into_iter().enumerate() {
            cats[at].push(time_cat(contestant, folder.path()));
            echoes[at].extend(time_echoes(contestant, folder.path()));
        }
    }
    let (cats, echoes) = (cats.map(median), echoes.map(median));
    println!(
        "| Medians | cat of {} MiB, MB/s | Times tmux's speed | Echo of a key, µs | Times tmux's speed |",
        FILE_BYTES >> 20
    );
    println!("|---|--:|--:|--:|--:|");
    for ((name, cat), echo) in NAMES.into_iter().zip(cats).zip(echoes) {
        let (speed, micros) = (FILE_BYTES as f64 / cat / 1e6, echo * 1e6);
        println!("| {name} | {speed:.1} | {:.2} | {micros:.0} | {:.2} |", cats[0] / cat, echoes[0] / echo);
    }
}

/// From the key that starts `cat` until the sign after its output is in the window.
fn time_cat(contestant: &[&str], folder: &Path) -> Duration {
    let script = format!("stty -echo; echo {READY}; read line; cat text; echo {DONE}; read line");
    let mut window = Window::open(contestant, &script, folder);
    let time = window.time(b"\r", DONE);
    window.close();
    time
}

/// From each key until the tty's echo of it is in the window, at the pace of a key that repeats fast.
fn time_echoes(contestant: &[&str], folder: &Path) -> Vec<Duration> {
    let mut window = Window::open(contestant, &format!("echo {READY}; read line"), folder);
    let mut times = Vec::new();
    for key in ['_', '"'].into_iter().cycle().take(KEYS_A_ROUND) {
        times.push(window.time(&[key as u8], key));
        window.wait_for_quiet(5);
    }
    window.close();
    times
}

fn median(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64()
}

struct Window {
    pty: Pty,
    child: Child,
    buffer: Vec<u8>,
}

impl Window {
    fn open(contestant: &[&str], script: &str, folder: &Path) -> Self {
        let words = [contestant, &["sh", "-c", script]].concat();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(folder).env("TERM", "xterm-256color").env_remove("TMUX");
        let (pty, pts) = blocking::open().unwrap();
        pty.resize(Size::new(24, 80)).unwrap();
        let child = blocking::Command::from(command).spawn(pts);
        let child = child.unwrap_or_else(|error| panic!("cannot run {}: {error}", words[0]));
        let mut window = Self { pty, child, buffer: vec![0; 64 << 10] };
        window.time(b"", READY);
        window.wait_for_quiet(100);
        window
    }

    /// The sign's last byte is enough to know it by.
    fn time(&mut self, keys: &[u8], sign: char) -> Duration {
        let (last, start) = (*sign.to_string().as_bytes().last().unwrap(), Instant::now());
        self.pty.write_all(keys).unwrap();
        while memchr::memchr(last, self.read().expect("the contestant has ended early")).is_none() {}
        start.elapsed()
    }

    fn wait_for_quiet(&mut self, milliseconds: u64) {
        let quiet = Timespec::try_from(Duration::from_millis(milliseconds)).unwrap();
        while poll(&mut [PollFd::new(&self.pty, PollFlags::IN)], Some(&quiet)) == Ok(1) && self.read().is_some() {}
    }

    fn read(&mut self) -> Option<&[u8]> {
        let count = self.pty.read(&mut self.buffer).ok().filter(|&count| count > 0)?;
        Some(&self.buffer[..count])
    }

    fn close(mut self) {
        self.pty.write_all(b"\r").unwrap();
        while self.read().is_some() {}
        assert!(self.child.wait().unwrap().success());
    }
}
