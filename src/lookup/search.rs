//! The places where terminals are kept, and the order in which they are tried.

use std::ffi::OsString;
use std::path::Path;

use super::place::{Found, Hit, Place};
use crate::corpus;
use crate::dialect::bin::{self, Compiled};
use crate::entry::notation::printable;
use crate::entry::{self, Defaults, Entry};
use crate::format::Format;

/// Where systems keep compiled terminfo.
pub(crate) const SYSTEM_FOLDERS: [&str; 5] =
    ["/etc/terminfo", "/lib/terminfo", "/usr/share/terminfo", "/usr/lib/terminfo", "/usr/local/share/terminfo"];
const SYSTEM_TERMCAPS: [&str; 2] = ["/etc/termcap", "/usr/share/misc/termcap"];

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

/// The places in which to look for terminals.
#[derive(Clone, Debug)]
pub struct Search {
    places: Vec<Place>,
    term: Option<String>,
    /// What `LINES` and `COLUMNS` say, under their capabilities' names.
    size: Vec<(&'static str, i32)>,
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
        let system = SYSTEM_FOLDERS.map(Place::SystemFolder).into_iter().chain(SYSTEM_TERMCAPS.map(Place::SystemFile));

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

    /// The entry of this name or of `TERM`, in compiled form and at its own size. It is far quicker than
    /// [`find`](Self::find) where the system has it compiled.
    pub fn find_compiled(&self, name: Option<&str>) -> Result<Compiled, NotFound> {
        let name = name.or(self.term.as_deref()).ok_or(NotFound::NoName)?;
        let compile = |hit| match hit {
            Hit::Compiled(compiled) => Some(compiled),
            Hit::Source(found) => Compiled::new(bin::write(&self.resolve(&found, Defaults::All), &mut Vec::new())).ok(),
        };
        let found = self.places.iter().find_map(|place| compile(place.hit(name)?));
        found.ok_or_else(|| NotFound::Unknown(name.to_owned()))
    }

    /// A terminal's rows and columns, as `setupterm` finds them: from `LINES` and `COLUMNS`, else from the window, else
    /// from its entry's `own`, else 24 by 80.
    pub fn size(&self, window: Option<(u16, u16)>, own: (Option<i32>, Option<i32>)) -> (i32, i32) {
        let (rows, columns) = window.unwrap_or_default();
        let first = |name, window: u16, own| {
            let variable = self.size.iter().find(|(other, _)| *other == name).map(|&(_, size)| size);
            [variable, Some(window.into()), own].into_iter().flatten().find(|&size| size > 0)
        };
        (first("lines", rows, own.0).unwrap_or(24), first("cols", columns, own.1).unwrap_or(80))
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
