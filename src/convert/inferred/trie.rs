//! The terminal's grammar as a tree: each path is a sequence, and ends in the rules that say what it does.

use std::borrow::Cow;

use super::node::{Field, Node, Nodes, ROOT, Reads, Rule};
use super::pattern::{LONGEST, Token};
use crate::convert::known::action::{Action, Verb};
use crate::convert::known::table::Syntax;
use crate::convert::known::value::{Omitted, Register, Source, Value, ZERO};

/// How many nodes and rules a program has room for, beyond its baseline.
const ROOM: usize = 1100;
/// `geta` reaches no further.
const MOST_ARGUMENTS: usize = 8;

/// Which edges a token may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// Any that would read it.
    Any,
    /// The same, except that a place beyond the entry's screen is no value of a field.
    OnScreen,
    /// Only one that was made for such a token.
    Exact,
}

/// A place in the tree, and what was read on the way there.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walk {
    pub node: usize,
    /// How many tokens it has taken.
    pub len: usize,
    /// None for a number that may be anything.
    pub arguments: Vec<Option<Value>>,
    registers: [Option<Value>; 2],
}

impl Walk {
    /// A rule's action, in terms of what was read.
    pub fn evaluate(&self, action: Action) -> Action {
        let evaluated = action.map_values(|value| {
            let read = match value.source {
                Source::Register(register) => self.registers[register as usize]?,
                Source::Argument(place, omitted) => {
                    match (self.arguments.get(usize::from(place)).copied().unwrap_or(Some(ZERO))?, omitted) {
                        (ZERO, Omitted::One) => Value::constant(1),
                        (ZERO, Omitted::Height) => Value::of(Source::Height),
                        (read, _) => read,
                    }
                }
                _ => return Some(value),
            };
            let sum = read.plus(value.offset);
            Some(sum.as_constant().map_or(sum, |constant| Value::constant(constant.max(0))))
        });
        evaluated.unwrap_or(action)
    }

    /// The inverse: a capability's action, in terms of where its parameters are kept.
    fn locate(&self, action: Action) -> Option<Action> {
        let is_count = matches!(action, Action::With(verb, _) if !matches!(verb, Verb::Row | Verb::Column));
        let arguments = (0..MOST_ARGUMENTS as u8).map(|place| Source::Argument(place, Omitted::Zero));
        let registers = [Register::X, Register::Y].map(Source::Register).into_iter();
        let places = arguments.zip(&self.arguments).chain(registers.zip(&self.registers));
        action.map_values(|value| {
            let Source::Param(_) = value.source else { return Some(value) };
            places.clone().find_map(|(source, read)| {
                let offset = value.offset.checked_sub(read.filter(|read| read.source == value.source)?.offset)?;
                Some(match source {
                    Source::Argument(place, _) if is_count && offset == 0 => {
                        Value::of(Source::Argument(place, Omitted::One))
                    }
                    _ => Value::of(source).plus(offset),
                })
            })
        })
    }

    /// The arguments that are constants, by place.
    pub fn constants(&self) -> impl Iterator<Item = (u8, i16)> {
        (0..MOST_ARGUMENTS as u8)
            .zip(&self.arguments)
            .filter_map(|(place, read)| Some((place, (*read)?.as_constant()?)))
    }

    /// Whether a place that could have held any number held a certain one.
    fn has_constant_field(&self) -> bool {
        self.registers.iter().flatten().any(|read| read.as_constant().is_some())
    }
}

/// What is meant of a sequence like SGR, in which each argument acts by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    /// Its argument if it has just one, else the sequence as a whole.
    Any,
    One(i16),
    Whole,
}

impl Argument {
    pub fn value(self) -> Option<i16> {
        if let Self::One(value) = self { Some(value) } else { None }
    }
}

/// A sequence to add to the tree.
pub(crate) struct Binding<'a, 'e> {
    pub tokens: &'a [Token],
    pub argument: Argument,
    pub actions: Cow<'static, [Action]>,
    pub name: &'e str,
    /// The words for it in a table, if it comes from one.
    pub about: Option<&'static str>,
    pub firm: bool,
}

impl<'a, 'e> Binding<'a, 'e> {
    /// Something that the entry vouches for, unless it does nothing.
    pub fn new(name: &'e str, tokens: &'a [Token], actions: Vec<Action>) -> Self {
        let firm = !matches!(actions[..], [] | [Action::Ignore(_)]);
        Self { tokens, argument: Argument::Any, actions: actions.into(), name, about: None, firm }
    }
}

#[derive(Debug)]
pub(crate) struct Trie<'e> {
    pub nodes: Nodes<'e>,
    /// The entry's rows and columns.
    pub size: (i16, i16),
    /// Whether spaces may stand before the digits of a number.
    pub spaced_numbers: bool,
    /// Whether an omitted SGR parameter acts before the others, since the entry ends its lists with a separator.
    pub resets_first: bool,
    /// Whether a sequence may take the place of a table's that has other arguments.
    pub may_prune: bool,
    /// The commands of the tables that were lost so.
    pub pruned: Vec<Rule<'e>>,
    used: usize,
}

impl<'e> Trie<'e> {
    pub fn new(nodes: Nodes<'e>) -> Self {
        let (size, spaced_numbers, resets_first, pruned, used) = Default::default();
        Self { nodes, size, spaced_numbers, resets_first, may_prune: true, pruned, used }
    }

    /// Follows one edge.
    pub fn step(&self, walk: &mut Walk, tokens: &[Token], fit: Fit) -> bool {
        let (node, rest) = (&self.nodes[walk.node], &tokens[walk.len..]);
        let Some(token) = rest.first() else { return false };
        let in_range = || {
            let (range, next) = node.ranges.iter().find(|(range, _)| match *token {
                Token::Range(first, last) => *range == (first..=last),
                Token::Byte(byte) | Token::AnyByte(byte) => fit != Fit::Exact && range.contains(&byte),
                _ => false,
            })?;
            Some((*next, token.byte().filter(|byte| range.contains(byte))))
        };
        let (next, len) = if let Some(child) = token.byte().and_then(|byte| node.child(byte)) {
            (child, 1)
        } else if let Some((next, byte)) = in_range() {
            walk.registers[Register::X as usize] = byte.map(|byte| Value::constant(byte.into()));
            (next, 1)
        } else {
            let Some((field, next)) = node.field.as_ref().filter(|_| fit != Fit::Exact || token.byte().is_none())
            else {
                return false;
            };
            let Some(len) = self.read_field(field, walk, rest, fit) else { return false };
            (*next, len)
        };
        (walk.node, walk.len) = (next, walk.len + len);
        self.read_numbers(walk, tokens);
        true
    }

    /// Returns how many tokens the field takes.
    fn read_field(&self, field: &Field, walk: &mut Walk, tokens: &[Token], fit: Fit) -> Option<usize> {
        let (register, value, len) = match (field, &tokens[0]) {
            (Field::Coded(code, register), token) => {
                let limit = if *register == Register::Y { self.size.0 } else { self.size.1 };
                let (value, len) = match token {
                    Token::Coded(param, other) => (code == other || code.reads_all_of(other, limit))
                        .then_some((Some(Value::of(Source::Param(*param))), 1))?,
                    Token::AnyByte(_) if code.longer.is_empty() => (None, 1),
                    _ => {
                        let (value, len) = code.read(tokens.iter().map_while(Token::byte))?;
                        (value < limit || fit == Fit::Any).then_some((Some(Value::constant(value)), len))?
                    }
                };
                (*register, value, len)
            }
            (Field::AnyByte, token @ (Token::Byte(_) | Token::AnyByte(_))) => {
                (Register::X, token.byte().map(|byte| Value::constant(byte.into())), 1)
            }
            (Field::Skipped, Token::Byte(_) | Token::AnyByte(_) | Token::Skipped) => return Some(1),
            (Field::Until(end), _) => return Some(tokens.iter().position(|token| token.byte() == Some(*end))? + 1),
            _ => return None,
        };
        walk.registers[register as usize] = value;
        Some(len)
    }

    fn read_numbers(&self, walk: &mut Walk, tokens: &[Token]) {
        let reads = self.nodes[walk.node].reads;
        match reads {
            Reads::Byte => return,
            Reads::List => walk.arguments.clear(),
            Reads::Number => {}
        }
        loop {
            while self.spaced_numbers && tokens.get(walk.len) == Some(&Token::Byte(b' ')) {
                walk.len += 1;
            }
            let mut number = Some(ZERO);
            loop {
                number = match (tokens.get(walk.len), number) {
                    (Some(&Token::Byte(digit @ b'0'..=b'9')), _) => (number.and_then(Value::as_constant))
                        .map(|number| Value::constant(number.saturating_mul(10)).plus((digit - b'0').into())),
                    (Some(Token::Number(value)), Some(ZERO)) => *value,
                    (Some(Token::Number(_)), _) => None,
                    _ => break,
                };
                walk.len += 1;
            }
            walk.arguments.push(number);
            if reads == Reads::Number || !matches!(tokens.get(walk.len), Some(Token::Byte(b';' | b':'))) {
                return;
            }
            walk.len += 1;
        }
    }

    /// The node for a sequence, which is added if need be. None if the tree reads those bytes in another way.
    pub fn grow(&mut self, tokens: &[Token], actions: &[Action], fit: Fit) -> Option<Walk> {
        let mut walk = Walk::default();
        while walk.len < tokens.len() {
            // The ADM-31's `ESC G 1` is one value of its family's `ESC G n`, and has a meaning of its own.
            let node = &self.nodes[walk.node];
            let is_one_value = walk.len + 1 == tokens.len()
                && !actions.is_empty()
                && !matches!(node.field, Some((Field::Coded(..), _)))
                && node.after_arguments().any(|next| self.nodes.is_from_base(next));
            if !self.step(&mut walk, tokens, if is_one_value { Fit::Exact } else { fit }) {
                self.add_edge(&mut walk, tokens, actions)?;
            }
        }
        Some(walk)
    }

    /// Gives a sequence's last byte an edge of its own, though a field would take it.
    pub fn single_out_last(&mut self, tokens: &[Token]) -> Option<()> {
        let mut walk = self.grow(tokens.split_last()?.1, &[], Fit::Any)?;
        let node = &self.nodes[walk.node];
        let is_last_field = node.field.as_ref().is_some_and(|field| self.nodes[field.1].is_leaf())
            && node.child(tokens.last()?.byte()?).is_none();
        is_last_field.then(|| self.add_edge(&mut walk, tokens, &[]))?
    }

    /// Drops the arguments that a table gives a sequence, if the entry has vouched for none of them.
    fn prune(&mut self, at: usize, with_children: bool) {
        let node = &self.nodes[at];
        let keeps_children = !with_children || node.syntax == Syntax::String;
        let lost: Vec<_> = if keeps_children { node.after_arguments().collect() } else { node.below().collect() };
        let rules: Vec<_> = lost.iter().flat_map(|&next| self.nodes.rules_from(next)).cloned().collect();
        let is_lead_in = self.nodes[ROOT].below().any(|next| next == at) && node.after_arguments().next().is_none();
        let is_own = |rule: &Rule| rule.firm || rule.about.is_none();
        if self.may_prune && at != ROOT && !is_lead_in && node.reads != Reads::List && !rules.iter().any(is_own) {
            self.pruned.extend(rules);
            let node = &mut self.nodes[at];
            (node.field, node.reads) = (None, Reads::Byte);
            node.ranges.clear();
            node.children.retain(|_| keeps_children);
        }
    }

    fn add_edge(&mut self, walk: &mut Walk, tokens: &[Token], actions: &[Action]) -> Option<()> {
        let (next, token) = (self.nodes.len(), &tokens[walk.len]);
        let is_vouched_for = self.nodes[walk.node].rules.iter().any(|rule| rule.firm);
        // Were a sequence with certain numbers made the start of a longer one, so would it be with any numbers.
        let is_special_case = walk.has_constant_field() || walk.constants().next().is_some();
        if self.used >= ROOM || tokens.len() > LONGEST || (is_special_case && is_vouched_for) {
            return None;
        }
        let child = match *token {
            Token::Byte(byte) => self.add_child(walk.node, byte, next)?,
            Token::Range(first, last) => {
                self.nodes[walk.node].ranges.push((first..=last, next));
                let is_in_string = self.nodes[walk.node].syntax == Syntax::String;
                Node { syntax: if is_in_string { Syntax::String } else { Syntax::None }, ..Node::default() }
            }
            _ if is_vouched_for || walk.node == ROOT => return None,
            _ => {
                let is_number = matches!(token, Token::Number(_));
                if self.nodes[walk.node].field.is_some() || (is_number && !self.nodes[walk.node].is_leaf()) {
                    self.prune(walk.node, is_number);
                }
                let node = &mut self.nodes[walk.node];
                if node.field.is_some() || node.reads != Reads::Byte {
                    return None;
                }
                if is_number {
                    (node.is_leaf() && walk.arguments.len() < MOST_ARGUMENTS).then(|| node.reads = Reads::Number)?;
                } else {
                    node.field = Some((field_for(&tokens[walk.len..], walk, actions)?, next));
                }
                self.pruned.extend(node.rules.drain(..).filter(|rule| rule.about.is_some()));
                if is_number {
                    self.read_numbers(walk, tokens);
                    return Some(());
                }
                Node::default()
            }
        };
        self.nodes.push(child);
        self.used += 1;
        Some(())
    }

    /// Returns the node that is to have the number `next`.
    fn add_child(&mut self, parent: usize, byte: u8, next: usize) -> Option<Node<'e>> {
        let node = &mut self.nodes[parent];
        if matches!(&node.field, Some((Field::Coded(code, _), _)) if code.longer.contains_key(&byte)) {
            return None;
        }
        let continues = match node.syntax {
            Syntax::Escape => (0x20..0x30).contains(&byte),
            Syntax::Csi | Syntax::Pairs => (0x20..0x40).contains(&byte),
            Syntax::Groups => !(0x40..0x60).contains(&byte),
            Syntax::None | Syntax::String => true,
        };
        let is_list = node.reads == Reads::List;
        node.children.insert(node.children.partition_point(|child| child.0 < byte), (byte, next));
        Some(Node {
            syntax: if continues { node.syntax } else { Syntax::None },
            per_argument: is_list && b"hlm".contains(&byte),
            reads: if is_list && b"<=>?".contains(&byte) { Reads::List } else { Reads::Byte },
            ..Node::default()
        })
    }

    /// Gives a sequence its meaning, in place of any that exactly this sequence had. False if it cannot be read.
    pub fn bind(&mut self, binding: Binding<'_, 'e>) -> bool {
        let fit = match (binding.about, binding.firm) {
            (Some(_), _) => Fit::Exact,
            (None, true) => Fit::OnScreen,
            (None, false) => Fit::Any,
        };
        let Some(walk) = self.grow(binding.tokens, &binding.actions, fit) else { return false };
        if self.nodes[walk.node].after_arguments().next().is_some() {
            self.prune(walk.node, true);
        }
        let node = &self.nodes[walk.node];
        let actions = match binding.actions {
            Cow::Owned(actions) => actions.iter().map(|&action| walk.locate(action)).collect::<Option<_>>(),
            from_table => Some(from_table),
        };
        let argument = match walk.arguments[..] {
            [Some(only)] if node.per_argument && binding.argument == Argument::Any => only.as_constant(),
            _ => binding.argument.value(),
        };
        let mut when: Vec<_> = argument.map_or_else(|| walk.constants().collect(), |argument| vec![(0, argument)]);
        // `ESC[H` must not hide `ESC[;5H`, nor `ESC[7m` as a whole `ESC[7;1m`.
        let reads_second =
            |action: &Action| action.values().any(|value| matches!(value.source, Source::Argument(1, _)));
        let hides_longer = node.per_argument
            || (when.len() == 1 && node.rules.iter().flat_map(|rule| &*rule.actions).any(reads_second));
        if hides_longer && argument.is_none() && when.len() == walk.arguments.len() && when.len() < MOST_ARGUMENTS {
            when.push((when.len() as u8, 0));
        }
        let is_unfinished = walk.node == ROOT
            || matches!(node.syntax, Syntax::Csi | Syntax::Pairs)
            || node.after_arguments().next().is_some();
        let has_open_argument = node.per_argument && argument.is_none() && when.len() < walk.arguments.len();
        let is_one_value_of_another = walk.has_constant_field() && !node.rules.is_empty();
        let can_be_read = !(is_unfinished || has_open_argument || is_one_value_of_another) && self.used < ROOM;
        let Some(actions) = actions.filter(|_| can_be_read) else { return false };

        let rules = &mut self.nodes[walk.node].rules;
        rules.retain(|rule| rule.when != when);
        let place = rules.partition_point(|rule| rule.when.len() >= when.len());
        let Binding { name, about, firm, .. } = binding;
        rules.insert(place, Rule { when, is_per_argument: argument.is_some(), actions, name, about, firm });
        self.used += 1;
        true
    }
}

/// The field that reads the first of these tokens.
fn field_for(tokens: &[Token], walk: &Walk, actions: &[Action]) -> Option<Field> {
    Some(match &tokens[0] {
        Token::Coded(param, code) => {
            let registers = [register_for(*param, actions), Register::X, Register::Y];
            Field::Coded(code.clone(), registers.into_iter().find(|&r| walk.registers[r as usize].is_none())?)
        }
        Token::Text => Field::Until(tokens.get(1)?.byte()?),
        Token::Skipped => Field::Skipped,
        _ => Field::AnyByte,
    })
}

/// The register in which the instructions for these actions expect a parameter.
fn register_for(param: u8, actions: &[Action]) -> Register {
    let is_param = |value: Value| value.source == Source::Param(param);
    let wants_y = actions.iter().any(|action| match *action {
        Action::With(Verb::Row, value) | Action::Region(_, value) | Action::PrintTimes(value, _) => is_param(value),
        _ => false,
    });
    // In a table, the first parameter is the row and the second the column, whatever is done with them.
    let is_from_table =
        !actions.iter().flat_map(|action| action.values()).any(|value| matches!(value.source, Source::Param(_)));
    if wants_y || (is_from_table && !actions.is_empty() && param == 0) { Register::Y } else { Register::X }
}
