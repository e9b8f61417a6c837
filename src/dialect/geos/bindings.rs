//! A set of bindings that GEOS can tell apart: no pattern in it starts another.

use super::MAX_FILE;
use super::function::IGNORE;
use super::pattern::{Token, spell};

/// The bytes kept for the comment and the flags.
pub(super) const HEADING: usize = 256;

#[derive(Default)]
pub(super) struct Bindings {
    bound: Vec<(Vec<Token>, u8)>,
    /// The length of their lines.
    size: usize,
}

impl Bindings {
    /// Makes GEOS carry out `function` on receiving `tokens`, or says why it cannot.
    ///
    /// A string often starts with others, as `clear` does with `home`. Those run alone, and only the rest is bound.
    pub(super) fn add(&mut self, tokens: &[Token], function: u8) -> Result<(), &'static str> {
        let mut rest = tokens;
        while let Some((pattern, other, length)) = self.longest_start(rest) {
            if length == tokens.len() && other != function && function != IGNORE {
                // A literal may stand beside a `%d` that matches it too.
                if pattern.iter().any(|token| matches!(token, Token::Digits(_)))
                    && !tokens.iter().any(|token| token.is_argument())
                {
                    break;
                }
                return Err("its bytes are bound to another function");
            }
            rest = &rest[length..];
        }
        match rest.first() {
            None => return Ok(()),
            Some(Token::Byte(b' '..=b'}') | Token::Digits(_) | Token::Any(_)) => {
                return Err("GEOS would take it for text");
            }
            Some(Token::Byte(_)) => {}
        }
        if self.bound.iter().any(|(other, _)| clashes(rest, other)) {
            return Err("GEOS could not tell it from another pattern");
        }
        let size = self.size + line(rest, function).len();
        if size + HEADING > MAX_FILE {
            return Err("a GEOS file holds only 8192 bytes");
        }
        self.size = size;
        self.bound.push((rest.to_vec(), function));
        Ok(())
    }

    /// The binding that GEOS would fire on the start of `tokens`, and how many of them it takes.
    fn longest_start(&self, tokens: &[Token]) -> Option<(&[Token], u8, usize)> {
        let starts = self
            .bound
            .iter()
            .filter_map(|(pattern, function)| Some((&pattern[..], *function, matched(pattern, tokens)?)));
        starts.min_by_key(|&(pattern, ..)| pattern)
    }

    /// The lines of the file: at each place, `*` after any other byte, and bytes before `%d`.
    pub(super) fn lines(mut self) -> impl Iterator<Item = String> {
        let rank = |token: &Token| (token.is_argument(), *token == Token::Byte(b'*'), token.bare());
        self.bound.sort_by(|(a, _), (b, _)| a.iter().map(rank).cmp(b.iter().map(rank)));
        self.bound.into_iter().map(|(tokens, function)| line(&tokens, function))
    }
}

fn line(tokens: &[Token], function: u8) -> String {
    format!("{}\t{function}\r\n", spell(tokens))
}

/// How many of `tokens`, from the first, `pattern` matches.
fn matched(pattern: &[Token], tokens: &[Token]) -> Option<usize> {
    pattern.iter().try_fold(0, |at, wanted| {
        let length = match (wanted, tokens.get(at)?) {
            (Token::Digits(_), Token::Byte(b'0'..=b'9')) => {
                tokens[at..].iter().take_while(|token| matches!(token, Token::Byte(b'0'..=b'9'))).count()
            }
            (Token::Any(_), Token::Byte(_)) => 1,
            (wanted, found) if wanted.bare() == found.bare() => 1,
            _ => return None,
        };
        Some(at + length)
    })
}

/// Whether one pattern starts the other, or they part where one has `%c`.
fn clashes(a: &[Token], b: &[Token]) -> bool {
    let parting = a.iter().zip(b).map(|(a, b)| [a.bare(), b.bare()]).find(|[a, b]| a != b);
    parting.is_none_or(|tokens| tokens.contains(&Token::Any(0)))
}
