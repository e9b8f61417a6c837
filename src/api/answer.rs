//! The media types and headers of answers.

use std::fmt::Display;

use axum::http::{HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};

/// Few and short enough for a proxy's header buffer.
const WARNING_HEADERS: usize = 10;
const WARNING_BYTES: usize = 240;

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
pub(super) const UNKNOWN: HeaderName = HeaderName::from_static("termcapd-unknown");
pub(super) const WARNING: HeaderName = HeaderName::from_static("termcapd-warning");
pub(super) const WARNING_COUNT: HeaderName = HeaderName::from_static("termcapd-warning-count");

pub(super) const TEXT: &str = "text/plain; charset=utf-8";
pub(super) const JSON: &str = "application/json";
pub(super) const BYTES: &str = "application/octet-stream";
pub(super) const GZIP: &str = "application/gzip";

/// Where an answer's body is before any compression. Each response has one among its extensions.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    InMemory(usize),
    InFile,
}

/// Among a response's extensions, says that it tells of a write which is done. It must not be withheld.
#[derive(Clone, Copy)]
pub(super) struct Receipt;

/// The response that holds `bytes` in memory.
pub(super) fn whole(media_type: &'static str, bytes: Vec<u8>) -> Response {
    ([(header::CONTENT_TYPE, media_type)], bytes).into_response()
}

/// Has a browser show `response`, and offer this name if it is saved.
pub(super) fn inline(response: Response, file: &str) -> Response {
    name(response, "inline", file)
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
        response.headers_mut().append(WARNING, header_text(&warning.to_string()));
    }
    response
}

/// The start of the first line, in printable ASCII.
pub(super) fn header_text(text: &str) -> HeaderValue {
    let printable = |c: char| if c.is_ascii_graphic() || c == ' ' { c } else { '?' };
    let text: String = text.chars().take_while(|&c| c != '\n').map(printable).take(WARNING_BYTES).collect();
    text.trim().try_into().expect("the text is printable ASCII")
}
