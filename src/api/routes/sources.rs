//! Uploaded files.

use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::params::{AsFamily, ForTarget, FromFormat, InBits, Writable, Writing};
use crate::api::answer;
use crate::api::conditional::{Preconditions, Tag};
use crate::api::extract::{Path, Query};
use crate::api::intake::Content;
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::api::schema::File;
use crate::api::service::{Routes, State, Writer};
use crate::batch::Batch;
use crate::format::{self, Folders, Format, WriteOptions};
use crate::store::{self, LOCAL, SourceInfo, Stored, Upload, Write};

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
async fn list_sources(service: State) -> Result<Response> {
    service.light.run(async |job| job.json(&SourceList { sources: job.store().sources().await? }).await).await
}

/// The tag of what is stored under `name`, if there is a precondition to hold against it.
async fn stored_tag(write: &mut Write, name: &str, conditions: &Preconditions) -> Result<Option<Tag>> {
    store::check_not_reserved(name)?;
    Ok(if conditions.are_absent() { None } else { write.body(name).await?.as_deref().map(Tag::of) })
}

/// Store or replace a source
///
/// The body is the file, bare or in a form, and may be gzipped. A refused file changes nothing. The answer has the
/// ETag that a download of the source will have.
#[utoipa::path(
    put, path = "/sources/{name}", tag = "sources", security((), ("token" = [])), 
    params(SourceName, FromFormat, Preconditions),
    request_body(content = File, content_type = "application/octet-stream"),
    responses((status = OK, description = "What was read", body = Stored))
)]
async fn put_source(
    service: State,
    _: Writer,
    path: Path<SourceName>,
    from: Query<FromFormat>,
    conditions: Preconditions,
    request: Request,
) -> Result<Response> {
    let (name, mut body) = (path.0.name, service.intake.read(request, Content::Source).await?);
    let put = async move |mut write: Write, job: &Job| {
        let old = stored_tag(&mut write, &name, &conditions).await?;
        conditions.allow_write(&name, old.as_slice(), old.as_slice())?;
        let etag = [(header::ETAG, Tag::of(body.as_slice()).header())];
        let stored =
            write.put(Upload::read(name, body.take(), from.0.format(), job.limits().max_source_bytes)?).await?;
        Ok((etag, job.receipt(serde_json::to_vec(&stored).map_err(Problem::internal)?).await).into_response())
    };
    service.write(put).await
}

/// Download a source as it was uploaded
///
/// `builtin` and `local` are written as terminfo source.
#[utoipa::path(
    get, path = "/sources/{name}", tag = "sources", params(SourceName),
    responses((status = OK, description = "The file", body = File, content_type = "application/octet-stream"))
)]
async fn get_source(service: State, path: Path<SourceName>) -> Result<Response> {
    let name = path.0.name.clone();
    let upload = async move |job: &Job| {
        let body = job.store().body(&name).await?.ok_or(store::Error::NoSource(name))?;
        job.bytes(answer::BYTES, &body).await
    };
    let file = if path.0.name == LOCAL { service.heavy.run(edits).await } else { service.scans.run(upload).await };
    Ok(answer::attach(file?, &path.0.name))
}

/// `local` as terminfo source.
async fn edits(job: &Job) -> Result<Response> {
    let limits = job.limits();
    let edits = job.store().entries(Some(LOCAL), limits.unpacked_bytes()).await?;
    if !edits.left_out.is_empty() {
        return Err(limits.refuse_answer());
    }
    let export = format::write_all(&edits.entries, Format::Terminfo, Default::default(), limits.max_answer_bytes);
    let export = export.map_err(|error| limits.refuse_export(error))?;
    Ok(answer::warn(job.bytes(answer::BYTES, &export.bytes).await?, &export.warnings))
}

/// Remove a source
#[utoipa::path(
    delete, path = "/sources/{name}", tag = "sources", security((), ("token" = [])),
    params(SourceName, Preconditions),
    responses((status = NO_CONTENT, description = "Removed"))
)]
async fn delete_source(
    service: State,
    _: Writer,
    path: Path<SourceName>,
    conditions: Preconditions,
) -> Result<StatusCode> {
    let name = path.0.name;
    let remove = async move |mut write: Write, _: &Job| {
        // With nothing stored the answer is 404, whatever the preconditions.
        if let Some(old) = stored_tag(&mut write, &name, &conditions).await? {
            conditions.allow_write(&name, &[old], &[old])?;
        }
        Ok(write.remove(&name).await?)
    };
    service.write(remove).await.map(|()| StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ArchiveFormat {
    /// The format of the files; `trm` by default.
    #[param(inline)]
    format: Option<Writable>,
    /// For `bin`: `hex` names each subfolder by the code of its letter, as macOS does.
    #[serde(default)]
    #[param(inline)]
    folders: Folders,
}

/// Convert a whole source
///
/// The archive holds a `NAME.EXT` for each terminal, and `warnings.json`. `bin` is laid out as a terminfo folder.
#[utoipa::path(
    get, path = "/sources/{name}/archive", tag = "sources", params(SourceName, ArchiveFormat, ForTarget, AsFamily, InBits),
    responses((status = OK, description = "A .tar.gz", body = File, content_type = "application/gzip"))
)]
async fn get_archive(
    service: State,
    path: Path<SourceName>,
    to: Query<ArchiveFormat>,
    Writing(options): Writing,
) -> Result<Response> {
    let options = WriteOptions { folders: to.0.folders, ..options };
    let (format, name) = (to.0.format.map_or(Format::Trm, |format| format.0), path.0.name);
    let pack = async move |job: &Job| {
        let source = job.store().resolved(&name).await?;
        let batch = Batch::new(&source.entries, &source.emulators, format, options);
        let archive = job.answer(answer::GZIP, async |out| Ok(batch.archive(source.warnings, out)?)).await?;
        Ok(answer::attach(archive, &format!("{name}-{format}.tar.gz")))
    };
    service.heavy.run(pack).await
}
