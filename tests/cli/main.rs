//! The binary, run as a user runs it.

#![cfg(feature = "server")]

mod frame;
mod identify;
mod run;

use std::io::Write;
use std::process::{Command, Output, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_termcapd");
/// Drawn by curses on a Wyse 60.
const BERTHS: &str = "src/web/samples/berths.log";

/// The binary with these arguments, and pipes on all three streams.
fn termcapd(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn output(arguments: &[&str], input: &[u8]) -> Output {
    let mut child = termcapd(arguments).spawn().unwrap();
    // A command that fails early never reads its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

/// What a command prints, which must succeed and leave standard error empty.
fn prints(arguments: &[&str], input: &[u8]) -> String {
    let Output { status, stdout, stderr } = output(arguments, input);
    assert!(status.success() && stderr.is_empty(), "{arguments:?}: {status}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// What a command complains of, which must exit with `code` and print nothing.
fn fails(code: i32, arguments: &[&str], input: &[u8]) -> String {
    let Output { status, stdout, stderr } = output(arguments, input);
    assert_eq!((status.code(), &stdout[..]), (Some(code), &b""[..]), "{arguments:?}");
    String::from_utf8(stderr).unwrap()
}
