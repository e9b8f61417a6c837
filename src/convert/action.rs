//! What a sequence does, apart from how it is spelled and how the machine is told to do it.

/// Where a number comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Zero,
    Height,
    /// A capability's parameter, from 0. Binding turns it into one of the next two.
    Param(u8),
    Register(Register),
    /// A place in the argument array, from 0, and what it means when it is omitted or zero.
    Argument(u8, Omitted),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Register {
    X,
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Omitted {
    Zero,
    One,
    Height,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value {
    pub source: Source,
    pub offset: i16,
}

impl Value {
    pub const fn of(source: Source) -> Self {
        Self { source, offset: 0 }
    }

    pub const fn constant(number: i16) -> Self {
        Self::of(Source::Zero).plus(number)
    }

    pub const fn plus(self, number: i16) -> Self {
        Self { source: self.source, offset: self.offset.saturating_add(number) }
    }

    pub fn as_constant(self) -> Option<i16> {
        (self.source == Source::Zero).then_some(self.offset)
    }
}

pub(super) const ZERO: Value = Value::constant(0);
pub(super) const ONE: Value = Value::constant(1);
pub(super) const P1: Value = Value::of(Source::Param(0));
pub(super) const P2: Value = Value::of(Source::Param(1));
pub(super) const LAST_ROW: Value = Value::of(Source::Height).plus(-1);

/// The pen's looks in the low byte, and [`LINE_DRAWING`], which `sgr` treats as one more.
pub(super) type Looks = u16;
pub(super) const ALL_LOOKS: Looks = 0xFF;
pub(super) const LINE_DRAWING: Looks = 0x100;

/// Something done with no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Bell,
    /// Down, scrolling at the bottom.
    Index,
    /// The same, and to column 0 in [`Mode::Newline`].
    LineFeed,
    ReverseIndex,
    LeftWrapping,
    /// Up, and from the top row to the bottom one.
    UpWrapping,
    BlankingTab,
    SetTab,
    ClearTab,
    ClearTabs,
    DefaultTabs,
    SaveCursor,
    RestoreCursor,
    SavePen,
    RestorePen,
    WholeRegion,
    EraseAll,
    EraseDown,
    EraseUp,
    EraseRight,
    EraseLeft,
    /// Opens a cell, unless insert mode is about to.
    OpenCell,
    /// For a terminal whose `smir` and `rmir` are the same.
    ToggleInsert,
    Align,
    PlainPen,
    DefaultForeground,
    DefaultBackground,
    /// SGR 38, 48 and 58, which take the arguments after them.
    LongForeground,
    LongBackground,
    LongIgnored,
    /// The blanks that a change of attribute leaves on some terminals.
    Cookie,
    /// Reads a title, as far as BEL or ST.
    Title,
    /// Reads a title, as far as `fsl`.
    StatusLine,
    ReportCursor,
    ReportIdentity,
    ReportStatus,
    Client,
}

/// Something done with one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Row,
    Column,
    Up,
    Down,
    Left,
    Right,
    Tab,
    BackTab,
    Index,
    ReverseIndex,
    ScrollUp,
    ScrollDown,
    InsertLines,
    DeleteLines,
    InsertCells,
    DeleteCells,
    EraseCells,
    /// Prints the last character again.
    Repeat,
    Print,
    Foreground,
    Background,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Insert,
    Wrap,
    Origin,
    Newline,
    CursorVisible,
    AlternateScreen,
    /// The arrow keys send what the entry lists.
    Keypad,
    /// G0 or G1 holds the line-drawing set.
    G0,
    G1,
    /// G1 is in use.
    Shift,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Do(Step),
    With(Verb, Value),
    Set(Mode, bool),
    /// Turns `off` off, then `on` on.
    Look {
        on: Looks,
        off: Looks,
    },
    /// The first and the last row.
    Region(Value, Value),
    /// A character and a count.
    PrintTimes(Value, Value),
}

use Action::{Do, Look, Set, With};

pub(super) const FIRST_ROW: Action = With(Verb::Row, ZERO);
pub(super) const RETURN: Action = With(Verb::Column, ZERO);

pub(super) const fn on(looks: u8) -> Action {
    Look { on: looks as Looks, off: 0 }
}

pub(super) const fn off(looks: u8) -> Action {
    Look { on: 0, off: looks as Looks }
}

impl Action {
    pub fn map_values(self, mut map: impl FnMut(Value) -> Option<Value>) -> Option<Self> {
        Some(match self {
            With(verb, value) => With(verb, map(value)?),
            Self::Region(first, last) => Self::Region(map(first)?, map(last)?),
            Self::PrintTimes(character, count) => Self::PrintTimes(map(character)?, map(count)?),
            other => other,
        })
    }

    pub fn values(self) -> impl Iterator<Item = Value> {
        let (first, second) = match self {
            With(_, value) => (Some(value), None),
            Self::Region(first, second) | Self::PrintTimes(first, second) => (Some(first), Some(second)),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// Whether a terminal that does this does all that `wanted` promises.
    pub fn covers(self, wanted: Self) -> bool {
        use {Step::*, Verb::*};
        match (self, wanted) {
            (Do(Step::Index | LineFeed), With(Down, ONE) | Do(Step::Index | LineFeed))
            | (Do(Step::ReverseIndex | UpWrapping), With(Up, ONE))
            | (Do(LeftWrapping), With(Left, ONE))
            | (With(ScrollUp | Verb::Index, ONE), Do(Step::Index))
            | (With(ScrollDown | Verb::ReverseIndex | InsertLines, ONE), Do(Step::ReverseIndex))
            | (With(InsertCells, ONE), Do(OpenCell))
            | (Do(PlainPen) | With(Foreground, _), Do(DefaultForeground))
            | (Do(PlainPen) | With(Background, _), Do(DefaultBackground))
            | (Do(ToggleInsert), Set(Mode::Insert, _))
            | (Do(Title), Do(StatusLine)) => true,
            (With(Verb::Index, have), With(Down | ScrollUp, want))
            | (With(Verb::ReverseIndex, have), With(Up | ScrollDown, want)) => have == want,
            (Self::Region(ZERO, LAST_ROW), Do(WholeRegion)) => true,
            (With(Row, row), With(Row, LAST_ROW)) => row == LAST_ROW || row.as_constant().is_some_and(|row| row > 0),
            // Many entries make the bright colours from bold or blink and the others.
            (With(layer @ (Foreground | Background), have), With(other, want)) => {
                layer == other && (have == want || (want.offset < 16 && have.plus(8) == want))
            }
            _ => self == wanted,
        }
    }

    /// The one action that does all that these two promise, as `ind` does all that `cud1` does.
    pub fn merge(self, other: Self) -> Option<Self> {
        match (self, other) {
            (With(Verb::Down, count), With(Verb::ScrollUp, _)) => Some(With(Verb::Index, count)),
            (With(Verb::Up, count), With(Verb::ScrollDown, _)) => Some(With(Verb::ReverseIndex, count)),
            (With(Verb::Up, ONE), With(Verb::Row, LAST_ROW)) => Some(Do(Step::UpWrapping)),
            (Set(Mode::Insert, one), Set(Mode::Insert, other)) if one != other => Some(Do(Step::ToggleInsert)),
            _ => other.covers(self).then_some(other),
        }
    }

    /// The looks that it turns on, and those that it turns off.
    pub fn looks(self) -> (Looks, Looks) {
        match self {
            Look { on, off } => (on, off & !on),
            Do(Step::PlainPen) => (0, ALL_LOOKS),
            Set(Mode::G0 | Mode::Shift, true) => (LINE_DRAWING, 0),
            Set(Mode::G0 | Mode::Shift, false) => (0, LINE_DRAWING),
            _ => (0, 0),
        }
    }

    /// Whether it moves the cursor or changes what the screen holds.
    pub fn disturbs(self) -> bool {
        use Step::*;
        !matches!(
            self,
            Set(..)
                | Look { .. }
                | With(Verb::Foreground | Verb::Background, _)
                | Do(PlainPen | DefaultForeground | DefaultBackground | SaveCursor | SavePen | Cookie | ToggleInsert)
        )
    }
}

/// The looks that are on, and those that are off, after all these actions.
pub(super) fn looks_after(actions: &[Action]) -> (Looks, Looks) {
    actions
        .iter()
        .map(|action| action.looks())
        .fold((0, 0), |(on, off), next| (on & !next.1 | next.0, off & !next.0 | next.1))
}

/// What is still to be done of `wanted`, after `done`.
pub(super) fn missing(done: &[Action], wanted: &[Action]) -> Vec<Action> {
    let has = |wanted: Action| done.iter().any(|action| action.covers(wanted));
    let left = wanted.iter().filter_map(|&action| match action {
        Look { on, off } => {
            let after = looks_after(done);
            Some(Look { on: on & !after.0, off: off & !after.1 }).filter(|&left| left != Look { on: 0, off: 0 })
        }
        Set(Mode::Insert, _) if done.contains(&Do(Step::ToggleInsert)) => None,
        Set(mode, _) => Some(action)
            .filter(|action| done.iter().rfind(|done| matches!(done, Set(other, _) if *other == mode)) != Some(action)),
        Do(Step::EraseAll) if has(FIRST_ROW) && has(Do(Step::EraseDown)) => None,
        Do(Step::Index) if has(FIRST_ROW) && has(With(Verb::DeleteLines, ONE)) => None,
        With(Verb::Row, LAST_ROW) if has(FIRST_ROW) && has(Do(Step::UpWrapping)) => None,
        _ => Some(action).filter(|&action| !has(action)),
    });
    left.collect()
}
