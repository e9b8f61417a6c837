//! `termcapd run`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow};

use super::{console, source};
use crate::cap::Target;
use crate::corpus;
use crate::entry::Entry;
use crate::format::{Emulator, Format, Terminal};
use crate::run::{self, Limits, Options};
use crate::vm::Program;

const SUGGESTIONS: usize = 5;
/// The most slips of the hand between a name and one that is suggested for it.
const NEAR: usize = 2;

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
    /// A terminal's name, or a file that describes one: termcap, terminfo, .CAP, .TRM and so on
    term: String,
    /// The capture: raw bytes, a typescript, ttyrec or asciicast; standard input if absent or -
    file: Option<PathBuf>,
    /// Look the terminal up in this file, and not among the built-in ones
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// The version of TERMCC to compile for: 1.01, 1.02 or 1.04
    #[arg(long, value_name = "VERSION")]
    target: Option<Target>,
    #[command(flatten)]
    options: Options,
    /// Give up after this much work, in instructions and cells touched
    #[arg(long, env = "TERMCAPD_MAX_WORK", value_name = "N", default_value_t = Limits::default().work)]
    max_work: u64,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let (entry, emulator) = find(&args.term, args.source.as_deref())?;
    let trm = Terminal { entry: &entry, emulator: emulator.as_ref() }.write(Format::Trm, args.target)?.bytes;
    // Both ends stream, so their length costs no memory.
    let limits = Limits { capture_bytes: u64::MAX, answer_bytes: u64::MAX, work: args.max_work, ..Limits::default() };
    let capture = console::open_capture(args.file.as_deref())?;
    match run::run(&Program::load(&trm)?, Some(&entry), capture, &args.options, &limits, io::stdout().lock()) {
        Ok(()) => Ok(ExitCode::SUCCESS),
        Err(error @ run::Error::Capture(_)) => Err(error).context(console::name_of(args.file.as_deref())),
        Err(run::Error::Machine(error)) if error.is_over_limit() => Err(anyhow!("{error}; --max-work raises it")),
        Err(error) => Err(error.into()),
    }
}

/// The terminal's entry, and its program if it came as one.
fn find(term: &str, file: Option<&Path>) -> anyhow::Result<(Entry, Option<Emulator>)> {
    let mut source = match (file, corpus::find(term)) {
        (Some(file), _) => source::load(file, None)?,
        (None, Some(entry)) => return Ok((entry, None)),
        (None, None) if Path::new(term).exists() => source::load(Path::new(term), None)?,
        (None, None) => return Err(unknown(term)),
    };
    if let Some(file) = file {
        source::select(&mut source, term, file)?;
    }
    Ok((source.entries.swap_remove(0), source.emulators.into_iter().next()))
}

fn unknown(term: &str) -> anyhow::Error {
    let typed = term.to_lowercase();
    let distances = corpus::all_names().map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name));
    let mut near: Vec<_> = distances.filter(|&(distance, _)| distance <= NEAR).collect();
    near.sort_unstable();
    let near: Vec<_> = near.into_iter().take(SUGGESTIONS).map(|(_, name)| name).collect();
    let hint = if near.is_empty() { String::new() } else { format!("; near names are {}", near.join(", ")) };
    anyhow!("there is no terminal or file named {term:?}{hint}")
}
