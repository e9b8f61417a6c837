//! One loaded terminal: its compiled entry, and the arrays through which C reads it.

use std::ffi::{CString, c_char, c_short};
use std::ptr;

use termcapd::entry::capability::Kind;
use termcapd::lookup::{Compiled, Expander, NotFound, Search};

use crate::tty::{self, Tty};

/// What a set-uid program may still take from its environment: no path, and no entry.
const HARMLESS_VARIABLES: [&str; 3] = ["TERM", "LINES", "COLUMNS"];

/// C's `TERMINAL`, which the macros of `term.h` read. It starts as that of ncurses does, so theirs work too.
#[repr(C)]
pub struct Handle {
    names: *mut c_char,
    table: *mut c_char,
    pub flags: *mut u8,
    numbers: *mut c_short,
    strings: *mut *const c_char,
}

/// The arrays are in the entry's order. They never grow, so the handle's pointers stay good.
pub struct Terminal {
    pub entry: Compiled,
    pub expander: Expander,
    pub tty: Tty,
    flags: Vec<u8>,
    numbers: Vec<i32>,
    /// The same numbers, cut to what the handle holds.
    shorts: Vec<c_short>,
    strings: Vec<*const c_char>,
    /// The names, and any string that is not the entry's own.
    texts: Vec<CString>,
    handle: Handle,
}

// SAFETY: The pointers lead only into what the terminal owns, which moves with it.
unsafe impl Send for Terminal {}

/// Why there is no terminal.
pub enum Refusal {
    NotFound(NotFound),
    /// It describes a kind of line, as `dialup` may.
    Generic,
}

impl Terminal {
    /// The terminal of this name or of `TERM`, at the size of the window.
    pub fn load(name: Option<&[u8]>, tty: Tty) -> Result<Box<Self>, Refusal> {
        let is_privileged = tty::is_privileged();
        let search = Search::from_vars(|variable| {
            std::env::var_os(variable).filter(|_| !is_privileged || HARMLESS_VARIABLES.contains(&variable))
        });
        let name = name.map(String::from_utf8_lossy);
        let mut terminal = Self::new(search.find_compiled(name.as_deref()).map_err(Refusal::NotFound)?, tty);

        // BSD's wy99 has `gn` by mistake.
        let has = |name| terminal.string(name).is_some();
        if terminal.flag("gn") && !(has("clear") && (has("cup") || has("cud1") && has("home"))) {
            return Err(Refusal::Generic);
        }
        let (rows, columns) = search.size(terminal.tty.window(), (terminal.number("lines"), terminal.number("cols")));
        terminal.set_number("lines", rows);
        terminal.set_number("cols", columns);
        Ok(terminal)
    }

    fn new(entry: Compiled, tty: Tty) -> Box<Self> {
        let places = |kind| 0..entry.count(kind);
        let mut flags: Vec<_> = places(Kind::Flag).map(|at| entry.flag(at).into()).collect();
        let numbers: Vec<_> = places(Kind::Number).map(|at| entry.number(at).unwrap_or(-1)).collect();
        let mut shorts: Vec<_> = numbers.iter().copied().map(short).collect();
        let mut strings: Vec<_> =
            entry.string_starts().map(|start| start.map_or(ptr::null(), |start| start.as_ptr().cast())).collect();
        let texts = vec![CString::new(entry.names()).unwrap_or_default()];
        let handle = Handle {
            names: texts[0].as_ptr().cast_mut(),
            table: ptr::null_mut(),
            flags: flags.as_mut_ptr(),
            numbers: shorts.as_mut_ptr(),
            strings: strings.as_mut_ptr(),
        };
        Box::new(Self { entry, expander: Expander::default(), tty, flags, numbers, shorts, strings, texts, handle })
    }

    pub fn handle(&mut self) -> *mut Handle {
        &raw mut self.handle
    }

    /// Whether a capability of this type has this terminfo name: a standard one, or one of the entry's extensions.
    pub fn knows(&self, kind: Kind, name: &str) -> bool {
        self.entry.position(kind, name).is_some()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.entry.position(Kind::Flag, name).is_some_and(|at| self.flags[at] != 0)
    }

    pub fn number(&self, name: &str) -> Option<i32> {
        Some(self.numbers[self.entry.position(Kind::Number, name)?]).filter(|&number| number >= 0)
    }

    /// A string as C takes it: null if it is absent.
    pub fn pointer(&self, name: &str) -> *mut c_char {
        self.entry.position(Kind::String, name).map_or(ptr::null_mut(), |at| self.strings[at].cast_mut())
    }

    pub fn string(&self, name: &str) -> Option<&[u8]> {
        let pointer = Some(self.pointer(name)).filter(|pointer| !pointer.is_null())?;
        // SAFETY: Each pointer in the array is null, or to a string that ends in NUL and that the terminal owns.
        Some(unsafe { std::ffi::CStr::from_ptr(pointer) }.to_bytes())
    }

    pub fn set_flag(&mut self, name: &str, is_set: bool) {
        self.entry.position(Kind::Flag, name).into_iter().for_each(|at| self.flags[at] = is_set.into());
    }

    pub fn set_number(&mut self, name: &str, number: i32) {
        if let Some(at) = self.entry.position(Kind::Number, name) {
            (self.numbers[at], self.shorts[at]) = (number, short(number));
        }
    }

    pub fn set_string(&mut self, name: &str, bytes: Option<Vec<u8>>) {
        let text = bytes.and_then(|bytes| CString::new(bytes).ok());
        if let Some(at) = self.entry.position(Kind::String, name) {
            self.strings[at] = text.as_ref().map_or(ptr::null(), |text| text.as_ptr());
            self.texts.extend(text);
        }
    }
}

fn short(number: i32) -> c_short {
    number.try_into().unwrap_or(c_short::MAX)
}
