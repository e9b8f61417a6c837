//! Names the terminal for captures that say nothing of where they came from.

use std::fs::File;

use termcapd::cap::Target;
use termcapd::convert::convert;
use termcapd::corpus;
use termcapd::entry::Entry;
use termcapd::identify::{Identifier, Options};
use termcapd::vm::{Model, Program};

use crate::scene::{SCENES, Studio};
use crate::{Verdict, judge};

/// A type passes if the best candidate for its text scene shows the right screen.
pub fn sweep<'e>(entries: impl Iterator<Item = &'e Entry>, studio: &Studio, seed: u32) -> Vec<Verdict<'e>> {
    let identifier = Identifier::new(corpus::entries());
    let verdict = |entry: &'e Entry| {
        let capture = studio.draw(entry, SCENES[0], seed)?;
        let size = |name| entry.number(name).map(|size| size as usize);
        let mut options = Options::default();
        (options.rows, options.cols) = (size("lines"), size("cols"));
        let found = identifier.identify(File::open(&capture).unwrap(), &options, &Default::default()).unwrap();
        let best = &found.candidates[0].name;
        let program = Program::load(&convert(&corpus::find(best).unwrap(), Target::default()).trm).unwrap();
        let verdict = judge::replay(&program, Model::Full, &capture);
        Some(verdict.map_err(|difference| (entry.name(), format!("taken for {best}: {difference}"))))
    };
    entries.filter_map(verdict).collect()
}
