//! The Prometheus metrics.

use std::sync::LazyLock;
use std::time::Duration;

use axum::extract::MatchedPath;
use axum::http::Method;
use axum::response::Response;
use metrics::{Counter, counter, describe_counter, describe_gauge, describe_histogram, gauge, histogram};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};

const REQUESTS: &str = "termcapd_http_requests_total";
const DURATION: &str = "termcapd_http_request_duration_seconds";
const CACHE_HITS: &str = "termcapd_cache_hits_total";
const JOBS: &str = "termcapd_jobs_running";
const BUFFERED: &str = "termcapd_buffered_bytes";
const UNSENT: &str = "termcapd_unsent_bytes";
const SPOOLED: &str = "termcapd_spooled_bytes";

const BUCKETS: [f64; 9] = [0.001, 0.005, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0];
const UPKEEP_INTERVAL: Duration = Duration::from_secs(10);

/// The process has one recorder, which is installed on first use.
static RECORDER: LazyLock<PrometheusHandle> = LazyLock::new(|| {
    let builder = PrometheusBuilder::new().set_buckets(&BUCKETS).expect("there are buckets");
    let recorder = builder.install_recorder().expect("no other recorder is installed");
    describe_counter!(REQUESTS, "Requests answered");
    describe_histogram!(DURATION, "Time taken by requests that were not answered from the cache");
    describe_counter!(CACHE_HITS, "Requests answered from the cache");
    describe_gauge!(JOBS, "Heavy jobs and writes under way");
    describe_gauge!(BUFFERED, "Bytes of request bodies in memory");
    describe_gauge!(UNSENT, "Bytes of memory held by large answers that wait for their clients");
    describe_gauge!(SPOOLED, "Bytes in temporary files");
    recorder
});

/// Starts recording, and keeps the histograms small while nobody asks for them.
pub(super) fn start() {
    let recorder = &*RECORDER;
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(UPKEEP_INTERVAL).await;
            recorder.run_upkeep();
        }
    });
}

/// What the service holds at one moment.
pub(super) struct Load {
    pub(super) jobs: usize,
    pub(super) buffered: usize,
    pub(super) unsent: usize,
    pub(super) spooled: usize,
}

pub(super) fn render(Load { jobs, buffered, unsent, spooled }: Load) -> String {
    for (name, value) in [(JOBS, jobs), (BUFFERED, buffered), (UNSENT, unsent), (SPOOLED, spooled)] {
        gauge!(name).set(value as f64);
    }
    RECORDER.render()
}

pub(super) fn record(method: &Method, response: &Response, elapsed: Duration) {
    requests(method, response).increment(1);
    histogram!(DURATION, "route" => route(response)).record(elapsed);
}

/// The counter of requests answered like this one. No label holds a client's own text.
pub(super) fn requests(method: &Method, response: &Response) -> Counter {
    let known = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
    let method = known.into_iter().find(|&name| name == method).unwrap_or("other");
    let status = response.status().as_str().to_owned();
    counter!(REQUESTS, "method" => method, "route" => route(response), "status" => status)
}

pub(super) fn cache_hits() -> Counter {
    counter!(CACHE_HITS)
}

fn route(response: &Response) -> String {
    response.extensions().get().map_or("none", MatchedPath::as_str).to_owned()
}
