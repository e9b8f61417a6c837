//! The user's own terminal: borrowed for the session, and given back as it was on every way out.

use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Arc, Mutex};

use anyhow::Context;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use rustix::io::Errno;
use rustix::termios::{OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcgetwinsize, tcsetattr};

use super::settings::LARGEST_SIZE;

/// Keeps the title, takes the alternate screen, and has pastes bracketed.
const ENTER: &[u8] = b"\x1b[22;2t\x1b[?1049h\x1b[?2004h";
/// Undoes that, and all that painting may have set: the pen, the region, the cursor, reverse video and the keypad.
const LEAVE: &[u8] = b"\x1b[0m\x1b[r\x1b[?25h\x1b[?5l\x1b>\x1b[?2004l\x1b[H\x1b[2J\x1b[?1049l\x1b[23;2t";
/// How long a terminal that takes no output may hold up the way out.
const PATIENCE: Timespec = Timespec { tv_sec: 2, tv_nsec: 0 };

pub(super) struct Tty {
    /// Shared with the panic hook, which must give the terminal back before the message is printed.
    device: Arc<Device>,
    unsent: Vec<u8>,
}

struct Device {
    input: OwnedFd,
    output: OwnedFd,
    /// How it was, while it is borrowed.
    before: Mutex<Option<(Termios, OFlags)>>,
}

impl Tty {
    pub fn open(input: impl AsFd, output: impl AsFd) -> anyhow::Result<Self> {
        let (input, output) = (input.as_fd(), output.as_fd());
        anyhow::ensure!(
            input.is_terminal() && output.is_terminal(),
            "standard input and output must be a terminal; to see what a capture shows, use `termcapd run`"
        );
        let (input, output) = (input.try_clone_to_owned()?, output.try_clone_to_owned()?);
        let device = Arc::new(Device { input, output, before: Mutex::new(None) });
        let (borrowed, print_message) = (Arc::downgrade(&device), std::panic::take_hook());
        std::panic::set_hook(Box::new(move |panic| {
            borrowed.upgrade().inspect(|device| device.give_back(LEAVE));
            print_message(panic);
        }));
        Ok(Self { device, unsent: Vec::new() })
    }

    /// Makes it raw, and its output such that a slow terminal holds nothing else up.
    pub fn borrow(&mut self) -> anyhow::Result<()> {
        self.give_back("");
        let Device { input, output, before } = &*self.device;
        let set_up = || {
            let (mut modes, flags) = (tcgetattr(input)?, fcntl_getfl(output)?);
            if let Ok(mut before) = before.lock() {
                *before = Some((modes.clone(), flags));
            }
            modes.make_raw();
            tcsetattr(input, OptionalActions::Now, &modes)?;
            fcntl_setfl(output, flags | OFlags::NONBLOCK)
        };
        set_up().context("cannot set up the terminal")?;
        self.unsent.extend_from_slice(ENTER);
        Ok(())
    }

    /// `farewell` is left on the main screen.
    pub fn give_back(&mut self, farewell: &str) {
        self.device.give_back(&[&std::mem::take(&mut self.unsent), LEAVE, farewell.as_bytes()].concat());
    }

    /// The window's rows and columns. A serial line may state none.
    pub fn size(&self) -> (usize, usize) {
        let (rows, cols) = tcgetwinsize(self.output()).map_or((0, 0), |size| (size.ws_row, size.ws_col));
        let or = |stated: u16, usual| if stated == 0 { usual } else { stated.min(LARGEST_SIZE).into() };
        (or(rows, 24), or(cols, 80))
    }

    /// What its Backspace key sends.
    pub fn backspace(&self) -> u8 {
        let erases_with_bs = |modes: Termios| modes.special_codes[SpecialCodeIndex::VERASE] == 0x08;
        if tcgetattr(self.input()).is_ok_and(erases_with_bs) { 0x08 } else { 0x7f }
    }

    pub fn input(&self) -> BorrowedFd<'_> {
        self.device.input.as_fd()
    }

    pub fn output(&self) -> BorrowedFd<'_> {
        self.device.output.as_fd()
    }

    /// Whether some of what was written has yet to be taken.
    pub fn is_behind(&self) -> bool {
        !self.unsent.is_empty()
    }

    /// Sends what it will take now, and keeps the rest for the next call.
    pub fn write(&mut self, text: &str) -> io::Result<()> {
        self.unsent.extend_from_slice(text.as_bytes());
        if self.is_behind() {
            let sent = write_some(self.output(), &self.unsent)?;
            self.unsent.drain(..sent);
        }
        Ok(())
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        self.give_back("");
    }
}

impl Device {
    /// Does nothing unless it is borrowed. A terminal that fails here has gone, and needs nothing restored.
    fn give_back(&self, mut last_bytes: &[u8]) {
        let Some((modes, flags)) = self.before.try_lock().ok().and_then(|mut before| before.take()) else { return };
        let has_room = || poll(&mut [PollFd::new(&self.output, PollFlags::OUT)], Some(&PATIENCE)) != Ok(0);
        while !last_bytes.is_empty()
            && has_room()
            && let Ok(sent) = write_some(self.output.as_fd(), last_bytes)
        {
            last_bytes = &last_bytes[sent..];
        }
        let _ = fcntl_setfl(&self.output, flags);
        let _ = tcsetattr(&self.input, OptionalActions::Now, &modes);
    }
}

/// How many bytes either end of the session took without waiting.
pub(super) fn write_some(to: BorrowedFd, bytes: &[u8]) -> io::Result<usize> {
    match rustix::io::write(to, bytes) {
        Err(Errno::AGAIN | Errno::INTR) => Ok(0),
        sent => Ok(sent?),
    }
}

/// What either end has sent so far, or `None` if it has hung up.
pub(super) fn read_some<'a>(from: BorrowedFd, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    match rustix::io::read(from, &mut *buffer) {
        Ok(count @ 1..) => Some(&buffer[..count]),
        Err(Errno::AGAIN | Errno::INTR) => Some(&[]),
        Ok(0) | Err(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use rustix::termios::LocalModes;

    use super::*;

    #[test]
    fn a_panic_gives_the_terminal_back_before_it_unwinds() {
        let (window, device) = pty_process::blocking::open().unwrap();
        let echoes = || tcgetattr(&device).unwrap().local_modes.contains(LocalModes::ECHO);
        let mut tty = Tty::open(&device, &device).unwrap();
        tty.borrow().unwrap();
        assert!(!echoes());

        // `tty` outlives the panic, so only the hook can have acted.
        std::panic::catch_unwind(|| panic!("on purpose")).unwrap_err();
        assert!(echoes());
        assert!(!fcntl_getfl(&device).unwrap().contains(OFlags::NONBLOCK));
        assert_eq!(read_some(window.as_fd(), &mut [0; 256]), Some(LEAVE));
    }
}
