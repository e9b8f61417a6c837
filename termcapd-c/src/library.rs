//! The state that the C interface keeps between calls, and the one way in to it.

#![allow(non_upper_case_globals)]

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI16, AtomicPtr, AtomicU8};
use std::sync::{Mutex, PoisonError};

use termcapd::lookup::Expander;

use crate::terminal::{Handle, Terminal};

pub const OK: c_int = 0;
pub const ERR: c_int = -1;

// C reads and writes these as plain variables. An atomic has the same layout, and needs no `unsafe` on this side.
#[unsafe(no_mangle)]
pub static cur_term: AtomicPtr<Handle> = AtomicPtr::new(std::ptr::null_mut());
#[unsafe(no_mangle)]
pub static PC: AtomicU8 = AtomicU8::new(0);
#[unsafe(no_mangle)]
pub static UP: AtomicPtr<c_char> = AtomicPtr::new(std::ptr::null_mut());
#[unsafe(no_mangle)]
pub static BC: AtomicPtr<c_char> = AtomicPtr::new(std::ptr::null_mut());
#[unsafe(no_mangle)]
pub static ospeed: AtomicI16 = AtomicI16::new(0);

/// The variables that `tgetent` points at a terminal's strings.
pub static MOTIONS: [(&AtomicPtr<c_char>, &str); 2] = [(&UP, "cuu1"), (&BC, "OTbc")];

pub struct Library {
    /// Each terminal that is not yet deleted, by the address of its handle. No other pointer is believed.
    terminals: BTreeMap<usize, Box<Terminal>>,
    /// What `tgetent` loaded, oldest first: the addresses of the caller's buffer and of the handle.
    pub loaded: Vec<(usize, usize)>,
    /// For `tparm` while there is no terminal.
    pub expander: Option<Expander>,
    /// The last result of `tparm` or `tgoto`, and the room in which the next is made.
    pub results: [Vec<u8>; 2],
}

static LIBRARY: Mutex<Library> = Mutex::new(Library {
    terminals: BTreeMap::new(),
    loaded: Vec::new(),
    expander: None,
    results: [Vec::new(), Vec::new()],
});

thread_local! {
    static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of a C function, and gives `failure` if that gives `None` or panics.
///
/// Old programs call `tgoto` in a signal handler. If that interrupts another call, it fails, for the lock would never
/// come free.
pub fn enter<T>(failure: T, body: impl FnOnce(&mut Library) -> Option<T>) -> T {
    if IS_INSIDE.replace(true) {
        return failure;
    }
    let locked = || body(&mut LIBRARY.lock().unwrap_or_else(PoisonError::into_inner));
    let result = catch_unwind(AssertUnwindSafe(locked));
    IS_INSIDE.set(false);
    result.ok().flatten().unwrap_or(failure)
}

/// The bytes of a C string, or `None` for null and for the -1 that `tigetstr` gives for an unknown name.
///
/// # Safety
/// Any other pointer is to a string that ends in NUL, and that lasts as long as the result is used.
pub unsafe fn bytes<'a>(string: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: The caller's promise, for a pointer that is neither of the two.
    (!string.is_null() && string.addr() != usize::MAX).then(|| unsafe { CStr::from_ptr(string) }.to_bytes())
}

impl Library {
    pub fn current(&mut self) -> Option<&mut Terminal> {
        self.terminals.get_mut(&cur_term.load(Relaxed).addr()).map(Box::as_mut)
    }

    /// Keeps a terminal, and makes it the current one.
    pub fn add(&mut self, mut terminal: Box<Terminal>) {
        let handle = terminal.handle();
        self.terminals.insert(handle.addr(), terminal);
        self.select(handle);
    }

    /// Makes a terminal current, with its pad byte and its speed, and gives the one that was.
    pub fn select(&mut self, handle: *mut Handle) -> *mut Handle {
        if let Some(terminal) = self.terminals.get(&handle.addr()) {
            PC.store(terminal.string("pad").and_then(<[u8]>::first).copied().unwrap_or(0), Relaxed);
            ospeed.store(terminal.tty.speed(), Relaxed);
        }
        cur_term.swap(handle, Relaxed)
    }

    /// Frees a terminal, if there is one at this address, and leaves no variable pointing into it.
    pub fn delete(&mut self, handle: usize) -> Option<()> {
        let terminal = self.terminals.remove(&handle)?;
        self.loaded.retain(|&(_, loaded)| loaded != handle);
        if cur_term.load(Relaxed).addr() == handle {
            cur_term.store(std::ptr::null_mut(), Relaxed);
        }
        for (variable, _) in MOTIONS.iter().filter(|(variable, name)| variable.load(Relaxed) == terminal.pointer(name))
        {
            variable.store(std::ptr::null_mut(), Relaxed);
        }
        Some(())
    }
}
