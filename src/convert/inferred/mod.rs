//! What is inferred from one entry: its grammar, and the warnings of where that falls short.
//!
//! Each capability's string, with any parameters inverted, is a [pattern](pattern). The patterns are [bound](binder) into
//! a [trie](trie) that starts as the [baseline](baseline) of what is known, in the order that the [analysis](analysis) chooses.

mod analysis;
mod baseline;
mod binder;
pub(super) mod code;
pub(super) mod grammar;
pub(super) mod node;
pub(super) mod pattern;
mod sgr;
#[cfg(test)]
mod tests;
mod trie;
mod warnings;

pub(super) use analysis::analyse;
pub(super) use warnings::Report;
