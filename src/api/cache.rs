//! Finished answers to GET, valid until the next write to the store.

use std::sync::Arc;

use axum::body::{self, Body, Bytes};
use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, Method, header};
use axum::response::{IntoResponse, Response};
use metrics::Counter;

use super::answer::{Extent, REQUEST_ID};
use super::coding::Coding;
use super::problem::Problem;

const CAPACITY_BYTES: u64 = 16 << 20;
const LARGEST_ANSWER_BYTES: usize = 1 << 20;
/// Roughly what an answer's headers and bookkeeping take.
const OVERHEAD_BYTES: usize = 1024;

struct Kept {
    generation: i64,
    headers: HeaderMap,
    body: Bytes,
    requests: Counter,
}

pub(super) struct Cache {
    answers: moka::sync::Cache<Vec<u8>, Arc<Kept>>,
    hits: Counter,
}

impl Cache {
    pub(super) fn new() -> Self {
        let weigh = |key: &Vec<u8>, kept: &Arc<Kept>| (key.len() + kept.body.len() + OVERHEAD_BYTES) as u32;
        let answers = moka::sync::Cache::builder().max_capacity(CAPACITY_BYTES).weigher(weigh).build();
        Self { answers, hits: super::metrics::cache_hits() }
    }

    /// All of a request that its answer depends on. The answer to another origin is not kept.
    pub(super) fn key<B>(request: &Request<B>) -> Option<Vec<u8>> {
        if request.headers().contains_key(header::ORIGIN) {
            return None;
        }
        let coding = Coding::preferred(request.headers())? as u8;
        Some([&[coding], request.uri().path_and_query()?.as_str().as_bytes()].concat())
    }

    pub(super) fn get(&self, key: &[u8], generation: i64) -> Option<Response> {
        let kept = self.answers.get(key).filter(|kept| kept.generation == generation)?;
        kept.requests.increment(1);
        self.hits.increment(1);
        let mut response = Response::new(Body::from(kept.body.clone()));
        response.headers_mut().clone_from(&kept.headers);
        Some(response)
    }

    /// Remembers `response` if it is small and has an ETag, and hands it on.
    pub(super) async fn keep(&self, key: Vec<u8>, generation: i64, response: Response) -> Response {
        let is_small = matches!(response.extensions().get(), Some(Extent::InMemory(..=LARGEST_ANSWER_BYTES)));
        if !is_small || !response.headers().contains_key(header::ETAG) {
            return response;
        }
        let requests = super::metrics::requests(&Method::GET, &response);
        let (head, body) = response.into_parts();
        match body::to_bytes(body, usize::MAX).await {
            Ok(body) => {
                // With a place for the id, a copy of the headers need not grow to take it.
                let mut headers = head.headers.clone();
                headers.insert(REQUEST_ID, HeaderValue::from_static(""));
                let kept = Kept { generation, headers, body: body.clone(), requests };
                self.answers.insert(key, Arc::new(kept));
                Response::from_parts(head, body.into())
            }
            Err(error) => Problem::internal(error).into_response(),
        }
    }
}
