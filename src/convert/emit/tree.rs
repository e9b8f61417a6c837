//! The code that walks the grammar's tree: a `switch` for each fork, looking ahead where one sequence starts another.

use super::Emitter;
use crate::cap::lexer::ByteLiteral;
use crate::convert::action::{Action, Source, Verb};
use crate::convert::trie::{ESC, Field, Node, ROOT, Reads, Syntax};
use crate::entry::{NUL, notation};

/// A node whose code is still to be written.
pub(super) struct Place {
    node: usize,
    /// The sequence so far, for comments.
    path: String,
    has_arguments: bool,
    /// The nearest node above that is a whole sequence itself, and the bytes since.
    shorter: Option<(usize, Vec<u8>)>,
}

impl Place {
    pub fn root() -> Self {
        Self { node: ROOT, path: String::new(), has_arguments: false, shorter: None }
    }
}

impl<'e> Emitter<'e> {
    fn node(&self, node: usize) -> &'e Node<'e> {
        &self.grammar.trie.nodes[node]
    }

    fn below(&self, place: &Place, byte: Option<u8>, node: usize) -> Place {
        let parent = self.node(place.node);
        let step = byte.map_or("%c".into(), |byte| notation::escape(&[byte]));
        let shorter = if parent.rules.is_empty() { place.shorter.clone() } else { Some((place.node, Vec::new())) };
        Place {
            node,
            path: format!("{}{}{step}", place.path, if parent.reads == Reads::Number { "%d" } else { "" }),
            has_arguments: place.has_arguments || parent.reads != Reads::Byte,
            shorter: shorter
                .zip(byte)
                .filter(|_| parent.reads == Reads::Byte)
                .map(|((node, bytes), byte)| (node, [bytes, vec![byte]].concat())),
        }
    }

    pub(super) fn case(&mut self, value: impl std::fmt::Display, label: &str, remark: &str) {
        self.out.line(format_args!("\t  {value},{label}"));
        if !remark.is_empty() {
            self.out.remark(remark);
        }
    }

    /// The cases of a `switch` for some of a node's children.
    pub(super) fn cases(&mut self, place: &Place, wanted: impl Fn(u8) -> bool) {
        let node = self.node(place.node);
        for &(byte, child) in node.children.iter().filter(|child| wanted(child.0)) {
            let below = self.below(place, Some(byte), child);
            let (label, remark) = self.way_to(below);
            self.case(ByteLiteral(byte), &label, &remark);
            if byte == NUL && place.node != ROOT {
                self.case(0, &label, "");
            }
        }
    }

    /// The label for a node, and a comment on it.
    fn way_to(&mut self, place: Place) -> (String, String) {
        let node = self.node(place.node);
        if let Some(rule) = node.rules.first().filter(|rule| node.is_leaf() && rule.when.is_empty()) {
            return (
                self.block(rule, "loop"),
                format!("{}  {}", place.path, notation::printable(rule.name.as_bytes())),
            );
        }
        let way = (self.label_of(place.node), place.path.clone());
        if self.queued.insert(place.node) {
            self.queue.push_back(place);
        }
        way
    }

    fn label_of(&self, node: usize) -> String {
        match self.node(node) {
            _ if self.node(ROOT).child(ESC) == Some(node) => "esc".into(),
            Node { reads: Reads::List, .. } if self.escape_node().and_then(|esc| esc.child(b'[')) == Some(node) => {
                "csi".into()
            }
            _ => format!("seq_{node}"),
        }
    }

    fn escape_node(&self) -> Option<&'e Node<'e>> {
        self.node(ROOT).child(ESC).map(|node| self.node(node))
    }

    /// The cases for the 8-bit controls, which join the tree below ESC.
    pub(super) fn c1_cases(&mut self) {
        let Some(esc) = self.node(ROOT).child(ESC) else { return };
        let place = self.below(&Place::root(), Some(ESC), esc);
        for &byte in self.grammar.c1.iter().filter(|&&byte| self.grammar.trie.nodes[ROOT].child(byte).is_none()) {
            let way = self
                .node(esc)
                .child(byte - 0x40)
                .map(|child| self.way_to(self.below(&place, Some(byte - 0x40), child)));
            let (label, remark) = way.unwrap_or_else(|| (self.out.refer("unknown").into(), String::new()));
            self.case(ByteLiteral(byte), &label, &remark);
        }
    }

    pub(super) fn write_tree(&mut self) {
        while let Some(mut place) = self.queue.pop_front() {
            self.out.blank();
            self.out.label(&self.label_of(place.node));
            self.out.remark(&place.path);
            while let Some(next) = self.write_node(&place) {
                place = next;
            }
        }
    }

    /// Returns the node that the code runs on into, if there is one.
    fn write_node(&mut self, place: &Place) -> Option<Place> {
        let node = self.node(place.node);
        if node.is_leaf() && (node.syntax != Syntax::String || !node.rules.is_empty()) {
            self.write_rules(node, place.node);
            return None;
        }
        let may_end = !node.rules.is_empty() || place.shorter.is_some();
        self.out.code(if may_end { "escape WakeAtEnd" } else { "" });
        self.out.code(match node.reads {
            Reads::List => "jsr parameters",
            Reads::Number if place.has_arguments => "jsr number",
            Reads::Number => "resarr; jsr number",
            Reads::Byte if self.takes_padding(node) => "getch",
            Reads::Byte if may_end => "jsr peek",
            Reads::Byte => "jsr next",
        });
        if self.rejoined.contains(&place.node) {
            self.out.label(&self.rejoin_label(place.node));
        }
        let only_child = match node.children[..] {
            [(byte, child)] if !may_end && node.field.is_none() && byte != NUL && !self.is_shared(place.node) => {
                Some((byte, child))
            }
            _ => None,
        };
        let fallback = match node.syntax {
            Syntax::None => "unknown",
            Syntax::Escape => "skip_escape",
            Syntax::Csi => "skip_csi",
            Syntax::String => "skip_string",
        };
        if let Some((byte, child)) = only_child {
            self.out.op("cmp", ByteLiteral(byte));
            self.out.jump("jne", fallback);
            return Some(self.below(place, Some(byte), child));
        }
        if !node.children.is_empty() {
            self.out.code("switch");
            self.cases(place, |_| true);
            self.out.code("endsw");
        }
        match &node.field {
            Some((field, next)) => {
                self.write_field(field, place.node);
                return Some(self.below(place, None, *next));
            }
            None if may_end => self.write_shorter(place),
            None => self.out.jump("jmp", fallback),
        }
        None
    }

    /// Whether the node's children are also reached by 8-bit controls, and so need labels.
    fn is_shared(&self, node: usize) -> bool {
        self.grammar.ecma && self.node(ROOT).child(ESC) == Some(node)
    }

    /// Whether a byte that is padding elsewhere means something at this node.
    fn takes_padding(&self, node: &Node) -> bool {
        let takes = |byte| match &node.field {
            Some((Field::Coded { code, .. }, _)) => {
                code.value_of(byte).is_some_and(|value| value < 128) && (byte != NUL || code.value_of(1).is_some())
            }
            Some(_) => true,
            None => node.child(byte).is_some(),
        };
        takes(NUL) || self.grammar.pad.is_some_and(takes)
    }

    /// What the sequence so far does as a shorter one, and the node at which the byte after it is then read.
    fn shorter(&self, place: &Place) -> (Vec<Action>, usize) {
        let (node, bytes) = place
            .shorter
            .as_ref()
            .filter(|_| self.node(place.node).rules.is_empty())
            .map_or((place.node, &[][..]), |(node, bytes)| (*node, bytes));
        let (actions, next) = self.grammar.reread(bytes);
        let own = self.node(node).rules.last().map(|rule| &rule.actions[..]).unwrap_or_default();
        ([own, &actions].concat(), if self.node(next).reads == Reads::Byte { next } else { ROOT })
    }

    fn write_shorter(&mut self, place: &Place) {
        let (actions, next) = self.shorter(place);
        let is_counted = |action: &Action| {
            !matches!(action, Action::With(Verb::Row | Verb::Column, _))
                && action.values().any(|value| value.source != Source::Zero)
        };
        let needs_counter = actions.iter().any(is_counted);
        let (hold, recall) = if actions.is_empty() {
            ("", "")
        } else if needs_counter {
            ("sety", "gety")
        } else {
            ("jsr hold", "jsr recall")
        };
        self.out.code(hold);
        if self.actions(&actions) {
            self.out.code(recall);
            self.out.op("jmp", self.rejoin_label(next));
        }
    }

    fn rejoin_label(&self, node: usize) -> String {
        match node {
            ROOT => "dispatch".into(),
            _ if self.node(ROOT).child(ESC) == Some(node) => "after_escape".into(),
            _ => format!("after_{node}"),
        }
    }

    /// Finds the nodes that are entered with their byte already read.
    pub(super) fn find_rejoins(&mut self) {
        let esc = self.node(ROOT).child(ESC).filter(|_| self.grammar.ecma);
        self.rejoined.extend(esc);
        let is_inner = |node: &Node| !node.is_leaf() && !node.rules.is_empty();
        let mut places = if self.grammar.trie.nodes.iter().any(is_inner) { vec![Place::root()] } else { Vec::new() };
        while let Some(place) = places.pop() {
            let node = self.node(place.node);
            if place.shorter.is_some() && !node.is_leaf() {
                self.rejoined.insert(self.shorter(&place).1);
            }
            let children = node.children.iter().map(|&(byte, child)| (Some(byte), child));
            places.extend(
                children
                    .chain(node.field.as_ref().map(|field| (None, field.1)))
                    .map(|(byte, child)| self.below(&place, byte, child)),
            );
        }
    }
}
