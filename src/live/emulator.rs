//! The machine, with what a live host needs around it: a size that may follow the window, and an encoding judged as
//! the bytes come.

use super::keyboard::parse_string;
use super::settings::{LARGEST_SIZE, Settings};
use super::utf8::whole_characters;
use crate::capture::{self, EncodingEvidence, Newline, Parity, Piece};
use crate::entry::Entry;
use crate::vm::{Config, Encoding, Machine, Model, Program, RunError};

/// The encoding goes by this much of the latest text, so that it recovers from `cat` of a binary file.
const JUDGED_BYTES: usize = 256;

pub(super) struct Emulator {
    pub machine: Machine,
    follows_rows: bool,
    follows_cols: bool,
    /// The most status rows shown so far. They keep their room, so that a passing message causes one resize only.
    status_rows: usize,
    parity: Parity,
    newline: Newline,
    encoding: Encoding,
    /// `None` if the encoding is settled.
    judge: Option<Judge>,
}

struct Judge {
    eight_bit: Encoding,
    /// The end of the latest pieces that were not ASCII.
    recent: Vec<u8>,
}

impl Emulator {
    pub fn new(
        entry: &Entry,
        program: &Program,
        settings: &Settings,
        window: (usize, usize),
    ) -> Result<Self, RunError> {
        let size = |asked: Option<u16>, name| {
            let stated = entry.number(name).filter(|&size| size > 0 && !settings.fit);
            asked.map(usize::from).or(stated.map(|size| size.min(LARGEST_SIZE.into()) as usize))
        };
        let (rows, cols) = (size(settings.rows, "lines"), size(settings.cols, "cols"));
        let settled = if settings.machine == Model::Uwpc { Some(Encoding::EightBit) } else { settings.encoding };
        let config = Config {
            rows: rows.unwrap_or(window.0),
            cols: cols.unwrap_or(window.1),
            model: settings.machine,
            encoding: settled.unwrap_or_default(),
            cookies: settings.cookies,
            fixed_size: rows.is_none() || cols.is_none(),
            answerback: settings.answerback.as_deref().map(parse_string).unwrap_or_default(),
            work_limit: u64::MAX,
            ..Config::default()
        };
        let eight_bit = capture::eight_bit_encoding(Some(entry));
        Ok(Self {
            machine: Machine::new(program, &config)?,
            follows_rows: rows.is_none(),
            follows_cols: cols.is_none(),
            status_rows: 0,
            parity: settings.parity,
            newline: settings.newline,
            encoding: config.encoding,
            judge: settled.is_none().then(|| Judge { eight_bit, recent: Vec::new() }),
        })
    }

    pub fn size(&self) -> (usize, usize) {
        (self.machine.screen().rows(), self.machine.screen().cols())
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), RunError> {
        let Some(mut piece) = Piece::of(None, bytes) else { return Ok(()) };
        piece.repair(self.parity, self.newline);
        if let Some(judge) = self.judge.as_mut().filter(|_| !piece.bytes.is_ascii()) {
            let verdict = judge.weigh(&piece.bytes);
            if std::mem::replace(&mut self.encoding, verdict) != verdict {
                self.machine.set_encoding(verdict);
            }
        }
        self.machine.feed(&piece.bytes)
    }

    /// Follows the window as far as the size is the window's.
    pub fn fit(&mut self, window: (usize, usize)) -> Result<(), RunError> {
        let mut new = self.size();
        if self.follows_rows {
            self.status_rows = self.status_rows.max(self.machine.screen().status_rows().count());
            new.0 = window.0.saturating_sub(self.status_rows).max(1);
        }
        if self.follows_cols {
            new.1 = window.1;
        }
        if new == self.size() { Ok(()) } else { self.machine.resize(new.0, new.1) }
    }

    /// A typed character in the host's encoding, or `?` if that lacks it.
    pub fn encode(&self, ch: char) -> Vec<u8> {
        if ch.is_ascii() || self.encoding == Encoding::Utf8 {
            return ch.to_string().into_bytes();
        }
        let code_page = self.machine.screen().charsets.code_page;
        vec![(0x80..=0xff).find(|&byte| code_page[usize::from(byte)] == ch).unwrap_or(b'?')]
    }
}

impl Judge {
    fn weigh(&mut self, bytes: &[u8]) -> Encoding {
        self.recent.extend_from_slice(bytes);
        let mut evidence = EncodingEvidence::default();
        evidence.weigh(whole_characters(&self.recent));
        self.recent.drain(..whole_characters(&self.recent[..self.recent.len().saturating_sub(JUDGED_BYTES)]).len());
        evidence.verdict(self.eight_bit)
    }
}
