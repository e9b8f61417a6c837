//! The command line: one file a subcommand, each with its `Args` and its `run`.

mod backup;
mod console;
mod convert;
mod examples;
mod identify;
mod manual;
mod run;
mod serve;
mod source;
mod tconv;
#[cfg(unix)]
mod term;
mod termcc;
mod termchs;
mod terminal;
mod tput;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Called through a link with one of these names, the binary acts as the subcommand of that name.
const LINK_NAMES: [&str; 5] = ["termcc", "tconv", "tic", "cap2info", "tput"];

/// Turns any terminal's description into a working emulator of that terminal.
#[derive(Parser)]
#[command(name = "termcapd", bin_name = "termcapd", version, after_help = examples::ALL)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Serve(serve::Args),
    Run(run::Args),
    #[cfg(unix)]
    Term(term::Args),
    Identify(identify::Args),
    #[command(after_help = examples::CONVERT)]
    Convert(convert::Args),
    #[command(after_help = examples::TPUT)]
    Tput(tput::Args),
    #[command(after_help = examples::TERMCC)]
    Termcc(termcc::Args),
    /// Convert termcap and terminfo to terminfo source or compiled files, as mytinfo's tconv does
    #[command(after_help = examples::TCONV)]
    Tconv(tconv::Args),
    /// tconv, from terminfo source to compiled files by default
    #[command(hide = true)]
    Tic(tconv::Args),
    /// tconv, from termcap by default
    #[command(hide = true, alias = "captoinfo")]
    Cap2info(tconv::Args),
    #[command(after_help = examples::TERMCHS)]
    Termchs(termchs::Args),
    Backup(backup::BackupArgs),
    Restore(backup::RestoreArgs),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

impl Command {
    fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Serve(args) => serve::run(args),
            Self::Run(args) => run::run(args),
            #[cfg(unix)]
            Self::Term(args) => term::run(args),
            Self::Identify(args) => identify::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Tput(args) => tput::run(args),
            Self::Termcc(args) => termcc::run(args),
            Self::Tconv(args) => tconv::run(args, tconv::Called::Tconv),
            Self::Tic(args) => tconv::run(args, tconv::Called::Tic),
            Self::Cap2info(args) => tconv::run(args, tconv::Called::Cap2info),
            Self::Termchs(args) => termchs::run(args),
            Self::Backup(args) => backup::backup(args),
            Self::Restore(args) => backup::restore(args),
            Self::Completions(args) => manual::completions(args),
            Self::Man(args) => manual::man(args),
        }
    }
}

/// Runs the command line. Not part of the library's interface.
pub fn main() -> ExitCode {
    match Cli::parse_from(arguments()).command.run() {
        Ok(status) => status,
        Err(error) if console::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console::report("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// The process's arguments, with the subcommand put in when a link's name implies one.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let called = arguments.first().and_then(|program| Path::new(program).file_stem());
    if let Some(name) = LINK_NAMES.iter().find(|name| called.is_some_and(|called| called.eq_ignore_ascii_case(name))) {
        arguments.insert(1, name.into());
    }
    arguments
}
