//! The folder that compiled entries go to when none is named.

use std::env;
use std::path::{Path, PathBuf};

use crate::dialect::bin::ARMOURS;
use crate::lookup::SYSTEM_FOLDERS;

/// As ncurses chooses: the environment's folder, else the system's, and `~/.terminfo` if that one cannot be written.
pub(super) fn choose() -> Option<PathBuf> {
    let is_entry = |list: &std::ffi::OsString| {
        ARMOURS.iter().any(|armour| list.as_encoded_bytes().starts_with(format!("{armour}:").as_bytes()))
    };
    let lists: Vec<_> =
        ["TERMINFO", "MYTERMINFO"].iter().filter_map(env::var_os).filter(|list| !is_entry(list)).collect();
    let named: Vec<_> = lists.iter().flat_map(env::split_paths).filter(|path| !path.as_os_str().is_empty()).collect();
    let system = || SYSTEM_FOLDERS.map(PathBuf::from).into_iter().find(|folder| folder.is_dir());
    let preferred = named.iter().find(|folder| folder.is_dir()).or(named.first()).cloned().or_else(system);
    let own = env::var_os("HOME").map(|home| Path::new(&home).join(".terminfo"));
    preferred.into_iter().chain(own).find(|folder| can_write(folder))
}

/// Whether files can be made in the folder, once it is made itself.
fn can_write(folder: &Path) -> bool {
    let nearest = folder.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(nearest).is_ok()
}
