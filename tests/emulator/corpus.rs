//! What must hold for the emulator of every built-in terminal.

use rayon::prelude::*;
use termcapd::cap::{Target, assemble};
use termcapd::convert::convert;
use termcapd::corpus;
use termcapd::vm::Program;

#[test]
fn every_entry_converts_within_the_limits_of_the_original_tools() {
    corpus::entries().par_iter().for_each(|entry| {
        for target in [Target::V1_01, Target::V1_04] {
            let conversion = convert(entry, target);
            let name = entry.name();
            assert!(
                conversion.warnings.iter().all(|warning| !warning.message.contains("only prints")),
                "{name}: {:?}",
                conversion.warnings
            );
            // The assembler warns of too much code, too many labels and a label defined twice.
            let assembly = assemble(conversion.cap.as_bytes(), None, target).unwrap();
            assert_eq!(assembly.warnings, [], "{name}");
            assert_eq!(assembly.trm, conversion.trm, "{name}");
            assert_eq!(Program::load(&conversion.trm).unwrap().name(), name);
        }
    });
}

#[test]
fn labels_are_named_for_what_they_do() {
    for term in ["vt100", "wy60", "xterm-256color"] {
        let cap = convert(&corpus::find(term).unwrap(), Target::default()).cap;
        let labels: Vec<_> = cap.lines().filter_map(|line| Some(line.split_once(':')?.0)).collect();
        let is_numbered =
            |label: &&&str| !label.starts_with(['\t', '/']) && label.ends_with(|ch: char| ch.is_ascii_digit());
        assert_eq!(labels.iter().filter(is_numbered).collect::<Vec<_>>(), [""; 0].iter().collect::<Vec<_>>(), "{term}");
        assert!(labels.contains(&if term == "wy60" { "do_clear" } else { "do_plain_pen" }), "{term}");
    }
}
