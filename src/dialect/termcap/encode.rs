//! Translating a terminfo template into termcap's `%` codes.
//!
//! Only the codes of 4.3BSD are written, since most readers take GNU's and Waterloo's for something else.

use crate::dialect::layout::{Field, Piece, Print, layout};
use crate::entry::param::Template;

/// A template in termcap's codes, without its delays.
pub(in crate::dialect) struct Encoded {
    pub bytes: Vec<u8>,
    /// Whether a number that was filled with blanks will be filled with zeros.
    pub gains_zeros: bool,
    /// Whether it needs `%n`, `%B`, `%D`, `%>` or `%s`.
    pub has_rare_codes: bool,
}

/// Gives `None` if termcap cannot say it.
pub(in crate::dialect) fn encode(template: &Template) -> Option<Encoded> {
    let pieces = layout(template)?;
    [(0, 0), (1, 0), (0, 0o140)].into_iter().find_map(|(increment, mask)| encode_with(&pieces, increment, mask))
}

/// `increment` and `mask` are what `%i` and `%n` do to the first two parameters.
fn encode_with(pieces: &[Piece], increment: i32, mask: i32) -> Option<Encoded> {
    let mut encoded = Encoded { bytes: Vec::new(), gains_zeros: false, has_rare_codes: mask != 0 };
    let (mut position, mut reversed) = (0, false);
    for piece in pieces {
        let field = match piece {
            Piece::Field(field) => field,
            Piece::Text(text) => {
                encoded.bytes.extend(Template::quote(text));
                continue;
            }
        };
        if position == 0 {
            reversed = field.param == 1;
            let codes = [(increment != 0, b"%i"), (reversed, b"%r"), (mask != 0, b"%n")];
            encoded.bytes.extend(codes.into_iter().filter(|(needed, _)| *needed).flat_map(|(_, code)| code));
        }
        let is_first_two = position < 2;
        if field.param != if reversed && is_first_two { 1 - position } else { position } {
            return None;
        }
        encoded.field(field, |value| if is_first_two { value.wrapping_add(increment) ^ mask } else { value })?;
        position += 1;
    }
    Some(encoded)
}

impl Encoded {
    /// `held` gives what termcap holds for the parameter by the time it comes to this field.
    fn field(&mut self, field: &Field, held: impl Fn(i32) -> i32) -> Option<()> {
        let coded = |code: &[u8], coding: &dyn Fn(i32) -> i32| {
            Some((code.to_vec(), field.offset(|value| coding(held(value)))?))
        };
        let operand = |value: i32| u8::try_from(value).ok().filter(|&byte| byte != 0);
        let (code, offset) = coded(b"", &|value| value)
            .or_else(|| coded(b"%B", &|value| value.wrapping_add(value / 10 * 6)))
            .or_else(|| coded(b"%D", &|value| value.wrapping_sub(value % 16 * 2)))
            .or_else(|| {
                let (limit, extra) = field.first_jump().map(|(last, extra)| (held(last), extra))?;
                let code = [b'%', b'>', operand(limit)?, operand(extra)?];
                coded(&code, &|value| if value > limit { value.wrapping_add(extra) } else { value })
            })?;
        self.has_rare_codes |= !code.is_empty() || field.print == Print::Text;
        self.bytes.extend(code);
        match (field.print, offset) {
            (Print::Byte, 0) => self.bytes.extend(b"%."),
            (Print::Byte, _) => self.bytes.extend([b'%', b'+', operand(offset)?]),
            (Print::Text, _) => self.bytes.extend(b"%s"),
            (Print::Decimal { width: 0 | 1, .. }, 0) => self.bytes.extend(b"%d"),
            (Print::Decimal { width: width @ (2 | 3), zeros }, 0) => {
                self.gains_zeros |= !zeros;
                self.bytes.extend([b'%', b'0' + width as u8]);
            }
            _ => return None,
        }
        Some(())
    }
}
