//! The SQLite store.
//!
//! Users' data is the uploaded bytes and the revisions of their edits. All else is derived, in the transaction of the
//! write that changes it: [`index`] reads a source into resolved terminals, [`ancestry`] finds their parents in other
//! sources, and [`report`] converts those that changed and updates their warnings. A read is therefore one query, and
//! opening a database reads no source unless another release made the derived tables.

mod ancestry;
pub(crate) mod backup;
pub(crate) mod blocking;
mod document;
mod edits;
mod error;
mod feed;
mod file;
mod index;
mod report;
mod search;
mod sources;
mod terms;

use std::hash::BuildHasher;
use std::path::Path;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering};
use std::time::Instant;

use sqlx::{Sqlite, Transaction, query, query_scalar};
use tokio::sync::OnceCell;

pub(crate) use document::{Document, Patch, terminfo_name};
pub(crate) use edits::{Action, Editor, Revision};
pub(crate) use error::{Error, Result};
pub(crate) use feed::{FeedWarning, Filter, Order, Summary};
use file::Pools;
pub(crate) use file::default_path;
pub(crate) use search::{Found, Search};
pub(crate) use sources::{SourceInfo, Stored, Upload};
pub(crate) use terms::{Loaded, Term};

use crate::format::ReadOptions;
use crate::{convert, corpus, entry};

/// The sources that always exist, by their rows in the first migration.
const BUILTIN_ID: i64 = 1;
const LOCAL_ID: i64 = 2;
pub(crate) const BUILTIN: &str = "builtin";
pub(crate) const LOCAL: &str = "local";

/// How long a write by another process may go unnoticed, in milliseconds.
const LOOK_INTERVAL: u64 = 2;

/// The most that a source may hold.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) source_bytes: usize,
    pub(crate) depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { source_bytes: ReadOptions::default().max_bytes, depth: entry::MAX_DEPTH }
    }
}

pub(crate) struct Store {
    pools: Pools,
    limits: Limits,
    generation: AtomicI64,
    opened: Instant,
    /// When to read the generation from the file again, in milliseconds from `opened`.
    next_look: AtomicU64,
    verified: OnceCell<()>,
    settled: OnceCell<()>,
}

/// A write under way. Dropping it undoes it.
struct Write<'a> {
    store: &'a Store,
    sql: Transaction<'static, Sqlite>,
    generation: i64,
}

impl Store {
    /// Opens or creates a database whose terminals can be served at once. [`settle`](Self::settle) does the rest.
    pub(crate) async fn open(path: &Path, limits: Limits) -> Result<Self> {
        let store = Self {
            pools: Pools::open(path).await?,
            limits,
            generation: AtomicI64::new(0),
            opened: Instant::now(),
            next_look: AtomicU64::new(0),
            verified: OnceCell::new(),
            settled: OnceCell::new(),
        };
        match store.refresh().await {
            Ok(()) => Ok(store),
            Err(error) => {
                store.close().await;
                Err(error)
            }
        }
    }

    /// Derives everything again if another release, or none, did it last.
    async fn refresh(&self) -> Result<()> {
        let corpus = rustc_hash::FxBuildHasher.hash_one(corpus::TEXT);
        let release = format!("{} {} {corpus:016x}", env!("CARGO_PKG_VERSION"), convert::REVISION);
        let indexed_by: String = query_scalar("SELECT indexed_by FROM state").fetch_one(&self.pools.readers).await?;
        if indexed_by != release {
            let mut write = self.write().await?;
            write.index_afresh().await?;
            query("UPDATE state SET indexed_by = ?").bind(release).execute(&mut *write.sql).await?;
            write.commit_unreported().await?;
        }
        Ok(())
    }

    /// Checks the file and completes the warnings that opening left for later. Reading warnings waits for this.
    pub(crate) async fn settle(&self) -> Result<()> {
        let work = async || {
            self.verify().await?;
            let pending =
                query_scalar("SELECT EXISTS (SELECT 1 FROM unreported)").fetch_one(&self.pools.readers).await?;
            if pending { self.write().await?.commit().await } else { Ok(()) }
        };
        self.settled.get_or_try_init(work).await.copied()
    }

    /// A number that grows with each write, whichever process makes it.
    pub(crate) async fn generation(&self) -> i64 {
        let now = self.opened.elapsed().as_millis() as u64;
        if now >= self.next_look.load(Ordering::Relaxed) {
            self.next_look.store(now + LOOK_INTERVAL, Ordering::Relaxed);
            // A file that cannot be read is reported by the first request that needs it.
            if let Ok(stored) = query_scalar("SELECT generation FROM state").fetch_one(&self.pools.readers).await {
                self.generation.fetch_max(stored, Ordering::AcqRel);
            }
        }
        self.generation.load(Ordering::Acquire)
    }

    pub(crate) async fn close(&self) {
        self.pools.close().await;
    }

    async fn verify(&self) -> Result<()> {
        self.verified.get_or_try_init(|| file::verify(&self.pools.readers)).await.copied()
    }

    async fn write(&self) -> Result<Write<'_>> {
        self.verify().await?;
        let mut sql = self.pools.writer.begin_with("BEGIN IMMEDIATE").await?;
        let count = query_scalar("UPDATE state SET generation = generation + 1 RETURNING generation");
        Ok(Write { store: self, generation: count.fetch_one(&mut *sql).await?, sql })
    }
}

impl Write<'_> {
    async fn commit(mut self) -> Result<()> {
        self.report().await?;
        self.commit_unreported().await
    }

    /// Leaves the conversion warnings to [`Store::settle`], which must not have been called yet.
    async fn commit_unreported(self) -> Result<()> {
        self.sql.commit().await?;
        self.store.generation.fetch_max(self.generation, Ordering::AcqRel);
        Ok(())
    }
}

/// Does work that would hold up the runtime.
async fn compute<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await?
}

/// A list as one parameter, for `json_each` to read.
fn json_list<T: serde::Serialize>(items: impl IntoIterator<Item = T>) -> String {
    serde_json::to_string(&Vec::from_iter(items)).expect("a list of plain values is JSON")
}
