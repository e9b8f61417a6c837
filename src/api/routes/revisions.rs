//! The history of a terminal's edits.

use axum::Json;
use axum::http::StatusCode;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::editing::{Precondition, save};
use super::params::TermName;
use super::terms::Terminal;
use super::{Routes, State};
use crate::api::Service;
use crate::api::access::Writer;
use crate::api::extract::Path;
use crate::api::problem::{Problem, Result};
use crate::store::{Action, Document, Revision};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_revisions)).routes(routes!(get_revision)).routes(routes!(restore_revision))
}

#[derive(Serialize, ToSchema)]
struct History {
    name: String,
    /// Oldest first. A terminal that was never edited has none.
    revisions: Vec<Revision>,
}

/// The history under this very name, which a deleted terminal still has, else that of the terminal it leads to.
async fn history(service: &Service, name: String) -> Result<History> {
    let revisions = service.store.revisions(&name).await?;
    if !revisions.is_empty() {
        return Ok(History { name, revisions });
    }
    let name = service.term(&name, None).await?.name;
    Ok(History { revisions: service.store.revisions(&name).await?, name })
}

/// List a terminal's edits
#[utoipa::path(
    get, path = "/terms/{name}/revisions", tag = "edits", params(TermName),
    responses((status = OK, description = "Its history", body = History))
)]
async fn list_revisions(service: State, path: Path<TermName>) -> Result<Json<History>> {
    history(&service, path.0.name).await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct RevisionNumber {
    #[param(minimum = 1, example = 1)]
    revision: i64,
}

async fn revision(service: &Service, name: String, number: i64) -> Result<Document> {
    let name = history(service, name).await?.name;
    let document = service.store.revision(&name, number).await?;
    document.ok_or_else(|| Problem::not_found(format!("{name:?} has no revision {number}, or that is a deletion")))
}

/// Read a terminal as one revision wrote it
#[utoipa::path(
    get, path = "/terms/{name}/revisions/{revision}", tag = "edits", params(TermName, RevisionNumber),
    responses((status = OK, description = "The entry before inheritance", body = Document))
)]
async fn get_revision(service: State, path: Path<TermName>, number: Path<RevisionNumber>) -> Result<Json<Document>> {
    revision(&service, path.0.name, number.0.revision).await.map(Json)
}

/// Make an old revision the newest
#[utoipa::path(
    post, path = "/terms/{name}/revisions/{revision}/restore", tag = "edits", security((), ("token" = [])),
    params(TermName, RevisionNumber, Precondition),
    responses((status = OK, description = "The terminal as it now is", body = Terminal))
)]
async fn restore_revision(
    service: State,
    _: Writer,
    path: Path<TermName>,
    number: Path<RevisionNumber>,
    condition: Precondition,
) -> Result<Response> {
    let entry = revision(&service, path.0.name, number.0.revision).await?.into_entry();
    let (editor, _) = condition.begin(&service, entry.name(), None).await?;
    save(editor, Action::Restore, &entry, StatusCode::OK).await
}
