//! Bytes that are in memory while they are few, and beyond that in a temporary file which has no name.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use axum::body::Body;
use axum::response::Response;
use futures_util::stream;
use sha2::{Digest, Sha256};

use super::budget::{Budget, Share};
use super::conditional::Tag;

const IN_MEMORY_BYTES: usize = 512 << 10;
/// How much may stay in memory where no file can be made, as in a container with no temporary folder.
const WITHOUT_FOLDER_BYTES: usize = 16 << 20;
const CHUNK_BYTES: usize = 64 << 10;

/// A finished file. Each of its readers seeks before it reads.
type Shared = tokio::sync::Mutex<(File, Share)>;

pub(super) struct Spool {
    pub(super) budget: Arc<Budget>,
    /// The files that are being sent, so that all who download the same bytes share one.
    sending: Mutex<HashMap<Tag, Weak<Shared>>>,
}

pub(super) struct Spooling {
    spool: Arc<Spool>,
    length: usize,
    memory: Vec<u8>,
    disk: Option<OnDisk>,
}

struct OnDisk {
    file: BufWriter<File>,
    share: Share,
    digest: Sha256,
}

impl Spool {
    pub(super) fn new(most_bytes: usize) -> Arc<Self> {
        let budget = Budget::new(most_bytes, "max-spooled-bytes", "too many large answers wait in temporary files");
        Arc::new(Self { budget, sending: Mutex::default() })
    }

    pub(super) fn start(self: &Arc<Self>) -> Spooling {
        Spooling { spool: self.clone(), length: 0, memory: Vec::new(), disk: None }
    }

    /// The file with this tag that is being sent already, else the new one.
    fn share(&self, tag: Tag, file: File, share: Share) -> Arc<Shared> {
        let mut sending = self.sending.lock().unwrap_or_else(PoisonError::into_inner);
        sending.retain(|_, file| file.strong_count() > 0);
        let file = sending.get(&tag).and_then(Weak::upgrade).unwrap_or_else(|| Arc::new((file, share).into()));
        sending.insert(tag, Arc::downgrade(&file));
        file
    }
}

impl OnDisk {
    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.share.grow(bytes.len()).map_err(io::Error::other)?;
        self.digest.update(bytes);
        self.file.write_all(bytes)
    }
}

impl Spooling {
    pub(super) fn len(&self) -> usize {
        self.length
    }

    fn move_to_disk(&mut self) -> io::Result<()> {
        let file = match tempfile::tempfile() {
            Err(_) if self.length <= WITHOUT_FOLDER_BYTES => return Ok(()),
            file => BufWriter::with_capacity(CHUNK_BYTES, file?),
        };
        let disk = self.disk.insert(OnDisk { file, share: self.spool.budget.share(), digest: Sha256::new() });
        disk.append(&std::mem::take(&mut self.memory))
    }

    /// If the body is in a file, the response has its [`Tag`] among its extensions.
    pub(super) fn into_response(mut self) -> io::Result<Response> {
        let Some(OnDisk { file, share, digest }) = self.disk else {
            self.memory.shrink_to_fit();
            return Ok(Response::new(self.memory.into()));
        };
        let tag = Tag::from(digest);
        let mut response = Response::new(streamed(self.spool.share(tag, file.into_inner()?, share), self.length));
        response.extensions_mut().insert(tag);
        Ok(response)
    }

    /// The bytes count against the budget for as long as the share is kept.
    pub(super) fn into_reader(self) -> io::Result<(Box<dyn Read + Send>, Option<Share>)> {
        let Some(OnDisk { file, share, .. }) = self.disk else { return Ok((Box::new(Cursor::new(self.memory)), None)) };
        let mut file = file.into_inner()?;
        file.rewind()?;
        Ok((Box::new(file), Some(share)))
    }
}

impl Write for Spooling {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let before = self.length;
        self.length += bytes.len();
        let passes = |mark| before <= mark && mark < self.length;
        if self.disk.is_none() && (passes(IN_MEMORY_BYTES) || passes(WITHOUT_FOLDER_BYTES)) {
            self.move_to_disk()?;
        }
        match &mut self.disk {
            Some(disk) => disk.append(bytes)?,
            None => self.memory.extend_from_slice(bytes),
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn streamed(file: Arc<Shared>, length: usize) -> Body {
    let read = move |mut file: &File, start: usize| {
        let mut chunk = vec![0; CHUNK_BYTES.min(length - start)];
        file.seek(SeekFrom::Start(start as u64))?;
        file.read_exact(&mut chunk)?;
        let end = start + chunk.len();
        io::Result::Ok(Some((chunk, end)))
    };
    Body::from_stream(stream::try_unfold(0, move |start| {
        let file = file.clone();
        async move {
            if start == length {
                return Ok(None);
            }
            let file = file.lock_owned().await;
            tokio::task::spawn_blocking(move || read(&file.0, start)).await?
        }
    }))
}
