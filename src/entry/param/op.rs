//! What a template is decoded into, and what running it yields.

use super::delay::Delay;
use super::printf::Printf;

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
    pub(super) fn pops_text(&self) -> bool {
        matches!(self, Self::Length | Self::Print(Printf { conversion: b's', .. }))
    }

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
