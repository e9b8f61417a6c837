//! Source files and their warnings, as the toolkit's subcommands take and report them.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, anyhow};

use super::console;
use crate::Warning;
use crate::entry::notation::printable;
use crate::entry::{self, Entry, Index};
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
    let next_line = source.entries.get(at + 1).and_then(Entry::line);
    source.entries = vec![source.entries.swap_remove(at)];
    source.emulators = source.emulators.get(at).cloned().into_iter().collect();
    let (chosen, first_line) = (&source.entries[0], source.entries[0].line());
    source.warnings.retain(|warning| match &warning.term {
        Some(term) => term == chosen.name(),
        None => warning.line >= first_line && next_line.is_none_or(|next| warning.line < Some(next)),
    });
    Ok(())
}

pub(super) fn report(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| console::report("warning", warning));
}

/// Text from a file with each control character in octal, so that it cannot drive a terminal. Tabs and line ends stay,
/// and so do the letters of an 8-bit character set.
pub(super) fn harmless(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    let mut put = |bytes: &[u8], is_control: bool| match is_control {
        true => bytes.iter().for_each(|byte| out.extend(format!("\\{byte:03o}").bytes())),
        false => out.extend_from_slice(bytes),
    };
    for chunk in text.utf8_chunks() {
        for (at, ch) in chunk.valid().char_indices() {
            let is_layout = matches!(ch, '\t' | '\n') || chunk.valid()[at..].starts_with("\r\n");
            put(ch.encode_utf8(&mut [0; 4]).as_bytes(), ch.is_control() && !is_layout);
        }
        chunk.invalid().iter().for_each(|&byte| put(&[byte], byte < 0xa0));
    }
    out
}
