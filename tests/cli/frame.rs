//! What all the subcommands share.

use super::*;

fn subcommands() -> Vec<String> {
    let help = prints(&["--help"], b"");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).map(str::to_owned).collect();
    assert!(names.contains(&"run".into()), "{help}");
    names.into_iter().filter(|name| name != "help").collect()
}

#[test]
fn every_subcommand_has_help_with_examples_a_manual_page_and_completions() {
    let folder = tempfile::tempdir().unwrap();
    prints(&["man", "--out", folder.path().to_str().unwrap()], b"");
    let completions = prints(&["completions", "fish"], b"");
    for name in subcommands() {
        assert!(prints(&[&name, "--help"], b"").contains("\nExamples:\n  "), "{name}");
        let page = std::fs::read_to_string(folder.path().join(format!("termcapd-{name}.1"))).unwrap();
        assert!(page.contains(".SH EXAMPLES\n.nf\n"), "{page}");
        assert!(completions.contains(&format!("-a \"{name}\"")), "{name}");
    }
    assert!(prints(&["man"], b"").contains(".TH termcapd 1"));
}

#[test]
fn a_usage_error_exits_with_2() {
    assert!(fails(2, &[], b"").contains("Usage: termcapd"));
    assert!(fails(2, &["run", "vt100", "--format", "gif"], b"").contains("asciicast"));
}

#[test]
fn colour_is_kept_out_of_pipes() {
    assert!(!prints(&["--help"], b"").contains('\x1b'));
    assert!(!prints(&["identify", BERTHS], b"").contains('\x1b'));
    assert!(!fails(1, &["run", "vt100", "no\x1b[2Jfile"], b"").contains('\x1b'));
    let forced = termcapd(&["identify", BERTHS]).env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(forced.stdout.contains(&0x1b));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let commands: [&[&str]; 6] = [
        &["run", "wy60", BERTHS],
        &["run", "wy60", BERTHS, "--format", "json"],
        &["identify", BERTHS],
        &["completions", "bash"],
        &["man"],
        &["--help"],
    ];
    for arguments in commands {
        let (_, writer) = std::io::pipe().unwrap();
        let Output { status, stderr, .. } = termcapd(arguments).stdout(writer).output().unwrap();
        assert_eq!((status.code(), &*String::from_utf8_lossy(&stderr)), (Some(0), ""), "{arguments:?}");
    }
}
