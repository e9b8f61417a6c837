//! Seeded random entries survive each format, and seeded damage to a file never does more than fail.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use termcapd::entry::capability::{self, Kind};
use termcapd::entry::param::{Delays, Padding, Param, Template};
use termcapd::entry::{Entry, notation};
use termcapd::format::{Format, termcap_template};

use crate::support::{assert_same_or_reported, builtin, try_read, write};

/// What gives the readers and writers trouble.
const FRAGMENTS: &[&str] = &[
    "\x1b",
    "\\",
    "^",
    ",",
    ":",
    "%",
    " ",
    "|",
    "#",
    "=",
    "@",
    ".",
    "*",
    "1",
    "08",
    "\n",
    "\t",
    "\x1c",
    "\x7f",
    "$",
    "$<5>",
    "$<1.5*/>",
    "%%",
    "%i",
    "%d",
    "%c",
    "%s",
    "%+",
    "%^",
    "%p1",
    "%p2",
    "%{32}",
    "%'a'",
    "%p1%d",
    "%p2%02d",
    "%p1%{32}%+%c",
    "%?",
    "%t",
    "%e",
    "%;",
    "%Pa",
    "%ga",
    "%r",
    "%B",
    "%>",
    "%a+p",
    "%b",
    "%f",
    "am",
    "cl=",
    " bel=",
    "tc=",
    "use=",
    "(9)",
    "'",
];

fn string() -> impl Strategy<Value = Vec<u8>> {
    let fragment = select(FRAGMENTS).prop_map(|fragment| fragment.as_bytes().to_vec());
    vec(prop_oneof![4 => fragment, 1 => vec(any::<u8>(), 1)], 0..7).prop_map(|pieces| pieces.concat())
}

fn entry() -> impl Strategy<Value = Entry> {
    let common = ["cup", "clear", "el", "hpa", "sgr0", "rmacs", "cr", "kf1", "u0", "pfx", "home", "ind"];
    let row =
        prop_oneof![select(common.to_vec()), (0..capability::all().len()).prop_map(|at| capability::all()[at].name())];
    let name = prop_oneof![5 => row.prop_map(str::to_owned), 1 => "[XYk][a-z0-9]{1,3}"];
    vec((name, string(), 0..100_000, 0..8), 0..12).prop_map(|fields| {
        let mut entry = Entry::new("random");
        entry.set_description("a random terminal");
        for (name, string, number, choice) in fields {
            let standard = capability::find(&name).filter(|row| row.name() == name).map(|row| row.kind());
            match (standard, choice) {
                (_, 0) => entry.cancel(&name),
                (Some(Kind::Flag), _) | (None, 1) => entry.set_flag(&name),
                (Some(Kind::Number), _) | (None, 2) => entry.set_number(&name, number),
                _ => entry.set_string(&name, string),
            }
        }
        entry
    })
}

/// A real file with a few pieces replaced.
fn damaged(format: Format) -> impl Strategy<Value = Vec<u8>> {
    let files = ["vt100", "wy60", "adm3a", "screen"].map(|name| write(&builtin(name), format).bytes);
    (select(files.to_vec()), vec((any::<Index>(), 0..6_usize, string()), 1..5)).prop_map(|(mut file, edits)| {
        for (at, length, new) in edits {
            let at = at.index(file.len());
            file.splice(at..file.len().min(at + length), new);
        }
        file
    })
}

fn any_damaged() -> impl Strategy<Value = (Format, Vec<u8>)> {
    let readable = Format::ALL.iter().filter(|format| format.is_readable());
    proptest::strategy::Union::new(readable.map(|&format| damaged(format).prop_map(move |file| (format, file))))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn notation_spells_any_bytes(mut bytes in string()) {
        bytes.retain(|&byte| byte != 0);
        prop_assert_eq!(notation::unescape(notation::escape(&bytes)), bytes);
    }

    #[test]
    fn terminfo_holds_any_entry(entry in entry()) {
        let source = try_read(write(&entry, Format::Terminfo).bytes, Some(Format::Terminfo)).unwrap();
        prop_assert!(source.warnings.iter().all(|warning| warning.message.contains('%')), "{:?}", source.warnings);
        prop_assert_eq!(source.entries, [entry]);
    }

    #[test]
    fn a_compiled_file_holds_any_entry(entry in entry()) {
        let source = try_read(write(&entry, Format::Bin).bytes, None).unwrap();
        prop_assert_eq!(source.entries[0].diff(&entry), []);
    }

    #[test]
    fn termcap_holds_an_entry_or_reports_it(entry in entry()) {
        let export = write(&entry, Format::Termcap);
        assert_same_or_reported(&entry, &export, &try_read(&export.bytes, Some(Format::Termcap)).unwrap().entries[0]);
    }

    #[test]
    fn termchs_is_settled_after_one_trip(entry in entry()) {
        let trip = |entry: &Entry| try_read(write(entry, Format::Termchs).bytes, None).unwrap().entries.remove(0);
        let once = trip(&entry);
        prop_assert_eq!(trip(&once).template("cup").map(|cup| cup.expand(&[5, 70])), once.template("cup").map(|cup| cup.expand(&[5, 70])));
        prop_assert_eq!(trip(&once).number("cols"), once.number("cols"));
    }

    #[test]
    fn a_geos_export_has_no_slips(entry in entry()) {
        for warning in try_read(write(&entry, Format::Geos).bytes, Some(Format::Geos)).map_or(vec![], |source| source.warnings) {
            prop_assert!(warning.message.contains("`*`"), "{}", warning);
        }
    }

    #[test]
    fn a_damaged_file_is_refused_with_a_cause_or_can_be_written((format, file) in any_damaged(), is_detected: bool) {
        match try_read(file, Some(format).filter(|_| !is_detected)) {
            Err(error) => prop_assert!(!error.message.is_empty()),
            Ok(source) => for &format in Format::ALL {
                prop_assert!(!write(&source.entries[0], format).bytes.is_empty());
            },
        }
    }

    #[test]
    fn padding_only_adds_to_an_expansion(text in string(), row: i32, column: i32) {
        for template in [Template::parse(&text), termcap_template(&text)] {
            let expand = |delays| template.expand_with(&[Param::Number(row), Param::Number(column)], delays).unwrap();
            let without_nuls = |mut bytes: Vec<u8>| { bytes.retain(|&byte| byte != 0); bytes };
            prop_assert_eq!(without_nuls(expand(Delays::Pad(Padding::new(9600, 2)))), without_nuls(expand(Delays::Drop)));
        }
    }
}
