use serde_json::json;

use crate::harness::{Folder, Server, each};

/// No emulator can load a soft font.
const LOSSY: &str = "lossy|alias|has a soft font,\n\tcr=\\r, defc=\\Ed%p1%c,\n";

#[test]
fn builtin_is_covered_from_the_first_request() {
    let first = Folder::empty().serve(&[]).get("/warnings/summary?source=builtin").json();
    assert!(first["total"].as_u64().unwrap() > 100);
    assert_eq!(first, Server::start(&[]).get("/warnings/summary?source=builtin").json());
}

#[test]
fn an_upload_is_covered_when_it_is_answered() {
    let server = Server::start(&[]);
    assert_eq!(server.put("/sources/mine", format!("\n{LOSSY}")).json()["conversion_warnings"], 1);
    let page = server.get("/warnings?source=mine").json();
    let fields = ["source", "term", "cap", "sequence", "kind", "line"].map(|field| &page["warnings"][0][field]);
    assert_eq!(json!(fields), json!(["mine", "lossy", "defc", "\\Ed%p1%c", "unconverted", 2]));
    for same in
        ["/terms/ALIAS/warnings", "/warnings?term=alias", "/warnings?source=mine&cap=define_char&kind=unconverted"]
    {
        assert_eq!(server.get(same).json(), page, "{same}");
    }
    assert_eq!(server.get("/warnings?source=mine&kind=syntax").json(), json!({"warnings": [], "next": null}));
    server.get("/warnings?kind=other").problem(400, "needs-escape");
}

#[test]
fn an_id_lasts_as_long_as_its_warning_and_is_never_used_again() {
    let folder = Folder::new();
    let ids = |server: &Server| each(&server.get("/warnings?source=mine").json()["warnings"], "id");
    let server = folder.serve(&[]);
    server.put("/sources/mine", LOSSY).ok();
    let first = ids(&server);
    drop(server);

    let server = folder.serve(&[]);
    server.put("/sources/mine", format!("# moved\n{LOSSY}\tbel=^G,\n")).ok();
    assert_eq!(ids(&server), first);
    let poll = format!("/warnings?after={}", first[0]);
    assert_eq!(server.get(&poll).json()["warnings"], json!([]));

    server.put("/sources/mine", "lossy|mended,\n\tcr=\\r,\n").ok();
    assert!(ids(&server).is_empty());
    server.put("/sources/mine", LOSSY).ok();
    assert_eq!(each(&server.get(&poll).json()["warnings"], "cap"), ["defc"]);
    server.delete("/sources/mine").ok();
    assert_eq!(server.get(&poll).json()["warnings"], json!([]));
}

#[test]
fn an_heir_gains_and_loses_the_warnings_of_its_parent() {
    let server = Server::start(&[]);
    let caps = || each(&server.get("/terms/child/warnings").json()["warnings"], "cap");
    server.put("/terms/lossy", LOSSY).ok();
    server.put("/sources/young", "child|inherits,\n\tuse=lossy,\n").ok();
    assert_eq!(caps(), ["defc"]);
    server.patch("/terms/lossy", json!({"strings": {"defc": null}})).ok();
    assert!(caps().is_empty());
}

#[test]
fn pages_follow_one_another() {
    let server = Server::start(&[]);
    let first = server.get("/warnings?limit=3").json();
    let second = server.get(&format!("/warnings?limit=2&after={}", first["next"])).json();
    let ids = [each(&first["warnings"], "id"), each(&second["warnings"], "id")].concat();
    assert_eq!(ids, each(&server.get("/warnings?limit=5").json()["warnings"], "id"));
    assert!(ids.is_sorted_by_key(|id| id.as_u64()));
}

#[test]
fn the_summary_ranks_by_terminals_affected() {
    let server = Server::start(&[]);
    server.put("/sources/mine", format!("{LOSSY}kid|inherits,\n\tbirep=\\Eb%p1%c, use=lossy,\n")).ok();
    let summary = server.get("/warnings/summary?source=mine").json();
    assert_eq!(each(&summary["capabilities"], "cap"), ["defc", "birep"]);
    assert_eq!(each(&summary["capabilities"], "terms"), [2, 1]);
    assert_eq!(summary["kinds"], json!({"unconverted": 3}));
}

#[test]
fn the_atom_feed_keeps_markup_as_text() {
    let server = Server::start(&[]);
    server.put("/sources/%3Cb%3E&", LOSSY.replace("\\Ed", "\\E]]><i>")).ok();
    let reply = server.get("/warnings.atom?limit=1&kind=unconverted");
    assert!(reply.header("content-type").starts_with("application/atom+xml"));
    let feed: atom_syndication::Feed = reply.text().parse().unwrap();
    assert_eq!(feed.entries[0].title.value, "<b>&: lossy: defc: unconverted");
    assert!(feed.entries[0].content().unwrap().value().unwrap().contains("]]><i>"));
    assert_eq!(feed.updated, feed.entries[0].updated);
}

#[test]
fn the_term_filter_ignores_case_only_if_no_name_is_exact() {
    let server = Server::start(&[]);
    server.put("/sources/mine", format!("{LOSSY}LOSSY|loud,\n\tuse=lossy,\n")).ok();
    let terms = |name: &str| each(&server.get(&format!("/warnings?term={name}")).json()["warnings"], "term");
    assert_eq!(terms("LOSSY"), ["LOSSY"]);
    assert_eq!(terms("Lossy"), ["lossy", "LOSSY"]);
}

#[test]
fn effects_filter_every_view_of_the_feed() {
    let server = Server::start(&[]);
    let all = server.get("/warnings/summary").json();
    let count = |effect: &str| all["effects"][effect].as_u64().unwrap();
    assert_eq!(all["total"], count("text") + count("looks") + count("none"));
    for effect in ["text", "looks", "none"] {
        let page = server.get(&format!("/warnings?effect={effect}&limit=20")).json();
        assert_eq!(each(&page["warnings"], "effect"), [effect; 20]);
        let term = page["warnings"][0]["term"].as_str().unwrap();
        let own = server.get(&format!("/terms/{term}/warnings?effect={effect}")).json();
        assert_eq!(own["warnings"][0], page["warnings"][0]);

        let summary = server.get(&format!("/warnings/summary?effect={effect}&limit=1")).json();
        assert_eq!(summary["effects"], json!({effect: count(effect)}));
        assert_eq!(each(&summary["capabilities"], "effect"), [effect]);
        let feed: atom_syndication::Feed =
            server.get(&format!("/warnings.atom?effect={effect}&limit=3")).text().parse().unwrap();
        assert_eq!(Vec::from_iter(feed.entries.iter().map(|entry| &entry.categories[1].term)), [effect; 3]);
    }
    assert_eq!(server.get("/warnings/summary?effect=text,looks").json()["total"], count("text") + count("looks"));
    server.get("/warnings?effect=text,grave").problem(400, "looks");
}

#[test]
fn a_source_has_a_bounded_part_of_the_feed_and_is_told_what_is_left_out() {
    let server = Server::start(&[]);
    // Each terminal inherits a thousand capabilities that nobody knows.
    let flood = |terminals: usize| {
        let unknown: String = (0..1000).map(|at| format!("\tZ{at}=\\E[?{}z,\n", 5000 + at)).collect();
        let heirs: String = (1..terminals).map(|at| format!("t{at}|heir,\n\tuse=t0,\n")).collect();
        server.put("/sources/flood", format!("t0|root,\n{unknown}{heirs}")).json()
    };
    let stored = flood(42);
    assert_eq!(stored["conversion_warnings"], 30_000);
    let notice = &stored["warnings"][0];
    assert!(notice["message"].as_str().unwrap().contains("of 12 of this source's terminals are left out"), "{notice}");
    assert_eq!(server.get("/terms/t41/warnings").json()["warnings"], json!([notice]));
    assert_eq!(server.get("/warnings/summary?term=t29").json()["total"], 1000);
    assert_eq!(server.post("/terms/t41/run?rows=1", "works").text(), "works\n");
    assert_eq!(server.put("/sources/other", LOSSY).json()["conversion_warnings"], 1);
    assert_eq!(flood(43)["warnings"][0]["id"], notice["id"]);

    let mended = server.put("/sources/flood", format!("{LOSSY}t41|heir,\n\tuse=lossy,\n")).json();
    assert_eq!((&mended["warnings"], &mended["conversion_warnings"]), (&json!([]), &json!(2)));
}
