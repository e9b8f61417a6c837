//! Terminfo folders: `v/vt100`, or `76/vt100` where file names ignore case.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::bin::Compiled;
use super::terminfo;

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
            let Some(entry) = compiled(&file).and_then(|compiled| compiled.entry()) else { continue };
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
pub(crate) fn find(folder: &Path, name: &str) -> Option<Compiled> {
    let by_hex = || folder.join(format!("{:02x}", name.as_bytes()[0])).join(name);
    compiled(&by_letter(folder, name)?).or_else(|| compiled(&by_hex()))
}

/// [`find`] with fewer questions to the system, which lays its own folders out in one way and keeps only files there.
pub(crate) fn find_installed(folder: &Path, name: &str) -> Option<Compiled> {
    if cfg!(target_os = "linux") { open(&by_letter(folder, name)?) } else { find(folder, name) }
}

/// Gives `None` for a name that would lead out of the folder.
fn by_letter(folder: &Path, name: &str) -> Option<PathBuf> {
    let first = name.chars().next().filter(|&first| first != '.' && !name.contains(std::path::is_separator))?;
    let mut path = PathBuf::with_capacity(folder.as_os_str().len() + name.len() + "/x/".len());
    path.extend([folder, name[..first.len_utf8()].as_ref(), name.as_ref()]);
    Some(path)
}

fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|child| Ok(child?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Gives `None` for anything else that a folder may hold, such as a README or a dangling link.
fn compiled(path: &Path) -> Option<Compiled> {
    open(Some(path).filter(|path| path.is_file())?)
}

fn open(path: &Path) -> Option<Compiled> {
    let mut file = File::open(path).ok()?;
    let mut bytes = vec![0; file.metadata().ok()?.len().min(MAX_COMPILED) as usize];
    file.read_exact(&mut bytes).ok()?;
    Compiled::new(bytes).ok()
}

fn read_up_to(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}
