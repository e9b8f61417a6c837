//! An instruction's demand on the terminal, and those demands that can be made in advance and added up.

use super::Model;
use super::program::Op;
use crate::cap::escape::Escape;
use crate::cap::instruction::Opcode;
use crate::screen::pen::{self, Layer, Pen, PenChange, look};
use crate::screen::{CODE_PAGE_437, Charset, CharsetId, Color, Motion, Printing, Quirks, Screen};

/// UW/PC's table of five attributes, on a monochrome display.
const ATTRIBUTES: [u8; 5] = [0x07, 0x70, 0x0F, 0x70, 0x07];

/// An instruction that acts on the terminal, with the registers that it may read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effect {
    pub op: Op,
    pub acc: i16,
    pub x: i16,
    pub y: i16,
}

/// An effect that touches no cell.
pub(super) enum Setting {
    Pen(PenChange),
    Cursor(Motion),
    Map(u8, char),
    ClearMap,
}

/// Any number of settings, which then take a few instructions.
#[derive(Clone, Copy)]
pub(super) struct Fused {
    pen: PenChange,
    motion: Motion,
    charset: Option<CharsetId>,
}

impl Effect {
    pub fn printing(&self) -> Option<Printing> {
        match self.op.opcode {
            Opcode::Send => Some(Printing::Send),
            Opcode::Send52 => Some(Printing::Send52),
            Opcode::InsChar => Some(Printing::Insert),
            _ => None,
        }
    }

    /// The pen that a form of `setattr` or `setscrl` names.
    pub fn attribute(&self, quirks: Quirks) -> Pen {
        let from_table = |index: usize| ATTRIBUTES.get(index).copied().unwrap_or(ATTRIBUTES[0]);
        let attribute = match self.op.opcode {
            Opcode::SetAttrIndex | Opcode::SetScrlIndex => from_table(self.op.a.into()),
            _ if quirks.uwpc_2_03 => from_table(self.acc as usize),
            _ => self.acc as u8,
        };
        pen::from_pc(attribute, quirks.pc)
    }

    /// Depends only on the screen's size and quirks.
    pub fn setting(&self, screen: &Screen) -> Option<Setting> {
        use Opcode::*;
        let Self { op, acc, x, y } = *self;
        let by = |right, down| Setting::Cursor(screen.motion_by(right, down));
        let looks = |looks, on| Setting::Pen(PenChange::looks(looks, on));
        let color = |layer, color| Setting::Pen(PenChange::color(layer, color));
        let (index, rgb) = (Color::Index(acc as u8), Color::Rgb(x as u8, y as u8, acc as u8));
        Some(match op.opcode {
            Cr => Setting::Cursor(Motion::RETURN),
            Move => Setting::Cursor(screen.motion_to(x, y)),
            MoveH => Setting::Cursor(screen.motion_to(0, 0)),
            MoveRel => by(x.into(), y.into()),
            Bs => by(-1, 0),
            MoveL => by(-i32::from(acc), 0),
            MoveR => by(acc.into(), 0),
            MoveU => by(0, -i32::from(acc)),
            MoveD => by(0, acc.into()),

            Map => Setting::Map(op.a as u8, CODE_PAGE_437[usize::from(op.b as u8)]),
            ClrMap => Setting::ClearMap,

            SetAttr | SetAttrIndex => Setting::Pen(PenChange::replace(self.attribute(screen.quirks))),
            SetBold | SetBoldOff => looks(look::BOLD, op.opcode == SetBold),
            SetBlink | SetBlinkOff => looks(look::BLINK, op.opcode == SetBlink),
            SetFore => color(Layer::Fore, Some(Color::Index(acc as u8 & 7))),
            SetBack => color(Layer::Back, Some(Color::Index(acc as u8 & 7))),
            _ => match op.escape(Model::Full)? {
                Escape::LooksOn(bits) => looks(bits, true),
                Escape::LooksOff(bits) => looks(bits, false),
                Escape::Foreground => color(Layer::Fore, Some(index)),
                Escape::Background => color(Layer::Back, Some(index)),
                Escape::ForegroundRgb => color(Layer::Fore, Some(rgb)),
                Escape::BackgroundRgb => color(Layer::Back, Some(rgb)),
                Escape::DefaultForeground => color(Layer::Fore, None),
                Escape::DefaultBackground => color(Layer::Back, None),
                Escape::MapUnicode(byte) => Setting::Map(byte, char::from_u32(acc.cast_unsigned().into())?),
                _ => return None,
            },
        })
    }
}

impl Setting {
    pub fn apply(self, screen: &mut Screen) {
        match self {
            Self::Pen(change) => screen.pen = change.apply(screen.pen),
            Self::Cursor(motion) => screen.travel(&motion),
            Self::Map(byte, ch) => screen.charsets.map(byte, ch),
            Self::ClearMap => screen.charsets.reset(),
        }
    }
}

impl Fused {
    pub const NONE: Self = Self { pen: PenChange::NONE, motion: Motion::NONE, charset: None };

    /// Fuses the settings that `effects` start with, and returns the effects that are left.
    pub fn new<'e>(effects: &'e [Effect], screen: &mut Screen) -> (Self, &'e [Effect]) {
        let (mut fused, mut charset, mut taken) = (Self::NONE, None, 0);
        for effect in effects {
            match (effect.setting(screen), &mut charset) {
                (Some(Setting::Pen(change)), _) => fused.pen = fused.pen.then(change),
                (Some(Setting::Cursor(next)), _) => match fused.motion.then(next) {
                    Some(motion) => fused.motion = motion,
                    None => break,
                },
                (Some(Setting::ClearMap), _) => charset = Some(Charset::code_page()),
                (Some(Setting::Map(byte, ch)), Some(charset)) => charset.map(byte, ch),
                _ => break,
            }
            taken += 1;
        }
        match charset.map(|charset| screen.charsets.keep(charset)) {
            Some(None) => (Self::NONE, effects),
            kept => (Self { charset: kept.flatten(), ..fused }, &effects[taken..]),
        }
    }

    #[inline]
    pub fn apply(&self, screen: &mut Screen) {
        screen.pen = self.pen.apply(screen.pen);
        screen.travel(&self.motion);
        if let Some(charset) = self.charset {
            screen.charsets.current = charset;
        }
    }
}
