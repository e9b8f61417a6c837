//! A list of warnings that a hopeless file cannot grow without bound.

use super::Entry;
use crate::{Warning, WarningEffect, WarningKind};

#[derive(Debug)]
pub(crate) struct Warnings {
    kept: Vec<Warning>,
    limit: usize,
    dropped: usize,
    /// The worst effect among those dropped.
    hidden: WarningEffect,
}

impl Default for Warnings {
    /// For the faults in one file.
    fn default() -> Self {
        Self { kept: Vec::new(), limit: 10_000, dropped: 0, hidden: WarningEffect::None }
    }
}

impl Warnings {
    /// For writing a whole source, in which every terminal may rightly have a hundred.
    pub(crate) fn for_export(first: Vec<Warning>) -> Self {
        Self { kept: first, limit: 250_000, dropped: 0, hidden: WarningEffect::None }
    }

    pub(crate) fn push(&mut self, warning: Warning) {
        if self.kept.len() < self.limit {
            self.kept.push(warning);
        } else {
            self.dropped += 1;
            self.hidden = self.hidden.min(warning.effect);
        }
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
        self.push(Warning {
            line: Some(line),
            effect: WarningEffect::None,
            ..Warning::new(WarningKind::Syntax, message)
        });
    }

    /// Takes over the warnings about one terminal.
    pub(crate) fn append(&mut self, term: &str, other: Self) {
        self.dropped += other.dropped;
        self.hidden = self.hidden.min(other.hidden);
        other.kept.into_iter().for_each(|warning| self.push(Warning { term: Some(term.to_owned()), ..warning }));
    }

    /// In the order of their lines, with a count of any that were dropped.
    pub(crate) fn into_vec(mut self) -> Vec<Warning> {
        self.kept.sort_by_key(|warning| warning.line);
        if let Some(last) = self.kept.last().filter(|_| self.dropped > 0) {
            let count = Warning::new(last.kind, format!("{} more warnings are not listed", self.dropped));
            self.kept.push(Warning { effect: self.hidden, ..count });
        }
        self.kept
    }
}

/// Where a writer tells what it does not hold of one capability.
pub(crate) struct Losses<'a> {
    pub entry: &'a Entry,
    pub name: &'a str,
    pub warnings: &'a mut Vec<Warning>,
}

impl Losses<'_> {
    /// It is left out, or may act otherwise.
    pub(crate) fn lose(&mut self, message: &str) {
        self.warnings.push(self.entry.loss(self.name, message));
    }

    /// It is sent in another way that draws the same.
    pub(crate) fn respell(&mut self, message: &str) {
        self.warnings.push(Warning { effect: WarningEffect::None, ..self.entry.loss(self.name, message) });
    }
}
