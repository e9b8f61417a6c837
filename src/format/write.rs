//! The one way out: an entry in any format, with a warning for whatever the format cannot hold.

use rayon::prelude::*;

use super::{Emulator, Format, bin, geos, program, termcap, termchs, terminfo, text};
use crate::cap::{self, Target};
use crate::convert::convert;
use crate::entry::{Entry, Warnings};
use crate::{Warning, WarningKind};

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
        Format::Bin => bin::write(entry, &mut warnings),
        Format::Geos => geos::write(entry, &mut warnings),
        Format::Cfg => config_lines(entry, &convert(entry, target).trm, &mut warnings),
        Format::Cap | Format::Trm => {
            let conversion = convert(entry, target);
            warnings = conversion.warnings;
            if format == Format::Cap { conversion.cap.into_bytes() } else { conversion.trm }
        }
    };
    Export { bytes, warnings }
}

/// Writes resolved entries to one file of at most `max_bytes`. Several need a format that
/// [holds many](Format::holds_many).
pub fn write_all(entries: &[Entry], format: Format, target: Target, max_bytes: usize) -> Result<Export, WriteError> {
    if entries.len() != 1 && !format.holds_many() {
        return Err(WriteError::HoldsOne(format, entries.len()));
    }
    let mut all = Export::default();
    let mut warnings = Warnings::for_export(Vec::new());
    for chunk in entries.chunks(256) {
        for export in chunk.par_iter().map(|entry| write(entry, format, target)).collect::<Vec<_>>() {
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
    /// With no `target`, a program stays as it came and a generated one is of the default version.
    pub(crate) fn write(self, format: Format, target: impl Into<Option<Target>>) -> Result<Export, WriteError> {
        let (Self { entry, emulator }, target) = (self, target.into());
        let Some(emulator) = emulator else { return Ok(write(entry, format, target.unwrap_or_default())) };
        let mut warnings = Vec::new();
        let bytes = match format {
            Format::Cap => emulator.cap.to_vec(),
            Format::Trm => program::for_target(emulator, target).map_err(WriteError::Target)?,
            Format::Cfg => config_lines(entry, &emulator.trm, &mut warnings),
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

/// The lines of UW.CFG that load a .TRM file and make it the default.
fn config_lines(entry: &Entry, trm: &[u8], warnings: &mut Vec<Warning>) -> Vec<u8> {
    let is_legal = |ch: &char| ch.is_ascii_alphanumeric() || "-_".contains(*ch);
    let stem: String = entry.name().chars().filter(is_legal).take(8).collect();
    let stem = if stem.is_empty() { "terminal" } else { &stem };
    if stem != entry.name() {
        warnings.push(
            entry
                .warning(WarningKind::Unconverted, format!("DOS needs a short file name: save the .TRM as {stem}.trm")),
        );
    }
    format!("terminal=\"c:\\uw\\{stem}.trm\"\r\nemul=\"{}\"\r\n", program::name_in(trm).replace('"', "")).into_bytes()
}
