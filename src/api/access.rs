//! Who may read and write.

use std::net::IpAddr;

use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use serde::Serialize;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use utoipa::ToSchema;

use super::problem::{Problem, Result};

/// What a write needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Writes {
    /// Nothing, but it must come from this machine and not from a foreign web page.
    Open,
    /// The bearer token.
    Token,
    /// The service is read-only.
    Refused,
}

pub(crate) struct Access {
    writes: Writes,
    /// Whether reads need the token too.
    private: bool,
    /// Digests are compared, so that the time taken does not tell the token's length either.
    token_digest: [u8; 32],
    /// The web origins that may use the API.
    pub(super) origins: Vec<HeaderValue>,
}

impl Access {
    pub(crate) fn new(address: IpAddr, token: Option<&str>, read_only: bool, origins: Vec<HeaderValue>) -> Self {
        let writes = match token {
            _ if read_only => Writes::Refused,
            Some(_) => Writes::Token,
            None if address.to_canonical().is_loopback() => Writes::Open,
            None => Writes::Refused,
        };
        Self { writes, private: false, token_digest: Sha256::digest(token.unwrap_or_default()).into(), origins }
    }

    pub(crate) fn writes(&self) -> Writes {
        self.writes
    }

    /// Has reads need the token too.
    pub(crate) fn private(self, private: bool) -> Self {
        Self { private, ..self }
    }

    pub(super) fn is_private(&self) -> bool {
        self.private
    }

    pub(super) fn allow_read(&self, headers: &HeaderMap) -> Result<()> {
        if self.private { self.check_token(headers) } else { Ok(()) }
    }

    pub(super) fn allow_write(&self, headers: &HeaderMap) -> Result<()> {
        match self.writes {
            Writes::Open => self.check_origin(headers),
            Writes::Token => self.check_token(headers),
            Writes::Refused => Err(Problem::new(
                StatusCode::FORBIDDEN,
                "the service is read-only: it has --read-only, or listens beyond loopback without --token",
            )),
        }
    }

    fn check_token(&self, headers: &HeaderMap) -> Result<()> {
        let credentials = headers.get(header::AUTHORIZATION).map(HeaderValue::as_bytes).unwrap_or_default();
        let detail = match credentials.split_at_checked("bearer ".len()) {
            Some((scheme, token)) if scheme.eq_ignore_ascii_case(b"bearer ") => {
                if Sha256::digest(token.trim_ascii()).ct_eq(&self.token_digest).into() {
                    return Ok(());
                }
                "the token is wrong"
            }
            _ if self.private => "the service is private: a request needs the header `Authorization: Bearer TOKEN`",
            _ => "a write needs the header `Authorization: Bearer TOKEN`",
        };
        Err(Problem::new(StatusCode::UNAUTHORIZED, detail))
    }

    /// A foreign page shows in `Origin`, or in `Host` if its own name has been made to resolve to loopback.
    fn check_origin(&self, headers: &HeaderMap) -> Result<()> {
        let host = headers.get(header::HOST).map(HeaderValue::as_bytes);
        if !host.is_none_or(names_loopback) {
            let detail = "without --token, a write must be addressed to localhost, and the Host header names another";
            return Err(Problem::new(StatusCode::FORBIDDEN, detail));
        }
        let trusted = |origin: &HeaderValue| {
            self.origins.contains(origin) || (host.is_some() && origin.as_bytes().strip_prefix(b"http://") == host)
        };
        if !headers.get(header::ORIGIN).is_none_or(trusted) {
            let detail = "a web page from another origin cannot write, unless --cors-origin names it";
            return Err(Problem::new(StatusCode::FORBIDDEN, detail));
        }
        Ok(())
    }
}

fn names_loopback(host: &[u8]) -> bool {
    Authority::try_from(host).is_ok_and(|authority| {
        let host = authority.host().trim_matches(['[', ']']);
        host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|ip: IpAddr| ip.to_canonical().is_loopback())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_is_open_without_a_token() {
        let writes = |address: &str, token| Access::new(address.parse().unwrap(), token, false, Vec::new()).writes;
        for address in ["127.0.0.1", "127.8.0.1", "::1", "::ffff:127.0.0.1"] {
            assert_eq!(writes(address, None), Writes::Open, "{address}");
        }
        for address in ["0.0.0.0", "::", "192.0.2.1"] {
            assert_eq!(writes(address, None), Writes::Refused, "{address}");
            assert_eq!(writes(address, Some("secret")), Writes::Token, "{address}");
        }
    }

    #[test]
    fn a_host_is_loopback_by_its_whole_name() {
        for host in ["localhost", "LOCALHOST:8100", "127.0.0.1:1", "[::1]:8100"] {
            assert!(names_loopback(host.as_bytes()), "{host}");
        }
        for host in ["", "localhost.example", "127.0.0.1.example:80", "localhost@a.example", "0.0.0.0"] {
            assert!(!names_loopback(host.as_bytes()), "{host}");
        }
    }
}
