//! Deriving a source's terminals, and those of the sources that inherit from it.

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;
use sha2::{Digest, Sha256};
use sqlx::{QueryBuilder, query, query_as, query_scalar};

use super::ancestry::Ancestry;
use super::sources::{self, Contents};
use super::{Result, Write, compute, document, json_list};
use crate::entry::{Entry, Index};

/// How many terminals are encoded and inserted at a time.
const BATCH: usize = 128;

/// A terminal that some name leads to.
struct Reachable {
    /// Resolved, and with only the names that it owns.
    entry: Entry,
    written: Option<Entry>,
}

struct Row {
    entry: Entry,
    resolved: String,
    written: Option<String>,
    digest: Vec<u8>,
}

impl Row {
    fn new(Reachable { entry, written }: Reachable, program: bool) -> Self {
        let (resolved, written) = (document::encode(&entry), written.as_ref().map(document::encode));
        let digest =
            Sha256::new_with_prefix(format!("{program} {:?} {written:?}", entry.line())).chain_update(&resolved);
        Self { digest: digest.finalize().to_vec(), entry, resolved, written }
    }

    fn words(&self) -> String {
        format!("{} {}", self.entry.description(), self.entry.names().join(" ")).to_lowercase()
    }

    fn caps(&self) -> String {
        let present = self.entry.values().filter(|(_, value)| value.kind().is_some());
        present.fold(" ".to_owned(), |caps, (name, _)| caps + name + " ")
    }
}

/// Pairs each resolved entry with its written form, and leaves out names that belong to another entry.
fn reachable(written: &[Entry], resolved: Vec<Entry>, keep_written: bool) -> Vec<Reachable> {
    let index = Index::new(written);
    let own = |(at, mut entry): (usize, Entry)| {
        let mut seen = BTreeSet::new();
        let owned = written[at].names().iter().filter(|name| index.position(name) == Some(at) && seen.insert(*name));
        let mut owned = owned.cloned();
        entry.set_names(owned.next()?, owned);
        let written = (keep_written && !written[at].parents().is_empty()).then(|| written[at].clone());
        Some(Reachable { entry, written })
    };
    resolved.into_iter().enumerate().filter_map(own).collect()
}

impl Write<'_> {
    /// Derives a source that has changed, then each source that looks for one of its old or new names.
    pub(super) async fn index(&mut self, source_id: i64, contents: Contents) -> Result<()> {
        let mut heirs = self.heirs(source_id).await?;
        self.derive(source_id, contents).await?;
        heirs.append(&mut self.heirs(source_id).await?);
        self.derive_again(heirs).await
    }

    pub(super) async fn index_afresh(&mut self) -> Result<()> {
        query("UPDATE terms SET digest = x''").execute(&mut *self.sql).await?;
        for source_id in query_scalar("SELECT id FROM sources ORDER BY rank").fetch_all(&mut *self.sql).await? {
            let contents = sources::contents(&mut self.sql, source_id).await?;
            self.index(source_id, contents).await?;
        }
        Ok(())
    }

    /// The sources that look for a name which this one has. It is among them if a parent's parent leads back to it.
    pub(super) async fn heirs(&mut self, source_id: i64) -> Result<BTreeSet<i64>> {
        let heirs = query_scalar(
            "SELECT DISTINCT needs.source_id FROM needs CROSS JOIN names USING (name)
             CROSS JOIN terms ON terms.id = term_id WHERE terms.source_id = ?",
        );
        Ok(heirs.bind(source_id).fetch_all(&mut *self.sql).await?.into_iter().collect())
    }

    /// Any order will do: an ancestor that could itself be out of date is read as it was written.
    pub(super) async fn derive_again(&mut self, source_ids: BTreeSet<i64>) -> Result<()> {
        for source_id in source_ids {
            let contents = sources::contents(&mut self.sql, source_id).await?;
            self.derive(source_id, contents).await?;
        }
        Ok(())
    }

    async fn derive(&mut self, source_id: i64, contents: Contents) -> Result<()> {
        let Contents { mut source, outside_parents } = contents;
        let (count, program, depth) =
            (source.entries.len() as i64, !source.emulators.is_empty(), self.store.limits.depth);
        let ancestry = Ancestry::load(&mut self.sql, source_id, outside_parents).await?;
        query("DELETE FROM needs WHERE source_id = ?").bind(source_id).execute(&mut *self.sql).await?;
        let needs = query("INSERT INTO needs SELECT ?, value FROM json_each(?)").bind(source_id);
        needs.bind(json_list(&ancestry.sought)).execute(&mut *self.sql).await?;
        let entries = query("UPDATE sources SET entries = ?1 WHERE id = ?2 AND entries <> ?1");
        entries.bind(count).bind(source_id).execute(&mut *self.sql).await?;

        let (terms, warnings) = compute(move || {
            let resolved = ancestry.resolve(&source.entries, depth);
            source.warnings.extend(resolved.warnings);
            Ok((reachable(&source.entries, resolved.entries, !ancestry.sought.is_empty()), source.warnings))
        })
        .await?;
        self.report_reading(source_id, warnings).await?;
        self.replace_terms(source_id, terms, program).await
    }

    /// Leaves alone the rows that have not changed, and marks the others for [`report`](Self::report).
    async fn replace_terms(&mut self, source_id: i64, terms: Vec<Reachable>, program: bool) -> Result<()> {
        let old = query_as("SELECT name, digest FROM terms WHERE source_id = ?").bind(source_id);
        let mut old: HashMap<String, Vec<u8>> = old.fetch_all(&mut *self.sql).await?.into_iter().collect();
        let mut terms = terms.into_iter().peekable();
        while terms.peek().is_some() {
            let batch: Vec<_> = terms.by_ref().take(BATCH).collect();
            let mut rows: Vec<_> =
                compute(move || Ok(batch.into_par_iter().map(|term| Row::new(term, program)).collect())).await?;
            rows.retain(|row| old.remove(row.entry.name()).as_ref() != Some(&row.digest));
            if !rows.is_empty() {
                self.delete_terms(source_id, json_list(rows.iter().map(|row| row.entry.name()))).await?;
                self.insert_terms(source_id, &rows, program).await?;
            }
        }
        self.delete_terms(source_id, json_list(old.keys())).await?;
        // A terminal that is gone, or has become a program, is not converted again to lose its warnings that way.
        query(
            "DELETE FROM warnings WHERE source_id = ?1 AND conversion = 1
             AND (?2 OR term IN (SELECT value FROM json_each(?3)))",
        )
        .bind(source_id)
        .bind(program)
        .bind(json_list(old.keys()))
        .execute(&mut *self.sql)
        .await?;
        Ok(())
    }

    async fn delete_terms(&mut self, source_id: i64, names: String) -> Result<()> {
        let delete = query("DELETE FROM terms WHERE source_id = ? AND name IN (SELECT value FROM json_each(?))");
        delete.bind(source_id).bind(names).execute(&mut *self.sql).await?;
        Ok(())
    }

    async fn insert_terms(&mut self, source_id: i64, rows: &[Row], program: bool) -> Result<()> {
        let first: i64 = query_scalar("SELECT coalesce(max(id), 0) + 1 FROM terms").fetch_one(&mut *self.sql).await?;
        let mut insert =
            QueryBuilder::new("INSERT INTO terms (id, source_id, name, digest, line, words, caps, resolved, written) ");
        insert.push_values((first..).zip(rows), |mut values, (id, row)| {
            values.push_bind(id).push_bind(source_id).push_bind(row.entry.name()).push_bind(&row.digest);
            values.push_bind(row.entry.line()).push_bind(row.words()).push_bind(row.caps());
            values.push_bind(&row.resolved).push_bind(&row.written);
        });
        insert.build().persistent(rows.len() == BATCH).execute(&mut *self.sql).await?;

        let names = (first..).zip(rows).flat_map(|(id, row)| row.entry.names().iter().map(move |name| (name, id)));
        let names = json_list(names);
        query("INSERT INTO names SELECT value ->> 0, value ->> 1 FROM json_each(?)")
            .bind(names)
            .execute(&mut *self.sql)
            .await?;
        if !program {
            query("INSERT INTO unreported SELECT id FROM terms WHERE id >= ?")
                .bind(first)
                .execute(&mut *self.sql)
                .await?;
        }
        Ok(())
    }
}
