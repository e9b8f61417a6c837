//! What happens to every request: its id, the cache, conditional GET, the log line and the metrics.
//!
//! A cached answer never reaches the router, which is what makes a download as quick as a static file.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use axum::Router;
use axum::body::Body;
use axum::extract::Request;
use axum::http::{HeaderValue, Method, header};
use axum::response::{IntoResponse, Response};
use hyper::body::Incoming;
use tower_service::Service as _;
use tracing::Instrument;

use super::answer::{REQUEST_ID, Receipt};
use super::cache::Cache;
use super::conditional::Preconditions;
use super::problem::Problem;
use super::router::router;
use super::service::Service;
use super::{metrics, unsent};

/// These never touch the database, so they answer whatever state it is in.
const APART: [&str; 2] = ["/healthz", "/metrics"];
const LONGEST_REQUEST_ID: usize = 128;

pub(super) struct Front {
    service: Arc<Service>,
    router: Router,
    cache: Cache,
    /// Starts at random, so that two processes are unlikely to give the same id.
    next_id: AtomicU64,
}

impl Front {
    pub(super) fn new(service: Arc<Service>) -> Self {
        let next_id = AtomicU64::new(RandomState::new().hash_one(()));
        Self { router: router(service.clone()), service, cache: Cache::new(), next_id }
    }

    pub(super) async fn answer(&self, request: Request<Incoming>) -> Response {
        let id = self.id_of(&request);
        let (mut response, verdict) = if matches!(*request.method(), Method::GET | Method::HEAD) {
            let conditions = Preconditions::of(request.headers());
            let mut response = self.read(request, &id).await;
            let verdict = conditions.apply_to_read(&mut response);
            let verdict = verdict.and_then(|()| unsent::count(&mut response, &self.service.unsent));
            (response, verdict)
        } else {
            let mut response = Box::pin(self.route(request, &id)).await;
            let is_receipt = response.extensions().get::<Receipt>().is_some();
            let verdict = unsent::count(&mut response, &self.service.unsent);
            (response, if is_receipt { Ok(()) } else { verdict })
        };
        if let Err(problem) = verdict {
            tracing::info!(?id, %problem, "withheld the answer");
            response = instead_of(&response, problem);
        }
        response.headers_mut().insert(REQUEST_ID, id);
        response
    }

    async fn read(&self, request: Request<Incoming>, id: &HeaderValue) -> Response {
        let may_use_cache =
            !APART.contains(&request.uri().path()) && self.service.access.allow_read(request.headers()).is_ok();
        let Some(key) = Cache::key(&request).filter(|_| may_use_cache) else {
            return Box::pin(self.route(request, id)).await;
        };
        // Read before the answer is made, so that a write in between leaves it marked as old.
        let generation = self.service.store.generation().await;
        if let Some(response) = self.cache.get(&key, generation) {
            tracing::debug!(?id, method = %request.method(), path = request.uri().path(), "answered from the cache");
            return response;
        }
        Box::pin(async { self.cache.keep(key, generation, self.route(request, id).await).await }).await
    }

    async fn route(&self, mut request: Request<Incoming>, id: &HeaderValue) -> Response {
        let (started, method) = (Instant::now(), request.method().clone());
        let span = tracing::info_span!("request", id = id.to_str().ok(), %method, path = request.uri().path());
        if method == Method::HEAD {
            // The headers must be those of a GET. The connection leaves the body out.
            *request.method_mut() = Method::GET;
        }
        let mut response =
            self.router.clone().call(request.map(Body::new)).instrument(span.clone()).await.into_response();
        response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        let elapsed = started.elapsed();
        metrics::record(&method, &response, elapsed);
        let (status, micros) = (response.status().as_u16(), elapsed.as_micros() as u64);
        tracing::info!(parent: &span, status, micros, "answered");
        response
    }

    /// The id that a proxy gave the request, else a new one.
    fn id_of(&self, request: &Request<Incoming>) -> HeaderValue {
        let usable = |id: &&HeaderValue| {
            (1..=LONGEST_REQUEST_ID).contains(&id.len()) && id.as_bytes().iter().all(u8::is_ascii_graphic)
        };
        let given = request.headers().get(REQUEST_ID).filter(usable);
        given.cloned().unwrap_or_else(|| self.next_id.fetch_add(1, Ordering::Relaxed).into())
    }
}

/// A refusal that takes the place of a finished answer, and may be read by the same origins.
fn instead_of(answer: &Response, problem: Problem) -> Response {
    let mut refusal = problem.into_response();
    for (name, value) in answer.headers() {
        if name == header::VARY
            || name == header::X_CONTENT_TYPE_OPTIONS
            || name.as_str().starts_with("access-control-")
        {
            refusal.headers_mut().append(name, value.clone());
        }
    }
    refusal
}
