//! The assembler against TERMCC's own output, and the disassembler and loader against the assembler.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use termcapd::cap::{Target, assemble, disassemble};
use termcapd::vm::{Machine, Model, Program};

use crate::support::{config, read, stems};

fn errors(source: &str, target: Target) -> Vec<(u32, u32, String)> {
    let diagnostics = assemble(source.as_bytes(), None, target).unwrap_err();
    diagnostics.0.iter().map(|error| (error.line, error.column, error.message.clone())).collect()
}

#[test]
fn it_writes_the_bytes_that_termcc_wrote() {
    for stem in stems("assembler", ".trm") {
        let (name, choice) = stem.split_once('.').map_or((&*stem, None), |(name, choice)| (name, Some(choice)));
        let target = choice.and_then(|choice| choice.parse().ok());
        let (term, target) = (choice.filter(|_| target.is_none()), target.unwrap_or_default());
        let (source, trm) = (read(&format!("assembler/{name}.cap")), read(&format!("assembler/{stem}.trm")));
        assert_eq!(assemble(&source, term, target).unwrap().trm, trm, "{stem}");

        let dos = [source.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]), vec![0x1A]].concat();
        assert_eq!(assemble(&dos, term, target).unwrap().trm, trm, "{stem} as DOS text");
        assert_eq!(
            assemble(disassemble(&trm).unwrap().as_bytes(), None, target).unwrap().trm,
            trm,
            "{stem} disassembled"
        );
    }
}

#[test]
fn every_error_is_reported_with_its_place() {
    let source = "name \"x\"\nstart: gtech\n  load 70000\n  jmp nowhere\n  set 16\nkeys: endkeys";
    let places: Vec<_> = errors(source, Target::V1_04).into_iter().map(|(line, column, _)| (line, column)).collect();
    assert_eq!(places, [(2, 8), (3, 8), (4, 7), (5, 7)]);
    let text = assemble(source.as_bytes(), None, Target::V1_04).unwrap_err().to_string();
    assert!(text.starts_with("line 2, column 8: unknown instruction `gtech`\n  start: gtech\n         ^\n"), "{text}");
}

#[test]
fn an_old_target_refuses_later_instructions_by_name() {
    let found = errors("name \"x\" start: moveh\ngeta 1,width jmp start keys: endkeys", Target::V1_01);
    assert!(found[0].2.starts_with("`moveh` is not in TERMCC 1.01"), "{found:?}");
    assert!(found[1].2.starts_with("`geta width` is not in TERMCC 1.01"), "{found:?}");
}

#[test]
fn a_label_defined_twice_takes_its_last_place_with_a_warning() {
    let assembly = assemble(b"start: bell start: getch jmp start keys: endkeys", None, Target::V1_04).unwrap();
    assert_eq!(assembly.trm[..2], [1, 0]);
    assert_eq!(assembly.warnings.len(), 1);
}

#[test]
fn the_loader_names_the_place_and_the_cause() {
    let load = |code: &[u8]| Program::load(&[&[2, 0, 0, 0, 4, 1, 127, 0, 0], code].concat()).map(|_| ()).unwrap_err();
    assert_eq!(load(&[200]).to_string(), "not a valid .TRM file: unknown opcode 200 at offset 9");
    assert!(load(&[48, 99, 0]).cause.contains("past the end"));
    assert!(load(&[24, 1, 48, 3, 0]).cause.contains("middle of an instruction"));
    assert!(load(&[21, 52, 1, 48, 2, 0]).cause.contains("past the end"), "a skip over the last instruction");
}

fn damaged(path: &str) -> impl Strategy<Value = Vec<u8>> + use<> {
    let file = read(path);
    (prop::collection::vec((0..file.len(), any::<u8>()), 1..4), 0..file.len() * 8).prop_map(move |(changes, len)| {
        let mut file = file.clone();
        changes.into_iter().for_each(|(at, byte)| file[at] = byte);
        file.truncate(len);
        file
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_program_is_refused_or_runs_to_an_end(trm in damaged("assembler/exerciser.trm"), input in "[ -~]{0,200}") {
        match Program::load(&trm) {
            Err(error) => prop_assert!(error.offset <= trm.len(), "{error}"),
            Ok(program) => {
                prop_assert!(!program.key_tables().is_empty());
                let run = Machine::new(&program, &config(5, 12, Model::Uwpc)).and_then(|mut machine| machine.feed(input.as_bytes()));
                prop_assert!(!run.is_err_and(|error| error.is_over_limit()));
            }
        }
    }

    #[test]
    fn damaged_text_is_refused_or_round_trips(source in damaged("assembler/every-instruction.cap")) {
        match assemble(&source, None, Target::V1_04) {
            Err(errors) => prop_assert!(errors.0.iter().all(|error| error.line >= 1 && error.column >= 1)),
            Ok(assembly) if Program::load(&assembly.trm).is_ok() => {
                let text = disassemble(&assembly.trm).unwrap();
                prop_assert_eq!(assemble(text.as_bytes(), None, Target::V1_04).unwrap().trm, assembly.trm);
            }
            Ok(assembly) => prop_assert!(disassemble(&assembly.trm).is_err()),
        }
    }
}
