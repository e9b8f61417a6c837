//! How likely each type is before the capture is looked at.
//!
//! This is the one place where a name matters. It chooses among emulators, and has no part in making one.

use crate::entry::Entry;

/// The types that most captures come from, roughly in that order, and how many bits less likely than the first each
/// group is. Every family has a member here, since programs that hard-code a terminal's commands write for these.
const COMMON: [(&str, f32); 4] = [
    ("xterm-256color xterm vt100 vt220", 0.0),
    ("linux screen-256color screen tmux-256color tmux vt102 vt320 vt420 rxvt putty", 2.0),
    (
        "vt52 wy60 wy50 adm3a adm31 tvi950 tvi925 tvi920c tvi910 kaypro osborne h19 st52 hp2621 hp2392 hpterm \
         ibm3151 ibm3101 viewpoint regent40 qvt101 dg6053 d200 hz1500 esprit",
        4.0,
    ),
    ("ansi ansi.sys cons25 scoansi sun", 7.0),
];
const UNCOMMON_BITS: f32 = 10.0;
/// The type that BBS art is taken to state.
pub(super) const FOR_ART: &str = "ansi";

#[derive(Clone, Copy)]
pub(super) struct Prior {
    pub bits: f32,
    /// Its place among the common types.
    pub place: Option<usize>,
}

impl Prior {
    pub fn of(entry: &Entry) -> Self {
        let common = COMMON.iter().flat_map(|&(names, bits)| names.split(' ').map(move |name| (name, bits)));
        let is_named = |name: &str| entry.name() == name || entry.aliases().iter().any(|alias| alias == name);
        match common.enumerate().find(|(_, (name, _))| is_named(name)) {
            Some((place, (_, bits))) => Self { bits, place: Some(place) },
            None => Self { bits: UNCOMMON_BITS, place: None },
        }
    }

    pub fn is_common(self) -> bool {
        self.place.is_some()
    }
}

#[cfg(test)]
#[test]
fn every_common_type_is_built_in() {
    for name in COMMON.iter().flat_map(|(names, _)| names.split(' ')) {
        assert!(crate::corpus::find(name).is_some_and(|entry| Prior::of(&entry).is_common()), "{name}");
    }
}
