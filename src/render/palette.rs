//! The colours and fonts that the drawn formats share.

use std::fmt;

use crate::screen::{Color, Style};

pub(super) const FONTS: &str = "'DejaVu Sans Mono',Menlo,Consolas,'Liberation Mono',monospace";
/// In pixels. At these sizes the box-drawing characters of those fonts meet.
pub(super) const FONT_SIZE: usize = 15;
pub(super) const CELL_HEIGHT: usize = 17;
/// The room between the text and the status rows, which has a rule through it.
pub(super) const STATUS_GAP: usize = 9;
const FOREGROUND: Rgb = Rgb(0xd8_dee4);
const BACKGROUND: Rgb = Rgb(0x10_1418);

/// The eight ANSI colours and their bright forms. Each has to serve as text and as a background.
const ANSI: [u32; 16] = [
    0x00_0000, 0xd9_4848, 0x3f_b950, 0xd2_a93a, 0x3b_6fd9, 0xbc_5fd3, 0x2f_b3bf, 0xd0_d4d9, //
    0x76_7f8a, 0xff_7b72, 0x6f_e080, 0xf5_dc62, 0x79_a8ff, 0xe2_9bff, 0x62_e0ea, 0xff_ffff,
];

/// The same on a PC, for which BBS art was drawn. Its yellow is brown.
const VGA: [u32; 16] = [
    0x00_0000, 0xaa_0000, 0x00_aa00, 0xaa_5500, 0x00_00aa, 0xaa_00aa, 0x00_aaaa, 0xaa_aaaa, //
    0x55_5555, 0xff_5555, 0x55_ff55, 0xff_ff55, 0x55_55ff, 0xff_55ff, 0x55_ffff, 0xff_ffff,
];
const BLACK: u8 = 0;
const GREY: u8 = 7;

/// How styles are to be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Theme {
    #[default]
    Terminal,
    /// As on a PC, where bold is only bright. With iCE colours, blink is only a bright background.
    Art { ice_colors: bool },
}

impl Theme {
    pub(super) fn draws_cursor(self) -> bool {
        self == Self::Terminal
    }

    /// The style that gives the same look on a terminal of today.
    pub(super) fn restyle(self, style: Style) -> Style {
        let mut style = Style { protected: false, ..style };
        if let Self::Art { ice_colors } = self {
            if std::mem::take(&mut style.bold) {
                style.fg = Some(bright(style.fg.unwrap_or(Color::Index(GREY))));
            }
            if ice_colors && std::mem::take(&mut style.blink) {
                style.bg = Some(bright(style.bg.unwrap_or(Color::Index(BLACK))));
            }
        }
        style
    }
}

fn bright(color: Color) -> Color {
    if let Color::Index(index @ 0..8) = color { Color::Index(index + 8) } else { color }
}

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

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

/// The colours of one picture.
pub(super) struct Palette {
    sixteen: &'static [u32; 16],
    /// The default colours.
    pub ink: Rgb,
    pub paper: Rgb,
}

impl Palette {
    pub fn new(theme: Theme, is_reversed: bool) -> Self {
        let (sixteen, light, dark) = match theme {
            Theme::Terminal => (&ANSI, FOREGROUND, BACKGROUND),
            Theme::Art { .. } => (&VGA, Rgb(VGA[usize::from(GREY)]), Rgb(VGA[usize::from(BLACK)])),
        };
        let (ink, paper) = if is_reversed { (dark, light) } else { (light, dark) };
        Self { sixteen, ink, paper }
    }

    /// The colour of the rule that sets the status rows apart.
    pub fn rule(&self) -> Rgb {
        self.ink.halfway_to(self.paper)
    }

    /// The colours of a cell's text and background as they are seen. Bold is bright too, as in xterm.
    pub fn colors(&self, style: Style) -> (Rgb, Rgb) {
        let fg = style.fg.map_or(self.ink, |color| self.rgb(if style.bold { bright(color) } else { color }));
        let bg = style.bg.map_or(self.paper, |color| self.rgb(color));
        let (ink, paper) = if style.reverse { (bg, fg) } else { (fg, bg) };
        match (style.invisible, style.dim) {
            (true, _) => (paper, paper),
            (false, true) => (ink.halfway_to(paper), paper),
            (false, false) => (ink, paper),
        }
    }

    /// Indices above 15 are xterm's colour cube and its greys.
    fn rgb(&self, color: Color) -> Rgb {
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        match color {
            Color::Index(index @ 0..16) => Rgb(self.sixteen[usize::from(index)]),
            Color::Index(index @ 16..232) => {
                let cube = index - 16;
                Rgb::new(level(cube / 36), level(cube / 6 % 6), level(cube % 6))
            }
            Color::Index(index) => {
                let grey = 8 + 10 * (index - 232);
                Rgb::new(grey, grey, grey)
            }
            Color::Rgb(red, green, blue) => Rgb::new(red, green, blue),
        }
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
