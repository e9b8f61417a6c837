//! A terminal as JSON, and the steps that every edit takes with it: checking the preconditions, then saving.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use utoipa::ToSchema;

use crate::api::conditional::{Preconditions, Tag};
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::entry::Entry;
use crate::store::{Action, Document, Term, Write};

const PATH_SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'+');

/// A terminal with all that it inherits.
#[derive(Serialize, ToSchema)]
pub(super) struct Terminal {
    #[serde(flatten)]
    document: Document,
    /// The source that it was found in.
    source: String,
    /// The number of the edit, if it is in `local`.
    revision: Option<i64>,
    /// Whether it is an uploaded .CAP or .TRM, which has no capabilities.
    program: bool,
}

impl Terminal {
    /// The fields that a client may send back with a PUT, to no effect.
    pub(super) const READ_ONLY: [&str; 3] = ["source", "revision", "program"];

    pub(super) fn json(term: &Term) -> Result<Vec<u8>> {
        let (document, source) = (term.document()?, term.source.clone());
        let terminal = Self { document, source, revision: term.revision, program: term.is_program() };
        serde_json::to_vec(&terminal).map_err(Problem::internal)
    }
}

/// The tags by which a client may know these terminals.
fn tags(terms: &[Option<&Term>]) -> Result<Vec<Tag>> {
    terms.iter().flatten().map(|term| Ok(Tag::of(&Terminal::json(term)?))).collect()
}

/// Allows an edit of `name` only if the client has seen one of `expected`, and does not mind hiding `replaced`.
pub(super) fn check(
    conditions: &Preconditions,
    name: &str,
    expected: &[Option<&Term>],
    replaced: &[Option<&Term>],
) -> Result<()> {
    if conditions.are_absent() { Ok(()) } else { conditions.allow_write(name, &tags(expected)?, &tags(replaced)?) }
}

/// Answers with the terminal as it now is.
pub(super) async fn save(
    write: Write,
    job: &Job,
    action: Action,
    entry: &Entry,
    status: StatusCode,
) -> Result<Response> {
    let json = Terminal::json(&write.save(action, entry).await?)?;
    let place = if status == StatusCode::CREATED { header::LOCATION } else { header::CONTENT_LOCATION };
    let url = format!("/terms/{}", utf8_percent_encode(entry.name(), PATH_SEGMENT));
    let etag = [(header::ETAG, Tag::of(&json).header())];
    Ok((status, etag, [(place, url)], job.receipt(json).await).into_response())
}
