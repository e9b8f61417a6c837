//! The database file: where it lives, and opening it without harming one that we cannot use.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use sqlx::migrate::Migrator;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{
    Connection, Sqlite, SqliteConnection, SqliteExecutor, SqlitePool, Transaction, query, query_as, query_scalar,
};

use super::error::{Error, Result};

static MIGRATOR: Migrator = sqlx::migrate!();

/// Set by the first migration.
const APPLICATION_ID: u32 = u32::from_be_bytes(*b"TCAP");
/// How long another process may hold the lock before a write gives up.
const LOCK_PATIENCE: Duration = Duration::from_secs(5);
const LOCK_RETRY: Duration = Duration::from_millis(10);
/// How long a write waits behind this process's other writes.
const QUEUE_PATIENCE: Duration = Duration::from_secs(30);
const LOOKUP_CONNECTIONS: u32 = 4;
/// More than there can be jobs, so that no job waits for a connection. They are opened only as needed.
const READER_CONNECTIONS: u32 = 2048;
const IDLE_READER: Duration = Duration::from_secs(30);
/// A reader needs little cache of its own, since the system has the file in memory.
const READER_PAGES: &str = "128";
const KEPT_LOG_BYTES: &str = "16777216";

/// The database in the user's data folder.
pub(crate) fn default_path() -> Result<PathBuf> {
    Ok(dirs::data_dir().ok_or(Error::NoDataFolder)?.join("termcapd").join("termcapd.db"))
}

/// Connections to one file.
pub(super) struct Pools {
    /// Only for queries that find a few short values by their keys, so that these never wait behind a long one.
    pub(super) lookups: SqlitePool,
    /// For all other reads. It is for the caller to bound how many run at once.
    pub(super) readers: SqlitePool,
    /// SQLite takes one writer at a time, so ours queue for a single connection.
    writer: SqlitePool,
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
        let mut first = SqliteConnection::connect_with(&options.clone().create_if_missing(true)).await?;
        let migrated = migrate(&mut first).await;
        migrated.and(first.close().await.map_err(Error::from))?;

        let pool = || SqlitePoolOptions::new().test_before_acquire(false).acquire_timeout(QUEUE_PATIENCE);
        let reading = options.clone().pragma("query_only", "ON").pragma("cache_size", READER_PAGES);
        let readers = |most| pool().max_connections(most).idle_timeout(IDLE_READER).connect_lazy_with(reading.clone());
        let writer = pool().max_connections(1).idle_timeout(None).max_lifetime(None);
        Ok(Self {
            lookups: readers(LOOKUP_CONNECTIONS),
            readers: readers(READER_CONNECTIONS),
            writer: writer.connect_lazy_with(options.busy_timeout(Duration::ZERO)),
        })
    }

    /// Takes the write lock. While another process has it, each waiting write gives up the connection between its
    /// tries, so that they all wait out their patience together and not one after another.
    pub(super) async fn lock(&self) -> Result<Transaction<'static, Sqlite>> {
        let mut first_refusal = None;
        loop {
            match self.writer.begin_with("BEGIN IMMEDIATE").await.map_err(Error::from) {
                Err(Error::Locked) if first_refusal.get_or_insert_with(Instant::now).elapsed() < LOCK_PATIENCE => {
                    tokio::time::sleep(LOCK_RETRY).await;
                }
                outcome => return outcome,
            }
        }
    }

    /// Closes every connection, which folds the write-ahead log into the file.
    pub(super) async fn close(&self) {
        for pool in [&self.lookups, &self.readers, &self.writer] {
            pool.close().await;
        }
    }
}

async fn migrate(writer: &mut SqliteConnection) -> Result<()> {
    let (application, version, tables): (u32, i64, i64) = query_as(
        "SELECT application_id, user_version,
                (SELECT count(*) FROM sqlite_schema WHERE type = 'table' AND name <> '_sqlx_migrations')
         FROM pragma_application_id, pragma_user_version",
    )
    .fetch_one(&mut *writer)
    .await?;
    let version = match application {
        APPLICATION_ID => {
            let applied: i64 =
                query_scalar("SELECT max(version) FROM _sqlx_migrations").fetch_one(&mut *writer).await?;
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
        verify(&mut *writer).await?;
        query("PRAGMA journal_mode = WAL").execute(&mut *writer).await?;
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
