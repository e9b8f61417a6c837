//! Request bodies, read within the limits on size, memory and silence.
//!
//! A body is read whole before its job asks for a turn, so a slow client holds only the memory that it has filled.

use std::fmt::Display;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::{Body, Bytes, HttpBody};
use axum::http::StatusCode;
use futures_util::{Stream, StreamExt};

use super::limits::Limits;
use super::problem::{Problem, Result};

/// Past this size a body gets all its room at once: growing by steps would leave the smaller blocks behind.
const GROWING_BYTES: usize = 1 << 20;

/// Which limit applies to a body.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Source,
    Edit,
    Capture,
    Backup,
}

pub(super) struct Intake {
    limits: Limits,
    buffered: Arc<AtomicUsize>,
}

/// A body in memory.
pub(super) struct Payload {
    pub(super) bytes: Vec<u8>,
    share: Share,
}

/// A payload's part of the bytes buffered, given back when it is dropped.
struct Share {
    bytes: usize,
    buffered: Arc<AtomicUsize>,
}

impl Drop for Share {
    fn drop(&mut self) {
        self.buffered.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

impl Payload {
    /// The bytes. A closure that calls this takes the whole payload, so that it counts until the job ends.
    pub(super) fn as_slice(&self) -> &[u8] {
        &self.bytes
    }
}

impl Intake {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, buffered: Arc::default() }
    }

    pub(super) fn buffered(&self) -> usize {
        self.buffered.load(Ordering::Relaxed)
    }

    pub(super) async fn read(&self, body: Body, content: Content) -> Result<Payload> {
        let declared = body.size_hint().exact().map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        self.gather(body.into_data_stream(), declared, content).await
    }

    pub(super) async fn gather(
        &self,
        chunks: impl Stream<Item = Result<Bytes, impl Display>>,
        declared: Option<usize>,
        content: Content,
    ) -> Result<Payload> {
        let (flag, most) = match content {
            Content::Source => ("max-source-bytes", self.limits.max_source_bytes),
            Content::Edit => ("max-edit-bytes", self.limits.max_edit_bytes),
            Content::Capture => ("max-capture-bytes", self.limits.max_capture_bytes),
            Content::Backup => ("max-answer-bytes", self.limits.max_answer_bytes),
        };
        let too_large = || Problem::limit(StatusCode::PAYLOAD_TOO_LARGE, flag, most, "the body is too large");
        let room = declared.unwrap_or(most);
        if room > most {
            return Err(too_large());
        }
        let mut payload = Payload { bytes: Vec::new(), share: Share { bytes: 0, buffered: self.buffered.clone() } };
        let mut chunks = pin!(chunks);
        while let Some(chunk) = self.promptly(chunks.next()).await? {
            let chunk = chunk.map_err(|error| Problem::bad_request(format!("the body cannot be read: {error}")))?;
            let size = payload.bytes.len() + chunk.len();
            if size > most {
                return Err(too_large());
            }
            payload.share.bytes = size;
            let buffered = self.buffered.fetch_add(chunk.len(), Ordering::Relaxed) + chunk.len();
            let wanted = if size > GROWING_BYTES { room.saturating_sub(payload.bytes.len()) } else { 0 };
            if buffered > self.limits.max_buffered_bytes || payload.bytes.try_reserve_exact(wanted).is_err() {
                let (most, cause) = (self.limits.max_buffered_bytes, "too many bodies are in memory");
                return Err(Problem::limit(StatusCode::SERVICE_UNAVAILABLE, "max-buffered-bytes", most, cause));
            }
            payload.bytes.extend_from_slice(&chunk);
        }
        Ok(payload)
    }

    /// Waits for something that the client has to send.
    pub(super) async fn promptly<T>(&self, input: impl Future<Output = T>) -> Result<T> {
        tokio::time::timeout(self.limits.stall(), input).await.map_err(|_| {
            let seconds = self.limits.stall_seconds;
            Problem::limit(StatusCode::REQUEST_TIMEOUT, "stall-seconds", seconds, "the body stopped arriving")
        })
    }
}
