//! Why the store could not do as asked.

use std::io;

use sqlx::migrate::MigrateError;

use crate::format::ReadError;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}")]
    Unreadable(ReadError),
    /// A query asks for more than any use needs.
    #[error("{0}")]
    Excessive(String),
    /// Each string is one fault of an edit or a backup.
    #[error("{}", .0.join("; "))]
    Invalid(Vec<String>),
    #[error("{0}")]
    Conflict(String),
    #[error("there is no source named {0:?}")]
    NoSource(String),

    #[error("the database is locked by another process")]
    Locked,
    #[error("the database is busy with other requests")]
    Busy,
    #[error("the database cannot be written: the disk is full, or the file is at its size limit")]
    Full,
    #[error("the database is corrupt and was left as it is ({0}); restore a backup into a new file")]
    Corrupt(String),
    #[error("the file is not a termcapd database, and was left as it is")]
    Foreign,
    #[error("the database is from a newer release (schema {found}; this one knows {known}), and was left as it is")]
    Newer { found: i64, known: i64 },
    #[error("this user has no data folder; name a database with --db")]
    NoDataFolder,
    #[error("{0}")]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    pub(super) fn invalid(fault: impl ToString) -> Self {
        Self::Invalid(vec![fault.to_string()])
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Self::Unreadable(error)
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        const BUSY: i32 = 5;
        const CORRUPT: i32 = 11;
        const FULL: i32 = 13;
        const NOT_A_DATABASE: i32 = 26;
        // What a quota or a limit on file size gives, and a full disk when the log's index grows.
        const FAILED_WRITE: i32 = 778;
        const FAILED_GROWTH: i32 = 4874;

        let Some(failure) = error.as_database_error() else {
            return if matches!(error, sqlx::Error::PoolTimedOut) { Self::Busy } else { Self::Other(error.into()) };
        };
        let code: i32 = failure.code().and_then(|code| code.parse().ok()).unwrap_or_default();
        match (code & 0xff, code) {
            (BUSY, _) => Self::Locked,
            (CORRUPT | NOT_A_DATABASE, _) => Self::Corrupt(failure.message().to_owned()),
            (FULL, _) | (_, FAILED_WRITE | FAILED_GROWTH) => Self::Full,
            _ => Self::Other(failure.message().into()),
        }
    }
}

impl From<MigrateError> for Error {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::Execute(cause) | MigrateError::ExecuteMigration(cause, _) => cause.into(),
            _ => Self::Other(error.into()),
        }
    }
}

/// JSON that the store wrote itself does not read back.
impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Corrupt(error.to_string())
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Other(error.into())
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::Other(error.into())
    }
}
