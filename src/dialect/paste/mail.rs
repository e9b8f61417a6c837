//! Entries in a saved mail: after its headers, and perhaps in quoted-printable.

use super::{margin, numbered};
use crate::entry::Warnings;

/// Every mail, and every part of one, has one of these.
const COMMON_HEADERS: [&str; 4] = ["From: ", "Subject: ", "Content-Type: ", "Content-Transfer-Encoding: "];

/// Blanks the headers, in which `Date: Mon, 10:00:00` would pass for termcap.
pub(super) fn behead(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    let is_common = |line: &[u8]| COMMON_HEADERS.iter().any(|header| line.starts_with(header.as_bytes()));
    let (first, _) = numbered(text).find(|(_, line)| is_common(line))?;
    warnings.mended(first, "this is among the headers of a mail, which are skipped");
    let mut out = Vec::with_capacity(text.len());
    let mut lines = numbered(text).map(|(_, line)| line).peekable();
    while let Some(line) = lines.next() {
        let starts_block = is_field(line);
        let rest = std::iter::from_fn(|| lines.next_if(|next| starts_block && (is_field(next) || is_folded(next))));
        let block: Vec<_> = std::iter::once(line).chain(rest).collect();
        match block.iter().copied().any(is_common) {
            true => out.resize(out.len() + block.len(), b'\n'),
            false => out.extend(block.into_iter().flatten()),
        }
    }
    Some(out)
}

/// Whether a line starts a header, or is the `From ` line of a mailbox.
fn is_field(line: &[u8]) -> bool {
    let name = line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-').count();
    line.starts_with(b"From ") || name > 0 && line[name..].starts_with(b": ")
}

/// Whether a line may be the rest of a long header.
fn is_folded(line: &[u8]) -> bool {
    matches!(line, [b' ' | b'\t', ..]) && !line.trim_ascii().is_empty() && !margin::is_header(line)
}

/// Decodes quoted-printable, in which every `=` starts a byte in hexadecimal or joins two lines.
pub(super) fn decode(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    let first = memchr::memmem::find(text, b"=3D")?;
    let (preamble, mut rest) = text.split_at(memchr::memmem::find(&text[..first], b"\n\n").unwrap_or(0));
    // `k3=3D` alone proves nothing: a mailer would have written `k3=3D3D`.
    if matches!(text.get(first + 3), None | Some(b',' | b':')) && memchr::memchr_iter(b'=', rest).count() == 1 {
        return None;
    }
    let (mut out, mut joined) = (preamble.to_vec(), 0);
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
