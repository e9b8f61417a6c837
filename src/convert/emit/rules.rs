//! The code for a complete sequence: it picks a rule by the arguments, and jumps to the block for that meaning.

use super::Emitter;
use crate::cap::escape::JOINED;
use crate::convert::action::{Action, Step, on};
use crate::convert::trie::{Node, Rule};
use crate::entry::{capability, notation};
use crate::screen::pen::look::UNDERLINE;

/// Code for a rule's actions, shared by all the rules that do the same and go on to the same label.
pub(super) struct Block<'e> {
    label: String,
    rule: &'e Rule<'e>,
    then: String,
}

impl<'e> Emitter<'e> {
    /// The label of the block that does what a rule says and then jumps to `then`.
    pub(super) fn block(&mut self, rule: &'e Rule<'e>, then: &str) -> String {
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

    /// Picks among the rules of a complete sequence by its arguments.
    pub(super) fn write_rules(&mut self, node: &'e Node<'e>, number: usize) {
        let (each, whole): (Vec<_>, Vec<_>) = node.rules.iter().partition(|rule| rule.is_per_argument);
        for (place, &rule) in whole.iter().enumerate() {
            let label = self.block(rule, "loop");
            match rule.when[..] {
                [] => return self.out.op("jmp", label),
                [(0, value)] => {
                    let is_case = |place: Option<usize>| {
                        place.and_then(|place| whole.get(place)).is_some_and(|rule| matches!(rule.when[..], [(0, _)]))
                    };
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
}
