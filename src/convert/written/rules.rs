//! The code for a complete sequence: it picks a rule by the arguments, and jumps to the block for that meaning.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::ops::RangeInclusive;

use rustc_hash::FxBuildHasher;

use super::{Emitter, labels};
use crate::WarningEffect;
use crate::cap::escape::JOINED;
use crate::convert::inferred::node::{Node, Rule};
use crate::convert::known::action::Action::{self, Do, Edit, Ignore, ReadOn, Reply, Setting, With};
use crate::convert::known::action::{Step, Verb, on};
use crate::convert::known::value::{Value, number};
use crate::entry::{capability, notation};
use crate::screen::pen::look::UNDERLINE;

/// Fewer colours in a row than this get a case each.
const SHORTEST_RUN: usize = 4;

/// Code for some actions, shared by all the rules that do the same and go on to the same label.
pub(super) struct Block<'e> {
    label: &'e str,
    actions: Cow<'e, [Action]>,
    /// Of the actions, to tell most blocks apart at once.
    hash: u64,
    remark: Option<&'static str>,
    then: &'e str,
}

/// The place of an argument, and the value that it must have.
type Condition = (u8, i16);

/// The numbers for which a sequence goes to one label.
pub(super) type Span<'e> = (RangeInclusive<i16>, &'e str);

/// Which of a rule's conditions is likeliest to pick it from its kin: the second, as in fbterm's `ESC [ 1 ; colour }`.
fn picking(rule: &Rule) -> usize {
    usize::from(rule.when.len() > 1)
}

/// The argument of that condition, and the conditions before and after it.
fn fixed_conditions<'r>(rule: &'r Rule) -> (Option<u8>, [&'r [Condition]; 2]) {
    match rule.when.split_at(picking(rule)) {
        (before, [picked, after @ ..]) => (Some(picked.0), [before, after]),
        _ => (None, [&[], &[]]),
    }
}

pub(super) fn does_nothing(rule: &Rule) -> bool {
    matches!(*rule.actions, [] | [Ignore(WarningEffect::Looks | WarningEffect::None)])
}

/// The layer that a rule colours, and the colour, if that is all that it does.
fn color_of(rule: &Rule) -> Option<(Verb, i16)> {
    match *rule.actions {
        [With(layer @ (Verb::Foreground | Verb::Background), color)] => Some((layer, color.as_constant()?)),
        _ => None,
    }
}

impl<'e> Emitter<'e> {
    /// What a comment calls a rule, unless the label of its code says that already.
    pub(super) fn title(&self, rule: &Rule, label: &str) -> &'e str {
        match rule.about {
            _ if !self.out.style.has_remarks => "",
            Some(about) if label.len() == "do_".len() + about.len() => "",
            Some(about) => about,
            None => self.labels.join(&[&notation::printable(rule.name.as_bytes())]),
        }
    }

    /// The label of the block that does what a rule says and then jumps to `then`.
    pub(super) fn block(&mut self, rule: &'e Rule<'e>, then: &'e str) -> &'e str {
        let actions = self.actions_of(rule);
        match *actions {
            _ if does_nothing(rule) => return then,
            [Ignore(_)] if then == "loop" => return self.out.refer("list_as_unknown"),
            [ReadOn(label)] => return self.out.refer(label),
            [Setting(code) | Edit(code)] if code.starts_with("jmp ") => return self.out.refer(&code[4..]),
            _ => {}
        }
        let name = || match rule.about {
            Some(about) if color_of(rule).is_none() => labels::of_words(about),
            _ => labels::of_actions(actions),
        };
        let remark = rule.about.is_none().then(|| capability::meaning(capability::spelled(rule.name))).flatten();
        self.block_of(actions.into(), name, remark, then)
    }

    /// The entry's own answer to who it is comes before its family's.
    fn actions_of(&self, rule: &'e Rule<'e>) -> &'e [Action] {
        let is_identity = matches!(*rule.actions, [Reply(_)]) && rule.name == "u9" && self.entry.has("u8");
        if is_identity { &[Do(Step::ReportIdentity)] } else { &rule.actions }
    }

    fn block_of(
        &mut self,
        actions: Cow<'e, [Action]>,
        name: impl FnOnce() -> String,
        remark: Option<&'static str>,
        then: &'e str,
    ) -> &'e str {
        let hash = FxBuildHasher.hash_one(&actions);
        let is_same = |block: &&Block| block.hash == hash && block.actions == actions && block.then == then;
        if let Some(block) = self.blocks.iter().find(is_same) {
            return block.label;
        }
        let label = self.labels.unique(&["do_", &name()]);
        self.blocks.push(Block { label, actions, hash, remark, then });
        label
    }

    pub(super) fn write_blocks(&mut self) {
        for block in std::mem::take(&mut self.blocks) {
            self.out.blank();
            self.out.label(block.label);
            block.remark.inspect(|remark| self.out.remark(remark));
            self.write_block(&block);
        }
    }

    fn write_block(&mut self, block: &Block) {
        if self.actions(&block.actions) {
            self.out.go("jmp", block.then);
        }
    }

    /// Takes out of `cases` each run of colours that can be computed from the number, which `source` holds.
    pub(super) fn take_runs(
        &mut self,
        cases: &mut Vec<(i16, &'e Rule<'e>)>,
        source: Value,
        then: &'e str,
    ) -> Vec<Span<'e>> {
        let step =
            |&(number, rule): &(i16, &Rule)| color_of(rule).map(|(layer, color)| (layer, color.saturating_sub(number)));
        cases.sort_by_key(|case| case.0);
        let mut spans = Vec::new();
        for run in cases.chunk_by(|a, b| a.0 + 1 == b.0 && step(a) == step(b)).filter(|run| run.len() >= SHORTEST_RUN) {
            let Some((layer, offset)) = step(&run[0]) else { continue };
            let is_bright = run[0].0 + offset == 8;
            let name = || [if is_bright { "bright_" } else { "" }, &labels::of_variant(layer)].concat();
            let label = self.block_of(vec![With(layer, source.plus(offset))].into(), name, None, then);
            spans.push((run[0].0..=run[run.len() - 1].0, label));
        }
        cases.retain(|case| !spans.iter().any(|span: &Span| span.0.contains(&case.0)));
        spans
    }

    /// Jumps by the span that the accumulator is in, and goes on if it is in none.
    pub(super) fn write_spans(&mut self, mut spans: Vec<Span>, label: &str) {
        if spans.is_empty() {
            return;
        }
        spans.sort_by_key(|span| *span.0.start());
        let (other, mut covered) = (self.labels.unique(&[label, "_other"]), None);
        for (numbers, label) in spans {
            if covered != Some(numbers.start() - 1) {
                self.out.op("cmp", numbers.start());
                self.out.go("jb", other);
            }
            self.out.op("cmp", numbers.end());
            self.out.go("jbe", label);
            covered = Some(*numbers.end());
        }
        self.out.label(other);
    }

    /// Picks among the rules of a complete sequence by its arguments.
    pub(super) fn write_rules(&mut self, node: &'e Node<'e>, label: &str, then: &'e str) {
        let (each, mut whole): (Vec<_>, Vec<_>) = node.rules.iter().partition(|rule| rule.is_per_argument);
        whole.sort_by_key(|rule| (Reverse(rule.when.len()), fixed_conditions(rule)));
        for rules in whole.chunk_by(|a, b| fixed_conditions(a) == fixed_conditions(b)) {
            if rules[0].when.is_empty() {
                let known_blocks = self.blocks.len();
                let block = self.block(rules[0], then);
                return self.run_on_into(block, known_blocks);
            }
            self.write_tests(rules, label, then);
        }
        if !each.is_empty() && each.iter().all(|rule| does_nothing(rule)) {
            return self.out.code("jmp loop");
        }
        if each.is_empty() {
            self.out.code("escape Unknown");
            self.out.go("jmp", then);
        } else {
            self.write_argument_loop(&each, label);
        }
    }

    /// Writes a block here if it is new, and else jumps to it.
    fn run_on_into(&mut self, label: &str, known_blocks: usize) {
        match self.blocks.split_off(known_blocks).pop() {
            Some(block) => {
                if self.out.style.has_remarks {
                    self.out.put(["\t// ", &label["do_".len()..].replace('_', " "), "\n"]);
                }
                self.labels.give_back(label);
                self.write_block(&block);
            }
            None => self.out.go("jmp", label),
        }
    }

    /// For rules that differ in one argument.
    fn write_tests(&mut self, rules: &[&'e Rule<'e>], label: &str, then: &'e str) {
        let (place, tests) = fixed_conditions(rules[0]);
        let tests = tests.concat();
        let other = (!tests.is_empty()).then(|| self.labels.unique(&[label, "_other"]));
        for (argument, value) in tests {
            self.out.op("geta", format_args!("{},0", argument + 1));
            self.out.op("cmp", value);
            self.out.go("jne", other.unwrap_or_default());
        }
        self.out.op("geta", format_args!("{},0", place.unwrap_or(0) + 1));
        self.out.code("switch");
        self.write_cases(rules, label, then);
        other.inspect(|other| self.out.label(other));
    }

    /// The rest of a `switch` on one argument.
    fn write_cases(&mut self, rules: &[&'e Rule<'e>], label: &str, then: &'e str) {
        let mut cases = rules.iter().map(|&rule| (rule.when[picking(rule)].1, rule)).collect();
        let spans = self.take_runs(&mut cases, number(rules[0].when[picking(rules[0])].0), then);
        for (value, rule) in cases {
            let block = self.block(rule, then);
            let title = self.title(rule, block);
            self.out.case(value, block, title);
            let joined = match *rule.actions {
                [Do(Step::LongForeground | Step::LongBackground | Step::LongIgnored)] => block,
                [action] if value == 4 && action == on(UNDERLINE) && rule.is_per_argument => {
                    let style = &[Setting("jsr underline_style")];
                    self.block_of(style.into(), || "underline_in_style".into(), None, then)
                }
                _ => continue,
            };
            self.out.case(format_args!("{:#X}", JOINED + value), joined, "the same, with colons");
        }
        self.out.code("endsw");
        self.write_spans(spans, label);
    }

    fn write_argument_loop(&mut self, rules: &[&'e Rule<'e>], label: &str) {
        let [each, next] = ["each", "next"].map(|name| self.labels.unique(&[label, "_", name]));
        let plain = rules.iter().find(|rule| rule.when == [(0, 0)] && rule.actions.contains(&Do(Step::PlainPen)));
        let reset = plain.filter(|_| self.grammar.trie.resets_first);
        if let Some(rule) = reset {
            self.out.code("jsr find_omitted");
            self.out.go("jb", each);
            self.actions(&rule.actions);
        }
        self.out.label(each);
        self.out.code(if reset.is_some() { "geta 1,255; switch" } else { "geta 1,0; switch" });
        reset.inspect(|_| self.out.case(255, next, "omitted"));
        let first_block = self.blocks.len();
        self.write_cases(rules, label, next);
        self.out.code("jsr unknown_argument");
        self.out.label(next);
        self.out.code("shift; dec");
        self.out.go("ja", each);
        if plain.is_some() {
            // All the parameters share one cookie.
            for block in
                self.blocks[first_block..].iter_mut().filter(|block| block.actions.contains(&Do(Step::PlaceLooks)))
            {
                block.actions.to_mut().retain(|&action| action != Do(Step::PlaceLooks));
                block.hash = FxBuildHasher.hash_one(&block.actions);
            }
            self.place_looks();
        }
        self.out.code("jmp loop");
    }
}
