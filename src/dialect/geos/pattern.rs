//! The pattern of one binding: as a .tc file spells it, and as a terminfo string.

use std::fmt::Write;

use crate::dialect::layout::{Piece, Print, layout};
use crate::entry::NUL;
use crate::entry::param::Template;

/// One step of a pattern. An argument carries what the host added to it, which GEOS subtracts.
///
/// Sorted patterns are in the order that GEOS needs: digits before `%d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Token {
    /// With NUL in its held form.
    Byte(u8),
    /// `%d`
    Digits(u8),
    /// `%c`
    Any(u8),
}

impl Token {
    /// What it matches, without the adjustment of an argument.
    pub(super) fn bare(self) -> Self {
        match self {
            Self::Byte(_) => self,
            Self::Digits(_) => Self::Digits(0),
            Self::Any(_) => Self::Any(0),
        }
    }

    pub(super) fn is_argument(self) -> bool {
        !matches!(self, Self::Byte(_))
    }

    fn byte(byte: u8) -> Self {
        Self::Byte(if byte == 0 { NUL } else { byte })
    }
}

#[derive(Debug, Default)]
pub(super) struct Pattern {
    pub tokens: Vec<Token>,
    /// `%r`
    reversed: bool,
}

/// Reads a pattern, and tells `warn` of what GEOS would take otherwise than it seems.
pub(super) fn parse(mut rest: &[u8], mut warn: impl FnMut(&str)) -> Pattern {
    let mut pattern = Pattern::default();
    let mut adjustment = None;
    while let Some(&first) = rest.split_off_first() {
        let second = if b"\\^%".contains(&first) { rest.first().copied() } else { None };
        let token = match (first, second) {
            (b'\\', Some(_)) => Token::byte(escaped(&mut rest, &mut warn)),
            (_, None) => Token::byte(first),
            (_, Some(second)) => {
                rest = &rest[1..];
                match (first, second) {
                    (b'^', _) => Token::byte(second & 0x1f),
                    (_, b'd') => Token::Digits(adjustment.take().unwrap_or(0)),
                    (_, b'c') => Token::Any(adjustment.take().unwrap_or(0)),
                    (_, b'i' | b'+') => {
                        let operand = if second == b'i' { Some(&1) } else { rest.split_off_first() };
                        let is_octal = operand == Some(&b'\\') && rest.first().is_some_and(u8::is_ascii_digit);
                        let operand =
                            if is_octal { escaped(&mut rest, &mut warn) } else { operand.copied().unwrap_or(0) };
                        if adjustment.replace(operand).is_some() {
                            warn("`%i` and `%+` do not add up: the last one before an argument counts");
                        }
                        continue;
                    }
                    (_, b'r') => {
                        warn("GEOS takes `%r` for the letter r; here it reverses the arguments, as documented");
                        pattern.reversed = true;
                        continue;
                    }
                    _ => Token::byte(second),
                }
            }
        };
        pattern.tokens.push(token);
    }
    if adjustment.is_some() {
        warn("`%i` and `%+` match nothing: `%d` or `%c` must follow");
    }
    pattern
}

/// Takes what follows a backslash off the front of `rest`.
fn escaped(rest: &mut &[u8], warn: &mut impl FnMut(&str)) -> u8 {
    let (digits, after) = rest.split_at(rest.iter().take(3).take_while(|digit| digit.is_ascii_digit()).count());
    if !digits.is_empty() {
        if digits.len() < 3 {
            warn("GEOS needs three digits in an octal escape");
        }
        *rest = after;
        return digits.iter().fold(0u8, |value, digit| value.wrapping_mul(8).wrapping_add(digit - b'0'));
    }
    match rest.split_off_first().copied().unwrap_or(b'\\') {
        b'%' => rest.split_off_first().copied().unwrap_or(b'%'),
        name if b"Eenrtbf".contains(&name) => crate::entry::notation::named_escape(name).unwrap_or(name),
        other => other,
    }
}

impl Pattern {
    pub(super) fn arguments(&self) -> usize {
        self.tokens.iter().filter(|token| token.is_argument()).count()
    }

    /// The terminfo string with which a host would send what the pattern matches.
    pub(super) fn to_terminfo(&self) -> Vec<u8> {
        let arguments: Vec<_> = self.tokens.iter().copied().filter(|token| token.is_argument()).collect();
        let counts_from_one = !arguments.is_empty() && arguments.iter().take(2).all(|&token| token == Token::Digits(1));
        let mut bytes = Vec::new();
        let mut position = 0;
        for (at, &token) in self.tokens.iter().enumerate() {
            let (offset, print) = match token {
                Token::Byte(byte) => {
                    bytes.extend(if arguments.is_empty() { vec![byte] } else { Template::quote(&[byte]) });
                    continue;
                }
                // With nothing to end the number, GEOS stops at its second digit.
                Token::Digits(offset) if at + 1 == self.tokens.len() => (offset, "%02d"),
                Token::Digits(offset) => (offset, "%d"),
                Token::Any(offset) => (offset, "%c"),
            };
            let start = if counts_from_one && position == 0 { "%i" } else { "" };
            let param = if self.reversed && position < 2 { 2 - position } else { position + 1 };
            let sum = if offset == 0 || counts_from_one || position >= 2 {
                String::new()
            } else {
                format!("%{{{offset}}}%+")
            };
            bytes.extend(format!("{start}%p{param}{sum}{print}").bytes());
            position += 1;
        }
        bytes
    }
}

/// The pattern for what a template sends, or why there is none. Unless `needs_values`, it only has to match.
pub(super) fn from_template(template: &Template, needs_values: bool) -> Result<Vec<Token>, &'static str> {
    const TOO_RICH: &str = "it is too long for a GEOS pattern, or has % codes that none can match";
    let mut tokens = Vec::new();
    let mut position = 0;
    for piece in layout(template).ok_or(TOO_RICH)? {
        let field = match piece {
            Piece::Field(field) => field,
            Piece::Text(text) => {
                tokens.extend(text.into_iter().map(Token::byte));
                continue;
            }
        };
        if needs_values && field.param != position {
            return Err("GEOS cannot take its parameters in this order");
        }
        let offset = if needs_values {
            field.offset(|value| value).and_then(|offset| u8::try_from(offset).ok())
        } else {
            Some(0)
        };
        tokens.push(match (field.print, offset.ok_or(TOO_RICH)?) {
            (Print::Byte, offset) => Token::Any(offset),
            (Print::Decimal { zeros: true, .. }, offset) => Token::Digits(offset),
            _ => return Err(TOO_RICH),
        });
        position += 1;
    }
    // GEOS drops padding by itself.
    while tokens.pop_if(|last| *last == Token::Byte(NUL)).is_some() {}
    let ends_number = |next: Option<&Token>| matches!(next, Some(Token::Byte(byte)) if !byte.is_ascii_digit());
    if position > super::MAX_ARGUMENTS {
        Err("a GEOS pattern takes at most four parameters")
    } else if (0..tokens.len()).any(|at| matches!(tokens[at], Token::Digits(_)) && !ends_number(tokens.get(at + 1))) {
        Err("GEOS cannot tell where its number ends")
    } else {
        Ok(tokens)
    }
}

/// Spells a pattern with printable characters only.
pub(super) fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for &token in tokens {
        _ = match token {
            Token::Byte(0x1b) => write!(text, "\\E"),
            Token::Byte(control @ 1..=0x1f) => write!(text, "^{}", char::from(control + 0x40)),
            Token::Byte(b'%') => write!(text, "%%"),
            Token::Byte(special @ (b'\\' | b'^')) => write!(text, "\\{}", char::from(special)),
            Token::Byte(byte @ b'!'..=b'~') if !(text.is_empty() && b";:".contains(&byte)) => {
                text.write_char(byte.into())
            }
            Token::Byte(byte) => write!(text, "\\{byte:03o}"),
            Token::Digits(offset) | Token::Any(offset) => {
                let code = if token.bare() == Token::Any(0) { "%c" } else { "%d" };
                match offset {
                    0 => write!(text, "{code}"),
                    1 => write!(text, "%i{code}"),
                    _ => write!(text, "%+\\{offset:03o}{code}"),
                }
            }
        };
    }
    text
}
