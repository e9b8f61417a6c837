//! How a terminal is named on the command line, for the subcommands that run its emulator.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};

use super::source;
use crate::cap::Target;
use crate::convert::{self, Family};
use crate::corpus;
use crate::entry::Entry;
use crate::format::{Emulator, Format, Terminal};
use crate::lookup::Search;
use crate::vm::Program;

const SUGGESTIONS: usize = 5;
/// The most slips of the hand between a name and one that is suggested for it.
const NEAR: usize = 2;

#[derive(clap::Args)]
pub(super) struct Choice {
    /// A terminal's name, or a file that describes one: termcap, terminfo, .CAP, .TRM and so on
    term: String,
    /// Look the terminal up in this file, and not among the built-in ones
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// The version of TERMCC to compile for: 1.01, 1.02 or 1.04
    #[arg(long, value_name = "VERSION")]
    target: Option<Target>,
    /// The family whose commands it also obeys, or none; by default the one that its entry fits
    #[arg(long, value_name = "NAME")]
    family: Option<Family>,
}

impl Choice {
    /// The name or the file, as it was typed.
    pub fn name(&self) -> &str {
        &self.term
    }

    /// The terminal's entry, and its emulator as loaded from the .TRM.
    pub fn load(&self) -> anyhow::Result<(Entry, Program)> {
        let (entry, emulator) = self.find()?;
        let options = convert::Options { target: self.target.unwrap_or_default(), family: self.family };
        let trm = match emulator.as_ref() {
            None => convert::compile(&entry, &options).trm,
            Some(_) if self.family.is_some() => bail!("--family is for an entry, and {} is a program", self.term),
            emulator => Terminal { entry: &entry, emulator }.write(Format::Trm, self.target)?.bytes,
        };
        Ok((entry, Program::load(&trm)?))
    }

    /// The terminal's entry, and its program if it came as one.
    fn find(&self) -> anyhow::Result<(Entry, Option<Emulator>)> {
        let term = self.name();
        let mut found = if let Some(file) = &self.source {
            let mut found = source::load(file, None)?;
            source::select(&mut found, term, file)?;
            found
        } else if let Some(entry) = corpus::find(term) {
            return Ok((entry, None));
        } else if Path::new(term).exists() {
            source::load(Path::new(term), None)?
        } else {
            return Ok((Search::from_env().find(Some(term)).map_err(|_| unknown(term))?, None));
        };
        Ok((found.entries.swap_remove(0), found.emulators.into_iter().next()))
    }
}

fn unknown(term: &str) -> anyhow::Error {
    let typed = term.to_lowercase();
    let distances = corpus::all_names().map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name));
    let mut near: Vec<_> = distances.filter(|&(distance, _)| distance <= NEAR).collect();
    near.sort_unstable();
    let near: Vec<_> = near.into_iter().take(SUGGESTIONS).map(|(_, name)| name).collect();
    let hint = if near.is_empty() { String::new() } else { format!("; near names are {}", near.join(", ")) };
    anyhow!("there is no terminal or file named {term:?}{hint}")
}
