//! All the routes, inside the middleware that they share.

use std::sync::Arc;

use axum::Router;
use axum::body::{self, HttpBody};
use axum::extract::{DefaultBodyLimit, MatchedPath, Request};
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::{Next, from_fn, from_fn_with_state, map_response_with_state};
use axum::response::Response;
use tower_http::CompressionLevel;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{NotForContentType, Predicate, SizeAbove};
use tower_http::cors::{AllowHeaders, AllowMethods, CorsLayer};
use utoipa::OpenApi;

use super::answer::{self, Extent};
use super::conditional::Tag;
use super::openapi::{self, Outline};
use super::problem::{Problem, Result};
use super::service::{Routes, Service, State};
use super::{coding, line_ends, routes};

/// A shorter answer fits one packet as it is.
const COMPRESSED_FROM_BYTES: u16 = 512;
/// Hashing more than this is left to a blocking thread.
const QUICK_HASH_BYTES: usize = 256 << 10;

/// The headers of an answer that a page from another origin may read.
const EXPOSED: [HeaderName; 10] = [
    header::CONTENT_DISPOSITION,
    header::CONTENT_LOCATION,
    header::ETAG,
    header::LOCATION,
    header::RETRY_AFTER,
    answer::REQUEST_ID,
    answer::UNKNOWN,
    answer::WARNING,
    answer::WARNING_COUNT,
    line_ends::HINT,
];

pub(super) fn router(service: Arc<Service>) -> Router {
    let reads = routes::reads().route_layer(map_response_with_state(service.clone(), within_limit));
    let guarded = reads.merge(routes::others()).route_layer(from_fn_with_state(service.clone(), guard));
    let (api, document) =
        Routes::with_openapi(Outline::openapi()).merge(guarded).merge(routes::public()).split_for_parts();
    let worth_it = SizeAbove::new(COMPRESSED_FROM_BYTES.into()).and(NotForContentType::const_new(answer::GZIP));
    let origins = service.access.origins.clone();
    let router = api
        .with_state(service)
        .merge(openapi::routes(document))
        .merge(crate::web::routes())
        .fallback(async || Problem::not_found("there is no such route; /docs lists them"))
        .method_not_allowed_fallback(routes::wrong_method)
        // The intake has the limits.
        .layer(DefaultBodyLimit::disable())
        .layer(from_fn(line_ends::explain))
        .layer(from_fn(describe))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worth_it))
        .layer(from_fn(coding::negotiate));
    if origins.is_empty() {
        return router;
    }
    let cors =
        CorsLayer::new().allow_methods(AllowMethods::mirror_request()).allow_headers(AllowHeaders::mirror_request());
    router.layer(cors.allow_origin(origins).expose_headers(EXPOSED))
}

/// With `--private`, asks for the token and keeps the answer out of shared caches.
async fn guard(service: State, request: Request, next: Next) -> Result<Response> {
    service.access.allow_read(request.headers())?;
    let mut response = next.run(request).await;
    if service.access.is_private() {
        response.headers_mut().entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("private, no-cache"));
    }
    Ok(response)
}

/// Refuses an answer that no job made, if it is over the limit. It does not belong on a route that writes.
async fn within_limit(service: State, response: Response) -> Result<Response> {
    let too_long = response.body().size_hint().lower() > service.limits.max_answer_bytes as u64;
    if too_long && response.status().is_success() { Err(service.limits.refuse_answer()) } else { Ok(response) }
}

/// Notes on a response what compression would hide: its route, its [`Extent`] and, for a GET, its ETag.
async fn describe(request: Request, next: Next) -> Result<Response> {
    let (reads, route) = (request.method() == Method::GET, request.extensions().get::<MatchedPath>().cloned());
    let mut response = next.run(request).await;
    let extent = response.body().size_hint().exact().map_or(Extent::InFile, |bytes| Extent::InMemory(bytes as usize));
    response.extensions_mut().insert(extent);
    if let Some(route) = route {
        response.extensions_mut().insert(route);
    }
    let fleeting = response.headers().get(header::CACHE_CONTROL).is_some_and(|value| value == "no-store");
    if reads && !fleeting && response.status() == StatusCode::OK {
        let etag = tag_of(&mut response).await?.header();
        response.headers_mut().insert(header::ETAG, etag);
        response.headers_mut().entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-cache"));
    }
    Ok(response)
}

async fn tag_of(response: &mut Response) -> Result<Tag> {
    if let Some(&spooled) = response.extensions().get() {
        return Ok(spooled);
    }
    let bytes = body::to_bytes(std::mem::take(response.body_mut()), usize::MAX).await.map_err(Problem::internal)?;
    *response.body_mut() = bytes.clone().into();
    if bytes.len() <= QUICK_HASH_BYTES {
        return Ok(Tag::of(&bytes));
    }
    Ok(tokio::task::spawn_blocking(move || Tag::of(&bytes)).await?)
}
