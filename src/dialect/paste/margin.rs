//! What stands before every line of an entry: a mail's quoting, a patch's `+`, a line number.

use super::numbered;
use crate::dialect::draft::{name_length, opens_with_names};
use crate::entry::Warnings;

/// Gives what follows the margin, if the line has it.
type Strip = fn(&[u8]) -> Option<&[u8]>;

/// Margins that a real line may start with too, as in `Xterm|` or `2621 |`, each with what to call it.
const DOUBTFUL: [(Strip, &str); 4] = [
    (after_rare_quoting, "is quoted as in a mail"),
    (|line| line.strip_prefix(b"+"), "has the `+` of a patch"),
    (|line| line.strip_prefix(b"X"), "has the `X` of a shell archive"),
    (after_number, "has line numbers"),
];

/// Takes a reply's quoting off every line, if some quoted line is plainly of an entry.
pub(super) fn unquote(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    let is_source = |line| is_header(line) || is_fields(line);
    let (first, _) = numbered(text).find(|(_, line)| after_quoting(line).is_some_and(is_source))?;
    warnings.mended(first, "the entry is quoted as in a mail; the quoting is taken off each line");
    Some(numbered(text).flat_map(|(_, line)| after_quoting(line).unwrap_or(line)).copied().collect())
}

/// Takes a doubtful margin off each run of lines in which it stands before an entry's names and then before fields.
pub(super) fn strip(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    numbered(text).find(|(_, line)| DOUBTFUL.iter().any(|(strip, _)| strip(line).is_some_and(is_header)))?;
    let mut lines: Vec<_> = numbered(text).collect();
    let mut is_changed = false;
    for (strip, cause) in DOUBTFUL {
        let starts_entry =
            |pair: &[(u32, &[u8])]| strip(pair[0].1).is_some_and(is_header) && strip(pair[1].1).is_some_and(is_fields);
        for run in lines.chunk_by_mut(|(_, line), (_, next)| strip(line).is_some() && strip(next).is_some()) {
            if run.windows(2).any(starts_entry) {
                warnings.mended(run[0].0, format!("the entry {cause}; that margin is taken off each line"));
                run.iter_mut().for_each(|(_, line)| *line = strip(line).unwrap_or(line));
                is_changed = true;
            }
        }
    }
    is_changed.then(|| lines.into_iter().flat_map(|(_, line)| line).copied().collect())
}

/// What follows `> `, `>> `, `> > `, `| ` or initials as in `JS> `.
fn after_quoting(line: &[u8]) -> Option<&[u8]> {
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

/// What follows the marks of old newsreaders, and the `<` of `diff`.
fn after_rare_quoting(line: &[u8]) -> Option<&[u8]> {
    match line {
        [b':' | b'}' | b']' | b'<', rest @ ..] if rest.first()?.is_ascii_whitespace() => {
            Some(rest.strip_prefix(b" ").unwrap_or(rest))
        }
        _ => None,
    }
}

/// What follows a line's number, as `cat -n`, `grep -n` or an editor puts it.
fn after_number(line: &[u8]) -> Option<&[u8]> {
    let text = line.trim_ascii_start();
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match &text[digits..] {
        [b' ' | b'\t' | b':' | b'-', rest @ ..] if digits > 0 => Some(rest),
        end @ [b'\r' | b'\n', ..] if digits > 0 => Some(end),
        _ => None,
    }
}

pub(super) fn is_header(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let is_lone_name = name_length(line) > 1 && matches!(&line[name_length(line)..], b"," | b":\\");
    let is_assignment = || memchr::memmem::find(line, b"TERMCAP").is_some() && line.contains(&b':');
    opens_with_names(line) && line.len() > 4 || is_lone_name || is_assignment()
}

/// Whether a line is indented, and ends as a line of fields does.
fn is_fields(line: &[u8]) -> bool {
    let is_fields = matches!(line.trim_ascii(), [b'a'..=b'z' | b'A'..=b'Z', .., b','] | [b':', .., b':' | b'\\']);
    is_fields && matches!(line, [b' ' | b'\t', ..])
}
