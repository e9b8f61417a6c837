//! A list of warnings that a hopeless file cannot grow without bound.

use crate::{Warning, WarningKind};

#[derive(Debug)]
pub(crate) struct Warnings {
    kept: Vec<Warning>,
    limit: usize,
    dropped: usize,
}

impl Default for Warnings {
    /// For the faults in one file.
    fn default() -> Self {
        Self { kept: Vec::new(), limit: 10_000, dropped: 0 }
    }
}

impl Warnings {
    /// For writing a whole source, in which every terminal may rightly have a hundred.
    pub(crate) fn for_export(first: Vec<Warning>) -> Self {
        Self { kept: first, limit: 250_000, dropped: 0 }
    }

    pub(crate) fn push(&mut self, warning: Warning) {
        if self.kept.len() < self.limit { self.kept.push(warning) } else { self.dropped += 1 }
    }

    pub(crate) fn extend(&mut self, warnings: Vec<Warning>) {
        warnings.into_iter().for_each(|warning| self.push(warning));
    }

    /// Notes a slip on a line of the file.
    pub(crate) fn syntax(&mut self, line: u32, message: impl Into<String>) {
        self.push(Warning { line: Some(line), ..Warning::new(WarningKind::Syntax, message) });
    }

    /// Notes a slip whose right reading is not in doubt.
    pub(crate) fn mended(&mut self, line: u32, message: impl Into<String>) {
        self.syntax(line, message);
    }

    /// Takes over the warnings about one terminal.
    pub(crate) fn append(&mut self, term: &str, other: Self) {
        self.dropped += other.dropped;
        other.kept.into_iter().for_each(|warning| self.push(Warning { term: Some(term.to_owned()), ..warning }));
    }

    /// In the order of their lines, with a count of any that were dropped.
    pub(crate) fn into_vec(mut self) -> Vec<Warning> {
        self.kept.sort_by_key(|warning| warning.line);
        if let Some(last) = self.kept.last().filter(|_| self.dropped > 0) {
            self.kept.push(Warning::new(last.kind, format!("{} more warnings are not listed", self.dropped)));
        }
        self.kept
    }
}
