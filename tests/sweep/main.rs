//! Replays what real ncurses draws for every built-in terminal through that terminal's emulator.

mod identify;
mod judge;
mod scene;

use std::process::ExitCode;

use clap::Parser;
use rayon::prelude::*;
use scene::{SCENES, Studio};
use termcapd::cap::Target;
use termcapd::convert::convert;
use termcapd::vm::{Model, Program};
use termcapd::{Warning, WarningEffect, WarningKind, corpus};

/// Each sweep's scene, machine and target, and the percentage of types that must pass it.
const SWEEPS: [(&str, Model, Target, f64); 6] = [
    (SCENES[0], Model::Full, Target::V1_04, 98.0),
    (SCENES[1], Model::Full, Target::V1_04, 98.0),
    (SCENES[2], Model::Full, Target::V1_04, 97.5),
    (SCENES[0], Model::Uwpc, Target::V1_04, 99.0),
    (SCENES[1], Model::Uwpc, Target::V1_04, 95.0),
    (SCENES[0], Model::Uwpc, Target::V1_01, 98.0),
];

/// For these, ncurses itself sends a delay as text, so no warning is due.
const NCURSES_FAULTS: [&str; 1] = ["adm42-ns"];

const IDENTIFY_FLOOR: f64 = 90.0;
/// Identifying takes a while, so only one type in this many is tried.
const IDENTIFY_EVERY: usize = 7;

/// A failure is the type's name and the difference.
type Verdict<'e> = Result<(), (&'e str, String)>;

#[derive(Parser)]
struct Args {
    /// Only these types, with each difference shown
    terms: Vec<String>,
    /// A type passes only if it does with every seed; an odd one adds padding
    #[arg(long, value_delimiter = ',', default_value = "1,2")]
    seeds: Vec<u32>,
}

fn main() -> ExitCode {
    let (args, studio) = (Args::parse(), Studio::open());
    let mut entries = corpus::entries();
    // A name with a plus sign is a fragment for other entries to use.
    entries.retain(|entry| {
        if args.terms.is_empty() {
            !entry.name().contains('+')
        } else {
            args.terms.iter().any(|term| term == entry.name())
        }
    });

    let mut passes = true;
    for (scene, model, target, floor) in SWEEPS {
        let verdicts = entries.par_iter().filter_map(|entry| {
            let captures: Vec<_> =
                args.seeds.iter().map(|&seed| studio.draw(entry, scene, seed)).collect::<Option<_>>()?;
            let program = Program::load(&convert(entry, target).trm).unwrap();
            let replay = |capture: &std::path::PathBuf| {
                judge::replay(&program, model, capture)
                    .map_err(|difference| format!("{}: {difference}", capture.display()))
            };
            Some(captures.iter().try_for_each(replay).map_err(|difference| (entry.name(), difference)))
        });
        let title = format!("{scene}, {model:?} machine, target {target}");
        let verdicts: Vec<_> = verdicts.collect();
        passes &= report(&title, &verdicts, floor, &args);
        let failed = verdicts.iter().filter_map(|verdict| Some(verdict.as_ref().err()?.0));
        let unwarned: Vec<_> =
            failed.filter(|name| !NCURSES_FAULTS.contains(name) && !is_warned_of(name, scene, model, target)).collect();
        if !unwarned.is_empty() {
            println!("  with no warning that shows: {}", unwarned.join(" "));
            passes = false;
        }
    }
    let sample = entries.iter().step_by(if args.terms.is_empty() { IDENTIFY_EVERY } else { 1 });
    passes &= report("identified", &identify::sweep(sample, &studio, args.seeds[0]), IDENTIFY_FLOOR, &args);
    if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Whether a type that fails has a warning grave enough for the scene.
fn is_warned_of(name: &str, scene: &str, model: Model, target: Target) -> bool {
    let applies = |warning: &&Warning| model == Model::Uwpc || warning.kind != WarningKind::NeedsEscape;
    let least = if scene == "style" { WarningEffect::Looks } else { WarningEffect::Text };
    let warnings = convert(&corpus::find(name).unwrap(), target).warnings;
    warnings.iter().filter(applies).any(|warning| warning.effect <= least)
}

/// Says whether the sweep reaches its floor.
fn report(title: &str, verdicts: &[Verdict], floor: f64, args: &Args) -> bool {
    let failures: Vec<_> = verdicts.iter().filter_map(|verdict| verdict.as_ref().err()).collect();
    let (passed, tried) = (verdicts.len() - failures.len(), verdicts.len());
    let percent = 100.0 * passed as f64 / tried as f64;
    println!("{title}: {passed}/{tried} ({percent:.1}%, floor {floor}%)");
    if args.terms.is_empty() {
        println!("  differs: {}", failures.iter().map(|failure| failure.0).collect::<Vec<_>>().join(" "));
    } else {
        failures.iter().for_each(|failure| println!("  {}", failure.1));
    }
    // A type that was named may be unable to show the scene.
    if tried == 0 { !args.terms.is_empty() } else { percent >= floor }
}
