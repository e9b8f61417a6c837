//! What can go wrong in a run.

use super::interpreter::Fault;

/// Programs count rows and columns in signed 16-bit registers, and add to them.
pub(super) const LARGEST_SIZE: usize = 10_000;

/// Why a run cannot go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct RunError(pub(super) Cause);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("a screen of {0} rows and {1} columns is not possible: each must be from 1 to {LARGEST_SIZE}")]
    Size(usize, usize),
    #[error("{fault}, at address {address} of the program, after {offset} bytes of input")]
    Fault { fault: Fault, address: u16, offset: u64 },
    #[error("the run is over its work limit of {limit}, after {offset} bytes of input")]
    Work { limit: u64, offset: u64 },
}

impl RunError {
    /// Whether the run has used up [`Config::work_limit`](super::Config::work_limit). If not, the program or the size is at fault.
    pub fn is_over_limit(&self) -> bool {
        matches!(self.0, Cause::Work { .. })
    }
}

/// Something that would make UW/PC read or write memory that is not meant for it. The run goes on without that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrun {
    /// What the program did.
    pub cause: &'static str,
    /// How many bytes of input it had read when it first did so.
    pub offset: u64,
}
