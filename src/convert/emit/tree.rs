//! The code that walks the grammar's tree: a `switch` for each fork, and a block for each distinct meaning.

use std::sync::Arc;

use super::Emitter;
use crate::cap::escape::JOINED;
use crate::cap::lexer::ByteLiteral;
use crate::convert::action::{Action, Register, Source, Step, Verb, on};
use crate::convert::code::Code;
use crate::convert::trie::{ESC, Field, Node, ROOT, Reads, Rule, Syntax};
use crate::entry::{NUL, capability, notation};
use crate::screen::pen::look::UNDERLINE;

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

/// Code for a rule's actions, shared by all the rules that do the same and go on to the same label.
pub(super) struct Block<'e> {
    label: String,
    rule: &'e Rule<'e>,
    then: String,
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

    /// The label of the block that does what a rule says and then jumps to `then`.
    fn block(&mut self, rule: &'e Rule<'e>, then: &str) -> String {
        if rule.actions.is_empty() {
            return then.into();
        }
        if let Some(block) = self.blocks.iter().find(|block| block.rule.actions == rule.actions && block.then == then) {
            return block.label.clone();
        }
        let name: String = rule.name.chars().filter(char::is_ascii_alphanumeric).take(12).collect();
        let uses = self.block_names.entry(name.clone()).and_modify(|uses| *uses += 1).or_insert(1);
        let label = if *uses == 1 { format!("do_{name}") } else { format!("do_{name}_{uses}") };
        self.blocks.push(Block { label: label.clone(), rule, then: then.into() });
        label
    }

    pub(super) fn write_blocks(&mut self) {
        for block in std::mem::take(&mut self.blocks) {
            self.out.blank();
            self.out.label(&block.label);
            if let Some(meaning) = capability::meaning(capability::spelled(block.rule.name)).filter(|_| block.rule.firm)
            {
                self.out.remark(meaning);
            }
            if self.actions(&block.rule.actions) {
                self.out.op("jmp", &block.then);
            }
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

    fn write_field(&mut self, field: &Field, node: usize) {
        match field {
            Field::AnyByte => self.out.code("setx"),
            Field::Until(end) => {
                self.out.label(&format!("text_{node}"));
                self.out.op("cmp", ByteLiteral(*end));
                self.out.op("je", format_args!("text_{node}_end"));
                self.out.code("getch");
                self.out.op("jmp", format_args!("text_{node}"));
                self.out.label(&format!("text_{node}_end"));
            }
            Field::Coded { code, register, .. } => {
                if let ([run], true) = (&code.runs[..], code.longer.is_empty()) {
                    self.add(run.value - i16::from(run.first));
                } else {
                    let known = self.codes.iter().position(|other| other == code);
                    self.codes.extend(known.is_none().then(|| Arc::clone(code)));
                    self.out.op("jsr", format_args!("decode_{}", known.unwrap_or(self.codes.len() - 1)));
                }
                self.out.code(if *register == Register::X { "setx" } else { "sety" });
            }
        }
    }

    fn add(&mut self, number: i16) {
        if number != 0 {
            self.out.op(if number > 0 { "add" } else { "sub" }, number.unsigned_abs());
        }
    }

    pub(super) fn write_codes(&mut self) {
        for (number, code) in std::mem::take(&mut self.codes).iter().enumerate() {
            self.out.line(format_args!("\n// Reads the number that starts with the byte in the accumulator."));
            self.out.label(&format!("decode_{number}"));
            self.write_code(code, &format!("decode_{number}"));
        }
    }

    fn write_code(&mut self, code: &Code, label: &str) {
        // A zero byte travels as 0x80, but may arrive as itself.
        let zero = code.runs.iter().find(|run| run.first == NUL && run.last == NUL);
        if !code.longer.is_empty() || zero.is_some() {
            self.out.code("switch");
            code.longer.keys().for_each(|&byte| self.case(ByteLiteral(byte), &format!("{label}_{byte:02X}"), ""));
            zero.iter()
                .flat_map(|_| [0, NUL])
                .for_each(|byte| self.case(ByteLiteral(byte), &format!("{label}_zero"), ""));
            self.out.code("endsw");
        }
        let runs: Vec<_> = code.runs.iter().filter(|&run| Some(run) != zero).collect();
        for (place, run) in runs.iter().enumerate() {
            let next = runs.get(place + 1).map(|next| (next.first, format!("{label}_from_{:02X}", next.first)));
            if let Some((first, next)) = &next {
                self.out.op("cmp", ByteLiteral(*first));
                self.out.op("jae", next);
            }
            self.add(run.value - i16::from(run.first));
            self.out.code("ret");
            next.iter().for_each(|next| self.out.label(&next.1));
        }
        self.out.code(if runs.is_empty() { "load 0x7FFF; ret" } else { "" });
        if let Some(zero) = zero {
            self.out.label(&format!("{label}_zero"));
            self.out.op("load", zero.value);
            self.out.code("ret");
        }
        for (byte, longer) in &code.longer {
            let label = format!("{label}_{byte:02X}");
            self.out.label(&label);
            self.out.code("getch");
            self.write_code(longer, &label);
        }
    }

    /// Picks among the rules of a complete sequence by its arguments.
    fn write_rules(&mut self, node: &'e Node<'e>, number: usize) {
        let (each, whole): (Vec<_>, Vec<_>) = node.rules.iter().partition(|rule| rule.is_per_argument);
        for (place, &rule) in whole.iter().enumerate() {
            let label = self.block(rule, "loop");
            match rule.when[..] {
                [] => return self.out.op("jmp", label),
                [(0, value)] => {
                    let is_case = |place: Option<usize>| matches!(place.and_then(|place| whole.get(place)), Some(rule) if matches!(rule.when[..], [(0, _)]));
                    self.out.code(if is_case(place.checked_sub(1)) { "" } else { "geta 1,0; switch" });
                    self.case(value, &label, &notation::printable(rule.name.as_bytes()));
                    self.out.code(if is_case(Some(place + 1)) { "" } else { "endsw" });
                }
                [ref tests @ .., (last, value)] => {
                    let other = format!("other_{number}_{place}");
                    for &(argument, value) in tests {
                        self.compare_argument(argument, value);
                        self.out.op("jne", &other);
                    }
                    self.compare_argument(last, value);
                    self.out.op("je", label);
                    tests.iter().take(1).for_each(|_| self.out.label(&other));
                }
            }
        }
        if each.is_empty() {
            self.out.code("escape Unknown; jmp loop")
        } else {
            self.write_argument_loop(&each, number)
        }
    }

    fn compare_argument(&mut self, argument: u8, value: i16) {
        self.out.op("geta", format_args!("{},0", argument + 1));
        self.out.op("cmp", value);
    }

    fn write_argument_loop(&mut self, rules: &[&'e Rule<'e>], number: usize) {
        let [each, next, style] = ["each", "next", "style"].map(|name| format!("{name}_{number}"));
        let reset =
            rules.iter().find(|rule| rule.when == [(0, 0)] && rule.actions.contains(&Action::Do(Step::PlainPen)));
        let reset = reset.filter(|_| self.grammar.trie.resets_first);
        if let Some(rule) = reset {
            self.out.code("jsr find_omitted");
            self.out.op("jb", &each);
            self.actions(&rule.actions);
        }
        self.out.label(&each);
        self.out.code(if reset.is_some() { "geta 1,255; switch" } else { "geta 1,0; switch" });
        reset.iter().for_each(|_| self.case(255, &next, "omitted"));
        let mut has_styles = false;
        for rule in rules {
            let (label, value) = (self.block(rule, &next), rule.when[0].1);
            self.case(value, &label, &notation::printable(rule.name.as_bytes()));
            if let [Action::Do(Step::LongForeground | Step::LongBackground | Step::LongIgnored)] = rule.actions[..] {
                self.case(format_args!("{:#X}", JOINED + value), &label, "the same, with colons");
            } else if value == 4 && rule.actions == [on(UNDERLINE)] {
                self.case(format_args!("{:#X}", JOINED + value), &style, "the same, with a style");
                has_styles = true;
            }
        }
        self.out.code("endsw; jsr unknown_argument");
        self.out.label(&next);
        self.out.code("shift; dec");
        self.out.op("ja", each);
        self.out.code("jmp loop");
        if has_styles {
            self.out.label(&style);
            self.out.code("jsr underline_style");
            self.out.op("jmp", next);
        }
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
