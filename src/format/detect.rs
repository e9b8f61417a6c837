//! Telling a file's format from its contents.

use super::Format;
use crate::cap;
use crate::dialect::text::{self, Line};
use crate::dialect::{ReadError, bin, draft, geos, termchs};

pub(super) const LOST_LINE_ENDS: &str = "the file has lost its line ends, so comments hide fields and entries run \
                                         together; `curl -d` strips them, and `curl --data-binary` does not";

/// Refuses the indexed databases that systems build from their sources.
pub(super) fn refuse_database(bytes: &[u8]) -> Result<(), ReadError> {
    // Berkeley DB's hash and B-tree files. Version 1 has the magic number first, and later ones after 12 bytes.
    let is_berkeley_db = |at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or_default();
        [u32::from_le_bytes(word), u32::from_be_bytes(word)].iter().any(|magic| [0x06_1561, 0x05_3162].contains(magic))
    };
    let cause = if bytes.starts_with(b"NBCDB\n") {
        "a NetBSD .cdb database: give its source, /usr/share/misc/terminfo, or what `infocmp -x NAME` prints there"
    } else if is_berkeley_db(0) || is_berkeley_db(12) {
        "a hashed database such as termcap.db: give the text file of the same name without `.db`, \
         or what `infocmp -x NAME` prints on its system"
    } else {
        return Ok(());
    };
    Err(ReadError::new(format!("the file is {cause}")))
}

/// The compiled formats, which have a signature.
pub(super) fn binary(bytes: &[u8]) -> Option<Format> {
    // A .TRM file that starts at address 0x11a or 0x21e has compiled terminfo's magic number too.
    match (bin::has_magic(bytes), cap::looks_like_trm(bytes)) {
        (true, true) if bin::read(bytes).is_err() => Some(Format::Trm),
        (true, _) => Some(Format::Bin),
        (false, is_trm) => is_trm.then_some(Format::Trm),
    }
}

/// The text formats. Each line votes for the format whose shape it has. A refusal describes the `original`, of which
/// the text is the mended form.
pub(super) fn textual(text: &[u8], original: &[u8]) -> Result<Format, ReadError> {
    if cap::looks_like_cap(text) {
        return Ok(Format::Cap);
    }
    let mut votes =
        [Format::Terminfo, Format::Termcap, Format::Geos, Format::Termchs].map(|format| (format, 0_usize, 0));
    let (mut first_line, mut has_bare_names) = (None, false);
    for line in text::lines(text).filter(|line| !matches!(line.text, [] | [b'#', ..])) {
        first_line.get_or_insert(line.number);
        let shape = shape(line);
        // Such a line may as well be a mail's `Regards,`, so it counts only if no other does.
        if shape == Some(Format::Terminfo) && !line.indented && !line.text.iter().any(|byte| b"=#|".contains(byte)) {
            has_bare_names = true;
        } else if let Some((_, count, first)) = votes.iter_mut().find(|(format, ..)| Some(*format) == shape) {
            *first = if *count == 0 { line.number } else { *first };
            *count += 1;
        }
    }
    votes.sort_by_key(|&(_, count, _)| std::cmp::Reverse(count));
    let [(best, most, best_line), (second, fewer, second_line), ..] = votes;
    match first_line {
        None if lost_line_ends(text) => Err(ReadError::at_line(1, LOST_LINE_ENDS)),
        None => Err(ReadError::new("the file is empty, or holds only comments")),
        Some(line) if most == 0 && !has_bare_names || is_binary(text) => {
            Err(ReadError::at_line(line, not_a_description(original)))
        }
        Some(_) if fewer > 1 && fewer * 4 >= most => Err(ReadError::at_line(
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

/// Whether this was several lines, and cannot be read as one: a comment hides what follows it, or entries run together.
pub(crate) fn lost_line_ends(text: &[u8]) -> bool {
    if memchr::memchr2(b'\n', b'\r', text).is_some() || binary(text).is_some() || text.starts_with(b"\x1f\x8b") {
        return false;
    }
    let text = text.trim_ascii();
    if matches!(text, [b'#' | b';', ..] | [b'/', b'/', ..]) {
        return memchr::memchr3(b'|', b'\t', b'"', &text[2.min(text.len())..]).is_some();
    }
    // Descriptions hold commas and colons too, so only what follows the first value counts.
    let fields = &text[memchr::memchr2(b'=', b'#', text).unwrap_or(text.len())..];
    let mut separators = memchr::memchr2_iter(b',', b':', fields).filter(|&at| fields[at - 1] != b'\\');
    separators.any(|at| starts_comment(&fields[at + 1..]) || starts_header(&fields[at + 1..], fields[at]))
}

/// Whether this is one line of termcap that still has the backslashes which joined its lines.
pub(super) fn lost_continuations(text: &[u8]) -> bool {
    memchr::memchr2(b'\n', b'\r', text).is_none() && text.windows(3).any(|bytes| matches!(bytes, b":\\\t" | b":\\ "))
}

/// Whether a comment follows a field, and the backslash that may have ended its line.
fn starts_comment(text: &[u8]) -> bool {
    let text = text.strip_prefix(b"\\").unwrap_or(text).trim_ascii_start();
    matches!(text, [b'#', next, ..] if next.is_ascii_alphabetic() || b" \t#".contains(next))
}

/// Whether `text` starts with names, and has nothing but words from there to the next separator.
fn starts_header(text: &[u8], separator: u8) -> bool {
    let end = || text.iter().take(1024).find(|&&byte| byte == separator || b"\\%^".contains(&byte));
    draft::opens_with_names(text) && end() == Some(&separator)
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
        _ if text.trim_ascii_start().starts_with(b"TERMCAP=/") => {
            "a TERMCAP variable that names a file: give that file"
        }
        _ if is_binary(text) => "binary data, but neither compiled terminfo nor a .TRM program",
        _ if text.contains(&0x1b) => "a terminal's output, not its description",
        _ => "not a terminal description: no line reads as termcap, terminfo, .CAP, GEOS or TERMCHS",
    };
    format!("the file is {what}")
}
