//! What slow and busy clients can hold, and whom they can keep waiting.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::thread;
use std::time::{Duration, Instant};

use crate::harness::{BINARY, Folder, Server, TINY, rest, with_sql};

/// More than the system's buffers take of an answer that nobody reads.
fn large_source(mark: char) -> String {
    format!("{TINY}{}", format!("#{}\n", mark.to_string().repeat(1023)).repeat(15 << 10))
}

/// Asks for `path`, and reads no more than the status.
fn stall(server: &Server, path: &str) -> TcpStream {
    let (mut stream, mut status) = (server.begin("GET", path, 0, b""), [0; 12]);
    stream.read_exact(&mut status).unwrap();
    assert_eq!(&status, b"HTTP/1.1 200");
    stream
}

#[test]
fn slow_readers_of_one_source_share_one_file() {
    let server = Server::start(&["--max-spooled-bytes=40M"]);
    let source = large_source('a');
    server.put("/sources/large", &source).ok();
    let readers: Vec<_> = (0..8).map(|_| stall(&server, "/sources/large")).collect();
    server.await_metric("termcapd_spooled_bytes", source.len());

    server.put("/sources/large", large_source('b')).ok();
    let newer = stall(&server, "/sources/large");
    server.get("/sources/large").problem(503, "--max-spooled-bytes");
    server.get("/terms/vt100.trm").ok();
    assert!(readers.into_iter().all(|reader| rest(reader).ends_with(&source)));
    drop(newer);
    server.await_metric("termcapd_spooled_bytes", 0);
}

#[test]
fn unsent_answers_are_bounded_but_small_ones_and_those_of_writes_always_go_out() {
    let server = Server::start(&["--max-unsent-bytes=300K", "--cors-origin=https://app.example"]);
    server.put("/sources/large", large_source('a')).ok();
    let reader = stall(&server, "/sources/large");
    let refused = server.send("GET", "/warnings", &[("origin", "https://app.example")], "");
    assert_eq!(refused.header("access-control-allow-origin"), "https://app.example");
    refused.problem(503, "--max-unsent-bytes");
    server.get("/terms/vt100.trm").ok();
    let slips: String = (0..2000).map(|at| format!("t{at}|faulty:co#x:\n")).collect();
    assert!(server.put("/sources/slips", slips).bytes().len() > 300 << 10);
    drop(reader);
    server.await_metric("termcapd_unsent_bytes", 0);
    server.get("/warnings?limit=500").ok();
}

#[test]
fn a_source_is_served_without_a_temporary_folder() {
    let folder = Folder::new();
    let server = Server::spawn(folder.command(BINARY).arg("serve").env("TMPDIR", folder.path("missing"))).unwrap();
    assert_eq!(server.get("/sources/builtin").text(), termcapd::corpus::TEXT);
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_address_space_is_left_for_the_work() {
    let folder = Folder::new();
    let limited = ["-c", "ulimit -v 1048576 && exec \"$0\" serve", BINARY];
    let server = Server::spawn(folder.command("/bin/sh").args(limited)).unwrap();
    // These start many threads, and each would reserve 64 MB.
    thread::scope(|scope| (0..24).for_each(|_| drop(scope.spawn(|| server.get("/terms?q=wyse").ok()))));
    server.put("/sources/large", large_source('a')).ok();
    server.post("/terms/vt100/run?until=1", vec![b'a'; 120 << 20]).ok();
}

#[cfg(target_os = "linux")]
#[test]
fn identify_keeps_one_index_however_its_requests_alternate() {
    let server = Server::start(&[]);
    let alternate = |rounds| {
        for round in 0..rounds {
            server.post("/identify?source=builtin", "hi").ok();
            server.put("/terms/edited", format!("{{\"numbers\": {{\"cols\": {round}}}}}")).ok();
            server.post("/identify", "hi").ok();
        }
        server.peak_memory()
    };
    let (early, late) = (alternate(2), alternate(6));
    assert!(late < early * 2, "from {early} to {late} KB");
}

#[test]
fn a_search_is_bounded_by_what_differs_in_it() {
    let server = Server::start(&[]);
    for (parameter, word, separator) in [("has", "cr", ","), ("q", "wyse", "+")] {
        let total = |words: Vec<String>| server.get(&format!("/terms?{parameter}={}", words.join(separator)));
        assert_eq!(total(vec![word.into(); 10_000]).json()["total"], total(vec![word.into()]).json()["total"]);
        total((0..300).map(|at| format!("w{at}")).collect()).problem(400, "the limit is");
    }
}

#[test]
fn writes_wait_for_a_lock_together_and_hold_no_turn() {
    let folder = Folder::new();
    let server = folder.serve(&["--max-jobs=1"]);
    let backup = server.get("/backup").bytes();
    let writes: [(_, _, &[u8]); 5] = [
        ("PUT", "/sources/one", TINY.as_bytes()),
        ("PUT", "/sources/two", TINY.as_bytes()),
        ("PUT", "/terms/tiny", TINY.as_bytes()),
        ("PATCH", "/terms/vt52", b"{}"),
        ("POST", "/restore", &backup),
    ];
    with_sql(&folder.database(), "BEGIN IMMEDIATE", || {
        thread::scope(|scope| {
            let server = &server;
            let waiting = writes.map(|(method, path, body)| {
                scope.spawn(move || {
                    server.send(method, path, &[], body).problem(503, "locked");
                    Instant::now()
                })
            });
            while !waiting.iter().any(|write| write.is_finished()) {
                server.post("/terms/vt52/run", "x").ok();
                server.get("/backup").ok();
                thread::sleep(Duration::from_millis(100));
            }
            let mut refused = waiting.map(|write| write.join().unwrap());
            refused.sort();
            assert!(refused[4] - refused[0] < Duration::from_secs(10), "one after another they take 20 s");
        });
    });
}

#[test]
fn a_connection_past_the_limit_waits_for_a_place() {
    let server = Server::start(&["--max-connections=1"]);
    let mut first = server.begin("POST", "/terms/vt52/run", 1, b"");
    let mut second = server.begin("GET", "/healthz", 0, b"");
    second.set_read_timeout(Some(Duration::from_millis(300))).unwrap();
    assert!(second.read(&mut [0]).is_err());
    first.write_all(b"x").unwrap();
    assert!(rest(first).starts_with("HTTP/1.1 200"));
    second.set_read_timeout(None).unwrap();
    assert!(rest(second).starts_with("HTTP/1.1 200"));
}
