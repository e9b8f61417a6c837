//! Turns any terminal's description into a working emulator of that terminal.
//!
//! Data flows one way, and each step can be used alone:
//!
//! | From | To | Module |
//! |---|---|---|
//! | A source file, a name or `TERM` | An [`Entry`](entry::Entry) | [`mod@format`], [`corpus`], [`lookup`] |
//! | An entry | .CAP text, and [warnings](Warning) | [`convert`] |
//! | .CAP text | .TRM bytecode | [`cap`] |
//! | Bytecode and a host's bytes | A [`Screen`](screen::Screen) | [`vm`] |
//! | Bytecode and a [`capture`] | Text, a picture or a recording | [`run`], [`render`] |
//! | A capture | The terminals that it could be for | [`identify`] |
//!
//! ```
//! use termcapd::vm::{Config, Machine, Program};
//! use termcapd::{cap::Target, convert::convert, format};
//!
//! let source = format::read(br"adm3a|LSI ADM-3A:am:cl=^Z:cm=\E=%+ %+ :co#80:li#24:", Default::default())?;
//! let emulator = convert(&source.entries[0], Target::default());
//! let mut machine = Machine::new(&Program::load(&emulator.trm)?, &Config::default())?;
//! machine.feed(b"\x1a\x1b=!$hello")?;
//! assert_eq!(machine.screen().line(1), "    hello");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature, `server`, adds the service and the command line. A library needs neither.

// Some of the core's internals serve only the service and the command line.
#![cfg_attr(not(feature = "server"), allow(dead_code))]

pub mod cap;
pub mod capture;
pub mod convert;
pub mod corpus;
mod dialect;
pub mod entry;
pub mod format;
pub mod identify;
pub mod lookup;
pub mod render;
pub mod run;
pub mod screen;
pub mod vm;
mod warning;

#[cfg(feature = "server")]
mod api;
#[cfg(feature = "server")]
mod batch;
#[cfg(feature = "server")]
mod cli;
#[cfg(all(unix, feature = "server"))]
mod live;
#[cfg(feature = "server")]
mod store;
#[cfg(feature = "server")]
mod web;

#[cfg(feature = "server")]
#[doc(hidden)]
pub use cli::main;
pub use warning::{Warning, WarningEffect, WarningKind};
