//! The toolkit's subcommands, run as processes in a folder of their own.

mod convert;
mod ncurses;
mod tconv;
mod termcc;
mod termchs;
mod tput;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_termcapd");

struct Desk(tempfile::TempDir);

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    /// A folder that holds these files.
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(desk.path(name), text).unwrap());
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|file| file.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs `[NAME=value...] arguments...`, with the file `stdin`, if there is one, as standard input.
    fn run(&self, line: &str) -> Outcome {
        self.run_as(Path::new(PROGRAM), line)
    }

    fn run_as(&self, program: &Path, line: &str) -> Outcome {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_clear().env("HOME", self.0.path());
        command
            .envs(line.split(' ').map_while(|word| word.split_once('=')))
            .args(line.split(' ').skip_while(|word| word.contains('=')));
        if let Ok(input) = fs::File::open(self.path("stdin")) {
            command.stdin(input);
        }
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Outcome { status: output.status.code().unwrap(), out, err }
    }

    /// What a command that must succeed prints.
    fn output(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, 0, "{line}: {}", outcome.err);
        outcome.out
    }
}
