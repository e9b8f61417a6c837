//! Turns a parameterised string inside out: from how it is written to how it is read.
//!
//! The string is evaluated, never matched against known spellings. Varying one parameter shows which part of the output
//! stands for it; that part is a decimal number with an offset, or else a [`Code`] made from the parameter's range.

use std::ops::Range;
use std::sync::Arc;

use super::code::Code;
use crate::convert::known::value::{Source, Value};
use crate::convert::memo::Memo;
use crate::entry::NUL;
use crate::entry::param::{Delays, Op, Output, Param, Template};

/// Codes reach at least this far where they can, so that a run may have a larger screen than the entry.
const RANGE: usize = 200;
const LARGEST_RANGE: usize = 1000;
/// Without conditionals, a number that is right for these is right for all.
const PROBES: [i32; 5] = [1, 0, 10, 79, 199];
/// The value of a parameter while another varies.
const BASE: i32 = 1;
/// How many patterns are kept for other entries with the same strings.
const MOST_KEPT: usize = 1024;
/// A longer sequence is not recognised.
pub(crate) const LONGEST: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Byte(u8),
    /// A decimal number, and what it stands for if that matters.
    Number(Option<Value>),
    /// A parameter, from 0, in a code.
    Coded(u8, Arc<Code>),
    /// A byte that varies, and one value that it has.
    AnyByte(u8),
    /// Only in a table: a byte that does not matter, and one from a range.
    Skipped,
    Range(u8, u8),
    /// Any text, up to the byte that follows.
    Text,
}

impl Token {
    pub fn byte(&self) -> Option<u8> {
        if let Self::Byte(byte) = *self { Some(byte) } else { None }
    }

    pub fn param(&self) -> Option<u8> {
        match *self {
            Self::Coded(param, _) | Self::Number(Some(Value { source: Source::Param(param), .. })) => Some(param),
            _ => None,
        }
    }
}

pub(crate) fn literal(bytes: &[u8]) -> Vec<Token> {
    bytes.iter().copied().map(Token::Byte).collect()
}

/// One element of an expansion.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Atom {
    Text(u8),
    /// A byte that was computed.
    Made(u8),
    /// A decimal number that ends where its digits do.
    Decimal(i32),
    String,
}

fn atoms(template: &Template, params: &[i32]) -> Vec<Atom> {
    let mut atoms = Vec::with_capacity(16);
    // A number of fixed width is decimal only if something other than a digit turns out to follow it.
    let mut padded: Option<(usize, i32)> = None;
    template.trace(params, |output| {
        if let (Some((start, number)), Output::Text([first, ..])) = (padded.take(), output)
            && first.is_ascii_graphic()
            && !first.is_ascii_digit()
        {
            atoms.truncate(start);
            atoms.push(Atom::Decimal(number));
        }
        match output {
            _ if atoms.len() > LONGEST => {}
            Output::Text(text) => atoms.extend(text.iter().take(LONGEST + 1).map(|&byte| Atom::Text(byte))),
            Output::Char(value) => atoms.push(Atom::Made(if value as u8 == 0 { NUL } else { value as u8 })),
            Output::Number(number, format) => {
                let is_decimal = b"du".contains(&format.conversion);
                if is_decimal && format.width.max(format.precision.unwrap_or(0)) <= 1 {
                    return atoms.push(Atom::Decimal(number));
                }
                padded = is_decimal.then_some((atoms.len(), number));
                let mut digits = Vec::new();
                format.write_number(number, &mut digits);
                atoms.extend(digits.into_iter().take(LONGEST).map(Atom::Made));
            }
            Output::String(..) => atoms.push(Atom::String),
            Output::Delay(_) => {}
        }
    });
    atoms
}

fn spell(atoms: &[Atom]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(atoms.len());
    for atom in atoms {
        match *atom {
            Atom::Text(byte) | Atom::Made(byte) => bytes.push(byte),
            Atom::Decimal(number) => bytes.extend(number.to_string().bytes()),
            Atom::String => {}
        }
    }
    bytes
}

/// The places in an expansion of the bytes that were computed.
pub(crate) fn computed_places(template: &Template, params: &[i32]) -> Vec<usize> {
    let atoms = atoms(template, params);
    (0..atoms.len()).filter(|&at| matches!(atoms[at], Atom::Made(_))).map(|at| spell(&atoms[..at]).len()).collect()
}

/// Whether the string pads a number with spaces, which a reader must then pass over.
pub(crate) fn pads_with_spaces(template: &Template) -> bool {
    let pads =
        |op: &Op| matches!(op, Op::Print(format) if format.conversion == b'd' && format.width > 1 && !format.zeros);
    template.ops().iter().any(pads)
}

/// The shape of a string whose parameters do not matter, so that it can be swallowed.
pub(crate) fn outline(template: &Template, sample: i32) -> Vec<Token> {
    let tokens = atoms(template, &[sample; 9]).into_iter().map(|atom| match atom {
        Atom::Text(byte) => Token::Byte(byte),
        Atom::Made(byte) => Token::AnyByte(byte),
        Atom::Decimal(_) => Token::Number(None),
        Atom::String => Token::Text,
    });
    tokens.collect()
}

/// How a string that takes a number and a text shows where the text ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextEnd {
    /// This byte follows it.
    Before(u8),
    /// It is cut or padded to this length, as an AT&T's label is.
    Fixed(u8),
    /// The decimal at this place in the string gives its length.
    Counted(u8),
}

/// The pattern for what comes before the text in a string like `pln`, and how the text ends.
pub(crate) fn before_text(template: &Template) -> Option<(Vec<Token>, TextEnd)> {
    const LENGTHS: [usize; 2] = [11, 13];
    let [short, long] = LENGTHS.map(|len| {
        template.expand_with(&[Param::Number(BASE), Param::Text(&b"~".repeat(len))], Delays::Drop).unwrap_or_default()
    });
    let start = short.windows(LENGTHS[0]).position(|text| text.iter().all(|&byte| byte == b'~'))?;
    let mut tokens = outline(template, BASE);
    let after = tokens.split_off(tokens.iter().position(|token| *token == Token::Text)?).len() - 1;
    if let Some(first_change) = short[..start].iter().zip(&long).position(|(a, b)| a != b) {
        return Some((
            tokens,
            TextEnd::Counted(short[..first_change].iter().filter(|&&byte| byte == b';').count() as u8),
        ));
    }
    if let Some(mut inverted) = invert(template, 1, 16) {
        inverted.truncate(inverted.len().saturating_sub(after));
        tokens = inverted;
    }
    let end = match short.len() == long.len() {
        true => TextEnd::Fixed(u8::try_from(short.len().checked_sub(start + after)?).ok()?),
        false => TextEnd::Before(*short.get(start + LENGTHS[0])?),
    };
    Some((tokens, end))
}

/// The pattern that reads back a string of `count` parameters, each less than `size`.
pub(crate) fn invert(template: &Template, count: u8, size: usize) -> Option<Vec<Token>> {
    static KEPT: Memo<(Template, u8, usize), Option<Vec<Token>>> = Memo::new(MOST_KEPT);

    let len: usize = template.ops().iter().map(|op| if let Op::Text(text) = op { text.len() } else { 1 }).sum();
    let invert = || invert_anew(template, count, size);
    if len > LONGEST { invert() } else { KEPT.get((template.clone(), count, size), invert) }
}

fn invert_anew(template: &Template, count: u8, size: usize) -> Option<Vec<Token>> {
    let base = atoms(template, &[BASE; 2]);
    let mut fields = Vec::new();
    for param in 0..count {
        fields.extend(field(template, param, size, &base)?);
    }
    fields.sort_by_key(|field| field.0.start);
    let (mut tokens, mut done) = (Vec::new(), 0);
    for (place, token) in fields {
        tokens.extend(literal(&spell(base.get(done..place.start)?)));
        tokens.push(token);
        done = place.end;
    }
    tokens.extend(literal(&spell(&base[done..])));
    let reads_back = |params: [i32; 2]| {
        let expansion = atoms(template, &params);
        // A spelling that its code leaves out is not held against the pattern.
        read(&tokens, &expansion)
            .is_none_or(|read| read.iter().all(|&(param, value)| params[usize::from(param)] == value))
    };
    (base.len() <= LONGEST && [[3, 14], [15, 2]].into_iter().all(reads_back)).then_some(tokens)
}

/// The parameters that a pattern finds in an expansion.
fn read(tokens: &[Token], atoms: &[Atom]) -> Option<Vec<(u8, i32)>> {
    let (bytes, mut at, mut params) = (spell(atoms), 0, Vec::new());
    for token in tokens {
        let rest = bytes.get(at..)?;
        let (value, len) = match token {
            Token::Coded(_, code) => code.read(rest.iter().copied()).map(|(value, len)| (value.into(), len))?,
            Token::Number(Some(value)) => {
                let digits = &rest[..rest.iter().take_while(|byte| byte.is_ascii_digit()).count()];
                (str::from_utf8(digits).ok()?.parse::<i32>().ok()? - i32::from(value.offset), digits.len())
            }
            _ => (0, 1),
        };
        params.extend(token.param().map(|param| (param, value)));
        at += len;
    }
    Some(params)
}

/// Where a parameter stands in `base`, and how to read it there. It may stand in two places only as a decimal.
fn field(template: &Template, param: u8, size: usize, base: &[Atom]) -> Option<Vec<(Range<usize>, Token)>> {
    let expand = |value: i32| {
        let mut params = [BASE; 2];
        params[usize::from(param)] = value;
        (value, atoms(template, &params))
    };
    if !template.ops().contains(&Op::If)
        && let Some(fields) = decimals(param, base, &PROBES.map(expand))
    {
        return Some(fields);
    }
    let size = size.min(LARGEST_RANGE);
    let samples: Vec<_> = (0..RANGE.max(size) as i32).map(expand).collect();
    if let Some(fields) = decimals(param, base, &samples[..size]) {
        return Some(fields);
    }
    let shared = |ends: &dyn Fn(&[Atom]) -> usize| samples.iter().map(|sample| ends(&sample.1)).min().unwrap_or(0);
    let before = shared(&|atoms| atoms.iter().zip(base).take_while(|(a, b)| a == b).count());
    let after = shared(&|atoms| {
        atoms[before..].iter().rev().zip(base[before..].iter().rev()).take_while(|(a, b)| a == b).count()
    });
    // A decimal that is not simply the parameter needs the byte after it, to show where it ends.
    let after =
        if matches!(base[..base.len() - after], [.., Atom::Decimal(_)]) { after.saturating_sub(1) } else { after };
    let spellings: Vec<_> = samples.iter().map(|(_, atoms)| spell(&atoms[before..atoms.len() - after])).collect();
    Some(vec![(before..base.len() - after, Token::Coded(param, Code::new(&spellings, size)?.into()))])
}

/// The decimals that follow the parameter at a fixed distance, if nothing else depends on it.
fn decimals(param: u8, base: &[Atom], samples: &[(i32, Vec<Atom>)]) -> Option<Vec<(Range<usize>, Token)>> {
    if samples.iter().any(|(_, atoms)| atoms.len() != base.len()) {
        return None;
    }
    let varying = (0..base.len()).filter(|&at| samples.iter().any(|(_, atoms)| atoms[at] != base[at]));
    let fields = varying.map(|at| {
        let Atom::Decimal(number) = base[at] else { return None };
        let offset = i16::try_from(number.checked_sub(BASE)?).ok()?;
        let follows = samples.iter().all(|(value, atoms)| atoms[at] == Atom::Decimal(value + i32::from(offset)));
        follows.then(|| (at..at + 1, Token::Number(Some(Value::of(Source::Param(param)).plus(offset)))))
    });
    fields.collect::<Option<Vec<_>>>().filter(|fields| !fields.is_empty())
}
