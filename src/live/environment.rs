//! What the host's programs are told of their terminal, so that they need no database.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use anyhow::Context;
use tempfile::TempDir;

use crate::capture::speaks_ecma48;
use crate::corpus;
use crate::entry::Entry;
use crate::format::{self, Bits, Format, WriteOptions};

/// These speak of the user's own terminal. `LINES` and `COLUMNS` would also outlast a resize.
const OUTER: [&str; 7] =
    ["LINES", "COLUMNS", "TERMCAP", "COLORTERM", "TERM_PROGRAM", "TERM_PROGRAM_VERSION", "VTE_VERSION"];

pub(super) struct Environment {
    /// The value of `TERM`.
    pub term: String,
    description: Option<Description>,
}

struct Description {
    entry: Entry,
    /// Removed when the session ends.
    terminfo: TempDir,
    inputrc: Option<PathBuf>,
}

impl Environment {
    /// `typed` is what the user called the terminal. An old host may know it only by that alias.
    pub fn new(entry: &Entry, typed: &str, (rows, cols): (usize, usize)) -> anyhow::Result<Self> {
        let name = if entry.names().iter().any(|name| name == typed) { typed } else { entry.name() };
        // A .CAP has no capabilities, but one that is called ADM31 emulates the adm31.
        let (term, entry) = match entry.values().next() {
            Some(_) => (file_name(name), Some(entry.clone())),
            None => [name.to_owned(), name.to_lowercase()]
                .into_iter()
                .find_map(|name| corpus::find(&name).map(|entry| (name, Some(entry))))
                .unwrap_or((file_name(name), None)),
        };
        let describe = |mut entry: Entry| {
            if !entry.names().contains(&term) {
                entry.set_names(&term, []);
            }
            entry.set_number("lines", rows as i32);
            entry.set_number("cols", cols as i32);
            let terminfo = compile(&entry, &term)?;
            let inputrc = (!speaks_ecma48(&entry)).then(|| write_inputrc(terminfo.path())).transpose()?;
            io::Result::Ok(Description { entry, terminfo, inputrc })
        };
        let description = entry.map(describe).transpose();
        let temporary = env::temp_dir();
        let description = description.with_context(|| format!("cannot write the entry in {}", temporary.display()))?;
        Ok(Self { term, description })
    }

    /// Whether the terminal is known not to move to a tab stop for ^I.
    pub fn lacks_tabs(&self) -> bool {
        let has_tabs = |entry: &Entry| entry.template("ht").is_some_and(|tab| tab.expand(&[]) == b"\t");
        self.description.as_ref().is_some_and(|description| !has_tabs(&description.entry))
    }

    pub fn apply(&self, command: &mut Command) {
        for name in OUTER {
            command.env_remove(name);
        }
        command.env("TERM", &self.term);
        if let Some(Description { entry, terminfo, inputrc }) = &self.description {
            command.env("TERMINFO", terminfo.path()).env("TERMCAP", termcap_line(entry));
            command.envs(inputrc.iter().map(|path| ("INPUTRC", path)));
        }
    }
}

/// The name, such that curses can look for a file of it.
fn file_name(name: &str) -> String {
    let name = name.trim_start_matches('.').replace(|ch: char| ch == '/' || !ch.is_ascii_graphic(), "-");
    if name.is_empty() { "unknown".into() } else { name }
}

/// A terminfo folder with this one entry, both as Linux has it and as the old ncurses of macOS does.
fn compile(entry: &Entry, term: &str) -> io::Result<TempDir> {
    let terminfo = TempDir::with_prefix("termcapd-")?;
    for (letter, bits) in [(&term[..1], Bits::Auto), (&format!("{:02x}", term.as_bytes()[0]), Bits::Sixteen)] {
        let compiled = format::write_with(entry, Format::Bin, &WriteOptions { bits, ..WriteOptions::default() }).bytes;
        let folder = terminfo.path().join(letter);
        fs::create_dir(&folder)?;
        fs::write(folder.join(term), compiled)?;
    }
    Ok(terminfo)
}

/// The user's settings for readline, less bracketed paste. bash asks every terminal for that in xterm's words, and a
/// Wyse would show `?2004h` before each prompt.
fn write_inputrc(folder: &Path) -> io::Result<PathBuf> {
    let at_home = || Some(env::home_dir()?.join(".inputrc")).filter(|path| path.exists());
    let own = env::var_os("INPUTRC").map(PathBuf::from).or_else(at_home).unwrap_or("/etc/inputrc".into());
    let path = folder.join("inputrc");
    fs::write(&path, [b"$include ", own.as_os_str().as_bytes(), b"\nset enable-bracketed-paste off\n"].concat())?;
    Ok(path)
}

/// `TERMCAP` holds an entry on one line, with no comments.
fn termcap_line(entry: &Entry) -> String {
    let source = format::write(entry, Format::Termcap, Default::default()).bytes;
    let source = String::from_utf8_lossy(&source).replace("\\\n\t:", "");
    source.lines().filter(|line| !line.starts_with('#')).collect()
}
