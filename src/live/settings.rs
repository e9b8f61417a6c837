//! What a user may ask of a session. These are the flags of `termcapd term`.

use std::ffi::OsString;
use std::path::PathBuf;

use super::keyboard::{Chord, Remap};
use crate::capture::{Newline, Parity};
use crate::vm::{Cookies, Encoding, Model};

/// The most rows or columns, of a screen or of the window.
pub(super) const LARGEST_SIZE: u16 = 1000;

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// Take the window's size and not the entry's, and follow it
    #[arg(long)]
    pub fit: bool,
    /// The screen's height; by default the entry's, then the window's
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(LARGEST_SIZE)))]
    pub rows: Option<u16>,
    /// The screen's width; by default the entry's, then the window's
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(LARGEST_SIZE)))]
    pub cols: Option<u16>,
    /// The machine that runs the program
    #[arg(long, value_enum, default_value_t)]
    pub machine: Model,
    /// The host's encoding; by default UTF-8 while the evidence is for it, else the terminal's 8-bit set
    #[arg(long, value_enum)]
    pub encoding: Option<Encoding>,
    /// What becomes of attributes that belong to a place, such as a Wyse 50's cookies
    #[arg(long, value_enum, default_value_t)]
    pub cookies: Cookies,
    /// What the top bit of each of the host's bytes is
    #[arg(long, value_enum, default_value_t)]
    pub parity: Parity,
    /// What to make of the host's line feeds
    #[arg(long, value_enum, default_value_t)]
    pub newline: Newline,
    /// Make a key send a string in terminfo's notation, as in Shift+F1='\Eq^M'; may be repeated
    #[arg(long = "key", value_name = "KEY=STRING")]
    pub remaps: Vec<Remap>,
    /// The control key that lists the keys, after which q leaves
    #[arg(long, value_name = "KEY", default_value = "Ctrl+]")]
    pub chord: Chord,
    /// What to send when the host asks who is there, in terminfo's notation
    #[arg(long, value_name = "STRING")]
    pub answerback: Option<String>,
    /// Wait this many milliseconds after each character, for a host with no flow control
    #[arg(long, value_name = "MS", default_value_t = 0)]
    pub paste_delay: u16,
    /// Keep the host's bytes and their times in this file, for `run` and the web page
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Add what the host prints to this file
    #[arg(long, value_name = "FILE")]
    pub printer: Option<PathBuf>,
    /// The program to run, and its arguments; by default your shell
    #[arg(last = true)]
    pub command: Vec<OsString>,
}
