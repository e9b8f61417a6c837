//! Errors as RFC 9457 problem documents, and the status that each failure gets.

use std::fmt::Display;
use std::io;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::cap::{Diagnostics, LoadError};
use crate::format::ReadError;
use crate::store;

pub(super) const MEDIA_TYPE: &str = "application/problem+json";
const RETRY_SECONDS: u32 = 2;

pub(super) type Result<T, E = Problem> = std::result::Result<T, E>;

/// Why a request was refused.
#[derive(Clone, Debug, Serialize, ToSchema, thiserror::Error)]
#[error("{detail}")]
pub(super) struct Problem {
    /// Always `about:blank`: the status says what kind of problem it is.
    r#type: &'static str,
    title: &'static str,
    status: u16,
    detail: String,
    /// With a 422, each thing that is wrong.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    errors: Box<[Fault]>,
    /// With a 404 for a terminal, the nearest names.
    #[serde(skip_serializing_if = "Option::is_none")]
    suggestions: Option<Box<[String]>>,
    /// The flag of `termcapd serve` that sets the limit which was passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<&'static str>,
}

/// One thing that is wrong with a body. Lines and columns count from 1, and are null where they do not apply.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(super) struct Fault {
    line: Option<u32>,
    column: Option<u32>,
    message: String,
    /// The line of .CAP text.
    #[serde(skip_serializing_if = "Option::is_none")]
    source_line: Option<String>,
}

impl Fault {
    pub(super) fn at(line: Option<u32>, column: Option<u32>, message: impl Display) -> Self {
        Self { line, column, message: message.to_string(), source_line: None }
    }
}

impl Problem {
    pub(super) fn new(status: StatusCode, detail: impl Display) -> Self {
        let (title, detail) = (status.canonical_reason().unwrap_or_default(), detail.to_string());
        let fault = (status == StatusCode::UNPROCESSABLE_ENTITY).then(|| Fault::at(None, None, &detail));
        let errors = fault.into_iter().collect();
        Self { r#type: "about:blank", title, status: status.as_u16(), detail, errors, suggestions: None, limit: None }
    }

    pub(super) fn bad_request(detail: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }

    pub(super) fn not_found(detail: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, detail)
    }

    pub(super) fn no_terminal(name: &str, near: Vec<String>) -> Self {
        let hint = if near.is_empty() { String::new() } else { format!("; near names are {}", near.join(", ")) };
        Self { suggestions: Some(near.into()), ..Self::not_found(format!("there is no terminal named {name:?}{hint}")) }
    }

    pub(super) fn unusable(detail: impl Display) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, detail)
    }

    /// A 422 whose detail is its first fault.
    pub(super) fn faults(faults: impl IntoIterator<Item = Fault>) -> Self {
        let errors: Box<[Fault]> = faults.into_iter().collect();
        let first = errors.first().map(|fault| match fault.line {
            Some(line) => format!("line {line}: {}", fault.message),
            None => fault.message.clone(),
        });
        let more = if errors.len() > 1 { format!(" (and {} more)", errors.len() - 1) } else { String::new() };
        Self { errors, ..Self::unusable(first.unwrap_or_default() + &more) }
    }

    pub(super) fn limit(status: StatusCode, flag: &'static str, most: impl Display, cause: impl Display) -> Self {
        Self::new(status, format!("{cause}: the limit is {most}")).passing(flag)
    }

    /// Names the flag that sets the limit which was passed.
    pub(super) fn passing(self, flag: &'static str) -> Self {
        Self { limit: Some(flag), detail: format!("{} (--{flag})", self.detail), ..self }
    }

    /// Adds a sentence to the detail.
    pub(super) fn advising(self, advice: &str) -> Self {
        Self { detail: format!("{}. {advice}", self.detail.trim_end_matches('.')), ..self }
    }

    /// A fault of ours. Its cause goes to the log, not to the client.
    pub(super) fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "the service failed; its log has the cause, under this request's id",
        )
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], Json(&self)).into_response();
        let headers = response.headers_mut();
        match status {
            StatusCode::SERVICE_UNAVAILABLE => headers.insert(header::RETRY_AFTER, RETRY_SECONDS.into()),
            StatusCode::UNAUTHORIZED => headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")),
            _ => None,
        };
        response.extensions_mut().insert(self);
        response
    }
}

impl From<store::Error> for Problem {
    fn from(error: store::Error) -> Self {
        use store::Error::*;
        let status = match error {
            Unreadable(error) => return error.into(),
            Invalid(faults) => return Self::faults(faults.iter().map(|fault| Fault::at(None, None, fault))),
            Other(cause) => return Self::internal(cause),
            Excessive(_) => StatusCode::BAD_REQUEST,
            NoSource(_) => StatusCode::NOT_FOUND,
            Conflict(_) => StatusCode::CONFLICT,
            Locked | Busy => StatusCode::SERVICE_UNAVAILABLE,
            Full => StatusCode::INSUFFICIENT_STORAGE,
            Corrupt(_) | Foreign | Newer { .. } | NoDataFolder => StatusCode::INTERNAL_SERVER_ERROR,
        };
        if status.is_server_error() {
            tracing::error!(%error, "the database failed");
        }
        Self::new(status, error)
    }
}

impl From<ReadError> for Problem {
    fn from(error: ReadError) -> Self {
        if error.too_large {
            return Self::new(StatusCode::PAYLOAD_TOO_LARGE, error).passing("max-source-bytes");
        }
        let all = std::iter::once(&error).chain(&error.others);
        Self::faults(all.map(|error| Fault::at(error.line, error.column, &error.message)))
    }
}

impl From<Diagnostics> for Problem {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::faults(diagnostics.0.into_iter().map(|error| Fault {
            source_line: Some(error.source_line),
            ..Fault::at(Some(error.line), Some(error.column), error.message)
        }))
    }
}

impl From<LoadError> for Problem {
    fn from(error: LoadError) -> Self {
        Self::unusable(error)
    }
}

/// A request's JSON does not parse.
impl From<serde_json::Error> for Problem {
    fn from(error: serde_json::Error) -> Self {
        let text = error.to_string();
        let message = text.rsplit_once(" at line ").map_or(&*text, |(message, _)| message);
        Self::faults([Fault::at(error.line().try_into().ok(), error.column().max(1).try_into().ok(), message)])
    }
}

/// An answer could not be written.
impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        if let Some(problem) = error.get_ref().and_then(|cause| cause.downcast_ref::<Self>()) {
            return problem.clone();
        }
        match error.kind() {
            io::ErrorKind::ConnectionAborted => Self::bad_request("the client has left"),
            io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge => {
                Self::new(StatusCode::INSUFFICIENT_STORAGE, "the temporary folder has no room")
            }
            _ => Self::internal(error),
        }
    }
}

impl From<tokio::task::JoinError> for Problem {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::internal(error)
    }
}
