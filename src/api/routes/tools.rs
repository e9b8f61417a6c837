//! Compiling, disassembling and converting a file that is not stored.

use axum::body::Body;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::params::{ForTarget, FromFormat, Pick, Writable};
use super::{Routes, State};
use crate::api::answer;
use crate::api::extract::Query;
use crate::api::intake::Content;
use crate::api::openapi::File;
use crate::api::problem::{Problem, Result};
use crate::cap;
use crate::format::{self, text};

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
async fn compile(service: State, pick: Query<Pick>, target: Query<ForTarget>, body: Body) -> Result<Response> {
    let source = service.intake.read(body, Content::Source).await?;
    let assemble = move |_: &_| {
        let assembly = cap::assemble(
            &text::decode(source.as_slice()),
            pick.0.term.as_deref(),
            target.0.target.unwrap_or_default(),
        )?;
        Ok(answer::warn(answer::whole(answer::BYTES, assembly.trm), &assembly.warnings))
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
async fn disassemble(service: State, body: Body) -> Result<Response> {
    let trm = service.intake.read(body, Content::Source).await?;
    service.light.run(move |_| Ok(answer::whole(answer::TEXT, cap::disassemble(trm.as_slice())?.into()))).await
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
    post, path = "/convert", tag = "tools", params(ToFormat, Pick, FromFormat, ForTarget),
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
    target: Query<ForTarget>,
    body: Body,
) -> Result<Response> {
    let (Writable(to), pick, target, limits) = (to.0.to, pick.0, target.0.target, service.limits);
    let body = service.intake.read(body, Content::Source).await?;
    let turn = service.heavy.turn().await?;
    let mut source = service.read_unstored(&turn, body, &pick, from.0.format()).await?;
    let write = move |_: &_| {
        let mut warnings = std::mem::take(&mut source.warnings);
        let export = if pick.term.is_none() && to.holds_many() && source.emulators.is_empty() {
            format::write_all(&source.entries, to, target.unwrap_or_default(), limits.max_answer_bytes)
                .map_err(|error| limits.refuse_export(error))?
        } else {
            let chosen = pick.among(source)?;
            warnings.retain(|warning| warning.term.as_ref().is_none_or(|term| term == chosen.entry.name()));
            chosen.write(to, target).map_err(Problem::unusable)?
        };
        warnings.extend(export.warnings);
        Ok(answer::warn(answer::whole(to.media_type(), export.bytes), &warnings))
    };
    turn.run(write).await
}
