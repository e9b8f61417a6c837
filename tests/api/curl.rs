//! Requests as curl sends them when people type it from memory.

use serde_json::json;

use crate::harness::{Reply, Server, TINY, gzip};

const GLASS: &str = "name \"glass\" // a comment\nstart: getch send jmp start\nkeys: endkeys\n";
const URLENCODED: [(&str, &str); 1] = [("content-type", "application/x-www-form-urlencoded")];

/// `curl -d @FILE`
fn stripped(server: &Server, method: &str, path: &str, file: &str) -> Reply {
    server.send(method, path, &URLENCODED, file.replace(['\r', '\n'], ""))
}

#[test]
fn one_file_in_a_form_is_the_body_on_every_route() {
    let (server, twin) = (Server::start(&[]), Server::start(&[]));
    let trm = server.post("/compile", GLASS).bytes();
    let requests: [(_, _, &[u8]); 11] = [
        ("POST", "/restore", include_bytes!("fixtures/0.1.0.tar.gz")),
        ("PUT", "/sources/{name}", GLASS.as_bytes()),
        ("PUT", "/terms/{name}", TINY.as_bytes()),
        ("PATCH", "/terms/{name}", br#"{"numbers": {"cols": 3}}"#),
        ("POST", "/terms/{name}/copy", br#"{"to": "twin"}"#),
        ("POST", "/terms/{name}/run", b"ab\r\ncd"),
        ("POST", "/identify", b"\x1bY!!x\x1bK"),
        ("POST", "/compile", GLASS.as_bytes()),
        ("POST", "/disassemble", &trm),
        ("POST", "/convert?to=termcap", &gzip(TINY.as_bytes())),
        ("POST", "/expand?p=7", b"%p1%d\n"),
    ];
    for (method, route, body) in requests {
        let path = route.replace("{name}", "mine");
        assert_eq!(server.form(method, &path, &[("file", body)]).bytes(), twin.send(method, &path, &[], body).bytes());
    }
    assert_eq!(server.get("/sources/mine").text(), GLASS);

    let document = server.get("/openapi.json").json();
    let operations =
        document["paths"].as_object().unwrap().values().flat_map(|path| path.as_object().unwrap().values());
    let with_bodies = operations.filter(|operation| operation.get("requestBody").is_some());
    assert_eq!(with_bodies.count(), requests.len() + 1, "all but /run are above");
}

#[test]
fn a_form_that_is_not_one_file_is_refused_with_the_cause() {
    let server = Server::start(&["--max-source-bytes=1K", "--max-buffered-bytes=10K"]);
    let put = |parts: &[(&str, &[u8])]| server.form("PUT", "/sources/mine", parts);
    put(&[("file", TINY.as_bytes()), ("format", b"terminfo")]).problem(422, "\"format\" is one too many");
    put(&[]).problem(422, "lacks a file");
    put(&[("file", &[b'#'; 1025])]).problem(413, "--max-source-bytes");
    server.form("POST", "/identify", &[("capture", &[b'x'; 11 << 10])]).problem(503, "--max-buffered-bytes");
    for media_type in ["multipart/form-data", "multipart/form-data; boundary=edge"] {
        server.send("PUT", "/sources/mine", &[("content-type", media_type)], TINY).problem(400, "multipart");
    }
    server.form("POST", "/sources/mine", &[("file", TINY.as_bytes())]).problem(405, "-X PUT");
    server.get("/sources/mine").problem(404, "");
}

#[test]
fn a_file_without_its_line_ends_is_refused_with_the_right_flag() {
    let server = Server::start(&[]);
    let files = [
        format!("# a comment\n{TINY}"),
        format!("{TINY}two|second,\n\tam,\n"),
        "one|first:\\\n\t:co#80:\ntwo|second:\\\n\t:co#40:\n".to_owned(),
        GLASS.to_owned(),
    ];
    for file in files {
        for (method, path) in [("PUT", "/sources/mine"), ("PUT", "/terms/mine"), ("POST", "/convert?to=terminfo")] {
            stripped(&server, method, path, &file).problem(422, "--data-binary");
        }
        assert_eq!(server.send("PUT", "/sources/whole", &URLENCODED, &file).ok().header("termcapd-hint"), "");
    }
    stripped(&server, "POST", "/compile", GLASS).problem(422, "--data-binary");
    server.get("/sources/mine").problem(404, "");
}

#[test]
fn a_body_of_one_line_that_can_be_meant_so_gets_only_a_hint() {
    let server = Server::start(&[]);
    let run = stripped(&server, "POST", "/terms/vt52/run?rows=1", "one\r\ntwo");
    assert!(run.header("termcapd-hint").contains("--data-binary"));
    assert_eq!(run.text(), "onetwo\n");
    assert_eq!(stripped(&server, "PUT", "/sources/mine", TINY).json()["warnings"], json!([]));
    let refused = stripped(&server, "PATCH", "/terms/vt52", "{\"colour\": 1}").problem(422, "colour");
    assert!(!refused.to_string().contains("--data-binary"));
}
