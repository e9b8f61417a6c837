//! Terminfo folders: `v/vt100`, or `76/vt100` where file names ignore case.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{bin, terminfo};
use crate::entry::Entry;

/// No compiled entry is larger.
const MAX_COMPILED: u64 = 1 << 17;

/// Gives what [`read`](crate::format::read) takes: the bytes of a file, or every entry of a terminfo folder as source text.
///
/// It stops once it has more than `max_bytes`, which is enough for `read` to refuse.
pub fn read_path(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    if !path.is_dir() {
        return read_up_to(path, (max_bytes as u64).saturating_add(1));
    }
    // By name, since each alias is a link to the same entry, or a copy of it.
    let mut entries = BTreeMap::new();
    for child in children(path)? {
        for file in if child.is_dir() { children(&child)? } else { vec![child.clone()] } {
            let Some(entry) = compiled(&file) else { continue };
            let entry = entries.entry(entry.name().to_owned()).or_insert(entry);
            // Curses goes by the file's name, even if the entry lacks it. `%` and `~` mark names that a batch changed.
            let name = file.file_name().and_then(|name| name.to_str()).filter(|name| !name.contains(['%', '~']));
            if let Some(name) = name.filter(|name| file != child && !entry.names.iter().any(|known| known == name)) {
                entry.names.push(name.to_owned());
            }
        }
    }
    if entries.is_empty() {
        return Err(io::Error::new(io::ErrorKind::InvalidData, "the folder holds no compiled terminfo"));
    }
    let mut text = String::new();
    for entry in entries.values() {
        if text.len() <= max_bytes {
            terminfo::write(entry, &mut text, &mut Vec::new());
        }
    }
    Ok(text.into_bytes())
}

/// The entry that a terminfo folder holds under this name.
pub(crate) fn find(folder: &Path, name: &str) -> Option<Entry> {
    let first = name.chars().next().filter(|&first| first != '.' && !name.contains(std::path::is_separator))?;
    [first.to_string(), format!("{:02x}", name.as_bytes()[0])]
        .iter()
        .find_map(|letter| compiled(&folder.join(letter).join(name)))
}

fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|child| Ok(child?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Gives `None` for anything else that a folder may hold, such as a README or a dangling link.
fn compiled(path: &Path) -> Option<Entry> {
    bin::read(&read_up_to(Some(path).filter(|path| path.is_file())?, MAX_COMPILED).ok()?).ok()
}

fn read_up_to(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}
