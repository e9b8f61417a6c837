//! Reading the warnings.

use std::collections::BTreeMap;

use serde::de::IntoDeserializer;
use serde::{Deserialize, Deserializer, Serialize};
use sqlx::{FromRow, QueryBuilder, Sqlite};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use super::document::terminfo_name;
use super::error::Result;
use super::handle::Store;
use super::support::json_list;
use crate::entry::capability;
use crate::{WarningEffect, WarningKind};

/// A stored warning.
#[derive(FromRow, Serialize, ToSchema)]
pub(crate) struct FeedWarning {
    /// Grows with each new warning, and stays the same for as long as the warning holds.
    pub(crate) id: i64,
    pub(crate) source: String,
    pub(crate) term: Option<String>,
    /// The capability's terminfo name.
    pub(crate) cap: Option<String>,
    /// The capability's value, in terminfo notation.
    pub(crate) sequence: Option<String>,
    #[schema(value_type = WarningKind)]
    pub(crate) kind: String,
    #[schema(value_type = WarningEffect)]
    pub(crate) effect: String,
    pub(crate) message: String,
    /// The line of the source file, from 1.
    pub(crate) line: Option<u32>,
    /// When it was first raised.
    #[schema(format = DateTime)]
    pub(crate) at: String,
}

/// Which warnings to read.
#[derive(Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Filter {
    /// Only those of this source.
    pub(crate) source: Option<String>,
    /// Only those of terminals with this name or alias.
    pub(crate) term: Option<String>,
    /// Only those of this capability, by any of its names.
    pub(crate) cap: Option<String>,
    /// Only those of this kind.
    #[param(inline)]
    pub(crate) kind: Option<WarningKind>,
    /// Only those with this effect, or one of several that are separated by commas: `text`, `looks`, `none`.
    #[param(inline)]
    pub(crate) effect: Option<Effects>,
}

/// A list such as `text,looks`.
pub(crate) struct Effects(Vec<WarningEffect>);

impl<'de> Deserialize<'de> for Effects {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let list = String::deserialize(input)?;
        let effects = list.split(',').map(|name| WarningEffect::deserialize(name.into_deserializer()));
        effects.collect::<Result<_, _>>().map(Self)
    }
}

impl PartialSchema for Effects {
    fn schema() -> RefOr<Schema> {
        ObjectBuilder::new().schema_type(Type::String).pattern(Some("^(text|looks|none)(,(text|looks|none))*$")).into()
    }
}

impl ToSchema for Effects {}

/// Which end of the feed to read from.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    OldestFirst,
    NewestFirst,
}

#[derive(Default, Serialize, ToSchema)]
pub(crate) struct Summary {
    /// The capability that affects most terminals comes first.
    capabilities: Vec<Affected>,
    /// The number of warnings of each kind.
    kinds: BTreeMap<String, i64>,
    /// The number of warnings with each effect.
    effects: BTreeMap<String, i64>,
    total: i64,
}

#[derive(Serialize, ToSchema)]
struct Affected {
    cap: String,
    meaning: Option<&'static str>,
    /// How many terminals have a warning for it.
    terms: i64,
    warnings: i64,
    /// The gravest effect among those.
    #[schema(value_type = WarningEffect)]
    effect: String,
}

impl Filter {
    /// `select`, followed by the tables and this filter's conditions.
    fn query(&self, select: &'static str) -> QueryBuilder<Sqlite> {
        let mut sql = QueryBuilder::new(select);
        sql.push(" FROM warnings w CROSS JOIN sources s ON s.id = w.source_id WHERE true");
        if let Some(source) = &self.source {
            sql.push(" AND s.name = ").push_bind(source);
        }
        if let Some(term) = &self.term {
            // A name matches exactly, else ignoring case. An entry that could not be read has warnings but no row.
            // A terminal whose warnings are left out gets the one that says so.
            sql.push(" AND w.id IN (WITH asked (name) AS (SELECT ").push_bind(term).push(
                "), alike AS (SELECT n.* FROM asked JOIN names n ON n.name = asked.name),
                 meant (term, source_id, term_id) AS (
                     SELECT asked.name, id, NULL FROM asked, sources UNION
                     SELECT t.name, t.source_id, t.id FROM asked, alike JOIN terms t ON t.id = alike.term_id
                     WHERE asked.name = alike.name COLLATE BINARY
                        OR asked.name COLLATE BINARY NOT IN (SELECT name FROM alike))
                 SELECT id FROM meant CROSS JOIN warnings INDEXED BY warnings_by_term USING (term, source_id) UNION
                 SELECT id FROM meant CROSS JOIN unlisted USING (term_id, source_id)
                 CROSS JOIN warnings USING (source_id) WHERE conversion = 2)",
            );
        }
        if let Some(cap) = &self.cap {
            sql.push(" AND w.cap = ").push_bind(terminfo_name(cap));
        }
        if let Some(kind) = self.kind {
            sql.push(" AND w.kind = ").push_bind(kind.as_str());
        }
        if let Some(effects) = &self.effect {
            let names = json_list(effects.0.iter().map(|effect| effect.as_str()));
            sql.push(" AND w.effect IN (SELECT value FROM json_each(").push_bind(names).push("))");
        }
        sql
    }
}

/// The warnings are complete once `Store::settle` has returned.
impl Store {
    /// At most `limit` of the warnings whose id is above `after`.
    pub(crate) async fn warnings(
        &self,
        filter: &Filter,
        after: i64,
        limit: u32,
        order: Order,
    ) -> Result<Vec<FeedWarning>> {
        let mut sql = filter.query("SELECT w.*, s.name AS source");
        sql.push(" AND w.id > ").push_bind(after).push(match order {
            Order::OldestFirst => " ORDER BY w.id",
            Order::NewestFirst => " ORDER BY w.id DESC",
        });
        Ok(sql.push(" LIMIT ").push_bind(limit).build_query_as().fetch_all(&self.pools.readers).await?)
    }

    /// The `limit` capabilities that affect most terminals, and the totals.
    pub(crate) async fn summary(&self, filter: &Filter, limit: u32) -> Result<Summary> {
        let mut snapshot = self.pools.readers.begin().await?;
        let mut sql = filter.query(
            "SELECT w.cap, count(DISTINCT w.source_id || ' ' || w.term), count(*),
                    CASE WHEN max(w.effect = 'text') THEN 'text' WHEN max(w.effect = 'looks') THEN 'looks'
                         ELSE 'none' END",
        );
        sql.push(" AND w.cap IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ").push_bind(limit);
        let ranked: Vec<(String, i64, i64, String)> = sql.build_query_as().fetch_all(&mut *snapshot).await?;
        let mut sql = filter.query("SELECT w.kind, w.effect, count(*)");
        let counts: Vec<(String, String, i64)> =
            sql.push(" GROUP BY 1, 2").build_query_as().fetch_all(&mut *snapshot).await?;

        let mut summary = Summary::default();
        for (cap, terms, warnings, effect) in ranked {
            summary.capabilities.push(Affected { meaning: capability::meaning(&cap), cap, terms, warnings, effect });
        }
        for (kind, effect, count) in counts {
            *summary.kinds.entry(kind).or_default() += count;
            *summary.effects.entry(effect).or_default() += count;
            summary.total += count;
        }
        Ok(summary)
    }
}
