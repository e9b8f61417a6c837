//! Undoing what mailers, web pages and shells do to an entry on its way to a file.
//!
//! Each step acts only on evidence that no real entry gives, says what it did, and keeps every line at its number
//! unless a `<br>` breaks it.

mod html;
mod lookalike;
mod mail;
mod margin;
mod shell;

use std::borrow::Cow;

pub(crate) use html::without_entities;

use crate::entry::Warnings;

/// Gives `None` for text that it has no reason to change.
type Step = fn(&[u8], &mut Warnings) -> Option<Vec<u8>>;

/// From the outermost wrapping in: a mail may quote a shell's line, and an archive show that mail as a web page.
const STEPS: [Step; 8] = [
    mail::behead,
    mail::decode,
    html::untag,
    html::unescape,
    margin::unquote,
    lookalike::replace,
    margin::strip,
    shell::unassign,
];

/// The text as it was before it was pasted.
pub(crate) fn mend<'a>(text: Cow<'a, [u8]>, warnings: &mut Warnings) -> Cow<'a, [u8]> {
    STEPS.iter().fold(text, |text, step| step(&text, warnings).map_or(text, Cow::Owned))
}

/// Each line with its line end, and its number.
fn numbered(text: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text).map(|at| at + 1).chain([text.len()]);
    (1..).zip(ends.map(move |end| &text[std::mem::replace(&mut start, end)..end]).filter(|line| !line.is_empty()))
}

fn is_comment(line: &[u8]) -> bool {
    line.trim_ascii_start().starts_with(b"#")
}

/// Lets `change` rewrite the lines of each entry, less its comments, since one entry of a file may be the only one
/// that was pasted. An entry is a line that starts a name, with those that follow it.
fn by_entry(text: &[u8], mut change: impl FnMut(&mut [(u32, Cow<'_, [u8]>)])) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    let mut lines = numbered(text).peekable();
    while let Some(first) = lines.next() {
        let rest = std::iter::from_fn(|| lines.next_if(|(_, line)| !line[0].is_ascii_alphanumeric()));
        let all: Vec<_> = std::iter::once(first).chain(rest).collect();
        let mut entry: Vec<_> =
            all.iter().filter(|(_, line)| !is_comment(line)).map(|&(number, line)| (number, line.into())).collect();
        change(&mut entry);
        let mut changed = entry.iter().peekable();
        for (number, line) in all {
            out.extend_from_slice(changed.next_if(|(at, _)| *at == number).map_or(line, |(_, line)| line));
        }
    }
    out
}
