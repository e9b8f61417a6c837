//! The subroutines that generated programs share, in the files of `runtime/`. A program gets those that it calls.
//!
//! They are .CAP text in a shorthand, which the families' tables and the code that writes programs use too:
//!
//! | Shorthand | Stands for |
//! |---|---|
//! | A blank line | The end of a routine, which its first label names |
//! | `a; b` | Two instructions |
//! | `switch 1,one 2,two endsw` | A `switch`, whose cases may go on in lines that start with `case` |
//! | `escape Name`, `escape Name(0x20)` | An [`Escape`](crate::cap::escape::Escape) by its name |
//! | `escape +Name`, `-Name`, `?Name` | Turning a [`MachineMode`](crate::cap::escape::MachineMode) on or off, or asking |
//! | `pc lf` | An instruction that only UW/PC runs |
//! | `set NAME` | A flag, which gets the next free bit when it is first used |
//! | `[bce !old]` before a line | That it is only for a terminal with the one [trait](super::traits) and not the other |
//!
//! A routine named `old_X` stands in for the instruction or routine X before TERMCC 1.04.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

const FILES: [&str; 7] = [
    include_str!("runtime/cursor.cap"),
    include_str!("runtime/dec.cap"),
    include_str!("runtime/edit.cap"),
    include_str!("runtime/old.cap"),
    include_str!("runtime/pen.cap"),
    include_str!("runtime/region.cap"),
    include_str!("runtime/syntax.cap"),
];

/// Each routine's name and text.
pub(super) fn routines_in(text: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let name = |routine: &'static str| routine.lines().find(|line| !line.starts_with("//"))?.split(':').next();
    text.split("\n\n").filter_map(move |routine| Some((name(routine)?, routine)))
}

static SHARED: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| FILES.into_iter().flat_map(routines_in).collect());

pub(super) fn shared(name: &str) -> Option<&'static str> {
    SHARED.get(name).copied()
}

/// The name of the routine that stands in for this one, or for this instruction, in an old target.
pub(super) fn stand_in(name: &str) -> Option<&'static str> {
    SHARED.get_key_value(&*format!("old_{name}")).map(|found| *found.0)
}
