//! Loading a terminal and asking it by terminfo names.

use std::ffi::{c_char, c_int};
use std::io::{self, Write};
use std::ptr;

use termcapd::entry::capability::Kind;
use termcapd::lookup::NotFound;

use crate::library::{ERR, Library, OK, bytes, enter};
use crate::terminal::{Handle, Refusal, Terminal};
use crate::tty::Tty;

/// What `setupterm` leaves in its last argument, and `tgetent` returns.
pub const FOUND: c_int = 1;
pub const UNKNOWN: c_int = 0;
pub const CANNOT_LOOK: c_int = -1;

impl Refusal {
    pub fn status(&self) -> c_int {
        if matches!(self, Self::NotFound(NotFound::NoName)) { CANNOT_LOOK } else { UNKNOWN }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn setupterm(name: *const c_char, file: c_int, status: *mut c_int) -> c_int {
    // SAFETY: The name is null or a C string, and is not kept.
    let name = unsafe { bytes(name) };
    let (found, fault) = enter((CANNOT_LOOK, Some(String::new())), |library| Some(set_up(library, name, file)));
    // SAFETY: The status is null or points to an `int`.
    match (unsafe { status.as_mut() }, &fault) {
        (Some(status), _) => *status = found,
        (None, Some(message)) => {
            _ = writeln!(io::stderr(), "setupterm: {message}");
            std::process::exit(1);
        }
        (None, None) => {}
    }
    if fault.is_none() { OK } else { ERR }
}

/// The status, and what is wrong.
fn set_up(library: &mut Library, name: Option<&[u8]>, file: c_int) -> (c_int, Option<String>) {
    match Terminal::load(name, Tty::open(file)) {
        Ok(terminal) => {
            // It is loaded all the same, as in ncurses.
            let fault = terminal.flag("hc").then(|| "the terminal prints on paper".to_owned());
            library.add(terminal);
            (FOUND, fault)
        }
        Err(ref refusal @ Refusal::NotFound(ref cause)) => (refusal.status(), Some(cause.to_string())),
        Err(refusal) => (refusal.status(), Some("the terminal type names a kind of line, not a terminal".to_owned())),
    }
}

#[unsafe(no_mangle)]
extern "C" fn set_curterm(terminal: *mut Handle) -> *mut Handle {
    enter(ptr::null_mut(), |library| Some(library.select(terminal)))
}

#[unsafe(no_mangle)]
extern "C" fn del_curterm(terminal: *mut Handle) -> c_int {
    enter(ERR, |library| library.delete(terminal.addr()).map(|()| OK))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tigetflag(name: *const c_char) -> c_int {
    // SAFETY: The name is null or a C string, and is not kept.
    ask(unsafe { bytes(name) }, Kind::Flag, -1, |terminal, name| terminal.flag(name).into())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tigetnum(name: *const c_char) -> c_int {
    // SAFETY: The name is null or a C string, and is not kept.
    ask(unsafe { bytes(name) }, Kind::Number, -2, |terminal, name| terminal.number(name).unwrap_or(-1))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tigetstr(name: *const c_char) -> *mut c_char {
    // SAFETY: The name is null or a C string, and is not kept.
    ask(unsafe { bytes(name) }, Kind::String, ptr::without_provenance_mut(usize::MAX), Terminal::pointer)
}

/// Asks the current terminal about the capability of this type and name. If there is none, the result is `unknown`.
fn ask<T>(name: Option<&[u8]>, kind: Kind, unknown: T, question: impl FnOnce(&Terminal, &str) -> T) -> T {
    enter(unknown, |library| {
        let (terminal, name) = (library.current()?, str::from_utf8(name?).ok()?);
        terminal.knows(kind, name).then(|| question(terminal, name))
    })
}
