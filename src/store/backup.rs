//! All that users stored, as one .tar.gz: `backup.json`, then each upload as `sources/N`, oldest first.
//!
//! These functions read, write and compress on the thread that polls them, so they belong under `block_on`.

use std::io::{self, Read};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use sqlx::{FromRow, query, query_as, query_scalar};
use utoipa::ToSchema;

use super::{Action, Error, Result, Store, Upload, Write, document};

const VERSION: u32 = 1;
const MANIFEST: &str = "backup.json";

#[derive(Deserialize, Serialize)]
struct Manifest {
    version: u32,
    sources: Vec<SavedSource>,
    revisions: Vec<SavedRevision>,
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

impl Manifest {
    fn inventory(&self) -> Inventory {
        Inventory { sources: self.sources.len(), revisions: self.revisions.len() }
    }
}

fn source_path(number: usize) -> String {
    format!("sources/{number}")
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
        let manifest = Manifest {
            version: VERSION,
            sources: sources.fetch_all(&mut *snapshot).await?,
            revisions: query_as("SELECT * FROM revisions ORDER BY rowid").fetch_all(&mut *snapshot).await?,
        };
        let mut archive = tar::Builder::new(GzEncoder::new(out, Compression::fast()));
        append(&mut archive, MANIFEST, &serde_json::to_vec_pretty(&manifest)?)?;
        for (number, source) in (1..).zip(&manifest.sources) {
            let body = query_scalar("SELECT body FROM sources WHERE name = ?").bind(&source.name);
            let body: Vec<u8> = body.fetch_one(&mut *snapshot).await?;
            append(&mut archive, &source_path(number), &body)?;
        }
        archive.into_inner()?.finish()?.flush()?;
        Ok(manifest.inventory())
    }

    /// Stores a whole backup, or nothing. The database must hold no upload and no edit.
    pub(crate) async fn restore(&self, backup: impl Read, manifest_bytes: usize) -> Result<Inventory> {
        let mut archive = tar::Archive::new(GzDecoder::new(backup));
        let mut members = archive.entries().map_err(damaged)?.raw(true);
        let manifest = member(&mut members, MANIFEST, manifest_bytes)?;
        let manifest: Manifest = serde_json::from_slice(&manifest).map_err(damaged)?;
        if manifest.version > VERSION {
            return Err(damaged("it is from a newer release"));
        }
        let mut write = self.write().await?;
        let used =
            query_scalar("SELECT EXISTS (SELECT 1 FROM sources WHERE length(body) >= 0 UNION SELECT 1 FROM revisions)");
        if used.fetch_one(&mut *write.sql).await? {
            return Err(Error::Conflict("the database holds uploads or edits; restore into an empty one".into()));
        }
        for (number, source) in (1..).zip(&manifest.sources) {
            let body = member(&mut members, &source_path(number), self.limits.source_bytes)?;
            let upload = Upload::read(source.name.clone(), body, source.format.parse().ok(), &self.limits);
            let upload = upload.map_err(|error| damaged(format!("{:?}: {error}", source.name)))?;
            write.put(upload, Some(&source.stored_at)).await?;
        }
        // The checksum follows the archive's padding.
        io::copy(&mut archive.into_inner().take(1 << 20), &mut io::sink()).map_err(damaged)?;
        for revision in &manifest.revisions {
            write.restore_revision(revision).await?;
        }
        write.index_edits().await?;
        write.commit().await.map(|()| manifest.inventory())
    }
}

impl Write<'_> {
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
