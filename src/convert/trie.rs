//! The terminal's grammar as a tree: each path is a sequence, and ends in the rules that say what it does.

use std::sync::Arc;

use super::action::{ALL_LOOKS, Action, Looks, Omitted, Register, Source, Value, Verb, ZERO};
use super::code::Code;
use super::pattern::{LONGEST, Token};

pub(super) const ESC: u8 = 0x1B;
pub(super) const ROOT: usize = 0;
/// How many nodes and rules a program has room for.
const ROOM: usize = 1500;
/// `geta` reaches no further.
const MOST_ARGUMENTS: usize = 8;

/// How a node gets the byte that picks its child.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Reads {
    #[default]
    Byte,
    /// It is the one after a decimal number, which may be omitted.
    Number,
    /// It is the one after ECMA-48 parameters.
    List,
}

/// How to find the end of a sequence that leaves the tree at a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Syntax {
    #[default]
    None,
    Escape,
    Csi,
    /// OSC, DCS and their like.
    String,
}

/// A part of a sequence that varies, other than a decimal number.
#[derive(Clone, Debug)]
pub(super) enum Field {
    /// A number for a register. Only values below the limit are places on the entry's screen.
    Coded {
        code: Arc<Code>,
        register: Register,
        limit: i16,
    },
    AnyByte,
    Until(u8),
}

#[derive(Clone, Debug)]
pub(super) struct Rule<'e> {
    /// The arguments that must have certain values, by place. An omitted one counts as 0.
    pub when: Vec<(u8, i16)>,
    /// Whether it is for one argument of a sequence like SGR, and `when` is about that argument.
    pub is_per_argument: bool,
    pub actions: Vec<Action>,
    /// The capability that it comes from, or the standard's name for it.
    pub name: &'e str,
    /// Whether the entry vouches for it. If not, it is a guess that any capability may replace.
    pub firm: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node<'e> {
    pub reads: Reads,
    pub syntax: Syntax,
    pub children: Vec<(u8, usize)>,
    /// Takes any byte that no child does.
    pub field: Option<(Field, usize)>,
    /// The most demanding first.
    pub rules: Vec<Rule<'e>>,
    /// Whether each argument acts by itself, as in SGR, unless a rule takes the sequence as a whole.
    pub per_argument: bool,
}

impl Node<'_> {
    pub fn child(&self, byte: u8) -> Option<usize> {
        self.children.iter().find(|child| child.0 == byte).map(|child| child.1)
    }

    pub fn is_leaf(&self) -> bool {
        self.children.is_empty() && self.field.is_none() && self.reads == Reads::Byte
    }

    pub fn rule_for(&self, arguments: &[Option<Value>], per_argument: bool) -> Option<usize> {
        let holds = |&(place, value): &(u8, i16)| {
            arguments.get(usize::from(place)).copied().unwrap_or(Some(ZERO)) == Some(Value::constant(value))
        };
        self.rules.iter().position(|rule| rule.is_per_argument == per_argument && rule.when.iter().all(holds))
    }
}

/// A place in the tree, and what was read on the way there.
#[derive(Clone, Debug, Default)]
pub(super) struct Walk {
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
pub(super) enum Argument {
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
pub(super) struct Binding<'a, 'e> {
    pub tokens: &'a [Token],
    pub argument: Argument,
    pub actions: Vec<Action>,
    pub name: &'e str,
    pub firm: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Trie<'e> {
    pub nodes: Vec<Node<'e>>,
    /// The entry's rows and columns.
    pub size: (i16, i16),
    /// Whether spaces may stand before the digits of a number.
    pub spaced_numbers: bool,
    /// Whether an omitted SGR parameter acts before the others, since the entry ends its lists with a separator.
    pub resets_first: bool,
    used: usize,
}

impl<'e> Trie<'e> {
    pub fn new() -> Self {
        Self { nodes: vec![Node::default()], size: (0, 0), spaced_numbers: false, resets_first: false, used: 0 }
    }

    /// Follows one edge. If `on_screen`, a place beyond the entry's screen is not a value of a field.
    pub fn step(&self, walk: &mut Walk, tokens: &[Token], on_screen: bool) -> bool {
        let (node, rest) = (&self.nodes[walk.node], &tokens[walk.len..]);
        let Some(token) = rest.first() else { return false };
        let (next, len) = match (token.byte().and_then(|byte| node.child(byte)), &node.field, token) {
            (Some(child), ..) => (child, 1),
            (_, Some((Field::Coded { code, register, limit }, next)), _) => {
                let (value, len) = match token {
                    Token::Coded(param, other) if code == other => (Some(Value::of(Source::Param(*param))), 1),
                    Token::AnyByte if code.longer.is_empty() => (None, 1),
                    _ => match code.read(rest.iter().map_while(Token::byte)) {
                        Some((value, len)) if value < *limit || !on_screen => (Some(Value::constant(value)), len),
                        _ => return false,
                    },
                };
                walk.registers[*register as usize] = value;
                (*next, len)
            }
            (_, Some((Field::AnyByte, next)), Token::Byte(_) | Token::AnyByte) => (*next, 1),
            (_, Some((Field::Until(end), next)), _) => match rest.iter().position(|token| token.byte() == Some(*end)) {
                Some(at) => (*next, at + 1),
                None => return false,
            },
            _ => return false,
        };
        (walk.node, walk.len) = (next, walk.len + len);
        self.read_numbers(walk, tokens);
        true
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
    pub fn grow(&mut self, tokens: &[Token], actions: &[Action]) -> Option<Walk> {
        let mut walk = Walk::default();
        while walk.len < tokens.len() {
            if !self.step(&mut walk, tokens, !actions.is_empty()) {
                self.add_edge(&mut walk, tokens, actions)?;
            }
        }
        Some(walk)
    }

    /// Gives a sequence's last byte an edge of its own, though a field would take it.
    pub fn single_out_last(&mut self, tokens: &[Token]) -> Option<()> {
        let mut walk = self.grow(tokens.split_last()?.1, &[])?;
        let node = &self.nodes[walk.node];
        let is_last_field = node.field.as_ref().is_some_and(|field| self.nodes[field.1].is_leaf())
            && node.child(tokens.last()?.byte()?).is_none();
        is_last_field.then(|| self.add_edge(&mut walk, tokens, &[]))?
    }

    fn add_edge(&mut self, walk: &mut Walk, tokens: &[Token], actions: &[Action]) -> Option<()> {
        let (next, size) = (self.nodes.len(), self.size);
        let node = self.nodes.get_mut(walk.node).filter(|_| self.used < ROOM && tokens.len() <= LONGEST)?;
        let mut child = Node::default();
        // Were a sequence with certain numbers made the start of a longer one, so would it be with any numbers.
        let is_special_case = walk.has_constant_field() || walk.constants().next().is_some();
        if is_special_case && node.rules.iter().any(|rule| rule.firm) {
            return None;
        }
        if let Token::Byte(byte) = tokens[walk.len] {
            if matches!(&node.field, Some((Field::Coded { code, .. }, _)) if code.longer.contains_key(&byte)) {
                return None;
            }
            let continues = match node.syntax {
                Syntax::Escape => (0x20..0x30).contains(&byte),
                Syntax::Csi => (0x20..0x40).contains(&byte),
                _ => true,
            };
            child.syntax = if continues { node.syntax } else { Syntax::None };
            child.per_argument = node.reads == Reads::List && b"hlm".contains(&byte);
            if node.reads == Reads::List && b"<=>?".contains(&byte) {
                child.reads = Reads::List;
            }
            node.children.insert(node.children.partition_point(|child| child.0 < byte), (byte, next));
        } else {
            let is_free = node.field.is_none() && node.reads == Reads::Byte && !node.rules.iter().any(|rule| rule.firm);
            let field = match &tokens[walk.len] {
                _ if !is_free || walk.node == ROOT => return None,
                Token::Coded(param, code) => {
                    let wanted = register_for(*param, actions);
                    let register = [wanted, Register::X, Register::Y]
                        .into_iter()
                        .find(|&r| walk.registers[r as usize].is_none())?;
                    let limit = if register == Register::Y { size.0 } else { size.1 };
                    Field::Coded { code: code.clone(), register, limit }
                }
                Token::Text => Field::Until(tokens.get(walk.len + 1)?.byte()?),
                Token::Number(_) if node.children.is_empty() && walk.arguments.len() < MOST_ARGUMENTS => {
                    node.reads = Reads::Number;
                    node.rules.clear();
                    self.read_numbers(walk, tokens);
                    return Some(());
                }
                Token::Number(_) => return None,
                _ => Field::AnyByte,
            };
            node.rules.clear();
            node.field = Some((field, next));
        }
        self.nodes.push(child);
        self.used += 1;
        Some(())
    }

    /// Gives a sequence its meaning, in place of any that exactly this sequence had. False if it cannot be read.
    pub fn bind(&mut self, binding: Binding<'_, 'e>) -> bool {
        let Some(walk) = self.grow(binding.tokens, &binding.actions) else { return false };
        let node = &mut self.nodes[walk.node];
        let Some(actions) = binding.actions.iter().map(|&action| walk.locate(action)).collect() else { return false };
        let argument = match walk.arguments[..] {
            [Some(only)] if node.per_argument && binding.argument == Argument::Any => only.as_constant(),
            _ => binding.argument.value(),
        };
        let mut when: Vec<_> = argument.map_or_else(|| walk.constants().collect(), |argument| vec![(0, argument)]);
        // `ESC[H` must not hide `ESC[;5H`, nor `ESC[7m` as a whole `ESC[7;1m`.
        let reads_second =
            |action: &Action| action.values().any(|value| matches!(value.source, Source::Argument(1, _)));
        let hides_longer = node.per_argument
            || (when.len() == 1 && node.rules.iter().flat_map(|rule| &rule.actions).any(reads_second));
        if hides_longer && argument.is_none() && when.len() == walk.arguments.len() && when.len() < MOST_ARGUMENTS {
            when.push((when.len() as u8, 0));
        }
        if walk.node == ROOT
            || node.syntax == Syntax::Csi
            || node.field.is_some()
            || self.used >= ROOM
            || (node.per_argument && argument.is_none() && when.len() < walk.arguments.len())
            || (walk.has_constant_field() && !node.rules.is_empty())
        {
            return false;
        }
        node.rules.retain(|rule| rule.when != when);
        let place = node.rules.partition_point(|rule| rule.when.len() >= when.len());
        let (is_per_argument, name, firm) = (argument.is_some(), binding.name, binding.firm);
        node.rules.insert(place, Rule { when, is_per_argument, actions, name, firm });
        self.used += 1;
        true
    }

    /// The looks that some rule turns on.
    pub fn possible_looks(&self) -> Looks {
        let actions = self.nodes.iter().flat_map(|node| &node.rules).flat_map(|rule| &rule.actions);
        actions.fold(0, |looks, action| looks | action.looks().0) & ALL_LOOKS
    }

    /// Whether any rule has an action like this.
    pub fn uses(&self, is_like: impl Fn(Action) -> bool) -> bool {
        self.nodes.iter().flat_map(|node| &node.rules).any(|rule| rule.actions.iter().copied().any(&is_like))
    }
}

/// The register in which the instructions for these actions expect a parameter.
fn register_for(param: u8, actions: &[Action]) -> Register {
    let is_param = |value: Value| value.source == Source::Param(param);
    let wants_y = actions.iter().any(|action| match *action {
        Action::With(Verb::Row, value) | Action::Region(_, value) | Action::PrintTimes(value, _) => is_param(value),
        _ => false,
    });
    if wants_y { Register::Y } else { Register::X }
}
