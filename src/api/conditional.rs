//! ETags, and the requests that depend on them (RFC 9110, section 13).

use axum::body::Body;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::Response;
use headers::{ETag, Header, IfNoneMatch};
use sha2::{Digest, Sha256};
use utoipa::IntoParams;

use super::problem::{Problem, Result};

/// Ends the ETag of a compressed answer, after that of the plain one.
const GZIP_END: &str = "-gzip\"";

/// A hash of a body before any compression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tag(u128);

impl From<Sha256> for Tag {
    fn from(body: Sha256) -> Self {
        Self(body.finalize()[..16].iter().fold(0, |number, &byte| number << 8 | u128::from(byte)))
    }
}

impl Tag {
    pub(super) fn of(body: &[u8]) -> Self {
        Sha256::new_with_prefix(body).into()
    }

    pub(super) fn header(self) -> HeaderValue {
        HeaderValue::try_from(format!("\"{:032x}\"", self.0)).expect("hexadecimal digits are a header value")
    }
}

fn gzipped(plain: &HeaderValue) -> HeaderValue {
    let start = plain.as_bytes().strip_suffix(b"\"").unwrap_or_default();
    [start, GZIP_END.as_bytes()].concat().try_into().expect("a part of a header value is one")
}

fn plain(gzipped: &HeaderValue) -> Option<HeaderValue> {
    [gzipped.as_bytes().strip_suffix(GZIP_END.as_bytes())?, b"\""].concat().try_into().ok()
}

/// Gives a compressed answer an ETag of its own.
pub(super) fn mark_gzipped(headers: &mut HeaderMap) {
    if let Some(etag) = headers.get_mut(header::ETAG) {
        *etag = gzipped(etag);
    }
}

/// Whether one of a header's lines is `*` or lists `etag`.
///
/// The comparison is the weak one, for `If-Match` too. A proxy that compresses, as nginx does, marks our tags as weak,
/// and since a tag is a hash it still stands for those very bytes.
fn lists(lines: &[HeaderValue], etag: &HeaderValue) -> bool {
    let Ok(etag) = ETag::decode(&mut [etag].into_iter()) else { return false };
    lines
        .iter()
        .any(|line| IfNoneMatch::decode(&mut [line].into_iter()).is_ok_and(|list| !list.precondition_passes(&etag)))
}

/// What the client believes to be stored.
#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct Preconditions {
    /// Write only if a GET still gives one of these ETags, or with `*` if there is something to get; else answer 412.
    #[param(rename = "If-Match", value_type = Option<String>, nullable = false)]
    if_match: Vec<HeaderValue>,
    /// With `*`, write only if the name is free.
    #[param(rename = "If-None-Match", value_type = Option<String>, nullable = false)]
    if_none_match: Vec<HeaderValue>,
}

impl<S: Sync> FromRequestParts<S> for Preconditions {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self> {
        Ok(Self::of(&request.headers))
    }
}

impl Preconditions {
    pub(super) fn of(headers: &HeaderMap) -> Self {
        let lines = |name| headers.get_all(name).iter().cloned().collect();
        Self { if_match: lines(header::IF_MATCH), if_none_match: lines(header::IF_NONE_MATCH) }
    }

    pub(super) fn are_absent(&self) -> bool {
        self.if_match.is_empty() && self.if_none_match.is_empty()
    }

    /// Allows a write to `name` only if `If-Match` names one of `expected`, and `If-None-Match` none of `replaced`.
    /// What does not exist has no tags. It does not matter in which coding the client fetched it.
    pub(super) fn allow_write(&self, name: &str, expected: &[Tag], replaced: &[Tag]) -> Result<()> {
        let names_any = |lines: &[HeaderValue], tags: &[Tag]| {
            tags.iter().map(|tag| tag.header()).any(|etag| lists(lines, &etag) || lists(lines, &gzipped(&etag)))
        };
        let is_as_expected = self.if_match.is_empty() || names_any(&self.if_match, expected);
        if is_as_expected && !names_any(&self.if_none_match, replaced) {
            return Ok(());
        }
        let detail = format!("{name:?} is not as If-Match or If-None-Match expects: fetch it again");
        Err(Problem::new(StatusCode::PRECONDITION_FAILED, detail))
    }

    /// Turns the answer to a GET into a 304 if the client has its body, or fails if the client expects another.
    pub(super) fn apply_to_read(&self, response: &mut Response) -> Result<()> {
        let Some(etag) = response.headers().get(header::ETAG).filter(|_| !self.are_absent()) else { return Ok(()) };
        // A client that takes gzip can use a plain copy as well, but not the other way round.
        let usable: Vec<_> = [Some(etag.clone()), plain(etag)].into_iter().flatten().collect();
        if !self.if_match.is_empty() && !usable.iter().any(|etag| lists(&self.if_match, etag)) {
            return Err(Problem::new(StatusCode::PRECONDITION_FAILED, "the ETag is not one that If-Match names"));
        }
        if let Some(known) = usable.into_iter().find(|etag| lists(&self.if_none_match, etag)) {
            *response.status_mut() = StatusCode::NOT_MODIFIED;
            *response.body_mut() = Body::empty();
            response.headers_mut().insert(header::ETAG, known);
            for name in [header::CONTENT_LENGTH, header::CONTENT_TYPE, header::CONTENT_ENCODING] {
                response.headers_mut().remove(name);
            }
        }
        Ok(())
    }
}
