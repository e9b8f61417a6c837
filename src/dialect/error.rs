//! Why a file is refused.

use std::fmt;

/// Why nothing could be read from a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// Where, from 1.
    pub line: Option<u32>,
    /// Where on that line, from 1.
    pub column: Option<u32>,
    /// The cause.
    pub message: String,
    /// Whether the cause is a limit on size.
    pub too_large: bool,
    /// Further errors in the same file.
    pub others: Vec<ReadError>,
}

impl ReadError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { line: None, column: None, message: message.into(), too_large: false, others: Vec::new() }
    }

    pub(crate) fn at_line(line: u32, message: impl Into<String>) -> Self {
        Self { line: Some(line), column: Some(1), ..Self::new(message) }
    }

    pub(crate) fn too_large(message: String) -> Self {
        Self { too_large: true, ..Self::new(message) }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)?;
        self.others.iter().try_for_each(|other| write!(f, "\n{other}"))
    }
}

impl std::error::Error for ReadError {}
