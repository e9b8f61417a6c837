//! The automaton against the plain interpreter.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::cap::escape::Escape;
use crate::cap::instruction::{FORMS, Form, Operand};
use crate::cap::{Target, assemble};

const BLOCKS: usize = 8;
/// The bytes that programs test for and that input is mostly made of, so that the two meet.
const ALPHABET: &[u8] = b"\x1b\r\n\0\x7f;[0129abm \xc3\xa9\x9b";

/// All that a run leaves behind.
fn outcome(program: &Program, config: &Config, pieces: &[&[u8]], warm_at: u64) -> Result<String, RunError> {
    let mut machine = Machine::new(program, config)?;
    machine.warm_at = warm_at;
    pieces.iter().try_for_each(|piece| machine.feed(piece))?;
    machine.finish()?;
    let history = machine.take_history();
    let screen = machine.screen();
    let cells: Vec<Vec<_>> = (0..screen.rows()).map(|row| screen.cells(row).collect()).collect();
    let rest = (machine.bells(), machine.replies(), machine.title(), machine.unknown(), machine.keys(), history);
    let rest = (rest, machine.printed(), screen.status(), screen.is_reversed());
    Ok(format!("{screen:?} {:?} {rest:?} {cells:?}", screen.cursor()))
}

fn assert_agreement(program: &Program, config: &Config, input: &[u8], piece_len: usize) {
    let plain = outcome(program, config, &[input], u64::MAX);
    let fast = outcome(program, config, &input.chunks(piece_len).collect::<Vec<_>>(), 0);
    if ![&plain, &fast].iter().any(|run| run.as_ref().is_err_and(RunError::is_over_limit)) {
        // A loop is noticed at whatever instruction the count runs out.
        let without_address = |error: RunError| match error.0 {
            error::Cause::Fault { fault: interpreter::Fault::Loop, offset, .. } => format!("a loop at {offset}"),
            _ => error.to_string(),
        };
        assert_eq!(plain.map_err(without_address), fast.map_err(without_address));
    }
}

fn instruction(form: &Form, seed: usize) -> String {
    let escapes: Vec<_> =
        (0..0xD00).filter(|&n| Escape::of_number(n).is_some() && (n < 0x100 || n % 49 == 0 || n % 256 < 3)).collect();
    let operands = form.operands.iter().zip([seed % 251, seed / 251]).map(|(&operand, n)| match operand {
        _ if form.mnemonic == "escape" => escapes[n % escapes.len()].to_string(),
        Operand::Address => format!("block{}", n % BLOCKS),
        Operand::KeyTable => "other".into(),
        Operand::Text => "\"text\"".into(),
        Operand::Byte if n % 2 == 0 => ALPHABET[n / 2 % ALPHABET.len()].to_string(),
        Operand::Word if n % 2 == 0 => (0xFFFF - n % 5).to_string(),
        _ => match operand.bounds() {
            Some((least, most)) => (usize::from(least) + n / 2 % usize::from(most.min(9) - least + 1)).to_string(),
            None => operand.keyword().unwrap().into(),
        },
    });
    let text = format!("{} {}", form.mnemonic, operands.collect::<Vec<String>>().join(","));
    match form.mnemonic {
        "switch" => text + " endsw",
        // Either would mostly end the run at once.
        "jsr" | "ret" if !seed.is_multiple_of(50) => "jsr helper".into(),
        _ => text,
    }
}

/// Any instructions at all, in blocks that each read first, behind a loop that prints text.
fn program() -> impl Strategy<Value = Program> {
    let escape = FORMS.iter().position(|form| form.mnemonic == "escape").unwrap();
    let form = prop_oneof![3 => 0..FORMS.len(), 1 => Just(escape)];
    let block = prop::collection::vec((form, 0..60_000usize), 0..10);
    let printer = prop::sample::select(&["send", "send52", "inschar", "sety send"][..]);
    (prop::collection::vec(block, BLOCKS + 1), printer).prop_map(|(blocks, printer)| {
        let mut source =
            format!("start: getch switch 27,block0 13,block1 10,block2 0,block3 endsw {printer} jmp start\n");
        for (number, block) in blocks.iter().enumerate() {
            let code: Vec<_> = block.iter().map(|&(form, seed)| instruction(&FORMS[form], seed)).collect();
            let code = code.join("\n");
            source += &match number {
                BLOCKS => format!("helper: {} bell ret\n", code.replace("jsr helper", "").replace("jmp", "je")),
                _ => format!("block{number}: getch {code} lf jmp start\n"),
            };
        }
        source += "keys: endkeys other: key 0x3B00,\"x\" endkeys";
        Program::load(&assemble(source.as_bytes(), None, Target::V1_04).unwrap().trm).unwrap()
    })
}

/// Long runs of the instructions that carry numbers from the input and the screen to effects and decisions.
fn numbers() -> impl Strategy<Value = Program> {
    let instructions = "resarr|resarr getarg|getarg|getarg|geta [1-3],[02]|geta [1-3],[02]|shift|setx|sety|getx|gety|getxy|\
        load [0-5]|add [1-3]|sub 1|setc|dec|cmp [129] jb start|cmp 12 je start|switch 1,start 0x400C,start endsw|\
        remnum|move|moverel|cr|lf|clreol|send52|setbold|setattr|setattr 0|setfore|map 'a',200|\
        escape (2|3|6|19|32|34|35|49|55|56|60|0x403|0x503|0x603)";
    let block = proptest::string::string_regex(&format!("(({instructions}) ){{0,12}}")).unwrap();
    prop::collection::vec(block, 4).prop_map(|blocks| {
        let blocks = blocks.iter().enumerate().map(|(number, code)| format!("block{number}: {code} jmp start\n"));
        let source = format!(
            "start: getch switch 27,block0 13,block1 10,block2 ';',block3 endsw send jmp start {} keys: endkeys",
            blocks.collect::<String>()
        );
        Program::load(&assemble(source.as_bytes(), None, Target::V1_04).unwrap().trm).unwrap()
    })
}

fn input() -> impl Strategy<Value = Vec<u8>> {
    let texts =
        ["a run of text that is longer than a chunk", "端末", "e\u{301}", "😀", "12;345;", "\x1b12;9;", "\r1;23456m"];
    let piece = prop_oneof![
        8 => prop::sample::select(ALPHABET).prop_map(|byte| vec![byte]),
        1 => any::<u8>().prop_map(|byte| vec![byte]),
        2 => prop::sample::select(texts.to_vec()).prop_map(|text| text.as_bytes().to_vec()),
    ];
    prop::collection::vec(piece, 0..150).prop_map(|pieces| pieces.concat().repeat(2))
}

fn config() -> impl Strategy<Value = Config> {
    (1..7usize, 1..40usize, 0..4u8, any::<bool>()).prop_map(|(rows, cols, encoding, history)| Config {
        rows,
        cols,
        encoding: if encoding == 0 { Encoding::EightBit } else { Encoding::Utf8 },
        history,
        work_limit: 20_000_000,
        ..Config::default()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn both_paths_agree_on_any_program(program in program(), config in config(), input in input(), cut in 1..200usize) {
        assert_agreement(&program, &config, &input, cut);
    }

    #[test]
    fn both_paths_agree_on_numbers(program in numbers(), config in config(), input in input()) {
        assert_agreement(&program, &config, &input, usize::MAX);
    }
}

#[test]
fn both_paths_agree_on_real_captures() {
    for file in std::fs::read_dir("tests/fixtures/apps").unwrap().map(|file| file.unwrap().path()) {
        let Some((_, term)) = file.file_stem().unwrap().to_str().unwrap().split_once('.') else { continue };
        let trm = crate::convert::convert(&crate::corpus::find(term).unwrap(), Target::default()).trm;
        let config = Config { history: true, ..Config::default() };
        assert_agreement(&Program::load(&trm).unwrap(), &config, &std::fs::read(&file).unwrap().repeat(2), 1000);
    }
}

#[test]
fn both_paths_agree_on_long_lists_that_come_again() {
    let trm = crate::convert::convert(&crate::corpus::find("xterm").unwrap(), Target::default()).trm;
    let lists = [
        "0;38;2;10;200;30;48;2;40;42;54m",
        "0;38;2;10;200;31;48;2;40;42;54m",
        "1;4;38:2::255:255:255;48;5;100m",
        "22;24;38;5;200;48;5;17;77;7;27m",
        "0;1;4;7;9;38;2;255;255;255;48;2;255;255;255;58;2;255;255;255m",
        "0;0;0;0;0;0;0;0;0;0;00031m",
        "1;1;1;1;1;1;1;1;1;1;1;1C",
        "42;1;1;2;2;0;0;0;0;0;0;0$x",
    ];
    let input: String = (0..3000).map(|n| format!("\x1b[{}{}\x1b[b", lists[n * n / 7 % lists.len()], n % 10)).collect();
    assert_agreement(&Program::load(&trm).unwrap(), &Config::default(), input.as_bytes(), 4099);
}

#[test]
fn both_paths_agree_when_the_automaton_is_full() {
    let source = b"start: getch cmp '[' je numbers send jmp start
                   numbers: resarr getarg getarg geta 2,0 remnum geta 1,0 setc getch dec je start bell jmp start  keys: endkeys";
    let program = Program::load(&assemble(source, None, Target::V1_04).unwrap().trm).unwrap();
    let input: String = (0..30_000).map(|n| format!("[{};{}Htext", n % 9973, n % 991)).collect();
    assert_agreement(&program, &Config::default(), input.as_bytes(), 4096);
}
