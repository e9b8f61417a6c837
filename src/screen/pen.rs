//! How a cell looks: the public [`Style`], and the 64-bit pen in which cells hold it.

/// A colour other than the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Color {
    /// A place in xterm's palette of 256.
    Index(u8),
    /// Red, green and blue.
    Rgb(u8, u8, u8),
}

/// How a cell looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Style {
    /// The colour of the character.
    pub fg: Option<Color>,
    /// The colour behind it.
    pub bg: Option<Color>,
    /// Heavier or brighter.
    pub bold: bool,
    /// Fainter.
    pub dim: bool,
    /// Slanted.
    pub italic: bool,
    /// With a line below.
    pub underline: bool,
    /// Flashing.
    pub blink: bool,
    /// To be drawn with `fg` and `bg` swapped.
    pub reverse: bool,
    /// Not to be drawn.
    pub invisible: bool,
    /// With a line through it.
    pub strike: bool,
    /// A part of a form that typing and some ways of erasing leave alone.
    pub protected: bool,
}

/// The bits of a set of looks, as the pen and the `escape` table hold them.
pub(crate) mod look {
    pub const BOLD: u8 = 0x01;
    pub const DIM: u8 = 0x02;
    pub const ITALIC: u8 = 0x04;
    pub const UNDERLINE: u8 = 0x08;
    pub const BLINK: u8 = 0x10;
    pub const REVERSE: u8 = 0x20;
    pub const INVISIBLE: u8 = 0x40;
    pub const STRIKE: u8 = 0x80;
}

/// The looks in the low byte, then a field for each colour. Zero is the default style.
pub(crate) type Pen = u64;

/// The bits between the colours' fields. A new attribute leaves the first two alone.
pub(crate) const PROTECTED: Pen = 1 << 34;
/// The cell also has the looks that the screen has for tagged cells.
pub(crate) const TAGGED: Pen = 1 << 35;
/// The cell leaves to cookies and marks the looks that they decide.
pub(super) const PLACED: Pen = 1 << 62;

/// Which colour. The value is the first bit of its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Layer {
    Fore = 8,
    Back = 36,
}

const INDEXED: u64 = 1 << 24;
const DIRECT: u64 = 2 << 24;
const COLOR_FIELD: u64 = (4 << 24) - 1;

/// Any number of changes to a pen, as one mask and one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PenChange {
    keep: u64,
    set: u64,
}

impl PenChange {
    pub const NONE: Self = Self { keep: !0, set: 0 };
    pub const ONLY_BACKGROUND: Self = Self { keep: COLOR_FIELD << Layer::Back as u64, set: 0 };

    pub fn replace(pen: Pen) -> Self {
        Self { keep: 0, set: pen }
    }

    /// Replaces the looks and the colours.
    pub fn attribute(pen: Pen) -> Self {
        Self { keep: PROTECTED | TAGGED, set: pen & !(PROTECTED | TAGGED) }
    }

    /// Replaces the colours.
    pub fn colors_of(pen: Pen) -> Self {
        let colors = COLOR_FIELD << Layer::Fore as u64 | COLOR_FIELD << Layer::Back as u64;
        Self { keep: !colors, set: pen & colors }
    }

    pub fn bits(bits: impl Into<Pen>, on: bool) -> Self {
        let bits = bits.into();
        Self { keep: !bits, set: if on { bits } else { 0 } }
    }

    #[inline]
    pub fn color(layer: Layer, color: Option<Color>) -> Self {
        let field = match color {
            None => 0,
            Some(Color::Index(index)) => INDEXED | u64::from(index),
            Some(Color::Rgb(red, green, blue)) => {
                DIRECT | u64::from(red) << 16 | u64::from(green) << 8 | u64::from(blue)
            }
        };
        Self { keep: !(COLOR_FIELD << layer as u64), set: field << layer as u64 }
    }

    pub fn then(self, next: Self) -> Self {
        Self { keep: self.keep & next.keep, set: next.apply(self.set) }
    }

    #[inline]
    pub fn apply(self, pen: Pen) -> Pen {
        pen & self.keep | self.set
    }
}

const PC_PLAIN: u8 = 0x07;
const PC_REVERSE: u8 = 0x70;

/// A colour's number in the other order: the PC and `setf` count blue first, ANSI red.
pub(crate) fn swap_red_and_blue(color: u8) -> u8 {
    color & !5 | (color & 1) << 2 | (color & 4) >> 2
}

/// The pen for a PC attribute byte. On the PC itself, reverse is only a pair of colours that later ones replace.
pub(crate) fn from_pc(attribute: u8, on_pc: bool) -> Pen {
    let bit = |mask, look| if attribute & mask != 0 { look } else { 0 };
    let looks = bit(0x08, look::BOLD) | bit(0x80, look::BLINK);
    let color = |layer, bits| PenChange::color(layer, Some(Color::Index(swap_red_and_blue(bits & 7)))).set;
    u64::from(looks)
        | match attribute & 0x77 {
            PC_PLAIN => 0,
            PC_REVERSE if !on_pc => look::REVERSE.into(),
            0..8 => color(Layer::Fore, attribute),
            _ => color(Layer::Fore, attribute) | color(Layer::Back, attribute >> 4),
        }
}

pub(super) fn style(mut pen: Pen, on_pc: bool) -> Style {
    let pair = |fore, back| (INDEXED | fore) << Layer::Fore as u64 | (INDEXED | back) << Layer::Back as u64;
    if on_pc && pen & !0xFF == pair(0, 7) {
        pen = pen & 0xFF | u64::from(look::REVERSE);
    } else if on_pc && pen & !0xFF == pair(7, 0) {
        pen &= 0xFF;
    }
    let color = |layer: Layer| {
        let field = pen >> layer as u64 & COLOR_FIELD;
        let [.., red, green, blue] = field.to_be_bytes();
        (field != 0).then_some(if field & DIRECT == 0 { Color::Index(blue) } else { Color::Rgb(red, green, blue) })
    };
    let has = |look: u8| pen as u8 & look != 0;
    Style {
        fg: color(Layer::Fore),
        bg: color(Layer::Back),
        bold: has(look::BOLD),
        dim: has(look::DIM),
        italic: has(look::ITALIC),
        underline: has(look::UNDERLINE),
        blink: has(look::BLINK),
        reverse: has(look::REVERSE),
        invisible: has(look::INVISIBLE),
        strike: has(look::STRIKE),
        protected: pen & PROTECTED != 0,
    }
}
