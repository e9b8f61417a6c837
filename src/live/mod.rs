//! A program on a pseudo-terminal, used through a terminal's emulator inside the user's own terminal.
//!
//! ```text
//!        ┌─▶ keyboard ──▶ outbox ──────────┐
//!  tty ──┤                  ▲ replies      ├── host
//!        └── display ◀── emulator ◀────────┘
//! ```
//!
//! One thread waits on both ends in `session`, and never blocks on either.

mod display;
mod emulator;
mod environment;
mod files;
mod host;
mod keyboard;
mod menu;
mod outbox;
mod session;
mod settings;
mod signals;
mod tty;
mod typing;
mod utf8;

pub(crate) use host::CannotRun;
pub(crate) use session::{Ending, run};
pub(crate) use settings::Settings;
