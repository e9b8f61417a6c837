//! `termcapd term`.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitCode;

use super::{console, terminal};
use crate::live::{self, CannotRun, Ending, Settings};

/// What a shell adds to the number of the signal that ended a command.
const SIGNALLED: i32 = 128;

/// Sit at a terminal: run a command, or your shell, through its emulator
#[derive(clap::Args)]
#[command(after_help = "Ctrl+] lists the keys. Ctrl+] and then q leaves.

Examples:
  termcapd term wy60                                     Use your shell on a Wyse 60
  termcapd term wy60 -- ssh legacy-host                  Log in from one
  termcapd term kaypro -- picocom -b 9600 /dev/ttyUSB0   Be a CP/M machine's console
  termcapd term vt220 --fit --key 'F5=ls^M'              Fill the window, and program a key
  termcapd term my.cap --record my.cast                  Try an emulator of your own")]
pub(super) struct Args {
    #[command(flatten)]
    terminal: terminal::Choice,
    #[command(flatten)]
    settings: Settings,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (entry, program) = args.terminal.load()?;
    let warn = |error| console::report("warning", format_args!("{error:#}"));
    let status = match live::run(&entry, &program, args.terminal.name(), &args.settings, warn) {
        Ok(Ending::Status(status)) => status.code().unwrap_or(SIGNALLED + status.signal().unwrap_or(0)),
        Ok(Ending::Signal(number)) => {
            signal_hook::low_level::emulate_default_handler(number)?;
            SIGNALLED + number
        }
        Err(error) => {
            let error: CannotRun = error.downcast()?;
            console::report("error", &error);
            error.status().into()
        }
    };
    Ok(ExitCode::from(status as u8))
}
