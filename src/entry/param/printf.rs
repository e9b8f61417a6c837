//! The printf-like codes: `%d`, `%02x`, `%:-16s`.

use std::iter::repeat_n;

use super::parse::take_number;

/// Wider fields are cut to this, so that a short string cannot expand without bound.
const MAX_WIDTH: i32 = 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Printf {
    /// One of `d u o x X s`.
    pub conversion: u8,
    pub width: usize,
    pub precision: Option<usize>,
    /// `0`
    pub zeros: bool,
    /// `-`
    pub left: bool,
    /// `#`
    pub alternate: bool,
    /// `+` or a space, to put before a number that is not negative.
    pub sign: Option<u8>,
}

impl Printf {
    /// Takes the flags, width and precision off the front of `rest`.
    pub(super) fn take_modifiers(rest: &mut &[u8]) -> Self {
        let mut format = Self::default();
        // Without the colon, `-` and `+` are operators.
        let mut colon = false;
        while let Some((&flag, after)) = rest.split_first() {
            match flag {
                b':' => colon = true,
                b'#' => format.alternate = true,
                b'0' => format.zeros = true,
                b' ' => format.sign = format.sign.or(Some(flag)),
                b'+' if colon => format.sign = Some(flag),
                b'-' if colon => format.left = true,
                _ => break,
            }
            *rest = after;
        }
        let size = |rest: &mut &[u8]| take_number(rest).min(MAX_WIDTH) as usize;
        format.width = size(rest);
        if let Some(after) = rest.strip_prefix(b".") {
            *rest = after;
            format.precision = Some(size(rest));
        }
        format
    }

    pub(super) fn write_text(&self, text: &[u8], out: &mut Vec<u8>) {
        self.write_field(b"", 0, &text[..self.precision.unwrap_or(usize::MAX).min(text.len())], out);
    }

    pub(crate) fn write_number(&self, number: i32, out: &mut Vec<u8>) {
        let (mut rest, radix) = match self.conversion {
            b'o' => (number.cast_unsigned(), 8),
            b'x' | b'X' => (number.cast_unsigned(), 16),
            b'u' => (number.cast_unsigned(), 10),
            _ => (number.unsigned_abs(), 10),
        };
        let symbols = if self.conversion == b'X' { b"0123456789ABCDEF" } else { b"0123456789abcdef" };
        let mut buffer = [0; 11];
        let mut start = buffer.len();
        while rest > 0 {
            start -= 1;
            buffer[start] = symbols[(rest % radix) as usize];
            rest /= radix;
        }
        let digits = &buffer[start..];

        let mut zeros = self.precision.unwrap_or(1).saturating_sub(digits.len());
        let prefix: &[u8] = match self.conversion {
            b'd' if number < 0 => b"-",
            b'd' => self.sign.as_slice(),
            b'o' if self.alternate && zeros == 0 => b"0",
            b'x' if self.alternate && number != 0 => b"0x",
            b'X' if self.alternate && number != 0 => b"0X",
            _ => b"",
        };
        if self.zeros && !self.left && self.precision.is_none() {
            zeros = zeros.max(self.width.saturating_sub(prefix.len() + digits.len()));
        }
        self.write_field(prefix, zeros, digits, out);
    }

    fn write_field(&self, prefix: &[u8], zeros: usize, body: &[u8], out: &mut Vec<u8>) {
        let blanks = self.width.saturating_sub(prefix.len() + zeros + body.len());
        let (before, after) = if self.left { (0, blanks) } else { (blanks, 0) };
        out.extend(repeat_n(b' ', before));
        out.extend_from_slice(prefix);
        out.extend(repeat_n(b'0', zeros));
        out.extend_from_slice(body);
        out.extend(repeat_n(b' ', after));
    }
}
