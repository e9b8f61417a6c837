//! Entries from mail: quoted in a reply, or saved as quoted-printable.

use super::numbered;
use crate::dialect::draft::{name_length, opens_with_names};
use crate::entry::Warnings;

/// Decodes quoted-printable, in which every `=` starts a byte in hexadecimal or joins two lines.
pub(super) fn decode(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    let first = memchr::memmem::find(text, b"=3D")?;
    let (headers, mut rest) = text.split_at(memchr::memmem::find(&text[..first], b"\n\n").unwrap_or(0));
    // `k3=3D` alone proves nothing: a mailer would have written `k3=3D3D`.
    if matches!(text.get(first + 3), None | Some(b',' | b':')) && memchr::memchr_iter(b'=', rest).count() == 1 {
        return None;
    }
    let (mut out, mut joined) = (headers.to_vec(), 0);
    while let Some(&byte) = rest.split_off_first() {
        match (byte, rest) {
            (b'=', [b'\n', after @ ..] | [b'\r', b'\n', after @ ..]) => (rest, joined) = (after, joined + 1),
            (b'=', _) => {
                out.extend(data_encoding::HEXUPPER.decode(rest.get(..2)?).ok()?);
                rest = &rest[2..];
            }
            (b'\n', _) => out.extend(std::iter::repeat_n(b'\n', 1 + std::mem::take(&mut joined))),
            _ => out.push(byte),
        }
    }
    let line = memchr::memchr_iter(b'\n', &text[..first]).count() as u32 + 1;
    warnings.mended(line, "the text is a mail's quoted-printable, with `=3D` for `=`, and is decoded");
    Some(out)
}

/// Takes the quoting off every line, if some quoted line is the first of an entry.
pub(super) fn unquote(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    let (first, _) = numbered(text).find(|(_, line)| unquoted(line).is_some_and(is_header))?;
    warnings.mended(first, "the entry is quoted as in a mail; the quoting is taken off each line");
    Some(numbered(text).flat_map(|(_, line)| unquoted(line).unwrap_or(line)).copied().collect())
}

/// What follows `> `, `>> `, `> > `, `| ` or initials as in `JS> `.
fn unquoted(line: &[u8]) -> Option<&[u8]> {
    let text = line.trim_ascii_start();
    let initials = text.iter().take(4).take_while(|byte| byte.is_ascii_alphabetic()).count();
    let mut rest = match &text[initials..] {
        [b'>', rest @ ..] => rest,
        [b'|', rest @ ..] if initials == 0 && rest.first().is_some_and(u8::is_ascii_whitespace) => rest,
        _ => return None,
    };
    while let [b'>', after @ ..] | [b' ', b'>', after @ ..] = rest {
        rest = after;
    }
    Some(rest.strip_prefix(b" ").or_else(|| rest.strip_prefix("\u{a0}".as_bytes())).unwrap_or(rest))
}

fn is_header(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let is_lone_name = name_length(line) > 1 && matches!(&line[name_length(line)..], b"," | b":\\");
    let is_assignment = memchr::memmem::find(line, b"TERMCAP").is_some() && line.contains(&b':');
    opens_with_names(line) && line.len() > 4 || is_lone_name || is_assignment
}
