//! Sources that hold a program in place of capabilities: .CAP and .TRM files.

use std::sync::Arc;

use crate::cap::image::Image;
use crate::cap::{self, Diagnostic, Diagnostics, Target};
use crate::dialect::ReadError;
use crate::dialect::text::words;
use crate::entry::Warnings;

/// Each name costs a pass over the file.
const MAX_NAMES: usize = 64;

/// A terminal's program as it was written, not generated from capabilities.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Emulator {
    /// The .CAP text: the file itself, or the disassembly of a .TRM file.
    pub cap: Arc<[u8]>,
    /// The .TRM bytes.
    pub trm: Vec<u8>,
}

/// Compiles the file for each terminal that it names.
pub(super) fn read_cap(text: &[u8], warnings: &mut Warnings) -> Result<Vec<(String, Emulator)>, ReadError> {
    let first = cap::assemble(text, None, Target::default())?;
    if first.names.len() > MAX_NAMES {
        return Err(ReadError::too_large(format!("the file is over the limit of {MAX_NAMES} names")));
    }
    for warning in first.warnings {
        warnings.syntax(warning.line, warning.message);
    }
    let cap: Arc<[u8]> = text.into();
    let mut names = first.names.into_iter();
    let mut programs = vec![(names.next().unwrap_or_default(), Emulator { cap: cap.clone(), trm: first.trm })];
    for name in names {
        let trm = cap::assemble(text, Some(&name), Target::default())?.trm;
        programs.push((name, Emulator { cap: cap.clone(), trm }));
    }
    Ok(programs)
}

pub(super) fn read_trm(bytes: &[u8]) -> Result<Vec<(String, Emulator)>, ReadError> {
    let text = cap::disassemble(bytes).map_err(|error| ReadError::new(error.to_string()))?;
    Ok(vec![(name_in(bytes), Emulator { cap: text.as_bytes().into(), trm: bytes.to_vec() })])
}

/// The program as it came, unless that is too new for `target`.
pub(super) fn for_target(emulator: &Emulator, target: Option<Target>) -> Result<Vec<u8>, Diagnostics> {
    match target
        .filter(|&target| Image::read(&emulator.trm).is_ok_and(|image| image.target.version() > target.version()))
    {
        Some(target) => Ok(cap::assemble(&emulator.cap, Some(&name_in(&emulator.trm)), target)?.trm),
        None => Ok(emulator.trm.clone()),
    }
}

/// The name by which UW/PC knows a .TRM file's terminal.
pub(super) fn name_in(trm: &[u8]) -> String {
    Image::read(trm).and_then(|image| image.text(&mut 0)).map(words).unwrap_or_default()
}

impl From<Diagnostics> for ReadError {
    fn from(diagnostics: Diagnostics) -> Self {
        let located = |Diagnostic { line, column, message, .. }| Self {
            line: Some(line),
            column: Some(column),
            ..Self::new(message)
        };
        let mut errors = diagnostics.0.into_iter().map(located);
        let first = errors.next().unwrap_or_else(|| Self::new("the file does not compile"));
        Self { others: errors.collect(), ..first }
    }
}
