//! What a source says, before inheritance.

use std::collections::BTreeSet;

use sqlx::{QueryBuilder, Sqlite, SqliteConnection, query_as, query_scalar};

use super::document;
use super::error::{Error, Result};
use super::support::{compute, json_list};
use crate::entry::{Entry, Index};
use crate::format::{self, Format, ReadError, ReadOptions, Source};
use crate::{Warning, WarningKind, corpus};

/// The sources that always exist, by their rows in the first migration.
pub(super) const BUILTIN_ID: i64 = 1;
pub(super) const LOCAL_ID: i64 = 2;
pub(crate) const BUILTIN: &str = "builtin";
pub(crate) const LOCAL: &str = "local";

pub(super) struct Contents {
    pub(super) source: Source,
    /// The parents that the entries name but do not hold.
    pub(super) outside_parents: BTreeSet<String>,
}

impl From<Source> for Contents {
    fn from(source: Source) -> Self {
        let index = Index::new(&source.entries);
        let mut outside_parents = BTreeSet::new();
        for (child, entry) in source.entries.iter().enumerate() {
            let outside = entry.parents().iter().filter(|name| index.position(name).is_none_or(|at| at == child));
            outside_parents.extend(outside.cloned());
        }
        Self { source, outside_parents }
    }
}

/// The terminals that are read and derived together.
#[derive(Clone)]
pub(super) enum Part {
    /// All of an upload, or of `builtin`.
    File(i64),
    /// The terminals of `local` that have, or had, these first names.
    Edits(BTreeSet<String>),
}

impl Part {
    pub(super) async fn whole(sql: &mut SqliteConnection, source_id: i64) -> Result<Self> {
        if source_id != LOCAL_ID {
            return Ok(Self::File(source_id));
        }
        let names = query_scalar("SELECT DISTINCT term FROM revisions").fetch_all(sql).await?;
        Ok(Self::Edits(names.into_iter().collect()))
    }

    pub(super) fn source_id(&self) -> i64 {
        match self {
            Self::File(id) => *id,
            Self::Edits(_) => LOCAL_ID,
        }
    }

    pub(super) fn holds(&self, term: Option<&str>) -> bool {
        match self {
            Self::File(_) => true,
            Self::Edits(names) => term.is_some_and(|term| names.contains(term)),
        }
    }

    /// `start`, then the condition that a row of `table` is in this part. `column` has the terminal's first name.
    pub(super) fn query(&self, start: &'static str, table: &'static str, column: &'static str) -> QueryBuilder<Sqlite> {
        let mut sql = QueryBuilder::new(format!("{start} {table}.source_id = "));
        sql.push_bind(self.source_id());
        if let Self::Edits(names) = self {
            sql.push(format!(" AND {table}.{column} IN (SELECT value FROM json_each("));
            sql.push_bind(json_list(names)).push("))");
        }
        sql
    }

    /// Edits come with the edits that they inherit from, which need not be in the part.
    pub(super) async fn contents(&self, sql: &mut SqliteConnection) -> Result<Contents> {
        match self {
            Self::File(id) => file(sql, *id).await,
            Self::Edits(names) => Ok(of_entries(edits_with_ancestors(sql, names).await?).into()),
        }
    }
}

/// Parses a file that may hold `max_bytes`, packed and unpacked.
pub(crate) fn read(name: &str, body: &[u8], format: Option<Format>, max_bytes: usize) -> Result<Source, ReadError> {
    format::read(body, ReadOptions { format, name, max_bytes })
}

/// Parses a stored file again. It was within the limits when it came, so none applies.
pub(super) fn read_again(name: &str, body: &[u8], format: &str) -> Result<Source, ReadError> {
    read(name, body, format.parse().ok(), usize::MAX)
}

/// A source that no file holds.
pub(super) fn of_entries(entries: Vec<Entry>) -> Source {
    Source { format: Format::Terminfo, entries, emulators: Vec::new(), warnings: Vec::new() }
}

/// Stands for a file that another release accepted, which must not stop a database from opening or being restored.
pub(super) fn unreadable(error: ReadError) -> Source {
    let message = format!("this release cannot read the source, and serves none of it: {error}");
    Source { warnings: vec![Warning::new(WarningKind::Syntax, message)], ..of_entries(Vec::new()) }
}

/// The row of the source that a request picks, if it picks one.
pub(super) async fn id_of(sql: &mut SqliteConnection, name: Option<&str>) -> Result<Option<i64>> {
    let Some(name) = name else { return Ok(None) };
    let id = query_scalar("SELECT id FROM sources WHERE name = ?").bind(name).fetch_optional(sql).await?;
    id.map(Some).ok_or_else(|| Error::NoSource(name.to_owned()))
}

async fn file(sql: &mut SqliteConnection, id: i64) -> Result<Contents> {
    let row = query_as("SELECT name, format, body FROM sources WHERE id = ?").bind(id).fetch_one(sql);
    let (name, format, body): (String, String, Option<Vec<u8>>) = row.await?;
    compute(move || {
        let body = if id == BUILTIN_ID { corpus::TEXT.as_bytes() } else { body.as_deref().unwrap_or_default() };
        Ok(read_again(&name, body, &format).unwrap_or_else(unreadable).into())
    })
    .await
}

/// The newest revision of each, in order of name. A deleted one has none.
async fn edits_with_ancestors(sql: &mut SqliteConnection, names: &BTreeSet<String>) -> Result<Vec<Entry>> {
    let (mut seen, mut wanted) = (names.clone(), Vec::from_iter(names.iter().cloned()));
    let mut entries = Vec::new();
    while !wanted.is_empty() {
        let newest = query_scalar(
            "SELECT (SELECT entry FROM revisions WHERE term = value ORDER BY revision DESC) FROM json_each(?)",
        );
        let documents: Vec<Option<String>> = newest.bind(json_list(wanted)).fetch_all(&mut *sql).await?;
        let found: Vec<Entry> =
            compute(move || documents.into_iter().flatten().map(|json| document::decode(&json)).collect()).await?;
        let owners = query_scalar(
            "SELECT t.name FROM json_each(?) parent CROSS JOIN names n CROSS JOIN terms t ON t.id = n.term_id
             WHERE n.name = parent.value AND n.name = parent.value COLLATE BINARY AND t.source_id = ?",
        );
        let parents = json_list(found.iter().flat_map(Entry::parents).collect::<BTreeSet<_>>());
        wanted = owners.bind(parents).bind(LOCAL_ID).fetch_all(&mut *sql).await?;
        wanted.retain(|name| seen.insert(name.clone()));
        entries.extend(found);
    }
    entries.sort_by(|a, b| a.name().cmp(b.name()));
    Ok(entries)
}
