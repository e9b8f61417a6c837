//! The code that walks the grammar's tree: a `switch` for each fork, looking ahead where one sequence starts another.

use super::{Emitter, labels, rules};
use crate::cap::lexer::ByteLiteral;
use crate::convert::inferred::node::{ESC, Field, Node, ROOT, Reads, Rule};
use crate::convert::known::action::{Action, Verb};
use crate::convert::known::table::Syntax;
use crate::convert::known::value::{Source, X};
use crate::entry::{NUL, notation};

/// A label names no more of a sequence than this many letters hold.
const LONGEST_STEM: usize = 32;
/// What ECMA-48 calls the sequences that start with ESC and these bytes.
const INTRODUCERS: [(u8, &str); 3] = [(b'[', "csi"), (b']', "osc"), (b'P', "dcs")];

/// A node whose code is still to be written.
pub(super) struct Place<'e> {
    node: usize,
    /// The sequence so far, for comments and for labels.
    path: &'e str,
    stem: &'e str,
    has_arguments: bool,
    /// The nearest node above that is a whole sequence itself, and the bytes since.
    shorter: Option<(usize, Vec<u8>)>,
    /// Where the code goes after a whole sequence, unless that is the main loop.
    then: Option<&'e str>,
}

impl<'e> Place<'e> {
    pub fn root() -> Self {
        let (path, stem, has_arguments, shorter, then) = Default::default();
        Self { node: ROOT, path, stem, has_arguments, shorter, then }
    }

    fn then(&self) -> &'e str {
        self.then.unwrap_or("loop")
    }

    /// The routine that swallows the rest of a sequence that leaves the tree here.
    fn fallback(&self, syntax: Syntax) -> &'static str {
        match syntax {
            Syntax::None => "unknown",
            Syntax::Escape => "skip_escape",
            Syntax::Csi => "skip_csi",
            Syntax::String if self.path.starts_with(r"\E]") => "skip_osc",
            Syntax::String => "skip_string",
            Syntax::Groups | Syntax::Pairs => "skip_pairs",
        }
    }
}

impl<'e> Emitter<'e> {
    fn node(&self, node: usize) -> &'e Node<'e> {
        &self.grammar.trie.nodes[node]
    }

    fn below(&self, place: &Place<'e>, byte: Option<u8>, node: usize) -> Place<'e> {
        let parent = self.node(place.node);
        let step = byte.map(|byte| notation::escape(&[byte]));
        let number = if parent.reads == Reads::Number { "%d" } else { "" };
        let introducer = INTRODUCERS.iter().find(|known| self.is_ecma_escape(place.node) && Some(known.0) == byte);
        let word = byte.map_or("any", labels::of_byte);
        let shorter = if parent.rules.is_empty() { place.shorter.clone() } else { Some((place.node, Vec::new())) };
        Place {
            node,
            path: self.labels.join(&[place.path, number, step.as_deref().unwrap_or("%c")]),
            stem: match introducer {
                Some(known) => known.1,
                None if place.node == ROOT => self.labels.join(&[if word.len() == 1 { "letter_" } else { "" }, word]),
                None if place.stem.len() > LONGEST_STEM => place.stem,
                None => self.labels.join(&[place.stem, "_", word]),
            },
            has_arguments: place.has_arguments || parent.reads != Reads::Byte,
            shorter: shorter
                .zip(byte)
                .filter(|_| parent.reads == Reads::Byte)
                .map(|((node, bytes), byte)| (node, [bytes, vec![byte]].concat())),
            then: place.then,
        }
    }

    /// The rule of a node that needs no code of its own.
    fn only_rule(&self, node: usize) -> Option<&'e Rule<'e>> {
        let node = self.node(node);
        node.rules.first().filter(|rule| node.is_leaf() && rule.when.is_empty())
    }

    /// The cases of a `switch` for some of a node's children.
    pub(super) fn cases(&mut self, place: &Place<'e>, wanted: impl Fn(u8) -> bool) {
        for &(byte, child) in self.node(place.node).children.iter().filter(|child| wanted(child.0)) {
            let (label, remark) = self.way_to(place, Some(byte), child);
            self.out.case(ByteLiteral(byte), label, remark);
            if byte == NUL && place.node != ROOT {
                self.out.case(0, label, "");
            }
        }
    }

    /// The label for a node below a place, and a comment on it.
    fn way_to(&mut self, above: &Place<'e>, byte: Option<u8>, node: usize) -> (&'e str, &'e str) {
        if let Some(rule) = self.only_rule(node) {
            let label = self.block(rule, above.then());
            return (label, self.title(rule, label));
        }
        let place = self.below(above, byte, node);
        let path = place.path;
        if let Some(label) = self.only_swallows(&place) {
            return (self.out.refer(label), path);
        }
        if !self.queued.contains_key(&node) {
            self.queued.insert(node, self.labels.unique(&[place.stem]));
            self.queue.push_back(place);
        }
        (self.queued[&node], path)
    }

    /// The shared routine that does all that a node does, if that is to pass over some bytes.
    fn only_swallows(&self, place: &Place<'e>) -> Option<&'static str> {
        const SKIPS: [&str; 4] = ["skip_one", "skip_two", "skip_three", "skip_four"];
        let (mut node, mut count) = (self.node(place.node), 0_usize);
        if place.fallback(node.syntax) == "skip_string" && node.is_leaf() && node.rules.is_empty() {
            return Some("skip_new_string");
        }
        while let (Some((Field::Skipped, next)), [], []) = (&node.field, &node.children[..], &node.ranges[..]) {
            (node, count) = (self.node(*next), count + 1);
            if self.rejoined.contains_key(next) {
                return None;
            }
        }
        let does_nothing = node.is_leaf() && matches!(&node.rules[..], [rule] if rules::does_nothing(rule));
        let is_entered_anew = self.rejoined.contains_key(&place.node) || place.then.is_some();
        SKIPS.get(count.checked_sub(1)?).copied().filter(|_| does_nothing && !is_entered_anew)
    }

    /// The cases for the 8-bit controls, which join the tree below ESC.
    pub(super) fn c1_cases(&mut self) {
        let Some(esc) = self.node(ROOT).child(ESC) else { return };
        let place = self.below(&Place::root(), Some(ESC), esc);
        for &byte in self.grammar.c1.iter().filter(|&&byte| self.grammar.trie.nodes[ROOT].child(byte).is_none()) {
            let way = self.node(esc).child(byte - 0x40).map(|child| self.way_to(&place, Some(byte - 0x40), child));
            let (label, remark) = way.unwrap_or_else(|| (self.out.refer("unknown"), ""));
            self.out.case(ByteLiteral(byte), label, remark);
        }
    }

    pub(super) fn write_tree(&mut self) {
        while let Some(mut place) = self.queue.pop_front() {
            let label = self.queued[&place.node];
            self.out.blank();
            if self.node(place.node).syntax == Syntax::Pairs && place.then.is_none() {
                let next_pair = self.labels.join(&[label, "_more"]);
                self.out.label(next_pair);
                self.out.code("test MORE_PAIRS; je loop");
                place.then = Some(next_pair);
            }
            self.out.label(label);
            self.out.remark(place.path);
            while let Some(next) = self.write_node(&place) {
                place = next;
            }
        }
    }

    /// Returns the node that the code runs on into, if there is one.
    fn write_node(&mut self, place: &Place<'e>) -> Option<Place<'e>> {
        let node = self.node(place.node);
        if node.is_leaf() && (!matches!(node.syntax, Syntax::String | Syntax::Groups) || !node.rules.is_empty()) {
            self.write_rules(node, place.stem, place.then());
            return None;
        }
        let may_end = (!node.rules.is_empty() || place.shorter.is_some()) && node.field.is_none();
        self.write_read(place, may_end);
        let runs_on = |child| !may_end && !self.is_ecma_escape(place.node) && self.node(child).syntax != Syntax::Pairs;
        if let [(byte, child)] = node.children[..]
            && runs_on(child)
            && node.after_arguments().next().is_none()
            && byte != NUL
            && node.syntax != Syntax::Pairs
        {
            self.out.op("cmp", ByteLiteral(byte));
            self.out.jump("jne", place.fallback(node.syntax));
            return Some(self.below(place, Some(byte), child));
        }
        self.write_fork(place);
        match &node.field {
            Some((field, next)) => {
                self.write_field(field, place.stem);
                return Some(self.below(place, None, *next));
            }
            None if may_end => self.write_shorter(place),
            None if node.syntax == Syntax::Pairs => {
                self.out.code("cmp 0x40; jb skip_pairs; escape Unknown");
                self.out.go("jmp", place.then());
            }
            None => self.out.jump("jmp", place.fallback(node.syntax)),
        }
        None
    }

    /// Gets the byte that picks the way on from a node.
    fn write_read(&mut self, place: &Place<'e>, may_end: bool) {
        let node = self.node(place.node);
        let has_controls = node.children.first().is_some_and(|child| child.0 < b' ') || node.field.is_some();
        let obeys_controls = matches!(node.syntax, Syntax::Escape | Syntax::Csi) && !has_controls;
        self.out.code_if(may_end && (node.reads != Reads::Byte || self.takes_padding(node)), "escape WakeAtEnd");
        self.out.code(match node.reads {
            Reads::List => "jsr parameters",
            Reads::Number if place.has_arguments => "jsr number",
            Reads::Number => "resarr; jsr number",
            Reads::Byte if self.takes_padding(node) => "getch",
            Reads::Byte if may_end => "jsr peek",
            Reads::Byte if obeys_controls => "jsr next_in_sequence",
            Reads::Byte => "jsr next",
        });
        self.out.code_if(node.syntax == Syntax::Pairs, "jsr pair_letter");
        if let Some(label) = self.rejoined.get(&place.node) {
            self.out.label(label);
        }
    }

    /// Jumps to the child or the range that the byte is for, and goes on if there is none.
    fn write_fork(&mut self, place: &Place<'e>) {
        let node = self.node(place.node);
        let leaves = node.children.iter().filter_map(|&(byte, child)| Some((byte.into(), self.only_rule(child)?)));
        let mut spans = self.take_runs(&mut leaves.collect(), X, place.then());
        let is_single = |byte: u8| !spans.iter().any(|span| span.0.contains(&byte.into()));
        if node.children.iter().any(|child| is_single(child.0)) {
            self.out.code("switch");
            self.cases(place, is_single);
            self.out.code("endsw");
        }
        for (bytes, next) in &node.ranges {
            spans.push((i16::from(*bytes.start())..=i16::from(*bytes.end()), self.way_to(place, None, *next).0));
        }
        self.out.code_if(!spans.is_empty(), "setx");
        self.write_spans(spans, place.stem);
    }

    /// Whether the node's children are also reached by 8-bit controls, and so need labels.
    fn is_ecma_escape(&self, node: usize) -> bool {
        self.grammar.ecma && self.node(ROOT).child(ESC) == Some(node)
    }

    /// Whether a byte that is padding elsewhere means something at this node.
    fn takes_padding(&self, node: &Node) -> bool {
        let takes = |byte| match &node.field {
            Some((Field::Coded(code, _), _)) => {
                code.value_of(byte).is_some_and(|value| value < 128) && (byte != NUL || code.value_of(1).is_some())
            }
            Some(_) => true,
            None => node.child(byte).is_some(),
        };
        takes(NUL) || self.grammar.pad.is_some_and(takes)
    }

    /// What the sequence so far does as a shorter one, and the node at which the byte after it is then read.
    fn shorter(&self, place: &Place<'e>) -> (Vec<Action>, usize) {
        let (node, bytes) = place
            .shorter
            .as_ref()
            .filter(|_| self.node(place.node).rules.is_empty())
            .map_or((place.node, &[][..]), |(node, bytes)| (*node, bytes));
        let (actions, next) = self.grammar.reread(bytes);
        let own = self.node(node).rules.last().map(|rule| &rule.actions[..]).unwrap_or_default();
        ([own, &actions].concat(), next)
    }

    fn write_shorter(&mut self, place: &Place<'e>) {
        let (actions, next) = self.shorter(place);
        let is_counted = |action: &Action| {
            !matches!(action, Action::With(Verb::Row | Verb::Column, _))
                && action.values().any(|value| value.source != Source::Zero)
        };
        let (hold, recall) = match actions.iter().any(is_counted) {
            _ if actions.is_empty() => ("", ""),
            true => ("sety", "gety"),
            false => ("jsr hold", "jsr recall"),
        };
        self.out.code(hold);
        if self.actions(&actions) {
            self.out.code(recall);
            self.out.go("jmp", self.rejoined.get(&next).unwrap_or(&"dispatch"));
        }
    }

    /// Finds the nodes that are entered with their byte already read.
    pub(super) fn find_rejoins(&mut self) {
        let esc = self.node(ROOT).child(ESC);
        self.rejoined.extend(esc.filter(|_| self.grammar.ecma).map(|esc| (esc, "after_escape")));
        let is_inner = |node: usize| !self.node(node).rules.is_empty() && !self.node(node).is_leaf();
        let mut places =
            if (0..self.grammar.trie.nodes.len()).any(is_inner) { vec![Place::root()] } else { Vec::new() };
        while let Some(place) = places.pop() {
            let node = self.node(place.node);
            let next = if place.shorter.is_some() && !node.is_leaf() { self.shorter(&place).1 } else { ROOT };
            if next != ROOT && !self.rejoined.contains_key(&next) {
                let name = if Some(next) == esc { "after_escape" } else { "after_start" };
                self.rejoined.insert(next, self.labels.unique(&[name]));
            }
            let children = node.children.iter().map(|&(byte, child)| (Some(byte), child));
            let inner = children.chain(node.after_arguments().map(|next| (None, next)));
            places.extend(
                inner.filter(|way| !self.node(way.1).is_leaf()).map(|(byte, child)| self.below(&place, byte, child)),
            );
        }
    }
}
