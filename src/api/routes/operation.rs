//! Health, metrics, backup and restore.

use axum::Json;
use axum::body::Body;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use tokio::runtime::Handle;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::api::access::Writer;
use crate::api::answer::{self, Answer};
use crate::api::intake::Content;
use crate::api::openapi::File;
use crate::api::problem::Result;
use crate::api::{Writes, metrics};
use crate::store::backup::Inventory;

const NO_STORE: (header::HeaderName, &str) = (header::CACHE_CONTROL, "no-store");

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(health)).routes(routes!(get_metrics)).routes(routes!(back_up)).routes(routes!(restore))
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    version: &'static str,
    writes: Writes,
}

/// Say that terminals can be served
#[utoipa::path(
    get, path = "/healthz", tag = "operation",
    responses((status = OK, description = "Ready", body = Health))
)]
async fn health(service: State) -> impl IntoResponse {
    ([NO_STORE], Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION"), writes: service.access.writes() }))
}

/// Read the Prometheus metrics
#[utoipa::path(
    get, path = "/metrics", tag = "operation",
    responses((status = OK, description = "The text exposition format", body = String, content_type = "text/plain"))
)]
async fn get_metrics(service: State) -> impl IntoResponse {
    ([NO_STORE, (header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], metrics::render(&service))
}

/// Dump every upload and revision
#[utoipa::path(
    get, path = "/backup", tag = "operation",
    responses((
        status = OK, description = "A .tar.gz for `POST /restore`",
        body = File, content_type = "application/gzip",
    ))
)]
async fn back_up(service: State) -> Result<Response> {
    let (store, limits) = (service.store.clone(), service.limits);
    let dump = service.heavy.run(move |client| {
        Answer::produce(answer::GZIP, &limits, client, |out| {
            Ok(Handle::current().block_on(store.back_up(out)).map(drop)?)
        })
    });
    Ok(([NO_STORE], answer::attach(dump.await?, "termcapd-backup.tar.gz")).into_response())
}

/// Restore a backup, whole
///
/// The answer is 409 unless the database holds no upload and no edit.
#[utoipa::path(
    post, path = "/restore", tag = "operation", security((), ("token" = [])),
    request_body(content = File, content_type = "application/octet-stream"),
    responses((status = OK, description = "What was restored", body = Inventory))
)]
async fn restore(service: State, _: Writer, body: Body) -> Result<Json<Inventory>> {
    let (store, backup) = (service.store.clone(), service.intake.read(body, Content::Backup).await?);
    let most = service.limits.max_answer_bytes;
    let restored = service
        .heavy
        .run(move |client| Ok(Handle::current().block_on(store.restore(client.watching(backup.as_slice()), most))?));
    restored.await.map(Json)
}
