//! GEOS's 81 screen functions, as capabilities.

use Meaning::{Key, Own, Same, Standard};

use crate::entry::capability;

/// Swallows its pattern.
pub(super) const IGNORE: u8 = 56;

enum Meaning {
    /// What this terminfo capability does.
    Standard(&'static str),
    /// What the function of this number does.
    Same(u8),
    /// The pattern is what this key sends; received, it does what the function of this number does.
    Key(&'static str, u8),
    /// Terminfo has no name for it, so function N is held as the extended string `geosN`.
    Own,
}

/// By function number, five to a line.
#[rustfmt::skip]
const FUNCTIONS: [Meaning; 81] = [
    /*  0 */ Standard("bel"), Standard("cub1"), Standard("ht"), Standard("ind"), Standard("cr"),
    /*  5 */ Own, Key("kcuu1", 17), Key("kcud1", 3), Key("kcuf1", 18), Key("kcub1", 1),
    /* 10 */ Key("kf1", IGNORE), Key("kf2", IGNORE), Key("kf3", IGNORE), Key("kf4", IGNORE), Standard("clear"),
    /* 15 */ Standard("smkx"), Standard("rmkx"), Standard("cuu1"), Standard("cuf1"), Standard("home"),
    /* 20 */ Standard("ed"), Standard("el"), Standard("sgr0"), Standard("sc"), Standard("rc"),
    /* 25 */ Standard("csr"), Standard("cup"), Standard("bold"), Standard("smul"), Standard("blink"),
    /* 30 */ Standard("rev"), Standard("il1"), Standard("cbt"), Standard("dl1"), Standard("dch1"),
    /* 35 */ Same(37), Own, Standard("smir"), Standard("rmir"), Own,
    /* 40 */ Standard("is2"), Standard("rs2"), Own, Own, Own,
    /* 45 */ Standard("rmul"), Standard("rmso"), Standard("hts"), Standard("tbc"), Standard("flash"),
    /* 50 */ Own, Standard("cub"), Standard("cuf"), Same(76), Standard("civis"),
    /* 55 */ Standard("cnorm"), Own, Own, Own, Own,
    /* 60 */ Own, Standard("rmacs"), Standard("smacs"), Same(61), Same(62),
    /* 65 */ Same(IGNORE), Standard("enacs"), Own, Same(IGNORE), Standard("el1"),
    /* 70 */ Own, Own, Own, Standard("ri"), Standard("cud"),
    /* 75 */ Same(17), Standard("cuu"), Standard("nel"), Own, Own,
    /* 80 */ Own,
];

/// Functions that take arguments, each with the one that does the same as it does without any.
const WITHOUT_ARGUMENTS: [(u8, u8); 9] =
    [(25, 58), (26, 19), (42, 22), (50, 3), (51, 1), (52, 18), (59, 22), (74, 72), (76, 17)];

pub(super) fn exists(number: u8) -> bool {
    usize::from(number) < FUNCTIONS.len()
}

/// The capability that holds a pattern bound to this function, which must exist.
pub(super) fn capability(number: u8, has_arguments: bool) -> String {
    let plain = WITHOUT_ARGUMENTS.iter().find(|(taking, _)| !has_arguments && *taking == number);
    match (plain, &FUNCTIONS[usize::from(number)]) {
        (Some((_, other)), _) | (_, Same(other) | Key(_, other)) => capability(*other, has_arguments),
        (_, Standard(name)) => (*name).to_owned(),
        (_, Own) => format!("geos{number}"),
    }
}

/// The key that sends this function's pattern.
pub(super) fn key(number: u8) -> Option<&'static str> {
    if let Key(name, _) = FUNCTIONS[usize::from(number)] { Some(name) } else { None }
}

/// The function that does what the capability of this name does.
pub(super) fn for_capability(name: &str) -> Option<u8> {
    let name = capability::spelled(name);
    let own = name.strip_prefix("geos").and_then(|number| number.parse().ok());
    let is_it = |&(number, meaning): &(u8, &Meaning)| match meaning {
        Standard(standard) => *standard == name,
        Own => own == Some(number),
        Same(_) | Key(..) => false,
    };
    (0..).zip(&FUNCTIONS).find(is_it).map(|(number, _)| number)
}
