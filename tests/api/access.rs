use serde_json::json;

use crate::harness::{Folder, Server, TINY};

/// Sends every request that can change the store, and expects each to be refused.
fn refuses_writes(server: &Server, headers: &[(&str, &str)], status: u16, words: &str) {
    let document = server.get("/openapi.json").json();
    let mut refused = 0;
    for (path, operations) in document["paths"].as_object().unwrap() {
        for (method, operation) in operations.as_object().unwrap() {
            let guarded = operation.get("security").is_some();
            let stores_nothing =
                method == "get" || ["captures", "tools"].iter().any(|tag| operation["tags"][0] == *tag);
            assert_ne!(guarded, stores_nothing, "{method} {path}");
            if guarded {
                let path = path.replace("{name}", "vt52").replace("{revision}", "1");
                server.send(&method.to_uppercase(), &path, headers, TINY).problem(status, words);
                refused += 1;
            }
        }
    }
    assert_eq!(refused, 8);
    assert_eq!(server.send("POST", "/terms/vt52/run?rows=1", headers, "read").text(), "read\n");
}

#[test]
fn a_page_from_another_origin_cannot_write() {
    let server = Server::start(&[]);
    for origin in ["https://other.example", "http://127.0.0.1:1", "null"] {
        refuses_writes(&server, &[("origin", origin)], 403, "another origin");
    }
    refuses_writes(&server, &[("host", "other.example"), ("origin", "http://other.example")], 403, "Host");
    server.send("PUT", "/sources/mine", &[("origin", &format!("http://127.0.0.1:{}", server.port))], TINY).ok();
    let read = server.send("GET", "/terms/vt52", &[("origin", "https://other.example")], "").ok();
    assert_eq!(read.header("access-control-allow-origin"), "");
}

#[test]
fn with_a_token_every_write_needs_it() {
    let server = Server::start(&["--token", "s3cret"]);
    refuses_writes(&server, &[], 401, "Bearer");
    for wrong in ["Bearer s3cre", "Bearer s3crets", "Basic s3cret"] {
        refuses_writes(&server, &[("authorization", wrong)], 401, "");
    }
    assert_eq!(server.put("/sources/mine", TINY).header("www-authenticate"), "Bearer");
    server.send("PUT", "/sources/mine", &[("authorization", "bearer s3cret"), ("host", "proxy.example")], TINY).ok();
    assert_eq!(server.get("/healthz").json()["writes"], "token");
    assert!(!server.log().contains("s3cret"));
}

#[test]
fn beyond_loopback_without_a_token_it_is_read_only_and_says_so() {
    for flags in [&["--listen", "0.0.0.0:0"][..], &["--read-only"]] {
        let server = Server::start(flags);
        refuses_writes(&server, &[], 403, "read-only");
        assert!(server.log().contains("the service is read-only"));
        assert_eq!(server.get("/healthz").json()["writes"], json!("refused"));
    }
}

#[test]
fn cors_admits_only_the_origins_named() {
    let server = Server::start(&["--cors-origin", "https://app.example"]);
    let allowed = |origin| {
        let preflight = [("origin", origin), ("access-control-request-method", "PUT")];
        server.send("OPTIONS", "/sources/mine", &preflight, "").header("access-control-allow-origin").to_owned()
    };
    assert_eq!([allowed("https://app.example"), allowed("https://other.example")], ["https://app.example", ""]);
    server.send("PUT", "/sources/mine", &[("origin", "https://app.example")], TINY).ok();
    server.get("/terms/vt52").ok();
    let read = server.send("GET", "/terms/vt52", &[("origin", "https://app.example")], "");
    assert_eq!(read.header("access-control-allow-origin"), "https://app.example");
}

#[test]
fn a_private_service_shows_nothing_stored_without_the_token() {
    let server = Server::start(&["--private", "--token=s3cret", "--read-only", "--cors-origin=https://app.example"]);
    let token = [("authorization", "Bearer s3cret")];
    let document = server.get("/openapi.json").json();
    for (route, operations) in document["paths"].as_object().unwrap().iter().filter(|(route, _)| *route != "/healthz") {
        let name = if route.starts_with("/sources") { "builtin" } else { "vt52" };
        let values = [("name", name), ("other", "vt100"), ("format", "trm"), ("cap", "cup"), ("revision", "1")];
        let path = values.iter().fold(route.clone(), |path, (key, value)| path.replace(&format!("{{{key}}}"), value));
        for method in operations.as_object().unwrap().keys().map(|method| method.to_uppercase()) {
            // With the token first, so that the cache has the answer.
            let answer = server.send(&method, &path, &token, "");
            assert_ne!(answer.status, 401, "{method} {path}");
            assert!(["private, no-cache", "no-store"].contains(&answer.header("cache-control")), "{method} {path}");
            server.send(&method, &path, &[], "").problem(401, "private");
            server
                .send(&method, &path, &[("authorization", "Bearer other"), ("if-none-match", "*")], "")
                .problem(401, "wrong");
        }
    }
    assert_eq!(server.send("HEAD", "/backup", &[], "").status, 401);
    assert_eq!(server.get("/healthz").json()["private"], true);
    for path in ["/", "/web/app.js", "/docs"] {
        server.get(path).ok();
    }
    let preflight = [("origin", "https://app.example"), ("access-control-request-method", "GET")];
    server.send("OPTIONS", "/terms", &preflight, "").ok();
    assert!(Folder::empty().refusal(&["--private"]).contains("needs a token"));
}
