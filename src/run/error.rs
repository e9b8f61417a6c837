//! Why a run fails.

use std::io;

use crate::capture;
use crate::vm::RunError;

/// Why a run gave no answer, or only part of one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The capture is unreadable, malformed or too large.
    #[error(transparent)]
    Capture(#[from] capture::Error),
    /// The options or the recording ask for an empty screen, or for one over [`max_rows_or_cols`](super::Limits).
    #[error("{name} is {value}, and the limit is 1 to {limit}")]
    #[non_exhaustive]
    Size {
        /// `rows` or `cols`.
        name: &'static str,
        /// What was asked for.
        value: usize,
        /// The most that is allowed.
        limit: usize,
    },
    /// [`baud`](super::Options) is 0.
    #[error("baud must be at least 1")]
    Baud,
    /// The program is faulty, or has used up the [`work`](super::Limits) limit.
    #[error(transparent)]
    Machine(#[from] RunError),
    /// An asciicast has too many frames for the [`work`](super::Limits) limit.
    #[error("the asciicast is over the work limit of {0}; a higher baud gives it fewer frames")]
    TooManyFrames(u64),
    /// The answer is over [`answer_bytes`](super::Limits).
    #[error("the answer is over the limit of {0} bytes")]
    AnswerTooLarge(u64),
    /// The writer failed.
    #[error("cannot write the answer")]
    Write(#[source] io::Error),
}

impl From<io::Error> for Error {
    /// One of these that was wrapped to pass through a writer comes back out as itself.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Write)
    }
}
