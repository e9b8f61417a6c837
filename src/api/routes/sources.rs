//! Uploaded files.

use axum::Json;
use axum::body::Body;
use axum::http::StatusCode;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::params::{ForTarget, FromFormat, Writable};
use super::{Routes, State};
use crate::api::access::Writer;
use crate::api::answer::{self, Answer};
use crate::api::extract::{Path, Query};
use crate::api::intake::Content;
use crate::api::openapi::File;
use crate::api::problem::Result;
use crate::batch::Batch;
use crate::format::{self, Format};
use crate::store::{self, SourceInfo, Stored, Upload};

pub(super) fn reads() -> Routes {
    Routes::new().routes(routes!(list_sources)).routes(routes!(get_source)).routes(routes!(get_archive))
}

pub(super) fn writes() -> Routes {
    Routes::new().routes(routes!(put_source, delete_source))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct SourceName {
    #[param(example = "builtin")]
    name: String,
}

#[derive(Serialize, ToSchema)]
struct SourceList {
    /// In the order in which names are looked up.
    sources: Vec<SourceInfo>,
}

/// List the sources
#[utoipa::path(
    get, path = "/sources", tag = "sources",
    responses((status = OK, description = "All of them", body = SourceList))
)]
async fn list_sources(service: State) -> Result<Json<SourceList>> {
    Ok(Json(SourceList { sources: service.store.sources().await? }))
}

/// Store or replace a source
///
/// The body is the file, whatever its Content-Type, and may be gzipped. A refused file changes nothing.
#[utoipa::path(
    put, path = "/sources/{name}", tag = "sources", security((), ("token" = [])), params(SourceName, FromFormat),
    request_body(content = File, content_type = "application/octet-stream"),
    responses((status = OK, description = "What was read", body = Stored))
)]
async fn put_source(
    service: State,
    _: Writer,
    path: Path<SourceName>,
    from: Query<FromFormat>,
    body: Body,
) -> Result<Response> {
    let (mut payload, limits) = (service.intake.read(body, Content::Source).await?, service.limits.store());
    let (name, format, body) = (path.0.name, from.0.format(), std::mem::take(&mut payload.bytes));
    let turn = service.heavy.turn().await?;
    let upload = turn.run(move |_| Ok(Upload::read(name, body, format, &limits)?)).await?;
    let stored = service.store.put(upload).await?;
    turn.run(move |_| answer::json(&stored)).await
}

/// Download a source as it was uploaded
///
/// `builtin` and `local` are written as terminfo source.
#[utoipa::path(
    get, path = "/sources/{name}", tag = "sources", params(SourceName),
    responses((status = OK, description = "The file", body = File, content_type = "application/octet-stream"))
)]
async fn get_source(service: State, path: Path<SourceName>) -> Result<Response> {
    let (name, limits) = (path.0.name, service.limits);
    let file = match service.store.body(&name).await? {
        Some(body) => answer::whole(answer::BYTES, body),
        None => {
            let edits = service.store.entries(Some(store::LOCAL)).await?;
            let write = move |_: &_| {
                let export = format::write_all(&edits, Format::Terminfo, Default::default(), limits.max_answer_bytes);
                let export = export.map_err(|error| limits.refuse_export(error))?;
                Ok(answer::warn(answer::whole(answer::BYTES, export.bytes), &export.warnings))
            };
            service.heavy.run(write).await?
        }
    };
    Ok(answer::attach(file, &name))
}

/// Remove a source
#[utoipa::path(
    delete, path = "/sources/{name}", tag = "sources", security((), ("token" = [])), params(SourceName),
    responses((status = NO_CONTENT, description = "Removed"))
)]
async fn delete_source(service: State, _: Writer, path: Path<SourceName>) -> Result<StatusCode> {
    service.store.remove(&path.0.name).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ArchiveFormat {
    /// The format of the files; `trm` by default.
    #[param(inline)]
    format: Option<Writable>,
}

/// Convert a whole source
///
/// The archive holds a `NAME.EXT` for each terminal, and `warnings.json`. `bin` is laid out as a terminfo folder.
#[utoipa::path(
    get, path = "/sources/{name}/archive", tag = "sources", params(SourceName, ArchiveFormat, ForTarget),
    responses((status = OK, description = "A .tar.gz", body = File, content_type = "application/gzip"))
)]
async fn get_archive(
    service: State,
    path: Path<SourceName>,
    to: Query<ArchiveFormat>,
    target: Query<ForTarget>,
) -> Result<Response> {
    let (format, limits) = (to.0.format.map_or(Format::Trm, |format| format.0), service.limits);
    let turn = service.heavy.turn().await?;
    let source = service.store.resolved(&path.0.name).await?;
    let pack = move |client: &_| {
        let batch = Batch::new(&source.entries, &source.emulators, format, target.0.target);
        Answer::produce(answer::GZIP, &limits, client, |out| Ok(batch.archive(source.warnings, out)?))
    };
    let archive = turn.run(pack).await?;
    Ok(answer::attach(archive, &format!("{}-{format}.tar.gz", path.0.name)))
}
