//! The index that `/identify` works with. It is large, so there is never more than one.

use std::time::{Duration, Instant};

use tokio::sync::{RwLock, RwLockReadGuard};

use super::jobs::Job;
use super::problem::{Problem, Result};
use crate::identify::Identifier;

/// How long it stays in memory once it is built.
const LIFE: Duration = Duration::from_secs(60);
/// The most entries to index, as bytes of JSON: twenty times `builtin`.
const MOST_BYTES: usize = 48 << 20;

pub(super) struct Built {
    pub(super) identifier: Identifier,
    /// The sources that there was no room for.
    pub(super) left_out: Vec<String>,
    generation: i64,
    source: Option<String>,
    at: Instant,
}

#[derive(Default)]
pub(super) struct LastIdentifier(RwLock<Option<Built>>);

impl LastIdentifier {
    /// One that knows the current terminals of `source`, or of all sources.
    pub(super) async fn get(&self, job: &Job, source: Option<&str>) -> Result<RwLockReadGuard<'_, Built>> {
        let generation = job.store().generation().await;
        let serves = |built: &Built| built.generation >= generation && built.source.as_deref() == source;
        if let Ok(built) =
            RwLockReadGuard::try_map(self.0.read().await, |last| last.as_ref().filter(|last| serves(last)))
        {
            return Ok(built);
        }
        let mut last = self.0.write().await;
        if !last.as_ref().is_some_and(serves) {
            job.check_client()?;
            *last = None;
            let gathered = job.store().entries(source, MOST_BYTES).await?;
            if let Some(source) = source.filter(|_| !gathered.left_out.is_empty()) {
                let most = MOST_BYTES >> 20;
                return Err(Problem::unusable(format!(
                    "the entries of {source:?} take over {most} MB, too many to rank"
                )));
            }
            let (identifier, source) = (Identifier::new(gathered.entries), source.map(str::to_owned));
            *last = Some(Built { identifier, left_out: gathered.left_out, generation, source, at: Instant::now() });
        }
        Ok(RwLockReadGuard::map(last.downgrade(), |last| last.as_ref().expect("it has been built")))
    }

    /// Frees one that is old and not in use.
    pub(super) fn expire(&self) {
        if let Ok(mut last) = self.0.try_write() {
            last.take_if(|built| built.at.elapsed() > LIFE);
        }
    }
}
