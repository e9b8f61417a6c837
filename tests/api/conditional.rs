//! Preconditions and codings.

use serde_json::json;

use crate::harness::{Server, TINY};

const GZIP: (&str, &str) = ("accept-encoding", "gzip");

#[test]
fn a_source_is_replaced_or_removed_only_as_its_client_expects() {
    let server = Server::start(&[]);
    let other = TINY.replace("20", "30");
    let send = |method, condition, body: &str| server.send(method, "/sources/mine", &[condition], body);
    send("PUT", ("if-match", "*"), TINY).problem(412, "mine");
    send("DELETE", ("if-match", "*"), "").problem(404, "no source");
    let first = send("PUT", ("if-none-match", "*"), TINY).ok().header("etag").to_owned();
    assert_eq!(server.get("/sources/mine").header("etag"), first);

    for stale in [("if-none-match", "*"), ("if-none-match", &first), ("if-match", "\"other\""), ("if-match", "junk")] {
        send("PUT", stale, &other).problem(412, "fetch it again");
        send("DELETE", stale, "").problem(412, "fetch it again");
    }
    assert_eq!(server.get("/sources/mine").text(), TINY);
    let second = send("PUT", ("if-match", &first), &other).ok().header("etag").to_owned();
    send("DELETE", ("if-match", &first), "").problem(412, "");
    send("DELETE", ("if-match", &second), "").ok();
    server.send("DELETE", "/sources/builtin", &[("if-match", "\"other\"")], "").problem(409, "cannot be");
}

#[test]
fn a_source_too_large_for_memory_has_an_etag_too() {
    let server = Server::start(&[]);
    let large = format!("{TINY}{}", "#\n".repeat(1 << 20));
    let etag = server.put("/sources/mine", &large).ok().header("etag").to_owned();
    assert_eq!(server.send("GET", "/sources/mine", &[("if-none-match", &etag)], "").status, 304);
    let packed = server.send("GET", "/sources/mine", &[GZIP], "").ok();
    server.send("DELETE", "/sources/mine", &[("if-match", packed.header("etag"))], "").ok();
}

#[test]
fn a_copy_tests_its_new_name() {
    let server = Server::start(&[]);
    let copy = |to: &str, condition| server.send("POST", &format!("/terms/vt52/copy?to={to}"), &[condition], "");
    copy("vt100", ("if-none-match", "*")).problem(412, "vt100");
    assert_eq!(copy("free", ("if-none-match", "*")).status, 201);
    let [original, hidden] = ["vt52", "vt100"].map(|name| server.get(&format!("/terms/{name}")));
    copy("vt102", ("if-match", hidden.header("etag"))).problem(412, "vt102");
    assert_eq!(copy("vt100", ("if-match", hidden.header("etag"))).status, 201);
    assert_eq!(copy("vt102", ("if-match", original.header("etag"))).status, 201);
}

#[test]
fn a_put_under_an_alias_hides_nothing_unawares() {
    let server = Server::start(&[]);
    server.send("PUT", "/terms/vt52", &[("if-none-match", "*")], "new|vt52|takes the name,\n\tam,\n").problem(412, "");
}

#[test]
fn each_coding_has_its_own_etag_and_an_edit_takes_either() {
    let server = Server::start(&[]);
    let etag = |headers: &[_]| server.send("GET", "/terms/xterm", headers, "").ok().header("etag").to_owned();
    let (plain, packed) = (etag(&[]), etag(&[GZIP]));
    assert_ne!(plain, packed);
    assert_eq!([etag(&[]), etag(&[GZIP])], [&*plain, &*packed], "from the cache");

    let ask = |headers: &[_]| {
        let reply = server.send("GET", "/terms/xterm", headers, "");
        (reply.status, reply.header("etag").to_owned())
    };
    assert_eq!(ask(&[GZIP, ("if-none-match", &packed)]), (304, packed.clone()));
    assert_eq!(ask(&[GZIP, ("if-none-match", &plain)]), (304, plain.clone()));
    assert_eq!(ask(&[("if-none-match", &packed)]), (200, plain.clone()));
    assert_eq!(ask(&[("if-match", &plain)]).0, 200);
    assert_eq!(ask(&[("if-match", "\"other\"")]).0, 412);

    for known in [packed, format!("W/{plain}"), plain] {
        server.send("PATCH", "/terms/xterm", &[("if-match", &known)], "{}").ok();
        server.delete("/terms/xterm").ok();
    }
}

#[test]
fn every_line_of_a_precondition_counts() {
    let server = Server::start(&[]);
    let current = server.get("/terms/vt52");
    let lines = |name| [(name, "\"a\", \"b\""), (name, current.header("etag"))];
    assert_eq!(server.send("GET", "/terms/vt52", &lines("if-none-match"), "").status, 304);
    server.send("PATCH", "/terms/vt52", &lines("if-none-match"), "{}").problem(412, "");
    server.send("PATCH", "/terms/vt52", &lines("if-match"), "{}").ok();
}

#[test]
fn a_write_that_accepts_no_coding_is_refused_before_it_is_done() {
    let server = Server::start(&[]);
    server.send("PUT", "/sources/mine", &[("accept-encoding", "identity;q=0")], TINY).problem(406, "nothing was done");
    server.get("/sources/mine").problem(404, "");
    let stored = server.send("PUT", "/sources/mine", &[("accept-encoding", "gzip, identity;q=0")], TINY).json();
    assert_eq!(stored["entries"], json!(1));
}
