//! Saving and restoring the tty's modes.

use std::ffi::c_int;

use crate::library::{ERR, OK, enter};
use crate::tty::Mode;

#[unsafe(no_mangle)]
extern "C" fn def_prog_mode() -> c_int {
    save(Mode::Program)
}

#[unsafe(no_mangle)]
extern "C" fn def_shell_mode() -> c_int {
    save(Mode::Shell)
}

#[unsafe(no_mangle)]
extern "C" fn reset_prog_mode() -> c_int {
    restore(Mode::Program)
}

#[unsafe(no_mangle)]
extern "C" fn reset_shell_mode() -> c_int {
    restore(Mode::Shell)
}

fn save(mode: Mode) -> c_int {
    enter(ERR, |library| library.current()?.tty.save(mode).map(|()| OK))
}

fn restore(mode: Mode) -> c_int {
    enter(ERR, |library| library.current()?.tty.restore(mode).map(|()| OK))
}
