//! Finding text in the input, a chunk or a character at a time.

use wide::{i8x16, u8x16};

use super::glyph::{Glyph, WIDE, width_of};

/// How many bytes of text are examined and written at once.
pub(super) const CHUNK: usize = 16;

/// Bytes in a vector register.
#[derive(Clone, Copy)]
pub(super) struct Chunk(u8x16);

impl Chunk {
    #[inline]
    pub fn at_start_of(bytes: &[u8]) -> Option<Self> {
        bytes.first_chunk::<CHUNK>().map(|&bytes| Self(bytemuck::cast(bytes)))
    }

    /// How many bytes at its start are printable ASCII.
    #[inline]
    pub fn printable_len(self) -> usize {
        // Adding 1 makes DEL negative, like the upper half, and leaves the controls at 32 or less.
        let shifted = bytemuck::cast::<_, i8x16>(self.0) + i8x16::splat(1);
        shifted.simd_gt(i8x16::splat(32)).to_bitmask().trailing_ones() as usize
    }

    #[inline]
    pub fn glyphs(self) -> [Glyph; CHUNK] {
        let widen =
            |bytes| [u8x16::interleave_low(bytes, u8x16::splat(0)), u8x16::interleave_high(bytes, u8x16::splat(0))];
        let [low, high] = widen(self.0);
        bytemuck::cast::<_, [Glyph; CHUNK]>([widen(low), widen(high)]).map(Glyph::from_le)
    }
}

const RECENT_BITS: u32 = 10;

/// The glyphs of the UTF-8 characters last seen, by their bytes. To find one takes none of the branches of decoding it.
pub(super) struct RecentGlyphs(Box<[(u32, Glyph); 1 << RECENT_BITS]>);

impl RecentGlyphs {
    pub fn new() -> Self {
        Self(Box::new([(0, 0); 1 << RECENT_BITS]))
    }

    /// The character that `bytes` start with and its length, if it is not ASCII and takes up a cell or two.
    #[inline(always)]
    pub fn at_start_of(&mut self, bytes: &[u8]) -> Option<(Glyph, usize)> {
        let four = bytes.first_chunk::<4>().filter(|four| four[0] >= 0xC0)?;
        let len = 2 + usize::from(four[0] >= 0xE0) + usize::from(four[0] >= 0xF0);
        let key = u32::from_le_bytes(*four) & u32::MAX >> (32 - 8 * len);
        let slot = &mut self.0[(key.wrapping_mul(0x9E37_79B1) >> (32 - RECENT_BITS)) as usize];
        if slot.0 != key {
            *slot = (key, glyph_at_start_of(four)?);
        }
        Some((slot.1, len))
    }
}

#[inline(never)]
fn glyph_at_start_of(bytes: &[u8]) -> Option<Glyph> {
    let (ch, _) = decode(bytes)?;
    let width = width_of(ch).filter(|&width| width > 0)?;
    Some(Glyph::from(ch) | if width > 1 { WIDE } else { 0 })
}

/// The character that `bytes` start with and its length, if it is whole and valid UTF-8 of two to four bytes.
pub(super) fn decode(bytes: &[u8]) -> Option<(char, usize)> {
    let bits = |byte: u8, shift| u32::from(byte & 0x3F) << shift;
    let (code, least, len) = match *bytes {
        [a @ 0xC0..0xE0, b @ 0x80..0xC0, ..] => (bits(a, 6) | bits(b, 0), 0x80, 2),
        [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => (bits(a & 15, 12) | bits(b, 6) | bits(c, 0), 0x800, 3),
        [a @ 0xF0..0xF8, b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
            (bits(a & 7, 18) | bits(b, 12) | bits(c, 6) | bits(d, 0), 0x1_0000, 4)
        }
        _ => return None,
    };
    Some((char::from_u32(code).filter(|_| code >= least)?, len))
}
