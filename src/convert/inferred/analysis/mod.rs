//! Takes an entry's capabilities, in the order in which they explain one another, and builds its grammar.

mod leftovers;
mod off_screen;
mod pen;

use crate::convert::inferred::binder::{Failure, Goal};
use crate::convert::inferred::grammar::{Grammar, Kind, actions_of};
use crate::convert::inferred::pattern::{self, Token};
use crate::convert::inferred::warnings::Report;
use crate::convert::known::action::Action::{Do, Look, Set, With};
use crate::convert::known::action::{Action, Charset, Mode, RETURN, Step, Verb, looks_after};
use crate::convert::known::families::Definition;
use crate::convert::known::looks::{ALL_LOOKS, Looks, Placement};
use crate::convert::known::meaning;
use crate::convert::known::value::{LAST_ROW, P2, Source};
use crate::entry::param::Template;
use crate::entry::{Entry, NUL, capability};
use crate::screen::pen::look::BOLD;

/// One output capability.
struct Capability<'e> {
    name: &'e str,
    /// The name without the number of a second spelling.
    kind: &'e str,
    template: Template,
}

struct Analysis<'e, 'r> {
    entry: &'e Entry,
    grammar: Grammar<'e>,
    report: &'r mut Report<'e>,
    /// Those not yet dealt with.
    pending: Vec<Capability<'e>>,
    /// Those that have had their turn.
    goals: Vec<Goal<'e>>,
    /// The strings that end looks.
    enders: Vec<(&'e str, Vec<Token>)>,
}

pub(crate) fn analyse<'e>(entry: &'e Entry, family: &'static Definition, report: &mut Report<'e>) -> Grammar<'e> {
    let outputs = entry.strings().filter(|(name, _)| capability::is_output(name));
    let pending = outputs.map(|(name, bytes)| Capability {
        name,
        kind: capability::spelled(name),
        template: Template::for_role(bytes, capability::role(name)),
    });
    let grammar = Grammar::new(entry, family);
    let ender = |name| Some((name, grammar.normalise(pattern::literal(&entry.template(name)?.expand(&[])))));
    let enders = ["sgr0", "rmso", "rmul"].into_iter().filter_map(ender).collect();
    let mut analysis = Analysis { entry, grammar, report, pending: pending.collect(), goals: Vec::new(), enders };

    let (mut with_parameters, mut plain) = analysis.listed_goals();
    // A number must claim its place before a longer sequence, as with a sign before the number, puts a byte there.
    with_parameters.sort_by_key(|goal| goal.tokens.iter().position(|token| token.param().is_some()));
    analysis.meet_all(with_parameters);
    let is_padded = plain.iter_mut().fold(false, |is_padded, goal| analysis.trim_padding(goal) | is_padded);
    plain.extend(analysis.color_goals());
    // A short string may be a part of a longer one, but not the reverse.
    plain.sort_by_key(|goal| goal.tokens.len());
    analysis.meet_all(plain);
    analysis.attributes();
    analysis.dependent_goals();
    analysis.off_screen();
    if is_padded {
        analysis.padding();
    }
    analysis.client();
    analysis.swallow_the_rest();
    analysis.drawn_controls();
    analysis.leaked_delay();
    analysis.verify();
    analysis.report.finish(&analysis.grammar);
    analysis.grammar
}

impl<'e> Analysis<'e, '_> {
    fn take(&mut self, kind: &str) -> Vec<Capability<'e>> {
        self.pending.extract_if(.., |capability| capability.kind == kind).collect()
    }

    fn goal(&self, name: &'e str, tokens: Vec<Token>, wanted: Vec<Action>) -> Goal<'e> {
        let places_looks = matches!(wanted[..], [Look { on, off }] if (on | off) & self.grammar.placement.looks() != 0);
        Goal { name, tokens: self.grammar.normalise(tokens), wanted, places_looks }
    }

    fn plain_goal(&self, capability: &Capability<'e>, wanted: &[Action]) -> Goal<'e> {
        let is_standard = capability.name == capability.kind && !capability.name.starts_with("geos");
        let template = &capability.template;
        let tokens = if is_standard { pattern::literal(&template.expand(&[])) } else { pattern::outline(template, 1) };
        self.goal(capability.name, tokens, wanted.to_vec())
    }

    /// Old entries pad a string with NULs at its end, which a host need not send. Says whether it cut any.
    fn trim_padding(&self, goal: &mut Goal) -> bool {
        let len = goal.tokens.iter().rposition(|token| *token != Token::Byte(NUL)).map_or(0, |last| last + 1);
        let is_whole = len > 1 || goal.tokens.first().is_some_and(|first| !self.grammar.leads(first));
        let may_be_argument = len > 1 && goal.tokens.len() == len + 1;
        let is_unknown = || self.grammar.parse(&goal.tokens, true)[0].kind == Kind::Unknown;
        let is_padded = (1..goal.tokens.len()).contains(&len) && is_whole && !may_be_argument && is_unknown();
        if is_padded {
            goal.tokens.truncate(len);
        }
        is_padded
    }

    /// Where the same bytes both start and end a look, they end it, so that text is not left in that look for ever.
    fn ender_with_the_same_bytes(&self, goal: &Goal) -> Option<&'e str> {
        let starts_look = looks_after(&goal.wanted).0 & ALL_LOOKS != 0 && !goal.tokens.is_empty();
        self.enders.iter().find(|ender| starts_look && ender.1 == goal.tokens).map(|ender| ender.0)
    }

    /// Why a goal is not to be met, if it is not.
    fn objection(&self, goal: &Goal) -> Option<Failure<'e>> {
        if let Some(ender) = self.ender_with_the_same_bytes(goal) {
            return Some(Failure::Taken(ender));
        }
        let known = || {
            let pieces = self.grammar.parse(&goal.tokens, true);
            if !self.grammar.ecma && self.grammar.is_from_tables(&pieces) { actions_of(&pieces) } else { Vec::new() }
        };
        let is_stand_in = match goal.wanted[..] {
            // An HP has no bold, and its entry asks for reverse and underline. A mark holds just the bits of its byte.
            [Look { on, .. }] if on == Looks::from(BOLD) => {
                let shown = looks_after(&known()).0 & ALL_LOOKS;
                shown != 0 && shown & on == 0 && (self.grammar.placement != Placement::Pen || !self.entry.has("bold"))
            }
            // The NCR 7901's `rev` only chooses the look of tagged text.
            [Look { on, .. }] => matches!(known()[..], [Action::TagLook(looks)] if Looks::from(looks) & on != 0),
            // The Osborne's entry has "insert a cell" as `smir`, and nothing to end the mode.
            [Set(Mode::Insert, true)] => !self.entry.has("rmir") && known().iter().any(|action| action.disturbs()),
            _ => false,
        };
        is_stand_in.then_some(Failure::StandIn)
    }

    /// Confirms what holds already, so that no other goal takes those sequences, and then meets the rest.
    fn meet_all(&mut self, mut goals: Vec<Goal<'e>>) {
        goals.retain(|goal| {
            let objection = self.objection(goal);
            objection.inspect(|&failure| self.report.broken(goal.name, failure));
            objection.is_none() && !goal.tokens.is_empty()
        });
        let confirmed: Vec<_> = goals.iter().map(|goal| self.grammar.confirm(goal)).collect();
        for (goal, _) in goals.iter().zip(confirmed).filter(|(_, is_confirmed)| !is_confirmed) {
            self.grammar.meet(goal);
        }
        self.goals.extend(goals);
    }

    fn verify(&mut self) {
        for goal in &self.goals {
            match self.grammar.verify(goal) {
                Ok(()) => self.report.kept(goal.name, &goal.wanted),
                Err(failure) => self.report.broken(goal.name, failure),
            }
        }
    }

    /// The goals for the capabilities in the table of meanings: those with parameters, and those without.
    fn listed_goals(&mut self) -> (Vec<Goal<'e>>, Vec<Goal<'e>>) {
        let (mut listed, mut with_parameters, mut plain) = (Vec::new(), Vec::new(), Vec::new());
        for capability in std::mem::take(&mut self.pending) {
            match meaning::of(capability.kind, self.entry) {
                Some((rank, wanted)) => listed.push((rank, capability, wanted)),
                None => self.pending.push(capability),
            }
        }
        listed.sort_by_key(|row| row.0);
        let size = self.grammar.trie.size.0.max(self.grammar.trie.size.1) as usize;
        for (_, capability, wanted) in listed {
            let count = wanted
                .iter()
                .flat_map(|action| action.values())
                .filter(|value| matches!(value.source, Source::Param(_)))
                .count() as u8;
            let shows_unhidden_cursor =
                capability.kind == "cnorm" && !self.entry.has("civis") && self.is_known(&capability);
            if shows_unhidden_cursor {
                self.pending.push(capability);
            } else if count == 0 {
                plain.push(self.plain_goal(&capability, wanted));
            } else if let Some(mut tokens) =
                pattern::invert(&capability.template, count, if capability.kind == "rep" { 127 } else { size })
            {
                let mut wanted = wanted.to_vec();
                // Most terminals print the character first, as text, and then repeat it.
                if capability.kind == "rep" && tokens[0].param() == Some(0) {
                    tokens.remove(0);
                    wanted = vec![With(Verb::Repeat, P2.plus(-1))];
                }
                with_parameters.push(self.goal(capability.name, tokens, wanted));
            } else {
                self.report.broken(capability.name, Failure::Unreadable);
                if capability.kind == "csr" {
                    // Programs send this much as they start, whether or not they go on to scroll.
                    let whole = capability.template.expand(&[0, i32::from(self.grammar.trie.size.0) - 1]);
                    plain.push(self.goal(capability.name, pattern::literal(&whole), vec![Do(Step::WholeRegion)]));
                } else if let Some(goal) = self.way_to_last_row(&capability) {
                    plain.push(goal);
                } else {
                    self.swallow(&capability);
                }
            }
        }
        (with_parameters, plain)
    }

    /// A Viewdata's `cup` is home and then single steps, of which those up go round to the bottom.
    fn way_to_last_row(&self, cup: &Capability<'e>) -> Option<Goal<'e>> {
        let bytes = cup.template.expand(&[i32::from(self.grammar.trie.size.0) - 1, 0]);
        let steps = ["home", "cuu1"].map(|name| self.entry.template(name).unwrap_or_default().expand(&[])).concat();
        let wanted = || vec![With(Verb::Row, LAST_ROW), RETURN];
        (cup.kind == "cup" && bytes == steps).then(|| self.goal(cup.name, pattern::literal(&bytes), wanted()))
    }

    /// Whether the family has every sequence of a string.
    fn is_known(&self, capability: &Capability) -> bool {
        let tokens = self.grammar.normalise(pattern::outline(&capability.template, 1));
        !self.grammar.ecma && self.grammar.is_from_tables(&self.grammar.parse(&tokens, true))
    }

    fn meet_each(&mut self, kind: &str, wanted: &[Action]) {
        let goals = self.take(kind).iter().map(|capability| self.plain_goal(capability, wanted)).collect();
        self.meet_all(goals);
    }

    /// The capabilities that lean on the meaning of others.
    fn dependent_goals(&mut self) {
        self.meet_each("op", &[Do(Step::DefaultForeground), Do(Step::DefaultBackground)]);
        // The AT&T 500 draws lines with the set that is a VT100's "alternate ROM".
        let enacs = self.grammar.effect_of(self.entry, "enacs");
        if self.grammar.effect_of(self.entry, "smacs") == [Set(Mode::Shift, true)]
            && matches!(enacs[..], [.., Action::Designate(1, charset)] if charset != Charset::Graphics)
        {
            self.meet_each("enacs", &[Action::Designate(1, Charset::Graphics)]);
        }
        // It differs from `cnorm` only in the cursor's shape, so it may leave the showing to that.
        let cvvis = self.pending.iter().find(|capability| capability.kind == "cvvis");
        let shows_cursor = |cvvis: &Capability| {
            self.grammar.effect(&cvvis.template.expand(&[])).contains(&Set(Mode::CursorVisible, true))
                || !(self.grammar.ecma || self.is_known(cvvis))
        };
        if cvvis.is_some_and(shows_cursor) {
            self.meet_each("cvvis", &[Set(Mode::CursorVisible, true)]);
        }
    }
}
