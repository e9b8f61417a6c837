//! Makes the grammar keep a capability's promise, with the smallest change that does.
//!
//! A string is first cut into the sequences already known. If together they do what is promised, nothing changes. If
//! not, what is missing goes to the part that is unknown, else in place of a guess from the standard, else to the
//! string as a whole, which then wins as the longest match.

use super::action::Action::{Do, Look, With};
use super::action::{Action, Mode, RETURN, Source, Step, Verb, missing};
use super::grammar::{Grammar, Kind, Piece};
use super::pattern::Token;
use super::trie::Binding;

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
    Unreadable,
}

pub(super) fn actions_of(pieces: &[Piece]) -> Vec<Action> {
    pieces.iter().flat_map(|piece| piece.actions.iter().copied()).collect()
}

/// Whether all the parameters that an action needs are among these tokens.
fn has_params(action: Action, tokens: &[Token]) -> bool {
    let is_here = |param| tokens.iter().any(|token| token.param() == Some(param));
    action
        .map_values(|value| (!matches!(value.source, Source::Param(param) if !is_here(param))).then_some(value))
        .is_some()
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
        if !missing(&actions_of(&pieces), &goal.wanted).is_empty() {
            return false;
        }
        self.vouch(&pieces, goal);
        !pieces.iter().any(|piece| piece.kind == Kind::Unknown)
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

    pub fn meet(&mut self, goal: &Goal<'e>) -> Result<(), Failure<'e>> {
        let pieces = self.parse(&goal.tokens, true);
        let left = missing(&actions_of(&pieces), &goal.wanted);
        if !left.is_empty() {
            self.add(goal, &pieces, left)?;
        }
        let pieces = self.parse(&goal.tokens, true);
        self.vouch(&pieces, goal);
        self.swallow(goal.name, &goal.tokens, &pieces);
        if missing(&actions_of(&pieces), &goal.wanted).is_empty() { Ok(()) } else { Err(Failure::Unreadable) }
    }

    fn add(&mut self, goal: &Goal<'e>, pieces: &[Piece], mut left: Vec<Action>) -> Result<(), Failure<'e>> {
        let tokens = &goal.tokens[..];
        let unknown: Vec<_> = pieces.iter().filter(|piece| piece.kind == Kind::Unknown).collect();
        let only_turns_off = matches!(left[..], [Look { on: 0, .. }]);
        if goal.leaves_cookie && !(only_turns_off && unknown.is_empty()) {
            left.insert(if only_turns_off { left.len() } else { 0 }, Do(Step::Cookie));
        }
        let can_be_whole =
            (2..=MOST_PIECES).contains(&pieces.len()) && self.can_start(&tokens[0]) && !self.has_csi(tokens);
        let whole = Piece { tokens: 0..tokens.len(), argument: None, kind: Kind::Unknown, actions: Vec::new() };

        let is_bound = if can_be_whole && pieces.iter().any(|piece| disturbs(piece, goal)) {
            let kept = actions_of(pieces).into_iter().filter(|action| matches!(action, Look { .. } | Do(Step::Cookie)));
            self.bind_piece(goal.name, tokens, &whole, kept.chain(goal.wanted.iter().copied()).collect())
        } else if let [first, .., last] | [first @ last] = unknown[..] {
            if tokens.iter().any(|token| token.param().is_some()) || !can_be_whole {
                self.share_out(goal, pieces, &mut left)
                    || (can_be_whole && self.bind_piece(goal.name, tokens, &whole, goal.wanted.clone()))
            } else {
                let span = Piece { tokens: first.tokens.start..last.tokens.end, ..whole };
                let within = pieces.iter().filter(|piece| span.tokens.contains(&piece.tokens.start));
                self.bind_piece(
                    goal.name,
                    tokens,
                    &span,
                    within.flat_map(|piece| piece.actions.clone()).chain(left).collect(),
                )
            }
        } else if let Some((piece, actions)) = self.amendment(goal, pieces, &left) {
            self.bind_piece(self.owner(piece).unwrap_or(goal.name), tokens, piece, actions)
        } else if can_be_whole {
            self.bind_piece(goal.name, tokens, &whole, [actions_of(pieces), left].concat())
        } else {
            return Err(pieces.iter().rev().find_map(|piece| self.owner(piece)).map_or(Failure::Text, Failure::Taken));
        };
        if is_bound { Ok(()) } else { Err(Failure::Unreadable) }
    }

    /// Gives each missing action to the first unknown sequence that holds its parameters.
    fn share_out(&mut self, goal: &Goal<'e>, pieces: &[Piece], left: &mut Vec<Action>) -> bool {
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

    /// A known sequence that can take on what is missing, and all that it then does.
    fn amendment<'p>(&self, goal: &Goal, pieces: &'p [Piece], left: &[Action]) -> Option<(&'p Piece, Vec<Action>)> {
        let known = || pieces.iter().filter(|piece| matches!(piece.kind, Kind::Known(..)));
        let helps = |piece: &Piece| missing(&piece.actions, &goal.wanted) != goal.wanted;
        let added = |piece: &'p Piece| (piece, [&piece.actions[..], left].concat());
        // Turning more off does no harm, so any number of capabilities can share a sequence that way.
        let turns_off = |action: &Action| {
            matches!(
                action,
                Look { on: 0, .. }
                    | Do(Step::DefaultForeground | Step::DefaultBackground)
                    | Action::Set(Mode::Insert, false)
            )
        };
        if left.iter().all(turns_off)
            && let Some(piece) = known().find(|piece| piece.actions.iter().any(|action| action.looks().1 != 0))
        {
            return Some(added(piece));
        }
        let holds_params =
            |piece: &&Piece| left.iter().all(|&action| has_params(action, &goal.tokens[piece.tokens.clone()]));
        if let Some(place) = pieces.iter().rposition(|piece| {
            matches!(piece.kind, Kind::Known(..)) && self.owner(piece).is_none() && holds_params(&piece)
        }) {
            let piece = &pieces[place];
            let own = piece.actions.iter().copied().filter(|&action| missing(&[action], &goal.wanted) != goal.wanted);
            return Some((piece, undo_motion(own.chain(left.iter().copied()).collect(), &pieces[place + 1..])));
        }
        let [piece] = pieces else { return None };
        if left.iter().all(turns_off) && piece.actions.iter().all(|action| !action.disturbs() && action.looks().0 == 0)
        {
            return Some(added(piece));
        }
        // As `ind` does all that `cud1` does, and more.
        let is_compatible = goal.wanted.len() == piece.actions.len()
            || (helps(piece) && self.owner(piece) != Some("cud1") && piece.actions != [RETURN]);
        (is_compatible && missing(&goal.wanted, &piece.actions).is_empty()).then(|| (piece, goal.wanted.clone()))
    }
}

/// Whether a piece does something to the screen that the goal neither asks for nor makes good.
fn disturbs(piece: &Piece, goal: &Goal) -> bool {
    let is_asked = |action: Action| goal.wanted.iter().any(|&wanted| action.covers(wanted));
    let clears = goal.wanted.contains(&Do(Step::EraseAll));
    // Around a cookie, spaces and backspaces are there to place it.
    !goal.leaves_cookie
        && (piece.kind == Kind::Text
            || piece.actions.iter().any(|&action| action.disturbs() && !is_asked(action) && !clears))
}

/// If the cursor is moved back after these actions, they must have moved it forward.
fn undo_motion(mut actions: Vec<Action>, after: &[Piece]) -> Vec<Action> {
    if let [With(Verb::Left, count)] = actions_of(after)[..] {
        actions.push(With(Verb::Right, count));
    }
    actions
}
