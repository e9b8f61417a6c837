//! The `%` codes of termcap and terminfo, and padding.

use termcapd::entry::notation::unescape;
use termcapd::entry::param::{Delays, Padding, Param, Template};
use termcapd::format::termcap_template;

use crate::support::{builtin, first};

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn termcap_codes_expand_as_in_mytinfo() {
    let rows: Vec<Vec<_>> =
        include_str!("../fixtures/tgoto.tsv").lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert_eq!(rows.len(), 71);
    for row in rows {
        let params = [row[2], row[1]].map(|number| number.parse().unwrap());
        assert_eq!(hex(&termcap_template(row[0].as_bytes()).expand(&params)), row[3], "{row:?}");
    }
}

#[test]
fn termcap_codes_that_mytinfo_or_ncurses_get_wrong() {
    let cases = [
        (r"%>\011\007%d;%d", [10, 3], "31373b33"),
        (r"%>\011\007%d", [70, 0], "3737"),
        (r"%r%>\036\040%+\040%+\040", [2, 31], "5f22"),
        (r"%a+pA%d", [5, 10], "3135"),
        (r"%a=pA%d;%d", [5, 10], "31303b3130"),
        (r"%d;%a-p?%d", [3, 10], "333b37"),
        (r"%a*p@%d", [7, 0], "3439"),
        (r"%a/pA%d", [23, 4], "35"),
        (r"%a/pA%d", [23, 0], "30"),
        (r"%.%.", [0, 65], "8041"),
        (r"%+-%+\040", [1, 2], "2e22"),
        (r"%C\040", [100, 0], "0124"),
        (r"%+\040%+\040", [4, 0], "2420"),
        (r"%+\134%+\040", [1, 2], "5d22"),
        (r"^K%+ ^P%B%.", [5, 25], "0b251025"),
        (r"^O%r%\066%.%>^S^L%+@", [25, 25], "0f2565"),
        (r"%2;%3", [5, 7], "30353b303037"),
    ];
    for (string, params, want) in cases {
        assert_eq!(hex(&termcap_template(string.as_bytes()).expand(&params)), want, "{string}");
    }
}

#[test]
fn terminfo_codes_expand_as_in_ncurses() {
    let cases = [
        ("%i%d;%d", "5;10"),
        ("%i%i%p1%d", "5"),
        ("%p1%03d|%p2%3d|%p2%:-3d|%p2%#x|%p2%#o|%p1%.2d|%p1%:+d|%{255}%X", "004|  9|9  |0x9|011|04|+4|FF"),
        ("%p2%p1%-%d %p2%p1%*%d %p2%p1%/%d %p2%p1%m%d %p1%{0}%/%d", "5 36 2 1 0"),
        ("%p1%p2%&%d %p1%p2%|%d %p2%{3}%^%d %p1%~%d %p1%!%d", "0 13 10 -5 0"),
        ("%p1%p2%<%d%p1%p2%>%d%p1%{4}%=%d%p1%p3%A%d%p1%p3%O%d", "10101"),
        ("%p1%Pa%p2%PZ%gZ%ga%+%'0'%+%c", "="),
        ("%?%p3%ta%e%p1%t%?%p3%tb%ec%;%ed%;.", "c."),
        ("%?%p3%ta%;b", "b"),
        ("%p1%d%;%%$5%", "4%$5"),
        ("[?7%?%p1%tl%eh%", "[?7l"),
        ("[?7%?%p3%tl%eh%", "[?7h"),
    ];
    for (string, want) in cases {
        assert_eq!(String::from_utf8_lossy(&Template::parse(&unescape(string)).expand(&[4, 9])), want, "{string}");
    }
}

#[test]
fn an_argument_serves_as_text_or_as_a_number() {
    let template = Template::parse(b"%p1%s %p1%d %p1%l%d [%p2%:-4.2s] %p3%d %p4%s");
    let params = ["007", "abc", "0x10", "12"].map(Param::parse);
    assert_eq!(template.expand_with(&params, Delays::Drop).unwrap(), b"007 7 3 [ab  ] 16 12");
}

#[test]
fn percent_is_text_where_there_are_no_parameters() {
    assert_eq!(first("term|a terminal,\n\tenacs=\\E%@,\n").template("enacs").unwrap().expand(&[]), b"\x1b%@");
}

#[test]
fn delays_become_pad_bytes() {
    let pad =
        |string: &str, padding| Template::parse(string.as_bytes()).expand_with(&[], Delays::Pad(padding)).unwrap();
    assert_eq!(pad("a$<5>b", Padding::new(9600, 1)), b"a\0\0\0\0\0b");
    assert_eq!(pad("$<2.5*>", Padding::new(1200, 4)), b"\0");
    let with_flow_control = Padding::new(9600, 1).for_entry(&builtin("vt100"));
    assert_eq!(pad("a$<5>b$<2/>", with_flow_control), b"ab\0\0");
    assert_eq!(pad("$<2>", Padding::new(9600, 1).for_entry(&first("term|a terminal:pc=\\177:"))), b"\x7f\x7f");
    let slow = first("term|a terminal:pb#9600:");
    assert_eq!([4800, 9600].map(|baud| pad("$<2>$<2/>", Padding::new(baud, 1).for_entry(&slow)).len()), [1, 4]);
    assert_eq!(pad("a$<5>b$<2/>", Padding::new(9600, 1).for_entry(&first("term|a terminal:NP:"))), b"ab");
}

#[test]
fn an_expansion_has_a_limit() {
    assert!(Template::parse(b"$<99999999*>").expand_with(&[], Delays::Pad(Padding::new(u32::MAX, u32::MAX))).is_err());
    assert!(Template::parse(&b"%p1%999999d".repeat(2000)).expand_with(&[], Delays::Drop).is_err());
}
