//! Generated programs make up for UW/PC's faults, and never take it outside its memory.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rayon::prelude::*;
use termcapd::cap::Target;
use termcapd::convert::convert;
use termcapd::corpus;
use termcapd::entry::Entry;
use termcapd::screen::Color;
use termcapd::vm::{Machine, Model, Program};

use crate::support::{config, cursor, emulator, lines, run};

fn vt220(model: Model, input: &str) -> Machine {
    run(&emulator("vt220", Target::default()), &config(6, 10, model), input)
}

#[test]
fn regions_and_the_last_column_are_as_on_the_full_machine() {
    let rows = "0\r\n1\r\n2\r\n3\r\n4\r\n5";
    let edits = [
        "\x1b[2;4r\x1b[3H\x1b[L",
        "\x1b[2;4r\x1b[2H\x1b[2M",
        "\x1b[2;4r\x1b[6H\x1b[L\x1b[M\n",
        "\x1b[2;4r\x1b[2H\x1bMx",
        "\x1b[3;5r\x1b[4H\x1bM\x1bMx",
        "\x1b[1;4r\x1b[2H\x1bM\x1bMx",
        "\x1b[30;40rx",
        "\x1b[4;4rx",
        "\x1b[Habcdefghij\x1b[K",
        "\x1b[Habcdefghij\x1b[P",
        "\x1b[Habcdefghij\x1b[1K",
        "\x1b[Habcdefghij\x08x",
        "\x1b[Habcdefghij\nx",
        "\x1b[H\t\t\tx",
    ];
    for edit in edits {
        let [full, pc] = [Model::Full, Model::Uwpc].map(|model| vt220(model, &[rows, edit].concat()));
        assert_eq!(
            (lines(&pc), cursor(&pc).0, cursor(&pc).1.min(9)),
            (lines(&full), cursor(&full).0, cursor(&full).1),
            "{edit:?}"
        );
    }
}

#[test]
fn bold_outlasts_a_colour_and_parameters_past_the_eighth_are_dropped() {
    let style = |input| vt220(Model::Uwpc, input).screen().cells(0).next().unwrap().style;
    for input in ["\x1b[1;31mx", "\x1b[0;0;0;0;0;0;1;31;32;0mx"] {
        assert_eq!((style(input).bold, style(input).fg), (true, Some(Color::Index(1))), "{input:?}");
    }
}

/// A part of an input: one of the entry's strings by its place, with parameters, or else some bytes.
type Part = (Option<usize>, [i32; 2], String);

fn parts() -> impl Strategy<Value = Vec<Part>> {
    let number = prop_oneof![0..12, 0..300, Just(32767)];
    let bytes = prop_oneof![
        "x{1,12}",
        "\x1b?[\x00-\x7f]{1,3}",
        "\x1b\\[\\??(([0-9]{0,2}|38|48;2|5|99999)[;:]){0,11}[0-9]?[$ ']?[@-~]",
        "\x1b\\[9;9Hxx\x1b\\[[01]?[PXKJ@]",
    ];
    prop::collection::vec((prop::option::of(any::<usize>()), [number.clone(), number], bytes), 400)
}

fn spell(entry: &Entry, parts: &[Part]) -> Vec<u8> {
    let names: Vec<_> = entry.strings().map(|string| string.0).filter(|name| !name.starts_with('k')).collect();
    let spelled =
        parts.iter().flat_map(|(place, params, bytes)| match place.and_then(|place| place.checked_rem(names.len())) {
            Some(place) => entry.template(names[place]).unwrap().expand(params),
            None => bytes.as_bytes().to_vec(),
        });
    spelled.collect()
}

#[test]
fn no_input_takes_any_program_outside_the_screen_or_the_arguments() {
    let mut runner = TestRunner::deterministic();
    let inputs: Vec<_> = (0..40).map(|_| parts().new_tree(&mut runner).unwrap().current()).collect();
    let overrun_of = |(place, entry): (usize, &Entry)| {
        let program = Program::load(&convert(entry, Target::default()).trm).unwrap();
        inputs.iter().cycle().skip(place).take(4).find_map(|parts| {
            let input = spell(entry, parts);
            let machine = run(&program, &config(3, 9, Model::Uwpc), &input);
            let overrun = machine.overruns().first()?;
            let before = &input[(overrun.offset as usize).saturating_sub(40)..overrun.offset as usize];
            Some(format!("{}: {} after {}", entry.name(), overrun.cause, before.escape_ascii()))
        })
    };
    let overruns: Vec<_> = corpus::entries().par_iter().enumerate().filter_map(overrun_of).collect();
    assert!(overruns.is_empty(), "{overruns:#?}");
}
