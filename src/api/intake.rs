//! Request bodies, bare or in a form, read within the limits on size, memory and silence.
//!
//! A body is read whole before its job asks for a turn, so a slow client holds only the memory that it has filled.

use std::error::Error;
use std::io::{self, Read, Write};
use std::pin::pin;
use std::sync::Arc;

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::multipart::MultipartError;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use futures_util::{Stream, StreamExt, TryStreamExt, stream};

use super::budget::{Budget, Share};
use super::limits::Limits;
use super::line_ends::Suspicion;
use super::problem::{Problem, Result};
use super::spool::Spool;
use crate::format;

/// Room for a form's boundaries and headers.
const ENVELOPE_BYTES: usize = 64 << 10;

/// Which limit applies to a body.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Source,
    Edit,
    /// One string of an entry.
    String,
    Capture,
    Backup,
}

pub(super) struct Intake {
    limits: Limits,
    pub(super) buffered: Arc<Budget>,
}

/// A body in memory, which counts until it is dropped.
pub(super) struct Payload {
    bytes: Vec<u8>,
    _share: Arc<Share>,
}

impl Payload {
    pub(super) fn as_slice(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }
}

pub(super) fn is_form(request: &Request) -> bool {
    let media_type = request.headers().get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    media_type.is_some_and(|media_type| media_type.to_ascii_lowercase().starts_with("multipart/form-data"))
}

impl Intake {
    pub(super) fn new(limits: Limits) -> Self {
        let buffered = Budget::new(limits.max_buffered_bytes, "max-buffered-bytes", "too many bodies are in memory");
        Self { limits, buffered }
    }

    /// The bare body, or the one part of a form.
    pub(super) async fn read(&self, request: Request, content: Content) -> Result<Payload> {
        self.read_with(request, content, []).await.map(|(main, [])| main)
    }

    /// The same, and the further parts that a form may have, each under its name.
    pub(super) async fn read_with<const N: usize>(
        &self,
        request: Request,
        content: Content,
        further: [(&str, Content); N],
    ) -> Result<(Payload, [Option<Payload>; N])> {
        let (share, suspicion) = (Arc::new(self.buffered.share()), request.extensions().get::<Suspicion>().cloned());
        let start = || Growing { bytes: Vec::new(), budget: &self.buffered };
        let (main, further) = self.receive(request, content, further, Some(share.clone()), start).await?;
        if let Some(suspicion) = suspicion {
            check_line_ends(&main.bytes, content, &suspicion)?;
        }
        let payload = |part: Growing<'_>| Payload { bytes: part.bytes, _share: share.clone() };
        Ok((payload(main), further.map(|part| part.map(payload))))
    }

    /// A backup, which waits where it waited as an answer: whatever could be sent can come back.
    pub(super) async fn read_backup(
        &self,
        request: Request,
        spool: &Arc<Spool>,
    ) -> Result<(impl Read + use<>, Option<Share>)> {
        let suspicion = request.extensions().get::<Suspicion>().cloned();
        let start = || Blocking { out: spool.start(), has_line_end: false };
        let (backup, []) = self.receive(request, Content::Backup, [], None, start).await?;
        suspicion.filter(|_| !backup.has_line_end).inspect(Suspicion::raise);
        Ok(backup.out.into_reader()?)
    }

    async fn receive<W: Write, const N: usize>(
        &self,
        request: Request,
        content: Content,
        further: [(&str, Content); N],
        share: Option<Arc<Share>>,
        start: impl Fn() -> W,
    ) -> Result<(W, [Option<W>; N])> {
        let (is_form, mut found) = (is_form(&request), further.map(|_| None));
        let others =
            further.iter().map(|&(_, content)| self.limit(content).1).fold(ENVELOPE_BYTES, usize::saturating_add);
        let most = self.limit(content).1.saturating_add(if is_form { others } else { 0 });
        if request.body().size_hint().lower() > most as u64 {
            return Err(self.too_large(content));
        }
        let (head, body) = request.into_parts();
        let chunks = self.chunks(body, most, self.too_large(content), share);
        if !is_form {
            return Ok((self.gather(chunks, content, start()).await?, found));
        }

        let form = Multipart::from_request(Request::from_parts(head, Body::from_stream(chunks)), &()).await;
        let mut form =
            form.map_err(|_| Problem::bad_request("the Content-Type is multipart, but names no boundary"))?;
        let mut main = None;
        while let Some(part) = form.next_field().await.map_err(unreadable_form)? {
            let (place, content) = match further.iter().position(|&(name, _)| part.name() == Some(name)) {
                Some(at) => (&mut found[at], further[at].1),
                None => (&mut main, content),
            };
            if place.is_some() {
                let besides: String = further.iter().map(|(name, _)| format!(" and one `{name}`")).collect();
                let rule = format!("a multipart form may hold one file{besides}; other settings go in the query");
                return Err(Problem::unusable(format!(
                    "the part {:?} is one too many: {rule}",
                    part.name().unwrap_or("")
                )));
            }
            *place = Some(self.gather(part.map_err(unreadable_form), content, start()).await?);
        }
        let what = if content == Content::Capture { "the part `capture`" } else { "a file" };
        Ok((main.ok_or_else(|| Problem::unusable(format!("the form lacks {what}")))?, found))
    }

    /// All that the client sends, counted as it arrives.
    fn chunks(
        &self,
        body: Body,
        most: usize,
        too_large: Problem,
        share: Option<Arc<Share>>,
    ) -> impl Stream<Item = Result<Bytes>> + use<> {
        let limits = self.limits;
        let arriving = stream::try_unfold(body.into_data_stream(), move |mut body| async move {
            // A form's parser would otherwise take in all that is ready before it hands on any of it.
            tokio::task::yield_now().await;
            let chunk = tokio::time::timeout(limits.stall(), body.next()).await.map_err(|_| {
                Problem::limit(
                    StatusCode::REQUEST_TIMEOUT,
                    "stall-seconds",
                    limits.stall_seconds,
                    "the body stopped arriving",
                )
            })?;
            let chunk =
                chunk.transpose().map_err(|error| Problem::bad_request(format!("the body cannot be read: {error}")))?;
            Ok(chunk.map(|chunk| (chunk, body)))
        });
        let mut room = most;
        arriving.map(move |chunk: Result<Bytes>| {
            let chunk = chunk?;
            room = room.checked_sub(chunk.len()).ok_or_else(|| too_large.clone())?;
            share.as_ref().map_or(Ok(()), |share| share.grow(chunk.len()))?;
            Ok(chunk)
        })
    }

    async fn gather<W: Write>(
        &self,
        chunks: impl Stream<Item = Result<Bytes>>,
        content: Content,
        mut out: W,
    ) -> Result<W> {
        let (mut chunks, mut room) = (pin!(chunks), self.limit(content).1);
        while let Some(chunk) = chunks.try_next().await? {
            room = room.checked_sub(chunk.len()).ok_or_else(|| self.too_large(content))?;
            out.write_all(&chunk)?;
        }
        Ok(out)
    }

    fn limit(&self, content: Content) -> (&'static str, usize) {
        match content {
            Content::Source => ("max-source-bytes", self.limits.max_source_bytes),
            Content::Edit | Content::String => ("max-edit-bytes", self.limits.max_edit_bytes),
            Content::Capture => ("max-capture-bytes", self.limits.max_capture_bytes),
            Content::Backup => ("max-answer-bytes", self.limits.max_answer_bytes),
        }
    }

    fn too_large(&self, content: Content) -> Problem {
        let (flag, most) = self.limit(content);
        Problem::limit(StatusCode::PAYLOAD_TOO_LARGE, flag, most, "the body is too large")
    }
}

/// A limit that the stream beneath the parser met, else the parser's own complaint.
fn unreadable_form(error: MultipartError) -> Problem {
    let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
    let ours = causes.find_map(|cause| cause.downcast_ref::<Problem>()).cloned();
    ours.unwrap_or_else(|| Problem::bad_request(format!("the multipart form cannot be read: {}", error.body_text())))
}

fn check_line_ends(body: &[u8], content: Content, suspicion: &Suspicion) -> Result<()> {
    let needs_none =
        content == Content::String || (content == Content::Edit && body.trim_ascii_start().starts_with(b"{"));
    if needs_none || body.is_empty() || memchr::memchr2(b'\n', b'\r', body).is_some() {
        return Ok(());
    }
    suspicion.raise();
    if content != Content::Capture && tokio::task::block_in_place(|| format::lost_line_ends(body)) {
        return Err(Problem::unusable("the entries and comments of the file have run together"));
    }
    Ok(())
}

/// Takes little more room than it has filled, whatever length was declared, and fails if the system has none.
struct Growing<'a> {
    bytes: Vec<u8>,
    budget: &'a Budget,
}

impl Write for Growing<'_> {
    fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
        if self.bytes.capacity() - self.bytes.len() < chunk.len() {
            let room = self.bytes.try_reserve_exact(chunk.len() + self.bytes.len() / 8);
            room.map_err(|_| io::Error::other(self.budget.refusal()))?;
        }
        self.bytes.write(chunk)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to a file without holding up other requests.
struct Blocking<W> {
    out: W,
    has_line_end: bool,
}

impl<W: Write> Write for Blocking<W> {
    fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
        self.has_line_end |= memchr::memchr2(b'\n', b'\r', chunk).is_some();
        tokio::task::block_in_place(|| self.out.write(chunk))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
