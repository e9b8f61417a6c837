//! A terminal as JSON, and the steps that every edit takes with it: checking the preconditions, then saving.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use utoipa::ToSchema;

use crate::api::conditional::{Preconditions, Tag};
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::convert::{self, Family};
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
    /// The family whose commands its emulator obeys besides those of the entry.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Family>)]
    family: Option<Option<Family>>,
}

impl Terminal {
    /// The fields that a client may send back with a PUT, to no effect.
    pub(super) const READ_ONLY: [&str; 4] = ["source", "revision", "program", "family"];

    pub(super) fn json(term: &Term) -> Result<Vec<u8>> {
        Self::write(term, Some(convert::family_of(&term.entry()?)))
    }

    fn write(term: &Term, family: Option<Option<Family>>) -> Result<Vec<u8>> {
        let (document, source) = (term.document()?, term.source.clone());
        let terminal = Self { document, source, revision: term.revision, program: term.is_program(), family };
        serde_json::to_vec(&terminal).map_err(Problem::internal)
    }
}

/// The tags by which a client may know these terminals. One that it has from release 0.1.0 does not cover `family`.
fn tags(terms: &[Option<&Term>]) -> Result<Vec<Tag>> {
    let bodies = terms.iter().flatten().flat_map(|term| [Terminal::json(term), Terminal::write(term, None)]);
    bodies.map(|body| Ok(Tag::of(&body?))).collect()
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
