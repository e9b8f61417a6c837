//! Inheritance: following `use=` and `tc=`.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::rc::Rc;

use super::implied::add_implied;
use super::notation::printable;
use super::{Defaults, Entry, Index, Key, Origin, Value, Warnings};
use crate::{Warning, WarningKind};

/// The longest chain of parents.
pub(crate) const MAX_DEPTH: usize = 64;
/// The most that all the entries of a source may inherit, in bytes.
const MAX_INHERITED: usize = 256 << 20;

/// Entries that stand alone, and what was wrong with their parents.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolved {
    /// One for each entry given, in the same order.
    pub entries: Vec<Entry>,
    /// Missing parents, loops and broken limits.
    pub warnings: Vec<Warning>,
}

/// Merges each entry with its parents, then adds what a termcap entry implies.
///
/// A parent is sought among `entries`, then through `fallback`, which is asked once for each name and may answer with
/// an entry that has parents of its own. An entry's own fields win, then those of its leftmost parent.
pub fn resolve(entries: &[Entry], fallback: impl FnMut(&str) -> Option<Entry>) -> Resolved {
    resolve_with(entries, MAX_DEPTH, Defaults::All, fallback)
}

/// [`resolve`], with a choice of the longest chain of parents and of termcap's defaults.
pub(crate) fn resolve_with(
    entries: &[Entry],
    max_depth: usize,
    defaults: Defaults,
    fallback: impl FnMut(&str) -> Option<Entry>,
) -> Resolved {
    let index = Index::new(entries);
    let order = parents_first(entries, &index);
    let mut resolver = Resolver {
        index,
        fallback,
        max_depth,
        own: vec![None; entries.len()],
        foreign: HashMap::new(),
        budget: MAX_INHERITED,
        warnings: Warnings::default(),
    };
    for at in order {
        resolver.own[at] = Some(resolver.merge(entries[at].clone(), Place::Own(at)));
    }
    let complete = |merged: Rc<Merged>| {
        let mut entry = Rc::unwrap_or_clone(merged).entry;
        add_implied(&mut entry, defaults);
        entry
    };
    Resolved {
        entries: resolver.own.into_iter().flatten().map(complete).collect(),
        warnings: resolver.warnings.into_vec(),
    }
}

/// Orders the entries so that each comes after its parents, except where they form a loop.
fn parents_first(entries: &[Entry], index: &Index<'_>) -> Vec<usize> {
    let mut order = Vec::with_capacity(entries.len());
    let mut seen = vec![false; entries.len()];
    let mut path = Vec::new();
    for root in 0..entries.len() {
        let mut next = Some(root);
        while next.is_some() || !path.is_empty() {
            if let Some(at) = next.take().filter(|&at| !std::mem::replace(&mut seen[at], true)) {
                path.push((at, entries[at].parents.iter()));
            }
            match path.last_mut().and_then(|(_, parents)| parents.next()) {
                Some(parent) => next = index.position(parent),
                None => order.extend(path.pop().map(|(at, _)| at)),
            }
        }
    }
    order
}

/// Why a parent is left out.
#[derive(Clone, Copy)]
enum Fault {
    Missing,
    Loop,
    TooDeep,
    TooLarge,
}

#[derive(Clone)]
struct Merged {
    entry: Entry,
    /// The length of its longest chain of parents.
    depth: usize,
}

/// Where an entry came from.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// This position in the source.
    Own(usize),
    /// The fallback, after this many steps through it.
    Foreign(usize),
}

struct Resolver<'a, F> {
    index: Index<'a>,
    fallback: F,
    max_depth: usize,
    own: Vec<Option<Rc<Merged>>>,
    foreign: HashMap<String, Result<Rc<Merged>, Fault>>,
    budget: usize,
    warnings: Warnings,
}

impl<F: FnMut(&str) -> Option<Entry>> Resolver<'_, F> {
    fn merge(&mut self, mut entry: Entry, place: Place) -> Rc<Merged> {
        let mut inherited = Vec::new();
        let mut depth = 0;
        for name in std::mem::take(&mut entry.parents) {
            match self.parent(&name, place) {
                Ok(mut parent) => {
                    // Only a termcap child can wait for the defaults until its own fields are in.
                    if entry.origin == Origin::Explicit && parent.entry.origin != Origin::Explicit {
                        add_implied(&mut Rc::make_mut(&mut parent).entry, Defaults::All);
                    }
                    self.budget = self.budget.saturating_sub(weight(&parent.entry));
                    inherited = union(inherited, &parent.entry.fields);
                    for (name, spelling) in &parent.entry.spellings {
                        entry.spellings.entry(name.clone()).or_insert_with(|| spelling.clone());
                    }
                    depth = depth.max(parent.depth + 1);
                }
                Err(fault) if matches!(place, Place::Own(_)) => self.warn(&entry, &name, fault),
                Err(_) => {}
            }
        }
        // As in ncurses, a parent's cancellation hides the parents to its right, but is not itself inherited.
        inherited.retain(|(_, value)| *value != Value::Cancelled);
        entry.fields = union(entry.fields, &inherited);
        entry.fields.shrink_to_fit();
        Rc::new(Merged { entry, depth })
    }

    fn parent(&mut self, name: &str, child: Place) -> Result<Rc<Merged>, Fault> {
        if self.budget == 0 {
            return Err(Fault::TooLarge);
        }
        let parent = match (child, self.index.position(name)) {
            (Place::Foreign(steps), _) => self.foreign(name, steps + 1),
            // An entry that names itself means the one that it hides.
            (Place::Own(own), Some(at)) if own == at => self.foreign(name, 0).or(Err(Fault::Loop)),
            (Place::Own(_), Some(at)) => self.own[at].clone().ok_or(Fault::Loop),
            (Place::Own(_), None) => self.foreign(name, 0),
        }?;
        if parent.depth < self.max_depth { Ok(parent) } else { Err(Fault::TooDeep) }
    }

    fn foreign(&mut self, name: &str, steps: usize) -> Result<Rc<Merged>, Fault> {
        if let Some(known) = self.foreign.get(name) {
            return known.clone();
        }
        if steps > self.max_depth.max(MAX_DEPTH) {
            return Err(Fault::TooDeep);
        }
        // The right answer for whatever reaches this entry while it is being merged.
        self.foreign.insert(name.to_owned(), Err(Fault::Loop));
        let merged = (self.fallback)(name).map(|entry| self.merge(entry, Place::Foreign(steps))).ok_or(Fault::Missing);
        self.foreign.insert(name.to_owned(), merged.clone());
        merged
    }

    fn warn(&mut self, entry: &Entry, parent: &str, fault: Fault) {
        let why = match fault {
            Fault::Missing => "no such terminal is known".to_owned(),
            Fault::Loop => "it leads back to this entry".to_owned(),
            Fault::TooDeep => format!("inheritance is limited to a depth of {}", self.max_depth),
            Fault::TooLarge => format!("the entries of a source may inherit {} MB in all", MAX_INHERITED >> 20),
        };
        let message = format!("the parent `{}` is left out: {why}", printable(parent.as_bytes()));
        self.warnings.push(entry.warning(WarningKind::Syntax, message));
    }
}

/// The bytes that an entry's capabilities take, were none of them shared.
fn weight(entry: &Entry) -> usize {
    let strings = entry.strings().map(|(name, bytes)| name.len() + bytes.len());
    let spellings = entry.spellings.iter().map(|pair| 4 * size_of_val(&pair) + pair.1.len());
    size_of_val(entry.fields.as_slice()) + strings.chain(spellings).sum::<usize>()
}

/// Merges two sorted lists of fields; `first` wins.
fn union(first: Vec<(Key, Value)>, mut second: &[(Key, Value)]) -> Vec<(Key, Value)> {
    if second.is_empty() {
        return first;
    }
    let mut all = Vec::with_capacity(first.len() + second.len());
    for field in first {
        while let Some((other, rest)) = second.split_first() {
            match other.0.cmp(&field.0) {
                Ordering::Less => all.push(other.clone()),
                Ordering::Equal => {}
                Ordering::Greater => break,
            }
            second = rest;
        }
        all.push(field);
    }
    all.extend_from_slice(second);
    all
}
