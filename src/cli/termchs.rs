//! `termcapd termchs`: the EMAS editor, working on one source in a termcapd database.

use std::fs;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;

use super::console;
use crate::dialect::termchs::{self, Editor, Reply};
use crate::dialect::text;
use crate::entry::Warnings;
use crate::format::Format;
use crate::store::blocking::Database;

/// The source that holds the records, as the commands that rebuild them.
const SOURCE: &str = "termchs";
/// A longer line is taken as several.
const MAX_LINE: u64 = 1 << 16;

/// Edit numbered terminal records, as EMAS's TERMCHS does
///
/// The records are the source `termchs` of a termcapd database, so a service on that database has them at once. Type ?
/// at either prompt for help. A script with errors runs to its end, and exits with 1.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The database [default: the one that `serve` uses]
    #[arg(env = "TERMCAPD_DB")]
    file: Option<String>,
    /// A script to run [default: standard input]
    commands: Option<String>,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    // On EMAS an empty argument takes its default, and `.IN` is the current input.
    let file = args.file.filter(|file| !file.is_empty()).map(PathBuf::from);
    let script = args.commands.filter(|script| !["", "-", ".IN"].contains(&script.to_uppercase().as_str()));
    let mut input: BufReader<Box<dyn Read>> = match &script {
        Some(script) => {
            let commands = text::decode(&super::source::bytes(Path::new(script))?).into_owned();
            BufReader::with_capacity(commands.len().max(1), Box::new(io::Cursor::new(commands)))
        }
        None => BufReader::with_capacity(1 << 20, console::open(None)?),
    };
    let database = Database::open(file.as_deref())?;
    let mut session = Session { database, editor: Editor::default(), is_changed: false, has_failed: false };
    let outcome = session.converse(&mut input, script.is_none());
    session.save()?;
    outcome?;
    let is_interactive = script.is_none() && io::stdin().is_terminal();
    Ok(if session.has_failed && !is_interactive { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

struct Session {
    database: Database,
    editor: Editor,
    /// Whether the editor's records are newer than the database's.
    is_changed: bool,
    has_failed: bool,
}

impl Session {
    fn converse(&mut self, input: &mut BufReader<Box<dyn Read>>, prompts: bool) -> anyhow::Result<()> {
        let mut line = Vec::new();
        for number in 1.. {
            // Lines that arrive together are one transaction. Between them, others may read and change the file.
            let waits = input.buffer().is_empty();
            if waits {
                self.save()?;
            }
            if prompts {
                say(self.editor.prompt())?;
            }
            line.clear();
            if input.by_ref().take(MAX_LINE).read_until(b'\n', &mut line)? == 0 {
                break;
            }
            if waits {
                let stored = self.database.source(SOURCE)?.unwrap_or_default();
                self.editor.adopt(termchs::run(&text::decode(&stored), &mut Warnings::default()));
            }
            match self.editor.feed(number, line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&line)) {
                Ok(Reply::Nothing) => {}
                Ok(Reply::Save) => self.is_changed = true,
                Ok(Reply::Say(text)) => say(&text)?,
                Ok(Reply::List(listing)) => say(&self.editor.listing(listing))?,
                Ok(Reply::Dump(path)) => {
                    self.dump(&path).unwrap_or_else(|error| self.fail(number, format!("{error:#}")))
                }
                Ok(Reply::Stop) => return Ok(()),
                Err(message) => self.fail(number, message),
            }
        }
        if prompts {
            say("\n")?;
        }
        if self.editor.is_editing() {
            self.has_failed = true;
            console::report("error", "the input ended before `.END`, so that edit is not saved");
        }
        Ok(())
    }

    fn fail(&mut self, line: u32, message: String) {
        self.has_failed = true;
        console::report("error", format_args!("line {line}: {message}"));
    }

    fn dump(&self, path: &str) -> anyhow::Result<()> {
        let commands = self.editor.dump();
        match path.eq_ignore_ascii_case(".OUT") {
            true => Ok(say(&commands)?),
            false => fs::write(path, commands).with_context(|| format!("cannot write {path}")),
        }
    }

    fn save(&mut self) -> anyhow::Result<()> {
        match (std::mem::take(&mut self.is_changed), self.editor.is_empty()) {
            (false, _) => {}
            (true, true) => self.database.remove(SOURCE)?,
            (true, false) => self.database.replace(SOURCE, self.editor.dump().into_bytes(), Format::Termchs)?,
        }
        Ok(())
    }
}

fn say(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}
