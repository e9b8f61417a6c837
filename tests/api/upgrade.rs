//! What earlier releases stored, under this one.

use std::fs;

use serde_json::{Value, json};
use sha2::{Digest, Sha384};

use crate::backup;
use crate::harness::{Folder, Server, each, with_sql};

fn holding(database: &[u8]) -> Folder {
    let folder = Folder::empty();
    fs::write(folder.database(), database).unwrap();
    folder
}

#[test]
fn a_database_of_the_first_release_opens_and_gets_this_corpus() {
    let fixture = include_bytes!("fixtures/0.1.0.db");
    let checksum = Sha384::digest(include_bytes!("../../migrations/0001_schema.sql"));
    assert!(memchr::memmem::find(fixture, &checksum).is_some(), "a released migration must never change");
    let folder = holding(fixture);
    let (server, fresh) = (folder.serve(&[]), Server::start(&[]));
    backup::check(&server);
    for path in ["/terms?source=builtin", "/warnings/summary?source=builtin"] {
        assert_eq!(server.get(path).json(), fresh.get(path).json());
    }
}

#[test]
fn a_backup_of_the_first_release_is_restored() {
    let server = Server::start(&[]);
    server.post("/restore", include_bytes!("fixtures/0.1.0.tar.gz")).ok();
    backup::check(&server);
}

#[test]
fn the_warnings_of_the_first_release_keep_their_ids() {
    let folder = holding(include_bytes!("fixtures/0.1.0-warnings.db"));
    let server = folder.serve(&[]);
    let before: Value = serde_json::from_str(include_str!("fixtures/0.1.0-warnings.json")).unwrap();
    let lasting = |warning: &Value| ["id", "source", "term", "cap", "kind", "at"].map(|field| warning[field].clone());
    let now = server.get("/warnings?limit=100").json();
    let now: Vec<_> = now["warnings"].as_array().unwrap().iter().map(lasting).collect();
    for warning in before["warnings"].as_array().unwrap() {
        assert!(now.contains(&lasting(warning)), "{warning}");
    }

    // The edits go on following each other, and the ETag that the first release gave still allows one.
    let etag = [("if-match", include_str!("fixtures/0.1.0-warnings.etag").trim())];
    server.send("PATCH", "/terms/base", &etag, r#"{"numbers": {"cols": 7}}"#).ok();
    assert_eq!(server.get("/terms/heir").json()["numbers"]["cols"], 7);
    assert_eq!(server.get("/sources").json()["sources"][0]["entries"], 2);
}

#[test]
fn a_warning_keeps_its_id_when_another_release_words_or_weighs_it_differently() {
    let folder = Folder::new();
    let server = folder.serve(&[]);
    server.put("/sources/mine", "lossy|has slips,\n\tcols#x, use=nobody, use=none, defc=\\Ed%p1%c,\n").ok();
    let feed = |server: &Server| ["mine", "builtin"].map(|name| server.get(&format!("/warnings?source={name}")).json());
    let before = feed(&server);
    assert_eq!(each(&before[0]["warnings"], "kind"), ["syntax", "syntax", "syntax", "unconverted"]);
    drop(server);

    let reword = "UPDATE warnings SET message = 'once said otherwise', effect = iif(effect = 'none', 'text', 'none');
                  UPDATE state SET indexed_by = 'another release'";
    with_sql(&folder.database(), reword, || ());
    let server = folder.serve(&[]);
    assert_eq!(feed(&server), before);

    // Another slip in the same place of a changed file is another warning.
    let stored = server.put("/sources/mine", "lossy|has slips,\n\tcols#y, use=nobody, use=none, defc=\\Ed%p1%c,\n");
    let old_ids = each(&before[0]["warnings"], "id");
    let new = each(&stored.json()["warnings"], "id").into_iter().filter(|id| !old_ids.contains(id));
    assert_eq!(json!(new.count()), 1);
}
