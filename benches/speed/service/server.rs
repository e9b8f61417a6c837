//! A server that the benchmark starts on loopback, and requests to it.

use std::fs::{self, Permissions};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use ureq::Agent;
use ureq::http::Request;

pub const DOWNLOAD: &str = "/terms/vt100.trm";
pub const MB: f64 = (1 << 20) as f64;
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Server {
    child: Child,
    pub address: String,
    client: Agent,
}

impl Server {
    /// Runs the command made for a free address, and waits until that takes connections.
    fn start(command: impl FnOnce(&str) -> Command) -> Option<Self> {
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
        let child = command(&address).spawn().ok()?;
        let client = Agent::config_builder().proxy(None).timeout_global(Some(PATIENCE)).build().new_agent();
        let (server, start) = (Self { child, address, client }, Instant::now());
        while TcpStream::connect(&server.address).is_err() {
            assert!(start.elapsed() < PATIENCE, "the server did not start");
            thread::sleep(Duration::from_millis(1));
        }
        Some(server)
    }

    /// With the time until it has served its first terminal.
    pub fn termcapd(database: &Path) -> (Self, Duration) {
        let start = Instant::now();
        let server = Self::start(|address| {
            let mut command = Command::new(crate::TERMCAPD);
            command.env_clear().args(["serve", "--listen", address, "--db"]).arg(database).stderr(Stdio::null());
            command
        });
        let server = server.expect("the binary is built");
        server.get(DOWNLOAD);
        (server, start.elapsed())
    }

    /// One whose allocations fail once it has mapped this much, whether it uses the memory or not. Its errors show.
    pub fn capped(database: &Path, kilobytes: usize) -> Self {
        let server = Self::start(|address| {
            let mut command = Command::new("/bin/sh");
            command.env_clear().args(["-c", &format!("ulimit -v {kilobytes} && exec \"$@\""), "sh", crate::TERMCAPD]);
            command.args(["serve", "--log", "error", "--listen", address, "--db"]).arg(database);
            command
        });
        server.expect("the binary is built")
    }

    /// Set up for its best: a worker for each core, no log, the file kept open, connections kept alive.
    pub fn nginx(folder: &Path, file: &[u8]) -> Option<Self> {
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
            command.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(folder).stderr(Stdio::null());
            command
        })
    }

    fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    pub fn get(&self, path: &str) -> Vec<u8> {
        self.client.get(self.url(path)).call().unwrap().body_mut().read_to_vec().unwrap()
    }

    /// The status of the answer, once all of it has come.
    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> u16 {
        let request = Request::builder().method(method).uri(self.url(path));
        let request = headers.iter().fold(request, |request, &(name, value)| request.header(name, value));
        let request = self.client.configure_request(request.body(body).unwrap()).http_status_as_error(false).build();
        let answer = self.client.run(request).unwrap_or_else(|error| panic!("{method} {path}: {error}"));
        let status = answer.status().as_u16();
        std::io::copy(&mut answer.into_body().into_reader(), &mut std::io::sink()).unwrap();
        status
    }

    pub fn run(&self, capture: &[u8], format: &str) {
        assert_eq!(self.send("POST", &format!("/terms/xterm-256color/run?format={format}"), &[], capture), 200);
    }

    pub fn wrk(&self) -> Option<f64> {
        let output = Command::new("wrk").args(["-t1", "-c32", "-d1s", &self.url(DOWNLOAD)]).output().ok()?;
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(!report.contains("Non-2xx") && !report.contains("Socket errors"), "{report}");
        let rate = report.lines().find_map(|line| line.strip_prefix("Requests/sec:")?.trim().parse().ok());
        Some(rate.expect("wrk reports a rate"))
    }

    /// A line of the process's status, in MB.
    pub fn memory(&self, field: &str) -> f64 {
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
