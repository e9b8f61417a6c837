//! What the old versions of TERMCC, and UW/PC itself, cannot do of each action, and whether that shows.

use super::action::Action::{self, *};
use super::action::{Charset, Mode, Sink, Step, Verb};
use super::looks::{ALL_LOOKS, LINE_DRAWING, Looks, PROTECTED};
use super::value::ZERO;
use crate::WarningEffect as Effect;
use crate::cap::Target;
use crate::screen::pen::look::*;

const LOOKS_BEYOND_THE_PC: [(Looks, &str); 6] = [
    (UNDERLINE as Looks, "underlining"),
    (DIM as Looks, "dim text"),
    (ITALIC as Looks, "italics"),
    (INVISIBLE as Looks, "invisible text"),
    (STRIKE as Looks, "struck-out text"),
    (PROTECTED, "protected cells"),
];

/// What no machine does in a program for this target.
pub(crate) fn beyond_target(action: Action, target: Target) -> Option<(&'static str, Effect)> {
    match action {
        _ if target == Target::V1_04 => None,
        Region(..) => Some(("scrolling regions", Effect::Text)),
        Do(Step::SetTab | Step::ClearTab | Step::ClearTabs) => Some(("setting tab stops", Effect::Text)),
        Text(Sink::Title, ..) => Some(("titles", Effect::None)),
        Do(Step::ReportCursor) => Some(("sending numbers", Effect::None)),
        _ => None,
    }
}

/// What only the `full` machine does.
pub(crate) fn beyond_the_pc(action: Action, target: Target) -> Option<(&'static str, Effect)> {
    let is_old = target < Target::V1_04;
    let what = match action {
        Look { on, .. } if on & LINE_DRAWING != 0 && is_old => "line drawing",
        Look { on, .. } if on & ALL_LOOKS == Looks::from(BLINK) && is_old => "blinking",
        Look { on, .. } => LOOKS_BEYOND_THE_PC.iter().find(|look| on & look.0 != 0)?.1,
        With(Verb::Foreground | Verb::Background, _) if is_old => "colours",
        With(Verb::Foreground | Verb::Background, color) if color.as_constant().is_none_or(|color| color > 7) => {
            "colours beyond the first eight"
        }
        Do(Step::DefaultForeground) => "colours that outlast a change of reverse",
        Do(Step::LongForeground | Step::LongBackground) => "direct colours",
        Region(top, _) if !is_old && top != ZERO => {
            "room to keep a region's top, which matters with the cursor above it"
        }
        Set(Mode::CursorVisible, false) => "hidden cursor",
        Set(Mode::AlternateScreen, true) => "alternate screen",
        Set(Mode::Origin, true) => "origin mode",
        Set(Mode::Status, true) | Text(Sink::Status(_), ..) => "status row",
        Text(Sink::Label, ..) => "labels",
        Text(Sink::Key, ..) => return Some(("keys that a host can program", Effect::None)),
        Text(Sink::Printer, ..) | With(Verb::BytesToPrinter, _) | Set(Mode::CopyToPrinter, true) => {
            return Some(("printer", Effect::None));
        }
        Designate(_, Charset::British | Charset::Latin1 | Charset::Supplement) | Designate(2.., Charset::Graphics) => {
            "other character sets"
        }
        // Turning off a mode that it lacks loses nothing, and what the keys send does not show.
        Setting(code) | Edit(code) if code.starts_with("escape") && !code.contains('-') && !code.contains("Keypad") => {
            "instruction for it"
        }
        _ => return None,
    };
    Some((what, action.effect()))
}
