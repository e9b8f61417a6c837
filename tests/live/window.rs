//! A user's window: a real pseudo-terminal, with an emulator that is not ours to show what was written to it.

// The two test targets each use a part of it.
#![allow(dead_code)]

use std::io::{Read, Write};
use std::num::NonZero;
use std::os::fd::{AsFd, OwnedFd};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use pty_process::Size;
use pty_process::blocking::{self, Pty};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_termcapd");
/// Only a failing test waits so long.
const PATIENCE: Duration = Duration::from_secs(30);
const GLANCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 5_000_000 };

pub struct Window {
    pty: Pty,
    /// The program's end, for reading its modes.
    pub line: OwnedFd,
    pub child: Child,
    parser: vt100::Parser,
    /// All that was written to it.
    pub written: Vec<u8>,
    /// The program's working folder. Its `tmp` is the folder for temporary files.
    pub folder: TempDir,
}

impl Window {
    /// `termcapd term` in a window of 24 by 80, with these arguments and a shell script as its command.
    pub fn term(arguments: &[&str], script: &str) -> Self {
        Self::term_in((24, 80), arguments, script)
    }

    pub fn term_in(size: (u16, u16), arguments: &[&str], script: &str) -> Self {
        Self::open(size, &[&[BINARY, "term"], arguments, &["--", "sh", "-c", script]].concat())
    }

    pub fn open((rows, cols): (u16, u16), words: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::create_dir(folder.path().join("tmp")).unwrap();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(&folder).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command.env("HOME", folder.path()).env("TMPDIR", folder.path().join("tmp"));
        command.envs([("TERM", "xterm-256color"), ("COLORTERM", "truecolor"), ("LC_ALL", "C.UTF-8")]);
        let (pty, pts) = blocking::open().unwrap();
        pty.resize(Size::new(rows, cols)).unwrap();
        let line = pts.as_fd().try_clone_to_owned().unwrap();
        let child = blocking::Command::from(command).spawn(pts).unwrap();
        Self {
            pty,
            line,
            child,
            parser: vt100::Parser::new(not_zero(rows), not_zero(cols), 0),
            written: Vec::new(),
            folder,
        }
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn lines(&self) -> Vec<String> {
        self.screen().rows(0, self.screen().size().1.get()).map(|row| row.trim_end().to_owned()).collect()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n").trim_end().to_owned()
    }

    /// What is in a file of the working folder so far.
    pub fn file(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.folder.path().join(name)).unwrap_or_default()
    }

    pub fn press(&self, keys: impl AsRef<[u8]>) {
        (&self.pty).write_all(keys.as_ref()).unwrap();
    }

    pub fn resize(&mut self, rows: u16, cols: u16) {
        self.parser.screen_mut().set_size(not_zero(rows), not_zero(cols));
        self.pty.resize(Size::new(rows, cols)).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Takes what comes within a moment, and says whether there was anything.
    pub fn glance(&mut self) -> bool {
        let mut buffer = [0; 4096];
        let has_output = poll(&mut [PollFd::new(&self.pty, PollFlags::IN)], Some(&GLANCE)) == Ok(1);
        let count = if has_output { self.pty.read(&mut buffer).unwrap_or(0) } else { 0 };
        self.parser.process(&buffer[..count]);
        self.written.extend_from_slice(&buffer[..count]);
        count > 0
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut is_so: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !is_so(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}\nThe window shows:\n{}", self.text());
            self.glance();
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(text, |window| window.text().contains(text));
    }

    /// Waits until the file is as long as `expected`, and compares them.
    #[track_caller]
    pub fn expect_file(&mut self, name: &str, expected: &[u8]) {
        let start = Instant::now();
        while self.file(name).len() < expected.len() && start.elapsed() < PATIENCE {
            self.glance();
        }
        assert_eq!(self.file(name).escape_ascii().to_string(), expected.escape_ascii().to_string());
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.wait_until("the exit", |window| window.child.try_wait().unwrap().is_some());
        while self.glance() {}
        self.child.wait().unwrap()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // It has often ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn not_zero(size: u16) -> NonZero<u16> {
    NonZero::new(size).unwrap()
}
