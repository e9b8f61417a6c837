//! Whole source files beside `tic`, as whole processes that write to an empty folder.

use std::path::Path;
use std::process::Command;

use termcapd::corpus;

use crate::{TERMCAPD, best_times, execute};

/// The usual size of a large source file.
const USUAL_BYTES: usize = 1_200_000;

/// Runs a command with a new folder as its last argument. Removing the folder is not part of the job.
fn into_new_folder(parent: &Path, program: &str, arguments: &[&str]) {
    let folder = tempfile::tempdir_in(parent).unwrap().keep();
    execute(Command::new(program).args(arguments).arg(folder));
}

/// The first part of the corpus, `copies` times over under other names.
fn source_of(copies: usize) -> String {
    let part = &corpus::TEXT[..corpus::TEXT[..USUAL_BYTES].rfind(",\n").unwrap() + 2];
    let copy = |copy| {
        let lines = part.lines().filter(|line| !line.starts_with('#')).enumerate();
        lines.map(
            move |(number, line)| {
                if line.starts_with('\t') { format!("{line}\n") } else { format!("t{copy}-{number}|a copy,\n") }
            },
        )
    };
    (0..copies).flat_map(copy).collect()
}

pub fn run(source: &Path) {
    let parent = tempfile::tempdir().unwrap();
    let convert =
        |source: &str, format| into_new_folder(parent.path(), TERMCAPD, &["convert", source, "--to", format, "--out"]);
    let source = source.to_str().unwrap();
    let [tic, bin, trm] = best_times([
        &mut || into_new_folder(parent.path(), "tic", &["-x", source, "-o"]),
        &mut || convert(source, "bin"),
        &mut || convert(source, "trm"),
    ]);
    println!("\nCompiling {source}");
    println!("  tic -x                  {tic:6.3} s");
    println!("  to compiled terminfo    {bin:6.3} s {:6.1}x (at least 10x)", tic / bin);
    println!("  to .TRM files           {trm:6.3} s {:6.1}x (at least 2x)", tic / trm);

    let [usual, large] = [1, 10].map(|copies| {
        let file = parent.path().join(format!("{copies}.terminfo"));
        std::fs::write(&file, source_of(copies)).unwrap();
        file.into_os_string().into_string().unwrap()
    });
    let [once, ten_times] = best_times([&mut || convert(&usual, "bin"), &mut || convert(&large, "bin")]);
    println!("  a 12 MB source takes {:.1} times as long as one of 1.2 MB", ten_times / once);
}
