use super::Desk;
use crate::support::read;

const CAP: &str = "names [[\"one\",keys],[\"two\",keys]]\nstart: getch send jmp start\nkeys: endkeys\n";

#[test]
fn file_names_get_the_default_extensions() {
    let desk = Desk::with(&[("DOS.CAP", CAP), ("unix.cap", CAP)]);
    for line in ["termcc DOS", "termcc unix", "termcc -t TWO unix.cap other", "termcc DOS last.bin"] {
        desk.output(line);
    }
    assert_eq!(desk.list(""), ["DOS.CAP", "DOS.TRM", "last.bin", "other.trm", "unix.cap", "unix.trm"]);
    assert_eq!(read(desk.bytes("other.trm")).entries[0].name(), "two");
}

#[test]
fn a_description_is_converted_and_then_compiles() {
    let desk = Desk::with(&[("termcap", "one|the first:co#80:\ntwo|the second:cl=^Z:tc=one:\n")]);
    for line in ["termcc -c two termcap", "termcc -C one termcap first", "termcc two"] {
        desk.output(line);
    }
    assert_eq!(desk.list(""), ["first.CAP", "termcap", "two.CAP", "two.TRM"]);
}

#[test]
fn a_failure_names_every_error_and_writes_nothing() {
    let desk = Desk::with(&[("bad.cap", "name \"x\"\nstart: frob\nkeys: endkeys\ntwiddle\n"), ("good.trm", CAP)]);
    let outcome = desk.run("termcc bad");
    assert!(outcome.status == 1 && outcome.err.contains("line 2") && outcome.err.contains("line 4"), "{}", outcome.err);
    assert_eq!(desk.run("termcc good.trm good.trm").status, 1);
    assert_eq!((desk.list("").len(), desk.bytes("good.trm")), (2, CAP.into()));
}
