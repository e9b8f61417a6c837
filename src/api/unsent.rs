//! Counting the memory of answers that their clients have not taken yet.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::body::{Body, Bytes, HttpBody};
use axum::http::header;
use axum::response::Response;
use http_body::{Frame, SizeHint};

use super::answer::Extent;
use super::budget::{Budget, Share};
use super::problem::Result;

/// An answer up to this size is part of what any connection may hold, and is never refused.
const FREE_BYTES: usize = 64 << 10;
/// The chunks of a stream that wait in the connection's buffer, and the state of a compressor.
const STREAM_BYTES: usize = 256 << 10;
const GZIP_BYTES: usize = 384 << 10;

/// Has a large answer hold a share of `budget` until its last byte is sent, or fails if there is none to be had.
pub(super) fn count(response: &mut Response, budget: &Arc<Budget>) -> Result<()> {
    let bytes = memory_of(response);
    if bytes > FREE_BYTES {
        let share = Arc::new(budget.share());
        share.grow(bytes)?;
        let body = std::mem::take(response.body_mut());
        *response.body_mut() = Body::new(Counted { body, share });
    }
    Ok(())
}

fn memory_of(response: &Response) -> usize {
    if let Some(whole) = response.body().size_hint().exact() {
        return whole as usize;
    }
    let compressor = if response.headers().contains_key(header::CONTENT_ENCODING) { GZIP_BYTES } else { 0 };
    match response.extensions().get() {
        Some(&Extent::InMemory(bytes)) if bytes <= FREE_BYTES => bytes,
        Some(&Extent::InMemory(bytes)) => bytes + STREAM_BYTES + compressor,
        _ => STREAM_BYTES + compressor,
    }
}

struct Counted {
    body: Body,
    share: Arc<Share>,
}

/// The connection drops a body once it has queued the last chunk, so each chunk keeps the share too.
struct Chunk {
    bytes: Bytes,
    _share: Arc<Share>,
}

impl AsRef<[u8]> for Chunk {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl HttpBody for Counted {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let frame = Pin::new(&mut self.body).poll_frame(context);
        frame.map_ok(|frame| frame.map_data(|bytes| Bytes::from_owner(Chunk { bytes, _share: self.share.clone() })))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
