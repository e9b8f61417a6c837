//! All that users stored, as one .tar.gz: `backup.json`, then each upload as `sources/N`, oldest first.
//!
//! `backup.json` holds the revisions, or the first few megabytes of them. The rest follow the uploads as `revisions/N`,
//! so that neither making nor restoring a backup has them all in memory.
//!
//! These functions read, write and compress on the thread that polls them, so they belong under `block_on`.

use std::io::{self, Read};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use sqlx::{FromRow, SqliteConnection, query, query_as, query_scalar};
use utoipa::ToSchema;

use super::contents::{LOCAL_ID, Part};
use super::document;
use super::edits::Action;
use super::error::{Error, Result};
use super::handle::{Store, Write};
use super::sources::Upload;

/// A backup with no `revisions/N` is marked as version 1, which every release restores.
const VERSION: u32 = 2;
const MANIFEST: &str = "backup.json";
const REVISION_FILE_BYTES: u32 = 4 << 20;

#[derive(Deserialize, Serialize)]
struct Manifest {
    version: u32,
    sources: Vec<SavedSource>,
    revisions: Vec<SavedRevision>,
    #[serde(default)]
    revision_files: usize,
}

#[derive(Deserialize, FromRow, Serialize)]
struct SavedSource {
    name: String,
    format: String,
    stored_at: String,
}

#[derive(Deserialize, FromRow, Serialize)]
struct SavedRevision {
    term: String,
    revision: u32,
    action: Action,
    at: String,
    entry: Option<String>,
}

/// How much a backup holds.
#[derive(Serialize, ToSchema)]
pub(crate) struct Inventory {
    pub(crate) sources: usize,
    pub(crate) revisions: usize,
}

fn source_path(number: usize) -> String {
    format!("sources/{number}")
}

fn revisions_path(number: usize) -> String {
    format!("revisions/{number}")
}

/// The first and last row of each run of revisions that shares a file.
async fn revision_runs(sql: &mut SqliteConnection) -> Result<Vec<(i64, i64)>> {
    // The other fields of a revision take about 400 bytes at most.
    let runs = query_as(
        "SELECT min(id), max(id) FROM (
             SELECT rowid AS id, sum(coalesce(octet_length(entry), 0) + 400) OVER (ORDER BY rowid) / ? AS run
             FROM revisions)
         GROUP BY run ORDER BY run",
    );
    Ok(runs.bind(REVISION_FILE_BYTES).fetch_all(sql).await?)
}

async fn revisions_in(sql: &mut SqliteConnection, (first, last): (i64, i64)) -> Result<Vec<SavedRevision>> {
    let run = query_as("SELECT * FROM revisions WHERE rowid BETWEEN ? AND ? ORDER BY rowid");
    Ok(run.bind(first).bind(last).fetch_all(sql).await?)
}

fn append(archive: &mut tar::Builder<impl io::Write>, path: &str, bytes: &[u8]) -> io::Result<()> {
    let mut header = tar::Header::new_ustar();
    header.set_size(bytes.len() as u64);
    header.set_mode(0o644);
    archive.append_data(&mut header, path, bytes)
}

/// Reads the next member, which must be the one at `path`.
fn member(members: &mut tar::Entries<'_, impl Read>, path: &str, most: usize) -> Result<Vec<u8>> {
    let member = members.next().transpose().map_err(damaged)?.filter(|member| *member.path_bytes() == *path.as_bytes());
    let mut member = member.ok_or_else(|| damaged(format!("{path} is missing")))?;
    if member.size() > most as u64 {
        return Err(damaged(format!("{path} is over the limit of {most} bytes")));
    }
    let mut bytes = Vec::new();
    member.read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("this is not a usable termcapd backup: {cause}"))
}

impl Store {
    /// Writes the store as it is at one moment. Writes may go on meanwhile.
    pub(crate) async fn back_up(&self, out: impl io::Write) -> Result<Inventory> {
        let mut snapshot = self.pools.readers.begin().await?;
        let sources = query_as("SELECT name, format, stored_at FROM sources WHERE length(body) >= 0 ORDER BY rank");
        let mut runs = revision_runs(&mut snapshot).await?.into_iter();
        let revisions = revisions_in(&mut snapshot, runs.next().unwrap_or_default()).await?;
        let manifest = Manifest {
            version: if runs.len() == 0 { 1 } else { VERSION },
            sources: sources.fetch_all(&mut *snapshot).await?,
            revisions,
            revision_files: runs.len(),
        };
        let mut inventory = Inventory { sources: manifest.sources.len(), revisions: manifest.revisions.len() };
        let mut archive = tar::Builder::new(GzEncoder::new(out, Compression::fast()));
        append(&mut archive, MANIFEST, &serde_json::to_vec_pretty(&manifest)?)?;
        for (number, source) in (1..).zip(&manifest.sources) {
            let body = query_scalar("SELECT body FROM sources WHERE name = ?").bind(&source.name);
            let body: Vec<u8> = body.fetch_one(&mut *snapshot).await?;
            append(&mut archive, &source_path(number), &body)?;
        }
        for (number, run) in (1..).zip(runs) {
            let revisions = revisions_in(&mut snapshot, run).await?;
            inventory.revisions += revisions.len();
            append(&mut archive, &revisions_path(number), &serde_json::to_vec_pretty(&revisions)?)?;
        }
        archive.into_inner()?.finish()?.flush()?;
        Ok(inventory)
    }
}

impl Write {
    /// Stores a whole backup, or nothing. The database must hold no upload and no edit.
    ///
    /// No file in it may unpack to more than `file_bytes`.
    pub(crate) async fn restore(mut self, backup: impl Read, file_bytes: usize) -> Result<Inventory> {
        let mut archive = tar::Archive::new(GzDecoder::new(backup));
        let mut members = archive.entries().map_err(damaged)?.raw(true);
        let manifest = member(&mut members, MANIFEST, file_bytes)?;
        let manifest: Manifest = serde_json::from_slice(&manifest).map_err(damaged)?;
        if manifest.version > VERSION {
            return Err(damaged("it is from a newer release"));
        }
        let used =
            query_scalar("SELECT EXISTS (SELECT 1 FROM sources WHERE length(body) >= 0 UNION SELECT 1 FROM revisions)");
        if used.fetch_one(&mut *self.sql).await? {
            return Err(Error::Conflict("the database holds uploads or edits; restore into an empty one".into()));
        }
        for (number, source) in (1..).zip(&manifest.sources) {
            let body = member(&mut members, &source_path(number), file_bytes)?;
            let format = source.format.parse().map_err(damaged)?;
            let upload = Upload::saved(source.name.clone(), body, format, file_bytes);
            let upload = upload.map_err(|error| damaged(format!("{:?}: {error}", source.name)))?;
            self.store_upload(upload, Some(&source.stored_at)).await?;
        }
        let mut revisions = self.restore_revisions(manifest.revisions).await?;
        for number in 1..=manifest.revision_files {
            let file = member(&mut members, &revisions_path(number), file_bytes)?;
            revisions += self.restore_revisions(serde_json::from_slice(&file).map_err(damaged)?).await?;
        }
        // The checksum follows the archive's padding.
        io::copy(&mut archive.into_inner().take(1 << 20), &mut io::sink()).map_err(damaged)?;
        let edits = Part::whole(&mut self.sql, LOCAL_ID).await?;
        self.derive_edits(edits).await?;
        self.commit().await.map(|()| Inventory { sources: manifest.sources.len(), revisions })
    }

    /// Says how many there were.
    async fn restore_revisions(&mut self, revisions: Vec<SavedRevision>) -> Result<usize> {
        for revision in &revisions {
            self.restore_revision(revision).await?;
        }
        Ok(revisions.len())
    }

    async fn restore_revision(&mut self, saved: &SavedRevision) -> Result<()> {
        let unusable = || damaged(format!("revision {} of {:?} is malformed or repeated", saved.revision, saved.term));
        if let Some(json) = &saved.entry {
            document::decode(json)
                .ok()
                .filter(|entry| entry.name() == saved.term && document::check(entry).is_ok())
                .ok_or_else(unusable)?;
        }
        let insert = query("INSERT OR IGNORE INTO revisions VALUES (?, ?, ?, ?, ?)").bind(&saved.term);
        let insert = insert.bind(saved.revision).bind(saved.action).bind(&saved.at).bind(&saved.entry);
        if insert.execute(&mut *self.sql).await?.rows_affected() == 0 { Err(unusable()) } else { Ok(()) }
    }
}
