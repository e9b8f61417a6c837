//! Starting the binary and talking to it.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::LazyLock;
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;
use sqlx::{Connection, SqliteConnection};
use tempfile::TempDir;
use ureq::http::{HeaderMap, Request};

pub const BINARY: &str = env!("CARGO_BIN_EXE_termcapd");
/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A small terminal with VT52 addressing.
pub const TINY: &str = "tiny|wee|A tiny terminal,\n\tam, cols#20, lines#4,\n\
                        \tclear=^L, cr=\\r, cud1=\\n, cup=\\EY%p1%' '%+%c%p2%' '%+%c, kcuu1=\\EA,\n";

/// A new database with its warnings complete, made once, since that converts the whole corpus.
static SETTLED: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let folder = Folder::empty();
    let mut server = folder.serve(&[]);
    server.get("/warnings?limit=1").ok();
    assert!(server.terminate().success());
    fs::read(folder.database()).unwrap()
});

/// A temporary folder with a place for a database.
pub struct Folder(TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn new() -> Self {
        let folder = Self::empty();
        fs::write(folder.database(), &*SETTLED).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn database(&self) -> PathBuf {
        self.path("t.db")
    }

    /// A program that sees none of the user's settings, and this folder's database.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_clear().env("HOME", self.0.path()).env("TERMCAPD_DB", self.database());
        command.env("TERMCAPD_LISTEN", "127.0.0.1:0");
        command
    }

    pub fn serve(&self, flags: &[&str]) -> Server {
        Server::spawn(self.command(BINARY).arg("serve").args(flags)).unwrap()
    }

    /// What the service says when it refuses to start.
    pub fn refusal(&self, flags: &[&str]) -> String {
        Server::spawn(self.command(BINARY).arg("serve").args(flags)).err().expect("the service started")
    }
}

pub struct Server {
    child: Child,
    pub port: u16,
    log: TempDir,
    folder: Option<Folder>,
}

impl Server {
    /// On a database of its own.
    pub fn start(flags: &[&str]) -> Self {
        let folder = Folder::new();
        let mut server = folder.serve(flags);
        server.folder = Some(folder);
        server
    }

    /// The error is the log of a process that ended instead of listening.
    pub fn spawn(command: &mut Command) -> Result<Self, String> {
        let log = TempDir::new().unwrap();
        let child = command.stderr(File::create(log.path().join("log")).unwrap()).spawn().unwrap();
        let mut server = Self { child, port: 0, log, folder: None };
        server.port = wait_for(|| {
            let ended = server.child.try_wait().unwrap().is_some();
            let port = |line: &Value| line["url"].as_str()?.rsplit(':').next()?.parse().ok();
            server.log_lines().iter().find_map(port).map(Ok).or(ended.then(|| Err(server.log())))
        })?;
        Ok(server)
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.log.path().join("log")).unwrap()
    }

    pub fn log_lines(&self) -> Vec<Value> {
        self.log().lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_for(|| self.child.try_wait().unwrap())
    }

    pub fn terminate(&mut self) -> ExitStatus {
        self.signal("TERM");
        self.wait()
    }

    /// The error is that of a connection which broke.
    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<Reply, ureq::Error> {
        let config =
            ureq::Agent::config_builder().http_status_as_error(false).proxy(None).timeout_global(Some(PATIENCE));
        let agent = config.build().new_agent();
        let request = Request::builder().method(method).uri(format!("http://127.0.0.1:{}{path}", self.port));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let response = if body.is_empty() { agent.run(request.body(())?) } else { agent.run(request.body(body)?) };
        let (head, body) = response?.into_parts();
        let mut reply = Reply { status: head.status.as_u16(), headers: head.headers, body: Vec::new() };
        body.into_reader().read_to_end(&mut reply.body)?;
        Ok(reply)
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> Reply {
        self.try_send(method, path, headers, body.as_ref()).unwrap_or_else(|error| panic!("{error}\n{}", self.log()))
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }

    pub fn put(&self, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send("PUT", path, &[], body)
    }

    pub fn post(&self, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send("POST", path, &[], body)
    }

    pub fn patch(&self, path: &str, body: Value) -> Reply {
        self.send("PATCH", path, &[], body.to_string())
    }

    pub fn delete(&self, path: &str) -> Reply {
        self.send("DELETE", path, &[], "")
    }

    /// Sends the parts as `curl -F NAME=@FILE` does.
    pub fn form(&self, method: &str, path: &str, parts: &[(&str, &[u8])]) -> Reply {
        let mut form = Vec::new();
        for (name, bytes) in parts {
            let head = format!("--edge\r\nContent-Disposition: form-data; name=\"{name}\"; filename=\"f\"\r\n\r\n");
            form.extend([head.as_bytes(), bytes, b"\r\n"].concat());
        }
        form.extend(b"--edge--\r\n");
        self.send(method, path, &[("content-type", "multipart/form-data; boundary=edge")], form)
    }

    /// Starts a request whose body has `length` bytes, and sends only `start` of it.
    pub fn begin(&self, method: &str, path: &str, length: usize, start: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let head = format!(
            "{method} {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n"
        );
        stream.write_all(&[head.as_bytes(), start].concat()).unwrap();
        stream
    }

    /// The most that the process has had in memory, in KB.
    #[cfg(target_os = "linux")]
    pub fn peak_memory(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
    }

    /// Waits until a gauge has this value.
    pub fn await_metric(&self, name: &str, value: usize) {
        wait_for(|| self.get("/metrics").text().lines().any(|line| line == format!("{name} {value}")).then_some(()));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert!((200..300).contains(&self.status), "{}: {}", self.status, String::from_utf8_lossy(&self.body));
        self
    }

    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        self.ok().body
    }

    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    #[track_caller]
    pub fn json(self) -> Value {
        assert_eq!(self.header("content-type"), "application/json", "{}", String::from_utf8_lossy(&self.body));
        serde_json::from_slice(&self.bytes()).unwrap()
    }

    /// The problem document of a refusal with this status, whose detail holds `words`.
    #[track_caller]
    pub fn problem(self, status: u16, words: &str) -> Value {
        let text = String::from_utf8_lossy(&self.body);
        assert_eq!((self.status, self.header("content-type")), (status, "application/problem+json"), "{text}");
        let problem: Value = serde_json::from_str(&text).unwrap();
        assert!(problem["detail"].as_str().unwrap().contains(words), "{text}");
        assert_eq!(problem["status"], status);
        problem
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

pub fn wait_for<T>(mut outcome: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(outcome) = outcome() {
            return outcome;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting");
        sleep(Duration::from_millis(5));
    }
}

/// One field of each item of a list.
#[track_caller]
pub fn each(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().expect("a list").iter().map(|item| item[field].clone()).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, flate2::Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

/// The rest of what a connection brings.
pub fn rest(mut stream: TcpStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    text
}

/// Runs SQL on a database as another program would, and stays connected while `meanwhile` runs.
pub fn with_sql(database: &Path, sql: &'static str, meanwhile: impl FnOnce()) {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let options = sqlx::sqlite::SqliteConnectOptions::new().filename(database).create_if_missing(true);
        let mut connection = SqliteConnection::connect_with(&options).await.unwrap();
        sqlx::raw_sql(sql).execute(&mut connection).await.unwrap();
        meanwhile();
        connection.close().await.unwrap();
    });
}
