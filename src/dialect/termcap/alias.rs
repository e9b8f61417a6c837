//! Vendors' codes for strings that have standard names.

use crate::entry::Entry;

/// Each code, and the terminfo name of what it means.
#[rustfmt::skip]
const ALIASES: [(&str, &str); 26] = [
    // AT&T
    ("BO", "rev"), ("CI", "civis"), ("CV", "cnorm"), ("DS", "dim"), ("EE", "sgr0"), ("XS", "invis"),
    // Xenix
    ("CF", "civis"), ("CO", "cnorm"), ("EN", "kend"), ("GE", "rmacs"), ("GS", "smacs"), ("HM", "khome"),
    ("LD", "kdl1"), ("PD", "knp"), ("PN", "mc5"), ("PS", "mc4"), ("RT", "kent"),
    // Tektronix
    ("KA", "kf10"), ("KB", "kf11"), ("KC", "kf12"), ("KD", "kf13"), ("KE", "kf14"), ("KF", "kf15"),
    // IBM, IRIS and BSD
    ("kq", "khlp"), ("HS", "dim"), ("sb", "ri"),
];

/// Termcap's `i2` and `rs`, with the terminfo capabilities that took their place.
pub(super) const RENAMED: [(&str, &str); 2] = [("OTi2", "is3"), ("OTrs", "rs2")];

/// The terminfo name for a vendor's code. Any other name is its own.
pub(super) fn standard_name(code: &str) -> &str {
    ALIASES.iter().find(|(alias, _)| *alias == code).map_or(code, |(_, name)| name)
}

/// Whether a reader would move this entry's string of this code to its standard name.
pub(super) fn applies(code: &str, entry: &Entry) -> bool {
    // To ncurses, `PS` and `PE` bracket pasted text.
    let is_paste = code == "PS" && entry.get("PE").is_some();
    // Coherent has `KB` to `KE` for other keys, and no `KA`.
    let is_coherent = code.starts_with('K') && entry.get("KA").or(entry.get("kf10")).is_none();
    let is_string = entry.get(code).is_some() && !entry.flag(code) && entry.number(code).is_none();
    standard_name(code) != code && is_string && !is_paste && !is_coherent && entry.get(standard_name(code)).is_none()
}

/// Moves strings to their standard names, where the entry does not say the same thing in the standard way.
pub(super) fn apply(mut entry: Entry) -> Entry {
    for (old, name) in ALIASES.into_iter().chain(RENAMED) {
        let is_renamed = RENAMED.contains(&(old, name)) && entry.get(name).is_none();
        let is_repeated = entry.get(old) == entry.get(name) && !RENAMED.contains(&(old, name));
        if (is_renamed || is_repeated || applies(old, &entry))
            && let Some(value) = entry.remove(old)
        {
            entry.set(name, value);
        }
    }
    entry
}
