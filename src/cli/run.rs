//! `termcapd run`.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::anyhow;

use super::{console, terminal};
use crate::capture::Recording;
use crate::run::{self, Limits, Options};
use crate::vm::Overrun;

/// Run a capture through a terminal's emulator, and print what it showed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  termcapd run wy60 vim.log                           Print the last screen
  termcapd run wy60 vim.log -f svg > vim.svg          Make a picture of it
  termcapd run vt100 -f transcript < typescript       Print all the text
  termcapd run hp2621 hp.log -f asciicast > hp.cast   Translate it for asciinema
  termcapd run my.cap test.log                        Try an emulator of your own
  termcapd run adm3a old.log --source /etc/termcap    Take the terminal from a file")]
pub(super) struct Args {
    #[command(flatten)]
    terminal: terminal::Choice,
    /// The capture: raw bytes, a typescript, ttyrec, asciicast or BBS art; standard input if absent or -
    file: Option<PathBuf>,
    /// The timing file that script(1) wrote beside the typescript
    #[arg(long, value_name = "FILE")]
    timing: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    /// Give up after this much work, in instructions and cells touched
    #[arg(long, env = "TERMCAPD_MAX_WORK", value_name = "N", default_value_t = Limits::default().work)]
    max_work: u64,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (entry, program) = args.terminal.load()?;
    // Both ends stream, so their length costs no memory.
    let limits = Limits { capture_bytes: u64::MAX, answer_bytes: u64::MAX, work: args.max_work, ..Limits::default() };
    let mut recording = Recording::new(console::open_capture(args.file.as_deref())?);
    if let Some(timing) = args.timing.as_deref() {
        let both_are_piped = [Some(timing), args.file.as_deref()].into_iter().all(console::is_standard_input);
        anyhow::ensure!(!both_are_piped, "the capture and its timing file cannot both be standard input");
        recording = recording.with_timing(console::open(Some(timing))?);
    }
    let outcome = run::replay(&program, Some(&entry), recording, &args.options, &limits, io::stdout().lock());
    let outcome = outcome.map_err(|error| match error {
        run::Error::Capture(_) => anyhow!(error).context(console::name_of(args.file.as_deref())),
        run::Error::Machine(error) if error.is_over_limit() => anyhow!("{error}; --max-work raises it"),
        run::Error::TooManyFrames(_) => anyhow!("{error}, and --max-work raises the limit"),
        _ => error.into(),
    })?;
    if let Some(summary) = outcome.unknown_summary() {
        console::report("warning", format_args!("{summary}; if the terminal is wrong, try `termcapd identify`"));
    }
    for Overrun { cause, offset, .. } in outcome.overruns {
        console::report("warning", format_args!("after {offset} bytes, UW/PC would go outside its memory: {cause}"));
    }
    Ok(ExitCode::SUCCESS)
}
