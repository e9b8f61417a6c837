//! The service: downloads beside nginx, start-up, memory, and small requests during large runs.
//!
//! Needs Linux, `nginx` and `wrk`. All traffic stays on loopback, between processes that this module starts.

use std::fs::{self, Permissions};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use ureq::Agent;

const DOWNLOAD: &str = "/terms/vt100.trm";
const WRK_ROUNDS: usize = 9;
const CAPTURE_BYTES: usize = 120 << 20;
const LARGE_RUNS: usize = 4;
const PATIENCE: Duration = Duration::from_secs(60);
/// The service gives back free memory once a second.
const REST: Duration = Duration::from_secs(2);
const MB: f64 = (1 << 20) as f64;

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let database = folder.path().join("t.db");
    println!("\nThe service");

    let (fresh, on_empty) = Server::termcapd(&database);
    fresh.get("/warnings?limit=1");
    thread::sleep(REST);
    println!("  ready on an empty database      {:>8.0} ms   (at most 2000)", millis(on_empty));
    println!("  idle after converting builtin   {:>8.1} MB   (at most 60)", fresh.memory("VmRSS"));
    drop(fresh);
    let (server, on_existing) = Server::termcapd(&database);
    server.get("/warnings?limit=1");
    let idle = server.memory("VmRSS");
    println!("  ready on an existing database   {:>8.0} ms   (at most 200)", millis(on_existing));
    println!("  idle on an existing database    {idle:>8.1} MB   (at most 60)");

    let line = b"\x1b[1;32mthe quick brown fox\x1b[m jumps over the lazy dog\r\n";
    let capture = line.repeat(CAPTURE_BYTES / line.len());
    server.run(&capture, "text");
    server.run(&capture, "transcript");
    let beyond = server.memory("VmHWM") - idle - capture.len() as f64 / MB;
    println!("  a run's peak beyond its capture {beyond:>8.1} MB   (at most 32)");
    let (p99, count) = latency_under_load(&server, &capture);
    println!("  p99 of GETs beside two runs     {:>8.1} ms   (at most 50; {count} uncached GETs)", millis(p99));

    match downloads(&server, folder.path()) {
        Some([ours, theirs]) => println!(
            "  GET {DOWNLOAD}            {ours:>8.0} /s   nginx {theirs:.0} /s   {:.2}x (at least 0.8x)",
            ours / theirs
        ),
        None => println!("  GET {DOWNLOAD}: not measured, since nginx or wrk is not installed"),
    }
}

fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

/// The 99th percentile of downloads that the cache cannot answer, and how many there were.
fn latency_under_load(server: &Server, capture: &[u8]) -> (Duration, usize) {
    let mut times = Vec::new();
    thread::scope(|scope| {
        let runs = [(); 2].map(|()| scope.spawn(|| (0..LARGE_RUNS).for_each(|_| server.run(capture, "text"))));
        while !runs.iter().any(|run| run.is_finished()) {
            let start = Instant::now();
            server.get(&format!("{DOWNLOAD}?unseen={}", times.len()));
            times.push(start.elapsed());
            thread::sleep(Duration::from_millis(1));
        }
    });
    times.sort();
    (times[times.len() * 99 / 100], times.len())
}

/// Requests a second, ours and nginx's: the median of rounds that take turns.
fn downloads(server: &Server, folder: &Path) -> Option<[f64; 2]> {
    let file = server.get(DOWNLOAD);
    let nginx = Server::nginx(folder, &file)?;
    assert_eq!(nginx.get(DOWNLOAD), file);
    let rounds: Vec<_> = (0..WRK_ROUNDS).map(|_| Some([server.wrk()?, nginx.wrk()?])).collect::<Option<_>>()?;
    Some([0, 1].map(|side| {
        let mut rates: Vec<f64> = rounds.iter().map(|round| round[side]).collect();
        rates.sort_by(f64::total_cmp);
        rates[WRK_ROUNDS / 2]
    }))
}

struct Server {
    child: Child,
    address: String,
    client: Agent,
}

impl Server {
    /// Runs the command made for a free address, and waits until that takes connections.
    fn start(command: impl FnOnce(&str) -> Command) -> Option<Self> {
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
        let child = command(&address).stderr(Stdio::null()).spawn().ok()?;
        let client = Agent::config_builder().proxy(None).timeout_global(Some(PATIENCE)).build().new_agent();
        let (server, start) = (Self { child, address, client }, Instant::now());
        while TcpStream::connect(&server.address).is_err() {
            assert!(start.elapsed() < PATIENCE, "the server did not start");
            thread::sleep(Duration::from_millis(1));
        }
        Some(server)
    }

    /// With the time until it has served its first terminal.
    fn termcapd(database: &Path) -> (Self, Duration) {
        let start = Instant::now();
        let server = Self::start(|address| {
            let mut command = Command::new(crate::TERMCAPD);
            command.env_clear().args(["serve", "--listen", address, "--db"]).arg(database);
            command
        });
        let server = server.expect("the binary is built");
        server.get(DOWNLOAD);
        (server, start.elapsed())
    }

    /// Set up for its best: a worker for each core, no log, the file kept open, connections kept alive.
    fn nginx(folder: &Path, file: &[u8]) -> Option<Self> {
        // Started by root, its workers run as another user.
        fs::set_permissions(folder, Permissions::from_mode(0o755)).unwrap();
        fs::create_dir(folder.join("terms")).unwrap();
        fs::write(folder.join(&DOWNLOAD[1..]), file).unwrap();
        Self::start(|address| {
            let spools =
                ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|kind| format!("{kind}_temp_path spool;"));
            let settings = format!(
                "daemon off; worker_processes auto; pid nginx.pid; events {{}}
                 http {{ access_log off; open_file_cache max=10; keepalive_requests 100000000; {}
                         server {{ listen {address} reuseport; root .; }} }}",
                spools.join(" ")
            );
            fs::write(folder.join("nginx.conf"), settings).unwrap();
            let mut command = Command::new("nginx");
            command.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(folder);
            command
        })
    }

    fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    fn get(&self, path: &str) -> Vec<u8> {
        self.client.get(self.url(path)).call().unwrap().body_mut().read_to_vec().unwrap()
    }

    fn run(&self, capture: &[u8], format: &str) {
        let answer = self.client.post(self.url(&format!("/terms/xterm-256color/run?format={format}"))).send(capture);
        std::io::copy(&mut answer.unwrap().into_body().into_reader(), &mut std::io::sink()).unwrap();
    }

    fn wrk(&self) -> Option<f64> {
        let output = Command::new("wrk").args(["-t1", "-c32", "-d1s", &self.url(DOWNLOAD)]).output().ok()?;
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(!report.contains("Non-2xx") && !report.contains("Socket errors"), "{report}");
        let rate = report.lines().find_map(|line| line.strip_prefix("Requests/sec:")?.trim().parse().ok());
        Some(rate.expect("wrk reports a rate"))
    }

    /// A line of the process's status, in MB.
    fn memory(&self, field: &str) -> f64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() * 1024.0 / MB
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // SIGTERM, since SIGKILL would leave nginx's workers running.
        Command::new("sh").args(["-c", &format!("kill {}", self.child.id())]).status().unwrap();
        self.child.wait().unwrap();
    }
}
