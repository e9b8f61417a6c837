//! Bytes that many requests hold at once, counted against one limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use axum::http::StatusCode;

use super::problem::{Problem, Result};

pub(super) struct Budget {
    held: AtomicUsize,
    most: usize,
    flag: &'static str,
    /// What it means that the limit is reached.
    cause: &'static str,
}

/// One holder's part of a budget, given back when it is dropped.
pub(super) struct Share {
    bytes: AtomicUsize,
    budget: Arc<Budget>,
}

impl Budget {
    pub(super) fn new(most: usize, flag: &'static str, cause: &'static str) -> Arc<Self> {
        Arc::new(Self { held: AtomicUsize::new(0), most, flag, cause })
    }

    pub(super) fn held(&self) -> usize {
        self.held.load(Relaxed)
    }

    /// One that holds nothing yet.
    pub(super) fn share(self: &Arc<Self>) -> Share {
        Share { bytes: AtomicUsize::new(0), budget: self.clone() }
    }

    pub(super) fn refusal(&self) -> Problem {
        Problem::limit(StatusCode::SERVICE_UNAVAILABLE, self.flag, self.most, self.cause)
    }
}

impl Share {
    pub(super) fn grow(&self, bytes: usize) -> Result<()> {
        let Budget { held, most, .. } = &*self.budget;
        let within = |held: usize| held.checked_add(bytes).filter(|total| total <= most);
        held.fetch_update(Relaxed, Relaxed, within).map_err(|_| self.budget.refusal())?;
        self.bytes.fetch_add(bytes, Relaxed);
        Ok(())
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.budget.held.fetch_sub(*self.bytes.get_mut(), Relaxed);
    }
}
