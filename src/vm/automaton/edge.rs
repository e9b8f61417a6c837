//! What a path of the program does to the terminal, as operations that take their numbers when they run.

use super::state::{CURSOR_X, CURSOR_Y, MODE, NO_SLOT, Operand, Slot, Slots};
use crate::cap::escape::Escape;
use crate::cap::instruction::Opcode;
use crate::screen::pen::{Layer, PenChange};
use crate::screen::{Color, Quirks};
use crate::vm::op::{Effect, Op};
use crate::vm::pen;
use crate::vm::terminal::Terminal;
use crate::vm::unknown::{REPORT_WORK, UnknownLog};

/// Any effect can be the first kind. The next few are spared its two switches. Those as far as `Rgb` are common.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Effect(Op, [Operand; 3]),
    Return,
    LineFeed,
    EraseRight,
    Place(Operand, Operand),
    Row(Operand),
    Designate(u8, u8),
    /// Red, green and blue are just as they were read.
    Rgb(Layer, Slot, Slot, Slot),
    Pen(PenChange),
    Forget,
    ReadCursor,
    ReadMode(u8),
    Mark,
    Unknown,
    /// Counts as this much work.
    Charge(u16),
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

    fn then(self, next: Self) -> Self {
        Self { pen: self.pen.then(next.pen), keeps_last: self.keeps_last & next.keeps_last }
    }

    #[inline(always)]
    pub fn apply(&self, terminal: &mut Terminal) {
        terminal.screen.pen = self.pen.apply(terminal.screen.pen);
        terminal.screen.last_printed &= self.keeps_last;
    }
}

/// Some steps, and then some settings.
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
        self.steps.extend((earlier.pen != PenChange::NONE).then_some(Step::Pen(earlier.pen)));
        self.steps.extend((earlier.keeps_last == 0).then_some(Step::Forget));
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
        let are_as_read = operands.iter().all(|operand| operand.offset == 0);
        match (op.opcode, op.escape) {
            (_, Some(Escape::ForgetCharacter)) => self.settings.keeps_last = 0,
            (Opcode::Cr, _) => self.add(Step::Return),
            (Opcode::Lf, _) => self.add(Step::LineFeed),
            (Opcode::ClrEol, _) => self.add(Step::EraseRight),
            (_, Some(Escape::Place)) => self.add(Step::Place(x, y)),
            (_, Some(Escape::ToRow)) => self.add(Step::Row(acc)),
            (_, Some(Escape::Designate(operand))) => self.add(Step::Designate(operand >> 4, operand & 15)),
            (_, Some(Escape::ForegroundRgb)) if are_as_read => {
                self.add(Step::Rgb(Layer::Fore, x.slot, y.slot, acc.slot))
            }
            (_, Some(Escape::BackgroundRgb)) if are_as_read => {
                self.add(Step::Rgb(Layer::Back, x.slot, y.slot, acc.slot))
            }
            _ => self.add(Step::Effect(op, operands)),
        }
    }
}

/// An edge in the form in which it is run. A lone step is found with no pointer to follow.
#[repr(align(64))]
pub(super) struct Compiled {
    pub settings: Settings,
    /// If there are more steps, it is one that is not common.
    only: Step,
    steps: Box<[Step]>,
}

impl From<Edge> for Compiled {
    fn from(Edge { steps, settings }: Edge) -> Self {
        Self { settings, only: if let [only] = steps[..] { only } else { Step::Mark }, steps: steps.into() }
    }
}

impl Compiled {
    /// `earlier` and then the whole edge, if with these numbers that only changes settings.
    pub fn after(&self, earlier: Settings, slots: &Slots) -> Option<Settings> {
        let of_steps = self.steps.iter().try_fold(earlier, |settings, step| {
            let Step::Rgb(layer, red, green, blue) = *step else { return None };
            Some(settings.then(Settings { pen: rgb(layer, [red, green, blue], slots), ..Settings::NONE }))
        });
        Some(of_steps?.then(self.settings))
    }

    /// Returns the steps instead, if they are not one of the common ones alone.
    #[inline(always)]
    pub fn run_common_step(&self, terminal: &mut Terminal, slots: &Slots) -> Option<&[Step]> {
        (!self.only.run_if_common(terminal, slots)).then_some(&self.steps)
    }
}

/// `read` is the current piece of the input, as far as it has been read.
#[inline(never)]
pub(super) fn run_steps(
    steps: &[Step],
    terminal: &mut Terminal,
    unknown: &mut UnknownLog,
    slots: &mut Slots,
    read: &[u8],
) {
    for step in steps {
        let screen = &mut terminal.screen;
        match *step {
            Step::Pen(change) => screen.pen = change.apply(screen.pen),
            Step::Forget => screen.last_printed = 0,
            Step::ReadCursor => (slots[usize::from(CURSOR_X)], slots[usize::from(CURSOR_Y)]) = screen.position(),
            Step::ReadMode(mode) => slots[usize::from(MODE)] = screen.has_mode_number(mode).into(),
            Step::Mark => unknown.mark(read.len()),
            Step::Unknown => {
                screen.work += REPORT_WORK;
                unknown.report(read);
            }
            Step::Charge(work) => screen.work += u64::from(work),
            _ => _ = step.run_if_common(terminal, slots),
        }
    }
}

impl Step {
    #[inline(always)]
    fn run_if_common(&self, terminal: &mut Terminal, slots: &Slots) -> bool {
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
            Self::Row(y) => screen.move_to_row(y.value(slots)),
            Self::Designate(g, set) => screen.charsets.designate(g, set),
            Self::Rgb(layer, red, green, blue) => screen.pen = rgb(layer, [red, green, blue], slots).apply(screen.pen),
            _ => return false,
        }
        true
    }
}

#[inline(always)]
fn rgb(layer: Layer, [red, green, blue]: [Slot; 3], slots: &Slots) -> PenChange {
    let part = |slot: Slot| slots[usize::from(slot)] as u8;
    PenChange::color(layer, Some(Color::Rgb(part(red), part(green), part(blue))))
}
