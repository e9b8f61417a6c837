//! Parents that lie in other sources.

use std::collections::{BTreeSet, HashMap, HashSet};

use sqlx::{SqliteConnection, query_as, query_scalar};

use super::contents::Contents;
use super::document;
use super::error::Result;
use super::support::{compute, json_list};
use crate::WarningKind;
use crate::entry::{self, Defaults, Entry, Index, Origin, Resolved};
use crate::format::Source;

/// The entries of other sources that one source inherits from.
#[derive(Default)]
pub(super) struct Ancestry {
    /// A direct parent is under the name that its child gives. The parents of these go by [`key`], since the same name
    /// may mean another terminal in another source.
    entries: HashMap<String, Entry>,
    /// The names that each of those gives for its parents.
    parent_names: HashMap<String, Vec<String>>,
    /// The keys of ancestors that are in the source itself, reached by way of another.
    returning: Vec<String>,
    /// Every name that was looked for, found or not.
    pub(super) sought: BTreeSet<String>,
}

/// No terminal's name holds a bar.
fn key(term_id: i64) -> String {
    format!("|{term_id}")
}

/// Resolves what the source `source_id` says, or would say, against the other sources.
pub(super) async fn resolved(sql: &mut SqliteConnection, source_id: i64, contents: Contents) -> Result<Source> {
    let Contents { mut source, outside_parents } = contents;
    let depth: u32 = query_scalar("SELECT depth FROM state").fetch_one(&mut *sql).await?;
    let ancestry = Ancestry::load(sql, source_id, outside_parents).await?;
    compute(move || {
        let resolved = ancestry.resolve(&source.entries, depth as usize);
        source.entries = resolved.entries;
        source.warnings.extend(resolved.warnings);
        Ok(source)
    })
    .await
}

struct Ancestor {
    id: i64,
    source_id: i64,
    entry: Entry,
}

impl Ancestry {
    /// Loads `parents` from any source but `source_id`, and then their ancestors.
    pub(super) async fn load(sql: &mut SqliteConnection, source_id: i64, parents: BTreeSet<String>) -> Result<Self> {
        let mut ancestry = Self::default();
        let mut pending = Vec::new();
        let known =
            query_scalar("SELECT value FROM json_each(?) WHERE EXISTS (SELECT 1 FROM names WHERE name = value)");
        let known: Vec<String> = known.bind(json_list(&parents)).fetch_all(&mut *sql).await?;
        for name in known {
            pending.extend(parent(sql, &name, source_id, None).await?.map(|ancestor| (name, ancestor)));
        }
        ancestry.sought = parents;
        let mut seen = HashSet::new();
        while let Some((label, mut child)) = pending.pop() {
            let names = std::mem::take(&mut child.entry.parents);
            for name in &names {
                if let Some(ancestor) = parent(sql, name, child.source_id, Some(child.id)).await? {
                    child.entry.parents.push(key(ancestor.id));
                    if seen.insert(ancestor.id) {
                        pending.push((key(ancestor.id), ancestor));
                    }
                }
            }
            ancestry.sought.extend(names.iter().cloned());
            ancestry.parent_names.insert(label.clone(), names);
            if child.source_id == source_id {
                ancestry.returning.push(label.clone());
            }
            ancestry.entries.insert(label, child.entry);
        }
        Ok(ancestry)
    }

    pub(super) fn resolve(&self, entries: &[Entry], depth: usize) -> Resolved {
        let mut resolved = entry::resolve_with(entries, depth, Defaults::All, |name| self.entries.get(name).cloned());
        for label in self.returning.iter().filter(|label| self.leads_to_itself(label)) {
            let message = "a parent in another source leads back to this entry, and the loop is cut there";
            resolved.warnings.push(self.entries[label].warning(WarningKind::Syntax, message));
        }
        resolved
    }

    /// Every name that resolving `entries[start]` looks for, among `entries` and beyond.
    pub(super) fn sought_by<'a>(
        &'a self,
        entries: &'a [Entry],
        index: &Index<'_>,
        start: usize,
    ) -> HashSet<&'a String> {
        let (mut sought, mut outside) = (HashSet::new(), Vec::new());
        let (mut inside, mut seen) = (vec![start], HashSet::from([start]));
        while let Some(child) = inside.pop() {
            for name in entries[child].parents() {
                sought.insert(name);
                match index.position(name).filter(|&at| at != child) {
                    Some(at) => inside.extend(seen.insert(at).then_some(at)),
                    None => outside.push(name),
                }
            }
        }
        let mut seen = HashSet::new();
        while let Some(label) = outside.pop() {
            if let Some(ancestor) = self.entries.get(label).filter(|_| seen.insert(label)) {
                sought.extend(&self.parent_names[label]);
                outside.extend(ancestor.parents());
            }
        }
        sought
    }

    fn leads_to_itself(&self, start: &String) -> bool {
        let (mut pending, mut seen) = (vec![start], HashSet::new());
        while let Some(label) = pending.pop() {
            pending.extend(self.entries[label].parents().iter().filter(|parent| seen.insert(*parent)));
        }
        seen.contains(start)
    }
}

/// The terminal that `name` means as a parent in `source_id`. That source itself comes first for a stored `child`, and
/// is left out otherwise.
async fn parent(
    sql: &mut SqliteConnection,
    name: &str,
    source_id: i64,
    child: Option<i64>,
) -> Result<Option<Ancestor>> {
    let row: Option<(i64, i64, String, bool)> = query_as(
        "SELECT t.id, t.source_id, coalesce(t.written, t.resolved), t.written NOT NULL AND s.format = 'termcap'
         FROM names n JOIN terms t ON t.id = n.term_id JOIN sources s ON s.id = t.source_id
         WHERE n.name = ?1 AND n.name = ?1 COLLATE BINARY AND (s.id <> ?2 OR t.id <> ?3)
         ORDER BY s.id = ?2 DESC, s.rank DESC LIMIT 1",
    )
    .bind(name)
    .bind(source_id)
    .bind(child)
    .fetch_optional(sql)
    .await?;
    let Some((id, source_id, json, lacks_defaults)) = row else { return Ok(None) };
    let origin = if lacks_defaults { Origin::Termcap { short_name: false } } else { Origin::Explicit };
    Ok(Some(Ancestor { id, source_id, entry: Entry { origin, ..document::decode(&json)? } }))
}
