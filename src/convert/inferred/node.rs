//! One place in a terminal's grammar: the ways on from it, and what a sequence that ends there does.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::code::Code;
use crate::convert::known::action::Action;
use crate::convert::known::table::Syntax;
use crate::convert::known::value::{Register, Value, ZERO};

pub(crate) const ESC: u8 = 0x1B;
pub(crate) const ROOT: usize = 0;

/// How a node gets the byte that picks its child.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Reads {
    #[default]
    Byte,
    /// It is the one after a decimal number, which may be omitted.
    Number,
    /// It is the one after ECMA-48 parameters.
    List,
}

/// A part of a sequence that varies, other than a decimal number.
#[derive(Clone, Debug)]
pub(crate) enum Field {
    /// A number for a register.
    Coded(Arc<Code>, Register),
    /// Any byte, for X.
    AnyByte,
    /// Any byte, which does not matter.
    Skipped,
    Until(u8),
}

#[derive(Clone, Debug)]
pub(crate) struct Rule<'e> {
    /// The arguments that must have certain values, by place. An omitted one counts as 0.
    pub when: Vec<(u8, i16)>,
    /// Whether it is for one argument of a sequence like SGR, and `when` is about that argument.
    pub is_per_argument: bool,
    pub actions: Cow<'static, [Action]>,
    /// The capability that it comes from or that vouches for it, or else `about`.
    pub name: &'e str,
    /// What the standard or the family calls it, if it is theirs.
    pub about: Option<&'static str>,
    /// Whether the entry vouches for it. If not, any capability may replace it.
    pub firm: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node<'e> {
    pub reads: Reads,
    /// How to find the end of a sequence that leaves the tree here.
    pub syntax: Syntax,
    /// In the order of their bytes.
    pub children: Vec<(u8, usize)>,
    /// Each takes, for X, a byte that no child does.
    pub ranges: Vec<(RangeInclusive<u8>, usize)>,
    /// Takes any byte that those do not.
    pub field: Option<(Field, usize)>,
    /// The most demanding first.
    pub rules: Vec<Rule<'e>>,
    /// Whether each argument acts by itself, as in SGR, unless a rule takes the sequence as a whole.
    pub per_argument: bool,
}

impl Node<'_> {
    pub fn child(&self, byte: u8) -> Option<usize> {
        self.children.binary_search_by_key(&byte, |child| child.0).ok().map(|place| self.children[place].1)
    }

    /// The nodes that its ranges and its field lead to.
    pub fn after_arguments(&self) -> impl Iterator<Item = usize> {
        self.ranges.iter().map(|range| range.1).chain(self.field.iter().map(|field| field.1))
    }

    pub fn below(&self) -> impl Iterator<Item = usize> {
        self.children.iter().map(|child| child.1).chain(self.after_arguments())
    }

    pub fn is_leaf(&self) -> bool {
        self.below().next().is_none() && self.reads == Reads::Byte
    }

    pub fn rule_for(&self, arguments: &[Option<Value>], per_argument: bool) -> Option<usize> {
        let holds = |&(place, value): &(u8, i16)| {
            arguments.get(usize::from(place)).copied().unwrap_or(Some(ZERO)) == Some(Value::constant(value))
        };
        self.rules.iter().position(|rule| rule.is_per_argument == per_argument && rule.when.iter().all(holds))
    }
}

/// Numbered nodes. Those of a baseline are shared, and one is copied only when it is changed.
#[derive(Debug, Default)]
pub(crate) struct Nodes<'e> {
    base: Option<Arc<Nodes<'static>>>,
    own: Vec<Option<Box<Node<'e>>>>,
}

impl<'e> Nodes<'e> {
    pub fn over(base: Arc<Nodes<'static>>) -> Self {
        Self { own: vec![None; base.len()], base: Some(base) }
    }

    pub fn len(&self) -> usize {
        self.own.len()
    }

    pub fn is_from_base(&self, node: usize) -> bool {
        self.base.as_ref().is_some_and(|base| node < base.len())
    }

    pub fn push(&mut self, node: Node<'e>) {
        self.own.push(Some(Box::new(node)));
    }

    /// The rules of a node and of all that is below it.
    pub fn rules_from(&self, node: usize) -> impl Iterator<Item = &Rule<'e>> {
        let mut stack = vec![node];
        let nodes = std::iter::from_fn(move || {
            let node = &self[stack.pop()?];
            stack.extend(node.below());
            Some(node)
        });
        nodes.flat_map(|node| &node.rules)
    }
}

impl<'e> std::ops::Index<usize> for Nodes<'e> {
    type Output = Node<'e>;

    fn index(&self, node: usize) -> &Node<'e> {
        match (&self.own[node], &self.base) {
            (Some(own), _) => own,
            (None, base) => &base.as_ref().expect("only a baseline's nodes are not owned")[node],
        }
    }
}

impl<'e> std::ops::IndexMut<usize> for Nodes<'e> {
    fn index_mut(&mut self, node: usize) -> &mut Node<'e> {
        let copy = self.own[node].take().unwrap_or_else(|| Box::new(self[node].clone()));
        self.own[node].insert(copy)
    }
}
