//! Work that is kept off the async runtime, a bounded number of jobs at a time.

use std::io::{self, Read, Write};
use std::sync::{Arc, Weak};
use std::time::Duration;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::Response;
use serde::Serialize;
use tokio::runtime::Handle;
use tokio::sync::Semaphore;
use tokio::time::timeout;

use super::answer;
use super::limits::Limits;
use super::problem::{Problem, Result};
use super::spool::{Spool, Spooling};
use crate::store::Store;

/// Jobs of one kind, which wait only for each other.
pub(super) struct Lane {
    turns: Arc<Semaphore>,
    most: usize,
    /// How long a job waits for its turn before the client is told to come back.
    patience: Duration,
    means: Arc<Means>,
}

/// What every job works with.
pub(super) struct Means {
    pub(super) store: Arc<Store>,
    pub(super) limits: Limits,
    pub(super) spool: Arc<Spool>,
}

/// Work under way, on a thread of its own. It may block, and it keeps its turn until it ends, even if nobody waits.
pub(super) struct Job {
    means: Arc<Means>,
    client: Weak<()>,
}

impl Lane {
    pub(super) fn new(most: usize, patience: Duration, means: &Arc<Means>) -> Self {
        Self { turns: Arc::new(Semaphore::new(most)), most, patience, means: means.clone() }
    }

    pub(super) fn running(&self) -> usize {
        self.most - self.turns.available_permits()
    }

    /// Does `work` when its turn comes.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(&Job) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run_within(self.patience, work).await
    }

    pub(super) async fn run_within<T: Send + 'static>(
        &self,
        patience: Duration,
        work: impl AsyncFnOnce(&Job) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let turn = timeout(patience, self.turns.clone().acquire_owned()).await.ok().and_then(Result::ok);
        let turn = turn.ok_or_else(|| {
            Problem::limit(StatusCode::SERVICE_UNAVAILABLE, "max-jobs", self.most, "too many jobs are under way")
        })?;
        // Dropped with this future when the connection closes.
        let presence = Arc::new(());
        let (job, span) =
            (Job { means: self.means.clone(), client: Arc::downgrade(&presence) }, tracing::Span::current());
        let outcome = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            span.in_scope(|| Handle::current().block_on(work(&job)))
        });
        outcome.await?
    }
}

impl Job {
    pub(super) fn store(&self) -> &Store {
        &self.means.store
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.means.limits
    }

    /// Fails once the client has left.
    pub(super) fn check_client(&self) -> io::Result<()> {
        if self.client.strong_count() == 0 { Err(io::ErrorKind::ConnectionAborted.into()) } else { Ok(()) }
    }

    /// Reads `input` for as long as the client stays.
    pub(super) fn watching(&self, input: impl Read) -> impl Read {
        Watched { job: self, input }
    }

    /// The response that holds what `write` writes. Writing fails past the limit, and once the client has left.
    pub(super) async fn answer(
        &self,
        media_type: &'static str,
        write: impl AsyncFnOnce(&mut Output<'_>) -> Result<()>,
    ) -> Result<Response> {
        let mut output = Output { job: self, bytes: self.means.spool.start(), failure: None };
        let outcome = write(&mut output).await;
        output.failure.map_or(outcome, Err)?;
        let length = output.bytes.len();
        let mut response = output.bytes.into_response()?;
        response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
        response.headers_mut().insert(header::CONTENT_LENGTH, length.into());
        Ok(response)
    }

    pub(super) async fn bytes(&self, media_type: &'static str, bytes: &[u8]) -> Result<Response> {
        self.answer(media_type, async |out| Ok(out.write_all(bytes)?)).await
    }

    pub(super) async fn json(&self, value: &impl Serialize) -> Result<Response> {
        self.bytes(answer::JSON, &serde_json::to_vec(value).map_err(Problem::internal)?).await
    }

    /// The JSON that tells of a write. The write is done, so no limit may turn this into a refusal.
    pub(super) async fn receipt(&self, json: Vec<u8>) -> Response {
        let mut response = self.bytes(answer::JSON, &json).await.unwrap_or_else(|_| answer::whole(answer::JSON, json));
        response.extensions_mut().insert(answer::Receipt);
        response
    }
}

struct Watched<'a, R> {
    job: &'a Job,
    input: R,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.job.check_client()?;
        self.input.read(buffer)
    }
}

/// Where a job writes its answer.
pub(super) struct Output<'a> {
    job: &'a Job,
    bytes: Spooling,
    /// Kept here, since whatever was writing may pass it on as a fault of its own.
    failure: Option<Problem>,
}

impl Output<'_> {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.job.check_client()?;
        if self.bytes.len() + bytes.len() > self.job.limits().max_answer_bytes {
            return Err(self.job.limits().refuse_answer());
        }
        Ok(self.bytes.write_all(bytes)?)
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.failure.is_none() {
            self.failure = self.append(bytes).err();
        }
        self.failure.clone().map_or(Ok(bytes.len()), |failure| Err(io::Error::other(failure)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
