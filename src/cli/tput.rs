//! `termcapd tput`: one capability of a terminal, expanded.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{console, source};
use crate::entry::capability::{self, Kind};
use crate::entry::notation::printable;
use crate::entry::param::{Delays, Padding};
use crate::entry::{Entry, Value};
use crate::lookup::{NotFound, Search};

/// The exit statuses that POSIX gives tput.
const ABSENT: u8 = 1;
const NO_NAME: u8 = 2;
const UNKNOWN_TERMINAL: u8 = 3;
const UNKNOWN_CAPABILITY: u8 = 4;

/// The strings that `init` sends, each with the one that `reset` prefers.
const SET_UP: [(&str, &str); 3] = [("is1", "rs1"), ("is2", "rs2"), ("is3", "rs3")];

/// Print a terminal's string or number, or test its flag
///
/// Exits with 1 if the terminal lacks the flag or string, 3 if the terminal is unknown, and 4 if the capability is.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The terminal [default: $TERM]
    #[arg(long, short = 'T', value_name = "NAME")]
    term: Option<String>,
    /// Take the terminal from this source file [default: look it up]
    #[arg(long, short, value_name = "FILE")]
    file: Option<PathBuf>,
    /// Pad delays for this speed [default: no padding]
    #[arg(long)]
    baud: Option<u32>,
    /// The number of lines affected, for delays that depend on it
    #[arg(long, default_value_t = 1)]
    lines: u32,
    /// A terminfo name, termcap code or long name; or init, reset or longname
    capability: String,
    /// Numbers or text, the row before the column
    #[arg(allow_negative_numbers = true)]
    params: Vec<String>,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let entry = match find(&args)? {
        Ok(entry) => entry,
        Err((status, message)) => return Ok(fail(status, message)),
    };
    let name = args.capability.as_str();
    let kind = entry.get(name).and_then(Value::kind).or_else(|| capability::find(name).map(|row| row.kind()));
    let known = || capability::known().iter().find(|row| row.name() == name).map(|row| row.kind());
    let mut out = io::stdout().lock();
    let is_present = match (name, kind.or_else(known)) {
        ("longname", _) => write!(out, "{}", entry.description()).map(|()| true)?,
        ("init" | "reset", _) => {
            for (init, reset) in SET_UP {
                send(
                    &args,
                    &entry,
                    if name == "reset" && entry.string(reset).is_some() { reset } else { init },
                    &mut out,
                )?;
            }
            true
        }
        (_, Some(Kind::Flag)) => entry.flag(name),
        (_, Some(Kind::Number)) => {
            let number = window_size(&args, name).or(entry.number(name));
            writeln!(out, "{}", number.unwrap_or(-1)).map(|()| true)?
        }
        (_, Some(Kind::String)) => send(&args, &entry, name, &mut out)?,
        (_, None) => {
            return Ok(fail(UNKNOWN_CAPABILITY, format!("no capability is called `{}`", printable(name.as_bytes()))));
        }
    };
    out.flush()?;
    Ok(if is_present { ExitCode::SUCCESS } else { ABSENT.into() })
}

fn fail(status: u8, message: String) -> ExitCode {
    console::report("error", message);
    status.into()
}

/// The terminal, or the exit status and the message for its absence.
fn find(args: &Args) -> anyhow::Result<Result<Entry, (u8, String)>> {
    let status =
        |error: NotFound| (if error == NotFound::NoName { NO_NAME } else { UNKNOWN_TERMINAL }, error.to_string());
    let Some(file) = &args.file else { return Ok(Search::from_env().find(args.term.as_deref()).map_err(status)) };
    let mut source = source::load(file, None)?;
    if args.term.is_some() || source.entries.len() > 1 {
        let Some(name) = args.term.clone().or_else(|| std::env::var("TERM").ok()) else {
            return Ok(Err(status(NotFound::NoName)));
        };
        if let Err(error) = source::select(&mut source, &name, file) {
            return Ok(Err((UNKNOWN_TERMINAL, error.to_string())));
        }
    }
    Ok(Ok(source.entries.swap_remove(0)))
}

/// For the user's own terminal the window's size counts, unless the environment overrides that too.
fn window_size(args: &Args, name: &str) -> Option<i32> {
    let windows = [::console::Term::stdout(), ::console::Term::stderr()];
    let (rows, columns) = windows
        .iter()
        .find_map(|window| window.size_checked())
        .filter(|_| args.term.is_none() && args.file.is_none())?;
    let (variable, size) = match capability::find(name)?.name() {
        "lines" => ("LINES", rows),
        "cols" => ("COLUMNS", columns),
        _ => return None,
    };
    std::env::var_os(variable).is_none().then_some(size.into())
}

/// Gives `false` if the terminal has no such string.
fn send(args: &Args, entry: &Entry, name: &str, out: &mut impl Write) -> anyhow::Result<bool> {
    let Some(template) = entry.template(name) else { return Ok(false) };
    let params = template.arguments(args.params.iter().map(String::as_str))?;
    let delays = args.baud.map_or(Delays::Drop, |baud| Delays::Pad(Padding::new(baud, args.lines).for_entry(entry)));
    out.write_all(&template.expand_with(&params, delays)?)?;
    Ok(true)
}
