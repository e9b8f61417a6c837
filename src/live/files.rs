//! The files that a session writes: its recording, and the printer's paper.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use anyhow::Context;
use serde_json::json;

use super::utf8::whole_characters;

/// A file whose failure must not cost the user a session. The first one is kept, to be told at the end.
pub(super) struct Output {
    path: PathBuf,
    file: io::Result<File>,
}

impl Output {
    /// Adds to what the file holds.
    pub fn append(path: &Path) -> anyhow::Result<Self> {
        Self::open(path, File::options().append(true))
    }

    fn open(path: &Path, options: &mut OpenOptions) -> anyhow::Result<Self> {
        let file = options.create(true).open(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path: path.into(), file: Ok(file) })
    }

    /// Nothing is buffered, so another program can follow the file.
    pub fn write(&mut self, bytes: &[u8]) {
        if let Ok(Err(error)) = self.file.as_mut().map(|file| file.write_all(bytes)) {
            self.file = Err(error);
        }
    }

    pub fn finish(self) -> anyhow::Result<()> {
        self.file.map(drop).with_context(|| format!("{} is incomplete", self.path.display()))
    }
}

/// The host's bytes as asciicast version 2. That holds only text, so other bytes go in `b` events, one a character.
pub(super) struct Recorder {
    output: Output,
    start: Instant,
    /// The start of a UTF-8 character, which waits for its end.
    held: Vec<u8>,
}

impl Recorder {
    pub fn create(path: &Path, term: &str, (rows, cols): (usize, usize)) -> anyhow::Result<Self> {
        let mut output = Output::open(path, File::options().write(true).truncate(true))?;
        let timestamp = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let (size, env) = (format!(r#""width":{cols},"height":{rows}"#), json!({ "TERM": term }));
        let header = format!(r#"{{"version":2,{size},"timestamp":{timestamp},"env":{env}}}"#);
        output.write((header + "\n").as_bytes());
        Ok(Self { output, start: Instant::now(), held: Vec::new() })
    }

    pub fn receive(&mut self, bytes: &[u8]) {
        let mut bytes = [&self.held, bytes].concat();
        self.held = bytes.split_off(whole_characters(&bytes).len());
        self.write_bytes(&bytes);
    }

    pub fn resize(&mut self, (rows, cols): (usize, usize)) {
        self.write_event("r", &format!("{cols}x{rows}"));
    }

    pub fn finish(mut self) -> anyhow::Result<()> {
        let held = std::mem::take(&mut self.held);
        self.write_bytes(&held);
        self.output.finish()
    }

    fn write_bytes(&mut self, bytes: &[u8]) {
        match str::from_utf8(bytes) {
            Ok("") => {}
            Ok(text) => self.write_event("o", text),
            Err(_) => self.write_event("b", &bytes.iter().copied().map(char::from).collect::<String>()),
        }
    }

    fn write_event(&mut self, code: &str, data: &str) {
        let time = self.start.elapsed().as_secs_f64();
        self.output.write(format!("[{time:.6},\"{code}\",{}]\n", json!(data)).as_bytes());
    }
}
