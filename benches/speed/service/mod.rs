//! The service: downloads beside nginx, start-up, memory, small requests during large runs, and writes.
//!
//! Needs Linux, `nginx` and `wrk`. All traffic stays on loopback, between processes that this module starts.

pub mod load;
mod server;

use std::fs;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use server::{DOWNLOAD, MB, Server};

const WRK_ROUNDS: usize = 9;
const CAPTURE_BYTES: usize = 120 << 20;
const LARGE_RUNS: usize = 4;
/// The service gives back free memory once a second.
const REST: Duration = Duration::from_secs(2);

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
    drop(server);

    let [few, many] = edit_times(folder.path()).map(millis);
    println!("  a PATCH among 1,000 edits       {many:>8.1} ms   among 100 {few:.1} ms   {:.2}x", many / few);
    let (time, bytes) = flood(&folder.path().join("flood.db"));
    println!(
        "  storing 3.8 MB of heirs         {:>8.0} ms   {:.0} MB of database and log",
        millis(time),
        bytes as f64 / MB
    );
}

/// The median time of a PATCH where 100 terminals have been edited, and where 1,000 have. The two take turns.
fn edit_times(folder: &Path) -> [Duration; 2] {
    const PATCHES: usize = 99;
    let servers = [100, 1000].map(|edits| {
        let server = Server::termcapd(&folder.join(format!("{edits}.db"))).0;
        (0..edits)
            .for_each(|at| assert_eq!(server.send("POST", &format!("/terms/vt100/copy?to=e{at}"), &[], b""), 201));
        server
    });
    let patch = |server: &Server, at: usize| {
        let start = Instant::now();
        assert_eq!(server.send("PATCH", &format!("/terms/e{at}"), &[], br#"{"numbers": {"cols": 132}}"#), 200);
        start.elapsed()
    };
    let rounds: Vec<_> = (0..PATCHES).map(|at| servers.each_ref().map(|server| patch(server, at))).collect();
    [0, 1].map(|side| percentile(rounds.iter().map(|round| round[side]).collect(), 50))
}

/// What it takes to store a source whose every entry inherits all of xterm: the time, and the most on disk.
fn flood(database: &Path) -> (Duration, u64) {
    let server = Server::termcapd(database).0;
    server.get("/warnings?limit=1");
    let entry = |at: usize| match at % 50 {
        0 => format!("t{at}|first of a chain,\n\tuse=xterm-256color,\n"),
        _ => format!("t{at}|next in a chain,\n\tuse=t{},\n", at - 1),
    };
    let (source, start) = ((0..105_000).map(entry).collect::<String>(), Instant::now());
    let size = |ending: &str| fs::metadata(format!("{}{ending}", database.display())).map_or(0, |file| file.len());
    assert_eq!(server.send("PUT", "/sources/flood", &[], source.as_bytes()), 200);
    (start.elapsed(), size("") + size("-wal"))
}

fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[times.len() * percent / 100]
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
    let count = times.len();
    (percentile(times, 99), count)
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
