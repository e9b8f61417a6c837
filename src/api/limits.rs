//! The most that a request may take. Each limit is a flag of `termcapd serve`.

use std::num::NonZero;
use std::time::Duration;

use axum::http::StatusCode;
use clap::builder::RangedU64ValueParser;

use super::problem::{Fault, Problem};
use crate::entry::param::MAX_EXPANSION;
use crate::format::{ReadOptions, WriteError};
use crate::store::Depth;
use crate::{capture, entry, run};

/// Resolving recurses once for each level.
const DEEPEST: u64 = 1000;
const WIDEST: u64 = 10_000;

/// The flag that bounds inheritance.
#[derive(Clone, Copy, clap::Args)]
pub(crate) struct DepthArg {
    /// The length of a chain of use= or tc=, in what is stored already too [default: 64, or more if the database was
    /// given more]
    #[arg(long, env = "TERMCAPD_MAX_DEPTH", value_name = "N", value_parser = up_to(DEEPEST))]
    max_depth: Option<usize>,
}

impl DepthArg {
    pub(crate) fn or(self, default: Depth) -> Depth {
        self.max_depth.map_or(default, Depth::Exactly)
    }

    pub(crate) fn for_serving(self) -> Depth {
        self.or(Depth::AtLeast(entry::MAX_DEPTH))
    }
}

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Limits (a size may end in K, M or G)")]
pub(crate) struct Limits {
    /// The size of a source, packed and unpacked
    #[arg(long, env = "TERMCAPD_MAX_SOURCE_BYTES", value_name = "SIZE", value_parser = size)]
    #[arg(default_value_t = ReadOptions::default().max_bytes)]
    pub(crate) max_source_bytes: usize,
    #[command(flatten)]
    pub(crate) depth: DepthArg,
    /// The size of one edit, and of a string to expand
    #[arg(long, env = "TERMCAPD_MAX_EDIT_BYTES", value_name = "SIZE", value_parser = size, default_value = "256K")]
    pub(super) max_edit_bytes: usize,
    /// The size of a capture, packed and unpacked
    #[arg(long, env = "TERMCAPD_MAX_CAPTURE_BYTES", value_name = "SIZE", value_parser = size)]
    #[arg(default_value_t = run::Limits::default().capture_bytes as usize)]
    pub(super) max_capture_bytes: usize,
    /// A screen's rows, and its columns
    #[arg(long, env = "TERMCAPD_MAX_SCREEN", value_name = "N", value_parser = up_to(WIDEST))]
    #[arg(default_value_t = run::Limits::default().max_rows_or_cols)]
    pub(super) max_screen: usize,
    /// The work of one run, in instructions and cells touched
    #[arg(long, env = "TERMCAPD_MAX_WORK", value_name = "N", default_value_t = run::Limits::default().work)]
    pub(super) max_work: u64,
    /// The size of an expanded capability, up to its default
    #[arg(long, env = "TERMCAPD_MAX_EXPANSION_BYTES", value_name = "SIZE", value_parser = size)]
    #[arg(default_value_t = MAX_EXPANSION)]
    pub(super) max_expansion_bytes: usize,
    /// The size of an answer, and of a backup that is sent back
    #[arg(long, env = "TERMCAPD_MAX_ANSWER_BYTES", value_name = "SIZE", value_parser = size)]
    #[arg(default_value_t = run::Limits::default().answer_bytes as usize)]
    pub(super) max_answer_bytes: usize,
    /// The size of all the request bodies in memory at once
    #[arg(long, env = "TERMCAPD_MAX_BUFFERED_BYTES", value_name = "SIZE", value_parser = size, default_value = "512M")]
    pub(super) max_buffered_bytes: usize,
    /// The memory of all the answers over 64K that wait for their clients
    #[arg(long, env = "TERMCAPD_MAX_UNSENT_BYTES", value_name = "SIZE", value_parser = size, default_value = "256M")]
    pub(super) max_unsent_bytes: usize,
    /// The size of all the temporary files, in which answers over 512K wait
    #[arg(long, env = "TERMCAPD_MAX_SPOOLED_BYTES", value_name = "SIZE", value_parser = size, default_value = "2G")]
    pub(super) max_spooled_bytes: usize,
    /// Connections at once
    #[arg(long, env = "TERMCAPD_MAX_CONNECTIONS", value_name = "N", value_parser = up_to(1 << 20))]
    #[arg(default_value_t = 10_000)]
    pub(super) max_connections: usize,
    /// Heavy jobs at once: runs, conversions, archives, backups [default: two for each core]
    #[arg(long, env = "TERMCAPD_MAX_JOBS", value_name = "N", value_parser = up_to(512))]
    max_jobs: Option<usize>,
    /// How long a client may send or take nothing
    #[arg(long, env = "TERMCAPD_STALL_SECONDS", value_name = "N", value_parser = up_to(86_400), default_value_t = 30)]
    pub(super) stall_seconds: usize,
}

impl Limits {
    /// The most that a job may unpack from the store or from a backup in one piece. That may be far more than its
    /// answer or its body, and may have been stored under other limits, so this is never less than the default.
    pub(super) fn unpacked_bytes(&self) -> usize {
        (run::Limits::default().answer_bytes as usize).max(self.max_answer_bytes).max(self.max_source_bytes)
    }

    pub(super) fn run(&self) -> run::Limits {
        run::Limits {
            max_rows_or_cols: self.max_screen,
            capture_bytes: self.max_capture_bytes as u64,
            work: self.max_work,
            answer_bytes: self.max_answer_bytes as u64,
        }
    }

    pub(super) fn jobs(&self) -> usize {
        self.max_jobs.unwrap_or_else(|| 2 * std::thread::available_parallelism().map_or(1, NonZero::get))
    }

    pub(super) fn stall(&self) -> Duration {
        Duration::from_secs(self.stall_seconds as u64)
    }

    pub(super) fn refuse_answer(&self) -> Problem {
        let most = self.max_answer_bytes;
        Problem::limit(StatusCode::UNPROCESSABLE_ENTITY, "max-answer-bytes", most, "the answer would be too large")
    }

    pub(super) fn refuse_export(&self, error: WriteError) -> Problem {
        if matches!(error, WriteError::TooLarge(_)) { self.refuse_answer() } else { Problem::unusable(error) }
    }

    pub(super) fn refuse_run(&self, error: run::Error) -> Problem {
        let over = |flag| Problem::unusable(&error).passing(flag);
        match error {
            run::Error::Capture(capture::Error::TooLarge(most)) => {
                Problem::limit(StatusCode::PAYLOAD_TOO_LARGE, "max-capture-bytes", most, "the capture is too large")
            }
            run::Error::Capture(capture::Error::Malformed { line, message }) => {
                Problem::faults([Fault::at(line, None, message)])
            }
            run::Error::Size { .. } => over("max-screen"),
            run::Error::Machine(ref fault) if fault.is_over_limit() => over("max-work"),
            run::Error::TooManyFrames(_) => over("max-work"),
            run::Error::AnswerTooLarge(_) => self.refuse_answer(),
            run::Error::Write(error) => error.into(),
            _ => Problem::unusable(error),
        }
    }
}

fn up_to(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G"].iter().position(|known| known.eq_ignore_ascii_case(unit));
    let bytes = digits.parse::<usize>().ok().zip(power).and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    bytes.ok_or("expected a number of bytes, such as 65536, 64K or 16M")
}
