//! The line-drawing characters, and the bytes that a terminal draws them with.

use crate::entry::Entry;

/// Each key of `acsc`, its character, and the nearest in code page 437. Of two with the same byte, the earlier wins.
#[rustfmt::skip]
const GLYPHS: [(u8, char, char); 38] = [
    (b'q', '─', '─'), (b'x', '│', '│'), (b'l', '┌', '┌'), (b'k', '┐', '┐'), (b'm', '└', '└'), (b'j', '┘', '┘'),
    (b't', '├', '├'), (b'u', '┤', '┤'), (b'w', '┬', '┬'), (b'v', '┴', '┴'), (b'n', '┼', '┼'), (b'a', '▒', '▒'),
    (b'`', '◆', '♦'), (b'f', '°', '°'), (b'g', '±', '±'), (b'o', '⎺', '─'), (b'p', '⎻', '─'), (b'r', '⎼', '─'),
    (b's', '⎽', '_'), (b'y', '≤', '≤'), (b'z', '≥', '≥'), (b'{', 'π', 'π'), (b'|', '≠', '╪'), (b'}', '£', '£'),
    (b'~', '·', '·'), (b'h', '␤', '░'), (b'i', '␋', '§'), (b'b', '␉', '→'), (b'c', '␌', '♀'), (b'd', '␍', '♪'),
    (b'e', '␊', '◙'), (b'_', ' ', ' '),
    (b'0', '█', '█'), (b'+', '→', '→'), (b',', '←', '←'), (b'-', '↑', '↑'), (b'.', '↓', '↓'), (b'I', '☃', '§'),
];

/// A byte, the character that it draws, and that character's stand-in on the PC.
pub(crate) type Mapping = (u8, char, char);

/// What the entry's `acsc` says.
pub(crate) fn of_entry(entry: &Entry) -> Vec<Mapping> {
    let pairs = entry.string("acsc").unwrap_or_default().as_chunks::<2>().0;
    let mut mappings: Vec<Mapping> = Vec::new();
    for (key, ch, on_pc) in GLYPHS {
        if let Some(&[_, byte]) = pairs.iter().rfind(|pair| pair[0] == key)
            && (byte != b' ' || entry.string("smacs").is_some())
            && !mappings.iter().any(|mapping| mapping.0 == byte)
        {
            // Away from DEC's own set, these two keys mean a board of squares and a lantern.
            mappings.push((byte, if b"hi".contains(&key) && byte != key { on_pc } else { ch }, on_pc));
        }
    }
    mappings
}

/// The set of a family, or else DEC's special graphics, where `own` does not say otherwise.
pub(crate) fn of_family(own: &[Mapping], (bytes, chars): (&str, &str)) -> Vec<Mapping> {
    let on_pc = |ch| GLYPHS.iter().find(|glyph| glyph.1 == ch).map_or(ch, |glyph| glyph.2);
    let family = bytes.bytes().zip(chars.chars()).map(|(byte, ch)| (byte, ch, on_pc(ch)));
    let dec = GLYPHS.into_iter().filter(|glyph| glyph.0 >= b'_' && bytes.is_empty());
    let others = family.chain(dec).filter(|glyph| !own.iter().any(|mapping| mapping.0 == glyph.0));
    own.iter().copied().chain(others).collect()
}
