//! Parents in other sources.

use serde_json::{Value, json};

use crate::harness::{Folder, Server, each, with_sql};

fn cols(server: &Server, name: &str) -> Value {
    server.get(&format!("/terms/{name}")).json()["numbers"]["cols"].clone()
}

#[test]
fn heirs_follow_each_change_of_an_ancestor() {
    let server = Server::start(&[]);
    server.put("/sources/young", "grandchild|third,\n\tuse=child,\n").ok();
    server.put("/sources/middle", "child|second,\n\tuse=vt52,\n").ok();
    assert_eq!(cols(&server, "grandchild"), 80);
    let before = server.get("/terms/grandchild.trm").bytes();

    server.patch("/terms/vt52", json!({"numbers": {"cols": 40}, "strings": {"home": "\\E~"}})).ok();
    assert_eq!(cols(&server, "grandchild"), 40);
    assert_ne!(server.get("/terms/grandchild.trm").bytes(), before);
    server.delete("/terms/vt52").ok();
    assert_eq!(server.get("/terms/grandchild.trm").bytes(), before);

    server.put("/sources/old", "vt52|replaced,\n\tcols#10,\n").ok();
    assert_eq!(cols(&server, "grandchild"), 10);
    server.delete("/sources/old").ok();
    assert_eq!(cols(&server, "grandchild"), 80);
}

#[test]
fn a_missing_parent_is_a_warning_for_as_long_as_it_is_missing() {
    let server = Server::start(&[]);
    let faults = || each(&server.get("/terms/child/warnings?kind=syntax").json()["warnings"], "line");
    server.put("/sources/young", "\nchild|orphan,\n\tuse=parent,\n").ok();
    assert_eq!(faults(), [2]);
    server.put("/terms/parent", "{}").ok();
    assert!(faults().is_empty());
    server.delete("/terms/parent").ok();
    assert_eq!(faults(), [2]);
}

#[test]
fn a_parent_in_the_same_source_comes_first() {
    let server = Server::start(&[]);
    server.put("/sources/family", "child|second,\n\tuse=parent,\nparent|first,\n\tcols#1,\n").ok();
    server.put("/sources/young", "grandchild|third,\n\tuse=child,\nparent|another,\n\tcols#2,\n").ok();
    assert_eq!(["child", "grandchild", "parent"].map(|name| cols(&server, name)), [1, 1, 2]);
}

#[test]
fn an_edit_may_inherit_from_the_terminal_that_it_hides() {
    let server = Server::start(&[]);
    server.put("/terms/vt52", r#"{"use": ["vt52"], "numbers": {"lines": 9}}"#).ok();
    server.patch("/terms/vt52", json!({"strings": {"el": null}})).ok();
    server.put("/sources/old", "vt52|replaced,\n\tcols#10, el=x, lines#1,\n").ok();
    let terminal = server.get("/terms/vt52").json();
    assert_eq!((&terminal["numbers"], &terminal["strings"]), (&json!({"cols": 10, "lines": 9}), &json!({})));
}

#[test]
fn a_patched_upload_goes_on_inheriting() {
    let server = Server::start(&[]);
    server.put("/sources/young", "child|termcap:li#9:tc=vt52:\n").ok();
    let strings = server.get("/terms/child").json()["strings"].take();
    assert_eq!(server.patch("/terms/child", json!({"numbers": {"lines": 8}})).json()["strings"], strings);
    server.patch("/terms/vt52", json!({"numbers": {"cols": 40}})).ok();
    assert_eq!(cols(&server, "child"), 40);
}

#[test]
fn a_termcap_parent_passes_on_its_defaults() {
    let server = Server::start(&[]);
    server.put("/terms/base", r#"{"numbers": {"cols": 7}}"#).ok();
    server.put("/sources/middle", "parent|termcap:bs:tc=base:\n").ok();
    server.put("/sources/young", "child|terminfo,\n\tuse=parent,\n").ok();
    assert_eq!(server.get("/terms/child/diff/parent").json()["differences"], json!([]));
}

#[test]
fn a_loop_is_a_warning_between_uploads_and_refused_between_edits() {
    let server = Server::start(&[]);
    server.put("/sources/a", "hen|first,\n\tcols#1, use=egg,\n").ok();
    let stored = server.put("/sources/b", "egg|second,\n\tlines#2, use=hen,\n").json();
    assert!(stored["warnings"][0]["message"].as_str().unwrap().contains("leads back"), "{stored}");
    assert_eq!(server.get("/terms/hen").json()["numbers"], json!({"cols": 1, "lines": 2}));

    server.put("/terms/one", "{}").ok();
    server.put("/terms/two", r#"{"use": ["one"]}"#).ok();
    server.patch("/terms/one", json!({"use": ["two"]})).problem(422, "leads back");
}

#[test]
fn an_edit_reads_only_its_ancestors_and_heirs() {
    let folder = Folder::new();
    let server = folder.serve(&[]);
    for (name, parent) in [("base", "vt52"), ("child", "base"), ("grandchild", "child"), ("sibling", "base")] {
        server.put(&format!("/terms/{name}"), json!({"use": [parent]}).to_string()).ok();
    }
    with_sql(&folder.database(), "UPDATE revisions SET entry = 'unreadable' WHERE term = 'sibling'", || ());
    server.patch("/terms/child", json!({"numbers": {"cols": 9}})).ok();
    assert_eq!(cols(&server, "grandchild"), 9);
    server.patch("/terms/base", json!({})).problem(500, "corrupt");
}

/// Each write derives only what it reaches, and a restore derives everything.
#[test]
fn any_series_of_writes_leaves_what_a_restore_makes_of_it() {
    const NAMES: [&str; 7] = ["a", "b", "c", "d", "e", "f", "vt52"];
    let mut seed = 1_u64;
    let mut pick = |choices: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % choices
    };
    let server = Server::start(&[]);
    for step in 0..240 {
        // A parent comes later in the list, or is the terminal that its child hides, so there are no loops.
        let at = pick(NAMES.len() - 1);
        let (name, parent) = (NAMES[at], NAMES[at + 1 + pick(NAMES.len() - at - 1)]);
        let (term, source) = (format!("/terms/{name}"), format!("/sources/s{}", pick(2)));
        let reply = match pick(8) {
            0 => server.put(&source, format!("{name}|upload,\n\tN{step}#1, use={parent},\n")),
            1 => server.delete(&source),
            2 => server.delete(&term),
            3 => server.put(&term, json!({"use": [name, parent]}).to_string()),
            4 => server.put(&term, json!({"use": [format!("{parent}~")]}).to_string()),
            5 => server.patch(&term, json!({"aliases": if pick(2) == 0 { vec![format!("{name}~")] } else { vec![] }})),
            _ => server.put(&term, json!({"use": [parent], "numbers": {format!("N{step}"): 1}}).to_string()),
        };
        assert!(reply.status < 500, "step {step}");
        if step % 40 == 39 {
            let fresh = Server::start(&[]);
            fresh.post("/restore", server.get("/backup").bytes()).ok();
            let state = |server: &Server| {
                let terms = NAMES.map(|name| String::from_utf8(server.get(&format!("/terms/{name}")).body).unwrap());
                let mut faults = each(&server.get("/warnings?kind=syntax").json()["warnings"], "message");
                faults.sort_by_key(Value::to_string);
                (terms, faults, each(&server.get("/sources").json()["sources"], "entries"))
            };
            assert_eq!(state(&server), state(&fresh), "step {step}");
        }
    }
    assert!(server.get("/terms?source=local").json()["total"].as_u64().unwrap() > 2);
}
