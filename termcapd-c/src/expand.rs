//! `tparm` and `tgoto`.

use std::ffi::{c_char, c_int, c_long};
use std::mem::MaybeUninit;
use std::ptr;

use termcapd::entry::capability::Kind;
use termcapd::entry::param::Param;

use crate::library::{bytes, enter};

/// An argument that the caller may not have passed.
type Word = MaybeUninit<c_long>;

/// No object lies in the first page, so a "string" there is a number that was passed by mistake.
const FIRST_ADDRESS: usize = 4096;

/// Stable Rust cannot define a variadic function. But callers pass variadic words just as they pass fixed ones,
/// everywhere but on Apple's ARM, where `term.h` makes each call a fixed one.
#[unsafe(no_mangle)]
#[rustfmt::skip]
unsafe extern "C" fn tparm(
    string: *const c_char, a: Word, b: Word, c: Word, d: Word, e: Word, f: Word, g: Word, h: Word, i: Word,
) -> *mut c_char {
    let words = [a, b, c, d, e, f, g, h, i];
    // SAFETY: The string is null or a C string, and is not kept.
    expand(unsafe { bytes(string) }, |at, kind| {
        // SAFETY: Only parameters that the string uses are read, and the caller passes those.
        let word = unsafe { words[at].assume_init() };
        Some(match (kind, word as usize) {
            (Kind::String, ..FIRST_ADDRESS) => Param::Text(b""),
            // SAFETY: For a parameter that the string prints with `%s`, the caller passes a C string.
            (Kind::String, address) => Param::Text(unsafe { bytes(ptr::with_exposed_provenance(address)) }?),
            // Above an `int`, the word may hold anything.
            _ => Param::Number(word as c_int),
        })
    })
}

/// X/Open's later name for `tparm`, which programs use where they find it.
#[unsafe(no_mangle)]
#[rustfmt::skip]
unsafe extern "C" fn tiparm(
    string: *const c_char, a: Word, b: Word, c: Word, d: Word, e: Word, f: Word, g: Word, h: Word, i: Word,
) -> *mut c_char {
    // SAFETY: The caller's promises are the same.
    unsafe { tparm(string, a, b, c, d, e, f, g, h, i) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tgoto(string: *const c_char, column: c_int, row: c_int) -> *mut c_char {
    // SAFETY: The string is null or a C string, and is not kept.
    expand(unsafe { bytes(string) }, |at, kind| {
        [row, column].get(at).filter(|_| kind == Kind::Number).copied().map(Param::Number)
    })
}

fn expand<'a>(string: Option<&[u8]>, argument: impl FnMut(usize, Kind) -> Option<Param<'a>>) -> *mut c_char {
    enter(ptr::null_mut(), |library| {
        // The string or an argument may be the last result, so the next is made beside it.
        let mut result = std::mem::take(&mut library.results[1]);
        result.clear();
        match library.current() {
            Some(terminal) => terminal.expander.expand(string?, Some(&terminal.entry), argument, &mut result),
            None => library.expander.get_or_insert_default().expand(string?, None, argument, &mut result),
        }?;
        result.push(0);
        library.results[1] = std::mem::replace(&mut library.results[0], result);
        Some(library.results[0].as_mut_ptr().cast())
    })
}
