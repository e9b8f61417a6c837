//! What real termcap and terminfo files contain, each read as its author meant.

use termcapd::entry::Value;
use termcapd::format::Format;

use crate::support::{first, read, shown, try_read, warning_lines, write};

#[test]
fn termcap_fields_are_read_as_meant() {
    // Fields, then a capability and its value, then whether there is a warning.
    let cases = [
        (r"dc=.1*\E'D", "dch1", r"\E'D$<0.1*>", false),
        (r"cl=20^Z", "clear", r"\032$<20>", false),
        (r"k1=12~:l1=1:ac=0a", "kf1", "12~", false),
        (r"l1=1", "lf1", "1", false),
        (r"ac=0a", "acsc", "0a", false),
        (r"so=A:so=B", "smso", "A", true),
        (r"k10=x:k1=y", "kf1", "y", false),
        (r"k10=x", "kf10", "x", false),
        (r"cl=\EX\E\:up=^K", "clear", r"\EX\E\\", true),
        (r"nd=^\\:up=^_", "cuf1", r"^\", true),
        (r"nd=^\\:up=^_", "cuu1", "^_", true),
        (r"nd=^\:up=^_", "cuf1", r"^\", false),
        (r"fs=\E\:x", "fsl", r"\E:x", false),
        (r"ic=\E^:im=", "ich1", r"\E\^", true),
        (r"ic=\E^:im=", "smir", "", true),
        (r"cm=\E[%i%p1%d;%p2%dH", "cup", r"\E[%i%p1%d;%p2%dH", false),
        (r"cm=%p1%{96}%^%c", "cup", "%p1%{96}%^%c", false),
        (r".so=A:..se=B:so=C", "smso", "C", false),
        (r"so@=^N", "smso", "absent", false),
        (r"G3=@", "OTG3", "@", false),
        (r"@7=a:k;=b", "kend", "a", false),
        (r"k;=b", "kf10", "b", false),
        (r"F,=c", "F,", "c", false),
        (r"ce\EK", "el", r"\EK", true),
        (r"ps=\E:\Ed", "mc0", r"\E:\Ed", true),
        (r"kl=^H:\:kd=^V", "kcub1", "^H", true),
        (r"k5=\EW:\k6=\EP", "kf6", r"\EP", true),
        (r"GS=\E[12m:HM=\E[H", "smacs", r"\E[12m", false),
        (r"HM=\E[H", "khome", r"\E[H", false),
        (r"G1=?:GV=3", "acsc", "k?x3", false),
        (r"cl=^Z:ko=cl,ho", "kclr", "^Z", false),
        (r"is=^h\e^?\10\200", "is2", r"^H\E^?^H\0", false),
        (r"is=\068", "is2", "8", true),
        (r"is=a$b", "is2", "a$b", false),
        (r"cm=%d%", "cup", "%p1%d", true),
        (r"cm=%p1%z%d", "cup", "%p1%z%d", true),
        (r"se=\E[%gh%{4}%^%Ph%gh%dm", "rmso", r"\E[%gh%{4}%^%Ph%gh%dm", false),
        ("nd=^L\\\n\tup=^K", "cuf1", "^L", true),
        ("li#24\\\n\tup=^K", "cuu1", "^K", true),
        ("am\\\n\tbs:", "cub1", "^H", true),
        (r"DS=\E[2m", "dim", r"\E[2m", false),
        (r"CI=a:CV=b:XS=c", "civis", "a", false),
        (r"sb=\ES:sr=\ET", "ri", r"\ET", false),
        (r"KA=0x:KB=1x", "kf11", "1x", false),
        (r"KB=1x", "kf11", "absent", false),
        (r"PS=a", "mc4", "a", false),
        (r"PS=a:PE=b", "mc4", "absent", false),
        (r"GS=a:GE=b:GH=\E[196g", "acsc", "absent", false),
        (r"GS=a:GE=b:GH=\E[196g:GV=3", "acsc", "x3", false),
        (r"rs=\Ec:i2=x", "rs2", r"\Ec", false),
        (r"u6=\E[%i%d;%dR", "u6", r"\E[%i%d;%dR", false),
    ];
    for (fields, name, value, warns) in cases {
        let source = read(format!("term|a terminal:co#80:{fields}:\n"));
        assert_eq!(shown(&source.entries[0], name), value, "{fields}");
        assert_eq!(!source.warnings.is_empty(), warns, "{fields}: {:?}", source.warnings);
    }
}

#[test]
fn termcap_implies_its_defaults() {
    let cases = [
        ("am", "cr", r"\r"),
        ("am", "bel", "^G"),
        ("am", "nel", r"\r\n"),
        ("am", "cub1", "absent"),
        ("bs", "cub1", "^H"),
        ("bc=^Y", "cub1", "^Y"),
        ("dC#9", "cr", r"\r$<9>"),
        ("nc", "cr", "absent"),
        ("ns", "ind", "absent"),
        ("NL", "cud1", "absent"),
        ("nl=^V", "ind", "^V"),
        ("ta@", "ht", "absent"),
    ];
    for (fields, name, value) in cases {
        assert_eq!(shown(&first(format!("term|a terminal:{fields}:")), name), value, "{fields}");
    }
    assert_eq!(first("term|a terminal:pt:").number("it"), Some(8));
    assert!(shown(&first("term|a terminal:as=^N:ae=^O:"), "acsc").contains("qq"));
}

#[test]
fn terminfo_fields_are_read_as_meant() {
    let cases = [
        (r"smso=A, smso=B,", "smso", "B"),
        ("initialize_color=x\\E\\,\n\tinsert_line=y,", "initc", r"x\E\\"),
        ("initialize_color=x\\E\\,\n\tinsert_line=y,", "il1", "y"),
        (r"init_2string=\E\\Ec\M\3x\033\\,", "is2", r"\E\\\Ec\\M\\3x\E\\"),
        (r"is2=a\,b\sc,", "is2", r"a\,b c"),
        (r"cuf1=^\, cuu1=^_,", "cuf1", r"^\"),
        (r".smso=A, rmso=B,", "smso", "absent"),
        ("is2=abc\n\t    def,", "is2", "abcdef"),
        ("# a remark\n\tbel=^G,", "bel", "^G"),
        (r"Smulx=\E[4:%p1%dm,", "Smulx", r"\E[4:%p1%dm"),
    ];
    for (fields, name, value) in cases {
        assert_eq!(shown(&first(format!("term|a terminal,\n\t{fields}\n")), name), value, "{fields}");
    }
}

#[test]
fn numbers_may_be_octal_hexadecimal_or_large() {
    let entry = first("term|a terminal,\n\tcols#0120, lines#0x18, colors#16777216,\n");
    assert_eq!(["cols", "li", "max_colors"].map(|name| entry.number(name)), [Some(80), Some(24), Some(1 << 24)]);
}

#[test]
fn a_number_with_the_wrong_sign_is_mended() {
    for fields in [":co=132:", ":co=#132:", ":co#=132:", ":co##132:", ",\n\tcols=#132,"] {
        let source = read(format!("term|a terminal{fields}\n"));
        assert_eq!((source.entries[0].number("cols"), source.warnings.len()), (Some(132), 1), "{fields}");
    }
}

#[test]
fn an_entry_may_have_only_commented_fields() {
    for text in
        ["part:\\\n\t:..rp=%p1%c:\nall|a whole:co#80:tc=part:\n", "part,\n\t.rep=x,\nall|a whole,\n\tuse=part,\n"]
    {
        let source = read(text);
        assert_eq!((source.entries.len(), source.warnings), (2, vec![]), "{text}");
    }
}

#[test]
fn an_unknown_percent_code_is_named_in_source_and_compiled_entries() {
    let source = read("term|a terminal,\n\tenacs=\\E%@, u8=%[0-9],\n\tcup=%p1%z, smam=%?%p1%th%el%,\n");
    for warnings in [&source.warnings, &read(write(&source.entries[0], Format::Bin).bytes).warnings] {
        let found: Vec<_> = warnings.iter().map(|warning| (warning.cap.as_deref(), &warning.message[..7])).collect();
        assert_eq!(found, [(Some("cup"), "`%z` is"), (Some("smam"), "the `%`")]);
    }
}

#[test]
fn cancelled_empty_and_absent_differ() {
    let entry = first("term|a terminal:so@:im=:");
    assert_eq!(entry.get("smso"), Some(&Value::Cancelled));
    assert_eq!(entry.string("smir"), Some(&b""[..]));
    assert_eq!(entry.get("rmso"), None);
}

#[test]
fn names_are_read_as_meant() {
    let cases: [(&[u8], &[&str], &str); 8] = [
        (b"d0|vt100|dec vt100:am:", &["vt100", "d0"], "dec vt100"),
        (b"a/b|c d|e+f.g|words, with a comma:am:", &["a/b", "c d", "e+f.g"], "words, with a comma"),
        (b"one||two|one|the end:am:", &["one", "two"], "the end"),
        (b"one|two:am:", &["one", "two"], "two"),
        (b"one|\\\n\ttwo|the end:am:", &["one", "two"], "the end"),
        (b"CO|cohibm:Coherent on a PC:\\\n\t:am:", &["cohibm", "CO"], "Coherent on a PC"),
        (b"one|caf\xe9 au lait:am:", &["one"], "caf\u{e9} au lait"),
        (b"one|words, with a comma,\n\tam,", &["one"], "words, with a comma"),
    ];
    for (text, names, description) in cases {
        let entry = first(text);
        assert_eq!(entry.names(), names);
        assert_eq!((entry.description(), entry.flag("am")), (description, true));
    }
    let long = format!("{}the end:am:", (0..40).map(|n| format!("name{n}|")).collect::<String>());
    assert_eq!(first(long).names().len(), 40);
}

#[test]
fn a_reused_name_stays_with_the_first_entry() {
    let source = read("one|first one:co#1:\none|second one:co#2:\nchild|a child:tc=one:\n");
    assert_eq!((source.entries.len(), source.entries[2].number("cols")), (3, Some(1)));
    assert_eq!(warning_lines(&source), [2]);
}

#[test]
fn broken_structure_costs_no_entry() {
    // Each holds `one` with 80 columns and `two` with 24 lines; then the lines that get a warning.
    let cases: [(&str, &[u32]); 8] = [
        ("one|the first:co#80::\ntwo|the second:li#24:\n", &[]),
        ("one|the first:co#80:\\\n\t:\ntwo|the second:li#24\n", &[]),
        ("one|the first:\\\n# a remark\n    :co#80:\ntwo|the second:li#24:\n", &[]),
        ("one|the first:is=abc\\\ndef:co#80:\ntwo|the second:li#24:\n", &[]),
        ("one|the first:co#80:\\\ntwo|the second:li#24:\n", &[2]),
        ("one|the first:am:\n\t:co#80:\ntwo|the second:li#24:\n", &[2]),
        ("one|the first\n\t:co#80:\ntwo|the second:li#24:\n", &[2]),
        ("one|the first:co#80:\nsome stray words\ntwo|the second:li#24:\n", &[2]),
    ];
    for (text, lines) in cases {
        let source = read(text);
        let [one, two] = &source.entries[..] else { panic!("{text}: {:?}", source.entries) };
        assert_eq!(
            (one.number("cols"), one.number("lines"), two.number("lines")),
            (Some(80), None, Some(24)),
            "{text}"
        );
        assert_eq!(warning_lines(&source), lines, "{text}");
    }
}

#[test]
fn a_bad_field_is_named_with_its_line() {
    let source = read("one|the first,\n\tam,\n\tcols#many, lines#24,\ntwo|the second,\n\tam=3,\n");
    assert_eq!(source.entries[0].number("lines"), Some(24));
    let places: Vec<_> =
        source.warnings.iter().map(|warning| (warning.line, warning.term.as_deref(), warning.cap.as_deref())).collect();
    assert_eq!(places, [(Some(3), Some("one"), Some("cols")), (Some(5), Some("two"), Some("am"))]);
}

#[test]
fn every_layout_of_infocmp_gives_the_same_entry() {
    let want = first("t1|a terminal,\n\tam, cols#80, bel=^G, cup=\\E[%i%p1%d;%p2%dH,\n");
    for text in [
        "#\tReconstructed via infocmp from file: /lib/terminfo/t/t1\nt1|a terminal,\n\tam,\n\tcols#80,\n\tbel=^G,\n\tcup=\\E[%i%p1%d;%p2%dH,\n",
        "t1|a terminal,am,cols#80,bel=^G,cup=\\E[%i%p1%d;%p2%dH,",
        "t1|a terminal,\n\tauto_right_margin,\n\tcolumns#80,\n\tbell=^G, cursor_address=\\E[%i%p1%d;%p2%dH,\n",
    ] {
        assert_eq!(first(text), want, "{text}");
    }
}

#[test]
fn a_program_is_a_source_with_an_entry_for_each_name() {
    let cap = "names [[\"one\",keys],[\"two\",keys]]\nstart: getch send jmp start\nkeys: endkeys\n";
    let source = read(cap);
    assert_eq!((source.format, source.entries[1].name(), source.emulators.len()), (Format::Cap, "two", 2));
    let again = read(&source.emulators[1].trm);
    assert_eq!((again.format, again.entries[0].name()), (Format::Trm, "two"));

    let error = try_read("name \"x\"\nstart: frob\nkeys: endkeys\n twiddle", None).unwrap_err();
    assert_eq!((error.line, error.others.len()), (Some(2), 1));
}
