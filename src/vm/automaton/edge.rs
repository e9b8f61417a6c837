//! What a path of the program does to the terminal, as operations that take their numbers when they run.

use super::state::{CURSOR_X, CURSOR_Y, MODE, NO_SLOT, Operand, Slots};
use crate::cap::escape::Escape;
use crate::cap::instruction::Opcode;
use crate::screen::pen::{Layer, PenChange};
use crate::screen::{Color, Quirks};
use crate::vm::op::{Effect, Op};
use crate::vm::pen;
use crate::vm::terminal::Terminal;
use crate::vm::unknown::{REPORT_WORK, UnknownLog};

/// Any effect can be the first kind. The next few are the commonest, and are spared its two switches.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Effect(Op, [Operand; 3]),
    Return,
    LineFeed,
    EraseRight,
    Place(Operand, Operand),
    Rgb(Layer, [Operand; 3]),
    Settings(Settings),
    ReadCursor,
    ReadMode(u8),
    Mark,
    Unknown,
}

/// Any number of effects that are known in advance and touch no cell, as two masks and a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Settings {
    pen: PenChange,
    /// All ones, or zero to forget the last character.
    keeps_last: u32,
}

impl Settings {
    pub const NONE: Self = Self { pen: PenChange::NONE, keeps_last: !0 };

    #[inline(always)]
    pub fn apply(&self, terminal: &mut Terminal) {
        terminal.screen.pen = self.pen.apply(terminal.screen.pen);
        terminal.screen.last_printed &= self.keeps_last;
    }
}

/// Some steps, and then some settings.
#[derive(Clone)]
pub(super) struct Edge {
    pub steps: Vec<Step>,
    pub settings: Settings,
}

impl Edge {
    pub const NONE: Self = Self { steps: Vec::new(), settings: Settings::NONE };

    pub fn is_quiet(&self) -> bool {
        self.steps.is_empty() && self.settings == Settings::NONE
    }

    pub fn add(&mut self, step: Step) {
        let earlier = std::mem::replace(&mut self.settings, Settings::NONE);
        self.steps.extend((earlier != Settings::NONE).then_some(Step::Settings(earlier)));
        self.steps.push(step);
    }

    /// `operands` are the accumulator, X and Y.
    pub fn add_effect(&mut self, op: Op, operands @ [acc, x, y]: [Operand; 3], quirks: Quirks) {
        let reads_x_and_y = op.escape.is_some_and(Escape::reads_x_and_y);
        let is_known = acc.slot == NO_SLOT && (!reads_x_and_y || (x.slot, y.slot) == (NO_SLOT, NO_SLOT));
        let change = |acc| pen::change(&Effect { op, acc, x: x.offset, y: y.offset }, quirks);
        let ignores_operands = || !reads_x_and_y && change(0) == change(-1) && op.opcode != Opcode::SetAttr;
        if let Some(change) = change(acc.offset).filter(|_| is_known || ignores_operands()) {
            self.settings.pen = self.settings.pen.then(change);
            return;
        }
        match (op.opcode, op.escape) {
            (_, Some(Escape::ForgetCharacter)) => self.settings.keeps_last = 0,
            (Opcode::Cr, _) => self.add(Step::Return),
            (Opcode::Lf, _) => self.add(Step::LineFeed),
            (Opcode::ClrEol, _) => self.add(Step::EraseRight),
            (_, Some(Escape::Place)) => self.add(Step::Place(x, y)),
            (_, Some(Escape::ForegroundRgb)) => self.add(Step::Rgb(Layer::Fore, [x, y, acc])),
            (_, Some(Escape::BackgroundRgb)) => self.add(Step::Rgb(Layer::Back, [x, y, acc])),
            _ => self.add(Step::Effect(op, operands)),
        }
    }
}

impl Step {
    /// `read` is the current piece of the input, as far as it has been read.
    #[inline(always)]
    pub fn run(&self, terminal: &mut Terminal, unknown: &mut UnknownLog, slots: &mut Slots, read: &[u8]) {
        let screen = &mut terminal.screen;
        match *self {
            Self::Effect(op, [acc, x, y]) => {
                terminal.apply(&Effect { op, acc: acc.value(slots), x: x.value(slots), y: y.value(slots) });
            }
            Self::Return => screen.carriage_return(),
            Self::LineFeed => {
                screen.count_row_work();
                screen.line_feed();
            }
            Self::EraseRight => {
                screen.count_row_work();
                screen.erase_to_end_of_line();
            }
            Self::Place(x, y) => screen.place(x.value(slots), y.value(slots)),
            Self::Rgb(layer, [red, green, blue]) => {
                let color = Color::Rgb(red.value(slots) as u8, green.value(slots) as u8, blue.value(slots) as u8);
                screen.pen = PenChange::color(layer, Some(color)).apply(screen.pen);
            }
            Self::Settings(ref settings) => settings.apply(terminal),
            Self::ReadCursor => (slots[usize::from(CURSOR_X)], slots[usize::from(CURSOR_Y)]) = screen.position(),
            Self::ReadMode(mode) => slots[usize::from(MODE)] = screen.has_mode_number(mode).into(),
            Self::Mark => unknown.mark(read.len()),
            Self::Unknown => {
                screen.work += REPORT_WORK;
                unknown.report(read);
            }
        }
    }
}
