//! The machine against UW/PC's own interpreter, and what it adds: faults, limits, Unicode, history and escapes.

use serde_json::{Value, json};
use termcapd::screen::Color;
use termcapd::vm::{Config, Encoding, Machine, Model, Program};

use crate::support::{config, cursor, lines, program, read, run};

const GLASS: &str = "start: getch switch 13,doCr 10,doLf 12,doClear endsw send jmp start
                     doCr: cr jmp start  doLf: lf jmp start  doClear: clear moveh jmp start";

fn exerciser() -> Program {
    Program::load(&read("assembler/exerciser.trm")).unwrap()
}

/// A letter for each character: `r` reverse, `b` bold, `.` plain.
fn pens(machine: &Machine, row: usize) -> String {
    let letters = machine.screen().cells(row).map(|cell| match (cell.ch, cell.style.reverse, cell.style.bold) {
        (' ', ..) => ' ',
        (_, true, _) => 'r',
        (_, _, true) => 'b',
        _ => '.',
    });
    letters.collect::<String>().trim_end().into()
}

#[test]
fn it_shows_what_uwpc_showed() {
    let program = exerciser();
    for line in String::from_utf8(read("machine.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [rows, cols] = ["rows", "cols"].map(|size| case[size].as_u64().unwrap() as usize);
        for model in case["machines"].as_array().unwrap() {
            let config = config(rows, cols, serde_json::from_value(model.clone()).unwrap());
            let machine = run(&program, &config, case["input"].as_str().unwrap());
            let got = json!({
                "lines": lines(&machine),
                "pens": (0..rows).map(|row| pens(&machine, row)).collect::<Vec<_>>(),
                "cursor": cursor(&machine),
                "replies": machine.replies().iter().map(|byte| format!("{byte:02x}")).collect::<String>(),
                "title": machine.title(),
                "bells": machine.bells(),
            });
            for (field, value) in got.as_object().unwrap() {
                assert_eq!(value, &case[field], "{field} on {model} after {}", case["input"]);
            }
        }
    }
}

#[test]
fn the_full_machine_has_none_of_the_departures_of_uwpc() {
    let full = |input: &str| run(&exerciser(), &config(5, 12, Model::Full), input);
    let rows = "aaRSbbRSccRSddRSee";
    assert_eq!(lines(&full("M90;a;b;c;d;e"))[..2], ["         abc", "de"]);
    assert_eq!(lines(&full(&format!("{rows}&13M01K"))), ["aa", "", "bb", "cc", "ee"]);
    assert_eq!(lines(&full(&format!("{rows}&13M01Tx"))), ["aa", "x", "bb", "cc", "ee"]);
    assert_eq!(lines(&full(&format!("{rows}&02M03Sx"))), ["aa", "bb", "cc", "dd", "xe"]);
    assert_eq!(lines(&full("abcRI"))[0], " bc");
    assert_eq!(full(">").replies(), b"105");
}

#[test]
fn key_tables_follow_keytab_and_jmpkeys() {
    let key = |code: u16, bytes: &str| (code, bytes.as_bytes().to_vec());
    let tables = exerciser().key_tables();
    assert_eq!(tables[0].keys, [key(0x4800, "up"), key(0x3B00, "f1"), key(0x5000, "down")]);
    assert_eq!(tables[1].keys, [key(0x4800, "UP"), key(0x5000, "down")]);
    assert_eq!(run(&exerciser(), &Config::default(), "<").keys(), tables[1]);
    assert_eq!(run(&exerciser(), &Config::default(), "<=").keys(), tables[0]);
}

#[test]
fn a_faulty_program_gets_an_error_with_its_place() {
    let error = |code| {
        let run = Machine::new(&program(code), &Config::default()).and_then(|mut machine| machine.feed(b"ab"));
        run.unwrap_err().to_string()
    };
    assert!(error("start: getch spin: jmp spin").starts_with("the program loops without reading, at address 6"));
    assert!(error("start: jsr start ret").contains("overruns the return stack"));
    assert!(error("start: getch getch ret").ends_with("at address 7 of the program, after 2 bytes of input"));
}

#[test]
fn a_run_stops_at_its_work_limit() {
    let mut config = config(100, 100, Model::Full);
    config.work_limit = 1_000_000;
    let mut machine = Machine::new(&program("start: getch align jmp start"), &config).unwrap();
    assert!(machine.feed(&[b'E'; 100_000]).unwrap_err().is_over_limit());
    assert!(machine.finish().unwrap_err().is_over_limit());
}

#[test]
fn text_is_unicode_with_wide_and_combining_characters() {
    let small = |input: &[u8]| run(&program(GLASS), &config(3, 5, Model::Full), input);
    assert_eq!(lines(&small("ab端末e\u{301}".as_bytes())), ["ab端", "末e\u{301}", ""]);
    assert_eq!(lines(&small("端末\rx".as_bytes()))[0], "x 末", "half a wide character is a blank");
    assert_eq!(lines(&small(b"a\xc3b\xff"))[0], "a\u{fffd}b\u{fffd}");

    let mut eight_bit = Config::default();
    eight_bit.encoding = Encoding::EightBit;
    assert_eq!(lines(&run(&program(GLASS), &eight_bit, b"\x01\x7f\x82\xc4\xe1\xfe"))[0], "☺⌂é─ß■");
}

#[test]
fn history_holds_what_scrolled_off_or_was_cleared_and_then_the_last_screen() {
    let mut config = config(2, 10, Model::Full);
    config.history = true;
    assert_eq!(run(&program(GLASS), &config, "1\r\n2\r\n3\x0c4").take_history(), "1\n2\n3\n4\n");
}

#[test]
fn an_attribute_in_the_accumulator_is_a_pc_byte_or_in_uwpc_an_index() {
    let style = |model, attribute: u8| {
        let machine =
            run(&program("start: getch setattr getch send jmp start"), &config(1, 9, model), [attribute, b'x']);
        machine.screen().cells(0).next().unwrap().style
    };
    let bright_red_on_blue = style(Model::Full, 0x1C);
    assert_eq!((bright_red_on_blue.fg, bright_red_on_blue.bg), (Some(Color::Index(1)), Some(Color::Index(4))));
    assert!(bright_red_on_blue.bold && style(Model::Full, 0x70).reverse && style(Model::Uwpc, 1).reverse);
}

#[test]
fn uwpc_ignores_every_escape() {
    let program = program(
        "start: escape 1 jmp pc  load 'f' jmp done  pc: load 'p'  done: escape 0x108 send wait: getch jmp wait",
    );
    let first = |model| {
        run(&program, &config(1, 9, model), "").screen().cells(0).next().map(|cell| (cell.ch, cell.style.underline))
    };
    assert_eq!((first(Model::Full), first(Model::Uwpc)), (Some(('f', true)), Some(('p', false))));
}
