//! Keeping the stored warnings current, without changing the id of one that still holds.

use std::collections::HashMap;

use rayon::prelude::*;
use sqlx::{FromRow, QueryBuilder, query, query_as};

use super::{Result, Write, compute, document, json_list};
use crate::Warning;
use crate::cap::Target;
use crate::convert::convert;

/// How many terminals are converted at a time, which bounds the memory that a large source takes.
const BATCH: u32 = 128;
/// SQLite takes 32,766 parameters in a statement.
const ROWS_PER_INSERT: usize = 256;
/// Keeps a page of the feed small, whatever the source holds.
const LONGEST_TEXT: usize = 2000;

/// What makes two warnings the same. The line does not, so that adding a comment to a file raises nothing anew.
#[derive(FromRow, Hash, PartialEq, Eq)]
struct Identity {
    source_id: i64,
    kind: String,
    term: Option<String>,
    cap: Option<String>,
    sequence: Option<String>,
    message: String,
}

#[derive(FromRow)]
struct Known {
    id: i64,
    line: Option<u32>,
    #[sqlx(flatten)]
    identity: Identity,
}

/// A warning that holds now, and its line.
type Current = (Identity, Option<u32>);

fn current(source_id: i64, warning: Warning) -> Current {
    let Warning { kind, term, cap, sequence, message, line, .. } = warning;
    let [cap, sequence] = [cap, sequence].map(|text| text.map(shortened));
    (Identity { source_id, kind: kind.as_str().to_owned(), term, cap, sequence, message: shortened(message) }, line)
}

fn shortened(text: String) -> String {
    if text.len() <= LONGEST_TEXT { text } else { format!("{}...", &text[..text.floor_char_boundary(LONGEST_TEXT)]) }
}

#[derive(FromRow)]
struct Unreported {
    id: i64,
    source_id: i64,
    line: Option<u32>,
    resolved: String,
}

impl Unreported {
    fn warnings(&self) -> Result<Vec<Current>> {
        let entry = document::decode(&self.resolved)?;
        let warnings = convert(&entry, Target::default()).warnings;
        let placed = |warning| Warning { term: Some(entry.name().to_owned()), line: self.line, ..warning };
        Ok(warnings.into_iter().map(|warning| current(self.source_id, placed(warning))).collect())
    }
}

impl Write<'_> {
    /// Replaces the warnings that came from reading a source.
    pub(super) async fn report_reading(&mut self, source_id: i64, warnings: Vec<Warning>) -> Result<()> {
        let known = query_as("SELECT * FROM warnings WHERE source_id = ? AND conversion = 0 ORDER BY id DESC");
        let known = known.bind(source_id).fetch_all(&mut *self.sql).await?;
        self.reconcile(known, warnings.into_iter().map(|warning| current(source_id, warning)).collect(), false).await
    }

    /// Converts each terminal that has changed, and replaces its warnings.
    pub(super) async fn report(&mut self) -> Result<()> {
        loop {
            let batch = query_as(
                "SELECT id, source_id, line, resolved FROM unreported CROSS JOIN terms ON id = term_id
                 ORDER BY term_id LIMIT ?",
            );
            let batch: Vec<Unreported> = batch.bind(BATCH).fetch_all(&mut *self.sql).await?;
            let Some(last) = batch.last().map(|term| term.id) else { return Ok(()) };
            let known = query_as(
                "SELECT w.* FROM unreported CROSS JOIN terms t ON t.id = term_id
                 CROSS JOIN warnings w INDEXED BY warnings_by_term ON w.term = t.name AND w.source_id = t.source_id
                 WHERE term_id <= ? AND w.conversion ORDER BY w.id DESC",
            );
            let known = known.bind(last).fetch_all(&mut *self.sql).await?;
            let warnings: Vec<_> = compute(move || batch.par_iter().map(Unreported::warnings).collect()).await?;
            self.reconcile(known, warnings.into_iter().flatten().collect(), true).await?;
            query("DELETE FROM unreported WHERE term_id <= ?").bind(last).execute(&mut *self.sql).await?;
        }
    }

    /// Turns the rows `known`, newest first, into `warnings`.
    async fn reconcile(&mut self, known: Vec<Known>, warnings: Vec<Current>, conversion: bool) -> Result<()> {
        let mut unmatched: HashMap<Identity, Vec<(i64, Option<u32>)>> = HashMap::new();
        for row in known {
            unmatched.entry(row.identity).or_default().push((row.id, row.line));
        }
        let (mut new, mut moved) = (Vec::new(), Vec::new());
        for (identity, line) in warnings {
            match unmatched.get_mut(&identity).and_then(Vec::pop) {
                Some((id, old_line)) => moved.extend((old_line != line).then_some((id, line))),
                None => new.push((identity, line)),
            }
        }
        query("DELETE FROM warnings WHERE id IN (SELECT value FROM json_each(?))")
            .bind(json_list(unmatched.into_values().flatten().map(|(id, _)| id)))
            .execute(&mut *self.sql)
            .await?;
        query("UPDATE warnings SET line = value ->> 1 FROM json_each(?) WHERE warnings.id = value ->> 0")
            .bind(json_list(moved))
            .execute(&mut *self.sql)
            .await?;
        for rows in new.chunks(ROWS_PER_INSERT) {
            let mut insert = QueryBuilder::new(
                "INSERT INTO warnings (source_id, conversion, kind, term, cap, sequence, message, line) ",
            );
            insert.push_values(rows, |mut row, (warning, line)| {
                row.push_bind(warning.source_id)
                    .push_bind(conversion)
                    .push_bind(&warning.kind)
                    .push_bind(&warning.term);
                row.push_bind(&warning.cap).push_bind(&warning.sequence).push_bind(&warning.message).push_bind(line);
            });
            insert.build().persistent(rows.len() == ROWS_PER_INSERT).execute(&mut *self.sql).await?;
        }
        Ok(())
    }
}
