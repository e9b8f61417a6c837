//! Deriving the terminals that have changed, and all that inherit from them.

use std::collections::BTreeSet;

use sqlx::{query, query_scalar};

use super::ancestry::Ancestry;
use super::contents::{Contents, Part};
use super::error::Result;
use super::handle::Write;
use super::rows::{Reachable, reachable};
use super::support::{compute, json_list};
use crate::Warning;
use crate::entry::Index;
use crate::format::Source;

/// Whatever looks for one of some names, directly or through its parents' parents.
#[derive(Default)]
pub(super) struct Heirs {
    pub(super) files: BTreeSet<i64>,
    edits: BTreeSet<String>,
}

/// A part with its inheritance followed.
struct Derived {
    terms: Vec<Reachable>,
    warnings: Vec<Warning>,
    /// As JSON, pairs of a name that was looked for and the edit that did so, which is null for a file.
    needs: String,
}

impl Derived {
    fn new(part: &Part, mut source: Source, ancestry: &Ancestry, depth: usize) -> Self {
        let resolved = ancestry.resolve(&source.entries, depth);
        source.warnings.extend(resolved.warnings);
        source.warnings.retain(|warning| part.holds(warning.term.as_deref()));
        let (needs, may_go_stale) = match part {
            Part::File(_) => (json_list(ancestry.sought.iter().map(|name| (name, ()))), !ancestry.sought.is_empty()),
            Part::Edits(names) => {
                let index = Index::new(&source.entries);
                let edits = source.entries.iter().enumerate().filter(|(_, entry)| names.contains(entry.name()));
                let needs = edits.flat_map(|(at, entry)| {
                    ancestry.sought_by(&source.entries, &index, at).into_iter().map(|name| (name, entry.name()))
                });
                (json_list(needs), true)
            }
        };
        let mut terms = reachable(&source.entries, resolved.entries, may_go_stale);
        terms.retain(|term| part.holds(Some(term.entry.name())));
        Self { terms, warnings: source.warnings, needs }
    }
}

impl Write {
    /// Derives a part that has changed, then whatever looks for one of its old or new names.
    pub(super) async fn derive_with_heirs(&mut self, part: Part, contents: Contents) -> Result<()> {
        let before = self.heirs(&part).await?;
        self.derive(&part, contents).await?;
        let mut heirs = self.heirs(&part).await?;
        heirs.files.extend(before.files);
        heirs.edits.extend(before.edits);
        self.derive_heirs(heirs).await
    }

    pub(super) async fn derive_everything(&mut self) -> Result<()> {
        query("UPDATE terms SET digest = x''").execute(&mut *self.sql).await?;
        for source_id in query_scalar("SELECT id FROM sources ORDER BY rank").fetch_all(&mut *self.sql).await? {
            let part = Part::whole(&mut self.sql, source_id).await?;
            let contents = part.contents(&mut self.sql).await?;
            self.derive_with_heirs(part, contents).await?;
        }
        Ok(())
    }

    /// Whatever looks for a name which `part` has. It is among them itself if a parent's parent leads back to it.
    pub(super) async fn heirs(&mut self, part: &Part) -> Result<Heirs> {
        let start = "SELECT DISTINCT needs.source_id, needs.term
                     FROM terms CROSS JOIN names ON term_id = terms.id CROSS JOIN needs ON needs.name = names.name WHERE";
        let mut heirs = Heirs::default();
        for heir in part.query(start, "terms", "name").build_query_as().fetch_all(&mut *self.sql).await? {
            match heir {
                (_, Some(edit)) => heirs.edits.insert(edit),
                (source_id, None) => heirs.files.insert(source_id),
            };
        }
        Ok(heirs)
    }

    /// Any order will do: an ancestor that could itself be out of date is read as it was written.
    pub(super) async fn derive_heirs(&mut self, Heirs { files, edits }: Heirs) -> Result<()> {
        let edits = (!edits.is_empty()).then_some(Part::Edits(edits));
        for part in edits.into_iter().chain(files.into_iter().map(Part::File)) {
            let contents = part.contents(&mut self.sql).await?;
            self.derive(&part, contents).await?;
        }
        Ok(())
    }

    async fn derive(&mut self, part: &Part, contents: Contents) -> Result<()> {
        let Contents { source, outside_parents } = contents;
        let (source_id, read, program) = (part.source_id(), source.entries.len(), !source.emulators.is_empty());
        let ancestry = Ancestry::load(&mut self.sql, source_id, outside_parents).await?;
        let (scope, depth) = (part.clone(), self.depth);
        let Derived { terms, warnings, needs } =
            compute(move || Ok(Derived::new(&scope, source, &ancestry, depth))).await?;

        part.query("DELETE FROM needs WHERE", "needs", "term").build().execute(&mut *self.sql).await?;
        let insert = query("INSERT INTO needs SELECT ?, value ->> 0, value ->> 1 FROM json_each(?)");
        insert.bind(source_id).bind(needs).execute(&mut *self.sql).await?;
        self.report_reading(part, warnings).await?;
        let gained = terms.len() as i64 - self.replace_terms(part, terms, program).await? as i64;
        let count = match part {
            Part::File(_) => query("UPDATE sources SET entries = ?1 WHERE id = ?2 AND entries <> ?1").bind(read as i64),
            Part::Edits(_) => query("UPDATE sources SET entries = entries + ?1 WHERE id = ?2").bind(gained),
        };
        count.bind(source_id).execute(&mut *self.sql).await?;
        self.report_later(part).await
    }
}
