//! `termcapd identify`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anstream::AutoStream;
use anyhow::Context;
use clap::builder::styling::{AnsiColor, Style};

use super::console::{self, printable};
use super::source;
use crate::corpus;
use crate::identify::{Candidate, Identification, Identifier, Options, Sighting};
use crate::render::inert_json;
use crate::run::Limits;

/// How many capabilities, sequences or equivalent types a line names.
const NAMED: usize = 6;
const NAME: Style = AnsiColor::Green.on_default().bold();
const DETAIL: Style = Style::new().dimmed();

/// Rank the terminal types that could have produced a capture
#[derive(clap::Args)]
#[command(after_help = "Examples:
  termcapd identify mystery.log
  termcapd identify --parity strip --limit 3 < serial.log
  termcapd identify --json mystery.log | jq -r '.candidates[0].name'")]
pub(super) struct Args {
    /// The capture: raw bytes, a typescript, ttyrec or asciicast; standard input if absent or -
    file: Option<PathBuf>,
    /// Choose among the terminals in this file, and not the built-in ones
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// Print all the evidence, as the identify route does
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let capture = console::open_capture(args.file.as_deref())?;
    let entries = match &args.source {
        Some(file) => source::load(file, None)?.entries,
        None => corpus::entries(),
    };
    let found = Identifier::new(entries)
        .identify(capture, &args.options, &Limits::default())
        .with_context(|| console::name_of(args.file.as_deref()))?;
    let mut out = AutoStream::auto(io::stdout().lock());
    if args.json {
        inert_json::write_line(&found, &mut out)?;
    } else {
        write_ranking(&found, &mut out)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn write_ranking(found: &Identification, out: &mut impl Write) -> io::Result<()> {
    if let Some(term) = &found.stated_term {
        writeln!(out, "The recording says TERM={}.", term.escape_debug())?;
    }
    for candidate in &found.candidates {
        let (name, description) = (printable(&candidate.name), printable(&candidate.description));
        writeln!(out, "{:3.0}%  {NAME}{name}{NAME:#}  {description}", candidate.score * 100.0)?;
        for line in evidence(candidate) {
            writeln!(out, "      {DETAIL}{}{DETAIL:#}", printable(&line))?;
        }
    }
    Ok(())
}

fn evidence(Candidate { evidence, equivalents, .. }: &Candidate) -> impl Iterator<Item = String> {
    let names = |sightings: &[Sighting]| sightings.iter().map(|seen| seen.name.clone()).collect::<Vec<_>>();
    let understood = evidence.explained + evidence.standard;
    let total = understood + evidence.unexplained;
    let explains = format!("explains {understood} of {total} sequences");
    [
        list(&explains, &names(&evidence.capabilities)).or(Some(explains)),
        list("cannot explain", &names(&evidence.unexplained_sequences)),
        list("fit as well", equivalents),
    ]
    .into_iter()
    .flatten()
}

fn list(label: &str, names: &[String]) -> Option<String> {
    let (named, rest) = names.split_at(names.len().min(NAMED));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    (!named.is_empty()).then(|| format!("{label}: {}{more}", named.join(" ")))
}
