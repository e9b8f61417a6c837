//! .CAP text as tokens, and bytes as .CAP literals.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a [u8]),
    Number(u16),
    /// What stands between the quotes, for [`unescaped`].
    Text(&'a [u8]),
    Sign(u8),
    /// Text that is no token, and why.
    Invalid(&'static str),
    /// What every text ends in, however often it is asked for more.
    End,
}

pub(super) struct Lexer<'a> {
    source: &'a [u8],
    at: usize,
}

const NAMED_ESCAPES: [(u8, u8); 4] = [(b'n', b'\n'), (b'r', b'\r'), (b'b', 8), (b't', b'\t')];
const END_OF_DOS_FILE: u8 = 0x1A;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        Self { source, at: if source.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 } }
    }

    fn rest(&self) -> &'a [u8] {
        &self.source[self.at..]
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let len = rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    /// What stands before the closing quote, if the line has one.
    fn quoted(&mut self, quote: u8) -> Option<&'a [u8]> {
        self.at += 1;
        let start = self.at;
        loop {
            self.at += match *self.rest() {
                [] | [b'\n' | b'\r', ..] | [b'\\', b'\n' | b'\r', ..] => return None,
                [b'\\', _, ..] => 2,
                [byte, ..] if byte == quote => {
                    self.at += 1;
                    return Some(&self.source[start..self.at - 1]);
                }
                _ => 1,
            };
        }
    }

    /// The next token, and its offset.
    #[inline(always)]
    pub fn token(&mut self) -> (usize, Token<'a>) {
        loop {
            let start = self.at;
            let token = match self.source.get(start) {
                Some(byte) if byte.is_ascii_whitespace() => {
                    self.at += 1;
                    continue;
                }
                Some(b'0'..=b'9') => number(self.take_while(is_word_byte)),
                Some(&byte) if is_word_byte(byte) => Token::Word(self.take_while(is_word_byte)),
                Some(&sign @ (b',' | b':' | b'[' | b']')) => {
                    self.at += 1;
                    Token::Sign(sign)
                }
                Some(b'/') if self.rest().starts_with(b"//") => {
                    self.skip_comment();
                    continue;
                }
                None | Some(&END_OF_DOS_FILE) => Token::End,
                Some(&byte) => self.rare_token(byte),
            };
            return (start, token);
        }
    }

    #[inline(never)]
    fn skip_comment(&mut self) {
        self.at += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
    }

    #[inline(never)]
    fn rare_token(&mut self, first: u8) -> Token<'a> {
        match first {
            b'"' => match self.quoted(b'"') {
                Some(text) if unescaped(text).any(|byte| byte == 0) => Token::Invalid("a string cannot hold a NUL"),
                Some(text) => Token::Text(text),
                None => Token::Invalid("this string has no closing quote"),
            },
            b'\'' => {
                let mut bytes = unescaped(self.quoted(b'\'').unwrap_or_default());
                match (bytes.next(), bytes.next()) {
                    (Some(byte), None) => Token::Number(byte.into()),
                    _ => Token::Invalid("expected one character between single quotes"),
                }
            }
            _ => {
                self.at += 1;
                self.take_while(|byte| !byte.is_ascii_whitespace() && byte != b',');
                Token::Invalid(match first {
                    b'-' => "there is no minus sign: write -1 as 0xFFFF",
                    _ => "unexpected character (comments start with //)",
                })
            }
        }
    }
}

/// The bytes that the text between two quotes stands for.
pub(super) fn unescaped(mut text: &[u8]) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let (byte, len) = match *text {
            [] => return None,
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', name, ..] => (NAMED_ESCAPES.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1), 2),
            [byte, ..] => (byte, 1),
        };
        text = &text[len..];
        Some(byte)
    })
}

fn is_word_byte(byte: u8) -> bool {
    static TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

fn number(text: &[u8]) -> Token<'_> {
    let (digits, radix) = match text {
        [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => (digits, 16),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    let mut value = 0;
    for &digit in digits {
        let Some(digit) = char::from(digit).to_digit(radix) else {
            return Token::Invalid("not a number: write decimal, 0x and hex digits, or 0 and octal digits");
        };
        value = (value * radix + digit).min(0x10000);
    }
    u16::try_from(value).map_or(Token::Invalid("this number does not fit in 16 bits"), Token::Number)
}

/// Bytes as a string that TERMCC can read, which rules out an escaped quote.
pub(crate) fn string_literal(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(4 * bytes.len() + 2);
    text.push('"');
    for &byte in bytes {
        match byte {
            b' '..=b'~' if byte != b'"' && byte != b'\\' => text.push(byte.into()),
            _ => text.extend([
                '\\',
                (b'0' + (byte >> 6)).into(),
                (b'0' + (byte >> 3 & 7)).into(),
                (b'0' + (byte & 7)).into(),
            ]),
        }
    }
    text + "\""
}

/// A byte as a character constant where that reads better than a number.
pub(crate) struct ByteLiteral(pub u8);

impl std::fmt::Display for ByteLiteral {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let digit = |digit: u8| b"0123456789ABCDEF"[usize::from(digit)];
        let text: &[u8] = match self.0 {
            byte @ b' '..=b'~' if !matches!(byte, b'\'' | b'"' | b'\\') => &[b'\'', byte, b'\''],
            byte => &[b'0', b'x', digit(byte >> 4), digit(byte & 15)],
        };
        f.write_str(str::from_utf8(text).unwrap_or_default())
    }
}
