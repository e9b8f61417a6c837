//! Entries that came through a mailer, a web page or a shell read as they were meant, and the reader says so.

use termcapd::format::Format;

use crate::support::{first, read, shown, try_read, write};

const TERMCAP: &str = "demo|Demo terminal:\\\n\t:am:co#80:li#24:\\\n\t:cl=^Z:cm=\\E=%+ %+ :ke=\\E>:\n";
const TERMINFO: &str = "demo|Demo terminal,\n\tam, Tc, cols#80, lines#24,\n\tcup=\\E&a%p1%' '%+%c%p2%dY$<5>, smcup=\\E7,\n\
                        \tsgr=\\E[0%?%p1%p3%|%t;7%;m, Se=\\E[2 q,\n";

#[track_caller]
fn assert_mended(pasted: impl AsRef<[u8]>, clean: &str, cause: &str) {
    let shown = String::from_utf8_lossy(pasted.as_ref()).into_owned();
    let source = try_read(pasted, None).unwrap_or_else(|error| panic!("{shown}: {error}"));
    assert_eq!(source.entries, read(clean).entries, "{shown}");
    assert!(source.warnings.iter().any(|warning| warning.message.contains(cause)), "{shown}: {:?}", source.warnings);
}

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn quoting_is_taken_off() {
    for clean in [TERMCAP, TERMINFO] {
        for mark in ["> ", ">", ">> ", "> > ", "  > ", "JS> ", "| ", ": ", "} ", "< ", "&gt; ", ">\u{a0}"] {
            let quoted = each_line(clean, |line| format!("{mark}{line}"));
            assert_mended(format!("On Monday, you wrote:\n{quoted}\nThanks\n"), clean, "quot");
        }
        assert_mended(clean.replace('=', "=3D").replace("80", "8=\n0"), clean, "quoted-printable");
    }
}

#[test]
fn other_margins_are_taken_off_only_the_entry_that_has_them() {
    for clean in [TERMCAP, TERMINFO] {
        assert_mended(&each_line(clean, |line| format!("> {line}"))[2..], clean, "quot");
        assert_mended(format!("@@ -0,0 +1,4 @@\n{}", each_line(clean, |line| format!("+{line}"))), clean, "patch");
        for layout in ["     #\t", "# ", "#:"] {
            let lines = (9..).zip(clean.lines()).map(|(at, line)| layout.replace('#', &at.to_string()) + line + "\n");
            assert_mended(lines.collect::<String>(), clean, "line numbers");
        }
        let real = clean.replace("demo", "Xterm") + &clean.replace("demo", "2621-wl");
        let archived = each_line(clean, |line| format!("X{line}"));
        assert_mended(format!("{archived}\n{real}"), &format!("{clean}{real}"), "shell archive");
    }
}

#[test]
fn a_whole_mail_gives_only_its_entry() {
    let headers = "From al Mon Jan 1 10:00:00 1990\nFrom: Al <al@example.org>\nDate: Mon, 1 Jan 1990 10:00:00\n\
                   Content-Type: text/plain;\n\tcharset=us-ascii\nX-Url: http://example.org/?a=b\n";
    for clean in [TERMCAP, TERMINFO] {
        let mail = |entry: &str| format!("{headers}\nHi,\n\nNote: this one works\n\n{entry}\nRegards,\nAl\n");
        assert_mended(mail(clean), clean, "headers");
        assert_mended(mail(&clean.replace('=', "=3D")).replace('\n', "\r\n"), clean, "quoted-printable");
    }
}

#[test]
fn a_web_page_is_unescaped() {
    for clean in [TERMCAP, TERMINFO] {
        let escape = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        assert_mended(escape(clean).replace('\'', "&#39;"), clean, "HTML entities");
        assert_mended(escape(&escape(clean)), clean, "HTML entities");
        assert_mended(escape(clean).replace('\t', "&nbsp;&nbsp;").replace(' ', "&#xA0;"), clean, "HTML entities");
        assert_mended(format!("<pre><code>{}</code></pre>", clean.replace('\n', "<br>\n")), clean, "HTML tags");
        assert_mended(format!("<PRE class=\"x\">{}</PRE>", escape(clean)), clean, "HTML tags");
        assert_mended(escape(clean).replace('\n', "<BR/>"), clean, "HTML tags");
        assert_mended(each_line(&escape(clean), |line| format!("<div><span>{line}</span></div>")), clean, "HTML tags");
        assert_mended(each_line(&escape(clean), |line| format!("</I>&gt;<i> {line}")), clean, "quot");
        let named = escape(clean).replace("&gt;", "&GT;").replace('\\', "&bsol;").replace('^', "&circ;");
        assert_mended(named.replace('%', "&percnt;"), clean, "HTML entities");
    }
    assert_mended(TERMINFO.replace('<', "&lt;").replace('>', "&gt;"), TERMINFO, "HTML entities");
}

#[test]
fn typography_is_read_as_ascii() {
    for clean in [TERMCAP, TERMINFO] {
        assert_mended(clean.replace(' ', "\u{a0}"), clean, "non-breaking space");
        assert_mended(clean.replace(' ', "\u{202f}").replace('\t', "\u{a0}\u{a0}"), clean, "non-breaking space");
        assert_mended(clean.replace([' ', '\t'], "\u{c2}\u{a0}"), clean, "non-breaking space");
        let latin_1: Vec<u8> = clean.bytes().map(|byte| if byte == b' ' { 0xa0 } else { byte }).collect();
        assert_mended(latin_1, clean, "non-breaking space");
        assert_mended(clean.replace('\\', "\u{a5}"), clean, "typographic");
        assert_mended(clean.replace("demo", "demo\u{2013}w"), &clean.replace("demo", "demo-w"), "typographic");
    }
    assert_mended(TERMINFO.replace(", ", ",\u{a0} "), TERMINFO, "non-breaking space");
    assert_mended(TERMINFO.replace("' '", "\u{2018} \u{2019}"), TERMINFO, "typographic");
    assert_mended(TERMINFO.replace("\tam", "\t\u{200b}am"), TERMINFO, "invisible");
    assert_mended(TERMCAP.replace('^', "\u{2c6}"), TERMCAP, "typographic");
}

#[test]
fn a_shell_variable_is_read_as_its_value() {
    let entry = r"demo|Demo terminal:co#80:cl=^Z:is=\E[!p$':";
    let in_single_quotes = entry.replace('\'', r"'\''");
    for pasted in [
        format!("TERMCAP='{in_single_quotes}'"),
        format!("export TERMCAP TERM;\nTERM=demo;\nTERMCAP='{in_single_quotes}';\n"),
        format!("TERM=demo; TERMCAP='{in_single_quotes}'; export TERM TERMCAP\n"),
        format!(
            "set noglob;\nsetenv TERM demo;\nsetenv TERMCAP '{}';\nunset noglob;\n",
            in_single_quotes.replace('!', r"\!")
        ),
        format!("declare -x TERMCAP=\"{}\"\n", entry.replace('\\', r"\\").replace('$', r"\$")),
        format!("TERMCAP=$'{}'\n", entry.replace('\\', r"\\").replace('\'', r"\'")),
        format!("me@host:~$ env TERM=demo TERMCAP='{in_single_quotes}' vi\n"),
        format!("setenv\tTERMCAP\t'{in_single_quotes}'\n"),
        format!("setenv TERMCAP \\\n  '{in_single_quotes}'\n"),
        format!("'{in_single_quotes}'\n"),
        format!("SET TERMCAP={entry}\r\n"),
        format!("TERMCAP={}\n", entry.replace(":cl", ":\ncl")),
        format!("TERMCAP={}\n", entry.replace('\\', r"\\").replace('|', r"\|").replace(' ', r"\ ")),
        format!("LS_COLORS=rs=0:di=01;34:so=01;35:\nTERMCAP={entry}\nPATH=/bin:/usr/bin\n"),
    ] {
        assert_mended(pasted, entry, "TERMCAP");
    }
    assert_mended(format!("SHELL=/bin/sh\nTERMCAP={TERMCAP}USER=me\n"), TERMCAP, "TERMCAP");
    assert_mended(format!("export TERMCAP='{}'\n", TERMCAP.trim_end()), TERMCAP, "TERMCAP");
    assert!(try_read("TERMCAP=/etc/termcap\n", None).unwrap_err().message.contains("names a file"));
}

#[test]
fn a_line_that_a_mailer_wrapped_is_joined() {
    for (whole, wrapped) in [
        ("%p1%p3", "%p1\n%p3"),
        ("' '", "'\n'"),
        ("Demo t", "Demo\nt"),
        ("smcup", "sm\ncup"),
        ("cols#", "cols\n#"),
        ("E7", "\nE7"),
    ] {
        assert_mended(TERMINFO.replace(whole, wrapped), TERMINFO, "wrapped");
    }
    assert_eq!(first(TERMINFO.replace(", ", ",\n")), first(TERMINFO));
    for (whole, wrapped, cause) in [
        ("%+ %+", "%+\n%+", "wrapped"),
        ("%+ %+ :", "%+\n%+\n:", "wrapped"),
        ("%+ :", "%+\n:", "backslash"),
        ("Demo t", "Demo\nt", "wrapped"),
        (r"cm=\E", "cm=\n\\E", "wrapped"),
        ("E>", "\nE>", "wrapped"),
        (":li", ":\nli", "backslash"),
        ("24:\\", "24:\n\\", "backslash"),
    ] {
        assert_mended(TERMCAP.replace(whole, wrapped), TERMCAP, cause);
    }
}

#[test]
fn a_colon_is_missed_before_any_kind_of_code() {
    for field in ["up=^K", "@7=x", "%1=y", "BO=z", "zq=z", "co#80", "am"] {
        let entry = |joint: &str| format!("demo|Demo:\\\n\t:nd=^L{joint}{field}:\n");
        assert_mended(entry("\\\n\t"), &entry(":"), "colon");
    }
}

#[test]
fn damage_that_cannot_be_undone_is_named() {
    for (pasted, cause) in [
        (TERMINFO.replace('\\', r"\\"), "doubled"),
        (TERMINFO.replace('\\', ""), "took its backslashes"),
        (format!("demo {TERMCAP}"), "no other text"),
    ] {
        let warnings = read(pasted).warnings;
        assert!(warnings.iter().any(|warning| warning.message.contains(cause)), "{warnings:?}");
    }
}

#[test]
fn what_an_entry_holds_on_purpose_stays() {
    let cases: [(&[u8], &str, &str, bool); 7] = [
        (br"hp|an HP:cm=\E&a%dy%dC:so=\E&dB:", "smso", r"\E&dB", false),
        (br"hp|an HP:cm=\E&a%dy%dC:so=\E&lt;:", "smso", r"\E&lt;", true),
        (b"pc|a PC:ac=x\xb3w\xc2\xa0q:", "acsc", r"x\263w\302\240q", false),
        (b"pc|a PC:ch=\\E%+\xa0:", "hpa", r"\E%p1%{160}%+%c", false),
        ("fr|un terminal:k1=é\u{a0}!:".as_bytes(), "kf1", r"\303\251\302\240!", false),
        ("fr|un terminal:k1=a\u{a0}b:".as_bytes(), "kf1", r"a\302\240b", true),
        (b"vt|a VT:is=\\E\\\n>\\E<:", "is2", r"\E>\E<", false),
    ];
    for (text, name, value, warns) in cases {
        let source = read(text);
        assert_eq!((shown(&source.entries[0], name).as_str(), !source.warnings.is_empty()), (value, warns));
    }
    let mut entry = first(TERMINFO);
    entry.set_string("cup", "&amp;%p1%d");
    for format in [Format::Terminfo, Format::Termcap] {
        assert_eq!(first(write(&entry, format).bytes).string("cup"), entry.string("cup"));
    }
}

#[test]
fn lost_line_ends_are_named_where_they_change_the_meaning() {
    let stripped = |text: &str| try_read(text.replace('\n', ""), None);
    for clean in [TERMCAP, TERMINFO] {
        assert!(stripped(&format!("# mine\n{clean}")).unwrap_err().message.contains("--data-binary"));
        let merged = stripped(&clean.repeat(2)).unwrap();
        assert!(merged.warnings.iter().any(|warning| warning.message.contains("--data-binary")));
    }
    assert_mended(TERMCAP.replace('\n', ""), TERMCAP, "--data-binary");
    assert_eq!(stripped(TERMINFO).unwrap().warnings, []);
}
