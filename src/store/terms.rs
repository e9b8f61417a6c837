//! Looking a terminal up by name.

use sqlx::{FromRow, SqliteConnection, query_as, query_scalar};

use super::contents::{self, BUILTIN_ID, LOCAL_ID};
use super::document::{self, Document};
use super::error::{Error, Result};
use super::handle::{Store, Write};
use super::support::{compute, json_list};
use crate::entry::{Entry, Index};
use crate::format::{Emulator, Export, Format, Source, Terminal, WriteError, WriteOptions};

/// How many terminals are fetched and decoded at a time.
const BATCH: usize = 256;

/// Where a terminal is, and how much work it will be. Finding this out costs little, however large the terminal.
#[derive(FromRow)]
pub(crate) struct Place {
    pub(crate) name: String,
    pub(crate) source: String,
    pub(crate) is_program: bool,
    /// The size of its entry in JSON, or of the uploaded program.
    pub(crate) bytes: u32,
}

/// A terminal as the store has it. Decoding it is left to the caller, since a large one takes a while.
#[derive(FromRow)]
pub(crate) struct Term {
    pub(crate) name: String,
    pub(crate) source: String,
    pub(super) source_id: i64,
    /// The number of an edit.
    pub(crate) revision: Option<i64>,
    line: Option<u32>,
    resolved: String,
    /// The entry before inheritance, if it is an edit or may inherit from another source.
    written: Option<String>,
    format: String,
    /// The uploaded .CAP or .TRM.
    program: Option<Vec<u8>>,
}

impl Term {
    pub(crate) fn is_program(&self) -> bool {
        self.program.is_some()
    }

    pub(crate) fn is_edit(&self) -> bool {
        self.source_id == LOCAL_ID
    }

    pub(crate) fn document(&self) -> Result<Document> {
        Ok(serde_json::from_str::<Document>(&self.resolved)?.shown())
    }

    pub(crate) fn entry(&self) -> Result<Entry> {
        let mut entry = document::decode(&self.resolved)?;
        entry.line = self.line;
        Ok(entry)
    }

    pub(crate) fn written(&self) -> Result<Option<Entry>> {
        self.written.as_deref().map(document::decode).transpose()
    }

    pub(crate) fn load(&self) -> Result<Loaded> {
        let Some(body) = &self.program else { return Ok(Loaded { entry: self.entry()?, emulator: None }) };
        let source = contents::read_again(&self.source, body, &self.format)?;
        Loaded::pick(source, &self.name)
            .ok_or_else(|| Error::Corrupt(format!("the program {:?} is missing", self.name)))
    }
}

/// A resolved entry, with its program if that was uploaded.
pub(crate) struct Loaded {
    pub(crate) entry: Entry,
    emulator: Option<Emulator>,
}

impl Loaded {
    /// The terminal of a resolved source that has this name: exactly, else ignoring case.
    pub(crate) fn pick(source: Source, name: &str) -> Option<Self> {
        let entry = Index::new(&source.entries).find(name)?;
        let at = source.entries.iter().position(|other| std::ptr::eq(other, entry))?;
        Some(Self { entry: entry.clone(), emulator: source.emulators.into_iter().nth(at) })
    }

    pub(crate) fn write(&self, format: Format, options: WriteOptions) -> Result<Export, WriteError> {
        Terminal { entry: &self.entry, emulator: self.emulator.as_ref() }.write(format, options)
    }
}

/// Selects from the terminal `t` and its source `s` that the name ?1 means, in the source ?2 if that is given.
/// An exact match in any source comes before one that ignores case.
macro_rules! select_term {
    ($columns:literal) => {
        concat!(
            "SELECT ",
            $columns,
            " FROM terms t CROSS JOIN sources s ON s.id = t.source_id WHERE t.id = (
                 SELECT t.id FROM names n CROSS JOIN terms t ON t.id = n.term_id
                 CROSS JOIN sources s ON s.id = t.source_id WHERE n.name = ?1 AND (?2 IS NULL OR s.name = ?2)
                 ORDER BY n.name = ?1 COLLATE BINARY DESC, s.rank DESC, t.line, t.name)"
        )
    };
}

async fn find(sql: &mut SqliteConnection, name: &str, source: Option<&str>) -> Result<Option<Term>> {
    let select = query_as(select_term!(
        "t.name, s.name AS source, t.source_id, t.line, t.resolved, t.written, s.format,
         iif(s.format IN ('cap', 'trm'), s.body, NULL) AS program,
         iif(s.id = ?3, (SELECT max(revision) FROM revisions WHERE term = t.name), NULL) AS revision"
    ));
    let term: Option<Term> = select.bind(name).bind(source).bind(LOCAL_ID).fetch_optional(&mut *sql).await?;
    if term.is_none() {
        contents::id_of(sql, source).await?;
    }
    Ok(term)
}

/// The terminals of as many sources as fit in memory.
pub(crate) struct Gathered {
    pub(crate) entries: Vec<Entry>,
    /// The names of the other sources.
    pub(crate) left_out: Vec<String>,
}

impl Store {
    /// Where the terminal is that `name` means: in `source`, else in the first source that has it.
    pub(crate) async fn locate(&self, name: &str, source: Option<&str>) -> Result<Option<Place>> {
        let mut sql = self.pools.lookups.acquire().await?;
        let select = query_as(select_term!(
            "t.name, s.name AS source, s.format IN ('cap', 'trm') AS is_program,
             iif(s.format IN ('cap', 'trm'), length(s.body), octet_length(t.resolved)) AS bytes"
        ));
        let place: Option<Place> = select.bind(name).bind(source).fetch_optional(&mut *sql).await?;
        if place.is_none() {
            contents::id_of(&mut sql, source).await?;
        }
        Ok(place)
    }

    /// That terminal itself.
    pub(crate) async fn find(&self, name: &str, source: Option<&str>) -> Result<Option<Term>> {
        find(&mut *self.pools.readers.acquire().await?, name, source).await
    }

    /// The terminals of `source`, else all that no other hides. Sources are taken whole, `builtin` and then from the
    /// smallest, for as long as their entries fit in `most_bytes` of JSON.
    pub(crate) async fn entries(&self, source: Option<&str>, most_bytes: usize) -> Result<Gathered> {
        let mut snapshot = self.pools.readers.begin().await?;
        let source_id = contents::id_of(&mut snapshot, source).await?;
        let sizes = query_as(
            "SELECT s.id, s.name, (SELECT coalesce(sum(octet_length(resolved)), 0) FROM terms WHERE source_id = s.id)
             FROM sources s WHERE ?1 IS NULL OR s.id = ?1 ORDER BY s.id <> ?2, 3",
        );
        let sizes: Vec<(i64, String, u64)> = sizes.bind(source_id).bind(BUILTIN_ID).fetch_all(&mut *snapshot).await?;
        let (mut taken, mut left_out, mut total) = (Vec::new(), Vec::new(), 0);
        for (id, name, bytes) in sizes {
            total += bytes;
            if total <= most_bytes as u64 { taken.push(id) } else { left_out.push(name) }
        }

        let ids = query_scalar(
            "SELECT id FROM terms WHERE source_id IN (SELECT value FROM json_each(?1))
             AND (?2 NOT NULL OR id IN visible_terms) ORDER BY source_id <> ?3, id",
        );
        let ids: Vec<i64> =
            ids.bind(json_list(taken)).bind(source_id).bind(BUILTIN_ID).fetch_all(&mut *snapshot).await?;
        let mut entries = Vec::with_capacity(ids.len());
        for batch in ids.chunks(BATCH) {
            let documents = query_scalar("SELECT resolved FROM json_each(?) CROSS JOIN terms t ON t.id = value");
            let documents: Vec<String> = documents.bind(json_list(batch)).fetch_all(&mut *snapshot).await?;
            let decode = move || documents.iter().map(|json| document::decode(json)).collect::<Result<Vec<_>>>();
            entries.extend(compute(decode).await?);
        }
        Ok(Gathered { entries, left_out })
    }
}

impl Write {
    pub(crate) async fn find(&mut self, name: &str, source: Option<&str>) -> Result<Option<Term>> {
        find(&mut self.sql, name, source).await
    }
}
