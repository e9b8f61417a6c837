//! Reading the warnings.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sqlx::{FromRow, QueryBuilder, Sqlite};
use utoipa::{IntoParams, ToSchema};

use super::{Result, Store};
use crate::WarningKind;
use crate::entry::capability;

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
}

/// Which end of the feed to read from.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    OldestFirst,
    NewestFirst,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Summary {
    /// The capability that affects most terminals comes first.
    capabilities: Vec<Affected>,
    /// The number of warnings of each kind.
    kinds: BTreeMap<String, i64>,
    total: i64,
}

#[derive(Serialize, ToSchema)]
struct Affected {
    cap: String,
    meaning: Option<&'static str>,
    /// How many terminals have a warning for it.
    terms: i64,
    warnings: i64,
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
            sql.push(" AND (w.term, w.source_id) IN (WITH asked (name) AS (SELECT ").push_bind(term).push(
                "), alike AS (SELECT n.* FROM asked JOIN names n ON n.name = asked.name)
                 SELECT asked.name, id FROM asked, sources UNION
                 SELECT t.name, t.source_id FROM asked, alike JOIN terms t ON t.id = alike.term_id
                 WHERE asked.name = alike.name COLLATE BINARY
                    OR asked.name COLLATE BINARY NOT IN (SELECT name FROM alike))",
            );
        }
        if let Some(cap) = &self.cap {
            sql.push(" AND w.cap = ").push_bind(super::document::terminfo_name(cap));
        }
        if let Some(kind) = self.kind {
            sql.push(" AND w.kind = ").push_bind(kind.as_str());
        }
        sql
    }
}

impl Store {
    /// At most `limit` of the warnings whose id is above `after`.
    pub(crate) async fn warnings(
        &self,
        filter: &Filter,
        after: i64,
        limit: u32,
        order: Order,
    ) -> Result<Vec<FeedWarning>> {
        self.settle().await?;
        let mut sql = filter.query("SELECT w.*, s.name AS source");
        sql.push(" AND w.id > ").push_bind(after).push(match order {
            Order::OldestFirst => " ORDER BY w.id",
            Order::NewestFirst => " ORDER BY w.id DESC",
        });
        Ok(sql.push(" LIMIT ").push_bind(limit).build_query_as().fetch_all(&self.pools.readers).await?)
    }

    /// The `limit` capabilities that affect most terminals, and the totals.
    pub(crate) async fn summary(&self, filter: &Filter, limit: u32) -> Result<Summary> {
        self.settle().await?;
        let mut snapshot = self.pools.readers.begin().await?;
        let mut sql = filter.query("SELECT w.cap, count(DISTINCT w.source_id || ' ' || w.term), count(*)");
        sql.push(" AND w.cap IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ").push_bind(limit);
        let ranked: Vec<(String, i64, i64)> = sql.build_query_as().fetch_all(&mut *snapshot).await?;
        let mut sql = filter.query("SELECT w.kind, count(*)");
        let kinds: Vec<(String, i64)> = sql.push(" GROUP BY 1").build_query_as().fetch_all(&mut *snapshot).await?;

        let affected = |(cap, terms, warnings): (String, _, _)| Affected {
            meaning: capability::meaning(&cap),
            cap,
            terms,
            warnings,
        };
        Ok(Summary {
            capabilities: ranked.into_iter().map(affected).collect(),
            total: kinds.iter().map(|(_, count)| count).sum(),
            kinds: kinds.into_iter().collect(),
        })
    }
}
