//! Telling a file's format from its contents.

use super::text::{self, Line};
use super::{Format, ReadError, bin, geos, termchs};
use crate::cap;

/// The compiled formats, which have a signature.
pub(super) fn binary(bytes: &[u8]) -> Option<Format> {
    // A .TRM file that starts at address 0x11a or 0x21e has compiled terminfo's magic number too.
    match (bin::has_magic(bytes), cap::looks_like_trm(bytes)) {
        (true, true) if bin::read(bytes).is_err() => Some(Format::Trm),
        (true, _) => Some(Format::Bin),
        (false, is_trm) => is_trm.then_some(Format::Trm),
    }
}

/// The text formats. Each line votes for the format whose shape it has.
pub(super) fn textual(text: &[u8]) -> Result<Format, ReadError> {
    if cap::looks_like_cap(text) {
        return Ok(Format::Cap);
    }
    let mut votes =
        [Format::Terminfo, Format::Termcap, Format::Geos, Format::Termchs].map(|format| (format, 0_usize, 0));
    let mut first_line = None;
    for line in text::lines(text).filter(|line| !matches!(line.text, [] | [b'#', ..])) {
        first_line.get_or_insert(line.number);
        let shape = shape(line);
        if let Some((_, count, first)) = votes.iter_mut().find(|(format, ..)| Some(*format) == shape) {
            *first = if *count == 0 { line.number } else { *first };
            *count += 1;
        }
    }
    votes.sort_by_key(|&(_, count, _)| std::cmp::Reverse(count));
    let [(best, most, best_line), (second, fewer, second_line), ..] = votes;
    let at = |line, message| ReadError { line: Some(line), column: Some(1), ..ReadError::new(message) };
    match first_line {
        None => Err(ReadError::new("the file is empty, or holds only comments")),
        Some(line) if most == 0 || is_binary(text) => Err(at(line, not_a_description(text))),
        Some(_) if fewer > 1 && fewer * 4 >= most => Err(at(
            second_line,
            format!("this line is {second} but line {best_line} is {best}: split the file, or name its format"),
        )),
        Some(_) => Ok(best),
    }
}

fn shape(line: Line<'_>) -> Option<Format> {
    let count = |separator| line.text.iter().filter(|&&byte| byte == separator).count();
    let has_values = line.text.iter().any(|byte| b"=#".contains(byte));
    match line.text {
        _ if geos::is_binding(line.text) => Some(Format::Geos),
        _ if termchs::is_script_line(line.text) => Some(Format::Termchs),
        [.., b':', b'\\'] | [b':', _, _, _, ..] => Some(Format::Termcap),
        [.., b':'] if count(b':') > 1 => Some(Format::Termcap),
        [.., b','] => Some(Format::Terminfo),
        _ if has_values && count(b':') > count(b',') && !line.text.contains(&b'$') => Some(Format::Termcap),
        _ if has_values && count(b',') > 0 && count(b'|') > 0 => Some(Format::Terminfo),
        _ => None,
    }
}

/// A source may hold the odd raw NUL, but no text is full of them.
fn is_binary(text: &[u8]) -> bool {
    memchr::memchr_iter(0, text).count() * 500 > text.len().max(1000)
}

fn not_a_description(text: &[u8]) -> String {
    let what = match text.trim_ascii_start() {
        [b'P', b'K', 3, 4, ..] => "a zip archive: unpack it first",
        [b'B', b'Z', b'h', ..] | [0xfd, b'7', b'z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x1f, 0x9d, ..] => {
            "compressed, but not with gzip: unpack it first"
        }
        _ if text.get(257..262) == Some(b"ustar") => "a tar archive: unpack it first",
        [b'<', ..] => "a web page or XML, not a terminal description",
        [b'{' | b'[', ..] => "JSON, not a terminal description",
        _ if is_binary(text) => "binary data, but neither compiled terminfo nor a .TRM program",
        _ if text.contains(&0x1b) => "a terminal's output, not its description",
        _ => "not a terminal description: no line reads as termcap, terminfo, .CAP, GEOS or TERMCHS",
    };
    format!("the file is {what}")
}
