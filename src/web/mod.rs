//! The web page: static files that call the API from the browser, embedded as they are written.

use axum::Router;
use axum::http::header;
use axum::routing::get;

/// The page runs its own files and nothing else, even if a user's text were ever to become markup.
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

macro_rules! embed {
    ($($folder:literal $media_type:literal: $($name:literal)+;)+) => {
        &[$($((concat!("/web/", $name), $media_type, include_bytes!(concat!($folder, "/", $name))),)+)+]
    };
}

/// Each file's path, media type and bytes.
const FILES: &[(&str, &str, &[u8])] = embed! {
    "assets" "text/css; charset=utf-8": "base.css" "views.css";
    "assets" "image/svg+xml": "icon.svg";
    "assets" "text/javascript; charset=utf-8":
        "access.js" "api.js" "app.js" "capture.js" "dom.js" "findings.js" "player.js" "search.js" "settings.js" "sources.js" "terminal.js"
        "warnings.js" "widgets.js";
    "samples" "application/octet-stream": "berths.log" "editor.log" "monitor.log";
};
const PAGE: (&str, &str, &[u8]) = ("/", "text/html; charset=utf-8", include_bytes!("assets/index.html"));

/// Serves `/` and what it loads from `/web/`, none of which is part of the API.
pub(crate) fn routes() -> Router {
    FILES.iter().chain([&PAGE]).fold(Router::new(), |router, &(path, media_type, bytes)| {
        let headers = [(header::CONTENT_TYPE, media_type), (header::CONTENT_SECURITY_POLICY, POLICY)];
        router.route(path, get(async move || (headers, bytes)))
    })
}
