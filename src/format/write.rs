//! The one way out: an entry in any format, with a warning for whatever the format cannot hold.

use rayon::prelude::*;

use super::{Bits, Emulator, Format, WriteOptions, config, program};
use crate::Warning;
use crate::cap::{self, Target};
use crate::convert::{self, compile, convert_with};
use crate::dialect::{bin, geos, termcap, termchs, terminfo, text};
use crate::entry::{Entry, Warnings};

/// A written file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Export {
    /// Its contents.
    pub bytes: Vec<u8>,
    /// What it does not hold as the entry has it.
    pub warnings: Vec<Warning>,
}

/// Why a file could not be written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// A terminal from a .CAP or .TRM file was wanted in a format that holds capabilities.
    #[error("the terminal has a program and no capabilities, so it cannot be written as {0}")]
    NoCapabilities(Format),
    /// A program as somebody wrote it needs a later target.
    #[error("the program does not compile for this target: {0}")]
    Target(cap::Diagnostics),
    /// Several terminals were wanted in a format that holds one.
    #[error("a {0} file holds one terminal, but there are {1}: name one")]
    HoldsOne(Format, usize),
    /// The file would be larger than this many bytes.
    #[error("the result is over the limit of {0} bytes")]
    TooLarge(usize),
}

/// Writes a resolved entry. `target` matters only to .CAP and .TRM.
///
/// ```
/// use termcapd::format::{self, Format};
///
/// let adm3a = termcapd::corpus::find("adm3a").unwrap();
/// let termcap = format::write(&adm3a, Format::Termcap, Default::default());
/// assert!(String::from_utf8_lossy(&termcap.bytes).contains(r":cm=\E=%+ %+ :"));
/// ```
pub fn write(entry: &Entry, format: Format, target: Target) -> Export {
    write_with(entry, format, &target.into())
}

/// [`write()`], with every option.
pub fn write_with(entry: &Entry, format: Format, options: &WriteOptions) -> Export {
    let emulator = || {
        let generate = if format == Format::Cap { convert_with } else { compile };
        generate(entry, &convert::Options { target: options.target.unwrap_or_default(), family: options.family })
    };
    let mut warnings = Vec::new();
    let mut source = |write: fn(&Entry, &mut String, &mut Vec<Warning>), has_comments| {
        let mut text = String::new();
        write(entry, &mut text, &mut warnings);
        if has_comments { loss_comment(&warnings) + &text } else { text }.into_bytes()
    };
    let bytes = match format {
        Format::Terminfo => source(terminfo::write, true),
        Format::Termcap => source(termcap::write, true),
        Format::Termchs => source(termchs::write, false),
        Format::Bin if options.bits == Bits::Sixteen => bin::write_16_bit(entry, &mut warnings),
        Format::Bin => bin::write(entry, &mut warnings),
        Format::Geos => geos::write(entry, &mut warnings),
        Format::Cfg => config::lines(entry, &emulator().trm, &mut warnings),
        Format::Cap | Format::Trm => {
            let conversion = emulator();
            warnings = conversion.warnings;
            if format == Format::Cap { conversion.cap.into_bytes() } else { conversion.trm }
        }
    };
    Export { bytes, warnings }
}

/// Writes resolved entries to one file of at most `max_bytes`. Several need a format that
/// [holds many](Format::holds_many).
pub fn write_all(entries: &[Entry], format: Format, target: Target, max_bytes: usize) -> Result<Export, WriteError> {
    write_all_with(entries, format, &target.into(), max_bytes)
}

/// [`write_all`], with every option.
pub fn write_all_with(
    entries: &[Entry],
    format: Format,
    options: &WriteOptions,
    max_bytes: usize,
) -> Result<Export, WriteError> {
    if entries.len() != 1 && !format.holds_many() {
        return Err(WriteError::HoldsOne(format, entries.len()));
    }
    let mut all = Export::default();
    let mut warnings = Warnings::for_export(Vec::new());
    for chunk in entries.chunks(256) {
        for export in chunk.par_iter().map(|entry| write_with(entry, format, options)).collect::<Vec<_>>() {
            all.bytes.extend(export.bytes);
            warnings.extend(export.warnings);
        }
        if all.bytes.len() > max_bytes {
            return Err(WriteError::TooLarge(max_bytes));
        }
    }
    Ok(Export { warnings: warnings.into_vec(), ..all })
}

/// A terminal of any source: a resolved entry, and the program that came with it if it is from a .CAP or .TRM file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terminal<'a> {
    pub entry: &'a Entry,
    pub emulator: Option<&'a Emulator>,
}

impl Terminal<'_> {
    pub(crate) fn write(self, format: Format, options: impl Into<WriteOptions>) -> Result<Export, WriteError> {
        let (Self { entry, emulator }, options) = (self, options.into());
        let Some(emulator) = emulator else { return Ok(write_with(entry, format, &options)) };
        let trm = || program::for_target(emulator, options.target).map_err(WriteError::Target);
        let mut warnings = Vec::new();
        let bytes = match format {
            Format::Cap => emulator.cap.to_vec(),
            Format::Trm => trm()?,
            Format::Cfg => config::lines(entry, &trm()?, &mut warnings),
            _ => return Err(WriteError::NoCapabilities(format)),
        };
        Ok(Export { bytes, warnings })
    }
}

/// Names, in the file itself, the capabilities that it does not hold exactly.
fn loss_comment(warnings: &[Warning]) -> String {
    let mut names: Vec<_> = warnings.iter().filter_map(|warning| warning.cap.clone()).collect();
    names.dedup();
    if !names.is_empty() {
        names.insert(0, "Left out or changed:".to_owned());
    }
    text::wrap(&names, " ").iter().map(|line| format!("# {line}\n")).collect()
}
