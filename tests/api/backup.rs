use serde_json::{Value, json};

use crate::harness::{BINARY, Folder, Server, TINY, gzip};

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
