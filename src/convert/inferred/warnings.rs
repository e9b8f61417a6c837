//! The warnings: for each capability that is not fully acted on, what it is for, what happens instead, and whether it shows.

use super::binder::Failure;
use super::grammar::{Grammar, Kind, Piece};
use super::pattern::Token;
use crate::WarningEffect as Effect;
use crate::WarningKind::{Ambiguous, NeedsEscape, Unconverted};
use crate::cap::Target;
use crate::cap::keyboard::{KEYS, reaches_key_table};
use crate::convert::known::action::Action::{self, Ignore, Text};
use crate::convert::known::action::Sink;
use crate::convert::known::looks::Placement;
use crate::convert::known::meaning::NEEDLESS;
use crate::convert::known::uwpc::{beyond_target, beyond_the_pc};
use crate::entry::{Entry, capability, notation};
use crate::{Warning, WarningKind};

/// How many sequences, or keys, a message names.
const MOST_NAMED: usize = 6;

/// What becomes of a string that promises nothing.
#[derive(Default)]
pub(crate) struct Remains {
    /// Whether some of it is printed as text.
    pub prints: bool,
    actions: Vec<Action>,
    /// The sequences in it that leave something undone, and the worst that comes of that.
    idle: Vec<String>,
    loss: Option<Effect>,
}

/// A sequence in terminfo notation, with `%d` or the like where it varies.
fn show(tokens: &[Token]) -> String {
    let parts = tokens.chunk_by(|a, b| a.byte().is_some() && b.byte().is_some()).map(|part| match part[0] {
        Token::Byte(_) => notation::escape(&part.iter().filter_map(Token::byte).collect::<Vec<_>>()),
        Token::Number(_) => "%d".into(),
        Token::Text => "%s".into(),
        _ => "%c".into(),
    });
    parts.collect()
}

/// The first few of some names.
fn some_of(names: &[impl AsRef<str>]) -> String {
    let named: Vec<_> = names.iter().take(MOST_NAMED).map(AsRef::as_ref).collect();
    named.join(", ") + if names.len() > MOST_NAMED { " and more" } else { "" }
}

/// The worst that can come of doing these wrongly.
fn worst(actions: &[Action]) -> Effect {
    actions.iter().map(|action| action.effect()).min().unwrap_or(Effect::None)
}

impl Remains {
    pub fn acts(&self) -> bool {
        !self.actions.is_empty()
    }

    pub fn note(&mut self, grammar: &Grammar, tokens: &[Token], pieces: &[Piece]) {
        for piece in pieces {
            self.prints |= piece.kind == Kind::Text;
            let loss = match (grammar.rule_of(piece), &piece.actions[..]) {
                (_, [Ignore(effect)]) => Some(*effect),
                // A table's sequences that do nothing, such as the mouse's modes, leave nothing undone.
                (Some(rule), [] | [Text(Sink::Nowhere, ..)]) => {
                    (rule.about.is_none() && !NEEDLESS.contains(&rule.name)).then(|| capability::effect(rule.name))
                }
                (Some(_), actions) => {
                    self.actions.extend(actions);
                    None
                }
                (None, _) => (piece.kind != Kind::Text).then_some(Effect::Text),
            };
            self.loss = self.loss.into_iter().chain(loss).min();
            if loss.is_some() && self.idle.len() <= MOST_NAMED {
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

pub(crate) struct Report<'e> {
    entry: &'e Entry,
    target: Target,
    pub warnings: Vec<Warning>,
}

impl<'e> Report<'e> {
    pub fn new(entry: &'e Entry, target: Target) -> Self {
        Self { entry, target, warnings: Vec::new() }
    }

    /// A capability gets one warning about the `full` machine and one about UW/PC, each the one that matters most.
    fn warn(&mut self, kind: WarningKind, effect: Effect, name: &str, outcome: impl FnOnce() -> String) {
        let is_twin = |other: &Warning| {
            other.cap.as_deref() == Some(name) && (other.kind == NeedsEscape) == (kind == NeedsEscape)
        };
        let recent = self.warnings.len().saturating_sub(64);
        if let Some(place) = self.warnings[recent..].iter().position(is_twin) {
            if self.warnings[recent + place].effect <= effect {
                return;
            }
            self.warnings.remove(recent + place);
        }
        let message = match capability::meaning(capability::spelled(name)) {
            Some(meaning) => format!("Meant to {meaning}; {}.", outcome()),
            None => format!("Its purpose is not known; {}.", outcome()),
        };
        self.warnings.push(Warning { kind, effect, ..self.entry.loss(name, message) });
    }

    /// A warning about the whole entry.
    fn remark(&mut self, kind: WarningKind, effect: Effect, message: String) -> &mut Warning {
        let place = self.warnings.len();
        self.warnings.push(Warning { effect, ..self.entry.warning(kind, message) });
        &mut self.warnings[place]
    }

    /// The capability is acted on, but perhaps not by every machine.
    pub fn kept(&mut self, name: &str, actions: &[Action]) {
        let target = self.target;
        if let Some((what, effect)) = actions.iter().find_map(|&action| beyond_target(action, target)) {
            self.warn(Unconverted, effect, name, || {
                format!("TERMCC {target} has no instruction for {what}, so that is left out")
            });
        }
        let on_pc = actions.iter().filter_map(|&action| beyond_the_pc(action, target)).min_by_key(|loss| loss.1);
        if let Some((what, effect)) = on_pc {
            let effect = effect.max(capability::effect(name));
            self.warn(NeedsEscape, effect, name, || {
                format!("UW/PC has no {what}, so only the full machine shows that")
            });
        }
    }

    pub fn broken(&mut self, name: &str, failure: Failure) {
        let own = capability::effect(name);
        let (kind, effect, outcome) = match failure {
            Failure::Taken(other) if capability::spelled(other) == capability::spelled(name) => {
                (Ambiguous, own, "it sends the same bytes for different values, and the first is taken".into())
            }
            Failure::Taken(other) => {
                let meaning = capability::meaning(capability::spelled(other)).map(|meaning| format!(": {meaning}"));
                let outcome = format!(
                    "its bytes are also those of {other}, which is taken instead{}",
                    meaning.unwrap_or_default()
                );
                (Ambiguous, own.min(capability::effect(other)), outcome)
            }
            Failure::Also(other) => {
                let part = other
                    .map_or("ordinary text or a standard sequence".into(), |other| format!("the sequence of {other}"));
                let outcome = format!("the emulator does, but a part of it is also {part}, which acts as well");
                (Ambiguous, other.map_or(Effect::Text, capability::effect), outcome)
            }
            Failure::Text => (Ambiguous, Effect::Text, "its bytes are also ordinary text, and are printed".into()),
            Failure::StandIn => {
                (Ambiguous, own, "the terminal cannot, and does what those bytes do in its family".into())
            }
            Failure::Unreadable => {
                let outcome = "its bytes cannot be told from other sequences or read back, \
                    so they do only what they do elsewhere in the entry";
                (Unconverted, own, outcome.into())
            }
        };
        self.warn(kind, effect, name, || outcome);
    }

    pub fn unconverted(&mut self, name: &str, remains: &Remains) {
        let own = capability::effect(name);
        // What a table knows to show nothing shows nothing, whatever the capability is called.
        let lost = if own == Effect::Text { remains.loss.unwrap_or(Effect::None) } else { own };
        let (effect, outcome) = match (remains.prints, remains.acts()) {
            (true, _) => (Effect::Text, "a part of it cannot be told from text, and is printed"),
            (false, false) => (lost, "the emulator swallows it and does nothing"),
            (false, true) => (own, "the emulator does only what its sequences do elsewhere"),
        };
        self.warn(Unconverted, effect, name, || outcome.into());
    }

    pub fn composite(&mut self, name: &str, remains: &Remains) {
        self.kept(name, &remains.actions);
        if let Some(loss) = remains.loss {
            let rest = if remains.acts() { ", and acts on the rest" } else { "" };
            let outcome = || format!("the emulator swallows {} with no effect{rest}", some_of(&remains.idle));
            self.warn(Unconverted, loss.max(capability::effect(name)), name, outcome);
        }
    }

    pub fn lines_outlast(&mut self, sgr: &str) {
        let outcome = "it says nothing of line drawing, so that goes on where a program expects it to end";
        self.warn(Ambiguous, Effect::Text, sgr, || outcome.into());
    }

    pub fn no_client(&mut self) {
        let message =
            "UW/PC starts its clients with \\E|, but the terminal uses those bytes itself, and its meaning is taken.";
        self.remark(Ambiguous, Effect::None, message.into()).sequence = Some("\\E|".into());
    }

    pub fn too_large(&mut self, cause: &str) {
        self.remark(NeedsEscape, Effect::None, format!("The original tools cannot take this program: {cause}."));
    }

    /// Adds the warnings that only the finished grammar shows.
    pub fn finish(&mut self, grammar: &Grammar) {
        for (name, part, actions) in &grammar.guesses {
            let outcome =
                || format!("the entry does not say what {} does alone, so it is guessed to do the rest", show(part));
            self.warn(Ambiguous, worst(actions), name, outcome);
        }
        let table = if grammar.ecma { "the standard" } else { "its family" };
        for (name, rule) in &grammar.replaced {
            let about = rule.about.unwrap_or_default();
            let outcome = || format!("its bytes mean \"{about}\" in {table}, and the entry's meaning is taken");
            // One that did nothing is lost only if it had arguments, and those are now printed.
            self.warn(
                Ambiguous,
                if rule.actions.is_empty() { Effect::Text } else { worst(&rule.actions) },
                name,
                outcome,
            );
        }
        self.of_uwpc(grammar);
    }

    fn of_uwpc(&mut self, grammar: &Grammar) {
        let (entry, family) = (self.entry, grammar.family);
        let of_placement = match grammar.placement {
            Placement::Pen => None,
            Placement::Cookie(_) => {
                Some((Effect::Text, "xmc", "In UW/PC attributes take no cell, unless one word of the .CAP is changed."))
            }
            Placement::Mark => {
                Some((Effect::Looks, "xhp", "In UW/PC attributes go with the text, and not with the place."))
            }
        };
        if let Some((effect, cap, message)) = of_placement {
            self.remark(NeedsEscape, effect, message.into()).cap = entry.get(cap).map(|_| cap.into());
        }
        if let Some(what) = family.beyond_the_pc {
            self.remark(
                NeedsEscape,
                Effect::Text,
                format!("The {} family has {what}, which only the full machine shows.", family.name),
            );
        }
        if grammar.ecma {
            let message = "UW/PC takes eight parameters, and has no origin mode, wide rows, side margins, rectangles \
                or national character sets, which hosts may use unasked.";
            self.remark(NeedsEscape, Effect::Text, message.into());
        }
        let lost: Vec<_> =
            KEYS.iter().filter(|key| !reaches_key_table(key.0) && entry.has(key.2)).map(|key| key.1).collect();
        if !lost.is_empty() {
            self.remark(NeedsEscape, Effect::None, format!("UW/PC never asks the key table for {}.", some_of(&lost)));
        }
        if self.target < Target::V1_04 {
            let message =
                format!("UW/PC 2.03 misreads the name in a {} file, so `emul=` cannot find it there.", self.target);
            self.remark(NeedsEscape, Effect::None, message);
        }
    }
}
