//! Entries copied from the source of a web page.

use super::{by_entry, is_comment, numbered};
use crate::entry::Warnings;

/// The entities for ASCII, and for the characters that stand in for it.
#[rustfmt::skip]
const NAMED: [(&str, char); 47] = [
    ("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("tab", '\t'), ("excl", '!'), ("num", '#'),
    ("dollar", '$'), ("percnt", '%'), ("lpar", '('), ("rpar", ')'), ("ast", '*'), ("plus", '+'), ("comma", ','),
    ("period", '.'), ("sol", '/'), ("colon", ':'), ("semi", ';'), ("equals", '='), ("quest", '?'), ("commat", '@'),
    ("lsqb", '['), ("lbrack", '['), ("bsol", '\\'), ("rsqb", ']'), ("rbrack", ']'), ("hat", '^'), ("lowbar", '_'),
    ("grave", '`'), ("lcub", '{'), ("lbrace", '{'), ("vert", '|'), ("verbar", '|'), ("rcub", '}'), ("rbrace", '}'),
    ("circ", '^'), ("tilde", '~'), ("lsquo", '\''), ("rsquo", '\''), ("ldquo", '"'), ("rdquo", '"'), ("ndash", '-'),
    ("minus", '-'), ("nbsp", '\u{a0}'), ("ensp", ' '), ("emsp", ' '),
];
/// The elements that pages put around and inside a listing.
const ELEMENTS: &str = "a b blockquote body br code div em font html i li p pre samp span strong td tr tt";
const LINE_BREAKS: [&str; 5] = ["br", "/div", "/p", "/li", "/tr"];
/// The most that is searched for the end of a tag.
const MAX_TAG: usize = 256;
/// A page that quotes a page escapes its text again.
const MAX_ROUNDS: usize = 3;

/// Takes out every tag, if one stands at either end of a line, where no entry has one.
pub(super) fn untag(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    let (first, _) = numbered(text).find(|(_, line)| is_tagged(line.trim_ascii()))?;
    warnings.mended(first, "the text has HTML tags, which are taken out");
    let mut out = Vec::with_capacity(text.len());
    for (_, mut rest) in numbered(text) {
        let mut is_broken = false;
        while let Some((&byte, after)) = rest.split_first() {
            if let Some((name, after)) = tag(rest) {
                is_broken |= LINE_BREAKS.iter().any(|other| other.eq_ignore_ascii_case(name));
                rest = after;
                continue;
            }
            if std::mem::take(&mut is_broken) && !rest.trim_ascii_start().is_empty() {
                out.push(b'\n');
            }
            out.push(byte);
            rest = after;
        }
    }
    Some(out)
}

/// A comment may quote any tag, but does not end in `<br>`.
fn is_tagged(line: &[u8]) -> bool {
    let last = || tag(&line[memchr::memrchr(b'<', line)?..]).filter(|(_, after)| after.is_empty());
    tag(line).is_some()
        || line.ends_with(b">") && last().is_some_and(|(name, _)| !is_comment(line) || name.eq_ignore_ascii_case("br"))
}

/// The name of the tag that `text` starts with, such as `/pre`, and what follows the tag.
fn tag(text: &[u8]) -> Option<(&str, &[u8])> {
    let text = text.strip_prefix(b"<")?;
    let end = text.iter().take(MAX_TAG).position(|byte| b"<>".contains(byte)).filter(|&end| text[end] == b'>')?;
    let name = str::from_utf8(text[..end].split(u8::is_ascii_whitespace).next()?).ok()?.trim_end_matches('/');
    let is_known = ELEMENTS.split(' ').any(|element| element.eq_ignore_ascii_case(name.trim_start_matches('/')));
    is_known.then(|| (name, &text[end + 1..]))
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
    let end = text.iter().take(10).position(|&byte| byte == b';')?;
    let name = str::from_utf8(&text[..end]).ok()?;
    let character = match name.strip_prefix('#') {
        Some(number) => {
            let code =
                number.strip_prefix(['x', 'X']).map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?).filter(|&character| character == '\t' || !character.is_control())?
        }
        None => NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?.1,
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
