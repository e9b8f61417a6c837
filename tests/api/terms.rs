use serde_json::json;

use crate::harness::{Server, TINY, each};

#[test]
fn a_terminal_is_found_exactly_and_then_ignoring_case() {
    let server = Server::start(&[]);
    server.put("/sources/mine", format!("{TINY}VT100|loud,\n\tcols#1,\n")).ok();
    let expected = json!({
        "name": "tiny", "aliases": ["wee"], "description": "A tiny terminal",
        "source": "mine", "revision": null, "program": false, "family": null,
        "booleans": ["am"], "numbers": {"cols": 20, "lines": 4},
        "strings": {"clear": "^L", "cr": "\\r", "cud1": "\\n", "cup": "\\EY%p1%' '%+%c%p2%' '%+%c", "kcuu1": "\\EA"},
    });
    assert_eq!(server.get("/terms/WEE").json(), expected);
    assert_eq!(server.get("/terms/vt100").json()["source"], "builtin");
    assert_eq!(server.get("/terms/Vt100").json()["source"], "mine");
}

#[test]
fn a_name_may_hold_dots_plus_signs_and_slashes() {
    let server = Server::start(&[]);
    let entries = ["a.b+c/d", "lone.cap", "vt100.trm"].map(|name| format!("{name}|odd name,\n\tcols#9,\n"));
    server.put("/sources/odd", entries.concat()).ok();
    assert_eq!(server.get("/terms/a.b+c%2Fd").json()["name"], "a.b+c/d");
    assert!(server.get("/terms/a.b%2Bc%2Fd.terminfo").text().contains("cols#9"));
    assert_eq!(server.get("/terms/lone.cap").json()["name"], "lone.cap");
    assert_eq!(server.get("/terms/vt100.trm").header("content-type"), "application/octet-stream");
    assert_eq!(server.get("/terms/vt100.trm.json").json()["name"], "vt100.trm");
}

#[test]
fn an_unknown_name_gets_suggestions() {
    let server = Server::start(&[]);
    for path in ["/terms/xterm-256colour", "/terms/xterm-256colour.trm", "/terms/xterm-256colour/keys"] {
        assert_eq!(server.get(path).problem(404, "xterm-256color")["suggestions"][0], "xterm-256color");
    }
}

#[test]
fn each_export_reads_back_as_the_same_terminal() {
    let server = Server::start(&[]);
    for format in ["cap", "trm", "terminfo", "termcap", "bin", "geos", "termchs"] {
        let file = server.get(&format!("/terms/vt52.{format}?source=builtin")).bytes();
        assert_eq!(server.put("/sources/again.tc", file).json()["format"], format);
        let name = server.get("/terms?source=again.tc").json()["terms"][0]["name"].as_str().unwrap().to_owned();
        let screen = server.post(&format!("/terms/{name}/run?source=again.tc&rows=2"), "\x1bY!\"x").text();
        assert_eq!(screen, "\n  x\n", "{format}");
    }
    assert!(server.get("/terms/vt52.cfg").text().to_lowercase().contains("vt52.trm"));
}

#[test]
fn the_cap_compiles_to_the_trm_for_each_target() {
    let server = Server::start(&[]);
    let programs = ["1.01", "1.04"].map(|target| {
        let cap = server.get(&format!("/terms/wy60.cap?target={target}")).bytes();
        let trm = server.get(&format!("/terms/wy60.trm?target={target}")).bytes();
        assert_eq!(server.post(&format!("/compile?target={target}"), cap).bytes(), trm);
        trm
    });
    assert_ne!(programs[0], programs[1]);
    assert_eq!(server.get("/terms/wy60.trm").bytes(), programs[1]);
    server.get("/terms/wy60.trm?target=2").problem(400, "1.04");
}

#[test]
fn an_export_says_what_it_could_not_hold() {
    let export = Server::start(&[]).get("/terms/xterm-256color.geos").ok();
    assert!(export.header("termcapd-warning-count").parse::<usize>().unwrap() > 0);
    assert!(export.header("termcapd-warning").contains("xterm-256color"));
}

#[test]
fn search_matches_names_descriptions_and_capabilities() {
    let server = Server::start(&[]);
    server.put("/sources/mine", format!("{TINY}vt100|100% tiny too,\n\tbw,\n")).ok();
    let names = |query: &str| each(&server.get(&format!("/terms?{query}")).json()["terms"], "name");
    assert_eq!(names("q=TINY+terminal"), ["tiny"]);
    assert_eq!(names("q=100%25"), ["vt100"]);
    assert_eq!(names("source=mine&has=cm,auto_right_margin"), ["tiny"]);
    assert_eq!(names("source=mine&q=&has=&limit=&after="), ["tiny", "vt100"]);
    let found = server.get("/terms?q=vt100&limit=2").json();
    assert_eq!((&found["terms"][0]["name"], &found["terms"][0]["source"]), (&json!("vt100"), &json!("mine")));
    assert_ne!(found["terms"][1]["name"], "vt100");
    assert_eq!(names("q=wyse+60&limit=1"), ["wy60"]);
    server.get("/terms?limit=0").problem(400, "limit");
}

#[test]
fn the_pages_of_a_search_add_up_to_the_whole() {
    let server = Server::start(&[]);
    let whole = server.get("/terms?q=wyse&limit=10000").json();
    let (mut names, mut after) = (Vec::new(), Some(String::new()));
    while let Some(cursor) = after {
        let page = server.get(&format!("/terms?q=wyse&limit=7&after={cursor}")).json();
        assert_eq!(page["total"], whole["total"]);
        names.extend(each(&page["terms"], "name"));
        after = page["next"].as_str().map(str::to_owned);
    }
    assert!(names.len() > 50);
    assert_eq!((json!(names.len()), names), (whole["total"].clone(), each(&whole["terms"], "name")));
}

#[test]
fn keys_come_from_the_program() {
    let keys = Server::start(&[]).get("/terms/vt52/keys").json();
    let up = json!({"scan_code": 0x4800, "key": "Up", "cap": "kcuu1", "sequence": "\\EA"});
    assert!(keys["tables"][0]["keys"].as_array().unwrap().contains(&up), "{keys}");
}

#[test]
fn a_diff_lists_each_side() {
    let server = Server::start(&[]);
    server
        .patch("/terms/vt52", json!({"booleans": {"bw": true}, "numbers": {"cols": 40}, "strings": {"el": null}}))
        .ok();
    let differences = &server.get("/terms/vt52/diff/vt52?other_source=builtin").json()["differences"];
    assert_eq!(each(differences, "cap"), ["bw", "cols", "el"]);
    assert_eq!(each(differences, "left"), [json!(true), json!(40), json!(null)]);
    assert_eq!(each(differences, "right"), [json!(null), json!(80), json!("\\EK")]);
    server.get("/terms/vt52/diff/nonesuch").problem(404, "nonesuch");
}

#[test]
fn a_capability_expands_by_any_of_its_names() {
    let server = Server::start(&[]);
    for name in ["cup", "cm", "cursor_address"] {
        assert_eq!(server.get(&format!("/terms/vt100/expand/{name}?p=5,10")).text(), "\x1b[6;11H");
    }
    for slip in ["five", "99999999999"] {
        server.get(&format!("/terms/vt100/expand/cup?p=1,{slip}")).problem(400, slip);
    }
    server.get("/terms/vt100/expand/cols").problem(404, "no string");
    server.put("/sources/slow", "slow|padded,\n\til1=I$<2*>, pad=~,\n").ok();
    assert_eq!(server.get("/terms/slow/expand/il1").text(), "I");
    assert_eq!(server.get("/terms/slow/expand/il1?baud=10000&lines=3").text(), "I~~~~~~");
}

#[test]
fn the_capability_table_has_standard_and_extended_rows() {
    let table = Server::start(&[]).get("/capabilities").json();
    let row = |name| table["capabilities"].as_array().unwrap().iter().find(|row| row["name"] == name).unwrap();
    assert_eq!(
        [&row("cup")["code"], &row("cup")["long_name"], &row("am")["type"]],
        ["cm", "cursor_address", "boolean"]
    );
    assert!(row("smxx")["code"].is_null() && row("smxx")["meaning"].is_string());
}

#[test]
fn what_only_termcap_defined_stands_apart_and_survives_an_edit() {
    let server = Server::start(&[]);
    server.put("/sources/old", "old|termcap:am:bs:kn#4:nl=^K:\n").ok();
    let terminal = server.get("/terms/old").json();
    let obsolete = json!({"booleans": ["OTbs"], "numbers": {"OTkn": 4}, "strings": {"OTnl": "^K"}});
    assert_eq!((&terminal["booleans"], &terminal["obsolete"]), (&json!(["am"]), &obsolete));
    assert_eq!(server.put("/terms/old", terminal.to_string()).json()["obsolete"], obsolete);
}

#[test]
fn a_terminal_names_its_family_and_an_export_can_be_given_another() {
    let server = Server::start(&[]);
    let families = each(&server.get("/families").json()["families"], "name");
    let own = server.get("/terms/wy50").json()["family"].take();
    assert!(families.contains(&own) && own != "none" && families.last().unwrap() == "none");
    assert_eq!(server.put("/terms/twin", server.get("/terms/wy50").bytes()).json()["family"], own);

    // Twice, so that the cache answers too.
    for _ in 0..2 {
        let [usual, named, alone] = ["", own.as_str().unwrap(), "none"]
            .map(|family| server.get(&format!("/terms/wy50.trm?family={family}")).ok());
        assert_eq!((&usual.body, usual.header("etag")), (&named.body, named.header("etag")));
        assert!(usual.body != alone.body && usual.header("etag") != alone.header("etag"));
        assert_eq!(
            server.post("/convert?to=trm&family=none", server.get("/terms/wy50.terminfo").bytes()).bytes(),
            alone.body
        );
    }
    server.get("/terms/wy50.cap?family=other").problem(400, own.as_str().unwrap());
}

#[test]
fn compiled_entries_can_be_had_for_an_old_ncurses() {
    let server = Server::start(&[]);
    let magic = |query: &str| server.get(&format!("/terms/tmux-256color.bin{query}")).bytes()[..2].to_vec();
    assert_eq!([magic(""), magic("?bits=16")], [[0x1e, 0x02], [0x1a, 0x01]]);
    assert_eq!(server.post("/convert?to=bin&bits=16", "big|wide,\n\tpairs#65536,\n").bytes()[..2], [0x1a, 0x01]);
}

#[test]
fn a_string_from_termcap_goes_back_as_it_was_written() {
    let server = Server::start(&[]);
    let field = r":ZA=\E[%?%p1%t7%;m:";
    server.put("/sources/old", format!("odd|has its own codes{field}\n")).ok();
    server.patch("/terms/odd", json!({"numbers": {"cols": 40}})).ok();
    for query in ["", "?source=old"] {
        assert!(server.get(&format!("/terms/odd.termcap{query}")).text().contains(field));
    }
    for path in ["/terms/odd", "/terms/odd/revisions/1"] {
        assert!(server.get(path).json().get("spellings").is_none());
    }
}
