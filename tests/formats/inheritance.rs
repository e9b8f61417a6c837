//! `use=` and `tc=`.

use termcapd::entry;
use termcapd::format::{self, ReadOptions};

use crate::support::{builtin, first, read, shown, warning_lines};

#[test]
fn own_fields_win_wherever_they_stand_then_the_leftmost_parent() {
    let parents = "left|the left:so=L:se=L:\nright|the right:so=R:se=R:us=R:\n";
    let entry = first(format!("child|a child:tc=left:tc=right:so=C:\n{parents}"));
    assert_eq!(["smso", "rmso", "smul"].map(|name| shown(&entry, name)), ["C", "L", "R"]);
}

#[test]
fn a_cancellation_hides_what_parents_have() {
    let entry = first(
        "child|a child,\n\tuse=plain, bel@, use=base,\nplain|no bold,\n\tbold@,\nbase|a base,\n\tbel=^G, bold=B, rev=R,\n",
    );
    assert_eq!(["bel", "bold", "rev"].map(|name| shown(&entry, name)), ["absent", "absent", "R"]);
}

#[test]
fn a_two_letter_name_can_be_a_parent_and_its_flags_decide_defaults() {
    assert_eq!(shown(&first("child|a child:am:tc=d0:\nd0|base|a base:bs:\n"), "cub1"), "^H");
}

#[test]
fn missing_parents_and_loops_are_reported_and_cost_nothing_else() {
    let source = read("a1|one,\n\tam, use=nowhere,\nb1|two,\n\tbw, use=c1,\nc1|three,\n\tkm, use=b1,\n");
    assert!(source.entries[0].flag("am") && source.entries[1].flag("km"));
    assert_eq!(warning_lines(&source), [1, 5]);
}

#[test]
fn a_parent_may_come_from_elsewhere_even_under_the_same_name() {
    let source = format::read(b"vt100|my own,\n\tcols#132, use=vt100,\n", ReadOptions::default()).unwrap();
    let resolved = entry::resolve(&source.entries, termcapd::corpus::find);
    let differences = resolved.entries[0]
        .diff(&builtin("vt100"))
        .iter()
        .map(|difference| difference.name.to_owned())
        .collect::<Vec<_>>();
    assert_eq!(differences, ["cols"]);
}

#[test]
fn a_terminfo_child_gets_the_defaults_of_its_termcap_parent() {
    let [child, parent] = [&b"child|a child,\n\tuse=base,\n"[..], b"base|a base:bs:"]
        .map(|text| format::read(text, ReadOptions::default()).unwrap());
    let resolved = entry::resolve(&child.entries, |_| parent.entries.first().cloned());
    assert_eq!(shown(&resolved.entries[0], "cub1"), "^H");
}

#[test]
fn a_long_chain_is_cut_at_the_limit() {
    let chain: String = (0..50_000).map(|n| format!("term{n}|a link,\n\tuse=term{},\n", n + 1)).collect();
    let source = read(chain + "term50000|the root,\n\tam,\n");
    assert!(source.entries[50_000 - 64].flag("am") && !source.entries[50_000 - 65].flag("am"));
    assert!(source.warnings[0].message.contains("limited to a depth of 64"));
}

#[test]
fn a_small_file_cannot_inherit_without_bound() {
    let fat: String = (0..60).map(|n| format!("\tx{n}={},\n", "a".repeat(16_000))).collect();
    let children: String = (0..2000).map(|n| format!("child{n}|a child,\n\tuse=fat,\n")).collect();
    let source = read(format!("fat|a large entry,\n{fat}{children}"));
    assert!(source.entries[1].string("x0").is_some() && source.entries[2000].string("x0").is_none());
    assert!(source.warnings[0].message.contains("MB in all"));
}
