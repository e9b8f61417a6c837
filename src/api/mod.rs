//! The HTTP service: thin handlers over the core and the store.
//!
//! A request goes from its connection ([`server`]) through the cache ([`front`]) to a handler in [`routes`], which
//! reads the body ([`intake`]), does the work off the runtime ([`jobs`]) and writes the result ([`answer`],
//! [`problem`]).

mod access;
mod answer;
mod cache;
mod conditional;
mod extract;
mod front;
mod intake;
mod jobs;
mod limits;
mod memory;
mod metrics;
mod openapi;
mod problem;
mod routes;
mod server;

use std::sync::Arc;

use axum::extract::DefaultBodyLimit;
use axum::http::header;
use axum::{Router, middleware};
use tower_http::CompressionLevel;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{NotForContentType, Predicate, SizeAbove};
use tower_http::cors::{AllowHeaders, AllowMethods, CorsLayer};

pub(crate) use access::{Access, Writes};
use intake::Intake;
use jobs::Jobs;
pub(crate) use limits::Limits;
use problem::Problem;
pub(crate) use server::serve;

use crate::store::Store;

/// A shorter answer fits one packet as it is.
const COMPRESSED_FROM_BYTES: u16 = 512;

/// What the handlers share.
pub(crate) struct Service {
    store: Arc<Store>,
    access: Access,
    limits: Limits,
    intake: Intake,
    /// Jobs whose length the client decides.
    heavy: Jobs,
    /// Jobs of a millisecond or so, which must not wait behind those.
    light: Jobs,
    identifier: routes::LastIdentifier,
}

impl Service {
    pub(crate) fn new(store: Arc<Store>, access: Access, limits: Limits) -> Self {
        metrics::start();
        let (heavy, light) = (Jobs::new(limits.jobs()), Jobs::new(limits.jobs().max(4)));
        Self { store, access, limits, intake: Intake::new(limits), heavy, light, identifier: Default::default() }
    }
}

fn router(service: Arc<Service>) -> Router {
    let (api, document) = routes::all(service.limits).split_for_parts();
    let worth_it = SizeAbove::new(COMPRESSED_FROM_BYTES.into()).and(NotForContentType::const_new(answer::GZIP));
    // This limit is for multipart bodies as a whole; the intake has one for each part and for all other bodies.
    let both_parts = service.limits.max_capture_bytes.saturating_add(service.limits.max_source_bytes);
    let origins = service.access.origins.clone();
    let router = api
        .with_state(service)
        .merge(openapi::routes(document))
        .merge(crate::web::routes())
        .fallback(async || Problem::not_found("there is no such route; /docs lists them"))
        .method_not_allowed_fallback(routes::wrong_method)
        .layer(DefaultBodyLimit::max(both_parts))
        .layer(middleware::from_fn(conditional::tag))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worth_it))
        .layer(middleware::from_fn(front::note_route));
    if origins.is_empty() {
        return router;
    }
    let exposed = [
        header::ETAG,
        header::LOCATION,
        header::RETRY_AFTER,
        front::REQUEST_ID,
        answer::WARNING,
        answer::WARNING_COUNT,
    ];
    let cors =
        CorsLayer::new().allow_methods(AllowMethods::mirror_request()).allow_headers(AllowHeaders::mirror_request());
    router.layer(cors.allow_origin(origins).expose_headers(exposed))
}
