//! The machine that runs a .TRM program on the bytes that a host sent.
//!
//! ```
//! use termcapd::cap::{Target, assemble};
//! use termcapd::vm::{Config, Machine, Program};
//!
//! let trm = assemble(b"name \"glass\"  start: getch send jmp start  keys: endkeys", None, Target::V1_04)?.trm;
//! let mut machine = Machine::new(&Program::load(&trm)?, &Config::default())?;
//! machine.feed(b"hel")?;
//! machine.feed(b"lo")?;
//! machine.finish()?;
//! assert_eq!(machine.screen().line(0), "hello");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automaton;
mod config;
mod error;
mod interpreter;
mod liveness;
mod machine;
mod op;
mod pen;
mod program;
mod registers;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod unknown;

pub use config::{Config, Cookies, Encoding, Model};
pub use error::{Overrun, RunError};
pub use machine::Machine;
pub use program::{KeyTable, Program};
pub use unknown::Unknown;
