use serde_json::{Value, json};

use crate::harness::{BINARY, Folder, Server, TINY, gzip, with_sql};

/// What the release's fixture holds too: see `fixtures/README.md`.
pub fn fill(server: &Server) {
    server.put("/sources/newer", "placeholder|soon replaced:co#1:").ok();
    server.put("/sources/older.gz", gzip(TINY.as_bytes())).ok();
    server.put("/sources/newer", b"# caf\xe9\ntiny|hides the older:co#33:tc=vt52:\n").ok();
    server.put("/sources/glass.cap", "name \"glass\" start: getch add 1 send jmp start keys: endkeys").ok();
    server.patch("/terms/vt52", json!({"numbers": {"lines": 12}, "strings": {"Xx": "\\E\\377^A"}})).ok();
    server.put("/terms/gone", r#"{"use": ["vt52"], "cancelled": ["el"]}"#).ok();
    server.delete("/terms/gone").ok();
}

/// Checks what `fill` stored.
pub fn check(server: &Server) {
    assert_eq!(server.get("/sources/newer").bytes(), b"# caf\xe9\ntiny|hides the older:co#33:tc=vt52:\n");
    let tiny = server.get("/terms/tiny").json();
    let seen = [&tiny["source"], &tiny["numbers"]["cols"], &tiny["numbers"]["lines"], &tiny["strings"]["Xx"]];
    assert_eq!(json!(seen), json!(["newer", 33, 12, "\\E\\377^A"]));
    assert_eq!(server.get("/terms/wee").json()["source"], "older.gz");
    assert_eq!(server.post("/terms/glass/run?rows=1", "HAL").text(), "IBM\n");
    server.get("/terms/gone").problem(404, "");
    let gone = server.post("/terms/gone/revisions/1/restore", "").json();
    assert_eq!(json!([&gone["revision"], &gone["numbers"]["lines"], &gone["strings"]["el"]]), json!([3, 12, null]));
}

fn uploads(server: &Server) -> Vec<Value> {
    server.get("/sources").json()["sources"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|source| !source["bytes"].is_null())
        .cloned()
        .collect()
}

#[test]
fn the_routes_restore_all_or_nothing() {
    let (old, new) = (Server::start(&[]), Server::start(&[]));
    fill(&old);
    let backup = old.get("/backup").bytes();
    old.post("/restore", &backup).problem(409, "empty");
    for damaged in [&backup[..backup.len() / 2], &backup[..backup.len() - 4], TINY.as_bytes()] {
        new.post("/restore", damaged).problem(422, "not a usable");
    }
    assert!(uploads(&new).is_empty());
    assert_eq!(new.post("/restore", backup).json(), json!({"sources": 3, "revisions": 3}));
    assert_eq!(uploads(&new), uploads(&old));
    check(&new);
}

#[test]
fn the_commands_work_beside_running_services() {
    let (old, new) = (Folder::new(), Folder::new());
    let (writer, reader) = (old.serve(&[]), new.serve(&["--read-only"]));
    fill(&writer);
    assert!(old.command(BINARY).args(["backup", "saved.tar.gz"]).output().unwrap().status.success());
    assert!(!old.command(BINARY).args(["backup", "t.db"]).output().unwrap().status.success());

    assert_eq!(reader.get("/terms/vt52").json()["source"], "builtin");
    assert!(new.command(BINARY).arg("restore").arg(old.path("saved.tar.gz")).output().unwrap().status.success());
    crate::harness::wait_for(|| (reader.get("/terms/vt52").json()["source"] == "local").then_some(()));
    check(&new.serve(&[]));
}

#[test]
fn a_service_restores_any_backup_that_one_with_its_limits_makes() {
    let old = Folder::new();
    let server = old.serve(&[]);
    let source = format!("{TINY}{}", "#\n".repeat(100_000));
    server.put("/sources/from-roomier-days", &source).ok();
    let text = |letter: usize| char::from(b'a' + letter as u8).to_string().repeat(200_000);
    for revision in 0..25 {
        server.put("/terms/long", json!({"strings": {"u0": text(revision)}}).to_string()).ok();
    }
    drop(server);
    with_sql(
        &old.database(),
        "INSERT INTO sources (name, rank, format, body) VALUES ('unread', 9, 'trm', x'00')",
        || (),
    );

    // The backup is within these, and nothing in it is once unpacked.
    let limits = ["--max-answer-bytes=150K", "--max-source-bytes=1K", "--max-buffered-bytes=1K"];
    let (backup, new) = (old.serve(&limits).get("/backup").bytes(), Folder::new());
    assert_eq!(new.serve(&limits).post("/restore", backup).json(), json!({"sources": 2, "revisions": 25}));
    let server = new.serve(&[]);
    assert_eq!(server.get("/sources/from-roomier-days").text(), source);
    assert_eq!(server.get("/sources/unread").bytes(), [0]);
    for revision in [0, 24] {
        assert_eq!(
            server.get(&format!("/terms/long/revisions/{}", revision + 1)).json()["strings"]["u0"],
            text(revision)
        );
    }
}

#[test]
fn a_higher_depth_takes_effect_on_what_is_stored_or_restored() {
    let (old, new) = (Folder::new(), Folder::new());
    let links: String = (1..=100).map(|at| format!("t{at}|link,\n\tuse=t{},\n", at - 1)).collect();
    let inherited = |server: &Server| {
        ["t100", "heir"].map(|name| server.get(&format!("/terms/{name}")).json()["numbers"]["cols"] == 7)
    };
    let server = old.serve(&[]);
    server.put("/sources/deep", format!("t0|root,\n\tcols#7,\n{links}")).ok();
    server.put("/sources/young", "heir|of another source,\n\tuse=t100,\n").ok();
    assert_eq!(inherited(&server), [false; 2]);
    drop(server);

    let server = old.serve(&["--max-depth=200"]);
    assert_eq!(inherited(&server), [true; 2]);
    assert_eq!(server.get("/warnings?source=deep&kind=syntax").json()["warnings"], json!([]));
    // A command, or a copy without the flag, does not undo it.
    assert!(old.command(BINARY).args(["backup", "saved.tar.gz"]).output().unwrap().status.success());
    assert_eq!(inherited(&old.serve(&["--read-only"])), [true; 2]);

    let mut restore = new.command(BINARY);
    assert!(
        restore.args(["restore", "--max-depth=200"]).arg(old.path("saved.tar.gz")).output().unwrap().status.success()
    );
    assert_eq!(inherited(&new.serve(&[])), [true; 2]);
}
