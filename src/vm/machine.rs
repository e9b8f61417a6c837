//! A running terminal: it feeds the program, by the interpreter or the automaton, and holds what came of it.

use super::automaton::{Automaton, Run};
use super::config::{Config, Cookies, Encoding, Model};
use super::error::{Cause, LARGEST_SIZE, Overrun, RunError};
use super::interpreter::{END_OF_INPUT, Interpreter, MOST_STEPS, Stop};
use super::liveness::Live;
use super::program::{KeyTable, Program};
use super::registers::Registers;
use super::terminal::Terminal;
use super::text;
use super::unknown::{REPORT_WORK, Unknown, UnknownLog};
use crate::cap::Target;
use crate::cap::escape::{MachineMode, SHIFTED};
use crate::cap::instruction::Opcode;
use crate::screen::{CODE_PAGE_437, DEC_MULTINATIONAL, LATIN_1, Printing, Quirks, Screen};

/// Shorter input is interpreted, as the automaton would not pay for its table.
const WARM_UP: u64 = 32 << 10;
/// The most bytes between two looks at the work limit.
const PIECE: usize = 64 << 10;
/// The work of a byte that the interpreter handles, besides its instructions.
const BYTE_WORK: u64 = 12;
/// The controls that are no glyphs in a picture for the PC.
const ART_CONTROLS: &[u8] = b"\0\x07\x08\t\n\r\x1b";

/// A running terminal.
pub struct Machine {
    interpreter: Interpreter,
    registers: Registers,
    terminal: Terminal,
    unknown: UnknownLog,
    overruns: Vec<Overrun>,
    automaton: Option<Automaton>,
    /// The offset from which the automaton is used.
    pub(super) warm_at: u64,
    art: bool,
    /// What the interpreter has passed since [`Self::step`] last looked.
    passed: Step,
    work_limit: u64,
    error: Option<RunError>,
}

/// What a byte was to the program.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Step {
    /// It starts a sequence, or is a character of text.
    pub starts: bool,
    /// It ends a sequence that is unknown.
    pub unknown: bool,
}

fn check_size(rows: usize, cols: usize) -> Result<(), RunError> {
    let is_possible = [rows, cols].iter().all(|size| (1..=LARGEST_SIZE).contains(size));
    is_possible.then_some(()).ok_or(RunError(Cause::Size(rows, cols)))
}

impl Machine {
    /// Starts the program on a blank screen, and runs it until it wants a byte.
    ///
    /// # Errors
    /// The size is impossible, or the program fails before it reads.
    pub fn new(program: &Program, config: &Config) -> Result<Self, RunError> {
        let &Config { rows, cols, model, art, work_limit, .. } = config;
        check_size(rows, cols)?;
        let (pc, old) = (model == Model::Uwpc, program.0.target < Target::V1_04);
        let quirks = Quirks {
            pc,
            uwpc_2_03: pc && !old,
            spares_cursor: old,
            no_cookies: config.cookies == Cookies::None,
            holds_last_wrap: art && !pc,
            fixed_size: config.fixed_size,
        };
        let (width, height) = (cols as i16, rows as i16);
        let mut machine = Self {
            interpreter: Interpreter { program: program.clone(), model, width, height, uwpc_2_03: quirks.uwpc_2_03 },
            registers: Registers { pc: program.0.start, ..Registers::default() },
            terminal: Terminal::new(Screen::new(rows, cols, quirks), program.0.strings.clone()),
            unknown: UnknownLog::default(),
            overruns: Vec::new(),
            automaton: None,
            // Only the interpreter knows where each overrun happens, and which bytes are inside a sequence.
            warm_at: if pc || art { u64::MAX } else { WARM_UP },
            art,
            passed: Step::default(),
            work_limit,
            error: None,
        };
        if config.history {
            machine.terminal.screen.keep_history(config.join);
        }
        machine.terminal.answerback.clone_from(&config.answerback);
        machine.set_encoding(config.encoding);
        machine.interpret(None, &[])?;
        Ok(machine)
    }

    /// Changes how the text from here on is read. UW/PC has only code page 437.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.terminal.encoding = if self.terminal.screen.quirks.pc { Encoding::EightBit } else { encoding };
        self.terminal.screen.charsets.code_page = match self.terminal.encoding {
            Encoding::Latin1 => &LATIN_1,
            Encoding::Dec => &DEC_MULTINATIONAL,
            Encoding::Utf8 | Encoding::EightBit => &CODE_PAGE_437,
        };
        self.automaton = None;
    }

    /// Runs the program on the next bytes. The input may be cut into pieces anywhere.
    ///
    /// # Errors
    /// The program loops or overruns its stack, or the work limit is used up. Every later call gives the same error.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), RunError> {
        self.unless_failed(|machine| bytes.chunks(PIECE).try_for_each(|piece| machine.feed_piece(piece)))
    }

    /// Feeds one byte to the interpreter. This cuts an input into sequences just as the program does.
    pub(crate) fn step(&mut self, byte: u8) -> Result<Step, RunError> {
        let opcode = self.interpreter.op(&self.registers).opcode;
        let is_printed = opcode.follows_getch() && opcode != Opcode::GetArg && byte >= b' ';
        self.passed = Step { starts: is_printed, unknown: false };
        self.take_byte(byte, &[byte])?;
        self.unknown.end_piece(&[byte]);
        Ok(self.passed)
    }

    /// Changes the screen's size, as a window's user does. Rows and columns are cut or added, and no text moves sideways.
    ///
    /// # Errors
    /// The size is impossible, or as for [`feed`](Self::feed).
    pub fn resize(&mut self, rows: usize, cols: usize) -> Result<(), RunError> {
        check_size(rows, cols)?;
        self.unless_failed(|machine| {
            machine.terminal.screen.resize(rows, cols);
            machine.follow_size();
            machine.check_work(&[])
        })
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
            machine.terminal.screen.leave_status();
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
        &self.terminal.replies.0
    }

    /// What the terminal has sent to its printer, up to 16 megabytes.
    pub fn printed(&self) -> &[u8] {
        &self.terminal.printed.0
    }

    /// The same as text, with its controls.
    pub(crate) fn printed_text(&self) -> String {
        text::decode(self.printed(), self.screen().charsets.code_page)
    }

    /// The replies and the printer's bytes since the last call.
    pub(crate) fn take_output(&mut self) -> (Vec<u8>, Vec<u8>) {
        (std::mem::take(&mut self.terminal.replies.0), std::mem::take(&mut self.terminal.printed.0))
    }

    /// The window's title, with no control characters.
    pub fn title(&self) -> String {
        text::text_of(&self.terminal.title.0, Some(self.screen().charsets.code_page))
    }

    /// The key table in force.
    pub fn keys(&self) -> KeyTable {
        let code = &self.interpreter.program.0;
        code.key_table(self.terminal.key_table.unwrap_or(code.header.keys))
    }

    /// What the host has told a function key to send. F1 is number 1.
    pub fn programmed_key(&self, number: u8, shifted: bool) -> Option<&[u8]> {
        let key = i16::from(number) + if shifted { SHIFTED } else { 0 };
        self.terminal.programmed_keys.get(&key).map(Vec::as_slice)
    }

    /// The first thousand distinct sequences that the program swallowed without acting on them.
    pub fn unknown(&self) -> &[Unknown] {
        &self.unknown.list
    }

    /// How many unknown sequences have come, listed or not.
    pub(crate) fn unknown_count(&self) -> u64 {
        self.unknown.count
    }

    /// On the `uwpc` machine, each way in which the program has gone outside the screen or the argument array.
    pub fn overruns(&self) -> &[Overrun] {
        &self.overruns
    }

    /// With [`Config::history`], the lines that have scrolled off or been cleared since the last call. After
    /// [`finish`](Self::finish) they end with the last screen.
    pub fn take_history(&mut self) -> String {
        self.terminal.screen.take_history()
    }

    /// False while the bytes last read may yet be listed as unknown.
    pub(crate) fn is_between_sequences(&self) -> bool {
        !Live::at(self.interpreter.liveness(), &self.registers).has(Live::MARK)
    }

    fn unless_failed(&mut self, work: impl FnOnce(&mut Self) -> Result<(), RunError>) -> Result<(), RunError> {
        if self.error.is_none() {
            self.error = work(self).err();
            self.terminal.screen.carry_looks();
        }
        self.error.clone().map_or(Ok(()), Err)
    }

    fn feed_piece(&mut self, piece: &[u8]) -> Result<(), RunError> {
        let (mut at, is_warm) = (0, self.unknown.offset_after(piece) > self.warm_at);
        while at < piece.len() {
            if is_warm && !self.terminal.is_inside_character() && !self.is_copying() {
                let Self { interpreter, terminal, unknown, work_limit, .. } = self;
                let mut run = Run { interpreter, terminal, unknown, input: piece, work_limit: *work_limit };
                at = self.automaton.get_or_insert_with(Automaton::new).run(&mut self.registers, &mut run, at);
                self.interpret(None, &piece[..at])?;
            }
            if at < piece.len() {
                at += 1;
                self.take_byte(piece[at - 1], &piece[..at])?;
            }
        }
        self.unknown.end_piece(piece);
        Ok(())
    }

    fn is_copying(&self) -> bool {
        self.terminal.screen.has_mode(MachineMode::CopyToPrinter)
    }

    /// `read` is the current piece, which ends with `byte`.
    fn take_byte(&mut self, byte: u8, read: &[u8]) -> Result<(), RunError> {
        let was_copying = self.is_copying();
        if self.art && byte < b' ' && !ART_CONTROLS.contains(&byte) && self.is_between_sequences() {
            self.terminal.screen.print(CODE_PAGE_437[usize::from(byte)], Printing::Send);
        } else if !self.terminal.continue_character(byte) {
            self.interpret(Some(byte.into()), read)?;
        }
        if was_copying && self.is_copying() {
            self.terminal.printed.add(&[byte]);
        } else if was_copying {
            // The sequence that ends the copying is not for the printer.
            let printed = &mut self.terminal.printed.0;
            printed.truncate(printed.len().saturating_sub(self.unknown.marked_len(read).saturating_sub(1)));
        }
        Ok(())
    }

    /// Gives the program `byte` and runs it to its next read. `read` is the current piece, as far as that byte.
    fn interpret(&mut self, byte: Option<i16>, read: &[u8]) -> Result<(), RunError> {
        let Self { interpreter, registers, terminal, unknown, passed, work_limit, .. } = self;
        if let Some(byte) = byte {
            interpreter.receive(registers, byte, &mut |effect| terminal.apply(&effect));
        }
        let mut steps = MOST_STEPS;
        loop {
            let stop = interpreter.run(registers, &mut steps, &mut |effect| {
                if terminal.screen.work <= *work_limit {
                    terminal.apply(&effect);
                }
            });
            match stop {
                Stop::Read => break,
                Stop::Cursor => (registers.x, registers.y) = terminal.screen.position(),
                Stop::Mode(mode) => registers.acc = terminal.screen.has_mode_number(mode).into(),
                Stop::Mark => {
                    passed.starts = true;
                    unknown.mark(read.len());
                }
                Stop::Unknown => {
                    passed.unknown = true;
                    terminal.screen.work += REPORT_WORK;
                    unknown.report(read);
                }
                Stop::Fault(fault) => {
                    let address = interpreter.program.0.addresses[usize::from(registers.pc)];
                    return Err(RunError(Cause::Fault { fault, address, offset: unknown.offset_after(read) }));
                }
            }
        }
        terminal.screen.work += BYTE_WORK + u64::from(MOST_STEPS - steps);
        self.note_overruns(read);
        self.follow_size();
        self.check_work(read)
    }

    fn note_overruns(&mut self, read: &[u8]) {
        let of_array = std::mem::take(&mut self.registers.overran).then_some("an argument past the eighth is used");
        for cause in of_array.into_iter().chain(self.terminal.screen.overrun.take()) {
            if self.overruns.iter().all(|overrun| overrun.cause != cause) {
                self.overruns.push(Overrun { cause, offset: self.unknown.offset_after(read) });
            }
        }
    }

    /// The automaton has the old `width` and `height` compiled in.
    fn follow_size(&mut self) {
        let size = (self.screen().cols() as i16, self.screen().rows() as i16);
        if size != (self.interpreter.width, self.interpreter.height) {
            (self.interpreter.width, self.interpreter.height) = size;
            self.automaton = None;
        }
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
