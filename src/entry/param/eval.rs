//! The stack machine that expands a template.

use super::{Delays, MAX_EXPANSION, Op, Output, Param, Printf, TooLong, Unary};
use crate::entry::NUL;

const STACK_SIZE: usize = 32;

/// What `%P` sets: `a` to `z`, then `A` to `Z`.
#[derive(Clone, Debug)]
pub(crate) struct Variables([i32; 52]);

impl Default for Variables {
    fn default() -> Self {
        Self([0; 52])
    }
}

impl Variables {
    pub(super) fn forget_small(&mut self) {
        self.0[..26].fill(0);
    }
}

/// A value on the stack. Expanding with plain numbers, as the converter does by the thousand, pays nothing for text.
pub(super) trait Operand: Copy {
    fn from_number(number: i32) -> Self;
    fn as_number(self) -> Option<i32>;
    fn number(self) -> i32 {
        self.as_number().unwrap_or(0)
    }
    fn text(&self) -> Option<&[u8]>;
}

impl Operand for i32 {
    fn from_number(number: i32) -> Self {
        number
    }

    fn as_number(self) -> Option<i32> {
        Some(self)
    }

    fn text(&self) -> Option<&[u8]> {
        Some(b"")
    }
}

impl Operand for Param<'_> {
    fn from_number(number: i32) -> Self {
        Self::Number(number)
    }

    fn as_number(self) -> Option<i32> {
        let text = match self {
            Self::Number(number) => return Some(number),
            Self::Text(text) => str::from_utf8(text.get(..text.len().min(32))?).ok()?.trim(),
        };
        text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| i32::from_str_radix(digits, 16)).ok()
    }

    /// A number has no text of its own, and stands for its digits.
    fn text(&self) -> Option<&[u8]> {
        match self {
            Self::Number(_) => None,
            Self::Text(text) => Some(text),
        }
    }
}

/// As in ncurses, an empty stack yields 0 and a full one drops what is pushed.
struct Stack<T> {
    values: [T; STACK_SIZE],
    depth: usize,
}

impl<T: Operand> Stack<T> {
    fn push(&mut self, value: T) {
        if let Some(slot) = self.values.get_mut(self.depth) {
            *slot = value;
            self.depth += 1;
        }
    }

    fn push_number(&mut self, number: i32) {
        self.push(T::from_number(number));
    }

    fn pop(&mut self) -> T {
        let Some(top) = self.depth.checked_sub(1) else { return T::from_number(0) };
        self.depth = top;
        self.values[top]
    }

    /// Pops a value for `%s` or `%l`.
    fn pop_text<R>(&mut self, with: impl FnOnce(&[u8]) -> R) -> R {
        let value = self.pop();
        match value.text() {
            Some(text) => with(text),
            None => with(value.number().to_string().as_bytes()),
        }
    }
}

/// Appends the expansion to `out`.
pub(super) fn expand<T: Operand>(
    ops: &[Op],
    arguments: &[T],
    variables: &mut Variables,
    delays: Delays,
    out: &mut Vec<u8>,
) -> Result<(), TooLong> {
    let limit = out.len() + MAX_EXPANSION;
    run(ops, arguments, variables, |output| {
        match (output, delays) {
            (Output::Text(text), _) => out.extend_from_slice(text),
            (Output::Char(value), _) => out.push(if value as u8 == 0 { NUL } else { value as u8 }),
            (Output::Number(number, format), _) => format.write_number(number, out),
            (Output::String(text, format), _) => format.write_text(text, out),
            (Output::Delay(_), Delays::Drop) => {}
            (Output::Delay(delay), Delays::Keep) => out.extend_from_slice(format!("$<{delay}>").as_bytes()),
            (Output::Delay(delay), Delays::Pad(padding)) => {
                out.resize(out.len() + padding.count(delay).min(MAX_EXPANSION + 1), padding.byte);
            }
        }
        if out.len() > limit { Err(TooLong) } else { Ok(()) }
    })
}

/// Hands each piece of the expansion to `emit`, until that fails.
pub(super) fn run<T: Operand, E>(
    ops: &[Op],
    arguments: &[T],
    variables: &mut Variables,
    mut emit: impl FnMut(Output<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let mut params = [T::from_number(0); 9];
    params.iter_mut().zip(arguments).for_each(|(param, argument)| *param = *argument);
    let mut stack = Stack { values: [T::from_number(0); STACK_SIZE], depth: 0 };
    let mut counts_from_one = false;

    let mut ops = ops.iter();
    while let Some(op) = ops.next() {
        match *op {
            Op::Text(ref text) => emit(Output::Text(text))?,
            Op::Delay(delay) => emit(Output::Delay(delay))?,
            Op::Param(number) => {
                let param = params[usize::from(number - 1)];
                match param.as_number().filter(|_| number <= 2 && counts_from_one) {
                    Some(value) => stack.push_number(value.wrapping_add(1)),
                    None => stack.push(param),
                }
            }
            Op::Constant(number) => stack.push_number(number),
            // However often it appears, as in ncurses.
            Op::Increment => counts_from_one = true,
            Op::Binary(operator) => {
                let (b, a) = (stack.pop().number(), stack.pop().number());
                stack.push_number(operator.apply(a, b));
            }
            Op::Unary(operator) => {
                let a = stack.pop().number();
                stack.push_number(if operator == Unary::Not { (a == 0).into() } else { !a });
            }
            Op::Char => emit(Output::Char(stack.pop().number()))?,
            Op::Print(ref format @ Printf { conversion: b's', .. }) => {
                stack.pop_text(|text| emit(Output::String(text, format)))?;
            }
            Op::Print(ref format) => emit(Output::Number(stack.pop().number(), format))?,
            Op::Set(variable) => variables.0[usize::from(variable)] = stack.pop().number(),
            Op::Get(variable) => stack.push_number(variables.0[usize::from(variable)]),
            Op::Length => {
                let length = stack.pop_text(<[u8]>::len);
                stack.push_number(length.try_into().unwrap_or(i32::MAX));
            }
            Op::Then if stack.pop().number() == 0 => skip_branch(&mut ops, true),
            Op::Else => skip_branch(&mut ops, false),
            Op::If | Op::Then | Op::End => {}
        }
    }
    Ok(())
}

/// Moves past the `%;` that ends this conditional or, with `to_else`, past its next `%e` if that comes first.
fn skip_branch(ops: &mut std::slice::Iter<'_, Op>, to_else: bool) {
    let mut nesting = 0;
    for op in ops {
        match op {
            Op::If => nesting += 1,
            Op::End if nesting > 0 => nesting -= 1,
            Op::End => return,
            Op::Else if to_else && nesting == 0 => return,
            _ => {}
        }
    }
}
