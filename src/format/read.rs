//! The one way in: unpack, decode, detect, then read.

use std::borrow::Cow;

use super::program::{self, Emulator};
use super::{Format, detect};
use crate::dialect::{MAX_ENTRIES, ReadError, bin, draft, geos, paste, termcap, termchs, terminfo, text};
use crate::entry::{Entry, Index, Warnings};
use crate::{Warning, WarningKind, cap};

/// How to [`read`] a file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ReadOptions<'a> {
    /// The file's format. By default it is detected.
    pub format: Option<Format>,
    /// The file's name, after which a GEOS file's terminal is called.
    pub name: &'a str,
    /// The largest file accepted, after decompression too. 16 MB by default.
    pub max_bytes: usize,
}

impl Default for ReadOptions<'_> {
    fn default() -> Self {
        Self { format: None, name: "", max_bytes: 16 << 20 }
    }
}

/// What one file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// The format that it was read as.
    pub format: Format,
    /// Its entries in order, not yet resolved. Never empty. Those of a .CAP or .TRM file have only a name.
    pub entries: Vec<Entry>,
    /// For a .CAP or .TRM file, the program of each entry. Otherwise empty.
    pub emulators: Vec<Emulator>,
    /// Where it is malformed, and how that was read.
    pub warnings: Vec<Warning>,
}

/// Reads a file of any format, however it was saved: gzipped, as UTF-16, with DOS line ends.
///
/// A fault in one entry costs at most that entry, and becomes a warning. It is an error if no entry is left.
pub fn read(bytes: &[u8], options: ReadOptions<'_>) -> Result<Source, ReadError> {
    let mut bytes = text::unpack(bytes, options.max_bytes)?;
    detect::refuse_database(&bytes)?;
    let may_be_compiled = matches!(options.format, None | Some(Format::Bin | Format::Terminfo));
    let mut format = options.format.or_else(|| detect::binary(&bytes));
    if let Some(compiled) = may_be_compiled.then(|| bin::unarmour(&bytes)).flatten() {
        (bytes, format) = (compiled.into(), Some(Format::Bin));
    }
    let mut warnings = Warnings::default();
    let original = if format.is_some_and(Format::is_binary) { Default::default() } else { text::decode(&bytes) };
    let mut text = Cow::Borrowed(&*original);
    let format = match format.or_else(|| cap::looks_like_cap(&text).then_some(Format::Cap)) {
        Some(format @ (Format::Bin | Format::Cap | Format::Trm)) => format,
        format => {
            text = paste::mend(text, &mut warnings);
            format.map_or_else(|| detect::textual(&text, &original), Ok)?
        }
    };
    if matches!(format, Format::Termcap | Format::Terminfo) && detect::lost_line_ends(&text) {
        warnings.syntax(1, detect::LOST_LINE_ENDS);
    } else if format == Format::Termcap && detect::lost_continuations(&text) {
        warnings
            .mended(1, "the entry has lost its line ends; `curl -d` strips them, and `curl --data-binary` does not");
    }

    let mut emulators = Vec::new();
    let entries = match format {
        Format::Cap | Format::Trm => {
            let programs =
                if format == Format::Cap { program::read_cap(&text, &mut warnings) } else { program::read_trm(&bytes) };
            let named = |(name, emulator): (String, _)| {
                emulators.push(emulator);
                Entry::new(draft::usable_name(&name).unwrap_or_else(|| draft::name_after_file(options.name)))
            };
            programs?.into_iter().map(named).collect()
        }
        Format::Terminfo => terminfo::read(&text, &mut warnings),
        Format::Termcap => termcap::read(&text, &mut warnings),
        Format::Bin => vec![compiled(&bytes, &mut warnings)?],
        Format::Geos => geos::read(&text, draft::name_after_file(options.name), &mut warnings).into_iter().collect(),
        Format::Termchs => termchs::read(&text, &mut warnings),
        Format::Cfg => return Err(ReadError::new(format!("the format {format} can be written, but not read"))),
    };
    if entries.len() > MAX_ENTRIES {
        return Err(ReadError::too_large(format!("the file is over the limit of {MAX_ENTRIES} entries")));
    }
    if entries.is_empty() {
        return Err(nothing_read(format, warnings));
    }
    note_reused_names(&entries, &mut warnings);
    Ok(Source { format, entries, emulators, warnings: warnings.into_vec() })
}

fn compiled(bytes: &[u8], warnings: &mut Warnings) -> Result<Entry, ReadError> {
    let entry = bin::read(bytes)?;
    for (name, message) in entry.strings().filter_map(|(name, bytes)| Some((name, draft::unknown_code(name, bytes)?))) {
        warnings.push(Warning { kind: WarningKind::Syntax, ..entry.loss(name, message) });
    }
    Ok(entry)
}

fn nothing_read(format: Format, warnings: Warnings) -> ReadError {
    let summary = format!("read as {format}, the file describes no terminal");
    match warnings.into_vec().first() {
        Some(first) => {
            let message = format!("{summary}: {}", first.message);
            ReadError { line: first.line, column: Some(1), ..ReadError::new(message) }
        }
        None => ReadError::new(summary),
    }
}

fn note_reused_names(entries: &[Entry], warnings: &mut Warnings) {
    let index = Index::new(entries);
    for (at, entry) in entries.iter().enumerate() {
        // Termcap's two-letter names are reused as a matter of course.
        for name in entry.names().iter().filter(|name| name.len() > 2 || *name == entry.name()) {
            if let Some(owner) = index.position(name).filter(|&owner| owner != at) {
                let line = entries[owner].line().unwrap_or_default();
                let message = format!("the name `{name}` already stands for the entry at line {line}, which keeps it");
                warnings.push(entry.warning(WarningKind::Syntax, message));
            }
        }
    }
}
