//! Makes a trie of the tables that apply to an entry.

use std::sync::Arc;

use super::code::Code;
use super::node::{ESC, Node, Nodes, Reads};
use super::pattern::Token;
use super::trie::{Argument, Binding, Fit, Trie};
use crate::convert::known::action::Action;
use crate::convert::known::families::Definition;
use crate::convert::known::standard::{ASCII, COLORS, ECMA_48};
use crate::convert::known::table::{Syntax, Table};
use crate::convert::known::value::Value;
use crate::convert::memo::Memo;
use crate::entry::Entry;

/// The built-in entries have fewer different ones.
const MOST_KEPT: usize = 128;

/// All that a baseline depends on.
pub(super) struct Sources {
    family: &'static Definition,
    pub tables: Vec<&'static Table>,
    ecma: bool,
    /// What `%L` stands for.
    lead_in: u8,
}

pub(super) fn trie<'e>(entry: &Entry, family: &'static Definition, ecma: bool) -> Trie<'e> {
    static KEPT: Memo<(Vec<usize>, u8), Arc<Nodes<'static>>> = Memo::new(MOST_KEPT);

    let sources = Sources::of(entry, family, ecma);
    let key = (sources.tables.iter().map(|&table| std::ptr::from_ref(table).addr()).collect(), sources.lead_in);
    Trie::new(Nodes::over(KEPT.get(key, || Arc::new(sources.build()))))
}

impl Sources {
    pub fn of(entry: &Entry, family: &'static Definition, ecma: bool) -> Self {
        let all = [&ASCII].into_iter().chain(ECMA_48.iter().filter(|_| ecma)).chain(family.tables);
        let lead_in = if entry.starts("cup", "~") { b'~' } else { ESC };
        Self { family, tables: all.filter(|table| (table.is_for)(entry)).collect(), ecma, lead_in }
    }

    fn build(&self) -> Nodes<'static> {
        let mut trie = Trie::new(Nodes::default());
        trie.nodes.push(Node::default());
        for table in &self.tables {
            for &(spelling, syntax) in table.openers {
                self.patterns(spelling).iter().for_each(|tokens| open(&mut trie, tokens, syntax));
            }
            for &(spelling, about, actions) in table.commands {
                self.add(&mut trie, spelling, about, actions.into());
            }
        }
        for (first, layer, color) in COLORS.into_iter().filter(|_| self.ecma) {
            for n in 0..8 {
                let actions = vec![Action::With(layer, Value::constant(color + n))];
                self.add(&mut trie, &format!(r"\E[{}m", first + n), "colour", actions.into());
            }
        }
        trie.nodes
    }

    fn add(
        &self,
        trie: &mut Trie<'static>,
        spelling: &str,
        about: &'static str,
        actions: std::borrow::Cow<'static, [Action]>,
    ) {
        for tokens in &self.patterns(spelling) {
            let (argument, actions, name) = (Argument::Any, actions.clone(), about);
            let is_bound = trie.bind(Binding { tokens, argument, actions, name, about: Some(about), firm: false });
            debug_assert!(is_bound, "{spelling}");
        }
    }

    /// The sequences that a table's spelling stands for.
    pub fn patterns(&self, spelling: &str) -> Vec<Vec<Token>> {
        let (mut patterns, mut rest) = (vec![Vec::new()], spelling.as_bytes());
        while !rest.is_empty() {
            let mut choices = vec![Vec::new()];
            if let Some(list) = rest.strip_prefix(b"%{") {
                rest = list;
                while let [next, after @ ..] = rest {
                    match (next, choices.last_mut()) {
                        (b' ', _) => choices.push(Vec::new()),
                        (b'}', _) | (_, None) => break,
                        (_, Some(choice)) => {
                            choice.push(self.token(&mut rest));
                            continue;
                        }
                    }
                    rest = after;
                }
                rest = &rest[1..];
            } else {
                choices[0].push(self.token(&mut rest));
            }
            patterns = patterns.iter().flat_map(|start| choices.iter().map(|end| [&start[..], end].concat())).collect();
        }
        patterns
    }

    /// Takes one token from the start of a spelling.
    fn token(&self, rest: &mut &[u8]) -> Token {
        let coded = |param, value_of: fn(u8) -> Option<u8>| Token::Coded(param, Code::of_bytes(value_of).into());
        let (token, len) = match **rest {
            [b'%', b'[', ..] => {
                *rest = &rest[2..];
                let first = self.token(rest).byte().unwrap_or(0);
                (Token::Range(first, rest[1]), 3)
            }
            [b'%', b'r', ..] => (coded(0, |byte| byte.checked_sub(b' ')), 2),
            [b'%', b'c', ..] => (coded(1, |byte| byte.checked_sub(b' ')), 2),
            [b'%', b'R', ..] => (coded(0, self.family.row_of), 2),
            [b'%', b'C', ..] => (coded(1, self.family.column_of), 2),
            [b'%', b'b', ..] => (Token::AnyByte(b'4'), 2),
            [b'%', b'_', ..] => (Token::Skipped, 2),
            [b'%', b'd', ..] => (Token::Number(None), 2),
            [b'%', b'L', ..] => (Token::Byte(self.lead_in), 2),
            [b'\\', b'E', ..] => (Token::Byte(ESC), 2),
            [b'\\', b's', ..] => (Token::Byte(b' '), 2),
            [b'\\', byte, ..] => (Token::Byte(byte), 2),
            [b'^', byte, ..] => (Token::Byte(byte ^ 0x40), 2),
            _ => (Token::Byte(rest[0]), 1),
        };
        *rest = &rest[len..];
        token
    }
}

fn open(trie: &mut Trie, tokens: &[Token], syntax: Syntax) {
    if let Some(walk) = trie.grow(tokens, &[], Fit::Exact) {
        let node = &mut trie.nodes[walk.node];
        node.syntax = syntax;
        node.reads = match syntax {
            Syntax::Csi => Reads::List,
            Syntax::Pairs => Reads::Number,
            _ => Reads::Byte,
        };
    }
}
