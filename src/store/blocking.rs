//! The store for commands, which have no runtime. A service on the same file sees their writes at once.

use std::io::{Read, Write};
use std::path::Path;

use tokio::runtime::{self, Runtime};

use super::backup::Inventory;
use super::{Error, Limits, Result, Store, Upload, default_path};
use crate::format::Format;

pub(crate) struct Database {
    store: Store,
    runtime: Runtime,
}

impl Database {
    /// Opens or creates the file at `path`, else the one in the user's data folder.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let path = path.map_or_else(default_path, |path| Ok(path.to_owned()))?;
        let runtime = runtime::Builder::new_current_thread().enable_time().build()?;
        // Whoever can open the file needs no limits, and a backup may come from a service that had higher ones.
        let limits = Limits { source_bytes: usize::MAX, ..Limits::default() };
        Ok(Self { store: runtime.block_on(Store::open(&path, limits))?, runtime })
    }

    /// The bytes of an upload.
    pub(crate) fn source(&self, name: &str) -> Result<Option<Vec<u8>>> {
        match self.runtime.block_on(self.store.body(name)) {
            Err(Error::NoSource(_)) => Ok(None),
            found => found,
        }
    }

    /// Stores or replaces an upload.
    pub(crate) fn replace(&self, name: &str, body: Vec<u8>, format: Format) -> Result<()> {
        let upload = Upload::read(name.to_owned(), body, Some(format), &self.store.limits)?;
        self.runtime.block_on(self.store.put(upload)).map(drop)
    }

    /// Removes an upload, if there is one.
    pub(crate) fn remove(&self, name: &str) -> Result<()> {
        match self.runtime.block_on(self.store.remove(name)) {
            Err(Error::NoSource(_)) => Ok(()),
            outcome => outcome,
        }
    }

    pub(crate) fn back_up(&self, out: impl Write) -> Result<Inventory> {
        self.runtime.block_on(self.store.back_up(out))
    }

    pub(crate) fn restore(&self, backup: impl Read) -> Result<Inventory> {
        self.runtime.block_on(self.store.restore(backup, usize::MAX))
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        self.runtime.block_on(self.store.close());
    }
}
