//! Source files and their warnings, as the toolkit's subcommands take and report them.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, anyhow};

use super::console;
use crate::Warning;
use crate::entry::notation::printable;
use crate::entry::{self, Index};
use crate::format::{self, Format, ReadOptions, Source};

/// People may do as they like with their own machine, but a device such as /dev/zero must still come to an end.
const MAX_BYTES: usize = 256 << 20;

/// The bytes of a file, of standard input for `-`, or of a terminfo folder as source text.
pub(super) fn bytes(path: &Path) -> anyhow::Result<Vec<u8>> {
    if path.as_os_str() != "-" {
        return format::read_path(path, MAX_BYTES).with_context(|| format!("cannot read {}", path.display()));
    }
    let mut bytes = Vec::new();
    console::open(None)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(bytes)
}

pub(super) fn parse(path: &Path, bytes: &[u8], format: Option<Format>) -> anyhow::Result<Source> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let options = ReadOptions { format: format.filter(|_| !path.is_dir()), name: &name, max_bytes: MAX_BYTES };
    format::read(bytes, options).with_context(|| path.display().to_string())
}

/// Reads a file and resolves its entries. A parent that it lacks is sought among the built-in terminals.
pub(super) fn load(path: &Path, format: Option<Format>) -> anyhow::Result<Source> {
    let mut source = parse(path, &bytes(path)?, format)?;
    let resolved = entry::resolve(&source.entries, crate::corpus::find_exactly);
    source.entries = resolved.entries;
    source.warnings.extend(resolved.warnings);
    Ok(source)
}

/// Narrows a source to the terminal of this name or alias, and the warnings to those about it.
pub(super) fn select(source: &mut Source, name: &str, path: &Path) -> anyhow::Result<()> {
    let at = Index::new(&source.entries).position_ignoring_case(name);
    let at = at.ok_or_else(|| anyhow!("{} has no terminal called `{}`", path.display(), printable(name.as_bytes())))?;
    source.entries = vec![source.entries.swap_remove(at)];
    source.emulators = source.emulators.get(at).cloned().into_iter().collect();
    source.warnings.retain(|warning| warning.term.as_deref() == Some(source.entries[0].name()));
    Ok(())
}

pub(super) fn report(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| console::report("warning", warning));
}
