//! The colours and fonts that HTML and SVG share.

use std::fmt;

use crate::screen::{Color, Style};

pub(super) const FONTS: &str = "'DejaVu Sans Mono',Menlo,Consolas,'Liberation Mono',monospace";
/// In pixels. At these sizes the box-drawing characters of those fonts meet.
pub(super) const FONT_SIZE: usize = 15;
pub(super) const CELL_HEIGHT: usize = 17;
pub(super) const FOREGROUND: Rgb = Rgb(0xd8_dee4);
pub(super) const BACKGROUND: Rgb = Rgb(0x10_1418);

/// The eight ANSI colours and their bright forms. Each has to serve as text and as a background.
const ANSI: [u32; 16] = [
    0x00_0000, 0xd9_4848, 0x3f_b950, 0xd2_a93a, 0x3b_6fd9, 0xbc_5fd3, 0x2f_b3bf, 0xd0_d4d9, //
    0x76_7f8a, 0xff_7b72, 0x6f_e080, 0xf5_dc62, 0x79_a8ff, 0xe2_9bff, 0x62_e0ea, 0xff_ffff,
];

/// Displays as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rgb(u32);

impl Rgb {
    pub fn new(red: u8, green: u8, blue: u8) -> Self {
        Self(u32::from_be_bytes([0, red, green, blue]))
    }

    fn halfway_to(self, other: Self) -> Self {
        let (ours, theirs) = (self.0.to_be_bytes(), other.0.to_be_bytes());
        Self(u32::from_be_bytes(std::array::from_fn(|at| ours[at].midpoint(theirs[at]))))
    }
}

impl From<Color> for Rgb {
    /// Indices above 15 are xterm's colour cube and its greys.
    fn from(color: Color) -> Self {
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        match color {
            Color::Index(index @ 0..16) => Self(ANSI[usize::from(index)]),
            Color::Index(index @ 16..232) => {
                let cube = index - 16;
                Self::new(level(cube / 36), level(cube / 6 % 6), level(cube % 6))
            }
            Color::Index(index) => {
                let grey = 8 + 10 * (index - 232);
                Self::new(grey, grey, grey)
            }
            Color::Rgb(red, green, blue) => Self::new(red, green, blue),
        }
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

/// The colours of a cell's text and background as they are seen, with reverse, dim and invisible applied.
pub(super) fn colors(style: Style) -> (Rgb, Rgb) {
    let (fg, bg) = (style.fg.map_or(FOREGROUND, Rgb::from), style.bg.map_or(BACKGROUND, Rgb::from));
    let (ink, paper) = if style.reverse { (bg, fg) } else { (fg, bg) };
    match (style.invisible, style.dim) {
        (true, _) => (paper, paper),
        (false, true) => (ink.halfway_to(paper), paper),
        (false, false) => (ink, paper),
    }
}

/// The CSS properties of a style, other than its colours and blinking. SVG takes them as attributes.
pub(super) fn font_properties(style: Style) -> impl Iterator<Item = (&'static str, &'static str)> {
    let decoration = match (style.underline, style.strike) {
        (true, true) => Some("underline line-through"),
        (true, false) => Some("underline"),
        (false, true) => Some("line-through"),
        (false, false) => None,
    };
    let weight = style.bold.then_some(("font-weight", "bold"));
    let slant = style.italic.then_some(("font-style", "italic"));
    [weight, slant, decoration.map(|lines| ("text-decoration", lines))].into_iter().flatten()
}
