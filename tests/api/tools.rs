use crate::harness::{Server, TINY, each};

#[test]
fn a_disassembly_compiles_back() {
    let server = Server::start(&[]);
    let trm = server.get("/terms/vt100.trm").bytes();
    assert_eq!(server.post("/compile", server.post("/disassemble", &trm).bytes()).bytes(), trm);
    server.post("/disassemble", &trm[..trm.len() / 2]).problem(422, "");
}

#[test]
fn compile_lists_every_error_with_its_place() {
    let source = "name \"bad\"\nstart: getch\n  frobnicate\n  jmp nowhere\nkeys: endkeys\n";
    let errors = &Server::start(&[]).post("/compile", source).problem(422, "line 3")["errors"];
    assert_eq!((each(errors, "line"), each(errors, "column")), (vec![3.into(), 4.into()], vec![3.into(), 7.into()]));
    assert_eq!(errors[1]["source_line"], "  jmp nowhere");
}

#[test]
fn convert_gives_one_entry_or_all_and_stores_nothing() {
    let server = Server::start(&[]);
    let source = format!("{TINY}kid|inherits,\n\tuse=vt52,\n");
    let termcap = server.post("/convert?to=termcap", &source).text();
    assert!(termcap.contains("co#20") && termcap.contains("co#80"), "{termcap}");
    server.post("/convert?to=trm", &source).problem(422, "?term=");
    server.post("/convert?to=trm&term=other", &source).problem(404, "other");
    server.post("/convert", &source).problem(400, "to");
    let trm = server.post("/convert?to=trm&term=KID", &source).bytes();
    server.get("/terms/kid").problem(404, "");
    server.put("/sources/mine", source).ok();
    assert_eq!(server.get("/terms/kid.trm").bytes(), trm);
}

#[test]
fn expand_reads_either_syntax() {
    let server = Server::start(&[]);
    assert_eq!(server.post("/expand?syntax=termcap&p=5,10", "5\\E[%i%d;%dH\n").text(), "\x1b[6;11H");
    assert_eq!(server.post("/expand?syntax=terminfo&p=7,hi", "%p2%s%p1%03d").text(), "hi007");
    assert_eq!(server.post("/expand?baud=10000", "x$<3>").text(), "x\0\0\0");
}
