//! The goals for text that is not for the text area: status rows, labels, programmed keys and the printer.
//!
//! Where a family or the standard has the sequence already, the capability is left for it to serve.

use super::{Analysis, Capability};
use crate::convert::inferred::grammar::{Kind, Piece, actions_of};
use crate::convert::inferred::pattern::{self, TextEnd, Token};
use crate::convert::known::action::Action::{Do, Set, Text, With};
use crate::convert::known::action::{Action, End, Mode, Sink, Step, Verb};
use crate::convert::known::value::{P1, Value, ZERO, number};
use crate::screen::StatusRow;

impl<'e> Analysis<'e, '_> {
    pub(super) fn off_screen(&mut self) {
        if self.entry.has("fsl") {
            self.try_each("tsl", Self::status_row);
        }
        if self.entry.has("mc4") {
            self.try_each("mc5", Self::printer);
        }
        self.try_each("pln", |this, capability| this.text(capability, Sink::Label, P1.plus(-1)));
        for kind in ["pfx", "pfkey"] {
            self.try_each(kind, |this, capability| this.text(capability, Sink::Key, P1));
        }
        for kind in ["pfloc", "pfxl"] {
            self.try_each(kind, |this, capability| this.text(capability, Sink::Nowhere, ZERO));
        }
    }

    /// They stay among the leftovers, which swallow whatever else is in them and tell how they fare.
    fn try_each(&mut self, kind: &str, bind: impl Fn(&mut Self, &Capability<'e>) -> Option<()>) {
        for capability in self.take(kind) {
            bind(self, &capability);
            self.pending.push(capability);
        }
    }

    fn pieces_of(&self, capability: &Capability) -> (Vec<Token>, Vec<Piece>) {
        let tokens = self.grammar.normalise(pattern::outline(&capability.template, 1));
        let pieces = self.grammar.parse(&tokens, true);
        (tokens, pieces)
    }

    /// Gives an action to the last sequence of a string that nothing else needs.
    fn bind_last(&mut self, name: &'e str, tokens: &[Token], action: Action) -> Option<()> {
        let pieces = self.grammar.parse(tokens, true);
        let is_free =
            |piece: &&Piece| pieces.len() == 1 && self.grammar.owner(piece).is_none() && piece.kind != Kind::Text;
        let last =
            pieces.iter().rfind(|piece| piece.kind == Kind::Unknown).or_else(|| pieces.last().filter(is_free))?;
        self.grammar.bind_piece(name, tokens, last, vec![action]).then_some(())
    }

    fn status_row(&mut self, tsl: &Capability<'e>) -> Option<()> {
        let known = self.grammar.effect_off_screen(&tsl.template.expand(&[0]));
        if known
            .iter()
            .any(|action| matches!(action, Text(Sink::Title | Sink::Status(_), ..) | Set(Mode::Status, true)))
        {
            return None;
        }
        // The VT100's look-alikes just address a 25th row.
        if known.contains(&With(Verb::Row, Value::constant(self.grammar.trie.size.0))) {
            self.grammar.has_row_below = true;
            return None;
        }
        self.bind_last(tsl.name, &self.pieces_of(tsl).0, Text(Sink::Status(StatusRow::Status), End::Of("fsl"), ZERO))?;
        let dsl = self.pending.iter().find(|capability| capability.kind == "dsl")?;
        let (name, (tokens, pieces)) = (dsl.name, self.pieces_of(dsl));
        matches!(pieces[..], [Piece { kind: Kind::Unknown, .. }])
            .then(|| self.bind_last(name, &tokens, Do(Step::ClearStatus)))?
    }

    /// Unless the entry has `mc5i`, the screen may well show what is printed.
    fn printer(&mut self, mc5: &Capability<'e>) -> Option<()> {
        let (tokens, pieces) = self.pieces_of(mc5);
        let (known, is_silent) = (actions_of(&pieces), self.entry.flag("mc5i"));
        let copies = Set(Mode::CopyToPrinter, true);
        if known.iter().any(|&action| matches!(action, Text(Sink::Printer, ..)) || (action == copies && !is_silent)) {
            return None;
        }
        if is_silent {
            return self.bind_last(mc5.name, &tokens, Text(Sink::Printer, End::Of("mc4"), ZERO));
        }
        let mc4 = self.pending.iter().find(|capability| capability.kind == "mc4")?;
        let (name, (ending, _)) = (mc4.name, self.pieces_of(mc4));
        (ending != tokens).then(|| self.bind_last(name, &ending, Set(Mode::CopyToPrinter, false)))??;
        self.bind_last(mc5.name, &tokens, copies)
    }

    /// For a string that takes a number and a text.
    fn text(&mut self, capability: &Capability<'e>, sink: Sink, subject: Value) -> Option<()> {
        let pieces = self.pieces_of(capability).1;
        if pieces.iter().any(|piece| piece.kind == Kind::String || piece.actions.iter().any(|action| action.reads_on()))
        {
            return None;
        }
        let (tokens, end) = pattern::before_text(&capability.template)?;
        let tokens = self.grammar.normalise(tokens);
        let has_subject = tokens.iter().any(|token| token.param().is_some());
        let (sink, subject) = if has_subject { (sink, subject) } else { (Sink::Nowhere, ZERO) };
        match end {
            TextEnd::Before(byte) => self.bind_last(capability.name, &tokens, Text(sink, End::Byte(byte), subject)),
            TextEnd::Fixed(len) => self.bind_last(capability.name, &tokens, Text(sink, End::Length(len), subject)),
            // An AT&T's `pfx` has a label of fixed length between the sequence and the key's string.
            TextEnd::Counted(place) => {
                let first = self.grammar.parse(&tokens, true).into_iter().next().filter(|_| self.grammar.ecma)?;
                let gap = tokens.len() - first.tokens.end;
                let skip = With(Verb::SkipBytes, number(place.min(7)).plus(gap as i16));
                self.bind_last(capability.name, &tokens[first.tokens], skip)
            }
        }
    }
}
