//! `termcapd tput`: a terminal's capabilities, expanded.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{console, source};
use crate::entry::capability::{self, Kind};
use crate::entry::notation::printable;
use crate::entry::param::{Delays, Padding, Param, Template};
use crate::entry::{Entry, Value};
use crate::lookup::{self, NotFound, Search};

/// The exit statuses that POSIX gives tput.
const ABSENT: u8 = 1;
const NO_NAME: u8 = 2;
const UNKNOWN_TERMINAL: u8 = 3;
const UNKNOWN_CAPABILITY: u8 = 4;

/// The strings that `init` sends, each with the one that `reset` prefers.
const SET_UP: [(&str, &str); 4] = [("is1", "rs1"), ("is2", "rs2"), ("mgc", "mgc"), ("is3", "rs3")];

/// Print a terminal's strings or numbers, or test its flags
///
/// Exits with 1 if the terminal lacks a flag or string, 3 if the terminal is unknown, and 4 if a capability is.
#[derive(clap::Args)]
#[command(version, args_override_self = true)]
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
    /// Read capabilities from standard input, and exit with 4 plus the number of any that are absent
    #[arg(short = 'S', conflicts_with = "words")]
    script: bool,
    /// Let clear spare the scrollback
    #[arg(short = 'x')]
    keep_scrollback: bool,
    /// Terminfo names, termcap codes or long names, each with its parameters, the row first; or init, reset, longname
    #[arg(value_name = "CAPABILITY", allow_negative_numbers = true, required_unless_present = "script")]
    words: Vec<String>,
}

/// How one capability fared.
enum Answer {
    Present,
    Absent,
    Unknown,
}

struct Tput<'a> {
    args: &'a Args,
    entry: Entry,
    out: io::StdoutLock<'static>,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let entry = match find(&args)? {
        Ok(entry) => entry,
        Err((status, message)) => {
            console::report("error", message);
            return Ok(status.into());
        }
    };
    let mut tput = Tput { args: &args, entry, out: io::stdout().lock() };
    Ok(if args.script { tput.run_script()? } else { tput.run_words()? }.into())
}

/// The terminal, or the exit status and the message for its absence.
fn find(args: &Args) -> anyhow::Result<Result<Entry, (u8, String)>> {
    let status =
        |error: NotFound| (if error == NotFound::NoName { NO_NAME } else { UNKNOWN_TERMINAL }, error.to_string());
    let Some(file) = &args.file else {
        // As in ncurses, -T makes LINES and COLUMNS count for nothing.
        let search = Search::from_vars(|name| {
            std::env::var_os(name).filter(|_| args.term.is_none() || !["LINES", "COLUMNS"].contains(&name))
        });
        let sized = |mut entry: Entry| {
            let (rows, columns) = search.size(window(), (entry.number("lines"), entry.number("cols")));
            entry.set_number("lines", rows);
            entry.set_number("cols", columns);
            entry
        };
        return Ok(search.find(args.term.as_deref()).map(sized).map_err(status));
    };
    let mut source = source::load(file, None)?;
    if args.term.is_some() || source.entries.len() > 1 {
        let Some(name) = args.term.clone().or_else(|| std::env::var("TERM").ok()) else {
            return Ok(Err(status(NotFound::NoName)));
        };
        if let Err(error) = source::select(&mut source, &name, file) {
            return Ok(Err((UNKNOWN_TERMINAL, error.to_string())));
        }
    }
    source::report(&source.warnings);
    Ok(Ok(source.entries.swap_remove(0)))
}

/// The rows and columns of the window on any standard stream. After `stty cols 111` alone, the rows are 0.
#[cfg(unix)]
fn window() -> Option<(u16, u16)> {
    use rustix::stdio::{stderr, stdin, stdout};
    let size = [stderr(), stdout(), stdin()].into_iter().find_map(|file| rustix::termios::tcgetwinsize(file).ok())?;
    Some((size.ws_row, size.ws_col))
}

#[cfg(not(unix))]
fn window() -> Option<(u16, u16)> {
    None
}

impl Tput<'_> {
    /// Stops at the first capability that is absent.
    fn run_words(&mut self) -> anyhow::Result<u8> {
        let words: Vec<_> = self.args.words.iter().map(String::as_str).collect();
        let mut rest = &words[..];
        while let Some(name) = rest.split_off_first() {
            match self.answer(name, &mut rest)? {
                Answer::Present => {}
                Answer::Absent => return Ok(ABSENT),
                Answer::Unknown => return Ok(UNKNOWN_CAPABILITY),
            }
        }
        Ok(0)
    }

    /// Goes on after a capability that is absent.
    fn run_script(&mut self) -> anyhow::Result<u8> {
        let mut absent = 0_u8;
        for line in io::stdin().lock().lines() {
            let line = line?;
            let words: Vec<_> = line.split_ascii_whitespace().collect();
            let mut rest = &words[..];
            while let Some(name) = rest.split_off_first() {
                match self.answer(name, &mut rest)? {
                    Answer::Present => {}
                    Answer::Absent => absent = absent.saturating_add(1),
                    Answer::Unknown => return Ok(UNKNOWN_CAPABILITY),
                }
            }
        }
        Ok(if absent == 0 { 0 } else { UNKNOWN_CAPABILITY.saturating_add(absent) })
    }

    /// Answers for one capability, and takes its parameters off the front of `rest`.
    fn answer(&mut self, name: &str, rest: &mut &[&str]) -> anyhow::Result<Answer> {
        let own = self.entry.get(name).and_then(Value::kind);
        let known = || capability::find(name).or_else(|| capability::known().iter().find(|row| row.name() == name));
        let is_present = match (name, own.or_else(|| known().map(|row| row.kind()))) {
            ("longname", _) => write!(self.out, "{}", self.entry.description()).map(|()| true)?,
            ("init" | "reset", _) => self.set_up(name == "reset").map(|()| true)?,
            ("clear", _) => self.clear()?,
            (_, Some(Kind::Flag)) => self.entry.flag(name),
            (_, Some(Kind::Number)) => {
                writeln!(self.out, "{}", self.entry.number(name).unwrap_or(-1)).map(|()| true)?
            }
            (_, Some(Kind::String)) => self.send(name, rest)?,
            (_, None) => {
                console::report("error", format!("no capability is called `{}`", printable(name.as_bytes())));
                return Ok(Answer::Unknown);
            }
        };
        // Scripts give `sgr` all nine parameters, however few this terminal's uses.
        while rest.first().is_some_and(|word| word.parse::<i32>().is_ok()) {
            rest.split_off_first();
        }
        self.out.flush()?;
        Ok(if is_present { Answer::Present } else { Answer::Absent })
    }

    fn set_up(&mut self, resets: bool) -> anyhow::Result<()> {
        for (init, reset) in SET_UP {
            self.send(if resets && self.entry.string(reset).is_some() { reset } else { init }, &mut &[][..])?;
        }
        Ok(())
    }

    fn clear(&mut self) -> anyhow::Result<bool> {
        let is_present = self.send("clear", &mut &[][..])?;
        if is_present && !self.args.keep_scrollback {
            self.send("E3", &mut &[][..])?;
        }
        Ok(is_present)
    }

    /// Gives `false` if the terminal has no such string. One that gets none of its parameters is sent with its codes.
    fn send(&mut self, name: &str, rest: &mut &[&str]) -> anyhow::Result<bool> {
        let (Some(string), Some(template)) = (self.entry.string(name), self.entry.template(name)) else {
            return Ok(false);
        };
        let typed = rest.split_off(..template.parameters().min(rest.len())).unwrap_or_default();
        let params: Vec<Param<'_>> = template.arguments(typed.iter().copied())?;
        let template =
            if template.parameters() > 0 && params.is_empty() { Template::literal(string) } else { template };
        if let Some(baud) = self.args.baud.filter(|_| !self.entry.flag("npc")) {
            let padding = Padding::new(baud, self.args.lines).for_entry(&self.entry);
            self.out.write_all(&template.expand_with(&params, Delays::Pad(padding))?)?;
            return Ok(true);
        }
        // With no pad bytes, only waiting makes a flash visible.
        let waits = self.out.is_terminal() && self.entry.flag("npc");
        for (text, delay) in lookup::split_delays(&template.expand_with(&params, Delays::Keep)?, self.args.lines) {
            self.out.write_all(text)?;
            if waits {
                self.out.flush()?;
                std::thread::sleep(delay);
            }
        }
        Ok(true)
    }
}
