use std::thread;

use serde_json::json;

use crate::harness::{Server, TINY, each};

#[test]
fn a_patch_changes_every_view_and_deleting_it_uncovers_the_original() {
    let server = Server::start(&[]);
    let original = server.get("/terms/vt52.trm").bytes();
    let patch =
        json!({"booleans": {"auto_right_margin": true}, "numbers": {"co": 4}, "strings": {"home": "\\E~", "el": null}});
    let edited = server.patch("/terms/vt52", patch).json();
    assert_eq!(edited, server.get("/terms/vt52").json());
    assert_eq!((&edited["source"], &edited["revision"]), (&json!("local"), &json!(1)));
    assert!(edited["strings"].get("el").is_none());
    assert_ne!(server.get("/terms/vt52.trm").bytes(), original);
    assert_eq!(server.post("/terms/vt52/run?rows=2", "abcde\x1b~X").text(), "Xbcd\ne\n");
    assert!(server.get("/sources/local").text().contains("cols#4"));

    assert_eq!(server.delete("/terms/vt52").status, 204);
    assert_eq!(server.get("/terms/vt52.trm").bytes(), original);
    server.delete("/terms/vt52").problem(409, "only an edit");
}

#[test]
fn put_takes_what_get_gives_or_source_text() {
    let server = Server::start(&[]);
    let created = server.put("/terms/tiny", TINY);
    assert_eq!((created.status, created.header("location")), (201, "/terms/tiny"));
    let mut terminal = created.json();
    terminal["numbers"]["cols"] = json!(30);
    assert_eq!(server.put("/terms/wee", terminal.to_string()).status, 200);
    terminal["revision"] = json!(2);
    assert_eq!(server.get("/terms/tiny").json(), terminal);

    let other = server.put("/terms/other", terminal.to_string()).json();
    assert_eq!((&other["name"], &other["aliases"]), (&json!("other"), &json!([])));
    assert_eq!(server.put("/terms/old", "old|termcap:co#40:bs:").json()["strings"]["cr"], "\\r");
}

#[test]
fn a_faulty_edit_is_refused_with_every_fault() {
    let server = Server::start(&[]);
    let patch = json!({"booleans": {"cols": true}, "numbers": {"lines": -1}, "strings": {"bel": "\\q"}});
    assert_eq!(each(&server.patch("/terms/vt52", patch).problem(422, "cols")["errors"], "message").len(), 3);
    let syntax = server.send("PATCH", "/terms/vt52", &[], "{\n \"numbers\": x}").problem(422, "line 2");
    assert_eq!(syntax["errors"][0]["column"], 13);
    for (cup, code) in
        [("%p1%z", "`%z`"), ("%p0%d", "`%p0`"), ("%{32%c", "`%{32%`"), ("%'ab%c", "`%'ab`"), ("%%%", "`%`")]
    {
        server.patch("/terms/vt52", json!({"strings": {"cup": cup}})).problem(422, code);
    }
    server.patch("/terms/vt52", json!({"colour": 1})).problem(422, "colour");
    server.patch("/terms/vt52", json!({"strings": {"a,b": "x"}})).problem(422, "capability's name");
    server.patch("/terms/vt52", json!({"use": ["nonesuch"]})).problem(422, "nonesuch");
    server.patch("/terms/nonesuch", json!({})).problem(404, "nonesuch");
    server.put("/terms/a%7Cb", "{}").problem(422, "terminal's name");
    server.put("/terms/two", format!("{TINY}two|second,\n\tam,\n")).problem(422, "one entry");
    assert_eq!(server.get("/terms?source=local").json()["total"], 0);
    assert_eq!(server.get("/terms/vt52/revisions").json()["revisions"], json!([]));
}

#[test]
fn a_stale_etag_is_refused() {
    let server = Server::start(&[]);
    let first = server.get("/terms/vt52").header("etag").to_owned();
    let edit =
        |method, etag: &str| server.send(method, "/terms/vt52", &[("if-match", etag)], r#"{"numbers": {"cols": 1}}"#);
    let second = edit("PATCH", &first).ok().header("etag").to_owned();
    assert_eq!(server.get("/terms/vt52").header("etag"), second);
    for method in ["PATCH", "PUT", "DELETE"] {
        edit(method, &first).problem(412, "fetch it again");
    }
    edit("DELETE", &second).ok();
    server.send("PUT", "/terms/new", &[("if-match", "*")], "{}").problem(412, "");
    server.send("PUT", "/terms/vt52", &[("if-none-match", "*")], "{}").problem(412, "");
}

#[test]
fn of_editors_with_one_etag_exactly_one_wins() {
    let server = Server::start(&[]);
    let etag = server.get("/terms/vt52").header("etag").to_owned();
    let edit = |cols: usize| {
        server
            .send("PATCH", "/terms/vt52", &[("if-match", &etag)], json!({"numbers": {"cols": cols}}).to_string())
            .status
    };
    let mut statuses =
        thread::scope(|scope| [1, 2, 3, 4, 5, 6].map(|n| scope.spawn(move || edit(n))).map(|t| t.join().unwrap()));
    statuses.sort();
    assert_eq!(statuses, [200, 412, 412, 412, 412, 412]);
}

#[test]
fn a_reader_sees_each_edit_whole_and_none_older_than_the_last_it_saw() {
    let server = Server::start(&[]);
    let edit =
        |size: u64| server.put("/terms/square", json!({"numbers": {"cols": size, "lines": size}}).to_string()).ok();
    edit(0);
    thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for size in 1..=30 {
                edit(size);
                assert_eq!(server.get("/terms/square").json()["numbers"]["cols"], size);
            }
        });
        let mut last = 0;
        while !writer.is_finished() {
            let numbers = &server.get("/terms/square").json()["numbers"];
            assert_eq!(numbers["cols"], numbers["lines"]);
            assert!(std::mem::replace(&mut last, numbers["cols"].as_u64().unwrap()) <= last);
        }
    });
}

#[test]
fn revisions_outlast_deletion_and_can_be_restored() {
    let server = Server::start(&[]);
    server.put("/terms/tiny", TINY).ok();
    server.patch("/terms/wee", json!({"numbers": {"cols": 30}})).ok();
    server.delete("/terms/tiny").ok();
    server.get("/terms/tiny").problem(404, "");
    assert_eq!(server.get("/terms/tiny/revisions/2").json()["numbers"]["cols"], 30);
    server.post("/terms/tiny/revisions/3/restore", "").problem(404, "deletion");
    assert_eq!(server.post("/terms/tiny/revisions/1/restore", "").json()["numbers"]["cols"], 20);
    let history = &server.get("/terms/wee/revisions").json()["revisions"];
    assert_eq!(each(history, "action"), ["put", "patch", "delete", "restore"]);
    assert_eq!(each(history, "revision"), [1, 2, 3, 4]);
}

#[test]
fn a_copy_has_the_capabilities_but_not_the_names() {
    let server = Server::start(&[]);
    let copy = server.post("/terms/vt100/copy?to=a%2Fb", "");
    assert_eq!((copy.status, copy.header("location")), (201, "/terms/a%2Fb"));
    assert_eq!(copy.json()["aliases"], json!([]));
    assert_eq!(server.get("/terms/a%2Fb/diff/vt100").json()["differences"], json!([]));
    server.post("/terms/vt52/copy", r#"{"to": "a/b"}"#).problem(409, "already");
    server.post("/terms/vt52/copy", "").problem(422, "name the copy");
    server.patch("/terms/vt52", json!({"aliases": ["a/b"]})).problem(409, "a name of");
}

#[test]
fn a_path_means_the_same_to_an_edit_as_to_a_get() {
    let server = Server::start(&[]);
    let refused = server.put("/terms/vt52.terminfo", TINY);
    assert_eq!(refused.header("allow"), "GET,HEAD");
    refused.problem(405, "PUT");
    assert_eq!(server.patch("/terms/vt52.json", json!({})).json()["name"], "vt52");
    assert_eq!(server.put("/terms/lone.cap", "{}").json()["name"], "lone.cap");
}

#[test]
fn an_old_alias_with_a_blank_does_not_stop_an_edit() {
    let server = Server::start(&[]);
    server.put("/sources/old", "cit|cit 80|an old one:co#80:\n").ok();
    assert_eq!(server.patch("/terms/cit", json!({})).json()["aliases"], json!(["cit 80"]));
    server.put("/terms/a%20b", "{}").problem(422, "terminal's name");
}

#[test]
fn a_slip_that_a_terminal_already_has_does_not_block_its_edits() {
    let server = Server::start(&[]);
    server.put("/sources/mine", "odd|odd,\n\tcup=%p1%z,\n").ok();
    server.post("/terms/odd/copy?to=twin", "").ok();
    let patched = server.patch("/terms/odd", json!({"numbers": {"cols": 40}})).json();
    assert_eq!(server.put("/terms/odd", patched.to_string()).json()["strings"]["cup"], "%p1%z");
}
