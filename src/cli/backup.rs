//! `termcapd backup` and `termcapd restore`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};
use tempfile::NamedTempFile;

use super::console;
use crate::api::DepthArg;
use crate::store::backup::Inventory;
use crate::store::blocking::Database;
use crate::store::{Depth, default_path};

/// The flag that names the database.
#[derive(clap::Args)]
pub(super) struct DatabaseArg {
    /// The database [default: termcapd/termcapd.db in the user's data folder]
    #[arg(long, env = "TERMCAPD_DB", value_name = "FILE")]
    db: Option<PathBuf>,
}

impl DatabaseArg {
    pub(super) fn is_default(&self) -> bool {
        self.db.is_none()
    }

    pub(super) fn path(&self) -> anyhow::Result<PathBuf> {
        Ok(self.db.clone().map_or_else(default_path, Ok)?)
    }
}

/// Dump every upload and revision, even while the service runs
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  termcapd backup saved.tar.gz\n  termcapd backup --db t.db | tar tz")]
pub(super) struct BackupArgs {
    /// Where to write the .tar.gz; standard output for - or none
    file: Option<PathBuf>,
    #[command(flatten)]
    database: DatabaseArg,
}

/// Restore a backup, whole, into a new or empty database
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  termcapd restore saved.tar.gz --db new.db")]
pub(super) struct RestoreArgs {
    /// The backup; standard input for - or none
    file: Option<PathBuf>,
    #[command(flatten)]
    database: DatabaseArg,
    #[command(flatten)]
    depth: DepthArg,
}

pub(super) fn backup(args: BackupArgs) -> anyhow::Result<ExitCode> {
    let path = args.database.path()?;
    ensure!(path.is_file(), "there is no database at {}", path.display());
    let database = open(&path, Depth::AsStored)?;
    let inventory = match args.file.filter(|file| file.as_os_str() != "-") {
        Some(file) => {
            let same = file.canonicalize().is_ok_and(|file| path.canonicalize().is_ok_and(|path| path == file));
            ensure!(!same, "{} is the database itself", file.display());
            back_up_to(&database, &file).with_context(|| format!("cannot write {}", file.display()))?
        }
        None => {
            ensure!(!io::stdout().is_terminal(), "a backup is not text: name a file, or redirect the output");
            database.back_up(io::stdout().lock())?
        }
    };
    tell("saved", &inventory)
}

pub(super) fn restore(args: RestoreArgs) -> anyhow::Result<ExitCode> {
    let backup = console::open(args.file.as_deref())?;
    tell("restored", &open(&args.database.path()?, args.depth.or(Depth::AsStored))?.restore(backup)?)
}

fn open(path: &Path, depth: Depth) -> anyhow::Result<Database> {
    Database::open_at_depth(path, depth).with_context(|| format!("cannot open {}", path.display()))
}

/// An older backup of that name is replaced only by a whole new one.
fn back_up_to(database: &Database, file: &Path) -> anyhow::Result<Inventory> {
    if file.metadata().is_ok_and(|old| !old.is_file()) {
        return Ok(database.back_up(std::fs::File::create(file)?)?);
    }
    let draft = NamedTempFile::new_in(std::path::absolute(file)?.parent().context("it is a folder")?)?;
    let inventory = database.back_up(draft.as_file())?;
    draft.as_file().sync_all()?;
    draft.persist(file)?;
    Ok(inventory)
}

fn tell(verb: &str, inventory: &Inventory) -> anyhow::Result<ExitCode> {
    writeln!(io::stderr(), "{verb}: sources {}, revisions {}", inventory.sources, inventory.revisions)?;
    Ok(ExitCode::SUCCESS)
}
