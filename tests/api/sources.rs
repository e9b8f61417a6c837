use std::collections::BTreeMap;
use std::fs;
use std::io::Read;

use serde_json::json;

use crate::harness::{BINARY, Folder, Server, TINY, each, gzip};

fn unpack(archive: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for member in tar::Archive::new(flate2::read::GzDecoder::new(archive)).entries().unwrap() {
        let mut member = member.unwrap();
        let path = member.path().unwrap().display().to_string();
        member.read_to_end(files.entry(path).or_default()).unwrap();
    }
    files
}

#[test]
fn an_upload_is_kept_byte_for_byte_across_a_restart() {
    let folder = Folder::new();
    let body = gzip(&[b"# caf\xe9\r\n", TINY.replace('\n', "\r\n").as_bytes()].concat());
    let stored = folder.serve(&[]).put("/sources/mine", &body).json();
    assert_eq!(
        (&stored["format"], &stored["entries"], &stored["warnings"]),
        (&json!("terminfo"), &json!(1), &json!([]))
    );

    let server = folder.serve(&[]);
    assert_eq!(server.get("/sources/mine").bytes(), body);
    assert_eq!(server.get("/terms/wee").json()["source"], "mine");
    assert_eq!(each(&server.get("/sources").json()["sources"], "name"), ["local", "mine", "builtin"]);
}

#[test]
fn the_newest_upload_hides_older_ones_until_it_is_removed() {
    let server = Server::start(&[]);
    let cols = |query: &str| server.get(&format!("/terms/vt100{query}")).json()["numbers"]["cols"].clone();
    server.put("/sources/a", "vt100|first,\n\tcols#1,\n").ok();
    server.put("/sources/b", "vt100|second,\n\tcols#2,\n").ok();
    assert_eq!([cols(""), cols("?source=a"), cols("?source=builtin")], [2, 1, 80]);
    server.put("/sources/a", "vt100|third,\n\tcols#3,\n").ok();
    assert_eq!(cols(""), 3);
    assert_eq!(server.delete("/sources/a").status, 204);
    assert_eq!(cols(""), 2);
    server.delete("/sources/a").problem(404, "no source");
    server.get("/terms/vt100?source=a").problem(404, "no source");
}

#[test]
fn a_refused_upload_changes_nothing() {
    let server = Server::start(&[]);
    server.put("/sources/mine", TINY).ok();
    let problem = server.put("/sources/mine", "<html>Not found</html>").problem(422, "web page");
    assert_eq!(problem["errors"][0]["line"], 1);
    server.put("/sources/mine", "").problem(422, "empty");
    server.put("/sources/mine?format=cfg", TINY).problem(400, "cfg");
    assert_eq!(server.get("/sources/mine").text(), TINY);
    for reserved in ["/sources/builtin", "/sources/local"] {
        server.put(reserved, TINY).problem(409, "cannot be replaced");
        server.delete(reserved).problem(409, "cannot be replaced");
    }
    server.put("/sources/a%0Ab", TINY).problem(422, "control");
}

#[test]
fn entries_counts_hidden_ones_too() {
    let server = Server::start(&[]);
    let stored = server.put("/sources/twice", "one|first:co#1:\none|second:co#2:\n").json();
    assert_eq!((&stored["entries"], &stored["warnings"][0]["line"]), (&json!(2), &json!(2)));
    assert_eq!(server.get("/terms/one").json()["numbers"]["cols"], 1);
}

#[test]
fn a_name_stays_text_in_a_header() {
    let server = Server::start(&[]);
    let path = "/sources/..%2F%22a%22;%C3%A9'--";
    assert_eq!(server.put(path, TINY).json()["name"], "../\"a\";é'--");
    assert_eq!(server.get(path).header("content-disposition"), "attachment; filename=\"__a____--\"");
}

#[test]
fn an_archive_holds_what_the_downloads_give() {
    let server = Server::start(&[]);
    server.put("/sources/mine", format!("{TINY}kid|inherits,\n\tuse=vt52,\n")).ok();
    let files = unpack(&server.get("/sources/mine/archive?format=trm").bytes());
    assert_eq!(Vec::from_iter(files.keys()), ["kid.trm", "tiny.trm", "warnings.json"]);
    assert_eq!(files["kid.trm"], server.get("/terms/kid.trm").bytes());
    let files = unpack(&server.get("/sources/mine/archive?format=bin").bytes());
    assert_eq!(files["t/tiny"], server.get("/terms/tiny.bin").bytes());
    assert_eq!(unpack(&server.get("/sources/mine/archive?format=bin&folders=hex").bytes())["74/tiny"], files["t/tiny"]);
    server.get("/sources/mine/archive?format=zip").problem(400, "termcap");
}

#[test]
fn an_edited_cap_is_served_and_run_under_its_name() {
    let server = Server::start(&[]);
    let cap = "name \"vt52\"\nstart: getch add 1 send jmp start\nkeys: endkeys\n";
    assert_eq!(server.put("/sources/mine.cap", cap).json()["format"], "cap");
    assert_eq!(server.get("/terms/vt52").json()["program"], true);
    assert_eq!(server.get("/terms/vt52.cap").text(), cap);
    assert_eq!(server.get("/terms/vt52.trm").bytes(), server.post("/compile", cap).bytes());
    assert_eq!(server.post("/terms/vt52/run?rows=1", "HAL").text(), "IBM\n");
    server.get("/terms/vt52.terminfo").problem(422, "");
    server.patch("/terms/vt52", json!({})).problem(409, "uploaded program");
}

#[test]
fn ingest_takes_files_and_terminfo_folders() {
    let folder = Folder::new();
    let compiled = folder.serve(&[]).post("/convert?to=bin", TINY).bytes();
    fs::create_dir_all(folder.path("a/terminfo/t")).unwrap();
    fs::write(folder.path("a/terminfo/t/tiny"), compiled).unwrap();
    fs::write(folder.path("terminfo"), "old|an old one:co#40:\n").unwrap();

    let server =
        Server::spawn(folder.command(BINARY).arg("serve").env("TERMCAPD_INGEST", "a/terminfo/:terminfo")).unwrap();
    assert_eq!(server.get("/terms/wee").json()["source"], "terminfo");
    assert_eq!(server.get("/terms/old").json()["source"], "terminfo-2");
    server.put("/sources/newer", TINY).ok();
    drop(server);

    // A file that has not changed does not become the newest upload again.
    assert_eq!(folder.serve(&["--ingest", "a/terminfo"]).get("/terms/tiny").json()["source"], "newer");
    assert!(folder.refusal(&["--ingest", "missing"]).contains("cannot ingest missing"));
}
