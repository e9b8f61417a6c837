use super::*;

#[test]
fn the_best_candidate_comes_first_with_its_evidence() {
    let ranking = prints(&["identify", "--limit", "1"], b"\x1bH\x1bJ\x1bY%*one\x1bK\x1bY&*two\x1bK\x1bY(!three\x02");
    let lines: Vec<_> = ranking.lines().map(str::trim).collect();
    assert_eq!(lines[..3], ["77%  vt52  DEC VT52", "explains 6 of 7 sequences: cup el clear", "cannot explain: ^B"]);
    assert!(lines[3].starts_with("fit as well: ") && lines.len() == 4, "{ranking}");
}

#[test]
fn a_source_replaces_the_built_in_terminals() {
    let source = b"one|first:cm=\\EY%+ %+ :\ntwo|second:cm=\\E=%+ %+ :\n";
    let found: serde_json::Value =
        serde_json::from_str(&prints(&["identify", "--json", "--source", "-", BERTHS], source)).unwrap();
    let names: Vec<_> = found["candidates"].as_array().unwrap().iter().map(|candidate| &candidate["name"]).collect();
    assert_eq!(names, ["two", "one"]);
}

#[test]
fn no_text_of_a_recording_reaches_the_terminal_as_a_control() {
    let cast = br#"{"version":2,"width":80,"env":{"TERM":"a\u009b2J\u001b[2J\u007f"}}"#;
    for flags in [&["identify"][..], &["identify", "--json"]] {
        let answer = prints(flags, cast);
        assert!(answer.contains("2J") && !answer.contains(|ch: char| ch.is_control() && ch != '\n'), "{answer:?}");
    }
}
