//! Work that is kept off the async runtime, a bounded number of jobs at a time.

use std::io::{self, Read};
use std::sync::{Arc, Weak};
use std::time::Duration;

use axum::http::StatusCode;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use super::problem::{Problem, Result};

/// How long a job waits for its turn before the client is told to come back.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) struct Jobs {
    turns: Arc<Semaphore>,
    most: usize,
}

impl Jobs {
    pub(super) fn new(most: usize) -> Self {
        Self { turns: Arc::new(Semaphore::new(most)), most }
    }

    pub(super) fn running(&self) -> usize {
        self.most - self.turns.available_permits()
    }

    pub(super) async fn turn(&self) -> Result<Turn> {
        let permit = timeout(PATIENCE, self.turns.clone().acquire_owned()).await.ok().and_then(Result::ok);
        permit.map(|permit| Turn(Arc::new(permit))).ok_or_else(|| {
            Problem::limit(StatusCode::SERVICE_UNAVAILABLE, "max-jobs", self.most, "too many jobs are under way")
        })
    }

    /// Does `job` on a blocking thread when its turn comes.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Client) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.turn().await?.run(job).await
    }
}

/// The right to work. It lasts until it is dropped and its last job has ended.
pub(super) struct Turn(Arc<OwnedSemaphorePermit>);

impl Turn {
    /// Does `job` on a blocking thread.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Client) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        // Dropped with this future when the connection closes.
        let presence = Arc::new(());
        let (client, permit) = (Client(Arc::downgrade(&presence)), self.0.clone());
        let job = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            job(&client)
        });
        job.await?
    }
}

/// Tells a job whether anybody still waits for it.
#[derive(Clone)]
pub(super) struct Client(Weak<()>);

impl Client {
    /// Fails once the client has left.
    pub(super) fn check(&self) -> io::Result<()> {
        if self.0.strong_count() == 0 { Err(io::ErrorKind::ConnectionAborted.into()) } else { Ok(()) }
    }

    /// Reads `input` for as long as the client stays.
    pub(super) fn watching(&self, input: impl Read) -> impl Read {
        Watched { client: self, input }
    }
}

struct Watched<'a, R> {
    client: &'a Client,
    input: R,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.client.check()?;
        self.input.read(buffer)
    }
}
