//! Reads a run of decimal numbers. One vector comparison finds the ends of them all, so none waits for the one before.

use wide::i8x16;

pub(super) const MOST_DIGITS: usize = 4;
/// The four bytes before the run, so that any number can be loaded from its end, and one for each bit of a word.
const WINDOW: usize = MOST_DIGITS + 65;
/// For each count of digits, the bits that hold their values in the four bytes before their end.
static VALUES: [u32; MOST_DIGITS + 1] = [0, 0x0F00_0000, 0x0F0F_0000, 0x0F0F_0F00, 0x0F0F_0F0F];

/// The bytes that a short list, and a long one, is kept in.
pub(super) const SHORT: usize = 16;
pub(super) const LONG: usize = 48;
/// Lists of a length between these are mostly single direct colours, which seldom come again.
const LONGEST_SHORT: usize = 12;
const SHORTEST_LONG: usize = 21;
static LIST_MASKS: [[u8; LONG]; 2] = [[0xFF; LONG], [0; LONG]];

/// Room for the first or the last bytes of the input.
pub(super) type Spare = [u8; WINDOW];
pub(super) const SPARE: Spare = [0; WINDOW];

#[derive(Clone, Copy)]
pub(super) struct Numbers<'a> {
    window: &'a [u8; WINDOW],
    /// A bit for each byte from `at` on that is no digit, among the first 32. The top bit is too far off to end a number.
    ends: u64,
    at: usize,
}

impl<'a> Numbers<'a> {
    #[inline(always)]
    pub fn from(input: &'a [u8], start: usize, spare: &'a mut Spare) -> Self {
        let whole = input.get(start.wrapping_sub(MOST_DIGITS)..).and_then(<[u8]>::first_chunk);
        let window = if let Some(whole) = whole { whole } else { padded(&input[start..], spare) };
        Self { window, ends: others(window, b'9', 2) | 1 << 63, at: 0 }
    }

    /// The length of the whole run, with its colons and semicolons and the byte after it, if that is worth remembering.
    #[inline(always)]
    pub fn list_len(&self) -> Option<usize> {
        let len = |chunks| others(self.window, b';', chunks).trailing_zeros() as usize + 1;
        match len(2) {
            short @ ..=LONGEST_SHORT => Some(short),
            ..SHORTEST_LONG => None,
            _ => Some(len(3)).filter(|&len| len <= LONG),
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.window[MOST_DIGITS..]
    }

    /// The first `len` bytes, and then zeros, in words.
    #[inline(always)]
    pub fn list<const WORDS: usize>(&self, len: usize) -> [u64; WORDS] {
        let word = |bytes: &[u8], place: usize| bytemuck::pod_read_unaligned::<u64>(&bytes[8 * place..][..8]);
        let mask = &LIST_MASKS.as_flattened()[LONG - len.min(LONG)..];
        std::array::from_fn(|place| word(self.bytes(), place) & word(mask, place))
    }

    /// How many bytes the numbers that were passed take up.
    pub fn passed(&self) -> usize {
        self.at
    }

    /// The next number, how many digits it has, and the byte after them. None past four digits, or past the search.
    #[inline(always)]
    pub fn peek(&self) -> Option<(i16, usize, u8)> {
        let end = self.ends.trailing_zeros() as usize;
        let (digits, &[a, b, c, d, after]) = (end.wrapping_sub(self.at), self.window[end..].first_chunk()?);
        let four = u32::from_le_bytes([a, b, c, d]) & VALUES.get(digits)?;
        let pairs = four.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF;
        Some(((pairs.wrapping_mul(100 << 16 | 1) >> 16) as i16, digits, after))
    }

    #[inline(always)]
    pub fn pass(&mut self) {
        (self.at, self.ends) = (self.ends.trailing_zeros() as usize + 1, self.ends & (self.ends - 1));
    }
}

/// A bit for each byte that is not from `0` to `last`, in so many chunks of 16.
#[inline(always)]
fn others(window: &Spare, last: u8, chunks: usize) -> u64 {
    (0..chunks).fold(0, |bits, chunk| {
        // This takes `0` to the bottom of the signed range.
        let bytes =
            bytemuck::pod_read_unaligned::<i8x16>(&window[MOST_DIGITS + 16 * chunk..][..16]) + i8x16::splat(0x50);
        bits | u64::from(bytes.simd_gt(i8x16::splat(i8::MIN + (last - b'0') as i8)).to_bitmask()) << (16 * chunk)
    })
}

/// Digits follow the input, so that a number which it cuts short has no end.
#[cold]
fn padded<'a>(bytes: &[u8], spare: &'a mut Spare) -> &'a Spare {
    spare.fill(b'0');
    spare[MOST_DIGITS..].iter_mut().zip(bytes).for_each(|(place, &byte)| *place = byte);
    spare
}
