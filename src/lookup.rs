//! Finding a terminal as termcap and terminfo programs do: through the environment, then in the system's databases.
//!
//! | C | Here |
//! |---|---|
//! | `setupterm`, `tgetent` | [`Search::find`] |
//! | `tigetflag`, `tigetnum`, `tigetstr` and the `tget` three | [`Entry::flag`], [`Entry::number`], [`Entry::string`] |
//! | `tparm`, `tgoto` | [`tparm`], [`tgoto`], or a [`Template`] to expand many times |
//! | `tputs`, `putp` | [`tputs`] |
//! | `boolnames`, `strcodes` and the other tables | [`capability::of_kind`](crate::entry::capability::of_kind) |
//!
//! ```
//! use termcapd::entry::param::Padding;
//! use termcapd::lookup::{Search, tgoto, tputs};
//!
//! let termcap = r"mine|my terminal:co#80:cm=2\EY%+ %+ :";
//! let search = Search::from_vars(|name| (name == "TERMCAP").then(|| termcap.into()));
//! let entry = search.find(Some("mine"))?;
//! let moved = tgoto(entry.string("cm").unwrap(), 10, 5)?;
//! assert_eq!(tputs(&moved, Padding::new(9600, 1).for_entry(&entry))?, b"\x1bY%*\0\0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::corpus;
use crate::dialect::{bin, folder};
use crate::entry::notation::printable;
use crate::entry::param::{self, Delays, Padding, Param, Template, TooLong};
use crate::entry::{self, Defaults, Entry, Index};
use crate::format::{self, Format, ReadOptions};

/// Where systems keep compiled terminfo.
pub(crate) const SYSTEM_FOLDERS: [&str; 5] =
    ["/etc/terminfo", "/lib/terminfo", "/usr/share/terminfo", "/usr/lib/terminfo", "/usr/local/share/terminfo"];
const SYSTEM_TERMCAPS: [&str; 2] = ["/etc/termcap", "/usr/share/misc/termcap"];

/// Expands a string's `%` codes, and leaves its delays for [`tputs`].
pub fn tparm(string: &[u8], params: &[Param<'_>]) -> Result<Vec<u8>, TooLong> {
    Template::parse(string).expand_with(params, Delays::Keep)
}

/// [`tparm`] for cursor addressing, with the column first as in C.
pub fn tgoto(string: &[u8], column: i32, row: i32) -> Result<Vec<u8>, TooLong> {
    tparm(string, &[Param::Number(row), Param::Number(column)])
}

/// The bytes to send for a string whose codes are expanded: each delay becomes padding.
pub fn tputs(string: &[u8], padding: Padding) -> Result<Vec<u8>, TooLong> {
    Template::literal(string).expand_with(&[], Delays::Pad(padding))
}

/// Cuts a string whose codes are expanded into pieces of text, each with the delay after it, for an operation that
/// affects this many lines. It serves a sender that pads in its own way, or waits.
pub fn split_delays(string: &[u8], lines: u32) -> impl Iterator<Item = (&[u8], Duration)> {
    let mut rest = Some(string);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        for at in memchr::memchr_iter(b'$', text) {
            let mut after = &text[at + 1..];
            if let Some(delay) = param::bracketed_delay(&mut after) {
                rest = Some(after);
                let tenths = u64::from(delay.tenths) * u64::from(if delay.per_line { lines } else { 1 });
                return Some((&text[..at], Duration::from_micros(tenths.saturating_mul(100))));
            }
        }
        Some((text, Duration::ZERO))
    })
}

/// Why [`Search::find`] has no entry.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotFound {
    /// No name was given, and there is none in the environment.
    #[error("no terminal is named, and TERM is not set")]
    NoName,
    /// No database has this name.
    #[error("no terminal is called `{}`", printable(.0.as_bytes()))]
    Unknown(String),
}

#[derive(Clone, Debug)]
enum Place {
    /// A terminfo folder, or a file of any format.
    Path(PathBuf),
    /// An entry written out in `TERMCAP`.
    Text(Vec<u8>),
    /// A compiled entry spelled out in `TERMINFO`.
    Compiled(Vec<u8>),
    Builtin,
}

/// The places in which to look for terminals.
#[derive(Clone, Debug)]
pub struct Search {
    places: Vec<Place>,
    term: Option<String>,
    /// What `LINES` and `COLUMNS` say, under their capabilities' names.
    size: Vec<(&'static str, i32)>,
}

/// An entry as it stands in its database.
pub(crate) struct Found {
    pub format: Format,
    /// All the entries of its file, and its position among them.
    entries: Vec<Entry>,
    at: usize,
}

impl Found {
    pub(crate) fn entry(&self) -> &Entry {
        &self.entries[self.at]
    }
}

impl Search {
    /// Follows this process's environment.
    pub fn from_env() -> Self {
        Self::from_vars(|name| std::env::var_os(name))
    }

    /// Follows these variables. The order is `TERMINFO`, `MYTERMINFO`, `TERMCAP`, `~/.terminfo`, `TERMINFO_DIRS`,
    /// `TERMPATH`, the system's terminfo folders and termcap file, then the built-in terminals.
    pub fn from_vars(var: impl Fn(&str) -> Option<OsString>) -> Self {
        let var = |name: &str| var(name).filter(|value| !value.is_empty());
        let paths = |name| var(name).as_deref().map(Place::list).unwrap_or_default();
        let termcap = var("TERMCAP").map(|value| {
            match Path::new(&value).is_absolute() || !value.as_encoded_bytes().contains(&b':') {
                true => Place::Path(value.into()),
                false => Place::Text(value.into_encoded_bytes()),
            }
        });
        let home = var("HOME").map(|home| Place::Path(Path::new(&home).join(".terminfo")));
        let system = SYSTEM_FOLDERS.into_iter().chain(SYSTEM_TERMCAPS).map(|path| Place::Path(path.into()));

        let mut places = [paths("TERMINFO"), paths("MYTERMINFO")].concat();
        places.extend(termcap.into_iter().chain(home).chain(paths("TERMINFO_DIRS")).chain(paths("TERMPATH")));
        places.extend(system.chain([Place::Builtin]));
        let size = |(variable, name)| Some((name, var(variable)?.to_str()?.parse().ok().filter(|&size| size > 0)?));
        Self {
            places,
            term: var("TERM").and_then(|term| term.into_string().ok()),
            size: [("LINES", "lines"), ("COLUMNS", "cols")].into_iter().filter_map(size).collect(),
        }
    }

    /// Looks in this folder before all else.
    pub(crate) fn prefer(&mut self, folder: &Path) {
        self.places.insert(0, Place::Path(folder.to_owned()));
    }

    /// The resolved entry of this name. With no name, that of `TERM`, at the size that `LINES` and `COLUMNS` give.
    pub fn find(&self, name: Option<&str>) -> Result<Entry, NotFound> {
        let mut entry = self.resolve(&self.locate(name, None)?, Defaults::All);
        self.size.iter().filter(|_| name.is_none()).for_each(|&(name, size)| entry.set_number(name, size));
        Ok(entry)
    }

    /// [`find`](Self::find), at the size that `setupterm` gives a terminal: that of `LINES` and `COLUMNS`, else of
    /// the window in rows and columns, else of the entry, else 24 by 80.
    pub fn find_in_window(&self, name: Option<&str>, window: Option<(u16, u16)>) -> Result<Entry, NotFound> {
        let mut entry = self.find(name)?;
        let (rows, columns) = window.unwrap_or_default();
        for (name, window, usual) in [("lines", rows, 24), ("cols", columns, 80)] {
            let variable = self.size.iter().find(|(other, _)| *other == name).map(|&(_, size)| size);
            let sizes = [variable, Some(window.into()), entry.number(name)];
            entry.set_number(name, sizes.into_iter().flatten().find(|&size| size > 0).unwrap_or(usual));
        }
        Ok(entry)
    }

    /// The first entry of this name, or of `TERM`, in a database of this format or of any.
    pub(crate) fn locate(&self, name: Option<&str>, format: Option<Format>) -> Result<Found, NotFound> {
        let name = name.or(self.term.as_deref()).ok_or(NotFound::NoName)?;
        let mut found = self.places.iter().filter_map(|place| place.find(name));
        found
            .find(|found| format.is_none_or(|format| found.format == format))
            .ok_or_else(|| NotFound::Unknown(name.to_owned()))
    }

    pub(crate) fn resolve(&self, found: &Found, defaults: Defaults) -> Entry {
        entry::resolve_with(&found.entries, entry::MAX_DEPTH, defaults, |name| self.parent(name))
            .entries
            .swap_remove(found.at)
    }

    /// A parent that its child's file lacks. Its own parents are sought no further than its file and the built-in ones.
    pub(crate) fn parent(&self, name: &str) -> Option<Entry> {
        let mut found = self.places.iter().filter_map(|place| place.find(name));
        // An entry that names itself as its parent means the one that it hides.
        let Found { entries, at, .. } =
            found.find(|found| !found.entry().parents().iter().any(|parent| parent == name))?;
        Some(
            entry::resolve_with(&entries, entry::MAX_DEPTH, Defaults::Tconv, corpus::find_exactly)
                .entries
                .swap_remove(at),
        )
    }
}

impl Place {
    /// The places in a list of paths. Its separator may also be the colon of `b64:` or `hex:`.
    fn list(list: &OsStr) -> Vec<Self> {
        let mut paths = std::env::split_paths(list).peekable();
        let next = || {
            let path = paths.next()?;
            let mut text = path.as_os_str().to_owned();
            if let Some(digits) = paths.next_if(|_| bin::ARMOURS.iter().any(|armour| text == *armour)) {
                text.extend([OsStr::new(":"), digits.as_os_str()]);
            }
            Some(bin::unarmour(text.as_encoded_bytes()).map_or(Self::Path(path), Self::Compiled))
        };
        std::iter::from_fn(next).collect()
    }

    /// A database that is missing or damaged has no entries.
    fn find(&self, name: &str) -> Option<Found> {
        let alone = |format, entry| Found { format, entries: vec![entry], at: 0 };
        let options = ReadOptions::default();
        let source = match self {
            Self::Builtin => return Some(alone(Format::Terminfo, corpus::find(name)?)),
            Self::Path(path) if path.is_dir() => return Some(alone(Format::Bin, folder::find(path, name)?)),
            Self::Path(path) => format::read(&format::read_path(path, options.max_bytes).ok()?, options),
            Self::Compiled(bytes) => format::read(bytes, options),
            Self::Text(text) => format::read(text, ReadOptions { format: Some(Format::Termcap), ..options }),
        };
        let source = source.ok().filter(|source| source.emulators.is_empty())?;
        Some(Found { format: source.format, at: Index::new(&source.entries).position(name)?, entries: source.entries })
    }
}
