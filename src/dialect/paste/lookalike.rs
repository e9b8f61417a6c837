//! Characters that web pages and word processors put in the place of ASCII: no-break spaces, curly quotes and the like.

use std::borrow::Cow;

use super::by_entry;
use crate::entry::Warnings;

/// Each piece of ASCII, with the characters that stand in for it.
const LOOKALIKES: [(&str, &str); 10] = [
    (" ", "\u{a0}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\u{2008}\u{2009}\u{200a}\u{202f}\u{205f}\u{3000}"),
    ("", "\u{ad}\u{200b}\u{200c}\u{200d}\u{200e}\u{200f}\u{202a}\u{202c}\u{2060}\u{feff}"),
    ("'", "\u{2018}\u{2019}\u{b4}\u{2032}"),
    ("\"", "\u{201c}\u{201d}\u{2033}"),
    ("-", "\u{2010}\u{2011}\u{2013}\u{2212}"),
    ("--", "\u{2014}"),
    ("...", "\u{2026}"),
    // Japanese fonts draw a backslash as a yen sign, and pages in that language write it so.
    ("\\", "\u{a5}\u{ff3c}"),
    ("^", "\u{2c6}"),
    ("~", "\u{2dc}\u{223c}"),
];

/// Where a lookalike stands, from the least telling place to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// In the description, or a name that it does no harm to.
    Names,
    /// Blanks that reading skips anyway.
    Margin,
    /// A terminal may really want it here.
    Value,
    /// Beside a separator, in a `%` code or in a control sequence, where only ASCII makes sense.
    Syntax,
}

/// Restores the ASCII of each entry that shows a lookalike where no terminal could want one.
pub(super) fn replace(text: &[u8], warnings: &mut Warnings) -> Option<Vec<u8>> {
    (!text.is_ascii()).then(|| by_entry(text, |lines| replace_in_entry(lines, warnings)))
}

fn replace_in_entry(lines: &mut [(u32, Cow<'_, [u8]>)], warnings: &mut Warnings) {
    let Some(decoded) = decode(lines) else { return };
    let mut found = Vec::new();
    for (index, line) in decoded.iter().enumerate() {
        let names = if index == 0 { names_length(line) } else { 0 };
        // Files that were joined keep their byte-order marks, which reading skips.
        let lookalikes = line.char_indices().filter(|&found| ascii_for(found.1).is_some() && found != (0, '\u{feff}'));
        found.extend(lookalikes.map(|(at, character)| (place(line, at, names), lines[index].0, character)));
    }
    let Some(&(worst, line, character)) = found.iter().rev().max_by_key(|(place, ..)| *place) else { return };
    let shown = format!("U+{:04X}", u32::from(character));
    let is_pasted =
        worst == Place::Syntax || worst == Place::Value && found.iter().any(|found| found.0 == Place::Margin);
    let what = match ascii_for(character) {
        Some(" ") => format!("a non-breaking space ({shown})"),
        Some("") => format!("an invisible character ({shown})"),
        _ => format!("the typographic `{character}` ({shown})"),
    };
    if is_pasted {
        warnings.mended(line, format!("the entry has {what}, as from a web page; such characters are read as ASCII"));
    } else if worst == Place::Value && !has_other_text(&decoded) {
        warnings.syntax(line, format!("a value holds {what}, which is kept: if it came from a web page, retype it"));
    }
    if is_pasted || worst == Place::Margin {
        for ((_, line), text) in lines.iter_mut().zip(&decoded) {
            let pieces = text.char_indices().map(|(at, ch)| ascii_for(ch).unwrap_or(&text[at..at + ch.len_utf8()]));
            *line = pieces.collect::<String>().into_bytes().into();
        }
    }
}

/// The lines as text: UTF-8, or ASCII with the no-break spaces of Latin-1. Any others hold a terminal's own bytes.
fn decode(lines: &[(u32, Cow<'_, [u8]>)]) -> Option<Vec<String>> {
    let lines = || lines.iter().map(|(_, line)| &**line);
    // An 8-bit terminal may well have `%+\240`, raw, but has no such byte between two fields or in its description.
    let names = lines().next()?.split(|byte| b"=,:".contains(byte)).next()?;
    let is_between_fields = |line: &[u8]| line.starts_with(b"\xa0") || line.windows(2).any(|pair| pair == b",\xa0");
    let is_latin_1 = (names.contains(&0xa0) || lines().any(is_between_fields))
        && lines().flatten().all(|&byte| byte.is_ascii() || byte == 0xa0);
    match is_latin_1 {
        true => Some(lines().map(|line| line.iter().copied().map(char::from).collect()).collect()),
        // A no-break space that was taken for Latin-1 on the way has become two characters.
        false => lines().map(|line| Some(str::from_utf8(line).ok()?.replace("\u{c2}\u{a0}", "\u{a0}"))).collect(),
    }
}

fn ascii_for(character: char) -> Option<&'static str> {
    let row = LOOKALIKES.iter().find(|(_, lookalikes)| !character.is_ascii() && lookalikes.contains(character));
    row.map(|(ascii, _)| *ascii)
}

/// How much of an entry's first line is names and description.
fn names_length(line: &str) -> usize {
    let first_value = line.find(['=', '#']).unwrap_or(line.len());
    let separator = if line[..first_value].contains(':') { ':' } else { ',' };
    line[..first_value].find(separator).unwrap_or(first_value)
}

fn place(line: &str, at: usize, names: usize) -> Place {
    /// No control sequence or margin that matters is longer, and looking no further keeps a long line quick.
    const NEAR: usize = 64;
    let before = &line[line.floor_char_boundary(at.saturating_sub(NEAR))..at];
    let after = &line[at..line.floor_char_boundary(at + NEAR)];
    let is_blank = |text: &str| text.chars().all(|character| character.is_whitespace());
    let after_parameters = before.trim_end_matches(|character: char| character.is_ascii_digit() || character == ';');
    let follows = |text: &str, ends: &[&str]| ends.iter().any(|end| text.ends_with(end));
    let ascii = after.chars().next().and_then(ascii_for);
    let is_dash_in_name =
        at < names && ascii == Some("-") && after[..after.floor_char_boundary(names - at)].contains('|');
    if is_blank(after) || is_blank(before) && after.starts_with(char::is_whitespace) {
        Place::Margin
    } else if at < names && ascii != Some("") && !is_dash_in_name {
        Place::Names
    } else if is_blank(before)
        || at < names
        || follows(before.trim_end(), &[",", ":"])
        || follows(before, &["%", "%+", "%-", "%'", "%d"])
        || follows(after_parameters, &["\\E[", "\\E[?", "\\e["])
        || ascii == Some("^")
        || ascii == Some("\\") && after.chars().nth(1) == Some('E')
    {
        Place::Syntax
    } else {
        Place::Value
    }
}

/// Whether the values hold other text than ASCII, and so hold it on purpose.
fn has_other_text(lines: &[String]) -> bool {
    let values = lines.iter().filter_map(|line| Some(line.split_once('=')?.1));
    values.flat_map(str::chars).any(|character| !character.is_ascii() && ascii_for(character).is_none())
}
