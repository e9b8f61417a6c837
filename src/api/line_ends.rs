//! Telling users of `curl -d @FILE` that it has stripped the line ends from their file.
//!
//! `--data-binary` sends the same Content-Type, and a body of one line can be just what was meant. So such a body is
//! refused only if its entries have plainly run together. Otherwise the answer carries a hint.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::extract::Request;
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::problem::Problem;

pub(super) const HINT: HeaderName = HeaderName::from_static("termcapd-hint");
const ADVICE: &str = "The body has no line ends. If `curl -d @FILE` stripped them, send it with `--data-binary @FILE`.";
const TYPE_OF_CURL_DATA: &[u8] = b"application/x-www-form-urlencoded";

/// On a request that `curl -d` may have sent. Whoever reads the body raises it if that has no line end.
#[derive(Clone, Default)]
pub(super) struct Suspicion(Arc<AtomicBool>);

impl Suspicion {
    pub(super) fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Middleware that adds the advice to the answer.
pub(super) async fn explain(mut request: Request, next: Next) -> Response {
    if request.headers().get(header::CONTENT_TYPE).is_none_or(|value| value != TYPE_OF_CURL_DATA) {
        return next.run(request).await;
    }
    let suspicion = Suspicion::default();
    request.extensions_mut().insert(suspicion.clone());
    let mut response = next.run(request).await;
    if suspicion.0.load(Ordering::Relaxed) {
        let is_about_the_body = response.status() == StatusCode::UNPROCESSABLE_ENTITY;
        if let Some(problem) = response.extensions_mut().remove::<Problem>().filter(|_| is_about_the_body) {
            response = problem.advising(ADVICE).into_response();
        }
        response.headers_mut().insert(HINT, HeaderValue::from_static(ADVICE));
    }
    response
}
