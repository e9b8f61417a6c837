//! `/terms/{name}` is a terminal, or a download of one if the name ends like a format's.

use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};

use crate::api::problem::Problem;
use crate::format::Format;

/// Splits off an ending that names a format, which is `None` for `.json`.
pub(super) fn split_ending(name: &str) -> Option<(&str, Option<Format>)> {
    let (stem, ending) = name.rsplit_once('.')?;
    if ending.eq_ignore_ascii_case("json") { Some((stem, None)) } else { Some((stem, Some(ending.parse().ok()?))) }
}

/// The answer to a method that a route does not take.
pub(in crate::api) async fn wrong_method(method: Method, uri: Uri) -> Response {
    // curl makes it a POST by itself when it has a body to send.
    let advice =
        if method == Method::POST && uri.path().starts_with("/sources/") { "; upload with `curl -X PUT`" } else { "" };
    let detail = format!("this route does not take {method}{advice}");
    let mut response = Problem::new(StatusCode::METHOD_NOT_ALLOWED, detail).into_response();
    // The router would list the methods of `/terms/{name}`, which matches a download too.
    let name = uri.path().strip_prefix("/terms/").filter(|name| !name.contains('/'));
    if let Some((_, Some(_))) = name.and_then(split_ending) {
        response.headers_mut().insert(header::ALLOW, HeaderValue::from_static("GET,HEAD"));
    }
    response
}
