//! Storing, reading and removing sources.

use std::path::Path;

use serde::Serialize;
use sqlx::{FromRow, SqliteConnection, query, query_as, query_scalar};
use utoipa::ToSchema;

use super::ancestry;
use super::contents::{self, BUILTIN, Contents, LOCAL, LOCAL_ID, Part};
use super::error::{Error, Result};
use super::feed::FeedWarning;
use super::handle::{Store, Write};
use super::support::compute;
use crate::corpus;
use crate::format::{self, Format, Source};

const LONGEST_NAME: usize = 255;

#[derive(FromRow, Serialize, ToSchema)]
pub(crate) struct SourceInfo {
    name: String,
    #[schema(value_type = Format)]
    format: String,
    /// All that were read, hidden ones too.
    entries: i64,
    /// The size of an upload.
    bytes: Option<i64>,
    #[schema(format = DateTime)]
    stored_at: String,
}

/// What became of an upload.
#[derive(Serialize, ToSchema)]
pub(crate) struct Stored {
    name: String,
    format: Format,
    /// All that were read, hidden ones too.
    entries: usize,
    /// What was wrong with the file and how it was read, and whether the feed leaves some of its terminals out.
    warnings: Vec<FeedWarning>,
    /// How many more warnings the feed has from converting its terminals.
    conversion_warnings: i64,
}

/// A file that has been read, and so can be stored.
pub(crate) struct Upload {
    name: String,
    body: Vec<u8>,
    format: Format,
    contents: Contents,
}

impl Upload {
    /// Parses the file, which takes a while: not for an async thread.
    pub(crate) fn read(name: String, body: Vec<u8>, format: Option<Format>, max_bytes: usize) -> Result<Self> {
        check_name(&name)?;
        let source = contents::read(&name, &body, format, max_bytes)?;
        Ok(Self { name, body, format: source.format, contents: source.into() })
    }

    /// The same for a file that was stored once, which is kept even if this release cannot read it.
    pub(super) fn saved(name: String, body: Vec<u8>, format: Format, max_bytes: usize) -> Result<Self> {
        check_name(&name)?;
        let source = match contents::read(&name, &body, Some(format), max_bytes) {
            Err(error) if !error.too_large => contents::unreadable(error),
            source => source?,
        };
        Ok(Self { name, body, format, contents: source.into() })
    }
}

/// Refuses to change `builtin` or `local` as if it were an upload.
pub(crate) fn check_not_reserved(name: &str) -> Result<()> {
    if [BUILTIN, LOCAL].contains(&name) {
        return Err(Error::Conflict(format!("the source `{name}` cannot be replaced or removed")));
    }
    Ok(())
}

fn check_name(name: &str) -> Result<()> {
    check_not_reserved(name)?;
    if !(1..=LONGEST_NAME).contains(&name.len()) || name.contains(char::is_control) || [".", ".."].contains(&name) {
        let rule =
            format!("a source's name has 1 to {LONGEST_NAME} bytes and no control character, and is not . or ..");
        return Err(Error::invalid(rule));
    }
    Ok(())
}

async fn body(sql: &mut SqliteConnection, name: &str) -> Result<Option<Vec<u8>>> {
    if name == BUILTIN {
        return Ok(Some(corpus::TEXT.into()));
    }
    let body = query_scalar("SELECT body FROM sources WHERE name = ?").bind(name);
    Ok(body.fetch_optional(sql).await?.flatten())
}

impl Store {
    /// In the order in which names are looked up.
    pub(crate) async fn sources(&self) -> Result<Vec<SourceInfo>> {
        let list =
            query_as("SELECT name, format, entries, length(body) AS bytes, stored_at FROM sources ORDER BY rank DESC");
        Ok(list.fetch_all(&self.pools.readers).await?)
    }

    /// The bytes of the upload that has this name, or of the corpus. `local` has none.
    pub(crate) async fn body(&self, name: &str) -> Result<Option<Vec<u8>>> {
        body(&mut *self.pools.readers.acquire().await?, name).await
    }

    /// A stored source with its entries resolved.
    pub(crate) async fn resolved(&self, name: &str) -> Result<Source> {
        let mut snapshot = self.pools.readers.begin().await?;
        let id = contents::id_of(&mut snapshot, Some(name)).await?.unwrap_or_default();
        let contents = Part::whole(&mut snapshot, id).await?.contents(&mut snapshot).await?;
        ancestry::resolved(&mut snapshot, id, contents).await
    }

    /// Resolves a source that is not stored, as if it were.
    pub(crate) async fn resolve(&self, source: Source) -> Result<Source> {
        const NOT_STORED: i64 = 0;
        let contents = compute(|| Ok(source.into())).await?;
        ancestry::resolved(&mut *self.pools.readers.begin().await?, NOT_STORED, contents).await
    }

    /// Stores a file or a terminfo folder at start-up, before `settle`, unless it has not changed.
    pub(crate) async fn ingest(&self, name: String, path: &Path, max_bytes: usize) -> Result<()> {
        let path = path.to_owned();
        let body = compute(move || Ok(format::read_path(&path, max_bytes)?)).await?;
        let same = query_scalar("SELECT EXISTS (SELECT 1 FROM sources WHERE name = ? AND body = ?)");
        if same.bind(&name).bind(&body).fetch_one(&self.pools.readers).await? {
            return Ok(());
        }
        let upload = compute(move || Upload::read(name, body, None, max_bytes)).await?;
        let mut write = self.write().await?;
        write.store_upload(upload, None).await?;
        write.commit_unreported().await
    }
}

impl Write {
    /// As [`Store::body`].
    pub(crate) async fn body(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        body(&mut self.sql, name).await
    }

    /// Stores or replaces a source, which becomes the newest.
    pub(crate) async fn put(mut self, upload: Upload) -> Result<Stored> {
        let (name, format, entries) = (upload.name.clone(), upload.format, upload.contents.source.entries.len());
        let id = self.store_upload(upload, None).await?;
        self.report().await?;
        let warnings = query_as(
            "SELECT *, ? AS source FROM warnings WHERE source_id = ? AND conversion IN (0, 2) ORDER BY line, id",
        );
        let warnings = warnings.bind(&name).bind(id).fetch_all(&mut *self.sql).await?;
        let count = query_scalar("SELECT count(*) FROM warnings WHERE source_id = ? AND conversion = 1");
        let conversion_warnings = count.bind(id).fetch_one(&mut *self.sql).await?;
        self.commit().await?;
        Ok(Stored { name, format, entries, warnings, conversion_warnings })
    }

    pub(crate) async fn remove(mut self, name: &str) -> Result<()> {
        check_not_reserved(name)?;
        let id = contents::id_of(&mut self.sql, Some(name)).await?.unwrap_or_default();
        let mut heirs = self.heirs(&Part::File(id)).await?;
        heirs.files.remove(&id);
        query("DELETE FROM sources WHERE id = ?").bind(id).execute(&mut *self.sql).await?;
        self.derive_heirs(heirs).await?;
        self.commit().await
    }

    pub(super) async fn store_upload(&mut self, upload: Upload, stored_at: Option<&str>) -> Result<i64> {
        let id = query_scalar(
            "INSERT INTO sources (name, rank, format, stored_at, entries, body)
             VALUES (?, (SELECT max(rank) + 1 FROM sources WHERE id <> ?), ?, coalesce(?, strftime('%FT%TZ')), ?, ?)
             ON CONFLICT (name) DO UPDATE SET (rank, format, stored_at, entries, body) =
                 (excluded.rank, excluded.format, excluded.stored_at, excluded.entries, excluded.body)
             RETURNING id",
        )
        .bind(upload.name)
        .bind(LOCAL_ID)
        .bind(upload.format.name())
        .bind(stored_at)
        .bind(upload.contents.source.entries.len() as i64)
        .bind(upload.body)
        .persistent(false)
        .fetch_one(&mut *self.sql)
        .await?;
        self.derive_with_heirs(Part::File(id), upload.contents).await.map(|()| id)
    }
}
