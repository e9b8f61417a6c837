//! The code that answers the host.

use super::Emitter;
use crate::cap::lexer::{ByteLiteral, string_literal};
use crate::convert::inferred::node::ESC;
use crate::convert::inferred::pattern::{self, Token};
use crate::entry::NUL;
use crate::entry::param::{Op, Template};

/// What a VT100 answers, for an entry that does not say.
const CURSOR_REPORT: &[u8] = b"\x1b[%i%d;%dR";
const IDENTITY: &[u8] = b"\x1b[?1;2c";
const LONGEST: usize = 64;

/// One string that a pattern like those of `u8` matches: `\E/K` for `\E/[KL]`, and `\E[?1;2c` for `\E[?%[;0123456789]c`.
fn sample(mut pattern: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while !pattern.is_empty() {
        let is_choice = bytes.last() != Some(&ESC) && pattern.starts_with(b"[");
        let set = pattern.strip_prefix(b"%[").or(pattern.strip_prefix(b"[").filter(|_| is_choice));
        let set = set.and_then(|rest| Some(rest.split_at(memchr::memchr(b']', rest)?)));
        let (part, rest): (&[u8], _) = match (set, pattern) {
            (Some((set, rest)), _) if b"12;".iter().all(|byte| set.contains(byte)) => (b"1;2", &rest[1..]),
            (Some((set, rest)), _) => (&set[..set.len().min(1)], &rest[1..]),
            (None, [b'%', b'd' | b'c' | b's', rest @ ..]) => (b"1", rest),
            (None, _) => pattern.split_at(1),
        };
        bytes.extend(part);
        pattern = rest;
    }
    bytes
}

impl Emitter<'_> {
    fn send(&mut self, bytes: &[u8]) {
        if self.out.has("remstr") && !bytes.is_empty() && !bytes.contains(&NUL) {
            return self.out.op("remstr", string_literal(bytes));
        }
        for &byte in bytes {
            self.out.op("load", ByteLiteral(if byte == NUL { 0 } else { byte }));
            self.out.code("remote");
        }
    }

    /// Sends a string whose parameters are the cursor's row and column. False if it cannot be worked out.
    pub(super) fn reply(&mut self, format: &[u8]) -> bool {
        if !format.contains(&b'%') {
            self.send(format);
            return true;
        }
        let template = Template::parse(format);
        let Some(tokens) = pattern::invert(&template, 2, 80).filter(|tokens| tokens.len() < LONGEST) else {
            return false;
        };
        if self.traits.old && tokens.iter().any(|token| matches!(token, Token::Number(_))) {
            return true;
        }
        let has_three_digits = template.ops().iter().any(|op| matches!(op, Op::Print(format) if format.width == 3));
        let decimal = if has_three_digits { "escape ReplyThreeDigits; pc remnum" } else { "remnum" };
        self.out.code("getxy");
        for part in tokens.chunk_by(|a, b| a.byte().is_some() && b.byte().is_some()) {
            let (offset, send) = match &part[0] {
                Token::Number(Some(value)) => (value.offset, decimal),
                Token::Coded(_, code) => {
                    (code.runs.first().map_or(0, |run| i16::from(run.first) - run.value), "remote")
                }
                _ => {
                    self.send(&part.iter().filter_map(Token::byte).collect::<Vec<_>>());
                    continue;
                }
            };
            self.out.code(if part[0].param() == Some(0) { "gety" } else { "getx" });
            self.out.add(offset);
            self.out.code(send);
        }
        true
    }

    pub(super) fn report_cursor(&mut self) {
        let stated = self.entry.string("u6").filter(|format| format.contains(&b'%'));
        if !stated.is_some_and(|format| self.reply(format)) {
            self.reply(CURSOR_REPORT);
        }
    }

    pub(super) fn report_identity(&mut self) {
        let stated = self.entry.string("u8").filter(|pattern| pattern.len() < LONGEST).map(sample);
        self.send(stated.as_deref().unwrap_or(IDENTITY));
    }
}
