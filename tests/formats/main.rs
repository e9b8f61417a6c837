//! Reading, resolving, expanding and writing terminal descriptions, through the library and the subcommands.

#[cfg(feature = "server")]
mod commands;
mod expansion;
mod export;
mod geos;
mod inheritance;
mod lookup;
mod oddities;
mod pasted;
mod properties;
mod saved_files;
mod support;
mod termchs;
