//! The goals for looks and colours.

use super::{Analysis, Capability};
use crate::convert::inferred::binder::Goal;
use crate::convert::inferred::grammar::actions_of;
use crate::convert::inferred::pattern;
use crate::convert::inferred::sgr::{PROTECT, STANDOUT, Sgr};
use crate::convert::known::action::Action::{Do, Look, Set, With};
use crate::convert::known::action::{Action, Mode, Step, Verb, looks_after, on};
use crate::convert::known::looks::{ALL_LOOKS, LINE_DRAWING, Looks, PROTECTED};
use crate::convert::known::value::Value;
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
        let mut goals = Vec::new();
        for (kind, layer, is_swapped) in COLORS {
            for capability in self.take(kind) {
                // xterm has one form for all the colours past 15, so the last stands for them. Past 256, they are direct.
                let last = [With(layer, Value::constant(count.clamp(1, 256) as i16 - 1))];
                let colors: Vec<i32> = match count {
                    257.. => (0..8).collect(),
                    17.. if self.grammar.effect(&capability.template.expand(&[count - 1])) == last => {
                        (0..16).chain([count - 1]).collect()
                    }
                    _ => (0..count).collect(),
                };
                for &color in &colors {
                    let index = if is_swapped && color < 16 { swap_red_and_blue(color as u8) } else { color as u8 };
                    let tokens = pattern::literal(&capability.template.expand(&[color]));
                    goals.push(self.goal(capability.name, tokens, vec![With(layer, Value::constant(index.into()))]));
                }
            }
        }
        goals
    }

    /// Standout is whatever look its bytes give, or else reverse. On an Osborne it is the end of dim, and so no look.
    fn standout(&self, bytes: &[u8]) -> Looks {
        let actions = self.grammar.effect(bytes);
        match looks_after(&actions).0 & ALL_LOOKS & !Looks::from(look::INVISIBLE) {
            0 if matches!(actions[..], [Set(Mode::Tag(_), false), ..]) => 0,
            0 => look::REVERSE.into(),
            looks => looks,
        }
    }

    /// `prot` often has the bytes of `dim`, and then they do both. Says whether `sgr0` is needed to end it.
    fn protection(&mut self) -> bool {
        let Some(prot) = self.take("prot").pop() else { return false };
        let goal = self.plain_goal(&prot, &[Look { on: PROTECTED, off: 0 }]);
        let pieces = self.grammar.parse(&goal.tokens, true);
        let is_known = looks_after(&actions_of(&pieces)).0 & PROTECTED != 0;
        if let [.., last] = &pieces[..]
            && let Some(owner) = self.grammar.owner(last).filter(|_| !is_known && looks_after(&last.actions).0 != 0)
        {
            self.grammar.bind_piece(owner, &goal.tokens, last, [&last.actions[..], &goal.wanted].concat());
        }
        self.meet_all(vec![goal]);
        !is_known
    }

    pub(super) fn attributes(&mut self) {
        let smso = self.entry.template("smso").unwrap_or_default().expand(&[]);
        self.meet_each("smso", &[Look { on: self.standout(&smso), off: 0 }]);
        self.meet_each("rmso", &[Look { on: 0, off: self.standout(&smso) }]);
        let sgr = self.take("sgr").pop().map(|capability| (capability.name, Sgr::new(capability.template)));
        if let Some((name, sgr)) = sgr.as_ref().filter(|_| !self.grammar.ecma) {
            self.grammar.learn(name, sgr);
        }
        let asked = self.goals.iter().fold(0, |looks, goal| looks | looks_after(&goal.wanted).0);
        let learned = sgr.as_ref().map_or(0, |(_, sgr)| sgr.distinct);
        let possible = (asked | learned) & ALL_LOOKS | if self.protection() { PROTECTED } else { 0 };
        if let Some((name, sgr)) = sgr {
            let example = |bytes: &[u8], on, off| self.goal(name, pattern::literal(bytes), vec![Look { on, off }]);
            let all_off = possible | sgr.distinct;
            let mut goals: Vec<_> =
                sgr.singles().map(|on| example(&sgr.spell(on), on, if on == 0 { all_off } else { 0 })).collect();
            let standout = sgr.spell_parameter(STANDOUT);
            goals.extend((standout != sgr.spell(0)).then(|| example(&standout, self.standout(&standout), 0)));
            goals.push(self.goal(name, pattern::literal(&sgr.spell_parameter(PROTECT)), Vec::new()));
            let ends_lines = || looks_after(&self.grammar.effect(&sgr.spell(0))).1 & LINE_DRAWING != 0;
            if asked & LINE_DRAWING != 0 && sgr.distinct & LINE_DRAWING == 0 && !ends_lines() {
                self.report.lines_outlast(name);
            }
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
