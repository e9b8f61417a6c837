//! The fast path: a finite automaton that is built while the program runs.
//!
//! A state is the registers at a read, less those that no longer matter. The first time a byte arrives in a state, the
//! interpreter works out the next state and the effects, and the automaton remembers both. From then on that byte costs
//! one table look-up, however many comparisons, calls and additions the program spends on it. A state in which all
//! printable ASCII just prints hands whole runs of text to the screen.
//!
//! Nothing here knows any terminal: it speeds up every program alike.

use rustc_hash::FxHashMap;

use super::Encoding;
use super::effect::{Effect, Fused};
use super::interpreter::{Interpreter, Registers, Stop};
use super::liveness;
use super::table::{Cell, INTERPRETED, MOST_STATES, QUIET, TEXT, Table, UNSEEN};
use super::terminal::{Terminal, utf8_len};
use super::unknown::LONGEST;
use crate::screen::Printing;

const MOST_EDGES: usize = 49_152;
/// A byte that takes more instructions than this is left to the interpreter, which counts their work.
const MOST_STEPS: u32 = 1024;
const MOST_EFFECTS: usize = 1 << 17;
/// A full automaton starts afresh after this many misses, in case the input has changed its habits.
const MOST_MISSES: u32 = 1 << 22;

/// The work of finding the state for some registers.
const LOOKUP_WORK: u64 = 80;

/// How a state prints runs of text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Text {
    printing: Printing,
    utf8: bool,
}

/// What one byte does in one state.
#[derive(Clone, Copy)]
struct Edge {
    settings: Fused,
    /// The places of the effects that follow the settings.
    effects: (u32, u32),
    /// Copied from the next state.
    text: Option<Text>,
}

struct State {
    registers: Registers,
    text: Option<Text>,
}

pub(super) struct Automaton {
    table: Table,
    states: Vec<State>,
    numbers: FxHashMap<Registers, u16>,
    edges: Vec<Edge>,
    effects: Vec<Effect>,
    misses: u32,
}

impl Automaton {
    pub fn new() -> Option<Self> {
        let unused = Edge { settings: Fused::NONE, effects: (0, 0), text: None };
        Some(Self {
            table: Table::new()?,
            states: Vec::new(),
            numbers: FxHashMap::default(),
            edges: vec![unused; usize::from(QUIET) + 1],
            effects: Vec::new(),
            misses: 0,
        })
    }

    fn is_full(&self) -> bool {
        self.states.len() == MOST_STATES || self.edges.len() == MOST_EDGES || self.effects.len() >= MOST_EFFECTS
    }

    pub fn is_stale(&self) -> bool {
        self.misses > MOST_MISSES
    }

    /// Takes as much of `input` as it can and returns how much. The next byte, if any, is for the interpreter.
    pub fn run(
        &mut self,
        interpreter: &Interpreter,
        registers: &mut Registers,
        terminal: &mut Terminal,
        input: &[u8],
        work_limit: u64,
    ) -> usize {
        if self.is_full() {
            self.misses += 1;
            if liveness::holds_arguments(interpreter.liveness(), registers) {
                return 0;
            }
        }
        terminal.screen.work += LOOKUP_WORK;
        let Some(mut state) = self.state(interpreter, terminal.encoding, *registers) else { return 0 };
        let mut at = 0;
        loop {
            (state, at) = self.follow(state, terminal, input, at, work_limit);
            let unseen = input.get(at).filter(|&&byte| self.table.get(state, byte).edge == UNSEEN);
            let Some(&byte) = unseen.filter(|_| !self.is_full() && terminal.screen.work <= work_limit) else { break };
            let cell = self.learn(interpreter, terminal, state, byte);
            self.table.set(state, byte, cell.unwrap_or(Cell { next: state, edge: INTERPRETED }));
        }
        *registers = self.states[usize::from(state)].registers;
        at
    }

    /// The hot loop. It follows known edges, and returns the state and the place where it can go no further.
    #[inline(never)]
    fn follow(
        &mut self,
        mut state: u16,
        terminal: &mut Terminal,
        input: &[u8],
        mut at: usize,
        work_limit: u64,
    ) -> (u16, usize) {
        while let Some(&byte) = input.get(at) {
            let (start, mut cell, mut len) = (at, self.table.get(state, byte), 1);
            if cell.edge == QUIET
                && let Some((last, more)) = self.table.cross(cell.next, &input[at + 1..])
            {
                (cell, len) = (last, 1 + more);
            }
            let text = match cell.edge {
                QUIET => {
                    (state, at) = (cell.next, at + len);
                    continue;
                }
                edge if edge > QUIET => {
                    let edge = &self.edges[usize::from(edge)];
                    edge.settings.apply(&mut terminal.screen);
                    for effect in edge.effects.0..edge.effects.1 {
                        terminal.apply(&self.effects[effect as usize]);
                    }
                    (state, at) = (cell.next, at + len);
                    edge.text
                }
                TEXT => self.states[usize::from(state)].text,
                _ => break,
            };
            if let Some(text) = text {
                at += terminal.screen.print_run(&input[at..], text.printing, text.utf8);
            }
            // A broken UTF-8 character starts no run.
            if at == start || terminal.screen.work > work_limit {
                break;
            }
        }
        (state, at)
    }

    /// The number of the state that these registers are in, which is added if there is room.
    fn state(&mut self, interpreter: &Interpreter, encoding: Encoding, mut registers: Registers) -> Option<u16> {
        liveness::normalise(interpreter.liveness(), &mut registers);
        if let Some(&number) = self.numbers.get(&registers) {
            return Some(number);
        }
        let number = Some(self.states.len() as u16).filter(|_| !self.is_full())?;
        self.states.push(State { registers, text: text_in(interpreter, encoding, &registers) });
        self.numbers.insert(registers, number);
        Some(number)
    }

    /// Works out the table's cell for a byte in a state.
    fn learn(&mut self, interpreter: &Interpreter, terminal: &mut Terminal, from: u16, byte: u8) -> Option<Cell> {
        let State { registers, text } = self.states[usize::from(from)];
        if text.is_some_and(|text| (b' '..=b'~').contains(&byte) || (text.utf8 && utf8_len(byte).is_some())) {
            return Some(Cell { next: from, edge: TEXT });
        }

        let (registers, effects) = rehearse(interpreter, registers, byte)?;
        let starts_character = |effect: &Effect| effect.printing().is_some() && utf8_len(effect.acc as u8).is_some();
        if terminal.encoding == Encoding::Utf8 && effects.iter().any(starts_character) {
            return None;
        }
        let next = self.state(interpreter, terminal.encoding, registers)?;
        if effects.is_empty() {
            return Some(Cell { next, edge: QUIET });
        }
        let (first, (settings, rest)) = (self.effects.len() as u32, Fused::new(&effects, &mut terminal.screen));
        self.effects.extend(rest);
        let (effects, text) = ((first, self.effects.len() as u32), self.states[usize::from(next)].text);
        self.edges.push(Edge { settings, effects, text });
        Some(Cell { next, edge: self.edges.len() as u16 - 1 })
    }
}

/// The registers after a byte and its effects, unless it needs the cursor or the input, or fails.
fn rehearse(interpreter: &Interpreter, mut registers: Registers, byte: u8) -> Option<(Registers, Vec<Effect>)> {
    let mut effects = Vec::new();
    let mut emit = |effect| effects.push(effect);
    interpreter.receive(&mut registers, byte.into(), &mut emit);
    let repeatable =
        registers.marked != LONGEST && interpreter.run(&mut registers, &mut { MOST_STEPS }, &mut emit) == Stop::Read;
    liveness::normalise(interpreter.liveness(), &mut registers);
    repeatable.then_some((registers, effects))
}

/// Tries each printable byte, to see whether they all just print and come back.
fn text_in(interpreter: &Interpreter, encoding: Encoding, registers: &Registers) -> Option<Text> {
    let printing_of = |byte: u8| match rehearse(interpreter, *registers, byte)? {
        (after, effects) if after == *registers && effects.len() == 1 && effects[0].acc == i16::from(byte) => {
            effects[0].printing()
        }
        _ => None,
    };
    let printing = printing_of(b'0').filter(|&printing| printing != Printing::Insert)?;
    let prints = |byte| printing_of(byte) == Some(printing);
    let mut first_bytes = (0..=u8::MAX).filter(|&byte| utf8_len(byte).is_some());
    (b' '..=b'~').all(prints).then(|| Text { printing, utf8: encoding == Encoding::Utf8 && first_bytes.all(prints) })
}
