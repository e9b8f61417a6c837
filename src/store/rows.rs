//! Storing resolved terminals, and leaving alone those that have not changed.

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;
use sha2::{Digest, Sha256};
use sqlx::{QueryBuilder, query, query_scalar};

use super::contents::Part;
use super::document;
use super::error::Result;
use super::handle::Write;
use super::support::{compute, json_list};
use crate::entry::{Entry, Index};

/// How many terminals are encoded and inserted at a time.
const BATCH: usize = 128;

/// A terminal that some name leads to.
pub(super) struct Reachable {
    /// Resolved, and with only the names that it owns.
    pub(super) entry: Entry,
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
pub(super) fn reachable(written: &[Entry], resolved: Vec<Entry>, keep_written: bool) -> Vec<Reachable> {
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

impl Write {
    /// Makes `terms` the rows of `part`, and marks as unreported those that changed. Says how many it had before.
    pub(super) async fn replace_terms(&mut self, part: &Part, terms: Vec<Reachable>, program: bool) -> Result<usize> {
        let source_id = part.source_id();
        let mut old = part.query("SELECT name, digest FROM terms WHERE", "terms", "name");
        let mut old: HashMap<String, Vec<u8>> =
            old.build_query_as().fetch_all(&mut *self.sql).await?.into_iter().collect();
        let count_before = old.len();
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
        let outdated = if program {
            query("DELETE FROM warnings WHERE source_id = ? AND conversion = 1").bind(source_id)
        } else {
            let gone = query(
                "DELETE FROM warnings INDEXED BY warnings_by_term
                 WHERE source_id = ? AND conversion = 1 AND term IN (SELECT value FROM json_each(?))",
            );
            gone.bind(source_id).bind(json_list(old.keys()))
        };
        outdated.execute(&mut *self.sql).await?;
        Ok(count_before)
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
