//! What is written: a grammar as a .CAP program.
//!
//! One program serves both machines. Where UW/PC's instruction is not exact, an escape does the work on the `full`
//! machine, and a routine whose name starts with `pc_` comes as near as it can in UW/PC.

mod actions;
mod charsets;
mod dispatch;
mod fields;
mod keys;
mod labels;
mod pen;
mod replies;
mod rules;
mod runtime;
mod shorthand;
mod start;
mod text;
mod texts;
mod traits;
mod writer;

use std::collections::VecDeque;
use std::sync::Arc;

use bumpalo::Bump;
use dispatch::Place;
use labels::Labels;
use rules::Block;
use rustc_hash::FxHashMap;
pub(super) use text::Style;
use traits::Traits;
use writer::Writer;

use super::inferred::code::Code;
use super::inferred::grammar::Grammar;
use super::known::action::{Action, Charset, End, Mode, Sink};
use super::known::looks::Bits;
use super::known::table::{GRAPHICS_OFF, GRAPHICS_ON};
use crate::entry::Entry;

/// The routines that only do what a sequence could.
const SHORT_ROUTINES: [(&str, &[Action]); 5] = [
    ("shift_out", &[Action::Set(Mode::Shift, true)]),
    ("shift_in", &[Action::Set(Mode::Shift, false)]),
    ("graphics_on", GRAPHICS_ON),
    ("graphics_off", GRAPHICS_OFF),
    ("graphics_in_second_set", &[Action::Designate(1, Charset::Graphics)]),
];

struct Emitter<'e> {
    entry: &'e Entry,
    grammar: &'e Grammar<'e>,
    traits: Traits,
    out: Writer,
    labels: Labels<'e>,
    /// The nodes still to be written, and the label of each that has been queued.
    queue: VecDeque<Place<'e>>,
    queued: FxHashMap<usize, &'e str>,
    /// The nodes that other code enters with their byte already read, and the label for that.
    rejoined: FxHashMap<usize, &'e str>,
    /// The code that is called for and comes after the tree, each with its label.
    blocks: Vec<Block<'e>>,
    codes: Vec<(&'e str, Arc<Code>)>,
    texts: Vec<(&'e str, Sink, End)>,
    attributes: Vec<&'static Bits>,
}

pub(super) fn program(entry: &Entry, grammar: &Grammar, style: Style) -> String {
    let traits = Traits::of(entry, grammar, style.target);
    let out = Writer::new(style, traits, grammar.family);
    let arena = Bump::with_capacity(16 << 10);
    let labels = Labels::new(&arena);
    let (queue, queued, rejoined, blocks, codes, texts, attributes) = Default::default();
    let mut emitter =
        Emitter { entry, grammar, traits, out, labels, queue, queued, rejoined, blocks, codes, texts, attributes };
    emitter.find_rejoins();
    emitter.write_header();
    emitter.write_start();
    emitter.write_loop();
    emitter.write_tree();
    emitter.write_blocks();
    emitter.write_codes();
    emitter.write_texts();
    emitter.write_attributes();
    emitter.write_routines();
    emitter.write_keys();
    std::mem::take(&mut emitter.out.text)
}

impl Emitter<'_> {
    /// Writes the shared routines, and those that differ too much from one terminal to the next to be shared.
    fn write_routines(&mut self) {
        while let Some(name) = self.out.add_routines() {
            let (about, write): (_, fn(&mut Self)) = match name {
                "next" => ("Reads the next byte of a sequence, passing over padding.", |this| this.read("next")),
                "peek" => ("The same, where the sequence may be complete already.", |this| this.read("peek")),
                "power_on" => ("Sets the modes that hold at power-on.", Self::power_on),
                "ascii" => ("Goes back to ordinary characters.", Self::ascii),
                "graphics" => ("The terminal's own line-drawing characters.", Self::graphics),
                "line_drawing" => ("The line-drawing characters, from acsc.", Self::line_drawing),
                _ => {
                    if let Some((_, actions)) = SHORT_ROUTINES.iter().find(|routine| routine.0 == name) {
                        self.out.blank();
                        self.out.label(name);
                        self.actions(actions);
                        self.out.code("ret");
                    }
                    continue;
                }
            };
            self.out.line(format_args!("\n// {about}"));
            self.out.label(name);
            write(self);
            self.out.code("ret");
        }
        // Only now is it known which flags there are.
        if self.traits.resets {
            self.out.blank();
            self.out.label("reset_flags");
            self.out.flags.clone().into_iter().for_each(|flag| self.out.flag("reset", flag));
            self.out.code("ret");
        }
    }
}
