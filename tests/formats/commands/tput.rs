use super::Desk;

#[test]
fn each_kind_of_capability_answers_as_in_tput() {
    let desk = Desk::with(&[(
        "in",
        "mine|my terminal,\n\tam, cols#40, cup=%p1%d;%p2%d$<2*>, pfx=%p1%d=%p2%s, is1=a, is2=b, rs2=c,\n",
    )]);
    for (arguments, status, out) in [
        ("cup 3 -4", 0, "3;-4"),
        ("--baud 9600 --lines 2 cm 3 4", 0, "3;4\0\0\0\0"),
        ("pkey_xmit 1 ls", 0, "1=ls"),
        ("cols", 0, "40\n"),
        ("lines", 0, "-1\n"),
        ("am", 0, ""),
        ("bw", 1, ""),
        ("clear", 1, ""),
        ("init", 0, "ab"),
        ("reset", 0, "ac"),
        ("longname", 0, "my terminal"),
        ("cols cup 1 2 am pfx 1 cols lines", 0, "40\n1;21=cols-1\n"),
        ("cup 1 2 3 bw cols", 1, "1;2"),
        ("cup", 0, "%p1%d;%p2%d"),
        ("cup 1 two", 1, ""),
        ("-T other am", 3, ""),
        ("nonsense", 4, ""),
    ] {
        let outcome = desk.run(&format!("tput -f in {arguments}"));
        assert_eq!((outcome.status, outcome.out.as_str()), (status, out), "{arguments}");
    }
}

#[test]
fn the_terminal_comes_from_the_environment() {
    let desk = Desk::with(&[]);
    assert_eq!(desk.output("TERM=vt52 tput cup 5 10"), "\x1bY%*");
    assert_eq!(desk.output("TERM=vt52 COLUMNS=100 tput cols"), "100\n");
    assert_eq!(desk.run("tput cols").status, 2);
}

#[test]
fn a_script_goes_on_after_what_is_absent_and_counts_it() {
    let desk = Desk::with(&[
        ("in", "mine|my terminal,\n\tclear=c, E3=3, setaf=%p1%d,\n"),
        ("stdin", "setaf 1\nhc\n\nclear\n"),
    ]);
    let outcomes = ["-S", "-S -x"].map(|flags| desk.run(&format!("tput -f in {flags}")));
    assert_eq!(outcomes.map(|outcome| format!("{} {}", outcome.status, outcome.out)), ["5 1c3", "5 1c"]);
}
