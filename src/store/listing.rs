//! Filling the feed: converting the terminals that have changed, for as long as their source has room in it.

use rayon::prelude::*;
use sqlx::{FromRow, query, query_as, query_scalar};

use super::contents::Part;
use super::document;
use super::error::Result;
use super::handle::Write;
use super::identity::Stage;
use super::support::compute;
use crate::convert::{Options, compile};
use crate::{Warning, WarningEffect, WarningKind};

/// The most conversion warnings of one source: well over those of all ncurses. A terminal that has none counts as one
/// in the write that converts it, so this bounds the work as well.
const MOST_WARNINGS: i64 = 30_000;
/// How many terminals are converted at a time, which bounds the memory that a large source takes.
const BATCH: u32 = 128;

/// The warnings `w` that are stored for the unreported terminals of the source ?1.
macro_rules! from_outdated {
    () => {
        " FROM unreported CROSS JOIN terms t ON t.id = term_id
          CROSS JOIN warnings w INDEXED BY warnings_by_term ON w.term = t.name AND w.source_id = t.source_id
          WHERE t.source_id = ?1 AND w.conversion = 1"
    };
}

#[derive(FromRow)]
struct Unreported {
    id: i64,
    line: Option<u32>,
    resolved: String,
}

impl Unreported {
    fn convert(&self) -> Result<(i64, Vec<Warning>)> {
        let entry = document::decode(&self.resolved)?;
        let placed = |warning| Warning { term: Some(entry.name().to_owned()), line: self.line, ..warning };
        Ok((self.id, compile(&entry, &Options::default()).warnings.into_iter().map(placed).collect()))
    }
}

fn overflow(unlisted: i64) -> Warning {
    let message = format!(
        "The conversion warnings of {unlisted} of this source's terminals are left out, since the feed holds \
         {MOST_WARNINGS} for a source. Their emulators work as usual. To see the warnings, split the source, or read \
         warnings.json in its archive."
    );
    Warning { effect: WarningEffect::Text, ..Warning::new(WarningKind::Unconverted, message) }
}

impl Write {
    /// Completes the warnings, and makes the write durable.
    pub(super) async fn commit(mut self) -> Result<()> {
        self.report().await?;
        self.commit_unreported().await
    }

    /// Replaces the warnings that came from reading a part.
    pub(super) async fn report_reading(&mut self, part: &Part, warnings: Vec<Warning>) -> Result<()> {
        let mut known = part.query("SELECT * FROM warnings WHERE conversion = 0 AND", "warnings", "term");
        let known = known.push(" ORDER BY id DESC").build_query_as().fetch_all(&mut *self.sql).await?;
        self.reconcile(part.source_id(), Stage::Reading, known, warnings).await
    }

    /// Has the next [`report`](Self::report) see to a part. Its terminals that were left out may fit now.
    pub(super) async fn report_later(&mut self, part: &Part) -> Result<()> {
        self.derived.insert(part.source_id());
        let start = "INSERT OR IGNORE INTO unreported SELECT id FROM terms CROSS JOIN unlisted ON term_id = id WHERE";
        part.query(start, "terms", "name").build().execute(&mut *self.sql).await?;
        query("DELETE FROM unlisted WHERE term_id IN unreported").execute(&mut *self.sql).await?;
        Ok(())
    }

    /// Brings the conversion warnings up to date.
    pub(super) async fn report(&mut self) -> Result<()> {
        let mut source_ids = std::mem::take(&mut self.derived);
        let pending =
            query_scalar::<_, i64>("SELECT DISTINCT source_id FROM unreported CROSS JOIN terms ON id = term_id");
        source_ids.extend(pending.fetch_all(&mut *self.sql).await?);
        for source_id in source_ids {
            if !self.list_while_there_is_room(source_id).await? {
                self.leave_out_the_rest(source_id).await?;
            }
            self.report_overflow(source_id).await?;
        }
        query("DELETE FROM unreported").execute(&mut *self.sql).await?;
        Ok(())
    }

    /// Says whether all the unreported terminals of the source had room.
    async fn list_while_there_is_room(&mut self, source_id: i64) -> Result<bool> {
        let staying = query_scalar(concat!(
            "SELECT (SELECT count(*) FROM warnings WHERE source_id = ?1 AND conversion = 1) - count(*)",
            from_outdated!()
        ));
        let mut used: i64 = staying.bind(source_id).fetch_one(&mut *self.sql).await?;
        let mut done = 0;
        loop {
            let batch = query_as(
                "SELECT id, line, resolved FROM unreported CROSS JOIN terms ON id = term_id
                 WHERE source_id = ? AND term_id > ? ORDER BY term_id LIMIT ?",
            );
            let batch: Vec<Unreported> = batch.bind(source_id).bind(done).bind(BATCH).fetch_all(&mut *self.sql).await?;
            if batch.is_empty() {
                return Ok(true);
            }
            let converted: Vec<_> = compute(move || batch.par_iter().map(Unreported::convert).collect()).await?;
            let (mut last, mut warnings) = (done, Vec::new());
            for (id, found) in converted {
                used += found.len().max(1) as i64;
                if used <= MOST_WARNINGS {
                    last = id;
                    warnings.extend(found);
                }
            }
            self.list(source_id, done + 1, last, warnings).await?;
            if used > MOST_WARNINGS {
                return Ok(false);
            }
            done = last;
        }
    }

    /// Stores the warnings of the source's unreported terminals whose ids go from `first` to `last`.
    async fn list(&mut self, source_id: i64, first: i64, last: i64, warnings: Vec<Warning>) -> Result<()> {
        let known =
            query_as(concat!("SELECT w.*", from_outdated!(), " AND term_id BETWEEN ?2 AND ?3 ORDER BY w.id DESC"));
        let known = known.bind(source_id).bind(first).bind(last).fetch_all(&mut *self.sql).await?;
        self.reconcile(source_id, Stage::Conversion, known, warnings).await?;
        let reported = query(
            "DELETE FROM unreported
             WHERE term_id BETWEEN ?2 AND ?3 AND (SELECT source_id FROM terms WHERE id = term_id) = ?1",
        );
        reported.bind(source_id).bind(first).bind(last).execute(&mut *self.sql).await?;
        Ok(())
    }

    async fn leave_out_the_rest(&mut self, source_id: i64) -> Result<()> {
        let forget = concat!("DELETE FROM warnings WHERE id IN (SELECT w.id", from_outdated!(), ")");
        let mark =
            "INSERT INTO unlisted SELECT id, ?1 FROM unreported CROSS JOIN terms ON id = term_id WHERE source_id = ?1";
        for statement in [forget, mark] {
            query(statement).bind(source_id).execute(&mut *self.sql).await?;
        }
        Ok(())
    }

    async fn report_overflow(&mut self, source_id: i64) -> Result<()> {
        let count = query_scalar("SELECT count(*) FROM unlisted WHERE source_id = ?").bind(source_id);
        let unlisted: i64 = count.fetch_one(&mut *self.sql).await?;
        let known = query_as("SELECT * FROM warnings WHERE source_id = ? AND conversion = 2").bind(source_id);
        let known = known.fetch_all(&mut *self.sql).await?;
        self.reconcile(source_id, Stage::Overflow, known, Vec::from_iter((unlisted > 0).then(|| overflow(unlisted))))
            .await
    }
}
