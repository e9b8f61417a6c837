//! What the handlers share.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use utoipa_axum::router::OpenApiRouter;

use super::access::Access;
use super::budget::Budget;
use super::identifier::LastIdentifier;
use super::intake::Intake;
use super::jobs::{Job, Lane, Means};
use super::limits::Limits;
use super::metrics;
use super::problem::{Problem, Result};
use super::spool::Spool;
use crate::store::{Place, Store, Term, Write};

/// Ten times the size of the largest real entry.
const SMALL_TERM_BYTES: u32 = 64 << 10;
/// How long a job waits behind others of its kind, if those may be long; and if they are sure to end soon.
const SHORT_WAIT: Duration = Duration::from_secs(2);
const LONG_WAIT: Duration = Duration::from_secs(30);
/// A 404 goes without suggestions rather than wait longer than this for them.
const SUGGESTION_WAIT: Duration = Duration::from_millis(100);

pub(super) type Routes = OpenApiRouter<Arc<Service>>;
pub(super) type State = axum::extract::State<Arc<Service>>;

pub(crate) struct Service {
    pub(super) store: Arc<Store>,
    pub(super) access: Access,
    pub(super) limits: Limits,
    pub(super) intake: Intake,
    pub(super) spool: Arc<Spool>,
    /// The memory of the answers that are being sent.
    pub(super) unsent: Arc<Budget>,
    /// Jobs of a millisecond or so: all that concerns one terminal of an ordinary size.
    pub(super) light: Lane,
    /// Jobs whose length depends on how much is stored: searches, the feed, the download of a source.
    pub(super) scans: Lane,
    /// Jobs whose length the client decides.
    pub(super) heavy: Lane,
    /// The job that has the write lock.
    writes: Lane,
    pub(super) identifier: Arc<LastIdentifier>,
}

/// A terminal that a request names and that has been seen to exist. Only a job fetches it, since it may be large.
pub(super) struct Named {
    name: String,
    source: Option<String>,
    pub(super) place: Place,
}

impl Named {
    pub(super) async fn fetch(&self, job: &Job) -> Result<Term> {
        self.or_gone(job.store().find(&self.name, self.source.as_deref()).await?)
    }

    pub(super) async fn fetch_locked(&self, write: &mut Write) -> Result<Term> {
        self.or_gone(write.find(&self.name, self.source.as_deref()).await?)
    }

    fn or_gone(&self, term: Option<Term>) -> Result<Term> {
        term.ok_or_else(|| Problem::no_terminal(&self.name, Vec::new()))
    }
}

impl Service {
    pub(crate) fn new(store: Arc<Store>, access: Access, limits: Limits) -> Self {
        metrics::start();
        let spool = Spool::new(limits.max_spooled_bytes);
        let means = Arc::new(Means { store: store.clone(), limits, spool: spool.clone() });
        Self {
            store,
            access,
            limits,
            intake: Intake::new(limits),
            spool,
            unsent: Budget::new(limits.max_unsent_bytes, "max-unsent-bytes", "too many answers wait for their clients"),
            light: Lane::new(limits.jobs().max(4), SHORT_WAIT, &means),
            scans: Lane::new(limits.jobs().max(4), LONG_WAIT, &means),
            heavy: Lane::new(limits.jobs(), SHORT_WAIT, &means),
            writes: Lane::new(1, LONG_WAIT, &means),
            identifier: Arc::default(),
        }
    }

    /// Heavy jobs and writes under way.
    pub(super) fn jobs_running(&self) -> usize {
        self.heavy.running() + self.writes.running()
    }

    pub(super) async fn seek(&self, name: &str, source: Option<&str>) -> Result<Option<Named>> {
        let named = |place| Named { name: name.to_owned(), source: source.map(str::to_owned), place };
        Ok(self.store.locate(name, source).await?.map(named))
    }

    /// The terminal that a request names, or a 404 with near names.
    pub(super) async fn term(&self, name: &str, source: Option<&str>) -> Result<Named> {
        match self.seek(name, source).await? {
            Some(term) => Ok(term),
            None => Err(self.no_terminal(name, source).await),
        }
    }

    pub(super) async fn no_terminal(&self, name: &str, source: Option<&str>) -> Problem {
        let (typo, source) = (name.to_owned(), source.map(str::to_owned));
        let suggest = async move |job: &Job| Ok(job.store().near_names(&typo, source.as_deref()).await?);
        Problem::no_terminal(name, self.scans.run_within(SUGGESTION_WAIT, suggest).await.unwrap_or_default())
    }

    /// Where the work on one terminal belongs.
    pub(super) fn lane_for(&self, term: &Named) -> &Lane {
        match term.place {
            Place { bytes, .. } if bytes > SMALL_TERM_BYTES => &self.heavy,
            Place { is_program: true, .. } => &self.scans,
            _ => &self.light,
        }
    }

    /// Waits for the write lock, holding no turn meanwhile, and then does `work` to its end.
    pub(super) async fn write<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(Write, &Job) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let write = self.store.write().await?;
        self.writes.run(async move |job| work(write, job).await).await
    }
}

/// Proof that the request may write. Every handler that changes the store takes one, before it reads the body.
pub(super) struct Writer;

impl FromRequestParts<Arc<Service>> for Writer {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, service: &Arc<Service>) -> Result<Self> {
        service.access.allow_write(&request.headers).map(|()| Self)
    }
}
