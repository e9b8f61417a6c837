//! What is bound once every promise has had its turn, from the bytes that are still free.

use super::{Analysis, Capability};
use crate::convert::action::Action::{Do, Set, With};
use crate::convert::action::{Action, Mode, Source, Step, Value, Verb};
use crate::convert::binder::actions_of;
use crate::convert::grammar::Kind;
use crate::convert::line_drawing;
use crate::convert::meaning::{COMPOSITE, GEOS_LISTS, NEEDLESS};
use crate::convert::pattern::{self, Token};
use crate::convert::report::Remains;
use crate::convert::trie::{Argument, Binding, ESC, ROOT};
use crate::entry::NUL;
use crate::entry::param::Op;

impl<'e> Analysis<'e, '_> {
    /// Comes after the promises, in which a NUL may be an argument and must not end the sequence before it.
    pub(super) fn padding(&mut self) {
        let tokens = &[Token::Byte(NUL)];
        if self.grammar.trie.nodes[ROOT].child(NUL).is_none() {
            self.grammar.trie.bind(Binding {
                tokens,
                argument: Argument::Any,
                actions: Vec::new(),
                name: "NUL",
                firm: false,
            });
        }
    }

    /// UW/PC starts its clients on `ESC |` and one more byte.
    pub(super) fn client(&mut self) {
        let tokens = &[Token::Byte(ESC), Token::Byte(b'|'), Token::AnyByte];
        let is_free = self.grammar.parse(&tokens[..2], true)[0].kind == Kind::Unknown;
        let binding =
            Binding { tokens, argument: Argument::Any, actions: vec![Do(Step::Client)], name: "client", firm: true };
        if !(is_free && self.grammar.trie.bind(binding)) {
            self.report.no_client();
        }
    }

    /// Makes sure that no part of a string is printed, as far as that can be done.
    pub(super) fn swallow(&mut self, capability: &Capability<'e>) -> Remains {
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

    pub(super) fn swallow_the_rest(&mut self) {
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

    /// When `cup` ends in a computed `$` and a delay, the `tputs` of ncurses takes the two dollar signs for text and
    /// sends `$<2>` as it stands. That is meant as padding, and is read as padding.
    pub(super) fn leaked_delay(&mut self) -> Option<()> {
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
    pub(super) fn drawn_controls(&mut self) {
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
