//! Compiling, disassembling and converting a file that is not stored.

use axum::extract::Request;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::exporting;
use super::params::{AsFamily, ForTarget, FromFormat, InBits, Pick, Writable, Writing};
use crate::api::answer;
use crate::api::extract::Query;
use crate::api::intake::Content;
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::api::schema::File;
use crate::api::service::{Routes, State};
use crate::cap;
use crate::dialect::text;
use crate::format;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(compile)).routes(routes!(disassemble)).routes(routes!(convert))
}

/// Compile .CAP text, as TERMCC does
///
/// A 422 lists every error, with its line, its column and the line's text.
#[utoipa::path(
    post, path = "/compile", tag = "tools", params(Pick, ForTarget),
    request_body(
        content = String, content_type = "text/plain",
        example = "name \"glass\"\nstart: getch send jmp start\nkeys: endkeys\n",
    ),
    responses((status = OK, description = "The .TRM", body = File, content_type = "application/octet-stream"))
)]
async fn compile(service: State, pick: Query<Pick>, target: Query<ForTarget>, request: Request) -> Result<Response> {
    let source = service.intake.read(request, Content::Source).await?;
    let assemble = async move |job: &Job| {
        let assembly = cap::assemble(
            &text::decode(source.as_slice()),
            pick.0.term.as_deref(),
            target.0.target.unwrap_or_default(),
        )?;
        Ok(answer::warn(job.bytes(answer::BYTES, &assembly.trm).await?, &assembly.warnings))
    };
    service.heavy.run(assemble).await
}

/// Disassemble a .TRM
#[utoipa::path(
    post, path = "/disassemble", tag = "tools",
    request_body(content = File, content_type = "application/octet-stream"),
    responses((
        status = OK, description = ".CAP text that compiles back to it",
        body = String, content_type = "text/plain",
    ))
)]
async fn disassemble(service: State, request: Request) -> Result<Response> {
    let trm = service.intake.read(request, Content::Source).await?;
    service
        .scans
        .run(async move |job| job.bytes(answer::TEXT, cap::disassemble(trm.as_slice())?.as_bytes()).await)
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ToFormat {
    /// The format of the answer.
    #[param(inline)]
    to: Writable,
}

/// Convert a source
///
/// Without `term`, the answer holds every entry if its format can: `termcap`, `terminfo` and `termchs` do. A parent
/// that the body lacks is sought in the stored sources. Warnings come in headers, as for a download.
#[utoipa::path(
    post, path = "/convert", tag = "tools", params(ToFormat, Pick, FromFormat, ForTarget, AsFamily, InBits),
    request_body(content = File, content_type = "application/octet-stream"),
    responses((
        status = OK, description = "The file",
        content((String = "text/plain"), (File = "application/octet-stream")),
    ))
)]
async fn convert(
    service: State,
    to: Query<ToFormat>,
    pick: Query<Pick>,
    from: Query<FromFormat>,
    Writing(options): Writing,
    request: Request,
) -> Result<Response> {
    let (Writable(to), pick, limits) = (to.0.to, pick.0, service.limits);
    let body = service.intake.read(request, Content::Source).await?;
    let write = async move |job: &Job| {
        let mut source = exporting::read_unstored(job, body.as_slice(), &pick, from.0.format()).await?;
        let mut warnings = std::mem::take(&mut source.warnings);
        let export = if pick.term.is_none() && to.holds_many() && source.emulators.is_empty() {
            format::write_all_with(&source.entries, to, &options, limits.max_answer_bytes)
                .map_err(|error| limits.refuse_export(error))?
        } else {
            let chosen = pick.among(source)?;
            warnings.retain(|warning| warning.term.as_ref().is_none_or(|term| term == chosen.entry.name()));
            chosen.write(to, options).map_err(Problem::unusable)?
        };
        warnings.extend(export.warnings);
        Ok(answer::warn(job.bytes(to.media_type(), &export.bytes).await?, &warnings))
    };
    service.heavy.run(write).await
}
