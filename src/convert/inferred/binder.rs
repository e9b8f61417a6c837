//! Makes the grammar keep a capability's promise, with the smallest change that does.
//!
//! A string is first cut into the sequences already known. If together they do what is promised, nothing changes. If
//! not, what is missing goes to the part that is unknown, else in place of a guess from the standard, else to the
//! string as a whole, which then wins as the longest match.

use super::grammar::{Grammar, Kind, Piece, actions_of};
use super::node::Rule;
use super::pattern::Token;
use super::trie::{Argument, Binding};
use crate::convert::known::action::Action::{Do, Look, With};
use crate::convert::known::action::{Action, FIRST_ROW, RETURN, Step, Verb, helps, looks_after, missing};
use crate::convert::known::looks::{ALL_LOOKS, LINE_DRAWING, Looks};
use crate::convert::known::value::{LAST_ROW, ONE, Source};
use crate::screen::pen::look::BOLD;

/// A string of more pieces than this is never bound as a whole, since each of its starts costs code.
const MOST_PIECES: usize = 24;

/// A string, and what it must do.
pub(crate) struct Goal<'e> {
    pub name: &'e str,
    pub tokens: Vec<Token>,
    pub wanted: Vec<Action>,
    /// Whether its looks belong to a place, if it turns out to be a sequence of its own.
    pub places_looks: bool,
}

/// Why a promise is not kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure<'e> {
    /// This capability has the same bytes.
    Taken(&'e str),
    /// The string is ordinary text.
    Text,
    /// The promise is kept, but a part of the string is this capability's, or text, and acts too.
    Also(Option<&'e str>),
    Unreadable,
    /// The terminal cannot do it, and the entry gives the sequence for something like it.
    StandIn,
}

/// Whether all the parameters that an action needs are among these tokens.
fn has_params(action: Action, tokens: &[Token]) -> bool {
    let is_here = |param| tokens.iter().any(|token| token.param() == Some(param));
    action.values().all(|value| !matches!(value.source, Source::Param(param) if !is_here(param)))
}

/// That the ADM-31's `rmul` is its family's `ESC G 0` says nothing of `ESC G 1`.
fn takes_attribute(rule: &Rule) -> bool {
    rule.actions.iter().any(|action| matches!(action, Action::Attribute(..)))
}

impl<'e> Grammar<'e> {
    /// The capability that vouches for a piece.
    pub fn owner(&self, piece: &Piece) -> Option<&'e str> {
        let rule = self.rule_of(piece).filter(|rule| rule.firm)?;
        let claim = || self.claims.iter().find(|claim| claim.0 == piece.actions).map(|claim| claim.1);
        if takes_attribute(rule) { claim() } else { Some(rule.name) }
    }

    /// Whether the goal is met already. If so, the entry now vouches for the sequences that meet it.
    pub fn confirm(&mut self, goal: &Goal<'e>) -> bool {
        let pieces = self.parse(&goal.tokens, true);
        if self.verify_pieces(goal, &pieces).is_err() || self.excess(goal, &pieces).is_some() {
            return false;
        }
        self.vouch(&pieces, goal);
        !pieces.iter().any(|piece| piece.kind == Kind::Unknown)
    }

    /// A guess from the standard that does more than the entry says, and what it should do instead.
    fn excess<'p>(&self, goal: &Goal, pieces: &'p [Piece]) -> Option<(&'p Piece, Vec<Action>)> {
        let last = pieces.last().filter(|piece| self.owner(piece).is_none())?;
        match (&last.actions[..], &goal.wanted[..]) {
            ([Do(Step::EraseLeft), Do(Step::EraseRight)], &[wanted]) if last.actions.contains(&wanted) => {
                Some((last, vec![wanted]))
            }
            ([Action::Region(..), ..], [Do(Step::EraseDown | Step::EraseRight)]) => Some((last, Vec::new())),
            // On a Dasher a line feed returns too, but not on one whose entry has it as `cud1`.
            (actions, wanted) if !self.ecma && pieces.len() == 1 && self.is_from_tables(pieces) => {
                let is_sent_in_column_0 = matches!(
                    wanted,
                    [Do(Step::Index | Step::ReverseIndex) | With(Verb::InsertLines | Verb::DeleteLines, _)]
                );
                let is_extra =
                    |&action: &Action| !(is_harmless(action, goal) || (action == RETURN && is_sent_in_column_0));
                actions.iter().any(is_extra).then(|| (last, wanted.to_vec()))
            }
            _ => None,
        }
    }

    fn vouch(&mut self, pieces: &[Piece], goal: &Goal<'e>) {
        for piece in pieces.iter().filter(|piece| helps(&piece.actions, &goal.wanted)) {
            if let (Kind::Known(node, rule), None) = (piece.kind, self.owner(piece)) {
                let rule = &mut self.trie.nodes[node].rules[rule];
                (rule.firm, rule.name) = (true, goal.name);
                self.claims.extend(takes_attribute(rule).then(|| (piece.actions.clone(), goal.name)));
            }
        }
    }

    pub fn bind_piece(&mut self, name: &'e str, tokens: &[Token], piece: &Piece, actions: Vec<Action>) -> bool {
        let tokens = &tokens[piece.tokens.clone()];
        let old = self.rule_of(piece).filter(|rule| rule.about.is_some()).cloned();
        let was_acted_on = !matches!(piece.actions[..], [Action::Ignore(_)]);
        let lost = old.filter(|_| was_acted_on && !missing(&actions, &piece.actions).is_empty());
        let is_bound = self.trie.bind(Binding { argument: piece.argument, ..Binding::new(name, tokens, actions) });
        let lost = lost.filter(|_| is_bound).into_iter().chain(self.trie.pruned.drain(..));
        self.replaced.extend(lost.map(|rule| (name, rule)));
        is_bound
    }

    /// Makes the unknown sequences in a string known, as doing nothing. Returns those that it could not.
    pub fn swallow(&mut self, name: &'e str, tokens: &[Token], pieces: &[Piece]) -> usize {
        let unknown = pieces.iter().filter(|piece| piece.kind == Kind::Unknown);
        unknown
            .filter(|piece| {
                let own = &tokens[piece.tokens.clone()];
                // The VT220's `is2` has an `ESC [ >` that the next sequence breaks off.
                let is_broken_off =
                    piece.tokens.end < tokens.len() && self.has_csi(&[own, &[Token::Byte(b'm')]].concat());
                !self.bind_piece(name, tokens, piece, Vec::new()) && !self.has_csi(own) && !is_broken_off
            })
            .count()
    }

    /// Does what it can. [`Self::verify`] tells how well that was, once every goal has had its turn.
    pub fn meet(&mut self, goal: &Goal<'e>) {
        let pieces = self.parse(&goal.tokens, true);
        let left = missing(&actions_of(&pieces), &goal.wanted);
        if !left.is_empty() {
            self.add(goal, &pieces, left);
        } else if let Some((piece, actions)) = self.excess(goal, &pieces) {
            self.bind_piece(goal.name, &goal.tokens, piece, actions);
        } else if self.is_from_tables(&pieces)
            && self.can_be_whole(&goal.tokens, &pieces)
            && self.verify_pieces(goal, &pieces) == Err(Failure::Also(None))
        {
            // The HP 2626's `ed` steps left, erases and steps back, and the entry says that no more is erased for that.
            self.bind_piece(goal.name, &goal.tokens, &Piece::unknown(0..goal.tokens.len()), goal.wanted.clone());
        }
        let pieces = self.parse(&goal.tokens, true);
        if missing(&actions_of(&pieces), &goal.wanted).is_empty() {
            self.vouch(&pieces, goal);
        }
        self.swallow(goal.name, &goal.tokens, &pieces);
    }

    /// Whether the finished grammar does what the goal asks, and nothing else that shows.
    pub fn verify(&self, goal: &Goal<'e>) -> Result<(), Failure<'e>> {
        self.verify_pieces(goal, &self.parse(&goal.tokens, true))
    }

    fn verify_pieces(&self, goal: &Goal<'e>, pieces: &[Piece]) -> Result<(), Failure<'e>> {
        let actions = actions_of(pieces);
        if !missing(&actions, &goal.wanted).is_empty() {
            let owner = pieces.iter().rev().find_map(|piece| self.owner(piece));
            let is_readable = !pieces.iter().any(|piece| piece.kind == Kind::Unknown);
            return Err(match owner {
                Some(owner) if is_readable => Failure::Taken(owner),
                _ if pieces.iter().all(|piece| piece.kind == Kind::Text) => Failure::Text,
                _ => Failure::Unreadable,
            });
        }
        // A move is made good by a later one to a certain place, by restoring the cursor, or by its opposite.
        let names_row = |piece: &Piece| piece.actions.iter().any(|action| matches!(action, With(Verb::Row, _)));
        let start = pieces.iter().rposition(names_row).unwrap_or(0);
        let is_made_good = matches!(
            actions[..],
            [.., Do(Step::RestorePen | Step::UpWrapping)]
                | [.., With(Verb::Right | Verb::Print, _), With(Verb::Left, _)]
        );
        // The `sgr0` of aaa-60-dec-rv leaves line drawing on.
        let must_be_off = match goal.wanted[..] {
            [Look { on: 0, off }] if off & !LINE_DRAWING != 0 => ALL_LOOKS | LINE_DRAWING,
            [Look { on: 0, off: LINE_DRAWING }] => ALL_LOOKS,
            _ => 0,
        };
        let is_as_the_real_terminal = !self.ecma && self.is_from_tables(pieces);
        let left_on = if is_as_the_real_terminal { 0 } else { looks_after(&actions).0 & must_be_off };
        let is_extra = |piece: &&Piece| {
            let is_idle = !helps(&piece.actions, &goal.wanted);
            (is_idle && disturbs(piece, goal)) || looks_after(&piece.actions).0 & left_on != 0
        };
        match pieces[start..].iter().find(is_extra) {
            Some(piece) if !is_made_good => Err(Failure::Also(self.owner(piece))),
            _ => Ok(()),
        }
    }

    fn can_be_whole(&self, tokens: &[Token], pieces: &[Piece]) -> bool {
        let has_grammar = self.has_csi(tokens) || (self.has_pairs() && tokens.contains(&Token::Byte(b'&')));
        (2..=MOST_PIECES).contains(&pieces.len()) && self.can_start(&tokens[0]) && !has_grammar
    }

    fn add(&mut self, goal: &Goal<'e>, pieces: &[Piece], mut left: Vec<Action>) {
        let (name, tokens, done) = (goal.name, &goal.tokens[..], actions_of(pieces));
        let unknown: Vec<_> = pieces.iter().filter(|piece| piece.kind == Kind::Unknown).collect();
        let only_turns_off = matches!(left[..], [Look { on: 0, .. }]);
        if goal.places_looks && !(only_turns_off && unknown.is_empty()) {
            left.push(Do(Step::PlaceLooks));
        }
        let can_be_whole = self.can_be_whole(tokens, pieces);
        let moves: Vec<_> = done.iter().copied().filter(|action| action.disturbs()).collect();
        let is_up_from_home = moves == [FIRST_ROW, RETURN, With(Verb::Up, ONE)] && unknown.is_empty();
        let whole = Piece::unknown(0..tokens.len());
        let within = |span: &Piece| actions_of(pieces.iter().filter(|piece| span.tokens.contains(&piece.tokens.start)));

        if let [.., up] = pieces
            && is_up_from_home
            && left == [With(Verb::Row, LAST_ROW)]
        {
            self.bind_piece(self.owner(up).unwrap_or(name), tokens, up, vec![Do(Step::UpWrapping)]);
        } else if can_be_whole && pieces.iter().any(|piece| disturbs(piece, goal)) {
            let looks = done.into_iter().filter(|action| matches!(action, Look { .. }));
            let place = goal.places_looks.then_some(Do(Step::PlaceLooks));
            self.bind_piece(name, tokens, &whole, looks.chain(goal.wanted.clone()).chain(place).collect());
        } else if let [first, .., last] = unknown[..]
            && can_be_whole
            && tokens.iter().all(|token| token.param().is_none())
        {
            let span = Piece::unknown(first.tokens.start..last.tokens.end);
            self.bind_piece(name, tokens, &span, [within(&span), left].concat());
        } else if !unknown.is_empty() {
            if !self.share_out(goal, pieces, left) && can_be_whole {
                self.bind_piece(name, tokens, &whole, goal.wanted.clone());
            }
        } else if let Some((piece, actions)) = self.amendment(goal, pieces, &left) {
            self.bind_piece(self.owner(piece).unwrap_or(name), tokens, piece, actions);
        } else if let Some(span) = if can_be_whole { Some(whole) } else { self.list_to_take(goal, pieces) } {
            self.bind_piece(name, tokens, &span, [within(&span), left].concat());
        }
    }

    /// Gives each missing action to the first unknown sequence that holds its parameters.
    fn share_out(&mut self, goal: &Goal<'e>, pieces: &[Piece], mut left: Vec<Action>) -> bool {
        // HP's `clear` is `ESC H` and then `ed`, so all that `ESC H` has to do is to go home.
        let only_needs_home = missing(&[&[FIRST_ROW, RETURN], &actions_of(pieces)[..]].concat(), &left).is_empty();
        left.retain(|&action| !only_needs_home || action != Do(Step::EraseAll));
        let has_helpers = helps(&actions_of(pieces), &goal.wanted);
        for (place, piece) in pieces.iter().enumerate().filter(|(_, piece)| piece.kind == Kind::Unknown) {
            let tokens = &goal.tokens[piece.tokens.clone()];
            let share: Vec<_> = left.extract_if(.., |action| has_params(*action, tokens)).collect();
            if share.is_empty() {
                continue;
            }
            if !self.bind_piece(goal.name, &goal.tokens, piece, undo_motion(share.clone(), &pieces[place + 1..])) {
                return false;
            }
            let shows_itself = only_needs_home || tokens.iter().any(|token| token.param().is_some());
            if has_helpers && !shows_itself {
                self.guesses.push((goal.name, tokens.to_vec(), share));
            }
        }
        left.is_empty()
    }

    /// A sequence like SGR whose arguments, taken together, may mean something of their own.
    fn list_to_take(&self, goal: &Goal, pieces: &[Piece]) -> Option<Piece> {
        let last = pieces.iter().rfind(|piece| piece.argument.value().is_some())?;
        let is_alone = pieces.iter().filter(|piece| piece.tokens == last.tokens).count() == 1;
        // Bytes that stand for one look cannot stand for another. They can end looks on a screen that is reversed.
        let (turns_on, wants_on) = (looks_after(&last.actions).0 != 0, looks_after(&goal.wanted).0 != 0);
        let is_look = matches!(goal.wanted[..], [Look { .. }]);
        (!is_alone || (is_look && turns_on != wants_on)).then(|| Piece { argument: Argument::Whole, ..last.clone() })
    }

    /// A known sequence that can take on what is missing, and all that it then does.
    fn amendment<'p>(&self, goal: &Goal, pieces: &'p [Piece], left: &[Action]) -> Option<(&'p Piece, Vec<Action>)> {
        let added = |piece: &'p Piece| (piece, [&piece.actions[..], left].concat());
        // Turning more off does no harm, so any number of capabilities can share a sequence that way.
        let only_turns_off = left
            .iter()
            .all(|action| matches!(action, Look { on: 0, .. } | Do(Step::DefaultForeground | Step::DefaultBackground)));
        let undoes_goal = |piece: &Piece| looks_after(&piece.actions).0 & looks_after(left).1 != 0;
        if let Some(piece) = pieces.iter().find(|piece| undoes_goal(piece)) {
            return (self.owner(piece).is_none() && piece.argument.value().is_none()).then(|| (piece, left.to_vec()));
        }
        if let Some(piece) = pieces.iter().find(|piece| only_turns_off && looks_after(&piece.actions).1 != 0) {
            return Some(added(piece));
        }
        let has_list =
            pieces.iter().any(|piece| piece.argument.value().is_some() && looks_after(&piece.actions) != (0, 0));
        let is_guess = |piece: &Piece| {
            let is_beside_the_point = has_list
                && looks_after(left).0 & ALL_LOOKS != 0
                && piece.argument.value().is_none()
                && !self.has_csi(&goal.tokens[piece.tokens.clone()]);
            let holds_params = left.iter().all(|&action| has_params(action, &goal.tokens[piece.tokens.clone()]));
            matches!(piece.kind, Kind::Known(..)) && self.owner(piece).is_none() && holds_params && !is_beside_the_point
        };
        if let Some(place) = pieces.iter().rposition(is_guess) {
            let kept = pieces[place].actions.iter().filter_map(|&action| match action {
                // A Wyse's `ESC G` sets all the looks at once, whichever the entry says that it shows.
                Look { on, off } if !self.ecma && looks_after(left).0 != 0 => {
                    let stand_in = if looks_after(left).0 == Looks::from(BOLD) { on } else { 0 };
                    Some(Look { on: stand_in, off: (on | off) & ALL_LOOKS })
                }
                Do(Step::PlaceLooks) if looks_after(left) != (0, 0) && !left.contains(&action) => Some(action),
                _ => helps(&[action], &goal.wanted).then_some(action),
            });
            let actions = undo_motion(kept.chain(left.iter().copied()).collect(), &pieces[place + 1..]);
            return Some((&pieces[place], actions));
        }
        let last = pieces.last().filter(|piece| matches!(piece.kind, Kind::Known(..)))?;
        let is_alone = pieces.len() == 1;
        match (&last.actions[..], left) {
            (actions, _)
                if is_alone
                    && only_turns_off
                    && !actions.iter().any(|action| action.disturbs() || action.looks().0 != 0) =>
            {
                Some(added(last))
            }
            // Only `nel` can add to a line feed, and only to one that is not also a plain move down.
            ([Do(Step::Index | Step::LineFeed)], [RETURN]) if is_alone && self.owner(last) != Some("cud1") => {
                Some(added(last))
            }
            (&[has], &[wanted]) if is_alone == (goal.wanted.len() == 1) && has != RETURN => {
                Some((last, vec![has.merge(wanted)?]))
            }
            _ => None,
        }
    }
}

/// Whether an action leaves the screen alone, or is a part of what the goal asks for.
fn is_harmless(action: Action, goal: &Goal) -> bool {
    let is_part_of_clearing = goal.wanted.contains(&Do(Step::EraseAll))
        && matches!(action, Do(Step::EraseDown | Step::EraseRight) | With(Verb::Row | Verb::Column, _));
    !action.disturbs() || goal.wanted.iter().any(|&wanted| action.covers(wanted)) || is_part_of_clearing
}

/// Whether a piece does something to the screen that the goal neither asks for nor makes good.
fn disturbs(piece: &Piece, goal: &Goal) -> bool {
    piece.kind == Kind::Text || !piece.actions.iter().all(|&action| is_harmless(action, goal))
}

/// If the cursor is moved back after these actions, they must have moved it forward.
fn undo_motion(mut actions: Vec<Action>, after: &[Piece]) -> Vec<Action> {
    if let [With(Verb::Left, count)] = actions_of(after)[..] {
        actions.push(With(Verb::Right, count));
    }
    actions
}
