use super::Desk;
use crate::support::first;

const TWO: &str = "one|uno|the first:co#80:cm=\\E=%+ %+ :\ntwo|the second:li#many:tc=vt52:\n";

#[test]
fn each_terminal_gets_a_file_and_the_warnings_are_listed() {
    let desk = Desk::with(&[("in", TWO)]);
    let outcome = desk.run("convert in --to trm --out out");
    assert!(
        outcome.status == 0 && outcome.out.contains("Wrote 2 terminals") && outcome.err.contains("line 2: two: lines:"),
        "{}",
        outcome.err
    );
    assert_eq!(desk.list("out"), ["one.trm", "two.trm", "warnings.json"]);
    let warnings: Vec<termcapd::Warning> = serde_json::from_slice(&desk.bytes("out/warnings.json")).unwrap();
    assert!(warnings.iter().any(|warning| warning.line == Some(2) && warning.cap.as_deref() == Some("lines")));
    assert_eq!(desk.run("convert in --to trm --out out --strict").status, 3);
}

#[test]
fn compiled_entries_form_a_terminfo_folder_that_is_a_source_in_its_turn() {
    let desk = Desk::with(&[("in", TWO)]);
    desk.output("convert in --to bin --out out");
    assert_eq!(desk.bytes("out/u/uno"), desk.bytes("out/o/one"));
    assert_eq!(first(desk.output("convert out --to terminfo --term TWO")).string("el"), Some(&b"\x1bK"[..]));
}

#[test]
fn an_old_link_is_replaced_and_not_written_through() {
    let desk = Desk::with(&[("old", TWO), ("new", "uno|on its own:co#40:\n")]);
    desk.output("convert old --to bin --out out");
    desk.output("convert new --to bin --out out");
    assert_eq!(["out/o/one", "out/u/uno"].map(|path| first(desk.bytes(path)).number("cols")), [Some(80), Some(40)]);
}

#[test]
fn no_name_escapes_the_folder_or_overwrites_another() {
    let names = ["../up", "/root", "...", "a/b", "a%2Fb", "Eterm", "eterm", "eterm"];
    let desk = Desk::with(&[("in", &names.map(|name| format!("{name}|a terminal:am:\n")).concat())]);
    desk.output("convert in --to cap --out cap");
    let files = ["%2E..", "%2E.%2Fup", "%2Froot", "Eterm", "a%252Fb", "a%2Fb", "eterm~7", "eterm~8"]
        .map(|stem| format!("{stem}.cap"));
    let mut want = [&files[..], &["warnings.json".to_owned()]].concat();
    want.sort();
    assert_eq!(desk.list("cap"), want);
    desk.output("convert in --to bin --out bin");
    assert_eq!(
        (desk.list(""), desk.list("bin/%").len()),
        (vec!["bin".to_owned(), "cap".to_owned(), "in".to_owned()], 3)
    );
}

#[test]
fn what_cannot_be_done_fails_with_its_cause() {
    let desk = Desk::with(&[
        ("in", TWO),
        ("prose", "Hello\n"),
        ("glass.cap", "name \"glass\" start: getch send jmp start keys: endkeys"),
    ]);
    for (line, cause) in [
        ("convert missing --to trm --out out", "cannot read missing"),
        ("convert prose --to trm --out out", "not a terminal description"),
        ("convert in --to trm", "give --out or --term"),
        ("convert in --to trm --term three", "no terminal called `three`"),
        ("convert in --to trm --out prose/out", "cannot write prose/out"),
        ("convert glass.cap --to termcap --out out", "1 of 1 terminals cannot be written"),
    ] {
        let outcome = desk.run(line);
        assert!(outcome.status == 1 && outcome.err.contains(cause), "{line}: {}", outcome.err);
    }
}

#[test]
fn a_folder_for_macos_has_hexadecimal_names_and_16_bits() {
    let desk = Desk::with(&[("in", "one|uno|the first,\n\tpairs#65536,\n")]);
    desk.output("convert in --to bin --bits 16 --folders hex --out out");
    assert_eq!(desk.list("out"), ["6f", "75", "warnings.json"]);
    assert_eq!(desk.output("TERMINFO=out tput -T uno pairs"), "32767\n");
}

#[test]
fn the_summary_leads_with_what_matters() {
    let keys: String = (1..=6).map(|key| format!("kX{key}=x, ")).collect();
    let desk = Desk::with(&[("in", &format!("one|the first,\n\t{keys}\n\tSmulx=y, rep=%p1%p2%+%d,\n"))]);
    let summary = desk.run("convert in --to termcap").err;
    let counts: Vec<_> = summary.lines().filter_map(|line| line.split(": ").nth(1)).collect();
    let want =
        ["1 that may make the text wrong", "1 that may change only its looks", "6 that change nothing that is shown"];
    assert_eq!(counts, want, "{summary}");
}
