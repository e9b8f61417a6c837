//! What a sequence does, apart from how it is spelled and how the machine is told to do it.

use super::looks::{ALL_LOOKS, Bits, Combine, LINE_DRAWING, Looks, PROTECTED};
use super::value::{LAST_ROW, ONE, Value, ZERO};
use crate::WarningEffect;
use crate::screen::StatusRow;

/// Something done with no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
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
    SaveCursor,
    RestoreCursor,
    /// With the character sets and the origin, as DEC's terminals do.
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
    PlainPen,
    DefaultForeground,
    DefaultBackground,
    /// SGR 38, 48 and 58, which take the arguments after them.
    LongForeground,
    LongBackground,
    LongIgnored,
    /// Leaves the pen's looks at the cursor, if that is the terminal's [`Placement`](super::looks::Placement).
    PlaceLooks,
    /// Puts all but the cells and the cursor as it was at power-on.
    Reset,
    ClearStatus,
    /// Replies as the entry says.
    ReportCursor,
    ReportIdentity,
    Client,
}

/// Something done with one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Verb {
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
    /// Reads that many bytes, which are not shown.
    SkipBytes,
    BytesToPrinter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    Insert,
    Wrap,
    Origin,
    Newline,
    CursorVisible,
    AlternateScreen,
    /// The arrow keys send what the entry lists.
    CursorKeys,
    /// G1 is in use.
    Shift,
    /// Every byte prints as the PC's ROM has it.
    Font,
    /// What is written has the looks that the screen has for tagged text. To turn it on, these are the looks at
    /// power-on; to turn it off, they are all that tagged text can have.
    Tag(u8),
    /// What is written goes to the status row.
    Status,
    /// The printer gets what the screen does.
    CopyToPrinter,
}

/// The values are the numbers under which a program keeps them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Charset {
    Ascii,
    /// The line drawing of the family, or else of DEC.
    Graphics,
    /// What `acsc` says, where `smacs` is no known sequence.
    Own,
    British,
    Latin1,
    Supplement,
}

/// Where text that is part of a sequence goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sink {
    Title,
    Status(StatusRow),
    Label,
    Key,
    Printer,
    Nowhere,
}

impl std::hash::Hash for Sink {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
    }
}

/// What ends such text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Byte(u8),
    Bytes(&'static [u8]),
    /// The string of this capability.
    Of(&'static str),
    /// ECMA-48's ST, or BEL.
    String,
    Length(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Do(Step),
    With(Verb, Value),
    Set(Mode, bool),
    /// Turns `off` off, then `on` on.
    Look {
        on: Looks,
        off: Looks,
    },
    /// Changes the looks as the bits of a byte say.
    Attribute(&'static Bits, Value),
    TagLook(u8),
    /// Puts a set in one of G0 to G3.
    Designate(u8, Charset),
    /// The first and the last row.
    Region(Value, Value),
    /// A character and a count.
    PrintTimes(Value, Value),
    /// Reads text, for the label or the key of this number if it is for one. It ends the sequence.
    Text(Sink, End, Value),
    /// Sends a string in terminfo's notation, whose parameters are the cursor's row and column.
    Reply(&'static str),
    /// Instructions for what no capability promises, and that leaves the text and the cursor alone.
    Setting(&'static str),
    /// The same for what does not. Either may be a `jmp` to a routine that goes back to the main loop.
    Edit(&'static str),
    /// The label of a routine that reads the rest of the sequence, and goes back to the main loop.
    ReadOn(&'static str),
    /// The real terminal does something, which has this effect on its screen. The emulator does not.
    Ignore(WarningEffect),
}

use Action::*;

pub(crate) const FIRST_ROW: Action = With(Verb::Row, ZERO);
pub(crate) const RETURN: Action = With(Verb::Column, ZERO);

pub(crate) const fn on(looks: u8) -> Action {
    Look { on: looks as Looks, off: 0 }
}

pub(crate) const fn off(looks: u8) -> Action {
    Look { on: 0, off: looks as Looks }
}

impl Action {
    pub fn map_values(self, mut map: impl FnMut(Value) -> Option<Value>) -> Option<Self> {
        Some(match self {
            With(verb, value) => With(verb, map(value)?),
            Region(first, last) => Region(map(first)?, map(last)?),
            PrintTimes(character, count) => PrintTimes(map(character)?, map(count)?),
            Text(sink, end, number) => Text(sink, end, map(number)?),
            Attribute(bits, byte) => {
                let byte = map(byte)?;
                byte.as_constant().map_or(Attribute(bits, byte), |byte| Self::of_attribute(bits, byte as u8))
            }
            other => other,
        })
    }

    fn of_attribute(bits: &Bits, byte: u8) -> Self {
        let (on, off) = (bits.of(byte).into(), (bits.of(!0) & !bits.of(byte)).into());
        match bits.combine {
            Combine::Replace => Look { on, off },
            Combine::Add => Look { on, off: 0 },
            Combine::Keep => Look { on: 0, off },
            Combine::Tag => TagLook(bits.of(byte)),
        }
    }

    pub fn values(self) -> impl Iterator<Item = Value> {
        let (first, second) = match self {
            With(_, value) | Attribute(_, value) | Text(_, _, value) => (Some(value), None),
            Region(first, second) | PrintTimes(first, second) => (Some(first), Some(second)),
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
            | (Do(PlainPen | Reset) | With(Foreground, _), Do(DefaultForeground))
            | (Do(PlainPen | Reset) | With(Background, _), Do(DefaultBackground))
            | (Do(ToggleInsert), Set(Mode::Insert, _))
            | (Reply(_), Do(ReportCursor | ReportIdentity)) => true,
            (Text(have, ..), Text(want, ..)) => have == want,
            (With(Verb::Index, have), With(Down | ScrollUp, want))
            | (With(Verb::ReverseIndex, have), With(Up | ScrollDown, want)) => have == want,
            (Region(ZERO, LAST_ROW), Do(WholeRegion)) => true,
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
            Do(Step::Reset) => (0, ALL_LOOKS | LINE_DRAWING | PROTECTED),
            Set(Mode::Shift | Mode::Font, true) | Designate(0, Charset::Graphics) => (LINE_DRAWING, 0),
            Set(Mode::Shift | Mode::Font, false) | Designate(0, _) => (0, LINE_DRAWING),
            Set(Mode::Tag(looks), true) => (looks.into(), 0),
            Set(Mode::Tag(looks), false) => (0, looks.into()),
            _ => (0, 0),
        }
    }

    /// Whether it moves the cursor or changes what the screen holds.
    pub fn disturbs(self) -> bool {
        use Step::*;
        match self {
            Do(PlainPen | DefaultForeground | DefaultBackground | SaveCursor | SavePen | PlaceLooks | ToggleInsert)
            | Do(ClearStatus | ReportCursor | ReportIdentity)
            | With(Verb::Foreground | Verb::Background, _) => false,
            Do(_) | With(..) | Region(..) | PrintTimes(..) | Edit(_) => true,
            _ => false,
        }
    }

    /// Whether it takes the bytes that follow for its own.
    pub fn reads_on(self) -> bool {
        matches!(self, Text(..) | ReadOn(_) | With(Verb::SkipBytes | Verb::BytesToPrinter, _))
    }

    /// What may be wrong on the screen if it is not done.
    pub fn effect(self) -> WarningEffect {
        use Step::*;
        match self {
            Ignore(effect) => effect,
            Reply(_) | Do(Bell | ReportCursor | ReportIdentity | Client) => WarningEffect::None,
            Set(Mode::CursorKeys | Mode::CopyToPrinter, _) => WarningEffect::None,
            Look { on, off } if (on | off) & LINE_DRAWING == 0 => WarningEffect::Looks,
            Do(PlainPen | DefaultForeground | DefaultBackground | LongForeground | LongBackground | LongIgnored)
            | With(Verb::Foreground | Verb::Background, _)
            | Set(Mode::CursorVisible | Mode::Tag(_), _)
            | Do(PlaceLooks)
            | Attribute(..)
            | TagLook(_) => WarningEffect::Looks,
            _ => WarningEffect::Text,
        }
    }
}

/// The looks that are on, and those that are off, after all these actions.
pub(crate) fn looks_after(actions: &[Action]) -> (Looks, Looks) {
    let is_tag = |action: &&Action| matches!(action, Set(Mode::Tag(_), _));
    let of_pen = actions.iter().filter(|action| !is_tag(action)).map(|action| action.looks());
    let (on, off) = of_pen.fold((0, 0), |(on, off), next| (on & !next.1 | next.0, off & !next.0 | next.1));
    let (tag_on, tag_off) = actions.iter().rfind(is_tag).map_or((0, 0), |action| action.looks());
    let chosen = actions.iter().rev().find_map(|action| if let TagLook(looks) = *action { Some(looks) } else { None });
    let on = on | chosen.filter(|_| tag_on != 0).map_or(tag_on, Looks::from);
    let unchosen = if chosen.is_some() && tag_on != 0 { ALL_LOOKS } else { 0 };
    (on, (off | tag_off | unchosen) & !on)
}

/// What is still to be done of `wanted`, after `done`.
pub(crate) fn missing(done: &[Action], wanted: &[Action]) -> Vec<Action> {
    each_missing(done, wanted).collect()
}

/// Whether `done` does any part of `wanted`.
pub(crate) fn helps(done: &[Action], wanted: &[Action]) -> bool {
    each_missing(done, wanted).ne(wanted.iter().copied())
}

fn each_missing(done: &[Action], wanted: &[Action]) -> impl Iterator<Item = Action> {
    let has = |wanted: Action| done.iter().any(|action| action.covers(wanted));
    wanted.iter().filter_map(move |&action| match action {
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
    })
}
