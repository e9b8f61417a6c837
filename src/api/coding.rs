//! Choosing between gzip and no coding, before any work is done.

use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::conditional;
use super::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Coding {
    Identity,
    Gzip,
}

impl Coding {
    /// The one that `Accept-Encoding` prefers, unless it refuses both.
    pub(super) fn preferred(headers: &HeaderMap) -> Option<Self> {
        let (mut gzip, mut identity, mut others) = (None, None, None);
        let lines = headers.get_all(header::ACCEPT_ENCODING).iter().filter_map(|line| line.to_str().ok());
        for item in lines.flat_map(|line| line.split(',')) {
            let (name, parameter) = item.split_once(';').unwrap_or((item, "q=1"));
            let weight = parameter.split_once('=').and_then(|(_, number)| number.trim().parse::<f32>().ok());
            let is = |coding: &str| name.trim().eq_ignore_ascii_case(coding);
            match () {
                () if is("gzip") || is("x-gzip") => gzip = weight,
                () if is("identity") => identity = weight,
                () if is("*") => others = weight,
                () => {}
            }
        }
        let (gzip, identity) = (gzip.or(others).unwrap_or(0.0), identity.or(others));
        if gzip > 0.0 && identity.is_none_or(|identity| gzip >= identity) {
            return Some(Self::Gzip);
        }
        identity.is_none_or(|weight| weight > 0.0).then_some(Self::Identity)
    }
}

/// Middleware around the compressor, which by itself would refuse a request only after it has been carried out, and
/// would leave a compressed answer the ETag of the plain one.
pub(super) async fn negotiate(mut request: Request, next: Next) -> Response {
    let name = match Coding::preferred(request.headers()) {
        Some(Coding::Gzip) => "gzip",
        Some(Coding::Identity) => "identity",
        None => {
            let detail = "Accept-Encoding refuses both gzip and identity, so nothing was done";
            return ([(header::VARY, "accept-encoding")], Problem::new(StatusCode::NOT_ACCEPTABLE, detail))
                .into_response();
        }
    };
    request.headers_mut().insert(header::ACCEPT_ENCODING, HeaderValue::from_static(name));
    let mut response = next.run(request).await;
    if response.headers().contains_key(header::CONTENT_ENCODING) {
        conditional::mark_gzipped(response.headers_mut());
    }
    response
}

#[cfg(test)]
mod tests {
    use super::Coding::{Gzip, Identity};
    use super::*;

    #[test]
    fn weights_choose_the_coding() {
        for (lines, expected) in [
            (&[][..], Some(Identity)),
            (&[""], Some(Identity)),
            (&["br"], Some(Identity)),
            (&["deflate, GZIP, br"], Some(Gzip)),
            (&["br", "gzip;q=0.1"], Some(Gzip)),
            (&["*"], Some(Gzip)),
            (&["gzip; q=0"], Some(Identity)),
            (&["gzip;q=0.5, identity"], Some(Identity)),
            (&["gzip, identity;q=0"], Some(Gzip)),
            (&["identity, *;q=0"], Some(Identity)),
            (&["identity;q=0"], None),
            (&["br", "*;q=0.0"], None),
        ] {
            let headers = lines.iter().map(|line| (header::ACCEPT_ENCODING, HeaderValue::from_static(line))).collect();
            assert_eq!(Coding::preferred(&headers), expected, "{lines:?}");
        }
    }
}
