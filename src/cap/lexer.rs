//! .CAP text as tokens, and bytes as .CAP literals.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a [u8]),
    Number(u16),
    Text(Vec<u8>),
    Sign(u8),
    /// Text that is no token, and why.
    Invalid(&'static str),
}

/// Yields each token with its offset.
#[derive(Clone)]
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

    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            if !self.rest().starts_with(b"//") {
                return;
            }
            self.at += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
        }
    }

    /// The bytes up to the closing quote, with escapes read.
    fn quoted(&mut self, quote: u8) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        self.at += 1;
        loop {
            let (byte, len) = match *self.rest() {
                [] | [b'\n' | b'\r', ..] | [b'\\', b'\n' | b'\r', ..] => return None,
                [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                    ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4)
                }
                [b'\\', b'0', ..] => (0, 2),
                [b'\\', name, ..] => (NAMED_ESCAPES.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1), 2),
                [byte, ..] if byte == quote => {
                    self.at += 1;
                    return Some(bytes);
                }
                [byte, ..] => (byte, 1),
            };
            bytes.push(byte);
            self.at += len;
        }
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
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

impl<'a> Iterator for Lexer<'a> {
    type Item = (usize, Token<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_blanks_and_comments();
        let start = self.at;
        let token = match *self.rest().first()? {
            END_OF_DOS_FILE => return None,
            b'0'..=b'9' => number(self.take_while(is_word_byte)),
            byte if is_word_byte(byte) => Token::Word(self.take_while(is_word_byte)),
            b'"' => match self.quoted(b'"') {
                Some(text) if text.contains(&0) => Token::Invalid("a string cannot hold a NUL"),
                Some(text) => Token::Text(text),
                None => Token::Invalid("this string has no closing quote"),
            },
            b'\'' => match self.quoted(b'\'').as_deref() {
                Some(&[byte]) => Token::Number(byte.into()),
                _ => Token::Invalid("expected one character between single quotes"),
            },
            sign @ (b',' | b':' | b'[' | b']') => {
                self.at += 1;
                Token::Sign(sign)
            }
            other => {
                self.at += 1;
                self.take_while(|byte| !byte.is_ascii_whitespace() && byte != b',');
                Token::Invalid(match other {
                    b'-' => "there is no minus sign: write -1 as 0xFFFF",
                    _ => "unexpected character (comments start with //)",
                })
            }
        };
        Some((start, token))
    }
}

/// Bytes as a string that TERMCC can read, which rules out an escaped quote.
pub(crate) fn string_literal(bytes: &[u8]) -> String {
    let mut text = String::from('"');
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
        match self.0 {
            byte @ b' '..=b'~' if !b"'\"\\".contains(&byte) => write!(f, "'{}'", char::from(byte)),
            byte => write!(f, "0x{byte:02X}"),
        }
    }
}
