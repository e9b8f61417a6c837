//! Running a capture, and naming the terminal that it was meant for.

use axum::extract::Request;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use utoipa_axum::routes;

use super::exporting;
use super::params::{AsFamily, ForTarget, InSource, Pick, TermName, Writing};
use crate::api::answer;
use crate::api::extract::{Path, Query};
use crate::api::intake::{self, Content, Payload};
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::api::schema::{CaptureForm, File, ProgramAndCapture, Shown};
use crate::api::service::{Routes, State};
use crate::capture::Recording;
use crate::format::WriteOptions;
use crate::identify::{self, Identification};
use crate::render::inert_json;
use crate::run;
use crate::store::Loaded;

/// A picture opened from this origin can run no script and load nothing.
const PICTURE_POLICY: HeaderValue = HeaderValue::from_static("default-src 'none'; style-src 'unsafe-inline'; sandbox");

/// The part of a form that holds the timing file of a typescript.
const TIMING: (&str, Content) = ("timing", Content::Capture);

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(run_term)).routes(routes!(run_program)).routes(routes!(identify_capture))
}

struct Run {
    capture: Payload,
    timing: Option<Payload>,
    options: run::Options,
    program: WriteOptions,
}

impl Run {
    async fn on(self, terminal: &Loaded, job: &Job) -> Result<Response> {
        let (program, limits) = (exporting::program(terminal, self.program)?, job.limits());
        let mut recording = Recording::new(job.watching(self.capture.as_slice()));
        if let Some(timing) = &self.timing {
            recording = recording.with_timing(job.watching(timing.as_slice()));
        }
        let mut unknown = None;
        let shown = job.answer(self.options.format.media_type(), async |out| {
            let outcome = run::replay(&program, Some(&terminal.entry), recording, &self.options, &limits.run(), out);
            unknown = outcome.map_err(|error| limits.refuse_run(error))?.unknown_summary();
            Ok(())
        });
        let mut response = shown.await?;
        response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, PICTURE_POLICY);
        response.headers_mut().extend(unknown.map(|summary| (answer::UNKNOWN, answer::header_text(&summary))));
        Ok(response)
    }
}

/// Run a capture on a terminal's emulator
///
/// The body is the capture, bare or in a form. It is neither stored nor logged.
#[utoipa::path(
    post, path = "/terms/{name}/run", tag = "captures", params(TermName, InSource, run::Options, ForTarget, AsFamily),
    request_body(content((Option<File> = "application/octet-stream"), (CaptureForm = "multipart/form-data"))),
    responses((status = OK, response = inline(Shown)))
)]
async fn run_term(
    service: State,
    path: Path<TermName>,
    source: Query<InSource>,
    options: Query<run::Options>,
    writing: Writing,
    request: Request,
) -> Result<Response> {
    let term = service.term(&path.0.name, source.0.name()).await?;
    let (capture, [timing]) = service.intake.read_with(request, Content::Capture, [TIMING]).await?;
    let run = Run { capture, timing, options: options.0, program: writing.0 };
    service.heavy.run(async move |job| run.on(&term.fetch(job).await?.load()?, job).await).await
}

/// Run a capture on a program that is not stored
#[utoipa::path(
    post, path = "/run", tag = "captures", params(Pick, run::Options, ForTarget, AsFamily),
    request_body(content = ProgramAndCapture, content_type = "multipart/form-data"),
    responses((status = OK, response = inline(Shown)))
)]
async fn run_program(
    service: State,
    pick: Query<Pick>,
    options: Query<run::Options>,
    writing: Writing,
    request: Request,
) -> Result<Response> {
    if !intake::is_form(&request) {
        return Err(Problem::bad_request("the body must be multipart/form-data, as `curl -F` sends it"));
    }
    let (capture, [program, timing]) =
        service.intake.read_with(request, Content::Capture, [("program", Content::Source), TIMING]).await?;
    let program = program.ok_or_else(|| Problem::unusable("the form lacks the part `program`"))?;
    let run = Run { capture, timing, options: options.0, program: writing.0 };
    let play = async move |job: &Job| {
        let source = exporting::read_unstored(job, program.as_slice(), &pick.0, None).await?;
        run.on(&pick.0.among(source)?, job).await
    };
    service.heavy.run(play).await
}

/// Rank the terminals that a capture could be meant for
#[utoipa::path(
    post, path = "/identify", tag = "captures", params(identify::Options, InSource),
    request_body(content = Option<File>, content_type = "application/octet-stream"),
    responses((status = OK, description = "The candidates, with the evidence", body = Identification))
)]
async fn identify_capture(
    service: State,
    options: Query<identify::Options>,
    source: Query<InSource>,
    request: Request,
) -> Result<Response> {
    // The times say nothing of the terminal, but the form that a run takes should do here too.
    let (capture, _) = service.intake.read_with(request, Content::Capture, [TIMING]).await?;
    let last = service.identifier.clone();
    let rank = async move |job: &Job| {
        let (built, limits) = (last.get(job, source.0.name()).await?, job.limits());
        let ranking = built.identifier.identify(job.watching(capture.as_slice()), &options.0, &limits.run());
        let ranking = ranking.map_err(|error| limits.refuse_run(error))?;
        // It repeats text from the recording, and curl prints it on a terminal.
        let response = job.answer(answer::JSON, async |out| Ok(inert_json::write_line(&ranking, out)?)).await?;
        let left_out = built.left_out.iter().map(|name| format!("there was no room to rank the terminals of {name:?}"));
        Ok(if built.left_out.is_empty() { response } else { answer::warn(response, &left_out.collect::<Vec<_>>()) })
    };
    service.heavy.run(rank).await
}
