//! ETags, and the requests that depend on them.

use axum::body::{self, Body, HttpBody};
use axum::extract::Request;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use sha2::{Digest, Sha256};

use super::problem::Result;

/// Hashing more than this is left to a blocking thread.
const QUICK_BYTES: usize = 256 << 10;

/// Marks a response that has an ETag and may be cached.
#[derive(Clone)]
pub(super) struct Tagged {
    /// The body's size before compression.
    pub(super) bytes: usize,
}

/// The quoted entity tag of a body.
pub(super) fn etag(body: &[u8]) -> HeaderValue {
    let digest = Sha256::digest(body);
    let number = digest[..16].iter().fold(0_u128, |number, &byte| number << 8 | u128::from(byte));
    HeaderValue::try_from(format!("\"{number:032x}\"")).expect("hexadecimal digits are a header value")
}

/// Whether an `If-Match` or `If-None-Match` list names `etag`. A proxy that compresses makes our tags weak,
/// so a weak tag counts too.
pub(super) fn lists(list: &HeaderValue, etag: &HeaderValue) -> bool {
    let mut tags = list.as_bytes().split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
    tags.any(|tag| tag == b"*" || tag.strip_prefix(b"W/").unwrap_or(tag) == etag.as_bytes())
}

/// Middleware that gives an ETag to each successful GET whose body is in memory, unless it says `no-store`.
pub(super) async fn tag(request: Request, next: Next) -> Result<Response> {
    let reads = request.method() == Method::GET;
    let response = next.run(request).await;
    let fleeting = response.headers().get(header::CACHE_CONTROL).is_some_and(|value| value == "no-store");
    if !reads || fleeting || response.status() != StatusCode::OK || response.body().size_hint().exact().is_none() {
        return Ok(response);
    }
    let (mut head, body) = response.into_parts();
    let body = body::to_bytes(body, usize::MAX).await.map_err(super::problem::Problem::internal)?;
    let etag = if body.len() <= QUICK_BYTES {
        etag(&body)
    } else {
        let body = body.clone();
        tokio::task::spawn_blocking(move || etag(&body)).await?
    };
    head.headers.insert(header::ETAG, etag);
    head.headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-cache"));
    head.extensions.insert(Tagged { bytes: body.len() });
    Ok(Response::from_parts(head, body.into()))
}

/// Turns `response` into a 304 if the client's `If-None-Match` shows that it has this body.
pub(super) fn unless_known(mut response: Response, known: Option<&HeaderValue>) -> Response {
    if known.is_some_and(|known| response.headers().get(header::ETAG).is_some_and(|etag| lists(known, etag))) {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        *response.body_mut() = Body::empty();
        for name in [header::CONTENT_LENGTH, header::CONTENT_TYPE, header::CONTENT_ENCODING] {
            response.headers_mut().remove(name);
        }
    }
    response
}
