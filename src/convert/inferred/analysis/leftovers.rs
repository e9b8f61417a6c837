//! What is bound once every promise has had its turn, from the bytes that are still free.

use super::{Analysis, Capability};
use crate::WarningEffect;
use crate::convert::inferred::grammar::{Kind, Piece, actions_of};
use crate::convert::inferred::node::{ESC, ROOT};
use crate::convert::inferred::pattern::{self, Token};
use crate::convert::inferred::trie::Binding;
use crate::convert::inferred::warnings::Remains;
use crate::convert::known::action::Action::{Do, Ignore, Set, With};
use crate::convert::known::action::{Action, Mode, Step, Verb};
use crate::convert::known::line_drawing;
use crate::convert::known::meaning::{COMPOSITE, GEOS_LISTS, NEEDLESS, SERVED};
use crate::convert::known::value::{Source, Value};
use crate::entry::param::Op;
use crate::entry::{NUL, capability};

impl<'e> Analysis<'e, '_> {
    /// Comes after the promises, in which a NUL may be an argument and must not end the sequence before it.
    pub(super) fn padding(&mut self) {
        let tokens = &[Token::Byte(NUL)];
        if self.grammar.trie.nodes[ROOT].child(NUL).is_none() {
            self.grammar.trie.bind(Binding::new("NUL", tokens, Vec::new()));
        }
    }

    /// UW/PC starts its clients on `ESC |` and one more byte.
    pub(super) fn client(&mut self) {
        let tokens = &[Token::Byte(ESC), Token::Byte(b'|'), Token::AnyByte(0)];
        let nodes = &self.grammar.trie.nodes;
        let is_free = nodes[ROOT].child(ESC).is_none_or(|esc| nodes[esc].child(b'|').is_none());
        if !(is_free && self.grammar.trie.bind(Binding::new("client", tokens, vec![Do(Step::Client)]))) {
            self.report.no_client();
        }
    }

    /// Makes sure that no part of a string is printed, as far as that can be done.
    pub(super) fn swallow(&mut self, capability: &Capability<'e>) -> Remains {
        let mut remains = Remains::default();
        let mut outlines =
            Vec::from([1, 0].map(|sample| self.grammar.normalise(pattern::outline(&capability.template, sample))));
        outlines.dedup();
        // A string that sets many things up is a poor witness to the arguments of any one of them.
        let is_composite = COMPOSITE.contains(&capability.kind);
        self.grammar.trie.may_prune = !is_composite;
        for mut tokens in outlines {
            let mut pieces = self.grammar.parse(&tokens, false);
            let takes_text = pieces.iter().flat_map(|piece| &piece.actions).any(|action| action.reads_on());
            if !takes_text && tokens.pop_if(|token| *token == Token::Text).is_some() {
                remains.prints = true;
                pieces = self.grammar.parse(&tokens, false);
            }
            // The entry says what the string is for, and a guess from the standard must not go against that.
            let is_own_sequence = pieces.len() == 1 && !is_composite;
            let mut denied = Vec::new();
            for piece in pieces.iter().filter(|piece| self.grammar.owner(piece).is_none()) {
                let denies_wrapping =
                    piece.actions == [Set(Mode::Wrap, false)] && capability.kind == "smcup" && self.entry.flag("am");
                // The TeleVideo 912's `smcup` has an `ESC q`, which only on later models starts insert mode.
                let starts_inserting = is_composite && piece.actions == [Set(Mode::Insert, true)];
                let reads_on = piece.actions.iter().any(|action| action.reads_on());
                let is_cut_short = reads_on && piece.tokens.end == tokens.len() && !SERVED.contains(&capability.kind);
                let goes_against = is_cut_short || piece.actions.iter().any(|action| action.disturbs());
                if denies_wrapping || starts_inserting || (is_own_sequence && goes_against) {
                    denied.push(piece.clone());
                }
            }
            // A run lists it too, if its loss may change the text.
            let is_listed = is_own_sequence && !NEEDLESS.contains(&capability.kind);
            let loss = (is_listed && capability::effect(capability.name) == WarningEffect::Text)
                .then_some(Ignore(WarningEffect::Text));
            for piece in
                denied.iter().chain(pieces.iter().filter(|piece| loss.is_some() && piece.kind == Kind::Unknown))
            {
                self.grammar.bind_piece(capability.name, &tokens, piece, loss.into_iter().collect());
            }
            let has_unknown = |pieces: &[Piece]| pieces.iter().any(|piece| piece.kind == Kind::Unknown);
            if !denied.is_empty() || (loss.is_some() && has_unknown(&pieces)) {
                pieces = self.grammar.parse(&tokens, false);
            }
            if has_unknown(&pieces) {
                remains.prints |= self.grammar.swallow(capability.name, &tokens, &pieces) > 0;
                pieces = self.grammar.parse(&tokens, false);
            }
            remains.note(&self.grammar, &tokens, &pieces);
        }
        self.grammar.trie.may_prune = true;
        remains
    }

    pub(super) fn swallow_the_rest(&mut self) {
        let mut rest = std::mem::take(&mut self.pending);
        rest.sort_by_cached_key(|capability| {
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
                kind if SERVED.contains(&kind) && remains.acts() => self.report.composite(capability.name, &remains),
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
            self.grammar.trie.bind(Binding::new("cup", tokens, actions.clone()));
        }
        Some(())
    }

    /// Control bytes that only `acsc` uses are printed. In the PC's font, all are.
    pub(super) fn drawn_controls(&mut self) {
        if self.grammar.effect(self.entry.string("smacs").unwrap_or_default()).contains(&Set(Mode::Font, true)) {
            return;
        }
        for (byte, ..) in
            line_drawing::of_entry(self.entry).into_iter().filter(|mapping| mapping.0 < b' ' || mapping.0 == 0x7F)
        {
            let node = self.grammar.trie.nodes[ROOT].child(byte).map(|node| &self.grammar.trie.nodes[node]);
            if node.is_none_or(|node| node.is_leaf() && node.rules.iter().all(|rule| rule.actions.is_empty())) {
                let actions = vec![With(Verb::Print, Value::constant(byte.into()))];
                self.grammar.trie.bind(Binding::new("acsc", &[Token::Byte(byte)], actions));
            }
        }
    }
}
