//! Translating termcap's `%` codes, GNU's and Waterloo's included, into terminfo's.
//!
//! Termcap changes its parameters in place and steps a pointer along them. So we keep, for each parameter, the
//! terminfo codes that push its present value, and write those out when the parameter is printed.

use std::io::Write;

use crate::entry::capability::Role;
use crate::entry::notation::{is_terminfo_code, printable};

/// Translates the codes in a string of this role, and describes the first slip among them.
pub(super) fn for_role(bytes: Vec<u8>, role: Role) -> (Vec<u8>, Option<String>) {
    match role {
        Role::Template | Role::TextTemplate => translate(&bytes, role == Role::TextTemplate),
        // Only the value can tell: it has codes if they all make sense, and use a parameter.
        _ if role == Role::User && bytes.contains(&b'%') => match translate(&bytes, false) {
            (translated, None) if translated.windows(2).any(|code| code == b"%p") => (translated, None),
            _ => (bytes, None),
        },
        _ => (bytes, None),
    }
}

/// Translates a termcap string with numeric parameters, and describes the first slip in it.
pub(crate) fn to_terminfo(bytes: &[u8]) -> (Vec<u8>, Option<String>) {
    translate(bytes, false)
}

/// Translates a string of unknown origin, if its codes all make sense as termcap's.
pub(crate) fn if_termcap(bytes: &[u8]) -> Option<Vec<u8>> {
    // Waterloo's `%sx` prints nothing, so another code follows it. Any other `%s` is text.
    let is_text = |at: usize| bytes.get(at + "%sx".len()) != Some(&b'%');
    let (translated, slip) = translate(bytes, memchr::memmem::find_iter(bytes, b"%s").any(is_text));
    slip.is_none().then_some(translated)
}

/// With `takes_text`, `%s` prints text as in terminfo, and is not Waterloo's subtraction.
fn translate(mut rest: &[u8], takes_text: bool) -> (Vec<u8>, Option<String>) {
    let slots = std::array::from_fn(|at| Slot { push: format!("%p{}", at + 1), variable: char::from(b'a' + at as u8) });
    let mut translator = Translator { slots, pointer: 0, untouched: true, takes_text, out: Vec::new() };
    let mut slip = None;
    while let Some((&byte, after)) = rest.split_first() {
        if byte != b'%' {
            translator.out.push(byte);
            rest = after;
        } else if after.first().copied().is_some_and(is_terminfo_code) {
            translator.out.extend_from_slice(rest);
            break;
        } else if let Some(after) = translator.code(after) {
            rest = after;
        } else if after.is_empty() {
            slip.get_or_insert("the `%` at the end starts no code, and is dropped".to_owned());
            break;
        } else {
            let code = printable(&rest[..2]);
            slip.get_or_insert(format!("`{code}` is not a termcap code that can stand here, and is read as text"));
            rest = after;
        }
    }
    (translator.out, slip)
}

/// One of the nine parameters.
struct Slot {
    /// The codes that push its value. They read only its own parameter or its own variable.
    push: String,
    variable: char,
}

struct Translator {
    slots: [Slot; 9],
    pointer: usize,
    /// Whether terminfo's own `%i` would still do: no value has changed yet.
    untouched: bool,
    takes_text: bool,
    out: Vec<u8>,
}

impl Translator {
    /// Translates the code that `text` starts with, and gives what follows it.
    fn code<'a>(&mut self, text: &'a [u8]) -> Option<&'a [u8]> {
        let (length, done) = match *text {
            [b'%', ..] => (1, self.out.write_all(b"%%").ok()),
            [b'd', ..] => (1, self.print("%d")),
            [b's', ..] if self.takes_text => (1, self.print("%s")),
            [width @ (b'2' | b'3'), ..] => (1, self.print(&format!("%0{}d", char::from(width)))),
            [b'0', width @ (b'2' | b'3'), ref rest @ ..] => {
                (2 + usize::from(rest.starts_with(b"d")), self.print(&format!("%0{}d", char::from(width))))
            }
            [b'.' | b'c', ..] => (1, self.print("%c")),
            [b'+', x, ..] => (2, self.change(|v| format!("{v}%{{{x}}}%+")).and_then(|()| self.print("%c"))),
            [b'-', x, ..] => (2, self.change(|v| format!("%{{{x}}}{v}%-")).and_then(|()| self.print("%c"))),
            [b'a', operator @ (b'+' | b'-' | b'*' | b'/' | b'='), from @ (b'c' | b'p'), x, ..] => {
                (4, self.arithmetic(char::from(operator), from, x))
            }
            [b'a', x, ..] => (2, self.change(|v| format!("{v}%{{{x}}}%+"))),
            [b's', x, ..] => (2, self.change(|v| format!("%{{{x}}}{v}%-"))),
            [b'>', x, y, ..] => (3, self.reuse(|v| format!("{v}%?{v}%{{{x}}}%>%t%{{{y}}}%+%;"))),
            [b'B' | b'6', ..] => (1, self.reuse(|v| format!("{v}%{{10}}%/%{{16}}%*{v}%{{10}}%m%+"))),
            [b'D' | b'8', ..] => (1, self.reuse(|v| format!("{v}{v}%{{16}}%m%{{2}}%*%-"))),
            [b'C', x, ..] => (2, self.print_in_two_bytes(x)),
            [b'i', ..] if self.untouched => {
                self.untouched = false;
                (1, self.out.write_all(b"%i").ok())
            }
            [b'i', ..] => (1, self.change_both("%{1}%+")),
            [b'n', ..] => (1, self.change_both("%{96}%^")),
            [b'm', ..] => (1, self.change_both("%{127}%^")),
            [b'r', ..] => {
                self.slots.swap(0, 1);
                (1, Some(()))
            }
            [b'f', ..] => (1, self.step(1)),
            [b'b', ..] => (1, self.step(-1)),
            _ => return None,
        };
        done.map(|()| &text[length..])
    }

    fn step(&mut self, by: isize) -> Option<()> {
        self.pointer = self.pointer.checked_add_signed(by)?;
        Some(())
    }

    fn print(&mut self, how: &str) -> Option<()> {
        // Settled first if long, or printing it again and again would take quadratic space.
        if self.slots.get(self.pointer)?.push.len() > 128 {
            self.settle(self.pointer)?;
        }
        write!(self.out, "{}{how}", self.slots[self.pointer].push).ok()?;
        self.step(1)
    }

    /// Gives the value under the pointer new codes, made from its present ones.
    fn change(&mut self, new: impl FnOnce(&str) -> String) -> Option<()> {
        if self.slots.get(self.pointer)?.push.len() > 128 {
            self.settle(self.pointer)?;
        }
        let slot = &mut self.slots[self.pointer];
        slot.push = new(&slot.push);
        self.untouched = false;
        Some(())
    }

    /// The same, for new codes that use the present ones more than once.
    fn reuse(&mut self, new: impl FnOnce(&str) -> String) -> Option<()> {
        self.settle(self.pointer)?;
        self.change(new)
    }

    fn change_both(&mut self, codes: &str) -> Option<()> {
        self.slots[..2].iter_mut().for_each(|slot| slot.push.push_str(codes));
        self.untouched = false;
        Some(())
    }

    /// Stores a computed value in its variable, so that one code pushes it.
    fn settle(&mut self, at: usize) -> Option<()> {
        let Slot { push, variable } = self.slots.get_mut(at)?;
        if push.len() > "%p1".len() {
            write!(self.out, "{push}%P{variable}").ok()?;
            *push = format!("%g{variable}");
        }
        Some(())
    }

    /// GNU's `%a`, whose operand is a constant or a parameter relative to the pointer.
    fn arithmetic(&mut self, operator: char, from: u8, x: u8) -> Option<()> {
        let operand = match from {
            b'c' => format!("%{{{}}}", x & 0x7f),
            _ => {
                let other = self.pointer.checked_add_signed(isize::from(x) - 0o100)?;
                self.settle(other)?;
                self.slots[other].push.clone()
            }
        };
        self.change(
            |v| if operator == '=' { format!("{operand}%{{0}}%+") } else { format!("{v}{operand}%{operator}") },
        )?;
        if from == b'p' { self.settle(self.pointer) } else { Some(()) }
    }

    /// `%Cx`: a value of 96 or more is sent as its quotient and its remainder.
    fn print_in_two_bytes(&mut self, x: u8) -> Option<()> {
        self.settle(self.pointer)?;
        let v = &self.slots[self.pointer].push;
        write!(self.out, "%?{v}%{{95}}%>%t{v}%{{96}}%/%c%;").ok()?;
        self.change(|v| format!("{v}%{{96}}%m%{{{x}}}%+"))?;
        self.print("%c")
    }
}
