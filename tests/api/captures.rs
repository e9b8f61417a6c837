use serde_json::json;

use crate::harness::{Folder, Reply, Server, TINY};

fn run_form(server: &Server, query: &str, parts: &[(&str, &[u8])]) -> Reply {
    server.form("POST", &format!("/run?{query}"), parts)
}

#[test]
fn a_run_takes_its_size_from_the_query_then_the_recording_then_the_entry() {
    let server = Server::start(&[]);
    server.put("/sources/mine", TINY).ok();
    let size = |query: &str, capture: &str| {
        let screen = server.post(&format!("/terms/tiny/run?format=json{query}"), capture).json();
        [screen["rows"].clone(), screen["cols"].clone()]
    };
    let cast = "{\"version\": 2, \"width\": 30, \"height\": 6}\n[0.1, \"o\", \"x\"]\n";
    assert_eq!([size("", ""), size("", cast), size("&rows=2", cast)], [[4, 20], [6, 30], [2, 30]]);
}

#[test]
fn a_run_reports_the_screen_whatever_the_content_type() {
    let server = Server::start(&[]);
    let form = [("content-type", "application/x-www-form-urlencoded")];
    let capture = "a=%41\x1b[2;3H\x1b[1mé\x07";
    let screen = server.send("POST", "/terms/xterm/run?rows=2&format=json", &form, capture).json();
    assert_eq!((&screen["lines"], &screen["bells"]), (&json!(["a=%41", "  é"]), &json!(1)));
    assert_eq!(screen["spans"], json!([{"row": 1, "col": 2, "len": 1, "bold": true}]));
    assert_eq!(server.post("/terms/xterm/run?rows=1&until=2", "abcd").text(), "ab\n");
    server.post("/terms/xterm/run?machine=other", "").problem(400, "uwpc");
    server.post("/terms/xterm/run?input=asciicast", "nonsense\n").problem(422, "line 1");
}

#[test]
fn each_format_has_its_media_type_and_can_run_no_script() {
    let server = Server::start(&[]);
    let types = [
        ("html", "text/html"),
        ("svg", "image/svg+xml"),
        ("ansi", "text/plain"),
        ("asciicast", "application/x-asciicast"),
    ];
    for (format, media_type) in types {
        let reply = server.post(&format!("/terms/vt100/run?format={format}"), "hello");
        assert!(reply.header("content-type").starts_with(media_type));
        assert!(reply.header("content-security-policy").contains("default-src 'none'"));
        assert!(reply.text().contains("hello"), "{format}");
    }
}

#[test]
fn an_answer_too_long_for_memory_arrives_whole() {
    let lines: Vec<_> = (0..100_000).map(|number| format!("{number:060}")).collect();
    let transcript = Server::start(&[]).post("/terms/vt100/run?format=transcript", lines.join("\r\n")).text();
    assert!(transcript.lines().eq(&lines));
}

#[test]
fn a_program_can_come_with_the_capture() {
    let server = Server::start(&[]);
    let capture = ("capture", &b"\x1bY!\"x"[..]);
    for format in ["trm", "cap", "termcap"] {
        let program = server.get(&format!("/terms/vt52.{format}")).bytes();
        assert_eq!(run_form(&server, "rows=2", &[capture, ("program", &program)]).text(), "\n  x\n");
    }
    run_form(&server, "", &[capture]).problem(422, "`program`");
    run_form(&server, "", &[capture, ("program", b"name \"loop\" start: jmp start keys: endkeys")]).problem(422, "");
    server.post("/run", "no form").problem(400, "multipart");
}

#[test]
fn identify_knows_a_terminal_from_the_moment_it_is_stored() {
    let server = Server::start(&[]);
    let capture = "\x1b~~\x1b~#\x21\x22one\x1b~#\x25\x2atwo\x1b~#\x23\x28three";
    let best = || server.post("/identify", capture).json()["candidates"][0]["name"].clone();
    assert_ne!(best(), "odd");
    server.put("/terms/odd", r"odd|unheard of, cols#80, lines#24, clear=\E~~, cup=\E~#%p1%' '%+%c%p2%' '%+%c,").ok();
    assert_eq!(best(), "odd");
}

#[test]
fn a_capture_is_neither_stored_nor_logged() {
    let folder = Folder::new();
    let mut server = folder.serve(&["--log", "trace"]);
    server.post("/terms/vt100/run", "hunter2").ok();
    server.post("/terms/vt100/run?input=asciicast", "hunter2").problem(422, "");
    server.terminate();
    let stored = std::fs::read(folder.database()).unwrap();
    assert!(server.log().contains("/terms/vt100/run"));
    assert!(!server.log().contains("hunter2") && !String::from_utf8_lossy(&stored).contains("hunter2"));
}

#[test]
fn a_header_tells_of_unknown_sequences_in_every_format_and_to_other_origins() {
    let server = Server::start(&["--cors-origin=https://app.example"]);
    for format in ["text", "svg", "asciicast"] {
        let path = format!("/terms/vt100/run?format={format}");
        let reply = server.send("POST", &path, &[("origin", "https://app.example")], "a\x1b[?9zb\x1b[?9z").ok();
        assert!(
            reply.header("termcapd-unknown").starts_with("2 unknown")
                && reply.header("termcapd-unknown").contains("\\E[?9z")
        );
        assert!(reply.header("access-control-expose-headers").contains("termcapd-unknown"));
        assert!(!server.post(&path, "ab").ok().headers.contains_key("termcapd-unknown"));
    }
}

#[test]
fn a_timing_file_comes_as_a_part_of_the_form() {
    let server = Server::start(&[]);
    let program = server.get("/terms/vt100.trm").bytes();
    let parts: [(_, &[u8]); 3] = [
        ("timing", b"0.5 3\n7.0 3\n"),
        ("capture", b"Script started on 2024-01-01 10:00:00+00:00\nonetwo"),
        ("program", &program),
    ];
    for (path, parts) in [("/terms/vt100/run", &parts[..2]), ("/run", &parts)] {
        let cast = server.form("POST", &format!("{path}?format=asciicast"), parts).text();
        let last: serde_json::Value = serde_json::from_str(cast.lines().last().unwrap()).unwrap();
        assert_eq!(last[0], 7.5, "{cast}");
    }
    server.form("POST", "/identify", &parts[..2]).ok();
    server.form("POST", "/terms/vt100/run", &[("timing", b"no times\n"), parts[1]]).problem(422, "timing");
}

#[test]
fn a_run_takes_a_family_cookies_an_encoding_and_join() {
    let server = Server::start(&[]);
    let text = |path: &str, capture: &[u8]| server.post(path, capture).text().trim_end().to_owned();
    // ^Z clears the screen of a real Wyse 50, which its entry does not say.
    assert_eq!(text("/terms/wy50/run", b"stale\x1aA\x1bG4B"), "A B");
    assert_eq!(text("/terms/wy50/run?cookies=none", b"stale\x1aA\x1bG4B"), "AB");
    assert_eq!(text("/terms/wy50/run?family=none", b"stale\x1aA"), "staleA");
    assert_eq!(text("/terms/xterm/run?encoding=latin-1", b"\xe9"), "é");
    for (join, expected) in [("join=true", "needle"), ("join", "needle"), ("join=", "need\nle")] {
        assert_eq!(text(&format!("/terms/xterm/run?cols=4&format=transcript&{join}"), b"needle"), expected);
    }
}
