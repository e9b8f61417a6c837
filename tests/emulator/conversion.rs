//! The converter's rules, each on an entry made to show it.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use termcapd::cap::Target;
use termcapd::convert::convert;
use termcapd::entry::Entry;
use termcapd::format::{ReadOptions, read};
use termcapd::screen::{Color, Style};
use termcapd::vm::{Encoding, Machine, Model, Program};
use termcapd::{WarningKind, corpus};

use crate::support::{config, cursor, emulator, lines, run};

fn entry(fields: &str) -> Entry {
    read(format!("test|a test,\n\t{fields},\n").as_bytes(), ReadOptions::default()).unwrap().entries.remove(0)
}

fn load(entry: &Entry) -> Program {
    Program::load(&convert(entry, Target::default()).trm).unwrap()
}

/// A terminal of 4 by 10 with these fields, after this input.
fn small(fields: &str, input: impl AsRef<[u8]>) -> Machine {
    run(&load(&entry(fields)), &config(4, 10, Model::Full), input)
}

fn builtin(term: &str, model: Model, input: impl AsRef<[u8]>) -> Machine {
    run(&emulator(term, Target::default()), &config(4, 10, model), input)
}

fn xterm(input: impl AsRef<[u8]>) -> Machine {
    builtin("xterm-256color", Model::Full, input)
}

fn styles(machine: &Machine) -> Vec<Style> {
    machine.screen().cells(0).map(|cell| cell.style).collect()
}

fn unknown(machine: &Machine) -> Vec<(String, u64, u64)> {
    let list = machine.unknown().iter();
    list.map(|unknown| (String::from_utf8_lossy(&unknown.sequence).into(), unknown.count, unknown.first_offset))
        .collect()
}

#[test]
fn any_way_of_writing_a_place_is_read_back_on_both_machines() {
    let spellings = [
        r"\E=%p1%' '%+%c%p2%' '%+%c",
        r"^T%p2%c%p1%c",
        r"\E&a%p2%dc%p1%dY",
        r"\E[%p1%{3}%+%3d;%p2%3dH",
        r"\EF%p2%03d%p1%03d",
        r"\036FP%p2%02X%p1%02x",
        r"^L%p2%'`'%^%c%p1%'`'%^%c",
        r"^K%p1%'@'%+%c^P%p2%{10}%/%{16}%*%p2%{10}%m%+%c",
        r"\Ea%p1%' '%+%c%p2%?%p2%'_'%>%t\001%'`'%-%;%' '%+%c",
        r"\EZ%p2%{16}%/%'0'%+%c%p2%{16}%m%'@'%+%c%p1%{5}%*%{1}%+%c",
        r"\EQ%{90}%p1%-%c%p2%{2}%*%d;",
        r"~^Q%p2%{1}%+%c%p1%'`'%+%c",
    ];
    for spelling in spellings {
        let entry = entry(&format!("cols#132, lines#24, cup={spelling}"));
        let (program, cup) = (load(&entry), entry.template("cup").unwrap());
        for (row, col) in [(0, 0), (23, 127), (10, 96), (9, 10), (13, 27), (4, 0)] {
            for model in [Model::Full, Model::Uwpc] {
                let machine =
                    run(&program, &config(24, 132, model), [cup.expand(&[7, 7]), cup.expand(&[row, col])].concat());
                assert_eq!(
                    (cursor(&machine), lines(&machine).concat()),
                    ((row as usize, col as usize), "".into()),
                    "{spelling}"
                );
            }
        }
    }
}

#[test]
fn a_zero_byte_may_come_as_itself_and_padding_may_come_anywhere() {
    assert_eq!(cursor(&small("cup=^T%p1%c%p2%c", b"ab\x14\x02\x00")), (2, 0));
    assert_eq!(cursor(&small(r"cup=\E=%p1%' '%+%c%p2%' '%+%c", b"\x1b\0=\0!\0\0#")), (1, 3));
    assert_eq!(lines(&small(r"pad=\177, el=\EK", b"abc\r\x7fa\x1b\x7fK"))[0], "a");
    assert_eq!(cursor(&xterm("\x1b[\x002;\x003\0H")), (1, 2));
    assert_eq!(lines(&small(r"clear=^Z\0\0\0", "old\x1anew"))[0], "new");
}

#[test]
fn a_delay_that_ncurses_leaks_after_a_dollar_sign_is_padding() {
    let after = |input| lines(&small(r"cup=\E=%p1%' '%+%c%p2%' '%+%c$<2>", input)).remove(1);
    assert_eq!([after("\x1b=!$$<2>x"), after("\x1b=!$$<x"), after("\x1b=!#$<2>")], ["    x", "    $<x", "   $<2>"]);
}

#[test]
fn a_sequence_may_be_the_start_of_another() {
    let after = |input| lines(&small(r"cub1=\EA, clear=\EA\EB\EC, cud1=\EB, el=\ED", input))[..2].join("|");
    assert_eq!(after("abc\x1bAx"), "abx|");
    assert_eq!(after("abc\x1bA\x1bD"), "ab|");
    assert_eq!(after("abc\x1bA\x1bBx"), "abc|  x");
    assert_eq!(after("abc\x1bA\x1bB\x1bCx"), "x|");
    assert_eq!(cursor(&small(r"cub1=\EA, el=\EAB", "abc\x1bA")), (0, 2), "at the end of the input");
}

#[test]
fn the_same_bytes_take_both_meanings_or_a_warning() {
    assert_eq!(lines(&small(r"cuu1=^K, ri=^K, cud1=^V, ind=^V", "a\x0bb\x16\x16\x16\x16c")), ["a", "", "", "  c"]);
    assert_eq!(cursor(&small(r"home=^^, cuu1=^K, ll=^^^K", "\x1e\x0b")), (3, 0));
    let warnings = convert(&entry(r"el=\EK, dch1=\EK"), Target::default()).warnings;
    assert_eq!(
        warnings.iter().map(|warning| (warning.cap.as_deref(), warning.kind)).collect::<Vec<_>>(),
        [(Some("dch1"), WarningKind::Ambiguous)]
    );
}

#[test]
fn the_margin_flags_are_honoured_on_both_machines() {
    for target in [Target::V1_01, Target::V1_04] {
        for model in [Model::Full, Model::Uwpc] {
            let after = |flags: &str, input: &str| {
                let program = Program::load(&convert(&entry(&format!("{flags} cub1=^H")), target).trm).unwrap();
                lines(&run(&program, &config(3, 4, model), input)).join("|")
            };
            assert_eq!(after("", "abcdef"), "abcf||");
            assert_eq!(after("am,", "abcd\r\ne"), "abcd||e");
            assert_eq!(after("am, xenl,", "abcd\r\nefghi"), "abcd|efgh|i");
            assert_eq!(after("am, bw,", "abcd\x08x"), "abcx||");
        }
    }
}

#[test]
fn tabs_erasing_and_inserting_follow_the_entry() {
    assert_eq!(lines(&small(r"it#3, ht=^I", "\ta\tb"))[0], "   a  b");
    assert_eq!(lines(&small(r"xt, ht=^I", "abc\r\tx"))[0], "        x");
    assert_eq!(lines(&small(r"smir=\Eq, rmir=\Er, ich1=\EQ", "ab\r\x1bq\x1bQx\x1br\x1bQ"))[0], "x ab");
    let erased = |term| styles(&builtin(term, Model::Full, "\x1b[44m\x1b[K"))[5].bg;
    assert_eq!((erased("xterm-256color"), erased("screen")), (Some(Color::Index(4)), None));
}

#[test]
fn cookies_take_up_room_in_uwpc_when_one_word_is_changed() {
    let cap = convert(&corpus::find("tvi950").unwrap(), Target::default()).cap;
    let after = |cap: &str| {
        let trm = termcapd::cap::assemble(cap.as_bytes(), None, Target::default()).unwrap().trm;
        lines(&run(&Program::load(&trm).unwrap(), &config(4, 10, Model::Uwpc), "a\x1bG4b\x1bG0c")).remove(0)
    };
    let changed = cap.replace("load\t0\n\tjmp\tprint_times", "load\t1\n\tjmp\tprint_times");
    assert_eq!([after(&cap), after(&changed)], ["abc", "a b c"]);
}

#[test]
fn the_entry_wins_over_the_standard_which_fills_the_gaps() {
    let fields = r"cup=\E[%p1%d;%p2%dH, clear=\E[2J, el1=\E[2K, smul=\E[3m";
    assert_eq!(lines(&small(fields, "old\x1b[2Jabcd\x1b[0;1H\x1b[2K\x1b[2Bx")), ["  cd", "", " x", ""]);
    let style = styles(&small(fields, "\x1b[1;3;38;5;200mx"))[0];
    assert_eq!((style.bold, style.underline, style.italic, style.fg), (true, true, false, Some(Color::Index(200))));
}

#[test]
fn sgr_takes_any_mix_of_parameters() {
    let pens = styles(&xterm(
        "\x1b[1;38:2::1:2:3;4:3ma\x1b[4:0;58;5;1;48:2:4:5:6;99mb\x1b[;7;38:5:9mc\x1b[0;1;1;1;1;1;1;1;1;1;9md",
    ));
    assert_eq!(
        (pens[0].bold, pens[0].underline, pens[0].italic, pens[0].fg),
        (true, true, false, Some(Color::Rgb(1, 2, 3)))
    );
    assert_eq!((pens[1].underline, pens[1].blink, pens[1].bg), (false, false, Some(Color::Rgb(4, 5, 6))));
    assert_eq!((pens[2].bold, pens[2].reverse, pens[2].fg, pens[2].bg), (false, true, Some(Color::Index(9)), None));
    assert!(pens[3].strike);
}

#[test]
fn a_whole_family_of_attribute_sequences_is_learned_from_sgr() {
    let pens = styles(&builtin("wy60", Model::Full, "\x1bG>a\x1bG8b\x1bG0c"));
    assert_eq!(
        [pens[0].reverse, pens[0].underline, pens[0].blink, pens[1].reverse, pens[1].underline],
        [true, true, true, false, true]
    );
    assert_eq!(pens[2], Style::default());
}

#[test]
fn unknown_sequences_are_swallowed_whole_and_listed() {
    let machine = xterm("a\x1b[?9zb\x1b]L;label:x\x07c\x1b_Gi=1\x1b\\d\x1b[?9z\x1b%8e\x1b[?2004h\x1b[1\x18f");
    assert_eq!(lines(&machine)[0], "abcdef");
    let listed = [
        ("\x1b[?9z", 2, 1),
        ("\x1b]L;label:x\x07", 1, 7),
        ("\x1b_Gi=1\x1b\\", 1, 20),
        ("\x1b%8", 1, 34),
        ("\x1b[1\x18", 1, 46),
    ];
    assert_eq!(unknown(&machine), listed.map(|(sequence, count, offset)| (sequence.into(), count, offset)));
    let long = xterm(format!("\x1bP{}\x1b\\x", "q".repeat(500)));
    assert_eq!((lines(&long).concat(), unknown(&long)), ("x".into(), vec![(format!("\x1bP{}", "q".repeat(62)), 1, 0)]));
    assert_eq!(lines(&builtin("linux", Model::Full, "a\x1b]P1aabbccb\x1b]Rc"))[0], "abc", "these have no terminator");
}

#[test]
fn controls_come_in_eight_bits_too() {
    let mut eight_bit = config(4, 10, Model::Full);
    eight_bit.encoding = Encoding::EightBit;
    assert_eq!(lines(&run(&emulator("vt220", Target::default()), &eight_bit, b"\x9b2;3Hx\x82"))[1], "  xé");
    assert_eq!(lines(&run(&emulator("vt220-8bit", Target::default()), &eight_bit, b"a\x85b\x1b[Hc"))[..2], ["c", "b"]);
}

#[test]
fn modes_replies_and_titles_work() {
    assert_eq!(lines(&xterm("main\x1b[?1049h\x1b[Hother\x1b[?1049l!"))[0], "main!");
    assert_eq!(lines(&xterm("\x1b[2;3r\x1b[?6h\x1b[9;2Hx")), ["", "", " x", ""]);
    assert!(!xterm("\x1b[?25l").screen().cursor().visible);
    assert_eq!(xterm("ab\x1b[6n\x1b[5n\x1b[c").replies(), b"\x1b[1;3R\x1b[0n\x1b[?1;2c");
    assert_eq!(xterm("\x1b]0;né\x1b\\").title(), "né");
    let status = builtin("wy60", Model::Full, "a\x1bFready\rb");
    assert_eq!((status.title(), lines(&status).concat()), ("ready".into(), "ab".into()));
}

#[test]
fn uwpc_repeats_erases_and_draws_with_stock_instructions() {
    let input = "=\x1b[4b\r\n\x1b(0lqk\x1b(B\r\nabcdef\x1b[4D\x1b[2X\r\n\x1b[1;7;4mx\x1b[27my";
    let pc = builtin("xterm-256color", Model::Uwpc, input);
    assert_eq!(lines(&pc), ["=====", "┌─┐", "ab  ef", "xy"]);
    assert_eq!(lines(&pc), lines(&xterm(input)));
    let looks: Vec<_> =
        pc.screen().cells(3).take(2).map(|cell| (cell.style.bold, cell.style.reverse, cell.style.underline)).collect();
    assert_eq!(looks, [(true, true, false), (true, false, false)]);
}

#[test]
fn every_program_has_its_client_sequence_its_type_and_its_keys() {
    for (term, protocol_type) in
        [("adm3a", Some(0)), ("vt52", Some(1)), ("vt100", Some(2)), ("wy60", Some(0)), ("hp2621", None)]
    {
        assert_eq!(lines(&builtin(term, Model::Uwpc, "a\x1b|Mb"))[0], "ab", "{term}");
        assert_eq!(emulator(term, Target::default()).protocol_type(), protocol_type, "{term}");
    }
    let up = |input| builtin("vt100", Model::Uwpc, input).keys().keys.remove(0);
    assert_eq!([up("\x1b[?1h"), up("\x1b[?1l")], [(0x4800, b"\x1bOA".into()), (0x4800, b"\x1b[A".into())]);
}

#[test]
fn the_name_of_a_terminal_changes_nothing_but_the_name() {
    let mut renamed = corpus::find("wy60").unwrap();
    renamed.set_names("vt52", []);
    let [original, renamed] =
        [corpus::find("wy60").unwrap(), renamed].map(|entry| convert(&entry, Target::default()).trm);
    assert_eq!(original[12..], renamed[12..]);
}

fn string() -> impl Strategy<Value = Vec<u8>> {
    let pieces = "(\x1b|\x1b\\[|\x1b\\]|[\x01-\x1f]|[0-9;?]|[A-DHJKm~ ]|%p1%d|%p2%d|%p[12]%c|%p1%' '%\\+%c|%p2%03d|%p1%s|%i|%\\?%p[1-9]%t|%e|%;|\\$<2>|\u{80}|\u{9b}){0,8}";
    pieces.prop_map(|text| text.chars().map(|ch| ch as u8).collect())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_entry_becomes_a_program_that_runs(
        is_ansi: bool,
        old: bool,
        strings in prop::collection::vec((
            "(cup|csr|hpa|rep|cuf|il|cr|cub1|cuu1|ll|home|clear|el|ind|smir|rev|smso|sgr0|sgr|smacs|acsc|pad|setaf|tsl|fsl|is2|pfx|u6|u7|u8|u9|kf1)",
            string(),
        ), 0..14),
    ) {
        let mut entry = entry(if is_ansi { r"cup=\E[%i%p1%d;%p2%dH" } else { "am, xmc#1" });
        strings.iter().for_each(|(cap, bytes)| entry.set_string(cap, bytes));
        let conversion = convert(&entry, if old { Target::V1_01 } else { Target::V1_04 });
        prop_assert!(conversion.warnings.iter().all(|warning| !warning.message.contains("only prints")), "{:?}", conversion.warnings);
        let input: Vec<u8> = strings.iter().flat_map(|(cap, _)| entry.template(cap).unwrap().expand(&[3, 4])).collect();
        for model in [Model::Full, Model::Uwpc] {
            run(&Program::load(&conversion.trm).unwrap(), &config(5, 9, model), &input);
        }
    }
}

#[test]
fn the_same_bytes_for_smir_and_rmir_toggle_until_the_screen_is_cleared() {
    let fields = r"clear=^L, smir=\EF, rmir=\EF";
    assert_eq!(lines(&small(fields, "abc\r\x1bFx\x1bFy"))[0], "xybc");
    assert_eq!(lines(&small(fields, "\x1bF\x0cabc\rx"))[0], "xbc");
}

#[test]
fn a_nul_is_padding_after_one_string_and_an_argument_in_another() {
    let machine = small(r"el=^V^G\0\0\0, invis=^V^A\0, bold=^V^A^P", b"abc\r\x16\x07\x80\x80\x80d\x16\x01\x80e");
    assert_eq!(lines(&machine)[0], "de");
    assert_eq!(styles(&machine)[..2].iter().map(|style| style.invisible).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn a_computed_byte_of_sgr_is_no_control_of_its_own() {
    let machine = builtin("wy60", Model::Full, "a\x7fb\x1bG\x7fc\x1bG0d");
    assert_eq!(lines(&machine)[0], "abcd");
    let invisible: Vec<_> = styles(&machine)[..4].iter().map(|style| style.invisible).collect();
    assert_eq!(invisible, [false, false, true, false]);
}
