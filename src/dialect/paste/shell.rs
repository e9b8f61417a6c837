//! An entry in the variable `TERMCAP`, as sh, csh, `env` and `tset -s` print it.

use super::is_comment;
use crate::dialect::draft::{name_length, opens_with_names};
use crate::entry::Warnings;

/// What stands before a variable's name, or alone on the lines around it.
const KEYWORDS: [&str; 11] = ["$", "%", "export", "declare", "typeset", "setenv", "set", "unset", "-x", "-gx", "--"];

/// Leaves the value of each assignment to `TERMCAP`, and blanks the shell's other lines.
pub(super) fn unassign(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    memchr::memmem::find(text, b"TERMCAP").or(value_start(text))?;
    let (mut out, mut first) = (Vec::with_capacity(text.len()), None);
    let (mut rest, mut number) = (text, 1);
    while !rest.is_empty() {
        let line = &rest[..line_length(rest)];
        let after = match value_start(line).filter(|_| line.contains(&b':') || line.contains(&b'|')) {
            Some(start) => {
                first.get_or_insert(number);
                let after = value(&rest[start..], &mut out);
                &after[line_length(after)..]
            }
            None => {
                out.extend_from_slice(if is_shell_line(line) { b"" } else { line });
                &rest[line.len()..]
            }
        };
        out.push(b'\n');
        number += memchr::memchr_iter(b'\n', &rest[..rest.len() - after.len()]).count() as u32 + 1;
        rest = after.get(1..).unwrap_or_default();
    }
    warnings
        .mended(first?, "the entry is the value of the shell variable TERMCAP, and is read without the shell's words");
    Some(out)
}

fn line_length(text: &[u8]) -> usize {
    memchr::memchr(b'\n', text).unwrap_or(text.len())
}

/// Where the value starts, if the line assigns to `TERMCAP`, or is only the value in its quotes.
fn value_start(line: &[u8]) -> Option<usize> {
    let text = line.trim_ascii_start();
    if text.strip_prefix(b"'").is_some_and(opens_with_names) {
        return Some(line.len() - text.len());
    }
    let line = &line[..line_length(line)];
    memchr::memmem::find_iter(line, b"TERMCAP").take(4).find_map(|at| {
        let (before, after) = (&line[..at], line[at + "TERMCAP".len()..].trim_ascii_start());
        let is_word = before.last().is_none_or(|byte| b" \t;".contains(byte));
        let is_in_entry = is_comment(before) || before.contains(&b'|') || before.trim_ascii_start().starts_with(b":");
        let is_set = ["setenv", "-x", "-gx"].iter().any(|word| before.trim_ascii_end().ends_with(word.as_bytes()));
        let value = after.strip_prefix(b"=").or(is_set.then_some(after))?;
        (is_word && !is_in_entry).then(|| line.len() - value.trim_ascii_start().len())
    })
}

/// Whether a line is a keyword's or assigns to a variable. `env` prints `LS_COLORS=di=01:so=35:`, which is no entry,
/// but a window may wrap the entry itself before `cl=^Z:`.
fn is_shell_line(line: &[u8]) -> bool {
    let word = line.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default();
    let name = line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let is_field = name <= 2 && line.contains(&b':');
    KEYWORDS.iter().any(|keyword| keyword.as_bytes() == word) || name > 0 && line.get(name) == Some(&b'=') && !is_field
}

/// Appends the value that `text` starts with, and gives what follows it.
fn value<'a>(text: &'a [u8], out: &mut Vec<u8>) -> &'a [u8] {
    // As `printf %q` prints it, with a backslash before each odd character.
    if text[name_length(text)..].starts_with(b"\\|") {
        let (mut line, after) = text.split_at(line_length(text));
        while let Some(&byte) = line.split_off_first() {
            out.push(if byte == b'\\' { line.split_off_first().copied().unwrap_or(byte) } else { byte });
        }
        return after;
    }
    if !matches!(text, [b'\'' | b'"', ..] | [b'$', b'\'', ..]) {
        // As `env` prints it. Any further lines are continued as in a file.
        let (line, after) = text.split_at(line_length(text));
        out.extend_from_slice(line.trim_ascii_end().strip_suffix(b":;").map_or(line, |entry| &line[..=entry.len()]));
        return after;
    }
    let mut rest = text;
    loop {
        rest = match rest {
            // csh needs `\!` even here.
            [b'\'', inner @ ..] => quoted(inner, b'\'', &[(b'!', b'!')], out),
            [b'"', inner @ ..] => quoted(inner, b'"', &b"\\$`\"!".map(|byte| (byte, byte)), out),
            [b'$', b'\'', inner @ ..] => {
                quoted(inner, b'\'', &[(b'\\', b'\\'), (b'\'', b'\''), (b'n', b'\n'), (b't', b'\t')], out)
            }
            [b'\\', quote @ (b'\'' | b'"'), after @ ..] => {
                out.push(*quote);
                after
            }
            _ => return rest,
        }
    }
}

/// Appends the text up to the closing quote. Each escape is a byte that follows a backslash, and what the two mean.
fn quoted<'a>(mut rest: &'a [u8], quote: u8, escapes: &[(u8, u8)], out: &mut Vec<u8>) -> &'a [u8] {
    while let Some(&byte) = rest.split_off_first().filter(|&&byte| byte != quote) {
        match escapes.iter().find(|(name, _)| byte == b'\\' && rest.first() == Some(name)) {
            Some(&(_, meaning)) => {
                out.push(meaning);
                rest = &rest[1..];
            }
            None => out.push(byte),
        }
    }
    rest
}
