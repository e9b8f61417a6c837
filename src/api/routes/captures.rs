//! Running a capture, and naming the terminal that it was meant for.

use std::sync::{Arc, Weak};
use std::time::Duration;

use axum::body::Body;
use axum::extract::Multipart;
use axum::extract::multipart::MultipartRejection;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use tokio::sync::Mutex;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::params::{ForTarget, InSource, Pick, TermName};
use super::{Routes, State};
use crate::api::answer::{self, Answer};
use crate::api::extract::{Path, Query};
use crate::api::intake::{Content, Payload};
use crate::api::jobs::{Client, Turn};
use crate::api::openapi::File;
use crate::api::problem::{Problem, Result};
use crate::api::{Limits, Service};
use crate::cap::Target;
use crate::identify::{self, Identification, Identifier};
use crate::render::Report;
use crate::run;
use crate::store::Loaded;

/// How long the index of all terminals stays in memory once it is built.
const IDENTIFIER_LIFE: Duration = Duration::from_secs(60);
/// A picture opened from this origin can run no script and load nothing.
const PICTURE_POLICY: HeaderValue = HeaderValue::from_static("default-src 'none'; style-src 'unsafe-inline'; sandbox");

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(run_term)).routes(routes!(run_program)).routes(routes!(identify_capture))
}

/// What a run answers with, by its `format`.
#[derive(utoipa::ToResponse)]
#[response(description = "What the terminal showed, in the `format` asked for")]
#[expect(dead_code, reason = "only its schema is used")]
pub(super) enum Shown {
    Text(#[content("text/plain")] String),
    Json(#[content("application/json")] Report<'static>),
    Html(#[content("text/html")] String),
    Svg(#[content("image/svg+xml")] String),
    Asciicast(#[content("application/x-asciicast")] String),
}

struct Run {
    capture: Payload,
    options: run::Options,
    target: Option<Target>,
    limits: Limits,
}

impl Run {
    fn on(self, terminal: &Loaded, client: &Client) -> Result<Response> {
        let Self { capture, options, target, limits } = self;
        let program = super::program(terminal, target)?;
        let mut response = Answer::produce(options.format.media_type(), &limits, client, |out| {
            let capture = client.watching(capture.as_slice());
            let outcome = run::run(&program, Some(&terminal.entry), capture, &options, &limits.run(), out);
            outcome.map_err(|error| limits.refuse_run(error))
        })?;
        response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, PICTURE_POLICY);
        Ok(response)
    }
}

/// Run a capture on a terminal's emulator
///
/// The body is the capture, whatever its Content-Type. It is neither stored nor logged.
#[utoipa::path(
    post, path = "/terms/{name}/run", tag = "captures", params(TermName, InSource, run::Options, ForTarget),
    request_body(content = Option<File>, content_type = "application/octet-stream"),
    responses((status = OK, response = inline(Shown)))
)]
async fn run_term(
    service: State,
    path: Path<TermName>,
    source: Query<InSource>,
    options: Query<run::Options>,
    target: Query<ForTarget>,
    body: Body,
) -> Result<Response> {
    let term = service.term(&path.0.name, source.0.name()).await?;
    let capture = service.intake.read(body, Content::Capture).await?;
    let run = Run { capture, options: options.0, target: target.0.target, limits: service.limits };
    service.heavy.run(move |client| run.on(&term.load()?, client)).await
}

#[derive(ToSchema)]
#[serde(deny_unknown_fields)]
#[expect(dead_code, reason = "only its schema is used")]
struct ProgramAndCapture {
    /// A .TRM, a .CAP, or a source of any other format.
    program: File,
    capture: File,
}

async fn read_parts(service: &Service, mut form: Multipart) -> Result<[Payload; 2]> {
    let (mut program, mut capture) = (None, None);
    let malformed = |error| Problem::bad_request(format!("the form cannot be read: {error}"));
    while let Some(part) = service.intake.promptly(form.next_field()).await?.map_err(malformed)? {
        let (place, content) = match part.name() {
            Some("program") if program.is_none() => (&mut program, Content::Source),
            Some("capture") if capture.is_none() => (&mut capture, Content::Capture),
            _ => return Err(Problem::unusable("the form has one `program` and one `capture`, and no other part")),
        };
        *place = Some(service.intake.gather(part, None, content).await?);
    }
    let lacks = |name| Problem::unusable(format!("the form lacks the part `{name}`"));
    Ok([program.ok_or_else(|| lacks("program"))?, capture.ok_or_else(|| lacks("capture"))?])
}

/// Run a capture on a program that is not stored
#[utoipa::path(
    post, path = "/run", tag = "captures", params(Pick, run::Options, ForTarget),
    request_body(content = ProgramAndCapture, content_type = "multipart/form-data"),
    responses((status = OK, response = inline(Shown)))
)]
async fn run_program(
    service: State,
    pick: Query<Pick>,
    options: Query<run::Options>,
    target: Query<ForTarget>,
    form: Result<Multipart, MultipartRejection>,
) -> Result<Response> {
    let form = form.map_err(|_| Problem::bad_request("the body must be multipart/form-data, as `curl -F` sends it"))?;
    let [program, capture] = read_parts(&service, form).await?;
    let run = Run { capture, options: options.0, target: target.0.target, limits: service.limits };
    let turn = service.heavy.turn().await?;
    let source = service.read_unstored(&turn, program, &pick.0, None).await?;
    turn.run(move |client| run.on(&pick.0.among(source)?, client)).await
}

/// A generation of the store, and the source picked from it.
type Snapshot = (i64, Option<String>);

/// The newest identifier, and what it was built from.
#[derive(Default)]
pub(in crate::api) struct LastIdentifier(Mutex<(Snapshot, Weak<Identifier>)>);

async fn identifier(service: &Service, turn: &Turn, source: Option<&str>) -> Result<Arc<Identifier>> {
    let mut last = service.identifier.0.lock().await;
    let wanted = (service.store.generation().await, source.map(str::to_owned));
    if let Some(identifier) = last.1.upgrade().filter(|_| last.0 == wanted) {
        return Ok(identifier);
    }
    let entries = service.store.entries(source).await?;
    let identifier = Arc::new(turn.run(|_| Ok(Identifier::new(entries))).await?);
    *last = (wanted, Arc::downgrade(&identifier));
    let kept = identifier.clone();
    tokio::spawn(async move {
        tokio::time::sleep(IDENTIFIER_LIFE).await;
        drop(kept);
    });
    Ok(identifier)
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
    body: Body,
) -> Result<Response> {
    let (capture, limits) = (service.intake.read(body, Content::Capture).await?, service.limits);
    let turn = service.heavy.turn().await?;
    let identifier = identifier(&service, &turn, source.0.name()).await?;
    let rank = move |client: &Client| {
        let ranking = identifier.identify(client.watching(capture.as_slice()), &options.0, &limits.run());
        answer::json(&ranking.map_err(|error| limits.refuse_run(error))?)
    };
    turn.run(rank).await
}
