//! All that is known of one terminal's language, and how it cuts a string into sequences.

use std::ops::Range;

use super::baseline;
use super::node::{ESC, ROOT, Rule};
use super::pattern::{self, Token};
use super::trie::{Argument, Fit, Trie, Walk};
use crate::convert::known::action::{Action, End, Step, Verb};
use crate::convert::known::families::Definition;
use crate::convert::known::looks::Placement;
use crate::convert::known::table::Syntax;
use crate::convert::known::value::ZERO;
use crate::entry::Entry;

pub(crate) const CSI: u8 = 0x9B;
/// The controls that mean the same on nearly every terminal.
const COMMON_CONTROLS: &[u8] = b"\x07\x08\t\n\r\x11\x13\x7f";

/// One sequence within a string, or one argument of a sequence like SGR.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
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

pub(crate) fn actions_of<'p>(pieces: impl IntoIterator<Item = &'p Piece>) -> Vec<Action> {
    let mut actions = Vec::new();
    pieces.into_iter().for_each(|piece| actions.extend_from_slice(&piece.actions));
    actions
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The node and the rule that read it.
    Known(usize, usize),
    Unknown,
    /// An OSC, a DCS or the like, which is swallowed by its syntax alone.
    String,
    Text,
}

pub(crate) struct Grammar<'e> {
    pub trie: Trie<'e>,
    pub family: &'static Definition,
    pub placement: Placement,
    /// Whether the row below the last is a status row.
    pub has_row_below: bool,
    /// The commands of the tables that a capability has given another meaning, with that capability.
    pub replaced: Vec<(&'e str, Rule<'e>)>,
    /// The parts of capabilities whose meaning is only a guess: the capability, the part and what it is taken to do.
    pub guesses: Vec<(&'e str, Vec<Token>, Vec<Action>)>,
    /// The values of a byte of attributes that the entry vouches for: what each does, and its capability.
    pub claims: Vec<(Vec<Action>, &'e str)>,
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

fn placement_of(entry: &Entry, family: &Definition) -> Placement {
    match (entry.number("xmc"), (family.placement)(entry)) {
        (Some(cells @ 1..), _) => Placement::Cookie(cells.min(8) as u8),
        (_, Some(placement)) => placement,
        _ if entry.flag("xhp") => Placement::Mark,
        _ => Placement::Pen,
    }
}

/// How many of these tokens are a control string's text and terminator.
fn string_len(tokens: &[Token]) -> Option<usize> {
    let end = tokens.iter().position(|token| matches!(token, Token::Byte(7 | ESC)))?;
    match tokens[end..] {
        [Token::Byte(7), ..] => Some(end + 1),
        [_, Token::Byte(b'\\'), ..] => Some(end + 2),
        _ => None,
    }
}

/// How many of the tokens after a sequence an action takes for its own.
fn text_len(action: Action, syntax: Syntax, tokens: &[Token]) -> usize {
    let through =
        |end: &[u8]| tokens.windows(end.len()).position(|part| part == pattern::literal(end)).map(|at| at + end.len());
    let len = match action {
        Action::Text(_, End::Byte(end), _) => through(&[end]),
        Action::Text(_, End::Bytes(end), _) => through(end),
        Action::Text(_, End::String, _) => string_len(tokens),
        _ if syntax == Syntax::String => string_len(tokens),
        _ => None,
    };
    len.unwrap_or(tokens.len())
}

impl<'e> Grammar<'e> {
    /// The grammar of what is known of a terminal, before any of its capabilities is bound.
    pub fn new(entry: &Entry, family: &'static Definition) -> Self {
        let size =
            |name, usual| entry.number(name).filter(|&size| size > 0).map_or(usual, |size| size.min(1000) as i16);
        // The strings that say most of a terminal's language, in that order.
        let mut telling = ["cup", "clear", "el", "cuu1", "sgr0", "smso", "smul", "hpa", "setaf"]
            .into_iter()
            .filter_map(|name| entry.template(name));
        let sample = telling.next().map(|template| pattern::outline(&template, 1)).unwrap_or_default();
        let eight_bit = sample.contains(&Token::Byte(CSI));
        let drawn = entry.string("acsc").unwrap_or_default();
        // On the PC, 0x9B is a cent sign.
        let has_csi_byte = family.tables.is_empty();
        let is_c1 = |byte: &u8| (eight_bit || (*byte == CSI && has_csi_byte)) && !drawn.contains(byte);
        let mut grammar = Self {
            trie: Trie::new(Default::default()),
            family,
            placement: placement_of(entry, family),
            has_row_below: family.has_row_below,
            replaced: Vec::new(),
            guesses: Vec::new(),
            claims: Vec::new(),
            ecma: true,
            c1: (0x84..=0x9F).filter(is_c1).collect(),
            pad: entry.string("pad").and_then(|pad| pad.first().copied()).filter(|&pad| is_control(pad)),
            lead_in: None,
        };

        let sample = grammar.in_seven_bits(sample);
        let has_csi = (0..sample.len()).any(|at| csi_len(&sample[at..]).is_some());
        grammar.ecma = if family.tables.is_empty() { has_csi } else { family.speaks_ecma };
        grammar.trie = baseline::trie(entry, family, grammar.ecma);
        grammar.trie.size = (size("lines", 24), size("cols", 80));
        grammar.trie.spaced_numbers = ["cup", "csr", "hpa", "vpa"]
            .iter()
            .filter_map(|name| entry.template(name))
            .any(|template| pattern::pads_with_spaces(&template))
            || grammar.has_pairs();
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

    pub fn has_pairs(&self) -> bool {
        self.family.tables.iter().flat_map(|table| table.openers).any(|opener| opener.1 == Syntax::Pairs)
    }

    /// The tokens as the trie holds them.
    pub fn normalise(&self, tokens: Vec<Token>) -> Vec<Token> {
        let tokens = self.in_seven_bits(tokens);
        if self.has_pairs() { self.with_single_pairs(tokens) } else { tokens }
    }

    /// HP's `ESC&a5y10C` is short for `ESC&a5Y ESC&a10C`.
    fn with_single_pairs(&self, tokens: Vec<Token>) -> Vec<Token> {
        let (mut single, mut opener) = (Vec::new(), None::<Vec<Token>>);
        for token in tokens {
            match (token.byte(), &opener) {
                (Some(letter @ 0x60..0x7F), Some(opener)) => {
                    single.push(Token::Byte(letter - 0x20));
                    single.extend(opener.iter().cloned());
                }
                (Some(0..0x20 | 0x40..), _) => {
                    single.push(token);
                    let last = &single[single.len().saturating_sub(3)..];
                    let node = last.iter().try_fold(ROOT, |node, token| self.trie.nodes[node].child(token.byte()?));
                    opener = node.filter(|&node| self.trie.nodes[node].syntax == Syntax::Pairs).map(|_| last.to_vec());
                }
                _ => single.push(token),
            }
        }
        single
    }

    /// The tokens without the padding at their ends, and with each 8-bit control as its two bytes.
    fn in_seven_bits(&self, mut tokens: Vec<Token>) -> Vec<Token> {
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
        let fit = if on_screen { Fit::OnScreen } else { Fit::Any };
        let (mut walk, mut best) = (Walk::default(), None);
        while self.trie.step(&mut walk, tokens, fit) {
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
            let (len, kind) = match self.longest(rest, meaningful).filter(|walk| !self.has_more_arguments(walk, rest)) {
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

    /// Whether the entry goes on with arguments, where a known sequence ends. It then means another.
    fn has_more_arguments(&self, walk: &Walk, tokens: &[Token]) -> bool {
        let is_common = walk.len == 1 && tokens[0].byte().is_some_and(|byte| COMMON_CONTROLS.contains(&byte));
        let is_only_of_family =
            |rule: &Rule| rule.about.is_some() && !rule.firm && !rule.actions.iter().any(|action| action.reads_on());
        match tokens.get(walk.len) {
            Some(Token::Coded(..)) => {
                !self.trie.nodes[walk.node].rules.iter().flat_map(|rule| &*rule.actions).any(|action| action.reads_on())
            }
            Some(next) if !self.ecma && !is_common && !self.can_start(next) => {
                self.trie.nodes[walk.node].rules.iter().all(is_only_of_family)
            }
            _ => false,
        }
    }

    pub fn rule_of(&self, piece: &Piece) -> Option<&Rule<'e>> {
        let Kind::Known(node, rule) = piece.kind else { return None };
        self.trie.nodes[node].rules.get(rule)
    }

    /// Whether the standard or the family has every sequence of a string.
    pub fn is_from_tables(&self, pieces: &[Piece]) -> bool {
        pieces.iter().all(|piece| self.rule_of(piece).is_some_and(|rule| rule.about.is_some()))
    }

    /// What the sequences in some bytes do.
    pub fn effect(&self, bytes: &[u8]) -> Vec<Action> {
        actions_of(&self.parse(&self.normalise(pattern::literal(bytes)), true))
    }

    /// What the string of a capability does, with no parameters.
    pub fn effect_of(&self, entry: &Entry, name: &str) -> Vec<Action> {
        entry.template(name).map_or_else(Vec::new, |template| self.effect(&template.expand(&[])))
    }

    /// As [`Self::effect`], where the bytes may address a place beyond the entry's screen.
    pub fn effect_off_screen(&self, bytes: &[u8]) -> Vec<Action> {
        actions_of(&self.parse(&self.normalise(pattern::literal(bytes)), false))
    }

    /// Returns how many tokens the sequence takes.
    fn add_known(&self, walk: &Walk, tokens: &[Token], at: usize, pieces: &mut Vec<Piece>) -> usize {
        let node = &self.trie.nodes[walk.node];
        let piece = |arguments: &[_], argument| {
            let rule = node.rule_for(arguments, argument != Argument::Whole);
            let actions =
                rule.map_or(&[][..], |rule| &node.rules[rule].actions).iter().map(|&action| walk.evaluate(action));
            let kind = rule.map_or(Kind::Unknown, |rule| Kind::Known(walk.node, rule));
            Piece { tokens: at..at + walk.len, argument, kind, actions: actions.collect() }
        };
        if node.rule_for(&walk.arguments, false).is_some() {
            let piece = piece(&walk.arguments, Argument::Whole);
            let reader = piece.actions.iter().find(|action| action.reads_on());
            let len = walk.len + reader.map_or(0, |&action| text_len(action, node.syntax, &tokens[walk.len..]));
            pieces.push(piece);
            return len;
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
            if let [Token::Byte(ESC), Token::Byte(b'P' | b']' | b'X' | b'^' | b'_'), body @ ..] = tokens
                && let Some(len) = string_len(body)
            {
                return (2 + len, Kind::String);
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
            while self.trie.step(&mut walk, rest, Fit::Any) {}
            if walk.len == rest.len() && !self.trie.nodes[walk.node].is_leaf() {
                return (actions, if walk.arguments.is_empty() { walk.node } else { ROOT });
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
