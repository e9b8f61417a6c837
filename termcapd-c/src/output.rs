//! `tputs` and `putp`.
//!
//! These take no lock and own nothing, since programs call them from signal handlers, and jump out of their callbacks.

use std::ffi::{c_char, c_int};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use termcapd::entry::capability;
use termcapd::lookup::split_delays;

use crate::library::{ERR, OK, PC, bytes, cur_term, ospeed};
use crate::tty;

/// ncurses reckons nine bits to a byte, and programs should send the same with either library.
const BITS_PER_BYTE: u128 = 9;
const LONGEST_DELAY: Duration = Duration::from_secs(30);

type Put = unsafe extern "C" fn(c_int) -> c_int;

#[unsafe(no_mangle)]
unsafe extern "C" fn tputs(string: *const c_char, lines: c_int, put: Option<Put>) -> c_int {
    // SAFETY: The string is null or a C string, which the callback leaves alone.
    let (Some(string), Some(put)) = (unsafe { bytes(string) }, put) else { return ERR };
    // SAFETY: The caller gives a function that takes any `char`.
    let send = |byte: u8| _ = unsafe { put((byte as c_char).into()) };
    for (text, delay) in split_delays(string, lines.try_into().unwrap_or(0)) {
        text.iter().copied().for_each(send);
        if !delay.is_zero() {
            pause(delay.min(LONGEST_DELAY), send);
        }
    }
    OK
}

#[unsafe(no_mangle)]
unsafe extern "C" fn putp(string: *const c_char) -> c_int {
    // SAFETY: The caller's promise is the same, and `putchar` takes any `char`.
    unsafe { tputs(string, 1, Some(libc::putchar)) }
}

fn pause(delay: Duration, send: impl Fn(u8)) {
    match has_no_pad_byte() {
        Some(false) => {
            let count = delay.as_millis() * u128::from(tty::baud(ospeed.load(Relaxed))) / (BITS_PER_BYTE * 1000);
            (0..count).for_each(|_| send(PC.load(Relaxed)));
        }
        Some(true) => {
            // SAFETY: Null stands for every stream. What came before the delay must reach the terminal before it.
            unsafe { libc::fflush(std::ptr::null_mut()) };
            std::thread::sleep(delay);
        }
        None => {}
    }
}

/// The current terminal's `npc`, if there is a terminal.
fn has_no_pad_byte() -> Option<bool> {
    let at = capability::find("npc")?.index();
    // SAFETY: `cur_term` is null or a handle, as the macros of `term.h` take it to be, and a handle has every flag.
    unsafe { Some(*cur_term.load(Relaxed).as_ref()?.flags.add(at) != 0) }
}
