//! Signals, as events that `poll` can wait for.

use std::ffi::c_int;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;

use signal_hook::consts::*;
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

/// Those that would otherwise end the process with the user's terminal raw.
const FATAL: [c_int; 12] =
    [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGABRT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF];

pub(super) enum Signal {
    ChildChanged,
    Resized,
    Suspend,
    Continued,
    Fatal(c_int),
}

pub(super) struct Signals(SignalDelivery<UnixStream, SignalOnly>);

impl Signals {
    pub fn catch() -> io::Result<Self> {
        let (read, write) = UnixStream::pair()?;
        let caught = [SIGCHLD, SIGWINCH, SIGTSTP, SIGCONT].into_iter().chain(FATAL);
        SignalDelivery::with_pipe(read, write, SignalOnly, caught).map(Self)
    }

    /// Those that have come since the last call.
    pub fn take(&mut self) -> impl Iterator<Item = Signal> + use<> {
        self.0.pending().map(|number| match number {
            SIGCHLD => Signal::ChildChanged,
            SIGWINCH => Signal::Resized,
            SIGTSTP => Signal::Suspend,
            SIGCONT => Signal::Continued,
            _ => Signal::Fatal(number),
        })
    }
}

impl AsFd for Signals {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.get_read().as_fd()
    }
}

/// Stops the process, and returns when it is continued.
pub(super) fn suspend() -> io::Result<()> {
    signal_hook::low_level::emulate_default_handler(SIGTSTP)
}
