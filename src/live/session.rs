//! The loop that joins the user's terminal to the host.

use std::ffi::c_int;
use std::io;
use std::os::fd::AsFd;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use anyhow::Context;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::display::{Display, last_screen};
use super::emulator::Emulator;
use super::environment::Environment;
use super::files::{Output, Recorder};
use super::host::Host;
use super::keyboard::{Decoder, Key};
use super::outbox::Outbox;
use super::settings::Settings;
use super::signals::{self, Signal, Signals};
use super::tty::{Tty, read_some, write_some};
use super::typing::{Effect, Typing};
use crate::entry::Entry;
use crate::vm::Program;

/// The most that is read from the host before the keyboard is looked at again.
const PIECE: usize = 4096;
/// More than a pseudo-terminal holds. Past this, what is read after the command's end is from a job that it left.
const LAST_PIECES: usize = 256;

pub(crate) enum Ending {
    Status(ExitStatus),
    /// This process was sent the signal.
    Signal(c_int),
}

/// Why the loop stops.
enum Stop {
    CommandEnded,
    /// The user left, or the user's terminal has gone.
    HangUp,
    Signal(c_int),
}

/// Which ends have something to read.
#[derive(Default)]
struct Ready {
    signals: bool,
    tty: bool,
    host: bool,
}

struct Session<'a> {
    signals: Signals,
    tty: Tty,
    window: (usize, usize),
    decoder: Decoder,
    typing: Typing<'a>,
    outbox: Outbox,
    host: Host,
    is_host_open: bool,
    emulator: Emulator,
    display: Display,
    recorder: Option<Recorder>,
    printer: Option<Output>,
}

/// Runs a session to its end. `typed` is what the user called the terminal. Once the user's terminal is restored,
/// `warn` is told of each file that could not be written.
pub(crate) fn run(
    entry: &Entry,
    program: &Program,
    typed: &str,
    settings: &Settings,
    warn: impl Fn(anyhow::Error),
) -> anyhow::Result<Ending> {
    let signals = Signals::catch()?;
    let tty = Tty::open(io::stdin(), io::stdout())?;
    let (window, now) = (tty.size(), Instant::now());
    let emulator = Emulator::new(entry, program, settings, window)?;
    let environment = Environment::new(entry, typed, emulator.size())?;
    let record = |path| Recorder::create(path, &environment.term, emulator.size());
    let printer = settings.printer.as_deref().map(Output::append).transpose()?;
    let recorder = settings.record.as_deref().map(record).transpose()?;
    let typing = Typing::new(entry, settings);
    let backspace = typing.layout(&emulator).press(Key::BACKSPACE);
    let mut session = Session {
        host: Host::start(&settings.command, &environment, emulator.size(), &backspace)?,
        is_host_open: true,
        decoder: Decoder::new(tty.backspace()),
        outbox: Outbox::new(Duration::from_millis(settings.paste_delay.into()), now),
        display: Display::new(window, now),
        typing,
        signals,
        tty,
        window,
        emulator,
        recorder,
        printer,
    };
    let stop = session.run();

    let Session { mut tty, host, emulator, recorder, printer, .. } = session;
    tty.give_back(&last_screen(&emulator.machine));
    let finished = recorder.map(Recorder::finish).into_iter().chain(printer.map(Output::finish));
    finished.filter_map(Result::err).for_each(warn);
    let status = host.hang_up()?;
    Ok(if let Stop::Signal(number) = stop? { Ending::Signal(number) } else { Ending::Status(status) })
}

impl Session<'_> {
    fn run(&mut self) -> anyhow::Result<Stop> {
        self.tty.borrow()?;
        self.take_machine_output()?;
        loop {
            if let Some(stop) = self.turn()? {
                return Ok(stop);
            }
        }
    }

    /// Keys go to the host before any of its output is read, so a flood cannot delay them.
    fn turn(&mut self) -> anyhow::Result<Option<Stop>> {
        let ready = self.wait()?;
        if ready.signals
            && let Some(stop) = self.handle_signals()?
        {
            return Ok(Some(stop));
        }
        if let Some(stop) = self.read_keys(ready.tty) {
            return Ok(Some(stop));
        }
        self.write_host();
        if ready.host {
            self.read_host()?;
            self.write_host();
        }
        let now = Instant::now();
        let is_due = self.frame_deadline(now).is_some_and(|deadline| deadline <= now);
        let frame = if is_due { self.frame(now) } else { String::new() };
        Ok(self.tty.write(&frame).err().map(|_| Stop::HangUp))
    }

    /// With nothing to do, there is no timeout.
    fn wait(&self) -> io::Result<Ready> {
        let now = Instant::now();
        let deadlines = [self.decoder.deadline(), self.outbox.deadline(), self.frame_deadline(now)];
        let timeout = deadlines.into_iter().flatten().min().map(|deadline| deadline.saturating_duration_since(now));
        let room_if = |is_wanted| if is_wanted { PollFlags::OUT } else { PollFlags::empty() };
        let mut ends = [
            PollFd::new(&self.signals, PollFlags::IN),
            PollFd::from_borrowed_fd(self.tty.input(), PollFlags::IN),
            PollFd::from_borrowed_fd(self.tty.output(), room_if(self.tty.is_behind())),
            PollFd::new(&self.host, PollFlags::IN | room_if(self.outbox.is_blocked())),
        ];
        let open = ends.len() - usize::from(!self.is_host_open);
        match poll(&mut ends[..open], timeout.and_then(|timeout| Timespec::try_from(timeout).ok()).as_ref()) {
            Err(Errno::INTR) => return Ok(Ready::default()),
            result => result?,
        };
        let [signals, tty, _, host] = ends.map(|end| !(end.revents() - PollFlags::OUT).is_empty());
        Ok(Ready { signals, tty, host })
    }

    fn handle_signals(&mut self) -> anyhow::Result<Option<Stop>> {
        for signal in self.signals.take() {
            match signal {
                Signal::Fatal(number) => return Ok(Some(Stop::Signal(number))),
                Signal::ChildChanged if self.host.has_ended()? => {
                    self.read_to_end()?;
                    return Ok(Some(Stop::CommandEnded));
                }
                Signal::ChildChanged => {}
                Signal::Resized => self.follow_window()?,
                Signal::Suspend => {
                    self.tty.give_back("");
                    signals::suspend()?;
                    self.resume()?;
                }
                Signal::Continued => self.resume()?,
            }
        }
        Ok(None)
    }

    fn resume(&mut self) -> anyhow::Result<()> {
        self.tty.borrow()?;
        self.display.window_reset();
        self.follow_window()
    }

    fn follow_window(&mut self) -> anyhow::Result<()> {
        self.window = self.tty.size();
        self.display.window_spoiled();
        self.follow_size()
    }

    /// The size changes with the window, with a new status row, and when the host asks.
    fn follow_size(&mut self) -> anyhow::Result<()> {
        self.emulator.fit(self.window)?;
        if self.host.resize(self.emulator.size())?
            && let Some(recorder) = &mut self.recorder
        {
            recorder.resize(self.emulator.size());
        }
        Ok(())
    }

    fn read_keys(&mut self, is_ready: bool) -> Option<Stop> {
        let mut buffer = [0; PIECE];
        let Some(bytes) = (if is_ready { read_some(self.tty.input(), &mut buffer) } else { Some(&[][..]) }) else {
            return Some(Stop::HangUp);
        };
        for input in self.decoder.decode(bytes, Instant::now()) {
            self.display.key_pressed();
            match self.typing.take(input, &self.emulator, &mut self.outbox) {
                Effect::None => {}
                Effect::MenuChanged => self.display.window_spoiled(),
                Effect::Leave => return Some(Stop::HangUp),
            }
        }
        None
    }

    /// A host that takes no more is about to end, and what it was to be sent is dropped.
    fn write_host(&mut self) {
        self.outbox.send(Instant::now(), |bytes| write_some(self.host.as_fd(), bytes).unwrap_or(bytes.len()));
    }

    /// Says whether there was anything.
    fn read_host(&mut self) -> anyhow::Result<bool> {
        let mut buffer = [0; PIECE];
        let bytes = read_some(self.host.as_fd(), &mut buffer);
        self.is_host_open = bytes.is_some();
        let Some(bytes @ [_, ..]) = bytes else { return Ok(false) };
        if let Some(recorder) = &mut self.recorder {
            recorder.receive(bytes);
        }
        self.emulator.feed(bytes).context("the terminal's program failed")?;
        self.take_machine_output()?;
        Ok(true)
    }

    fn take_machine_output(&mut self) -> anyhow::Result<()> {
        let (replies, printed) = self.emulator.machine.take_output();
        self.outbox.add_reply(&replies);
        if let Some(printer) = &mut self.printer {
            printer.write(&printed);
        }
        if self.typing.menu.is_none() {
            self.display.screen_changed();
        }
        self.follow_size()
    }

    fn read_to_end(&mut self) -> anyhow::Result<()> {
        for _ in 0..LAST_PIECES {
            if !self.read_host()? {
                break;
            }
        }
        self.emulator.machine.finish().context("the terminal's program failed")?;
        self.take_machine_output()?;
        // The last frame may ring the bell. A terminal that has gone does not change the command's status.
        let frame = self.frame(Instant::now());
        let _ = self.tty.write(&frame);
        Ok(())
    }

    /// A slow terminal gets fewer frames, and never a backlog of them.
    fn frame_deadline(&self, now: Instant) -> Option<Instant> {
        self.display.deadline(now).filter(|_| !self.tty.is_behind())
    }

    fn frame(&mut self, now: Instant) -> String {
        let mut frame = self.display.start_frame(self.window, now);
        match &self.typing.menu {
            Some(menu) => menu.draw(self.window, &mut frame),
            None => self.display.paint(&self.emulator.machine, &mut frame),
        }
        frame
    }
}
