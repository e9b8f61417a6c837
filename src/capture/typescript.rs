//! Typescripts, as written by the `script` of util-linux, the BSDs and older systems.
//!
//! A session has a header and a footer, and `script -a` puts one session after another. Those lines do not pass
//! through the tty, so they end in a bare LF. The same words inside a session end in CR LF, and are its text.

use std::ops::Range;

use memchr::memmem;

use super::art::is_addressed;
use super::buffer::Buffer;
use super::piece::{Error, Header, Piece, Size, with_returns};

const STARTED: &str = "Script started on ";
const EXIT_STATUS: &str = "\nCommand exit status: ";
/// The longest header or footer after the first. So many bytes are held back, in case they start one.
const LONGEST_SEAM: usize = 2048;

pub(super) fn detect(head: &[u8]) -> bool {
    header_length(head).is_some()
}

/// A tty ends every line in CR LF. So a typescript of mere lines with no CR at all lost them to git or to a paste.
pub(super) fn restore_returns(input: &mut Buffer) -> Result<(), Error> {
    const LONGEST: usize = 16 << 20;
    let is_mere_lines = |text: &[u8]| {
        let is_of_a_line = |at: usize| matches!(text[at..], [b' '.. | 7..=10, ..] | [0x1b, b'[' | b']', ..]);
        (0..text.len()).all(is_of_a_line) && !is_addressed(text)
    };
    if is_mere_lines(input.pending())
        && let Some(restored) = input.whole(LONGEST)?.map(with_returns)
    {
        input.replace(restored);
    }
    Ok(())
}

/// The length of the header at the start of `head`, if there is one.
fn header_length(head: &[u8]) -> Option<usize> {
    let mut lines = head.split_inclusive(|&byte| byte == b'\n');
    let first = lines.next()?;
    // util-linux translates the sentence, but not the fields after it.
    let states_size = || first.trim_ascii_end().ends_with(b"\"]") && contains(first, "\" COLUMNS=\"");
    if !first.starts_with(STARTED.as_bytes()) && (first.contains(&0x1b) || !states_size()) {
        return None;
    }
    let is_seam = |line: &[u8]| first.ends_with(b"\r\n") || !line.contains(&b'\r');
    let mut length = first.len();
    if contains(first, " [COMMAND=\"") && !first.trim_ascii_end().ends_with(b"]") {
        // The command has line ends in it.
        let rest = &head[length..];
        let ends_fields = |text: &[u8]| matches!(text.trim_ascii_end(), [.., b'"' | b'>', b']']);
        length += memchr::memchr_iter(b'\n', rest).find(|&at| ends_fields(&rest[..at])).map_or(0, |at| at + 1);
    } else if let Some(command) = lines.next().filter(|line| line.starts_with(b"Command: ") && is_seam(line)) {
        length += command.len();
    }
    Some(length)
}

fn parse_header(bytes: &[u8]) -> Header {
    let text = String::from_utf8_lossy(bytes);
    // The last of each, since the command comes first and may hold anything.
    let field = |name: &str| Some(text.rsplit_once(&format!("{name}=\""))?.1.split_once('"')?.0);
    let size = Size::parse(field("LINES"), field("COLUMNS"));
    Header { term: field("TERM").map(str::to_owned), size, ..Header::default() }
}

fn is_footer(line: &[u8]) -> bool {
    let is_english = line.get(..15).is_some_and(|start| start.eq_ignore_ascii_case(b"script done on "));
    is_english || line.trim_ascii_end().ends_with(b"\"]") && contains(line, " [COMMAND_EXIT_CODE=\"")
}

pub(super) enum Part<'a> {
    Text(&'a [u8]),
    /// Another session starts, with a size if it states one.
    Session {
        size: Size,
        is_mid_line: bool,
    },
}

impl<'a> Part<'a> {
    /// As a timing file counts it.
    pub fn len(&self) -> usize {
        if let Self::Text(text) = self { text.len() } else { 0 }
    }

    /// A session starts on a line of its own, though the last may have been killed at its prompt.
    pub fn into_piece(self) -> Piece<'a> {
        match self {
            Self::Text(text) => Piece { bytes: text.into(), ..Piece::default() },
            Self::Session { size, is_mid_line } => {
                let line_end: &[u8] = if is_mid_line { b"\r\n" } else { b"" };
                Piece { time: None, resize: Some(size).filter(|&size| size != Size::default()), bytes: line_end.into() }
            }
        }
    }
}

/// What the sessions of a typescript sent, with the seams between them taken out.
pub(super) struct Sessions {
    /// Whether an editor has given every line a CR, the seams' too.
    has_crlf: bool,
    /// How many of the pending bytes are known to come before the next seam.
    clear: usize,
    is_mid_line: bool,
}

impl Sessions {
    /// Takes the first header. `script -q` writes none on some systems.
    pub fn start(input: &mut Buffer) -> (Header, Self) {
        let length = header_length(input.pending()).unwrap_or(0);
        let header = input.take(length);
        (parse_header(header), Self { has_crlf: header.ends_with(b"\r\n"), clear: 0, is_mid_line: false })
    }

    /// At most `most` bytes, or the start of a session.
    pub fn next_part<'a>(&mut self, input: &'a mut Buffer, most: usize) -> Result<Option<Part<'a>>, Error> {
        while self.clear == 0 && !input.fill(LONGEST_SEAM + 1)?.is_empty() {
            let (pending, is_all) = (input.pending(), input.is_at_end());
            let certain = if is_all { pending.len() } else { pending.len() - LONGEST_SEAM };
            match self.find_seam(pending, is_all) {
                Some(seam) if seam.start == 0 => {
                    let seam = input.take(seam.end);
                    if detect(seam) {
                        let is_mid_line = std::mem::take(&mut self.is_mid_line);
                        return Ok(Some(Part::Session { size: parse_header(seam).size, is_mid_line }));
                    }
                }
                Some(seam) => self.clear = seam.start.min(certain),
                None => self.clear = certain,
            }
        }
        let count = self.clear.min(most);
        self.clear -= count;
        let text = input.take(count);
        self.is_mid_line = !text.ends_with(b"\n");
        Ok((count > 0).then_some(Part::Text(text)))
    }

    /// The first header or footer in `text`. `is_all` says that nothing follows `text`.
    fn find_seam(&self, text: &[u8], is_all: bool) -> Option<Range<usize>> {
        let unfinished = Some(text.len()).filter(|_| is_all);
        let last = if is_all { text.trim_ascii_end().len() } else { usize::MAX };
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text).map(|at| at + 1).chain(unfinished) {
            let line = &text[start..end];
            let (may_be_seam, is_last) = (self.has_crlf || !line.ends_with(b"\r\n"), end >= last);
            if (may_be_seam || is_last) && is_footer(line) {
                return Some(self.footer_start(&text[..start])..if is_last { text.len() } else { end });
            }
            if may_be_seam {
                // A session that was killed has no footer, so the next header may follow its last prompt.
                let header = start + memmem::find(line, STARTED.as_bytes()).unwrap_or(0);
                if let Some(length) = header_length(&text[header..]) {
                    return Some(header..header + length);
                }
            }
            start = end;
        }
        None
    }

    /// A footer starts with a line end of its own, and on FreeBSD with the exit status. `before` ends at its last line.
    fn footer_start(&self, before: &[u8]) -> usize {
        let end = before.len().saturating_sub(1);
        let status =
            memchr::memrchr(b'\n', &before[..end]).filter(|&at| before[at..].starts_with(EXIT_STATUS.as_bytes()));
        let line_feed = status.unwrap_or(end);
        line_feed - usize::from(self.has_crlf && before[..line_feed].ends_with(b"\r"))
    }
}

fn contains(text: &[u8], part: &str) -> bool {
    memmem::find(text, part.as_bytes()).is_some()
}
