//! The command, on its pseudo-terminal.

use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use anyhow::Context;
use pty_process::Size;
use pty_process::blocking::{self, Pts, Pty};
use rustix::termios::{OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};
use signal_hook::consts::SIGHUP;

use super::environment::Environment;

/// How long a command has to end after a hang-up, before it is left to itself.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Debug, thiserror::Error)]
#[error("cannot run {}: {cause}", program.display())]
pub(crate) struct CannotRun {
    program: OsString,
    cause: io::Error,
}

impl CannotRun {
    /// The exit status that a shell gives.
    pub fn status(&self) -> u8 {
        if self.cause.kind() == io::ErrorKind::NotFound { 127 } else { 126 }
    }
}

pub(super) struct Host {
    pty: Pty,
    /// The command's end. While this is open, a command that closes its streams can still open `/dev/tty`.
    line: OwnedFd,
    child: Child,
    size: (usize, usize),
}

impl Host {
    /// Runs `words`, or else the user's shell. `backspace` is what that key will send.
    pub fn start(
        words: &[OsString],
        environment: &Environment,
        size: (usize, usize),
        backspace: &[u8],
    ) -> anyhow::Result<Self> {
        let (pty, pts) = blocking::open().context("cannot open a pseudo-terminal")?;
        rustix::io::ioctl_fionbio(&pty, true)?;
        pty.resize(Size::new(size.0 as u16, size.1 as u16))?;
        set_up_driver(&pts, environment, backspace).context("cannot set up the pseudo-terminal")?;
        let line = pts.as_fd().try_clone_to_owned()?;

        let shell = || std::env::var_os("SHELL").filter(|shell| !shell.is_empty()).unwrap_or("/bin/sh".into());
        let program = words.first().cloned().unwrap_or_else(shell);
        let mut command = Command::new(&program);
        environment.apply(command.args(words.iter().skip(1)));
        match blocking::Command::from(command).spawn(pts) {
            Ok(child) => Ok(Self { pty, line, child, size }),
            Err(pty_process::Error::Io(cause)) => Err(CannotRun { program, cause }.into()),
            Err(error) => Err(error.into()),
        }
    }

    /// Says whether the size is new, and if so tells the command.
    pub fn resize(&mut self, size: (usize, usize)) -> anyhow::Result<bool> {
        let is_new = std::mem::replace(&mut self.size, size) != size;
        if is_new {
            self.pty.resize(Size::new(size.0 as u16, size.1 as u16))?;
        }
        Ok(is_new)
    }

    pub fn has_ended(&mut self) -> io::Result<bool> {
        Ok(self.child.try_wait()?.is_some())
    }

    /// Drops the line, as a modem would, and gives the command's status.
    pub fn hang_up(self) -> io::Result<ExitStatus> {
        let Self { pty, line, mut child, .. } = self;
        drop((pty, line));
        let start = Instant::now();
        while child.try_wait()?.is_none() && start.elapsed() < GRACE {
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(child.try_wait()?.unwrap_or(ExitStatus::from_raw(SIGHUP)))
    }
}

impl AsFd for Host {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.pty.as_fd()
    }
}

/// Does what `tset` does at a login: Backspace erases, and a terminal with no tabs, such as the ADM-3A, gets blanks.
#[cfg_attr(not(any(target_os = "linux", target_os = "macos")), allow(unused_variables))]
fn set_up_driver(pts: &Pts, environment: &Environment, backspace: &[u8]) -> rustix::io::Result<()> {
    let mut modes = tcgetattr(pts)?;
    if let &[erase] = backspace {
        modes.special_codes[SpecialCodeIndex::VERASE] = erase;
    }
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::termios::{InputModes, OutputModes};
        modes.input_modes |= InputModes::IUTF8;
        if environment.lacks_tabs() {
            modes.output_modes |= OutputModes::TAB3;
        }
    }
    tcsetattr(pts, OptionalActions::Now, &modes)
}
