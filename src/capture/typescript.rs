//! Typescripts, as written by the `script` of util-linux, the BSDs and older systems.

use memchr::memmem;

use super::{Buffer, Error, Header};

/// The footer is looked for in this many bytes at the end.
const FOOTER_SPAN: usize = 512;

/// The length of the header at the start of `head`, if there is one.
pub(super) fn header_length(head: &[u8]) -> Option<usize> {
    let mut lines = head.split_inclusive(|&byte| byte == b'\n');
    let first = lines.next()?;
    // util-linux translates the sentence, but not the fields after it.
    let states_size = || first.trim_ascii_end().ends_with(b"\"]") && contains(first, "\" COLUMNS=\"");
    if !first.starts_with(b"Script started on ") && (first.contains(&0x1b) || !states_size()) {
        return None;
    }
    let mut length = first.len();
    if contains(first, " [COMMAND=\"") && !first.trim_ascii_end().ends_with(b"]") {
        // The command has line ends in it.
        let rest = &head[length..];
        length += memmem::find_iter(rest, "]\n")
            .find(|&at| rest[..at].ends_with(b"\"") || rest[..at].ends_with(b">"))
            .map_or(0, |at| at + 2);
    } else if let Some(command) = lines.next().filter(|line| line.starts_with(b"Command: ") && !line.contains(&b'\r')) {
        length += command.len();
    }
    Some(length)
}

/// Takes the header. `script -q` writes none on some systems.
pub(super) fn read_header(input: &mut Buffer) -> Header {
    let length = header_length(input.pending()).unwrap_or(0);
    let text = String::from_utf8_lossy(input.take(length));
    // The last of each, since the command comes first and may hold anything.
    let field = |name: &str| Some(text.rsplit_once(&format!("{name}=\""))?.1.split_once('"')?.0);
    let size = |name| field(name)?.parse().ok().filter(|&size| size > 0);
    Header { term: field("TERM").map(str::to_owned), rows: size("LINES"), cols: size("COLUMNS") }
}

/// The next bytes of the session, holding back what may turn out to be the footer.
pub(super) fn next_bytes<'a>(input: &'a mut Buffer) -> Result<&'a [u8], Error> {
    let pending = input.fill(FOOTER_SPAN + 1)?.len();
    if pending > FOOTER_SPAN {
        return Ok(input.take(pending - FOOTER_SPAN));
    }
    Ok(without_footer(input.take(pending)))
}

fn without_footer(tail: &[u8]) -> &[u8] {
    let (before, last) = split_last_line(tail.trim_ascii_end());
    let is_footer = last.get(..15).is_some_and(|start| start.eq_ignore_ascii_case(b"script done on "))
        || contains(last, " [COMMAND_EXIT_CODE=\"");
    if !is_footer {
        return tail;
    }
    match split_last_line(before) {
        (session, status) if status.starts_with(b"Command exit status: ") => session,
        _ => before,
    }
}

/// What comes before the last line feed, and what comes after it.
fn split_last_line(text: &[u8]) -> (&[u8], &[u8]) {
    memchr::memrchr(b'\n', text).map_or((&[], text), |at| (&text[..at], &text[at + 1..]))
}

fn contains(text: &[u8], part: &str) -> bool {
    memmem::find(text, part.as_bytes()).is_some()
}
