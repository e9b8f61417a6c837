//! The store for commands, which have no runtime. A service on the same file sees their writes at once.

use std::io::{Read, Write};
use std::path::Path;

use tokio::runtime::{self, Runtime};

use super::backup::Inventory;
use super::error::{Error, Result};
use super::file::default_path;
use super::handle::Store;
use super::opening::Depth;
use super::sources::Upload;
use crate::format::Format;

/// Whoever can open the file needs no limits, and a backup may come from a service that had high ones.
const ANY_SIZE: usize = usize::MAX;

pub(crate) struct Database {
    store: Store,
    runtime: Runtime,
}

impl Database {
    /// Opens or creates the file at `path`, else the one in the user's data folder.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        Self::open_at_depth(&path.map_or_else(default_path, |path| Ok(path.to_owned()))?, Depth::AsStored)
    }

    pub(crate) fn open_at_depth(path: &Path, depth: Depth) -> Result<Self> {
        let runtime = runtime::Builder::new_current_thread().enable_time().build()?;
        Ok(Self { store: runtime.block_on(Store::open(path, depth))?, runtime })
    }

    /// The bytes of an upload.
    pub(crate) fn source(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.runtime.block_on(self.store.body(name))
    }

    /// Stores or replaces an upload.
    pub(crate) fn replace(&self, name: &str, body: Vec<u8>, format: Format) -> Result<()> {
        let upload = Upload::read(name.to_owned(), body, Some(format), ANY_SIZE)?;
        self.runtime.block_on(async { self.store.write().await?.put(upload).await }).map(drop)
    }

    /// Removes an upload, if there is one.
    pub(crate) fn remove(&self, name: &str) -> Result<()> {
        match self.runtime.block_on(async { self.store.write().await?.remove(name).await }) {
            Err(Error::NoSource(_)) => Ok(()),
            outcome => outcome,
        }
    }

    pub(crate) fn back_up(&self, out: impl Write) -> Result<Inventory> {
        self.runtime.block_on(self.store.back_up(out))
    }

    pub(crate) fn restore(&self, backup: impl Read) -> Result<Inventory> {
        self.runtime.block_on(async { self.store.write().await?.restore(backup, ANY_SIZE).await })
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        self.runtime.block_on(self.store.close());
    }
}
