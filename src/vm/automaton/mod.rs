//! The fast path: an automaton that is compiled from the program while it runs.
//!
//! A node is a point at which the program reads, or must know a number. The first time that a byte or a value comes
//! there, the path to the next node is [traced](trace) into an [edge](edge). From then on it costs one look-up, however
//! many comparisons, calls and additions the program spends on it. Numbers are [data](state), and make no nodes. A node
//! at which all printable ASCII just prints hands whole runs of text to the screen.
//!
//! Nothing here knows any terminal: it speeds up every program alike.

mod edge;
mod memo;
mod numbers;
mod state;
mod table;
mod trace;

use edge::{Compiled, Step};
use memo::Memo;
use numbers::{Numbers, SPARE};
use rustc_hash::FxHashMap;
use state::{Slots, State};
use table::{Cell, MARKS, Row, SETS, STEPS, STOPS, Table, Takes, number_of};
use trace::Tracer;

use super::interpreter::Interpreter;
use super::registers::Registers;
use super::terminal::Terminal;
use super::unknown::UnknownLog;

const MOST_EDGES: usize = 60_000;
const MOST_STEPS: usize = 1 << 18;

/// The work of finding the node for some registers, of making one, and of tracing one instruction.
const LOOKUP_WORK: u64 = 80;
const NODE_WORK: u64 = 1000;
const TRACE_WORK: u64 = 8;
/// Looking at a value is counted once in this many times.
const LOOKS_PER_CHARGE: u8 = 16;

/// What a run of the automaton works on.
pub(super) struct Run<'a> {
    pub interpreter: &'a Interpreter,
    pub terminal: &'a mut Terminal,
    pub unknown: &'a mut UnknownLog,
    pub input: &'a [u8],
    pub work_limit: u64,
}

pub(super) struct Automaton {
    table: Table,
    /// The state of each of the table's rows.
    states: Vec<State>,
    /// None for a state that only the interpreter can leave.
    nodes: FxHashMap<State, Option<Cell>>,
    edges: Vec<Compiled>,
    steps: usize,
    slots: Slots,
    memo: Memo,
}

impl Automaton {
    pub fn new() -> Self {
        Self {
            table: Table::default(),
            states: Vec::new(),
            nodes: FxHashMap::default(),
            edges: Vec::new(),
            steps: 0,
            slots: [0; 256],
            memo: Memo::new(),
        }
    }

    fn is_full(&self) -> bool {
        self.table.is_full()
            || self.edges.len() >= MOST_EDGES
            || self.steps >= MOST_STEPS
            || self.nodes.len() >= MOST_EDGES
    }

    /// Goes on from `at` as far as it can, and returns where that is. The interpreter must take the next step.
    pub fn run(&mut self, registers: &mut Registers, run: &mut Run, mut at: usize) -> usize {
        if self.is_full() {
            *self = Self::new();
        }
        let (encoding, quirks) = (run.terminal.encoding, run.terminal.screen.quirks);
        let mut tracer = Tracer { interpreter: run.interpreter, encoding, quirks, work: LOOKUP_WORK / TRACE_WORK };
        let mut state = State::of(*registers, &mut self.slots);
        state.normalise(run.interpreter.liveness());
        if let Some(mut node) = self.node(&mut tracer, state) {
            while let Some((row, key)) = self.follow(&mut node, &mut at, run).filter(|_| !self.is_full()) {
                let cell = self.learn(&mut tracer, node, row, key);
                self.table.set(row, key, cell.unwrap_or(Cell::INTERPRETED));
                run.terminal.screen.work += TRACE_WORK * std::mem::take(&mut tracer.work);
            }
            *registers = self.states[number_of(node.row())].close(&self.slots);
        }
        run.terminal.screen.work += TRACE_WORK * tracer.work;
        at
    }

    /// The hot loop. It follows known cells, and returns the row and the key of the one that it stops at, if that is
    /// still to be worked out.
    #[inline(never)]
    fn follow(&mut self, node_out: &mut Cell, at_out: &mut usize, run: &mut Run) -> Option<(Row, i16)> {
        let (Self { table, states, edges, slots, memo, .. }, Run { terminal, unknown, input, work_limit, .. }) =
            (self, run);
        let (cells, edges, input) = (&table.cells[..], &edges[..], *input);
        let (mut node, mut at, mut spare) = (*node_out, *at_out, SPARE);
        let of_byte = |row: Row, byte: u8| cells[row as usize + usize::from(byte)];
        // Takes a cell, which uses up `$len` bytes, or leaves the loop `$out`.
        macro_rules! take {
            ($out:lifetime, $cell:expr, $row:expr, $key:expr, $len:expr) => {{
                let cell: Cell = $cell;
                if cell.has(STEPS) {
                    if cell.has(STOPS) || terminal.screen.work > *work_limit {
                        break $out(cell == Cell::UNSEEN).then_some(($row, $key.into()));
                    }
                    if let Some(steps) = edges[cell.edge()].run_common_step(terminal, slots) {
                        edge::run_steps(steps, terminal, unknown, slots, &input[..at + $len]);
                    }
                }
                if cell.has(SETS) {
                    edges[cell.edge()].settings.apply(terminal);
                }
                (node, at) = (cell, at + $len);
            }};
        }
        // Takes the cell of a byte, which may be marked.
        macro_rules! read {
            ($out:lifetime, $row:expr, $byte:expr, $len:expr) => {{
                take!($out, of_byte($row, $byte), $row, $byte, $len);
                if node.has(MARKS) {
                    unknown.mark(at);
                }
            }};
        }
        let unseen = 'run: loop {
            while node.takes_text() {
                let Some(&(mut byte)) = input.get(at) else { break 'run None };
                if byte >= b' ' {
                    let (printing, utf8) = node.text();
                    at += terminal.screen.print_run(&input[at..], printing, utf8);
                    let Some(&next) = input.get(at) else { break 'run None };
                    byte = next;
                }
                read!('run, node.row(), byte, 1);
            }
            while node.takes_byte() {
                let Some(&byte) = input.get(at) else { break 'run None };
                read!('run, node.row(), byte, 1);
            }
            while node.takes_number() {
                let mut numbers = Numbers::from(input, at, &mut spare);
                if let Some(len) = numbers.list_len() {
                    if let Some((next, settings)) = memo.recall(node.row(), &numbers, len) {
                        settings.apply(terminal);
                        (node, at) = (*next, at + len);
                        break;
                    }
                    let list = &numbers.bytes()[..len];
                    if memo.is_time_to_learn()
                        && let Some(result) = memo::settings_of_list(table, states, edges, node, list)
                    {
                        memo.keep(node.row(), numbers, len, result);
                    }
                }
                let last = loop {
                    let Some((number, digits, byte)) = numbers.peek() else { break None };
                    let row = node.row_after(digits);
                    slots[node.slot()] = number;
                    let cell = of_byte(row, byte);
                    if !cell.is_separator() {
                        break Some((row, byte, digits));
                    }
                    node = cell;
                    numbers.pass();
                };
                at += numbers.passed();
                match last {
                    Some((row, byte, digits)) => read!('run, row, byte, digits + 1),
                    None if numbers.passed() == 0 => break 'run None,
                    None => {}
                }
            }
            while node.takes_value() {
                let (row, value) = (node.row(), slots[node.slot()]);
                take!('run, table.of_value(row, value), row, value, 0);
            }
        };
        (*node_out, *at_out) = (node, at);
        unseen.filter(|_| terminal.screen.work <= *work_limit)
    }

    /// The node for a state, which is added if need be.
    fn node(&mut self, tracer: &mut Tracer, state: State) -> Option<Cell> {
        *self.nodes.entry(state).or_insert_with(|| {
            tracer.work += NODE_WORK / TRACE_WORK;
            let (takes, row) = (tracer.takes(&state)?, self.table.add_row());
            self.states.push(state);
            if matches!(takes, Takes::Number(_)) {
                self.table.add_row();
                self.states.push(state);
            }
            Some(Cell::of_node(row, takes))
        })
    }

    fn learn(&mut self, tracer: &mut Tracer, from: Cell, row: Row, key: i16) -> Option<Cell> {
        let state = self.states[number_of(row)];
        let mut path = match () {
            () if from.takes_value() => tracer.after_value(state, key),
            () if row == from.row() => tracer.after_byte(state, key as u8),
            () => tracer.after_number(state, key as u8),
        }?;
        if from.takes_value() && std::mem::take(&mut path.marks) {
            path.edge.steps.push(Step::Mark);
        }
        // No long way from one read to the next is free.
        if path.state.looks % LOOKS_PER_CHARGE == LOOKS_PER_CHARGE - 1 {
            path.edge.steps.push(Step::Charge(4 * u16::from(LOOKS_PER_CHARGE)));
        }
        let flag = |holds, flag| if holds { flag } else { 0 };
        let flags =
            flag(path.marks, MARKS) | flag(!path.edge.steps.is_empty(), STEPS) | flag(!path.edge.is_quiet(), SETS);
        let cell = self.node(tracer, path.state)?.reached_by(self.edges.len() as u16, flags);
        self.steps += path.edge.steps.len();
        self.edges.extend(cell.has(SETS).then(|| path.edge.into()));
        Some(cell)
    }
}
