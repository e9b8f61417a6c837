//! The handlers, a file for each kind of resource, and what several of them need.

mod capabilities;
mod captures;
mod editing;
mod edits;
mod operation;
mod params;
mod revisions;
mod sources;
mod terms;
mod tools;
mod warnings;

use std::sync::Arc;

use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::map_response_with_state;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

pub(super) use captures::LastIdentifier;
use params::Pick;
pub(super) use terms::__path_export_term;

use super::intake::Payload;
use super::jobs::{Jobs, Turn};
use super::openapi::Outline;
use super::problem::{Problem, Result};
use super::{Limits, Service, answer};
use crate::cap::Target;
use crate::format::{Format, Source};
use crate::store::{Loaded, Term};
use crate::vm::Program;

/// Ten times the size of the largest real entry.
const LIGHT_TERM_BYTES: usize = 64 << 10;

type Routes = OpenApiRouter<Arc<Service>>;
type State = axum::extract::State<Arc<Service>>;

pub(super) fn all(limits: Limits) -> Routes {
    let reads = [
        sources::reads(),
        terms::routes(),
        capabilities::routes(),
        captures::routes(),
        tools::routes(),
        warnings::routes(),
    ];
    let reads = reads.into_iter().fold(Routes::with_openapi(Outline::openapi()), Routes::merge);
    let reads = reads.route_layer(map_response_with_state(limits, answer::within_limit));
    reads.merge(sources::writes()).merge(edits::routes()).merge(revisions::routes()).merge(operation::routes())
}

/// The answer to a method that a route does not take.
pub(super) async fn wrong_method(method: Method, uri: Uri) -> Response {
    let mut response =
        Problem::new(StatusCode::METHOD_NOT_ALLOWED, format!("this route does not take {method}")).into_response();
    // The router would list the methods of `/terms/{name}`, which matches a download too.
    let name = uri.path().strip_prefix("/terms/").filter(|name| !name.contains('/'));
    if let Some((_, Some(_))) = name.and_then(terms::split_ending) {
        response.headers_mut().insert(header::ALLOW, HeaderValue::from_static("GET,HEAD"));
    }
    response
}

/// The very .TRM that a download of the terminal gives, ready to run.
fn program(terminal: &Loaded, target: Option<Target>) -> Result<Program> {
    Ok(Program::load(&terminal.write(Format::Trm, target).map_err(Problem::unusable)?.bytes)?)
}

impl Service {
    /// The terminal that a request names, or a 404 with near names.
    async fn term(&self, name: &str, source: Option<&str>) -> Result<Term> {
        match self.store.find(name, source).await? {
            Some(term) => Ok(term),
            None => Err(self.no_terminal(name, source).await),
        }
    }

    async fn no_terminal(&self, name: &str, source: Option<&str>) -> Problem {
        self.store.near_names(name, source).await.map_or_else(Problem::from, |near| Problem::no_terminal(name, near))
    }

    /// An answer that may be long, serialised off the runtime.
    async fn json(&self, value: impl Serialize + Send + 'static) -> Result<Response> {
        self.light.run(move |_| answer::json(&value)).await
    }

    /// Reads and resolves a source that comes with a request. One whose format holds no name takes the one picked.
    async fn read_unstored(&self, turn: &Turn, body: Payload, pick: &Pick, format: Option<Format>) -> Result<Source> {
        let (name, limits) = (pick.term.clone().unwrap_or_default(), self.limits.store());
        let source = turn.run(move |_| Ok(limits.read(&name, body.as_slice(), format)?)).await?;
        Ok(self.store.resolve(source).await?)
    }

    /// Where the work on one terminal belongs.
    fn jobs_for(&self, term: &Term) -> &Jobs {
        if !term.is_program() && term.size() <= LIGHT_TERM_BYTES { &self.light } else { &self.heavy }
    }
}
