//! The goals for looks and colours.

use super::{Analysis, Capability};
use crate::convert::action::Action::{Do, Look, Set, With};
use crate::convert::action::{ALL_LOOKS, Action, Looks, Mode, Step, Value, Verb, looks_after, on};
use crate::convert::attributes::{PROTECT, STANDOUT, Sgr};
use crate::convert::binder::Goal;
use crate::convert::pattern;
use crate::screen::pen::{look, swap_red_and_blue};

/// Each colour capability, what it colours, and whether it counts blue before red.
const COLORS: [(&str, Verb, bool); 4] = [
    ("setaf", Verb::Foreground, false),
    ("setab", Verb::Background, false),
    ("setf", Verb::Foreground, true),
    ("setb", Verb::Background, true),
];

impl<'e> Analysis<'e, '_> {
    pub(super) fn color_goals(&mut self) -> Vec<Goal<'e>> {
        let count = self.entry.number("colors").unwrap_or(8);
        // ECMA-48 has one form for all the colours past 15, so the last stands for them. Past 256, they are direct.
        let colors: Vec<i32> = match count {
            257.. => (0..8).collect(),
            _ if self.grammar.ecma => (0..count.min(16)).chain((count > 16).then_some(count - 1)).collect(),
            _ => (0..count).collect(),
        };
        let mut goals = Vec::new();
        for (kind, layer, is_swapped) in COLORS {
            for capability in self.take(kind) {
                for &color in &colors {
                    let index = if is_swapped && color < 16 { swap_red_and_blue(color as u8) } else { color as u8 };
                    let tokens = pattern::literal(&capability.template.expand(&[color]));
                    goals.push(self.goal(capability.name, tokens, vec![With(layer, Value::constant(index.into()))]));
                }
            }
        }
        goals
    }

    /// Standout is whatever look its bytes give, or else reverse.
    fn standout(&self, bytes: &[u8]) -> Looks {
        Some(looks_after(&self.effect(bytes)).0 & ALL_LOOKS).filter(|&looks| looks != 0).unwrap_or(look::REVERSE.into())
    }

    pub(super) fn attributes(&mut self) {
        let smso = self.entry.template("smso").unwrap_or_default().expand(&[]);
        self.meet_each("smso", &[Look { on: self.standout(&smso), off: 0 }]);
        self.meet_each("rmso", &[Look { on: 0, off: self.standout(&smso) }]);
        let sgr = self.take("sgr").pop().map(|capability| (capability.name, Sgr::new(capability.template)));
        if let Some((name, sgr)) = sgr.as_ref().filter(|_| !self.grammar.ecma) {
            self.grammar.learn(name, sgr, self.has_cookies);
        }
        let possible = self.grammar.trie.possible_looks();
        if let Some((name, sgr)) = sgr {
            let example = |bytes: &[u8], on, off| self.goal(name, pattern::literal(bytes), vec![Look { on, off }]);
            let all_off = possible | sgr.distinct;
            let mut goals: Vec<_> =
                sgr.singles().map(|on| example(&sgr.spell(on), on, if on == 0 { all_off } else { 0 })).collect();
            let standout = sgr.spell_parameter(STANDOUT);
            goals.extend((standout != sgr.spell(0)).then(|| example(&standout, self.standout(&standout), 0)));
            goals.push(self.goal(name, pattern::literal(&sgr.spell_parameter(PROTECT)), Vec::new()));
            self.meet_all(goals);
        }
        self.meet_each("sgr0", &[Look { on: 0, off: possible }]);
    }

    /// A GEOS function whose numbers are ECMA-48's, however the terminal spells it.
    pub(super) fn geos_list(&mut self, capability: &Capability<'e>) {
        let renews = [Do(Step::PlainPen)].into_iter().filter(|_| capability.kind == "geos59");
        let is_standard = self.grammar.has_csi(&pattern::outline(&capability.template, 1));
        let values: Vec<(i32, Action)> = match capability.kind {
            "geos78" | "geos79" => [(7, Mode::Wrap), (20, Mode::Newline)]
                .map(|(n, mode)| (n, Set(mode, capability.kind == "geos79")))
                .into(),
            _ => vec![
                (0, Do(Step::PlainPen)),
                (1, on(look::BOLD)),
                (4, on(look::UNDERLINE)),
                (5, on(look::BLINK)),
                (7, on(look::REVERSE)),
            ],
        };
        self.swallow(capability);
        let goals = values.into_iter().filter(|_| !is_standard).map(|(value, action)| {
            let tokens = pattern::literal(&capability.template.expand(&[value; 4]));
            self.goal(capability.name, tokens, renews.clone().chain([action]).collect())
        });
        self.meet_all(goals.collect());
    }
}
