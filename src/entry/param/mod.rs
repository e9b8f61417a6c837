//! Parameterised strings: the one evaluator of `%` codes and delays.
//!
//! Termcap's codes are translated to terminfo's when they are read, so only terminfo's are ever evaluated.

mod eval;
mod parse;
mod printf;

pub(crate) use parse::bracketed_delay;
pub(crate) use printf::Printf;

use super::Entry;
use super::capability::Role;

/// The most bytes that [`Template::expand_with`] yields.
pub const MAX_EXPANSION: usize = 1 << 20;

/// A string whose `%` codes and delays are decoded, ready to expand any number of times.
///
/// ```
/// use termcapd::entry::param::Template;
///
/// let cup = Template::parse(b"\x1b[%i%p1%d;%p2%dH$<5>");
/// assert_eq!(cup.expand(&[4, 9]), b"\x1b[5;10H");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Template {
    ops: Vec<Op>,
}

/// One step of a template, which is a program for a stack machine.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Text(Vec<u8>),
    /// `$<..>`
    Delay(Delay),
    /// `%p1` to `%p9`, counted from 1.
    Param(u8),
    /// `%{n}` and `%'c'`
    Constant(i32),
    /// `%i`
    Increment,
    Binary(Binary),
    Unary(Unary),
    /// `%c`
    Char,
    /// `%d`, `%s` and the like.
    Print(Printf),
    /// `%P`: 0 to 25 for `a` to `z`, then `A` to `Z`.
    Set(u8),
    /// `%g`
    Get(u8),
    /// `%l`
    Length,
    /// `%?`
    If,
    /// `%t`
    Then,
    /// `%e`
    Else,
    /// `%;`
    End,
}

impl Op {
    /// How many values it takes from the stack, and how many it leaves.
    pub(crate) fn stack_effect(&self) -> (usize, usize) {
        match self {
            Self::Param(_) | Self::Constant(_) | Self::Get(_) => (0, 1),
            Self::Binary(_) => (2, 1),
            Self::Unary(_) | Self::Length => (1, 1),
            Self::Char | Self::Print(_) | Self::Set(_) | Self::Then => (1, 0),
            Self::Text(_) | Self::Delay(_) | Self::Increment | Self::If | Self::Else | Self::End => (0, 0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    Greater,
    Less,
    And,
    Or,
}

impl Binary {
    /// Overflow wraps, and division by zero gives zero.
    pub(crate) fn apply(self, a: i32, b: i32) -> i32 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b).unwrap_or(0),
            Self::Remainder => a.checked_rem(b).unwrap_or(0),
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::Equal => (a == b).into(),
            Self::Greater => (a > b).into(),
            Self::Less => (a < b).into(),
            Self::And => (a != 0 && b != 0).into(),
            Self::Or => (a != 0 || b != 0).into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    /// `%!`
    Not,
    /// `%~`
    Complement,
}

/// One piece of an expansion.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Output<'a> {
    Text(&'a [u8]),
    Delay(Delay),
    /// From `%c`.
    Char(i32),
    /// From `%d` and the like.
    Number(i32, &'a Printf),
    /// From `%s`.
    String(&'a [u8], &'a Printf),
}

/// A pause that the terminal needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Delay {
    /// In tenths of a millisecond.
    pub tenths: u32,
    /// `*`: for each line affected.
    pub per_line: bool,
    /// `/`: even under flow control.
    pub mandatory: bool,
}

impl std::fmt::Display for Delay {
    /// The part between `$<` and `>`.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.tenths / 10)?;
        if !self.tenths.is_multiple_of(10) {
            write!(f, ".{}", self.tenths % 10)?;
        }
        write!(f, "{}{}", if self.per_line { "*" } else { "" }, if self.mandatory { "/" } else { "" })
    }
}

/// An argument of a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Param<'a> {
    /// For `%d`, `%c` and arithmetic.
    Number(i32),
    /// For `%s` and `%l`. Elsewhere it counts as the number that it spells, in decimal or after `0x`, else as 0.
    Text(&'a [u8]),
}

impl<'a> Param<'a> {
    /// An argument as a user types it: a number if it is the plain spelling of one, else text.
    pub fn parse(argument: &'a str) -> Self {
        let number = argument.parse().ok().filter(|number: &i32| number.to_string() == argument);
        number.map_or(Self::Text(argument.as_bytes()), Self::Number)
    }
}

/// What becomes of a template's delays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delays {
    /// They are left out.
    #[default]
    Drop,
    /// They stay as `$<..>`, as `tparm` leaves them.
    Keep,
    /// They become pad bytes, as `tputs` sends them.
    Pad(Padding),
}

/// How to turn delays into pad bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Padding {
    baud: u32,
    lines: u32,
    byte: u8,
    only_mandatory: bool,
}

impl Padding {
    /// Pads with NULs at this speed, for an operation that affects this many lines.
    pub fn new(baud: u32, lines: u32) -> Self {
        Self { baud, lines, byte: 0, only_mandatory: false }
    }

    /// Pads with the terminal's own `pad` byte, and not at all if it has `npc`. With `xon`, or at a speed below its
    /// `pb`, only mandatory delays count.
    #[must_use]
    pub fn for_entry(self, entry: &Entry) -> Self {
        let byte = entry.string("pad").and_then(<[u8]>::first).filter(|&&byte| byte != super::NUL);
        let is_slow = entry.number("pb").is_some_and(|lowest| self.baud < lowest.unsigned_abs());
        Self {
            baud: if entry.flag("npc") { 0 } else { self.baud },
            byte: byte.copied().unwrap_or(0),
            only_mandatory: entry.flag("xon") || is_slow,
            ..self
        }
    }

    /// How many pad bytes a delay takes, at ten bits a byte and rounded half up.
    fn count(self, delay: Delay) -> usize {
        if self.only_mandatory && !delay.mandatory {
            return 0;
        }
        let lines = if delay.per_line { self.lines } else { 1 };
        let count = (u128::from(delay.tenths) * u128::from(lines) * u128::from(self.baud) + 50_000) / 100_000;
        usize::try_from(count).unwrap_or(usize::MAX)
    }
}

/// The expansion would be longer than [`MAX_EXPANSION`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the expansion is over the limit of {MAX_EXPANSION} bytes")]
#[non_exhaustive]
pub struct TooLong;

#[derive(Debug, thiserror::Error)]
#[error("the string takes only whole numbers of 32 bits, and {0:?} is not one")]
pub(crate) struct NotANumber(String);

impl Template {
    /// Decodes a terminfo string as ncurses does. One with no `%p` takes its parameters in order.
    pub fn parse(bytes: &[u8]) -> Self {
        Self { ops: parse::template(bytes) }
    }

    /// Decodes only the delays of a string that takes no parameters.
    pub fn literal(bytes: &[u8]) -> Self {
        Self { ops: parse::literal(bytes) }
    }

    /// Decodes the value of a capability of this role. In one that takes no parameters, `%` is text.
    pub(crate) fn for_role(bytes: &[u8], role: Role) -> Self {
        if has_codes(bytes, role) { Self::parse(bytes) } else { Self::literal(bytes) }
    }

    /// The first `%` code that means nothing or lacks its closing sign.
    pub(crate) fn malformed_code(bytes: &[u8]) -> Option<&[u8]> {
        parse::malformed_code(bytes)
    }

    /// Spells text for a string that has `%` codes, in termcap or terminfo.
    pub(crate) fn quote(text: &[u8]) -> Vec<u8> {
        text.iter().flat_map(|&byte| std::iter::repeat_n(byte, if byte == b'%' { 2 } else { 1 })).collect()
    }

    pub(crate) fn ops(&self) -> &[Op] {
        &self.ops
    }

    /// How many parameters it takes: the number of the last that it uses.
    pub(crate) fn parameters(&self) -> usize {
        self.ops.iter().map(|op| if let Op::Param(number) = op { usize::from(*number) } else { 0 }).max().unwrap_or(0)
    }

    /// Parses arguments as a user types them. The error is one that is no number, if the template takes only numbers.
    pub(crate) fn arguments<'a>(&self, typed: impl Iterator<Item = &'a str>) -> Result<Vec<Param<'a>>, NotANumber> {
        let takes_text =
            self.ops.iter().any(|op| matches!(op, Op::Length | Op::Print(Printf { conversion: b's', .. })));
        let check = |typed: &'a str| {
            let param = Param::parse(typed);
            let fits = takes_text || typed.is_empty() || eval::Operand::as_number(param).is_some();
            if fits { Ok(param) } else { Err(NotANumber(typed.into())) }
        };
        typed.map(check).collect()
    }

    /// Whether it shares variables with other strings: it sets a capital one, or reads one before it sets it.
    pub(crate) fn keeps_state(&self) -> bool {
        let mut is_set = [false; 52];
        self.ops.iter().any(|op| match *op {
            Op::Get(variable) => !is_set[usize::from(variable)],
            Op::Set(variable) => {
                is_set[usize::from(variable)] = true;
                variable >= 26
            }
            _ => false,
        })
    }

    /// Expands with numbers, leaving delays out. Missing parameters and all variables start at 0.
    pub fn expand(&self, params: &[i32]) -> Vec<u8> {
        let mut out = Vec::new();
        self.expand_into(params, &mut out);
        out
    }

    /// Appends what [`expand`](Self::expand) would give.
    pub(crate) fn expand_into(&self, params: &[i32], out: &mut Vec<u8>) {
        // Numbers alone cannot overrun the limit by much, so what fits is a fair answer.
        _ = eval::expand(&self.ops, params, Delays::Drop, out);
    }

    /// Shows the expansion piece by piece, with each value before it is printed.
    pub(crate) fn trace(&self, params: &[i32], mut see: impl FnMut(Output<'_>)) {
        let Ok(()) = eval::run(&self.ops, params, |output| {
            see(output);
            Ok::<_, std::convert::Infallible>(())
        });
    }

    /// Expands with numbers or text, and a choice of what to do with delays.
    pub fn expand_with(&self, params: &[Param<'_>], delays: Delays) -> Result<Vec<u8>, TooLong> {
        let mut out = Vec::new();
        eval::expand(&self.ops, params, delays, &mut out)?;
        Ok(out)
    }
}

/// Whether a `%` starts a code in this value of a capability of this role.
pub(crate) fn has_codes(bytes: &[u8], role: Role) -> bool {
    match role {
        Role::Template | Role::TextTemplate => true,
        Role::Key | Role::Label => false,
        Role::Output | Role::User | Role::Data => takes_parameters(bytes),
    }
}

/// Whether a string of unknown purpose looks as if it is meant to be expanded.
pub(crate) fn takes_parameters(bytes: &[u8]) -> bool {
    bytes.windows(3).any(|code| {
        matches!(code, [b'%', b'p', b'1'..=b'9'] | [b'%', b'P' | b'g', b'a'..=b'z' | b'A'..=b'Z'] | [b'%', b'd', _])
    })
}
