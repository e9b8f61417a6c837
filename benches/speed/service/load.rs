//! Every route, slow clients, edits and uploads at once, against one service under a cap of 1 GB.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Mutex;
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::server::Server;
use super::{millis, percentile};

const CAP_KILOBYTES: usize = 1 << 20;
/// Of each kind: those that take a large answer, and those that send a large body.
const SLOW_CLIENTS: usize = 40;
const SLOW_STEP_BYTES: usize = 64 << 10;
const LARGE_SOURCE_BYTES: usize = 15 << 20;
const SLOW_BODY_BYTES: usize = 4 << 20;
const CAPTURE_BYTES: usize = 32 << 20;

const TERMINALS: [&str; 6] = ["vt100", "wy60", "xterm-256color", "linux", "adm3a", "hp2392"];
const GZIP: [(&str, &str); 1] = [("accept-encoding", "gzip")];
const FORM: [(&str, &str); 1] = [("content-type", "multipart/form-data; boundary=edge")];

struct Load {
    server: Server,
    end: Instant,
    statuses: Mutex<BTreeMap<u16, usize>>,
    large_source: String,
    capture: Vec<u8>,
    small_gets: Mutex<Vec<Duration>>,
}

/// What one client does over and over, given the number of the round, and its pause between rounds in milliseconds.
type Client = (fn(&Load, usize), u64);

const CLIENTS: [Client; 9] = [
    (Load::get_something_small, 2),
    (Load::browse, 200),
    (Load::use_tools, 200),
    (Load::run_captures, 200),
    (Load::run_captures, 700),
    (Load::identify, 500),
    (Load::edit, 100),
    (Load::upload, 2000),
    (Load::archive, 2000),
];

pub fn run(seconds: u64) {
    println!("\nA mixed load for {seconds} s, under a cap of 1 GB");
    let folder = tempfile::tempdir().unwrap();
    let server = Server::capped(&folder.path().join("t.db"), CAP_KILOBYTES);
    let comment = format!("#{}\n", "-".repeat(1022));
    let large_source = "large|mostly comments,\n\tuse=vt100,\n".to_owned() + &comment.repeat(LARGE_SOURCE_BYTES >> 10);
    assert_eq!(server.send("PUT", "/sources/large", &[], large_source.as_bytes()), 200);
    let line = b"\x1b[1;32mthe quick brown fox\x1b[m jumps over the lazy dog\r\n";
    let (capture, end) = (line.repeat(CAPTURE_BYTES / line.len()), Instant::now() + Duration::from_secs(seconds));
    let load = &Load { server, end, statuses: Mutex::default(), large_source, capture, small_gets: Mutex::default() };

    let slow: [Client; 2] = [(Load::read_slowly, 0), (Load::send_slowly, 0)];
    thread::scope(|scope| {
        for (act, pause) in CLIENTS.into_iter().chain(slow.repeat(SLOW_CLIENTS)) {
            scope.spawn(move || {
                for round in (0..).take_while(|_| load.goes_on()) {
                    act(load, round);
                    sleep(Duration::from_millis(pause));
                }
            });
        }
    });

    let times = load.small_gets.lock().unwrap().clone();
    let (count, [median, p99]) = (times.len(), [50, 99].map(|percent| millis(percentile(times.clone(), percent))));
    println!("  peak memory                     {:>8.1} MB", load.server.memory("VmHWM"));
    println!("  p99 of small GETs               {p99:>8.1} ms   median {median:.1} ms, of {count}");
    println!("  other answers, by status        {:?}", load.statuses.lock().unwrap());
    load.check_every_route_was_used();
}

impl Load {
    fn goes_on(&self) -> bool {
        Instant::now() < self.end
    }

    fn send_with(&self, method: &str, path: &str, headers: &[(&str, &str)], body: impl AsRef<[u8]>) {
        let status = self.server.send(method, path, headers, body.as_ref());
        assert!(status < 500 || status == 503, "{method} {path}: {status}");
        *self.statuses.lock().unwrap().entry(status).or_default() += 1;
    }

    fn send(&self, method: &str, path: &str, body: impl AsRef<[u8]>) {
        self.send_with(method, path, &[], body);
    }

    /// None of these is in the cache, and none may be refused.
    fn get_something_small(&self, round: usize) {
        let (name, ending) = (TERMINALS[round % 6], ["", ".trm", ".terminfo", "/keys", "/expand/cup"][round % 5]);
        let start = Instant::now();
        self.server.get(&format!("/terms/{name}{ending}?unseen={round}"));
        self.small_gets.lock().unwrap().push(start.elapsed());
    }

    fn browse(&self, round: usize) {
        let repeated = format!("/terms?has={}", "cr,".repeat(5000));
        let paths = [
            "/",
            "/healthz",
            "/metrics",
            "/openapi.json",
            "/capabilities",
            "/families",
            "/sources",
            "/sources/builtin",
            "/sources/local",
            "/terms?q=wyse&limit=1000",
            &repeated,
            "/terms/xterm-256colour",
            "/terms/vt100/diff/xterm",
            "/terms/wy60/warnings",
            "/warnings?limit=10000",
            "/warnings/summary",
            "/warnings.atom?effect=text",
        ];
        self.send_with("GET", paths[round % paths.len()], &GZIP, "");
    }

    fn use_tools(&self, round: usize) {
        let [cap, trm] =
            ["cap", "trm"].map(|ending| self.server.get(&format!("/terms/{}.{ending}", TERMINALS[round % 6])));
        let part = |name| format!("--edge\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n").into_bytes();
        let form =
            [part("program"), trm.clone(), b"\r\n".into(), part("capture"), b"hello\r\n--edge--\r\n".into()].concat();
        self.send_with("POST", "/run", &FORM, form);
        self.send("POST", "/compile", cap);
        self.send("POST", "/disassemble", trm);
        self.send("POST", "/convert?to=termcap", "heir|of xterm,\n\tuse=xterm,\n");
        self.send("POST", "/expand?p=5,10", r"\E[%i%p1%d;%p2%dH");
    }

    fn run_captures(&self, round: usize) {
        let (format, part) = [("text", 1), ("transcript", 1), ("svg", 8), ("json", 8), ("asciicast", 256)][round % 5];
        let length = self.capture.len() / part;
        self.send("POST", &format!("/terms/xterm-256color/run?format={format}"), &self.capture[..length]);
    }

    fn identify(&self, round: usize) {
        self.send("POST", ["/identify", "/identify?source=builtin"][round % 2], &self.capture[..10 << 10]);
    }

    fn edit(&self, round: usize) {
        let path = format!("/terms/e{round}");
        self.send("POST", &format!("/terms/vt220/copy?to=e{round}"), "");
        self.send("PATCH", &path, r#"{"numbers": {"cols": 132}}"#);
        self.send("GET", &format!("{path}/revisions"), "");
        self.send("GET", &format!("{path}/revisions/1"), "");
        self.send("POST", &format!("{path}/revisions/1/restore"), "");
        self.send("PUT", "/terms/heir", format!(r#"{{"use": ["e{round}"]}}"#));
        self.send("DELETE", "/terms/heir", "");
    }

    fn upload(&self, round: usize) {
        self.send("PUT", "/sources/ncurses", termcapd::corpus::TEXT);
        self.send("PUT", "/sources/large", format!("{}# {round}\n", self.large_source));
        self.send("DELETE", "/sources/ncurses", "");
    }

    fn archive(&self, round: usize) {
        self.send("GET", ["/sources/builtin/archive?format=trm", "/sources/builtin/archive?format=bin"][round % 2], "");
        self.send("GET", "/backup", "");
        self.send("POST", "/restore", "refused, since the database is in use");
    }

    fn begin(&self, request: &str, length: usize) -> TcpStream {
        let mut stream = TcpStream::connect(&self.server.address).unwrap();
        write!(
            stream,
            "{request} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n"
        )
        .unwrap();
        stream
    }

    fn read_slowly(&self, _: usize) {
        let (mut stream, mut step) = (self.begin("GET /sources/large", 0), vec![0; SLOW_STEP_BYTES]);
        while self.goes_on() && stream.read(&mut step).unwrap() > 0 {
            sleep(Duration::from_millis(200));
        }
    }

    fn send_slowly(&self, _: usize) {
        let mut stream = self.begin("POST /terms/vt100/run", SLOW_BODY_BYTES);
        for step in self.capture[..SLOW_BODY_BYTES].chunks(SLOW_STEP_BYTES).take_while(|_| self.goes_on()) {
            stream.write_all(step).unwrap();
            sleep(Duration::from_millis(500));
        }
        if self.goes_on() {
            stream.read_to_end(&mut Vec::new()).unwrap();
        }
    }

    fn check_every_route_was_used(&self) {
        let metrics = String::from_utf8(self.server.get("/metrics")).unwrap();
        let document: Value = serde_json::from_slice(&self.server.get("/openapi.json")).unwrap();
        for (route, operations) in document["paths"].as_object().unwrap() {
            for method in operations.as_object().unwrap().keys() {
                let labels =
                    format!("method=\"{}\",route=\"{}\"", method.to_uppercase(), route.replace(".{format}", ""));
                assert!(metrics.contains(&labels), "the load lacks {method} {route}");
            }
        }
    }
}
