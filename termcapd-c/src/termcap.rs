//! Loading a terminal and asking it by termcap codes.

use std::ffi::{c_char, c_int};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;

use termcapd::entry::capability::{self, Kind};

use crate::library::{Library, MOTIONS, bytes, enter};
use crate::termcap_view;
use crate::terminal::Terminal;
use crate::terminfo::{CANNOT_LOOK, FOUND};
use crate::tty::Tty;

/// Termcap has no call that frees an entry. As in ncurses, one lasts until its buffer is used again, or this many are.
const MAX_BUFFERS: usize = 4;

/// The buffer only names the entry, and is never written.
#[unsafe(no_mangle)]
unsafe extern "C" fn tgetent(buffer: *mut c_char, name: *const c_char) -> c_int {
    // SAFETY: The name is null or a C string, and is not used once the entry that it may lie in is freed.
    let name = unsafe { bytes(name) };
    enter(CANNOT_LOOK, |library| match Terminal::load(name, Tty::open(libc::STDOUT_FILENO)) {
        Ok(mut terminal) => {
            termcap_view::apply(&mut terminal);
            keep(library, buffer.addr(), terminal);
            Some(FOUND)
        }
        Err(refusal) => Some(refusal.status()),
    })
}

fn keep(library: &mut Library, buffer: usize, mut terminal: Box<Terminal>) {
    let same_buffer = library.loaded.iter().find(|&&(other, _)| other == buffer);
    if let Some(&(_, old)) = same_buffer.or(library.loaded.first().filter(|_| library.loaded.len() == MAX_BUFFERS)) {
        library.delete(old);
    }
    for (variable, name) in MOTIONS {
        variable.store(terminal.pointer(name), Relaxed);
    }
    library.loaded.push((buffer, terminal.handle().addr()));
    library.add(terminal);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tgetflag(code: *const c_char) -> c_int {
    // SAFETY: The code is null or a C string, and is not kept.
    ask_code(unsafe { bytes(code) }, Kind::Flag, 0, |terminal, name| terminal.flag(name).into())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tgetnum(code: *const c_char) -> c_int {
    // SAFETY: The code is null or a C string, and is not kept.
    ask_code(unsafe { bytes(code) }, Kind::Number, -1, |terminal, name| terminal.number(name).unwrap_or(-1))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tgetstr(code: *const c_char, area: *mut *mut c_char) -> *mut c_char {
    // SAFETY: The code is null or a C string, and is not kept.
    let string = ask_code(unsafe { bytes(code) }, Kind::String, ptr::null_mut(), Terminal::pointer);
    // SAFETY: The area is null or points to a pointer.
    let Some(next) = unsafe { area.as_mut() }.filter(|next| !next.is_null() && !string.is_null()) else {
        return string;
    };
    // SAFETY: The string is ours and ends in NUL. Termcap has always left it to the caller to have room for it.
    unsafe {
        let size = libc::strlen(string) + 1;
        next.copy_from(string, size);
        std::mem::replace(next, next.add(size))
    }
}

/// Puts a question about the capability of this type that has this code, of which only two characters count.
fn ask_code<T>(code: Option<&[u8]>, kind: Kind, absent: T, question: impl FnOnce(&Terminal, &str) -> T) -> T {
    enter(absent, |library| {
        let (terminal, code) = (library.current()?, str::from_utf8(code?.get(..2)?).ok()?);
        let name = match capability::by_code(code, kind) {
            // Two strings have the code `ML`.
            Some(_) if code == "ML" && terminal.string("smglr").is_some() => "smglr",
            Some(row) => row.name(),
            // An extension goes by its name, but `el` is no code.
            None if capability::find(code).is_some_and(|row| row.name() == code) => return None,
            None => code,
        };
        Some(question(terminal, name))
    })
}
