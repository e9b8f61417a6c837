//! Makes the grammar keep a capability's promise, with the smallest change that does.
//!
//! A string is first cut into the sequences already known. If together they do what is promised, nothing changes. If
//! not, what is missing goes to the part that is unknown, else in place of a guess from the standard, else to the
//! string as a whole, which then wins as the longest match.

use super::action::Action::{Do, Look, With};
use super::action::{ALL_LOOKS, Action, FIRST_ROW, ONE, RETURN, Source, Step, Verb, looks_after, missing};
use super::grammar::{Grammar, Kind, Piece};
use super::pattern::Token;
use super::trie::{Argument, Binding};

/// A string of more pieces than this is never bound as a whole, since each of its starts costs code.
const MOST_PIECES: usize = 24;

/// A string, and what it must do.
pub(super) struct Goal<'e> {
    pub name: &'e str,
    pub tokens: Vec<Token>,
    pub wanted: Vec<Action>,
    /// Whether it leaves blanks on the screen, if it turns out to be a sequence of its own.
    pub leaves_cookie: bool,
}

/// Why a promise is not kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure<'e> {
    /// This capability has the same bytes.
    Taken(&'e str),
    /// The string is ordinary text.
    Text,
    /// The promise is kept, but a part of the string is this capability's, or text, and acts too.
    Also(Option<&'e str>),
    Unreadable,
}

pub(super) fn actions_of<'p>(pieces: impl IntoIterator<Item = &'p Piece>) -> Vec<Action> {
    pieces.into_iter().flat_map(|piece| piece.actions.iter().copied()).collect()
}

/// Whether all the parameters that an action needs are among these tokens.
fn has_params(action: Action, tokens: &[Token]) -> bool {
    let is_here = |param| tokens.iter().any(|token| token.param() == Some(param));
    action.values().all(|value| !matches!(value.source, Source::Param(param) if !is_here(param)))
}

impl<'e> Grammar<'e> {
    /// The capability that vouches for a piece.
    pub fn owner(&self, piece: &Piece) -> Option<&'e str> {
        let Kind::Known(node, rule) = piece.kind else { return None };
        Some(&self.trie.nodes[node].rules[rule]).filter(|rule| rule.firm).map(|rule| rule.name)
    }

    /// Whether the goal is met already. If so, the entry now vouches for the sequences that meet it.
    pub fn confirm(&mut self, goal: &Goal<'e>) -> bool {
        let pieces = self.parse(&goal.tokens, true);
        if !missing(&actions_of(&pieces), &goal.wanted).is_empty() || self.excess(goal, &pieces).is_some() {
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
            _ => None,
        }
    }

    fn vouch(&mut self, pieces: &[Piece], goal: &Goal<'e>) {
        for piece in pieces.iter().filter(|piece| missing(&piece.actions, &goal.wanted) != goal.wanted) {
            if let Kind::Known(node, rule) = piece.kind
                && let Some(rule) = self.trie.nodes[node].rules.get_mut(rule).filter(|rule| !rule.firm)
            {
                (rule.firm, rule.name) = (true, goal.name);
            }
        }
    }

    pub fn bind_piece(&mut self, name: &'e str, tokens: &[Token], piece: &Piece, actions: Vec<Action>) -> bool {
        let firm = !actions.is_empty();
        self.trie.bind(Binding { tokens: &tokens[piece.tokens.clone()], argument: piece.argument, actions, name, firm })
    }

    /// Makes the unknown sequences in a string known, as doing nothing. Returns those that it could not.
    pub fn swallow(&mut self, name: &'e str, tokens: &[Token], pieces: &[Piece]) -> usize {
        let unknown = pieces.iter().filter(|piece| piece.kind == Kind::Unknown);
        unknown
            .filter(|piece| {
                !self.bind_piece(name, tokens, piece, Vec::new()) && !self.has_csi(&tokens[piece.tokens.clone()])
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
        }
        let pieces = self.parse(&goal.tokens, true);
        if missing(&actions_of(&pieces), &goal.wanted).is_empty() {
            self.vouch(&pieces, goal);
        }
        self.swallow(goal.name, &goal.tokens, &pieces);
    }

    /// Whether the finished grammar does what the goal asks, and nothing else that shows.
    pub fn verify(&self, goal: &Goal<'e>) -> Result<(), Failure<'e>> {
        let pieces = self.parse(&goal.tokens, true);
        let actions = actions_of(&pieces);
        if !missing(&actions, &goal.wanted).is_empty() {
            let mut owners = pieces.iter().rev().filter_map(|piece| self.owner(piece));
            let is_text = pieces.iter().all(|piece| piece.kind == Kind::Text);
            let is_readable = !pieces.iter().any(|piece| piece.kind == Kind::Unknown);
            return Err(owners
                .next()
                .filter(|_| is_readable)
                .map_or(if is_text { Failure::Text } else { Failure::Unreadable }, Failure::Taken));
        }
        // A move is made good by a later one to a certain place, by restoring the cursor, or by its opposite.
        let start = pieces
            .iter()
            .rposition(|piece| piece.actions.iter().any(|action| matches!(action, With(Verb::Row, _))))
            .unwrap_or(0);
        let is_made_good = actions.last() == Some(&Do(Step::RestorePen))
            || matches!(actions[..], [.., With(Verb::Right, _), With(Verb::Left, _)]);
        let left_on =
            if matches!(goal.wanted[..], [Look { on: 0, .. }]) { looks_after(&actions).0 & ALL_LOOKS } else { 0 };
        let is_extra = |piece: &&Piece| {
            let is_idle =
                missing(&piece.actions, &goal.wanted) == goal.wanted && piece.actions != [Do(Step::UpWrapping)];
            (is_idle && disturbs(piece, goal)) || looks_after(&piece.actions).0 & left_on != 0
        };
        match pieces[start..].iter().find(is_extra) {
            Some(piece) if !is_made_good => Err(Failure::Also(self.owner(piece))),
            _ => Ok(()),
        }
    }

    fn add(&mut self, goal: &Goal<'e>, pieces: &[Piece], mut left: Vec<Action>) {
        let (name, tokens, done) = (goal.name, &goal.tokens[..], actions_of(pieces));
        let unknown: Vec<_> = pieces.iter().filter(|piece| piece.kind == Kind::Unknown).collect();
        let only_turns_off = matches!(left[..], [Look { on: 0, .. }]);
        if goal.leaves_cookie && !(only_turns_off && unknown.is_empty()) {
            left.insert(if only_turns_off { left.len() } else { 0 }, Do(Step::Cookie));
        }
        let can_be_whole =
            (2..=MOST_PIECES).contains(&pieces.len()) && self.can_start(&tokens[0]) && !self.has_csi(tokens);
        let is_up_from_home = done == [FIRST_ROW, RETURN, With(Verb::Up, ONE)] && unknown.is_empty();
        let whole = Piece::unknown(0..tokens.len());
        let within = |span: &Piece| actions_of(pieces.iter().filter(|piece| span.tokens.contains(&piece.tokens.start)));

        if can_be_whole && !is_up_from_home && pieces.iter().any(|piece| disturbs(piece, goal)) {
            let looks = done.into_iter().filter(|action| matches!(action, Look { .. }));
            let cookie = goal.leaves_cookie.then_some(Do(Step::Cookie));
            self.bind_piece(name, tokens, &whole, cookie.into_iter().chain(looks).chain(goal.wanted.clone()).collect());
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
        for (place, piece) in pieces.iter().enumerate().filter(|(_, piece)| piece.kind == Kind::Unknown) {
            let share: Vec<_> =
                left.extract_if(.., |action| has_params(*action, &goal.tokens[piece.tokens.clone()])).collect();
            if !share.is_empty()
                && !self.bind_piece(goal.name, &goal.tokens, piece, undo_motion(share, &pieces[place + 1..]))
            {
                return false;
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
            let own =
                pieces[place].actions.iter().copied().filter(|&action| missing(&[action], &goal.wanted) != goal.wanted);
            let actions = undo_motion(own.chain(left.iter().copied()).collect(), &pieces[place + 1..]);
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

/// Whether a piece does something to the screen that the goal neither asks for nor makes good.
fn disturbs(piece: &Piece, goal: &Goal) -> bool {
    let is_asked = |action: Action| goal.wanted.iter().any(|&wanted| action.covers(wanted));
    let is_part_of_clearing = |action| {
        goal.wanted.contains(&Do(Step::EraseAll))
            && matches!(action, Do(Step::EraseDown | Step::EraseRight) | With(Verb::Row | Verb::Column, _))
    };
    let is_harmless = |action: Action| !action.disturbs() || is_asked(action) || is_part_of_clearing(action);
    piece.kind == Kind::Text || !piece.actions.iter().copied().all(is_harmless)
}

/// If the cursor is moved back after these actions, they must have moved it forward.
fn undo_motion(mut actions: Vec<Action>, after: &[Piece]) -> Vec<Action> {
    if let [With(Verb::Left, count)] = actions_of(after)[..] {
        actions.push(With(Verb::Right, count));
    }
    actions
}
