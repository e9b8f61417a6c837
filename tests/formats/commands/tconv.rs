use super::Desk;
use crate::support::first;

const TERMCAP: &str =
    "# the base\nb0|base|a base:bs:MT:xl:co#80:cl=20^Z:\n# its child\nc0|child|a child:li#24:so@:tc=b0:\n";

#[test]
fn a_whole_file_keeps_its_parents_and_on_request_its_comments() {
    let desk = Desk::with(&[("in", TERMCAP)]);
    let want = "# the base\nbase|a base,\n\tkm,\n\tcols#80,\n\tclear=\\032$<20>,\n# its child\nchild|a child,\n\tlines#24,\n\tsmso@,\n\tuse=base,\n";
    assert_eq!(desk.output("tconv -c -dk in"), want);
    let with_defaults = desk.output("cap2info in");
    assert_eq!((with_defaults.matches("cr=").count(), with_defaults.contains("bel=")), (1, false));
    assert!(!with_defaults.contains("# the"));
}

#[test]
fn optional_capabilities_are_shown_on_request() {
    let desk = Desk::with(&[("in", TERMCAP)]);
    for (flags, want) in [("-d", "km"), ("-dO", "km OTbs"), ("-dG", "km GNUMT"), ("-dU", "km UWxl")] {
        let entry = first(desk.output(&format!("tconv -c {flags} -t c0 in")));
        assert_eq!(
            (entry.names().join("|"), entry.flags().collect::<Vec<_>>().join(" ")),
            ("child".to_owned(), want.to_owned())
        );
    }
}

#[test]
fn compiled_files_go_to_the_named_folder_or_to_terminfo_and_read_back() {
    let desk = Desk::with(&[("in", TERMCAP), ("source", "one|uno|the first,\n\tam,\n")]);
    desk.output("tconv -c -I -B -D out in");
    assert_eq!(desk.list("out"), ["b", "c"]);
    assert_eq!(first(desk.output("tconv -b -t ignored out/c/child")).number("cols"), Some(80));
    desk.output("TERMINFO=out tic source");
    assert_eq!(desk.output("TERMINFO=out TERM=uno tconv"), "one|uno|the first,\n\tam,\n");
}

#[test]
fn what_was_fatal_still_is() {
    let desk = Desk::with(&[("in", TERMCAP)]);
    desk.output("tconv -c -B -D out in");
    for line in [
        "-c -i in",
        "-t a -t b",
        "-D a -D b",
        "in in",
        "-b -B -D again out/b/base",
        "-c",
        "-t nowhere",
        "-c -t nowhere in",
    ] {
        assert_ne!(desk.run(&format!("tconv {line}")).status, 0, "{line}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_acts_as_the_program_that_it_is_named_after() {
    let desk = Desk::with(&[("in", TERMCAP)]);
    std::os::unix::fs::symlink(super::PROGRAM, desk.path("cap2info")).unwrap();
    assert!(desk.run_as(&desk.path("cap2info"), "-t base in").out.starts_with("base|a base,\n"));
}

#[test]
fn no_comment_drives_the_terminal() {
    let desk = Desk::with(&[("in", "# caf\u{e9}\t\x1b]0;x\x07\u{9b}2J\nbase|a base:am:\n")]);
    assert!(desk.output("tconv -k in").starts_with("# caf\u{e9}\t\\033]0;x\\007\\302\\2332J\n"));
}

#[test]
fn tic_takes_the_flags_of_ncurses() {
    let source = "one|the first,\n\tam, Tc, cols#80,\ntwo|the second,\n\tuse=one,\n";
    let desk = Desk::with(&[("stdin", source), ("child", "three|the third,\n\tuse=two,\n"), ("old", TERMCAP)]);
    desk.output("tic -xe two -o out -");
    desk.output("tic -x -o out child");
    assert_eq!(
        (desk.list("out/t"), first(desk.bytes("out/t/three")).flag("Tc")),
        (vec!["three".into(), "two".into()], true)
    );
    assert_eq!(desk.output("tic -0 -I -r -e two -"), "two|the second,am,Tc,cols#80,\n");
    assert_eq!(desk.output("tic -1 -I -e one -"), "one|the first,\n\tam,\n\tTc,\n\tcols#80,\n");
    assert!(desk.output("tic -C -").ends_with("two|the second:\\\n\t:tc=one:\n"));

    desk.output("tic -c -o checked -");
    desk.output("tic -c -o compiled old");
    assert_eq!(["checked", "compiled/b/base"].map(|path| desk.path(path).exists()), [false, true]);
}

#[test]
fn tic_makes_the_folder_that_terminfo_names_or_falls_back_on_the_home_folder() {
    let desk = Desk::with(&[("in", "one|the first,\n\tam,\n")]);
    assert_eq!(desk.output("TERMINFO=new/folder tic -D"), "new/folder\n");
    desk.output("TERMINFO=new/folder tic in");
    desk.output("TERMINFO=in/impossible tic in");
    assert_eq!(desk.bytes("new/folder/o/one"), desk.bytes(".terminfo/o/one"));
}
