//! The fast path: an automaton that is compiled from the program while it runs.
//!
//! A node is a point at which the program reads, or must know a number. The first time that a byte or a value comes
//! there, the path to the next node is [traced](trace) into an [edge](edge). From then on it costs one look-up, however
//! many comparisons, calls and additions the program spends on it. Numbers are [data](state), and make no nodes. A node
//! at which all printable ASCII just prints hands whole runs of text to the screen.
//!
//! Nothing here knows any terminal: it speeds up every program alike.

mod edge;
mod state;
mod table;
mod trace;

use edge::Edge;
use rustc_hash::FxHashMap;
use state::{Slots, State};
use table::{Cell, INTERPRETED, Node, QUIET, Table, Takes, UNSEEN};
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
    nodes: FxHashMap<State, Option<Node>>,
    edges: Vec<Edge>,
    steps: usize,
    slots: Slots,
}

/// The number that `bytes` start with, how many digits it has, and the byte after them. None past four digits.
#[inline(always)]
fn number_at_start_of(bytes: &[u8]) -> Option<(i16, usize, u8)> {
    let word = u64::from_le_bytes(*bytes.first_chunk::<8>()?);
    let digits = word ^ 0x30_3030_3030;
    // The top bit of each byte that is over 9. A carry can spoil only the bytes after the first of those.
    let others = (digits.wrapping_add(0x76_7676_7676) | digits) & 0x80_8080_8080;
    let bits = std::num::NonZero::new(others)?.trailing_zeros() - 7;
    let four = (digits << (32 - bits)) as u32;
    let pairs = (four.wrapping_mul(10) + (four >> 8)) & 0x00FF_00FF;
    Some(((pairs.wrapping_mul(100) + (pairs >> 16)) as i16, bits as usize / 8, (word >> bits) as u8))
}

impl Automaton {
    pub fn new() -> Self {
        let edges = vec![Edge::NONE; usize::from(QUIET) + 1];
        Self {
            table: Table::default(),
            states: Vec::new(),
            nodes: FxHashMap::default(),
            edges,
            steps: 0,
            slots: [0; 256],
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
                self.table.set(row, key, cell.unwrap_or(Cell { edge: INTERPRETED, ..Cell::default() }));
                run.terminal.screen.work += TRACE_WORK * std::mem::take(&mut tracer.work);
            }
            *registers = self.states[usize::from(node.row)].close(&self.slots);
        }
        run.terminal.screen.work += TRACE_WORK * tracer.work;
        at
    }

    /// The hot loop. It follows known cells, and returns the row and the key of the one that it stops at, if that is
    /// still to be worked out.
    #[inline(never)]
    fn follow(&mut self, node_out: &mut Node, at_out: &mut usize, run: &mut Run) -> Option<(u16, i16)> {
        let (Self { table, edges, slots, .. }, Run { terminal, unknown, input, work_limit, .. }) = (self, run);
        let (mut node, mut at, input) = (*node_out, *at_out, *input);
        // Takes a cell, which uses up `$len` bytes, or leaves the loop `$out`.
        macro_rules! take {
            ($out:lifetime, $cell:expr, $row:expr, $key:expr, $len:expr) => {{
                let cell = $cell;
                if cell.edge != QUIET {
                    if cell.edge < QUIET || terminal.screen.work > *work_limit {
                        break $out(cell.edge == UNSEEN).then_some(($row, $key.into()));
                    }
                    let edge = &edges[usize::from(cell.edge)];
                    edge.steps.iter().for_each(|step| step.run(terminal, unknown, slots, &input[..at + $len]));
                    edge.settings.apply(terminal);
                }
                (node, at) = (cell.next, at + $len);
                if cell.marks {
                    unknown.mark(at);
                }
            }};
        }
        let unseen = 'run: loop {
            while let Takes::Text(printing, utf8) = node.takes {
                at += terminal.screen.print_run(&input[at..], printing, utf8);
                let Some(&byte) = input.get(at) else { break 'run None };
                take!('run, table.of_byte(node.row, byte), node.row, byte, 1);
            }
            while node.takes == Takes::Byte {
                let Some(&byte) = input.get(at) else { break 'run None };
                take!('run, table.of_byte(node.row, byte), node.row, byte, 1);
            }
            while let Takes::Number(slot) = node.takes {
                let Some((number, digits, byte)) = number_at_start_of(&input[at..]) else { break 'run None };
                let row = node.row + u16::from(digits > 0);
                slots[usize::from(slot)] = number;
                take!('run, table.of_byte(row, byte), row, byte, digits + 1);
            }
            while let Takes::Value(slot) = node.takes {
                let value = slots[usize::from(slot)];
                terminal.screen.work += 1;
                take!('run, table.of_value(node.row, value), node.row, value, 0);
            }
        };
        (*node_out, *at_out) = (node, at);
        unseen.filter(|_| terminal.screen.work <= *work_limit)
    }

    /// The node for a state, which is added if need be.
    fn node(&mut self, tracer: &mut Tracer, state: State) -> Option<Node> {
        *self.nodes.entry(state).or_insert_with(|| {
            tracer.work += NODE_WORK / TRACE_WORK;
            let node = Node { takes: tracer.takes(&state)?, row: self.table.add_row() };
            self.states.push(state);
            if matches!(node.takes, Takes::Number(_)) {
                self.table.add_row();
                self.states.push(state);
            }
            Some(node)
        })
    }

    fn learn(&mut self, tracer: &mut Tracer, from: Node, row: u16, key: i16) -> Option<Cell> {
        let state = self.states[usize::from(row)];
        let path = match from.takes {
            Takes::Value(_) => tracer.after_value(state, key),
            _ if row == from.row => tracer.after_byte(state, key as u8),
            _ => tracer.after_number(state, key as u8),
        }?;
        let (next, marks) = (self.node(tracer, path.state)?, path.marks);
        if path.edge.is_quiet() {
            return Some(Cell { next, edge: QUIET, marks });
        }
        self.steps += path.edge.steps.len();
        self.edges.push(path.edge);
        Some(Cell { next, edge: self.edges.len() as u16 - 1, marks })
    }
}
