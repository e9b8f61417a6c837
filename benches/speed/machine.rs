//! Generated emulators beside hand-written ones: 80 by 24, no scrollback, one thread.

use std::hint::black_box;
use std::num::NonZeroU16;
use std::process::Command;

use alacritty_terminal::event::VoidListener;
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::vte::ansi::Processor;
use alacritty_terminal::{Term, term};
use termcapd::cap::Target;
use termcapd::convert::convert;
use termcapd::corpus;
use termcapd::vm::{Config, Machine, Program};

use crate::{TERMCAPD, best_times, execute, workloads};

const ROWS: usize = 24;
const COLS: usize = 80;
/// Every emulator is fed in pieces of this size, as if from a pipe.
const PIECE: usize = 64 << 10;
const XTERM: &str = "xterm-256color";

fn ours(term: &str, input: &[u8]) {
    let trm = convert(&corpus::find(term).unwrap(), Target::default()).trm;
    let mut machine = Machine::new(&Program::load(&trm).unwrap(), &Config::default()).unwrap();
    input.chunks(PIECE).for_each(|piece| machine.feed(piece).unwrap());
    black_box(machine.screen());
}

fn alacritty(input: &[u8]) {
    let config = term::Config { scrolling_history: 0, ..Default::default() };
    let (mut term, mut parser) = (Term::new(config, &TermSize::new(COLS, ROWS), VoidListener), <Processor>::new());
    input.chunks(PIECE).for_each(|piece| parser.advance(&mut term, piece));
    black_box(term.grid());
}

/// It takes text, and is not charged for checking that the input is UTF-8.
fn avt(mut input: &str) {
    let mut terminal = avt::Terminal::with_scrollback(COLS, ROWS, Some(0)).unwrap();
    while !input.is_empty() {
        let (piece, rest) = input.split_at(input.floor_char_boundary(PIECE));
        terminal.feed(piece);
        input = rest;
    }
    black_box(terminal.screen());
}

fn vt100(input: &[u8]) {
    let [rows, cols] = [ROWS, COLS].map(|size| NonZeroU16::new(size as u16).unwrap());
    let mut parser = vt100::Parser::new(rows, cols, 0);
    input.chunks(PIECE).for_each(|piece| parser.process(piece));
    black_box(parser.screen());
}

fn speed(input: &[u8], seconds: f64) -> f64 {
    input.len() as f64 / seconds / 1e6
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("capture");
    let mut command = Command::new(TERMCAPD);
    command.args(["run", XTERM]).arg(&file);

    println!("\nThe {XTERM} emulator, in MB/s, and against the fastest peer (at least 2x)");
    println!("  workload   alacritty      avt    vt100 |  machine         |  whole process");
    let (plain, curses) = (workloads::plain(), workloads::curses(XTERM));
    let inputs = [
        ("plain", &plain),
        ("coloured", &workloads::coloured()),
        ("unicode", &workloads::unicode()),
        ("curses", &curses),
        ("region", &workloads::region()),
        ("modern", &workloads::modern()),
        ("direct", &workloads::direct()),
    ];
    for (name, input) in inputs {
        std::fs::write(&file, input).unwrap();
        let text = str::from_utf8(input).unwrap();
        let [a, b, c, machine, process] = best_times([
            &mut || alacritty(input),
            &mut || avt(text),
            &mut || vt100(input),
            &mut || ours(XTERM, input),
            &mut || execute(&mut command),
        ])
        .map(|seconds| speed(input, seconds));
        let [alone, whole] = [machine, process].map(|speed| format!("{speed:8.0} {:6.1}x", speed / a.max(b).max(c)));
        println!("  {name:<10} {a:9.0} {b:8.0} {c:8.0} | {alone} | {whole}");
    }

    println!("\nOther terminals' emulators, in MB/s");
    for term in ["vt100", "wy60"] {
        let curses = workloads::curses(term);
        let [on_plain, on_curses] = best_times([&mut || ours(term, &plain), &mut || ours(term, &curses)]);
        println!("  {term:<10} plain {:6.0}   curses {:6.0}", speed(&plain, on_plain), speed(&curses, on_curses));
    }

    let form = workloads::form();
    let [on_form] = best_times([&mut || ours("wy60", &form)]);
    println!("  wy60       a form with protected fields {:6.0}", speed(&form, on_form));

    std::fs::write(&file, &curses[..4_000_000]).unwrap();
    let render = |format| execute(Command::new(TERMCAPD).args(["run", XTERM, "--format", format]).arg(&file));
    let [text, asciicast] = best_times([&mut || render("text"), &mut || render("asciicast")]);
    println!("\nAn asciicast of 4 MB of curses takes {:.0} times as long as its text (at most 40)", asciicast / text);

    let longer = curses.repeat(10);
    let [once, ten_times] = best_times([&mut || ours(XTERM, &curses), &mut || ours(XTERM, &longer)]);
    println!("Ten times the curses capture takes {:.1} times as long", ten_times / once);
    std::fs::write(&file, "hello").unwrap();
    let [start] = best_times([&mut || execute(&mut command)]);
    println!("`termcapd run` on five bytes takes {:.1} ms (at most 20)", start * 1e3);
    std::fs::write(&file, &curses[..10_000]).unwrap();
    let [identify] = best_times([&mut || execute(Command::new(TERMCAPD).arg("identify").arg(&file))]);
    println!("`termcapd identify` on 10 KB takes {:.0} ms (at most 1000)", identify * 1e3);
}
