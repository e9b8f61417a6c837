//! Entries copied from the source of a web page.

use super::{by_entry, numbered};
use crate::entry::Warnings;

const NAMED: [(&str, char); 6] =
    [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("nbsp", '\u{a0}')];
const TAGS: [&str; 7] = ["<pre>", "</pre>", "<code>", "</code>", "<br>", "<br/>", "<br />"];
/// A page that quotes a page escapes its text again.
const MAX_ROUNDS: usize = 3;

/// Takes off the tags that stand at either end of a line.
pub(super) fn untag(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    TAGS.iter().find(|tag| memchr::memmem::find(text, tag.as_bytes()).is_some())?;
    let (mut out, mut first) = (Vec::with_capacity(text.len()), None);
    for (number, line) in numbered(text) {
        let (whole, end) = line.split_at(line.trim_ascii_end().len());
        let mut inner = whole;
        while let Some(less) = TAGS
            .iter()
            .map(|tag| tag.as_bytes())
            .find_map(|tag| inner.strip_prefix(tag).or_else(|| inner.strip_suffix(tag)))
        {
            inner = less;
            first.get_or_insert(number);
        }
        out.extend(inner.iter().chain(end));
    }
    warnings.mended(first?, "HTML tags stand around the text, and are taken off");
    Some(out)
}

/// Decodes the entities of each entry that was escaped. One with a bare `&`, as in HP's `\E&a`, was not.
pub(super) fn unescape(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    memchr::memchr_iter(b'&', text).find(|&at| starts_entity(&text[at..]))?;
    Some(by_entry(text, |lines| {
        for round in 0..MAX_ROUNDS {
            let Some(&(first, _)) = lines.iter().find(|(_, line)| ampersands(line).any(starts_entity)) else { break };
            let is_escaped = lines.iter().all(|(_, line)| ampersands(line).all(starts_entity))
                || lines.iter().any(|(_, line)| has_escaped_code(line));
            match (is_escaped, round) {
                (true, 0) => warnings.mended(first, "the entry has HTML entities such as `&amp;`, which are decoded"),
                (false, 0) => warnings.syntax(
                    first,
                    "this looks like an HTML entity, but is kept as it stands, since the entry has a bare `&` too",
                ),
                _ => {}
            }
            if !is_escaped {
                break;
            }
            lines.iter_mut().for_each(|(_, line)| *line = decode(line).into());
        }
    }))
}

/// Respells a value so that [`unescape`] finds nothing in it to decode.
pub(crate) fn without_entities(spelled: String) -> String {
    if ampersands(spelled.as_bytes()).any(starts_entity) { spelled.replace('&', "\\046") } else { spelled }
}

fn starts_entity(text: &[u8]) -> bool {
    entity(text).is_some()
}

/// The text from each `&` on.
fn ampersands(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'&', line).map(|at| &line[at..])
}

/// Some sites escape only the brackets, and no terminal wants `$&lt;` for a delay or `%&gt;` for a comparison.
/// Nor does a line start with an entity.
fn has_escaped_code(line: &[u8]) -> bool {
    starts_entity(line)
        || ["$&lt;", "%&lt;", "%&gt;"].iter().any(|code| memchr::memmem::find(line, code.as_bytes()).is_some())
}

/// The character of the entity that `text` starts with, and what follows it.
fn entity(text: &[u8]) -> Option<(char, &[u8])> {
    let text = text.strip_prefix(b"&")?;
    let end = text.iter().take(8).position(|&byte| byte == b';')?;
    let name = str::from_utf8(&text[..end]).ok()?;
    let character = match name.strip_prefix('#') {
        Some(number) => {
            let code =
                number.strip_prefix(['x', 'X']).map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?).filter(|&character| character == '\t' || !character.is_control())?
        }
        None => NAMED.iter().find(|(known, _)| *known == name)?.1,
    };
    Some((character, &text[end + 1..]))
}

fn decode(mut rest: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        match entity(rest) {
            Some((character, after)) => {
                out.extend(character.encode_utf8(&mut [0; 4]).bytes());
                rest = after;
            }
            None => out.extend(rest.split_off_first()),
        }
    }
    out
}
