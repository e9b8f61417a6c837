//! The warnings: for each capability that is not fully acted on, what it is for and what happens instead.

use super::action::Action::{Do, Look, Region, Set, With};
use super::action::{ALL_LOOKS, Action, LINE_DRAWING, Looks, Mode, Step, Verb};
use super::binder::Failure;
use super::grammar::{Grammar, Kind, Piece};
use super::meaning::NEEDLESS;
use super::pattern::Token;
use crate::cap::Target;
use crate::entry::{Entry, capability, notation};
use crate::screen::pen::look::*;
use crate::{Warning, WarningKind};

/// How many of a string's unexplained sequences a message names.
const MOST_NAMED: usize = 6;

const LOOKS_BEYOND_THE_PC: [(u8, &str); 5] = [
    (UNDERLINE, "underlining"),
    (DIM, "dim text"),
    (ITALIC, "italics"),
    (INVISIBLE, "invisible text"),
    (STRIKE, "struck-out text"),
];

/// What becomes of a string that promises nothing.
#[derive(Default)]
pub(super) struct Remains {
    /// Whether some of it is printed as text.
    pub prints: bool,
    actions: Vec<Action>,
    /// The sequences in it that do nothing.
    idle: Vec<String>,
}

/// A sequence in terminfo notation, with `%d` or the like where it varies.
fn show(tokens: &[Token]) -> String {
    let parts = tokens.chunk_by(|a, b| a.byte().is_some() && b.byte().is_some()).map(|part| match part[0] {
        Token::Byte(_) => notation::escape(&part.iter().filter_map(Token::byte).collect::<Vec<_>>()),
        Token::Number(_) => "%d".into(),
        Token::Text => "%s".into(),
        Token::Coded(..) | Token::AnyByte => "%c".into(),
    });
    parts.collect()
}

impl Remains {
    pub fn note(&mut self, entry: &Entry, grammar: &Grammar, tokens: &[Token], pieces: &[Piece]) {
        for piece in pieces {
            self.prints |= piece.kind == Kind::Text;
            self.actions.extend(&piece.actions);
            let is_idle = match piece.kind {
                Kind::Text => false,
                // The standard's own sequences that do nothing, such as the keypad's modes, leave nothing undone.
                Kind::Known(node, rule) => {
                    let name = grammar.trie.nodes[node].rules[rule].name;
                    piece.actions.is_empty() && entry.get(name).is_some() && !NEEDLESS.contains(&name)
                }
                Kind::Unknown | Kind::String => true,
            };
            if is_idle && self.idle.len() <= MOST_NAMED {
                let mut shown = show(&tokens[piece.tokens.clone()]);
                if let (Some(argument), Some(start)) =
                    (piece.argument.value(), shown.find(|ch: char| ch.is_ascii_digit()))
                {
                    shown.replace_range(start..shown.len() - 1, &argument.to_string());
                }
                self.idle.extend((!self.idle.contains(&shown)).then_some(shown));
            }
        }
    }
}

pub(super) struct Report<'e> {
    entry: &'e Entry,
    target: Target,
    pub warnings: Vec<Warning>,
}

impl<'e> Report<'e> {
    pub fn new(entry: &'e Entry, target: Target) -> Self {
        Self { entry, target, warnings: Vec::new() }
    }

    /// A capability gets one warning, and one about UW/PC alone gives way to any other.
    fn warn(&mut self, kind: WarningKind, name: &str, outcome: &str) {
        let earlier = self.warnings.iter().rev().take(64).position(|warning| warning.cap.as_deref() == Some(name));
        if let Some(place) = earlier.map(|back| self.warnings.len() - 1 - back) {
            if kind == WarningKind::NeedsEscape || self.warnings[place].kind != WarningKind::NeedsEscape {
                return;
            }
            self.warnings.remove(place);
        }
        let purpose = match capability::meaning(capability::spelled(name)) {
            Some(meaning) => format!("Meant to {meaning}"),
            None => "Its purpose is not known".into(),
        };
        self.warnings.push(Warning { kind, ..self.entry.loss(name, format!("{purpose}; {outcome}.")) });
    }

    /// The capability is acted on, but perhaps not by every machine.
    pub fn kept(&mut self, name: &str, actions: &[Action]) {
        if let Some(what) = actions.iter().find_map(|&action| beyond_target(action, self.target)) {
            self.warn(
                WarningKind::Unconverted,
                name,
                &format!("TERMCC {} has no instruction for {what}, so that is left out", self.target),
            );
        } else if let Some(what) = actions.iter().find_map(|&action| beyond_the_pc(action, self.target)) {
            self.warn(
                WarningKind::NeedsEscape,
                name,
                &format!("UW/PC has no {what}, so only the full machine shows that"),
            );
        }
    }

    pub fn broken(&mut self, name: &str, failure: Failure) {
        match failure {
            Failure::Taken(other) if capability::spelled(other) == capability::spelled(name) => {
                self.warn(
                    WarningKind::Ambiguous,
                    name,
                    "it sends the same bytes for different values, and the first is taken",
                );
            }
            Failure::Taken(other) => {
                let meaning = capability::meaning(capability::spelled(other)).map(|meaning| format!(": {meaning}"));
                let outcome = format!(
                    "its bytes are also those of {other}, which is taken instead{}",
                    meaning.unwrap_or_default()
                );
                self.warn(WarningKind::Ambiguous, name, &outcome);
            }
            Failure::Also(other) => {
                let part = other
                    .map_or("ordinary text or a standard sequence".into(), |other| format!("the sequence of {other}"));
                self.warn(
                    WarningKind::Ambiguous,
                    name,
                    &format!("the emulator does, but a part of it is also {part}, which acts as well"),
                );
            }
            Failure::Text => {
                self.warn(WarningKind::Ambiguous, name, "its bytes are also ordinary text, and are printed")
            }
            Failure::Unreadable => {
                let outcome = "its bytes cannot be told from other sequences or read back, \
                    so they do only what they do elsewhere in the entry";
                self.warn(WarningKind::Unconverted, name, outcome);
            }
        }
    }

    pub fn unconverted(&mut self, name: &str, remains: &Remains) {
        let outcome = match (remains.prints, remains.actions.is_empty()) {
            (true, _) => "a part of it cannot be told from text, and is printed",
            (false, true) => "the emulator swallows it and does nothing",
            (false, false) => "the emulator does only what its sequences do elsewhere",
        };
        self.warn(WarningKind::Unconverted, name, outcome);
    }

    pub fn composite(&mut self, name: &str, remains: &Remains) {
        if remains.idle.is_empty() {
            return self.kept(name, &remains.actions);
        }
        let more = if remains.idle.len() > MOST_NAMED { " and more" } else { "" };
        let named = remains.idle[..remains.idle.len().min(MOST_NAMED)].join(", ");
        let rest = if remains.actions.is_empty() { "" } else { ", and acts on the rest" };
        self.warn(WarningKind::Unconverted, name, &format!("the emulator swallows {named}{more} with no effect{rest}"));
    }

    pub fn cookies(&mut self) {
        let message = "On this terminal a change of attribute takes up room on the screen. Curses and vim leave \
            none, so the emulator takes none; its .CAP shows the one word to change for a host that does.";
        self.warnings.push(Warning { kind: WarningKind::Ambiguous, ..self.entry.loss("xmc", message) });
    }

    pub fn no_client(&mut self) {
        let message =
            "UW/PC starts its clients with \\E|, but the entry uses those bytes itself, and its meaning is taken.";
        self.warnings
            .push(Warning { sequence: Some("\\E|".into()), ..self.entry.warning(WarningKind::Ambiguous, message) });
    }
}

fn beyond_target(action: Action, target: Target) -> Option<&'static str> {
    match action {
        _ if target == Target::V1_04 => None,
        Region(..) => Some("scrolling regions"),
        Look { on, .. } if on & LINE_DRAWING != 0 => Some("line drawing"),
        Do(Step::SetTab | Step::ClearTab | Step::ClearTabs) => Some("setting tab stops"),
        Do(Step::Title | Step::StatusLine) => Some("titles"),
        Do(Step::ReportCursor) => Some("sending numbers"),
        _ => None,
    }
}

fn beyond_the_pc(action: Action, target: Target) -> Option<&'static str> {
    let is_old = target < Target::V1_04;
    match action {
        Look { on, .. } if on & ALL_LOOKS == Looks::from(BLINK) && is_old => Some("blinking"),
        Look { on, .. } => LOOKS_BEYOND_THE_PC.iter().find(|look| on & Looks::from(look.0) != 0).map(|look| look.1),
        With(Verb::Foreground | Verb::Background, _) if is_old => Some("colours"),
        With(Verb::Foreground | Verb::Background, color) if color.as_constant().is_none_or(|color| color > 7) => {
            Some("colours beyond the first eight")
        }
        Do(Step::LongForeground | Step::LongBackground) => Some("direct colours"),
        Set(Mode::CursorVisible, false) => Some("hidden cursor"),
        Set(Mode::AlternateScreen, true) => Some("alternate screen"),
        Set(Mode::Origin, true) => Some("origin mode"),
        _ => None,
    }
}
