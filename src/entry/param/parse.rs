//! Decoding terminfo's `%` codes and delays.

use super::{Binary, Delay, Op, Printf, Unary};

/// What is read as more than text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Codes,
    Delays,
    Both,
}

pub(super) fn template(bytes: &[u8], reading: Reading) -> Vec<Op> {
    let ops = decode(bytes, reading);
    let is_complete = reading == Reading::Delays || ops.iter().any(|op| matches!(op, Op::Param(_)));
    if is_complete { ops } else { with_implicit_params(ops) }
}

fn decode(mut rest: &[u8], reading: Reading) -> Vec<Op> {
    let (codes, delays) = (reading != Reading::Delays, reading != Reading::Codes);
    let mut ops = Vec::new();
    while let Some((&byte, after)) = rest.split_first() {
        rest = after;
        let delay = if byte == b'$' && delays { bracketed_delay(&mut rest) } else { None };
        match (byte, delay) {
            (_, Some(delay)) => ops.push(Op::Delay(delay)),
            (b'%', _) if codes && rest.first() != Some(&b'%') => ops.extend(code(&mut rest)),
            _ => {
                if codes && byte == b'%' {
                    rest.split_off_first();
                }
                let (plain, after) = rest.split_at(rest.iter().take_while(|byte| !matches!(byte, b'$' | b'%')).count());
                rest = after;
                match ops.last_mut() {
                    Some(Op::Text(text)) => text.extend([&[byte], plain].into_iter().flatten()),
                    _ => ops.push(Op::Text([&[byte], plain].concat())),
                }
            }
        }
    }
    ops
}

pub(super) fn malformed_code(mut rest: &[u8]) -> Option<&[u8]> {
    while let Some(at) = memchr::memchr(b'%', rest) {
        let from_code = &rest[at..];
        rest = &from_code[1..];
        let is_known = rest.strip_prefix(b"%").map(|after| rest = after).is_some() || code(&mut rest).is_some();
        let spelling = &from_code[..from_code.len() - rest.len()];
        let is_closed = match spelling {
            [b'%', b'{', ..] => spelling.ends_with(b"}"),
            [b'%', b'\'', ..] => matches!(spelling, [_, _, _, b'\'']),
            _ => true,
        };
        if !is_known || !is_closed {
            return Some(spelling);
        }
    }
    None
}

/// Takes `<5.5*/>` off the front of `rest`.
pub(crate) fn bracketed_delay(rest: &mut &[u8]) -> Option<Delay> {
    let (delay, after) = Delay::split(rest.strip_prefix(b"<")?)?;
    let flags = after.iter().take_while(|flag| b"*/".contains(flag)).count();
    let (flags, after) = after.split_at(flags);
    *rest = after.strip_prefix(b">")?;
    Some(Delay { per_line: delay.per_line || flags.contains(&b'*'), mandatory: flags.contains(&b'/'), ..delay })
}

impl Delay {
    /// Splits a leading `20`, `3.5*` or `.1` from what follows.
    pub(crate) fn split(mut text: &[u8]) -> Option<(Self, &[u8])> {
        if !matches!(text, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) {
            return None;
        }
        let mut tenths = take_number(&mut text).unsigned_abs().saturating_mul(10);
        if let [b'.', after @ ..] = text {
            text = after;
            let tenth = text.first().filter(|digit| digit.is_ascii_digit()).map_or(0, |digit| digit - b'0');
            tenths = tenths.saturating_add(tenth.into());
            take_number(&mut text);
        }
        let after_star = text.strip_prefix(b"*");
        Some((Self { tenths, per_line: after_star.is_some(), mandatory: false }, after_star.unwrap_or(text)))
    }
}

/// Takes decimal digits off the front of `rest`; none make 0.
pub(super) fn take_number(rest: &mut &[u8]) -> i32 {
    let (digits, after) = rest.split_at(rest.iter().take_while(|digit| digit.is_ascii_digit()).count());
    *rest = after;
    digits.iter().fold(0i32, |number, digit| number.saturating_mul(10).saturating_add((digit - b'0').into()))
}

/// Takes what follows a `%` off the front of `rest`. An unknown code does nothing.
fn code(rest: &mut &[u8]) -> Option<Op> {
    let format = Printf::take_modifiers(rest);
    let letter = *rest.split_off_first()?;
    Some(match letter {
        b'd' | b'u' | b'o' | b'x' | b'X' | b's' => Op::Print(Printf { conversion: letter, ..format }),
        b'c' => Op::Char,
        b'l' => Op::Length,
        b'p' => Op::Param(rest.split_off_first().filter(|digit| (b'1'..=b'9').contains(digit))? - b'0'),
        b'P' => Op::Set(variable(*rest.split_off_first()?)?),
        b'g' => Op::Get(variable(*rest.split_off_first()?)?),
        b'\'' => {
            let character = *rest.split_off_first()?;
            rest.split_off_first();
            Op::Constant(character.into())
        }
        b'{' => {
            let negative = rest.strip_prefix(b"-").map(|digits| *rest = digits).is_some();
            let number = take_number(rest);
            rest.split_off_first();
            Op::Constant(if negative { -number } else { number })
        }
        b'i' => Op::Increment,
        b'!' => Op::Unary(Unary::Not),
        b'~' => Op::Unary(Unary::Complement),
        b'?' => Op::If,
        b't' => Op::Then,
        b'e' => Op::Else,
        b';' => Op::End,
        _ => Op::Binary(binary(letter)?),
    })
}

fn binary(letter: u8) -> Option<Binary> {
    Some(match letter {
        b'+' => Binary::Add,
        b'-' => Binary::Subtract,
        b'*' => Binary::Multiply,
        b'/' => Binary::Divide,
        b'm' => Binary::Remainder,
        b'&' => Binary::BitAnd,
        b'|' => Binary::BitOr,
        b'^' => Binary::BitXor,
        b'=' => Binary::Equal,
        b'>' => Binary::Greater,
        b'<' => Binary::Less,
        b'A' => Binary::And,
        b'O' => Binary::Or,
        _ => return None,
    })
}

fn variable(letter: u8) -> Option<u8> {
    match letter {
        b'a'..=b'z' => Some(letter - b'a'),
        b'A'..=b'Z' => Some(letter - b'A' + 26),
        _ => None,
    }
}

/// Pushes the next parameter beneath the stack wherever the stack would run dry.
fn with_implicit_params(ops: Vec<Op>) -> Vec<Op> {
    let mut all = Vec::with_capacity(ops.len() + 2);
    let mut unused = 1..=9;
    let (mut depth, mut bottom) = (0, 0);
    for op in ops {
        if depth == 0 {
            bottom = all.len();
        }
        let (pops, pushes) = op.stack_effect();
        for param in unused.by_ref().take(pops.saturating_sub(depth)) {
            all.insert(bottom, Op::Param(param));
        }
        depth = depth.saturating_sub(pops) + pushes;
        all.push(op);
    }
    all
}
