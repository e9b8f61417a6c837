//! Turns any terminal's description into a working emulator of that terminal.

// Some of the core's internals serve only the service and the command line.
#![cfg_attr(not(feature = "server"), allow(dead_code))]

#[cfg(feature = "server")]
mod api;
#[cfg(feature = "server")]
mod batch;
pub mod cap;
pub mod capture;
#[cfg(feature = "server")]
mod cli;
pub mod convert;
pub mod corpus;
pub mod entry;
pub mod format;
pub mod identify;
pub mod lookup;
pub mod render;
pub mod run;
pub mod screen;
#[cfg(feature = "server")]
mod store;
pub mod vm;
mod warning;
#[cfg(feature = "server")]
mod web;

#[cfg(feature = "server")]
#[doc(hidden)]
pub use cli::main;
pub use warning::{Warning, WarningKind};
