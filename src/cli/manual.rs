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

/// Print a manual page, or write them all
#[derive(clap::Args)]
#[command(after_help = "Examples:
  termcapd man run | man -l -
  termcapd man --out ~/.local/share/man/man1")]
pub(super) struct ManArgs {
    /// The subcommand whose page to print; by default, the page that lists them
    #[arg(conflicts_with = "out")]
    subcommand: Option<String>,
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
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    if let Some(folder) = args.out {
        let write = |command| {
            let (file_name, text) = page(command)?;
            std::fs::write(folder.join(file_name), text)
        };
        std::fs::create_dir_all(&folder)
            .and_then(|()| {
                root.get_subcommands().filter(|command| !command.is_hide_set()).chain([&root]).try_for_each(write)
            })
            .with_context(|| format!("cannot write into {}", folder.display()))?;
    } else {
        let command = match &args.subcommand {
            Some(name) => root.find_subcommand(name).with_context(|| format!("there is no subcommand {name:?}"))?,
            None => &root,
        };
        io::stdout().write_all(page(command)?.1.as_bytes())?;
    }
    Ok(ExitCode::SUCCESS)
}

/// A page's file name and its text.
fn page(command: &clap::Command) -> io::Result<(String, String)> {
    let man = clap_mangen::Man::new(command.clone()).source(concat!("termcapd ", env!("CARGO_PKG_VERSION")));
    let mut roff = Vec::new();
    man.render(&mut roff)?;
    // The generator would run the examples together as one paragraph, under a heading of its own choosing.
    let text = String::from_utf8_lossy(&roff).replace("\nExamples:\n", "\n.SH EXAMPLES\n.nf\n");
    Ok((man.get_filename(), text.replace(".SH EXTRA\n.SH", ".SH").replace(".SH EXTRA", ".SH NOTES")))
}
