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

use super::traits::Traits;
use crate::cap::Target;
use crate::convert::known::families::{self, Definition};

const FILES: [&str; 7] = [
    include_str!("runtime/cursor.cap"),
    include_str!("runtime/dec.cap"),
    include_str!("runtime/edit.cap"),
    include_str!("runtime/old.cap"),
    include_str!("runtime/pen.cap"),
    include_str!("runtime/region.cap"),
    include_str!("runtime/syntax.cap"),
];

#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub text: &'static str,
    /// The [set of traits](Traits::set) that its lines ask about.
    pub traits: u32,
}

pub(super) type Routines = FxHashMap<&'static str, Routine>;

static SHARED: LazyLock<Routines> = LazyLock::new(|| FILES.into_iter().flat_map(routines_in).collect());

/// What stands in brackets before a line, and the rest of it.
pub(super) fn split_conditions(line: &str) -> (&str, &str) {
    line.strip_prefix('[').and_then(|line| line.split_once(']')).unwrap_or(("", line))
}

fn routines_in(text: &'static str) -> impl Iterator<Item = (&'static str, Routine)> {
    text.split("\n\n").filter_map(|text| {
        let name = text.lines().find(|line| !line.starts_with("//"))?.split(':').next()?;
        let conditions = text.lines().flat_map(|line| split_conditions(line).0.split_whitespace());
        let traits = conditions.fold(0, |traits, name| traits | Traits::bit(name.trim_start_matches('!')));
        Some((name, Routine { text, traits }))
    })
}

/// The routines that a family has for itself.
pub(super) fn routines_of(family: &Definition) -> &'static Routines {
    static OWN: LazyLock<FxHashMap<&str, Routines>> = LazyLock::new(|| {
        let all = families::ALL.iter().copied().chain([&Definition::NONE]);
        all.map(|family| (family.name, routines_in(family.routines).collect())).collect()
    });
    &OWN[family.name]
}

/// A family's own routine comes before a shared one.
pub(super) fn find(name: &str, own: &Routines) -> Option<Routine> {
    own.get(name).or_else(|| SHARED.get(name)).copied()
}

/// The name of the routine that stands in for this one, or for this instruction, if the target is old.
pub(super) fn stand_in(name: &str, target: Target) -> Option<&'static str> {
    let old_name = (target < Target::V1_04).then(|| ["old_", name].concat())?;
    SHARED.get_key_value(&*old_name).map(|found| *found.0)
}
