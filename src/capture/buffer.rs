//! A read buffer that can look ahead, and that holds a capture to its size limit.

use std::io::{self, Read};

use super::piece::Error;

/// Large enough to make system calls rare, and small enough to stay in the cache while the machine reads it.
const READ_SIZE: usize = 64 << 10;

pub(super) struct Buffer<'a> {
    reader: Box<dyn Read + 'a>,
    bytes: Vec<u8>,
    /// `bytes[start..end]` has been read and not yet taken.
    start: usize,
    end: usize,
    at_end: bool,
    total_read: u64,
    limit: u64,
}

impl<'a> Buffer<'a> {
    pub fn new(reader: impl Read + 'a, limit: u64) -> Self {
        let (reader, bytes) = (Box::new(reader), vec![0; READ_SIZE]);
        Self { reader, bytes, start: 0, end: 0, at_end: false, total_read: 0, limit }
    }

    /// Starts full, so that what is detected from its start does not depend on how the reader cuts its input.
    pub fn filled(reader: impl Read + 'a, limit: u64) -> Result<Self, Error> {
        let mut buffer = Self::new(reader, limit);
        buffer.fill(READ_SIZE)?;
        Ok(buffer)
    }

    pub fn pending(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// Whether nothing follows the pending bytes.
    pub fn is_at_end(&self) -> bool {
        self.at_end
    }

    /// How many bytes have been taken.
    pub fn offset(&self) -> u64 {
        self.total_read - self.pending().len() as u64
    }

    /// Reads until `wanted` bytes are pending or the input ends.
    pub fn fill(&mut self, wanted: usize) -> Result<&[u8], Error> {
        while self.pending().len() < wanted && !self.at_end {
            if self.start > 0 {
                self.bytes.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
            }
            if self.end == self.bytes.len() {
                self.bytes.resize(self.end + READ_SIZE, 0);
            }
            let count = match self.reader.read(&mut self.bytes[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map_err(Error::Read)?,
            };
            self.at_end = count == 0;
            self.end += count;
            self.total_read += count as u64;
            if self.total_read > self.limit {
                return Err(Error::TooLarge(self.limit));
            }
        }
        Ok(self.pending())
    }

    /// All that is left of the input, unless that is over `longest` bytes.
    pub fn whole(&mut self, longest: usize) -> Result<Option<&[u8]>, Error> {
        Ok(Some(self.fill(longest + 1)?).filter(|rest| rest.len() <= longest))
    }

    /// Takes `count` of the pending bytes.
    pub fn take(&mut self, count: usize) -> &[u8] {
        self.start += count;
        &self.bytes[self.start - count..self.start]
    }

    /// Takes at most `most` bytes, and at least one unless the input has ended.
    pub fn take_up_to(&mut self, most: usize) -> Result<&[u8], Error> {
        let count = self.fill(1)?.len().min(most);
        Ok(self.take(count))
    }

    /// Takes a line with its end, or `None` if it is over `longest` bytes. It is empty only when the input has ended.
    pub fn take_line(&mut self, longest: usize) -> Result<Option<&[u8]>, Error> {
        let mut searched = 0;
        let length = loop {
            let pending = self.fill(searched + 1)?;
            match memchr::memchr(b'\n', &pending[searched..]) {
                Some(at) => break searched + at + 1,
                None if pending.len() == searched || pending.len() > longest => break pending.len(),
                None => searched = pending.len(),
            }
        };
        Ok((length <= longest).then(|| self.take(length)))
    }

    /// Makes these bytes all that is left of the input.
    pub fn replace(&mut self, rest: Vec<u8>) {
        (self.start, self.end, self.at_end) = (0, rest.len(), true);
        self.bytes = rest;
    }

    /// All that has not been taken.
    pub fn into_reader(self) -> impl Read + 'a {
        io::Cursor::new(self.pending().to_vec()).chain(self.reader)
    }
}
