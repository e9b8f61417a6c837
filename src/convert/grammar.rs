//! All that is known of one terminal's language, and how it cuts a string into sequences.

use std::ops::Range;

use super::action::{Action, Step, Verb, ZERO};
use super::pattern::{self, Token};
use super::standard::{ECMA, PLAIN, STRING_OPENERS};
use super::trie::{Argument, ESC, ROOT, Rule, Trie, Walk};
use crate::entry::Entry;

pub(super) const CSI: u8 = 0x9B;

/// One sequence within a string, or one argument of a sequence like SGR.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub tokens: Range<usize>,
    pub argument: Argument,
    pub kind: Kind,
    pub actions: Vec<Action>,
}

impl Piece {
    pub fn unknown(tokens: Range<usize>) -> Self {
        Self { tokens, argument: Argument::Any, kind: Kind::Unknown, actions: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The node and the rule that read it.
    Known(usize, usize),
    Unknown,
    /// An OSC, a DCS or the like, which is swallowed by its syntax alone.
    String,
    Text,
}

pub(super) struct Grammar<'e> {
    pub trie: Trie<'e>,
    /// Whether the terminal speaks ECMA-48.
    pub ecma: bool,
    /// The bytes from 0x80 to 0x9F that stand for ESC and a letter.
    pub c1: Vec<u8>,
    /// The pad character, unless that is NUL.
    pub pad: Option<u8>,
    /// The byte other than ESC with which its sequences start, if there is one.
    lead_in: Option<u8>,
}

fn is_control(byte: u8) -> bool {
    !(b' '..=b'~').contains(&byte)
}

/// The length of the well-formed control sequence that `tokens` start with.
fn csi_len(tokens: &[Token]) -> Option<usize> {
    let body = tokens.strip_prefix(&[Token::Byte(ESC), Token::Byte(b'[')])?;
    let end = body.iter().position(|token| !matches!(token, Token::Byte(0x20..0x40) | Token::Number(_)))?;
    matches!(body[end], Token::Byte(0x40..0x7F)).then_some(end + 3)
}

/// Whether the rule is about all of a sequence. The entry's `ESC[0+m` says nothing of `ESC[0;5+m`.
fn explains(rule: &Rule, walk: &Walk) -> bool {
    rule.when.is_empty()
        || !rule.firm
        || walk.constants().filter(|constant| constant.1 != 0).all(|constant| {
            rule.when.contains(&constant)
                || rule.actions.iter().flat_map(|action| action.values()).any(|value| value.as_constant().is_none())
        })
}

impl<'e> Grammar<'e> {
    pub fn new(entry: &Entry) -> Self {
        let size =
            |name, usual| entry.number(name).filter(|&size| size > 0).map_or(usual, |size| size.min(1000) as i16);
        // The strings that say most of a terminal's language, in that order.
        let mut telling = ["cup", "clear", "el", "cuu1", "sgr0", "smso", "smul", "hpa", "setaf"]
            .into_iter()
            .filter_map(|name| entry.template(name));
        let sample = telling.next().map(|template| pattern::outline(&template, 1)).unwrap_or_default();
        let eight_bit = sample.contains(&Token::Byte(CSI));
        let drawn = entry.string("acsc").unwrap_or_default();
        let c1 = (0x84..=0x9F).filter(|byte| (eight_bit || *byte == CSI) && !drawn.contains(byte)).collect();
        let pad = entry.string("pad").and_then(|pad| pad.first().copied()).filter(|&pad| is_control(pad));
        let mut grammar = Self { trie: Trie::new(), ecma: true, c1, pad, lead_in: None };

        let sample = grammar.normalise(sample);
        grammar.ecma = (0..sample.len()).any(|at| csi_len(&sample[at..]).is_some());
        grammar.trie = if grammar.ecma { ECMA.clone() } else { PLAIN.clone() };
        grammar.trie.size = (size("lines", 24), size("cols", 80));
        grammar.trie.spaced_numbers = ["cup", "csr", "hpa", "vpa"]
            .iter()
            .filter_map(|name| entry.template(name))
            .any(|template| pattern::pads_with_spaces(&template));
        let mut looks =
            ["sgr", "smso", "smul"].into_iter().filter_map(|name| Some(entry.template(name)?.expand(&[0, 0, 1])));
        let ends_in_separator =
            |bytes: Vec<u8>| bytes.windows(3).any(|bytes| matches!(bytes, [b'1'..=b'9', b';', b'm']));
        grammar.trie.resets_first = grammar.ecma && looks.any(ends_in_separator);
        if !grammar.ecma {
            grammar.c1.clear();
            grammar.lead_in = sample.first().and_then(Token::byte).filter(|&byte| {
                let leads_others = entry.strings().filter(|(_, bytes)| bytes.len() > 1 && bytes[0] == byte).count() > 1;
                sample.len() > 1 && !byte.is_ascii_alphanumeric() && byte != b' ' && (leads_others || !is_control(byte))
            });
        }
        grammar
    }

    /// The tokens without the padding at their ends, and with each 8-bit control as its two bytes.
    pub fn normalise(&self, mut tokens: Vec<Token>) -> Vec<Token> {
        let is_pad = |token: &Token| self.pad.is_some() && token.byte() == self.pad;
        tokens.drain(..tokens.iter().take_while(|token| is_pad(token)).count());
        while tokens.pop_if(|token| is_pad(token)).is_some() {}
        let c1 = |token: &Token| token.byte().filter(|byte| *byte >= 0x80 && self.c1.contains(byte));
        if !tokens.iter().any(|token| c1(token).is_some()) {
            return tokens;
        }
        tokens
            .into_iter()
            .flat_map(|token| c1(&token).map_or_else(|| vec![token], |byte| pattern::literal(&[ESC, byte - 0x40])))
            .collect()
    }

    pub fn leads(&self, token: &Token) -> bool {
        token.byte().is_some_and(|byte| byte == ESC || Some(byte) == self.lead_in)
    }

    /// Whether a sequence can start with this token without taking a character away from the text.
    pub fn can_start(&self, token: &Token) -> bool {
        token.byte().is_some_and(is_control) || self.leads(token)
    }

    pub fn has_csi(&self, tokens: &[Token]) -> bool {
        self.ecma && (0..tokens.len()).any(|at| csi_len(&tokens[at..]).is_some())
    }

    /// The longest known sequence at the start of `tokens`.
    fn longest(&self, tokens: &[Token], on_screen: bool) -> Option<Walk> {
        let (mut walk, mut best) = (Walk::default(), None);
        while self.trie.step(&mut walk, tokens, on_screen) {
            let node = &self.trie.nodes[walk.node];
            if node.per_argument
                || node.rule_for(&walk.arguments, false).is_some_and(|rule| explains(&node.rules[rule], &walk))
            {
                if node.is_leaf() {
                    return Some(walk);
                }
                best = Some(walk.clone());
            }
        }
        best
    }

    /// Cuts a string into pieces. If it is `meaningful`, an unknown sequence ends where a known one starts.
    pub fn parse(&self, tokens: &[Token], meaningful: bool) -> Vec<Piece> {
        let (mut pieces, mut at) = (Vec::new(), 0);
        while at < tokens.len() {
            let rest = &tokens[at..];
            let (len, kind) = match self
                .longest(rest, meaningful)
                .filter(|walk| !matches!(rest.get(walk.len), Some(Token::Coded(..))))
            {
                Some(walk) => {
                    at += self.add_known(&walk, rest, at, &mut pieces);
                    continue;
                }
                None if !self.can_start(&rest[0]) => {
                    (rest.iter().take_while(|token| !self.can_start(token)).count(), Kind::Text)
                }
                None => self.unknown(rest, meaningful),
            };
            pieces.push(Piece { kind, ..Piece::unknown(at..at + len) });
            at += len;
        }
        pieces
    }

    /// Returns how many tokens the sequence takes.
    fn add_known(&self, walk: &Walk, tokens: &[Token], at: usize, pieces: &mut Vec<Piece>) -> usize {
        let node = &self.trie.nodes[walk.node];
        let piece = |arguments: &[_], argument| {
            let rule = node.rule_for(arguments, argument != Argument::Whole);
            let actions = rule.iter().flat_map(|&rule| &node.rules[rule].actions).map(|&action| walk.evaluate(action));
            let kind = rule.map_or(Kind::Unknown, |rule| Kind::Known(walk.node, rule));
            Piece { tokens: at..at + walk.len, argument, kind, actions: actions.collect() }
        };
        if node.rule_for(&walk.arguments, false).is_some() {
            let piece = piece(&walk.arguments, Argument::Whole);
            let takes_text =
                piece.actions.iter().any(|action| matches!(action, Action::Do(Step::Title | Step::StatusLine)));
            pieces.push(piece);
            return if takes_text { tokens.len() } else { walk.len };
        }
        let mut arguments = walk.arguments.clone();
        if self.trie.resets_first && tokens[..walk.len].ends_with(&pattern::literal(b";m")) {
            arguments.rotate_right(1);
        }
        let mut arguments = &arguments[..];
        while let [first, rest @ ..] = arguments {
            let mut piece =
                piece(&[*first], first.and_then(|value| value.as_constant()).map_or(Argument::Any, Argument::One));
            arguments = rest;
            if let [Action::Do(long @ (Step::LongForeground | Step::LongBackground | Step::LongIgnored))] =
                piece.actions[..]
            {
                let layer = if long == Step::LongForeground { Verb::Foreground } else { Verb::Background };
                let is_indexed = rest.first() == Some(&Some(ZERO.plus(5)));
                if let Some(&Some(color)) = rest.get(1).filter(|_| is_indexed && long != Step::LongIgnored) {
                    piece.actions = vec![Action::With(layer, color)];
                }
                arguments = rest.get(2..).filter(|_| is_indexed).unwrap_or_default();
            }
            pieces.push(piece);
        }
        walk.len
    }

    /// Guesses where an unknown sequence ends.
    fn unknown(&self, tokens: &[Token], meaningful: bool) -> (usize, Kind) {
        if self.ecma {
            if let Some(len) = csi_len(tokens) {
                return (len + usize::from(matches!(tokens.get(len), Some(Token::Coded(..)))), Kind::Unknown);
            }
            let bytes: Vec<_> = tokens.iter().map(|token| token.byte().unwrap_or(b'0')).collect();
            if let [ESC, opener, body @ ..] = &bytes[..]
                && STRING_OPENERS.contains(opener)
                && let Some(end) = body.iter().position(|byte| [7, ESC].contains(byte))
                && let [7, ..] | [ESC, b'\\', ..] = body[end..]
            {
                return (end + 3 + usize::from(body[end] == ESC), Kind::String);
            }
        }
        let least = if self.leads(&tokens[0]) && tokens.get(1) != Some(&Token::Byte(ESC)) { 2 } else { 1 };
        let starts_another = |&at: &usize| {
            let is_between_fields = || {
                matches!(tokens[at - 1], Token::Coded(..)) && tokens[at..].iter().any(|token| token.param().is_some())
            };
            let ends_field = matches!(tokens[at - 1], Token::Number(_) | Token::Text);
            let is_known = || (meaningful || self.ecma) && self.longest(&tokens[at..], meaningful).is_some();
            !ends_field
                && (self.leads(&tokens[at]) || (self.can_start(&tokens[at]) && (is_between_fields() || is_known())))
        };
        ((least..tokens.len()).find(starts_another).unwrap_or(tokens.len()), Kind::Unknown)
    }

    /// What bytes do that turned out not to be part of a longer sequence: their actions, and the node that the last
    /// of them lead to.
    pub fn reread(&self, bytes: &[u8]) -> (Vec<Action>, usize) {
        let (tokens, mut actions, mut at) = (pattern::literal(bytes), Vec::new(), 0);
        while at < tokens.len() {
            let (rest, mut walk) = (&tokens[at..], Walk::default());
            while self.trie.step(&mut walk, rest, false) {}
            if walk.len == rest.len() && !self.trie.nodes[walk.node].is_leaf() {
                return (actions, walk.node);
            }
            let piece = self.parse(rest, true).swap_remove(0);
            if piece.kind == Kind::Text {
                let printed = bytes[at..][piece.tokens.clone()].iter();
                actions.extend(printed.map(|&byte| Action::With(Verb::Print, ZERO.plus(byte.into()))));
            }
            actions.extend(piece.actions);
            at += piece.tokens.end;
        }
        (actions, ROOT)
    }
}
