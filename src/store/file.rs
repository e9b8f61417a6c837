//! The database file: where it lives, and opening it without harming one that we cannot use.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::migrate::Migrator;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{SqliteExecutor, SqlitePool, query, query_as, query_scalar};

use super::{Error, Result};

static MIGRATOR: Migrator = sqlx::migrate!();

/// Set by the first migration.
const APPLICATION_ID: u32 = u32::from_be_bytes(*b"TCAP");
/// How long another process may hold the lock before a write gives up.
const LOCK_PATIENCE: Duration = Duration::from_secs(5);
/// How long a write waits behind this process's other writes.
const QUEUE_PATIENCE: Duration = Duration::from_secs(30);
const IDLE_READER: Duration = Duration::from_secs(30);
/// A reader needs little cache of its own, since the system has the file in memory.
const READER_PAGES: &str = "128";
const KEPT_LOG_BYTES: &str = "16777216";

/// The database in the user's data folder.
pub(crate) fn default_path() -> Result<PathBuf> {
    Ok(dirs::data_dir().ok_or(Error::NoDataFolder)?.join("termcapd").join("termcapd.db"))
}

/// Enough that look-ups find one free while each heavy job holds another.
fn most_readers() -> u32 {
    4 + 2 * std::thread::available_parallelism().map_or(1, NonZero::get) as u32
}

/// Connections to one file. SQLite takes one writer at a time, so ours queue for a single connection.
pub(super) struct Pools {
    pub(super) readers: SqlitePool,
    pub(super) writer: SqlitePool,
}

impl Pools {
    /// Opens the file, and creates or migrates it if need be.
    pub(super) async fn open(path: &Path) -> Result<Self> {
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder)?;
        }
        let options = SqliteConnectOptions::new()
            .filename(path)
            .busy_timeout(LOCK_PATIENCE)
            .synchronous(SqliteSynchronous::Full)
            .pragma("journal_size_limit", KEPT_LOG_BYTES);
        let pool = || SqlitePoolOptions::new().test_before_acquire(false).acquire_timeout(QUEUE_PATIENCE);
        let readers = pool().max_connections(most_readers()).idle_timeout(IDLE_READER);
        let writer = pool().max_connections(1).idle_timeout(None).max_lifetime(None);
        let pools = Self {
            readers: readers
                .connect_lazy_with(options.clone().pragma("query_only", "ON").pragma("cache_size", READER_PAGES)),
            writer: writer.connect_with(options.create_if_missing(true)).await?,
        };
        if let Err(error) = migrate(&pools.writer).await {
            pools.close().await;
            return Err(error);
        }
        Ok(pools)
    }

    /// Closes every connection, which folds the write-ahead log into the file.
    pub(super) async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}

async fn migrate(writer: &SqlitePool) -> Result<()> {
    let (application, version, tables): (u32, i64, i64) = query_as(
        "SELECT application_id, user_version,
                (SELECT count(*) FROM sqlite_schema WHERE type = 'table' AND name <> '_sqlx_migrations')
         FROM pragma_application_id, pragma_user_version",
    )
    .fetch_one(writer)
    .await?;
    let version = match application {
        APPLICATION_ID => {
            let applied: i64 = query_scalar("SELECT max(version) FROM _sqlx_migrations").fetch_one(writer).await?;
            version.max(applied)
        }
        0 if tables == 0 && version == 0 => 0,
        _ => return Err(Error::Foreign),
    };
    let known = MIGRATOR.iter().map(|migration| migration.version).max().unwrap_or_default();
    if version > known {
        return Err(Error::Newer { found: version, known });
    }
    if version < known {
        verify(writer).await?;
        query("PRAGMA journal_mode = WAL").execute(writer).await?;
        // Under the write lock, so that two processes starting together do not both migrate.
        let mut transaction = writer.begin_with("BEGIN IMMEDIATE").await?;
        MIGRATOR.run_direct(None, &mut *transaction, false).await?;
        transaction.commit().await?;
    }
    Ok(())
}

/// Reads the whole file, and fails if it is damaged.
pub(super) async fn verify(database: impl SqliteExecutor<'_>) -> Result<()> {
    let verdict: String = query_scalar("PRAGMA quick_check(1)").fetch_one(database).await?;
    if verdict == "ok" { Ok(()) } else { Err(Error::Corrupt(verdict.replace('\n', " "))) }
}
