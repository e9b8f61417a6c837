//! The source `local`: edits, each kept as a revision.

use serde::{Deserialize, Serialize};
use sqlx::{FromRow, query, query_as, query_scalar};
use utoipa::ToSchema;

use super::ancestry;
use super::contents::{self, LOCAL, LOCAL_ID, Part};
use super::document;
use super::error::{Error, Result};
use super::handle::{Store, Write};
use super::terms::Term;
use crate::entry::Entry;

/// What made a revision.
#[derive(Clone, Copy, Deserialize, Serialize, ToSchema, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(rename_all = "lowercase")]
pub(crate) enum Action {
    Put,
    Patch,
    Copy,
    Restore,
    Delete,
}

#[derive(FromRow, Serialize, ToSchema)]
pub(crate) struct Revision {
    /// Counts from 1 for each terminal.
    revision: i64,
    action: Action,
    #[schema(format = DateTime)]
    at: String,
}

impl Store {
    pub(crate) async fn has_revisions(&self, name: &str) -> Result<bool> {
        let exists = query_scalar("SELECT EXISTS (SELECT 1 FROM revisions WHERE term = ?)");
        Ok(exists.bind(name).fetch_one(&self.pools.lookups).await?)
    }

    /// The edits of the terminal whose first name this is, oldest first. They outlast its deletion.
    pub(crate) async fn revisions(&self, name: &str) -> Result<Vec<Revision>> {
        let list = query_as("SELECT revision, action, at FROM revisions WHERE term = ? ORDER BY revision");
        Ok(list.bind(name).fetch_all(&self.pools.readers).await?)
    }

    /// The entry as one revision wrote it. A deletion has none.
    pub(crate) async fn revision(&self, name: &str, revision: i64) -> Result<Option<Entry>> {
        let row = query_scalar("SELECT entry FROM revisions WHERE term = ? AND revision = ? AND entry IS NOT NULL");
        let json: Option<String> = row.bind(name).bind(revision).fetch_optional(&self.pools.readers).await?;
        json.as_deref().map(document::decode).transpose()
    }
}

impl Write {
    /// The entry that a patch of `term` starts from: one that means the same in `local`.
    ///
    /// It goes on inheriting from other sources. It cannot from its own, where a name in `local` does not look first.
    pub(crate) async fn draft(&mut self, term: &Term) -> Result<Entry> {
        let resolved = term.entry()?;
        let Some(mut draft) = term.written()? else { return Ok(resolved) };
        if term.is_edit() {
            return Ok(draft);
        }
        for parent in draft.parents() {
            if self.find(parent, Some(&term.source)).await?.is_some() {
                return Ok(resolved);
            }
        }
        // What termcap leaves unsaid has to be said.
        draft.names.clone_from(&resolved.names);
        let contents = contents::of_entries(vec![draft.clone()]).into();
        let inherited = ancestry::resolved(&mut self.sql, term.source_id, contents).await?;
        for (name, value) in resolved.values().filter(|&(name, value)| inherited.entries[0].get(name) != Some(value)) {
            draft.set(name, value.clone());
        }
        Ok(draft)
    }

    /// Keeps `entry` as its terminal's next revision, unless a name or a parent of it is at fault.
    pub(crate) async fn save(mut self, action: Action, entry: &Entry) -> Result<Term> {
        document::check(entry)?;
        if matches!(action, Action::Put | Action::Patch) {
            let old = self.find(entry.name(), None).await?.map(|old| old.entry()).transpose()?;
            document::check_codes(entry, old.as_ref())?;
        }
        for name in entry.names() {
            let owner = self.find(name, Some(LOCAL)).await?.filter(|owner| owner.name != entry.name());
            if let Some(owner) =
                owner.map(|owner| owner.entry()).transpose()?.filter(|owner| owner.names().contains(name))
            {
                return Err(Error::Conflict(format!("{name:?} is a name of the edited terminal {:?}", owner.name())));
            }
        }
        let newest = query_scalar("SELECT coalesce(max(id), 0) FROM warnings");
        let newest: i64 = newest.fetch_one(&mut *self.sql).await?;
        self.record(entry.name(), action, Some(document::encode(entry))).await?;
        let faults = query_scalar("SELECT message FROM warnings WHERE id > ? AND source_id = ? AND conversion = 0");
        let faults: Vec<String> = faults.bind(newest).bind(LOCAL_ID).fetch_all(&mut *self.sql).await?;
        if !faults.is_empty() {
            return Err(Error::Invalid(faults));
        }
        let saved = self.find(entry.name(), Some(LOCAL)).await?.ok_or(sqlx::Error::RowNotFound)?;
        self.commit().await.map(|()| saved)
    }

    pub(crate) async fn delete(mut self, term: &Term) -> Result<()> {
        self.record(&term.name, Action::Delete, None).await?;
        self.commit().await
    }

    async fn record(&mut self, name: &str, action: Action, document: Option<String>) -> Result<()> {
        let insert = query(
            "INSERT INTO revisions (term, revision, action, entry)
             SELECT ?1, coalesce(max(revision), 0) + 1, ?2, ?3 FROM revisions WHERE term = ?1",
        );
        insert.bind(name).bind(action).bind(document).execute(&mut *self.sql).await?;
        self.derive_edits(Part::Edits([name.to_owned()].into())).await
    }

    /// Follows new revisions of the terminals in `part`.
    pub(super) async fn derive_edits(&mut self, part: Part) -> Result<()> {
        let touch = query(
            "UPDATE sources SET stored_at = coalesce((SELECT at FROM revisions ORDER BY rowid DESC), stored_at)
             WHERE id = ?",
        );
        touch.bind(LOCAL_ID).execute(&mut *self.sql).await?;
        let contents = part.contents(&mut self.sql).await?;
        self.derive_with_heirs(part, contents).await
    }
}
