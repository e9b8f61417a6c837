//! Storing, reading and removing sources.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Serialize;
use sqlx::{FromRow, SqliteConnection, query, query_as, query_scalar};
use utoipa::ToSchema;

use super::ancestry::{self, Ancestry};
use super::{BUILTIN, BUILTIN_ID, Error, FeedWarning, LOCAL, LOCAL_ID, Limits, Result, Store, Write, compute, edits};
use crate::entry::Entry;
use crate::format::{self, Format, ReadOptions, Source};
use crate::{Warning, WarningKind, corpus};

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
    /// What was wrong with the file, and how it was read.
    warnings: Vec<FeedWarning>,
    /// How many more warnings the feed has from converting its terminals.
    conversion_warnings: i64,
}

/// What a source says, before inheritance.
pub(super) struct Contents {
    pub(super) source: Source,
    pub(super) outside_parents: BTreeSet<String>,
}

impl From<Source> for Contents {
    fn from(source: Source) -> Self {
        Self { outside_parents: ancestry::outside_parents(&source.entries), source }
    }
}

/// A file that has been read, and so can be stored.
pub(crate) struct Upload {
    name: String,
    body: Vec<u8>,
    contents: Contents,
}

impl Upload {
    /// Parses the file, which takes a while: not for an async thread.
    pub(crate) fn read(name: String, body: Vec<u8>, format: Option<Format>, limits: &Limits) -> Result<Self> {
        check_name(&name)?;
        let source = limits.read(&name, &body, format)?;
        Ok(Self { name, body, contents: source.into() })
    }
}

impl Limits {
    /// Parses a file within these limits.
    pub(crate) fn read(&self, name: &str, body: &[u8], format: Option<Format>) -> Result<Source> {
        format::read(body, ReadOptions { format, name, max_bytes: self.source_bytes }).map_err(Error::Unreadable)
    }
}

/// Parses a stored file again. It was within the limits when it came, so none applies.
pub(super) fn read_again(name: &str, body: &[u8], format: &str) -> Result<Source> {
    Limits { source_bytes: usize::MAX, ..Limits::default() }.read(name, body, format.parse().ok())
}

/// A source that no file holds.
pub(super) fn of_entries(entries: Vec<Entry>) -> Source {
    Source { format: Format::Terminfo, entries, emulators: Vec::new(), warnings: Vec::new() }
}

fn check_name(name: &str) -> Result<()> {
    if [BUILTIN, LOCAL].contains(&name) {
        return Err(Error::Conflict(format!("the source `{name}` cannot be replaced or removed")));
    }
    if !(1..=LONGEST_NAME).contains(&name.len()) || name.contains(char::is_control) || [".", ".."].contains(&name) {
        let rule =
            format!("a source's name has 1 to {LONGEST_NAME} bytes and no control character, and is not . or ..");
        return Err(Error::invalid(rule));
    }
    Ok(())
}

/// The row of the source that a request picks, if it picks one.
pub(super) async fn id_of(sql: &mut SqliteConnection, name: Option<&str>) -> Result<Option<i64>> {
    let Some(name) = name else { return Ok(None) };
    let id = query_scalar("SELECT id FROM sources WHERE name = ?").bind(name).fetch_optional(sql).await?;
    id.map(Some).ok_or_else(|| Error::NoSource(name.to_owned()))
}

/// What a stored source says.
pub(super) async fn contents(sql: &mut SqliteConnection, id: i64) -> Result<Contents> {
    if id == LOCAL_ID {
        return Ok(of_entries(edits::entries(sql).await?).into());
    }
    let row = query_as("SELECT name, format, body FROM sources WHERE id = ?").bind(id).fetch_one(sql);
    let (name, format, body): (String, String, Option<Vec<u8>>) = row.await?;
    compute(move || {
        let body = if id == BUILTIN_ID { corpus::TEXT.as_bytes() } else { body.as_deref().unwrap_or_default() };
        // A file that another release accepted must not keep the database from opening.
        let source = read_again(&name, body, &format).unwrap_or_else(|error| {
            let message = format!("this release cannot read the source, and serves none of it: {error}");
            Source { warnings: vec![Warning::new(WarningKind::Syntax, message)], ..of_entries(Vec::new()) }
        });
        Ok(source.into())
    })
    .await
}

impl Store {
    /// In the order in which names are looked up.
    pub(crate) async fn sources(&self) -> Result<Vec<SourceInfo>> {
        let list =
            query_as("SELECT name, format, entries, length(body) AS bytes, stored_at FROM sources ORDER BY rank DESC");
        Ok(list.fetch_all(&self.pools.readers).await?)
    }

    /// The bytes of an upload, or of the corpus. `local` has none.
    pub(crate) async fn body(&self, name: &str) -> Result<Option<Vec<u8>>> {
        if name == BUILTIN {
            return Ok(Some(corpus::TEXT.into()));
        }
        let body = query_scalar("SELECT body FROM sources WHERE name = ?").bind(name);
        body.fetch_optional(&self.pools.readers).await?.ok_or_else(|| Error::NoSource(name.to_owned()))
    }

    /// A stored source with its entries resolved.
    pub(crate) async fn resolved(&self, name: &str) -> Result<Source> {
        let mut snapshot = self.pools.readers.begin().await?;
        let id = id_of(&mut snapshot, Some(name)).await?.unwrap_or_default();
        let contents = contents(&mut snapshot, id).await?;
        self.resolve_in(&mut snapshot, id, contents).await
    }

    /// Resolves a source that is not stored, as if it were.
    pub(crate) async fn resolve(&self, source: Source) -> Result<Source> {
        const NOT_STORED: i64 = 0;
        let contents = compute(|| Ok(source.into())).await?;
        self.resolve_in(&mut *self.pools.readers.begin().await?, NOT_STORED, contents).await
    }

    pub(super) async fn resolve_in(&self, sql: &mut SqliteConnection, id: i64, contents: Contents) -> Result<Source> {
        let Contents { mut source, outside_parents } = contents;
        let (ancestry, depth) = (Ancestry::load(sql, id, outside_parents).await?, self.limits.depth);
        compute(move || {
            let resolved = ancestry.resolve(&source.entries, depth);
            source.entries = resolved.entries;
            source.warnings.extend(resolved.warnings);
            Ok(source)
        })
        .await
    }

    /// Stores or replaces a source, which becomes the newest.
    pub(crate) async fn put(&self, upload: Upload) -> Result<Stored> {
        let source = &upload.contents.source;
        let (name, format, entries) = (upload.name.clone(), source.format, source.entries.len());
        let mut write = self.write().await?;
        let id = write.put(upload, None).await?;
        write.report().await?;
        let warnings =
            query_as("SELECT *, ? AS source FROM warnings WHERE source_id = ? AND conversion = 0 ORDER BY line, id");
        let warnings = warnings.bind(&name).bind(id).fetch_all(&mut *write.sql).await?;
        let count = query_scalar("SELECT count(*) FROM warnings WHERE source_id = ? AND conversion = 1");
        let conversion_warnings = count.bind(id).fetch_one(&mut *write.sql).await?;
        write.commit().await?;
        Ok(Stored { name, format, entries, warnings, conversion_warnings })
    }

    /// Stores a file or a terminfo folder at start-up, before [`settle`](Self::settle), unless it has not changed.
    pub(crate) async fn ingest(&self, name: String, path: &Path) -> Result<()> {
        let (path, limits) = (path.to_owned(), self.limits);
        let body = compute(move || Ok(format::read_path(&path, limits.source_bytes)?)).await?;
        let same = query_scalar("SELECT EXISTS (SELECT 1 FROM sources WHERE name = ? AND body = ?)");
        if same.bind(&name).bind(&body).fetch_one(&self.pools.readers).await? {
            return Ok(());
        }
        let upload = compute(move || Upload::read(name, body, None, &limits)).await?;
        let mut write = self.write().await?;
        write.put(upload, None).await?;
        write.commit_unreported().await
    }

    pub(crate) async fn remove(&self, name: &str) -> Result<()> {
        let mut write = self.write().await?;
        let id = id_of(&mut write.sql, Some(name)).await?.unwrap_or_default();
        check_name(name)?;
        let mut heirs = write.heirs(id).await?;
        heirs.remove(&id);
        query("DELETE FROM sources WHERE id = ?").bind(id).execute(&mut *write.sql).await?;
        write.derive_again(heirs).await?;
        write.commit().await
    }
}

impl Write<'_> {
    pub(super) async fn put(&mut self, upload: Upload, stored_at: Option<&str>) -> Result<i64> {
        let id = query_scalar(
            "INSERT INTO sources (name, rank, format, stored_at, entries, body)
             VALUES (?, (SELECT max(rank) + 1 FROM sources WHERE id <> ?), ?, coalesce(?, strftime('%FT%TZ')), ?, ?)
             ON CONFLICT (name) DO UPDATE SET (rank, format, stored_at, entries, body) =
                 (excluded.rank, excluded.format, excluded.stored_at, excluded.entries, excluded.body)
             RETURNING id",
        )
        .bind(upload.name)
        .bind(LOCAL_ID)
        .bind(upload.contents.source.format.name())
        .bind(stored_at)
        .bind(upload.contents.source.entries.len() as i64)
        .bind(upload.body)
        .persistent(false)
        .fetch_one(&mut *self.sql)
        .await?;
        self.index(id, upload.contents).await.map(|()| id)
    }
}
