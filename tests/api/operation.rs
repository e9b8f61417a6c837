use std::io::Read;
use std::{env, fs};

use crate::harness::{BINARY, Folder, Server};

#[test]
fn with_no_flags_the_database_is_in_the_data_folder() {
    let folder = Folder::empty();
    let server = Server::spawn(folder.command(BINARY).arg("serve").env_remove("TERMCAPD_DB")).unwrap();
    assert_eq!(server.get("/healthz").json()["status"], "ok");
    let data = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/share" };
    assert!(folder.path(data).join("termcapd/termcapd.db").is_file());
    assert!(folder.refusal(&["--listen", &format!("127.0.0.1:{}", server.port)]).contains("cannot listen"));
}

#[test]
fn head_and_conditional_get_work_with_and_without_the_cache() {
    let server = Server::start(&[]);
    for path in ["/terms/vt100.trm", "/terms/vt100", "/warnings", "/sources/builtin", "/openapi.json", "/"] {
        let (head, get) = (server.send("HEAD", path, &[], "").ok(), server.get(path).ok());
        assert!(head.body.is_empty());
        assert_eq!(head.header("content-length"), get.body.len().to_string(), "{path}");
        assert_eq!(
            (head.header("etag"), head.header("content-type")),
            (get.header("etag"), get.header("content-type"))
        );
        let again = |known: &str| server.send("GET", path, &[("if-none-match", known)], "");
        let unchanged = again(&format!("\"other\", W/{}", get.header("etag")));
        assert_eq!((unchanged.status, unchanged.body.len(), unchanged.header("etag")), (304, 0, get.header("etag")));
        assert_eq!(again("\"other\"").bytes(), get.body);
    }
}

#[test]
fn an_answer_is_compressed_only_for_a_client_that_asks() {
    let server = Server::start(&[]);
    for _ in 0..2 {
        let packed = server.send("GET", "/terms/xterm.cap", &[("accept-encoding", "gzip")], "").ok();
        assert_eq!((packed.header("content-encoding"), packed.header("vary")), ("gzip", "accept-encoding"));
        let mut text = String::new();
        flate2::read::GzDecoder::new(&*packed.body).read_to_string(&mut text).unwrap();
        assert_eq!(server.get("/terms/xterm.cap").text(), text);
    }
}

#[test]
fn a_request_has_one_id_in_its_answer_and_in_the_log() {
    let server = Server::start(&[]);
    let own = server.get("/terms/nonesuch").header("x-request-id").to_owned();
    assert_eq!(
        server.send("GET", "/sources", &[("x-request-id", "from-a-proxy")], "").header("x-request-id"),
        "from-a-proxy"
    );
    let log = server.log_lines();
    let line = |id: &str| log.iter().find(|line| line["span"]["id"] == id).unwrap();
    assert_eq!((&line(&own)["span"]["path"], &line(&own)["status"]), (&"/terms/nonesuch".into(), &404.into()));
    assert_eq!(line("from-a-proxy")["status"], 200);
}

#[test]
fn metrics_count_by_route_and_not_by_name() {
    let server = Server::start(&[]);
    for path in ["/terms/vt100.trm", "/terms/vt100.trm", "/terms/vt52", "/terms/nonesuch", "/nonesuch"] {
        server.get(path);
    }
    let metrics = server.get("/metrics").text();
    assert!(metrics.contains("requests_total{method=\"GET\",route=\"/terms/{name}\",status=\"200\"} 3\n"), "{metrics}");
    assert!(metrics.contains("termcapd_cache_hits_total 1\n") && !metrics.contains("nonesuch"), "{metrics}");
}

#[test]
fn every_refusal_is_a_problem_document() {
    let server = Server::start(&[]);
    server.get("/nonesuch").problem(404, "no such route");
    server.get("/terms/%FF").problem(400, "UTF-8");
    server.get("/terms/vt100/revisions/x").problem(400, "");
    let refused = server.get("/compile");
    assert_eq!(refused.header("allow"), "POST");
    refused.problem(405, "GET");
}

#[test]
fn the_committed_openapi_document_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/openapi/openapi.json");
    let served = Server::start(&[]).get("/openapi.json").text();
    if env::var_os("UPDATE_OPENAPI").is_some() {
        fs::write(path, &served).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == served, "run `UPDATE_OPENAPI=1 cargo test --test api openapi`");
    for reference in served.split("\"#/components/schemas/").skip(1) {
        let name = reference.split('"').next().unwrap();
        assert!(served.contains(&format!("\n      \"{name}\": {{")), "the schema {name} is missing");
    }
}

#[test]
fn the_docs_page_needs_only_this_service() {
    let server = Server::start(&[]);
    let page = server.get("/docs").text();
    let links: Vec<_> = ["src=\"", "href=\""].iter().flat_map(|start| page.split(start).skip(1)).collect();
    assert_eq!(links.len(), 3);
    for link in links {
        assert!(link.starts_with('/') && !link.starts_with("//"), "{link}");
        assert!(!server.get(link.split('"').next().unwrap()).bytes().is_empty());
    }
    server.get("/docs/..%2F..%2FCargo.toml").problem(404, "no such file");
}
