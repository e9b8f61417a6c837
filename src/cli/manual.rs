//! `termcapd completions` and `termcapd man`, both generated from the definitions behind `--help`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use clap::CommandFactory;

use super::Cli;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  termcapd completions bash > ~/.local/share/bash-completion/completions/termcapd
  termcapd completions fish > ~/.config/fish/completions/termcapd.fish")]
pub(super) struct CompletionsArgs {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

/// Print the manual page, or write one for every subcommand
#[derive(clap::Args)]
#[command(after_help = "Examples:
  termcapd man | man -l -
  termcapd man --out ~/.local/share/man/man1")]
pub(super) struct ManArgs {
    /// Write termcapd.1, termcapd-run.1 and the rest into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn completions(args: CompletionsArgs) -> anyhow::Result<ExitCode> {
    // The generator panics if a write fails, so it gets a buffer and not the pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "termcapd", &mut script);
    io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn man(args: ManArgs) -> anyhow::Result<ExitCode> {
    match args.out {
        Some(folder) => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .with_context(|| format!("cannot write into {}", folder.display()))?,
        None => clap_mangen::Man::new(Cli::command()).render(&mut io::stdout().lock())?,
    }
    Ok(ExitCode::SUCCESS)
}
