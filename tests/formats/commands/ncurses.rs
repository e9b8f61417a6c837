//! `tic` and `tput` beside ncurses' own. These need ncurses 6.4 or later, so `cargo test` runs them only on request.

use std::path::Path;

use super::Desk;

const SOURCE: &str = "demo|demo-alias|demo terminal,\n\tam, Tc, cols#80, bel=^G, cup=\\E[%i%p1%d;%p2%dH, Ss=\\E[%p1%d q,\n\
                      demo-b|second demo,\n\tcols#132, bel@, use=demo,\n\
                      demo-c|third demo,\n\tcolors#256, pairs#65536, use=demo,\n";

/// Each file under a folder, with its bytes.
fn files(desk: &Desk, folder: &str) -> Vec<(String, Vec<u8>)> {
    let letters = desk.list(folder).into_iter();
    let paths = letters.flat_map(|letter| {
        desk.list(&format!("{folder}/{letter}")).into_iter().map(move |name| format!("{letter}/{name}"))
    });
    paths.map(|path| (path.clone(), desk.bytes(&format!("{folder}/{path}")))).collect()
}

#[test]
#[ignore = "needs ncurses"]
fn tic_writes_the_files_that_ncurses_writes() {
    for line in [
        "-x -o out -",
        "-xe demo,demo-b -o out in",
        "-x -e demo-alias -oout in",
        "-x -e ./names -s -o out in",
        "-v2 -x -T -o out in",
        "-ax -s -s -o out in",
        "TERMINFO=out -x in",
    ] {
        let desks = [(); 2].map(|()| Desk::with(&[("in", SOURCE), ("stdin", SOURCE), ("names", "demo-c\n")]));
        let (variables, arguments) = line.split_at(line.find('-').unwrap());
        desks[0].output(&format!("{variables}tic {arguments}"));
        assert_eq!(desks[1].run_as(Path::new("/usr/bin/tic"), line).status, 0, "{line}");
        assert_eq!(files(&desks[0], "out"), files(&desks[1], "out"), "{line}");
    }
}

#[test]
#[ignore = "needs ncurses"]
fn tput_answers_as_ncurses_does() {
    let lines = [
        "cols lines",
        "setaf 1 bold",
        "bold setaf 200 cup 3 4 smul",
        "clear",
        "-x clear",
        "cup",
        "cup 3",
        "bold hc bold",
        "bold nonsense bold",
        "longname am lm cols",
        "sgr 1 0 0 0 0 1 0 0 1",
        "-T linux lines cols",
        "-Tvt100 cols",
        "-T vt100 -T xterm -xx colors",
    ];
    let scripts = ["bold\nsetaf 1\n", "hc\nbold\nhc\n", "bold\nnonsense\nbold\n", "\n  cup  1\t2 bold\r\ncols"];
    for (line, script) in lines.map(|line| (line, "")).into_iter().chain(scripts.map(|script| ("-S", script))) {
        let desk = Desk::with(&[("stdin", script)]);
        for variables in ["TERM=xterm-256color", "TERM=vt100 COLUMNS=33", "TERM=linux LINES=junk"] {
            let ours = desk.run(&format!("{variables} tput {line}"));
            let theirs = desk.run_as(Path::new("/usr/bin/tput"), &format!("{variables} {line}"));
            // ncurses takes the parameter of a string that is absent for another capability.
            if !theirs.err.contains("'1'") {
                assert_eq!((ours.out, ours.status), (theirs.out, theirs.status), "{variables} {line} {script:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs ncurses"]
fn an_entry_may_be_spelled_out_in_terminfo() {
    let desk = Desk::with(&[("in", "vt100|own vt100,\n\tcols#80, colors#4,\n")]);
    desk.output("tic -o own in");
    for form in ["-Q1", "-Q2"] {
        let spelled = desk.run_as(Path::new("/usr/bin/infocmp"), &format!("-A own -0 -q {form} vt100")).out;
        assert_eq!(desk.output(&format!("TERMINFO={} tput -T vt100 colors", spelled.trim())), "4\n");
        assert_eq!(desk.output(&format!("TERMINFO={} tput -T xterm colors", spelled.trim())), "8\n");
    }
}

#[test]
#[ignore = "needs ncurses"]
fn the_window_is_found_whichever_stream_is_a_terminal() {
    let ask = |tput: &str| {
        let script = format!(
            "stty cols 111; echo $({tput} cols 2>/dev/null) $(stty rows 33; {tput} -T vt52 lines </dev/null)\n"
        );
        let desk = Desk::with(&[("ask", &script)]);
        desk.run_as(Path::new("/usr/bin/script"), "TERM=xterm PATH=/usr/bin:/bin -qc .\t./ask /dev/null").out
    };
    assert_eq!([ask(&format!("{} tput", super::PROGRAM)), ask("tput")], ["111 33\r\n"; 2]);
}
