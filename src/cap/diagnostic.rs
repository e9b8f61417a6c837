//! Errors and warnings that point into .CAP text.

use std::fmt;

/// How much of a long source line is shown.
const SHOWN_BYTES: usize = 200;

/// A message about one place in a .CAP file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The line, from 1.
    pub line: u32,
    /// The byte within the line, from 1.
    pub column: u32,
    /// What is wrong.
    pub message: String,
    /// The line's text, with one printable character for each byte.
    pub source_line: String,
}

/// Turns messages at byte offsets into diagnostics, in the order of the file.
pub(super) fn locate(source: &[u8], mut messages: Vec<(usize, String)>) -> Vec<Diagnostic> {
    messages.sort_by_key(|message| message.0);
    let (mut line, mut line_start, mut scanned) = (1, 0, 0);
    let located = messages.into_iter().map(|(offset, message)| {
        for newline in memchr::memchr_iter(b'\n', &source[scanned..offset]) {
            (line, line_start) = (line + 1, scanned + newline + 1);
        }
        scanned = offset;
        let text = source[line_start..].iter().take(SHOWN_BYTES).take_while(|byte| !b"\r\n".contains(byte));
        let source_line = text.map(|&byte| if matches!(byte, b'\t' | b' '..=b'~') { char::from(byte) } else { '?' });
        Diagnostic { line, column: (offset - line_start + 1) as u32, message, source_line: source_line.collect() }
    });
    located.collect()
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let before = self.source_line.chars().take((self.column as usize).saturating_sub(1));
        let indent: String = before.map(|ch| if ch == '\t' { ch } else { ' ' }).collect();
        write!(f, "line {}, column {}: {}\n  {}\n  {indent}^", self.line, self.column, self.message, self.source_line)
    }
}

/// Every error in a .CAP file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Diagnostics {}
