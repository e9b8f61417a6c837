//! Turns a terminal's description into an emulator of that terminal.
//!
//! Each capability promises an *action*. Its string, with any parameters inverted, is a *pattern*. The patterns are
//! bound into one *grammar*, a tree that starts from what the standards say, and the tree is written out as .CAP text
//! and assembled. Only capabilities are consulted, never the terminal's name.
//!
//! ```
//! use termcapd::cap::Target;
//! use termcapd::vm::{Config, Machine, Program};
//!
//! let wy60 = termcapd::corpus::find("wy60").unwrap();
//! let conversion = termcapd::convert::convert(&wy60, Target::default());
//! let mut machine = Machine::new(&Program::load(&conversion.trm)?, &Config::default())?;
//! machine.feed(b"\x1b=!$hello")?;
//! assert_eq!(machine.screen().line(1), "    hello");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod action;
mod analysis;
mod attributes;
mod binder;
mod code;
mod emit;
mod family;
mod grammar;
mod line_drawing;
mod meaning;
mod pattern;
mod report;
mod standard;
mod trie;

pub use family::{Family, UnknownFamily};
use report::Report;

use crate::cap::{Target, assemble};
use crate::entry::Entry;
use crate::{Warning, WarningKind};

/// Raised whenever the same entry would convert differently, so that stored results are made anew.
pub(crate) const REVISION: u32 = 1;

/// An emulator, and where it falls short of its entry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The program as text.
    pub cap: String,
    /// What that text assembles to.
    pub trm: Vec<u8>,
    /// One for each output capability that is not fully acted on.
    pub warnings: Vec<Warning>,
}

/// How to convert an entry. Start from the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// The version of TERMCC to write for.
    pub target: Target,
    /// The family whose commands the terminal also obeys. By default, the one that its capabilities show.
    pub family: Option<Family>,
}

/// The family that an entry's capabilities show it to be of.
pub fn family_of(entry: &Entry) -> Option<Family> {
    (entry.string("tsl") == Some(b"\x1bF")).then(|| Family(Some(entry.string("smam").is_some().into())))
}

/// As [`convert`], with a choice of family.
pub fn convert_with(entry: &Entry, options: &Options) -> Conversion {
    convert(entry, options.target)
}

/// Generates the emulator for a resolved entry. The same entry always gives the same bytes.
pub fn convert(entry: &Entry, target: Target) -> Conversion {
    let mut report = Report::new(entry, target);
    let grammar = analysis::analyse(entry, &mut report);
    let cap = emit::program(entry, &grammar, target);
    match assemble(cap.as_bytes(), None, target) {
        Ok(assembly) => Conversion { cap, trm: assembly.trm, warnings: report.warnings },
        Err(errors) => {
            // Only an entry made to be enormous gets here. The emulator of an empty one always assembles.
            let cause = errors.0.first().map(|error| &*error.message).unwrap_or_default();
            let warning =
                entry.warning(WarningKind::Unconverted, format!("The emulator only prints text, because {cause}."));
            assert!(entry.strings().next().is_some(), "{errors}");
            Conversion { warnings: vec![warning], ..convert(&Entry::new(entry.name()), target) }
        }
    }
}
