//! Measures termcapd beside its peers, in one run, and prints the ratios.

mod compile;
mod machine;
#[path = "../../tests/sweep/scene.rs"]
mod scene;
mod service;
mod workloads;

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use clap::{Parser, ValueEnum};

const TERMCAPD: &str = env!("CARGO_BIN_EXE_termcapd");

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Machine,
    Compile,
    Service,
    /// A mixed load on the service. It takes minutes, so it runs only when named
    Load,
}

#[derive(Parser)]
struct Args {
    /// Only these parts
    parts: Vec<Part>,
    /// The terminfo source to compile beside tic
    #[arg(long, default_value = "termcap-corpus/ncurses.terminfo")]
    source: PathBuf,
    /// How long the mixed load lasts
    #[arg(long, default_value_t = 180)]
    seconds: u64,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let args = Args::parse();
    let wants = |part| args.parts.is_empty() || args.parts.contains(&part);
    if wants(Part::Machine) {
        machine::run();
    }
    if wants(Part::Compile) {
        compile::run(&args.source);
    }
    if wants(Part::Service) {
        service::run();
    }
    if args.parts.contains(&Part::Load) {
        service::load::run(args.seconds);
    }
}

/// The best time of each job in seconds. The jobs take turns, so that a busy moment does not fall on one alone.
fn best_times<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    const ROUNDS: usize = 9;
    let mut best = [f64::MAX; N];
    for _ in 0..ROUNDS {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let start = Instant::now();
            job();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

fn execute(command: &mut Command) {
    let status = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
    assert!(status.as_ref().is_ok_and(|status| status.success()), "{command:?}: {status:?}");
}
