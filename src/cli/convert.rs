//! `termcapd convert`: a whole source, in any format.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};
use indicatif::ProgressBar;

use super::{console, source};
use crate::batch::{self, Batch, WARNINGS_FILE};
use crate::cap::Target;
use crate::convert::Family;
use crate::format::{self, Bits, Folders, Format, Source, Terminal, WriteOptions};
use crate::{Warning, WarningEffect, WarningKind};

/// The exit status when `--strict` finds a warning. Clap has 2 for a wrong command line.
const HAS_WARNINGS: u8 = 3;
/// How many faults in the source, and how many capabilities, the summary names.
const SHOWN: usize = 5;

/// Convert every terminal in a file to another format
///
/// Exits with 0 if every terminal was written, 1 if not, and 3 if --strict is given and there are warnings.
#[derive(clap::Args)]
pub(super) struct Args {
    /// A source file of any format, a terminfo folder, or - for standard input
    file: PathBuf,
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// The folder that gets a file for each terminal, and warnings.json [default: one file, on standard output]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The source's format [default: detected]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<Format>,
    /// Convert only this terminal
    #[arg(long, short, value_name = "NAME")]
    term: Option<String>,
    /// The version of TERMCC whose format a .CAP or .TRM keeps to [default: 1.04]
    #[arg(long)]
    target: Option<Target>,
    /// The family whose commands an emulator obeys, or none for the entry alone [default: from its capabilities]
    #[arg(long, value_name = "NAME")]
    family: Option<Family>,
    /// The size of the numbers in compiled terminfo
    #[arg(long, value_enum, default_value_t)]
    bits: Bits,
    /// What the subfolders for compiled terminfo are called
    #[arg(long, value_enum, default_value_t)]
    folders: Folders,
    /// Exit with 3 if there is any warning
    #[arg(long)]
    strict: bool,
}

impl Args {
    fn options(&self) -> WriteOptions {
        WriteOptions { target: self.target, family: self.family, bits: self.bits, folders: self.folders }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut source = source::load(&args.file, args.from)?;
    if let Some(name) = &args.term {
        source::select(&mut source, name, &args.file)?;
    }
    let warnings = match &args.out {
        Some(folder) => write_folder(&args, &source, folder)?,
        None => print(&args, &source)?,
    };
    // Freeing a large source piece by piece takes as long as a tenth of the whole job.
    std::mem::forget(source);
    Ok(if args.strict && !warnings.is_empty() { HAS_WARNINGS.into() } else { ExitCode::SUCCESS })
}

fn write_folder(args: &Args, source: &Source, folder: &Path) -> anyhow::Result<Vec<Warning>> {
    let total = source.entries.len();
    // Drawn only if standard error is a terminal.
    let bar = ProgressBar::new(total as u64);
    let outcome =
        Batch::new(&source.entries, &source.emulators, args.to, args.options()).write_to(folder, || bar.inc(1));
    bar.finish_and_clear();
    let batch::Outcome { written, warnings } = outcome?;
    let warnings = [source.warnings.clone(), warnings].concat();
    let list = folder.join(WARNINGS_FILE);
    batch::write_file(&list, &batch::warnings_json(&warnings)?)?;

    summarise(&warnings);
    ensure!(
        written == total,
        "{} of {total} terminals cannot be written as {}: see {}",
        total - written,
        args.to,
        list.display()
    );
    let plural = if written == 1 { "" } else { "s" };
    let see = if warnings.is_empty() { String::new() } else { format!("; {WARNINGS_FILE} lists the warnings") };
    writeln!(io::stdout(), "Wrote {written} terminal{plural} to {}{see}", folder.display())?;
    Ok(warnings)
}

fn print(args: &Args, source: &Source) -> anyhow::Result<Vec<Warning>> {
    ensure!(
        !args.to.is_binary() || !io::stdout().is_terminal(),
        "a {} file is not text: give --out, or redirect",
        args.to
    );
    let export = match &source.entries[..] {
        [entry] => Terminal { entry, emulator: source.emulators.first() }.write(args.to, args.options())?,
        entries => {
            ensure!(source.emulators.is_empty(), "the file has several programs: give --out or --term");
            format::write_all_with(entries, args.to, &args.options(), usize::MAX).context("give --out or --term")?
        }
    };
    // A .CAP file comes out as it went in, with whatever its comments hold.
    let bytes = if io::stdout().is_terminal() { source::harmless(&export.bytes) } else { export.bytes };
    io::stdout().write_all(&bytes)?;
    let warnings = [source.warnings.clone(), export.warnings].concat();
    summarise(&warnings);
    Ok(warnings)
}

/// Leads with what matters: for each effect, the first faults in the source, then a count and the commonest capabilities.
fn summarise(warnings: &[Warning]) {
    let mut by_effect = BTreeMap::<_, Vec<_>>::new();
    warnings.iter().for_each(|warning| by_effect.entry(warning.effect).or_default().push(warning));
    for (effect, group) in by_effect {
        let is_brief = warnings.len() <= SHOWN;
        let shown = group.iter().filter(|warning| is_brief || warning.kind == WarningKind::Syntax);
        shown.take(SHOWN).for_each(|warning| console::report("warning", warning));
        if !is_brief {
            let outcome = match effect {
                WarningEffect::Text => "may make the text wrong",
                WarningEffect::Looks => "may change only its looks",
                WarningEffect::None => "change nothing that is shown",
            };
            let kinds = commonest(group.iter().map(|warning| warning.kind.as_str()));
            let caps = commonest(group.iter().filter_map(|warning| warning.cap.as_deref()));
            let most = if caps.is_empty() { caps } else { format!("; most often {caps}") };
            console::report("warnings", format_args!("{} that {outcome}: {kinds}{most}", group.len()));
        }
    }
}

/// The commonest words, each with its count.
fn commonest<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let mut counts = BTreeMap::<_, usize>::new();
    words.for_each(|word| *counts.entry(word).or_default() += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts.iter().take(SHOWN).map(|(word, count)| format!("{word} ({count})")).collect::<Vec<_>>().join(", ")
}
