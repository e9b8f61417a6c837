//! A list of warnings that a hopeless file cannot grow without bound.

use crate::{Warning, WarningKind};

const MAX_WARNINGS: usize = 10_000;

#[derive(Debug, Default)]
pub(crate) struct Warnings {
    kept: Vec<Warning>,
    dropped: usize,
}

impl Warnings {
    pub(crate) fn push(&mut self, warning: Warning) {
        if self.kept.len() < MAX_WARNINGS { self.kept.push(warning) } else { self.dropped += 1 }
    }

    /// Notes a slip on a line of the file.
    pub(crate) fn syntax(&mut self, line: u32, message: impl Into<String>) {
        self.push(Warning { line: Some(line), ..Warning::new(WarningKind::Syntax, message) });
    }

    /// Takes over the warnings about one terminal.
    pub(crate) fn append(&mut self, term: &str, other: Self) {
        self.dropped += other.dropped;
        other.kept.into_iter().for_each(|warning| self.push(Warning { term: Some(term.to_owned()), ..warning }));
    }

    /// In the order of their lines, with a count of any that were dropped.
    pub(crate) fn into_vec(mut self) -> Vec<Warning> {
        self.kept.sort_by_key(|warning| warning.line);
        if self.dropped > 0 {
            let message = format!("{} more warnings are not listed", self.dropped);
            self.kept.push(Warning::new(WarningKind::Syntax, message));
        }
        self.kept
    }
}
