//! The effects that only change the pen. They can be worked out in advance, and added up.

use super::op::Effect;
use crate::cap::escape::Escape;
use crate::cap::instruction::Opcode;
use crate::screen::pen::{self, Layer, PROTECTED, Pen, PenChange, TAGGED, look};
use crate::screen::{Color, Quirks};

/// UW/PC's table of five attributes, on a monochrome display.
const ATTRIBUTES: [u8; 5] = [0x07, 0x70, 0x0F, 0x70, 0x07];

/// The pen that a form of `setattr` or `setscrl` names.
pub(super) fn attribute(effect: &Effect, quirks: Quirks) -> Pen {
    let from_table = |index: usize| ATTRIBUTES.get(index).copied().unwrap_or(ATTRIBUTES[0]);
    let attribute = match effect.op.opcode {
        Opcode::SetAttrIndex | Opcode::SetScrlIndex => from_table(effect.op.a.into()),
        _ if quirks.uwpc_2_03 => from_table(effect.acc as usize),
        _ => effect.acc as u8,
    };
    pen::from_pc(attribute, quirks.pc)
}

/// What an effect does to the pen, if that is all that it does.
pub(super) fn change(effect: &Effect, quirks: Quirks) -> Option<PenChange> {
    use Opcode::*;
    let &Effect { op, acc, x, y } = effect;
    let (index, rgb) = (Some(Color::Index(acc as u8)), Some(Color::Rgb(x as u8, y as u8, acc as u8)));
    // UW/PC replaces a whole half of its attribute byte, and each half has the bit of a look.
    let basic = |layer, look: u8| {
        let lost = PenChange::bits(if quirks.pc { look } else { 0 }, false);
        lost.then(PenChange::color(layer, Some(Color::Index(acc as u8 & 7))))
    };
    Some(match op.opcode {
        SetAttr | SetAttrIndex => PenChange::attribute(attribute(effect, quirks)),
        SetBold | SetBoldOff => PenChange::bits(look::BOLD, op.opcode == SetBold),
        SetBlink | SetBlinkOff => PenChange::bits(look::BLINK, op.opcode == SetBlink),
        SetFore => basic(Layer::Fore, look::BOLD),
        SetBack => basic(Layer::Back, look::BLINK),
        _ => match op.escape? {
            Escape::LooksOn(looks) => PenChange::bits(looks, true),
            Escape::LooksOff(looks) => PenChange::bits(looks, false),
            escape @ (Escape::ProtectOn | Escape::ProtectOff) => {
                PenChange::bits(PROTECTED, escape == Escape::ProtectOn)
            }
            escape @ (Escape::TagOn | Escape::TagOff) => PenChange::bits(TAGGED, escape == Escape::TagOn),
            Escape::Foreground => PenChange::color(Layer::Fore, index),
            Escape::Background => PenChange::color(Layer::Back, index),
            Escape::ForegroundRgb => PenChange::color(Layer::Fore, rgb),
            Escape::BackgroundRgb => PenChange::color(Layer::Back, rgb),
            Escape::DefaultForeground => PenChange::color(Layer::Fore, None),
            Escape::DefaultBackground => PenChange::color(Layer::Back, None),
            _ => return None,
        },
    })
}
