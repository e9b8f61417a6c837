//! Nothing that was acknowledged is lost, and a file that cannot be used is left alone.

use std::io::Write;
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::json;

use crate::harness::{BINARY, Folder, Server, TINY, each, rest, wait_for, with_sql};

/// A source whose every terminal has `cols#version`, and one warning that shows the version too.
fn versioned(version: u64) -> String {
    (0..40).map(|at| format!("v{at}|versioned,\n\tcols#{version}, defc=\\E{version}x,\n")).collect()
}

/// Set `KILL_ROUNDS` for a longer trial.
#[test]
fn a_kill_loses_nothing_acknowledged_and_leaves_nothing_half_done() {
    let rounds: u64 = env::var("KILL_ROUNDS").map_or(20, |rounds| rounds.parse().unwrap());
    let folder = Folder::new();
    let upload = |server: &Server, version| server.try_send("PUT", "/sources/mine", &[], versioned(version).as_bytes());
    let edit = |server: &Server, version| {
        let body = json!({"use": ["v0"], "numbers": {"lines": version}}).to_string();
        server.try_send("PUT", "/terms/edited", &[], body.as_bytes())
    };
    let mut server = folder.serve(&[]);
    upload(&server, 1).unwrap().ok();
    edit(&server, 1).unwrap().ok();
    let (mut uploaded, mut edited) = (1, 1);
    for round in 0..rounds {
        thread::scope(|scope| {
            scope.spawn(|| {
                while upload(&server, uploaded + 1).map(|reply| reply.ok()).is_ok() {
                    uploaded += 1
                }
            });
            scope.spawn(|| {
                while edit(&server, edited + 1).map(|reply| reply.ok()).is_ok() {
                    edited += 1
                }
            });
            thread::sleep(Duration::from_millis(20 + round * 37 % 200));
            server.signal("KILL");
        });
        server.wait();
        server = folder.serve(&[]);

        let numbers = server.get("/terms/edited").json()["numbers"].take();
        let [cols, lines] = ["cols", "lines"].map(|name| numbers[name].as_u64().unwrap());
        assert!((uploaded..=uploaded + 1).contains(&cols) && (edited..=edited + 1).contains(&lines), "{numbers}");
        (uploaded, edited) = (cols, lines);
        assert_eq!(server.get("/sources/mine").text(), versioned(uploaded));
        let sequences = each(&server.get("/warnings?source=mine&cap=defc").json()["warnings"], "sequence");
        assert_eq!(sequences, vec![format!("\\E{uploaded}x"); 40]);
        assert_eq!(
            each(&server.get("/terms/edited/revisions").json()["revisions"], "revision"),
            Vec::from_iter(1..=edited)
        );
    }
    assert!(uploaded > 1 && edited > 1, "no write was under way");
}

#[test]
fn sigterm_lets_a_request_finish() {
    let folder = Folder::new();
    let mut server = folder.serve(&[]);
    let mut upload = server.begin("PUT", "/sources/mine", TINY.len(), &TINY.as_bytes()[..10]);
    server.await_metric("termcapd_buffered_bytes", 10);
    server.signal("TERM");
    wait_for(|| server.log().contains("stopping").then_some(()));
    upload.write_all(&TINY.as_bytes()[10..]).unwrap();
    assert!(rest(upload).starts_with("HTTP/1.1 200"));
    assert!(server.wait().success());
    assert!(!folder.path("t.db-wal").exists());
    assert_eq!(folder.serve(&[]).get("/sources/mine").text(), TINY);
}

#[test]
fn a_full_disk_refuses_the_write_and_keeps_what_was_there() {
    let folder = Folder::new();
    // To a process, a limit on the size of its files is a full disk.
    let limited = ["-c", "ulimit -f 2000 && exec \"$0\" serve", BINARY];
    let server = Server::spawn(folder.command("/bin/sh").args(limited)).unwrap();
    server.put("/sources/mine", TINY).ok();
    server.put("/sources/mine", versioned(1) + &"#\n".repeat(2 << 20)).problem(507, "disk is full");
    assert_eq!(server.get("/sources/mine").text(), TINY);
    server.patch("/terms/tiny", json!({})).ok();
    drop(server);
    assert_eq!(folder.serve(&[]).get("/terms/tiny").json()["revision"], 1);
}

#[test]
fn services_that_start_together_share_a_new_database() {
    let folder = Folder::empty();
    let servers =
        thread::scope(|scope| [(); 3].map(|()| scope.spawn(|| folder.serve(&[]))).map(|start| start.join().unwrap()));
    assert!(servers.iter().all(|server| server.get("/terms/vt100").status == 200));
}

#[test]
fn a_locked_database_is_still_read() {
    let folder = Folder::new();
    let server = folder.serve(&[]);
    with_sql(&folder.database(), "BEGIN IMMEDIATE", || {
        server.put("/sources/mine", TINY).problem(503, "locked");
        server.get("/terms/vt100.trm").ok();
    });
    server.put("/sources/mine", TINY).ok();
}

#[test]
fn a_file_that_cannot_be_used_is_left_untouched() {
    let refuses = |folder: Folder, words: &str| {
        let before = fs::read(folder.database()).unwrap();
        let log = Server::spawn(folder.command(BINARY).arg("serve")).map_or_else(
            |log| log,
            |mut server| {
                assert!(!server.wait().success());
                server.log()
            },
        );
        assert!(log.contains(words) && log.contains("t.db"), "{log}");
        assert!(fs::read(folder.database()).unwrap() == before, "{words}");
    };
    let changed = |folder: Folder, sql| {
        with_sql(&folder.database(), sql, || ());
        folder
    };
    let damaged = |damage: fn(&mut Vec<u8>)| {
        let folder = Folder::new();
        let mut bytes = fs::read(folder.database()).unwrap();
        damage(&mut bytes);
        fs::write(folder.database(), bytes).unwrap();
        folder
    };
    refuses(changed(Folder::new(), "PRAGMA user_version = 1000"), "newer release");
    refuses(changed(Folder::empty(), "CREATE TABLE recipes (name)"), "not a termcapd database");
    refuses(damaged(|bytes| *bytes = TINY.into()), "corrupt");
    refuses(damaged(|bytes| bytes.truncate(bytes.len() / 2)), "corrupt");
    refuses(damaged(|bytes| bytes[1 << 20..2 << 20].fill(0x55)), "corrupt");
}
