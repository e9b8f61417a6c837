//! Turns a terminal's description into an emulator of that terminal.
//!
//! What is *known* of capabilities, of the standards and of the families of real terminals is in tables. From those and
//! one entry a grammar is *inferred*: a tree of all the sequences that the terminal obeys. The tree is *written* out as
//! .CAP text and assembled. Only capabilities are consulted, never the terminal's name.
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

mod family;
mod inferred;
mod known;
mod memo;
mod written;

pub use family::{Family, UnknownFamily};
use inferred::Report;
use known::families::Definition;
use written::Style;

use crate::cap::{Target, assemble};
use crate::entry::Entry;
use crate::{Warning, WarningKind};

/// Raised whenever the same entry would convert differently, so that stored results are made anew.
pub(crate) const REVISION: u32 = 2;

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
    Family::of(entry)
}

/// Generates the emulator for a resolved entry. The same entry always gives the same bytes.
pub fn convert(entry: &Entry, target: Target) -> Conversion {
    convert_with(entry, &Options { target, family: None })
}

/// As [`convert`], with a choice of family.
pub fn convert_with(entry: &Entry, options: &Options) -> Conversion {
    generate(entry, options, true)
}

/// As [`convert_with`], sooner, for those who will not read the text: it has few comments.
pub(crate) fn compile(entry: &Entry, options: &Options) -> Conversion {
    generate(entry, options, false)
}

fn generate(entry: &Entry, options: &Options, has_remarks: bool) -> Conversion {
    let (target, family) = (options.target, options.family.or_else(|| family_of(entry)));
    let mut report = Report::new(entry, target);
    let grammar = inferred::analyse(entry, family.map_or(&Definition::NONE, Family::definition), &mut report);
    let cap = written::program(entry, &grammar, Style { target, has_remarks });
    match assemble(cap.as_bytes(), None, target) {
        Ok(assembly) => {
            assembly.warnings.first().inspect(|warning| report.too_large(&warning.message));
            Conversion { cap, trm: assembly.trm, warnings: report.warnings }
        }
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
