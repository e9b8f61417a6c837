//! Recordings that were pasted into Markdown, between lines of backticks or tildes, or quoted.

use super::buffer::Buffer;
use super::piece::Error;
use super::{asciicast, typescript};

/// What was pasted is short, so it is read whole.
const LONGEST: usize = 16 << 20;

/// Where a recording starts on a page.
struct Start {
    line: u32,
    offset: usize,
    /// Whether nothing comes before it but its fence.
    is_first: bool,
}

/// If the input is a pasted recording, leaves only the recording.
///
/// One that stands among other text is refused: that may as well be the log of someone reading the page.
pub(super) fn take_off(input: &mut Buffer) -> Result<(), Error> {
    if is_recording(input.pending()) {
        return Ok(());
    }
    let Some(start) = find(input.pending()) else { return Ok(()) };
    let refusal = |line| {
        let message = "a recording starts here, in a Markdown fence: save it as a file of its own, \
                       or name the input `raw` to run the page as text";
        Error::Malformed { line: Some(line), message: message.into() }
    };
    let page = input.whole(LONGEST)?.filter(|_| start.is_first).ok_or_else(|| refusal(start.line))?;
    let inside: Vec<_> = lines(&page[start.offset..]).take_while(|line| !is_closing(line)).collect();
    let end = start.offset + inside.iter().map(|line| line.len()).sum::<usize>();
    if let Some(second) = find(&page[end..]) {
        return Err(refusal(start.line + inside.len() as u32 + second.line - 1));
    }
    let mut recording = inside.into_iter().map(unquoted).collect::<Vec<_>>().concat();
    // The fence may close on the recording's last line.
    if let Some(kept) = recording.trim_ascii_end().strip_suffix(b"```") {
        recording.truncate(kept.len());
    }
    input.replace(recording);
    Ok(())
}

fn is_recording(head: &[u8]) -> bool {
    asciicast::detect(head) || typescript::detect(head)
}

/// The first recording that comes after a fence, or is quoted from the first line on.
fn find(page: &[u8]) -> Option<Start> {
    const MOST_TRIED: usize = 64;
    const TRIED_BYTES: usize = 64 << 10;
    // Markdown holds no ESC, so this passes over most captures at once.
    let prose = &page[..memchr::memchr(0x1b, page).unwrap_or(page.len())];
    let (mut offset, mut is_fenced, mut is_first, mut tried) = (0, false, true, 0);
    for (line, text) in (1..).zip(lines(prose)) {
        // A word that names the language may follow a fence, or the JSON itself.
        let fence = after_fence(text);
        let rest = fence.map_or(unquoted(text), |after| &after[memchr::memchr(b'{', after).unwrap_or(after.len())..]);
        offset += text.len();
        is_fenced |= fence.is_some();
        let may_start = matches!(rest, [b'{', ..] | [b'[', b'0'..=b'9', ..]) || typescript::detect(rest);
        if may_start && (is_fenced || is_first) && tried < MOST_TRIED {
            tried += 1;
            let offset = offset - rest.len();
            let head = &page[offset..page.len().min(offset + TRIED_BYTES)];
            if is_recording(&lines(head).map(unquoted).collect::<Vec<_>>().concat()) {
                return Some(Start { line, offset, is_first });
            }
        }
        is_first &= fence.is_some() || text.trim_ascii().is_empty();
    }
    None
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// A line of JSON or of a fence, without the marks that quote it. A typescript's own `> ` prompt stays.
fn unquoted(line: &[u8]) -> &[u8] {
    let rest = &line[line.iter().take_while(|byte| b"> \t".contains(byte)).count()..];
    if rest.first().is_some_and(|first| b"{}[]\"`~".contains(first)) { rest } else { line }
}

fn after_fence(line: &[u8]) -> Option<&[u8]> {
    // It may be quoted, or an item of a list.
    let line = &line[line.iter().take_while(|byte| b"> \t-*+.)0123456789".contains(byte)).count()..];
    let mark = line.first().filter(|mark| b"`~".contains(mark))?;
    let length = line.iter().take_while(|&byte| byte == mark).count();
    (length >= 3).then(|| &line[length..])
}

fn is_closing(line: &[u8]) -> bool {
    after_fence(line).is_some_and(|rest| rest.trim_ascii().is_empty())
}
