use crate::harness::{Reply, Server, TINY, gzip, rest};

#[track_caller]
fn passes(reply: Reply, status: u16, flag: &str) {
    assert_eq!(reply.problem(status, &format!("--{flag}"))["limit"], flag);
}

#[test]
fn a_body_is_limited_packed_and_unpacked() {
    let server = Server::start(&["--max-source-bytes=1K", "--max-capture-bytes=2K", "--max-edit-bytes=100"]);
    let source = |bytes: usize| format!("{TINY}{}", "#".repeat(bytes - TINY.len())).into_bytes();
    server.put("/sources/mine", source(1024)).ok();
    server.post("/terms/vt52/run", source(2048)).ok();
    for pack in [<[u8]>::to_vec, gzip] {
        passes(server.put("/sources/mine", pack(&source(1025))), 413, "max-source-bytes");
        passes(server.post("/convert?to=trm", pack(&source(1025))), 413, "max-source-bytes");
        passes(server.post("/terms/vt52/run", pack(&source(2049))), 413, "max-capture-bytes");
    }
    passes(server.put("/terms/tiny", TINY), 413, "max-edit-bytes");
    // A client that sends its whole body before it reads still gets the answer.
    passes(server.put("/sources/mine", source(8 << 20)), 413, "max-source-bytes");
}

#[test]
fn a_declared_length_is_refused_before_the_body_comes() {
    let server = Server::start(&[]);
    assert!(rest(server.begin("PUT", "/sources/big", (16 << 20) + 1, b"")).starts_with("HTTP/1.1 413"));
    assert!(rest(server.begin("POST", "/terms/vt52/run", (128 << 20) + 1, b"")).starts_with("HTTP/1.1 413"));
}

#[test]
fn screens_work_and_expansions_are_limited() {
    let server = Server::start(&["--max-work=10000000"]);
    server.post("/terms/xterm/run?rows=1000&cols=1000", "x").ok();
    passes(server.post("/terms/xterm/run?rows=1001", "x"), 422, "max-screen");
    passes(server.post("/identify?cols=1001", "x"), 422, "max-screen");
    passes(server.post("/terms/xterm/run", "x\x1b[32767b".repeat(100_000)), 422, "max-work");
    passes(server.post("/expand?baud=4000000000&lines=4000000000", "$<9999*>"), 422, "max-expansion-bytes");
}

#[test]
fn every_kind_of_answer_is_limited() {
    let server = Server::start(&["--max-answer-bytes=300"]);
    server.put("/sources/mine", format!("{TINY}kid|inherits,\n\tuse=xterm,\n")).ok();
    for path in ["/terms", "/terms/kid.cap", "/sources/builtin", "/sources/mine/archive", "/warnings"] {
        passes(server.get(path), 422, "max-answer-bytes");
    }
    passes(server.post("/terms/vt52/run?format=svg", "x"), 422, "max-answer-bytes");
}

#[test]
fn inheritance_stops_at_its_depth() {
    let server = Server::start(&["--max-depth=2"]);
    let stored =
        server.put("/sources/deep", "t3|d,\n\tuse=t2,\nt2|c,\n\tuse=t1,\nt1|b,\n\tuse=t0,\nt0|a,\n\tcols#1,\n").json();
    assert_eq!(stored["warnings"][0]["term"], "t3");
    assert!(stored["warnings"][0]["message"].as_str().unwrap().contains("depth of 2"));
    assert_eq!(server.get("/terms/t2").json()["numbers"]["cols"], 1);
}

#[test]
fn a_stalled_client_holds_no_job_and_is_dropped() {
    let server = Server::start(&["--max-jobs=1", "--max-buffered-bytes=100"]);
    let stalled = server.begin("POST", "/terms/vt52/run", 90, &[b'x'; 80]);
    server.await_metric("termcapd_buffered_bytes", 80);
    server.post("/terms/vt52/run", [b'x'; 20]).ok();
    passes(server.post("/terms/vt52/run", [b'x'; 21]), 503, "max-buffered-bytes");
    drop(stalled);
    server.await_metric("termcapd_buffered_bytes", 0);

    let server = Server::start(&["--stall-seconds=1"]);
    assert!(rest(server.begin("PUT", "/sources/mine", 90, b"x")).contains("--stall-seconds"));
    assert_eq!(rest(std::net::TcpStream::connect(("127.0.0.1", server.port)).unwrap()), "");
}

#[test]
fn a_busy_service_says_when_to_retry_and_a_client_that_leaves_frees_its_job() {
    let server = Server::start(&["--max-jobs=1", "--max-work=1000000000000000"]);
    // Each byte takes thousands of steps, so this would run for longer than the test waits.
    let slow = "name \"slow\" start: getch load 0 spin: add 1 cmp 2000 jne spin jmp start keys: endkeys";
    server.put("/sources/slow", slow).ok();
    let capture = vec![b'x'; 64 << 20];
    let busy = server.begin("POST", "/terms/slow/run", capture.len(), &capture);
    server.await_metric("termcapd_jobs_running", 1);

    let refused = server.post("/terms/vt52/run", "x");
    assert_eq!(refused.header("retry-after"), "2");
    passes(refused, 503, "max-jobs");
    server.get("/terms/vt52.trm").ok();
    drop(busy);
    server.await_metric("termcapd_jobs_running", 0);
}
