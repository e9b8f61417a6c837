//! The numbers that actions take.

/// Where a number comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Zero,
    Height,
    /// A capability's parameter, from 0. Binding turns it into one of the next two.
    Param(u8),
    Register(Register),
    /// A place in the argument array, from 0, and what it means when it is omitted or zero.
    Argument(u8, Omitted),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Register {
    X,
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Omitted {
    Zero,
    One,
    Height,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    pub source: Source,
    pub offset: i16,
}

impl Value {
    pub const fn of(source: Source) -> Self {
        Self { source, offset: 0 }
    }

    pub const fn constant(number: i16) -> Self {
        Self::of(Source::Zero).plus(number)
    }

    pub const fn plus(self, number: i16) -> Self {
        Self { source: self.source, offset: self.offset.saturating_add(number) }
    }

    pub fn as_constant(self) -> Option<i16> {
        (self.source == Source::Zero).then_some(self.offset)
    }
}

pub(crate) const ZERO: Value = Value::constant(0);
pub(crate) const ONE: Value = Value::constant(1);
pub(crate) const P1: Value = Value::of(Source::Param(0));
pub(crate) const P2: Value = Value::of(Source::Param(1));
pub(crate) const LAST_ROW: Value = Value::of(Source::Height).plus(-1);
/// The column, or any other byte, and the row that a sequence holds.
pub(crate) const X: Value = Value::of(Source::Register(Register::X));
pub(crate) const Y: Value = Value::of(Source::Register(Register::Y));

/// A decimal number of a sequence, from 0.
pub(crate) const fn number(place: u8) -> Value {
    Value::of(Source::Argument(place, Omitted::Zero))
}

/// The same where 0 means 1, as in ECMA-48.
pub(crate) const fn count(place: u8) -> Value {
    Value::of(Source::Argument(place, Omitted::One))
}
