//! The history of a terminal's edits.

use axum::http::StatusCode;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::params::TermName;
use super::saving::{Terminal, check, save};
use crate::api::conditional::Preconditions;
use crate::api::extract::Path;
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::api::service::{Routes, Service, State, Writer};
use crate::entry::Entry;
use crate::store::{Action, Document, Revision, Write};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_revisions)).routes(routes!(get_revision)).routes(routes!(restore_revision))
}

#[derive(Serialize, ToSchema)]
struct History {
    name: String,
    /// Oldest first. A terminal that was never edited has none.
    revisions: Vec<Revision>,
}

/// This very name if it has a history, which a deleted terminal still has, else that of the terminal it leads to.
async fn first_name(service: &Service, name: String) -> Result<String> {
    if service.store.has_revisions(&name).await? { Ok(name) } else { Ok(service.term(&name, None).await?.place.name) }
}

/// List a terminal's edits
#[utoipa::path(
    get, path = "/terms/{name}/revisions", tag = "edits", params(TermName),
    responses((status = OK, description = "Its history", body = History))
)]
async fn list_revisions(service: State, path: Path<TermName>) -> Result<Response> {
    let name = first_name(&service, path.0.name).await?;
    service
        .scans
        .run(async move |job| job.json(&History { revisions: job.store().revisions(&name).await?, name }).await)
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct RevisionNumber {
    #[param(minimum = 1, example = 1)]
    revision: i64,
}

async fn revision(job: &Job, name: &str, number: i64) -> Result<Entry> {
    let entry = job.store().revision(name, number).await?;
    entry.ok_or_else(|| Problem::not_found(format!("{name:?} has no revision {number}, or that is a deletion")))
}

/// Read a terminal as one revision wrote it
#[utoipa::path(
    get, path = "/terms/{name}/revisions/{revision}", tag = "edits", params(TermName, RevisionNumber),
    responses((status = OK, description = "The entry before inheritance", body = Document))
)]
async fn get_revision(service: State, path: Path<TermName>, number: Path<RevisionNumber>) -> Result<Response> {
    let name = first_name(&service, path.0.name).await?;
    service
        .scans
        .run(async move |job| job.json(&Document::from(&revision(job, &name, number.0.revision).await?).shown()).await)
        .await
}

/// Make an old revision the newest
#[utoipa::path(
    post, path = "/terms/{name}/revisions/{revision}/restore", tag = "edits", security((), ("token" = [])),
    params(TermName, RevisionNumber, Preconditions),
    responses((status = OK, description = "The terminal as it now is", body = Terminal))
)]
async fn restore_revision(
    service: State,
    _: Writer,
    path: Path<TermName>,
    number: Path<RevisionNumber>,
    conditions: Preconditions,
) -> Result<Response> {
    let name = first_name(&service, path.0.name).await?;
    let restore = async move |mut write: Write, job: &Job| {
        let entry = revision(job, &name, number.0.revision).await?;
        let current = write.find(&name, None).await?;
        check(&conditions, &name, &[current.as_ref()], &[current.as_ref()])?;
        save(write, job, Action::Restore, &entry, StatusCode::OK).await
    };
    service.write(restore).await
}
