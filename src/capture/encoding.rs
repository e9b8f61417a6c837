//! Which encoding a capture's text is in: UTF-8 by the weight of the evidence, else the terminal's own 8-bit set.

use crate::entry::Entry;
use crate::vm::Encoding;

/// What speaks for UTF-8, less what speaks against it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Evidence(i64);

impl Evidence {
    /// What to start from for BBS art, which is UTF-8 only if something shows it.
    pub const OF_ART: Self = Self(-1);
    /// Each line has one vote, within these bounds, so that a burst of line noise cannot outweigh a page of text.
    const VOTE: (i64, i64) = (-4, 12);
    const DECISIVE: i64 = 1024;

    pub fn weigh(&mut self, text: &[u8]) {
        // A program that addresses the cursor may never end a line.
        for line in text.split(|byte| matches!(byte, b'\n' | 0x1b)).filter(|line| !line.is_ascii()) {
            let weights = line
                .utf8_chunks()
                .map(|chunk| chunk.valid().chars().map(weight).sum::<i64>() - chunk.invalid().len() as i64);
            self.0 += weights.sum::<i64>().clamp(Self::VOTE.0, Self::VOTE.1);
            if self.0 >= Self::DECISIVE {
                break;
            }
        }
    }

    pub fn is_decisive(self) -> bool {
        self.0.abs() >= Self::DECISIVE
    }

    pub fn verdict(self, eight_bit: Encoding) -> Encoding {
        if self.0 >= 0 { Encoding::Utf8 } else { eight_bit }
    }
}

/// How many bytes that are not UTF-8 one character outweighs. 8-bit text seldom spells one by chance, except that
/// neighbours in code page 437's drawings do: `─┐` is U+013F.
fn weight(ch: char) -> i64 {
    match ch.encode_utf8(&mut [0; 4]).as_bytes() {
        [_] | [0xc4..=0xdf, 0xb0..=0xbf] => 0,
        [_, _] => 4,
        _ => 12,
    }
}

/// What a terminal makes of the bytes above 127: Latin-1 if it speaks ECMA-48 and is no PC console, else 437.
pub(crate) fn eight_bit_encoding(entry: Option<&Entry>) -> Encoding {
    match entry {
        Some(entry) if speaks_ecma48(entry) && !is_pc_console(entry) => Encoding::Latin1,
        _ => Encoding::EightBit,
    }
}

pub(crate) fn speaks_ecma48(entry: &Entry) -> bool {
    let mut strings = ["cup", "cuu1", "el", "sgr0"].iter().filter_map(|name| entry.string(name));
    strings.any(|string| string.starts_with(b"\x1b[") || string.starts_with(b"\x9b"))
}

pub(crate) fn is_pc_console(entry: &Entry) -> bool {
    let has = |name, part: &[u8]| entry.string(name).is_some_and(|value| memchr::memmem::find(value, part).is_some());
    // ansi and cons25 draw a rule with the code page's own byte.
    let draws_in_437 = entry.string("acsc").is_some_and(|pairs| pairs.chunks(2).any(|pair| pair == b"q\xc4"));
    // scoansi reaches that byte through a font of the same code page.
    let has_pc_fonts = has("smacs", b"[11m") || has("smacs", b"[12m");
    // ansi.sys-old draws no lines, but saves the cursor as DOS does.
    let saves_as_dos = has("sc", b"\x1b[s") && entry.string("acsc").is_none();
    speaks_ecma48(entry) && (draws_in_437 || has_pc_fonts || saves_as_dos)
}
