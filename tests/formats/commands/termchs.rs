use super::Desk;

const TWO: &str =
    "INITIALISE\nNEW\nNAME=First\nCLEAR=ESC,'*',0(3),XFF\n.END\nCOPY\n1\n5\nEDIT 5\nNAME=Fifth\n.END\nSTOP\n";

#[test]
fn records_are_kept_in_the_database_and_shown_in_either_mode() {
    let desk = Desk::with(&[("script", TWO), ("stdin", "P 5\nNM\nPRINT\n.ALL\nEDIT\n1\n?\nQ\n?\nS\n")]);
    assert_eq!(desk.output("termchs db script"), "New record: type 1\n");
    let shown = desk.output("termchs db");
    let wanted = [
        "Action:Type 5\nNAME=Fifth\n",
        "=ESC,'*',NUL(3),XFF\n",
        "Which:Type 1\n",
        "=1B,2A,00(3),XFF\n",
        "Type:Ed:NAME= ",
        "CMODE ",
    ];
    assert!(wanted.iter().all(|text| shown.contains(text)), "{shown}");
}

#[test]
fn a_dump_rebuilds_the_file_with_its_numbers() {
    let desk = Desk::with(&[("script", TWO), ("dump", "DUMP\nsaved\n"), ("print", "PRINT .ALL\n"), ("empty", "I\n")]);
    for line in ["termchs one script", "termchs one dump", "termchs two saved"] {
        desk.output(line);
    }
    assert!(desk.output("termchs one print").contains("Type 5"));
    assert_eq!(desk.output("termchs two print"), desk.output("termchs one print"));
    desk.output("termchs two empty");
    assert_eq!(desk.output("termchs two print"), "No records are in use\n");
}

#[test]
fn a_script_with_errors_runs_on_and_fails() {
    let desk = Desk::with(&[("script", "NEW\nNAME=Kept\nCURSOR=1\n.END\nNEW\nNAME=Lost\n"), ("print", "P .A\n")]);
    let outcome = desk.run("termchs db script");
    assert!(
        outcome.status == 1
            && outcome.err.contains("line 3: `CURSOR` is ambiguous")
            && outcome.err.contains("not saved"),
        "{}",
        outcome.err
    );
    let shown = desk.output("termchs db print");
    assert!(shown.contains("Kept") && !shown.contains("Lost"));
}
