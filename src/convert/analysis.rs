//! Takes an entry's capabilities, in the order in which they explain one another, and builds its grammar.

use super::action::Action::{Do, Look, Set, With};
use super::action::{ALL_LOOKS, Action, Looks, Mode, P2, Source, Step, Value, Verb, looks_after, on};
use super::attributes::{COOKIE_LOOKS, PROTECT, STANDOUT, Sgr};
use super::binder::{Failure, Goal, actions_of};
use super::grammar::{Grammar, Kind};
use super::line_drawing;
use super::meaning::{self, COMPOSITE, GEOS_LISTS, NEEDLESS};
use super::pattern::{self, Token};
use super::report::{Remains, Report};
use super::trie::{Argument, Binding, ESC, ROOT};
use crate::entry::param::{Op, Template};
use crate::entry::{Entry, NUL, capability};
use crate::screen::pen::{look, swap_red_and_blue};

/// Each colour capability, what it colours, and whether it counts blue before red.
const COLORS: [(&str, Verb, bool); 4] = [
    ("setaf", Verb::Foreground, false),
    ("setab", Verb::Background, false),
    ("setf", Verb::Foreground, true),
    ("setb", Verb::Background, true),
];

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
    has_cookies: bool,
}

pub(super) fn analyse<'e>(entry: &'e Entry, report: &mut Report<'e>) -> Grammar<'e> {
    let outputs = entry.strings().filter(|(name, _)| capability::is_output(name));
    let pending = outputs.filter_map(|(name, _)| {
        Some(Capability { name, kind: capability::spelled(name), template: entry.template(name)? })
    });
    let has_cookies = entry.number("xmc").is_some_and(|cells| cells > 0);
    let grammar = Grammar::new(entry);
    let ender = |name| Some((name, grammar.normalise(pattern::literal(&entry.template(name)?.expand(&[])))));
    let enders = ["sgr0", "rmso", "rmul"].into_iter().filter_map(ender).collect();
    let mut analysis =
        Analysis { entry, grammar, report, pending: pending.collect(), goals: Vec::new(), enders, has_cookies };

    let (mut with_parameters, mut plain) = analysis.listed_goals();
    // A number must claim its place before a longer sequence, as with a sign before the number, puts a byte there.
    with_parameters.sort_by_key(|goal| goal.tokens.iter().position(|token| token.param().is_some()));
    analysis.meet_all(with_parameters);
    plain.iter_mut().for_each(|goal| analysis.trim_padding(goal));
    plain.extend(analysis.color_goals());
    // A short string may be a part of a longer one, but not the reverse.
    plain.sort_by_key(|goal| goal.tokens.len());
    analysis.meet_all(plain);
    analysis.attributes();
    analysis.dependent_goals();
    analysis.client();
    analysis.swallow_the_rest();
    analysis.drawn_controls();
    analysis.leaked_delay();
    analysis.verify();
    if analysis.grammar.trie.uses(|action| action == Do(Step::Cookie)) {
        analysis.report.cookies();
    }
    analysis.grammar
}

impl<'e> Analysis<'e, '_> {
    fn take(&mut self, kind: &str) -> Vec<Capability<'e>> {
        self.pending.extract_if(.., |capability| capability.kind == kind).collect()
    }

    fn goal(&self, name: &'e str, tokens: Vec<Token>, wanted: Vec<Action>) -> Goal<'e> {
        let changes_look = matches!(wanted[..], [Look { on, off }] if (on | off) & COOKIE_LOOKS != 0);
        Goal { name, tokens: self.grammar.normalise(tokens), wanted, leaves_cookie: self.has_cookies && changes_look }
    }

    fn plain_goal(&self, capability: &Capability<'e>, wanted: &[Action]) -> Goal<'e> {
        let is_standard = capability.name == capability.kind && !capability.name.starts_with("geos");
        let template = &capability.template;
        let tokens = if is_standard { pattern::literal(&template.expand(&[])) } else { pattern::outline(template, 1) };
        self.goal(capability.name, tokens, wanted.to_vec())
    }

    /// Old entries pad a string with NULs at its end, which a host need not send.
    fn trim_padding(&mut self, goal: &mut Goal) {
        let nul = [Token::Byte(NUL)];
        let len = goal.tokens.iter().rposition(|token| *token != nul[0]).map_or(0, |last| last + 1);
        let is_whole = len > 1 || goal.tokens.first().is_some_and(|first| !self.grammar.leads(first));
        let may_be_argument = len > 1 && goal.tokens.len() == len + 1;
        let is_unknown = || self.grammar.parse(&goal.tokens, true)[0].kind == Kind::Unknown;
        if (1..goal.tokens.len()).contains(&len) && is_whole && !may_be_argument && is_unknown() {
            goal.tokens.truncate(len);
            self.grammar.trie.bind(Binding {
                tokens: &nul,
                argument: Argument::Any,
                actions: Vec::new(),
                name: "NUL",
                firm: false,
            });
        }
    }

    /// What the sequences in some bytes do.
    fn effect(&self, bytes: &[u8]) -> Vec<Action> {
        actions_of(&self.grammar.parse(&self.grammar.normalise(pattern::literal(bytes)), true))
    }

    /// Where the same bytes both start and end a look, they end it, so that text is not left in that look for ever.
    fn ender_with_the_same_bytes(&self, goal: &Goal) -> Option<&'e str> {
        let starts_look = looks_after(&goal.wanted).0 & ALL_LOOKS != 0 && !goal.tokens.is_empty();
        self.enders.iter().find(|ender| starts_look && ender.1 == goal.tokens).map(|ender| ender.0)
    }

    /// Confirms what holds already, so that no other goal takes those sequences, and then meets the rest.
    fn meet_all(&mut self, mut goals: Vec<Goal<'e>>) {
        goals.retain(|goal| {
            let ender = self.ender_with_the_same_bytes(goal);
            ender.inspect(|ender| self.report.broken(goal.name, Failure::Taken(ender)));
            ender.is_none() && !goal.tokens.is_empty()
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
            if count == 0 {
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
                } else {
                    self.swallow(&capability);
                }
            }
        }
        (with_parameters, plain)
    }

    fn color_goals(&mut self) -> Vec<Goal<'e>> {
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

    fn meet_each(&mut self, kind: &str, wanted: &[Action]) {
        let goals = self.take(kind).iter().map(|capability| self.plain_goal(capability, wanted)).collect();
        self.meet_all(goals);
    }

    /// Standout is whatever look its bytes give, or else reverse.
    fn standout(&self, bytes: &[u8]) -> Looks {
        Some(looks_after(&self.effect(bytes)).0 & ALL_LOOKS).filter(|&looks| looks != 0).unwrap_or(look::REVERSE.into())
    }

    fn attributes(&mut self) {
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

    /// The capabilities that lean on the meaning of others.
    fn dependent_goals(&mut self) {
        self.meet_each("op", &[Do(Step::DefaultForeground), Do(Step::DefaultBackground)]);
        // It differs from `cnorm` only in the cursor's shape, so it may leave the showing to that.
        let cvvis = self.entry.template("cvvis").map(|template| self.effect(&template.expand(&[])));
        if cvvis.is_some_and(|actions| !self.grammar.ecma || actions.contains(&Set(Mode::CursorVisible, true))) {
            self.meet_each("cvvis", &[Set(Mode::CursorVisible, true)]);
        }
        if self.entry.template("fsl").is_some_and(|template| !template.expand(&[]).is_empty()) {
            for capability in self.take("tsl") {
                let goal =
                    self.goal(capability.name, pattern::outline(&capability.template, 1), vec![Do(Step::StatusLine)]);
                let pieces = self.grammar.parse(&goal.tokens, true);
                let is_title = pieces.iter().any(|piece| piece.actions == [Do(Step::Title)]);
                let last = pieces.iter().rfind(|piece| piece.kind == Kind::Unknown);
                if is_title
                    || last.is_some_and(|piece| {
                        self.grammar.bind_piece(goal.name, &goal.tokens, piece, goal.wanted.clone())
                    })
                {
                    self.report.kept(goal.name, &goal.wanted);
                    self.swallow(&capability);
                } else {
                    self.pending.push(capability);
                }
            }
        }
    }

    /// UW/PC starts its clients on `ESC |` and one more byte.
    fn client(&mut self) {
        let tokens = &[Token::Byte(ESC), Token::Byte(b'|'), Token::AnyByte];
        let is_free = self.grammar.parse(&tokens[..2], true)[0].kind == Kind::Unknown;
        let binding =
            Binding { tokens, argument: Argument::Any, actions: vec![Do(Step::Client)], name: "client", firm: true };
        if !(is_free && self.grammar.trie.bind(binding)) {
            self.report.no_client();
        }
    }

    /// Makes sure that no part of a string is printed, as far as that can be done.
    fn swallow(&mut self, capability: &Capability<'e>) -> Remains {
        let mut remains = Remains::default();
        let mut outlines =
            [1, 0].map(|sample| self.grammar.normalise(pattern::outline(&capability.template, sample))).to_vec();
        outlines.dedup();
        for mut tokens in outlines {
            remains.prints |= tokens.pop_if(|token| *token == Token::Text).is_some();
            let mut pieces = self.grammar.parse(&tokens, false);
            // The entry says what the string is for, and a guess from the standard must not go against that.
            let is_own_sequence = pieces.len() == 1 && !COMPOSITE.contains(&capability.kind);
            for piece in pieces.iter_mut().filter(|piece| self.grammar.owner(piece).is_none()) {
                let denies_wrapping =
                    piece.actions == [Set(Mode::Wrap, false)] && capability.kind == "smcup" && self.entry.flag("am");
                if denies_wrapping || (is_own_sequence && piece.actions.iter().any(|action| action.disturbs())) {
                    (piece.kind, piece.actions) = (Kind::Unknown, Vec::new());
                }
            }
            remains.prints |= self.grammar.swallow(capability.name, &tokens, &pieces) > 0;
            remains.note(self.entry, &self.grammar, &tokens, &pieces);
        }
        remains
    }

    fn swallow_the_rest(&mut self) {
        let mut rest = std::mem::take(&mut self.pending);
        rest.sort_by_key(|capability| {
            (COMPOSITE.contains(&capability.kind), self.entry.string(capability.name).map(<[u8]>::len))
        });
        for capability in rest {
            if GEOS_LISTS.contains(&capability.kind) {
                self.geos_list(&capability);
                continue;
            }
            let remains = self.swallow(&capability);
            match capability.kind {
                _ if remains.prints => self.report.unconverted(capability.name, &remains),
                kind if NEEDLESS.contains(&kind) => {}
                kind if COMPOSITE.contains(&kind) => self.report.composite(capability.name, &remains),
                _ => self.report.unconverted(capability.name, &remains),
            }
        }
    }

    /// A GEOS function whose numbers are ECMA-48's, however the terminal spells it.
    fn geos_list(&mut self, capability: &Capability<'e>) {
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

    /// When `cup` ends in a computed `$` and a delay, the `tputs` of ncurses takes the two dollar signs for text and
    /// sends `$<2>` as it stands. That is meant as padding, and is read as padding.
    fn leaked_delay(&mut self) -> Option<()> {
        let template = self.entry.template("cup")?;
        let [.., Op::Char, Op::Delay(delay)] = template.ops() else { return None };
        let mut tokens =
            pattern::invert(&template, 2, self.grammar.trie.size.0.max(self.grammar.trie.size.1) as usize)?;
        let actions = actions_of(&self.grammar.parse(&tokens, true));
        let Token::Coded(param, code) = std::mem::replace(tokens.last_mut()?, Token::Byte(b'$')) else { return None };
        let value = Value::constant(code.value_of(b'$')?);
        let with_value = |action: &Action| {
            action.map_values(|old| Some(if old.source == Source::Param(param) { value } else { old }))
        };
        let actions: Vec<_> = actions.iter().map(with_value).collect::<Option<_>>()?;
        let tokens = self.grammar.trie.single_out_last(&tokens).map(|()| &tokens)?;
        for tokens in [tokens, &[tokens.clone(), pattern::literal(format!("$<{delay}>").as_bytes())].concat()] {
            self.grammar.trie.bind(Binding {
                tokens,
                argument: Argument::Any,
                actions: actions.clone(),
                name: "cup",
                firm: true,
            });
        }
        Some(())
    }

    /// Control bytes that only `acsc` uses are printed.
    fn drawn_controls(&mut self) {
        for (byte, ..) in
            line_drawing::of_entry(self.entry).into_iter().filter(|mapping| mapping.0 < b' ' || mapping.0 == 0x7F)
        {
            let node = self.grammar.trie.nodes[ROOT].child(byte).map(|node| &self.grammar.trie.nodes[node]);
            if node.is_none_or(|node| node.is_leaf() && node.rules.iter().all(|rule| rule.actions.is_empty())) {
                let actions = vec![With(Verb::Print, Value::constant(byte.into()))];
                self.grammar.trie.bind(Binding {
                    tokens: &[Token::Byte(byte)],
                    argument: Argument::Any,
                    actions,
                    name: "acsc",
                    firm: true,
                });
            }
        }
    }
}
