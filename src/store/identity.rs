//! Replacing stored warnings without changing the id of one that still holds.

use std::collections::HashMap;
use std::hash::Hash;

use sqlx::{FromRow, QueryBuilder, query};

use super::error::Result;
use super::handle::Write;
use super::support::json_list;
use crate::Warning;

/// SQLite takes 32,766 parameters in a statement.
const ROWS_PER_INSERT: usize = 256;
/// Keeps a page of the feed small, whatever the source holds.
const LONGEST_TEXT: usize = 2000;

/// What raised a warning. The number is its column `conversion`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Reading = 0,
    Conversion = 1,
    /// The source has used up its part of the feed.
    Overflow = 2,
}

/// What a warning is about.
#[derive(FromRow, Hash, PartialEq, Eq)]
struct Subject {
    kind: String,
    term: Option<String>,
    cap: Option<String>,
    sequence: Option<String>,
}

#[derive(FromRow, PartialEq)]
struct Row {
    #[sqlx(flatten)]
    subject: Subject,
    message: String,
    effect: String,
    line: Option<u32>,
}

/// A warning as it is stored.
#[derive(FromRow)]
pub(super) struct Known {
    id: i64,
    #[sqlx(flatten)]
    row: Row,
}

impl From<Warning> for Row {
    fn from(warning: Warning) -> Self {
        let Warning { kind, effect, term, cap, sequence, message, line } = warning;
        let [cap, sequence] = [cap, sequence].map(|text| text.map(shortened));
        let subject = Subject { kind: kind.as_str().to_owned(), term, cap, sequence };
        Self { subject, message: shortened(message), effect: effect.as_str().to_owned(), line }
    }
}

fn shortened(text: String) -> String {
    if text.len() <= LONGEST_TEXT { text } else { format!("{}...", &text[..text.floor_char_boundary(LONGEST_TEXT)]) }
}

/// Which stored warning each current one is.
struct Pairing<'a> {
    /// Newest first.
    unclaimed: Vec<&'a Known>,
    pairs: Vec<(&'a Row, Option<&'a Known>)>,
}

impl<'a> Pairing<'a> {
    /// Gives each current warning that has none yet the oldest stored one with the same key.
    fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(&'a Row) -> K) {
        let mut by_key: HashMap<K, Vec<&Known>> = HashMap::new();
        for known in self.unclaimed.drain(..) {
            by_key.entry(key(&known.row)).or_default().push(known);
        }
        for (row, known) in self.pairs.iter_mut().filter(|(_, known)| known.is_none()) {
            *known = by_key.get_mut(&key(row)).and_then(Vec::pop);
        }
        self.unclaimed.extend(by_key.into_values().flatten());
        self.unclaimed.sort_by_key(|known| -known.id);
    }
}

impl Write {
    /// Turns the rows `known`, newest first, into `warnings`.
    pub(super) async fn reconcile(
        &mut self,
        source_id: i64,
        stage: Stage,
        known: Vec<Known>,
        warnings: Vec<Warning>,
    ) -> Result<()> {
        let rows: Vec<Row> = warnings.into_iter().map(Row::from).collect();
        let mut pairing =
            Pairing { unclaimed: known.iter().collect(), pairs: rows.iter().map(|row| (row, None)).collect() };
        // The line does not count, so that adding a comment to a file raises nothing anew.
        pairing.pair_by(|row| (&row.subject, &row.message));
        match stage {
            // Only the words tell one slip in a file from another, unless the file has not changed.
            Stage::Reading if self.is_upgrade => pairing.pair_by(|row| (&row.subject, row.line)),
            Stage::Reading => {}
            Stage::Conversion | Stage::Overflow => pairing.pair_by(|row| &row.subject),
        }

        let (mut new, mut changed) = (Vec::new(), Vec::new());
        for (row, known) in pairing.pairs {
            match known {
                Some(known) if known.row == *row => {}
                Some(known) => changed.push((known.id, &row.message, &row.effect, row.line)),
                None => new.push(row),
            }
        }
        if !pairing.unclaimed.is_empty() {
            let delete = query("DELETE FROM warnings WHERE id IN (SELECT value FROM json_each(?))");
            delete.bind(json_list(pairing.unclaimed.iter().map(|known| known.id))).execute(&mut *self.sql).await?;
        }
        if !changed.is_empty() {
            let update = query(
                "UPDATE warnings SET message = value ->> 1, effect = value ->> 2, line = value ->> 3
                 FROM json_each(?) WHERE warnings.id = value ->> 0",
            );
            update.bind(json_list(changed)).execute(&mut *self.sql).await?;
        }
        for rows in new.chunks(ROWS_PER_INSERT) {
            self.insert_warnings(source_id, stage, rows).await?;
        }
        Ok(())
    }

    async fn insert_warnings(&mut self, source_id: i64, stage: Stage, rows: &[&Row]) -> Result<()> {
        let mut insert = QueryBuilder::new(
            "INSERT INTO warnings (source_id, conversion, kind, term, cap, sequence, message, effect, line) ",
        );
        insert.push_values(rows, |mut values, Row { subject, message, effect, line }| {
            values.push_bind(source_id).push_bind(stage as i64).push_bind(&subject.kind).push_bind(&subject.term);
            values.push_bind(&subject.cap).push_bind(&subject.sequence);
            values.push_bind(message).push_bind(effect).push_bind(line);
        });
        insert.build().persistent(rows.len() == ROWS_PER_INSERT).execute(&mut *self.sql).await?;
        Ok(())
    }
}
