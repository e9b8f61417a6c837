//! The machine that runs a .TRM program on the bytes that a host sent.
//!
//! ```
//! use termcapd::cap::{Target, assemble};
//! use termcapd::vm::{Config, Machine, Program};
//!
//! let trm = assemble(b"name \"glass\"  start: getch send jmp start  keys: endkeys", None, Target::V1_04)?.trm;
//! let mut machine = Machine::new(&Program::load(&trm)?, &Config::default())?;
//! machine.feed(b"hel")?;
//! machine.feed(b"lo")?;
//! machine.finish()?;
//! assert_eq!(machine.screen().line(0), "hello");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automaton;
mod config;
mod effect;
mod interpreter;
mod liveness;
mod program;
mod table;
mod terminal;
#[cfg(test)]
mod tests;
mod unknown;

use automaton::Automaton;
pub use config::{Config, Encoding, Model};
use interpreter::{END_OF_INPUT, Fault, Interpreter, MOST_STEPS, Registers, Stop};
pub use program::{KeyTable, Program};
use terminal::Terminal;
pub use unknown::Unknown;
use unknown::{LONGEST, UnknownLog};

use crate::cap::Target;
use crate::screen::{Quirks, Screen};

/// Shorter input is interpreted, as the automaton would not pay for its table.
const WARM_UP: u64 = 32 << 10;
/// The most bytes between two looks at the work limit.
const PIECE: usize = 64 << 10;
/// Programs count rows and columns in signed 16-bit registers, and add to them.
const LARGEST_SIZE: usize = 10_000;
/// The work of a byte that the interpreter handles, besides its instructions, and of listing a sequence.
const BYTE_WORK: u64 = 12;

/// Why a run cannot go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct RunError(Cause);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("a screen of {0} rows and {1} columns is not possible: each must be from 1 to {LARGEST_SIZE}")]
    Size(usize, usize),
    #[error("{fault}, at address {address} of the program, after {offset} bytes of input")]
    Fault { fault: Fault, address: u16, offset: u64 },
    #[error("the run is over its work limit of {limit}, after {offset} bytes of input")]
    Work { limit: u64, offset: u64 },
}

impl RunError {
    /// Whether the run has used up [`Config::work_limit`]. If not, the program or the size is at fault.
    pub fn is_over_limit(&self) -> bool {
        matches!(self.0, Cause::Work { .. })
    }
}

/// A running terminal.
pub struct Machine {
    interpreter: Interpreter,
    registers: Registers,
    terminal: Terminal,
    unknown: UnknownLog,
    automaton: Option<Automaton>,
    /// The offset from which the automaton is used.
    warm_at: u64,
    work_limit: u64,
    error: Option<RunError>,
}

impl Machine {
    /// Starts the program on a blank screen, and runs it until it wants a byte.
    ///
    /// # Errors
    /// The size is impossible, or the program fails before it reads.
    pub fn new(program: &Program, config: &Config) -> Result<Self, RunError> {
        let &Config { rows, cols, model, encoding, history, work_limit } = config;
        if ![rows, cols].iter().all(|size| (1..=LARGEST_SIZE).contains(size)) {
            return Err(RunError(Cause::Size(rows, cols)));
        }
        let (pc, old) = (model == Model::Uwpc, program.0.target < Target::V1_04);
        let quirks = Quirks { pc, uwpc_2_03: pc && !old, spares_cursor: old };
        let (width, height) = (cols as i16, rows as i16);
        let mut machine = Self {
            interpreter: Interpreter { program: program.clone(), model, width, height, uwpc_2_03: quirks.uwpc_2_03 },
            registers: Registers { pc: program.0.start, ..Registers::default() },
            terminal: Terminal::new(Screen::new(rows, cols, quirks, history), program.0.strings.clone()),
            unknown: UnknownLog::default(),
            automaton: None,
            warm_at: WARM_UP,
            work_limit,
            error: None,
        };
        machine.set_encoding(encoding);
        machine.interpret(None, &[])?;
        Ok(machine)
    }

    /// Changes how the text from here on is read. UW/PC has only 8-bit text.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.terminal.encoding = if self.terminal.screen.quirks.pc { Encoding::EightBit } else { encoding };
        self.automaton = None;
    }

    /// Runs the program on the next bytes. The input may be cut into pieces anywhere.
    ///
    /// # Errors
    /// The program loops or overruns its stack, or the work limit is used up. Every later call gives the same error.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), RunError> {
        for piece in bytes.chunks(PIECE) {
            self.unless_failed(|machine| machine.feed_piece(piece))?;
        }
        Ok(())
    }

    /// Ends the input: settles a sequence that might have been the start of a longer one, and completes the history.
    ///
    /// # Errors
    /// As for [`feed`](Self::feed).
    pub fn finish(&mut self) -> Result<(), RunError> {
        self.unless_failed(|machine| {
            if machine.registers.wakes_at_end {
                machine.interpret(Some(END_OF_INPUT), &[])?;
            }
            machine.terminal.screen.record_page();
            machine.check_work(&[])
        })
    }

    /// The screen as it stands.
    pub fn screen(&self) -> &Screen {
        &self.terminal.screen
    }

    /// How often the bell has rung.
    pub fn bells(&self) -> u64 {
        self.terminal.bells
    }

    /// What the terminal has sent to the host, up to a megabyte.
    pub fn replies(&self) -> &[u8] {
        &self.terminal.replies
    }

    /// The window's title, with no control characters.
    pub fn title(&self) -> String {
        terminal::text_of(&self.terminal.title)
    }

    /// The key table in force.
    pub fn keys(&self) -> KeyTable {
        let code = &self.interpreter.program.0;
        code.key_table(self.terminal.key_table.unwrap_or(code.header.keys))
    }

    /// The first thousand distinct sequences that the program swallowed without acting on them.
    pub fn unknown(&self) -> &[Unknown] {
        &self.unknown.list
    }

    /// With [`Config::history`], the lines that have scrolled off or been cleared since the last call. After
    /// [`finish`](Self::finish) they end with the last screen.
    pub fn take_history(&mut self) -> String {
        self.terminal.screen.take_history()
    }

    fn unless_failed(&mut self, work: impl FnOnce(&mut Self) -> Result<(), RunError>) -> Result<(), RunError> {
        if self.error.is_none() {
            self.error = work(self).err();
        }
        self.error.clone().map_or(Ok(()), Err)
    }

    fn feed_piece(&mut self, piece: &[u8]) -> Result<(), RunError> {
        if self.automaton.as_ref().is_none_or(Automaton::is_stale) && self.unknown.offset_after(piece) > self.warm_at {
            self.automaton = None;
            self.automaton = Automaton::new();
        }
        let mut at = 0;
        while at < piece.len() {
            if let Some(automaton) = self.automaton.as_mut().filter(|_| !self.terminal.is_inside_character()) {
                let (registers, terminal) = (&mut self.registers, &mut self.terminal);
                at += automaton.run(&self.interpreter, registers, terminal, &piece[at..], self.work_limit);
                self.check_work(&piece[..at])?;
            }
            if let Some(&byte) = piece.get(at) {
                at += 1;
                if !self.terminal.continue_character(byte) {
                    self.interpret(Some(byte.into()), &piece[..at])?;
                }
            }
        }
        self.unknown.end_piece(piece);
        Ok(())
    }

    /// Gives the program `byte` and runs it to its next read. `read` is the current piece, as far as that byte.
    fn interpret(&mut self, byte: Option<i16>, read: &[u8]) -> Result<(), RunError> {
        let Self { interpreter, registers, terminal, unknown, work_limit, .. } = self;
        if let Some(byte) = byte {
            interpreter.receive(registers, byte, &mut |effect| terminal.apply(&effect));
            if registers.marked == LONGEST {
                unknown.capture(read, LONGEST);
            }
        }
        let mut steps = MOST_STEPS;
        loop {
            let stop = interpreter.run(registers, &mut steps, &mut |effect| {
                if terminal.screen.work <= *work_limit {
                    terminal.apply(&effect);
                }
            });
            terminal.screen.work += BYTE_WORK;
            match stop {
                Stop::Read => break,
                Stop::Cursor => (registers.x, registers.y) = terminal.screen.position(),
                Stop::Unknown => unknown.report(read, std::mem::take(&mut registers.marked)),
                Stop::Fault(fault) => {
                    let address = interpreter.program.0.addresses[usize::from(registers.pc)];
                    return Err(RunError(Cause::Fault { fault, address, offset: unknown.offset_after(read) }));
                }
            }
        }
        terminal.screen.work += u64::from(MOST_STEPS - steps);
        self.check_work(read)
    }

    fn check_work(&self, read: &[u8]) -> Result<(), RunError> {
        if self.terminal.screen.work <= self.work_limit.min(u64::MAX / 4) {
            return Ok(());
        }
        Err(RunError(Cause::Work { limit: self.work_limit, offset: self.unknown.offset_after(read) }))
    }
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Machine").field("screen", self.screen()).finish_non_exhaustive()
    }
}
