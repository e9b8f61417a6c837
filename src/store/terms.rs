//! Looking a terminal up by name.

use sqlx::{FromRow, SqliteConnection, query_as, query_scalar};

use super::{BUILTIN_ID, Document, Error, LOCAL_ID, Result, Store, compute, document, sources};
use crate::cap::Target;
use crate::entry::{Entry, Index};
use crate::format::{Emulator, Export, Format, Source, Terminal, WriteError};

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

    /// The bytes that its entry takes, as a measure of the work that it will be.
    pub(crate) fn size(&self) -> usize {
        self.resolved.len()
    }

    pub(crate) fn document(&self) -> Result<Document> {
        Ok(serde_json::from_str(&self.resolved)?)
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
        let source = sources::read_again(&self.source, body, &self.format)?;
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

    pub(crate) fn write(&self, format: Format, target: Option<Target>) -> Result<Export, WriteError> {
        Terminal { entry: &self.entry, emulator: self.emulator.as_ref() }.write(format, target)
    }
}

/// An exact match in any source comes before one that ignores case.
pub(super) async fn find(sql: &mut SqliteConnection, name: &str, source: Option<&str>) -> Result<Option<Term>> {
    let term: Option<Term> = query_as(
        "SELECT t.name, s.name AS source, t.source_id, t.line, t.resolved, t.written, s.format,
                iif(s.format IN ('cap', 'trm'), s.body, NULL) AS program,
                iif(s.id = ?3, (SELECT max(revision) FROM revisions WHERE term = t.name), NULL) AS revision
         FROM names n CROSS JOIN terms t ON t.id = n.term_id CROSS JOIN sources s ON s.id = t.source_id
         WHERE n.name = ?1 AND (?2 IS NULL OR s.name = ?2)
         ORDER BY n.name = ?1 COLLATE BINARY DESC, s.rank DESC, t.line, t.name LIMIT 1",
    )
    .bind(name)
    .bind(source)
    .bind(LOCAL_ID)
    .fetch_optional(&mut *sql)
    .await?;
    if term.is_none() {
        sources::id_of(sql, source).await?;
    }
    Ok(term)
}

impl Store {
    /// The terminal that `name` means: in `source`, else in the first source that has it.
    pub(crate) async fn find(&self, name: &str, source: Option<&str>) -> Result<Option<Term>> {
        find(&mut *self.pools.readers.acquire().await?, name, source).await
    }

    /// The terminals of `source`, else all that no other hides.
    pub(crate) async fn entries(&self, source: Option<&str>) -> Result<Vec<Entry>> {
        let mut sql = self.pools.readers.acquire().await?;
        let source_id = sources::id_of(&mut sql, source).await?;
        let documents = query_scalar(
            "SELECT resolved FROM terms WHERE source_id = ?1 OR ?1 IS NULL AND id IN visible_terms
             ORDER BY source_id <> ?2, id",
        );
        let documents: Vec<String> = documents.bind(source_id).bind(BUILTIN_ID).fetch_all(&mut *sql).await?;
        compute(move || documents.into_iter().map(|json| document::decode(&json)).collect()).await
    }
}
