//! An open database, and a write to it.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering};
use std::time::Instant;

use sqlx::{Sqlite, Transaction, query_as, query_scalar};
use tokio::sync::OnceCell;

use super::error::Result;
use super::file::{self, Pools};

/// How long a write by another process may go unnoticed, in milliseconds.
const LOOK_INTERVAL: u64 = 2;

pub(crate) struct Store {
    pub(super) pools: Pools,
    generation: Arc<AtomicI64>,
    opened: Instant,
    /// When to read the generation from the file again, in milliseconds from `opened`.
    next_look: AtomicU64,
    verified: OnceCell<()>,
    /// Whether the warnings are known to be complete.
    pub(super) settled: AtomicBool,
}

/// A write under way. It holds the lock, so what it finds stays true until it commits. Dropping it undoes it.
pub(crate) struct Write {
    pub(super) sql: Transaction<'static, Sqlite>,
    /// The longest chain of parents.
    pub(super) depth: usize,
    /// Whether the sources are as they were, and only the release that reads them is another.
    pub(super) is_upgrade: bool,
    /// The sources whose terminals it has derived again.
    pub(super) derived: BTreeSet<i64>,
    generation: i64,
    published: Arc<AtomicI64>,
}

impl Store {
    pub(super) async fn connect(path: &Path) -> Result<Self> {
        Ok(Self {
            pools: Pools::open(path).await?,
            generation: Arc::default(),
            opened: Instant::now(),
            next_look: AtomicU64::new(0),
            verified: OnceCell::new(),
            settled: AtomicBool::new(false),
        })
    }

    /// A number that grows with each write, whichever process makes it.
    pub(crate) async fn generation(&self) -> i64 {
        let now = self.opened.elapsed().as_millis() as u64;
        if now >= self.next_look.load(Ordering::Relaxed) {
            self.next_look.store(now + LOOK_INTERVAL, Ordering::Relaxed);
            // A file that cannot be read is reported by the first request that needs it.
            let look = Box::pin(query_scalar("SELECT generation FROM state").fetch_one(&self.pools.lookups));
            if let Ok(stored) = look.await {
                self.generation.fetch_max(stored, Ordering::AcqRel);
            }
        }
        self.generation.load(Ordering::Acquire)
    }

    pub(crate) async fn close(&self) {
        self.pools.close().await;
    }

    pub(super) async fn verify(&self) -> Result<()> {
        self.verified.get_or_try_init(|| file::verify(&self.pools.readers)).await.copied()
    }

    /// Waits for the write lock.
    pub(crate) async fn write(&self) -> Result<Write> {
        self.verify().await?;
        let mut sql = self.pools.lock().await?;
        let count = query_as("UPDATE state SET generation = generation + 1 RETURNING generation, depth");
        let (generation, depth): (i64, u32) = count.fetch_one(&mut *sql).await?;
        let published = self.generation.clone();
        Ok(Write { sql, depth: depth as usize, is_upgrade: false, derived: BTreeSet::new(), generation, published })
    }
}

impl Write {
    /// Leaves the conversion warnings to `Store::settle`, which must not have been called yet.
    pub(super) async fn commit_unreported(self) -> Result<()> {
        self.sql.commit().await?;
        self.published.fetch_max(self.generation, Ordering::AcqRel);
        Ok(())
    }
}
