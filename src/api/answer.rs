//! The output of a job: bounded in size, and in memory only while it is small.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};

use axum::body::{Body, HttpBody};
use axum::extract::State;
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use serde::Serialize;
use tempfile::{SpooledData, SpooledTempFile};

use super::jobs::Client;
use super::limits::Limits;
use super::problem::{Problem, Result};
use crate::batch;
use crate::cap::Target;
use crate::format::Format;
use crate::store::Loaded;

/// How much of an answer stays in memory. A larger one waits in a temporary file that has no name, and gets no ETag.
const ARCHIVE_IN_MEMORY_BYTES: usize = 16 << 20;
const OTHER_IN_MEMORY_BYTES: usize = 512 << 10;
const CHUNK_BYTES: usize = 256 << 10;

/// Few and short enough for a proxy's header buffer.
const WARNING_HEADERS: usize = 10;
const WARNING_BYTES: usize = 240;

pub(super) const WARNING: HeaderName = HeaderName::from_static("termcapd-warning");
pub(super) const WARNING_COUNT: HeaderName = HeaderName::from_static("termcapd-warning-count");

pub(super) const TEXT: &str = "text/plain; charset=utf-8";
pub(super) const JSON: &str = "application/json";
pub(super) const BYTES: &str = "application/octet-stream";
pub(super) const GZIP: &str = "application/gzip";

/// Where a job writes. Writing fails past the limit, and once the client has left.
pub(super) struct Answer {
    spool: BufWriter<SpooledTempFile>,
    written: usize,
    most: usize,
    client: Client,
}

impl Answer {
    /// The response that holds what `write` writes.
    pub(super) fn produce(
        media_type: &'static str,
        limits: &Limits,
        client: &Client,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Response> {
        let in_memory = if media_type == GZIP { ARCHIVE_IN_MEMORY_BYTES } else { OTHER_IN_MEMORY_BYTES };
        let spool = BufWriter::new(SpooledTempFile::new(in_memory));
        let mut answer = Self { spool, written: 0, most: limits.max_answer_bytes, client: client.clone() };
        let outcome = write(&mut answer);
        if answer.written > answer.most {
            return Err(limits.refuse_answer());
        }
        outcome?;
        let body = match answer.spool.into_inner().map_err(io::Error::from)?.into_inner() {
            SpooledData::InMemory(bytes) => bytes.into_inner().into(),
            SpooledData::OnDisk(file) => streamed(file)?,
        };
        let mut response = Response::new(body);
        response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
        response.headers_mut().insert(header::CONTENT_LENGTH, answer.written.into());
        Ok(response)
    }
}

impl Write for Answer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.client.check()?;
        self.written += bytes.len();
        if self.written > self.most {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.spool.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.spool.flush()
    }
}

/// The response that holds `bytes`.
pub(super) fn whole(media_type: &'static str, bytes: Vec<u8>) -> Response {
    ([(header::CONTENT_TYPE, media_type)], bytes).into_response()
}

pub(super) fn json(value: &impl Serialize) -> Result<Response> {
    Ok(whole(JSON, serde_json::to_vec(value).map_err(Problem::internal)?))
}

/// A terminal as a file, with what the format could not hold.
pub(super) fn export(terminal: &Loaded, format: Format, target: Option<Target>) -> Result<Response> {
    let export = terminal.write(format, target).map_err(Problem::unusable)?;
    let file = whole(format.media_type(), export.bytes);
    // An emulator's warnings are in the feed.
    let file = if matches!(format, Format::Cap | Format::Trm) { file } else { warn(file, &export.warnings) };
    Ok(name(file, "inline", &batch::file_name(terminal.entry.name(), format)))
}

/// Middleware that refuses a finished answer which is over the limit. It does not belong on a route that writes.
pub(super) async fn within_limit(limits: State<Limits>, response: Response) -> Result<Response> {
    let too_long =
        response.status().is_success() && response.body().size_hint().lower() > limits.max_answer_bytes as u64;
    if too_long { Err(limits.refuse_answer()) } else { Ok(response) }
}

fn streamed(mut file: File) -> io::Result<Body> {
    file.rewind()?;
    let next_chunk = |file: File| {
        let mut chunk = Vec::with_capacity(CHUNK_BYTES);
        (&file).take(CHUNK_BYTES as u64).read_to_end(&mut chunk)?;
        io::Result::Ok((!chunk.is_empty()).then_some((chunk, file)))
    };
    let chunks =
        stream::try_unfold(
            file,
            move |file| async move { tokio::task::spawn_blocking(move || next_chunk(file)).await? },
        );
    Ok(Body::from_stream(chunks))
}

/// Has a browser save `response` under this name.
pub(super) fn attach(response: Response, file: &str) -> Response {
    name(response, "attachment", file)
}

/// Only harmless characters of `name` are kept.
fn name(mut response: Response, disposition: &str, name: &str) -> Response {
    let harmless = |c: char| if c.is_ascii_alphanumeric() || "+-._".contains(c) { c } else { '_' };
    let name: String = name.trim_start_matches('.').chars().map(harmless).collect();
    let value =
        HeaderValue::try_from(format!("{disposition}; filename=\"{name}\"")).expect("the name is printable ASCII");
    response.headers_mut().insert(header::CONTENT_DISPOSITION, value);
    response
}

/// Reports in headers what a file's own format has no place for: how many warnings it has, and the first few.
pub(super) fn warn(mut response: Response, warnings: &[impl Display]) -> Response {
    response.headers_mut().insert(WARNING_COUNT, warnings.len().into());
    for warning in warnings.iter().take(WARNING_HEADERS) {
        let printable = |c: char| if c.is_ascii_graphic() || c == ' ' { c } else { '?' };
        let text: String =
            warning.to_string().chars().take_while(|&c| c != '\n').map(printable).take(WARNING_BYTES).collect();
        response.headers_mut().append(WARNING, text.trim().try_into().expect("the text is printable ASCII"));
    }
    response
}
