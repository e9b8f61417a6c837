//! Finding a terminal as termcap and terminfo programs do: through the environment, then in the system's databases.
//!
//! | C | Here |
//! |---|---|
//! | `setupterm`, `tgetent` | [`Search::find`], or [`Search::find_compiled`] |
//! | `tigetflag`, `tigetnum`, `tigetstr` and the `tget` three | [`Entry::flag`], [`Entry::number`], [`Entry::string`] |
//! | `tparm`, `tgoto` | [`tparm`], [`tgoto`], a [`Template`](crate::entry::param::Template) to expand many times, or an [`Expander`] |
//! | `tputs`, `putp` | [`tputs`], or [`split_delays`] |
//! | `boolnames`, `strcodes` and the other tables | [`capability::of_kind`](crate::entry::capability::of_kind) |
//!
//! ```
//! use termcapd::entry::param::Padding;
//! use termcapd::lookup::{Search, tgoto, tputs};
//!
//! let termcap = r"mine|my terminal:co#80:cm=2\EY%+ %+ :";
//! let search = Search::from_vars(|name| (name == "TERMCAP").then(|| termcap.into()));
//! let entry = search.find(Some("mine"))?;
//! let moved = tgoto(entry.string("cm").unwrap(), 10, 5)?;
//! assert_eq!(tputs(&moved, Padding::new(9600, 1).for_entry(&entry))?, b"\x1bY%*\0\0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Entry::flag`]: crate::entry::Entry::flag
//! [`Entry::number`]: crate::entry::Entry::number
//! [`Entry::string`]: crate::entry::Entry::string

mod expander;
mod place;
mod search;
mod strings;

pub use expander::Expander;
#[cfg(feature = "server")]
pub(crate) use search::SYSTEM_FOLDERS;
pub use search::{NotFound, Search};
pub use strings::{split_delays, tgoto, tparm, tputs};

pub use crate::dialect::bin::Compiled;
