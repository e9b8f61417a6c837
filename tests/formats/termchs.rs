//! TERMCHS scripts as a source and as an export. The editor's prompts are tested with the subcommands.

use termcapd::format::Format;

use crate::support::{builtin, first, is_reported, read, screen, shown, text, warning_lines, write};

const ADM3A: &str = "ne\nName=LSI ADM-3A\nUNIX=la\nCOL=80\nLINES=24\nAuto wrap=yes\nHOME=TRUE\nCLEAR=SUB,0(3)\nCHOME=RS\n\
                     CURSORU=VT\nCURSORR=0C\nXINTRO=ESC,'='\nYINTRO=\nXBASE=20\nYBASE=SP\nYFIRST=YES\n.END\n";

fn record(fields: &str) -> termcapd::entry::Entry {
    first(format!("NEW\nNAME=x\n{fields}\n.END\n"))
}

#[test]
fn a_record_becomes_an_entry_that_runs() {
    let want = "lsi-adm-3a|la|LSI ADM-3A,\n\tam, cols#80, lines#24, clear=^Z\\0\\0\\0, cuf1=^L, cuu1=^K, home=^^,\n\
                \tcup=\\E=%p1%{32}%+%c%p2%{32}%+%c,\n";
    assert_eq!(first(ADM3A), first(want));
    assert_eq!(screen(&first(ADM3A), b"junk\x1a\0\0\0\x1b=!\"X\r\nY"), ["", "  X", "Y"]);
}

#[test]
fn values_are_hexadecimal_mnemonics_or_quoted() {
    assert_eq!(
        shown(&record("ENDLINE= 1b , X4B,esc,''',',',' '(2),FF,XFF,del,'x' ( 2 )"), "el"),
        r"\EK\E'\,  \014\377\177xx"
    );
}

#[test]
fn the_cursor_is_addressed_in_either_way() {
    let cases = [
        ("CURSORPOS=ESC,'%','i','%','r','%','2','%','%','%','d'\nXINTRO=ESC", r"\E%i%p2%02d%%%p1%d"),
        ("XINTRO='%'\nXBASE=1", "%%%p2%{1}%+%c%p1%c"),
        ("XINTRO=DLE\nYINTRO=VT\nYFIRST=YES", r"\013%p1%c\020%p2%c"),
        ("XBASE=20", "absent"),
    ];
    for (fields, cup) in cases {
        assert_eq!(shown(&record(fields), "cup"), cup, "{fields}");
    }
    assert_eq!(shown(&record("XINTRO=DLE\nYINTRO=VT"), "hpa"), r"\020%p1%c");
    assert_eq!(shown(&record("CHOME=SOH\nHOMEATTOP=NO"), "ll"), "^A");
}

#[test]
fn a_script_may_copy_delete_edit_and_quit() {
    let source = read(format!(
        "{ADM3A}COPY\n1\n3\nE\n3\nNAME=Wide\nCOL=132\n.E\nEDIT 3\nCOL=1\nQUIT\nDELETE\n1\nNEW\nNAME=New\n.END\nPRINT\n.ALL\nDUMP\nx\nS\n"
    ));
    let records: Vec<_> =
        source.entries.iter().map(|entry| (entry.name(), entry.number("cols"), entry.flag("am"))).collect();
    assert_eq!((records, source.warnings), (vec![("new", None, false), ("wide", Some(132), true)], vec![]));
}

#[test]
fn a_bad_line_costs_only_itself() {
    let source = read(
        "NEW\nNAME=x\nC=1\nCLEAR=ZZ\nXBASE=1,2\nLINES=many\nCHOME=0(99999)\nCOL=80\n.END\nD\nPRINT 7\nNEW\nNAME=y\n",
    );
    assert_eq!((source.entries.len(), source.entries[0].number("cols")), (2, Some(80)));
    assert_eq!(warning_lines(&source), [3, 4, 5, 6, 7, 10, 11, 13]);
    assert!(source.warnings[5].message.contains("DELETE or DUMP"));
}

#[test]
fn an_export_reads_back_and_reports_the_rest() {
    let vt52 = builtin("vt52");
    let export = write(&vt52, Format::Termchs);
    assert!(text(&export).contains("CURSORPOSITION=ESC,'Y','%','+',SP,'%','+',SP\n"));
    assert!(is_reported(&export, "ri") && !is_reported(&export, "cup"));
    crate::support::assert_same_or_reported(&vt52, &export, &first(&export.bytes));
    assert!(is_reported(&write(&builtin("regent100"), Format::Termchs), "cup"));
}
