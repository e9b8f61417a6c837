//! Writing entries, and reading them back.

use termcapd::cap::Target;
use termcapd::corpus;
use termcapd::format::{self, Bits, Format, WriteError, WriteOptions};

use crate::support::{assert_same_or_reported, builtin, first, is_reported, read, text, try_read, write};

#[test]
fn every_built_in_terminal_survives_terminfo_and_compilation() {
    let entries = corpus::entries();
    assert!(entries.len() > 1800);
    for entry in &entries {
        assert_eq!(corpus::find(entry.name()).as_ref(), Some(entry));
        assert_eq!(&first(write(entry, Format::Terminfo).bytes), entry);
        let compiled = write(entry, Format::Bin);
        assert!(compiled.warnings.iter().all(|warning| warning.message.contains("4096")), "{}", entry.name());
        assert_eq!(first(compiled.bytes).diff(entry), [], "{}", entry.name());
    }
}

#[test]
fn every_built_in_terminal_survives_termcap_or_says_what_does_not() {
    for entry in corpus::entries() {
        let export = write(&entry, Format::Termcap);
        let again = read(&export.bytes);
        assert_eq!((again.entries[0].name(), &again.warnings), (entry.name(), &vec![]));
        assert_same_or_reported(&entry, &export, &again.entries[0]);
    }
}

#[test]
fn the_classic_termcap_file_addresses_the_cursor_as_the_built_in_terminals_do() {
    let source = read(include_bytes!("../../termcap-corpus/classic.termcap"));
    assert_eq!((source.format, source.entries.len()), (Format::Termcap, 12));
    for entry in source.entries {
        let moved = |entry: &termcapd::entry::Entry| entry.template("cup").map(|cup| cup.expand(&[12, 34]));
        assert_eq!(moved(&entry), moved(&builtin(entry.name())), "{}", entry.name());
    }
}

#[test]
fn terminfo_codes_become_termcap_codes() {
    let cases = [
        (r"\E[%i%p1%d;%p2%dH$<5>", r":cm=5\E[%i%d;%dH:"),
        (r"\E[%p1%{1}%+%d;%p2%{1}%+%dH", r":cm=\E[%i%d;%dH:"),
        (r"\E&a%p2%02dc%p1%03dY$<1.5*>", r":cm=1.5*\E&a%r%2c%3Y:"),
        (r"\E=%' '%p1%+%c%p2%':'%+%c", r":cm=\E=%+ %+\072:"),
        (r"^L%p2%{96}%^%c%p1%{96}%^%c", r":cm=\014%r%n%.%.:"),
        (r"%p1%{10}%/%{6}%*%p1%+%c%p2%?%p2%{19}%>%t%{12}%+%;%'@'%+%c", r":cm=%B%.%>\023\014%+@:"),
        (r"1%%%p1%d", r":cm=\061%%%d:"),
    ];
    for (cup, want) in cases {
        let export = write(&first(format!("term|a terminal,\n\tcup={cup},\n")), Format::Termcap);
        assert!(
            text(&export).contains(want) && export.warnings.is_empty(),
            "{cup}: {}{:?}",
            text(&export),
            export.warnings
        );
    }
}

#[test]
fn what_termcap_cannot_hold_is_reported_and_named_in_the_file() {
    let fields = r"sgr=%?%p1%t7%;m, Smulx=x, flash=a$<100/>b, hpa=%p1%2d, rep=%p1%p2%+%d, sgr0=x%{0}%PA,";
    let export = write(&first(format!("term|a terminal,\n\t{fields}\n")), Format::Termcap);
    for name in ["sgr", "Smulx", "flash", "hpa", "rep", "sgr0"] {
        assert!(is_reported(&export, name) && text(&export).lines().next().unwrap().contains(name), "{name}");
    }
}

#[test]
fn a_compiled_entry_has_the_layout_of_term_5() {
    let bytes = write(&first("ab|c,\n\tam, cols#80, bel=^G, XT, E3=x,\n"), Format::Bin).bytes;
    let standard = b"\x1a\x01\x05\0\x02\0\x01\0\x02\0\x02\0ab|c\0\0\x01\0\x50\0\xff\xff\0\0\x07\0";
    let extended = b"\x01\0\0\0\x01\0\x03\0\x08\0\x01\0\0\0\0\0\x03\0x\0XT\0E3\0";
    assert_eq!(bytes, [&standard[..], extended].concat());
}

#[test]
fn setters_keep_an_entry_fit_to_write() {
    let mut entry = builtin("vt52");
    entry.set_number("cup", 3);
    entry.set_flag("cols");
    entry.set_number("colors", -7);
    assert_eq!(first(write(&entry, Format::Bin).bytes).diff(&builtin("vt52")), []);
}

#[test]
fn numbers_get_32_bits_only_when_they_need_them() {
    assert_eq!(write(&builtin("vt100"), Format::Bin).bytes[..2], [0x1a, 0x01]);
    assert_eq!(write(&builtin("xterm-direct"), Format::Bin).bytes[..2], [0x1e, 0x02]);
}

#[test]
fn only_text_formats_hold_several_terminals() {
    let entries = [builtin("vt52"), builtin("adm3a")];
    let all = |format, max_bytes| format::write_all(&entries, format, Target::default(), max_bytes);
    assert_eq!(read(all(Format::Terminfo, 9999).unwrap().bytes).entries, entries);
    assert_eq!(try_read(all(Format::Termchs, 9999).unwrap().bytes, None).unwrap().entries.len(), 2);
    assert_eq!(all(Format::Bin, 9999).unwrap_err(), WriteError::HoldsOne(Format::Bin, 2));
    assert_eq!(all(Format::Termcap, 99).unwrap_err(), WriteError::TooLarge(99));
}

#[test]
fn configuration_lines_name_a_file_that_dos_can_hold() {
    assert_eq!(text(&write(&builtin("vt100"), Format::Cfg)), "terminal=\"c:\\uw\\vt100.trm\"\r\nemul=\"vt100\"\r\n");
    let long = write(&builtin("screen.xterm-256color"), Format::Cfg);
    assert!(text(&long).contains("\\screenxt.trm") && long.warnings.len() == 1);
}

#[test]
fn a_value_that_looks_like_more_fields_stays_one_value() {
    let mut entry = builtin("dumb");
    for value in ["a, ll=b", "a, am, b", "a,insert_line=b", "a, bw", "a,", r"a\, cols#3"] {
        entry.set_string("is2", value);
        let again = read(write(&entry, Format::Terminfo).bytes);
        assert_eq!((&again.entries[0], &again.warnings), (&entry, &vec![]), "{value}");
    }
}

#[test]
fn termcap_keeps_256_colours() {
    for (name, want) in
        [("xterm-256color", r":AF=\E[38;5;%dm:"), ("xterm-direct", ":..AF="), ("xterm-16color", ":..AF=")]
    {
        let export = write(&builtin(name), Format::Termcap);
        assert!(text(&export).contains(want) && is_reported(&export, "setaf"), "{name}");
    }
}

#[test]
fn a_string_from_termcap_goes_back_as_it_came_until_it_is_changed() {
    for field in [
        r"ZA=\E[%?%p1%{7}%=%t30%e3%p1%d%;m",
        r"se=\E[%gh%{4}%^%Ph%gh%dm",
        r"cm=5*^T%a+c\040%.%-x",
        r"cm=\E[%i%p1%d;%p2%dH",
    ] {
        let mut child = first(format!("child|a child:tc=base:\nbase|a base:{field}:\n"));
        let export = write(&child, Format::Termcap);
        assert!(text(&export).contains(&format!(":{field}:")) && export.warnings.is_empty(), "{}", text(&export));
        ["cpi", "rmso", "cup"].iter().for_each(|name| child.set_string(name, "new"));
        assert!(text(&write(&child, Format::Termcap)).contains(&format!(":{}=new:", &field[..2])));
    }
}

#[test]
fn sixteen_bits_hold_what_old_ncurses_reads_and_name_the_rest() {
    let mut options = WriteOptions::default();
    options.bits = Bits::Sixteen;
    let mut entry = builtin("tmux-256color");
    let export = format::write_with(&entry, Format::Bin, &options);
    assert_eq!((&export.bytes[..2], first(&export.bytes).number("pairs")), (&[0x1a, 0x01][..], Some(32767)));
    assert!(is_reported(&export, "pairs") && export.warnings.len() == 1);

    (0..100).for_each(|key| entry.set_string(&format!("kX{key}"), "0123456789"));
    let export = format::write_with(&entry, Format::Bin, &options);
    let again = first(&export.bytes);
    assert!((4000..=4096).contains(&export.bytes.len()), "{}", export.bytes.len());
    assert!(entry.diff(&again).iter().all(|lost| is_reported(&export, lost.name)));
    assert!(["kcuu1", "cup", "Smulx"].iter().all(|name| again.string(name).is_some()));
}

#[test]
fn an_entry_too_large_for_16_bits_gets_32_and_a_warning() {
    let mut entry = builtin("vt100");
    entry.set_string("is2", "x".repeat(4000));
    let export = write(&entry, Format::Bin);
    assert_eq!((&export.bytes[..2], first(&export.bytes)), (&[0x1e, 0x02][..], entry));
    assert!(export.warnings[0].message.contains("4096"));
}

#[test]
fn configuration_lines_say_that_the_last_uwpc_cannot_name_an_old_file() {
    for target in [Target::V1_01, Target::V1_02] {
        let export = format::write(&builtin("vt52"), Format::Cfg, target);
        assert!(text(&export).starts_with("# UW/PC 2.03") && export.warnings[0].message.contains("emul="));
    }
}

#[test]
fn each_warning_says_how_much_it_matters() {
    use termcapd::WarningEffect::{Looks, None, Text};
    let source = read("a:b|a terminal,\n\tcols#many, colors#many, kf1=\\q, el=x$<1/>, sgr=%?%p1%t7%;m, Cmg=x, Ms=y,\n");
    let effects = |warnings: &[termcapd::Warning]| Vec::from_iter(warnings.iter().map(|warning| warning.effect));
    assert_eq!(effects(&source.warnings), [Text, Looks, None]);
    // The name, the delay, then sgr and Cmg.
    assert_eq!(effects(&write(&source.entries[0], Format::Termcap).warnings), [None, None, Looks, Text]);
}
