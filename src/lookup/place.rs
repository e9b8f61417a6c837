//! One place where terminals are kept: a folder, a file, a variable or the built-in database.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::corpus;
use crate::dialect::bin::{self, Compiled};
use crate::dialect::folder;
use crate::entry::{Entry, Index};
use crate::format::{self, Format, ReadOptions, Source};

#[derive(Clone, Debug)]
pub(super) enum Place {
    /// A terminfo folder, or a file of any format.
    Path(PathBuf),
    SystemFolder(&'static str),
    SystemFile(&'static str),
    /// An entry written out in `TERMCAP`.
    Text(Vec<u8>),
    /// A compiled entry spelled out in `TERMINFO`.
    Compiled(Box<Compiled>),
    Builtin,
}

/// An entry as it stands in its database.
pub(crate) struct Found {
    pub format: Format,
    /// All the entries of its file, and its position among them.
    pub(super) entries: Vec<Entry>,
    pub(super) at: usize,
}

impl Found {
    pub(crate) fn entry(&self) -> &Entry {
        &self.entries[self.at]
    }
}

impl Place {
    /// The places in a list of paths. Its separator may also be the colon of `b64:` or `hex:`.
    pub(super) fn list(list: &OsStr) -> Vec<Self> {
        let mut paths = std::env::split_paths(list).peekable();
        let next = || {
            let path = paths.next()?;
            let mut text = path.as_os_str().to_owned();
            if let Some(digits) = paths.next_if(|_| bin::ARMOURS.iter().any(|armour| text == *armour)) {
                text.extend([OsStr::new(":"), digits.as_os_str()]);
            }
            let compiled = bin::unarmour(text.as_encoded_bytes()).and_then(|bytes| Compiled::new(bytes).ok());
            Some(compiled.map_or(Self::Path(path), |compiled| Self::Compiled(compiled.into())))
        };
        std::iter::from_fn(next).collect()
    }

    pub(super) fn find(&self, name: &str) -> Option<Found> {
        match self.hit(name)? {
            Hit::Compiled(compiled) => Some(Found { format: Format::Bin, entries: vec![compiled.entry()?], at: 0 }),
            Hit::Source(found) => Some(found),
        }
    }

    /// A database that is missing or damaged has no entries.
    pub(super) fn hit(&self, name: &str) -> Option<Hit> {
        let file = |path: &Path| format::read_path(path, ReadOptions::default().max_bytes).ok();
        match self {
            Self::Path(path) => match fs::metadata(path).ok()?.is_dir() {
                true => folder::find(path, name).map(Hit::Compiled),
                false => Hit::in_source(&file(path)?, None, name),
            },
            Self::SystemFolder(path) => folder::find_installed(path.as_ref(), name).map(Hit::Compiled),
            Self::SystemFile(path) => Hit::in_source(&file(path.as_ref())?, None, name),
            Self::Text(text) => Hit::in_source(text, Some(Format::Termcap), name),
            Self::Compiled(compiled) => {
                let mut names = compiled.names().split(|&byte| byte == b'|');
                names.any(|other| other == name.as_bytes()).then(|| Hit::Compiled((**compiled).clone()))
            }
            Self::Builtin => {
                Some(Hit::Source(Found { format: Format::Terminfo, entries: vec![corpus::find(name)?], at: 0 }))
            }
        }
    }
}

/// An entry in the form in which its place keeps it.
pub(super) enum Hit {
    Compiled(Compiled),
    Source(Found),
}

impl Hit {
    fn in_source(bytes: &[u8], format: Option<Format>, name: &str) -> Option<Self> {
        let source = format::read(bytes, ReadOptions { format, ..ReadOptions::default() }).ok();
        let Source { format, entries, .. } = source.filter(|source| source.emulators.is_empty())?;
        Some(Self::Source(Found { format, at: Index::new(&entries).position(name)?, entries }))
    }
}
