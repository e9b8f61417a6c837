//! Bringing a database up to date with the release that opens it.

use std::hash::BuildHasher;
use std::path::Path;
use std::sync::atomic::Ordering;

use sqlx::{SqliteExecutor, query, query_as, query_scalar};

use super::error::{Error, Result};
use super::handle::Store;
use crate::{convert, corpus};

/// The longest chain of parents to follow. The database keeps it, so that all the processes on one file agree.
#[derive(Clone, Copy)]
pub(crate) enum Depth {
    AsStored,
    AtLeast(usize),
    Exactly(usize),
}

/// All that the derived tables depend on besides what users stored.
#[derive(PartialEq)]
struct Recipe {
    release: String,
    depth: usize,
}

impl Recipe {
    /// The one to derive everything by, unless that is the stored one.
    async fn if_new(sql: impl SqliteExecutor<'_>, depth: Depth) -> Result<Option<Self>> {
        let (release, stored_depth): (_, u32) = query_as("SELECT indexed_by, depth FROM state").fetch_one(sql).await?;
        let stored = Self { release, depth: stored_depth as usize };
        let corpus = rustc_hash::FxBuildHasher.hash_one(corpus::TEXT);
        let wanted = Self {
            release: format!("{} {} {corpus:016x}", env!("CARGO_PKG_VERSION"), convert::REVISION),
            depth: match depth {
                Depth::AsStored => stored.depth,
                Depth::AtLeast(least) => stored.depth.max(least),
                Depth::Exactly(depth) => depth,
            },
        };
        Ok((wanted != stored).then_some(wanted))
    }
}

impl Store {
    /// Opens or creates a database whose terminals can be served at once. [`settle`](Self::settle) does the rest.
    pub(crate) async fn open(path: &Path, depth: Depth) -> Result<Self> {
        let store = Self::connect(path).await?;
        match store.refresh(depth).await {
            Ok(()) => Ok(store),
            Err(error) => {
                store.close().await;
                Err(error)
            }
        }
    }

    async fn refresh(&self, depth: Depth) -> Result<()> {
        if Recipe::if_new(&self.pools.lookups, depth).await?.is_none() {
            return Ok(());
        }
        let mut write = self.write().await?;
        // Another process may have done it while this one waited for the lock.
        let Some(recipe) = Recipe::if_new(&mut *write.sql, depth).await? else { return Ok(()) };
        (write.depth, write.is_upgrade) = (recipe.depth, true);
        write.derive_everything().await?;
        let record = query("UPDATE state SET indexed_by = ?, depth = ?");
        record.bind(recipe.release).bind(recipe.depth as u32).execute(&mut *write.sql).await?;
        write.commit_unreported().await
    }

    /// Checks the file and completes the warnings that opening left for later. Call it before reading warnings.
    pub(crate) async fn settle(&self) -> Result<()> {
        const PENDING: &str = "SELECT EXISTS (SELECT 1 FROM unreported)";
        if self.settled.load(Ordering::Acquire) {
            return Ok(());
        }
        self.verify().await?;
        while query_scalar(PENDING).fetch_one(&self.pools.lookups).await? {
            let mut write = match self.write().await {
                // The write ahead of this one is doing the work.
                Err(Error::Busy) => continue,
                write => write?,
            };
            if query_scalar(PENDING).fetch_one(&mut *write.sql).await? {
                write.commit().await?;
            }
        }
        self.settled.store(true, Ordering::Release);
        Ok(())
    }
}
