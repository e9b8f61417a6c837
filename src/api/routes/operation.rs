//! Health, metrics, backup and restore.

use axum::Json;
use axum::extract::Request;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::api::access::Writes;
use crate::api::answer;
use crate::api::jobs::Job;
use crate::api::metrics::{self, Load};
use crate::api::problem::Result;
use crate::api::schema::File;
use crate::api::service::{Routes, State, Writer};
use crate::store::Write;
use crate::store::backup::Inventory;

const NO_STORE: (header::HeaderName, &str) = (header::CACHE_CONTROL, "no-store");

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(get_metrics)).routes(routes!(back_up)).routes(routes!(restore))
}

pub(super) fn public() -> Routes {
    Routes::new().routes(routes!(health))
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    version: &'static str,
    writes: Writes,
    /// Present if reads need the token too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    private: bool,
}

/// Say that terminals can be served
#[utoipa::path(
    get, path = "/healthz", tag = "operation",
    responses((status = OK, description = "Ready", body = Health))
)]
async fn health(service: State) -> impl IntoResponse {
    let (writes, private) = (service.access.writes(), service.access.is_private());
    ([NO_STORE], Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION"), writes, private }))
}

/// Read the Prometheus metrics
#[utoipa::path(
    get, path = "/metrics", tag = "operation",
    responses((status = OK, description = "The text exposition format", body = String, content_type = "text/plain"))
)]
async fn get_metrics(service: State) -> impl IntoResponse {
    let load = Load {
        jobs: service.jobs_running(),
        buffered: service.intake.buffered.held(),
        unsent: service.unsent.held(),
        spooled: service.spool.budget.held(),
    };
    ([NO_STORE, (header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], metrics::render(load))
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
    let dump = service
        .heavy
        .run(async |job| job.answer(answer::GZIP, async |out| Ok(job.store().back_up(out).await.map(drop)?)).await);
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
async fn restore(service: State, _: Writer, request: Request) -> Result<Json<Inventory>> {
    let (backup, _share) = service.intake.read_backup(request, &service.spool).await?;
    let restore =
        async |write: Write, job: &Job| Ok(write.restore(job.watching(backup), job.limits().unpacked_bytes()).await?);
    service.write(restore).await.map(Json)
}
