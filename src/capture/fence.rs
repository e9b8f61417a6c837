//! Recordings that were pasted into Markdown, between lines of backticks or tildes.

use super::buffer::Buffer;
use super::piece::Error;

/// What was pasted is short, so it is read whole.
const LONGEST: usize = 16 << 20;

/// If the input is a fenced recording, leaves only the recording.
///
/// One that stands among other text is refused: that may as well be the log of someone reading the page.
pub(super) fn take_off(input: &mut Buffer, is_recording: impl Fn(&[u8]) -> bool) -> Result<(), Error> {
    let Some((line, start)) = find(input.pending(), is_recording) else { return Ok(()) };
    let text = input.fill(LONGEST + 1)?;
    let is_first = lines(&text[..start]).filter(|line| !line.trim_ascii().is_empty()).count() == 1;
    if !is_first || text.len() > LONGEST {
        let message = "a recording starts in this Markdown fence: save it as a file of its own, \
                       or name the input `raw` to run the page as text";
        return Err(Error::Malformed { line: Some(line), message: message.into() });
    }
    let inside = lines(&text[start..]).map(unquoted).take_while(|line| !is_closing(line));
    let mut recording = inside.collect::<Vec<_>>().concat();
    // The fence may close on the recording's last line.
    if let Some(kept) = recording.trim_ascii_end().strip_suffix(b"```") {
        recording.truncate(kept.len());
    }
    input.replace(recording);
    Ok(())
}

/// The line of the first fence that holds a recording, and the offset of that recording.
fn find(head: &[u8], is_recording: impl Fn(&[u8]) -> bool) -> Option<(u32, usize)> {
    const FENCES_TRIED: usize = 32;
    // Markdown holds no ESC, so this passes over most captures at once.
    let prose = &head[..memchr::memchr(0x1b, head).unwrap_or(head.len())];
    let ends = lines(prose).scan(0, |end, line| {
        *end += line.len();
        Some((line, *end))
    });
    let openings = (1..).zip(ends).filter_map(|(number, (line, end))| {
        let after = after_fence(line)?;
        // A word that names the language may follow, or the JSON itself.
        let json = after.iter().position(|&byte| byte == b'{').map_or(0, |at| after.len() - at);
        Some((number, end - json))
    });
    let inside = |start: usize| lines(&head[start..]).map(unquoted).collect::<Vec<_>>().concat();
    openings.take(FENCES_TRIED).find(|&(_, start)| is_recording(&inside(start)))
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
    let line = unquoted(line);
    let mark = line.first().filter(|mark| b"`~".contains(mark))?;
    let length = line.iter().take_while(|&byte| byte == mark).count();
    (length >= 3).then(|| &line[length..])
}

fn is_closing(line: &[u8]) -> bool {
    after_fence(line).is_some_and(|rest| rest.trim_ascii().is_empty())
}
