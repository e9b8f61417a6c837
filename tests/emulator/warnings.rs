//! The warnings are true both ways, for every built-in terminal.
//!
//! A capability with no warning must do to the screen what xterm's capability of that name does. One whose warning says
//! that it is swallowed must do nothing.

use rayon::prelude::*;
use termcapd::cap::Target;
use termcapd::convert::convert;
use termcapd::entry::param::{Delays, Param};
use termcapd::entry::{Entry, capability};
use termcapd::screen::Style;
use termcapd::vm::{Cookies, Encoding, Machine, Model, Program};
use termcapd::{Warning, WarningEffect, WarningKind, corpus};

use crate::support::{config, cursor, lines, run};

const ROWS: i32 = 8;
const COLS: i32 = 20;

/// Each capability, and the steps that show its effect. A step is a capability with its parameters, or quoted text.
/// The screen starts with text on every row, and with the cursor in the middle.
#[rustfmt::skip]
const PROBES: &[(&str, &str)] = &[
    ("cup", "cup:2,7"), ("hpa", "hpa:3"), ("vpa", "vpa:1"), ("home", "home"), ("ll", "ll"), ("cr", "cr"), ("nel", "nel"),
    ("cuu1", "cuu1"), ("cud1", "cud1"), ("cub1", "cub1"), ("cuf1", "cuf1"), ("OTbc", "OTbc"), ("OTnl", "cup:4,0 OTnl"),
    ("cuu", "cuu:2"), ("cud", "cud:2"), ("cub", "cub:2"), ("cuf", "cuf:2"), ("sc", "sc cup:1,1 rc"), ("rc", "sc cup:1,1 rc"),
    ("clear", "clear"), ("el", "el"), ("el1", "el1"), ("ed", "cup:4,0 ed"), ("ech", "ech:3"), ("rep", "rep:45,4"),
    ("il1", "cup:4,0 il1"), ("dl1", "cup:4,0 dl1"), ("il", "cup:4,0 il:2"), ("dl", "cup:4,0 dl:2"),
    ("ich1", "ich1"), ("dch1", "dch1"), ("ich", "ich:2"), ("dch", "dch:2"),
    ("smir", "smir"), ("rmir", "smir rmir"), ("smam", "rmam smam cup:2,18 'abc"), ("rmam", "rmam cup:2,18 'abc"),
    ("ind", "cup:7,0 ind"), ("ri", "cup:0,0 ri"), ("indn", "cup:7,0 indn:2"), ("rin", "cup:0,0 rin:2"),
    ("csr", "csr:2,5 cup:5,0 ind"), ("bel", "bel"), ("civis", "civis"), ("cnorm", "civis cnorm"), ("cvvis", "civis cvvis"),
    ("ht", "tbc hts cup:4,1 el ht"), ("hts", "tbc hts cup:4,1 el ht"), ("tbc", "tbc hts cup:4,1 el ht"), ("cbt", "tbc hts cup:4,12 cbt"),
    ("bold", "bold"), ("dim", "dim"), ("blink", "blink"), ("rev", "rev"), ("invis", "invis"), ("smul", "smul"),
    ("sitm", "sitm"), ("smxx", "smxx"), ("ritm", "sitm ritm"), ("rmxx", "smxx rmxx"), ("rmul", "smul rmul"),
    ("rmso", "smso rmso"), ("sgr0", "rev sgr0"), ("sgr", "rev sgr:0"),
    ("setaf", "setaf:3"), ("setab", "setab:3"), ("setf", "setf:6"), ("setb", "setb:6"),
];

/// What xterm lacks for those steps.
const BORROWED: [(&str, &str); 6] = [
    ("ll", "\x1b[99H"),
    ("ich1", "\x1b[@"),
    ("OTbc", "\x08"),
    ("OTnl", "\n"),
    ("setf", "\x1b[33m"),
    ("setb", "\x1b[43m"),
];

/// Those that terminals differ too much in to be compared; other tests cover them. They must at least print nothing.
#[rustfmt::skip]
const UNPROBED: &[&str] = &[
    "smso", "smacs", "rmacs", "enacs", "op", "u7", "u9", "tsl", "fsl", "dsl", "csl", "TS", "smkx", "rmkx", "smdc", "rmdc",
    "ip", "rmp", "smcup", "rmcup", "is1", "is2", "is3", "rs1", "rs2", "rs3", "OTi2", "OTrs", "s0ds", "s1ds", "smul2",
    "blink2", "norm", "opaq", "gsbom", "grbom", "setrgbf", "setrgbb", "flash", "BE", "BD", "RV", "meml", "memu", "pln",
    "smln", "rmln", "pfloc", "pfxl", "mc4", "smglr", "smglp", "smgrp", "mgc", "smpch", "rmpch", "dispc", "mrcup", "s2ds",
    "s3ds", "S0", "E0", "pfx", "pfkey",
];

struct Terminal {
    entry: Entry,
    program: Program,
    warnings: Vec<Warning>,
}

impl Terminal {
    fn new(entry: Entry) -> Self {
        let conversion = convert(&entry, Target::default());
        Self { entry, program: Program::load(&conversion.trm).unwrap(), warnings: conversion.warnings }
    }

    fn complaint(&self, cap: &str) -> Option<&Warning> {
        self.warnings
            .iter()
            .find(|warning| warning.cap.as_deref() == Some(cap) && warning.kind != WarningKind::NeedsEscape)
    }

    /// None if a step needs a capability that is absent, empty or reported.
    fn bytes(&self, steps: &str) -> Option<Vec<u8>> {
        let step = |step: &str| {
            if let Some(text) = step.strip_prefix('\'') {
                return Some(text.into());
            }
            let (cap, params) = step.split_once(':').unwrap_or((step, ""));
            let params: Vec<_> = params.split(',').flat_map(str::parse).collect();
            Some(self.entry.template(cap)?.expand(&params))
                .filter(|bytes| !bytes.is_empty() && self.complaint(cap).is_none())
        };
        Some(steps.split_whitespace().map(step).collect::<Option<Vec<_>>>()?.concat())
    }

    fn after(&self, bytes: &[u8]) -> Option<Machine> {
        let rows: String = (0..ROWS).map(|row| format!("cup:{row},0 '{row}bcdefghijklmnop ")).collect();
        let mut config = config(ROWS as usize, COLS as usize, Model::Full);
        (config.encoding, config.cookies) = (Encoding::EightBit, Cookies::None);
        Some(run(&self.program, &config, [&self.bytes(&(rows + "cup:4,6"))?, bytes, b"Z"].concat()))
    }
}

/// The style of the last character printed, as a list of what is not at its default.
fn last_style(machine: &Machine) -> Vec<String> {
    let cells = (0..ROWS as usize).flat_map(|row| machine.screen().cells(row));
    let fields = |style: Style| format!("{style:?}").split([',', '{', '}']).map(String::from).collect::<Vec<_>>();
    let style = cells.filter(|cell| cell.ch == 'Z').map(|cell| cell.style).next().unwrap_or_default();
    fields(style).into_iter().filter(|field| !fields(Style::default()).contains(field)).collect()
}

fn is_like(ours: &Machine, model: &Machine) -> bool {
    let state = |machine| (lines(machine), cursor(machine), machine.screen().cursor().visible, machine.bells() > 0);
    let (style, model_style) = (last_style(ours), last_style(model));
    // A terminal may add to a look, and may have a colour of its own as the default.
    let is_plain = || style.iter().all(|field| field.contains("Some"));
    state(ours) == state(model)
        && if model_style.is_empty() { is_plain() } else { model_style.iter().all(|field| style.contains(field)) }
}

fn is_output(name: &str) -> bool {
    let is_data = [
        "acsc", "if", "rf", "iprog", "pad", "cmdch", "xonc", "xoffc", "csnm", "fln", "pctrm", "u6", "u8", "OTma",
        "OTko",
    ];
    let is_described = capability::meaning(name).is_some_and(|meaning| meaning.starts_with("the "));
    !(name.starts_with('k')
        || name.starts_with("lf")
        || name.starts_with("alt_")
        || is_data.contains(&name)
        || is_described)
}

/// What is untrue about one capability, if anything. None if it cannot be tried on this terminal.
fn check(terminal: &Terminal, xterm: &Terminal, cap: &str) -> Option<Result<(), &'static str>> {
    let verdict = |is_true, cause| Some(if is_true { Ok(()) } else { Err(cause) });
    let alone =
        || terminal.after(&terminal.entry.template(cap)?.expand_with(&[Param::Number(1); 9], Delays::Drop).ok()?);
    match (terminal.complaint(cap), PROBES.iter().find(|probe| probe.0 == cap)) {
        (Some(warning), _) if warning.message.contains("swallows it and does nothing") => {
            verdict(is_like(&alone()?, &terminal.after(b"")?), "is said to do nothing, but does something")
        }
        (Some(_), _) => None,
        (None, Some((_, steps))) => {
            let (ours, model) =
                (terminal.after(&terminal.bytes(steps)?)?, xterm.after(&xterm.bytes(steps).unwrap()).unwrap());
            // On a Hazeltine or an Osborne, standout is bright text and the rest is dim.
            let is_dim_again = cap == "rmso" && last_style(&ours) == [" dim: true", " protected: true "];
            verdict(is_like(&ours, &model) || is_dim_again, "is not reported, but does not do what it is for")
        }
        (None, None) if cap == "prot" => {
            verdict(last_style(&alone()?).contains(&" protected: true ".into()), "protects nothing")
        }
        (None, None) if ["mc0", "mc5", "mc5p"].contains(&cap) => {
            verdict(!alone()?.printed().is_empty(), "prints nothing")
        }
        (None, None) if UNPROBED.contains(&cap) => {
            let text = lines(&alone()?).concat();
            verdict(
                text.chars().all(|ch| "01234567bcdefghijklmnopZ ".contains(ch) || !ch.is_ascii()),
                "prints some of its bytes",
            )
        }
        (None, None) => verdict(!is_output(cap), "is neither acted on nor reported"),
    }
}

#[test]
fn every_output_capability_is_acted_on_or_reported() {
    let mut xterm = corpus::find("xterm-256color").unwrap();
    BORROWED.iter().for_each(|(cap, bytes)| xterm.set_string(cap, bytes));
    xterm.remove("cvvis");
    xterm.set_string("cvvis", "\x1b[?25h");
    let mut xterm = Terminal::new(xterm);
    xterm.warnings.clear();

    let verdicts: Vec<_> = (corpus::entries().into_par_iter().map(Terminal::new))
        .flat_map_iter(|terminal| {
            let caps = terminal.entry.strings().map(|(cap, _)| cap);
            let named = |cap, verdict: Result<(), _>| {
                verdict.map_err(|cause| format!("{} {cap} {cause}", terminal.entry.name()))
            };
            caps.filter_map(|cap| Some(named(cap, check(&terminal, &xterm, cap)?))).collect::<Vec<_>>()
        })
        .collect();
    let untrue: Vec<_> = verdicts.iter().filter_map(|verdict| verdict.as_ref().err()).collect();
    assert!(untrue.is_empty(), "{untrue:#?}");
    assert!(verdicts.len() > 100_000, "only {} were tried", verdicts.len());
}

#[test]
fn keys_and_labels_are_not_reported() {
    for name in ["vt100", "wy60", "xterm-256color"] {
        let warnings = Terminal::new(corpus::find(name).unwrap()).warnings;
        assert!(warnings.iter().all(|warning| warning.cap.as_deref().is_none_or(is_output)), "{warnings:?}");
    }
}

#[test]
fn a_warning_says_what_a_sequence_is_for_and_what_happens_instead() {
    let message = |term, cap| {
        let warnings = Terminal::new(corpus::find(term).unwrap()).warnings;
        let warning = warnings.into_iter().find(|warning| warning.cap.as_deref() == Some(cap)).unwrap();
        (warning.kind, warning.message)
    };
    let cases = [
        ("xterm", "smm", WarningKind::Unconverted, "; the emulator swallows it and does nothing."),
        (
            "vt100",
            "smul",
            WarningKind::NeedsEscape,
            "Meant to start underlining; UW/PC has no underlining, so only the full machine shows that.",
        ),
        (
            "amiga-8bit",
            "ech",
            WarningKind::Ambiguous,
            "its bytes are also those of dch, which is taken instead: delete characters.",
        ),
        ("linux", "rs1", WarningKind::Unconverted, r"swallows \E]R with no effect, and acts on the rest."),
    ];
    for (term, cap, kind, ending) in cases {
        let found = message(term, cap);
        assert!(found.0 == kind && found.1.ends_with(ending), "{found:?}");
    }
}

#[test]
fn the_commonest_terminals_lose_no_text_on_the_full_machine() {
    for name in ["vt100", "wy60", "linux", "xterm-256color"] {
        let mut warnings = Terminal::new(corpus::find(name).unwrap()).warnings;
        warnings.retain(|warning| warning.effect == WarningEffect::Text && warning.kind != WarningKind::NeedsEscape);
        assert_eq!(warnings, [], "{name}");
    }
}
