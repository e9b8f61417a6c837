//! No entry takes a sequence from its family or its standard without a warning.

use rayon::prelude::*;

use super::baseline::Sources;
use super::grammar::{Grammar, Kind, actions_of};
use super::pattern::{Token, literal};
use super::{Report, analyse};
use crate::cap::Target;
use crate::convert::known::action::{Action, missing};
use crate::convert::known::families::Definition;
use crate::convert::{Family, family_of};
use crate::corpus;
use crate::entry::Entry;

/// Bytes that a table's pattern stands for.
fn example(tokens: &[Token]) -> Vec<u8> {
    let byte = |token: &Token| match *token {
        Token::Byte(byte) | Token::AnyByte(byte) | Token::Range(_, byte) => byte,
        Token::Coded(_, ref code) => {
            (0..=u8::MAX).rfind(|&byte| byte < 0x80 && code.value_of(byte) == Some(3)).unwrap()
        }
        _ => b'3',
    };
    tokens.iter().map(byte).collect()
}

/// The sequences of the tables that are printed, or do not do what the tables say, with no word of it.
fn silent_losses(entry: &Entry) -> Vec<String> {
    let family = family_of(entry).map_or(&Definition::NONE, Family::definition);
    let mut report = Report::new(entry, Target::default());
    let (known, grammar) = (Grammar::new(entry, family), analyse(entry, family, &mut report));
    let sources = Sources::of(entry, family, known.ecma);
    let mut losses = Vec::new();
    for (spelling, about, _) in sources.tables.iter().flat_map(|table| table.commands) {
        for bytes in sources.patterns(spelling).iter().map(|tokens| example(tokens)) {
            let [before, after] = [&known, &grammar].map(|grammar| grammar.parse(&literal(&bytes), false));
            let mut wanted = actions_of(&before);
            wanted.retain(|action| !matches!(action, Action::Ignore(_)));
            let leaks = after.iter().any(|piece| piece.kind == Kind::Text);
            let done = actions_of(&after);
            let is_lost = leaks || (done != wanted && !missing(&done, &wanted).is_empty());
            let takers: Vec<_> = after.iter().filter_map(|piece| Some(grammar.rule_of(piece)?.name)).collect();
            let is_told = report.warnings.iter().any(|warning| {
                warning.kind != crate::WarningKind::NeedsEscape
                    && (warning.message.contains(about)
                        || warning.cap.as_deref().is_some_and(|cap| takers.contains(&cap)))
            });
            if is_lost && !is_told {
                losses.push(format!("{} {} ({about}) {takers:?}", entry.name(), bytes.escape_ascii()));
            }
        }
    }
    losses
}

#[test]
fn no_sequence_of_a_table_leaks_or_loses_its_meaning_in_silence() {
    let losses: Vec<_> = corpus::entries().par_iter().flat_map_iter(silent_losses).collect();
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}
