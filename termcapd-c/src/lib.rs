//! Termcap and terminfo for C programs: the functions of `include/term.h` and `include/termcap.h`, over the core's
//! [`lookup`](termcapd::lookup).
//!
//! Each function trusts its caller as far as C must: a string is null or ends in NUL, and any other pointer is null or
//! points to what its type says. The symbols are C's, so nothing here is public to Rust.

#![cfg(unix)]

mod expand;
mod library;
mod modes;
mod names;
mod output;
mod termcap;
mod termcap_view;
mod terminal;
mod terminfo;
mod tty;
