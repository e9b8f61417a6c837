//! Parameterised strings: the one evaluator of `%` codes and delays.
//!
//! Termcap's codes are translated to terminfo's when they are read, so only terminfo's are ever evaluated.

mod delay;
mod eval;
mod op;
mod parse;
mod printf;

pub(crate) use delay::Delay;
pub use delay::{Delays, Padding};
pub(crate) use eval::Variables;
pub(crate) use op::{Binary, Op, Output, Unary};
use parse::Reading;
pub(crate) use parse::bracketed_delay;
pub(crate) use printf::Printf;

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
        Self { ops: parse::template(bytes, Reading::Both) }
    }

    /// Decodes only the delays of a string that takes no parameters.
    pub fn literal(bytes: &[u8]) -> Self {
        Self { ops: parse::template(bytes, Reading::Delays) }
    }

    /// Decodes only the `%` codes, so that delays come out spelled as they went in.
    pub(crate) fn with_delays_as_text(bytes: &[u8]) -> Self {
        Self { ops: parse::template(bytes, Reading::Codes) }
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

    /// Whether it prints or measures the parameter of this number, from 1, as text. Other text may stand between the
    /// two codes, as in the `%p2"%s"` of ansi-emx.
    pub(crate) fn takes_text(&self, number: usize) -> bool {
        let codes = || self.ops.iter().filter(|op| !matches!(op, Op::Text(_)));
        codes().zip(codes().skip(1)).any(|(push, pop)| *push == Op::Param(number as u8) && pop.pops_text())
    }

    /// Parses arguments as a user types them. The error is one that is no number, if the template takes only numbers.
    pub(crate) fn arguments<'a>(&self, typed: impl Iterator<Item = &'a str>) -> Result<Vec<Param<'a>>, NotANumber> {
        let takes_text = self.ops.iter().any(Op::pops_text);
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
        _ = eval::expand(&self.ops, params, &mut Variables::default(), Delays::Drop, out);
    }

    /// Shows the expansion piece by piece, with each value before it is printed.
    pub(crate) fn trace(&self, params: &[i32], mut see: impl FnMut(Output<'_>)) {
        let Ok(()) = eval::run(&self.ops, params, &mut Variables::default(), |output| {
            see(output);
            Ok::<_, std::convert::Infallible>(())
        });
    }

    /// Expands with numbers or text, and a choice of what to do with delays.
    pub fn expand_with(&self, params: &[Param<'_>], delays: Delays) -> Result<Vec<u8>, TooLong> {
        let mut out = Vec::new();
        eval::expand(&self.ops, params, &mut Variables::default(), delays, &mut out)?;
        Ok(out)
    }

    /// Appends the expansion with its delays, starting from the capital variables that earlier expansions left.
    pub(crate) fn expand_keeping(
        &self,
        params: &[Param<'_>],
        variables: &mut Variables,
        out: &mut Vec<u8>,
    ) -> Result<(), TooLong> {
        variables.forget_small();
        let mut numbers = [0; 9];
        for (number, param) in numbers.iter_mut().zip(params) {
            match *param {
                Param::Number(value) => *number = value,
                Param::Text(_) => return eval::expand(&self.ops, params, variables, Delays::Keep, out),
            }
        }
        eval::expand(&self.ops, &numbers, variables, Delays::Keep, out)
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
