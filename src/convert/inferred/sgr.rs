//! Learns what the sequences in `sgr` do from what it sends for each set of looks.

use super::grammar::{Grammar, Kind, Piece, actions_of};
use super::pattern::{Token, computed_places, literal};
use crate::convert::known::action::Action::{self, Do, Look};
use crate::convert::known::action::{Step, looks_after};
use crate::convert::known::looks::{LINE_DRAWING, Looks};
use crate::entry::param::Template;
use crate::screen::pen::look::*;

/// Each look's parameter of `sgr`, from 0. Of two looks with the same bytes, the earlier is shown.
const PARAMETERS: [(Looks, usize); 7] = [
    (REVERSE as Looks, 2),
    (UNDERLINE as Looks, 1),
    (BLINK as Looks, 3),
    (BOLD as Looks, 5),
    (DIM as Looks, 4),
    (INVISIBLE as Looks, 6),
    (LINE_DRAWING, 8),
];
pub(crate) const STANDOUT: usize = 0;
pub(crate) const PROTECT: usize = 7;

pub(crate) struct Sgr {
    template: Template,
    /// The looks that have bytes of their own.
    pub distinct: Looks,
}

impl Sgr {
    pub fn new(template: Template) -> Self {
        let mut sgr = Self { template, distinct: 0 };
        let mut seen = vec![sgr.spell(0)];
        for (look, _) in PARAMETERS {
            let bytes = sgr.spell(look);
            sgr.distinct |= if seen.contains(&bytes) { 0 } else { look };
            seen.push(bytes);
        }
        sgr
    }

    pub fn spell(&self, looks: Looks) -> Vec<u8> {
        self.template.expand(&params_for(looks))
    }

    pub fn spell_parameter(&self, param: usize) -> Vec<u8> {
        self.template.expand(&std::array::from_fn::<_, 9, _>(|other| (other == param).into()))
    }

    /// No look, and then each distinct one alone.
    pub fn singles(&self) -> impl Iterator<Item = Looks> {
        [0].into_iter().chain(PARAMETERS.map(|row| row.0).into_iter().filter(|look| self.distinct & look != 0))
    }
}

fn params_for(looks: Looks) -> [i32; 9] {
    let mut params = [0; 9];
    PARAMETERS.iter().for_each(|&(look, param)| params[param] = (looks & look != 0).into());
    params
}

/// What `sgr` sends when asked for some looks, and all the looks that those bytes stand for.
struct Example {
    bytes: Vec<u8>,
    asked: Looks,
    shown: Looks,
}

/// A sequence, with the looks that are on whenever it is sent, and those that are off.
struct Lesson {
    tokens: Vec<Token>,
    on: Looks,
    off: Looks,
    /// Of each of those, the ones that a known sequence beside it always sees to.
    explained: (Looks, Looks),
}

impl<'e> Grammar<'e> {
    /// A computed byte is an argument of the unknown sequence before it, even if it comes out as a control.
    fn sequences(&self, tokens: &[Token], computed: &[usize]) -> Vec<Piece> {
        let mut pieces = self.parse(tokens, true);
        pieces.dedup_by(|piece, before| {
            let is_argument = before.kind == Kind::Unknown && computed.contains(&piece.tokens.start);
            if is_argument {
                before.tokens.end = piece.tokens.end;
            }
            is_argument
        });
        pieces.retain(|piece| piece.kind != Kind::Text);
        pieces
    }

    /// For terminals whose sequences stand for whole sets of looks, as `ESC G 4` does, or for changes of their own.
    pub fn learn(&mut self, name: &'e str, sgr: &Sgr) {
        let is_known = |looks| self.is_from_tables(&self.parse(&literal(&sgr.spell(looks)), true));
        if sgr.singles().all(is_known) {
            return;
        }
        let mut examples: Vec<Example> = Vec::new();
        for looks in (0..=sgr.distinct).filter(|looks| looks & !sgr.distinct == 0) {
            let bytes = sgr.spell(looks);
            match examples.iter_mut().find(|example| example.bytes == bytes) {
                // A look that hides another, or that is made of others.
                Some(example) if looks.count_ones() == 1 || example.shown & !looks != 0 => example.shown |= looks,
                Some(_) => {}
                None => examples.push(Example { bytes, asked: looks, shown: looks }),
            }
        }
        let mut lessons: Vec<Lesson> = Vec::new();
        for example in &examples {
            let tokens = literal(&example.bytes);
            let pieces = self.sequences(&tokens, &computed_places(&sgr.template, &params_for(example.asked)));
            for piece in &pieces {
                // A D200's "dim off" comes alone only after "blink on", which is known, and so is not why it blinks.
                let others = looks_after(&actions_of(pieces.iter().filter(|other| other.tokens != piece.tokens)));
                let (on, off) = (example.shown, sgr.distinct & !example.shown);
                let (tokens, explained) = (&tokens[piece.tokens.clone()], (others.0 & on, others.1 & off));
                match lessons.iter_mut().find(|lesson| lesson.tokens == tokens) {
                    Some(lesson) => {
                        (lesson.on, lesson.off) = (lesson.on & on, lesson.off & off);
                        lesson.explained = (lesson.explained.0 & explained.0, lesson.explained.1 & explained.1);
                    }
                    None => lessons.push(Lesson { tokens: tokens.to_vec(), on, off, explained }),
                }
            }
        }
        for lesson in lessons {
            let known = self.parse(&lesson.tokens, true);
            let mut actions = actions_of(&known[..1]);
            if actions.iter().any(|action| action.disturbs()) || self.is_from_tables(&known) {
                continue;
            }
            let (on, off) = looks_after(&actions);
            let on = on & !lesson.off | lesson.on & !lesson.explained.0;
            let off = off & !lesson.on | lesson.off & !lesson.explained.1;
            let places = actions.contains(&Do(Step::PlaceLooks)) || on & self.placement.looks() != 0;
            actions.retain(|action| !matches!(action, Look { .. } | Do(Step::PlaceLooks)));
            actions.extend((on | off != 0).then_some(Action::Look { on, off }));
            actions.extend(places.then_some(Do(Step::PlaceLooks)));
            let whole = Piece::unknown(0..lesson.tokens.len());
            self.bind_piece(self.owner(&known[0]).unwrap_or(name), &lesson.tokens, &whole, actions);
        }
    }
}
