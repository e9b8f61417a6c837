//! Finding a terminal through the environment.

use std::fs;

use termcapd::entry::Entry;
use termcapd::format::Format;
use termcapd::lookup::{NotFound, Search};

use crate::support::{first, write};

fn find(vars: &[(&str, &str)], name: Option<&str>) -> Result<Entry, NotFound> {
    Search::from_vars(|wanted| vars.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value.into())).find(name)
}

#[test]
fn terminfo_comes_before_termcap_and_either_before_the_built_in_terminals() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("76")).unwrap();
    fs::write(folder.path().join("76/vt100"), write(&first("vt100|mine,\n\tcols#1,\n"), Format::Bin).bytes).unwrap();
    let termcap = folder.path().join("termcap");
    fs::write(&termcap, "vt100|mine too:tc=base:\nbase|a base:co#2:\n").unwrap();

    let vars = [("TERMINFO", folder.path().to_str().unwrap()), ("TERMCAP", termcap.to_str().unwrap())];
    let columns = [0, 1, 2].map(|from| find(&vars[from..], Some("vt100")).unwrap().number("co"));
    assert_eq!(columns, [Some(1), Some(2), Some(80)]);
}

#[test]
fn termcap_may_hold_an_entry_that_builds_on_the_one_it_hides() {
    let entry = find(&[("TERM", "vt52"), ("TERMCAP", "vt52|mine:li#50:tc=vt52:"), ("COLUMNS", "99")], None).unwrap();
    assert_eq!(
        (entry.number("lines"), entry.number("cols"), entry.string("ce")),
        (Some(50), Some(99), Some(&b"\x1bK"[..]))
    );
}

#[test]
fn a_missing_name_differs_from_an_unknown_one() {
    assert_eq!(find(&[], None), Err(NotFound::NoName));
    assert_eq!(find(&[], Some("../v/vt100")), Err(NotFound::Unknown("../v/vt100".to_owned())));
}
